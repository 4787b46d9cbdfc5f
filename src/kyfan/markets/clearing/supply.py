"""Clear a market of piecewise-linear supply curves, by sorting their corners.

Everything is measured from the current outputs. A segment offers a change d between `low` and
`high` at the marginal cost `gap + curvature·d`, counted from its company's present marginal
revenue. If the price changes by p and company i's output by qᵢ, that revenue changes by
λᵢ = p − slope·qᵢ. So each company's sorted supply curve gives λᵢ as a function of p, and one
equation in p is left. This is breakpoint search, as for the continuous quadratic knapsack problem.

Price takers enter as one last company, the fringe. If the others' output alone would change the
price by z, then p = z − slope·q for the fringe's q, and its λ is p. So its curve, tabulated like
any other, gives p as a function of z, and the one equation is in z.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import EPS, Indices, Vector
from ..._numerics.tolerances import ROUNDING

_JUMP_RTOL = 1e-9  # a segment whose marginal cost rises less, relative to the window, is a jump
_PRICE_BOUND = 0.55  # |p| is at most half the window; a tenth more keeps the root inside

# One sort orders the corners of all companies, by the key company + _KEY_SCALE·λ/window.
_KEY_SCALE = 0.4  # keys must stay within ½ of their company's index
_KEY_LIMIT = 0.45  # those beyond the window are cut here
_KEY_OPENING = 0.46  # each curve's opening corner goes before them all


class Offers(NamedTuple):
    """Segments of supply, with finite low ≤ 0 ≤ high and curvature ≥ 0."""

    owner: Indices
    low: Vector
    high: Vector
    gap: Vector
    curvature: Vector


class _Curves(NamedTuple):
    """The corners of every company's supply curve, sorted by company and then by λ.

    Attributes
    ----------
    key : the company and λ in one number, which is what was sorted
    level : λ at the corner
    leave : the price change at which λ moves on from the corner, past any jump there
    rate : dλ/dp from there to the next corner
    arrive : as `key`, for the price change at which λ arrives at the corner
    last : that price change itself, for the last company's corners
    """

    key: Vector
    level: Vector
    leave: Vector
    rate: Vector
    arrive: Vector
    last: Vector


def clear(
    offers: Offers, companies: int, slope: float, window: float, rivals: bool, fringe: bool
) -> tuple[Vector, Indices]:
    """The changes at which every segment's marginal cost meets its company's marginal revenue.

    It also gives the jumps at the margin. `window` must be twice a bound on every |λᵢ| and on |p|.
    Without `rivals`, p stays 0.
    """
    owner, low, high, gap, curvature = offers
    start, end = gap + curvature * low, gap + curvature * high
    steep = end - start <= _JUMP_RTOL * window
    ramps, jumps = np.flatnonzero(~steep), np.flatnonzero(steep)
    r = Offers._make(column[ramps] for column in offers) if jumps.size else offers
    start, end = start[ramps], end[ramps]
    j_owner, j_gap, j_low, j_high = owner[jumps], gap[jumps], low[jumps], high[jumps]

    # Each curve opens at λ = −window with what is supplied there. Corners outside are dropped.
    weight = 1 / r.curvature
    opened, cheap = start <= -window, j_gap <= -window
    supply = np.zeros(companies)
    supply += np.bincount(r.owner, _supplied(r, -window), companies)
    supply += np.bincount(j_owner, np.where(cheap, j_high, j_low), companies)
    first_weight = np.bincount(r.owner, weight * (opened & (end > -window)), companies)
    starts = np.flatnonzero(~opened & (start < window))
    ends = np.flatnonzero(np.abs(end) < window)
    steps = np.flatnonzero(np.abs(j_gap) < window)
    curves = _tabulate(
        np.concatenate([np.arange(companies), r.owner[starts], r.owner[ends], j_owner[steps]]),
        np.concatenate([np.full(companies, -window), start[starts], end[ends], j_gap[steps]]),
        np.concatenate([first_weight, weight[starts], -weight[ends], np.zeros(steps.size)]),
        (j_high - j_low)[steps],
        supply,
        slope,
        window,
    )
    price, corner, level = _price(curves, companies, window, rivals, fringe)

    change = np.empty(owner.size)
    change[ramps] = _supplied(r, level[r.owner])
    if jumps.size == 0:
        return change, jumps
    key, margin = _key(j_owner, j_gap, window), curves.key[corner][j_owner]
    # A jump that λ has passed by more than rounding is exactly full.
    passed = price - curves.leave[corner] > ROUNDING * companies * window
    full = cheap | (key < margin) | ((key == margin) & passed[j_owner])
    change[jumps] = np.where(full, j_high, j_low)
    tied = jumps[~full & (key == margin)]
    wanted = (price - level) / slope - np.bincount(owner, change, companies)
    room = high[tied] - low[tied]
    fraction = wanted[owner[tied]] / np.bincount(owner[tied], room, companies)[owner[tied]]
    change[tied] = np.where(fraction < 1, low[tied] + np.fmax(fraction, 0) * room, high[tied])
    return change, tied


def _supplied(ramps: Offers, level: Vector | float) -> Vector:
    change = level - ramps.gap
    change /= ramps.curvature
    return np.minimum(np.maximum(change, ramps.low, out=change), ramps.high, out=change)


def _key(owner: Indices, value: Vector, window: float) -> Vector:
    """One number that orders by owner, then by any value inside the window."""
    key = value * (_KEY_SCALE / window)
    np.minimum(np.maximum(key, -_KEY_LIMIT, out=key), _KEY_LIMIT, out=key)
    key += owner
    return key


def _tabulate(
    owner: Indices,
    level: Vector,
    turn: Vector,
    sizes: Vector,
    supply: Vector,
    slope: float,
    window: float,
) -> _Curves:
    """Sort the corners and add up the supply between them.

    At each corner dq/dλ grows by `turn`, and the last corners are jumps of the given `sizes`.
    """
    key = _key(owner, level, window)
    count = np.bincount(owner)
    first = np.cumsum(count) - count
    key[: count.size] = opening = np.arange(count.size) - _KEY_OPENING
    order = key.argsort()
    level = level[order]
    weight = _running(turn[order], first, count)
    np.maximum(weight, 0, out=weight)
    jump = np.concatenate([np.zeros(key.size - sizes.size), sizes])[order]
    rise = jump.copy()
    rise[1:] += weight[:-1] * (level[1:] - level[:-1])
    rise[first] = supply
    leave = level + slope * _running(rise, first, count)
    arrival = leave - slope * jump
    arrive = _key(np.repeat(np.arange(count.size), count), arrival, window)
    arrive[first] = opening
    return _Curves(key[order], level, leave, 1 / (1 + slope * weight), arrive, arrival[first[-1] :])


def _running(values: Vector, first: Indices, count: Indices) -> Vector:
    """Cumulative sums that restart at each index in `first`."""
    sums = np.cumsum(values)
    sums -= np.repeat(sums[first] - values[first], count)
    return sums


def _price(
    curves: _Curves, companies: int, window: float, rivals: bool, fringe: bool
) -> tuple[float | Vector, Indices, Vector]:
    """Solve z + Σ(p − λᵢ(p)) = 0 by Newton's method in a bracket. Without a fringe, p is z.

    It gives the price change that each company faces (z for the fringe), its corner and its λ.
    """
    strategic, bound = np.arange(companies - fringe), _PRICE_BOUND * window
    z, high = 0.0, 2 * companies * bound if fringe else bound
    low = -high
    while True:
        price, dp_dz = z, 1.0
        if fringe:
            k = curves.level.size - curves.last.size + curves.last[1:].searchsorted(z, "right")
            dp_dz = curves.rate[k] * (z > curves.leave[k])
            price = curves.level[k] + dp_dz * (z - curves.leave[k])
            if abs(price) > bound:
                price, dp_dz = np.sign(price) * bound, 0.0
        corner = curves.arrive.searchsorted(strategic + price * (_KEY_SCALE / window), "right") - 1
        past = price - curves.leave[corner]
        rate = curves.rate[corner] * (past > 0)
        level = curves.level[corner] + rate * past
        excess = z + (price - level).sum()
        step = -excess / (1 + dp_dz * (strategic.size - rate.sum()))
        low, high = (low, z) if excess > 0 else (z, high)
        if not rivals or not min(abs(step), high - low) > 2 * EPS * max(window, abs(z)):
            break
        z = z + step if low < z + step < high else (low + high) / 2
    if not fringe:
        return price, corner, level
    faced = np.append(np.full(strategic.size, price), z)
    return faced, np.append(corner, k), np.append(level, price)
