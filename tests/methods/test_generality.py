"""Every method on problems from outside its own paper, and what each refuses."""

import cvxpy as cp
import numpy as np
import pytest

import kyfan as kf
from kyfan import methods

ALL = list(methods.PAPER_METHODS)
INTERIOR = ["InteriorCuttingPlane", "InteriorApproximal", "InteriorExtragradient"]
OPERATOR_ONLY = ["DoubleProjection", "ShrinkingProjection"]

M = np.array([[2.0, 0.5, 0.0], [-0.3, 1.5, 0.4], [0.1, -0.2, 1.8]])
PLANTED = np.array([0.3, -0.2, 0.4])
SETS = {
    "box": kf.Box(-1, 1, 3),
    "polyhedron": kf.Polyhedron([[1, 1, 1]], [1], lower=-1),
    "ball": kf.Ball(np.zeros(3), 1),
}


def run(name, problem, x0, tol):
    form, method = methods.configured(name, problem, np.array(x0, dtype=float))
    if name == "Ergodic":  # its mean needs steps that do not shrink to forget the start quickly
        method, tol = methods.Ergodic(0.4), 1e-3
    if name == "InteriorApproximal":  # it keeps only two cuts, so its error falls like 1/k
        tol = 1e-2
    return kf.solve(form, method, x0=x0, tol=tol, max_iter=5000), tol


@pytest.mark.parametrize("kind", SETS)
@pytest.mark.parametrize("name", ALL)
def test_solves_a_planted_variational_inequality(name, kind):
    problem = kf.Problem(kf.Operator(lambda x: M @ (x - PLANTED)), SETS[kind])
    if name in INTERIOR and kind == "ball":
        with pytest.raises(kf.NotApplicable, match=r"needs a polyhedron.*Ball"):
            run(name, problem, [0, 0.5, 0], 1e-4)
        return
    result, tol = run(name, problem, [0, 0.5, 0], 1e-4)
    assert result.success, result.message
    assert np.abs(result.x - PLANTED).max() < 5 * tol


@pytest.mark.parametrize("name", [name for name in ALL if name not in OPERATOR_ONLY])
def test_minimises_a_cost_with_a_real_kink_and_a_power(name):
    cost = kf.MaxCost(
        kf.QuadraticCost([1.0, 0.2], [0.0, 0.1]), kf.PowerCost([1.0, 1.0], [1.5, 3.0])
    )
    f = kf.Quadratic(np.eye(2), 0.0, [-2.0, -2.5]) + kf.CostDifference(cost)
    y = cp.Variable(2)
    costs = cp.maximum(y[0] ** 2, y[0] ** 1.5) + cp.maximum(0.2 * y[1] ** 2 + 0.1 * y[1], y[1] ** 3)
    cp.Problem(cp.Minimize(cp.sum_squares(y) / 2 - [2, 2.5] @ y + costs), [y >= 0, y <= 3]).solve()
    problem = kf.Problem(kf.Sum(f), kf.Box(0, 3, 2))
    result, tol = run(name, problem, [1.5, 0.2], 1e-3)
    assert result.success, result.message
    assert np.abs(result.x - y.value).max() < 5 * tol


@pytest.mark.parametrize("name", OPERATOR_ONLY)
def test_operator_methods_refuse_other_bifunctions(name):
    problem = kf.Problem(kf.Quadratic(1.0, 1.0, [1.0, 1.0]), kf.Box(0, 1, 2))
    with pytest.raises(kf.NotApplicable, match="variational inequality"):
        kf.solve(problem, methods.PAPER_METHODS[name]())


@pytest.mark.parametrize("name", INTERIOR)
@pytest.mark.parametrize(
    "C",
    [
        kf.Polyhedron(lower=0, A_eq=[[1, 1]], b_eq=[1]),
        kf.Polyhedron([[1, 1], [-1, -1]], [1, -1], lower=0),
        kf.Box([0, 1], [2, 1]),
    ],
)
def test_interior_methods_refuse_a_flat_set(name, C):
    with pytest.raises(kf.NotApplicable, match="interior"):
        kf.solve(kf.Problem(kf.Operator(lambda x: x), C), methods.PAPER_METHODS[name]())


@pytest.mark.parametrize("name", ["InteriorApproximal", "InteriorExtragradient"])
def test_a_set_that_holds_a_line_is_refused_where_rank_matters(name):
    problem = kf.Problem(kf.Operator(lambda x: x), kf.Polyhedron([[1, 1]], [1]))
    with pytest.raises(kf.NotApplicable, match="rank"):
        kf.solve(problem, methods.PAPER_METHODS[name]())


@pytest.mark.parametrize("name", [name for name in ALL if name not in OPERATOR_ONLY])
def test_a_concave_bifunction_is_refused(name):
    problem = kf.Problem(kf.Quadratic(1.0, -0.2, [1.0, 1.0]), kf.Box(0, 1, 2))
    with pytest.raises(kf.NotApplicable, match="convex"):
        kf.solve(problem, methods.PAPER_METHODS[name]())


def test_an_expansive_map_is_refused():
    problem = kf.Problem(kf.Quadratic(3.0, 0.0, [1.0]), kf.Box(-1, 1))
    with pytest.raises(kf.NotApplicable, match="nonexpansive"):
        kf.solve(problem, methods.ShrinkingProjection())


def test_sigma_is_held_to_the_block_of_the_polyhedron():
    problem = kf.Problem(kf.Operator(lambda x: x), kf.Box(-1, 1, 2))
    with pytest.raises(kf.NotApplicable, match=r"sigma must be below.* 2\.5"):
        kf.solve(problem, methods.InteriorApproximal(beta=5, sigma=2.5))


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("DoubleProjection", "rho", 1),
        ("NestedCuts", "rho", 0),
        ("NestedCuts", "eta", 1),
        ("ShrinkingProjection", "alpha", 1),
        ("HybridProjection", "eta", 0),
        ("GeneralizedProjection", "step", -1),
        ("Splitting", "step", lambda k: 0),
        ("InteriorCuttingPlane", "gamma", 2),
        ("InteriorCuttingPlane", "sigma", 2.5),
        ("InteriorCuttingPlane", "mu", 1),
        ("InteriorApproximal", "gamma", 1),
        ("Extragradient", "step", np.nan),
        ("GeneralExtragradient", "alpha", -0.1),
        ("ArmijoExtragradient", "alpha", 1),
        ("Subgradient", "rho", 0),
        ("Ergodic", "step", np.inf),
        ("InteriorExtragradient", "nu", 1),
    ],
)
def test_parameters_outside_the_papers_range_are_refused(name, key, value):
    with pytest.raises(ValueError, match=f"{key}.* must lie in"):
        methods.PAPER_METHODS[name](**{key: value})
