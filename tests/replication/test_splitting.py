"""The splitting paper's runs, against reference values and independent calculations."""

from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from numpy.testing import assert_allclose
from replication.ledger_tools import record

import kyfan as kf
from kyfan import methods
from kyfan.problems.papers import splitting as examples
from kyfan.replication import measure, samples
from kyfan.replication.ledger import holds
from kyfan.replication.splitting import published
from kyfan.replication.splitting.checks import closed_form, equilibrium, sampled
from kyfan.replication.splitting.checks.closed_form import PARTS
from kyfan.replication.splitting.checks.counterexample import counterexample_runs
from kyfan.replication.splitting.claims.rules import ending, giving
from kyfan.replication.splitting.experiments import proofs
from kyfan.replication.splitting.experiments.race import noisy_runs, to_origin
from kyfan.replication.splitting.settings import Race, SolverError
from kyfan.stopping import StepLength, never


@pytest.fixture(scope="module")
def recorded():
    return record("splitting")


def path(problem, method, x0, updates):
    options = {"stop": never, "keep_iterates": True, "track_residual": False}
    return kf.solve(problem, method, x0=x0, max_iter=updates, **options).history.x


def test_table_3():
    method, stop = methods.Splitting(lambda k: 1 / (k + 6)), StepLength(1e-4)
    result = kf.solve(examples.example_1(), method, x0=np.zeros(6), stop=stop, keep_iterates=True)
    assert result.nit == 105
    for k, row in published.TABLE_3.items():
        assert_allclose(result.history.x[k], row, rtol=0, atol=1.5e-4)
        step = result.history.step[min(k + 1, 105)]
        assert step == pytest.approx(published.TABLE_3_STEPS[k], abs=1.5e-4)


@pytest.mark.parametrize(
    ("intercept", "expected"),
    [
        (200, (13.987769, 13.874547, 14.272877, 14.406591, 14.556020, 14.148195)),
        (100, (10,) * 6),
    ],
)
def test_equilibria(intercept, expected):
    x = kf.solve(examples.example_1(intercept), tol=1e-10).x
    assert_allclose(x, expected, rtol=0, atol=0.51e-6)


@pytest.mark.parametrize("intercept", [100, 141, 200, 900, 5000])
def test_the_enclosure_holds_the_solvers_equilibrium_whichever_bounds_are_active(intercept):
    x = measure.equilibrium(examples.example_1(intercept))
    found = equilibrium.enclose(intercept, x)
    assert found.radius <= 1e-20
    assert_allclose(np.array(found.x, dtype=float), x, rtol=0, atol=1e-9)


def test_the_distance_bound_is_never_below_the_distance(recorded):
    solution, rng = recorded["market_runs"]["corrected"]["equilibrium"], np.random.default_rng(0)
    for scale in np.geomspace(1e-8, 100, 40):
        x = np.clip(solution + scale * rng.standard_normal(6), examples.LOWER, examples.UPPER)
        bound = equilibrium.distance_bound(list(map(Fraction, x)), Fraction(200))
        assert bound >= np.linalg.norm(x - solution)
    with pytest.raises(ValueError, match="outside"):
        equilibrium.distance_bound([Fraction(9)] * 6, Fraction(200))


def test_table_4s_reference_counts(recorded):
    found = {}
    for run in recorded["race_runs"]:
        found.setdefault(run["name"], []).append(ending(run))
    assert found == {
        "3-CSA": [12, 9, 12, 13],
        "SAL": [11, 10, 11, 10],
        "ALS": [27, 21, 29, 30],
        "SGA": ["over 20000", 14, 6255, 15_210],
        "GEA": ["cycles"] * 4,
        "GEA, short step": [23, 19, 25, 25],
    }


@pytest.mark.parametrize(("short", "status"), [(True, "rule_met"), (False, "max_iter")])
def test_gea_needs_a_short_step(short, status):
    step = 1 / (4 * examples.LIPSCHITZ) if short else 1.0
    method = methods.GeneralExtragradient(step, step)
    assert to_origin(examples.example_2(), method, np.ones(5), 3e-4, 200).status == status


@pytest.mark.parametrize(("parts", "error"), [(3, 3.19e-4), (2, 2.94e-4)])
def test_the_first_and_third_starts_give_one_borderline_run(parts, error):
    first, third = (
        path(examples.example_2(parts), methods.Splitting(), published.STARTS[i], 11)
        for i in (0, 2)
    )
    assert_allclose(first[1:], third[1:], rtol=1e-12)
    assert np.linalg.norm(first[11]) == pytest.approx(error, abs=5e-7)


@pytest.mark.parametrize(
    ("length", "name", "counts"),
    [
        (1, "3-CSA", [4, 7, 12]),
        (1, "SAL", [5, 10, 19]),
        (99, "3-CSA", [7, 12, 22]),
        (99, "SAL", [10, 19, 34]),
        (1e-6, "SAL", [1, 1, 1]),
    ],
)
def test_table_5s_bounds(length, name, counts):
    run = examples.example_3(4, PARTS[name]), methods.Splitting(), np.full(4, length / 2)
    assert [to_origin(*run, eps, 99).nit for eps in published.TOLERANCES] == counts
    assert closed_form.counts(name, [length], published.TOLERANCES).tolist() == [counts]


