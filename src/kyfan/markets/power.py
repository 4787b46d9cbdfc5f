"""What market power costs: an outcome beside the competitive one, and the usual indices."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._numerics.arrays import Vector, max_norm, vector
from ..errors import NotApplicable, SubproblemError
from ..solve import solve
from .model import Model
from .problem import MarketProblem

_LIMIT_RTOL = 1e-7  # an iterative method leaves an output no closer to a limit or kink


@dataclass(frozen=True, eq=False)
class Outcome:
    """A dispatch, and who gains what from it.

    Attributes
    ----------
    x, price, output : each unit's output, the price and the total
    consumer_surplus : the area between demand and the price, and the profit of each price taker
        that can only buy. It is infinite for isoelastic demand with an elasticity of 1 or less
    producer_surplus : the other companies' profits
    """

    x: Vector
    price: float
    output: float
    consumer_surplus: float
    producer_surplus: float


@dataclass(frozen=True, eq=False)
class MarketPower:
    """A market's equilibrium beside its competitive one. Arrays follow `market.companies`.

    Attributes
    ----------
    cournot : the outcome with each company's own conduct
    competitive : the outcome if all took the price, or None, and then `caveat` says why
    welfare_loss : the competitive outcome's total surplus less the other's, or NaN without one
    shares : each company's part of what is sold; 0 for a net buyer, and NaN if nothing is sold
    lerner : (price − marginal cost)/price, with the cost of the last unit of output that the
        company chose to make. At capacity it includes scarcity rent. NaN without sales or a
        positive price
    hhi : the Herfindahl–Hirschman index, the sum of the squared shares in percent
    rsi : the residual supply index: the other companies' capacity over what is sold at the
        competitive price. NaN if there is no such price, or nothing is sold at it
    """

    cournot: Outcome
    competitive: Outcome | None
    welfare_loss: float
    shares: Vector
    lerner: Vector
    hhi: float
    caveat: str | None = None
    rsi: Vector = field(default_factory=lambda: np.empty(0))

    @property
    def pivotal(self) -> NDArray[np.bool_]:
        """For each company, whether the others cannot meet the competitive demand without it."""
        return self.rsi < 1 - _LIMIT_RTOL


def market_power(market: Model, x: ArrayLike | None = None) -> MarketPower:
    """Compare the outputs x, by default the market's equilibrium, with perfect competition.

    Raises
    ------
    SubproblemError
        If x is not given and no equilibrium is found.
    """
    if not isinstance(market, Model):
        raise TypeError(f"market must be a Market, not a {type(market).__name__}")
    point = _equilibrium(market) if x is None else vector(x, "x", market.n)
    competitive, loss, caveat = None, np.nan, None
    try:
        best = _equilibrium(market.competitive(), point)
    except (NotApplicable, SubproblemError) as error:
        caveat = f"there is no competitive result: {error}"
    else:
        competitive = _outcome(market, best)
        value = market.demand.area(float(point.sum()), competitive.output)
        loss = max(value - market.cost.increase(point, best - point), 0.0)
    sold = np.maximum(market.outputs(point), 0.0)
    shares = sold / sold.sum() if sold.any() else np.full(sold.size, np.nan)
    hhi = float(((100 * shares) ** 2).sum())
    cournot, lerner = _outcome(market, point), _lerner(market, point)
    demand = np.maximum(competitive.x, 0.0).sum() if competitive else 0.0
    rsi = _rival_capacities(market) / (demand or np.nan)
    return MarketPower(cournot, competitive, loss, shares, lerner, hhi, caveat, rsi)


def held_at_a_loss(market: Model, x: Vector) -> NDArray[np.bool_]:
    """The units that run at a positive minimum, and cost more than they earn."""
    at_minimum = (market.lower > 0) & (x - market.lower <= _LIMIT_RTOL * max_norm(x))
    revenue = market.price(x) * x
    return at_minimum & (market.cost.values(x) - revenue > _LIMIT_RTOL * np.abs(revenue))


def _rival_capacities(market: Model) -> Vector:
    """Summed from both ends, since a huge or infinite capacity cannot be taken off a total."""
    own = np.pad(market.outputs(np.maximum(market.upper, 0.0)), 1)
    return np.cumsum(own)[:-2] + np.cumsum(own[::-1])[::-1][2:]


def _equilibrium(market: Model, start: Vector | None = None) -> Vector:
    result = solve(MarketProblem(market), x0=start)
    if not result.success:
        raise SubproblemError(result.message)
    return result.x


def _outcome(market: Model, x: Vector) -> Outcome:
    price, total, profits = market.price(x), float(x.sum()), market.profits(x)
    sells, buys = (market.outputs(side) > 0 for side in (market.upper > 0, market.lower < 0))
    consumers = buys & ~sells & ~market.strategic
    surplus = market.demand.area(0.0, total) - price * total + float(profits[consumers].sum())
    return Outcome(x, price, total, surplus, float(profits[~consumers].sum()))


def _lerner(market: Model, x: Vector) -> Vector:
    """A company's marginal cost is that of its dearest unit above its minimum. If it runs only
    minimum outputs, it is that of the cheapest of those."""
    price, near, cost = market.price(x), _LIMIT_RTOL * max_norm(x), market.cost
    above, running = x - near > market.lower, x > near
    marginal = cost.slopes(x, cost.piece(np.where(above, x - near, x + near)))
    dearest = np.full(len(market.companies), np.nan)
    cheapest = dearest.copy()
    np.fmax.at(dearest, market.owner[above], marginal[above])
    np.fmin.at(cheapest, market.owner[running], marginal[running])
    margin = price - np.where(np.isnan(dearest), cheapest, dearest)
    return np.where(market.outputs(x) > near, margin / (price if price > 0 else np.nan), np.nan)
