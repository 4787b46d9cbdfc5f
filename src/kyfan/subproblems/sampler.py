"""Values and cutting planes of the black-box terms of a section."""

from typing import NamedTuple

import numpy as np

from .._arrays import EPS, Vector, max_norm, show
from ..bifunctions import Section
from ..bifunctions.differences import Differences, Estimate
from ..errors import EvaluationError
from .region import Region


class Plane(NamedTuple):
    """A value and a subgradient at a point. `error` bounds what finite differences got wrong."""

    point: Vector
    value: float
    slope: Vector
    error: float = 0.0


class Sampler:
    """The sum h of a section's opaque terms, evaluated only between the region's bounds."""

    def __init__(self, section: Section, region: Region) -> None:
        self.terms = section.opaque
        self.lower, self.upper = region.bounds
        self.given = [(f, x) for f, x in self.terms if f.has_subgradient]
        others = [f.unchecked(x) for f, x in self.terms if not f.has_subgradient]
        every = [f.unchecked(x) for f, x in self.terms]
        self.is_exact = not others
        self._all = Differences(lambda y: sum(h(y) for h in every), self.lower, self.upper)
        summed = others[0] if len(others) == 1 else lambda y: sum(h(y) for h in others)
        self._others = Differences(summed, self.lower, self.upper)
        self.noise = 0.0
        self.inside = np.zeros(region.size)
        """A step that points into the region, for when h has no values outside it."""

    def clip(self, y: Vector) -> Vector:
        return np.minimum(np.maximum(y, self.lower), self.upper)

    def value(self, y: Vector) -> float:
        return sum(f(x, y) for f, x in self.terms)

    def measure_noise(self, y: Vector, direction: Vector | None = None) -> None:
        """Find how much the values near y are rounded. Without a direction, take a random one."""
        if direction is None:
            direction = next(self._all.inward(y, self.inside), self.inside)
        self.noise = self._others.noise = self._all.measure_noise(y, direction)

    def plane(self, apex: Vector, offset: Vector | None = None) -> Plane:
        """The tangent at apex + offset, where the apex may lie on kinks and the offset is short."""
        y = apex if offset is None else self.clip(apex + offset)
        value, slope, error = self.value(y), np.zeros(y.size), 0.0
        if not self.is_exact:
            y, found = self._differences(apex, y)
            value, slope, error = self.value(y), found.gradient, found.error.max()
        return Plane(y, value, sum((f.subgradient(x, y) for f, x in self.given), slope), error)

    def _differences(self, apex: Vector, y: Vector) -> tuple[Vector, Estimate]:
        """A point next to y that lies on no kink, and the gradient there."""
        tool, scale = self._others, max(1.0, max_norm(y))
        found = tool.partials(y)
        size = max_norm(np.nan_to_num(found.gradient))
        good = 3e4 * (self.noise / scale + EPS * size)
        if found.error.max() <= good:
            return y, found

        # Slopes taken on a kink belong to different pieces, so step off it.
        start, u = y, next(tool.inward(y, self.inside), None)
        if u is not None:
            jump = max(size, np.nan_to_num(found.error, posinf=0).max(), 1e-300)
            nudge = max(max_norm(y - apex) / 10, 3e3 * (self.noise / jump + EPS * scale))
            for _ in range(3):
                y = self.clip(start + u * (min(nudge, 1e-6 * scale) / max_norm(u)))
                found, nudge = tool.partials(y), 10 * nudge
                if found.error.max() <= 1e-2 * jump:
                    break
        if not np.isfinite(found.gradient).all():
            raise EvaluationError(
                f"f has too few values around y = {show(y)} for finite differences; "
                "pass its subgradient"
            )
        for length in (3e-4, 3e-6):
            if found.error.max() <= good or max_norm(y - apex) > 1e-2 * length * scale:
                break
            if (y == apex).all():
                break
            far = tool.limit(apex, y - apex, length)
            drift = 1e3 * max_norm(y - apex) * size / scale
            if (abs(far.gradient - found.gradient) <= 3 * found.error + far.error + drift).all():
                better = far.error < found.error
                gradient = np.where(better, far.gradient, found.gradient)
                found = Estimate(gradient, np.minimum(far.error, found.error))
                if far.error.max() <= 1e-6 * size:
                    break
        return y, found
