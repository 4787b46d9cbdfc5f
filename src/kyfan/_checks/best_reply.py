"""One player's decision when the others stand still, and a search for its best reply.

`markets/clearing/reply.py` searches too, but needs a profit that is a sum of functions of one
variable. Here the cost is any function, known only by its values.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy

from .._numerics import deadline
from .._numerics.arrays import EPS, Matrix, Vector, max_norm, norm
from .._numerics.differences.slopes import Slope, linear_slopes, measure_noise, slope
from .._numerics.tolerances import CANCELLATION
from ..errors import EmptySetError, EvaluationError, SubproblemError
from ..sets import FeasibleSet
from ..subproblems import project
from ..subproblems.sampling import random_point

NOISE_FACTOR = 10.0  # a gain or a slope counts only above this multiple of its noise

_GRADIENT_RTOL = 1e-5  # a supplied gradient may be in single precision when its cost is not
_MANY_VARIABLES = 5  # with fewer, testing for a linear cost would save little work
_RANK_RTOL = 1e-7  # chords that span a direction by less do so only by a projection's error
_FARTHEST = 1e6  # relative length of a ray in an unbounded set, where a cost may fall for ever
_NEAR = 20.0  # relative; on a longer ray, a stretch of this length gets a grid of its own
_RANDOM_RAYS = 12  # besides those along the axes, for a player with several variables
_NUDGE = 0.01  # a descent also starts this far along a ray, since at a saddle the gradient is 0
_LONGEST_MOVE = 100.0  # relative; projecting from further away loses digits
_MAX_DESCENTS = 8
_MAX_ITER = 200  # of one descent
_MAX_HALVINGS = 30  # of one step
_NELDER_MEAD_EVALUATIONS = 300  # for each variable

_GRID = np.arange(2, 17) / 32
"""Evenly spaced samples, as fractions of a ray from either end."""

_COARSE_GRID = np.array([0.01, 0.2, 0.4, 0.6, 0.8, 1.0])
"""The samples of a ray on which the cost is expected to be linear."""

_LADDER = 0.5 ** np.r_[np.geomspace(1000, 50, 12), 49:4:-1]
"""Samples that close in on an end, since the unit of a variable that is near 0 is unknown."""

_LADDER_RTOL = 1e-3
"""The ladder ends at this relative distance from a point that is not 0. Descent does the rest."""


@dataclass(frozen=True, eq=False)
class Decision:
    """A cost over a set.

    Attributes
    ----------
    cost : returns NaN where it has no value
    confined : the cost has no values just outside C, so differences must stay in C
    noisy : the cost is rounded far more coarsely than double precision
    given : the cost's gradient, if it is supplied
    """

    cost: Callable[[Vector], float]
    C: FeasibleSet
    confined: bool = False
    noisy: bool = False
    given: Callable[[Vector], Vector] | None = None

    def gradient(self, y: Vector) -> Vector:
        """The supplied gradient where it is finite, or else differences, which may give NaN."""
        if self.given is not None:
            with suppress(EvaluationError):
                return self.given(y)
        return self.slopes(y)[0]

    def slopes(self, y: Vector) -> Matrix:
        """A row for each field of `Slope`, and a column for each variable."""
        if not self.confined:
            lower, upper = self.C.lower, self.C.upper
            sizes = np.minimum(max_norm(y), upper - lower)
            inward = np.where(upper - y >= y - lower, sizes, -sizes)
            worth_trying = y.size >= _MANY_VARIABLES and not self.noisy
            linear = linear_slopes(self.cost, y, inward) if worth_trying else {}
            pairs = enumerate(sizes.tolist())
            return np.array([linear.get(j) or self._partial(y, j, size) for j, size in pairs]).T
        # Chords to other points stay in a convex set. Their slopes give the gradient in it.
        rng, radius = np.random.default_rng(0), np.full(y.size, max(1.0, max_norm(y)))
        chords = np.array([random_point(self.C, y, radius, rng) - y for _ in range(2 * y.size + 4)])
        slopes = [slope(self._along(y, chord), 1.0, 1.0, self.noisy) for chord in chords]
        values, rounding, *_ = np.array(slopes).T
        if not (known := np.isfinite(values)).any():
            return np.full((len(Slope._fields), y.size), np.nan)
        inverse = np.linalg.pinv(chords[known], _RANK_RTOL)
        return np.array([inverse @ values[known], abs(inverse) @ rounding[known], 0 * y, 0 * y])

    def _partial(self, y: Vector, j: int, size: float) -> Slope:
        lower, upper, point = float(self.C.lower[j]), float(self.C.upper[j]), y.copy()
        if lower == upper:
            return Slope(0.0, 0.0, 0.0, 0.0)

        def along(value: float) -> float:
            point[j] = value
            return self.cost(point) if lower <= value <= upper else math.nan

        return slope(along, float(y[j]), size, self.noisy)

    def _along(self, y: Vector, chord: Vector) -> Callable[[float], float]:
        """The cost at y + (t − 1)·chord. From t = 1, steps are relative to the chord."""
        return lambda t: self.cost(y + (t - 1) * chord) if 1 <= t <= 2 else math.nan

    def contradicts_gradient(self, y: Vector, other: Vector) -> bool:
        """Whether the cost's slope towards another point of C differs from the gradient's."""
        chord = (other - y) / max(2.0, max_norm(other - y) / (max_norm(y) or np.inf))
        y = y + _NUDGE * chord  # off any kink or bound, where the two may rightly differ
        found, g = slope(self._along(y, chord), 1.0, 1.0, noisy=True), self.gradient(y)
        slack = _GRADIENT_RTOL * (np.abs(g) @ np.abs(chord) + found.curvature)
        # A cost that seems flat may have been rounded so, and says nothing of its slope.
        error = abs(g @ chord - found.value)
        return bool(found.value and error > slack + NOISE_FACTOR * found.rounding)

    def noise(self, y: Vector, other: Vector) -> float:
        """The rounding of the cost near y, as seen on a line towards another point of C."""
        chord = (other - y) * ((max_norm(y) or max_norm(other)) / (max_norm(other - y) or 1.0))
        return max(EPS * abs(self.cost(y)), measure_noise(self._along(y, chord), 1.0))

    def best_reply(self, start: Vector, smooth: bool) -> Vector:
        """The best point that samples on rays from the start, and descents from them, find.

        A sample starts a descent if a ridge parts it from every minimiser found so far, which for a
        convex cost never happens. This is a search: a narrow minimum can escape it.
        """
        ends = list(self._ends(start))
        rays = self._worth_scanning(start, ends)
        samples = [sample for end in rays for sample in self._minima(start, end)]
        found = [self._descend(start)]
        if start.size > 1:
            found.append(self._descend(start + _NUDGE * (ends[-1] - start)))
        for value, y, spacing in sorted(samples, key=lambda sample: sample[0]):
            if len(found) >= _MAX_DESCENTS:
                break
            lowest = value < min(least for least, _ in found)
            if lowest or all(self._ridge(y, z, max(value, least)) for least, z in found):
                found.append(self._descend(y, spacing))
        best = min(found, key=lambda pair: pair[0])[1]
        # A descent never quite reaches a minimiser at 0.
        best = min(np.where(np.abs(best) < EPS * np.abs(start), 0.0, best), best, key=self._value)
        # A projection from afar ends outside C by its rounding, which would pass for a gain.
        return self._nearest(best, best) if smooth else self._polished(best)

    def _nearest(self, y: Vector, fallback: Vector) -> Vector:
        """The projection of y on C, or the fallback if y is so far out that rounding hides C."""
        try:
            return project(self.C, y) if np.isfinite(y).all() else fallback
        except (EmptySetError, SubproblemError):
            return fallback

    def _ends(self, start: Vector) -> Iterator[Vector]:
        """The far ends of the rays: towards 0, along the axes, and in seeded directions."""
        C, rng, size = self.C, np.random.default_rng(0), max(1.0, max_norm(start))
        far = np.where(np.isfinite(C.upper - C.lower), C.upper - C.lower, _FARTHEST * size)
        moves = [*np.diag(far), *np.diag(-far)]
        if (C.lower < 0).any():
            moves.append(-start)
        for radius in (far, np.minimum(far, size)) if C.n > 1 else ():
            moves.extend(radius * rng.uniform(-1, 1, (_RANDOM_RAYS // 2, C.n)))
        for move in moves:
            yield self._nearest(self._nearest(start + move, start), start)  # once loses digits

    def _worth_scanning(self, start: Vector, ends: list[Vector]) -> list[Vector]:
        """The rays, less those on which a cost that seems linear, as in mixed strategies, is so.

        It seems linear if it is so at every sample of two rays that between them move all
        variables, and is not constant. One descent then finds its minimum.
        """
        if start.size < _MANY_VARIABLES:
            return ends
        now, middle = self.cost(start), np.mean(ends, axis=0)
        slack = NOISE_FACTOR * self.noise(start, middle)

        def is_linear(end: Vector, fractions: Vector) -> bool:
            rises = np.array([self.cost(start + t * (end - start)) for t in fractions]) - now
            line = fractions * rises[-1]
            return bool((np.abs(rises - line) <= slack + CANCELLATION * np.abs(line)).all())

        for end in middle, ends[-1]:
            is_flat = self.cost(end) == now or (end == start).all()
            if is_flat or not is_linear(end, np.r_[_fractions(start, end), 0.5 + _GRID]):
                return ends
        return [end for end in ends if (end != start).any() and not is_linear(end, _COARSE_GRID)]

    def _minima(self, start: Vector, end: Vector) -> list[tuple[float, Vector, float]]:
        """The samples of a segment that cost less than their neighbours, and the spacing."""
        deadline.check()
        if (start == end).all():
            return []
        points = np.vstack([_half(start, end), _half(end, start)[-2::-1]])
        values = np.fmin([*map(self.cost, points), np.inf], np.inf)  # NaN counts as infinite
        lowest = (values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:])
        places = np.flatnonzero(lowest) + 1
        return [(values[k], points[k], norm(points[k] - points[k - 1])) for k in places]

    def _value(self, y: Vector) -> float:
        """The cost at the point of C nearest to y, or infinity."""
        return float(np.fmin(self.cost(self._nearest(y, y)), np.inf))

    def _ridge(self, y: Vector, z: Vector, level: float) -> bool:
        return self.cost((y + z) / 2) > level or self.cost(y + (z - y) / 8) > level

    def _descend(self, y: Vector, first_move: float = 0.0) -> tuple[float, Vector]:
        """Projected gradient descent with Barzilai–Borwein steps and backtracking."""
        value, g = self.cost(y), self.gradient(y)
        step = (first_move or norm(y) or 1.0) / (norm(g) or 1.0)
        for _ in range(_MAX_ITER):
            step = min(step, _LONGEST_MOVE * (norm(y) or 1.0) / (norm(g) or 1.0))
            d = self._nearest(y - step * g, y) - y
            for _ in range(_MAX_HALVINGS):
                if not -g @ d > EPS * (abs(value) + step * (g @ g)):
                    return (math.inf if math.isnan(value) else value), y
                if (new := self.cost(y + d)) < value:
                    break
                d = d / 2
            else:
                break
            y, value, previous = y + d, new, g
            g = self.gradient(y)
            curvature = d @ (g - previous)
            step = float(d @ d / curvature) if curvature > 0 else 4 * step
        return value, y

    def _polished(self, y: Vector) -> Vector:
        """A search that needs no gradient, since descent along one stops at the first kink."""
        found = scipy.optimize.minimize(
            self._value,
            y,
            method="Nelder-Mead",
            options={"maxfev": _NELDER_MEAD_EVALUATIONS * y.size, "xatol": 0, "fatol": 0},
        )
        return min(y, self._nearest(found.x, y), key=self.cost)


def _half(point: Vector, other: Vector) -> Matrix:
    """Samples in order, from a point to the middle of its segment to the other."""
    return point + _fractions(point, other)[:, None] * (other - point)


def _fractions(point: Vector, other: Vector) -> Vector:
    """Where those samples lie. A long segment also gets those of a short one."""
    moved = point != other
    shortest = _LADDER_RTOL * np.abs(point[moved] / (other - point)[moved]).min()
    near = min(1.0, _NEAR * (max_norm(point) or 1.0) / max_norm(other - point))
    # Scaled by a power of two, most samples of the second ladder are those of the first.
    ladder = np.r_[_LADDER, np.exp2(np.ceil(np.log2(near))) * _LADDER]
    return np.unique(np.concatenate([[0.0], ladder[ladder >= shortest], near * _GRID, _GRID]))
