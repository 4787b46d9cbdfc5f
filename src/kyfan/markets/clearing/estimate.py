"""A quick estimate of a large market's equilibrium, so that few units are left to sort."""

import numpy as np

from ..._numerics.arrays import Vector, max_norm
from .segments import BLOCK, Segments

_MAX_ITER = 12  # more steps cost more than the sort that they save
_MAX_MISSES = 2  # more steps that fail to halve the error show that the search has stalled
_RTOL = 0.005  # an error this small, relative to the costs' interquartile range, leaves few to sort
_SAMPLE_SIZE = 500  # enough costs to find their quartiles
_MIN_CURVATURE = 1e-200  # given to a linear cost, so that one division serves every segment


def estimate(segments: Segments, x: Vector, slope: float) -> Vector:
    """Outputs near the equilibrium for piecewise-quadratic costs, or x if none are found.

    This is the secant method on the companies' marginal revenues λ: each company's supply is
    replaced by the line through its last two values, and that market is cleared in closed form.
    Nothing rests on its convergence, since an exact step follows from any point.
    """
    market, owner, m = segments.market, segments.owner, segments.sellers
    at, intercept = segments.anchors(x), market.demand.price(0.0)
    offset = 0.0 if at is x else segments.outputs(x) - np.bincount(owner, at, m)
    to, own = np.empty(owner.size), slope * segments.conduct

    def supply(level: Vector) -> Vector:
        for start in range(0, owner.size, BLOCK):
            block = slice(start, start + BLOCK)
            y = level.take(owner[block], mode="clip") - segments.linear[block]
            y /= segments.curvature[block] + _MIN_CURVATURE
            np.minimum(np.maximum(y, segments.left[block]), segments.right[block], out=to[block])
        return np.add(np.bincount(owner, to, m), offset, dtype=float)

    sample = np.sort(segments.linear[:: max(1, owner.size // _SAMPLE_SIZE)])
    cheap, dear = sample[sample.size // 4], sample[-sample.size // 4]
    before, level = np.full(m, cheap), np.full(m, dear)
    earlier, rate = supply(before), np.zeros(m)
    best, least, misses = None, abs(intercept) + abs(cheap) + abs(dear), 0
    for _ in range(_MAX_ITER):
        q = supply(level)
        error = max_norm(intercept - slope * q.sum() - own * q - level)
        misses += not error < least / 2
        if error < least:
            best, least = level, error
        if error <= _RTOL * (dear - cheap) or misses > _MAX_MISSES:
            break
        np.divide(q - earlier, level - before, out=rate, where=level != before)
        damping = 1 / (1 + own * rate)
        base, response = (q - rate * level) * damping, rate * damping
        price = (intercept - slope * base.sum()) / (1 + slope * response.sum())
        before, earlier, level = level, q, price - own * (base + response * price)
    if best is None:
        return x
    if best is not level:
        supply(best)
    return segments.moved(x, at, to)
