"""A search for proof that a stationary point of a black-box f(x, ·) is not its minimum."""

from collections.abc import Iterator

import numpy as np

from .._numerics.arrays import Vector, norm, show
from .._numerics.tolerances import UNBOUNDED_WIDTH
from ..bifunctions import Bifunction
from ..errors import EmptySetError, EvaluationError, SubproblemError
from ..problem import Problem
from ..sets import ConvexSet
from ..subproblems import project
from ..subproblems.sampling import random_point

_BREACH_RTOL = 1e-4  # relative to f's slope near x, and well above the error of the prox step
_SLOPE_FLOOR = 1e-2  # relative to the gradient, as f may be constant on C but for rounding
_RADII = (0.01, 0.1, 0.3, 1.0)  # relative to the set's width: convexity may fail on one scale only
_SLOPE_PROBES = 8  # so many of the nearest probes give the slope near x
_RANDOM_POINTS = 24  # at each radius; all probes together cost a few hundred values of f
_AXES = 30  # at each radius, for a fault in one variable that random points would average out
_CONIC_RANDOM_POINTS = 4  # fewer where every projection is a conic program
_CONIC_AXES = 2  # likewise


def nonconvexity(problem: Problem, x: Vector) -> str | None:
    """Evidence that f(x, ·) is not convex, in words, or None.

    For convex f(x, ·) with prox point p = x + d, every y in C has f(x, y) ≥ f(x, p) − ⟨d, y − p⟩.
    That is what makes a small residual mean a solution. Only a `Bifunction` is searched: the
    convexity of the other kinds is known from their data.
    """
    f = problem.f
    if not any(isinstance(leaf, Bifunction) for leaf in f.leaves):
        return None
    try:
        d = problem.prox_step(x)
    except SubproblemError:  # as in very large units, where x itself is the better guess
        d = np.zeros(x.size)
    p = np.clip(x + d, problem.C.lower, problem.C.upper)
    found = []
    for y in _probes(problem, p):
        try:
            found.append((f(x, y), y))
        except EvaluationError:
            continue
    base, size = f(x, p), max(norm(x), norm(p))
    slopes = [abs(value) / norm(y - p) for value, y in found[:_SLOPE_PROBES] if (y != p).any()]
    slope = max(slopes, default=0.0) + _SLOPE_FLOOR * norm(f.operator(x))
    for value, y in sorted(found, key=lambda pair: pair[0]):
        slack = _BREACH_RTOL * slope * (size + norm(y - p))
        if value < min(0.0, base - float(d @ (y - p))) - slack:
            return f"f(x, ·) is not convex: f(x, y) = {value:.3g} at y = {show(y)}"
    return None


def _probes(problem: Problem, p: Vector) -> Iterator[Vector]:
    """Points of C at many distances from p, in random directions and along the axes."""
    C, rng = problem.C, np.random.default_rng(0)
    width = C.upper - C.lower
    scale = np.where(np.isfinite(width), width, UNBOUNDED_WIDTH * np.maximum(1.0, np.abs(p)))
    is_conic = isinstance(C, ConvexSet)
    points = _CONIC_RANDOM_POINTS if is_conic else _RANDOM_POINTS
    axes = rng.permutation(C.n)[: _CONIC_AXES if is_conic else _AXES]
    try:
        for radius in _RADII:
            for _ in range(points):
                yield random_point(C, p, radius * scale, rng)
            for j in axes:
                move = np.where(np.arange(C.n) == j, radius * scale, 0.0)
                yield from (project(C, p + move), project(C, p - move))
    except (EmptySetError, SubproblemError):
        return
