"""Snakemake and papermill themselves, on a copy of the repository with a tiny paper added."""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from kyfan.replication import PAPERS

ROOT = Path(__file__).parents[2]
FILES = "Snakefile config.yaml environment.yml requirements.lock README.md CITATION.cff"
FOLDERS = "src workflow profiles notebooks examples tables figures record article docs"
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]
TINY = "src/kyfan/replication/tiny"
RAW = "results/raw/tiny/duopoly.json"
NOTEBOOK = "notebooks/executed/tiny.ipynb"
CONCLUSION = "Both firms produce what the paper says."


def run(clone, *command, succeeds=True):
    environment = os.environ | {"PYTHONPATH": str(clone / "src")}
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    done = subprocess.run(command, cwd=clone, env=environment, timeout=900, **options)
    assert (done.returncode == 0) == succeeds, done.stdout
    return done.stdout


def snakemake(clone, *arguments, succeeds=True):
    return run(clone, *SNAKEMAKE, *arguments, succeeds=succeeds)


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def committed(clone):
    paths = [clone / "README.md", *(p for f in FOLDERS.split() for p in (clone / f).rglob("*.*"))]
    return {str(p.relative_to(clone)): p.read_bytes() for p in paths if p.suffix != ".pyc"}


def changed(before, clone):
    return {name for name, _ in before.items() ^ committed(clone).items()}


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """A checkout in which CONTRIBUTING.md's recipe for a new paper was followed as written."""
    clone = tmp_path_factory.mktemp("recorded")
    for name in [*FILES.split(), "references.bib"]:
        shutil.copy(ROOT / name, clone)
    for name in FOLDERS.split():
        shutil.copytree(ROOT / name, clone / name, ignore=shutil.ignore_patterns("__pycache__"))
    recipe = (ROOT / "CONTRIBUTING.md").read_text("utf-8").partition("## Adding a paper")[2]
    for name, text in re.findall(r"(?:Create|Append to) `(\S+)`.*\n\n```\w+\n([^`]*)```", recipe):
        (clone / name).parent.mkdir(exist_ok=True)
        with (clone / name).open("a", encoding="utf-8") as file:
            file.write(text)
    entry, name = re.search(r"Add `(.+)` to `PAPERS` in `(\S+)`", recipe).groups()
    edit(clone / name, ",\n}", f",\n{entry}}}")
    first, second = re.findall(r"\./run snakemake --cores 4 (\w+)", recipe)
    assert "`snakemake record_tiny` renews it" in snakemake(clone, first)
    snakemake(clone, second)
    return clone


@pytest.fixture
def clone(recorded, tmp_path):
    return Path(shutil.copytree(recorded, tmp_path / "clone"))


@pytest.fixture
def only_tiny(clone):
    """The default target then costs seconds. The article, which is on the others, is cut short."""
    edit(clone / TINY / ".." / "__init__.py", "STUDY = ", 'PAPERS = {"tiny": "Tiny"}\nSTUDY = ')
    config = (clone / "config.yaml").read_text("utf-8")
    (clone / "config.yaml").write_text(config[config.index("\nstudy:") :], "utf-8")
    for path in clone.glob("article/*.typ"):
        path.write_text("Tiny")
    return clone


def test_a_new_paper_reaches_the_ledger_and_the_readme(recorded):
    with (recorded / "tables" / "claims.csv").open(encoding="utf-8") as file:
        (row,) = (row for row in csv.DictReader(file) if row["paper"] == "tiny")
    assert row["verdict"] == "reproduced"
    assert row["code"] == f"{TINY}/experiments.py:duopoly;{TINY}/claims.py:findings"
    assert row["raw"] == "record/tiny/duopoly.json"
    assert "A tiny paper" in (recorded / "README.md").read_text("utf-8")
    notebook = (recorded / NOTEBOOK).read_text("utf-8")
    assert CONCLUSION in notebook
    assert "Warning" not in notebook


def test_the_workflow_computes_its_own_results_though_the_record_matches(clone):
    shutil.rmtree(clone / "results")
    plan = snakemake(clone, "-n")
    assert plan.count("Running the experiments") == len(PAPERS) + 1
    assert "study" not in plan.replace("record/study", "")
    before = committed(clone)
    assert "This run agrees with the record" in snakemake(clone, "tiny")
    assert changed(before, clone) == set()
    assert (clone / RAW).read_bytes() != before["record/tiny/duopoly.json"]
    own = (clone / "results/tables/tiny/table_1.csv").read_bytes()
    assert own != before["tables/tiny/table_1.csv"]


def test_an_edited_label_reruns_no_experiment_and_changes_only_what_shows_it(clone):
    snakemake(clone, RAW, "--forceall")  # so that the run's timings are not the record's
    assert (clone / RAW).read_bytes() != (clone / "record/tiny/duopoly.json").read_bytes()
    edit(clone / TINY / "tables.py", "first firm's", "leading firm's")
    edit(clone / "src/kyfan/cli.py", "import argparse", "import argparse  # edited")
    before = committed(clone)
    assert "Running the experiments" not in snakemake(clone, "tiny")
    assert changed(before, clone) == {"tables/tiny/table_1.md", "tables/tiny/table_1.tex", NOTEBOOK}


