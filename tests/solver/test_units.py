"""Success means a solution, whatever the units: no wrong point passes, and no right one fails."""

import math

import numpy as np
import pytest
import scipy.sparse as sp
from solver.hard_models import named, orthant, simplices
from solver.units import in_units

import kyfan as kf

UNITS = [(1e9, 1), (1e-9, 1), (1, 1e6), (1, 1e-6)]
LINE = kf.Box(-np.inf, np.inf)
ADAPTIVE = kf.methods.AdaptiveExtragradient()


def space(n):
    return kf.Box(-np.inf, np.inf, n)


def solved(problem, method=None, **options):
    result = kf.solve(problem, method, **options)
    assert result.success, result.message
    certificate = kf.certify(problem, result.x, options.get("tol"))
    assert certificate.success, certificate.message
    return result.x


@pytest.mark.parametrize("name", kf.problems.names())
def test_the_default_gives_one_answer_in_any_units(name):
    entry = kf.problems.get(name)
    start = entry.starts[0]
    expected = solved(entry.problem, x0=start)
    size = np.abs(expected).max() if np.any(entry.solutions[0]) else 1.0
    for weight, unit in UNITS:
        x = solved(in_units(entry.problem, weight, unit), x0=unit * start) / unit
        if name == "kojima_shindo":  # rounding decides between its two solutions
            assert entry.distance(x) <= 1e-6 * size
        else:
            assert np.abs(x - expected).max() <= 1e-6 * size


@pytest.mark.parametrize(("weight", "unit"), UNITS)
def test_the_market_solver_gives_one_answer_in_any_units(weight, unit):
    def market(weight, unit):
        return kf.markets.Market(
            company=[0, 0, 1, 2],
            lower=0,
            upper=unit * np.array([80, 10, 50, 55]),
            quadratic=weight / unit * np.array([0.02, 0.0175, 0.0625, 0]),
            linear=weight * np.array([2, 1.75, 1, 3.25]),
            demand=kf.markets.LinearDemand(weight * 378.4, 2 * weight / unit),
        ).problem()

    assert solved(market(weight, unit)) / unit == pytest.approx(solved(market(1, 1)), rel=1e-6)


@pytest.mark.parametrize("name", ["murphy", "affine_polyhedron", "affine_ball", "kinked"])
def test_certify_gives_one_verdict_in_any_units(name):
    entry = kf.problems.get(name)
    right = kf.solve(entry.problem, tol=1e-12).x
    wrong = right + 1e-3 * (entry.starts[1] - right)
    for weight, unit in UNITS:
        problem = in_units(entry.problem, weight, unit)
        assert kf.certify(problem, unit * right).success
        refusal = kf.certify(problem, unit * wrong)
        assert not refusal.success and "Not a solution" in str(refusal)
        assert 0.2 < refusal.error / (unit * np.abs(wrong - right).max()) < 5


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["murphy", "josephy"])
def test_each_component_may_have_its_own_unit(name, seed):
    (F, C), rng = named(name), np.random.default_rng(seed)
    unit, weight = 10 ** rng.uniform(-5, 5, C.n), 10 ** rng.uniform(-12, 3, C.n)
    x = solved(kf.Problem(kf.Operator(lambda x: weight * F(x / unit)), C), x0=unit)
    assert x / unit == pytest.approx(kf.problems.get(name).solutions[0], rel=3e-6, abs=1e-6)


@pytest.mark.parametrize("C", [orthant(2), kf.Polyhedron([[1, 0]], [5], lower=0)])
@pytest.mark.parametrize(("weight", "unit"), [(1e-15, 1), (1, 1e-9), (1e-9, 1e-9)])
def test_a_small_component_does_not_hide_behind_a_large_one(C, weight, unit):
    f = kf.Operator(lambda x: [np.exp(x[0]) - 3, weight * ((x[1] / unit) ** 2 - 4)])
    problem = kf.Problem(f, C)
    assert not kf.certify(problem, [np.log(3), 2.1 * unit]).success
    assert solved(problem, x0=[1, unit]) == pytest.approx([np.log(3), 2 * unit], rel=1e-6, abs=0)


