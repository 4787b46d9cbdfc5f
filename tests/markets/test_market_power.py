"""Price takers, the competitive result and the indices, against closed forms and CVXPY."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

import kyfan as kf
from kyfan.markets import IsoelasticDemand, LinearDemand, Market, market_power, random_fleet

INF = np.inf


def simple(company, linear, lower=0.0, upper=INF, **more):
    more.setdefault("demand", LinearDemand(100.0, 1.0))
    return Market(company=company, lower=lower, upper=upper, linear=linear, **more)


def gains(market, x):
    return list(kf.certify(market.problem(), x).gains.values())


@pytest.mark.parametrize("firms", [1, 2, 7])
def test_the_textbook_oligopoly(firms):
    power, q = market_power(simple(range(firms), 10.0)), 90 / (firms + 1)
    for outcome, expected in (
        (power.cournot, [10 + q, firms * q, (firms * q) ** 2 / 2, firms * q**2]),
        (power.competitive, [10, 90, 4050, 0]),
    ):
        found = outcome.price, outcome.output, outcome.consumer_surplus, outcome.producer_surplus
        assert_allclose(found, expected, atol=1e-9)
    assert_allclose([power.welfare_loss, power.hhi], [q**2 / 2, 10_000 / firms])
    assert_allclose(power.shares, 1 / firms)
    assert_allclose(power.lerner, q / (10 + q))


@pytest.mark.parametrize("elasticity", [0.8, 1.0, 2.0])
def test_the_mean_lerner_index_is_the_hhi_over_the_elasticity(elasticity):
    demand = IsoelasticDemand(500, elasticity)
    market = simple(range(3), [4, 5, 5.5], lower=0.01, quadratic=0.01, demand=demand)
    power = market_power(market)
    assert_allclose(power.shares @ power.lerner, power.hhi / 10_000 / elasticity, rtol=1e-6)
    before, after = power.cournot, power.competitive
    value = quad(demand.price, before.output, after.output)[0]
    assert_allclose(power.welfare_loss, value - market.cost(after.x) + market.cost(before.x))
    assert_allclose(before.consumer_surplus, 500 / before.price if elasticity == 2 else INF)


def test_the_lerner_index_at_limits():
    """A is at capacity, B runs only its minimum, C is idle, and D's dearer unit is marginal."""
    limits = {"lower": [0, 4, 0, 0, 0, 0], "upper": [6, 9, 9, 9, 5, 99]}
    power = market_power(simple(list("ABBCDD"), [10, 90, 80, 95, 1, 20], **limits))
    assert_allclose(power.cournot.price, 55)
    assert_allclose(power.lerner, [45 / 55, -35 / 55, np.nan, 35 / 55])
    assert_allclose(power.shares, np.array([6, 4, 0, 35]) / 45)


def test_the_residual_supply_index():
    """At the competitive price of 10, 90 is sold."""
    power = market_power(simple(list("AABC"), 10.0, upper=[50, 50, 60, 20]))
    assert_allclose(power.rsi, np.array([80, 120, 160]) / 90)
    assert power.pivotal.tolist() == [True, False, False]
    assert_allclose(market_power(simple([0, 1], 10.0, upper=[INF, 45])).rsi, [0.5, INF])
    assert np.isnan(market_power(simple([0, 1], 200.0)).rsi).all()


def test_a_dominant_firm_and_a_fringe():
    """The fringe supplies p − 20, and the firm sets p − q = 10, so p = 130/3."""
    market = simple(["firm", "a", "b"], [10, 20, 20], quadratic=[0, 1, 1], price_takers=["a", "b"])
    for form in ({}, {"own_weight": 1.0}, {"linearised": True}):
        for method in (None, kf.methods.Newton()):
            x = kf.solve(market.problem(**form), method).x
            assert_allclose(x, [100 / 3, 35 / 3, 35 / 3], rtol=1e-7)
    assert max(gains(market, x)) < 1e-10
    # At (30, 10, 5) the price is 55: a taker's best is 17.5, and the firm's 37.5.
    assert_allclose(gains(market, [30, 10, 5]), [7.5**2, 12.5**2, 7.5**2])


def test_a_price_taking_buyer_is_a_consumer():
    market = simple([0, 1], [10, 70], [0, -20], [INF, 0], price_takers=[1])
    power = market_power(market)
    assert_allclose(power.cournot.x, [55, -20])
    assert_allclose(power.cournot.consumer_surplus, 35**2 / 2 + 20 * (70 - 65))
    assert_allclose([power.cournot.producer_surplus, power.hhi], [55**2, 10_000])


