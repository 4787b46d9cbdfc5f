"""Seeded monotone problems of any size."""

import math

import numpy as np
import scipy.sparse as sp

from .._numerics.arrays import in_range, norm
from ..bifunctions import AbsoluteCost, CostDifference, Operator, Quadratic, QuadraticCost
from ..problem import Problem
from ..sets import Ball, Box, Polyhedron
from .entry import Entry
from .planting import generator, monotone_matrix, on_cube, planted


def affine_box(n: int = 50, seed: int = 0, condition: float = 100.0) -> Entry:
    """A dense, non-symmetric, strongly monotone affine F on a cube."""
    rng = generator(n, seed)
    M, (x, F) = monotone_matrix(n, condition, rng), on_cube(n, rng)
    return planted("affine_box", Problem(Quadratic(M, 0.0, F - M @ x), Box(-1, 1, n)), x, seed)


def affine_polyhedron(n: int = 20, seed: int = 0, condition: float = 100.0) -> Entry:
    """The same F with n inequalities: a quarter bind, and a quarter touch with no multiplier."""
    rng = generator(n, seed)
    M, x = monotone_matrix(n, condition, rng), rng.uniform(-1, 1, n)
    A, kind = rng.standard_normal((n, n)) / math.sqrt(n), np.arange(n) % 4
    C = Polyhedron(A, A @ x + (kind > 1) * rng.uniform(0.1, 1, n), lower=-2.0, upper=2.0)
    F = -A.T @ ((kind == 0) * rng.uniform(0.1, 1, n))
    return planted("affine_polyhedron", Problem(Quadratic(M, 0.0, F - M @ x), C), x, seed)


def affine_ball(n: int = 20, seed: int = 0, condition: float = 100.0) -> Entry:
    """The same F on the unit ball, with the solution on its surface."""
    rng = generator(n, seed)
    M, x = monotone_matrix(n, condition, rng), rng.standard_normal(n)
    x /= norm(x)
    f = Quadratic(M, 0.0, -x / condition - M @ x)
    return planted("affine_ball", Problem(f, Ball(np.zeros(n), 1.0)), x, seed)


def kinked(n: int = 20, seed: int = 0, condition: float = 100.0) -> Entry:
    """The same F plus the cost ‖y‖₁ on a cube, with about half the solution on the kinks."""
    rng = generator(n, seed)
    M, x = monotone_matrix(n, condition, rng), rng.uniform(-1, 1, n) * rng.integers(2, size=n)
    F = -np.where(x == 0, rng.uniform(-0.9, 0.9, n), np.sign(x))
    f = Quadratic(M, 0.0, F - M @ x) + CostDifference(AbsoluteCost(np.ones(n)))
    return planted("kinked", Problem(f, Box(-2, 2, n)), x, seed)


def sparse_complementarity(n: int = 100, seed: int = 0, reaction: float = 1.0) -> Entry:
    """F(x) = Ax + x³ + q on x ≥ 0, with A a five-point convection–diffusion stencil on a grid.

    `reaction` is added to the diagonal. At 0 the condition number grows in proportion to n.
    """
    rng, side = generator(n, seed), math.isqrt(n - 1) + 1
    in_range(reaction, "reaction", closed_below=True)
    line = sp.diags_array([-1.25, 2.0, -0.75], offsets=[-1, 0, 1], shape=(side, side))
    A = sp.csr_array(sp.kronsum(line, line))[:n, :n] + reaction * sp.eye_array(n)
    x = np.maximum(rng.uniform(-1, 1, n), 0)
    q = (x == 0) * rng.uniform(0, 1, n) - A @ x - x**3
    f = Operator(lambda v: A @ v + v * v * v + q, lambda v: A + sp.diags_array(3 * v * v))
    return planted("sparse_complementarity", Problem(f, Box(0, np.inf, n)), x, seed)


def matrix_game(n: int = 20, seed: int = 0) -> Entry:
    """A zero-sum game with n strategies in all: F is skew, so monotone but not strictly."""
    rng, first = generator(n, seed), n // 2
    support, (u, v) = (first + 1) // 2, np.split(np.zeros(n), [first])
    u[:support], v[:support] = rng.dirichlet(np.full(support, 5.0), 2)
    # Payoffs under which each player is indifferent on the support, and loses by leaving it.
    A = rng.standard_normal((first, n - first))
    A -= (A @ v - (u == 0) * rng.uniform(0.1, 1, u.size))[:, None] * (v > 0)
    A -= (u > 0)[:, None] * (u @ A + (v == 0) * rng.uniform(0.1, 1, v.size))
    M = np.block([[np.zeros((first, first)), A], [-A.T, np.zeros((v.size, v.size))]])
    simplices = np.array([np.arange(n) < first, np.arange(n) >= first], dtype=float)
    C = Polyhedron(A_eq=simplices, b_eq=[1, 1], lower=0.0)
    return planted("matrix_game", Problem(Quadratic(M, 0.0, np.zeros(n)), C), np.r_[u, v], seed)


def denoising(n: int = 12, seed: int = 0) -> Entry:
    """Total-variation denoising: the saddle point of ½‖u − b‖² + ⟨p, Du⟩ on a cube.

    D takes differences. The function is linear in p, so f is monotone but not strongly.
    """
    rng, duals = generator(n, seed), n // 2
    u = np.repeat(rng.uniform(-0.9, 0.9, n), 3)[: n - duals]
    D = np.eye(duals, u.size) - np.eye(duals, u.size, 1)
    p = np.where(D @ u == 0, rng.uniform(-0.9, 0.9, duals), np.sign(D @ u))
    M = np.block([[np.zeros((u.size, u.size)), D.T], [-D, np.zeros((duals, duals))]])
    fit = QuadraticCost(0.5 * (np.arange(n) < u.size), np.r_[-u - D.T @ p, np.zeros(duals)])
    f = Quadratic(M, 0.0, np.zeros(n)) + CostDifference(fit)
    return planted("denoising", Problem(f, Box(-1, 1, n)), np.r_[u, p], seed)
