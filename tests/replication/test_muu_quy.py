"""Muu and Quy: reference values, the theorem along runs, and verdicts on worse runs."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from replication.ledger_tools import claims, improved, present, record, rerun

import kyfan as kf
from kyfan.methods import GeneralizedProjection
from kyfan.problems.papers import muu_quy
from kyfan.replication import measure, samples
from kyfan.replication.assessment import findings_of
from kyfan.replication.ledger import Evidence, Verdict, holds
from kyfan.replication.muu_quy import checks, experiments, published
from kyfan.replication.muu_quy.claims import SUMMARY
from kyfan.replication.six_units import exact_equilibrium, quadratic_costs
from kyfan.stopping import ZeroDirection, never

EQUILIBRIUM = (47.74620, 31.95979, 16.22713, 21.03653, 13.41461, 13.41461)


def printed_run(stop, max_iter, **options):
    method = GeneralizedProjection(lambda k: 1e3 / k, **options)
    limits = {"stop": stop, "max_iter": max_iter, "keep_iterates": True, "track_residual": False}
    return kf.solve(muu_quy.problem(), method, x0=np.zeros(6), **limits)


def test_the_exact_equilibrium():
    assert_allclose(
        np.array(exact_equilibrium(387, muu_quy.COSTS), float), EQUILIBRIUM, atol=5.1e-6
    )


def test_the_run_arrives_at_step_11931_with_the_bifunction_as_with_its_operator():
    path = printed_run(never, 12_000).history.x
    run = record("muu_quy")["market_runs"]["readings"]["as printed"]
    assert (np.abs(path - run["equilibrium"]).max(axis=1) <= 1e-4).argmax() == 11_931
    assert run["arrival"] == 11_931
    assert np.abs(path[8000] - EQUILIBRIUM).max() > 10


def test_the_papers_rule_fires_at_the_first_step_that_allows_it():
    result = printed_run(ZeroDirection(1e3), 10_000, prefer_zero=True)
    assert (result.status, result.nit, result.success) == ("rule_met", 8682, False)
    assert_allclose(result.x, (47.7625, 31.9749, 16.2474, 19.6587, 14.1304, 14.1311), atol=6e-5)
    for k in (8680, 8681, 8682):
        gap = experiments.exact_gap(387, muu_quy.COSTS, result.history.x[k - 1].tolist())
        assert (gap <= 1e3 / k) == (k == 8682)


def test_the_exact_gap_agrees_with_cvxpy():
    x, y = np.array(published.TABLE_3), cp.Variable(6)
    (A, B), (a, b) = muu_quy.market().matrices(), np.array(quadratic_costs(muu_quy.COSTS), float).T
    f = ((A + 2 * B) @ x - 387 + b) @ (y - x) + cp.quad_form(y - x, B) / 2 + a @ (y**2 - x**2)
    least = cp.Problem(cp.Minimize(f), [y >= 0, y <= muu_quy.market().upper]).solve()
    assert experiments.exact_gap(387, muu_quy.COSTS, x.tolist()) == pytest.approx(-least, rel=1e-6)


@pytest.mark.parametrize(
    ("f", "C", "gap"),
    [
        (kf.Operator(lambda x: x), kf.Box(-4, 4), lambda x: x * x + 4 * abs(x)),
        (kf.Operator(lambda x: x), kf.Ball([0], 4), lambda x: x * x + 4 * abs(x)),
        (kf.Quadratic([[1]], [[1]], [0]), kf.Box(-np.inf, np.inf), lambda x: x * x),
        (kf.Operator(lambda x: x + 1), kf.Box(0, np.inf), lambda x: (x + 1) * x),
    ],
)
def test_a_zero_direction_is_taken_exactly_when_the_gap_allows(f, C, gap):
    method = GeneralizedProjection(lambda k: 0.7 / k, prefer_zero=True)
    run = measure.updates(kf.Problem(f, C), method, [3.0], 60)
    allowed = [gap(x[0]) <= state.details["sigma"] for x, state in run]
    assert [not state.details["g"].any() for _, state in run] == allowed
    assert not allowed[0]


def test_a_start_outside_the_set_is_no_epsilon_solution():
    problem = kf.Problem(kf.Operator(lambda x: x), kf.Box(1, 2))
    method = GeneralizedProjection(prefer_zero=True)
    assert kf.solve(problem, method, x0=[0.0], stop=ZeroDirection(1)).x == 1


def test_the_library_has_the_counterexample_and_the_marginal_profits():
    x, y = [40, 30, 15, 20, 10, 14], [40, 30, 15, 20, 14, 10]
    f1 = muu_quy.market().problem(own_weight=0).f
    assert_allclose([f1(x, y), f1(y, x)], 0, atol=1e-10)
    assert_allclose(-f1.operator(np.array(published.TABLE_3)), 11, atol=0.7)
    assert list(record("muu_quy")["theorems"]["cubic"]["printed"]) == [2, -8, 252, -5334168]


def failing(sides):
    return {name for name, pairs in sides.items() if not holds(measure.at_most(pairs))}


@pytest.mark.parametrize("seed", range(100, 106))
def test_inequalities_hold_along_runs(seed):
    sides = checks.random_inequalities(np.random.default_rng(seed), 25)
    assert all(len(pairs) >= 10 for pairs in sides.values())
    assert failing(sides) <= {"3.8 printed"}


def test_the_checks_fail_for_a_wrong_modulus_or_a_run_that_barely_moves():
    rng = np.random.default_rng(0)
    (problem, solution, start), beta, _ = samples.strongly_monotone(rng)
    assert "3.3" in failing(checks.inequalities(problem, solution, 100 * beta, start, 0.01, 10))
    assert any(np.greater(*checks.ball_limit(rng, 200, scale=0.01)) for _ in range(3))


def test_the_recorded_findings():
    found = {finding.name: finding for finding in findings_of("muu_quy", record("muu_quy"))}
    assert {name: f.label for name, f in found.items() if f.label != "reproduced"} == {
        "Table 3": "not reproduced",
        "Theorem 3.1": "reproduced after correction",
        "Remark 3.1(i)": "not reproduced: false as stated",
        "Proposition 2.1": "not checkable",
        "Corollary 2.1": "not checkable",
        "The monotonicity of f": "reproduced after correction",
        "The strong pseudomonotonicity of f₁": "not reproduced: false as stated",
    }
    assert found["Proposition 2.1"].evidence == [Evidence.NONE]
    assert 0 < found["Table 3"].sentence.index("1.21") < found["Table 3"].sentence.index("0.21")
    supporting = {row.id for row in found["Theorem 3.1"].claims if row.supporting}
    assert supporting == {"theorem.3.8", "theorem.3.9", "run.converges", "run.terminates"}
    assert all(answer.given(found.values()) == answer.text for answer in SUMMARY[1:])


@pytest.mark.parametrize(
    ("proof", "id"),
    [
        ("3.3", "theorem.3.1"),
        ("3.8", "theorem.3.1"),
        ("sums_from_1", "theorem.3.1"),
        ("sums_from_2", "theorem.3.9"),
        ("cubic", "remark.3.1.i"),
        ("operator", "f1.strongly_pseudomonotone"),
    ],
)
def test_a_broken_proof_takes_its_verdict_and_note_with_it(proof, id):
    results = record("muu_quy")
    results["proofs"][proof] |= {"holds": False, "fault": "it is wrong"}
    row = claims("muu_quy", results)[id]
    assert row.verdict is Verdict.NOT_CHECKABLE
    assert row.note.startswith("This run cannot judge the paper")


SHORT = {"iterations": 2000}


@pytest.mark.parametrize(
    ("changes", "withheld", "setting"),
    [
        ({"runs": SHORT}, "run.converges", "runs.iterations"),
        ({"runs": SHORT}, "run.terminates", "runs.iterations"),
        ({"runs": SHORT | {"epsilon": 1e-3}}, "run.terminates", "runs.epsilon"),
        ({"runs": {"iterations": 1, "start": published.TABLE_3}}, "table3.point", "runs.start"),
        ({"runs": SHORT, "market": {"intercept": 378.4}}, "table3.point", "market.intercept"),
        ({"checks": {"steps": 1, "problems": 1}}, "theorem.3.1", "checks.steps"),
    ],
)
def test_a_worse_run_earns_no_better_verdict(changes, withheld, setting):
    results = rerun("muu_quy", changes, "theorems" if "checks" in changes else "market_runs")
    assert improved("muu_quy", results) == set()
    row = claims("muu_quy", results)[withheld]
    assert row.verdict is Verdict.NOT_CHECKABLE
    assert setting in row.note
    present("muu_quy", results)


def test_the_finding_on_table_3_goes_away_with_its_evidence():
    results = record("muu_quy")
    results["market_runs"]["readings"]["as printed"]["nearest"]["difference"] = 1e-4
    assert claims("muu_quy", results)["table3.point"].verdict is Verdict.REPRODUCED