@pytest.mark.parametrize(("wage", "gamma"), [(1, 2), (5e4, 2), (1e6, 5)])
def test_a_savings_plan_in_any_currency(wage, gamma):
    income, t = wage * np.r_[np.ones(30), np.full(10, 0.3)], np.arange(40.0)

    def spend(saved):
        return income + 1.04 * np.r_[0, saved] - np.r_[saved, 0]

    def euler(saved):
        marginal = np.where(spend(saved) > 0, spend(saved), np.nan) ** -gamma
        return marginal[:-1] - 0.96 * 1.04 * marginal[1:]

    problem, growth = kf.Problem(kf.Operator(euler), orthant(39)), (0.96 * 1.04) ** (t / gamma)
    expected = growth * (income @ 1.04**-t) / (growth @ 1.04**-t)
    assert spend(solved(problem)) == pytest.approx(expected, rel=1e-5)
    assert not kf.certify(problem, np.zeros(39)).success


def string(n, form):
    """A loaded string over a flat obstacle, with the stencil times h², and its exact shape."""
    h = 1 / (n + 1)
    T = sp.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(n, n), format="csr")
    f = {
        "data": kf.Quadratic(T, 0, np.full(n, h * h)),
        "no jacobian": kf.Operator(lambda x: T @ x + h * h),
        "kinked": kf.Quadratic(T, 0, np.full(n, h * h))
        + kf.CostDifference(kf.AbsoluteCost(np.full(n, 1e-9 * h * h), center=1)),
    }[form]
    edge = np.minimum(s := h * np.arange(1, n + 1), 1 - s)
    return kf.Problem(f, kf.Box(-0.05, np.inf, n)), np.minimum(edge - 0.1**0.5, 0) ** 2 / 2 - 0.05


@pytest.mark.parametrize("form", ["data", "no jacobian", "kinked"])
def test_a_fine_grid(form):
    problem, exact = string(12_000, form)
    for share in (0, 0.5, 0.99):
        certificate = kf.certify(problem, share * exact)
        assert certificate.residual < 1e-8 and not certificate.success
    if form != "kinked":
        assert np.abs(solved(problem) - exact).max() < 1e-7


def economy(z):
    y, good, labour, land = z
    income = 5 * labour + 3 * land
    return np.array(
        [labour + land - good, y - 0.9 * income / good, 5 - y - 0.1 * income / labour, 3 - y]
    )


@pytest.mark.parametrize("C", [orthant(4), kf.Polyhedron([[0, 1, 1, 1]], [100], lower=0)])
def test_prices_that_collapse_are_no_equilibrium(C):
    problem = kf.Problem(kf.Operator(economy), C)
    for level in 1e-9, 1e-14, 1e-40, 1e-290:
        assert not kf.certify(problem, [2, level, level / 2, 0]).success
    for x0 in np.ones(4), *np.random.default_rng(0).uniform(0.1, 10, (5, 4)):
        x = solved(problem, x0=x0)
        assert np.r_[x[0], x[1:] / x[2]] == pytest.approx([3, 6, 1, 5], rel=1e-5)


def test_a_price_that_is_truly_near_zero():
    f = kf.Operator(lambda p: np.array([1, 1e10]) - 0.5 * (p[0] + 1e10 * p[1]) / p)
    problem = kf.Problem(f, kf.Box([1, 0], [1, np.inf]))
    assert solved(problem, x0=[1, 1])[1] == pytest.approx(1e-10, rel=1e-6, abs=0)
    assert not kf.certify(problem, [1, 2e-10]).success


@pytest.mark.parametrize(
    "F",
    [
        lambda x: -np.exp(-x),
        lambda x: [-math.exp(-(x[0] ** 2))],
        lambda x: -1 / (1 + x) ** 3,
        lambda x: np.tanh(x) - 1,
        lambda x: 1 / (1 + np.exp(-x)) - 1,
    ],
)
@pytest.mark.parametrize("method", [None, ADAPTIVE])
def test_an_operator_that_only_fades_has_no_solution(F, method):
    problem = kf.Problem(kf.Operator(F), orthant(1))
    for tol in None, 1e-3:
        result = kf.solve(problem, method, tol=tol, max_iter=150)
        assert not result.success, result.x
    assert not any(kf.certify(problem, x).success for x in (25, 700, 740, 1e4))


