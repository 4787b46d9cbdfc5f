"""The study's rows, its plugins and its profiles."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml

import kyfan as kf
from kyfan.replication import raw
from kyfan.replication.study import agreement, claims, classes, entrants, figures, tables, trial
from kyfan.replication.study.claims import standing
from kyfan.replication.study.rows import Study
from kyfan.replication.study.settings import Rules, Settings
from kyfan.subproblems.sampling import random_point

ROOT = Path(__file__).parents[2]
EXAMPLE = str(ROOT / "examples" / "golden_ratio.py")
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


def rows(method, method_source, problem_source="library", problems=None, **rules):
    job = entrants.Job(method, method_source, problem_source)._asdict()
    return trial.run_rows({"job": job, "rules": RULES | rules, "problems": problems})[0]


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
def test_a_failure_is_a_row(monkeypatch, faulty, method, status, message):
    monkeypatch.setattr(trial, "_GRACE", 0.0)
    (row,) = rows(method, faulty, faulty, time_limit=0.2 if method == "hangs" else 30)
    assert (row["problem"], row["status"]) == ("mine", status)
    assert message in row["message"]


MISHAPS = """
import os, sys, time
import kyfan as kf

def announce_and_hang(x):
    print("running")
    time.sleep(600)

def problem(F):
    return kf.Problem(kf.Operator(F), kf.Box(0, 1, 2))

def name_the_process(x):
    raise RuntimeError(f"pid {os.getpid()}.")

PROBLEMS = {
    "hangs": problem(announce_and_hang),
    "first": problem(name_the_process),
    "second": problem(name_the_process),
    "exits": problem(lambda x: os._exit(3)),
    "fine": problem(lambda x: x - 0.5),
}
"""


def test_one_worker_serves_a_job_and_is_replaced_when_it_dies(tmp_path, monkeypatch):
    monkeypatch.setattr(trial, "_GRACE", 0.0)
    (tmp_path / "p.py").write_text(MISHAPS)
    found = rows("default", "library", str(tmp_path / "p.py"), time_limit=2)
    assert [row["status"] for row in found] == ["time_limit", "error", "error", "error", "solved"]
    assert "pid" in found[1]["message"] and found[1]["message"] == found[2]["message"]
    assert f"pid {os.getpid()}." not in found[1]["message"]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_the_worker_ends_silently_with_its_job(tmp_path, ending):
    (tmp_path / "p.py").write_text(MISHAPS)
    job = entrants.Job("default", "library", str(tmp_path / "p.py"))._asdict()
    script = f"""
import signal
from kyfan.replication.study.trial import run_rows
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    run_rows({ {"job": job, "rules": RULES | {"time_limit": 600}, "problems": None} })
except KeyboardInterrupt:
    pass
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], start_new_session=True, **pipes) as run:
        assert run.stdout.readline() == "running\n"
        os.killpg(run.pid, ending)
        assert run.communicate(timeout=60)[0] == ""  # the worker holds the pipe while it lives


def test_a_refusal_is_a_row_and_the_budget_binds():
    problems = ["splitting_ball", "anh_tuan_long_quadratic"]
    refused, spent = rows("InteriorCuttingPlane", "library", problems=problems, budget=30)
    assert (refused["status"], spent["status"]) == ("not_applicable", "budget")
    assert 0 < spent["work"] <= 30


def test_a_rescaled_form_is_judged_on_the_original_problem():
    (row,) = rows("DoubleProjection", "library", problems=["anh_tuan_long_quadratic"])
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


def test_the_grid_lets_muu_quy_and_dinh_kim_solve_their_own_markets():
    for method in "GeneralizedProjection", "NestedCuts":
        problems = [entrants.PROPOSED[method].example]
        (row,) = rows(method, "library", problems=problems, budget=10000, scales=[256])
        untuned, tuned = row["grid"]
        assert row["status"] == "budget" and untuned["coarse"] is None
        assert tuned["status"] == "solved" and tuned["coarse"] < tuned["fine"] <= 10000


@pytest.mark.parametrize("baseline", kf.methods.BASELINES)
def test_no_baseline_solves_those_markets_even_unscreened(record, baseline):
    rules = Study(record).rules.model_dump() | {"screening": 1}
    for row in rows(baseline, "library", problems=["dinh_kim_market", "muu_quy_market"], **rules):
        endings = [(run["limit"], run["status"]) for run in row["grid"]]
        assert endings == [(rules["budget"], "budget")] * len(rules["scales"])


def contraction(problem, start, scale=1.0):
    return problem, kf.methods.GeneralizedProjection(0.01 * scale)


