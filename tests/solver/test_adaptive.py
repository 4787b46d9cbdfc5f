import cvxpy as cp
import numpy as np
import pytest
from solver.hard_problems import HARD
from solver.judge import optimality_error

import kyfan as kf

METHOD = kf.methods.AdaptiveExtragradient()


@pytest.mark.parametrize("family", ["affine_ball", "kinked", "affine_box"])
def test_ill_conditioned_problems_take_few_updates(family):
    entry = kf.problems.get(family, n=10, condition=1e5)
    result = kf.solve(entry.problem, METHOD, tol=1e-10)
    assert result.success and result.nit < 1000 and entry.distance(result.x) < 1e-4


@pytest.mark.parametrize("scale", [1e-4, 1.0, 1e5])
def test_no_lipschitz_constant_is_needed(scale):
    """A rotation about an interior point, which plain projected steps spiral away from."""
    f = kf.Operator(lambda x: scale * np.array([x[1] - 0.2, 0.3 - x[0]]))
    result = kf.solve(kf.Problem(f, kf.Ball([0, 0], 1)))
    assert result.method == METHOD.name and result.nit < 50
    assert np.allclose(result.x, [0.3, 0.2], atol=2e-8 / min(1, scale))


@pytest.mark.parametrize(
    "name", ["murphy", "kojima_shindo", "billups", "traffic", "linear_program"]
)
def test_hard_problems(name):
    F, C = HARD[name](np.random.default_rng(0))
    result = kf.solve(kf.Problem(kf.Operator(F), C), METHOD)
    assert result.success and optimality_error(F, C, result.x) < 1e-6


@pytest.mark.parametrize("form", ["cost", "expression", "callable", "callable with subgradient"])
def test_each_form_of_a_lasso_agrees_with_cvxpy(form):
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((6, 3)), rng.normal(0, 2, 6)
    y = cp.Variable(3)
    objective = cp.Minimize(cp.sum_squares(A @ y - b) / 2 + cp.norm1(y))
    cp.Problem(objective, [cp.abs(y) <= 1]).solve(cp.CLARABEL)

    def difference(x, y):
        return np.abs(y).sum() - np.abs(x).sum()

    penalty = {
        "cost": kf.CostDifference(kf.AbsoluteCost(np.ones(3))),
        "expression": kf.ConvexBifunction(lambda x, y: cp.norm1(y) - np.abs(x).sum()),
        "callable": kf.Bifunction(difference),
        "callable with subgradient": kf.Bifunction(difference, lambda x, y: np.sign(y)),
    }[form]
    result = kf.solve(kf.Problem(kf.Quadratic(A.T @ A, 0, -A.T @ b) + penalty, kf.Box(-1, 1, 3)))
    assert result.success and result.method == METHOD.name
    assert np.allclose(result.x, y.value, atol=1e-6)
