"""Minimise a market's potential by clearing one quadratic model after another.

For the price a − b·Σx, the equilibria are the stationary points of the potential
b/2·(Σx)² + b/2·Σᵢ qᵢ² − a·Σx + cost(x), where qᵢ is company i's output. Without rivals, the same
steps maximise each company's profit with the other companies held still.
"""

from collections.abc import Iterator

import numpy as np

from .._arrays import EPS, Vector, max_norm
from ..errors import Diverged, Stalled
from .clearing import Offers, clear
from .segments import Segments

_PATIENCE = 6
"""Steps in a row that may bring no progress beyond rounding."""


def descend(segments: Segments, x: Vector, rivals: bool = True) -> Iterator[Vector]:
    """Yield better and better outputs, and return once rounding leaves nothing to gain.

    For convex piecewise-quadratic costs the model is exact, so the first point is the answer and
    later ones only remove rounding. Otherwise this is Newton's method with a line search.
    """
    market = segments.market
    slope = -market.demand.derivatives(0.0)[0] * (1 if rivals else 2)
    exact = segments.is_quadratic and segments.bend.min(initial=0.0) >= 0
    revenue = market.marginal_revenues(x)
    best, idle, fell = np.inf, 0, False
    while True:
        at = segments.anchors(x)
        marginal, curvature = segments.derivatives(at)
        offers = Offers(
            segments.owner,
            segments.left - at,
            segments.right - at,
            marginal - revenue[segments.owner],
            curvature if exact else np.maximum(curvature, 0),
        )
        # No marginal revenue changes by more than the widest gap that a segment can act on.
        gap = offers.gap
        widest = max(
            (gap * (offers.low < 0)).max(initial=0.0), -(gap * (offers.high > 0)).min(initial=0.0)
        )
        if not np.isfinite(widest / slope):
            raise Stalled("the market's data overflow")
        idle = 0 if widest < 0.9 * best or fell else idle + 1
        best = min(best, widest)
        if widest < 1e-290 or idle >= _PATIENCE:
            return
        y = segments.moved(x, at, _model_solution(segments, at, offers, slope, widest, rivals))
        if not exact:
            y, fell = _line_search(segments, x, y, revenue, slope, rivals)
        yield y
        if rivals:
            revenue = market.marginal_revenues(y)
        else:
            revenue = revenue - slope * market.outputs(y - x)
        x = y


def _model_solution(
    segments: Segments, at: Vector, offers: Offers, slope: float, widest: float, rivals: bool
) -> Vector:
    """Where the quadratic model puts each segment.

    No company's output changes by more than 2·widest/slope, so segments are cut to a radius of
    that order, which keeps huge or infinite limits out of the sums. The radius grows if a
    company wants to shift more than that between its own units.
    """
    market, radius = segments.market, 4 * widest / slope
    longest = max(offers.high.max(), -offers.low.min())
    for attempt in range(40):
        cut = offers
        if longest > radius:
            low, high = np.maximum(offers.low, -radius), np.minimum(offers.high, radius)
            cut = offers._replace(low=low, high=high)
        change, marginal = clear(cut, len(market.companies), slope, 2 * widest, rivals)
        if longest <= radius or max_norm(change) < radius * (1 - 1e-6):
            break
        if attempt == 0:
            _refuse_arbitrage(segments)
        if attempt >= 3 and not segments.is_quadratic:
            break  # the model is not to be trusted further out
        radius *= 100
    to = at + change
    np.copyto(to, segments.right, where=change >= offers.high)
    np.copyto(to, segments.left, where=change <= offers.low)
    segments.share_ties(to, marginal, 1e-3 * radius)
    return np.minimum(np.maximum(to, segments.left, out=to), segments.right, out=to)


def _refuse_arbitrage(segments: Segments) -> None:
    market = segments.market
    for company, (cheap, dear) in segments.arbitrage().items():
        raise Diverged(
            f"there is no equilibrium, since company {market.companies[company]} gains without "
            f"bound by raising unit {market.units[cheap]} and lowering the dearer unit "
            f"{market.units[dear]}"
        )


def _line_search(
    segments: Segments, x: Vector, y: Vector, revenue: Vector, slope: float, rivals: bool
) -> tuple[Vector, bool]:
    """A point between x and y that lowers the potential, and whether by more than rounding."""
    market, d = segments.market, y - x
    q = market.outputs(d)
    earned = revenue @ q
    bend = slope / 2 * (q @ q + (q.sum() ** 2 if rivals else 0.0))
    noise = 64 * EPS * (np.abs(revenue) @ market.outputs(np.abs(d)))
    t = 1.0
    while t > 1e-30:
        rise = market.cost.increase(x, t * d) - t * earned + t * t * bend
        if rise <= t * noise - 1e-4 * t * t * bend:
            point = y if t == 1 else np.clip(x + t * d, segments.lower, segments.upper)
            return point, bool(rise < -t * noise and (point != x).any())
        t /= 2
    return x, False