@pytest.mark.parametrize("kind", ["quadratic", "kinked", "power", "shared"])
@pytest.mark.parametrize("seed", range(5))
def test_agrees_with_cvxpy(kind, seed):
    rng, n = np.random.default_rng(seed), 8
    company, takers = np.arange(n) % 4, rng.permutation(4)[: 1 + seed % 3]
    a, b, y = rng.choice([0, 0.3], n), 10.0 * rng.integers(1, 5, n), cp.Variable(n)
    cost, more = a @ y**2 + b @ y, {}
    if kind == "kinked":
        cost, more = cost + 4 * cp.norm1(y - 6), {"costs": [kf.AbsoluteCost(np.full(n, 4), 6)]}
    if kind == "power":
        cost, more = cost + cp.sum(cp.abs(y) ** 1.5), {"costs": [kf.PowerCost(np.ones(n), 1.5)]}
    if kind == "shared":
        more = {"shared": (rng.uniform(0, 1, (1, n)), [15.0])}
    upper = rng.choice([5.0, 12.0, 30.0], n)
    market = simple(company, b, upper=upper, quadratic=a, price_takers=takers, **more)
    welfare, within = 100 * cp.sum(y) - cp.sum(y) ** 2 / 2 - cost, market.C.constraints(y)
    power = market_power(market)

    most = cp.Problem(cp.Maximize(welfare), within).solve(cp.CLARABEL)
    assert_allclose(power.competitive.output, y.value.sum(), atol=1e-2)
    assert_allclose(power.competitive.consumer_surplus + power.competitive.producer_surplus, most)
    own = sum(cp.sum(y[company == i]) ** 2 for i in range(4) if i not in takers)
    cp.Problem(cp.Maximize(welfare - own / 2), within).solve(cp.CLARABEL)
    assert_allclose(power.cournot.output, y.value.sum(), atol=1e-2)
    y.value = power.cournot.x
    assert_allclose(power.welfare_loss, most - welfare.value, atol=1e-3)

    x, i = power.cournot.x * rng.uniform(0.5, 1, n), takers[0]
    y.value, profit = x, market.price(x) * cp.sum(y) - cost
    now, rivals = profit.value, y[company != i] == x[company != i]
    best = cp.Problem(cp.Maximize(profit), [*within, rivals]).solve(cp.CLARABEL)
    assert_allclose(gains(market, x)[i], best - now, atol=1e-3)


@pytest.mark.parametrize("takers", [1, 150, 200])
def test_a_large_fringe_takes_the_fast_path(takers):
    fleet = random_fleet(20_000, 200, linear_share=0.5)
    market = Market(**fleet, price_takers=range(takers))
    result = kf.solve(market.problem())
    assert (result.success, result.method, result.nit) == (True, "MeritOrder", 1)
    x, price = result.x, market.price(result.x)
    margin = (price - 2 * fleet["quadratic"] * x - fleet["linear"]) * (fleet["company"] < takers)
    assert max(margin[x < market.upper].max(), -margin[x > 0].min()) < 1e-9


def test_unlimited_price_takers_set_the_price_and_share_equally():
    market = simple(range(4), [10.1, 30.3, 30.3, 31], price_takers=[1, 2, 3])
    x = kf.solve(market.problem()).x
    assert_allclose(x, [20.2, 24.75, 24.75, 0])
    assert_allclose(gains(market, x), 0, atol=1e-10)
    assert gains(market, x - [1, 0, 0, 0])[1] == INF


@pytest.mark.parametrize(
    ("market", "reason"),
    [
        (simple([0, 1], [10, 20], [0, -INF], [INF, 0]), "price takers gain without bound"),
        (simple([0], 10.0, upper=200.0, costs=[kf.QuadraticCost([-0.4])]), "concave"),
    ],
)
def test_a_market_without_a_competitive_result_says_why(market, reason):
    power = market_power(market)
    assert power.competitive is None
    assert np.isnan(power.welfare_loss)
    assert reason in power.caveat


def test_demand_through_a_point():
    for elasticity in (0.25, -0.25):
        assert LinearDemand.through(40, 800, elasticity) == LinearDemand(200, 0.2)
    with pytest.raises(ValueError, match="elasticity"):
        LinearDemand.through(40, 800, 0)


@pytest.mark.parametrize(
    ("takers", "message"),
    [(["north"], "did you mean 'North'"), (["x"], "are 'North', 'South'"), ("North", "a list")],
)
def test_an_unknown_price_taker_is_named(takers, message):
    with pytest.raises((TypeError, ValueError), match=message):
        simple(["North", "South"], 1.0, price_takers=takers)
