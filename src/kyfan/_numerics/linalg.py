"""Square matrices in their cheapest form: a multiple of I, a diagonal, dense or sparse."""

from typing import Any, TypeAlias

import numpy as np
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg

from . import deadline
from .arrays import Matrix, Vector
from .tolerances import SEMIDEFINITE, TINY

Square: TypeAlias = Any
"""A float (times the identity), a vector (a diagonal), or a dense or sparse matrix."""

_DIAGONAL_RTOL = 1e-12  # `SEMIDEFINITE` for a diagonal matrix, which needs no factorisation
_CG_RTOL = 1e-9  # a random vector almost surely has a larger component along every eigenvector
_CG_MAX_ITER = 300  # more steps would cost as much as a factorisation
_CG_CHECK_EVERY = 50  # so often, it gives up if its rate would miss the tolerance


def is_diagonal(H: Square) -> bool:
    """Whether `H` is stored as a float or a vector."""
    return getattr(H, "ndim", 0) < 2


def compact(H: Matrix) -> Square:
    """Store a matrix as a float or a vector if it is diagonal."""
    diagonal = np.array(H.diagonal())
    entries = H.count_nonzero() if sp.issparse(H) else np.count_nonzero(H)
    if entries > np.count_nonzero(diagonal):
        return H
    return float(diagonal[0]) if (diagonal == diagonal[0]).all() else diagonal


def dense(H: Square, n: int) -> Matrix:
    """`H` as a dense n × n array."""
    if is_diagonal(H):
        full = np.zeros((n, n))
        full.flat[:: n + 1] = H
        return full
    return to_dense(H)


def to_dense(A: Matrix) -> Matrix:
    """Any matrix as a dense array."""
    return A if isinstance(A, np.ndarray) else A.toarray()


def sparse(H: Square, n: int) -> Matrix:
    """`H` as a sparse n × n array."""
    return sp.diags_array(np.full(n, H), format="csr") if is_diagonal(H) else sp.csr_array(H)


def times(H: Square, x: Vector) -> Vector:
    """The product of `H` and a vector."""
    return H * x if is_diagonal(H) else H.dot(x)


def plus(G: Square, H: Square) -> Square:
    """The sum of two matrices, in the cheapest form that holds it."""
    if is_diagonal(G):
        if is_diagonal(H):
            return G + H
        G, H = H, G
    n = G.shape[0]
    if isinstance(G, np.ndarray) and is_diagonal(H):
        total = G.copy()
        total.flat[:: n + 1] += H
        return total
    if isinstance(G, np.ndarray) or (isinstance(H, np.ndarray) and H.ndim == 2):
        return dense(G, n) + dense(H, n)
    return G + sparse(H, n)


def symmetric_part(M: Square) -> Square:
    return M if is_diagonal(M) else (M + M.T) / 2


def magnitude(M: Square) -> float:
    """The largest absolute row sum, which bounds the eigenvalues."""
    return float(np.max(np.abs(M)) if is_diagonal(M) else abs(M).sum(axis=1).max())


def scaled(A: Matrix, left: Vector, right: Vector) -> Matrix:
    """diag(left)·A·diag(right), for a dense or CSR matrix."""
    if isinstance(A, np.ndarray):
        return A * left[:, None] * right
    data = A.data * np.repeat(left, np.diff(A.indptr)) * right[A.indices]
    return sp.csr_array((data, A.indices, A.indptr), shape=A.shape)


def stack(top: Matrix, bottom: Matrix) -> Matrix:
    """The rows of two matrices, sparse if either is."""
    if isinstance(top, np.ndarray) and isinstance(bottom, np.ndarray):
        return np.concatenate([top, bottom])
    return sp.vstack([sp.csr_array(top), sp.csr_array(bottom)], format="csr")


def row_norms(A: Matrix) -> Vector:
    """The Euclidean length of each row."""
    if isinstance(A, np.ndarray):
        return np.sqrt(np.einsum("ij,ij->i", A, A))
    return np.sqrt((A * A).sum(axis=1))


def _converges(H: Matrix) -> bool:
    """Whether conjugate gradients converge quickly from a random start.

    They would meet any negative curvature first, so that shows H to be positive definite.
    """
    diagonal = H.diagonal()
    r = np.random.default_rng(0).normal(size=diagonal.size) * np.sqrt(diagonal)
    p = r / diagonal
    first = product = r @ p
    for k in range(1, _CG_MAX_ITER + 1):
        deadline.check()
        image = H @ p
        if (curvature := p @ image) <= 0:
            break
        r -= product / curvature * image
        product, previous = r @ (r / diagonal), product
        if product <= _CG_RTOL**2 * first:
            return True
        if k % _CG_CHECK_EVERY == 0 and product > _CG_RTOL ** (2 * k / _CG_MAX_ITER) * first:
            break
        p = r / diagonal + product / previous * p
    return False


def is_definite(H: Square) -> bool:
    """Whether a symmetric matrix is positive definite."""
    if not least_diagonal(H) > 0:
        return False
    if is_diagonal(H) or (2 * H.diagonal() > abs(H).sum(axis=1)).all():
        return True
    try:
        if isinstance(H, np.ndarray):
            scipy.linalg.cholesky(H)
            return True
        if _converges(H):
            return True
        # Pivoting on the diagonal alone, LU is LDLᵀ, and D has the signs of the eigenvalues.
        factors = scipy.sparse.linalg.splu(
            sp.csc_array(H), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}
        )
    except (np.linalg.LinAlgError, RuntimeError):
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())


def is_semidefinite(H: Square) -> bool:
    """Whether a symmetric matrix is positive semidefinite, up to rounding."""
    if is_diagonal(H):
        return bool(np.min(H) > -np.inf and np.min(H) >= -_DIAGONAL_RTOL * np.abs(H).max())
    if not np.isfinite(H.diagonal()).all():
        return False
    return is_definite(plus(H, SEMIDEFINITE * abs(H).max() + TINY))


def least_diagonal(H: Square) -> float:
    """The smallest entry on the diagonal."""
    if isinstance(H, float):
        return H
    return float((H if is_diagonal(H) else H.diagonal()).min())
