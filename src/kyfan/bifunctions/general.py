"""Bifunctions known only as a callable or as a CVXPY expression."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Vector, call, require_callable
from .._linalg import to_dense
from ..errors import EvaluationError
from ..sets.conic_form import ConicForm
from .base import BaseBifunction
from .section import Section


class Bifunction(BaseBifunction):
    """Any callable f(x, y) that is convex in y, with f(x, x) = 0.

    `subgradient(x, y)`, if given, returns an element of the subdifferential of f(x, ·) at y.
    Without it, finite differences stand in.
    """

    def __init__(
        self,
        f: Callable[[Vector, Vector], float],
        subgradient: Callable[[Vector, Vector], ArrayLike] | None = None,
    ) -> None:
        require_callable(f, "f")
        require_callable(subgradient, "subgradient", optional=True)
        self._f, self._subgradient = f, subgradient

    def __call__(self, x: ArrayLike, y: ArrayLike) -> float:
        return float(call(self._f, "f", (), np.asarray(x, dtype=float), np.asarray(y, dtype=float)))

    def section(self, x: Vector) -> Section:
        return Section(x, np.zeros_like(x), opaque=((self, x),))

    def subgradient(self, x: Vector, y: Vector) -> Vector:
        if self._subgradient is not None:
            return call(self._subgradient, "subgradient", y.shape, x, y)
        steps = np.diag(1e-5 * np.maximum(1, np.abs(y)))
        return np.array([(self(x, y + h) - self(x, y - h)) / (2 * h.sum()) for h in steps])


class ConvexBifunction(BaseBifunction):
    """f(x, y) given as `expression(x, y)`: a convex CVXPY expression in y, for a NumPy array x."""

    def __init__(self, expression: Callable[[Vector, Any], Any]) -> None:
        require_callable(expression, "expression")
        self._expression = expression
        self._templates: dict[int, Any] = {}

    def expression(self, x: Vector, y: Any) -> Any:
        """The checked expression for f(x, y), with y a CVXPY expression."""
        import cvxpy as cp

        built = self._expression(x.copy(), y)
        if not isinstance(built, cp.Expression):
            kind = "None" if built is None else f"a {type(built).__name__}"
            raise TypeError(f"expression returned {kind}, not a CVXPY expression in y")
        if built.size != 1:
            raise ValueError(f"expression returned shape {built.shape}; expected a scalar")
        if not built.is_convex():
            raise ValueError(f"CVXPY cannot show that the expression is convex in y: {built}")
        return built

    def form(self, x: Vector) -> ConicForm:
        """f(x, ·) as matrices and cones."""
        from .template import Template

        if x.size not in self._templates:
            self._templates[x.size] = Template(x.size)
        template = self._templates[x.size]
        return template.form(self.expression(x, template.y))

    def _at(self, x: Vector, y: Vector) -> tuple[Any, Any]:
        import cvxpy as cp

        variable = cp.Variable(y.size, value=y)
        return self.expression(x, variable), variable

    def __call__(self, x: ArrayLike, y: ArrayLike) -> float:
        points = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        return float(call(lambda x, y: self._at(x, y)[0].value, "expression", (), *points))

    def section(self, x: Vector) -> Section:
        return Section(x, np.zeros_like(x), symbolic=((self, x),))

    def subgradient(self, x: Vector, y: Vector) -> Vector:
        built, variable = self._at(x, y)
        gradient = built.grad.get(variable, np.zeros(y.size))
        if gradient is None:
            raise EvaluationError("the expression has no subgradient at the edge of its domain")
        return np.ravel(gradient if np.isscalar(gradient) else to_dense(gradient))
