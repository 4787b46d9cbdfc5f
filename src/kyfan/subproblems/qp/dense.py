"""Small dense quadratic programs, by DAQP's dual active-set method.

Arnström, Bemporad and Axehill, "A dual active-set solver for embedded quadratic programming using
recursive LDLᵀ updates", IEEE Trans. Automat. Control 67 (2022).
"""

from functools import lru_cache

import daqp
import numpy as np
import scipy.linalg
from scipy.linalg.lapack import dposv

from ..._numerics import deadline
from ..._numerics.arrays import EPS, Matrix, Vector, max_norm, norm
from ..._numerics.linalg import Square, dense, least_diagonal, row_norms, to_dense
from ..._numerics.tolerances import FEASIBILITY, SMALL_QP
from ...errors import EmptySetError, SubproblemError
from ..region import Region

_Solution = tuple[Vector, Vector, float]
_identity = lru_cache(maxsize=8)(np.eye)

_EQUALITY = 5  # DAQP's code for a row that is always active
_INFINITE = 1e30  # DAQP's value for a missing bound
_PRIMAL_TOL = 1e-14  # relative to the step; DAQP's default of 1e-6 ignores shallow cuts

# Ratios of the unconstrained step's length to that of the answer.
_REFINE_RATIO = 1e3  # the answer has lost three digits, and is refined
_REFUSE_RATIO = 1e7  # unrefined, it is wrong in the ninth digit
_RESOLVED_RATIO = 1e-3 / _PRIMAL_TOL  # beyond this DAQP may take the wrong rows for active

_MAX_REFINEMENTS = 8  # each gains up to seven digits; the rest are for rounds that keep too little
_MULTIPLIER_RTOL = 1e-7  # refinement keeps this fraction of the largest, well above its error
_ACTIVE_RTOL = 1e-10  # how nearly a row must still hold once its multiplier has been reduced

_NNLS_ROUNDS = 4  # guesses of the step's length, each 100 times longer, before the set is empty
_NNLS_RTOL = 1e-9  # the breach allowed, since rows at a small angle lose digits in any method


def dense_qp(g: Vector, hessian: Square, region: Region) -> Vector:
    """Minimise ⟨g, d⟩ + ½⟨d, Hd⟩ over a polyhedral region, for positive definite H."""
    n, weight = region.size, least_diagonal(hessian)
    if not weight > 0:
        raise SubproblemError("the subproblem is not strongly convex")
    if not region.has_rows and isinstance(hessian, np.ndarray) and hessian.ndim == 2:
        # Near an inner solution no bound stops the step, and Cholesky takes a third of DAQP's time.
        _, d, failed = dposv(hessian, -g)
        if not failed and ((region.lower <= d) & (d <= region.upper)).all():
            return d
    H = _identity(n) if isinstance(hessian, float) else dense(hessian, n) / weight
    g = g / weight
    A, lower, upper = to_dense(region.A), region.lower, region.upper
    if region.has_rows:
        above, below = region.b, np.full(region.b.size, -np.inf)
        if region.b_eq.size:
            A = np.concatenate([A, to_dense(region.A_eq)])
            above = np.concatenate([above, region.b_eq])
            below = np.concatenate([below, region.b_eq])
        lengths = row_norms(A)
        A = A / lengths[:, None]
        lower = np.concatenate([lower, below / lengths])
        upper = np.concatenate([upper, above / lengths])

    try:
        d, multipliers, unit = _solve(g, H, A, lower, upper)
    except EmptySetError:
        if isinstance(hessian, float) and not g.any():
            raise
        _solve(np.zeros(n), np.eye(n), A, lower, upper)  # a projection is the better judge of that
        raise SubproblemError("a quadratic subproblem is too ill-conditioned to solve") from None
    if unit > _REFINE_RATIO * norm(d) and unit > _REFINE_RATIO * max_norm(region.anchor):
        d = _refined(g, H, A, lower, upper, (d, multipliers, unit), max_norm(region.anchor))
    return np.minimum(np.maximum(d, region.lower), region.upper)