@pytest.mark.parametrize(
    ("algorithm", "start", "block", "expected"),
    [
        ("projected", 50, 50, 0.66),
        ("projected", 100, 100, 0.2),
        ("projected", 500, 500, 1),
        ("projected", 2000, 2000, 0),
        ("unprojected", 500, 500, 0),
        ("unprojected", 500, 2000, 0.9),
    ],
)
def test_how_often_a_random_start_gives_a_block(recorded, algorithm, start, block, expected):
    (size,) = (size for size in recorded["seed_spread"]["sizes"] if size["m"] == start)
    found = giving(size[algorithm], published.TABLE_5[block])["fraction"]
    # Three standard errors of the difference between two sets of 1,000 seeds.
    assert found == pytest.approx(expected, abs=3 * np.sqrt(expected * (1 - expected) * 2 / 1000))


@pytest.mark.parametrize(
    ("length", "fits"), [(12.58, False), (12.59, True), (13.55, True), (13.6, False)]
)
def test_which_lengths_give_the_last_block_without_the_projection(length, fits):
    k, tolerances = np.arange(1, 50), np.array(published.TOLERANCES)
    factors = {"3-CSA": (1 + 1 / k) / (1 + 2 / k) ** 2, "SAL": (1 + 1 / k) / (1 + 4 / k)}
    found = {}
    for name, factor in factors.items():
        errors = length * np.abs(np.cumprod(factor * (1 - 1.1 / k)))
        found[name] = tuple(k[(errors[:, None] <= tolerances).argmax(axis=0)])
        assert tuple(closed_form.counts(name, [length], tolerances, False)[0]) == found[name]
    assert (found == published.TABLE_5[2000]) == fits


def noisy_counts(size, members):
    race = Race(starts=published.STARTS, eps=3e-4, max_iter=99, gea_max_iter=1, repeats=1)
    return [run["nit"] for run in noisy_runs(0, race, SolverError(size=size, members=members))]


def test_a_vanishing_solver_error_gives_the_exact_counts_and_a_gross_one_no_stop():
    assert noisy_counts(1e-12, 1) == [[12], [9], [12], [13], [11], [10], [11], [10]]
    assert noisy_counts(1.0, 1) == [[None]] * 8


def test_solver_error_covers_all_eight_printed_counts(recorded):
    printed = [count for name in PARTS for _, count in published.TABLE_4[name]]
    found = [
        np.mean(run["nit"] == k) for run, k in zip(recorded["noisy_runs"], printed, strict=True)
    ]
    assert min(found) > 0
    # Three standard errors of the difference between two sets of 200 runs.
    assert [found[2], found[6]] == [pytest.approx(0.15, abs=0.11), pytest.approx(0.41, abs=0.15)]


def test_sgas_closed_form_is_the_librarys_method():
    x0 = np.random.default_rng(0).uniform(0, 1, 50)
    closed = list(islice(closed_form.subgradient_iterates(x0, 0.5), 20))
    general = path(examples.example_3(50), methods.Subgradient(rho=0.5), x0, 20)
    assert_allclose(general[1:], closed, rtol=1e-9)


def test_every_proof_checks():
    assert {key: proof["fault"] for key, proof in proofs().items() if not proof["holds"]} == {}


def test_the_library_follows_the_exact_counterexample():
    runs = counterexample_runs()
    assert_allclose(runs["3-CSA"], runs["exact"], rtol=1e-12)
    assert runs["SAL"][-1] == pytest.approx(2.5 / 101)


@pytest.mark.parametrize("start", [1.0, 2.0, 4.0])
def test_3_csa_tends_to_1_where_the_solution_is_0(start):
    problem, k = examples.counterexample(), np.arange(301)
    x = path(problem, methods.Splitting(lambda k: 1 / (k + 1)), [start], 300)[:, 0]
    assert ((x >= 1) & (x <= 1 + 3 / (k + 1) + 1e-12)).all()
    assert problem.residual(np.zeros(1)) == 0
    assert problem.residual(np.ones(1)) == pytest.approx(1)


def failing(sides):
    return {name for name, pairs in sides.items() if not holds(measure.at_most(pairs))}


@pytest.mark.parametrize("seed", range(100, 106))
def test_the_step_bounds_hold_along_runs(seed):
    sides = sampled.random_step_bounds(np.random.default_rng(seed), 25)
    assert all(len(pairs) >= 10 for pairs in sides.values())
    assert failing(sides) == set()


def test_the_step_bounds_fail_with_constants_that_are_too_small():
    (problem, _, start), _, _ = samples.strongly_monotone(np.random.default_rng(100))
    bounds = sampled.step_bounds(problem, methods.Splitting(), start, (0.01, 0.01), 10)
    assert failing(bounds) == {"3.9", "3.11"}


def test_the_library_obeys_the_proved_statements(recorded):
    tested = {k: v for k, v in recorded["statements"].items() if isinstance(v, dict)}
    assert {name for name, check in tested.items() if not holds(check)} == {"zeta_printed"}
    assert all(holds(check) for runs in recorded["theorems"].values() for check in runs.values())
