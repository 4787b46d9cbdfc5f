"""Values and tangent planes of the black-box terms of a section."""

from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import EPS, Vector, max_norm
from ..._numerics.differences.gradients import Differences, Estimate, too_few_values
from ...bifunctions import Section
from ...errors import EvaluationError, SubproblemError
from ..region import Region

# Lengths relative to the point.
RTOL = 1e-13  # the error that a step aims at: some hundreds of roundings
PROBE = 1e-3  # a test step: local, yet its square is above rounding
NEAR = 1e-6  # within this, a smooth slope changes by less than differences can tell
_EXTRAPOLATIONS = (3e-4, 3e-6)  # from a kink: first where a stencil has room, then nearer

# A step p is accepted if h ends at most this fraction of ⟨p, Mp⟩ above its model, whose Hessian is
# M. The model falls by half of that product, so a fraction below ½ means descent.
MODEL_RTOL = 0.4

_CROSSING_ROUNDINGS = 100  # a probe this many roundings long crosses a kink at the centre
_MAX_CROSSING = 1e-9  # its greatest length, relative to the point
_STENCIL_ROUNDINGS = 1e6  # the same for finite differences, which need room on one side
_MAX_STENCIL_CROSSING = 1e-7

# How far f must lie below a tangent to be called non-convex. A false alarm would end a sound run.
_TANGENT_RTOL = 1e-4  # relative to the tangent's rise
_TANGENT_ROUNDINGS = 1e3

_GRADIENT_ROUNDINGS = 3e4  # the error of an accurate gradient, as from a short stencil
_ROUGH_RTOL = 1e-6  # a slope with a larger error is from a stencil squeezed between kinks
_LINEAR_TOL = 1e-9  # h counts as linear if its bend moves the step by less: the promised accuracy
_SAME_PIECE_RTOL = 1e-3  # slopes this close, relative to a kink's jump, are of one piece
_OFF_KINK_RTOL = 1e-2  # a slope this accurate, relative to the jump, was taken off the kinks

# A relative change of slope beyond either of these is a kink, and not curvature.
_MAX_CURVATURE = 1e4  # times the relative distance
_MAX_SLOPE_CHANGE = 5e-5


class Plane(NamedTuple):
    """A value and a subgradient at a point.

    `error` bounds what finite differences got wrong in the slope, and `depth` is how far the plane
    lies below the function at the centre.
    """

    point: Vector
    value: float
    slope: Vector
    error: float
    depth: float = 0.0

    @property
    def is_rough(self) -> bool:
        return self.error > _ROUGH_RTOL * max_norm(self.slope)


