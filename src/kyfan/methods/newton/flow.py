"""Proximal perturbation: implicit Euler steps on x′ = −F(x), along which the residual may rise.

This is pseudo-transient continuation: Kelley and Keyes, SIAM J. Numer. Anal. 35 (1998) 508–523.
"""

from collections.abc import Iterator

import numpy as np

from ..._numerics.arrays import norm
from ..._numerics.linalg import is_diagonal, plus, times
from .model import Model, Point

_PATIENCE = 60  # steps allowed without halving the residual or doubling the steepest slope
_MIN_SHIFT = 1e-14  # a smaller μ is lost in the rounding of J


def proximal_flow(model: Model, point: Point) -> Iterator[Point]:
    """Take one Newton step on F + μD(· − x) from each x, with μ as small as the model allows.

    For monotone F this is an inexact proximal point method. It becomes Newton's method as μ falls.
    Where a slope of F is negative the shift outweighs it, so the step goes with −F and passes the
    local minima of the residual that hold Newton's method.
    """
    mu, D = 1.0, np.zeros(point.x.size)
    record, steepest, idle = point.residual, 0.0, 0
    while idle < _PATIENCE:
        J, metric = model.linearise(point)
        if metric.max() > 2 * steepest:  # as on the way back from where F has faded
            steepest, idle = metric.max(), 0
        D = np.maximum(metric, D / 2)
        negative_slope = 1.5 * np.maximum(0.0, -(J if is_diagonal(J) else J.diagonal()))
        weight = 1 / np.sqrt(D)
        for _ in range(25):
            shift = mu * D + negative_slope
            d = model.step(point, plus(J, shift), D + shift)
            if d is not None and (trial := model.at(point.x + d)) is not None:
                change = times(J, d)
                error = norm(weight * (trial.F - point.F - change))
                allowed = max(0.7 * norm(weight * shift * d), 0.3 * norm(weight * change))
                if error <= allowed and d @ (change + shift * d) >= 0:
                    break
            mu *= 4
        else:
            return
        assert trial is not None
        if (trial.x == point.x).all() and mu < 100 * _MIN_SHIFT:
            return
        mu = max(mu * (0.2 if error <= allowed / 3 else 0.7), _MIN_SHIFT)
        point = trial
        yield point
        record, idle = (point.residual, 0) if point.residual < record / 2 else (record, idle + 1)
