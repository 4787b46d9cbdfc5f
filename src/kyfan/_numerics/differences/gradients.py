"""Subgradients of a convex function from its values alone.

A stencil is trusted only if its fifth differences are no larger than the rounding of the values.
One that crosses a kink or leaves the function's domain fails that test; its clean side is then
used, or it shrinks. The result is the gradient of the smooth piece that holds the point.
The weights are those of Fornberg, "Generation of finite difference formulas on arbitrarily spaced
grids", Math. Comp. 51 (1988).
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import EvaluationError
from .. import deadline
from ..arrays import EPS, Vector, max_norm, norm, show
from ..tolerances import ROUNDING

CENTRAL_WEIGHTS = (3 / 4, -3 / 20, 1 / 60, -3 / 4, 3 / 20, -1 / 60)
FORWARD_WEIGHTS = (6.0, -15 / 2, 20 / 3, -15 / 4, 6 / 5, -1 / 6)
_CENTRAL_STENCIL = (1, 2, 3, -1, -2, -3), CENTRAL_WEIGHTS
_FORWARD_STENCIL = (1, 2, 3, 4, 5, 6), FORWARD_WEIGHTS
"""The nodes and weights of two formulas of sixth order, for rises above the centre's value."""

_ONE_SIDED = (5, -5, 10 / 3, -5 / 4, 1 / 5)  # the forward formula of fifth order

_FIRST_STEP = 2.0**-8  # relative; near ε^(1/7), where a sixth-order formula errs least
_ROUGH = 40  # a fifth difference of so many roundings is noise: its weights sum to 32 in size
_MAX_RAYS = 4  # each is an eighth of the last; a shorter one would cost every axis too many digits
_RAY_SPACINGS = (1e-4, 1e-6, 1e-8)  # relative; one of them is likely to be clear of kinks
_PROBE_LENGTH = 1e-3  # relative; a probe for the domain is about as long as a first stencil
_SMOOTH_BEND = 1e-6  # three slopes with a smaller second difference lie on one piece
_SLOPE_RTOL = 1e-11  # a slope this accurate needs no second look
_SLOPE_NOISE_FACTOR = 1e5  # nor does one that errs by the noise over a stencil shrunk twice
_EXTRAPOLATION_RTOL = 1e-5  # the error allowed in an extrapolated gradient
_NOISE_MARGIN = 1e3  # a function that rounds in steps can exceed its measured noise so many times


class Estimate(NamedTuple):
    """A gradient, the likely error of each entry, and which entries come from one side only.

    On a kink the error is the jump in the slope.
    """

    gradient: Vector
    error: Vector
    sided: NDArray[np.bool_]


def too_few_values(y: Vector) -> EvaluationError:
    return EvaluationError(
        f"f has too few values around y = {show(y)} for finite differences; pass its subgradient"
    )


