"""Least eigenvalues along a set, and the modulus of strong monotonicity that follows."""

from functools import reduce

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import ArpackError, eigsh

from .._numerics.arrays import EPS, Matrix, Vector
from .._numerics.linalg import (
    Square,
    dense,
    is_diagonal,
    is_semidefinite,
    magnitude,
    plus,
    symmetric_part,
)
from .._numerics.tolerances import DENSE_LIMIT, SEMIDEFINITE
from ..bifunctions import CostDifference
from ..problem import Problem
from ..sets import Ball, FeasibleSet, Polyhedron, as_polyhedron
from ..subproblems.hull import Hull

_MIN_GERSHGORIN = 1e-6  # relative; a lower bound, as a Laplacian's 0, may be far below the truth
_EIGSH_RTOL = 1e-3  # inverse iteration need only find the least eigenvalue's first digits
_EIGSH_SAFETY = 0.9  # it approaches from above, so this fraction of its result is safely below
_EIGH_RTOL = 8 * EPS  # times √n and the matrix's size, the eigensolver's error, so that μ errs low


def least_eigenpair(S: Square, C: FeasibleSet) -> tuple[float, Vector | None]:
    """A lower bound on ⟨Sd, d⟩ over the unit directions d of C, and a d that attains it.

    d is None where the bound may not be attained: for a large sparse S, and for a curved
    `ConvexSet`, whose affine hull is not known.
    """
    C = as_polyhedron(C) or C
    n, free = C.n, np.flatnonzero(C.lower < C.upper)
    if not free.size:
        return np.inf, None
    has_rows = isinstance(C, Polyhedron) and not C.is_box
    known = isinstance(C, Polyhedron | Ball)
    if is_diagonal(S) and not (has_rows and n <= DENSE_LIMIT):
        j = free[np.full(n, S)[free].argmin()]
        return float(np.full(n, S)[j]), np.eye(1, n, j)[0] if known and not has_rows else None
    if n > DENSE_LIMIT and not isinstance(S, np.ndarray):
        return _sparse_bound(S[free][:, free]), None
    if isinstance(C, Polyhedron) and has_rows:
        Z = Hull.of(C).basis(np.ones(n))
        if not Z.size:
            return np.inf, None
        values, vectors = scipy.linalg.eigh(Z.T @ dense(S, n) @ Z, subset_by_index=(0, 0))
        return float(values[0]), Z @ vectors[:, 0]
    values, vectors = scipy.linalg.eigh(dense(S, n)[np.ix_(free, free)], subset_by_index=(0, 0))
    d = np.zeros(n)
    d[free] = vectors[:, 0]
    return float(values[0]), d if known else None


def _sparse_bound(S: Matrix) -> float:
    """Gershgorin's bound, or an estimate by inverse iteration that a factorisation confirms."""
    gershgorin = float((2 * S.diagonal().clip(0) - abs(S).sum(axis=1)).min())
    if gershgorin > _MIN_GERSHGORIN * magnitude(S) or not is_semidefinite(S):
        return gershgorin
    slack = SEMIDEFINITE * magnitude(S)
    try:
        start = np.random.default_rng(0).uniform(size=S.shape[0])
        values, _ = eigsh(S.tocsc(), 1, sigma=-2 * slack, tol=_EIGSH_RTOL, v0=start)
    except (ArpackError, RuntimeError):
        return 0.0
    estimate = _EIGSH_SAFETY * values[0]
    return max(0.0, estimate - slack) if is_semidefinite(plus(S, -float(estimate))) else 0.0


def modulus(problem: Problem) -> float | None:
    """A μ > 0 for which x ↦ ∂₂f(x, x) is strongly monotone on C, if the data show one."""
    C, terms = problem.C, []
    for leaf in problem.f.leaves:
        if isinstance(leaf, CostDifference):
            terms.append(leaf.least_curvature(C.lower, C.upper))
        elif leaf.is_affine and (J := leaf.jacobian(np.zeros(C.n))) is not None:
            terms.append(J)
        else:
            return None
    S = symmetric_part(reduce(plus, terms))
    if not np.isfinite(size := magnitude(S)):
        return None
    mu = min(least_eigenpair(S, C)[0], size) - _EIGH_RTOL * np.sqrt(C.n) * size
    return float(mu) if mu > 0 else None
