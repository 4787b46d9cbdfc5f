"""Seeded non-monotone problems with a Minty solution: an x with f(y, x) ≤ 0 for all y in C.

That is what Dinh and Kim assume in place of monotonicity. Here it is the only solution.
"""

import numpy as np

from ..bifunctions import AbsoluteCost, CostDifference, Operator, Quadratic
from ..problem import Problem
from ..sets import Ball, Box
from .entry import Entry
from .planting import generator, on_kinks, planted


def kinked_cournot(n: int = 5, seed: int = 0) -> Entry:
    """A Cournot market with a linear price, where each firm's marginal cost jumps at one output.

    f is the Nikaido–Isoda function, and f(y, x) ≤ −(Σy − Σx)² at the solution x.
    """
    rng = generator(n, seed)
    beyond, subgradient = on_kinks(np.arange(n) % 2 == 1, rng)
    kinks = rng.uniform(1, 4, n)
    x = kinks + beyond
    market = Quadratic(np.ones((n, n)), 1.0, -x.sum() - x - subgradient)
    f = market + CostDifference(AbsoluteCost(1.0, kinks))
    return planted("kinked_cournot", Problem(f, Box(0, 10, n)), x, seed)


def minty_rotation(n: int = 6, seed: int = 0) -> Entry:
    """F(x) = d + sin⟨c, x⟩·Kd on a ball, with d = x − x* and K skew, so that ⟨F(x), d⟩ = ‖d‖²."""
    rng = generator(n, seed)
    solution, c = rng.uniform(-1, 1, n) / np.sqrt(n), rng.uniform(-3, 3, n)
    K = np.triu(rng.standard_normal((n, n)))
    K = K - K.T
    f = Operator(lambda x: x - solution + np.sin(c @ x) * (K @ (x - solution)))
    return planted("minty_rotation", Problem(f, Ball(np.zeros(n), 2.0)), solution, seed)


def minty_kinked(n: int = 5, seed: int = 0) -> Entry:
    """An ℓ¹-regularised game in a ring, where each player's curvature swings with a neighbour."""
    rng = generator(n, seed)
    solution, subgradient = on_kinks(np.arange(n) % 2 == 0, rng)
    ring = Operator(lambda x: (1.1 + np.sin(3 * np.roll(x, 1))) * (x - solution) - subgradient)
    f = ring + CostDifference(AbsoluteCost(np.ones(n)))
    return planted("minty_kinked", Problem(f, Box(-2, 2, n)), solution, seed)