class Differences:
    """Finite differences of `function`, which is never called outside [lower, upper].

    A coordinate below `unit` is taken to be near 0, and gets the steps of one of that size.
    """

    def __init__(
        self,
        function: Callable[[Vector], float],
        lower: Vector | float = -np.inf,
        upper: Vector | float = np.inf,
        unit: float = 1.0,
    ) -> None:
        self.function, self.lower, self.upper, self.unit = function, lower, upper, unit
        self.noise = 0.0
        self._curvatures: tuple[Vector, Vector] | None = None
        self.random = np.random.default_rng(0)

    def _try(self, y: Vector) -> float:
        """The value, or NaN. A probe may lie outside C, where the function may do anything."""
        deadline.check()
        try:
            value = self.function(y)
        except Exception:
            return math.nan
        return value if math.isfinite(value) else math.nan

    def value(self, y: Vector) -> float:
        """The value, or NaN where there is none."""
        return math.nan if (y < self.lower).any() or (y > self.upper).any() else self._try(y)

    def measure_noise(self, y: Vector, direction: Vector) -> float:
        """Set `noise` to the rounding of the values near y, as seen along a ray."""
        levels = []
        for length in _RAY_SPACINGS:
            step = direction * (length * max(self.unit, max_norm(y)) / (max_norm(direction) or 1.0))
            values = [self.value(y + k * step) for k in range(1, 11)]
            sixth = np.abs(np.diff(values, 6))
            if (sixth > 0).any():
                levels.append(float(np.median(sixth[sixth > 0])) / 15)
        self.noise = min(levels, default=0.0)
        return self.noise

    def partials(self, y: Vector) -> Estimate:
        """The derivative along each axis, or the mean of the two one-sided ones."""
        centre = self.value(y)
        lower, upper = np.broadcast_to(self.lower, y.shape), np.broadcast_to(self.upper, y.shape)
        found = np.full((y.size, 3), np.nan if math.isnan(centre) else 0.0)
        for j in np.flatnonzero((lower < upper) & (not math.isnan(centre))):
            found[j] = self._partial(y, int(j), centre, float(lower[j]), float(upper[j]))
        return Estimate(found[:, 0], found[:, 1], found[:, 2] != 0)

    def smooth_gradient(self, y: Vector) -> Estimate | None:
        """The gradient, or None unless it also gives the slope along a random ray.

        The ray sets one spacing for all axes, and shows whether the function is quadratic.
        """
        above, below = self.upper - y, y - self.lower
        t = _FIRST_STEP * 2.0 ** np.frexp(np.maximum(self.unit, np.abs(y)))[1]
        t = np.minimum(t, np.maximum(above, below) / 6) * np.where(above > below, 1, -1)
        centre, fractions = self.value(y), self.random.uniform(0.3, 0.6, y.size)
        for attempt in range(_MAX_RAYS):
            ray = t * fractions
            values = np.array([centre, *(self.value(y + k * ray) for k in range(1, 7))]) - centre
            # The points of the ray are rounded too, and by more, relative to its length.
            spread = 1 + max_norm(y) / (6 * max_norm(ray) or 1.0)
            rounding = self.noise + EPS * (abs(centre) + max_norm(values) * spread)
            if roughness(values.tolist()) <= _ROUGH * rounding:
                quadratic = not attempt and max_norm(np.diff(values, 3)) <= _ROUGH / 4 * rounding
                break
            t = t / 8
        else:
            return None

        def rise(multiple: Any) -> Vector:
            return self._on_axes(y, multiple * t) - centre

        central, spacing = np.minimum(above, below) >= 3 * np.abs(t), np.where(t == 0, np.inf, t)
        if quadratic:  # one value an entry is then exact, once the curvatures are known
            first = rise(1)
            if self._curvatures is None:
                self._curvatures = (rise(2) - 2 * first) / spacing**2, 4 * rounding / spacing**2
            curvatures, doubt = self._curvatures
            slope, noise = first / spacing - curvatures * t / 2, rounding + doubt * t**2 / 2
        else:
            stencil = np.where(central[:, None, None], _CENTRAL_STENCIL, _FORWARD_STENCIL)
            slope = (
                sum(weight * rise(node) for node, weight in stencil.transpose(2, 1, 0)) / spacing
            )
            noise = rounding * np.abs(stencil[:, 1]).sum(axis=1)
        error = (noise + EPS * np.abs(slope * y)) / np.abs(spacing)
        miss = abs(values[1:6] @ _ONE_SIDED - slope @ ray)
        slack = _ROUGH * (rounding + EPS * np.abs(slope) @ np.abs(y)) + 4 * norm(error * ray)
        return Estimate(slope, error, ~central) if miss <= slack else None

    def _on_axes(self, y: Vector, steps: Vector) -> Vector:
        """The values at y + stepⱼ·eⱼ for each j, or NaN. The points are kept within the bounds."""
        point, values = y.copy(), []
        ends = np.clip(y + steps, self.lower, self.upper)
        for j, (start, end) in enumerate(zip(y.tolist(), ends.tolist(), strict=True)):
            point[j] = end
            values.append(self._try(point))
            point[j] = start
        return np.array(values)

    def _partial(
        self, y: Vector, j: int, centre: float, lower: float, upper: float
    ) -> tuple[float, float, bool]:
        start = float(y[j])
        best = math.nan, math.inf, True

        def rises(t: float, multiples: range) -> list[float]:
            found = []
            for k in multiples:
                point = y.copy()
                point[j] = at = start + k * t
                found.append(self._try(point) - centre if lower <= at <= upper else math.nan)
            return found

        # A power of two, so that the points of the stencil are exact.
        t = _FIRST_STEP * 2.0 ** math.frexp(max(self.unit, abs(start)))[1]
        while t > ROUNDING * max(abs(start), _RAY_SPACINGS[0] * self.unit):
            right, left = rises(t, range(1, 4)), rises(-t, range(1, 4))
            sizes = [abs(v) for v in right + left if not math.isnan(v)] or [0.0]
            largest = max(sizes)
            rounding = self.noise + EPS * (abs(centre) + largest * (2 + abs(start) / t / 6)) / 2
            limit = _ROUGH * rounding
            slope = (
                sum(w * (a - b) for w, a, b in zip(CENTRAL_WEIGHTS, right, left, strict=False)) / t
            )
            if (rough := roughness([*left[::-1], 0.0, *right])) <= limit:
                return slope, (rounding + rough / 20) / t, False
            has_not_shrunk = rough > 4 * best[1] * t
            if has_not_shrunk and rough < _NOISE_MARGIN * limit:
                return best[0], best[1] / 10, False  # rounding, as it does not shrink with t
            if rough / t < best[1]:
                best = slope, rough / t, True

            sides = []
            for sign, near in (1, right), (-1, left):
                values = near + rises(sign * t, range(4, 7))
                slope = sum(w * v for w, v in zip(_ONE_SIDED, values, strict=False)) / (sign * t)
                sides.append((roughness([0.0, *values]), slope))
            (smoother, slope), (rougher, other) = sorted(sides, key=lambda side: side[0])
            if smoother <= limit and rougher > 4 * limit:
                return slope, (8 * rounding + smoother / 4) / t, True
            if smoother <= limit and abs(slope - other) * t > 100 * limit:
                return (slope + other) / 2, abs(slope - other), True
            if rougher == math.inf and smoother / t < best[1]:
                best = slope, smoother / t, True
            t /= 8
        return best

    def limit(self, y: Vector, direction: Vector, length: float) -> Estimate:
        """The gradient at y of the piece that lies along a ray, extrapolated from three points.

        Where several kinks or faces meet, the stencils have room only away from y.
        """
        step = direction * (length * max(self.unit, max_norm(y)) / max_norm(direction))
        a, b, c = (self.partials(y + k * step) for k in (1, 2, 3))
        bend = np.abs(a.gradient - 2 * b.gradient + c.gradient)
        error = (
            3 * a.error
            + 3 * b.error
            + c.error
            + np.where(bend < _SMOOTH_BEND, _PROBE_LENGTH * bend, bend)
        )
        gradient = 3 * (a.gradient - b.gradient) + c.gradient
        return Estimate(gradient, np.where(np.isnan(error), np.inf, error), a.sided)

    def inward(self, y: Vector, hint: Vector) -> Vector:
        """A random direction along which there are values, near `hint` if need be; or else 0."""
        length = _PROBE_LENGTH * max(self.unit, max_norm(y))
        hint = hint / (max_norm(hint) or 1.0)
        for attempt in range(200):
            u = self.random.uniform(-0.7, 0.7, y.size)
            u += np.copysign(0.3, u)
            if attempt == 24 and not hint.any():
                axes = np.vstack([np.eye(y.size), -np.eye(y.size)])
                hint = sum((e for e in axes if not math.isnan(self.value(y + length * e))), hint)
            if attempt >= 8:
                u = hint + (np.abs(u) if attempt % 2 else u) * 0.97**attempt
            u = np.where(y + length > self.upper, -np.abs(u), u)
            u = np.where(y - length < self.lower, np.abs(u), u)
            u = np.clip(y + length * u / max_norm(u), self.lower, self.upper) - y
            if u.any() and not math.isnan(self.value(y + u)):
                return u / max_norm(u)
        return np.zeros(y.size)

    def subgradient(self, y: Vector, hint: Vector) -> Vector:
        """An element of the subdifferential at y. `hint` points into the domain, or is 0."""
        u = self.inward(y, hint)
        self.measure_noise(y, u)
        plain = self.partials(y)
        good = _SLOPE_NOISE_FACTOR * self.noise + _SLOPE_RTOL * max_norm(
            np.nan_to_num(plain.gradient)
        )
        doubtful = plain.sided | ~(plain.error <= good)
        # Along one axis any slope between the two sides will do, but several do not combine.
        if doubtful.sum() > 1 or not np.isfinite(plain.gradient).all():
            for length in _RAY_SPACINGS if u.any() else ():
                ends = [self._adjacent_limit(y, sign * u, length) for sign in (1, -1)]
                if found := [end for end in ends if end is not None]:
                    gradient = np.mean([end.gradient for end in found], axis=0)
                    error = sum(end.error for end in found)
                    confirmed = (np.abs(gradient - plain.gradient) <= 3 * error + good).all()
                    return plain.gradient if confirmed else gradient
        if not np.isfinite(plain.gradient).all():
            raise too_few_values(y)
        return plain.gradient

    def _adjacent_limit(self, y: Vector, u: Vector, length: float) -> Estimate | None:
        """The `limit` along u, if it is accurate and no kink lies between its piece and y."""
        end = self.limit(y, u, length)
        size = max_norm(end.gradient)
        if not end.error.max() <= _EXTRAPOLATION_RTOL * size + _NOISE_MARGIN * self.noise / length:
            return None
        v, centre = u * (length / 100 * max(self.unit, max_norm(y))), self.value(y)
        one, two = (self.value(y + k * v) - centre for k in (1, 2))
        slack = 40 * self.noise + (end.error + 100 * _SLOPE_RTOL * size) @ np.abs(v)
        return end if abs(2 * one - two / 2 - end.gradient @ v) <= slack else None


def roughness(v: list[float]) -> float:
    """The larger of the two fifth differences of seven values, or infinity if one is missing."""
    first = v[5] - v[0] - 5 * (v[4] - v[1]) + 10 * (v[3] - v[2])
    second = v[6] - v[1] - 5 * (v[5] - v[2]) + 10 * (v[4] - v[3])
    return math.inf if math.isnan(first + second) else max(abs(first), abs(second))
