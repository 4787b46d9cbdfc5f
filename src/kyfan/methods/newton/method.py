"""Newton's method for smooth problems on boxes and polyhedra."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..._arrays import Vector
from ...errors import Stalled
from ..base import Method, State
from ..oracle import Oracle
from .damped import damped_newton
from .model import Model


@dataclass(frozen=True)
class Newton(Method):
    """Successive affine variational inequalities, with a line search."""

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        model = Model(oracle.operator, oracle.jacobian, oracle.polyhedron, oracle)
        start = model.at(x)
        assert start is not None
        for point in damped_newton(model, start):
            yield State(point.x)
        raise Stalled("Newton steps no longer reduce the residual")
