"""Saddle-point systems whose leading matrix is block diagonal, by eliminating its blocks.

Flows of many commodities on one network have this form. A sparse LU factorisation of the whole
fills in, and is several times slower than a banded one of the Schur complement.
"""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.linalg import lapack
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from .arrays import EPS, Indices, Matrix, Vector
from .tolerances import DENSE_LIMIT

_MAX_BLOCK = 200  # each block is inverted as a dense matrix
_MAX_ENTRIES = 5 * DENSE_LIMIT**2  # stored to form or to factor the complement: 160 MB
_MAX_WORK_PER_ENTRY = 1e4  # a band that takes more operations is mostly zeros, so sparse LU wins

# The blocks and the complement may be singular, so both are shifted; refinement undoes the effect.
_PRIMAL_SHIFT = 1e-6  # below 1e-7 the blocks' inverses lose digits that the interior method needs
_DUAL_SHIFT = 8 * EPS  # relative to the complement's diagonal, and just above its rounding
_SYMMETRY_ATOL = _PRIMAL_SHIFT / 1000  # refinement undoes an asymmetry far below the shift too


class BlockElimination:
    """Solves (M + diag(shift))·z = b for many shifts, where M = [[B, Aᵀ], [−A, diagonal]].

    The entries of M are about 1 at most. `labels` gives each variable's block, and `order` the
    order of the rows of A in which the complement A·B⁻¹·Aᵀ has `width` diagonals on each side.
    """

    def __init__(
        self, M: Matrix, B: Matrix, A: Matrix, labels: Indices, order: Indices, width: int
    ) -> None:
        self.M, self.n, self.order, self.width = M, labels.size, order, width
        self.A, self.corner = A[order], M.diagonal()[self.n :][order]
        self.At = self.A.T.tocsr()
        self.groups = _stacked(B.tocoo(), labels)
        self.is_diagonal = self.groups[-1][0].shape[1] == 1
        asymmetry = max(abs(S - S.swapaxes(1, 2)).max() for _, S in self.groups)
        self.is_symmetric = asymmetry <= _SYMMETRY_ATOL

        # Entry e of B⁻¹, at (i, j), adds A[r, i]·B⁻¹[i, j]·A[c, j] to entry (r, c) of the band.
        i = np.concatenate([np.repeat(at, at.shape[1]) for at, _ in self.groups])
        j = np.concatenate([np.tile(at, at.shape[1]).ravel() for at, _ in self.groups])
        left = self.At[i].tocoo()
        right = self.At[j[left.row]].tocoo()
        r, c = left.col[right.row].astype(np.intp), right.col.astype(np.intp)
        kept = np.flatnonzero(r >= c) if self.is_symmetric else slice(None)
        self.middle = 0 if self.is_symmetric else 2 * width  # the diagonal's row in LAPACK's band
        self.height = self.middle + width + 1
        self.places = (c * self.height + self.middle + r - c)[kept]
        self.sources = left.row[right.row][kept].astype(np.intp)
        self.weights = (left.data[right.row] * right.data)[kept]

    @classmethod
    def of(cls, M: Matrix, B: Matrix, A: Matrix) -> "BlockElimination | None":
        """The solver for M with its parts, all in CSR form; or None if it would not pay."""
        count, labels = connected_components(B, directed=False)
        touching = np.bincount(labels[A.indices], minlength=count).astype(float)
        if np.bincount(labels).max() > _MAX_BLOCK or touching @ touching > _MAX_ENTRIES:
            return None
        meets = sp.csr_array((np.ones(A.nnz), labels[A.indices], A.indptr), (A.shape[0], count))
        pattern = meets @ meets.T
        order = reverse_cuthill_mckee(pattern, symmetric_mode=True)
        place = np.argsort(order)
        width = int((np.repeat(place, np.diff(pattern.indptr)) - place[pattern.indices]).max())
        stored = order.size * width
        suits = stored <= _MAX_ENTRIES and stored * width <= _MAX_WORK_PER_ENTRY * pattern.nnz
        return cls(M, B, A, labels, order, width) if suits else None

    def factor(self, shift: Vector) -> Callable[[Vector], Vector]:
        """The function b ↦ (M + diag(shift))⁻¹b. Where it breaks down its values are not finite."""
        n, order, inverses = self.n, self.order, []
        try:
            for at, blocks in self.groups:
                shifted = blocks + (shift[at] + _PRIMAL_SHIFT)[:, None] * np.eye(at.shape[1])
                inverses.append(1 / shifted if at.shape[1] == 1 else np.linalg.inv(shifted))
        except np.linalg.LinAlgError:
            return lambda b: np.full_like(b, np.nan)
        terms = self.weights * np.concatenate([part.ravel() for part in inverses])[self.sources]
        band = np.bincount(self.places, terms, order.size * self.height).reshape(-1, self.height).T
        dual_shift = _DUAL_SHIFT * np.abs(band[self.middle])
        band[self.middle] += self.corner + shift[n:][order] + dual_shift
        complement = self._banded(band)

        def leading(u: Vector) -> Vector:
            x = np.empty(n)
            for (at, _), inverse in zip(self.groups, inverses, strict=True):
                x[at] = np.einsum("kij,kj->ki", inverse, u[at])
            return x

        def once(b: Vector) -> Vector:
            z, y = np.empty(b.size), complement(b[n:][order] + self.A @ leading(b[:n]))
            z[:n], z[n + order] = leading(b[:n] - self.At @ y), y
            return z

        def solve(b: Vector) -> Vector:
            z = once(b)
            return z + once(b - self.M @ z - shift * z)

        return solve

    def _banded(self, band: Matrix) -> Callable[[Vector], Vector]:
        """The solver of the complement: by Cholesky if it is symmetric and definite, else by LU."""
        w = self.width
        if self.is_symmetric:
            root, failed = lapack.dpbtrf(band, lower=True)
            if not failed:
                return lambda b: lapack.dpbtrs(root, b, lower=True)[0]
            lower, band = band, np.zeros((3 * w + 1, band.shape[1]), order="F")
            band[2 * w :] = lower
            for k in range(1, w + 1):
                band[2 * w - k, k:] = lower[k, :-k]
        lu, pivots, _ = lapack.dgbtrf(band, w, w, overwrite_ab=True)
        return lambda b: lapack.dgbtrs(lu, w, w, b, pivots)[0]


def _stacked(B: Matrix, labels: Indices) -> list[tuple[Indices, Vector]]:
    """For each size in rising order, the variables of the blocks of that size, and those blocks."""
    sizes = np.bincount(labels)[labels]
    order, place, groups = np.lexsort((labels, sizes)), np.empty(labels.size, dtype=np.intp), []
    for size in np.unique(sizes):
        members = order[sizes[order] == size]
        place[members], own = np.arange(members.size), sizes[B.row] == size
        blocks = np.zeros((members.size, size))
        blocks[place[B.row[own]], place[B.col[own]] % size] = B.data[own]
        groups.append((members.reshape(-1, size), blocks.reshape(-1, size, size)))
    return groups
