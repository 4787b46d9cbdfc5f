"""The study's rows, its plugins and its profiles."""

from pathlib import Path

import numpy as np
import pytest

import kyfan as kf
from kyfan.replication import raw
from kyfan.replication.study import entrants, figures, trial
from kyfan.replication.study.settings import Settings

EXAMPLE = str(Path(__file__).parents[2] / "examples" / "golden_ratio.py")
RULES = {"tol": 1e-6, "budget": 2000, "time_limit": 30}

FAULTY = """
import os, time
import kyfan as kf

def method(body):
    return type("Faulty", (kf.methods.Method,), {"iterate": lambda self, oracle, x: body(x)})()

def stays(x):
    while True:
        yield kf.methods.State(x)

METHODS = {
    "raises": method(lambda x: {}["key"]),
    "exits": method(lambda x: os._exit(3)),
    "hangs": method(lambda x: time.sleep(600)),
    "stays": method(stays),
    "overflows": method(lambda x: iter([kf.methods.State(x + float("inf"))])),
}
PROBLEMS = {"mine": kf.Problem(kf.Operator(lambda x: x - 0.5), kf.Box(0, 1, 2))}
"""


def rows(tmp_path, method, method_source, problem_source="library", problems=None, **rules):
    job = entrants.Job(method, method_source, problem_source)._asdict()
    trial.run_job({"job": job, "rules": RULES | rules, "problems": problems}, tmp_path / "r.json")
    return raw.load(tmp_path / "r.json")["data"]


@pytest.fixture
def faulty(tmp_path):
    (tmp_path / "faulty.py").write_text(FAULTY)
    return str(tmp_path / "faulty.py")


@pytest.mark.parametrize("name", ["anh_tuan_long_quadratic", "splitting_ball", "anh_kim_market"])
def test_the_worked_example_finds_known_solutions(name):
    entry = kf.problems.get(name)
    _, method = entrants.methods_of(EXAMPLE)["GoldenRatio"](entry.problem, entry.starts[0])
    result = kf.solve(entry.problem, method, x0=entry.starts[0])
    assert result.success
    assert entry.distance(result.x) < 1e-5


@pytest.mark.parametrize(
    ("method", "status", "message"),
    [
        ("raises", "error", "KeyError"),
        ("exits", "error", "code 3"),
        ("hangs", "time_limit", "killed"),
        ("stays", "budget", ""),
        ("overflows", "diverged", "Diverged"),
    ],
)
def test_a_failure_is_a_row(tmp_path, monkeypatch, faulty, method, status, message):
    monkeypatch.setattr(trial, "_GRACE", 0.0)
    (row,) = rows(tmp_path, method, faulty, faulty, time_limit=0.2 if method == "hangs" else 30)
    assert (row["problem"], row["status"]) == ("mine", status)
    assert message in row["message"]


def test_a_refusal_is_a_row_and_the_budget_binds(tmp_path):
    problems = ["splitting_ball", "anh_tuan_long_quadratic"]
    refused, spent = rows(tmp_path, "InteriorCuttingPlane", "library", problems=problems, budget=30)
    assert (refused["status"], spent["status"]) == ("not_applicable", "budget")
    assert 0 < spent["work"] <= 30


def test_a_rescaled_form_is_judged_on_the_original_problem(tmp_path):
    (row,) = rows(tmp_path, "DoubleProjection", "library", problems=["anh_tuan_long_quadratic"])
    entry = kf.problems.get("anh_tuan_long_quadratic")
    assert row["status"] == "solved"
    assert row["curve"]["best"][0] == entry.problem.residual(entry.starts[0])


def test_plugins_add_jobs(faulty):
    settings = Settings(rules=RULES, methods=["default"], problems=None, plugins=[EXAMPLE, faulty])
    found = {(job.method, job.problem_source) for job in entrants.jobs(settings)}
    assert len(found) == 7 * 2
    assert {("GoldenRatio", faulty), ("default", "library")} <= found


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "not a file"),
        ("x = 1", "neither METHODS nor PROBLEMS"),
        ("METHODS = [1]", "must be a dictionary"),
        ("METHODS = {'a/b': print}", "only letters"),
        ("METHODS = {'mine': 3}", "must be a Method"),
        ("METHODS = {'Ergodic': print}", "two methods named 'Ergodic'"),
        ("PROBLEMS = {'mine': 3}", "must be a Problem"),
    ],
)
def test_a_bad_plugin_is_named(tmp_path, text, message):
    if text:
        (tmp_path / "p.py").write_text(text)
    settings = Settings(rules=RULES, methods=None, problems=None, plugins=[str(tmp_path / "p.py")])
    with pytest.raises(ValueError, match=message):
        entrants.jobs(settings)


def test_performance_ratios():
    costs = {"a": np.array([2.0, np.inf, np.inf]), "b": np.array([6.0, 5.0, np.inf])}
    ratios = figures.performance_ratios(costs)
    np.testing.assert_equal(ratios, {"a": [1, np.inf, np.inf], "b": [3, 1, np.inf]})
