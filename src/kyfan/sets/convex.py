"""Any set that CVXPY can describe."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from .._arrays import Vector, require_callable
from .base import FeasibleSet


class ConvexSet(FeasibleSet):
    """The set {y ∈ Rⁿ : every CVXPY constraint in `constraints(y)` holds}."""

    def __init__(self, n: int, constraints: Callable[[Any], Sequence[Any]]) -> None:
        import cvxpy as cp

        if not isinstance(n, Integral) or n < 1:
            raise ValueError(f"the dimension n must be a positive integer; got {n!r}")
        require_callable(constraints, "constraints")
        self.n = int(n)
        self.lower, self.upper = np.full(n, -np.inf), np.full(n, np.inf)
        self._build: Callable[[Any], Any] = constraints
        self._point: Any = cp.Variable(self.n)
        self._at_point: list[Any] = self.constraints(self._point)
        for i, constraint in enumerate(self._at_point):
            if not isinstance(constraint, cp.Constraint):
                kind = type(constraint).__name__
                raise TypeError(f"constraint {i} is a {kind}, not a CVXPY constraint")
            if not constraint.is_dcp():
                raise ValueError(f"CVXPY cannot show that constraint {i} is convex: {constraint}")

    def violation(self, x: Vector) -> float:
        self._point.value = x
        with np.errstate(all="ignore"):
            amounts = [np.max(constraint.violation()) for constraint in self._at_point]
        return float(np.nan_to_num(np.max([0.0, *amounts]), nan=np.inf, posinf=np.inf))

    def constraints(self, y: Any) -> list[Any]:
        built = self._build(y)
        if built is None:
            raise TypeError("constraints returned None; expected a list of CVXPY constraints")
        return list(built) if isinstance(built, Sequence) else [built]
