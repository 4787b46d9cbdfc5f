"""Dinh and Kim: reference values, the theorems along runs, and verdicts on worse runs."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from replication.ledger_tools import claims, improved, present, record, rerun

import kyfan as kf
from kyfan.problems.papers import dinh_kim as examples
from kyfan.replication import measure, samples
from kyfan.replication.assessment import findings_of
from kyfan.replication.dinh_kim import checks, experiments, published, tables
from kyfan.replication.dinh_kim.proofs import model, orthant
from kyfan.replication.ledger import Evidence, Verdict, holds

PAPER = "dinh_kim"
ROWS = [f"table3.row{i}.{part}" for i in range(1, 7) for part in ("point", "iterations")]
CONVERGENCE = ["theorem.converges.3.1", "theorem.converges.4.1"]


def verdicts(results, ids):
    judged = claims(PAPER, results)
    return {judged[id].verdict for id in ids}


def finding(results, name):
    return next(found for found in findings_of(PAPER, results) if found.name == name)


def failing(sides):
    return {name for name, pairs in sides.items() if not holds(measure.at_most(pairs))}


@pytest.mark.parametrize(
    ("alpha4", "expected"),
    [
        (0.0166, (46.66162, 32.15402, 15.00314, 22.10719, 12.33959, 12.33959)),
        (0.0116, (46.65232, 32.14671, 15.00109, 25.14653, 10.83399, 10.83399)),
    ],
)
def test_equilibria(alpha4, expected):
    exact = model.equilibrium(378.4, alpha4)
    assert_allclose(exact, expected, rtol=0, atol=5.1e-6)
    assert_allclose(kf.solve(examples.problem(alpha4=alpha4), tol=1e-10).x, exact, atol=1e-8)


def test_the_library_stops_near_table_3():
    # Rounding hardly moves the runs with ρ = 0.9.
    stop = kf.stopping.StepLength(1e-4, relative=True)
    for row, count in zip(published.TABLE_3[2::3], (207, 149), strict=True):
        method = kf.methods.NestedCuts(row.rho, 0.99)
        result = kf.solve(examples.problem(), method, x0=row.start, stop=stop, track_residual=False)
        assert (result.nit, result.status, result.success) == (count, "rule_met", False)
        assert np.abs(result.x - row.x).max() <= 0.17


@pytest.mark.parametrize(("x0", "limit"), [((1, 1), (-0.1093, 0.1093)), ((-0.5, -0.8), (-1, 0))])
def test_nonmonotone_example(x0, limit):
    result = kf.solve(examples.nonmonotone(), kf.methods.NestedCuts(1, 0.5), x0=x0, tol=1e-7)
    assert_allclose(result.x, limit, atol=5e-5)


def test_the_library_finds_the_examples_proved_solution_sets():
    sets = rerun(PAPER, {"nonmonotone": {"grid_steps": 4}}, "solution_sets")["solution_sets"]
    stated = {(-1, 0), *((t, -t) for t in np.linspace(-1, 1, 9))}
    assert {tuple(x) for x in sets["solutions"]} == stated
    assert sets["minty"].tolist() == [[-1, 0]]


@pytest.mark.parametrize("seed", range(100, 106))
def test_inequalities_hold_along_runs(seed):
    sides = checks.random_inequalities(np.random.default_rng(seed), 25)
    assert all(len(pairs) >= 10 for pairs in sides.values())
    assert not failing(sides)


def test_inequalities_fail_for_a_wrong_solution():
    problem, _, start = samples.with_minty_solution(np.random.default_rng(0))
    assert failing(checks.inequalities(problem, start, start, 1.0, 0.5, 10)) == {"3.5", "cuts"}


@pytest.mark.parametrize(("hybrid", "last"), [(False, 1.8602999), (True, 1.9341767)])
def test_the_library_follows_the_exact_counterexample(hybrid, last):
    exact = orthant.exact_path(hybrid)
    assert exact[-1, 0] == pytest.approx(last, abs=5e-8)
    assert_allclose(orthant.library_path(hybrid, normals=True), exact, rtol=0, atol=1e-12)
    assert orthant.library_path(hybrid, normals=False)[-1, 0] < 0.11


def test_the_counterexample_may_use_only_allowed_subgradients():
    first, second, *_ = orthant.exact_updates(hybrid=False)
    assert orthant.is_allowed(second)
    assert not orthant.is_allowed(second._replace(w=first.w))
    assert not orthant.is_allowed(first._replace(w=[abs(entry) for entry in first.w]))
    assert not orthant.is_allowed(first._replace(y=[Fraction(-1), *first.y[1:]]))


def test_every_proof_checks():
    assert {key: p["fault"] for key, p in experiments.proofs().items() if not p["holds"]} == {}


def test_recorded_verdicts():
    results = record(PAPER)
    slips = ["theorem.3.1", "theorem.4.1", "market.bifunction"]
    assert verdicts(results, ROWS + slips) == {Verdict.CORRECTED}
    assert verdicts(results, [*CONVERGENCE, "market.nonsmooth"]) == {Verdict.REPRODUCED}
    assert claims(PAPER, results)["lemma.2.2"].label == "not reproduced: false as stated"


def test_our_runs_and_the_proof_steps_are_evidence_under_the_theorems():
    theorems = finding(record(PAPER), "Theorems 3.1 and 4.1")
    assert theorems.verdict is Verdict.CORRECTED
    assert {c.id for c in theorems.claims if not c.supporting} == {"theorem.3.1", "theorem.4.1"}
    assert {*CONVERGENCE, "theorem.3.5", "theorem.4.8"} <= {c.id for c in theorems.claims}


def test_lemmas_that_are_limits_are_not_reproduced_by_their_first_step():
    lemmas = finding(record(PAPER), "Lemmas 2.5 and 2.6")
    assert lemmas.verdict is Verdict.NOT_CHECKABLE
    assert Evidence.PROVED not in lemmas.evidence


@pytest.mark.parametrize(
    ("proof", "id"),
    [("lemma 2.2", "lemma.2.2"), ("kink", "market.nonsmooth"), ("bounded", "theorem.3.1")],
)
def test_a_verdict_goes_away_with_its_proof(proof, id):
    results = record(PAPER)
    results["proofs"][proof]["holds"] = False
    assert verdicts(results, [id]) == {Verdict.NOT_CHECKABLE}


def test_table_3s_caption_gives_the_tolerances_of_its_daggers():
    stated = f"{published.COUNT_MARGIN:g} iterations, or {published.POINT_SPREAD:.3f} in a"
    assert stated in tables.table_3.__doc__


def test_table_3_is_called_approximate_for_true_reasons():
    results = record(PAPER)
    sentence = finding(results, "Table 3").sentence
    assert "approximately" in sentence
    assert "2 of the 6" in sentence
    for runs in results["ensembles"]:
        runs["x"][:] = published.TABLE_3[2].x
    assert verdicts(results, ROWS[::2]) == {Verdict.CORRECTED}


def test_our_market_differs_from_table_2_only_where_marked():
    results = record(PAPER)
    used = results["market_runs"]["data"]
    assert [name for name, column in published.TABLE_2.items() if any(used[name] != column)] == [
        "α⁰"
    ]
    assert [row[-1] for row in tables.table_2(results).rows if "†" in row[-1]] == ["0.0166†"]


def test_table_3_marks_the_outputs_that_the_printed_cost_spoils():
    rows = tables.table_3(record(PAPER)).rows
    assert [row[2] for row in rows[:3]] == ["printed", "ours, 0.0116", "ours, 0.0166"]
    marks = np.array([["†" in cell for cell in row[4:10]] for row in rows]).reshape(6, 3, 6)
    assert marks[:, 1, 3:].all()
    assert marks.sum() == 18


def test_the_ensemble_repeats_bit_for_bit():
    fresh = rerun(PAPER, {"ensemble": {"members": 2}}, "ensembles")["ensembles"]
    for ours, recorded in zip(fresh, record(PAPER)["ensembles"], strict=True):
        assert (ours["x"] == recorded["x"][:2]).all()


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"runs": {"max_iter": 5}}, "the stop did not fire in every run (runs.max_iter = 5)"),
        ({"runs": {"eps": 1e-2}}, "runs.eps is 0.01"),
        ({"ensemble": {"noise": 1.0, "members": 2}}, "ensemble.noise is 1"),
        ({"ensemble": {"members": 1, "perturbation": 20}}, "ensemble.perturbation is 20"),
        ({"market": {"intercept": 150}, "ensemble": {"members": 1}}, "market.intercept is 150"),
        ({"runs": {"rhos": [0.2], "eps": 0.1}}, "the settings leave it out"),
    ],
)
def test_other_settings_cannot_judge_table_3(changes, reason):
    results = rerun(PAPER, changes, "market_runs", "ensembles")
    assert verdicts(results, [*ROWS, "table3.cpu"]) == {Verdict.NOT_CHECKABLE}
    assert all(reason in claims(PAPER, results)[id].note for id in ROWS)
    assert not improved(PAPER, results)


@pytest.mark.parametrize("change", [{"max_iter": 2}, {"tol": 0.1}])
def test_short_runs_cannot_judge_convergence(change):
    changes = {"hybrid": change, "nonmonotone": change}
    results = rerun(PAPER, changes, "hybrid_runs", "nonmonotone_runs")
    assert verdicts(results, CONVERGENCE) == {Verdict.NOT_CHECKABLE}
    assert not improved(PAPER, results)


def test_a_degraded_run_can_still_be_shown():
    changes = {
        "runs": {"max_iter": 1, "starts": [[0] * 6, [99] * 6], "rhos": [0.1, 3]},
        "ensemble": {"members": 1},
        "hybrid": {"max_iter": 1},
        "nonmonotone": {"max_iter": 1, "grid_steps": 1},
        "checks": {"samples": 1, "problems": 1, "steps": 1},
        "comparison": {"max_iter": 1},
    }
    results = rerun(PAPER, changes)
    present(PAPER, results)
    assert not improved(PAPER, results)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda runs, _: {"x": runs["x"] + 0.5, "nit": runs["nit"] + 30},
        lambda runs, signs: {"x": runs["x"] + signs[:, None], "nit": runs["nit"] + 60 * signs},
    ],
    ids=["biased", "scattered"],
)
def test_a_spoiled_ensemble_fails(spoil):
    results = record(PAPER)
    for runs in results["ensembles"]:
        runs |= spoil(runs, np.arange(runs["nit"].size) % 3 - 1)
    assert verdicts(results, ROWS) == {Verdict.NOT_REPRODUCED}
    assert not improved(PAPER, results)


def test_a_count_outside_a_tight_ensemble_fails():
    results = record(PAPER)
    results["ensembles"][2]["nit"][:] = 207
    assert verdicts(results, ["table3.row3.iterations"]) == {Verdict.NOT_REPRODUCED}


@pytest.mark.parametrize("experiment", ["hybrid_runs", "nonmonotone_runs"])
def test_a_wrong_limit_fails(experiment):
    results = record(PAPER)
    for run in results[experiment]:
        run["x"] += 0.01
    assert verdicts(results, CONVERGENCE) == {Verdict.NOT_REPRODUCED}
    assert finding(results, "Theorems 3.1 and 4.1").verdict is Verdict.NOT_REPRODUCED


@pytest.mark.parametrize(("power", "found"), [(1, "reproduced"), (-1, "not reproduced")])
def test_the_order_of_the_times_is_judged(power, found):
    results = record(PAPER)
    for runs in results["ensembles"]:
        runs["cpu_time"] = np.full(2, runs["rho"] ** power)
    assert verdicts(results, ["table3.cpu"]) == {found}


def test_a_fault_of_ours_is_not_held_against_the_paper():
    results = record(PAPER)
    results["market_runs"]["library"]["excess"] = 1e-3
    for proof in results["proofs"].values():
        proof["holds"] = False
    assert verdicts(results, claims(PAPER, results).keys() - CONVERGENCE) == {Verdict.NOT_CHECKABLE}
    assert {found.verdict for found in findings_of(PAPER, results)} == {Verdict.NOT_CHECKABLE}
