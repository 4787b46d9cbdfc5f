"""Anh and Kim: reference values, the exact checks against the library, and fair verdicts."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from replication.ledger_tools import claims, improved, present, record, rerun

import kyfan as kf
from kyfan.problems.papers import anh_kim as example
from kyfan.replication import measure, samples
from kyfan.replication.anh_kim import checks, experiments, published
from kyfan.replication.anh_kim.proofs import instances, lemmas, propositions
from kyfan.replication.anh_kim.settings import Runs, Sweep
from kyfan.replication.anh_kim.tables import first_within
from kyfan.replication.assessment import findings_of
from kyfan.replication.ledger import Verdict, holds

PAPER = "anh_kim"
RUN_ROWS = {f"table1.row{k}" for k in range(1, 8)} | {
    "table1.iterations",
    "solution.tolerance",
    "theorem.3.5",
}


def failing(sides):
    return {name for name, pairs in sides.items() if not holds(measure.at_most(pairs))}


def test_the_exact_equilibrium_is_the_reference_and_the_solvers():
    outputs, _ = instances.equilibrium()
    assert sum(outputs) == 13
    reference = 2.094205, 1, 1, 1.460607, 1.048134, 5, 1.397054
    assert_allclose(instances.solution(), reference, rtol=0, atol=5e-7)
    assert_allclose(kf.solve(example.problem(), tol=1e-10).x, instances.solution(), atol=1e-9)


def test_a_point_beside_the_equilibrium_is_not_verified(monkeypatch):
    outputs, multiplier = instances.equilibrium()
    outputs[0] += Fraction(1, 10**20)
    outputs[3] -= Fraction(1, 10**20)
    monkeypatch.setattr(instances, "equilibrium", lambda: (outputs, multiplier))
    assert not propositions.items()["equilibrium"].check()["holds"]


def test_recorded_counts_are_the_reference_ones():
    runs = {(run["gamma"], run["sigma"]): run for run in record(PAPER)["sweep_runs"]}
    assert [first_within(runs[gamma, 2], 1e-5) for gamma in (0.1, 0.5, 0.9)] == [606, 116, 74]
    assert [runs[pair]["nit"] for pair in ((0.99, 0.01), (0.999, 0.001))] == [66, 65]


def test_the_library_gives_a_reference_count_and_reaches_the_papers_tolerance():
    method = kf.methods.InteriorCuttingPlane(beta=5, sigma=2, gamma=0.5, mu=0.5)
    stop = kf.stopping.AuxiliaryStep(1e-6)
    result = kf.solve(example.problem(), method, x0=np.full(7, 3.0), stop=stop)
    assert result.status == "rule_met"
    assert (result.history.r <= 1e-5).argmax() == 116


def test_the_sweep_reuses_a_run_only_where_sigma_changes_nothing():
    runs = Runs(**record(PAPER)["settings"]["runs"] | {"eps": 1e-2})
    sweep = Sweep(gammas=[0.5, 0.9], sigmas=[0.1, 2.4], coarse_eps=1, beyond=[])
    for run in experiments.sweep_runs(runs, sweep):
        method = replace(runs.method(), gamma=run["gamma"], sigma=run["sigma"])
        alone = kf.solve(
            example.problem(), method, x0=runs.start, stop=kf.stopping.AuxiliaryStep(1e-2)
        )
        assert_array_equal(run["x"], alone.x)


def test_no_first_step_is_longer_than_the_first_r():
    results = record(PAPER)
    reach = results["other_readings"]["first_updates"][0]["reach"]
    for run in results["sweep_runs"]:
        assert np.linalg.norm(run["first_iterates"][1] - run["first_iterates"][0]) <= reach


def test_the_library_takes_the_counterexamples_exact_steps():
    runs, exact = experiments.counterexample_runs(), lemmas.items()
    for name, key, after in (
        ("face", "face", "(164733/262144, 0)"),
        ("lemma", "3.4 printed", "(37881/39850, 545057/10201600)"),
    ):
        assert exact[key].check()["holds"]
        assert after in exact[key].hypotheses[-1].statement
        point = [float(Fraction(entry)) for entry in after.strip("()").split(",")]
        assert_allclose(runs[name]["path"][1], point, atol=1e-9)
        assert_allclose(runs[name]["y"], [1 / 2, 1 / 256], atol=1e-9)


def test_a_counterexample_with_the_other_ones_gamma_does_not_check(monkeypatch):
    monkeypatch.setattr(instances, "GAMMAS", {"face": Fraction(1, 10), "lemma": Fraction(3, 4)})
    items = lemmas.items()
    assert not items["face"].check()["holds"]
    assert not items["3.4 printed"].check()["holds"]


def test_the_librarys_market_agrees_with_the_counterexamples():
    game = example.game().f
    x, y = np.array([[1.0, 1, 3, 3, 1, 3, 1], [1.0, 3, 1, 3, 1, 3, 1]])
    assert_allclose([game(x, y), game(y, x)], 8 / 715)
    stuck = kf.certify(example.problem(), [2, 2, 2, 2, 1, 3, 1])
    assert max(stuck.gains.values()) == pytest.approx(0, abs=1e-9)
    assert stuck.residual == pytest.approx(2)


def test_the_bifunction_4_4_is_the_firms_lost_profit_and_has_the_same_solution():
    game, from_profits = example.game(), samples.nikaido_isoda(example.market())
    for x, y in samples.pairs(game.C, np.random.default_rng(0), 5):
        assert game.f(x, y) == pytest.approx(from_profits(x, y))
        slopes = [(game.f(x, y + h) - game.f(x, y - h)) / 2e-5 for h in 1e-5 * np.eye(7)]
        assert_allclose(game.f.subgradient(x, y), slopes, atol=1e-7)
        assert_allclose(game.f.operator(x), example.problem().f.operator(x))
    assert game.residual(instances.solution()) < 1e-9


@pytest.mark.parametrize("seed", range(100, 106))
def test_the_lemmas_hold_along_runs(seed):
    sides = checks.random_lemmas(np.random.default_rng(seed), 25)
    assert all(len(pairs) >= 10 for pairs in sides.values())
    assert failing(sides) <= {"3.4 printed"}


def test_the_lemmas_fail_for_a_wrong_solution():
    problem, _, start = samples.pseudomonotone(np.random.default_rng(0))
    method = kf.methods.InteriorCuttingPlane(sigma=1.0)
    assert {"keeps", "3.4"} <= failing(checks.lemmas(problem, start, method, start, 10))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"runs": {"sigma": 3}}, r"anh_kim.runs.sigma: .* below runs.beta/2 = 2.5"),
        ({"sweep": {"sigmas": [1, 2.5]}}, r"anh_kim.sweep: .* every sigma below runs.beta/2 = 2.5"),
        ({"runs": {"beta": -1}}, "anh_kim.runs.beta: Input should be greater than 0"),
    ],
)
def test_a_sigma_out_of_range_is_refused_with_the_reason(changes, reason):
    with pytest.raises(ValueError, match=reason):
        rerun(PAPER, changes)


def test_recorded_verdicts():
    labels = {found.name: found.label for found in findings_of(PAPER, record(PAPER))}
    assert {name: label for name, label in labels.items() if label != "reproduced"} == {
        "Table 1": "not reproduced",
        "The parameters": "reproduced after correction",
        "Theorem 3.5": "reproduced after correction",
        "The distance D": "reproduced after correction",
        "Lemma 3.1": "reproduced after correction",
        "Lemma 3.4": "reproduced after correction",
        "Proposition 4.1": "not reproduced: false as stated",
        "The bifunction (4.4)": "not reproduced: false as stated",
    }


def test_table_1_is_judged_by_its_first_step_and_is_allowed_solver_error():
    results = record(PAPER)
    sentence = findings_of(PAPER, results)[0].sentence
    assert sentence.startswith("The printed first step is 4.64 long")
    assert "With the printed weight" in sentence
    assert "at most 0.0065. We allow the median, 0.0018" in sentence
    for error, found in ((0.0015, Verdict.CORRECTED), (0.002, Verdict.NOT_REPRODUCED)):
        results["market_run"]["first_iterates"] = np.add(published.TABLE_1, error)
        assert {claims(PAPER, results)[f"table1.row{k}"].verdict for k in range(1, 8)} == {found}


@pytest.mark.parametrize(
    ("proof", "ids"),
    [
        ("extension", {"theorem.3.5", "iterates.interior", "lemma.3.1"}),
        ("3.9", {"theorem.3.5", "lemma.3.4"}),
        ("not monotone", {"bifunction.monotone"}),
        ("two firms", {"proposition.4.1"}),
    ],
)
def test_a_verdict_goes_away_with_its_proof(proof, ids):
    results = record(PAPER)
    results["proofs"][proof]["holds"] = False
    assert {id for id, row in claims(PAPER, results).items() if row.withheld} == ids


@pytest.mark.parametrize(
    ("runs", "reason"),
    [
        ({"max_iter": 1}, "the stop did not fire (max_iter, with runs.max_iter = 1)"),
        ({"max_iter": 7}, "runs.max_iter = 7"),
        ({"eps": 1.0}, "runs.eps is 1, not 1e-06"),
        ({"beta": 1e7}, "runs.beta is"),
        ({"start": list(instances.solution())}, "runs.start is"),
    ],
)
def test_a_run_unlike_the_papers_judges_nothing(runs, reason):
    short = {
        "runs": {"max_iter": 50} | runs,
        "sweep": {"gammas": [0.5], "sigmas": [2], "beyond": []},
    }
    results = rerun(PAPER, short, "market_run", "sweep_runs", "other_readings")
    assert not improved(PAPER, results)
    rows = claims(PAPER, results)
    assert {id for id, row in rows.items() if row.withheld} == RUN_ROWS
    assert all(reason in rows[id].note for id in RUN_ROWS)
    present(PAPER, results)


def test_a_spoiled_run_loses_the_theorem():
    results = record(PAPER)
    results["market_run"]["x"] += 1e-3
    assert not improved(PAPER, results)
    assert claims(PAPER, results)["theorem.3.5"].verdict is Verdict.NOT_REPRODUCED


def test_the_stopping_rule_is_met_within_solver_error_and_no_further():
    results = record(PAPER)
    assert claims(PAPER, results)["solution.tolerance"].verdict is Verdict.REPRODUCED
    results["market_run"]["printed_r"] = 0.002
    assert claims(PAPER, results)["solution.tolerance"].verdict is Verdict.NOT_REPRODUCED
