"""Large quadratic programs, which stay sparse if their data are.

A quadratic program is an affine variational inequality, so the active-set method of `lcp` solves
it. Iterative refinement then removes that method's regularisation from the answer.
"""

import numpy as np
import scipy.sparse as sp

from ..._numerics.arrays import EPS, Vector, max_norm
from ..._numerics.linalg import Square, is_definite, is_diagonal, scaled, sparse, stack, times
from ..._numerics.linear_solver import LinearSolver
from ..._numerics.tolerances import DENSE_LIMIT, FEW_ROWS, ROUNDING
from ...errors import SubproblemError
from ..conic.program import Program
from ..conic.step import solve_program
from ..lcp.step import affine_step
from ..region import Region
from .dense import dense_qp
from .dual import dual_qp

_MAX_REFINEMENTS = 4  # each gains about ten digits, or three where rows are nearly dependent


def large_qp(g: Vector, hessian: Square, region: Region) -> Vector:
    """Minimise ⟨g, d⟩ + ½⟨d, Hd⟩ over a polyhedral region with many variables."""
    if not is_definite(hessian):
        raise SubproblemError("the subproblem is not strongly convex")
    rows = region.b.size + region.b_eq.size
    if not rows and np.isinf(region.lower).all() and np.isinf(region.upper).all():
        return _unconstrained(g, hessian)
    dense_rows = rows > 0 and not (sp.issparse(region.A) or sp.issparse(region.A_eq))
    few = rows <= FEW_ROWS or (dense_rows and rows < region.size / 2)
    if is_diagonal(hessian) and few and (d := dual_qp(g, hessian, region)) is not None:
        return d
    # DAQP is the faster with many dense rows, and copes best with dependent ones.
    fits = region.size <= DENSE_LIMIT and rows <= 5 * DENSE_LIMIT
    suits_daqp = fits and dense_rows and not few
    if not suits_daqp and (d := _pivoted(g, hessian, region)) is not None:
        return d
    if fits and (dense_rows or not (is_diagonal(hessian) or sp.issparse(hessian))):
        return dense_qp(g, hessian, region)
    try:
        d = solve_program(Program.of(g, hessian, region), max_norm(region.anchor))
    except SubproblemError:
        if not fits:
            raise
        return dense_qp(g, hessian, region)
    return np.clip(d, region.lower, region.upper)


def _unconstrained(g: Vector, H: Square) -> Vector:
    """Solve Hd = −g, and refine d with the same factors. Each trial on a ball is such a program."""
    unit = 1 / np.sqrt(H.diagonal())
    M = scaled(H if isinstance(H, np.ndarray) else sparse(H, g.size), unit, unit)
    solve = LinearSolver().factor(M)
    d = -unit * solve(unit * g)
    return d - unit * solve(unit * (g + H @ d))


def _pivoted(g: Vector, H: Square, region: Region) -> Vector | None:
    """The step, once it meets the optimality conditions to rounding; or None."""
    diagonal = np.full(region.size, H if is_diagonal(H) else H.diagonal())
    A, b = stack(region.A, region.A_eq), np.concatenate([region.b, region.b_eq])
    d, multipliers, linear = np.zeros(region.size), np.zeros(b.size), LinearSolver()
    for refinement in range(_MAX_REFINEMENTS):
        slope, rest = g + times(H, d), region.shifted(d)
        found = affine_step(slope, H, diagonal, rest, multipliers, linear, definite=True)
        if found is None:
            break
        d, multipliers = np.clip(d + found[0], region.lower, region.upper), found[1]
        slope = g + times(H, d) + multipliers @ A
        slope = np.clip(slope, diagonal * (d - region.upper), diagonal * (d - region.lower))
        terms = np.abs(g) + times(abs(H), np.abs(d)) + np.abs(multipliers) @ abs(A)
        tight = (multipliers > 0) | (np.arange(b.size) >= region.b.size)
        breach = np.where(tight, np.abs(A @ d - b), A @ d - b)
        margin = 4 * ROUNDING * (max_norm(d) * abs(A).sum(axis=1) + np.abs(b))
        margin += ROUNDING * (abs(A)[:, : region.anchor.size] @ np.abs(region.anchor))
        if refinement and max_norm(found[0]) <= EPS * max_norm(region.anchor):
            # Refinement has ended. Redundant equalities disagree by their rounding, which spreads
            # to those with no terms of their own, such as the balance of a node without flow.
            equalities = margin[region.b.size :]
            equalities += EPS / ROUNDING * equalities.max(initial=0.0)
        if max_norm(slope) <= 4 * ROUNDING * max_norm(terms) and (breach <= margin).all():
            return d
    return None