@pytest.mark.parametrize("g", [np.tanh, lambda t: t / (1 + t), lambda t: t / np.sqrt(1 + t * t)])
@pytest.mark.parametrize("C", [orthant(2), kf.Polyhedron([[1, -1]], [3], lower=0)])
def test_one_component_that_fades_into_the_last_digit(g, C):
    problem = kf.Problem(kf.Operator(lambda x: [x[0] - 1, g(x[1]) - 1]), C)
    assert not kf.solve(problem, max_iter=140).success


def test_a_solution_at_which_the_operator_has_only_a_limit():
    assert (
        solved(kf.Problem(kf.Operator(lambda x: x * np.log(x) + 1), orthant(2)), x0=1).max() < 1e-7
    )


@pytest.mark.parametrize("C", [kf.Box(-5, 5, 3), kf.Ball(np.zeros(3), 8), space(3)])
def test_an_operator_that_fades_away_from_its_solution(C):
    M, solution = np.array([[3, 1, 0], [-1, 2, 1], [0, 0, 1]]), np.array([0.2, 0.1, 0.3])
    problem = kf.Problem(kf.Operator(lambda x: np.exp(-x @ x) * (M @ (x - solution))), C)
    for start in 1, 4:
        assert solved(problem, x0=start) == pytest.approx(solution, rel=1e-5)


ABS = kf.CostDifference(kf.AbsoluteCost([1, 1]))
ROTATION = np.array([[1.0, 2], [-2, 1]])
DEGENERATE = {
    "at 0": (kf.Operator(lambda x: ROTATION @ x), np.abs),
    "at 0, rounded": (kf.Operator(lambda x: (x + 0.1) + 0.2 - 0.3), np.abs),
    "at 0, triple": (kf.Operator(lambda x: x**3), np.abs),
    "one entry at 0": (kf.Operator(lambda x: np.sinh(x - [0, 1]) ** [3, 1]), lambda x: x - [0, 1]),
    "triple": (kf.Operator(lambda x: (x - 1) ** 3), lambda x: x - 1),
    "a line": (
        kf.Operator(lambda x: np.expm1(x.sum() - 0.7) * np.ones(2)),
        lambda x: x.sum() - 0.7,
    ),
    "a circle": (kf.Operator(lambda x: (x @ x - 1.1) * x), lambda x: (x @ x - 1.1) * x),
    "a square": (kf.Operator(lambda x: x - np.clip(x, 0.5, 1)), lambda x: np.maximum(x - 1, 0)),
    "everywhere": (kf.Operator(lambda x: 0 * x), lambda x: 0),
    "F has a kink": (kf.Operator(lambda x: np.maximum(x - 1, 5 * (x - 1))), lambda x: x - 1),
    "on a kink at 0": (kf.Quadratic(ROTATION, 0, [0.5, -1]) + ABS, np.abs),
    "flat beside a kink": (kf.Quadratic(0, 0, [-1, 0]) + ABS, lambda x: x[1]),
    "a callable, at 0": (kf.Bifunction(lambda x, y: y @ y - x @ x), np.abs),
    "a callable, kinked": (
        kf.Bifunction(lambda x, y: abs(y - 1).sum() - abs(x - 1).sum()),
        lambda x: x - 1,
    ),
}


@pytest.mark.parametrize("name", DEGENERATE)
@pytest.mark.parametrize("C", [space(2), kf.Polyhedron([[1, 1]], [9], lower=0), kf.Ball([0, 0], 4)])
def test_degenerate_problems_stay_solved(name, C):
    f, error = DEGENERATE[name]
    for weight, unit in (1, 1), (1e9, 1e-6), (1e-9, 1e6):
        x = solved(in_units(kf.Problem(f, C), weight, unit), x0=unit * np.array([2, 1.5]))
        assert np.max(np.abs(error(x / unit))) < 5e-6


