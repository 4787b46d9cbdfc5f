"""Five problems on which new extragradient methods are commonly tried."""

import numpy as np
import scipy.sparse as sp

from .._numerics.arrays import Matrix, Vector, norm
from ..bifunctions import Operator, Quadratic
from ..problem import Problem
from ..sets import Ball, Box, Polyhedron
from ..solve import solve
from .entry import Entry, entry
from .planting import require_size

_NOTEBOOKS = "as in Malitsky's notebooks (github.com/ymalitsky/pegm)"

_COMPUTED_ACCURACY = 1e-6
"""What is claimed for a solution that the default solver computed."""


def _computed(name: str, problem: Problem, source: str, start: float) -> Entry:
    """An entry for a problem with no closed form. Its solution comes from the default solver."""
    result = solve(problem, x0=np.full(problem.n, start))
    if not result.success:
        raise RuntimeError(f"no solution of {name} was found: {result.message}")
    source += "; the listed solution is the default solver's"
    return entry(name, problem, [result.x], source, starts=[start], accuracy=_COMPUTED_ACCURACY)


def harker_pang(n: int = 10, seed: int = 1) -> Entry:
    """F(x) = (AAᵀ + B − Bᵀ + D)x + q on {x ≥ 0, Σx = n}, with the notebook's random numbers.

    D has entries of both signs, so F need not be monotone, and there may be other solutions.
    """
    require_size(n)
    rng = np.random.RandomState(seed)
    A, B = rng.uniform(-5, 5, (n, n)), rng.uniform(-2.5, 2.5, (n, n))
    D = np.diag(rng.uniform(-5, 5, n) + rng.uniform(0, 0.3, n))
    f = Quadratic(A @ A.T + B - B.T + D, 0.0, rng.uniform(-500, 0, n))
    C = Polyhedron(A_eq=np.ones((1, n)), b_eq=[n], lower=0.0)
    return _computed("harker_pang", Problem(f, C), f"Harker and Pang, {_NOTEBOOKS}", 1.0)


def random_quadratic(n: int = 10, seed: int = 0) -> Entry:
    """⟨Px + Qy + q, y − x⟩ on [−5, 5]ⁿ, where Q and P − Q have random eigenvalues in (0, 2)."""
    require_size(n)
    rng = np.random.default_rng(seed)

    def definite() -> Matrix:
        U, _ = np.linalg.qr(rng.standard_normal((n, n)))
        return U * rng.uniform(0, 2, n) @ U.T

    Q = definite()
    P, x = Q + definite(), np.clip(rng.uniform(-7, 7, n), -5, 5)
    F = -np.trunc(x / 5) * rng.uniform(0.1, 1, n)
    problem = Problem(Quadratic(P, Q, F - (P + Q) @ x), Box(-5, 5, n))
    source = f"Generated with n = {n} and seed {seed}, around a planted solution"
    return entry("random_quadratic", problem, [x], source, starts=[1])


def pseudomonotone_ball(n: int = 10) -> Entry:
    """F(x) = (1.5 − ‖x‖)x on the unit ball: pseudomonotone, but not monotone."""
    require_size(n)
    problem = Problem(Operator(lambda x: (1.5 - norm(x)) * x), Ball(np.zeros(n), 1.0))
    source = "A stock example; F is a positive multiple of x, so 0 is the only solution"
    return entry("pseudomonotone_ball", problem, [np.zeros(n)], source)


def _neighbours(x: Vector) -> tuple[Vector, Vector]:
    return np.concatenate([[0.0], x[:-1]]), np.concatenate([x[1:], [0.0]])


def _sun(x: Vector) -> Vector:
    left, right = _neighbours(x)
    return left**2 + x**2 + left * x + x * right + 4 * x + left - 2 * right - 1


def _sun_jacobian(x: Vector) -> Matrix:
    left, right = _neighbours(x)
    diagonals = [(2 * left + x + 1)[1:], 2 * x + left + right + 4, x[:-1] - 2]
    return sp.diags_array(diagonals, offsets=[-1, 0, 1], format="csr")


def sun(n: int = 10) -> Entry:
    """Fᵢ = xᵢ₋₁² + xᵢ² + xᵢ₋₁xᵢ + xᵢxᵢ₊₁ + 4xᵢ + xᵢ₋₁ − 2xᵢ₊₁ − 1 on x ≥ 0, with x₀ = xₙ₊₁ = 0."""
    require_size(n)
    problem = Problem(Operator(_sun, _sun_jacobian), Box(0.0, np.inf, n))
    return _computed("sun", problem, f"Sun, {_NOTEBOOKS}", 0.0)


def weighted_rotation() -> Entry:
    """F(x) = (x₁² + (x₂ − 1)²)·(1 + x₂, −x₁) on [−10, 10]²: a rotation about (0, −1), weighted.

    The weight vanishes at (0, 1), which is a second solution and keeps F from being pseudomonotone.
    """
    f = Operator(lambda x: (x[0] ** 2 + (x[1] - 1) ** 2) * np.array([1 + x[1], -x[0]]))
    return entry(
        "weighted_rotation",
        Problem(f, Box(-10, 10, 2), x0=(1, -2)),
        [(0, -1), (0, 1)],
        "A stock example; F vanishes at both solutions",
        starts=[(1, -2), (-0.5, 0), (10, 10)],
    )
