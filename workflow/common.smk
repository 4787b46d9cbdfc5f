# The validated settings, and the files that each step reads and writes.

import fcntl
import json
import os
import sys
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError

# Jobs call `python`, which must be the interpreter that runs Snakemake.
os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))

from kyfan.replication import PAPERS, caption, listed
from kyfan.replication.config import parameters, validate
from kyfan.replication.present import plots, tables
from kyfan.replication.study import entrants
from kyfan.replication.study.settings import Settings as Study

try:
    SETTINGS = validate(config)
except ValueError as error:
    raise WorkflowError(str(error)) from None

PACKAGE = Path("src/kyfan")
REPLICATION = PACKAGE / "replication"
PRESENTING = {"tables", "figures", "claims", "statements"}
HELD = []


def sources(paper):
    """The lock, the library, and the replication's code for this paper and those it borrows from."""
    borrowed = {"muu_quy": "dinh_kim", "anh_tuan_long": "anh_kim"}.get(paper, paper)
    library = [path for path in PACKAGE.rglob("*.py") if REPLICATION not in path.parents]
    folders = {REPLICATION / name for name in ("", "present", paper, borrowed)}
    own = [path for folder in folders for path in folder.glob("*.py")]
    return sorted([Path("requirements.lock"), *library, *own])


def computing_sources(paper):
    """The sources that can change a raw result."""
    presenting = {path for path in REPLICATION.rglob("*.py") if path.stem in PRESENTING}
    presenting.update((REPLICATION / "present").glob("*.py"))
    return [str(path) for path in sources(paper) if path not in presenting]


def presenting_sources(paper):
    return [str(path) for path in sources(paper)]


def raw_results(paper):
    return [f"results/raw/{paper}/{name}.json" for name in listed(paper, "experiments")]


def exhibits(paper):
    """Every table and figure of a paper, in every format."""
    return [
        f"{kind}/{paper}/{name}.{suffix}"
        for kind, formats in (("tables", tables.FORMATS), ("figures", plots.FORMATS))
        for name in listed(paper, kind)
        for suffix in formats
    ]


def products(paper):
    return [*raw_results(paper), *exhibits(paper), f"notebooks/executed/{paper}.ipynb"]


def report_items(paper):
    return [f"results/report/{path}" for path in exhibits(paper) if path.endswith(("csv", "png"))]


def item_caption(wildcards):
    """A caption as reStructuredText."""
    return caption(listed(wildcards.paper, wildcards.kind)[wildcards.name]).replace("*", r"\*")


@cache
def study_jobs():
    """Plugins load only once the study is asked for, so that a broken one stops nothing else."""
    return entrants.jobs(Study(**SETTINGS["study"]))


def study_job(wildcards):
    wanted = wildcards.method, wildcards.suite
    return next(job for job in study_jobs() if (job.method, job.suite) == wanted)


def study_job_sources(wildcards):
    job = study_job(wildcards)
    plugins = {job.method_source, job.problem_source} - {entrants.LIBRARY}
    return [*computing_sources("study"), *sorted(plugins)]


def study_job_settings(wildcards):
    job, study = study_job(wildcards), SETTINGS["study"]
    problems = study["problems"] if job.problem_source == entrants.LIBRARY else None
    return json.dumps({"job": job._asdict(), "rules": study["rules"], "problems": problems})


def study_job_minutes(wildcards):
    """Enough for every run of the job to reach its time limit."""
    study = SETTINGS["study"]
    problems = entrants.problems_of(study_job(wildcards).problem_source, study["problems"])
    return 5 + int(len(problems) * (study["rules"]["time_limit"] + 10) / 60)


def claim_checkout():
    """Refuse a second run in this folder. Unlike Snakemake's lock, this one ends with its process."""
    HELD.append(open(".snakemake/running", "w"))
    try:
        fcntl.flock(HELD[-1], fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise WorkflowError("another snakemake is running in this folder") from None
    except OSError:
        pass  # some network file systems have no locks


onstart:
    claim_checkout()
