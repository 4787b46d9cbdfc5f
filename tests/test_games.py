"""Games stated from their costs, against published and closed-form equilibria."""

import math
import re
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kyfan as kf
from kyfan._numerics.differences.kinks import has_kink
from kyfan.problems.papers import anh_kim, dinh_kim, muu_quy, splitting

LINE = kf.Box(-np.inf, np.inf)


def solved(game, **options):
    result = kf.solve(game, **options)
    assert result.success, result.message
    return result


def six_units(intercept, table):
    c = {name: np.array(column) for name, column in table.items()}
    owners = slice(0, 1), slice(1, 3), slice(3, 6)

    def loss(own):
        def cost(x):
            first = c["alpha0"] / 2 * x**2 + c["beta0"] * x
            second = c["alpha1"] * x + x**2 / (2 * c["gamma1"])
            return (np.maximum(first, second) - (intercept - 2 * x.sum()) * x)[own].sum()

        return cost

    return kf.Game(map(loss, owners), [kf.Box(0, dinh_kim.CAPACITY[own]) for own in owners])


def splitting_market():
    def loss(i):
        a, c = splitting.COSTS["a"][i], splitting.COSTS["c"][i]
        return lambda x: a * math.sqrt(x[i]) + c * x[i] ** 2 - (200 - 2 * x.sum()) * x[i]

    return kf.Game(map(loss, range(6)), [kf.Box(10, upper) for upper in splitting.UPPER])


def anh_kim_market():
    def loss(i):
        slope, base = anh_kim.MARGINAL_SLOPE[i], anh_kim.MARGINAL_BASE[i]
        return lambda x: slope * x[i] ** 2 / 2 + base * x[i] - 2 * x[i] / (3 * x.sum())

    shared = np.outer([1, -1], np.ones(7)), [25, -13]
    return kf.Game(map(loss, range(7)), [kf.Box(1, 5)] * 7, shared=shared)


def river_basin():
    def loss(i):
        c, d = (0.1, 0.12, 0.15)[i], (0.01, 0.05, 0.01)[i]
        return lambda x: (c + d * x[i] - 3 + 0.01 * x.sum()) * x[i]

    shared = [[3.25, 1.25, 4.125], [2.2915, 1.5625, 2.8125]], [100, 100]
    return kf.Game(map(loss, range(3)), [kf.Box(0, np.inf)] * 3, shared=shared)


def murphy():
    def loss(i):
        c, b = (10, 8, 6, 4, 2)[i], (1.2, 1.1, 1, 0.9, 0.8)[i]
        return lambda x: (
            c * x[i]
            + b / (b + 1) * 5 ** (-1 / b) * math.pow(x[i], 1 + 1 / b)
            - x[i] * math.pow(5000 / float(x.sum()), 1 / 1.1)
        )

    return kf.Game(map(loss, range(5)), [kf.Box(0, np.inf)] * 5)


GAMES = {
    "dinh_kim_market": lambda: six_units(378.4, dinh_kim.cost_table(0.0166)),
    "muu_quy_market": lambda: six_units(387, muu_quy.COSTS),
    "splitting_market": splitting_market,
    "anh_kim_market": anh_kim_market,
    "river_basin": river_basin,
    "murphy": murphy,
}


@pytest.mark.parametrize("name", GAMES)
def test_markets_stated_from_their_profits_go_to_newton(name):
    game = GAMES[name]()
    result = solved(game)
    assert result.method == "Newton" and result.nit < 20
    assert_allclose(result.x, kf.problems.get(name).solutions[0], atol=2e-5)
    assert ("variational equilibrium" in result.message) == (game.shared is not None)


def test_certify_gives_the_gains_that_the_market_model_finds_exactly():
    x = np.array([40.0, 20, 20, 10, 10, 10])
    gains = kf.certify(GAMES["dinh_kim_market"]().problem(), x).gains
    exact = kf.certify(dinh_kim.problem(), x).gains
    assert_allclose([gains[i] for i in range(3)], list(exact.values()), rtol=1e-7)


def test_a_best_reply_keeps_the_shared_constraints():
    costs = [lambda x: (x[0] - 3) ** 2, lambda x: (x[1] - 3) ** 2]
    problem = kf.Game(costs, [LINE] * 2, shared=([[1, 1]], [2])).problem()
    assert kf.certify(problem, [0, 1]).gains == pytest.approx({0: 9 - 4, 1: 4 - 1})
    # Any split of the 2 is an equilibrium, but only the equal one is variational.
    assert max(kf.certify(problem, [0.5, 1.5]).gains.values()) < 1e-12
    assert kf.certify(problem, [0.5, 1.5]).residual > 0.1
    assert_allclose(kf.solve(problem).x, [1, 1])


