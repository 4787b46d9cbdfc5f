"""Square linear systems, dense or sparse."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import bicgstab, splu

from .arrays import Indices, Matrix, Vector, norm
from .tolerances import KRYLOV_FROM, NARROW_BAND

_KRYLOV_RTOL = 1e-12  # BiCGSTAB must come about as close as a factorisation would
_KRYLOV_MAX_ITER = 150  # more steps would cost as much as a factorisation
_WEAK_DIAGONAL = 1e-8  # about √EPS: among entries near 1, scaling by less only magnifies rounding
_STRONG_DIAGONAL = 0.25  # a diagonal with this fraction of each column's sum gives stable pivots
_PIVOT_THRESHOLD = 0.01  # SuperLU leaves it once a pivot is below this fraction of the largest


class LinearSolver:
    """Solves a sequence of related systems, and remembers whether iteration pays on them."""

    def __init__(self, iterative: bool = True) -> None:
        self.iterative = iterative

    def factor(self, M: Matrix) -> Callable[[Vector], Vector]:
        """The function b ↦ M⁻¹b. For a singular M its values are not finite."""
        if isinstance(M, np.ndarray):
            lu, pivots, _ = lapack.dgetrf(M.T)
            return lambda b: lapack.dgetrs(lu, pivots, b, trans=1)[0]
        if (direct := _banded_lu(M, np.arange(M.shape[0]))) is not None:
            return direct

        def solve(b: Vector) -> Vector:
            nonlocal direct
            if self.iterative and b.size >= KRYLOV_FROM:
                if (x := _krylov(M, b)) is not None:
                    return x
                self.iterative = False
            direct = direct or _sparse_lu(M)
            return direct(b)

        return solve


def _krylov(M: Matrix, b: Vector) -> Vector | None:
    """The solution, if BiCGSTAB with diagonal scaling finds it quickly."""
    diagonal = M.diagonal()
    if diagonal.min() <= _WEAK_DIAGONAL or not (size := norm(b)):
        return None
    x, _ = bicgstab(
        M, b / size, rtol=_KRYLOV_RTOL, maxiter=_KRYLOV_MAX_ITER, M=sp.diags_array(1 / diagonal)
    )
    return x * size if norm(M @ x - b / size) <= 10 * _KRYLOV_RTOL else None


def _banded_lu(M: Matrix, order: Indices) -> Callable[[Vector], Vector] | None:
    """The solver of M, if it is a narrow band with its rows and columns taken in this order."""
    entries, place = M.tocoo(), np.empty_like(order)
    place[order] = np.arange(order.size)
    columns = place[entries.col]
    offsets = place[entries.row] - columns
    below, above = int(offsets.max(initial=0)), -int(offsets.min(initial=0))
    if below + above >= NARROW_BAND:
        return None
    band = np.zeros((2 * below + above + 1, order.size), order="F")
    band[below + above + offsets, columns] = entries.data
    lu, pivots, _ = lapack.dgbtrf(band, below, above, overwrite_ab=True)
    return lambda b: lapack.dgbtrs(lu, below, above, b[order], pivots)[0][place]


def _sparse_lu(M: Matrix) -> Callable[[Vector], Vector]:
    # A symmetric ordering halves the fill, but only while the pivots stay on the diagonal.
    strong = (M.diagonal() >= _STRONG_DIAGONAL * abs(M).sum(axis=0)).all()
    try:
        if strong:
            options = {"SymmetricMode": True}
            return splu(M.tocsc(), "MMD_AT_PLUS_A", _PIVOT_THRESHOLD, options=options).solve
        # Rows that link neighbours, as limits on ramping do, give a band once interleaved.
        return _banded_lu(M, reverse_cuthill_mckee(M.tocsr(), True)) or splu(M.tocsc()).solve
    except RuntimeError:
        return lambda b: np.full_like(b, np.nan)
