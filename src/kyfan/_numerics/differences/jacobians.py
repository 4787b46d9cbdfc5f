"""Jacobians by forward differences, from points between the bounds of C alone."""

from collections.abc import Callable
from itertools import count
from typing import Protocol

import numpy as np
import scipy.sparse as sp

from ...errors import EvaluationError
from ..arrays import EPS, Indices, Matrix, Vector, max_norm

Map = Callable[[Vector], Vector]


class Bounded(Protocol):
    """A set, of which only the bounds are read."""

    lower: Vector
    upper: Vector


_NEAR_ZERO = 1e-3  # relative to x's typical size; below it, steps stop shrinking with x
_OWN_STEP = 100.0  # a step on an entry's own scale is this multiple of √precision of the entry
_MAX_OWN_STEP = 0.1  # relative to the entry, however noisy F is
_MIN_COUPLED_STEP = 1e-12  # relative to x, where rows tie entries together; it leaves four digits
_MUCH_SHORTER = 10  # an own step is worth more values of F only if this much shorter than usual
_MAX_DENSITY = 0.1  # with a larger fraction of nonzero entries, dense algebra is the faster
_LOST_RTOL = 1e3 * EPS  # a smaller change in F has too few digits
_RETRY_FACTOR = 1e5  # its step then grows this much
_NOISE_MARGIN = 1e2  # F's own arithmetic may magnify the error of its terms so many times
_PROBE_OFFSET = 1e6  # in steps, about 1% of x: entries may vanish at a special point such as 0
_PROBE_LENGTH = 100  # in steps; a probe must lift weak entries above rounding
_PROBED_COLUMNS = 40  # random columns that suggest a stencil; few beside the n of a full Jacobian
_MAX_DIAGONALS = 60  # of a stencil; each costs a value of F
_PROBE_RTOL = 1e-2  # a stencil must predict a probe this well, which allows for F's curvature


def step_sizes(C: Bounded, x: Vector, precision: float = EPS, typical: float = 1.0) -> Vector:
    """A difference step for each coordinate: 0 for a fixed one, and never over half the width.

    `precision` is the relative error of F, and `typical` the size of x when it is not near 0.
    """
    width = C.upper - C.lower
    floor = np.minimum(np.clip(max_norm(x), _NEAR_ZERO * typical, typical), width)
    return np.minimum(np.sqrt(precision) * np.maximum(np.abs(x), floor), width / 2)


def own_sizes(x: Vector, precision: float, coupled: bool = False) -> Vector:
    """Steps that are short beside each entry of x, in case it is small because its unit is."""
    size = max_norm(x) or np.inf
    steps = min(_OWN_STEP * np.sqrt(precision), _MAX_OWN_STEP) * np.where(x == 0, size, np.abs(x))
    if coupled:
        least = _MIN_COUPLED_STEP * precision / EPS * size
        return np.where(np.abs(x) > least, np.maximum(steps, least), np.inf)
    return steps


def on_two_scales(
    F: Map,
    C: Bounded,
    x: Vector,
    Fx: Vector,
    sizes: Vector,
    precision: float,
    offsets: Indices | None,
) -> Matrix:
    """The Jacobian on a box, with the columns of small entries of x taken again on their own scale.

    If an entry is small because it is near 0, a short step is lost in rounding. If it is small
    because its unit is, a long one is wrong. The short one counts where they differ beyond noise.
    """

    def differenced(steps: Vector, retry: bool) -> Matrix:
        if offsets is None:
            return on_box(F, C, x, Fx, steps, retry)
        return on_stencil(F, C, x, Fx, steps, offsets)

    J, short = differenced(sizes, True), own_sizes(x, precision)
    if not (short := np.where(_MUCH_SHORTER * short < sizes, short, 0.0)).any():
        return J
    fine = differenced(short, False)
    noise = _NOISE_MARGIN * precision * (np.abs(Fx) + abs(fine) @ np.abs(x))
    if offsets is None:
        return np.where((np.abs(fine - J) * short > noise[:, None]) & (fine != 0), fine, J)
    gap = ((fine - J) * (fine != 0)).tocoo()
    gap.data *= np.abs(gap.data) * short[gap.col] > noise[gap.row]
    return (J + gap).tocsr()


def _quotient(F: Map, C: Bounded, x: Vector, Fx: Vector, h: Vector) -> tuple[Vector, Vector]:
    """A step ±h inside the box at whose end F is defined, and the change in F."""
    inward = np.where(x + h <= C.upper, h, -h)
    try:
        y = np.clip(x + inward, C.lower, C.upper)
        return y - x, F(y) - Fx
    except EvaluationError:
        y = np.clip(x - inward, C.lower, C.upper)
        if (y == x).all():
            raise
        return y - x, F(y) - Fx


