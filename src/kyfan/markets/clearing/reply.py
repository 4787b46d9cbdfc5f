"""One company's best reply when its profit is not a concave quadratic on a box.

The profit is a sum of functions of one variable: each unit's cost, and the revenue from their
total. Each is replaced by its interpolant on a grid, the best point of that model is found, and
the grid closes in on it. The gain is always that of a feasible reply, so it is never overstated;
a peak narrower than the first grid's spacing can be missed. `_checks.best_reply` must sample a
cost that it can only call. Here the profit is separable, so a grid is searched globally.
"""

from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from ..._numerics.arrays import Indices, Vector, max_norm
from ..._numerics.linalg import to_dense
from ..._numerics.tolerances import TINY
from ...errors import SubproblemError
from ..demand import LinearDemand
from ..model import Model

_RADIUS_RTOL = 1e-9  # within this radius, relative to the outputs, the profit is flat to rounding
_SMALL_RADIUS = 1e-6  # relative to the first radius, HiGHS's tolerance blurs anything smaller
_UNBOUNDED_RADIUS = 1e12  # relative to the market's size; no real limit lies so far out
_UNBOUNDED_RTOL = 1e-6  # a profit that still rises there by this fraction of the gain is unbounded
_PROFIT_RTOL = 1e-13  # a smaller change is rounding, and neither a gain nor a concave corner
_MAX_GRIDS = 200  # a safeguard: widening to the largest radius and closing in takes about 50
_SINGLE_POINTS = 257  # the grid of a company with one unit, which needs no linear program
_UNIT_POINTS = 25  # the grid of each of several units, which keeps their program small
_TOTAL_POINTS = 241  # the most for their total, as fine as the grids of ten units
_OBJECTIVE_SCALE = 1e3  # the largest cost coefficient given to HiGHS, whose tolerances are absolute
_INFEASIBLE = 2  # a status of SciPy's `linprog` and `milp`, as are the next two
_UNBOUNDED = 3
_SOLVER_ERROR = 4


def searched_gain(market: Model, x: Vector, units: Indices) -> float:
    """The most that the owner of `units` can add to its profit at the feasible point x."""
    company = _Company(market, x, units)
    if company.is_unbounded():
        return np.inf
    y = x[units]
    start = best = company.profit(y)
    extent = 4 * np.abs(x).sum()
    if isinstance(market.demand, LinearDemand):
        extent = max(extent, 2 * abs(market.demand.intercept) / market.demand.slope)
    extent = extent or 1.0
    radius = first = min(extent, max_norm(company.upper - company.lower))
    for _ in range(_MAX_GRIDS):
        if radius <= _RADIUS_RTOL * min(first, max(max_norm(y), _SMALL_RADIUS * first)):
            return best - start
        # The grid holds the feasible y, so only rounding on a small one can make it seem empty.
        trial = company.best_near(y, radius, radius <= _SMALL_RADIUS * max(first, max_norm(y)))
        profit = company.profit(trial)
        better = profit > best + _PROFIT_RTOL * abs(best)
        far = better and max_norm(trial - y) > 0.99 * radius
        if far and radius > _UNBOUNDED_RADIUS * extent:
            return np.inf if profit - best > _UNBOUNDED_RTOL * (best - start) else profit - start
        if profit > best:
            y, best = trial, profit
        # The next grid covers four spacings of this one, unless the reply lay on its edge.
        radius *= 4 if far else 1 / 64 if units.size == 1 else 1 / 6
    raise SubproblemError(f"the search for a best reply did not settle on {_MAX_GRIDS} grids")


