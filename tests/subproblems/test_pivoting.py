"""Complementary pivoting, and the bimatrix games that need it."""

import numpy as np
import pytest
import scipy.optimize

import kyfan as kf
from kyfan.subproblems.lcp.lemke import lemke
from kyfan.subproblems.pivoting import solve_by_pivoting

COSTS = {
    "random": lambda rng, m, n: rng.uniform(1, 2, (2, m, n)),
    "ties": lambda rng, m, n: rng.integers(1, 4, (2, m, n)).astype(float),
    "equal strategies": lambda rng, m, n: rng.uniform(1, 2, (2, m, n))[:, np.arange(m) // 2],
    "two units": lambda rng, m, n: rng.uniform(1, 2, (2, m, n)) * [[[1e4]], [[1e-2]]],
}


def statement(form, A, B):
    """The game in which the players pay uᵀAv and uᵀBv, which are positive."""
    m, n = A.shape
    M, zero = np.block([[np.zeros((m, m)), A], [B.T, np.zeros((n, n))]]), np.zeros(m + n)
    simplices, sums = [kf.Simplex(m), kf.Simplex(n)], np.repeat(np.eye(2), (m, n), axis=1)
    if form == "game":
        return kf.Game([lambda x, P=P: x[:m] @ P @ x[m:] for P in (A, B)], simplices).problem()
    inequalities = np.vstack([sums, -sums, -np.eye(m + n)]), np.r_[1, 1, -1, -1, zero]
    f, C = {
        "quadratic": (kf.Quadratic(M, 0, zero), kf.Product(*simplices)),
        "operator": (kf.Operator(lambda x: M @ x), kf.Product(*simplices)),
        "inequalities": (kf.Operator(lambda x: M @ x, lambda x: M), kf.Polyhedron(*inequalities)),
        "orthant": (kf.Quadratic(M, 0, zero - 1), kf.Box(zero, np.inf)),
        "operator on the orthant": (kf.Operator(lambda x: M @ x - 1), kf.Box(zero, np.inf)),
    }[form]
    return kf.Problem(f, C)


def assert_solved_in_a_few_steps(form, A, B):
    result = kf.solve(statement(form, A, B), max_iter=12)
    u, v = (part / part.sum() for part in np.split(result.x, [len(A)]))
    assert result.success and result.x.min() > -1e-12
    assert u @ A @ v <= (1 + 1e-7) * (A @ v).min() and u @ B @ v <= (1 + 1e-7) * (u @ B).min()


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize(
    "form", ["quadratic", "operator", "inequalities", "orthant", "operator on the orthant"]
)
def test_a_bimatrix_game_is_solved_however_it_is_stated(form, costs):
    for seed in range(3):
        assert_solved_in_a_few_steps(form, *COSTS[costs](np.random.default_rng(seed), 20, 25))


@pytest.mark.parametrize("costs", ["random", "ties"])
def test_a_bimatrix_game_given_by_its_costs(costs):
    assert_solved_in_a_few_steps("game", *COSTS[costs](np.random.default_rng(0), 14, 12))


@pytest.mark.parametrize("form", ["quadratic", "orthant"])
def test_a_game_of_a_hundred_strategies(form):
    assert_solved_in_a_few_steps(form, *COSTS["random"](np.random.default_rng(0), 100, 100))


def test_ties_do_not_make_the_path_cycle():
    """A positive matrix guarantees an end. With q = −1 and few values, most ratio tests tie."""
    for seed in range(200):
        M, ones = np.random.default_rng(seed).integers(0, 3, (7, 7)) + np.eye(7), np.ones(7)
        z = lemke(M, -ones, ones, np.arange(7), 200)
        assert np.abs(np.minimum(z, M @ z - 1)).max() < 1e-12


@pytest.mark.parametrize("seed", range(30))
def test_any_affine_problem_on_a_polytope_is_solved(seed):
    """No point of the set is better for F(y) than y, as a linear program shows."""
    rng = np.random.default_rng(seed)
    J, A = rng.integers(-2, 3, (2, 6, 6)).astype(float)
    F, b, A_eq = rng.integers(-2, 3, 6), rng.integers(0, 2, 6), np.ones((seed % 3, 6))
    C = kf.Polyhedron(A, b, lower=-1, upper=1, A_eq=A_eq, b_eq=np.zeros(seed % 3))
    y = solve_by_pivoting(F, J, C, np.zeros(6), 1.0, 1.0)
    best = scipy.optimize.linprog(F + J @ y, A, b, A_eq, np.zeros(seed % 3), bounds=(-1, 1))
    assert C.violation(y) < 1e-9 and (F + J @ y) @ y < best.fun + 1e-8


def test_a_set_without_a_vertex():
    C, J = kf.Box([0, -np.inf], np.inf), np.array([[-1.0, 0], [1, 1]])
    y = solve_by_pivoting(np.array([1.0, -3]), J, C, np.zeros(2), 1.0, 1.0)
    assert min(abs(y - [0, 3]).max(), abs(y - [1, 2]).max()) < 1e-9


def test_the_whole_space_and_a_single_point():
    F, J, x = np.array([1.0, -3]), np.array([[2.0, 1], [-1, 1]]), np.zeros(2)
    y = solve_by_pivoting(F, J, kf.Box(-np.inf, np.inf, 2), x, 1.0, 1.0)
    assert y == pytest.approx(np.linalg.solve(J, -F))
    assert not solve_by_pivoting(F, J, kf.Polyhedron(A_eq=J, b_eq=x), x, 1.0, 1.0).any()


def test_a_problem_without_a_solution_is_no_success():
    M, C = -np.ones((3, 3)), kf.Box(0, np.inf, 3)
    assert solve_by_pivoting(-np.ones(3), M, C, np.zeros(3), 1.0, 1.0) is None
    assert not kf.solve(kf.Problem(kf.Quadratic(M, 0, -np.ones(3)), C)).success
