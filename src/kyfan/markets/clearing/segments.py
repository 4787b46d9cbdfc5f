"""A market's units, cut into segments on which the cost is smooth."""

import numpy as np

from ..._numerics.arrays import EPS, Indices, Vector
from ..._numerics.tolerances import ROUNDING
from ..model import Model

BLOCK = 8192  # long arrays are worked through in blocks whose temporaries stay in the cache
MARGIN_RTOL = 1e-12  # two prices or marginal costs this close differ only by rounding


class Segments:
    """One entry for each piece of a unit's cost that lies between its limits.

    Attributes
    ----------
    unit : the unit of each segment, or a full slice where segments and units coincide
    sellers, fringe : the number of sellers, and whether there are price takers. A seller is a
        strategic company or, last, the price takers together, who all have one marginal revenue
    conduct : 1 for each strategic seller, and 0 for the fringe
    owner, left, right : each segment's seller and ends
    is_quadratic : whether every marginal cost is affine
    """

    def __init__(self, market: Model, lower: Vector, upper: Vector) -> None:
        cost = market.cost
        self.market, self.lower, self.upper = market, lower, upper
        self.unit: Indices | slice = slice(None)
        self.left, self.right = lower, upper
        piece: Indices | int = 0
        if cost.breaks.size:
            left = np.maximum(np.column_stack([lower, cost.breaks]), lower[:, None])
            right = np.minimum(np.column_stack([cost.breaks, upper]), upper[:, None])
            self.unit, piece = np.nonzero(left < right)
            self.left, self.right = left[self.unit, piece], right[self.unit, piece]
        strategic = int(market.strategic.sum())
        self.fringe = strategic < len(market.companies)
        self.sellers, self._seller = strategic + self.fringe, market.owner
        self.conduct = np.ones(self.sellers)
        if self.fringe:
            self.conduct[-1] = 0.0
            seller = np.where(market.strategic, np.cumsum(market.strategic) - 1, strategic)
            self._seller = seller[market.owner]
        self.owner = self._seller[self.unit]
        self.curvature = 2 * cost.quadratic[self.unit, piece]
        self.linear = cost.linear[self.unit, piece]
        self.scale = cost.scale[self.unit, piece]
        self.is_quadratic = not self.scale.any()
        if not self.is_quadratic:
            self._cost = cost.take(np.arange(market.n)[self.unit])
            self.piece = np.broadcast_to(piece, self.owner.shape)

    def outputs(self, x: Vector) -> Vector:
        """Each seller's total output."""
        return np.asarray(np.bincount(self._seller, x), dtype=float)

    def marginal_revenues(self, x: Vector, slope: float) -> Vector:
        """Each seller's marginal revenue, for linear demand."""
        return self.market.price(x) - slope * self.conduct * self.outputs(x)

    def anchors(self, x: Vector) -> Vector:
        """The point of each segment that is nearest to its unit's output."""
        if isinstance(self.unit, slice):
            return x
        return np.minimum(np.maximum(x[self.unit], self.left), self.right)

    def derivatives(self, at: Vector) -> tuple[Vector, Vector]:
        """Each segment's marginal cost and curvature."""
        if self.is_quadratic:
            return self.curvature * at + self.linear, self.curvature
        return self._cost.slopes(at, self.piece), self._cost.curvatures(at, self.piece)

    def flat(self, chosen: Indices) -> Indices:
        """Those of the chosen segments whose cost is linear."""
        return chosen[(self.curvature[chosen] == 0) & ~self.scale[chosen].any(axis=1)]

    def moved(self, x: Vector, at: Vector, to: Vector) -> Vector:
        """The outputs after each segment goes from `at` to `to`."""
        if isinstance(self.unit, slice):
            return to
        y = x + np.bincount(self.unit, to - at, x.size)
        # A unit that stops at a kink or a limit must lie exactly on it.
        slack = ROUNDING / 2 * (np.abs(x) + np.abs(y))[self.unit]
        for end in (self.left, self.right):
            there = np.abs(y[self.unit] - end) <= slack
            y[self.unit[there]] = end[there]
        return np.minimum(np.maximum(y, self.lower), self.upper)

    def share_ties(self, to: Vector, marginal: Indices, precision: float) -> None:
        """Spread the output of a seller's tied segments in proportion to their ranges, in `to`.

        Segments of infinite range take equal shares of all that the others can leave them. A
        group is left alone if sharing it would round its total by more than `precision`.
        """
        tied = self.flat(marginal) if marginal.size > 1 else marginal
        if tied.size < 2:
            return
        tied = tied[np.lexsort((self.linear[tied], self.owner[tied]))]
        new = (np.diff(self.owner[tied]) != 0) | (np.diff(self.linear[tied]) != 0)
        group = np.concatenate([[0], np.cumsum(new)])
        left, right = self.left[tied], self.right[tied]

        def total(values: np.ndarray) -> Vector:
            return np.bincount(group, values)[group].astype(float)

        rises, falls = total(right == np.inf) > 0, total(left == -np.inf) > 0
        rest = np.where(falls, np.where(rises, np.clip(0, left, right), right), left)
        surplus = total(to[tied] - rest)
        unlimited = np.where(surplus >= 0, right == np.inf, left == -np.inf)
        weight = np.where(rises | falls, unlimited, right - left)
        shared = rest + np.where(weight > 0, surplus * (weight / total(weight)), 0.0)
        wanted = (np.bincount(group)[group] > 1) & (EPS * total(np.abs(rest)) <= precision)
        to[tied] = np.where(wanted, np.clip(shared, left, right), to[tied])

    def arbitrage(self, owner: Indices) -> dict[int, tuple[int, int]]:
        """The owners of segments whose profit is unbounded, each with two units that make it so.

        The first can produce without limit at a lower cost than the second saves by consuming.
        """
        units = np.arange(self.market.n)[self.unit]
        rising = self.flat(np.flatnonzero(self.right == np.inf))
        falling = self.flat(np.flatnonzero(self.left == -np.inf))
        # In a dictionary the last entry for an owner wins: its cheapest, and its dearest.
        rising = rising[np.argsort(-self.linear[rising])]
        falling = falling[np.argsort(self.linear[falling])]
        cheapest = dict(zip(owner[rising].tolist(), rising, strict=True))
        dearest = dict(zip(owner[falling].tolist(), falling, strict=True))
        return {
            i: (int(units[cheapest[i]]), int(units[dearest[i]]))
            for i in sorted(cheapest.keys() & dearest.keys())
            if self.linear[cheapest[i]] < self.linear[dearest[i]]
        }
