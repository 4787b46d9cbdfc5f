"""Minimise a market's potential by clearing one quadratic model after another.

For the price a − b·Σx, the equilibria are the stationary points of the potential
b/2·(Σx)² + b/2·Σᵢ qᵢ² − a·Σx + cost(x), where qᵢ is strategic company i's output. Without rivals,
the same steps maximise each such company's profit with the other companies held still.
"""

from collections.abc import Iterator

import numpy as np

from ..._numerics.arrays import Indices, Vector, max_norm
from ..._numerics.tolerances import ROUNDING
from ...errors import Diverged, EvaluationError
from .estimate import estimate
from .segments import Segments
from .supply import Offers, clear

_PROGRESS = 0.9  # a step is idle unless it cuts the widest gap by this factor
_MAX_IDLE_STEPS = 6  # so many in a row show that only rounding is left
_ESTIMATE_FROM = 5000  # with this many segments, an estimate saves more sorting than it costs
_MIN_GAP = 1e-290  # below it the products of a step underflow
_MAX_GAP = 1e305  # above it they overflow
_MAX_RADIUS = 1e200  # leaves the radius room to grow without overflow
_RADIUS_GROWTH = 100  # large, since each expansion costs a sort
_MAX_EXPANSIONS = 40  # keeps the largest radius finite
_MAX_NEWTON_EXPANSIONS = 4  # the model of a power cost holds only nearby
_INTERIOR = 1 - 1e-6  # a change below this fraction of the radius was not cut short by it
_TIE_RTOL = 1e-3  # the rounding, relative to the radius, that sharing among tied units may add
_ARMIJO = 1e-4  # the usual constant of sufficient decrease
_MIN_STEP = 1e-30  # the line search gives up here, after 100 halvings


def descend(segments: Segments, x: Vector, rivals: bool = True) -> Iterator[Vector]:
    """Yield better and better outputs, and return once rounding leaves nothing to gain.

    For convex piecewise-quadratic costs the model is exact, so the first point is the answer and
    later ones only remove rounding. Otherwise this is Newton's method with a line search.
    """
    demand_slope = -segments.market.demand.derivatives(0.0)[0]
    slope = demand_slope * (1 if rivals else 2)
    exact = segments.is_quadratic and segments.curvature.min(initial=0.0) >= 0
    if exact and rivals and segments.owner.size >= _ESTIMATE_FROM:
        x = estimate(segments, x, slope)
    revenue = segments.marginal_revenues(x, demand_slope)
    best, idle, decreased = np.inf, 0, False
    while idle < _MAX_IDLE_STEPS:
        y, widest = _model_step(segments, x, revenue, slope, rivals)
        if not exact:
            y, decreased = _line_search(segments, x, y, revenue, slope, rivals)
        yield y
        if y is x:
            return
        idle = 0 if widest < _PROGRESS * best or decreased else idle + 1
        best = min(best, widest)
        if rivals:
            revenue = segments.marginal_revenues(y, slope)
        else:
            revenue = revenue - slope * segments.outputs(y - x)
        x = y


def newton_step(segments: Segments, x: Vector) -> Vector:
    """The step from x to a nearby equilibrium of the quadratic model there."""
    slope = -segments.market.demand.derivatives(0.0)[0]
    revenue = segments.marginal_revenues(x, slope)
    return _model_step(segments, x, revenue, slope, rivals=True, share_ties=False)[0] - x


def _model_step(
    segments: Segments,
    x: Vector,
    revenue: Vector,
    slope: float,
    rivals: bool,
    share_ties: bool = True,
) -> tuple[Vector, float]:
    """The solution of the quadratic model at x, and the widest gap there."""
    at = segments.anchors(x)
    movable, offers, widest = _offers(segments, at, revenue)
    if not widest < _MAX_GAP:
        raise EvaluationError("the marginal costs or revenues overflow")
    if widest < _MIN_GAP:
        return x, 0.0
    change, marginal, radius = _clear_nearby(segments, offers, slope, widest, rivals)
    left, right = segments.left[movable], segments.right[movable]
    inside = np.minimum(np.maximum(at[movable] + change, left), right)
    to = at.copy()
    to[movable] = np.where(
        change >= offers.high, right, np.where(change <= offers.low, left, inside)
    )
    if share_ties:
        segments.share_ties(to, movable[marginal], _TIE_RTOL * radius)
    return segments.moved(x, at, to), widest


