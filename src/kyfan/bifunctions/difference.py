"""The bifunction of a minimisation problem."""

import numpy as np

from .._arrays import Vector
from .._linalg import Square
from .base import BaseBifunction
from .section import Section
from .separable import SeparableCost


class CostDifference(BaseBifunction):
    """f(x, y) = h(y) − h(x) for a separable cost h.

    For any other h, use `Bifunction(lambda x, y: h(y) - h(x))` or a `ConvexBifunction`.
    """

    def __init__(self, cost: SeparableCost) -> None:
        if not isinstance(cost, SeparableCost):
            raise TypeError(
                f"CostDifference takes a separable cost such as QuadraticCost, not a "
                f"{type(cost).__name__}; for a function h use Bifunction(lambda x, y: h(y) - h(x))"
            )
        self.cost, self.n = cost, cost.n
        self.is_affine = cost.is_quadratic
        self.is_smooth = cost.kinks[0].size == 0
        self.is_operator = cost.is_quadratic and not cost.quadratic.any()
        if cost.is_quadratic:
            hessian = 2 * cost.quadratic[:, 0]
            self._hessian = float(hessian[0]) if (hessian == hessian[0]).all() else hessian

    def section(self, x: Vector) -> Section:
        if self.cost.is_quadratic:
            return Section(x, self.operator(x), self._hessian)
        return Section(x, np.zeros_like(x), cost=self.cost)

    def subgradient(self, x: Vector, y: Vector) -> Vector:
        if self.cost.is_quadratic:
            return self._hessian * y + self.cost.linear[:, 0]
        return self.cost.subgradient(y)

    def jacobian(self, x: Vector) -> Square:
        return self._hessian if self.cost.is_quadratic else self.cost.curvatures(x)

    def least_curvature(self, lower: Vector, upper: Vector) -> Square:
        if self.cost.is_quadratic:
            return self._hessian
        return self.cost.least_curvature(lower, upper)
