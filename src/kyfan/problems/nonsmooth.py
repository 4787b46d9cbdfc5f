"""Seeded monotone problems in which f(x, ·) has kinks, on which part of the solution lies."""

import numpy as np

from .._numerics.arrays import norm
from ..bifunctions import (
    AbsoluteCost,
    CostDifference,
    MaxCost,
    PiecewiseLinearCost,
    PowerCost,
    Quadratic,
)
from ..problem import Problem
from ..sets import Box, Polyhedron, Simplex
from .entry import Entry
from .planting import generator, monotone_matrix, on_kinks, planted


def lasso(n: int = 12, seed: int = 0) -> Entry:
    """Minimise ½‖Ax − b‖² + ‖x‖₁ over all x. A has fewer rows than columns, so AᵀA is singular."""
    rng, rows = generator(n, seed), 2 * n // 3
    x, subgradient = on_kinks(np.arange(n) < (rows + 1) // 2, rng)
    A, misfit = rng.standard_normal((rows, n)), rng.standard_normal(rows)
    A += np.outer(misfit, subgradient - misfit @ A) / norm(misfit) ** 2
    f = Quadratic(A.T @ A, 0.0, -A.T @ (A @ x + misfit)) + CostDifference(AbsoluteCost(np.ones(n)))
    return planted("lasso", Problem(f, Box(-np.inf, np.inf, n)), x, seed)


def l1_game(n: int = 6, seed: int = 0) -> Entry:
    """A bilinear zero-sum game on a cube, in which each player also pays an ℓ¹ norm."""
    rng, first = generator(n, seed), n // 2
    # The solution is unique because the players have equally many entries off the kinks.
    place = np.r_[:first, : n - first]
    x, subgradient = on_kinks(place < (first + 1) // 2, rng)
    M = np.zeros((n, n))
    M[:first, first:] = rng.standard_normal((first, n - first))
    M = M - M.T
    f = Quadratic(M, 0.0, -subgradient - M @ x) + CostDifference(AbsoluteCost(np.ones(n)))
    return planted("l1_game", Problem(f, Box(-2, 2, n)), x, seed)


def dispatch(n: int = 6, seed: int = 0) -> Entry:
    """Meet a demand at the least cost, from plants that each offer three blocks at rising prices.

    The solution takes the blocks in order of price, and half of the last one.
    """
    rng = generator(n, seed)
    sizes, prices = rng.uniform(0.5, 1.5, (n, 3)), np.sort(rng.uniform(1, 4, (n, 3)))
    marginal = np.quantile(prices, 0.5, method="lower")
    x = (sizes * np.heaviside(marginal - prices, 0.5)).sum(axis=1)
    corners = np.stack([sizes, sizes * prices], axis=2).cumsum(axis=1)
    cost = PiecewiseLinearCost([np.vstack([(0, 0), plant]) for plant in corners])
    C = Polyhedron(A_eq=np.ones((1, n)), b_eq=[x.sum()], lower=0.0, upper=sizes.sum(axis=1))
    return planted("dispatch", Problem(CostDifference(cost), C), x, seed)


def kinked_routes(n: int = 6, seed: int = 0) -> Entry:
    """Share a flow among routes that delay one another, each with the cost max(y², y⁴)."""
    rng = generator(n, seed)
    M, x = monotone_matrix(n, 10.0, rng), rng.uniform(0.3, 1.7, n)
    x[::2] = 1.0
    slopes = np.select([x < 1, x > 1], [2 * x, 4 * x**3], rng.uniform(2.2, 3.8, n))
    cost = MaxCost(PowerCost(np.ones(n), 2), PowerCost(np.ones(n), 4))
    f = Quadratic(M, 0.0, -slopes - M @ x) + CostDifference(cost)
    return planted("kinked_routes", Problem(f, Simplex(n, x.sum())), x, seed)
