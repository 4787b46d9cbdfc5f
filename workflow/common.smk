# The validated settings, and the files that each step reads and writes.

import compileall
import fcntl
import json
import os
import re
import sys
from collections import Counter
from functools import cache, partial
from pathlib import Path

from snakemake.exceptions import WorkflowError

# Snakemake and its jobs use this checkout's sources, in the interpreter that runs Snakemake.
sys.path.insert(0, os.path.abspath("src"))
os.environ.update(
    PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]),
    PYTHONPATH=os.pathsep.join(filter(None, [sys.path[0], os.environ.get("PYTHONPATH")])),
)

from kyfan.replication import NOTEBOOKS, PAPERS, STUDY, caption, listed, sources
from kyfan.replication.config import settings_of, validate
from kyfan.replication.present.publish import ARTICLE, LEDGER, RENDERED, REPORT, outputs
from kyfan.replication.study import entrants
from kyfan.replication.study.experiments import job_parameters
from kyfan.replication.study.settings import Settings as Study

try:
    SETTINGS = validate(config)
except ValueError as error:
    raise WorkflowError(str(error)) from None

PART_OF = {name: part for part in (*NOTEBOOKS, LEDGER, ARTICLE) for name in outputs(part)}
RECORD_TARGETS = {"record": NOTEBOOKS} | {f"record_{paper}": [paper] for paper in NOTEBOOKS}
LOCKS = []


def relative(paths):
    return [os.path.relpath(path) for path in paths]


def raw_results(paper):
    return [f"results/raw/{paper}/{name}.json" for name in listed(paper, "experiments")]


def recorded_results(paper):
    return sorted(Path("record", paper).glob("*.json"))


def presented_from(*papers):
    """The raw results of the run and of the record, and the code that presents them."""
    results = [raw_results(paper) + recorded_results(paper) for paper in papers]
    return [*results, relative(sources.presenting(*papers))]


def rendered(*parts):
    """For each part the last file that its job writes, which stands for the others."""
    return [str(RENDERED / outputs(part)[-1]) for part in parts]


def exhibits(paper, kind, suffix):
    """The folder of a paper's tables or figures, whose files `snakemake --report` shows."""
    if not listed(paper, kind):
        return []
    return report(
        directory(str(RENDERED / kind / paper)),
        patterns=[f"{{name}}.{suffix}"],
        caption=f"workflow/captions/{kind}.rst",
        category=PAPERS.get(paper, "The study"),
        subcategory=kind,
    )


def captions(paper):
    """The captions of a paper's tables and figures, by kind and name, as reStructuredText."""
    escaped = partial(re.sub, r"[*|`_]", r"\\\g<0>")
    return {
        kind: {name: escaped(caption(item)) for name, item in listed(paper, kind).items()}
        for kind in ("tables", "figures")
    }


def recordable_results(papers, wildcards):
    """These papers' raw results, provided that config.yaml alone describes the run."""
    if any(SETTINGS[paper] != settings_of(Path(), paper) for paper in papers):
        raise WorkflowError("the record takes no overrides; put the settings in config.yaml")
    return [path for paper in papers for path in raw_results(paper)]


@cache
def study_jobs():
    """Plugins load only once the study is asked for, so that a broken one stops nothing else."""
    return {(job.method, job.suite): job for job in entrants.jobs(Study(**SETTINGS[STUDY]))}


def study_results(wildcards):
    return [job.path for job in study_jobs().values()]


def study_job_parameters(wildcards):
    job = study_jobs()[wildcards.method, wildcards.suite]
    return job_parameters(job, Study(**SETTINGS[STUDY]))


def study_job_minutes(wildcards):
    """Enough for every run of the job to reach its time limit."""
    job = study_job_parameters(wildcards)
    problems = entrants.problems_of(job["job"]["problem_source"], job["problems"])
    return 5 + int(len(problems) * (job["rules"]["time_limit"] + 10) / 60)


@cache
def recorded_seconds():
    """Each method's CPU time in the recorded study, by which the longest jobs start first."""
    seconds = Counter()
    for path in recorded_results(STUDY):
        for row in json.loads(path.read_bytes())["data"]:
            seconds[row["method"]] += sum(run["cpu_time"] for run in row.get("grid", []))
    return seconds


def claim_checkout():
    """Refuse a second run in this folder. Unlike Snakemake's lock, this one ends with its process."""
    LOCKS.append(open(".snakemake/running", "w"))
    try:
        fcntl.flock(LOCKS[-1], fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise WorkflowError("another snakemake is running in this folder") from None
    except OSError:
        pass  # some network file systems have no locks


onstart:
    claim_checkout()
    # Where Python may not cache bytecode by itself, every job would compile the package again.
    compileall.compile_dir("src", quiet=2)