def _offers(segments: Segments, at: Vector, revenue: Vector) -> tuple[Indices, Offers, float]:
    """The segments that may move, what they offer, and the widest gap that one can act on.

    A gap is a marginal cost less its company's marginal revenue. No marginal revenue changes by
    more than the widest, so a segment held at one end by a wider gap than that stays there.
    """
    gap, curvature = segments.derivatives(at)
    down, up = at > segments.left, at < segments.right
    gap -= revenue[segments.owner]
    widest = float(np.maximum((gap * down).max(initial=0.0), -(gap * up).min(initial=0.0)))
    bound = 1.1 * widest  # with room for rounding
    movable = ((down & (gap > -bound)) | (up & (gap < bound))).nonzero()[0]
    gap, here = gap[movable], at[movable]
    low, high = segments.left[movable] - here, segments.right[movable] - here
    offers = Offers(segments.owner[movable], low, high, gap, np.maximum(curvature[movable], 0.0))
    return movable, offers, widest


def _clear_nearby(
    segments: Segments, offers: Offers, slope: float, widest: float, rivals: bool
) -> tuple[Vector, Indices, float]:
    """What `clear` gives for the offers cut to a radius, and that radius.

    No strategic company's output changes by more than 2·widest/slope, and a radius of that order
    keeps huge or infinite limits out of the sums. It grows if the fringe needs more, or a company
    wants to shift more than that between its own units.
    """
    radius, fringe = min(4 * widest / slope, _MAX_RADIUS), segments.fringe and rivals
    longest = max(offers.high.max(), -offers.low.min())
    for attempt in range(_MAX_EXPANSIONS if segments.is_quadratic else _MAX_NEWTON_EXPANSIONS):
        cut = offers
        if longest > radius:
            low, high = np.maximum(offers.low, -radius), np.minimum(offers.high, radius)
            cut = offers._replace(low=low, high=high)
        change, marginal = clear(cut, segments.sellers, slope, 2 * widest, rivals, fringe)
        if longest <= radius or max_norm(change) < _INTERIOR * radius:
            break
        if attempt == 0:
            _refuse_arbitrage(segments)
        radius *= _RADIUS_GROWTH
    return change, marginal, radius


def _refuse_arbitrage(segments: Segments) -> None:
    market = segments.market
    for cheap, dear in segments.arbitrage(segments.owner).values():
        i = market.owner[cheap]
        who = f"company {market.companies[i]} gains" if market.strategic[i] else "price takers gain"
        raise Diverged(
            f"there is no equilibrium, since {who} without bound by raising unit "
            f"{market.units[cheap]} and lowering the dearer unit {market.units[dear]}"
        )


def _line_search(
    segments: Segments, x: Vector, y: Vector, revenue: Vector, slope: float, rivals: bool
) -> tuple[Vector, bool]:
    """A point between x and y that lowers the potential, and whether by more than rounding."""
    market, d = segments.market, y - x
    q = segments.outputs(d)
    earned = revenue @ q
    second_order = slope / 2 * (segments.conduct @ q**2 + rivals * q.sum() ** 2)
    noise = 4 * ROUNDING * (np.abs(revenue) @ segments.outputs(np.abs(d)))
    t = 1.0
    while t > _MIN_STEP:
        rise = market.cost.increase(x, t * d) - t * earned + t * t * second_order
        if rise <= t * noise - _ARMIJO * t * t * second_order:
            point = y if t == 1 else np.clip(x + t * d, segments.lower, segments.upper)
            return point, bool(rise < -t * noise and (point != x).any())
        t /= 2
    return x, False
