"""Constructors of separable costs. Each argument has one entry a coordinate, or is a scalar."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._numerics.arrays import EPS, Vector, numbers, vector
from .._numerics.labels import Labels, common_labels, labels_of, vector_labels
from .._numerics.tolerances import CANCELLATION, TINY
from .separable import SeparableCost

_MAX_CROSSING = 1e15  # near 1/EPS; further out, rounding alone can make two pieces cross
_BRENT_RTOL = 4 * EPS  # the least that `brentq` accepts
_BRENT_MAX_ITER = 2000  # enough to bisect from `_MAX_CROSSING` down to `TINY`


def _columns(**named: ArrayLike) -> tuple[list[Vector], Labels]:
    """The arguments as columns of one length, and their labels."""
    labels = common_labels({name: vector_labels(value) for name, value in named.items()})
    n = max(numbers(value, name).size for name, value in named.items())
    return [vector(value, name, n)[:, None] for name, value in named.items()], labels


def _piecewise_quadratic(
    breaks: Vector, a: Vector, b: Vector, c: Vector, labels: Labels
) -> SeparableCost:
    no_terms = np.zeros((*b.shape, 0))
    return SeparableCost(breaks, a, b, c, no_terms, no_terms, labels)


def QuadraticCost(
    quadratic: ArrayLike, linear: ArrayLike = 0.0, constant: ArrayLike = 0.0
) -> SeparableCost:
    """hⱼ(t) = quadratic·t² + linear·t + constant."""
    (a, b, c), labels = _columns(quadratic=quadratic, linear=linear, constant=constant)
    return _piecewise_quadratic(np.zeros((len(a), 0)), a, b, c, labels)


def PowerCost(
    scale: ArrayLike, power: ArrayLike, linear: ArrayLike = 0.0, constant: ArrayLike = 0.0
) -> SeparableCost:
    """hⱼ(t) = scale·|t|^power + linear·t + constant, which is concave for a power below 1."""
    (s, p, b, c), labels = _columns(scale=scale, power=power, linear=linear, constant=constant)
    if (p <= 0).any():
        raise ValueError(f"power must be positive; got {p.min():g}")
    cost = QuadraticCost(np.where(p == 2, s, 0)[:, 0], b[:, 0], c[:, 0])
    if (p == 1).any():
        cost = cost + AbsoluteCost(np.where(p == 1, s, 0)[:, 0])
    other = (p != 1) & (p != 2) & (s != 0)
    if other.any():
        zero = np.zeros_like(s)
        terms = np.where(other, s, 0)[..., None], np.where(other, p, 2)[..., None]
        cost = cost + SeparableCost(zero[:, :0], zero, zero, zero, *terms)
    return replace(cost, labels=labels)


def AbsoluteCost(weight: ArrayLike, center: ArrayLike = 0.0) -> SeparableCost:
    """hⱼ(t) = weight·|t − center|, with weight ≥ 0."""
    (w, at), labels = _columns(weight=weight, center=center)
    if (w < 0).any():
        raise ValueError(f"a negative weight ({w.min():g}) makes a concave kink")
    slopes = np.hstack([-w, w])
    return _piecewise_quadratic(at, np.zeros_like(slopes), slopes, -slopes * at, labels)


def PiecewiseLinearCost(points: Sequence[ArrayLike]) -> SeparableCost:
    """hⱼ is convex, joins the (t, cost) pairs in `points[j]`, and goes straight on past them."""
    curves = [numbers(curve, f"points[{j}]") for j, curve in enumerate(points)]
    for j, curve in enumerate(curves):
        if curve.ndim != 2 or curve.shape[1] != 2 or len(curve) < 2:
            raise ValueError(f"points[{j}] must be two or more (t, cost) pairs")
        if not np.isfinite(curve).all() or (np.diff(curve[:, 0]) <= 0).any():
            raise ValueError(f"points[{j}] must be finite, with t increasing")
    pieces = max(len(curve) for curve in curves) - 1
    breaks = np.full((len(curves), pieces - 1), np.inf)
    b, c = np.zeros((2, len(curves), pieces))
    for j, curve in enumerate(curves):
        t, cost = curve.T
        slopes = np.diff(cost) / np.diff(t)
        if (np.diff(slopes) < -CANCELLATION * np.abs(slopes).max()).any():
            raise ValueError(f"points[{j}] is not convex: its slope falls")
        slopes = np.maximum.accumulate(slopes)
        k = np.minimum(np.arange(pieces), len(slopes) - 1)
        breaks[j, : len(t) - 2], b[j], c[j] = t[1:-1], slopes[k], cost[k] - slopes[k] * t[k]
    return _piecewise_quadratic(breaks, np.zeros_like(b), b, c, labels_of(points))


def MaxCost(first: SeparableCost, second: SeparableCost) -> SeparableCost:
    """hⱼ(t) = max{firstⱼ(t), secondⱼ(t)}, with every crossing located exactly."""
    if first.n != second.n:
        raise ValueError(f"cannot compare costs of {first.n} and {second.n} variables")
    terms = max(first.scale.shape[2], second.scale.shape[2])
    envelopes = [_envelope(first.take([j]), second.take([j])) for j in range(first.n)]
    pieces = max(len(envelope) for envelope in envelopes)
    breaks = np.full((first.n, pieces - 1), np.inf)
    a, b, c = np.zeros((3, first.n, pieces))
    scale, power = np.zeros((first.n, pieces, terms)), np.full((first.n, pieces, terms), 2.0)
    for j, envelope in enumerate(envelopes):
        breaks[j, : len(envelope) - 1] = [start for start, _ in envelope[1:]]
        for k in range(pieces):
            a[j, k], b[j, k], c[j, k], s, p = envelope[min(k, len(envelope) - 1)][1]
            scale[j, k, : len(s)], power[j, k, : len(p)] = s, p
    labels = common_labels({"the first cost": first.labels, "the second": second.labels})
    return SeparableCost(breaks, a, b, c, scale, power, labels)


def _envelope(first: SeparableCost, second: SeparableCost) -> list[tuple[float, tuple]]:
    """The upper envelope of two costs of one variable, as (start, coefficients) of each piece."""
    edges = np.concatenate(
        [[-_MAX_CROSSING, 0.0, _MAX_CROSSING], first.breaks[0], second.breaks[0]]
    )
    found: list[tuple[float, tuple]] = []
    for left, right in pairwise(np.unique(edges[np.isfinite(edges)])):
        inside = np.array([(left + right) / 2])
        rivals = [
            tuple(field[0].tolist() for field in cost.coefficients(cost.piece(inside)))
            for cost in (first, second)
        ]
        side = 1.0 if left >= 0 else -1.0
        gap: dict[float, float] = {}
        for sign, (a, b, c, scale, power) in zip((1, -1), rivals, strict=True):
            for p, weight in [(2.0, a), (1.0, side * b), (0.0, c), *zip(power, scale, strict=True)]:
                gap[p] = gap.get(p, 0.0) + sign * weight
        crossings = sorted(side * t for t in _sign_changes(gap, *sorted(np.abs([left, right]))))
        for start, end in pairwise([left, *crossings, right]):
            winner = rivals[int(_scaled_sum(gap, abs(start + end) / 2) < 0)]
            if not found or winner != found[-1][1]:
                found.append((start, winner))
    return found


def _scaled_sum(terms: dict[float, float], t: float) -> float:
    """Σ weight·t^power for t > 0, divided by a positive number so that it cannot overflow."""
    powers = [p for p, weight in terms.items() if weight]
    top = max(powers, default=0) if t > 1 else min(powers, default=0)
    return sum(terms[p] * t ** (p - top) for p in powers)


def _sign_changes(terms: dict[float, float], low: float, high: float) -> list[float]:
    """Where Σ weight·t^power changes sign in (low, high), for low ≥ 0.

    Divided by its lowest power, the sum has a derivative with one term fewer, and is monotone
    between that derivative's sign changes.
    """
    terms = {p: weight for p, weight in terms.items() if weight}
    if len(terms) < 2:
        return []
    least = min(terms)
    turns = _sign_changes({p - least - 1: w * (p - least) for p, w in terms.items()}, low, high)
    return [
        scipy.optimize.brentq(
            lambda t: _scaled_sum(terms, t),
            a,
            b,
            xtol=TINY,
            rtol=_BRENT_RTOL,
            maxiter=_BRENT_MAX_ITER,
        )
        for a, b in pairwise([low, *turns, high])
        if _scaled_sum(terms, a) * _scaled_sum(terms, b) < 0
    ]
