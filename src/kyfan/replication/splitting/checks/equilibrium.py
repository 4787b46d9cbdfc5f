"""The equilibrium of Example 4.1, enclosed in exact arithmetic.

The costs hold √x, so the equilibrium is in general irrational. It solves the variational inequality
of Fⱼ(x) = 2Σx + 2(1 + cⱼ)xⱼ + aⱼ/(2√xⱼ) − intercept on the box. F is strongly monotone, so a point
of the box lies within ‖r‖/μ of it, where r is the part of F(x) that no active bound accounts for.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

import numpy as np

from ....problems.papers import splitting as examples
from ...proofs.equilibria import rational

ROOT_ERROR = Fraction(1, 10**40)
"""The most by which `_root` falls short: far below the accuracy that is sought."""

ACCURACY = Fraction(1, 10**20)
"""The radius that an enclosure must reach: far below the spacing of doubles."""

_REFINEMENTS = 4
"""Each Newton step in doubles on the exact residual gains about 14 digits, so two usually do."""

_A = [rational(a) for a in examples.COSTS["a"]]
_C = [rational(c) for c in examples.COSTS["c"]]
_LOWER = rational(examples.LOWER)
_UPPER = [rational(bound) for bound in examples.UPPER]


class Enclosure(NamedTuple):
    """A rational point, and a proved bound on its Euclidean distance from the equilibrium."""

    x: list[Fraction]
    radius: Fraction


def _root(x: Fraction) -> Fraction:
    """√x, rounded down to a multiple of `ROOT_ERROR`."""
    return isqrt(int(x / ROOT_ERROR**2)) * ROOT_ERROR


def modulus() -> Fraction:
    """A μ for F: its Jacobian is 2·11ᵀ plus a diagonal that is least on the lower bound."""
    return min(2 + 2 * c - a / (4 * _LOWER * _root(_LOWER)) for a, c in zip(_A, _C, strict=True))


def _residual(x: Sequence[Fraction], intercept: Fraction) -> list[Fraction]:
    """r, with each entry at the end of its rounding interval that is furthest from 0."""
    found = []
    for xj, a, c, upper in zip(x, _A, _C, _UPPER, strict=True):
        if not _LOWER <= xj <= upper:
            raise ValueError(f"the output {float(xj)} is outside [{_LOWER}, {upper}]")
        linear = 2 * sum(x) + 2 * (1 + c) * xj - intercept
        low, high = (linear + a / (2 * (_root(xj) + error)) for error in (ROOT_ERROR, 0))
        falls = min(low, Fraction(0)) if xj < upper else Fraction(0)
        rises = max(high, Fraction(0)) if xj > _LOWER else Fraction(0)
        found.append(max(falls, rises, key=abs))
    return found


def distance_bound(x: Sequence[Fraction], intercept: Fraction) -> Fraction:
    """A bound on the distance from a point of the box to the equilibrium."""
    return sum(map(abs, _residual(x, intercept))) / modulus()


def enclose(intercept: float, guess: Iterable[float]) -> Enclosure:
    """Refine a floating-point equilibrium until its distance bound is below `ACCURACY`."""
    level, x = rational(intercept), [Fraction(value) for value in guess]
    a, c = np.array(examples.COSTS["a"]), np.array(examples.COSTS["c"])
    for _ in range(_REFINEMENTS):
        if (radius := distance_bound(x, level)) <= ACCURACY:
            return Enclosure(x, radius)
        r = np.array(_residual(x, level), dtype=float)
        free = np.flatnonzero(r)
        jacobian = 2 + np.diag(2 + 2 * c - a / (4 * np.array(x, dtype=float) ** 1.5))
        for j, move in zip(free, np.linalg.solve(jacobian[free][:, free], r[free]), strict=True):
            x[j] = min(max(x[j] - Fraction(move), _LOWER), _UPPER[j])
    raise RuntimeError(f"no exact enclosure of the equilibrium for the intercept {intercept:g}")
