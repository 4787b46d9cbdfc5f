"""The derivative of a function of one variable, whose unit and rounding are both unknown.

The step is searched for. It is too long if the fifth differences exceed the noise, and too short if
the noise hides the slope. The noise is measured as in Moré and Wild, Estimating computational
noise, SIAM J. Sci. Comput. 33 (2011) 1292–1314. The function returns NaN where it has no value.
"""

import math
from collections.abc import Callable
from operator import mul
from typing import NamedTuple

import numpy as np

from .. import deadline
from ..arrays import EPS, Vector, max_norm
from ..tolerances import ROUNDING
from .gradients import CENTRAL_WEIGHTS, FORWARD_WEIGHTS, roughness

Function = Callable[[float], float]

_FIRST_STEP = 2.0**-10  # relative; short enough that one stencil is smooth for most functions
_SHORTEST = 2.0**-200  # relative; where the search ends at an infinite slope, as of √y at 0
_LONGEST = 2.0**20  # relative; where it ends for a function that is flat
_RTOL = 1e-10  # a slope this accurate ends the search, since a solution is judged no more finely
_USABLE_RTOL = 1e-6  # a rough stencil this accurate counts, in case the noise was underestimated
_FIFTH_DIFFERENCE = math.sqrt(252)  # the deviation of that of noise, in units of the noise
_SMOOTH = 6 * _FIFTH_DIFFERENCE  # a wide margin, since the noise is measured only roughly
SINGLE_EPS = float(np.finfo(np.float32).eps)
_NOISE_STEP = 1e-5  # relative; spans a hundred roundings of a single-precision argument
_NOISE_POINTS = 14  # they give ten fourth differences, of which a kink or a jump spoils four
_FOURTH_DIFFERENCE = 5.0  # the median size of a fourth difference of noise, in units of the noise


class Slope(NamedTuple):
    """A derivative from one stencil.

    Attributes
    ----------
    rounding : the error in `value` that is due to the noise of the function
    curvature : the size of the second derivative, or 0 if the noise hides it
    step : the spacing of the stencil, signed towards a side that has values
    """

    value: float
    rounding: float
    curvature: float
    step: float


def slope(function: Function, y: float, size: float, noisy: bool = False) -> Slope:
    """The derivative at y, where `size` is a first guess at the scale of y, or 0 for none.

    Unless `noisy`, the noise is measured only if the first stencil is not accurate.
    """
    if math.isnan(centre := function(y)):
        return Slope(math.nan, math.nan, 0.0, 0.0)
    spacing, size = _NOISE_STEP * size or _SHORTEST, size or 1.0
    # Steps are powers of two, so that the points of a stencil are exact.
    power = math.floor(math.log2(_FIRST_STEP * size))
    shortest = math.floor(math.log2(max(_SHORTEST * size, 4 * EPS * abs(y))))
    longest = math.ceil(math.log2(_LONGEST * max(1.0, size)))
    noise = EPS * abs(centre)
    best = last = _Stencil(function, y, centre, 2.0**power)
    if not noisy and best.is_accurate(noise):
        return best.slope(noise)
    noise = max(noise, measure_noise(function, y, spacing) or measure_noise(function, y, -spacing))
    too_short, too_long, stride = shortest - 1, longest + 1, 1
    while not (last is best and best.is_accurate(noise)):
        if last.is_too_long(noise) or abs(last.step) > abs(best.step):
            too_long = power
        else:
            too_short = power
        if too_long - too_short <= 1:
            break
        # The strides double until the step is bracketed, and bisection follows.
        stride, middle = 2 * stride, (too_short + too_long) // 2
        power = max(power - stride, middle) if power == too_long else min(power + stride, middle)
        last = _Stencil(function, y, centre, 2.0**power)
        best = min(best, last, key=lambda stencil: stencil.rank(noise))
    return best.slope(noise)


def linear_slopes(
    function: Callable[[Vector], float], y: Vector, sizes: Vector
) -> dict[int, Slope]:
    """The accurate slopes among one-sided differences; none unless the function is linear near y.

    `sizes` guess the scale of each variable, and are signed towards a side that has room.
    """
    steps = (y + _FIRST_STEP * sizes) - y
    ray, centre = steps * np.random.default_rng(0).uniform(0.5, 1.0, y.size), function(y)
    far, near = function(y + ray) - centre, function(y + ray / math.e) - centre
    if not (steps.all() and abs(far / math.e - near) <= ROUNDING * (abs(centre) + abs(far))):
        return {}
    values = np.array([function(point) - centre for point in y + np.diag(steps)]) / steps
    noise = EPS * (abs(centre) + np.abs(values) @ np.abs(y))
    if not abs(values @ ray - far) <= y.size * noise:
        return {}
    rounding = noise / np.abs(steps)
    accurate = np.flatnonzero(rounding < _RTOL * np.abs(values))
    return {int(j): Slope(values[j], rounding[j], 0.0, steps[j]) for j in accurate}


