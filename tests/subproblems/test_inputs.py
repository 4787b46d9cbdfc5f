"""Faulty sets, costs and callbacks are refused with their cause."""

import cvxpy as cp
import numpy as np
import pytest

import kyfan as kf

X = np.array([1.0, 2.0])


def f(x, y):
    return y @ y - x @ x


@pytest.mark.parametrize(
    ("build", "error", "cause"),
    [
        (lambda: kf.Box([0, 2], [1, 1]), kf.EmptySetError, r"lower\[1\] = 2"),
        (lambda: kf.Box([0, np.nan], 1), ValueError, r"lower\[1\] is NaN"),
        (lambda: kf.Ball([0, 0], -1), kf.EmptySetError, "radius"),
        (lambda: kf.Polyhedron([[0, 0]], [-1]), kf.EmptySetError, "row 0 of A"),
        (lambda: kf.Polyhedron([[1, 0]]), ValueError, "together"),
        (lambda: kf.Polyhedron([[1, 0]], [1, 2]), ValueError, "b has shape"),
        (lambda: kf.ConvexSet(2, lambda y: None), TypeError, "returned None"),
        (lambda: kf.ConvexSet(2, lambda y: [True]), TypeError, "not a CVXPY constraint"),
        (lambda: kf.ConvexSet(2, lambda y: [cp.norm(y) >= 1]), ValueError, "convex"),
        (
            lambda: kf.ConvexSet(2, lambda y: [y == cp.Variable(2, integer=True)]),
            ValueError,
            "integer",
        ),
        (lambda: kf.AbsoluteCost([-1]), ValueError, "concave"),
        (lambda: kf.PowerCost(1, 0), ValueError, "power"),
        (lambda: kf.PiecewiseLinearCost([[(0, 0), (1, 2), (2, 3)]]), ValueError, "not convex"),
        (lambda: kf.Quadratic(np.eye(3), 0, X), ValueError, "P has shape"),
        (lambda: kf.CostDifference(3), TypeError, "function h"),
        (lambda: kf.CostDifference(f), TypeError, r"h must take the arguments \(y\)"),
        (lambda: kf.CostDifference(np.sum, f), TypeError, r"gradient must take"),
        (lambda: kf.CostDifference(kf.QuadraticCost(1), np.sign), TypeError, "own gradient"),
        (lambda: kf.Bifunction(lambda y: 0), TypeError, r"f must take the arguments \(x, y\)"),
        (lambda: kf.Bifunction(f, lambda y: y), TypeError, r"subgradient must take .* \(y\)"),
        (lambda: kf.ConvexBifunction(lambda y: y), TypeError, "expression must take"),
    ],
)
def test_faulty_arguments(build, error, cause):
    with pytest.raises(error, match=cause):
        build()


@pytest.mark.parametrize(
    ("bifunction", "error", "cause"),
    [
        (kf.Bifunction(f, lambda x, y: 1.0), ValueError, "subgradient returned a scalar"),
        (kf.Bifunction(f, lambda x, y: y[:, None]), ValueError, r"returned shape \(2, 1\)"),
        (kf.Bifunction(f, lambda x, y: None), TypeError, "subgradient returned None"),
        (kf.Bifunction(f, lambda x, y: y * np.nan), kf.EvaluationError, "subgradient returned NaN"),
        (kf.Bifunction(lambda x, y: y - x), ValueError, "expected a scalar"),
        (kf.Bifunction(lambda x, y: 0.0 if (y == x).all() else np.nan), ValueError, "too few"),
        (kf.CostDifference(np.sum, lambda y: y[:1]), ValueError, "gradient returned shape"),
        (kf.ConvexBifunction(lambda x, y: 0.0), TypeError, "not a CVXPY expression"),
        (kf.ConvexBifunction(lambda x, y: y - x), ValueError, "expected a scalar"),
        (kf.ConvexBifunction(lambda x, y: -cp.norm(y)), ValueError, "convex in y"),
        (kf.ConvexBifunction(lambda x, y: y[0] + cp.Variable()), ValueError, "other than y"),
    ],
)
def test_faulty_callbacks(bifunction, error, cause):
    with pytest.raises(error, match=cause):
        bifunction.operator(X)
    with pytest.raises(error, match=cause):
        kf.Problem(bifunction, kf.Box(0, 3, 2)).residual(X)
