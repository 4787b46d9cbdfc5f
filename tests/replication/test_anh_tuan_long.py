"""Anh, Tuan and Long: reference values, the theorems along runs, and fair verdicts."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from replication.ledger_tools import claims, improved, present, record, rerun

import kyfan as kf
from kyfan.problems.papers import anh_tuan_long as stand_ins
from kyfan.replication import measure, samples
from kyfan.replication.anh_tuan_long import checks, published
from kyfan.replication.anh_tuan_long.claims.theory import reaches_nearest
from kyfan.replication.anh_tuan_long.experiments import variants
from kyfan.replication.anh_tuan_long.settings import Approximal, Limits
from kyfan.replication.anh_tuan_long.tables import falls
from kyfan.replication.assessment import findings_of
from kyfan.replication.ledger import Basis, Evidence, Verdict, holds
from kyfan.stopping import AuxiliaryStep

PAPER = "anh_tuan_long"
SEEDS = range(100, 106)
LIMITS = Limits(eps=1e-4, max_iter=150, unsolvable_iterations=160)
METHOD, START = Approximal(beta=5, sigma=1.2, gamma=0.5, mu=0.2), [1, 3, 1, 1, 1]


def fall(distances):
    return falls(distances).max()


def failing(sides):
    return {name for name, pairs in sides.items() if not holds(measure.at_most(pairs))}


def test_the_stand_ins_solution_is_the_reference_and_the_solvers():
    solution = checks.stand_in_solution()
    assert_allclose(solution, (-0.725389, 0.803109, 0.72, -0.866667, 0.2), rtol=0, atol=5e-7)
    assert_allclose(kf.solve(stand_ins.example_1(), tol=1e-10).x, solution, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "data"),
    [("q", stand_ins.q + 5), ("P", stand_ins.P + np.eye(5, k=1) - np.eye(5, k=-1))],
)
def test_other_data_get_their_own_solution(monkeypatch, name, data):
    monkeypatch.setattr(stand_ins, name, data)
    assert stand_ins.example_1().residual(checks.stand_in_solution()) < 1e-9


def test_counts_on_the_stand_ins():
    def count(problem, method, eps):
        return measure.traced(problem, method, START, AuxiliaryStep(eps), 1000).nit

    assert count(stand_ins.example_1(), METHOD.build(), 1e-4) == 95
    rivals = (METHOD.build(), 36), (kf.methods.InteriorExtragradient(), 52)
    for d, (method, about) in product(np.random.default_rng(0).uniform(0, 10, (3, 5)), rivals):
        assert count(stand_ins.example_2(d), method, 1e-3) == pytest.approx(about, rel=0.15)


def test_only_the_variant_without_the_half_space_can_fall_like_the_table():
    runs, printed = variants.variant_runs(METHOD), record(PAPER)["first_example"]
    free = runs.pop("without_half_space")
    assert fall(free["from_start"]) > fall(printed["printed_from_start"])
    assert np.linalg.norm(free["x"]) < 0.05
    assert all(fall(run["from_start"]) < 1e-9 for run in runs.values())
    rows = np.array(list(published.TABLE_1.values()))
    assert fall(-np.linalg.norm(rows - rows[-1], axis=1)) == 0


def test_that_variant_never_moves_away_from_the_solution():
    problem, solution, start = samples.pseudomonotone(np.random.default_rng(0))
    run = measure.traced(problem, variants.ProjectsTheIterate(), start, kf.stopping.never, 20)
    assert (np.diff(np.linalg.norm(run.history.x - solution, axis=1)) < 0).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_lemma_holds_along_runs(seed):
    sides = checks.random_lemma(np.random.default_rng(seed), 25)
    assert all(len(pairs) >= 10 for pairs in sides.values())
    assert not failing(sides)


def test_the_lemma_fails_for_a_wrong_solution():
    problem, _, start = samples.pseudomonotone(np.random.default_rng(0))
    assert failing(checks.lemma(problem, start, METHOD.build(), start, 10)) == {"keeps"}


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_the_limit_is_the_nearest_solution(seed):
    assert reaches_nearest(checks.random_limit(np.random.default_rng(seed), LIMITS))


def test_another_limit_fails_that_check():
    problem, solutions = checks.with_solution_set(*checks.POLYGON)
    other = kf.methods.InteriorCuttingPlane()
    run = checks.limit(problem, solutions, other, np.array([4.0, 4.0]), LIMITS)
    assert solutions.violation(run["path"][-1]) < 1e-2
    assert not reaches_nearest(run)


@pytest.mark.parametrize("seed", SEEDS[:3])
@pytest.mark.parametrize(("upper", "diverges"), [(np.inf, True), (2.0, False)])
def test_iterates_diverge_only_without_a_solution(seed, upper, diverges):
    problem = checks.unsolvable(np.random.default_rng(seed), upper)
    distances = checks.distances_from_start(problem, LIMITS.unsolvable_iterations)
    assert (checks.late_growth(distances) >= 1) == diverges


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"method": {"sigma": 3}}, r"anh_tuan_long.method.sigma: .* below .* = 2.5"),
        ({"iple": {"nu": 1}}, "anh_tuan_long.iple.nu: .* above mu = 2"),
    ],
)
def test_parameters_out_of_range_are_refused_with_the_reason(changes, reason):
    with pytest.raises(ValueError, match=reason):
        rerun(PAPER, changes)


def test_reconstructed_proofs_are_marked_as_inferred():
    rows = claims(PAPER, record(PAPER)).values()
    assert {row.basis for row in rows if row.evidence is Evidence.PROVED} == {Basis.INFERRED}


@pytest.mark.parametrize(
    "limits",
    [
        {"max_iter": 1, "unsolvable_iterations": 1},
        {"eps": 0.1, "unsolvable_iterations": 16},
    ],
)
def test_short_runs_judge_no_theorem(limits):
    short = {"limits": limits, "checks": {"steps": 1}, "example_1": {"max_iter": 1}}
    short |= {"example_2": {"max_iter": 1}, "comparison": {"max_iter": 1}}
    results = rerun(PAPER, short)
    assert not improved(PAPER, results)
    withheld = {id for id, row in claims(PAPER, results).items() if row.withheld}
    assert withheld == {"theorem.3.3", "theorem.3.5", "lemma.3.2.keeps"}
    present(PAPER, results)


def test_spoiled_runs_lose_the_theorems():
    results = record(PAPER)
    results["theorems"]["limits"][0]["error"] = 1.0
    results["theorems"]["late_growth"][0] = 0.5
    rows = claims(PAPER, results)
    assert not improved(PAPER, results)
    assert rows["theorem.3.3"].verdict is rows["theorem.3.5"].verdict is Verdict.NOT_REPRODUCED


def test_a_stand_in_never_reproduces_a_printed_number():
    results = record(PAPER)
    results["first_example"]["x"] = np.array(published.TABLE_1[published.LAST])
    assert not improved(PAPER, results)


@pytest.mark.parametrize(
    ("start", "found"),
    [(published.TABLE_1[0], "not reproduced"), (published.SWAPPED_START, "reproduced")],
)
def test_the_charge_rests_on_the_printed_start(start, found):
    results, rows = record(PAPER), np.array([start, *list(published.TABLE_1.values())[1:]])
    distances = np.linalg.norm(rows - start, axis=1)
    assert (np.diff(distances) > 0).all() == (found == "reproduced")
    results["first_example"]["printed_from_start"] = distances
    assert claims(PAPER, results)["table1.recedes"].verdict == found


@pytest.mark.parametrize(("loss", "found"), [(0.9e-4, "reproduced"), (1.1e-4, "not reproduced")])
def test_table_1_is_allowed_solver_error_and_no_more(loss, found):
    results = record(PAPER)
    results["first_example"]["printed_from_start"] = 5 - loss * np.array(list(published.TABLE_1))
    assert claims(PAPER, results)["table1.recedes"].verdict == found


def test_every_favourable_finding_says_that_it_rests_on_our_reconstruction():
    favourable = [f for f in findings_of(PAPER, record(PAPER)) if f.verdict is Verdict.REPRODUCED]
    assert len(favourable) == 4
    assert all("our reconstruction" in finding.sentence.lower() for finding in favourable)
