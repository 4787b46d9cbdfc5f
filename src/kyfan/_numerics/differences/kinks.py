"""Find a jump in the slope of a function along a segment, from its values."""

from collections.abc import Callable

import numpy as np

from ..arrays import EPS, Vector

_INTERVALS = 16
_LEVELS = 7  # each has a quarter of the spacing, so the last resolves 1e-5 of the segment
_NOISE_RTOL = 1e3 * EPS  # a smaller fourth difference, beside the values, is their rounding

_STEADY = 16.0
"""A fourth difference over its spacing falls 64-fold a level for a smooth function. Over three
levels it falls as much at a jump in curvature, and grows as much for noise. At a kink it stays
within a factor of about 3."""


def has_kink(function: Callable[[Vector], float], start: Vector, end: Vector) -> bool:
    """Whether the slope jumps on the segment, where the fourth differences are largest.

    The function returns NaN where it has no value. Finding no kink does not prove that there is
    none.
    """
    jumps: list[float] = []
    # The first level is the whole segment in one stencil, which settles a cubic polynomial.
    for level, intervals in enumerate((4, *[_INTERVALS] * _LEVELS)):
        points = start + np.arange(intervals + 1)[:, None] * ((end - start) / intervals)
        values = np.array([function(point) for point in points])
        if not level and np.isnan(values).any():
            continue
        fourth = np.fmax(np.abs(np.convolve(values, (1, -4, 6, -4, 1), "valid")), 0.0)
        i = int(fourth.argmax())
        if not fourth[i] > _NOISE_RTOL * np.fmax.reduce(np.abs(values)):
            return False
        jumps.append(fourth[i] * 4**level)
        if level > 1 and jumps[-1] < jumps[-2] / _STEADY:
            return False
        start, end = points[i], points[i + 4]
    # A kink touches four of the differences, and noise touches them all.
    isolated = np.sort(fourth)[-5] < fourth[i] / _STEADY
    return bool(isolated and 1 / _STEADY < jumps[-1] / jumps[-4] < _STEADY)
