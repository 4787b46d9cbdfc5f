"""What each company would gain by changing its own outputs alone."""

from itertools import islice

import numpy as np

from ..._numerics.arrays import EPS, Vector, max_norm
from ...errors import EvaluationError, SubproblemError
from ...subproblems import project
from ..demand import LinearDemand
from ..model import Model
from .descent import descend
from .reply import searched_gain
from .segments import MARGIN_RTOL, Segments

_MAX_ITER = 200  # a safeguard: Newton's method on power costs takes about ten steps
_LP_RTOL = 1e-9  # a smaller saving, relative to the costs, is within the LP solver's tolerance


def deviation_gains(market: Model, x: Vector) -> Vector:
    """Each company's best profit against x, less its profit at x, after projecting x on C.

    A price taker values its reply at the price of x. Without shared constraints, two kinds are
    solved exactly and together: strategic companies with convex costs under linear demand, and
    price takers with convex piecewise-quadratic costs. `searched_gain` takes each of the others.
    """
    if market.C.violation(x) > 0:
        x = np.clip(x, market.lower, market.upper) if market.C.is_box else project(market.C, x)
    if not np.isfinite(market.price(x)):
        raise EvaluationError(f"the price is undefined at a total output of {x.sum():g}")
    gains = np.zeros(len(market.companies))
    exact = np.zeros(gains.size, dtype=bool)
    with np.errstate(all="ignore"):
        segments = Segments(market, market.lower, market.upper)
        owner = market.owner[segments.unit]
        shifting = segments.arbitrage(owner)
        unbounded = [i for i in shifting if market.C.is_box or _can_shift(segments, owner == i)]
        if market.C.is_box:
            exact = ~market.strategic | isinstance(market.demand, LinearDemand)
            exact[owner[segments.scale.any(axis=1) & ~market.strategic[owner]]] = False
            if not market.cost.is_convex:
                concave = market.cost.least_curvature(market.lower, market.upper) < 0
                exact[market.owner[concave]] = False
            exact[unbounded] = False
        if (moving := exact & market.strategic).any():
            gains = _strategic_gains(market, x, ~moving[market.owner])
        if (taking := exact & ~market.strategic).any():
            gains[taking] = np.bincount(owner, _gains_at_the_price(segments, x), gains.size)[taking]
        gains[unbounded], exact[unbounded] = np.inf, True
        for company in np.flatnonzero(~exact):
            gains[company] = searched_gain(market, x, np.flatnonzero(market.owner == company))
    return np.maximum(gains, 0.0)


def _can_shift(segments: Segments, owned: np.ndarray) -> bool:
    """Whether the shared constraints leave a company an unlimited shift to its cheaper units."""
    from scipy.optimize import linprog

    market, own = segments.market, segments.flat(np.flatnonzero(owned))
    A = market.C.A[:, np.arange(market.n)[segments.unit][own]]
    unlimited = np.isinf(np.column_stack([segments.left[own], segments.right[own]]))
    costs, level = segments.linear[own], np.ones((1, own.size))
    shift = linprog(costs, A, np.zeros(A.shape[0]), level, [0.0], unlimited * [-1.0, 1.0])
    if not shift.success:  # the program is feasible and bounded, so only the solver can fail
        raise SubproblemError(f"the test for an unbounded profit failed: {shift.message}")
    return bool(shift.fun < -_LP_RTOL * max_norm(costs))


def _gains_at_the_price(segments: Segments, x: Vector) -> Vector:
    """What each convex quadratic segment would add to its owner's profit at an unchanged price."""
    market, at = segments.market, segments.anchors(x)
    price, fall = market.price(x), -market.demand.derivatives(float(x.sum()))[0]
    marginal, curvature = segments.derivatives(at)
    margin = price - marginal
    d = np.clip(margin / curvature, segments.left - at, segments.right - at)
    gain = d * (margin - np.where(curvature > 0, curvature * d / 2, 0.0))
    return np.where(np.abs(margin) > MARGIN_RTOL * (abs(price) + fall * np.abs(x).sum()), gain, 0.0)


def _strategic_gains(market: Model, x: Vector, held: np.ndarray) -> Vector:
    """The gains when every unit but the `held` ones moves to its company's best reply."""
    segments = Segments(market, np.where(held, x, market.lower), np.where(held, x, market.upper))
    y = x
    steps = 2 if segments.is_quadratic else _MAX_ITER
    for reply in islice(descend(segments, x, rivals=False), steps):
        y, previous = reply, y
        if max_norm(y - previous) <= EPS * max_norm(y):
            break
    q, slope = market.outputs(y - x), -market.demand.derivatives(0.0)[0]
    spent = market.outputs(market.cost.values(y) - market.cost.values(x))
    return (market.marginal_revenues(x) - slope * q) * q - spent