@pytest.mark.parametrize(
    ("F", "zero"),
    [
        (lambda x: x**3 - 3 * x**2 + 3 * x - 1, 1),
        (lambda x: np.exp(x) - 1 - x - x * x / 2, 0),
        (lambda x: x - np.sin(x), 0),
        (lambda x: (x - 1) ** 7, 1),
    ],
)
def test_a_multiple_zero_is_found_as_closely_as_rounding_allows(F, zero):
    x = solved(kf.Problem(kf.Operator(F), kf.Box(-10, 10, 3)), x0=[2, 3, 0.7], max_iter=100)
    assert np.abs(x - zero).max() < 1e-4


@pytest.mark.parametrize("seed", range(8))
def test_an_equilibrium_of_a_bimatrix_game_is_not_judged_by_another_one(seed):
    A, B = np.round(2 * np.random.default_rng(seed).normal(size=(2, 8, 8)))
    M = np.block([[0 * A, A], [B, 0 * B]])
    x = solved(kf.Problem(kf.Quadratic(M, 0, np.zeros(16)), simplices(8, 8)))
    assert x @ M @ x == pytest.approx((M @ x).reshape(2, 8).min(axis=1).sum(), abs=1e-6)


@pytest.mark.parametrize("name", ["sparse_complementarity", "josephy", "affine_polyhedron"])
@pytest.mark.parametrize("x0", [1e-16, 1e-8])
def test_a_start_near_zero_is_not_taken_for_the_unit_of_x(name, x0):
    entry = kf.problems.get(name)
    problem = kf.Problem(kf.Operator(entry.problem.f.operator), entry.problem.C)
    assert entry.distance(solved(problem, x0=x0, max_iter=20)) < 1e-6


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_a_jacobian_in_the_wrong_units_does_not_confirm_a_point(factor):
    f = kf.Operator(lambda x: 1e-9 * (x**3 + x - 2), lambda x: factor * np.diag(3 * x**2 + 1))
    assert solved(kf.Problem(f, orthant(2))) == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("weight", [1e-9, 1e9])
def test_a_method_of_a_paper_is_judged_in_the_same_way(weight):
    entry = kf.problems.get("harker")
    problem = in_units(entry.problem, weight)
    assert entry.distance(solved(problem, kf.methods.Extragradient(0.2 / weight))) < 1e-5
    slow = kf.solve(problem, kf.methods.Extragradient(1e-9 / weight), max_iter=50)
    assert not slow.success and slow.error == pytest.approx(9, rel=0.2)


def test_an_explicit_tol_stays_a_bound_on_the_residual():
    problem = in_units(kf.problems.get("murphy").problem, 1e12)
    free, bound = kf.solve(problem), kf.solve(problem, tol=1e-8)
    assert free.success and free.residual > 1e-8 and "accurate to rounding" in free.message
    assert not bound.success and not kf.certify(problem, free.x, tol=1e-8).success


@pytest.mark.parametrize("tol", [1e-3, 1e-6])
@pytest.mark.parametrize("name", ["harker", "anh_tuan_long_quadratic", "splitting_quartic"])
def test_a_loose_tol_ends_a_well_scaled_run_where_the_residual_meets_it(name, tol):
    entry = kf.problems.get(name)
    result = kf.solve(entry.problem, kf.methods.Extragradient(0.05), x0=entry.starts[0], tol=tol)
    assert result.success and result.nit <= 1.1 * np.argmax(result.history.residual <= tol)
    assert result.error == pytest.approx(entry.distance(result.x), rel=0.7, abs=2 * entry.accuracy)


def test_a_method_that_hovers_is_not_confirmed_at_every_update():
    calls = []
    f = kf.Operator(lambda x: 1e-9 * (x - 1), lambda x: calls.append(x) or 1e-9 * np.eye(1))
    result = kf.solve(kf.Problem(f, LINE), kf.methods.Extragradient(1.0), max_iter=1000)
    assert not result.success and len(calls) < 25


def test_a_point_so_far_out_that_rounding_hides_the_data():
    problem = kf.Problem(kf.Quadratic([[1, 1], [1, 1]], 0, [1, -1]), space(2))
    assert not any(kf.certify(problem, [-far, far]).success for far in (1e9, 1e15, 1e20))