class Sampler:
    """The sum h of a section's opaque terms, evaluated only between the region's bounds.

    Attributes
    ----------
    y, value, centre : the centre, h(y), and a plane there
    scale : the size of y, and at least `unit`
    inside : a point well inside the region, once h has been found to have no values outside
    """

    def __init__(self, section: Section, region: Region, modulus: float, unit: float) -> None:
        self.terms, self.modulus, self.unit = section.opaque, modulus, unit
        self.lower, self.upper = region.bounds
        self.anchor_size = max_norm(region.anchor)
        self.given = [(f, x) for f, x in self.terms if f.has_subgradient]
        others = [f.unchecked(x) for f, x in self.terms if not f.has_subgradient]
        every = [f.unchecked(x) for f, x in self.terms]
        self.is_exact = not others
        self._all = Differences(lambda y: sum(h(y) for h in every), self.lower, self.upper, unit)
        summed = others[0] if len(others) == 1 else lambda y: sum(h(y) for h in others)
        self._others = Differences(summed, self.lower, self.upper, unit)
        self.inside: Vector | None = None

    def recentre(self, y: Vector) -> None:
        self.y = self._snapped(y)
        self.value = self._value(self.y)
        self.scale, self._measured = max(self.unit, max_norm(y)), False
        if not self.is_exact:
            self.measure_noise(self._inward(self.y))
        self.centre = self._tangent(self.y)

    def smooth_plane(self, y: Vector, is_far: bool) -> Plane | None:
        """The tangent at y, or None if finite differences show that h is not smooth there.

        `is_far` says that the rounding of the values may have changed since the last call.
        """
        y, slope, error = self._snapped(y), np.zeros(y.size), 0.0
        value = self._value(y)
        if is_far and not (self.is_exact and self._all.noise):
            self._others.noise = self._all.measure_noise(y, self._inward(y))
        if not self.is_exact:
            if (found := self._others.smooth_gradient(y)) is None:
                return None
            slope, error = found.gradient, found.error.max()
        return Plane(y, value, sum((f.subgradient(x, y) for f, x in self.given), slope), error)

    def value_at(self, y: Vector) -> float:
        """h(y), or infinity where it has no value."""
        try:
            return self._value(self._snapped(y))
        except EvaluationError:
            return np.inf

    def rounding_at(self, plane: Plane) -> float:
        """How far the difference of two values near a plane's point may be out."""
        terms = abs(plane.value) + np.abs(plane.slope) @ np.abs(plane.point)
        return float(4 * self._all.noise + 4 * EPS * terms)

    def is_quadratic_between(self, first: Plane, second: Plane) -> bool:
        """Whether the trapezoidal rule gives the change in h, to a fifth of its curved part."""
        s, change = second.point - first.point, second.slope - first.slope
        defect = second.value - first.value - (first.slope + change / 2) @ s
        noise = self.rounding_at(second) + (first.error + second.error) * max_norm(s)
        return bool(abs(defect) <= 0.2 * (change @ s) + 2 * noise)

    def _clip(self, y: Vector) -> Vector:
        return np.minimum(np.maximum(y, self.lower), self.upper)

    def _snapped(self, y: Vector) -> Vector:
        """y, put on any bound that it misses only by rounding."""
        rounding = 4 * EPS * max(self.anchor_size, max_norm(y))
        y = np.where(y < self.lower + rounding, self.lower, y)
        return np.where(y > self.upper - rounding, self.upper, y)

    def _value(self, y: Vector) -> float:
        return sum(f(x, y) for f, x in self.terms)

    def _inward(self, y: Vector) -> Vector:
        return self._all.inward(y, np.zeros(y.size) if self.inside is None else self.inside - y)

    def measure_noise(self, direction: Vector) -> None:
        """Find how much the values near the centre are rounded."""
        if not self._measured:
            self._all.measure_noise(self.y, direction)
            self._measured = True

    def rounding(self, slope_size: float) -> float:
        """How far the difference of two values may be out, given the size of the slopes."""
        return 4 * self._all.noise + 4 * EPS * (abs(self.value) + slope_size * max_norm(self.y))

    def least_radius(self, slope_size: float) -> float:
        """The shortest probe that is sure to cross the kinks on which the centre lies."""
        rounding = self.rounding(slope_size) / (slope_size or 1.0) + EPS * self.scale
        if self.is_exact:
            return min(_CROSSING_ROUNDINGS * rounding, _MAX_CROSSING * self.scale)
        return min(_STENCIL_ROUNDINGS * rounding, _MAX_STENCIL_CROSSING * self.scale)

    def is_near(self, plane: Plane) -> bool:
        slope_size = max(max_norm(plane.slope), max_norm(self.centre.slope))
        return max_norm(plane.point - self.y) <= 30 * self.least_radius(slope_size)

    def holds_at_centre(self, plane: Plane) -> bool:
        """Whether a plane is from near the centre, or, on differences, h is linear in between."""
        gap = plane.depth + self.rounding(max_norm(plane.slope))
        linear = gap <= _LINEAR_TOL * self.unit * self.modulus * max_norm(plane.point - self.y)
        return self.is_near(plane) or (linear and not self.is_exact)

    def rise(self, step: Vector) -> float:
        """h(y + step) − h(y)."""
        y = self._snapped(self.y + step)
        value = self._value(y)
        self._require_below(self.centre, y, value)
        return value - self.value

    def plane(self, step: Vector) -> Plane:
        """The tangent at y + step."""
        plane = self._tangent(self._snapped(self.y + step))
        self._require_below(plane, self.y, self.value)
        r = self.y - plane.point
        depth = self.value - plane.value - float(plane.slope @ r)
        return plane._replace(depth=depth if depth > self.rounding(max_norm(plane.slope)) else 0.0)

    def _require_below(self, plane: Plane, y: Vector, value: float) -> None:
        r, slope_size = y - plane.point, max_norm(plane.slope)
        excess = plane.value + plane.slope @ r - value - self.modulus * (r @ r)
        length = np.abs(r).sum() + NEAR * self.scale
        excess -= (_TANGENT_RTOL * slope_size + 10 * plane.error) * length
        if not self.is_exact:  # where slopes vanish, differences still err by the curvature
            excess -= _TANGENT_RTOL * self.modulus * self.scale * np.abs(r).sum()
        if excess > _TANGENT_ROUNDINGS * self.rounding(slope_size):
            self.measure_noise(y + plane.point - 2 * self.y)
        if excess <= (slack := _TANGENT_ROUNDINGS * self.rounding(slope_size)):
            return
        # A differenced slope may be at fault, so then the values must also lie above a chord.
        chord = ((t, plane.value + t * (value - plane.value)) for t in (1 / 2, 1 / 16))
        if self.given or any(self.value_at(plane.point + t * r) > v + slack for t, v in chord):
            raise SubproblemError(
                "f(x, ·) falls below one of its tangents: either it is not convex, or "
                "`subgradient` does not return a subgradient of f(x, ·) at y"
            )

    def _tangent(self, y: Vector) -> Plane:
        slope, error = np.zeros(y.size), 0.0
        if not self.is_exact:
            y, found = self._differences(y)
            slope, error = found.gradient, found.error.max()
        value = self.value if y is self.y else self._value(y)
        return Plane(y, value, sum((f.subgradient(x, y) for f, x in self.given), slope), error)

    def _differences(self, start: Vector) -> tuple[Vector, Estimate]:
        """A point next to `start` that lies on no kink, and the gradient of its piece.

        For a probe next to the centre, that gradient is carried back to the centre.
        """
        differences, y = self._others, start
        distance, differences.noise = max_norm(start - self.y), self._all.noise
        if distance > 10 * PROBE * self.scale:
            differences.measure_noise(y, self._inward(y))
        found = differences.partials(y)
        size = max(max_norm(np.nan_to_num(found.gradient)), self.modulus * PROBE * self.scale)
        good = _GRADIENT_ROUNDINGS * (differences.noise / self.scale + EPS * size)
        origin = self.y if distance <= 3 * NEAR * self.scale else start
        if found.sided.any() or not found.error.max() <= good:
            jump = max(size, np.nan_to_num(found.error, posinf=0).max())
            aside, checked = self._off_kinks(start, jump, max_norm(start - origin) / 10)
            confirmed = max_norm(checked.gradient - found.gradient) <= _SAME_PIECE_RTOL * jump
            accurate = found.error.max() <= min(10 * checked.error.max(), good / _SAME_PIECE_RTOL)
            if not (confirmed and accurate):
                y, found = aside, checked
        if not np.isfinite(found.gradient).all():
            raise too_few_values(y)

        offset = max_norm(y - origin) / self.scale
        explained = size * min(_MAX_CURVATURE * offset, _MAX_SLOPE_CHANGE)
        for length in _EXTRAPOLATIONS if offset and found.error.max() > good else ():
            far = differences.limit(origin, y - origin, length)
            tol = 3 * found.error + far.error + explained
            agrees = (np.abs(far.gradient - found.gradient) <= tol).all()
            if agrees and far.error.max() < found.error.max():
                return y, far
        if RTOL < offset < NEAR:
            further = differences.partials(2 * y - origin)
            change = np.abs(further.gradient - found.gradient)
            clear = (3 * (found.error + further.error) < change) & (change <= explained)
            gradient = np.where(clear, 2 * found.gradient - further.gradient, found.gradient)
            found = found._replace(gradient=gradient)
        return y, found

    def _off_kinks(self, start: Vector, jump: float, distance: float) -> tuple[Vector, Estimate]:
        """Step aside at random, because slopes taken on a kink may belong to different pieces."""
        differences = self._others
        rounding = differences.noise / jump + EPS * max(self.scale, max_norm(start))
        distance = max(distance, _GRADIENT_ROUNDINGS / 10 * rounding)
        for _ in range(6):
            y = self._clip(start + self._inward(start) * min(distance, NEAR * self.scale))
            found, distance = differences.partials(y), 3 * distance
            # The slopes of one piece also give its slope straight on.
            on = self._clip(2 * y - start) - y
            miss = abs(differences.value(y + on) - differences.value(y) - found.gradient @ on)
            error = max(found.error.max(), miss / (max_norm(on) or 1.0) / 5)
            if error <= _OFF_KINK_RTOL * jump:
                return y, found
        return y, found._replace(error=np.maximum(found.error, error))
