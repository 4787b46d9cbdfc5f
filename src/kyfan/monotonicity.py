"""Whether f(x, y) + f(y, x) ≤ 0 for all x and y in C."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import count
from numbers import Integral

import numpy as np

from ._checks.modulus import least_eigenpair
from ._numerics.arrays import Vector, max_norm, norm, show
from ._numerics.linalg import Square, magnitude, plus, symmetric_part
from ._numerics.tolerances import CANCELLATION, DENSE_LIMIT, RANK, UNBOUNDED_WIDTH
from .bifunctions import CostDifference, Quadratic
from .errors import EmptySetError, EvaluationError, SubproblemError
from .problem import Problem
from .sets import Ball, Polyhedron, as_polyhedron
from .subproblems import project
from .subproblems.hull import Hull
from .subproblems.sampling import random_point

_INNER_PRODUCT_RTOL = 1e-11  # f's values at close points carry the rounding of gradient × point
_RADII = (1.0, 0.1, 1.0, 0.01, 10.0)  # relative to the set's width: f may fail on one scale only
_CLOSE_PAIR = 100  # the radius is divided by this for a pair that shows f's local behaviour
_DIFFERENCE_STEP = 1000  # and by this for finite differences, whose error grows with their length
_FIRST_TURNS = 3  # a derivative costs n gradients, so it is taken in the first turns only,
_CHEAP_SIZE = 100  # and for n up to this also periodically
_PERIOD = 11  # coprime to `len(_RADII)`, so that it meets every radius
_INSIDE_BALL = 0.9  # differences start within this fraction of the radius, so the sphere cuts few


@dataclass(frozen=True, eq=False)
class Monotonicity:
    """The outcome of `check_monotonicity`.

    Attributes
    ----------
    monotone : True or False where that is proved; None if a search found no counterexample
    exact : whether the data decided it, and not a search
    modulus : after an exact test, a μ with f(x, y) + f(y, x) ≤ −μ‖x − y‖² on C. It is the largest
        such μ, except for a curved `ConvexSet` or a large sparse matrix
    counterexample : points x and y of C with f(x, y) + f(y, x) > 0
    pairs : how many pairs the search tried
    """

    monotone: bool | None
    exact: bool
    modulus: float | None = None
    counterexample: tuple[Vector, Vector] | None = None
    pairs: int = 0

    def __str__(self) -> str:
        how = "exact test" if self.exact else f"search of {self.pairs} pairs"
        if self.monotone is None:
            return f"No counterexample in a {how}, which does not prove monotonicity."
        if self.monotone:
            strong = f"Strongly monotone with modulus {self.modulus:.6g}"
            return f"{strong if self.modulus else 'Monotone'} ({how})."
        if self.counterexample is None:
            return f"Not monotone ({how})."
        x, y = map(show, self.counterexample)
        return f"Not monotone ({how}): f(x, y) + f(y, x) > 0 at x = {x} and y = {y}."


def check_monotonicity(problem: Problem, *, pairs: int = 500, seed: int = 0) -> Monotonicity:
    """Decide whether f is monotone on C, or failing that search `pairs` pairs of points.

    The test is exact for sums of `Quadratic` and `CostDifference`: f(x, y) + f(y, x) is then
    −⟨(P − Q)d, d⟩ with d = y − x, so the least eigenvalue along the affine hull of C decides it.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Problem, not a {type(problem).__name__}")
    if not isinstance(pairs, Integral) or pairs < 1:
        raise ValueError(f"pairs must be a whole number of at least 1; got {pairs!r}")
    problem = Problem(problem.f, as_polyhedron(problem.C) or problem.C, x0=problem.x0)
    with np.errstate(all="ignore"):
        return _exact(problem) or _search(problem, pairs, np.random.default_rng(seed))


