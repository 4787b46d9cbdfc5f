"""The affine model of F on a polyhedron, for Newton's method and for the confirmation alike."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import EPS, Indices, Matrix, Vector, max_norm
from .._numerics.differences import jacobians
from .._numerics.linalg import Square, is_diagonal, stack, times
from .._numerics.linear_solver import LinearSolver
from .._numerics.tolerances import BLOW_UP, DENSE_LIMIT, TINY
from ..errors import EvaluationError
from ..sets import Polyhedron
from .hull import Hull
from .lcp.step import affine_step
from .region import Region

Derivative = Callable[[Vector], Square | None]

# Between these sizes a sparse Jacobian on a polyhedron is differenced along the axes.
_MIN_SPARSE_SIZE = 300  # below, a dense one along the hull is cheap, and keeps to C
_MAX_SPARSE_SIZE = 20_000  # above, n values of F are too many
_STRIDE = 97  # one column in this many shows whether it is sparse; a prime avoids periodic patterns
_MIN_WEIGHT = 1e-6  # relative to |F| over the size of x, so that the scaled F is bounded


class Known(NamedTuple):
    """What a method has computed at a recent point: F, its Jacobian and the rows' multipliers."""

    x: Vector
    F: Vector
    J: Square
    metric: Vector
    multipliers: Vector


class Linearisation:
    """F, its derivative and C.

    Attributes
    ----------
    supplied : the derivative, which returns None where it is not given
    unit : a typical size of x, for where x itself is near 0
    precision : the relative error of F
    """

    def __init__(self, F: jacobians.Map, jacobian: Derivative, C: Polyhedron, unit: float) -> None:
        self.F, self.supplied, self.C, self.unit = F, jacobian, C, unit
        self.rows = stack(C.A, C.A_eq)
        self.multipliers = np.zeros(self.rows.shape[0])
        self.solver = LinearSolver()
        self.stencil: Indices | None = None
        self.precision, self.may_be_sparse = EPS, C.n > _MIN_SPARSE_SIZE

    @cached_property
    def hull(self) -> Hull:
        return Hull.of(self.C)

    def can_difference(self, x: Vector) -> bool:
        """Whether the Jacobian is small or sparse enough for finite differences."""
        if x.size <= DENSE_LIMIT or self.stencil is not None:
            return True
        if self.C.is_box:
            self.stencil = jacobians.find_stencil(self.F, self.C, x, self.unit)
            return self.stencil is not None
        if x.size > _MAX_SPARSE_SIZE:
            return False
        return self._by_columns(x, self.F(x), EPS, _STRIDE) is not None

    def _by_columns(self, x: Vector, F: Vector, precision: float, every: int = 1) -> Matrix | None:
        """The sparse Jacobian of a large problem with rows, by steps that keep only the bounds."""
        if self.may_be_sparse:
            with suppress(EvaluationError):
                sizes = jacobians.step_sizes(self.C, x, precision, max(self.unit, max_norm(x)))
                sizes[np.arange(x.size) % every > 0] = 0.0
                if (J := jacobians.sparse_columns(self.F, self.C, x, F, sizes)) is not None:
                    return J
        self.may_be_sparse = False
        return None

    def sizes(self, x: Vector) -> Vector:
        return jacobians.step_sizes(self.C, x, self.precision, self.unit)

    def given(self, x: Vector) -> Square | None:
        """The supplied derivative at x, or just inside C if it is infinite on the boundary."""
        try:
            return self.supplied(x)
        except EvaluationError:
            try:
                return self.supplied(self.hull.room_near(x, self.sizes(x))[0])
            except EvaluationError:
                if not self.can_difference(x):
                    raise
                return None

    def jacobian(self, x: Vector, F: Vector) -> Square:
        return self.differenced(x, F) if (J := self.given(x)) is None else J

    def differenced(self, x: Vector, F: Vector, precision: float | None = None) -> Square:
        """The derivative by finite differences, with steps for F's precision or another."""
        C, precision = self.C, precision or self.precision
        sizes = jacobians.step_sizes(C, x, precision, self.unit)
        if not C.is_box:
            if (J := self._by_columns(x, F, precision)) is not None:
                return J
            if x.size > DENSE_LIMIT:
                raise EvaluationError("the Jacobian is too dense to difference, so give a jacobian")
            sizes = np.minimum(sizes, jacobians.own_sizes(x, precision, coupled=True))
            free = self.hull.C.lower < self.hull.C.upper
            return self.hull.jacobian(self.F, x, np.where(free, sizes, 0.0))
        return jacobians.on_two_scales(self.F, C, x, F, sizes, precision, self.stencil)

    def metric(self, J: Square, x: Vector, F: Vector) -> Vector:
        """Positive weights D for which D⁻¹J has eigenvalues of about 1 at most.

        They balance the matrix √|JᵢⱼJⱼᵢ|, so a change of units in x or F changes them to match.
        """
        if is_diagonal(J):
            D = np.full(x.size, np.abs(J))
        else:
            root = abs(J) ** 0.5
            B = root * root.T
            D = B @ np.ones(x.size)
            for _ in range(4):
                root_D = np.sqrt(np.where(D > 0, D, 1.0))
                D = root_D * (B @ (1 / root_D))
            if not D.all():
                D = np.where(D > 0, D, times(abs(J), np.ones(x.size)))
        slope = np.abs(F) / max(self.unit, max_norm(x))
        if not D.all():
            D = np.where(D > 0, D, np.median(D[D > 0]) if D.any() else max_norm(slope) or 1.0)
        return np.clip(np.maximum(D, _MIN_WEIGHT * slope), TINY, BLOW_UP**3)

    def solve(self, x: Vector, F: Vector, J: Square, metric: Vector) -> Vector | None:
        """The step that solves the problem with F replaced by F + Jd, if one is found."""
        region = Region.around(self.C, x)
        found = affine_step(F, J, metric, region, self.multipliers, self.solver)
        if found is None:
            self.multipliers = np.zeros_like(self.multipliers)
            return None
        d, self.multipliers = found
        return d


def has_jacobian(jacobian: Derivative, x: Vector) -> bool:
    """Whether a Jacobian is supplied, even if it is not finite at x."""
    try:
        return jacobian(x) is not None
    except EvaluationError:
        return True