def measure_noise(function: Function, y: float, step: float = _NOISE_STEP) -> float:
    """The rounding of the values near y, on the side that the sign of `step` gives; 0 if unseen.

    The spacing grows until the values differ, since equal values may all have been rounded alike.
    """
    centre = function(y)
    while abs(step) < _LONGEST * max(1.0, abs(y)):
        if function(y + _NOISE_POINTS * step) != centre:
            values = np.array([function(y + k * step) for k in range(1, _NOISE_POINTS + 1)])
            if (noise := _noise_of(values[~np.isnan(values)])) is not None:
                return noise
            if math.isnan(values[0]):
                break
        step *= math.e  # irrational, since round steps from a round y may give exact values
    return 0.0


def _noise_of(values: Vector) -> float | None:
    """The noise in evenly spaced values, or None if too many are equal to tell."""
    changes = np.abs(np.diff(values))
    if (jumps := changes[changes > 0]).size >= 3 / 4 * _NOISE_POINTS:
        fourth = np.diff(values, 4)
        alternates = np.count_nonzero(np.diff(np.sign(fourth))) >= fourth.size // 2
        return (
            alternates * float(np.sort(np.abs(fourth))[fourth.size // 2 - 1]) / _FOURTH_DIFFERENCE
        )
    # Coarse rounding makes a staircase. One step alone may be a true jump, unless it is tiny.
    flats = np.unique(values[1:][changes == 0]).size
    if jumps.size and (flats > 2 or (flats and jumps.max() <= SINGLE_EPS * max_norm(values))):
        return float(jumps.min()) / math.sqrt(12)  # the deviation of a uniform error
    return None


class _Stencil:
    """Seven values and a formula of sixth order: central, or one-sided where values are missing."""

    def __init__(self, function: Function, y: float, centre: float, t: float) -> None:
        deadline.check()
        right = [function(y + k * t) - centre for k in (1, 2, 3)]
        left = [function(y - k * t) - centre for k in (1, 2, 3)]
        if math.isnan(sum(right)):
            right, left, t = left, right, -t
        if math.isnan(sum(left)):
            right += [function(y + k * t) - centre for k in (4, 5, 6)]
            rises, weights, ordered = right, FORWARD_WEIGHTS, [0.0, *right]
        else:
            rises, weights, ordered = right + left, CENTRAL_WEIGHTS, [*left[::-1], 0.0, *right]
        self.y, self.step, self.roughness = y, t, roughness(ordered)
        self.bend = abs(ordered[0] - 2 * ordered[3] + ordered[6])
        self.amplification = math.hypot(sum(weights), *weights) / abs(t)
        self.own_noise = EPS * max(map(abs, rises))
        value = sum(map(mul, weights, rises)) / t
        # The formula's own rounding must not move a solution off an exact 0.
        self.value = 0.0 if abs(value) <= self.own_noise * self.amplification else value

    def slope(self, noise: float) -> Slope:
        # A rough stencil errs as if its roughness were noise.
        noise += self.own_noise + (
            0 if self.is_smooth(noise) else self.roughness / _FIFTH_DIFFERENCE
        )
        curvature = self.bend / (3 * self.step) / (3 * self.step)
        resolved = self.bend > math.sqrt(_SMOOTH) * noise
        return Slope(self.value, noise * self.amplification, curvature * resolved, self.step)

    def is_smooth(self, noise: float) -> bool:
        return self.roughness <= _SMOOTH * (noise + self.own_noise) < math.inf

    def is_accurate(self, noise: float, rtol: float = _RTOL) -> bool:
        found = self.slope(noise)
        error = found.rounding + self.roughness / _FIFTH_DIFFERENCE * self.amplification
        return error < rtol * (abs(found.value) + found.curvature * abs(self.y))

    def is_too_long(self, noise: float) -> bool:
        """Whether it is rough, or its values are so large that they bring noise of their own."""
        return not self.is_smooth(noise) or self.own_noise > noise

    def rank(self, noise: float) -> tuple[int, float]:
        """Usable stencils by their rounding; then rough ones, and empty ones, by their length."""
        if self.is_smooth(noise) or self.is_accurate(noise, _USABLE_RTOL):
            return 0, self.slope(noise).rounding
        return 1 + math.isnan(self.value), abs(self.step)
