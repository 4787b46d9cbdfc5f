"""Affine variational inequalities that are not monotone, by Lemke's method from a vertex.

In coordinates along the edges at a vertex, the problem is a linear complementarity problem. Its
path stays in C, so on a bounded set it ends at a solution whatever the matrix is (Cao and Ferris,
Math. Oper. Res. 21, 1996). The lengths of paths vary by orders of magnitude, so many short tries
from random vertices are quicker than one long one.
"""

import math

import numpy as np
import scipy.linalg

from .._numerics.arrays import Matrix, Vector
from .._numerics.linalg import row_norms, scaled, to_dense
from ..sets import Polyhedron
from .lcp.lemke import PIVOT_TOL, lemke, random_ray
from .prox import end_point, project

_GROWTH = 1.1  # of the pivot limit from one try to the next; the first has one for each variable
_BUDGET = 2e9  # updates of a tableau's entry: ten times the mean need of a random 100 × 100 game
_PIVOT_OVERHEAD = 4e4  # Python's time for one pivot, in such entries
_FAR = 1e4  # a point this many units away nearly always projects on a vertex, with 12 digits left
_MIN_ROW_SCALE = 1e-3  # relative to its terms; a row between equal strategies is only rounding
_EQUALITY_WEIGHT = 1e4  # makes a pivoted QR factorisation take the equalities first


def solve_by_pivoting(
    F: Vector, J: Matrix, C: Polyhedron, x: Vector, unit: float, effort: float
) -> Vector | None:
    """A point y of C with ⟨F + J(y − x), v − y⟩ ≥ 0 for all v in C, or None if none is found.

    `unit` is a typical length, and `effort` multiplies the work allowed.
    """
    A, b = C.inequalities()
    lengths = row_norms(A)
    A, b = A / lengths[:, None], b / lengths
    terms = np.abs(F) + unit * np.abs(J).max(axis=1)
    rng, budget, max_pivots = np.random.default_rng(0), effort * _BUDGET, C.n + 2
    while budget > 0:
        move = _FAR * unit * rng.standard_normal(C.n)
        passes_bound = (x + move < C.lower) | (x + move > C.upper)
        vertex = project(C, x + np.where(passes_bound, move, -move))
        directions, G, h = _edges(A, (b - A @ vertex) / unit, to_dense(C.A_eq))
        edges, k = unit * directions, directions.shape[1]
        slopes, costs = edges.T @ J @ edges, edges.T @ (F + J @ (vertex - x))
        M, q = np.block([[slopes, G.T], [-G, np.zeros((h.size, h.size))]]), np.append(costs, h)
        # Scaling rows and columns frees the tolerances from each player's unit of cost.
        floor = _MIN_ROW_SCALE * terms @ np.abs(edges)
        rows = 1 / np.append(_largest(np.column_stack([slopes, costs, floor])), _largest(G))
        columns = 1 / _largest(M.T * rows)
        M, q = scaled(M, rows, columns), rows * q
        z = lemke(M, q, *random_ray(M, q, k, rng), max_pivots)
        if z is not None:
            return end_point(C, vertex, edges @ (columns * z)[:k])
        budget -= max_pivots * (q.size**2 + _PIVOT_OVERHEAD)
        max_pivots = math.ceil(_GROWTH * max_pivots)
    return None


def _edges(A: Matrix, slack: Vector, A_eq: Matrix) -> tuple[Matrix, Matrix, Vector]:
    """E, G and h such that the steps with Ad ≤ slack and A_eq·d = 0 are {Ez : z ≥ 0, Gz ≤ h}.

    If d = 0 is no vertex, as on a set that has none, E holds each free direction both ways.
    """
    equalities = _EQUALITY_WEIGHT * A_eq / row_norms(A_eq)[:, None]
    normals = np.vstack([equalities, A[slack <= PIVOT_TOL]])
    Q, R, order = scipy.linalg.qr(normals.T, pivoting=True)
    rank = np.count_nonzero(np.abs(R.diagonal()) > PIVOT_TOL)
    chosen, free = order[:rank], Q[:, rank:]
    inward = -np.linalg.inv(np.vstack([normals[chosen], free.T]))[:, :rank]
    directions = np.hstack([inward[:, chosen >= len(equalities)], free, -free])
    G = A @ directions
    blocking = (G > PIVOT_TOL).any(axis=1)
    return directions, G[blocking], np.maximum(slack[blocking], 0.0)


def _largest(A: Matrix) -> Vector:
    """The largest magnitude in each row, or 1 for a row of zeros."""
    largest = np.abs(A).max(axis=1, initial=0.0)
    return np.where(largest > 0, largest, 1.0)
