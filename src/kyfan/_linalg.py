"""Square matrices in their cheapest form: a multiple of I, a diagonal, dense or sparse."""

from typing import Any, TypeAlias

import numpy as np
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg

from ._arrays import Matrix, Vector

Square: TypeAlias = Any
"""A float (times the identity), a vector (a diagonal), or a dense or sparse matrix."""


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
        return np.eye(n) * H
    return to_dense(H)


def to_dense(A: Matrix) -> Matrix:
    """Any matrix as a dense array."""
    return A if isinstance(A, np.ndarray) else A.toarray()


def sparse(H: Square, n: int) -> Matrix:
    """`H` as a sparse n × n array."""
    return sp.diags_array(np.full(n, H), format="csr") if is_diagonal(H) else sp.csr_array(H)


def times(H: Square, x: Vector) -> Vector:
    """The product of `H` and a vector."""
    return H * x if is_diagonal(H) else H @ x


def plus(G: Square, H: Square) -> Square:
    """The sum of two matrices, in the cheapest form that holds it."""
    if is_diagonal(G):
        if is_diagonal(H):
            return G + H
        G, H = H, G
    n = G.shape[0]
    if isinstance(G, np.ndarray) or (isinstance(H, np.ndarray) and H.ndim == 2):
        return dense(G, n) + dense(H, n)
    return G + sparse(H, n)


def stack(top: Matrix, bottom: Matrix) -> Matrix:
    """The rows of two matrices, sparse if either is."""
    if isinstance(top, np.ndarray) and isinstance(bottom, np.ndarray):
        return np.concatenate([top, bottom])
    return sp.vstack([sp.csr_array(top), sp.csr_array(bottom)], format="csr")


def row_norms(A: Matrix) -> Vector:
    """The Euclidean length of each row."""
    return np.sqrt((A * A).sum(axis=1))


def is_semidefinite(H: Square) -> bool:
    """Whether a symmetric matrix is positive semidefinite, up to rounding."""
    if is_diagonal(H):
        return bool(np.min(H) >= -1e-12 * np.abs(H).max())
    if not np.isfinite(H.diagonal()).all():
        return False
    shifted = plus(H, 1e-10 * abs(H).max() + 1e-300)
    try:
        if isinstance(shifted, np.ndarray):
            scipy.linalg.cholesky(shifted)
            return True
        # Pivoting on the diagonal alone, LU is LDLᵀ, and D has the signs of the eigenvalues.
        factors = scipy.sparse.linalg.splu(
            sp.csc_array(shifted), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}
        )
    except (np.linalg.LinAlgError, RuntimeError):
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())


def least_diagonal(H: Square) -> float:
    """The smallest entry on the diagonal."""
    if isinstance(H, float):
        return H
    return float((H if is_diagonal(H) else H.diagonal()).min())
