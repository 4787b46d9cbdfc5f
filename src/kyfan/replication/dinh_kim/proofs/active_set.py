"""Projection on a polyhedron in any number type: wide floats or exact fractions.

The method is the dual active-set method of Goldfarb and Idnani, Math. Program. 27 (1983) 1-33.
It shares no code with the library's solvers, and takes no square root.
"""

from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Point: TypeAlias = Sequence[Any]

_SCREENING_ATOL = 1e-9
"""A half-space that doubles find satisfied by this distance is satisfied: their error is a million
times smaller. Every other one is tested in the point's own arithmetic, so no result depends on
how a machine rounds doubles."""


def dot(a: Point, b: Point) -> Any:
    return sum(map(mul, a, b))


def minus(a: Point, t: Any, b: Point) -> list[Any]:
    """a − t·b."""
    return [p - t * q for p, q in zip(a, b, strict=False)]


class HalfSpace(NamedTuple):
    """{v : ⟨normal, v⟩ ≤ offset}. In the norm of a matrix H, `direction` is H⁻¹·normal."""

    normal: Point
    offset: Any
    direction: Point


class _Active(NamedTuple):
    """An active half-space, with its direction split by Gram-Schmidt against the earlier ones."""

    position: int
    remainder: Point
    square: Any
    coefficients: list[Any]


class HalfSpaces:
    """An intersection of half-spaces in ℝⁿ. A violation up to `atol` counts as rounding."""

    def __init__(self, n: int, atol: Any = 0) -> None:
        self.members: list[HalfSpace] = []
        self._atol = atol
        self._doubles = np.empty((16, n + 1))

    def add(self, normal: Point, offset: Any, direction: Point | None = None) -> None:
        count = len(self.members)
        if count == len(self._doubles):
            self._doubles = np.concatenate([self._doubles, self._doubles])
        row = [*map(float, normal), float(offset)]
        self._doubles[count] = row
        self._doubles[count] /= max(map(abs, row[:-1])) or 1.0
        self.members.append(HalfSpace(normal, offset, direction or normal))

    def project(self, x: Point) -> Point:
        """The nearest point to x. Each pass makes one violated half-space active."""
        active: list[_Active] = []
        multipliers: list[Any] = []
        while violated := self._most_violated(x, active):
            excess, index = violated
            multiplier = 0
            while True:
                new = self._split(index, active)
                rates = _back_substituted(new, active)
                # Move until the half-space is met, or until a multiplier reaches 0 before that.
                steps = [(multipliers[i] / rate, i) for i, rate in enumerate(rates) if rate > 0]
                if len(active) < len(x) and new.square > 0:
                    steps.append((excess / new.square, -1))
                if not steps:
                    raise ArithmeticError("the half-spaces have no common point")
                t, leaving = min(steps)
                x, multipliers = minus(x, t, new.remainder), minus(multipliers, t, rates)
                excess, multiplier = excess - t * new.square, multiplier + t
                if leaving < 0:
                    break
                del multipliers[leaving]
                active, later = active[:leaving], active[leaving + 1 :]
                for member in later:
                    active.append(self._split(member.position, active))
            active.append(new)
            multipliers.append(multiplier)
        return x

    def _most_violated(self, x: Point, active: list[_Active]) -> tuple[Any, int] | None:
        estimates = self._doubles[: len(self.members)].dot([*map(float, x), -1.0])
        doubtful = set(np.flatnonzero(estimates > -_SCREENING_ATOL).tolist())
        doubtful.difference_update(member.position for member in active)
        excesses = ((dot(self.members[i].normal, x) - self.members[i].offset, i) for i in doubtful)
        worst = max(excesses, default=None)
        return worst if worst and worst[0] > self._atol else None

    def _split(self, index: int, active: list[_Active]) -> _Active:
        normal, _, remainder = self.members[index]
        coefficients = [dot(normal, member.remainder) / member.square for member in active]
        for coefficient, member in zip(coefficients, active, strict=True):
            remainder = minus(remainder, coefficient, member.remainder)
        return _Active(index, remainder, dot(normal, remainder), coefficients)


def _back_substituted(new: _Active, active: list[_Active]) -> list[Any]:
    """The weights of the active directions that make up `new`'s, but for its remainder."""
    rates = list(new.coefficients)
    for i in range(len(active) - 1, 0, -1):
        rates[:i] = minus(rates, rates[i], active[i].coefficients)
    return rates
