"""The problem on which Theorems 3.1 and 4.1 fail with ∂₂f as printed, run in two ways.

In ℓ², C = {x ≥ 0} and f(x, y) = y₀ − x₀, so the solutions are the points with x₀ = 0. The printed
∂₂f(z, z) tests only y ∈ C, and so holds e₀ − t·eⱼ for each t ≥ 0 where zⱼ = 0. Both algorithms
start at 2e₀ with ρ = 1 and η = ½, and take wᵏ = e₀ − 2ᵏ⁺¹eₖ₊₁. The first k steps stay in ℝᵏ⁺¹.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...._numerics.arrays import Vector
from ....bifunctions import BaseBifunction, Section
from ....methods import HybridProjection, NestedCuts
from ....problem import Problem
from ....sets import Box
from ....solve import solve
from ....stopping import never
from .active_set import HalfSpaces, Point, dot, minus

STEPS = 12  # few enough for doubles to follow the exact path
START = 2
RHO = 1
ETA = Fraction(1, 2)

GROWTH = 2
"""Each normal vector in wᵏ is this many times as long as the last."""

_ZERO_ATOL = 1e-12
"""A coordinate below this is 0 but for rounding. One that a step has moved exceeds 1e-5."""


class Update(NamedTuple):
    """One iteration, in the paper's symbols."""

    x: Point
    y: Point
    z: Point
    w: Point
    following: Point


def unit(j: int) -> list[Fraction]:
    """eⱼ."""
    return [Fraction(i == j) for i in range(STEPS + 1)]


def _orthant() -> HalfSpaces:
    C = HalfSpaces(STEPS + 1)
    for j in range(STEPS + 1):
        C.add([-entry for entry in unit(j)], 0)
    return C


def exact_updates(hybrid: bool) -> Iterator[Update]:
    """Algorithm 2, or 4 if `hybrid`, in fractions, with m = 1 in every line search."""
    start: Point = [START * entry for entry in unit(0)]
    x, shrinking = start, _orthant()
    for k in range(STEPS):
        y = [max(entry, Fraction(0)) for entry in minus(x, Fraction(1, RHO), unit(0))]
        z, w = minus(x, ETA, minus(x, 1, y)), minus(unit(0), GROWTH ** (k + 1), unit(k + 1))
        cut = _orthant() if hybrid else shrinking
        cut.add(w, dot(w, z))
        following = u = cut.project(x)
        if hybrid:
            shrinking.add(minus(x, 1, u), (dot(x, x) - dot(u, u)) / 2)
            following = shrinking.project(start)
        yield Update(x, y, z, w, following)
        x = following


def exact_path(hybrid: bool) -> Vector:
    """The exact iterates, rounded to doubles."""
    updates = list(exact_updates(hybrid))
    return np.array([updates[0].x, *(update.following for update in updates)], dtype=float)


def is_allowed(update: Update) -> bool:
    """Whether w lies in the printed ∂₂f(z, z) and passes the line search (3.1).

    The first asks ⟨e₀ − w, y − z⟩ ≥ 0 of all y ≥ 0, that is, e₀ − w ≥ 0 and ⟨e₀ − w, z⟩ = 0.
    """
    inward, r = minus(unit(0), 1, update.w), minus(update.x, 1, update.y)
    is_subgradient = min(inward) >= 0 and dot(inward, update.z) == 0
    return bool(is_subgradient and 2 * dot(update.w, r) >= RHO * dot(r, r))


class _FirstCoordinate(BaseBifunction):
    """f(x, y) = y₀ − x₀. With `normals`, it offers e₀ − 2ʲeⱼ for the first j ≥ 1 with xⱼ = 0."""

    n = STEPS + 1

    def __init__(self, normals: bool) -> None:
        self.normals, self.gradient = normals, np.array(unit(0), dtype=float)

    def section(self, x: Vector) -> Section:
        return Section(x, self.gradient)

    def subgradient(self, x: Vector, y: Vector) -> Vector:
        w, untouched = self.gradient.copy(), 1 + np.flatnonzero(y[1:] < _ZERO_ATOL)
        if self.normals and untouched.size:
            w[untouched[0]] = -(GROWTH ** untouched[0])
        return w


def library_path(hybrid: bool, normals: bool) -> Vector:
    """The library's iterates, with the subgradients above or with the gradient e₀."""
    problem = Problem(_FirstCoordinate(normals), Box(0.0, np.inf, STEPS + 1))
    method = (HybridProjection if hybrid else NestedCuts)(RHO, float(ETA))
    x0 = START * np.array(unit(0), dtype=float)
    path = solve(problem, method, x0=x0, stop=never, max_iter=STEPS, keep_iterates=True).history.x
    assert path is not None
    return path