def bimatrix(A, B, guard=lambda x: 0.0):
    m = len(A)
    costs = [lambda x, M=M: guard(x) - x[:m] @ M @ x[m:] for M in (A, B)]
    return kf.Game(costs, [kf.Simplex(m), kf.Simplex(len(A[0]))])


def only_on_simplices(x):
    if x.min() < -1e-12 or abs(x.sum() - 2) > 1e-9:
        raise ValueError("not a pair of mixed strategies")
    return 0.0


@pytest.mark.parametrize("guard", [lambda x: 0.0, only_on_simplices])
def test_a_bimatrix_game_with_one_mixed_equilibrium(guard):
    game = bimatrix(np.array([[3, 0], [1, 2]]), np.array([[0, 2], [1, 0]]), guard)
    assert_allclose(solved(game).x, [1 / 3, 2 / 3, 1 / 2, 1 / 2], atol=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_no_pure_strategy_improves_on_a_random_bimatrix_game(seed):
    A, B = np.random.default_rng(seed).standard_normal((2, 4, 3))
    game = bimatrix(A, B)
    u, v = np.split(solved(game).x, [4])
    assert (A @ v).max() - u @ A @ v < 1e-7 and (u @ B).max() - u @ B @ v < 1e-7
    u, v = np.full(4, 1 / 4), np.full(3, 1 / 3)
    expected = {0: (A @ v).max() - u @ A @ v, 1: (u @ B).max() - u @ B @ v}
    assert kf.certify(game.problem(), np.r_[u, v]).gains == pytest.approx(expected)


def test_a_large_bimatrix_game_takes_one_jacobian_and_little_else():
    n, calls = 40, count()
    A, B = np.random.default_rng(0).uniform(1, 2, (2, n, n))
    u, v = np.split(solved(bimatrix(A, B, lambda x: 0 * next(calls))).x, 2)
    assert (A @ v).max() - u @ A @ v < 1e-8 and (u @ B).max() - u @ B @ v < 1e-8
    assert next(calls) < 2.5 * (2 * n) ** 2


@pytest.mark.parametrize("n", [2, 6])
@pytest.mark.parametrize("cap", [10, 1e12, np.inf])
@pytest.mark.parametrize(
    ("bend", "gain"),
    [
        (lambda x: -1e7 * x[0] ** 2 * np.exp(-1e6 * x[0]), 3.4e-6),  # at x[0] = 2e-6
        (lambda x: -9 * np.exp(-((x[0] - 6) ** 2)), 3),
        (lambda x: -2 * (x[0] > 0.5), 1.4),
        (lambda x: -1.0001 * (x[1] - 1) ** 2, 0.99e-4),
    ],
)
def test_a_cost_that_is_nearly_linear_is_searched_in_full(bend, gain, cap, n):
    lower = np.r_[0, np.ones(n - 1)]
    game = kf.Game([lambda x: x.sum() + bend(x)], [kf.Box(lower, np.r_[cap, 2 * lower[1:]])])
    certificate = kf.certify(game, lower)
    assert not certificate.success and certificate.gains[0] >= gain


def test_a_jacobian_is_not_kept_when_a_weak_term_changes():
    costs = [lambda x: 100 * x[0] * x[1] + 1e-3 * x[0] ** 3, lambda x: x[1] ** 2]
    f = kf.Game(costs, BOXES).problem().f
    for x in 1.0, 5.0:
        assert_allclose(f.jacobian(np.array([x, 1.0]))[0], [6e-3 * x, 100], rtol=1e-2)


def test_the_rounding_of_a_projection_is_no_gain():
    A, B = np.random.default_rng(5).normal(size=(2, 7, 7))
    u, v = np.split(solved(bimatrix(A, B)).x, 2)
    assert (A @ v).max() - u @ A @ v < 1e-7 and (u @ B).max() - u @ B @ v < 1e-7


@pytest.mark.parametrize("shared", [None, ([[0, 0, 1]], [0.25])])
def test_a_cost_that_has_no_values_outside_a_ball(shared):
    def first(x):
        return (x[0] - 3) ** 2 + (x[1] - 4) ** 2 if x[:2] @ x[:2] <= 1 + 1e-7 else math.nan

    costs = [first, lambda x: (x[2] - x[0]) ** 2]
    result = solved(kf.Game(costs, [kf.Ball([0, 0], 1), LINE], shared), tol=1e-7)
    assert_allclose(result.x, [0.6, 0.8, 0.25 if shared else 0.6], atol=1e-6)


def least_of(roots):
    """The least value of the monic quartic with these roots."""
    quartic = np.polynomial.Polynomial.fromroots(roots)
    return quartic(quartic.deriv().roots()).min()


SADDLE = np.diag([5.0, 4, 3, 2, 1, -0.05])


@pytest.mark.parametrize(
    ("cost", "own", "at", "least"),
    [
        (lambda y: -(y[0] ** 2), kf.Box(-1, 1), [0], -1),
        (lambda y: y[0] ** 3, kf.Box(-1, 1), [0], -1),
        (lambda y: y[0] ** 4 - 0.01 * y[0] ** 2, kf.Box(-10, 10), [0], -(0.01**2) / 4),
        (
            lambda y: y @ SADDLE @ y + (y @ y) ** 2,
            kf.Box(-np.inf, np.inf, 6),
            [0] * 6,
            -(0.05**2) / 4,
        ),
        (lambda y: y[0] ** 2 * ((y[0] - 7) ** 2 - 0.01), LINE, [0], least_of([0, 0, 6.9, 7.1])),
        (lambda y: y[0] - 1.1 * y[0] ** 2, kf.Box(0, 1), [0], -0.1),
        (lambda y: 1e6 - 1e-2 * y @ y, kf.Simplex(3), [1 / 3] * 3, 1e6 - 1e-2),
        (lambda y: y[0] ** 2 - y[0] ** 3 / 1000, LINE, [0], None),
        (
            lambda y: (1e6 * y[0] - 1) ** 2 * ((1e6 * y[0] - 7) ** 2 - 1),
            LINE,
            [1e-6],
            least_of([1, 1, 6, 8]),
        ),
    ],
    ids=[
        *("maximum", "inflection", "shallow", "saddle", "other basin", "other end", "offset"),
        *("unbounded below", "small units"),
    ],
)
def test_a_stationary_point_that_a_player_can_improve_on_is_no_success(cost, own, at, least):
    problem = kf.Game([lambda x: x[0] ** 2, lambda x: cost(x[1:])], [LINE, own]).problem()
    certificate = kf.certify(problem, [0, *at])
    assert certificate.gains[0] == 0 < certificate.gains[1] and "player 1" in certificate.caveat
    assert not certificate.success
    result = kf.solve(problem, kf.methods.Newton(), x0=[0, *at])
    assert not result.success and "player 1 gains" in result.message

    result = kf.solve(problem, x0=[0, *at])  # the default goes on from the better point
    if least is None:
        assert not result.success and "player 1 gains" in result.message
    else:
        assert result.success and cost(result.x[1:]) == pytest.approx(least, rel=1e-9)


@pytest.mark.parametrize("tol", [1e-2, 1e-8])
def test_the_global_minimum_of_a_nonconvex_cost_is_a_success(tol):
    costs = [lambda x: (x[0] ** 2 - 1) ** 2 + 0 * x[1], lambda x: math.cosh(x[1] - x[0])]
    result = solved(kf.Game(costs, [kf.Box(-2, 2)] * 2), x0=[1.4, 0], tol=tol)
    assert_allclose(abs(result.x), 1, atol=10 * tol)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_cost_changes_nothing(unit):
    plain = splitting_market()
    game = kf.Game([lambda x, c=c: unit * c(x) for c in plain.costs], plain.sets)
    assert_allclose(solved(game).x, kf.problems.get("splitting_market").solutions[0], atol=2e-5)


@pytest.mark.parametrize("own", [LINE, kf.Box(-3, 3)])
@pytest.mark.parametrize("fixed_cost", [5, 1e3])
def test_an_equilibrium_at_zero_under_fixed_costs(fixed_cost, own):
    costs = [lambda x: fixed_cost + (x[0] - x[1] / 2) ** 2, lambda x: math.cosh(x.sum())]
    assert_allclose(solved(kf.Game(costs, [own] * 2)).x, 0, atol=1e-7)


def test_a_start_where_the_slope_is_infinite():
    costs = [lambda x, i=i: x[i] * x.sum() - math.sqrt(x[i]) for i in range(2)]
    assert_allclose(solved(kf.Game(costs, [kf.Box(0, 5)] * 2), x0=[0, 0]).x, 6 ** (-2 / 3), 1e-6)


def kinked_duopoly():
    """Firm 0 stops at its kink, where its marginal cost jumps from 1 to 7."""
    costs = [
        lambda x: x[0] + 6 * max(x[0] - 2.3, 0) - (12 - x.sum()) * x[0],
        lambda x: x[1] - (12 - x.sum()) * x[1],
    ]
    return kf.Game(costs, [kf.Box(0, 10)] * 2)


def test_an_equilibrium_on_a_kink():
    assert_allclose(solved(kinked_duopoly()).x, [2.3, 4.35], atol=1e-6)


def test_a_kink_declared_smooth_gives_no_wrong_success():
    result = kf.solve(kinked_duopoly().problem(smooth=True), max_iter=50)
    assert not result.success or np.allclose(result.x, [2.3, 4.35], atol=1e-6)


def test_a_kink_away_from_the_equilibrium_keeps_the_fast_path():
    costs = [lambda x, i=i: (1 - max(0, 10 - x.sum())) * x[i] for i in range(2)]
    result = solved(kf.Game(costs, [kf.Box(0, 20)] * 2))
    assert result.method == "Newton"
    assert_allclose(result.x, [3, 3])


def test_the_gain_of_a_kinked_cost():
    game = kf.Game([lambda x: 5 * abs(x[0] - x[1]) + (x.sum() - 2) ** 2], [kf.Box(-3, 3, 2)])
    assert kf.certify(game.problem(), [0, 0]).gains[0] == pytest.approx(4, abs=1e-6)


def test_kinks_are_told_from_curvature_and_from_rounding():
    def is_smooth(function):
        return not has_kink(lambda y: function(y[0]), np.zeros(1), np.ones(1))

    for a in np.random.default_rng(0).uniform(0.01, 0.99, 40):
        assert not is_smooth(lambda t, a=a: abs(t - a) + math.exp(2 * t))
        assert is_smooth(lambda t, a=a: max(t - a, 0) ** 2)
        assert is_smooth(lambda t, a=a: math.sqrt(t + a / 100))
        assert is_smooth(lambda t, a=a: (1e6 + a * t) - 1e6)


def test_costs_with_values_only_in_a_corner_of_the_sets():
    costs = [lambda x, i=i: -math.log(x[i]) - math.log(1 - x.sum()) for i in range(6)]
    assert_allclose(solved(kf.Game(costs, [kf.Box(0, 1)] * 6)).x, 1 / 7)


def test_a_domain_in_small_units_is_found():
    costs = [lambda x, i=i: -math.log(x[i]) - math.log(1e-6 - x.sum()) for i in range(3)]
    assert_allclose(solved(kf.Game(costs, [kf.Box(0, np.inf)] * 3)).x, 2.5e-7, rtol=1e-6)


def test_steep_costs_in_small_units():
    costs = [
        lambda x, i=i: (1e6 * x[i]) ** 4 / 4 + 1e6 * x[i] * (1e6 * x[1 - i] - 2) for i in (0, 1)
    ]
    assert_allclose(solved(kf.Game(costs, [LINE] * 2)).x, 1e-6, rtol=1e-6)


@pytest.mark.parametrize("a", [0.3, 1.7])
def test_a_cost_that_is_flat_at_the_equilibrium_on_an_unbounded_set(a):
    costs = [lambda x, s=s: 1 + s * (x[0] - a) * (x[1] - 2 * a) for s in (1, -1)]
    assert_allclose(solved(kf.Game(costs, [LINE] * 2)).x, [a, 2 * a])


def test_a_cost_whose_terms_cancel_at_the_equilibrium():
    costs = [lambda x: math.exp(x[0]) - x[0] * math.exp(x[1] / 2), lambda x: math.cosh(x[1] - 2)]
    assert_allclose(solved(kf.Game(costs, [kf.Box(0, np.inf)] * 2)).x, [1, 2], rtol=1e-7)


@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_a_kink_in_other_units_on_an_unbounded_set(unit):
    costs = [lambda x: 3 * abs(x[0] - 1) + (x[0] - x[1]) ** 2, lambda x: (x[1] - 2) ** 2]
    game = kf.Game([lambda x, c=c: c(x / unit) for c in costs], [kf.Box(0, np.inf)] * 2)
    assert_allclose(solved(game).x / unit, [1, 2], rtol=1e-6)


def test_zero_is_refused_when_all_profit_lies_at_tiny_outputs():
    costs = [lambda x, i=i: x[i] * (10 - max(0, 100 - 1e6 * x.sum())) for i in range(2)]
    assert not kf.certify(kf.Game(costs, [kf.Box(0, np.inf)] * 2).problem(), [0, 0]).success


def test_the_start_avoids_prices_at_which_nothing_is_sold():
    costs = [lambda p, i=i: (1 - p[i]) * max(0, 10 - 2 * p[i] + p[1 - i]) for i in range(2)]
    assert_allclose(solved(kf.Game(costs, [kf.Box(0, 1000)] * 2)).x, 4)


def good(x):
    return x @ x


@pytest.mark.parametrize(
    ("costs", "sets", "shared", "message"),
    [
        (good, [LINE], None, "costs must be a list"),
        ([good], LINE, None, "sets must be a list"),
        ([good], [LINE] * 2, None, "1 costs and 2 sets"),
        ([], [], None, "0 costs"),
        ([good, 3], [LINE] * 2, None, "player 1 must be callable"),
        ([good, lambda x, y: 0], [LINE] * 2, None, r"player 1 must take the arguments \(x\)"),
        ([good] * 2, [LINE, (0, 1)], None, "set of player 1 is a tuple"),
        ([good, lambda x: x], [LINE] * 2, None, "player 1 returned shape"),
        ([good, lambda x: None], [LINE] * 2, None, "player 1 returned None"),
        ([good, lambda x: x[2]], [LINE] * 2, None, "player 1 raised IndexError.*length 2"),
        ([good, lambda x: math.nan], [LINE] * 2, None, "player 1 returned NaN"),
        ([good], [LINE], np.ones((1, 1)), r"pair \(A, b\)"),
        ([good], [LINE], ([[1, 1]], [1]), "A has 2 columns, but the players have 1"),
        ([good], [LINE], ([[1]], [1, 2]), "shared: b has shape"),
        ([good], [LINE], kf.Simplex(2), "shared: the set has dimension 2"),
        ([good], [kf.Box(0, 1)], kf.Box(2, 3), "no point satisfies the shared"),
        ([good], [kf.Box(0, 1)], ([[1]], [-1]), "no point satisfies the shared"),
    ],
)
def test_bad_input_names_the_player_and_the_cause(costs, sets, shared, message):
    with pytest.raises((TypeError, ValueError), match=message):
        kf.solve(kf.Game(costs, sets, shared).problem())


COURNOT = [lambda x, i=i: (i - 9 + x.sum()) * x[i] for i in range(2)]
GRADIENTS = [lambda x, i=i: i - 9 + x.sum() + x[i] for i in range(2)]
BOXES, NASH = [kf.Box(0, 10)] * 2, [10 / 3, 7 / 3]


def in_units(costs, lower, upper, unit=1.0, money=1.0, dtype=float):
    """The game with one variable a player, in other units and another precision."""
    scaled = [lambda x, c=c: money * float(c((x / unit).astype(dtype))) for c in costs]
    return kf.Game(scaled, [kf.Box(lower * unit, upper * unit)] * len(costs))


def hotelling(power):
    """Each firm's profit is concave in p^power, and the equilibrium has p^power = power."""

    def cost(i, p):
        u = p**power
        return -u[i] * (1 + (u[1 - i] - u[i]) / power)

    return [partial(cost, i) for i in range(2)], 0, 1, power ** (1 / power)


def logit(cap):
    """Three equal firms. At a price of 2 each has a third of the buyers, and 2 = ½ + 1/(1 − ⅓)."""
    costs = [lambda p, i=i: (0.5 - p[i]) * np.exp(-p[i]) / np.exp(-p).sum() for i in range(3)]
    return costs, 0, cap, 2


def contest(players, r):
    costs = [lambda x, i=i: x[i] - x[i] ** r / (x**r).sum() for i in range(players)]
    return costs, 0, 1, r * (players - 1) / players**2


def peaked(shape):
    """Each player wants to be at 4 plus a third of the other, and is nearly flat far from there."""
    return [lambda x, i=i: -shape(x[i] - 4 - x[1 - i] / 3) for i in range(2)], -np.inf, np.inf, 6


KNOWN = {
    "hotelling": hotelling(0.1),
    "logit": logit(1e5),
    "contest with a tie": contest(2, 2),
    "contest": contest(4, 0.5),
    "bell": peaked(lambda d: np.exp(-d * d)),
    "heavy tails": peaked(lambda d: 1 / (1 + d * d)),
    "commons": ([lambda x, i=i: -x[i] * np.exp(-x.sum()) for i in range(3)], 0, 500, 1),
}


@pytest.mark.parametrize(("unit", "money"), [(1, 1), (1e-9, 1e4), (1e6, 1e-5)])
@pytest.mark.parametrize("name", KNOWN)
def test_known_equilibria_in_any_units(name, unit, money):
    *game, answer = KNOWN[name]
    assert_allclose(solved(in_units(*game, unit, money)).x / unit, answer, rtol=1e-5)


@pytest.mark.parametrize("name", KNOWN)
def test_single_precision_is_a_success_with_an_honest_error(name):
    *game, answer = KNOWN[name]
    result = solved(in_units(*game, dtype=np.float32))
    assert np.abs(result.x - answer).max() <= 10 * result.error <= 1e-2 * answer
    assert "single precision" in result.message


@pytest.mark.parametrize("unit", [1, 1e-12, 1e6])
@pytest.mark.parametrize("power", [0.12, 0.02])
def test_a_gain_at_a_tiny_distance_from_a_bound_is_found(power, unit):
    certificate = kf.certify(in_units(*hotelling(power)[:3], unit), [0, 0])
    assert not certificate.success
    assert certificate.gains == pytest.approx({0: power / 4, 1: power / 4}, rel=1e-2)


def test_a_point_is_not_excused_as_near_zero_when_zero_is_no_equilibrium():
    game = in_units(*hotelling(0.05)[:3], unit=1e-9)
    assert not kf.certify(game, [1.3e-34, 3.6e-35]).success
    assert_allclose(solved(game).x / 1e-9, 0.05**20, rtol=1e-4)


@pytest.mark.parametrize(
    "rounded",
    [
        *(lambda v, k=k: np.float32(k + v) for k in (1e3, 1e5, 1e8, 1e11)),
        lambda v: np.float32(1e5 + v) - 1e5,
        lambda v: round(v, 2),
        lambda v: 1e12 + v,
    ],
)
def test_a_slope_that_rounding_hides_is_not_taken_for_zero(rounded):
    game = kf.Game([lambda x, c=c: rounded(c(x)) for c in COURNOT], BOXES)
    result = kf.solve(game, max_iter=30)
    assert not result.success or np.abs(result.x - NASH).max() <= result.error < 1e-2
    assert not kf.certify(game, [3.35, 2.32]).success


def test_an_indifferent_player_may_stand_anywhere():
    result = solved(kf.Game([lambda x: (x[0] - x[1] - 1) ** 2, lambda x: 5.0], BOXES))
    assert result.x[0] - result.x[1] == pytest.approx(1)


def test_the_start_does_not_depend_on_a_cap_that_is_far_away():
    starts = [in_units(*logit(cap)[:3]).problem().x0 for cap in (50, 1e4, np.inf)]
    assert_allclose(starts[:2], starts[1:])


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_flows_that_nearly_fill_links_whose_delay_has_a_pole(unit):
    capacity = unit * np.array([4.0, 3, 1])

    def delay(i, x):
        flows = x.reshape(2, 3)
        return (flows[i] / (capacity - flows.sum(axis=0))).sum()

    sets = [kf.Simplex(3, unit * demand) for demand in (5, 2.7)]
    shared = np.tile(np.eye(3), 2), capacity
    flows = solved(kf.Game([partial(delay, 0), partial(delay, 1)], sets, shared)).x.reshape(2, 3)
    spare = capacity - flows.sum(axis=0)
    marginal = (spare + flows) / spare**2
    assert_allclose(marginal / marginal[:, :1], 1, rtol=1e-5)


def test_a_jump_is_neither_noise_nor_single_precision():
    fined = kf.Game([lambda x: COURNOT[0](x) + 3 * (x[0] > 3), COURNOT[1]], BOXES)
    certificate = kf.certify(fined, NASH)
    assert not certificate.success and certificate.gains[0] == pytest.approx(3 - 1 / 9, rel=1e-3)

    costs = [
        lambda p, i=i: (1 - p[i]) * (10 - p[i]) * np.heaviside(p[1 - i] - p[i], 0.5) for i in (0, 1)
    ]
    result = kf.solve(kf.Game(costs, BOXES))
    assert "single precision" not in result.message
    assert not result.success or np.allclose(result.x, 1)


def test_a_game_without_an_equilibrium_fails_and_heeds_the_callback():
    game = kf.Game([lambda x, s=s: s * (x[0] - x[1]) ** 2 for s in (1, -1)], BOXES)
    result = kf.solve(game)
    assert not result.success and "player 1 gains" in result.message
    assert kf.solve(game, callback=lambda progress: True).nit == 1


def test_a_large_game_takes_a_few_jacobians_of_plain_differences():
    n, calls = 30, count()

    def cost(i, x):
        next(calls)
        return (x[i] + x.sum() - 2 * n - 6) * x[i]

    result = solved(kf.Game([partial(cost, i) for i in range(n)], [kf.Box(0, 100)] * n))
    assert_allclose(result.x, 2)
    assert next(calls) < 12 * 2 * n**2  # the calls of twelve Jacobians of central differences


@pytest.mark.parametrize(
    ("gradient", "is_wrong"),
    [
        (GRADIENTS[0], False),
        (lambda x: GRADIENTS[0](x.astype(np.float32)), False),
        (lambda x: -GRADIENTS[0](x), True),
        (lambda x: GRADIENTS[0](x) + 0.01, True),
        (lambda x: GRADIENTS[0](x) + 0.3 * np.allclose(x, NASH, atol=0.3), True),
    ],
)
@pytest.mark.parametrize("other", [None, GRADIENTS[1]])
def test_a_gradient_is_used_unless_the_cost_contradicts_it(gradient, is_wrong, other):
    result = solved(kf.Game(COURNOT, BOXES, gradients=[gradient, other]))
    assert_allclose(result.x, NASH, rtol=1e-5)
    assert ("gradient of player 0 contradicts" in result.message) == is_wrong


def test_gradients_see_past_a_constant_that_hides_the_slope():
    costs = [lambda x, c=c: np.float32(1e6 + c(x)) for c in COURNOT]
    assert_allclose(solved(kf.Game(costs, BOXES, gradients=GRADIENTS)).x, NASH)


@pytest.mark.parametrize(
    ("gradients", "message"),
    [
        (GRADIENTS[0], "gradients must be a list"),
        (GRADIENTS[:1], "2 costs and 1 gradients"),
        ([None, 1], "gradient of player 1 must be callable"),
        ([None, lambda x: x], r"gradient of player 1 returned shape \(2,\)"),
    ],
)
def test_bad_gradients_are_named(gradients, message):
    with pytest.raises((TypeError, ValueError), match=message):
        kf.solve(kf.Game(COURNOT, BOXES, gradients=gradients))


@pytest.mark.parametrize(
    ("shared", "gains"),
    [
        (kf.Box(0, [2, 9]), [5, 6.25]),
        (kf.Simplex(2, 2), [0, 0]),
        (kf.Ball([0, 0], math.sqrt(5)), [5, 4]),
        (kf.ConvexSet(2, lambda y: [y[0] ** 2 + y[1] <= 5]), [5, 6.25]),
    ],
)
def test_any_set_may_be_shared(shared, gains):
    """The duopoly has a potential, whose minimiser is the variational equilibrium."""
    import cvxpy as cp

    y, game = cp.Variable(2, nonneg=True), kf.Game(COURNOT, BOXES, shared)
    potential = (cp.sum_squares(y) + cp.sum(y) ** 2) / 2 - [9, 8] @ y
    cp.Problem(cp.Minimize(potential), shared.constraints(y)).solve(cp.CLARABEL)
    assert_allclose(solved(game).x, y.value, atol=2e-4)
    assert_allclose(list(kf.certify(game, [1, 1]).gains.values()), gains, atol=1e-6)


def test_the_examples_of_the_manual_run_and_their_assertions_hold():
    page = (Path(__file__).parents[1] / "docs" / "games.md").read_text(encoding="utf-8")
    namespace = {}
    for number, block in enumerate(re.findall(r"```python\n(.*?)```", page, re.DOTALL), 1):
        exec(compile(block, f"games.md, example {number}", "exec"), namespace)
    assert namespace["result"].success
