"""Newton steps with a line search: fast near a solution, and usually from afar."""

from collections.abc import Iterator

import numpy as np

from ..._arrays import EPS, Vector, norm
from ..._linalg import Square, times
from .model import Model, Point

_PATIENCE = 8
"""Steps allowed without a tenth off the residual. A step that went as predicted counts a fifth."""


def damped_newton(model: Model, point: Point) -> Iterator[Point]:
    """Solve the linearised problem and move towards its solution, for as long as that helps."""
    record, idle = point.residual, 0.0
    while idle < _PATIENCE:
        J, metric = model.linearise(point)
        point.at_rounding_level = _is_rounding(point, J)
        d = model.step(point, J, metric)
        found = None if d is None else _line_search(model, point, J, metric, d)
        if found is None:
            return
        point, as_predicted = found
        yield point
        if point.residual < 0.9 * record:
            record, idle = point.residual, 0.0
        else:
            idle += 0.2 if as_predicted else 1.0


def _is_rounding(point: Point, J: Square) -> bool:
    """Whether the last digits of x and F can account for the residual."""
    size = np.abs(point.x)
    return bool(point.residual <= 8 * EPS * (times(abs(J), size) + size).max())


def _line_search(
    model: Model, point: Point, J: Square, metric: Vector, d: Vector
) -> tuple[Point, bool] | None:
    """A point along d, and whether it is the full step with F much as the linear model said.

    With the linearised problem's multipliers held fixed, the equation to solve is
    F(x + td) − F(x) − Jd = 0. A step must shorten its left side, or else the residual. Unlike the
    residual, the left side always falls for small t.
    """
    weight, change = 1 / np.sqrt(metric), times(J, d)
    before, t = norm(weight * change), 1.0
    for _ in range(30):
        x = point.x + t * d
        if (x == point.x).all():
            return None
        trial = model.at(x)
        if trial is None:
            t *= 0.9 if t == 1 else 0.3  # F is often undefined only on the boundary
            continue
        after = norm(weight * (trial.F - point.F - change))
        if after <= (1 - 1e-4 * t) * before or trial.residual < (1 - t / 10) * point.residual:
            return trial, t == 1 and after < before / 2
        t *= 0.5 if after < 10 * before else 0.1
    return None
