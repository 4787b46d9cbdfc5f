"""Newton steps with a line search: fast near a solution, and usually from afar."""

from collections.abc import Callable, Iterator

import numpy as np

from ..._numerics.arrays import EPS, Vector, max_norm, norm
from ..._numerics.linalg import Square, times
from .model import Model, Point

_PATIENCE = 8  # steps without a tenth off the residual or the step; one as predicted counts a fifth
_MAX_STEP = 1e3  # relative to the iterate; a singular Jacobian asks for far longer steps
_ARMIJO = 1e-4  # the fraction of the predicted decrease that a step must achieve

# So many steps in a row against −F and away from 0 end a run, which is heading for infinity.
_MAX_LONG_OUTWARD = 3  # long ones, with `descent`
_MAX_OUTWARD = 50  # those of any length
_LONG_MOVE = 1e-2  # relative to the coordinate, and to the longest move


def damped_newton(model: Model, point: Point, descent: bool = False) -> Iterator[Point]:
    """Solve the linearised problem and move towards its solution, for as long as that helps.

    Where F fades towards infinity the steps head there, against −F and away from any solution,
    while the residual falls. With `descent`, a run ends after fewer such steps.
    """
    record, shortest, idle = point.residual, np.inf, 0.0
    outward = long_outward = 0
    while idle < _PATIENCE:
        J, metric = model.linearise(point)
        if (d := model.step(point, J, metric)) is None:
            d = model.pivoting_step(point)
        if d is None:
            return
        is_outward = model.C.is_box and point.F @ d > 0 and point.x @ d > 0
        outward = outward + 1 if is_outward else 0
        long_outward = long_outward + 1 if descent and _moves_outward(model, point, d) else 0
        if outward == _MAX_OUTWARD or long_outward == _MAX_LONG_OUTWARD:
            return
        if (found := _line_search(model, point, J, metric, d)) is None:
            return
        model.oracle.known = model.known(point) if d.size == model.oracle.problem.n else None
        point, as_predicted = found
        yield point
        if max_norm(d) <= EPS * max_norm(point.x):
            idle += 0.5  # only entries far below the others still move, perhaps without end
        elif point.residual < 0.9 * record or (as_predicted and max_norm(d) < 0.9 * shortest):
            record, shortest, idle = min(record, point.residual), min(shortest, max_norm(d)), 0.0
        else:
            idle += 0.2 if as_predicted else 1.0


def _moves_outward(model: Model, point: Point, d: Vector) -> bool:
    """Whether some unconstrained coordinate takes a sizeable step away from 0 and against −F."""
    open_ended = np.isinf(np.where(d > 0, model.C.upper, model.C.lower))
    open_ended &= abs(model.rows).sum(axis=0) == 0
    sizeable = np.abs(d) > _LONG_MOVE * np.maximum(np.abs(point.x), max_norm(d))
    moving = open_ended & sizeable & (d * point.x > 0)
    return bool(point.F[moving] @ d[moving] > 0)


def _line_search(
    model: Model, point: Point, J: Square, metric: Vector, d: Vector
) -> tuple[Point, bool] | None:
    """A point along d, and whether it is the full step with F much as the linear model said.

    With the linearised problem's multipliers held fixed, the equation to solve is
    F(x + td) − F(x) − Jd = 0. A step must shorten its left side, or else the residual. Unlike the
    residual, the left side always falls for small t.
    """
    weight, aim = 1 / np.sqrt(metric), point.F + times(J, d)
    noise = model.precision * (np.abs(point.F) + times(abs(J), np.abs(point.x)))

    def merit(F: Vector) -> float:
        # Without its noise, an entry in large units does not hide one in small units.
        return norm(weight * np.maximum(np.abs(F - aim) - noise, 0.0))

    before, longest = merit(point.F), _MAX_STEP * max(model.unit, max_norm(point.x))
    t = longest / max(longest, max_norm(d))
    for _ in range(30):
        x = point.x + t * d
        if (x == point.x).all():
            return None
        trial = model.at(x)
        if trial is None:
            t *= 0.9 if t == 1 else 0.3  # F is often undefined only on the boundary
            continue
        after = merit(trial.F)
        if after < (1 - _ARMIJO * t) * before or trial.residual < (1 - t / 10) * point.residual:
            as_predicted = t == 1 and after < before / 2
            if as_predicted and after > before / 4.5 and point.F @ d < 0:
                trial = _extended(model, point, trial, merit)
            return trial, as_predicted
        t *= 0.5 if after < 10 * before else 0.1
    return None


def _extended(model: Model, point: Point, end: Point, merit: Callable[[Vector], float]) -> Point:
    """Double a step while that helps. Newton's falls short on exponentials and multiple roots."""
    for _ in range(6):
        further = model.at(2 * end.x - point.x)
        if further is None or further.residual > end.residual:
            break
        if not merit(further.F) < merit(end.F) / 2:
            break
        end = further
    return end