@pytest.mark.parametrize("screening", [0.05, 1])
def test_the_grid_finds_the_work_of_a_known_contraction(screening):
    problem = kf.Problem(kf.Operator(lambda x: x), kf.Box(-1, 1), x0=[1])
    rules = Rules(**RULES, scales=[0.5, 10, 250], screening=screening)
    row = trial.trial(problem, contraction, rules)
    grid = {run["scale"]: run for run in row["grid"]}
    assert row["status"] == "budget" and grid[250]["coarse"] is grid[0.5]["fine"] is None
    for scale, accuracy, tol in (1, "coarse", 1e-3), (10, "coarse", 1e-3), (10, "fine", 1e-6):
        exact = 2 * np.ceil(np.log(tol) / np.log(1 - 0.01 * scale))
        assert exact <= grid[scale][accuracy] <= 1.02 * exact + 2
    assert grid[0.5]["limit"] <= grid[10]["fine"]


def test_a_plugin_gets_the_grid_only_if_it_takes_a_scale(tmp_path):
    (tmp_path / "p.py").write_text(
        "import kyfan as kf\nMETHODS = {'plain': lambda problem, x0: kf.methods.Popov()}"
    )
    (plain,) = rows("plain", str(tmp_path / "p.py"), problems=["river_basin"])
    (scaled,) = rows("GoldenRatio", EXAMPLE, problems=["river_basin"])
    assert (plain["status"], len(plain["grid"]), len(scaled["grid"])) == ("solved", 1, 5)


@pytest.mark.parametrize("name", kf.problems.names())
def test_sampling_contradicts_no_class(name):
    entry = kf.problems.get(name)
    problem, kind = entry.problem, classes.classify(entry.problem, name)
    assert kind.monotonicity in classes.CLASSES
    if name in classes.ARGUMENTS:
        found = kf.check_monotonicity(problem, pairs=40).monotone
        assert (found is False) == (kind.monotonicity == classes.PSEUDO)
    if kind.monotonicity == classes.PSEUDO:
        rng, centre = np.random.default_rng(0), np.zeros(problem.n)
        for _ in range(200):
            x, y = (random_point(problem.C, centre, centre + rng.uniform(0, 4), rng) for _ in "xy")
            assert min(problem.f(x, y), problem.f(y, x)) <= 0


def test_each_class_has_eight_problems_and_true_bifunctions_among_them():
    members = {name: [] for name in (*classes.CLASSES, "nonsmooth")}
    for name in kf.problems.names():
        problem = kf.problems.get(name).problem
        members[classes.classify(problem, name).monotonicity].append(problem.f)
        if not problem.f.is_smooth:
            members["nonsmooth"].append(problem.f)
    for found in members.values():
        assert len(found) >= 8 and sum(not f.is_operator for f in found) >= 3


def test_a_class_needs_evidence():
    rotation = kf.Problem(kf.Quadratic([[0, 1], [-1, 0]], 0, [0, 0]), kf.Box(-10, 10, 2))
    assert classes.classify(rotation, None).monotonicity == "monotone"
    assert classes.classify(rotation, "weighted_rotation").monotonicity == "unclassified"
    opaque = kf.Problem(kf.Operator(lambda x: x), kf.Box(0, 1))
    assert classes.classify(opaque, None).monotonicity == "unclassified"


def study_of(work, least=1.0, status="budget"):
    """Raw results from each method's work on the problems a, b and c. 0 is a refusal."""

    def row(method, problem, w):
        ended = "not_applicable" if w == 0 else "solved" if w else status
        run = {"scale": 1.0, "limit": 2000, "status": ended, "coarse": w or None, "fine": w or None}
        kind = {"monotonicity": "monotone", "smooth": True}
        head = {"method": method, "problem": problem, "status": ended}
        return head | kind | {"grid": [run | {"least": least}]}

    runs = [row(m, p, w) for m, found in work.items() for p, w in zip("abc", found, strict=False)]
    return {"settings": {"rules": RULES}, "runs": runs}


def test_the_win_rate_counts_contests_that_both_enter_and_one_finishes():
    rivals = {"Tseng": [20, 10, 5], "Popov": [5, None, 0], "ForwardReflected": [0, 30, None]}
    study = Study(study_of({"NestedCuts": [10, 10, None], "Ergodic": [0, 0, 0]} | rivals))
    wins = (1 + 0.5 + 0) + (0 + 1) + 1
    assert standing.win_rate(study, "NestedCuts", "abc", tuned=True) == wins / 6
    assert standing.win_rate(study, "Popov", "abc", tuned=True) == 1 / 3
    assert np.isnan(standing.win_rate(study, "Ergodic", "abc", tuned=True))
    assert standing.featured(study) == ["NestedCuts", "Tseng"]


@pytest.fixture(scope="module")
def record():
    return raw.read_folder(ROOT / "record" / "study", "study")


