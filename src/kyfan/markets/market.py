"""The Cournot model and its equilibrium problem."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Matrix, Vector, vector
from ..bifunctions import (
    BaseBifunction,
    CostDifference,
    Operator,
    Quadratic,
    QuadraticCost,
    SeparableCost,
)
from ..problem import Problem
from ..sets import Box, Polyhedron
from .demand import Demand, LinearDemand


class Market:
    """Companies that each choose their units' outputs to maximise revenue less cost.

    Parameters
    ----------
    company : the owner of each unit
    lower, upper : each unit's limits
    quadratic, linear : a unit's cost is quadratic·x² + linear·x
    demand : the price as a function of total output
    costs : further separable costs, each kept as one part of the bifunction
    shared : (A, b) for constraints Ax ≤ b on all outputs; the solution is then the variational
        equilibrium
    """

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
    ) -> None:
        names, self.owner = np.unique(np.asarray(company), return_inverse=True)
        self.companies, self.n, self.demand = names.tolist(), self.owner.size, demand
        self.lower = vector(lower, "lower", self.n, infinite=True)
        self.upper = vector(upper, "upper", self.n, infinite=True)
        self.costs = tuple(costs)
        if quadratic is not None or linear is not None:
            a = vector(0.0 if quadratic is None else quadratic, "quadratic", self.n)
            b = vector(0.0 if linear is None else linear, "linear", self.n)
            self.costs = (QuadraticCost(a, b), *self.costs)
        self.C = (
            Box(self.lower, self.upper)
            if shared is None
            else Polyhedron(*shared, lower=self.lower, upper=self.upper)
        )

    def price(self, x: Vector) -> float:
        return self.demand.price(float(x.sum()))

    def outputs(self, x: Vector) -> Vector:
        """Each company's total output, in the order of `companies`."""
        return np.bincount(self.owner, x).astype(float)

    def profits(self, x: Vector) -> Vector:
        """Each company's profit, in the order of `companies`."""
        return self.outputs(self.price(x) * x - sum(cost.values(x) for cost in self.costs))

    def _marginal_revenue(self, x: Vector) -> Vector:
        slope, _ = self.demand.derivatives(float(x.sum()))
        return self.price(x) + slope * self.outputs(x)[self.owner]

    def matrices(self) -> tuple[Matrix, Matrix]:
        """The papers' dense A and B: the demand slope for units of different and equal owners."""
        if not isinstance(self.demand, LinearDemand):
            raise ValueError("the matrices A and B exist only for linear demand")
        same = self.owner[:, None] == self.owner
        return self.demand.slope * ~same, self.demand.slope * same

    def problem(self, *, own_weight: float | None = None, linearised: bool = False) -> Problem:
        """The equilibrium problem: one part for revenue, then one for each cost.

        By default the revenue part is ⟨−marginal revenue, y − x⟩. For linear demand, `own_weight`
        θ gives the papers' dense form ⟨(A + (2 − θ)B)x + θBy − intercept, y − x⟩ instead. Every
        θ ≥ 0 has the same solutions, and θ = 1 is the Nikaido–Isoda function. `linearised`
        gives the one-part variational inequality ⟨marginal cost − marginal revenue, y − x⟩.
        """
        f: BaseBifunction = Operator(lambda x: -self._marginal_revenue(x))
        if own_weight is not None:
            A, B = self.matrices()
            q = np.full(self.n, -self.demand.price(0.0))
            f = Quadratic(A + (2 - own_weight) * B, own_weight * B, q)
        f = sum(map(CostDifference, self.costs), f)
        return Problem(Operator(f.operator) if linearised else f, self.C)
