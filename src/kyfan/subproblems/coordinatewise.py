"""A separable cost on a box: n problems in one variable, solved together.

A piecewise quadratic has a closed form. Powers take Newton's method, safeguarded by bisection.
"""

import numpy as np

from .._numerics import deadline
from .._numerics.arrays import EPS, Vector
from .._numerics.linalg import Square
from ..bifunctions import SeparableCost
from ..errors import SubproblemError
from .region import Region

_MAX_ITER = 200  # bisection leaves 2⁻²⁰⁰ of the bracket; only a minimiser next to 0 takes so many


def coordinatewise_step(g: Vector, h: Square, cost: SeparableCost, region: Region) -> Vector:
    """Minimise Σⱼ gⱼdⱼ + ½hⱼdⱼ² + costⱼ(anchorⱼ + dⱼ) between the region's bounds."""
    x, lower, upper = region.anchor, region.lower, region.upper
    modulus = h if cost.is_convex else h + cost.least_curvature(x + lower, x + upper)
    if np.min(modulus) <= 0:
        raise SubproblemError(
            "the subproblem is not convex: the cost is too concave for a step this long"
        )

    # The minimiser lies past every break at which the objective still falls.
    piece = np.zeros(x.size, dtype=np.intp)
    for k, places in enumerate(cost.breaks.T):
        d = places - x
        inside = (lower < d) & (d < upper)
        at = np.where(inside, places, 1.0)
        falling = g + h * (at - x) + cost.slopes(at, np.full(x.size, k)) < 0
        piece += (d <= lower) | (inside & falling)
    left, right = cost.ends(piece)
    lower, upper = np.maximum(lower, left - x), np.minimum(upper, right - x)

    d = np.clip(0.0, lower, upper)
    slope = g + h * d + cost.slopes(x + d, piece)
    if not cost.scale.size:
        return np.clip(d - slope / (h + cost.curvatures(x, piece)), lower, upper)

    # Newton's method, inside a bracket that strong convexity provides.
    far = np.clip(d - slope / modulus, lower, upper)
    far_slope = g + h * far + cost.slopes(x + far, piece)
    settled = slope * far_slope >= 0
    d, slope = np.where(settled, far, d), np.where(settled, 0.0, slope)
    low, high = np.minimum(d, far), np.maximum(d, far)
    previous = slope
    for _ in range(_MAX_ITER):
        deadline.check()
        newton = d - slope / (h + cost.curvatures(x + d, piece))
        # Around 0, a power below 2 makes Newton's method jump from end to end of the bracket.
        cycling = (slope * previous < 0) & (np.abs(newton - d) > (high - low) / 2)
        inside = (low < newton) & (newton < high) & ~cycling
        trial = np.where(inside | (newton == d), newton, (low + high) / 2)
        if (np.abs(trial - d) <= 4 * EPS * (np.abs(x) + np.abs(d))).all():
            return trial
        d, previous = trial, slope
        slope = np.where(settled, 0.0, g + h * d + cost.slopes(x + d, piece))
        low, high = np.where(slope <= 0, d, low), np.where(slope >= 0, d, high)
    return d
