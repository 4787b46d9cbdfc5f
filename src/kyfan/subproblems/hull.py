"""The affine hull of a polyhedron, and points that keep clear of its faces."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from .._numerics.arrays import Matrix, Vector
from .._numerics.differences import jacobians
from .._numerics.linalg import row_norms, to_dense
from .._numerics.tolerances import RANK
from ..errors import EmptySetError, EvaluationError, SubproblemError
from ..sets import Polyhedron
from .qp.step import quadratic_step
from .redundancy import reduced
from .region import Region

_SHRINK = 5  # the factor by which radii that do not fit are reduced
_MAX_TRIES = 12  # they span eight digits, after which a difference step is lost in rounding


@dataclass(frozen=True, eq=False)
class Hull:
    """A polyhedron with independent equalities, and inequalities that can all be slack at once."""

    C: Polyhedron

    @staticmethod
    def of(C: Polyhedron) -> "Hull":
        return Hull(reduced(C))

    def basis(self, unit: Vector) -> Matrix:
        """Orthonormal columns Z such that the columns of diag(unit)·Z span the set's directions."""
        C = self.C
        free = np.flatnonzero(C.lower < C.upper)
        rows = to_dense(C.A_eq)[:, free] * unit[free]
        rows = rows[rows.any(axis=1)]
        if rows.size:
            within = scipy.linalg.null_space(rows / row_norms(rows)[:, None], rcond=10 * RANK)
        else:
            within = np.eye(free.size)
        Z = np.zeros((C.n, within.shape[1]))
        Z[free] = within
        return Z

    def inner_point(self, x: Vector, radii: Vector) -> Vector:
        """The point nearest to x around which the set holds an ellipsoid with these semi-axes.

        Only the ellipsoid's slice in the hull counts. Raises `EmptySetError` if there is no room.
        """
        C = self.C
        radii = np.where(C.lower < C.upper, radii, 0.0)
        b = C.b - np.sqrt((C.A * C.A) @ radii**2)
        bounds = {"lower": C.lower + radii, "upper": C.upper - radii}
        inner = Polyhedron(C.A, b, A_eq=C.A_eq, b_eq=C.b_eq, **bounds)
        d = quadratic_step(np.zeros(C.n), 1.0, Region.around(inner, x))
        return np.clip(x + d, inner.lower, inner.upper)

    def room_near(self, x: Vector, radii: Vector) -> tuple[Vector, Vector]:
        """An `inner_point` and its radii, which shrink until there is room."""
        for _ in range(_MAX_TRIES):
            try:
                return self.inner_point(x, radii), radii
            except (EmptySetError, SubproblemError):
                radii = radii / _SHRINK
        raise EvaluationError("the set is too thin for finite differences, so give a jacobian")

    def jacobian(self, F: Callable[[Vector], Vector], x: Vector, sizes: Vector) -> Matrix:
        """F's dense Jacobian along the set's own directions, at a point just inside its faces."""
        base, radii = self.room_near(x, 8 * sizes)
        h = np.where(radii > 0, radii / 2, 1.0)
        return jacobians.in_basis(F, base, h, self.basis(h))
