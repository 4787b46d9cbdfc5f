"""What CVXPY makes of a convex set or function: matrices and cones.

CVXPY has no public way to find a variable's columns, or to keep a cone from Clarabel. This file and
`bifunctions.template` use its internals, so the package bounds CVXPY's version from above.
"""

import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy.sparse as sp

from .._numerics.arrays import Mask, Matrix, Vector, max_norm
from .._numerics.linalg import row_norms


class Cone(NamedTuple):
    """One block of rows, in Clarabel's conventions. A power cone has an `exponent`."""

    kind: Literal["zero", "nonnegative", "second_order", "semidefinite", "exponential", "power"]
    size: int
    exponent: float = 0.0


@dataclass(frozen=True, eq=False)
class ConicForm:
    """The function y ↦ min{½⟨z, Pz⟩ + ⟨q, z⟩ : b − Az ∈ cones}, up to a constant.

    The vector z is y followed by auxiliary variables. P and A are in coordinate format.
    """

    P: Matrix
    q: Vector
    A: Matrix
    b: Vector
    cones: tuple[Cone, ...]

    @classmethod
    def of(cls, problem: Any, y: Any) -> "ConicForm":
        """The form of a CVXPY problem in the variable y, at its parameters' present values."""
        with warnings.catch_warnings():
            # CVXPY's advice is about compilation speed, and names objects that no user made.
            warnings.simplefilter("ignore")
            data, _, _ = problem.get_problem_data(_target())
        size, first = data["c"].size, data["param_prob"].var_id_to_col[y.id]
        order = np.r_[first : first + y.size, :first, first + y.size : size]
        place = np.argsort(order)
        A, P = data["A"].tocoo(), sp.coo_array(data.get("P", (size, size)))
        return cls(
            sp.coo_array((P.data, (place[P.row], place[P.col])), P.shape),
            data["c"][order],
            sp.coo_array((A.data, (A.row, place[A.col])), A.shape),
            data["b"],
            _cones(data["dims"]),
        )

    def normalised(self, n: int) -> tuple["ConicForm", float]:
        """The same function with its rows and auxiliary variables in the units of y ∈ Rⁿ, and the
        size of y at which its terms match the constants, or 0 if there are none.

        A linear row in y alone shares no variable or cone with the others, and is scaled alone.
        """
        P, A, linear = self.P, self.A, self._in("zero") | self._in("nonnegative")
        alone = linear & (np.bincount(A.row, A.col >= n, self.b.size) == 0)
        shared = max_norm(A.data[(A.col < n) & ~alone[A.row]]) or 1.0
        rows = np.where(alone & ((lengths := row_norms(A)) > 0), lengths, shared)
        units = np.where(np.arange(self.q.size) < n, 1.0, shared)
        P = sp.coo_array((P.data * units[P.row] * units[P.col], P.coords), P.shape)
        A = sp.coo_array((A.data * units[A.col] / rows[A.row], A.coords), A.shape)
        form = ConicForm(P, self.q * units, A, self.b / rows, self.cones)
        return form, max_norm(form.b[~alone])

    def _in(self, kind: str) -> Mask:
        chosen = np.array([cone.kind == kind for cone in self.cones], dtype=bool)
        return chosen.repeat([cone.size for cone in self.cones])

    def rows(self, kind: str) -> tuple[Matrix, Vector]:
        """The rows of A and b that belong to cones of one kind."""
        kept = np.flatnonzero(self._in(kind))
        A = self.A.tocsr()[kept]
        A.eliminate_zeros()
        return A, self.b[kept]


@cache
def _target() -> Any:
    """Clarabel without its n-dimensional power cone, on which it can panic.

    CVXPY then writes such a cone as a chain of three-dimensional ones.
    """
    import cvxpy as cp
    from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import CLARABEL

    kept = [kind for kind in CLARABEL.SUPPORTED_CONSTRAINTS if kind is not cp.PowConeND]
    return type("Target", (CLARABEL,), {"SUPPORTED_CONSTRAINTS": kept, "name": lambda _: "KYFAN"})()


def _cones(dims: Any) -> tuple[Cone, ...]:
    """The cones in the order of CVXPY's rows."""
    cones = [
        Cone("zero", dims.zero),
        Cone("nonnegative", dims.nonneg),
        *(Cone("second_order", size) for size in dims.soc),
        *(Cone("semidefinite", side * (side + 1) // 2) for side in dims.psd),
        *[Cone("exponential", 3)] * dims.exp,
        *(Cone("power", 3, float(exponent)) for exponent in dims.p3d),
    ]
    return tuple(cone for cone in cones if cone.size)
