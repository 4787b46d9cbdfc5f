"""The models of `hard_models`, and problems that each pose one numerical difficulty."""

import numpy as np
import scipy.sparse as sp
from solver.hard_models import HARD, copies, hard, named, orthant

import kyfan as kf

__all__ = ["HARD", "copies", "orthant"]


@hard
def kanzow(rng):
    shift = np.arange(5) - 1
    return lambda x: 2 * (x - shift) * np.exp((x - shift) @ (x - shift)), kf.Box(0, 10, 5)


@hard
def powell_singular(rng):
    def F(x):
        a, b, c, d = x
        return [a + 10 * b, 5**0.5 * (c - d), (b - 2 * c) ** 2, 10**0.5 * (a - d) ** 2]

    return F, kf.Box(-np.inf, np.inf, 4)


@hard
def powell_badly_scaled(rng):
    return lambda x: [1e4 * x[0] * x[1] - 1, np.exp(-x).sum() - 1.0001], kf.Box(0, 100, 2)


@hard
def freudenstein_roth(rng):
    def F(x):
        a, b = x
        return [a + ((5 - b) * b - 2) * b - 13, a + ((b + 1) * b - 14) * b - 29]

    return F, kf.Box(-np.inf, np.inf, 2)


@hard
def flat_tails(rng):
    centre = rng.uniform(-30, 30, 4)
    return lambda x: np.tanh(x - centre) + 0.5, kf.Box(-np.inf, np.inf, 4)


@hard
def logarithms(rng):
    target = rng.uniform(-12, 8, 6)
    return lambda x: np.log(x) - target + 0.01 * x.mean(), orthant(6)


@hard
def roots(rng):
    level = 10 ** rng.uniform(-4, 2, 6)
    return lambda x: np.sqrt(x) - level, orthant(6)


@hard
def ripples(rng):
    M, q = rng.standard_normal((6, 6)), rng.normal(0, 5, 6)
    return lambda x: x + 3 * np.sin(M @ x) + q, kf.Box(-np.inf, np.inf, 6)


@hard
def indefinite_on_a_box(rng):
    M, q = rng.standard_normal((30, 30)), rng.standard_normal(30)
    return lambda x: M @ x + q, kf.Box(0, 1, 30)


@hard
def quadratic_map_on_a_polytope(rng):
    T, M, A = rng.standard_normal((8, 8, 8)), *rng.standard_normal((2, 8, 8))
    q = rng.standard_normal(8)
    return lambda x: T @ x @ x + M @ x + q, kf.Polyhedron(A, np.ones(8), lower=-2, upper=2)


@hard
def linear_program(rng):
    A = rng.standard_normal((10, 15))
    x, y = np.maximum(rng.standard_normal(15), 0), np.maximum(rng.standard_normal(10), 0)
    b, c = (
        A @ x - (y == 0) * rng.integers(2, size=10),
        A.T @ y + (x == 0) * rng.integers(2, size=15),
    )
    return lambda z: np.r_[c - A.T @ z[15:], A @ z[:15] - b], orthant(25)


@hard
def low_rank(rng):
    R, x = rng.standard_normal((20, 4)), np.maximum(rng.standard_normal(20), 0)
    return lambda z: R @ (R.T @ (z - x)) ** 3, orthant(20)


@hard
def transport_with_redundant_rows(rng):
    plan, cost = rng.random((4, 5)), rng.random(20)
    rows = np.vstack([np.kron(np.eye(4), np.ones(5)), np.kron(np.ones(4), np.eye(5))])
    return lambda x: cost + 0.1 * x**3, kf.Polyhedron(A_eq=rows, b_eq=rows @ plan.ravel(), lower=0)


@hard
def degenerate_vertex(rng):
    """Thirty faces meet at the solution in five dimensions, some of them twice."""
    A, x = np.abs(rng.standard_normal((25, 5))), rng.standard_normal(5)
    A, K = np.vstack([A, 7 * A[:5]]), rng.standard_normal((5, 5))
    return lambda z: (K - K.T) @ (z - x) + (z - x) ** 3 - A[:3].sum(axis=0), kf.Polyhedron(A, A @ x)


@hard
def hidden_equalities(rng):
    q = rng.standard_normal(6)
    rows = np.array([np.ones(6), -np.ones(6), [1, 1, 0, 0, 0, 0]])
    return lambda x: x**1.5 + np.roll(x, 1) + q, kf.Polyhedron(rows, [3, -3, 0], lower=0)


@hard
def obstacle(rng):
    line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(80, 80)) * 81**2
    s = np.linspace(0, 1, 80)
    return lambda x: line @ x - np.exp(x), kf.Box(np.sin(9.2 * s) ** 3, np.sin(9.2 * s) ** 2 + 0.02)


@hard
def wild_units(rng):
    unit = 10 ** rng.uniform(-8, 8, 5)
    F, _ = named("murphy")
    return lambda x: F(x / unit), orthant(5)


@hard
def noisy(rng):
    """F carries an error of 1e-9, as when it comes from an inner solver."""
    M = np.eye(5) + rng.standard_normal((5, 5)) / 4
    return lambda x: (M @ (x - 1) + (x - 1) ** 3) / 100 + 1e-9 * np.sin(1e13 * x), orthant(5)


@hard
def badly_scaled_rows(rng):
    A, x = rng.standard_normal((12, 8)) * 10 ** rng.uniform(-6, 6, (12, 1)), rng.random(8)
    M, q = rng.standard_normal((8, 8)), rng.normal(0, 10, 8)
    C = kf.Polyhedron(
        A[2:], A[2:] @ x + abs(A[2:, 0]), A_eq=A[:2], b_eq=A[:2] @ x, lower=0, upper=9
    )
    return lambda z: M @ z + z**1.5 + q, C


@hard
def badly_scaled_polytope(rng):
    unit, A = 10 ** rng.uniform(-3, 3, 8), rng.standard_normal((6, 8))
    K, q = rng.standard_normal((8, 8)), rng.normal(0, 3, 8)
    C = kf.Polyhedron(A / unit, np.ones(6), lower=0, upper=5 * unit)
    return lambda x: ((K - K.T) @ (x / unit) + (x / unit) ** 3 + q) / unit, C


@hard
def sparse_polytope(rng):
    problem = kf.problems.sparse_complementarity(150, int(rng.integers(1000))).problem
    rows = sp.kron(sp.eye_array(15), np.ones((1, 10)), format="csr")
    C = kf.Polyhedron(rows[:10], np.full(10, 2.0), A_eq=rows[10:], b_eq=np.ones(5), lower=0)
    return problem.f.operator, C


@hard
def coupled_copies(rng):
    F, C = copies(*named("kojima_shindo"))
    return lambda x: F(x) + 0.01 * np.roll(x, 5), C


@hard
def cubic_with_indefinite_part(rng):
    M, q = 3 * rng.standard_normal((20, 20)), rng.normal(0, 3, 20)
    return lambda x: M @ x + x**3 / 10 + q, orthant(20)
