"""General methods reduce to simpler ones and to closed forms, iterate by iterate."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kyfan as kf
from kyfan import methods
from kyfan.problems.papers import splitting

RNG = np.random.default_rng(0)
M, q = RNG.standard_normal((4, 4)) + 3 * np.eye(4), RNG.standard_normal(4)
VI = kf.Problem(kf.Operator(lambda x: M @ x + q), kf.Box(0, 1, 4))
START = np.full(4, 0.5)


def path(problem, method, x0=START, steps=12):
    options = {"stop": kf.stopping.never, "max_iter": steps, "keep_iterates": True}
    return kf.solve(problem, method, x0=x0, **options).history.x


def test_extragradient_is_korpelevichs_method():
    expected = [START]
    for _ in range(12):
        x = expected[-1]
        y = np.clip(x - 0.1 * (M @ x + q), 0, 1)
        expected.append(np.clip(x - 0.1 * (M @ y + q), 0, 1))
    assert_allclose(path(VI, methods.Extragradient(0.1)), expected, atol=1e-14)
    assert_allclose(path(VI, methods.GeneralExtragradient(0, 0.1)), expected, atol=1e-14)


def test_one_part_splitting_and_subgradient_are_projected_steps():
    plain = path(VI, methods.GeneralizedProjection(0.1))
    assert_allclose(path(VI, methods.Splitting(0.1)), plain, atol=1e-14)
    assert_allclose(path(VI, methods.Subgradient(step=10.0, rho=100.0)), plain, atol=1e-14)


def test_ergodic_reports_the_weighted_mean():
    plain, steps = path(VI, methods.Splitting())[1:], 1 / np.arange(1, 13)
    expected = np.cumsum(steps[:, None] * plain, axis=0) / np.cumsum(steps)[:, None]
    assert_allclose(path(VI, methods.Ergodic())[1:], expected, atol=1e-14)


def test_a_zero_third_part_gives_sal():
    two = splitting.example_2(parts=2)
    three = kf.Problem(two.f + kf.Operator(np.zeros_like), two.C)
    assert len(three.f.parts) == 3
    x0 = np.arange(1.0, 6)
    assert_allclose(path(three, methods.Splitting(), x0), path(two, methods.Splitting(), x0))


@pytest.mark.parametrize("length", [0.5, 4.0, 30.0])
@pytest.mark.parametrize(
    ("parts", "factor"),
    [(3, lambda s: (1 + s) / (1 + 2 * s) ** 2), (2, lambda s: (1 + s) / (1 + 4 * s))],
)
def test_splitting_follows_the_papers_closed_form(parts, factor, length):
    x = np.random.default_rng(1).standard_normal(50)
    expected = [length * x / np.linalg.norm(x)]
    for k in range(1, 31):
        moved = (1 - 1.1 / k) * expected[-1]
        expected.append(factor(1 / k) * moved / max(1, np.linalg.norm(moved)))
    found = path(splitting.example_3(50, parts), methods.Splitting(), expected[0], 30)
    assert_allclose(found, expected, rtol=1e-10)


def test_the_direction_hook_is_followed():
    hooked = methods.GeneralizedProjection(0.05, direction=lambda x, sigma: 2 * (M @ x + q))
    assert_allclose(path(VI, hooked), path(VI, methods.GeneralizedProjection(0.1)), atol=1e-14)


def test_shrinking_projection_finds_the_nearest_fixed_point():
    def T(x):  # a quarter turn about the third axis, whose fixed points are that axis
        return np.array([-x[1], x[0], x[2]])

    problem = kf.Problem(kf.Operator(lambda x: x - T(x)), kf.Ball(np.zeros(3), 2))
    result = kf.solve(problem, methods.ShrinkingProjection(0.3), x0=[1, 0.5, 0.7], tol=1e-6)
    assert result.success
    assert_allclose(result.x, [0, 0, 0.7], atol=1e-5)


def test_the_rounding_floor_ends_in_a_stall():
    problem = kf.problems.get("anh_kim_market").problem
    result = kf.solve(problem, methods.InteriorCuttingPlane(gamma=0.9), x0=np.full(7, 3.0), tol=0)
    assert (result.status, result.success) == ("stalled", False)
    assert result.residual < 1e-5
