"""A method takes the same steps however its problem is written down."""

import cvxpy as cp
import numpy as np
import pytest

import kyfan as kf
from kyfan.methods import PAPER_METHODS, configured

M, Q0 = np.array([[2, 1, 0], [-1, 2, 0.5], [0, -0.5, 2]]), np.array([-5, -0.2, 1.5])
X0 = np.array([0.1, 0.3, 0.2])


def f(x, y):
    return (M @ x + Q0) @ (y - x) + (y @ y - x @ x) / 4


STRUCTURED = kf.Quadratic(M + np.eye(3) / 4, 0.25, Q0)
SPELLINGS = [
    kf.Bifunction(f),
    kf.Bifunction(f, lambda x, y: M @ x + Q0 + y / 2),
    kf.ConvexBifunction(lambda x, y: (M @ x + Q0) @ (y - x) + (cp.sum_squares(y) - x @ x) / 4),
]
ON_POLYHEDRA = [name for name in PAPER_METHODS if name.startswith("Interior")]
FOR_OPERATORS = ["DoubleProjection", "ShrinkingProjection"]


def iterate(problem, method):
    result = kf.solve(problem, method, x0=X0, max_iter=3)
    assert result.nit == 3
    return result.x


@pytest.mark.parametrize("name", [name for name in PAPER_METHODS if name not in FOR_OPERATORS])
def test_callables_and_expressions(name):
    problem, method = configured(name, kf.Problem(STRUCTURED, kf.Box(-1, 1, 3)), X0)
    expected = iterate(problem, method)
    for spelling in SPELLINGS:
        assert iterate(kf.Problem(spelling, problem.C), method) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("name", [name for name in PAPER_METHODS if name not in ON_POLYHEDRA])
def test_convex_sets(name):
    problem, method = configured(name, kf.Problem(STRUCTURED, kf.Ball(np.zeros(3), 1)), X0)
    C = kf.ConvexSet(3, lambda y: [cp.sum_squares(y) <= 1])
    expected = iterate(problem, method)
    assert iterate(kf.Problem(problem.f, C), method) == pytest.approx(expected, abs=1e-9)
