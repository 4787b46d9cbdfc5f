"""The Cournot model: who owns what, what it costs and what it earns."""

import copy
import difflib
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from operator import add
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._numerics.arrays import Indices, Matrix, Vector, numbers, vector
from .._numerics.labels import common_labels, vector_labels
from ..bifunctions import QuadraticCost, SeparableCost
from ..sets import Box, Polyhedron
from .demand import Demand, LinearDemand

MAX_DENSE_UNITS = 3000  # the most units for which an n × n matrix is built: it takes 72 MB


class Model:
    """The data and economics of a `Market`, without the problem, which needs the solver."""

    def __init__(
        self,
        *,
        company: Sequence[Hashable] | ArrayLike,
        lower: ArrayLike,
        upper: ArrayLike,
        demand: Demand,
        quadratic: ArrayLike | None = None,
        linear: ArrayLike | None = None,
        costs: Sequence[SeparableCost] = (),
        shared: tuple[Matrix, ArrayLike] | None = None,
        units: Sequence[Hashable] | None = None,
        price_takers: Iterable[Hashable] = (),
    ) -> None:
        if not isinstance(demand, Demand):
            raise TypeError(
                f"demand must be a LinearDemand or IsoelasticDemand, not a {type(demand).__name__}"
            )
        self.companies, self.owner = _index(company)
        self.n, self.demand = self.owner.size, demand
        self.strategic = _strategic(self.companies, price_takers)
        self.units: Sequence[Hashable] = range(self.n) if units is None else list(units)
        if len(self.units) != self.n:
            raise ValueError(f"units has {len(self.units)} names but company has {self.n} entries")
        self.costs = _checked_costs(costs, quadratic, linear, self.n)
        self.C = _feasible_set(lower, upper, shared, self.n)
        given = {"company": company, "units": units, "lower": lower, "upper": upper}
        given |= {"quadratic": quadratic, "linear": linear}
        common_labels(
            {name: vector_labels(value) for name, value in given.items()}
            | {f"costs[{k}]": cost.labels for k, cost in enumerate(costs)}
            | {"shared A": self.C.labels}
        )
        self.lower, self.upper = self.C.lower, self.C.upper
        if not isinstance(demand, LinearDemand) and self.upper.sum() <= 0:
            raise ValueError("isoelastic demand needs a positive total output; upper allows none")

    def __repr__(self) -> str:
        return f"Market({self.n} units, {len(self.companies)} companies, {self.demand})"

    @cached_property
    def cost(self) -> SeparableCost:
        """The sum of `costs`."""
        return reduce(add, self.costs) if self.costs else QuadraticCost(np.zeros(self.n))

    @property
    def price_takers(self) -> list[Any]:
        """The companies that take the price as given."""
        return [self.companies[i] for i in np.flatnonzero(~self.strategic)]

    def competitive(self) -> Self:
        """The same market with every company a price taker."""
        market = copy.copy(self)
        market.strategic = np.zeros_like(self.strategic)
        return market

    def _point(self, x: ArrayLike) -> Vector:
        point = np.asarray(x, dtype=float)
        if point.shape != (self.n,):
            raise ValueError(f"x has shape {point.shape} but the market has {self.n} units")
        return point

    def price(self, x: ArrayLike) -> float:
        """The price at the outputs x."""
        return self.demand.price(float(self._point(x).sum()))

    def outputs(self, x: ArrayLike) -> Vector:
        """Each company's total output, in the order of `companies`."""
        return np.asarray(np.bincount(self.owner, self._point(x)), dtype=float)

    def profits(self, x: ArrayLike) -> Vector:
        """Each company's profit, in the order of `companies`."""
        point = self._point(x)
        return self.outputs(self.price(point) * point - self.cost.values(point))

    def marginal_revenues(self, x: ArrayLike) -> Vector:
        """What each company expects of one more unit of output: for a price taker, the price."""
        total = float(self._point(x).sum())
        own = self.strategic * self.outputs(x)
        return self.demand.price(total) + self.demand.derivatives(total)[0] * own

    def matrices(self) -> tuple[Matrix, Matrix]:
        """The papers' dense A and B: the demand slope for units of different and equal owners.

        A price taker treats its own units as it does a rival's.
        """
        if not isinstance(self.demand, LinearDemand):
            raise ValueError("the matrices A and B exist only for linear demand")
        if self.n > MAX_DENSE_UNITS:
            raise ValueError(
                f"the dense matrices A and B are limited to {MAX_DENSE_UNITS} units and this "
                f"market has {self.n}; problem() without own_weight needs neither"
            )
        same = (self.owner[:, None] == self.owner) & self.strategic[self.owner]
        return self.demand.slope * ~same, self.demand.slope * same


