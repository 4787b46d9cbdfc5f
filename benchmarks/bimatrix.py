"""The default on random bimatrix games, against Lemke's method in plain NumPy."""

from harness import race, slowdown, table  # isort: skip

import numpy as np

import kyfan as kf


def plain_lemke(A, B):
    """An equilibrium for the positive costs A and B, on a full tableau with no rule for ties.

    The unknowns are both players' strategies and costs. The last two rows ask for sums of 1.
    """
    M, sums = cost_matrix(A, B), np.repeat(np.eye(2), A.shape, axis=1)
    M, q = np.block([[M, -sums.T], [sums, np.zeros((2, 2))]]), np.r_[np.zeros(len(M)), -1, -1]
    n, cover = q.size, np.random.default_rng(0).uniform(0.5, 1, q.size)  # random, so no ties
    tableau, basis = np.c_[np.eye(n), -M, -cover, q], np.arange(n)
    entering, row = 2 * n, np.argmin(q / cover)
    while True:
        pivot_row = tableau[row] / tableau[row, entering]
        tableau -= np.outer(tableau[:, entering], pivot_row)
        tableau[row] = pivot_row
        leaving, basis[row] = basis[row], entering
        if leaving == 2 * n:
            return np.bincount(basis, tableau[:, -1], 2 * n)[n:-2]
        entering = (leaving + n) % (2 * n)
        rows = np.flatnonzero(tableau[:, entering] > 1e-12)
        row = rows[np.argmin(tableau[rows, -1] / tableau[rows, entering])]


def cost_matrix(A, B):
    return np.block([[np.zeros((len(A), len(A))), A], [B.T, np.zeros((len(B.T), len(B.T)))]])


def simplices(A):
    return [kf.Simplex(size) for size in A.shape]


def as_quadratic(A, B):
    f = kf.Quadratic(cost_matrix(A, B), 0, np.zeros(sum(A.shape)))
    return kf.solve(kf.Problem(f, kf.Product(*simplices(A)))).x


def as_operator(A, B):
    M = cost_matrix(A, B)
    return kf.solve(kf.Problem(kf.Operator(lambda x: M @ x), kf.Product(*simplices(A)))).x


def as_game(A, B):
    costs = [lambda x, M=M: x[: len(A)] @ M @ x[len(A) :] for M in (A, B)]
    return kf.solve(kf.Game(costs, simplices(A))).x


def regret(A, B, x):
    """The most that a player saves by a pure strategy, or the breach of the simplices."""
    u, v = np.split(x, [len(A)])
    savings = u @ A @ v - (A @ v).min(), u @ B @ v - (u @ B).min()
    return max(*savings, abs(u.sum() - 1), abs(v.sum() - 1), -x.min())


def compare(work, solve, sizes):
    """The total time on one game of each size, since single paths vary a hundredfold in length."""
    games = [np.random.default_rng(seed).uniform(1, 2, (2, n, n)) for seed, n in enumerate(sizes)]
    timings = race(
        lambda: [solve(*game) for game in games], lambda: [plain_lemke(*game) for game in games]
    )

    def worst(answers):
        return max(regret(*game, x) for game, x in zip(games, answers, strict=True))

    return slowdown(work, "Lemke's method in plain NumPy", *timings, worst, at_most=10)


def rows():
    sizes = range(30, 51)
    yield compare("21 bimatrix games of 30 to 50 strategies, as a `Quadratic`", as_quadratic, sizes)
    yield compare("The same as an `Operator` without a Jacobian", as_operator, sizes)
    yield compare("The same as a `Game` without gradients", as_game, sizes)
    yield compare("5 bimatrix games of 100 strategies, as a `Quadratic`", as_quadratic, [100] * 5)


if __name__ == "__main__":
    print(table(rows()))