def on_box(F: Map, C: Bounded, x: Vector, Fx: Vector, sizes: Vector, retry: bool = True) -> Matrix:
    """The dense Jacobian, one coordinate at a time."""
    J = np.zeros((x.size, x.size))
    noise = _LOST_RTOL * np.abs(Fx)
    for j in np.flatnonzero(sizes):
        h = np.zeros(x.size)
        h[j] = sizes[j]
        step, change = _quotient(F, C, x, Fx, h)
        if retry and (np.abs(change) <= noise).all():
            h[j] = min(_RETRY_FACTOR * sizes[j], (C.upper[j] - C.lower[j]) / 2)
            step, change = _quotient(F, C, x, Fx, h)
        if step[j]:
            J[:, j] = change / step[j]
    return J


def sparse_columns(F: Map, C: Bounded, x: Vector, Fx: Vector, sizes: Vector) -> Matrix | None:
    """The Jacobian one coordinate at a time, stored sparse; None as soon as it proves dense."""
    rows, values, counts = [np.zeros(0, np.intp)], [np.zeros(0)], np.zeros(x.size + 1, np.intp)
    total = 0
    for done, j in enumerate(np.flatnonzero(sizes), 1):
        h = np.zeros(x.size)
        h[j] = sizes[j]
        step, change = _quotient(F, C, x, Fx, h)
        rows.append(np.flatnonzero(change))
        values.append(change[rows[-1]] / step[j])
        counts[j + 1], total = rows[-1].size, total + rows[-1].size
        if total > _MAX_DENSITY * x.size * (done + 1 / _MAX_DENSITY):
            return None
    data = np.concatenate(values), np.concatenate(rows), np.cumsum(counts)
    return sp.csc_array(data, shape=(x.size, x.size)).tocsr()


def in_basis(F: Map, x: Vector, h: Vector, Z: Matrix) -> Matrix:
    """The dense Jacobian along the columns of diag(h)·Z, for orthonormal Z, and 0 across them."""
    centre, changes = F(x), np.zeros_like(Z)
    for j, z in enumerate(Z.T):
        try:
            changes[:, j] = F(x + h * z) - centre
        except EvaluationError:
            changes[:, j] = centre - F(x - h * z)
    return changes @ (Z.T / h)


def on_stencil(
    F: Map, C: Bounded, x: Vector, Fx: Vector, sizes: Vector, offsets: Indices
) -> Matrix:
    """The sparse Jacobian whose entries lie on the given diagonals, many columns at a time."""
    n = x.size
    period = next(p for p in count(offsets.size) if np.unique(offsets % p).size == offsets.size)
    diagonals = np.zeros((offsets.size, n))
    for first in range(period):
        h = np.zeros(n)
        h[first::period] = sizes[first::period]
        step, change = _quotient(F, C, x, Fx, h)
        columns = np.flatnonzero(step)
        diagonals[:, columns] = change[(columns - offsets[:, None]) % n] / step[columns]
    return sp.dia_array((diagonals, offsets), shape=(n, n)).tocsr()


def find_stencil(F: Map, C: Bounded, x: Vector, typical: float = 1.0) -> Indices | None:
    """The diagonals that hold the Jacobian on a box, or None unless they are few.

    Some columns suggest them, and a difference along a random direction tests the suggestion.
    """
    try:
        return _probe_stencil(F, C, x, typical)
    except EvaluationError:
        return None


def _probe_stencil(F: Map, C: Bounded, x: Vector, typical: float) -> Indices | None:
    n, rng = x.size, np.random.default_rng(0)
    radius = _PROBE_OFFSET * step_sizes(C, x, EPS, typical)
    x = rng.uniform(np.maximum(x - radius, C.lower), np.minimum(x + radius, C.upper))
    Fx, sizes, found = F(x), step_sizes(C, x, EPS, typical), {0}
    for j in (0, n - 1, *rng.integers(n, size=_PROBED_COLUMNS)):
        _, change = _quotient(F, C, x, Fx, np.where(np.arange(n) == j, _PROBE_LENGTH * sizes, 0.0))
        found.update(j - np.flatnonzero(change)[: _MAX_DIAGONALS + 1])
        if len(found) > _MAX_DIAGONALS:
            return None
    offsets = np.array(sorted(found))
    J = on_stencil(F, C, x, Fx, sizes, offsets)
    step, change = _quotient(F, C, x, Fx, _PROBE_LENGTH * sizes * rng.uniform(0.5, 1.0, n))
    slack = _PROBE_RTOL * (abs(J) @ np.abs(step)) + _LOST_RTOL * np.abs(Fx)
    return offsets if (np.abs(J @ step - change) <= slack).all() else None