@pytest.mark.parametrize("C", [kf.Box(1, np.inf), kf.Ball([1e9], 1e9 - 1)])
def test_an_operator_that_is_about_to_underflow(C):
    problem = kf.Problem(kf.Operator(lambda x: -(x**-40.0)), C)
    assert not kf.certify(problem, 1e8).success


@pytest.mark.parametrize("C", [space(2), kf.Ball([0, 0], 4)])
def test_an_entry_too_small_to_square_counts_as_zero(C):
    assert kf.certify(kf.Problem(kf.Operator(lambda x: x - [1, 0]), C), [1, 1e-200]).success


def test_a_step_that_ends_on_the_boundary_is_not_taken_for_fading():
    problem = kf.Problem(kf.Operator(lambda x: [-1, np.expm1(x[1] - 0.5)]), kf.Box(0, 1, 2))
    assert kf.certify(problem, [1 - 1e-4, 0.5 + 3e-7], tol=1e-3).success


def test_a_zero_of_the_operator_on_a_simplex_is_as_exact_as_the_other_entries():
    slopes, solution = np.array([1e-6, 1, 2]), np.array([0, 0.3, 0.7])
    problem = kf.Problem(kf.Quadratic(np.diag(slopes), 0, -slopes * solution), kf.Simplex(3))
    assert kf.certify(problem, solution + np.array([1e-12, -1e-12, 0])).success


@pytest.mark.parametrize("seed", range(12))
def test_an_entry_at_zero_whose_operator_is_all_rounding(seed):
    rng = np.random.default_rng(seed)
    solution, shift = rng.normal(size=3) * (np.arange(3) > seed % 2), rng.uniform(0.1, 3, 3)
    root = np.exp(shift / 2)
    f = kf.Operator(lambda x: np.exp(x - solution + shift) / root - root)
    assert kf.certify(kf.Problem(f, kf.Box(-9, 9, 3)), solution + 1e-13).success


def test_without_a_jacobian_the_error_on_a_fine_grid_is_of_the_right_order():
    problem, exact = string(1000, "kinked")
    assert kf.certify(problem, exact / 2).error == pytest.approx(0.06, abs=0.04)


@pytest.mark.parametrize("form", ["data", "kinked", "callable"])
@pytest.mark.parametrize("seed", range(12))
def test_a_large_multiplier_does_not_hide_the_error_of_an_entry_at_zero(seed, form):
    """The KKT system of a bimatrix game, whose players' payoffs are about 1e6 and 1e-3."""
    A, B = np.random.default_rng(seed).random((2, 6, 7))
    A, B = 1e4 * A + 1e6, 1e-3 * B
    sums = sp.block_diag([np.ones((1, 6)), np.ones((1, 7))])
    K = sp.block_array([[sp.block_array([[None, -A], [-B.T, None]]), -sums.T], [sums, None]])
    f = kf.Quadratic(K.toarray(), 0, np.r_[np.zeros(13), -1, -1])
    if form == "kinked":
        f += kf.CostDifference(kf.AbsoluteCost(np.full(15, 1e-12), center=5))
    elif form == "callable":
        f = kf.Bifunction(f, f.subgradient)
    problem = kf.Problem(f, kf.Box(np.r_[np.zeros(13), -np.inf, -np.inf], np.inf))
    for j, i in enumerate(A.argmax(axis=0)):
        x = np.r_[np.eye(6)[i], np.eye(7)[j], -A[i, j], -B[i, j]]
        assert kf.certify(problem, x).success == (B[i].argmax() == j)


@pytest.mark.parametrize(("weight", "unit"), [(1e12, 1e-3), (1e20, 1), (1e18, 1e-6)])
@pytest.mark.parametrize("name", ["affine_polyhedron", "river_basin"])
def test_a_steep_operator_on_a_polyhedron(name, weight, unit):
    """The prox step's gradient is 1e15 times as long as the set is wide, or more."""
    entry = kf.problems.get(name)
    problem = kf.Problem(kf.Operator(entry.problem.f.operator), entry.problem.C)
    x = solved(in_units(problem, weight, unit)) / unit
    assert x == pytest.approx(solved(entry.problem), rel=1e-6, abs=1e-9)
