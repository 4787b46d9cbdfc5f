"""Snakemake itself, on a copy of the repository."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COPIED = "Snakefile config.yaml environment.yml requirements.lock README.md"
FOLDERS = "src workflow profiles notebooks examples tables figures"
SNAKEMAKE = [sys.executable, "-m", "snakemake"]
LIGHT = ["--configfile", str(Path(__file__).with_name("light.yaml"))]
TWO = ["results/raw/anh_kim/statements.json", "results/raw/anh_kim/default_runs.json"]


@pytest.fixture
def clone(tmp_path):
    for name in COPIED.split():
        shutil.copy(ROOT / name, tmp_path)
    for name in FOLDERS.split():
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def snakemake(clone, *arguments, succeeds=True):
    command = [*SNAKEMAKE, "--cores", "2", *arguments, *LIGHT]
    done = subprocess.run(command, cwd=clone, capture_output=True, text=True, timeout=300)
    assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
    return done.stdout + done.stderr


def planned(clone, *arguments):
    return set(re.findall(r"Running (\S+)", snakemake(clone, "-n", *arguments)))


def test_a_fresh_clone_with_committed_tables_has_everything_to_do(clone):
    plan = snakemake(clone, "-n")
    assert plan.count("Executing notebooks/") == 5
    assert "Running splitting/market_runs" in plan
    assert "notebooks/study.py" not in plan


def test_a_misspelt_override_is_named(clone):
    output = snakemake(clone, "-n", "--config", "splitting={sead: 1}", succeeds=False)
    assert "splitting.sead: unknown key; did you mean seed?" in output


def test_a_killed_run_resumes_and_changes_rerun_only_what_they_touch(clone):
    endless = "anh_kim={checks: {samples: 100000000}}"
    command = [*SNAKEMAKE, "--cores", "1", "--prioritize", TWO[1], "--config", endless, *LIGHT]
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen([*command, "--", *TWO], cwd=clone, **options) as first:
        try:
            assert any("Running anh_kim/statements" in line for line in first.stderr)
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    finished = (clone / TWO[1]).read_bytes()
    snakemake(clone, *TWO)
    assert (clone / TWO[1]).read_bytes() == finished

    assert planned(clone, *TWO, "--config", "anh_kim={seed: 5}") == {"anh_kim/statements"}
    with (clone / "src" / "kyfan" / "solve.py").open("a") as file:
        file.write("# edited\n")
    assert planned(clone, *TWO) == {"anh_kim/statements", "anh_kim/default_runs"}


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
    )
    assert (clone / "submitted").read_text().split() == ["2000", "7"]
    rows = json.loads((clone / target).read_text())["data"]
    assert [row["problem"] for row in rows] == ["harker", "splitting_ball"]
    assert rows[1]["status"] == "solved"
