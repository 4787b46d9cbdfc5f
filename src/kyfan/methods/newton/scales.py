"""A typical size of x and a typical slope of F, which change with the units as they should."""

from collections.abc import Callable

import numpy as np

from ..._numerics.arrays import Vector, max_norm
from ..._numerics.differences.jacobians import Map
from ..._numerics.linalg import row_norms
from ...errors import EvaluationError
from ...sets import Polyhedron
from ...subproblems.sampling import nearby

_NEAR_ZERO_RTOL = 1e-3  # a start is near 0 if a move of its own size changes F by less
_MAX_DECADES = 30  # powers of ten tried, each way, for a distance over which F changes


def scales(F: Map, C: Polyhedron, x: Vector) -> tuple[float, float]:
    """The size of the start or, for a start near 0, the distance over which F changes by its size.

    The slope is the start's |F| over that length.
    """
    Fx, unit = F(x), max_norm(x)
    if not (size := max_norm(Fx)):
        return unit or 1.0, 1.0

    def change(y: Vector) -> float:
        try:
            return max_norm(F(y) - Fx) / size
        except EvaluationError:
            return np.inf

    rng = np.random.default_rng(0)
    if not unit or change(nearby(C, x, np.full(x.size, unit), rng)) < _NEAR_ZERO_RTOL:
        # With rows, each trial distance would take a projection.
        unit = max(unit, _distance(change, C, x, -Fx / size) if C.is_box else _extent(C))
    return unit, size / unit


def _distance(
    change: Callable[[Vector], float], C: Polyhedron, x: Vector, direction: Vector
) -> float:
    """Bracket the distance in a box between powers of ten, and interpolate."""

    def after(t: float) -> float:
        return change(np.clip(x + t * direction, C.lower, C.upper))

    room = max_norm(np.where(direction > 0, C.upper - x, np.where(direction < 0, C.lower - x, 0.0)))
    if not room:
        return _extent(C)
    t = min(1.0, room)
    now = after(t)
    factor = 10.0 if now < 0.5 else 0.1
    for _ in range(_MAX_DECADES):
        if factor > 1 and t >= room:
            return room
        if ((then := after(t * factor)) < 0.5) != (now < 0.5):
            exponent = np.log(0.5 / now) / np.log(then / now) if 0 < now * then < np.inf else 0.5
            return min(room, 2 * t * factor**exponent)
        t, now = t * factor, then
    return _extent(C)


def _extent(C: Polyhedron) -> float:
    """The median distance from 0 of the faces that do not pass through it, or 1."""
    distances = np.abs(np.concatenate([C.lower, C.upper, C.b / row_norms(C.A)]))
    distances = distances[(distances > 0) & (distances < np.inf)]
    return float(np.median(distances)) if distances.size else 1.0