def _exact(problem: Problem) -> Monotonicity | None:
    C = problem.C
    terms: list[Square] = [0.0]
    for leaf in problem.f.leaves:
        if isinstance(leaf, Quadratic):
            terms += [leaf.P, -leaf.Q]
        elif not isinstance(leaf, CostDifference):
            return None
    S = symmetric_part(reduce(plus, terms))
    least, d = least_eigenpair(S, C)
    rounding = RANK * sum(map(magnitude, terms))
    if least >= -rounding:
        return Monotonicity(True, True, least if least > rounding else 0.0)
    if d is not None:
        return Monotonicity(False, True, least, _pair_along(problem, d))
    solid = isinstance(C, Ball) or (isinstance(C, Polyhedron) and C.is_box)
    if solid and (C.lower < C.upper).all():
        return Monotonicity(False, True)
    return None  # the directions of negative curvature may all leave the set


def _pair_along(problem: Problem, d: Vector) -> tuple[Vector, Vector]:
    """Two points of C that differ by a multiple of d, a unit direction of its hull."""
    C = problem.C
    if isinstance(C, Ball):
        return C.center - C.radius * d / 2, C.center + C.radius * d / 2
    assert isinstance(C, Polyhedron)
    radius = min(1.0, float((C.upper - C.lower)[C.lower < C.upper].min()) / 2)
    x, radii = Hull.of(C).room_near(np.zeros(C.n), np.full(C.n, radius))
    return x, np.clip(x + radii[0] * d / 2, C.lower, C.upper)


def _search(problem: Problem, pairs: int, rng: np.random.Generator) -> Monotonicity:
    f, tried = problem.f, 0
    failure: Exception | None = None
    candidates = _candidates(problem, rng)
    for _ in range(pairs):
        x, y = next(candidates)
        try:
            there, back = f(x, y), f(y, x)
            if there + back > CANCELLATION * (abs(there) + abs(back)):
                size = norm(f.operator(x)) + norm(f.operator(y))
                terms = (1 + size * (norm(x) + norm(y))) * min(1.0, size)
                if there + back > _INNER_PRODUCT_RTOL * terms:
                    return Monotonicity(False, False, counterexample=(x, y), pairs=tried + 1)
        except EvaluationError as error:
            failure = error
            continue
        tried += 1
    if failure is not None and not tried:
        raise failure
    return Monotonicity(None, False, pairs=tried)


def _candidates(problem: Problem, rng: np.random.Generator) -> Iterator[tuple[Vector, Vector]]:
    """Pairs at many scales: far apart, close together, and along the worst local direction.

    Random directions alone miss one negative eigenvalue among many positive ones.
    """
    C = problem.C
    centre = project(C, np.zeros(C.n) if problem.x0 is None else problem.x0)
    width = C.upper - C.lower
    scale = np.where(np.isfinite(width), width, UNBOUNDED_WIDTH * max(1.0, max_norm(centre)))
    hull = Hull.of(C) if isinstance(C, Polyhedron) else None
    for turn in count():
        radius = scale * _RADII[turn % len(_RADII)]
        x = random_point(C, centre, radius, rng)
        yield x, random_point(C, centre, radius, rng)
        yield x, random_point(C, x, radius / _CLOSE_PAIR, rng)
        periodic = C.n <= _CHEAP_SIZE and turn % _PERIOD == 0
        if C.n <= DENSE_LIMIT and (turn < _FIRST_TURNS or periodic):
            try:
                yield _worst_pair(problem, hull, x, radius / _DIFFERENCE_STEP)
            except (EvaluationError, EmptySetError, SubproblemError):
                continue


def _worst_pair(
    problem: Problem, hull: Hull | None, x: Vector, radii: Vector
) -> tuple[Vector, Vector]:
    """A short step near x along the least eigenvector of the derivative of x ↦ ∇₂f(x, y)."""
    C, f = problem.C, problem.f
    if hull is not None:
        x, radii = hull.room_near(x, radii)
        steps = radii[:, None] * hull.basis(radii) / 2
    else:
        if isinstance(C, Ball):
            x = C.center + _INSIDE_BALL * (x - C.center)
        steps = np.array([project(C, x + step) - x for step in np.diag(radii)]).T
    if not steps.size:
        return x, x
    centre = f.subgradient(x, x)
    changes = np.array([f.subgradient(x + step, x) - centre for step in steps.T]).T
    _, vectors = np.linalg.eigh(symmetric_part(steps.T @ changes))
    return x, project(C, x + steps @ vectors[:, 0])
