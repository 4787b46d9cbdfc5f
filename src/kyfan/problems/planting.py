"""What the seeded families share. Each draws its one solution first, and fits f to it."""

import math
from numbers import Integral

import numpy as np

from .._numerics.arrays import Mask, Matrix, Vector, in_range
from ..problem import Problem
from .entry import Entry, entry


def require_size(n: int) -> None:
    """Refuse a size that no family has."""
    if not isinstance(n, Integral) or n < 2:
        raise ValueError(f"n must be a whole number of at least 2; got {n!r}")


def generator(n: int, seed: int) -> np.random.Generator:
    """The random numbers of one member of a family."""
    require_size(n)
    return np.random.default_rng(seed)


def planted(name: str, problem: Problem, solution: Vector, seed: int) -> Entry:
    """The entry of a problem that was fitted to its solution."""
    source = f"Generated with n = {problem.n} and seed {seed}, around a planted solution"
    return entry(name, problem, [solution], source)


def monotone_matrix(n: int, condition: float, rng: np.random.Generator) -> Matrix:
    """A symmetric part with eigenvalues from 1/condition to 1, and a skew part of like size."""
    in_range(condition, "condition", 1, closed_below=True)
    U, _ = np.linalg.qr(rng.standard_normal((n, n)))
    root = U * np.geomspace(1, 1 / condition, n) ** 0.5
    K = rng.standard_normal((n, n)) / math.sqrt(2 * n)
    return root @ (np.eye(n) + K - K.T) @ root.T


def on_cube(n: int, rng: np.random.Generator) -> tuple[Vector, Vector]:
    """A point of [−1, 1]ⁿ with about half its entries at a bound, and an F that holds it there."""
    x = np.clip(rng.uniform(-2, 2, n), -1, 1)
    return x, -np.trunc(x) * rng.uniform(0.1, 1, n)


def on_kinks(support: Mask, rng: np.random.Generator) -> tuple[Vector, Vector]:
    """A point that is 0 off the support, and a subgradient of ‖·‖₁ there, below 1 at each 0."""
    x = support * rng.uniform(-1, 1, support.size)
    return x, np.where(support, np.sign(x), rng.uniform(-0.9, 0.9, support.size))