def _solve(g: Vector, H: Matrix, A: Matrix, lower: Vector, upper: Vector) -> _Solution:
    """The step, the multipliers, and the length to which the step's error is relative.

    `lower` and `upper` hold the bounds and then the sides of the rows, which have unit length.
    """
    n = g.size
    # DAQP's tolerances are absolute, so measure the step in units of its likely length.
    unit = max(abs(g / H.diagonal()).max(), lower.max(), -upper.min())
    if unit == 0:
        return np.zeros(n), np.zeros(upper.size), 0.0
    if not unit < np.inf:
        raise SubproblemError("the data of a subproblem are not finite")
    g, lower, upper = g / unit, lower / unit, upper / unit
    sense = np.multiply(lower == upper, _EQUALITY, dtype=np.intc)
    seconds = min(deadline.remaining(), _INFINITE) if n > SMALL_QP else 0  # 0 is no limit
    d, _, flag, info = daqp.solve(
        H, g, A, np.minimum(upper, _INFINITE), np.maximum(lower, -_INFINITE), sense,
        primal_tol=_PRIMAL_TOL, eps_prox=0, progress_tol=0, iter_limit=20 * upper.size + 1000,
        time_limit=seconds,
    )  # fmt: skip
    multipliers = info["lam"]
    if flag == 1:
        np.copyto(d, upper[:n], where=multipliers[:n] > 0)
        np.copyto(d, lower[:n], where=multipliers[:n] < 0)
    if flag != 1 or not _excess(d, A, lower, upper) <= FEASIBILITY * (1 + abs(d).max()):
        deadline.check()
        d, multipliers = _least_distance(g, H, A, lower, upper)
    return d * unit, multipliers * unit, unit


def _refined(
    g: Vector, H: Matrix, A: Matrix, lower: Vector, upper: Vector, found: _Solution, scale: float
) -> Vector:
    """Iterative refinement of a short step whose digits were lost to a huge gradient.

    Taking multiples of the active rows out of g lowers their multipliers, and does not move the
    minimiser as long as those rows stay active.
    """
    (d, multipliers, unit), n = found, g.size
    kept, removed = _MULTIPLIER_RTOL, np.zeros(upper.size)
    for _ in range(_MAX_REFINEMENTS):
        size = max(max_norm(d), scale)
        if unit <= _REFINE_RATIO * size:
            break
        # DAQP's tolerance may exceed the whole set. A shorter gradient then finds the active rows.
        resolved = unit
        for _ in range(_MAX_REFINEMENTS):
            if not 0 < _RESOLVED_RATIO * size < resolved:
                break
            resolved = _RESOLVED_RATIO * size / 10
            shorter, multipliers, _ = _solve(resolved / unit * g, H, A, lower, upper)
            multipliers, size = unit / resolved * multipliers, max(max_norm(shorter), scale)
        cap = max(10 * size * H.diagonal().max(), kept * max_norm(multipliers))
        excess = multipliers - np.clip(multipliers, -cap, cap)
        if not excess.any():
            break
        reduced = g + excess[:n] + excess[n:] @ A
        better, lowered, smaller = _solve(reduced, H, A, lower, upper)
        total = removed + excess
        gaps = np.where(total > 0, upper, lower) - np.concatenate([better, A @ better])
        if max_norm(gaps[total != 0]) <= _ACTIVE_RTOL * smaller:
            g, d, multipliers, unit, removed = reduced, better, lowered, smaller, total
        elif smaller < unit / _REFINE_RATIO:
            kept *= 100
        elif unit > _REFUSE_RATIO * max(size, 1.0):
            raise SubproblemError("the gradient is too large beside the step; rescale the problem")
        else:
            break
    return d


def _excess(d: Vector, A: Matrix, lower: Vector, upper: Vector) -> float:
    """The worst violation of the bounds and rows."""
    values = np.concatenate([d, A.dot(d)])
    return float(np.maximum(values - upper, lower - values).max())


def _least_distance(
    g: Vector, H: Matrix, A: Matrix, lower: Vector, upper: Vector
) -> tuple[Vector, Vector]:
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
        return free, np.zeros(upper.size)
    length = -h.min()
    for _ in range(_NNLS_ROUNDS):
        system = -np.vstack([G.T, h / length])
        try:
            weights, _ = scipy.optimize.nnls(system, np.eye(n + 1)[n], maxiter=30 * h.size + 100)
        except RuntimeError:  # its limit on iterations
            raise SubproblemError("a quadratic subproblem is too degenerate to solve") from None
        active = weights > 0
        v = np.linalg.lstsq(G[active], h[active], rcond=8 * EPS)[0]
        d = free + scipy.linalg.solve_triangular(R, v)
        # The reduction is accurate only once `length` is about as long as the answer.
        feasible = _excess(d, A, lower, upper) <= _NNLS_RTOL * (1 + max_norm(d))
        if feasible and norm(v) <= 10 * length:
            multipliers = np.zeros(finite.size)
            multipliers[finite] = weights / lengths * norm(v) / (norm(weights @ G) or 1.0)
            return d, multipliers[: upper.size] - multipliers[upper.size :]
        length = max(norm(v), 100 * length)
    raise EmptySetError("the set is empty: its linear constraints contradict each other")
