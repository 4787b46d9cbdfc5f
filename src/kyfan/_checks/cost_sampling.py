"""Sample a game's costs, to find a start, where they have values and whether they have kinks."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Protocol

import numpy as np

from .._numerics.arrays import Vector, max_norm, norm
from .._numerics.differences.kinks import has_kink
from .._numerics.linalg import to_dense
from ..errors import EmptySetError, EvaluationError
from ..sets import FeasibleSet, Polyhedron, as_polyhedron
from ..subproblems import project
from ..subproblems.sampling import random_point

_RADII = (1.0, 10.0, 100.0, 1e4, 1e7, 1e10, 1e-2, 1e-5)
"""How far from its point nearest to 0 a set is sampled, since the unit of x is unknown."""

_CONTRACTIONS = (1.0, 0.1, 0.01, 1e-4, 1e-6, 1e-8, 1e-10, 1e-13)
"""A sample is drawn in until it has values, which log(1 − Σx) has only in a corner of a cube."""

_START_PAIRS = 6  # opposite moves whose mean is the start
_MIN_START_RADIUS = 0.1  # of those moves; a centre near 0 does not show the unit of x
_DECADES = 16  # by which the start may be drawn in; further, it would round to the centre
_MARGIN = 1e-3  # relative; closer to a boundary, √x or log x is too steep to start or sample at
_OUTSIDE = 1e-3  # how far past a set's boundary a cost is tried, relative to the point


class Costs(Protocol):
    """What is read of a `Game`."""

    C: FeasibleSet
    sets: tuple[FeasibleSet, ...]
    blocks: tuple[slice, ...]
    shared: FeasibleSet | None
    gradients: tuple[Callable[[Vector], Vector] | None, ...]

    def cost(self, i: int, x: Vector) -> float: ...

    def gradient(self, i: int, x: Vector, y: Vector) -> Vector: ...

    def deviation(self, i: int, x: Vector, y: Vector) -> float: ...

    def probe(self, i: int, x: Vector) -> float: ...

    def options(self, i: int, x: Vector) -> FeasibleSet: ...


def defined_points(game: Costs) -> list[Vector]:
    """Seeded points of C at which every cost has a value. Raises if a cost is badly written.

    The first is the default start.
    """
    rng, C = np.random.default_rng(0), game.C
    try:
        centre = project(C, np.zeros(C.n))
    except EmptySetError:
        cause = "the shared constraints and " if game.shared else ""
        raise EmptySetError(f"no point satisfies {cause}every player's set") from None
    samples = [random_point(C, centre, np.full(C.n, radius), rng) for radius in _RADII]
    samples = [project(C, sample) for sample in samples]  # one projection from afar loses digits
    points: list[Vector] = []
    for sample in _inner_point(C, centre, rng), *samples:
        for x in (centre + factor * (sample - centre) for factor in _CONTRACTIONS):
            with suppress(EvaluationError):
                for i in range(len(game.sets)):
                    game.cost(i, x)
                points.append(x)
                break
    return points


def _inner_point(C: FeasibleSet, centre: Vector, rng: np.random.Generator) -> Vector:
    """A point near the centre but off the boundary, where a cost may have a pole or no slope.

    It does not depend on a bound that is far away.
    """
    radius = np.minimum(C.upper - C.lower, max(_MIN_START_RADIUS, max_norm(centre)))
    moves = radius * rng.uniform(-1, 1, (_START_PAIRS, C.n))
    # One move has no opposite, so that the point is off the centre even in an open set.
    ends = [project(C, centre + move) for move in (*moves, *-moves, radius)]
    if (flat := as_polyhedron(C)) is not None:
        mean = np.mean(ends, axis=0)
        active = flat.b - flat.A @ mean <= _MARGIN * (abs(flat.A) @ np.abs(mean))
        for row in to_dense(flat.A[np.flatnonzero(active)]):
            ends.append(project(C, centre - max_norm(radius) * row / max_norm(row)))
    return project(C, np.mean(ends, axis=0))


def sloped_start(game: Costs, start: Vector) -> Vector:
    """The start, drawn in by powers of 10 until no player's cost is flat, if that ever happens.

    In small units the start may lie where nothing is sold, which shows no way to a solution.
    """
    centre = project(game.C, np.zeros(game.C.n))

    def is_sloped(i: int, x: Vector) -> bool:
        own, inward = x[game.blocks[i]], _MARGIN * (centre - x)[game.blocks[i]]
        return abs(game.deviation(i, x, own + inward) - game.deviation(i, x, own)) > 0

    points = (centre + 0.1**k * (start - centre) for k in range(_DECADES))
    return next((x for x in points if all(is_sloped(i, x) for i in range(len(game.sets)))), start)


def is_confined(game: Costs, i: int, points: list[Vector]) -> bool:
    """Whether player i's cost lacks values just outside its set, though within its bounds."""
    own, rng = game.sets[i], np.random.default_rng(0)
    if isinstance(own, Polyhedron) and own.is_box:
        return False
    for x in points:
        far = x[game.blocks[i]] + 10 * (norm(x) or 1.0) * rng.standard_normal(own.n)
        for probe in far, np.clip(far, own.lower, own.upper):
            edge = project(own, probe)
            step = _OUTSIDE * (norm(edge) or 1.0) / (norm(probe - edge) or 1.0) * (probe - edge)
            beyond, at = np.clip(edge + step, own.lower, own.upper), partial(game.deviation, i, x)
            if math.isnan(at(beyond)) and not math.isnan(at(edge)):
                return True
    return False


def has_kinks(game: Costs, points: list[Vector]) -> bool:
    """Whether some player's cost has a kink between its parts of two of the points."""
    centre = project(game.C, np.zeros(game.C.n))
    segments = [*pairwise(points), *((x, centre) for x in points)]
    for i, block in enumerate(game.blocks):
        for x, end in segments:
            margin = _MARGIN * (end[block] - x[block])
            if has_kink(partial(game.deviation, i, x), x[block] + margin, end[block] - margin):
                return True
    return False
