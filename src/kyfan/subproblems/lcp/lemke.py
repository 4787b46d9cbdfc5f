"""Complementary pivoting: z ≥ 0 with w = Mz + q ≥ 0 and ⟨z, w⟩ = 0, for an M that is not monotone.

Lemke's method follows the solutions for q + t·cover from a large t down to 0, with one pivot for
each straight piece. See Cottle, Pang and Stone, The Linear Complementarity Problem, chapter 4.
"""

import numpy as np
from scipy.linalg.blas import dger

from ..._numerics import deadline
from ..._numerics.arrays import Indices, Matrix, Vector, max_norm

PIVOT_TOL = 1e-9  # a smaller entry, among entries near 1, may be a zero after many pivots
_TIE_TOL = 1e-11  # the rounding of a basic variable


def lemke(M: Matrix, q: Vector, cover: Vector, basis: Indices, max_pivots: int) -> Vector | None:
    """A solution z, or None if the path ends on a ray or needs more pivots.

    The variables of w − Mz − t·cover = q are numbered in that order. `basis` holds wᵢ or zᵢ for
    each i, and must be feasible for a large t. The data should be of size 1.
    """
    n, basis, artificial = q.size, basis.copy(), 2 * q.size
    columns = np.column_stack([np.eye(n), -M, -cover])
    if (basis >= n).any():  # the lexicographic rule needs the first basis to be the identity
        inverse = np.linalg.inv(columns[:, basis])
        columns, q = inverse @ columns, inverse @ q
    # The basic values, and then the inverse of the basis. BLAS updates this order in place.
    tableau = np.asfortranarray(np.column_stack([q, np.eye(n)]))
    column = columns[:, artificial]
    row = row_of_t = _leaving_row(tableau, -column, None)
    entering = artificial
    starts_solved = (q >= 0).all()
    for _ in range(max_pivots):
        deadline.check()
        if starts_solved or row is None:
            break
        pivot_row = tableau[row] / column[row]
        tableau = dger(-1.0, column, pivot_row, a=tableau, overwrite_a=True)
        tableau[row] = pivot_row
        leaving, basis[row] = basis[row], entering
        if leaving == artificial:
            break
        entering = (leaving + n) % (2 * n)  # the complement
        column = tableau[:, 1:] @ columns[:, entering]
        row = _leaving_row(tableau, column, row_of_t)
    if artificial in basis:
        return None
    values = np.zeros(2 * n)  # one step of refinement removes the rounding of the pivots
    values[basis] = tableau[:, 0] + tableau[:, 1:] @ (q - columns[:, basis] @ tableau[:, 0])
    return values[n:] if (values >= -PIVOT_TOL * max(1.0, max_norm(values))).all() else None


def _leaving_row(tableau: Matrix, column: Vector, row_of_t: int | None) -> int | None:
    """The ratio test, or None on a ray. The row of t wins a tie, since that ends the path.

    Other ties go to the lexicographically least row. This is the test for q + (ε, ε², …), which has
    no ties, so no basis comes twice.
    """
    rows = (column > PIVOT_TOL * max_norm(column)).nonzero()[0]
    if not rows.size:
        return None
    for entries in tableau.T:
        values, rates = entries[rows], column[rows]
        rows = rows[values / rates <= ((values + _TIE_TOL) / rates).min()]
        if rows.size == 1:
            break
        if row_of_t in rows:
            return row_of_t
    return int(rows[0])


def random_ray(
    M: Matrix, q: Vector, covered: int, rng: np.random.Generator
) -> tuple[Vector, Indices]:
    """A covering vector and a basis for `lemke`, where q ≥ 0 after its first `covered` entries.

    A bimatrix game, with M = [[0, A], [B, 0]] ≥ 0 and q < 0, ends Lemke's usual path at once. It
    takes the start of Lemke and Howson: one strategy is favoured, and the rival replies to it.
    """
    n = q.size
    cover, basis = np.zeros(n), np.arange(n)
    if n and (q < 0).all() and (M >= 0).all() and not M.diagonal().any():
        favoured = rng.integers(n)
        reply = np.argmax(-q / np.where(M[:, favoured] > 0, M[:, favoured], np.inf))
        if M[favoured, reply] * M[reply, favoured] > 0:
            cover[favoured] = -1.0
            basis[[favoured, reply]] += n
            return cover, basis
    cover[:covered] = rng.uniform(0.1, 1.0, covered)
    return cover, basis
