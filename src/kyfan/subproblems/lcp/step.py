"""Affine variational inequalities on a polyhedron: the subproblem of Newton's method."""

import numpy as np
import scipy.sparse as sp

from ..._numerics.arrays import EPS, Vector
from ..._numerics.linalg import Square, dense, plus, row_norms, scaled, sparse, stack, to_dense
from ..._numerics.linear_solver import LinearSolver
from ..._numerics.schur import BlockElimination
from ..._numerics.tolerances import FEW_ROWS, SMALL_LCP
from ..region import Region
from .complementarity import Complementarity

_PRIMAL_SHIFT = 1e-13  # a proximal weight just above rounding, for a singular Jacobian
_DUAL_SHIFT = 1e-11  # the same for redundant rows, whose sides disagree by their rounding


def affine_step(
    F: Vector,
    J: Square,
    metric: Vector,
    region: Region,
    multipliers: Vector,
    linear: LinearSolver,
    *,
    definite: bool = False,
) -> tuple[Vector, Vector] | None:
    """A step d in the region with ⟨F + Jd, e − d⟩ ≥ 0 for every e in it, and the rows' multipliers.

    `metric` holds the size of J along each coordinate, and `multipliers` is a guess. The result is
    None if no such step is found, which can happen only when J is not positive definite.
    `definite` says that J is known to be so.
    """
    n, m = F.size, multipliers.size
    unit = 1 / np.sqrt(metric)
    small = n + m <= SMALL_LCP or (isinstance(J, np.ndarray) and J.ndim == 2)
    M = plus(scaled(dense(J, n) if small else sparse(J, n), unit, unit), _PRIMAL_SHIFT)
    q, lower, upper = unit * F, region.lower / unit, region.upper / unit
    lengths, blocks = np.ones(0), None
    noise: Vector | float = 0.0
    if m:
        rows = stack(region.A, region.A_eq)
        rows = scaled(to_dense(rows) if small else sp.csr_array(rows), np.ones(m), unit)
        lengths = row_norms(rows)
        rows, guess = scaled(rows, 1 / lengths, np.ones(n)), multipliers * lengths
        if small:
            M = np.block([[M, rows.T], [-rows, _DUAL_SHIFT * np.eye(m)]])
        else:
            B, corner = M, _DUAL_SHIFT * sp.eye_array(m, format="csr")
            M = sp.block_array([[B, rows.T.tocsr()], [-rows, corner]], format="csr")
            blocks = BlockElimination.of(M, B, rows) if m > FEW_ROWS else None
            size = np.abs(np.pad(region.anchor, (0, n - region.anchor.size))) / unit
            terms = np.abs(q) + np.abs(guess) @ abs(rows), abs(rows) @ size
            noise = 4 * EPS * np.concatenate(terms)
        q = np.concatenate([q + rows.T @ guess, np.concatenate([region.b, region.b_eq]) / lengths])
        lower = np.concatenate([lower, -guess[: region.b.size], np.full(region.b_eq.size, -np.inf)])
        upper = np.concatenate([upper, np.full(m, np.inf)])
    z = Complementarity(M, q, lower, upper, linear, blocks, noise, definite).solve()
    if z is None and blocks is not None:  # sparse LU is slower, and more accurate
        z = Complementarity(M, q, lower, upper, linear, None, noise, definite).solve()
    if z is None:
        return None
    d = np.where(z[:n] == upper[:n], region.upper, z[:n] * unit)
    return np.where(z[:n] == lower[:n], region.lower, d), multipliers + z[n:] / lengths
