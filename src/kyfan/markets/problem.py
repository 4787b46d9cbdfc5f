"""A market's equilibrium problem, in each of its forms."""

from collections.abc import Hashable

import numpy as np
from numpy.typing import ArrayLike

from .._checks.confirmation import DEFAULT_TOL
from .._numerics.arrays import EPS, Matrix, Vector, in_range, max_norm
from ..bifunctions import BaseBifunction, CostDifference, Operator, Quadratic
from ..errors import Diverged, EvaluationError
from ..methods import Method
from ..problem import Problem
from ..subproblems import prox_step
from .clearing.descent import newton_step
from .clearing.deviation import deviation_gains
from .clearing.segments import BLOCK, MARGIN_RTOL, Segments
from .curvature import moduli
from .demand import LinearDemand
from .merit_order import MeritOrder
from .model import MAX_DENSE_UNITS, Model

_NEGLIGIBLE_RTOL = 1e-8  # a tenth of the relative error at which a run stops


class MarketProblem(Problem):
    """The problem that `Market.problem` returns. It keeps the model as `market`."""

    def __init__(
        self, market: Model, own_weight: float | None = None, linearised: bool = False
    ) -> None:
        self.market, self.linearised = market, linearised
        self.own_weight = 0.0
        if own_weight is not None:
            self.own_weight = in_range(own_weight, "own_weight", closed_below=True)
        f: BaseBifunction
        if linearised:
            f = _Marginal(market, with_cost=True)
        elif own_weight is None:
            f = sum(map(CostDifference, market.costs), _Marginal(market, with_cost=False))
        else:
            A, B = market.matrices()
            q = np.full(market.n, -market.demand.price(0.0))
            revenue = Quadratic(A + (2 - own_weight) * B, own_weight * B, q)
            f = sum(map(CostDifference, market.costs), revenue)
        super().__init__(f, market.C)
        plain = own_weight is None and not linearised and isinstance(market.demand, LinearDemand)
        quadratic = len(market.costs) == 1 and market.cost.is_quadratic and market.cost.is_convex
        self._closed_form = plain and quadratic and market.C.is_box

    def residual(self, x: ArrayLike) -> float:
        """As `Problem.residual`; for quadratic costs, in blocks that stay in the cache."""
        point, market = np.asarray(x), self.market
        ready = self._closed_form and point.dtype == float and point.shape == (self.n,)
        if not (ready and np.isfinite(point).all()):
            return super().residual(x)
        revenue, worst = market.marginal_revenues(point), []
        for start in range(0, self.n, BLOCK):
            block = slice(start, start + BLOCK)
            y, curvature = point[block], 2 * market.cost.quadratic[block, 0]
            margin = revenue[market.owner[block]] - (curvature * y + market.cost.linear[block, 0])
            step = np.maximum(margin / (curvature + 1), market.lower[block] - y)
            worst.append(max_norm(np.minimum(step, market.upper[block] - y)))
        return float(np.max(worst))

    def estimated_error(self, x: Vector, residual: float) -> float | None:
        """For the markets that `MeritOrder` solves, the length of its next step from x.

        That takes a sort, which is spared where the residual already shows a tiny error: a prox
        step of weight `slope` is at most max{1, 1/slope} times as long as one of weight 1.
        """
        market = self.market
        if not isinstance(market.demand, LinearDemand) or not market.C.is_box:
            return None
        slope = market.demand.slope
        bound = residual * max(1.0, 1 / slope)
        within_tol = not self.own_weight and residual <= DEFAULT_TOL
        if within_tol and bound <= _NEGLIGIBLE_RTOL * max_norm(x):
            return bound
        size = abs(market.demand.intercept) + abs(market.price(x))
        if residual > DEFAULT_TOL and slope * EPS * max_norm(x) > _NEGLIGIBLE_RTOL * size:
            return np.inf  # huge outputs cancel, and their rounding hides the price
        point = np.clip(x, market.lower, market.upper)
        segments = Segments(market, market.lower, market.upper)
        try:
            with np.errstate(all="ignore"):
                steps = [point - x + newton_step(segments, point)]
        except (Diverged, EvaluationError):
            return np.inf
        if not segments.is_quadratic and market.cost.is_convex:
            # Near 0 the curvature of a power cost is so high that Newton's step shows nothing.
            steps.append(prox_step(self.f, self.C, 1 / slope, point, point))
        return max(map(max_norm, steps))

    def specialised_method(self) -> Method | None:
        """`MeritOrder`, for linear demand without shared constraints."""
        structured = isinstance(self.market.demand, LinearDemand) and self.market.C.is_box
        return MeritOrder() if structured else None

    def deviation_gains(self, x: Vector) -> dict[Hashable, float]:
        """What each company would gain from its best reply: a price taker, at an unchanged price.

        An x outside C is projected first.
        """
        gains = deviation_gains(self.market, self.point(x))
        return dict(zip(self.market.companies, gains.tolist(), strict=True))

    def strong_monotonicity(self) -> tuple[float, float] | None:
        return moduli(self.market, self.own_weight, self.linearised)


class _Marginal(Operator):
    """⟨−marginal revenue, y − x⟩, with the marginal cost added if `with_cost`."""

    def __init__(self, market: Model, with_cost: bool) -> None:
        small = market.n <= MAX_DENSE_UNITS
        super().__init__(self._value, self._derivative if small else None)
        self.market, self.n, self.with_cost = market, market.n, with_cost
        linear = isinstance(market.demand, LinearDemand)
        self.is_affine = small and linear and (not with_cost or market.cost.is_quadratic)
        if with_cost:
            unit, place, jump = market.cost.kinks
            inside = (market.lower[unit] < place) & (place < market.upper[unit])
            inside &= jump > MARGIN_RTOL * np.abs(market.cost.take(unit).slopes(place))
            if inside.any():
                k = inside.argmax()
                raise ValueError(
                    f"linearised needs differentiable costs, but unit {market.units[unit[k]]} "
                    f"has a kink at {place[k]:g}"
                )

    def _piece(self, x: Vector) -> np.ndarray:
        """The piece of each cost at x, chosen inside the limits where a break lies on one."""
        market, breaks = self.market, self.market.cost.breaks
        passed = (breaks <= x[:, None]) & (breaks < market.upper[:, None])
        return (passed | (breaks <= market.lower[:, None])).sum(axis=1)

    def _value(self, x: Vector) -> Vector:
        value = (-self.market.marginal_revenues(x))[self.market.owner]
        return value + self.market.cost.slopes(x, self._piece(x)) if self.with_cost else value

    def _derivative(self, x: Vector) -> Matrix:
        market, owner = self.market, self.market.owner
        first, second = market.demand.derivatives(float(x.sum()))
        own = -first * (owner[:, None] == owner) - second * market.outputs(x)[owner, None]
        J = market.strategic[owner, None] * own - first
        if self.with_cost:
            J[np.diag_indices(market.n)] += market.cost.curvatures(x, self._piece(x))
        return J
