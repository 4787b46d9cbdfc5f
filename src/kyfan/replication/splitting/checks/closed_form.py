"""Closed forms on Example 4.3, with λₖ = 1/k. Each update only rescales the point."""

from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...._numerics.arrays import Vector, norm

PARTS = {"3-CSA": 3, "SAL": 2}

SLOPE = 1.1
"""A = 1.1·I."""

REACH = 10.0
"""The first update projects −0.1·x⁰ on the unit ball, so all longer starts act like this one."""


def factor(method: str, step: Any) -> Any:
    """What the prox steps after the first multiply the point by."""
    return (1 + step) / ((1 + 2 * step) ** 2 if method == "3-CSA" else 1 + 4 * step)


def iterates(method: str, x: Vector, projected: bool = True) -> Iterator[Vector]:
    """x¹, x², …, from xᵏ⁺¹ = factor·P_C(xᵏ − λₖAxᵏ), or from the same without P_C."""
    for k in count(1):
        moved = (1 - SLOPE / k) * x
        x = factor(method, 1 / k) / (max(1.0, norm(moved)) if projected else 1.0) * moved
        yield x


def subgradient_iterates(x: Vector, rho: float) -> Iterator[Vector]:
    """SGA's x¹, x², …. The three parts have the gradients Ax, 2x and x at y = x."""
    for k in count(1):
        g = (SLOPE + 3) * x
        moved = x - g / (k * max(rho, norm(g)))
        x = moved / max(1.0, norm(moved))
        yield x


def iterations(method: str, x: Vector, eps: float) -> int:
    """The number of updates until ‖xᵏ‖ ≤ eps."""
    return next(k for k, point in enumerate(iterates(method, x), 1) if norm(point) <= eps)


def _shrinkage(method: str) -> Iterator[float]:
    """‖xᵏ‖/‖x⁰‖ without P_C, for k = 0, 1, …. It falls with k."""
    yield 1.0
    yield from map(norm, iterates(method, np.ones(1), projected=False))


def counts(
    method: str, lengths: ArrayLike, tolerances: Sequence[float], projected: bool = True
) -> Any:
    """`iterations` with a row for each length of the start and a column for each tolerance."""
    needed = np.asarray(tolerances) / np.minimum(lengths, REACH if projected else np.inf)[:, None]
    least = needed.min()
    too_large = np.array(list(takewhile(lambda ratio: ratio > least, _shrinkage(method))))
    return np.maximum(1, np.searchsorted(-too_large, -needed))
