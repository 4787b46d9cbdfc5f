"""Each company's gain from its best reply, against CVXPY, brute force and closed forms."""

import cvxpy as cp
import numpy as np
import pytest
import scipy.optimize
from numpy.testing import assert_allclose

import kyfan as kf
from kyfan.errors import SubproblemError
from kyfan.markets import IsoelasticDemand, LinearDemand, Market
from kyfan.problems.papers import anh_kim, dinh_kim, splitting

INF = np.inf


def gains(market, x):
    return list(market.problem().deviation_gains(np.array(x, dtype=float)).values())


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("isoelastic", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_agrees_with_cvxpy(shared, isoelastic, seed):
    rng = np.random.default_rng(seed)
    company, x = np.array([0, 0, 0, 1]), rng.uniform(1, 10, 4)
    a, b, kink = rng.choice([0.0, 0.3], 4), rng.uniform(1, 9, 4), rng.uniform(2, 8, 4)
    power, A = rng.choice([0.0, 0.5], 4), rng.uniform(-1, 2, (2, 4))
    market = Market(
        company=company,
        lower=0.0,
        upper=rng.choice([12.0, INF], 4),
        quadratic=a,
        linear=b,
        costs=[kf.AbsoluteCost(np.ones(4), kink), kf.PowerCost(power, 1.5)],
        demand=IsoelasticDemand(900) if isoelastic else LinearDemand(80, 1.5),
        shared=(A, A @ x + [0, 2]) if shared else None,
    )
    expected = []
    for i in range(2):
        own, y = company == i, cp.Variable(4)
        q, rest = cp.sum(y[own]), x[~own].sum()
        revenue = (80 - 1.5 * rest) * q - 1.5 * q**2
        if isoelastic:
            revenue = 900 * (1 - rest * cp.inv_pos(q + rest))
        each = cp.multiply(a, y**2) + cp.multiply(b, y) + cp.abs(y - kink)
        profit = revenue - cp.sum((each + cp.multiply(power, y**1.5))[own])
        constraints = [*market.C.constraints(y), y[~own] == x[~own]]
        best = cp.Problem(cp.Maximize(profit), constraints).solve(cp.CLARABEL)
        expected.append(best - market.profits(x)[i])
    assert_allclose(gains(market, x), expected, atol=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_concave_costs_against_brute_force(seed):
    rng = np.random.default_rng(seed)
    scale, b, x = rng.uniform(20, 90, 3), rng.uniform(0, 9, 3), rng.uniform(0, 20, 3)
    cost = kf.PowerCost(scale, 0.5, linear=b)
    market = Market(company=[0, 0, 1], lower=0, upper=20, costs=[cost], demand=LinearDemand(70, 1))
    t = np.linspace(0, 20, 801)
    c, q = scale[:, None] * np.sqrt(t) + b[:, None] * t, t[:, None] + t
    pair = (70 - x[2] - q) * q - c[0][:, None] - c[1]
    single = (70 - x[:2].sum() - t) * t - c[2]
    assert_allclose(gains(market, x), [pair.max(), single.max()] - market.profits(x), atol=1e-3)


def test_a_local_maximum_is_not_taken_for_the_best_reply():
    """At 0 the marginal cost is infinite, yet producing 2500 earns 6 million."""
    cost = kf.PowerCost([5000.0], 0.5)
    market = Market(company=[0], lower=0, upper=INF, costs=[cost], demand=LinearDemand(5050, 1))
    assert_allclose(gains(market, [0]), 2550 * 2500 - 5000 * 50)


@pytest.mark.parametrize("market", [dinh_kim.market(), splitting.market(), anh_kim.market()])
def test_nobody_gains_at_an_equilibrium(market):
    x = kf.solve(market.problem()).x
    assert max(gains(market, x)) < 1e-7
    assert max(gains(market, x + np.eye(market.n)[0])) > 1e-2


def test_a_slightly_infeasible_point_is_judged_at_its_projection():
    market = anh_kim.market()
    x = kf.solve(market.problem()).x - 1e-4
    assert market.C.violation(x) > 5e-4
    assert max(gains(market, x)) < 1e-6


@pytest.mark.parametrize(
    ("shared", "first"), [(None, INF), (([[0, 0, 1]], [50]), INF), (([[1, 0, 0]], [50]), 66)]
)
def test_unbounded_profit(shared, first):
    market = Market(
        company=[0, 0, 1],
        lower=[0, -INF, 0],
        upper=INF,
        linear=[1, 2, 0],
        demand=LinearDemand(10, 1),
        shared=shared,
    )
    assert_allclose(gains(market, [0, 0, 0]), [first, 25])


@pytest.mark.parametrize(("elasticity", "expected"), [(0.5, INF), (1.0, 4.0), (2.0, 2.25)])
def test_a_monopolist_facing_isoelastic_demand(elasticity, expected):
    market = Market(company=[0], lower=0, upper=9, linear=1, demand=IsoelasticDemand(1, elasticity))
    assert_allclose(gains(market, [4]), expected, rtol=1e-6)


@pytest.mark.parametrize("status", [1, 2, 4])
@pytest.mark.parametrize(
    ("solver", "lower", "demand"),
    [
        ("linprog", [0, -INF], LinearDemand(10, 1)),
        ("linprog", 0, IsoelasticDemand(1, 0.5)),
        ("milp", 0, LinearDemand(10, 1)),
    ],
)
def test_a_failed_linear_program_gives_no_verdict(monkeypatch, solver, lower, demand, status):
    """SciPy reports an iteration limit, infeasibility or an error, though a solution exists."""
    market = Market(
        company=[0, 0], lower=lower, upper=INF, linear=[1, 2], demand=demand, shared=([[1, 0]], [9])
    )
    failure = scipy.optimize.OptimizeResult(success=False, status=status, message="gave up")
    monkeypatch.setattr(scipy.optimize, solver, lambda *args, **options: failure)
    with pytest.raises(SubproblemError, match="gave up"):
        gains(market, [1, 1])


def test_a_total_output_without_a_floor_makes_the_profit_unbounded():
    market = Market(
        company=[0, 0],
        lower=[0, -INF],
        upper=9,
        linear=1,
        demand=IsoelasticDemand(1, 0.5),
        shared=([[1, 0]], [5]),
    )
    assert gains(market, [1, 1]) == [INF]
