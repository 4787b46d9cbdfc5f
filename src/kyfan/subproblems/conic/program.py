"""A subproblem as one conic program, and Clarabel's interior-point answer to it.

Goulart and Chen, "Clarabel: an interior-point solver for conic programs with quadratic objectives",
arXiv:2405.12762 (2024).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isqrt
from typing import Any

import clarabel
import numpy as np
import scipy.sparse as sp

from ..._numerics import deadline
from ..._numerics.arrays import Matrix, Vector
from ..._numerics.linalg import Square, is_diagonal, row_norms
from ...errors import EmptySetError, SubproblemError
from ...sets.conic_form import Cone, ConicForm
from ..region import Region

_Entries = tuple[Any, Any, Vector]  # the rows, columns and values of a matrix's entries
_INFEASIBLE = clarabel.SolverStatus.PrimalInfeasible, clarabel.SolverStatus.AlmostPrimalInfeasible


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise ½⟨z, Pz⟩ + ⟨q, z⟩ subject to b − Az ∈ cones, with sparse P and A.

    The first `size` variables are the step, in which P is positive definite. The rows begin with
    the region's equalities, inequalities, finite upper bounds and finite lower bounds, each of
    unit length.
    """

    P: Matrix
    q: Vector
    A: Matrix
    b: Vector
    cones: tuple[Cone, ...]
    size: int

    @classmethod
    def of(
        cls, g: Vector, hessian: Square, region: Region, forms: Sequence[ConicForm] = ()
    ) -> "Program":
        """Minimise ⟨g, d⟩ + ½⟨d, Hd⟩ + Σ form(anchor + d) under the region's linear constraints."""
        n, size = region.anchor.size, region.size
        index = np.arange(size)
        P = [(index, index, np.full(size, hessian)) if is_diagonal(hessian) else _entries(hessian)]
        q, A, b, height = [g.copy()], [], [], 0
        for M, side in (region.A_eq, region.b_eq), (region.A, region.b):
            if side.size:
                (rows, columns, values), lengths = _entries(M), row_norms(M)
                A.append((rows + height, columns, values / lengths[rows]))
                b.append(side / lengths)
                height += side.size
        for sign, side in (1.0, region.upper), (-1.0, region.lower):
            finite = np.flatnonzero(np.isfinite(side))
            A.append((np.arange(finite.size) + height, finite, np.full(finite.size, sign)))
            b.append(sign * side[finite])
            height += finite.size
        cones = [Cone("zero", region.b_eq.size), Cone("nonnegative", height - region.b_eq.size)]

        width = size
        for form in forms:
            extra = form.q.size - n
            place = np.concatenate([index[:n], width + np.arange(extra)])
            origin = np.concatenate([region.anchor, np.zeros(extra)])
            slope = form.q + form.P @ origin
            q[0][:n] += slope[:n]
            q.append(slope[n:])
            P.append((place[form.P.row], place[form.P.col], form.P.data))
            A.append((form.A.row + height, place[form.A.col], form.A.data))
            b.append(form.b - form.A @ origin)
            cones += form.cones
            height, width = height + form.b.size, width + extra
        return cls(
            _assemble(P, (width, width)),
            np.concatenate(q),
            _assemble(A, (height, width)),
            np.concatenate(b),
            tuple(cone for cone in cones if cone.size),
            size,
        )

    def weighted(self, weight: float) -> "Program":
        """The same program with its objective, and so its multipliers, times `weight`."""
        return Program(self.P * weight, self.q * weight, self.A, self.b, self.cones, self.size)

    def interior_point(self, tol: float, unit: float = 1.0) -> tuple[Vector, Vector]:
        """Approximate z and multipliers, found with lengths measured in `unit`."""
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tol
        settings.time_limit = deadline.remaining()
        cones = [_clarabel_cone(cone) for cone in self.cones]
        P = self.P.copy()
        P.data[P.indices > np.repeat(np.arange(self.q.size), np.diff(P.indptr))] = 0
        P.eliminate_zeros()  # Clarabel takes the upper triangle
        q, b = self.q / unit, self.b / unit
        try:
            found = clarabel.DefaultSolver(P, q, self.A, b, cones, settings).solve()
        except BaseException as error:
            if type(error).__name__ != "PanicException":  # Rust's, which cannot be imported
                raise
            raise SubproblemError(f"the conic solver broke down: {error}") from None
        deadline.check()
        if found.status in _INFEASIBLE:
            raise EmptySetError("the set is empty: its constraints contradict each other")
        z, multipliers = unit * np.array(found.x), unit * np.array(found.z)
        if not (np.isfinite(z).all() and np.isfinite(multipliers).all()):
            raise SubproblemError(f"the conic solver ended with the status {found.status}")
        return z, multipliers


def _entries(M: Matrix) -> _Entries:
    if isinstance(M, np.ndarray):
        rows, columns = np.nonzero(M)
        return rows, columns, M[rows, columns]
    M = M.tocoo()
    return M.row, M.col, M.data


def _assemble(blocks: Sequence[_Entries], shape: tuple[int, int]) -> Matrix:
    rows, columns, values = (np.concatenate(part) for part in zip(*blocks, strict=True))
    return sp.csc_array((values, (rows, columns)), shape)


def _clarabel_cone(cone: Cone) -> Any:
    match cone.kind:
        case "zero":
            return clarabel.ZeroConeT(cone.size)
        case "nonnegative":
            return clarabel.NonnegativeConeT(cone.size)
        case "second_order":
            return clarabel.SecondOrderConeT(cone.size)
        case "semidefinite":
            return clarabel.PSDTriangleConeT(isqrt(2 * cone.size))
        case "exponential":
            return clarabel.ExponentialConeT()
    return clarabel.PowerConeT(cone.exponent)