def _index(company: Any) -> tuple[list[Any], Indices]:
    """The distinct labels, and the position of each entry among them."""
    if hasattr(company, "__array__"):
        company = np.asarray(company)
        if company.ndim != 1:
            raise ValueError(f"company has shape {company.shape}; expected one label a unit")
    elif isinstance(company, str | bytes) or not isinstance(company, Sequence):
        raise TypeError(f"company must list each unit's owner, not be a {type(company).__name__}")
    if len(company) == 0:
        raise ValueError("company is empty: a market needs at least one unit")
    if isinstance(company, np.ndarray):
        # Small whole numbers are counted, which is far quicker than hashing them.
        if company.dtype.kind in "iu" and company.min() >= 0 and company.max() <= 4 * company.size:
            codes = company.astype(np.intp, copy=False)
            used = np.bincount(codes) > 0
            return np.flatnonzero(used).tolist(), (np.cumsum(used) - 1)[codes]
        company = company.tolist()
    try:
        names = list(dict.fromkeys(company))
    except TypeError as error:
        raise TypeError(f"company must hold one hashable label a unit: {error}") from None
    for name in names:
        if name is None or (isinstance(name, float | np.floating) and np.isnan(name)):
            raise ValueError(f"company[{company.index(name)}] is {name}; every unit needs an owner")
    with suppress(TypeError):  # labels of mixed types stay in order of appearance
        names = sorted(names)
    place = {name: i for i, name in enumerate(names)}
    return names, np.fromiter(map(place.__getitem__, company), np.intp, len(company))


def _strategic(companies: list[Any], price_takers: Iterable[Hashable]) -> NDArray[np.bool_]:
    """For each company, whether it allows for its own effect on the price."""
    if isinstance(price_takers, str | bytes) or not isinstance(price_takers, Iterable):
        raise TypeError(f"price_takers must be a list of companies, such as [{price_takers!r}]")
    strategic, takers = np.ones(len(companies), dtype=bool), list(price_takers)
    place = {name: i for i, name in enumerate(companies)} if takers else {}
    for name in takers:
        if isinstance(name, bool | np.bool_) and not isinstance(companies[0], bool):
            raise TypeError("price_takers must name the companies, not be a mask")
        if name not in place:
            spelt = {str(company).casefold(): company for company in companies}
            close = difflib.get_close_matches(str(name).casefold(), spelt, 1)
            some = ", ".join(map(repr, companies[:10])) + (", ..." if companies[10:] else "")
            hint = f"did you mean {spelt[close[0]]!r}?" if close else f"the companies are {some}"
            raise ValueError(f"the price taker {name!r} is not a company; {hint}")
        strategic[place[name]] = False
    return strategic


def _checked_costs(
    costs: Sequence[SeparableCost], quadratic: ArrayLike | None, linear: ArrayLike | None, n: int
) -> tuple[SeparableCost, ...]:
    """Every cost of the market, the quadratic one first."""
    if not isinstance(costs, Sequence):
        raise TypeError(f"costs must be a list of separable costs, not a {type(costs).__name__}")
    for k, cost in enumerate(costs):
        if not isinstance(cost, SeparableCost):
            raise TypeError(
                f"costs[{k}] must be a separable cost such as PowerCost, "
                f"not a {type(cost).__name__}"
            )
        if cost.n != n:
            raise ValueError(f"costs[{k}] covers {cost.n} units but the market has {n}")
    if quadratic is None and linear is None:
        return tuple(costs)
    a = vector(0.0 if quadratic is None else quadratic, "quadratic", n)
    if a.min() < 0:
        raise ValueError(
            f"quadratic[{a.argmin()}] is {a.min():g}, which makes the cost concave; "
            "if that is meant, pass it as costs=[QuadraticCost(...)]"
        )
    return QuadraticCost(a, vector(0.0 if linear is None else linear, "linear", n)), *costs


def _sized(value: ArrayLike, name: str, n: int) -> ArrayLike:
    """`value` with one entry a unit, uncopied where it has that already."""
    array = value if isinstance(value, np.ndarray) else numbers(value, name)
    if array.shape not in ((), (n,)):
        raise ValueError(f"{name} has shape {array.shape}; the market has {n} units")
    return np.broadcast_to(array, n)


def _feasible_set(
    lower: ArrayLike, upper: ArrayLike, shared: tuple[Matrix, ArrayLike] | None, n: int
) -> Polyhedron:
    lower, upper = _sized(lower, "lower", n), _sized(upper, "upper", n)
    if shared is None:
        return Box(lower, upper)
    if not isinstance(shared, tuple | list) or len(shared) != 2:
        raise TypeError("shared must be a pair (A, b), for the constraints Ax ≤ b")
    A, b = shared
    if np.shape(A)[-1:] != (n,):
        raise ValueError(f"shared A has shape {np.shape(A)}; expected {n} columns, one a unit")
    return Polyhedron(A, b, lower=lower, upper=upper)
