"""Values from a separate implementation of the five papers, and from the printed tables."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kyfan as kf
from kyfan import methods
from kyfan.problems.papers import anh_kim, anh_tuan_long, dinh_kim, muu_quy, splitting
from kyfan.replication.dinh_kim import published as dinh_kim_printed
from kyfan.replication.splitting import closed_form
from kyfan.replication.splitting import published as splitting_printed
from kyfan.replication.splitting.experiments import random_start
from kyfan.stopping import AuxiliaryStep, DistanceTo, StepLength, never

MUU_QUY = (47.74620, 31.95979, 16.22713, 21.03653, 13.41461, 13.41461)


def quick(problem, method, x0, stop, **options):
    return kf.solve(problem, method, x0=x0, stop=stop, track_residual=False, **options)


@pytest.mark.parametrize(
    ("problem", "expected", "decimals"),
    [
        (dinh_kim.problem(), (46.66162, 32.15402, 15.00314, 22.10719, 12.33959, 12.33959), 5),
        (
            dinh_kim.problem(alpha4=0.0116),
            (46.65232, 32.14671, 15.00109, 25.14653, 10.83399, 10.83399),
            5,
        ),
        (muu_quy.problem(), MUU_QUY, 5),
        (
            splitting.example_1(),
            (13.987769, 13.874547, 14.272877, 14.406591, 14.556020, 14.148195),
            6,
        ),
        (splitting.example_1(intercept=100), (10,) * 6, 9),
        (anh_kim.problem(), (2.094205, 1, 1, 1.460607, 1.048134, 5, 1.397054), 6),
        (anh_tuan_long.example_1(), (-0.725389, 0.803109, 0.72, -0.866667, 0.2), 6),
    ],
)
def test_equilibria(problem, expected, decimals):
    assert_allclose(kf.solve(problem, tol=1e-10).x, expected, rtol=0, atol=0.51 * 10.0**-decimals)


def dinh_kim_runs(eta):
    stop = StepLength(1e-4, relative=True)
    return [
        quick(dinh_kim.problem(), methods.NestedCuts(row.rho, eta), row.start, stop)
        for row in dinh_kim_printed.TABLE_3
    ]


def test_dinh_kim_table_3():
    results = dinh_kim_runs(0.99)
    assert [result.nit for result in results] == [82, 173, 207, 64, 128, 149]
    for result, row in zip(results, dinh_kim_printed.TABLE_3, strict=True):
        assert np.abs(result.x - row.x).max() <= 0.17
        assert (result.status, result.success) == ("rule_met", False)


def test_dinh_kim_with_eta_one_half():
    # With this η the runs at ρ = 0.1 amplify rounding, so only the others are compared closely.
    counts = np.array([result.nit for result in dinh_kim_runs(0.5)])
    assert_allclose(counts[[1, 2, 4, 5]], [231, 221, 178, 164], rtol=0.02)
    assert_allclose(counts[[0, 3]], [98, 85], rtol=0.35)


@pytest.mark.parametrize(("x0", "limit"), [((1, 1), (-0.1093, 0.1093)), ((-0.5, -0.8), (-1, 0))])
def test_dinh_kim_nonmonotone_example(x0, limit):
    result = kf.solve(dinh_kim.nonmonotone(), methods.NestedCuts(1, 0.5), x0=x0, tol=1e-7)
    assert_allclose(result.x, limit, atol=5e-5)


def test_muu_quy_arrives_at_step_11931():
    problem, method = muu_quy.problem(), methods.GeneralizedProjection(lambda k: 1e3 / k)
    path = quick(problem, method, np.zeros(6), never, max_iter=12_000, keep_iterates=True).history.x
    assert (np.abs(path - kf.solve(problem).x).max(axis=1) <= 1e-4).argmax() == 11_931
    assert np.abs(path[8000] - MUU_QUY).max() > 10


def test_muu_quy_counterexample_and_marginal_profits():
    x, y = [40, 30, 15, 20, 10, 14], [40, 30, 15, 20, 14, 10]
    f1 = muu_quy.market().problem(own_weight=0).f
    assert_allclose([f1(x, y), f1(y, x)], 0, atol=1e-10)
    table_3 = np.array([46.543, 31.947, 15.019, 20.989, 12.581, 12.612])
    assert_allclose(-f1.operator(table_3), 11, atol=0.7)


def test_splitting_table_3():
    method = methods.Splitting(lambda k: 1 / (k + 6))
    result = quick(splitting.example_1(), method, np.zeros(6), StepLength(1e-4), keep_iterates=True)
    assert result.nit == 105
    for k, row in splitting_printed.TABLE_3.items():
        assert_allclose(result.history.x[k], row, rtol=0, atol=1.5e-4)
        step = result.history.step[min(k + 1, 105)]
        assert step == pytest.approx(splitting_printed.TABLE_3_STEPS[k], abs=1.5e-4)


@pytest.mark.parametrize(
    ("parts", "method", "counts"),
    [
        (3, methods.Splitting(), [12, 9, 12, 13]),
        (2, methods.Splitting(), [11, 10, 11, 10]),
        (3, methods.ArmijoExtragradient(1, 0.5, 0.5), [27, 21, 29, 30]),
        (3, methods.Subgradient(), [20_000, 14, 6255, 15_210]),
    ],
)
def test_splitting_table_4(parts, method, counts):
    problem, stop = splitting.example_2(parts), DistanceTo(0, 3e-4)
    runs = [quick(problem, method, x0, stop, max_iter=20_000) for x0 in splitting_printed.STARTS]
    assert [run.nit for run in runs] == counts


@pytest.mark.parametrize(("short", "status"), [(True, "rule_met"), (False, "max_iter")])
def test_gea_needs_a_short_step(short, status):
    step = 1 / (2 * (np.linalg.norm(splitting.MATRIX, 2) + 1)) if short else 1.0
    method, stop = methods.GeneralExtragradient(step, step), DistanceTo(0, 3e-4)
    assert quick(splitting.example_2(), method, np.ones(5), stop, max_iter=200).status == status


@pytest.mark.parametrize(
    ("length", "parts", "counts"),
    [(1, 3, [4, 7, 12]), (1, 2, [5, 10, 19]), (99, 3, [7, 12, 22]), (99, 2, [10, 19, 34])],
)
def test_splitting_table_5_bounds(length, parts, counts):
    problem, x0 = splitting.example_3(4, parts), np.full(4, length / 2)
    stops = (DistanceTo(0, eps) for eps in (1e-3, 1e-4, 1e-5))
    assert [quick(problem, methods.Splitting(), x0, stop).nit for stop in stops] == counts


@pytest.mark.parametrize(("m", "share"), [(50, 0.66), (100, 0.20), (500, 1.0), (2000, 0.0)])
def test_splitting_table_5_seed_shares(m, share):
    def matches(seed):
        x0 = np.array([np.linalg.norm(random_start(seed, m))])
        return all(
            closed_form.iterations(name, x0, eps) == count
            for name, counts in splitting_printed.TABLE_5[m].items()
            for eps, count in zip(splitting_printed.TOLERANCES, counts, strict=True)
        )

    # Three standard errors of the difference between 500 of our seeds and 1,000 others.
    allowed = 3 * np.sqrt(share * (1 - share) * (1 / 500 + 1 / 1000))
    assert np.mean([matches(seed) for seed in range(500)]) == pytest.approx(share, abs=allowed)


@pytest.mark.parametrize(("gamma", "count"), [(0.1, 606), (0.5, 116), (0.9, 74)])
def test_anh_kim_counts_and_the_papers_tolerance(gamma, count):
    method = methods.InteriorCuttingPlane(beta=5, sigma=2, gamma=gamma, mu=0.5)
    result = quick(anh_kim.problem(), method, np.full(7, 3.0), AuxiliaryStep(1e-6))
    assert result.status == "rule_met"
    assert (result.history.r <= 1e-5).argmax() == count


def test_anh_tuan_long_stand_ins():
    ours, x0 = methods.InteriorApproximal(5, 1.2, 0.5, 0.2), [1, 3, 1, 1, 1]
    assert quick(anh_tuan_long.example_1(), ours, x0, AuxiliaryStep(1e-4)).nit == 95
    rivals = (ours, 36), (methods.InteriorExtragradient(), 52)
    for d, (method, about) in product(np.random.default_rng(0).uniform(0, 10, (3, 5)), rivals):
        result = quick(anh_tuan_long.example_2(d), method, x0, AuxiliaryStep(1e-3))
        assert result.nit == pytest.approx(about, rel=0.15)