class _Company:
    """A company's choice, with its rivals' outputs held at x."""

    def __init__(self, market: Model, x: Vector, units: Indices) -> None:
        self.demand, self.cost = market.demand, market.cost.take(units)
        self.rivals = float(np.delete(x, units).sum())
        self.given_price = None if market.strategic[market.owner[units[0]]] else market.price(x)
        self.lower, self.upper = market.lower[units], market.upper[units]
        self.A = to_dense(market.C.A[:, units])
        self.b = self.A @ x[units] + np.maximum(market.C.b - market.C.A @ x, 0)
        if units.size == 1:
            # The shared constraints only shorten the interval.
            a = self.A[:, 0]
            self.lower = np.minimum((self.b[a < 0] / a[a < 0]).max(initial=self.lower[0]), x[units])
            self.upper = np.maximum((self.b[a > 0] / a[a > 0]).min(initial=self.upper[0]), x[units])

    def revenue(self, q: float) -> float:
        if self.given_price is not None:
            return q * self.given_price
        return q * self.demand.price(self.rivals + q)

    def profit(self, y: Vector) -> float:
        return self.revenue(float(y.sum())) - self.cost(y)

    def is_unbounded(self) -> bool:
        """Whether it earns without bound by driving total output to 0, and the price to ∞."""
        if isinstance(self.demand, LinearDemand) or self.given_price is not None:
            return False
        if self.rivals + self.lower.sum() > 0:
            return False
        if self.rivals > 0 or (self.rivals == 0 and self.demand.elasticity >= 1):
            return False
        from scipy.optimize import linprog

        bounds = np.column_stack([self.lower, self.upper])
        least = linprog(np.ones(self.lower.size), self.A, self.b, bounds=bounds)
        if not least.success and least.status != _UNBOUNDED:
            raise SubproblemError(f"the test for an unbounded profit failed: {least.message}")
        return least.status == _UNBOUNDED or self.rivals + least.fun <= 0

    def best_near(self, y: Vector, radius: float, may_seem_empty: bool) -> Vector:
        """The best point of the interpolated profit, within `radius` of y in each output."""
        low, high = np.maximum(self.lower, y - radius), np.minimum(self.upper, y + radius)
        q, least = float(y.sum()), float(low.sum())
        if not isinstance(self.demand, LinearDemand) and self.given_price is None:
            least = max(least, (self.rivals + q) / 64 - self.rivals)
        if y.size == 1:
            grid = _grid(least, high[0], _SINGLE_POINTS, q, 0.0, *self.cost.breaks[0])
            profits = np.array([self.revenue(t) for t in grid.tolist()]) - self._costs(0, grid)
            return grid[[profits.argmax()]]
        grids = [
            _grid(low[j], high[j], _UNIT_POINTS, y[j], 0.0, *self.cost.breaks[j])
            for j in range(y.size)
        ]
        values = [self._costs(j, grid) for j, grid in enumerate(grids)]
        grids.append(
            _grid(least, float(high.sum()), min((_UNIT_POINTS - 1) * y.size + 1, _TOTAL_POINTS), q)
        )
        values.append(-np.array([self.revenue(t) for t in grids[-1].tolist()]))
        rows = np.block([[np.ones(y.size), -1.0], [self.A, np.zeros((self.b.size, 1))]])
        found = _minimise_interpolants(grids, values, rows, self.b, radius, may_seem_empty)
        return y if found is None else np.clip(found[:-1], low, high)

    def _costs(self, unit: int, grid: Vector) -> Vector:
        return self.cost.take(np.full(grid.size, unit)).values(grid)


def _grid(low: float, high: float, size: int, *special: float) -> Vector:
    """Even points from low to high; each special one in that range replaces any close to it."""
    even, extra = np.linspace(low, high, size), np.array([low, high, *special])
    extra = extra[(low <= extra) & (extra <= high)]
    distant = np.abs(even[:, None] - extra).min(axis=1) > (high - low) / (4 * size)
    return np.unique(np.concatenate([even[distant], extra]))


def _minimise_interpolants(
    grids: list[Vector], values: list[Vector], rows: Vector, b: Vector, unit: float, lenient: bool
) -> Vector | None:
    """Minimise a sum of interpolants subject to rows[0]·z = 0 and rows[1:]·z ≤ b.

    A variable says how much of one grid interval is used. Where the slope falls, a binary one
    keeps the later intervals empty until the earlier ones are full. The result is None if the sum
    is constant, or if `lenient` and the constraints seem infeasible.
    """
    from scipy.optimize import LinearConstraint, milp

    widths = np.concatenate([np.diff(grid) for grid in grids])
    rises = np.concatenate([np.diff(value) for value in values])
    if not rises.any():
        return None
    variable = np.repeat(np.arange(len(grids)), [grid.size - 1 for grid in grids])
    origin = np.array([grid[0] for grid in grids])
    slopes, size = rises / widths, widths.size
    noise = _PROFIT_RTOL * max(max_norm(value) for value in values) / widths
    same = variable[1:] == variable[:-1]
    falls = same & (np.diff(slopes) < -(noise[1:] + noise[:-1]))
    runs = np.split(np.arange(size), np.flatnonzero(falls | ~same) + 1)
    binaries = [(one, two) for one, two in pairwise(runs) if variable[one[0]] == variable[two[0]]]
    order = sp.lil_array((2 * len(binaries), size + len(binaries)))
    for k, (before, after) in enumerate(binaries):
        order[2 * k, before], order[2 * k, size + k] = -1.0, widths[before].sum() / unit
        order[2 * k + 1, after], order[2 * k + 1, size + k] = 1.0, -widths[after].sum() / unit

    lengths = np.maximum(np.abs(rows).max(axis=1), TINY)
    sides = (np.append(0.0, b) - rows @ origin) / (unit * lengths)
    links = np.pad((rows / lengths[:, None])[:, variable], ((0, 0), (0, len(binaries))))
    constraints = [LinearConstraint(links, np.append(sides[0], np.full(b.size, -np.inf)), sides)]
    if binaries:
        constraints.append(LinearConstraint(order.tocsr(), ub=0.0))
    for presolve in (True, False):  # on a tiny grid, HiGHS can fail to undo its presolve
        found = milp(
            np.append(slopes * (_OBJECTIVE_SCALE / max_norm(slopes)), np.zeros(len(binaries))),
            constraints=constraints,
            integrality=np.arange(size + len(binaries)) >= size,
            bounds=(0.0, np.append(widths / unit, np.ones(len(binaries)))),
            options={"mip_rel_gap": _RADIUS_RTOL, "presolve": presolve},
        )
        if found.status == _INFEASIBLE and lenient:
            return None
        if found.status not in (_INFEASIBLE, _SOLVER_ERROR):
            break
    if not found.success:
        raise SubproblemError(f"the search for a best reply failed: {found.message}")
    return origin + unit * np.bincount(variable, found.x[:size], len(grids))