def test_a_wrong_step_is_warned_of_everywhere_and_fails_verify(only_tiny):
    clone = only_tiny
    assert "This run agrees with the record" in snakemake(clone, "verify")
    readme = (clone / "README.md").read_bytes()
    edit(clone / "src/kyfan/methods/extragradient.py", "yield State(x", "yield State(x + 0.1")
    output = snakemake(clone)
    assert "tiny: the code has changed since the record was made\n    duopoly: " in output
    assert len(output.splitlines()) < 80
    assert (clone / "tables/claims.md").read_text("utf-8").startswith("> **Warning.")
    assert "Warning." in (clone / "results/report/index.html").read_text("utf-8")
    notebook = (clone / NOTEBOOK).read_text("utf-8")
    assert "Warning." in json.loads(notebook)["cells"][0]["source"][0]
    assert CONCLUSION not in notebook
    assert (clone / "README.md").read_bytes() == readme
    assert "does not agree with the record" in snakemake(clone, "verify", succeeds=False)


def test_papermill_computes_other_parameters_and_changes_no_tracked_file(clone):
    before = committed(clone)
    run(clone, sys.executable, "-m", "papermill", NOTEBOOK, "out.ipynb", "-y", "step: 1e-5")
    text = (clone / "out.ipynb").read_text("utf-8")
    assert "Computing tiny/duopoly" in text
    assert "tiny.step = 1e-05 (recorded: 0.1)" in text
    assert CONCLUSION not in text
    assert changed(before, clone) == set()
    assert json.loads((clone / RAW).read_bytes())["parameters"] == {"step": 0.1}


@pytest.mark.parametrize("target", ["tiny", "record_tiny", "tables/tiny/table_1.csv"])
def test_a_failure_changes_no_committed_file_and_shows_its_cause(clone, target):
    edit(clone / "config.yaml", "tiny:\n  step: 0.1", "tiny:\n  step: 0.05")
    edit(clone / "notebooks/tiny.py", 'results.table("table_1")', "1 / 0")
    before = committed(clone)
    output = snakemake(clone, target, succeeds=False)
    assert "ZeroDivisionError: division by zero" in output
    assert "agrees" not in output
    assert changed(before, clone) == set()


def test_results_of_other_code_are_not_passed_off_when_snakemake_has_lost_its_notes(clone):
    shutil.rmtree(clone / ".snakemake")
    edit(clone / TINY / "experiments.py", "- 10", "- 11")
    assert "other code computed tiny/duopoly" in snakemake(clone, "tiny", succeeds=False)


def test_a_misspelt_override_is_named_and_the_record_takes_none(recorded):
    output = snakemake(recorded, "-n", "--config", "splitting={sead: 1}", succeeds=False)
    assert "splitting.sead: unknown key; did you mean seed?" in output
    output = snakemake(recorded, "record_tiny", "--config", "tiny={step: 0.2}", succeeds=False)
    assert "the record takes no overrides" in output


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_prints_no_traceback_and_resumes(clone, interruption):
    wait = "    import os, time\n    while not os.path.exists('go'):\n"
    wait += "        open('waiting', 'w').close()\n        time.sleep(0.1)\n"
    edit(clone / TINY / "experiments.py", "    problem =", f"{wait}    problem =")
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    # A test run in the background would pass on its indifference to SIGINT.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([*SNAKEMAKE, RAW], cwd=clone, start_new_session=True, **options) as first:
        try:
            while first.poll() is None and not (clone / "waiting").exists():
                time.sleep(0.1)
            os.killpg(first.pid, interruption)
            output = first.communicate(timeout=120)[0]
        finally:
            (clone / "go").touch()
    assert first.returncode != 0
    assert "kyfan/" not in output.replace(str(clone), ""), output
    assert "Running the experiments of tiny" in snakemake(clone, RAW)


def test_study_jobs_go_through_a_cluster_executor(clone):
    submit = clone / "submit"
    submit.write_text('#!/bin/sh\necho "$1 $2" >>submitted\nsh "$3" >/dev/null 2>&1 &\necho $!\n')
    submit.chmod(0o755)
    target = "results/raw/study/GoldenRatio/library.json"
    snakemake(
        clone,
        *(target, "--executor", "cluster-generic", "--jobs", "2"),
        *("--seconds-between-status-checks", "1"),
        *("--cluster-generic-submit-cmd", "./submit {resources.mem_mb} {resources.runtime}"),
        *("--config", "study={rules: {budget: 500}, problems: [harker, splitting_ball]}"),
    )
    assert (clone / "submitted").read_text().split() == ["2000", "15"]
    rows = json.loads((clone / target).read_text())["data"]
    assert [row["problem"] for row in rows] == ["harker", "splitting_ball"]
    assert rows[1]["status"] == "solved"