STATEMENTS = {statement.name: statement for statement in (*claims.ANSWER, claims.HEADLINE)}


def test_the_record_supports_the_answer(record):
    assert [name for name, statement in STATEMENTS.items() if not statement.holds(record)] == []


@pytest.mark.parametrize(
    ("name", "method", "where", "work"),
    [
        ("first choice", "default", "harker", None),
        ("first choice", "Tseng", "pseudomonotone", 1),
        ("first choice", "Popov", "nonsmooth", 1),
        ("untuned", "HybridProjection", "non-monotone", 1),
        ("vanishing steps", "Splitting", "pseudomonotone", None),
        ("vanishing steps", "GeneralizedProjection", "nonsmooth", 1),
        ("nested cuts", "Popov", "matrix_game", 50),
        ("nested cuts", "NestedCuts", "non-monotone", 1),
        ("the rest", "InteriorApproximal", "strongly monotone", 9000),
        ("the rest", "InteriorCuttingPlane", "pseudomonotone", 1),
        ("the rest", "InteriorCuttingPlane", "monotone", None),
        ("vanishing steps", "Subgradient", "pseudomonotone", None),
        ("the rest", "Extragradient", "nonsmooth", None),
        ("own markets", "InteriorApproximal", "muu_quy_market", 9000),
        ("own markets", "Tseng", "muu_quy_market", 9000),
        ("own markets", "NestedCuts", "dinh_kim_market", None),
        ("headline", "Splitting", "monotone", 1),
    ],
)
def test_a_contrary_result_withholds_a_statement(record, name, method, where, work):
    problems = Study(record).classes().get(where, [where])

    def changed(row):
        if row["method"] != method or row["problem"] not in problems or "grid" not in row:
            return row
        return row | {"grid": [run | {"fine": work} for run in row["grid"]]}

    assert not STATEMENTS[name].holds(record | {"runs": list(map(changed, record["runs"]))})


@pytest.mark.parametrize(
    "kept",
    [
        lambda row: row["problem"] in ("harker", "lasso"),
        lambda row: row["method"] == "default",
        lambda row: (row["method"], row["problem"]) == ("Tseng", "kinked"),
    ],
)
def test_a_narrowed_study_has_every_exhibit_and_no_answer(record, kept):
    narrowed = record | {"runs": list(filter(kept, record["runs"]))}
    assert not any(statement.holds(narrowed) for statement in STATEMENTS.values())
    built = {build.__name__: build(narrowed) for build in tables.TABLES}
    assert len(built["all_work"].rows) == len(narrowed["runs"])
    assert all(build(narrowed).axes for build in figures.FIGURES)


def test_every_table_fits_an_upright_page(record, tmp_path):
    for build in tables.TABLES:
        build(record).write(tmp_path / "table", "")
        assert "landscape" not in (tmp_path / "table.tex").read_text(), build.__name__


def test_the_sample_for_ci_covers_every_class(record):
    sample = yaml.safe_load((ROOT / ".ci" / "study_sample.yaml").read_text())["study"]["problems"]
    study = Study(record)
    assert set(sample) <= set(study.problems)
    assert all(len(set(sample) & set(members)) >= 2 for members in study.classes().values())


@pytest.mark.parametrize(
    ("work", "miss", "differs"),
    [
        (100, {}, True),
        (1500, {}, False),
        (1500, {"status": "error"}, True),
        (100, {"status": "stalled", "least": 2e-6}, False),
        (100, {"status": "time_limit"}, False),
    ],
)
def test_outcomes_are_compared_only_away_from_the_limits(work, miss, differs):
    solved, missed = study_of({"Tseng": [work]}), study_of({"Tseng": [None]}, **miss)
    assert bool(list(agreement.differences(solved, missed))) == differs
    assert bool(list(agreement.differences(missed, solved))) == differs
    assert not list(agreement.differences(solved, study_of({"Tseng": [work + 50]})))


def test_results_from_before_the_grid_still_make_every_table():
    curve = {"work": np.array([0, 40, 90]), "best": np.array([1, 5e-4, 1e-7])}
    ran = {"status": "solved", "nit": 9, "work": 90, "residual": 1e-7, "cpu_time": 0.1}
    head = {"problem": "dinh_kim_market", "n": 6, "message": ""}
    runs = [
        head | ran | {"method": "NestedCuts", "curve": curve},
        head | {"method": "Ergodic", "status": "not_applicable"},
    ]
    old = {"settings": {"rules": RULES}, "runs": runs}
    built = {build.__name__: build(old).rows for build in tables.TABLES}
    assert built["own_examples"][0][2:6] == ["40", "40", "90", "90"]
    assert built["best_outcomes"] == [["dinh_kim_market", "90"]]
    assert built["standing"][0][1:] == ["1 of 1", "–"]
