"""The one representation behind every separable cost."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.arrays import Indices, Vector
from .._numerics.labels import Labels, common_labels

_SLOPE_AT = 1e-200  # stands for |x| = 0 in the slope of a power, which may be infinite there
_CURVATURE_AT = 1e-10  # the same in its curvature; larger, so that a Newton step can still leave 0


@dataclass(frozen=True, eq=False, repr=False)
class SeparableCost:
    """A cost h(x) = Σⱼ hⱼ(xⱼ) in which each hⱼ is continuous and smooth between its breaks.

    On piece k, hⱼ(t) = quadratic·t² + linear·t + constant + Σᵢ scaleᵢ·|t|^powerᵢ. Build one with
    `QuadraticCost`, `PowerCost`, `AbsoluteCost`, `PiecewiseLinearCost`, `MaxCost` and `+`.

    Attributes
    ----------
    breaks : (n, K − 1), increasing along each row and padded with +inf
    quadratic, linear, constant : (n, K)
    scale, power : (n, K, T)
    labels : the names of the coordinates, if the data were pandas objects
    """

    breaks: Vector
    quadratic: Vector
    linear: Vector
    constant: Vector
    scale: Vector
    power: Vector
    labels: Labels = None

    @property
    def n(self) -> int:
        return len(self.linear)

    @property
    def is_quadratic(self) -> bool:
        """Whether every hⱼ is one quadratic."""
        return self.breaks.size + self.scale.size == 0

    @cached_property
    def is_convex(self) -> bool:
        """Whether h is convex on all of Rⁿ."""
        bends = self.scale * (self.power - 1)
        return bool((self.quadratic >= 0).all() and (bends >= 0).all())

    def __repr__(self) -> str:
        return f"SeparableCost(n={self.n}, pieces={self.linear.shape[1]})"

    def __call__(self, x: ArrayLike) -> float:
        return float(self.values(np.asarray(x, dtype=float)).sum())

    def piece(self, x: Vector) -> Indices:
        """The piece that holds each xⱼ; a break belongs to the piece on its right."""
        return (self.breaks <= x[:, None]).sum(axis=1)

    def ends(self, piece: Indices) -> tuple[Vector, Vector]:
        """The left and right ends of the given pieces."""
        edges = np.pad(self.breaks, ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf))
        rows = np.arange(self.n)
        return edges[rows, piece], edges[rows, piece + 1]

    def coefficients(self, piece: Indices) -> tuple[Vector, ...]:
        """The arrays (quadratic, linear, constant, scale, power) of the given pieces."""
        at: Any = (np.arange(self.n), piece) if self.breaks.size else (slice(None), 0)
        return (
            self.quadratic[at],
            self.linear[at],
            self.constant[at],
            self.scale[at],
            self.power[at],
        )

    def values(self, x: Vector, piece: Indices | None = None) -> Vector:
        """Each hⱼ(xⱼ)."""
        a, b, c, scale, power = self.coefficients(self.piece(x) if piece is None else piece)
        return (a * x + b) * x + c + (scale * np.abs(x)[:, None] ** power).sum(axis=1)

    def slopes(self, x: Vector, piece: Indices | None = None) -> Vector:
        """Each right derivative hⱼ′(xⱼ), or the derivative of the given piece."""
        a, b, _, scale, power = self.coefficients(self.piece(x) if piece is None else piece)
        if not scale.size:
            return 2 * a * x + b
        size = np.maximum(np.abs(x), _SLOPE_AT)[:, None]
        return 2 * a * x + b + np.copysign(1, x) * (scale * power * size ** (power - 1)).sum(axis=1)

    def curvatures(self, x: Vector, piece: Indices | None = None) -> Vector:
        """Each hⱼ″(xⱼ). A power below 2 has none at 0, and is given that at `_CURVATURE_AT`."""
        a, _, _, scale, power = self.coefficients(self.piece(x) if piece is None else piece)
        size = np.maximum(np.abs(x), _CURVATURE_AT)[:, None]
        return 2 * a + (scale * power * (power - 1) * size ** (power - 2)).sum(axis=1)

    def subgradient(self, x: Vector) -> Vector:
        """The mean of the left and right derivatives."""
        if not self.breaks.size:
            return self.slopes(x)
        return (self.slopes(x) + self.slopes(x, (self.breaks < x[:, None]).sum(axis=1))) / 2

    def increase(self, x: Vector, d: Vector) -> float:
        """h(x + d) − h(x), without cancellation when d is small."""
        y = x + d
        piece = self.piece(x)
        a, b, _, scale, power = self.coefficients(piece)
        change = (a * (x + y) + b) * d
        if scale.size:
            near = np.abs(d) < np.abs(x) / 2
            ratio = np.log1p(np.divide(d, x, out=np.zeros_like(x), where=near))[:, None]
            before, after = np.abs(x)[:, None] ** power, np.abs(y)[:, None] ** power
            rise = np.where(near[:, None], before * np.expm1(power * ratio), after - before)
            change = change + (scale * rise).sum(axis=1)
        if self.breaks.size:
            change = change + (self.values(y) - self.values(y, piece))
        return float(change.sum())

    @cached_property
    def kinks(self) -> tuple[Indices, Vector, Vector]:
        """The coordinate, place and size of every jump in the derivative."""
        jumps = np.zeros_like(self.breaks)
        for k, places in enumerate(self.breaks.T):
            real = np.isfinite(places)
            at, left = np.where(real, places, 1.0), np.full(self.n, k)
            jumps[:, k] = np.where(real, self.slopes(at, left + 1) - self.slopes(at, left), 0.0)
        found = jumps > 0
        return np.nonzero(found)[0], self.breaks[found], jumps[found]

    def least_curvature(self, lower: Vector, upper: Vector) -> Vector:
        """A lower bound on each hⱼ″ between the bounds; exact for one power term a piece."""
        least = np.full(self.n, np.inf)
        for k in range(self.linear.shape[1]):
            piece = np.full(self.n, k)
            left, right = self.ends(piece)
            left, right = np.maximum(left, lower), np.minimum(right, upper)
            a, _, _, scale, power = self.coefficients(piece)
            sizes = np.abs([np.clip(0, left, right), left, right])[..., None]
            factor = scale * power * (power - 1)
            with np.errstate(all="ignore"):
                terms = np.where(factor == 0, 0.0, factor * sizes ** (power - 2))
            bound = 2 * a + terms.min(axis=0).sum(axis=1)
            least = np.where(left < right, np.minimum(least, bound), least)
        return np.where(lower < upper, least, 0.0)

    def take(self, units: ArrayLike) -> "SeparableCost":
        """The cost of the chosen coordinates."""
        rows = np.asarray(units)
        fields = (self.breaks, self.quadratic, self.linear, self.constant, self.scale, self.power)
        return SeparableCost(*(field[rows] for field in fields))

    def refined(self, breaks: Vector) -> tuple[Vector, ...]:
        """The coefficient arrays on a finer set of breaks."""
        starts = np.pad(breaks, ((0, 0), (1, 0)), constant_values=-np.inf)
        pieces = (np.minimum(self.piece(at), np.isfinite(self.breaks).sum(1)) for at in starts.T)
        columns = zip(*(self.coefficients(piece) for piece in pieces), strict=True)
        return tuple(np.stack(column, axis=1) for column in columns)

    def __add__(self, other: "SeparableCost") -> "SeparableCost":
        if not isinstance(other, SeparableCost):
            return NotImplemented
        if other.n != self.n:
            raise ValueError(f"cannot add costs of {self.n} and {other.n} variables")
        breaks = np.sort(np.hstack([self.breaks, other.breaks]), axis=1)
        ours, theirs = self.refined(breaks), other.refined(breaks)
        a, b, c = (ours[i] + theirs[i] for i in range(3))
        scale, power = (np.concatenate([ours[i], theirs[i]], axis=2) for i in (3, 4))
        labels = common_labels({"the first cost": self.labels, "the second": other.labels})
        return SeparableCost(breaks, a, b, c, scale, power, labels)
