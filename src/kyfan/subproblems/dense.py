"""Small dense quadratic programs, by DAQP's active-set method."""

import daqp
import numpy as np
import scipy.linalg
from scipy.optimize import nnls

from .._arrays import EPS, Matrix, Vector, max_norm, norm
from .._linalg import Square, dense, row_norms, to_dense
from ..errors import EmptySetError, SubproblemError
from .region import Region

_EQUALITY = 5  # DAQP's code for a row that is always active
_NONCONVEX = -5


def dense_qp(g: Vector, hessian: Square, region: Region) -> Vector:
    """Minimise ⟨g, d⟩ + ½⟨d, Hd⟩ over a polyhedral region, for positive definite H."""
    n, rows = region.size, region.b.size
    H = dense(hessian, n)
    diagonal = H.diagonal()
    if diagonal.min() <= 0:
        raise SubproblemError("the subproblem is not strongly convex")
    A = np.concatenate([to_dense(region.A), to_dense(region.A_eq)])
    lengths = np.concatenate([np.ones(n), row_norms(A)])
    upper = np.concatenate([region.upper, region.b, region.b_eq]) / lengths
    lower = np.concatenate([region.lower, np.full(rows, -np.inf), region.b_eq]) / lengths
    A /= lengths[n:, None]

    # DAQP's tolerances are absolute, so measure the step in units of its likely length.
    unit = max(max_norm(g / diagonal), lower.max(), -upper.min())
    if unit == 0:
        return np.zeros(n)
    weight = diagonal.min()
    H, g, lower, upper = H / weight, g / (weight * unit), lower / unit, upper / unit
    sense = np.where(lower == upper, _EQUALITY, 0).astype(np.intc)
    d, _, flag, info = daqp.solve(
        H, g, A, np.minimum(upper, 1e30), np.maximum(lower, -1e30), sense,
        primal_tol=1e-14, eps_prox=0, progress_tol=0, iter_limit=20 * upper.size + 1000,
    )  # fmt: skip
    if flag == _NONCONVEX:
        raise SubproblemError("the subproblem is not strongly convex")
    if flag == 1:
        multipliers = info["lam"][:n]
        d = np.where(multipliers > 0, upper[:n], np.where(multipliers < 0, lower[:n], d))
    if flag != 1 or _excess(d, A, lower, upper) > 1e-12 * (1 + max_norm(d)):
        d = _least_distance(g, H, A, lower, upper)
    return np.clip(d * unit, region.lower, region.upper)


def _excess(d: Vector, A: Matrix, lower: Vector, upper: Vector) -> float:
    """The worst violation of the bounds and rows."""
    values = np.concatenate([d, A @ d])
    return float(np.nan_to_num(np.maximum(values - upper, lower - values).max(), nan=np.inf))


def _least_distance(g: Vector, H: Matrix, A: Matrix, lower: Vector, upper: Vector) -> Vector:
    """The same program as a non-negative least-squares problem (Lawson and Hanson).

    DAQP factors the Gram matrix of the active rows, so it cannot tell apart rows at an angle below
    about 1e-6, and calls the set empty. Cuts near a solution on a face are like that. NNLS works
    on the rows themselves, and resolves angles down to about 1e-13.
    """
    n = g.size
    try:
        R = scipy.linalg.cholesky(H)
    except np.linalg.LinAlgError:
        raise SubproblemError("the subproblem is not strongly convex") from None
    free = scipy.linalg.cho_solve((R, False), -g)
    every = np.vstack([np.eye(n), A])
    sides = np.concatenate([upper, -lower])
    finite = np.isfinite(sides)
    rows, sides = np.vstack([every, -every])[finite], sides[finite]
    # With v = R(d − free) the program is: the shortest v such that Gv ≤ h.
    G = scipy.linalg.solve_triangular(R, rows.T, trans="T").T
    lengths = row_norms(G)
    G, h = G / lengths[:, None], (sides - rows @ free) / lengths
    if h.min(initial=0.0) >= 0:
        return free
    reach = -h.min()
    for _ in range(4):
        weights, _ = nnls(-np.vstack([G.T, h / reach]), np.eye(n + 1)[n], maxiter=30 * h.size + 100)
        active = weights > 0
        v = np.linalg.lstsq(G[active], h[active], rcond=8 * EPS)[0]
        d = free + scipy.linalg.solve_triangular(R, v)
        # The reduction is accurate only once `reach` is about as long as the answer.
        if norm(v) <= 10 * reach and _excess(d, A, lower, upper) <= 1e-9 * (1 + max_norm(d)):
            return d
        reach = max(norm(v), 100 * reach)
    raise EmptySetError("the set is empty: its linear constraints contradict each other")
