"""Seeded problems that are pseudomonotone: f(x, y) ≥ 0 implies f(y, x) ≤ 0.

Some are a monotone bifunction times a positive function of x, which changes no sign. The others
minimise a convex function over a positive affine one, or the like: such a ratio is pseudoconvex.
"""

import numpy as np

from .._numerics.arrays import Vector
from ..bifunctions import (
    AbsoluteCost,
    BaseBifunction,
    CostDifference,
    Operator,
    PowerCost,
    Quadratic,
    Section,
    SeparableCost,
)
from ..problem import Problem
from ..sets import Box, Simplex
from .entry import Entry
from .families import matrix_game
from .planting import generator, monotone_matrix, on_cube, planted


class _Weighted(BaseBifunction):
    """A quadratic bifunction over 1 + ‖x‖². Its prox step is still a quadratic program."""

    is_smooth = True

    def __init__(self, f: Quadratic) -> None:
        self.f, self.n = f, f.n

    def section(self, x: Vector) -> Section:
        plain, weight = self.f.section(x), 1 / (1 + float(x @ x))
        return Section(x, weight * plain.slope, weight * plain.hessian)

    def subgradient(self, x: Vector, y: Vector) -> Vector:
        return self.f.subgradient(x, y) / (1 + x @ x)


def weighted_game(n: int = 6, seed: int = 0) -> Entry:
    """⟨Px + Qy + q, y − x⟩/(1 + ‖x‖²) on a cube, with Q and P − Q positive definite."""
    rng = generator(n, seed)
    Q = np.diag(rng.uniform(0.01, 0.2, n))
    P, (x, F) = Q + monotone_matrix(n, 10.0, rng), on_cube(n, rng)
    f = _Weighted(Quadratic(P, Q, F - (P + Q) @ x))
    return planted("weighted_game", Problem(f, Box(-1, 1, n)), x, seed)


def weighted_matrix_game(n: int = 8, seed: int = 0) -> Entry:
    """The skew operator of `matrix_game` times exp⟨c, x⟩, so not even strictly pseudomonotone."""
    game, c = matrix_game(n, seed), generator(n, seed).uniform(-1, 1, n)
    f = Operator(lambda x: np.exp(c @ x) * game.problem.f.operator(x))
    return planted("weighted_matrix_game", Problem(f, game.problem.C), game.solutions[0], seed)


def fractional(n: int = 6, seed: int = 0) -> Entry:
    """The gradient of a convex quadratic over a positive affine function, on a cube."""
    rng = generator(n, seed)
    M, (solution, F) = monotone_matrix(n, 100.0, rng), on_cube(n, rng)
    A, b = (M + M.T) / 2, rng.uniform(-1, 1, n) / n

    def gradient(x: Vector) -> Vector:
        d, denominator = x - solution, 1 + b @ x
        ratio = (F + A @ d / 2) @ d / denominator
        return (F + A @ d - ratio * b) / denominator

    return planted("fractional", Problem(Operator(gradient), Box(-1, 1, n)), solution, seed)


def sharpe_ratio(n: int = 6, seed: int = 0) -> Entry:
    """The portfolio with the most expected return for its standard deviation, as a gradient."""
    rng, held = generator(n, seed), np.arange(n) % 3 < 2
    loadings = rng.uniform(0, 1, (n, 2))
    covariance = loadings @ loadings.T + np.diag(rng.uniform(0.1, 1, n))
    solution = held * rng.uniform(0.2, 1, n)
    solution /= solution.sum()
    returns = covariance @ solution * np.where(held, 1.0, rng.uniform(0.3, 0.9, n))

    def gradient(x: Vector) -> Vector:
        variance = x @ covariance @ x
        return (returns @ x / variance * (covariance @ x) - returns) / np.sqrt(variance)

    return planted("sharpe_ratio", Problem(Operator(gradient), Simplex(n)), solution, seed)


def _dinkelbach(h: SeparableCost, b: Vector, offset: float, solution: Vector) -> BaseBifunction:
    """N(y) − r(x)D(y), for the ratio r = N/D of N = h + a constant to D = ⟨b, ·⟩ + offset.

    This is D(y)(r(y) − r(x)), so its solutions minimise r. The constant makes r(solution) = 1.
    """
    constant = b @ solution + offset - h(solution)
    return Operator(lambda x: -(h(x) + constant) / (b @ x + offset) * b) + CostDifference(h)


def average_cost(n: int = 5, seed: int = 0) -> Entry:
    """The least cost for each unit of output, from plants with power costs and a fixed charge."""
    rng = generator(n, seed)
    x, power = rng.uniform(0.5, 2, n), rng.uniform(1.5, 3, n)
    cost = PowerCost(1 / (power * x ** (power - 1)), power)  # every marginal cost is 1 at x
    f = _dinkelbach(cost, np.ones(n), 0.0, x)
    return planted("average_cost", Problem(f, Box(0.1, 4, n)), x, seed)


def kinked_ratio(n: int = 5, seed: int = 0) -> Entry:
    """Minimise an ℓ¹ distance plus a constant over a positive affine function, on a cube."""
    rng, on_kink = generator(n, seed), np.arange(n) % 2 == 0
    center = rng.uniform(-0.8, 0.8, n)
    b = rng.choice([-1, 1], n) * (rng.uniform(0.1, 0.9, n) + ~on_kink)
    x = np.where(on_kink, center, np.sign(b))
    f = _dinkelbach(AbsoluteCost(1.0, center), b, 1 + np.abs(b).sum(), x)
    return planted("kinked_ratio", Problem(f, Box(-1, 1, n)), x, seed)
