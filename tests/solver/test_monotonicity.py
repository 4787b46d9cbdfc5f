import numpy as np
import pytest
import scipy.sparse as sp

import kyfan as kf


def assert_refuted(problem, report):
    x, y = report.counterexample
    assert report.monotone is False and problem.f(x, y) + problem.f(y, x) > 0
    assert max(problem.C.violation(x), problem.C.violation(y)) < 1e-9


@pytest.mark.parametrize("seed", range(10))
def test_quadratic_bifunctions_are_decided_by_an_eigenvalue(seed):
    rng = np.random.default_rng(seed)
    P, Q = rng.standard_normal((2, 5, 5))
    P += seed * np.eye(5)
    f = kf.Quadratic(P, Q, np.ones(5)) + kf.CostDifference(kf.AbsoluteCost(np.ones(5)))
    problem = kf.Problem(f, kf.Box(0, 1, 5) if seed % 2 else kf.Ball(np.ones(5), 2))
    report, least = kf.check_monotonicity(problem), np.linalg.eigvalsh(P - Q + (P - Q).T)[0] / 2
    assert report.exact and "exact" in str(report)
    assert report.monotone == (least > 0) and report.modulus == pytest.approx(least)
    if least < 0:
        assert_refuted(problem, report)


@pytest.mark.parametrize(
    ("C", "monotone"),
    [
        (kf.Box(0, 1, 2), False),
        (kf.Box([0, 1], [1, 1]), True),
        (kf.Polyhedron(A_eq=[[1, 2]], b_eq=[1]), True),
        (kf.Polyhedron(A_eq=[[2, 1]], b_eq=[1]), False),
        (kf.Polyhedron([[1, 2], [-1, -2]], [1, -1]), True),
        (kf.Polyhedron([[1, 2], [-1, -2]], [1, -0.999]), False),
        (kf.Polyhedron([[1, 1]], [0], lower=0), True),
    ],
)
def test_only_directions_within_the_set_count(C, monotone):
    problem = kf.Problem(kf.Quadratic(np.diag([1, -1]), 0, [0, 0]), C)
    report = kf.check_monotonicity(problem)
    assert report.exact and report.monotone is monotone
    if not monotone:
        assert_refuted(problem, report)


def test_a_singular_matrix_is_monotone_but_not_strongly():
    report = kf.check_monotonicity(kf.problems.get("muu_quy_market").problem)
    assert (report.monotone, report.exact, report.modulus) == (True, True, 0)


@pytest.mark.parametrize(("diagonal", "monotone"), [(2.0, True), (1.99, False)])
def test_a_large_sparse_matrix(diagonal, monotone):
    A = sp.diags_array([-1.5, diagonal, -0.5], offsets=[-1, 0, 1], shape=(3000, 3000))
    report = kf.check_monotonicity(
        kf.Problem(kf.Quadratic(A, 0, np.zeros(3000)), kf.Box(0, 1, 3000))
    )
    assert report.exact and report.monotone is monotone


@pytest.mark.parametrize("C", [kf.Box(-1, 1, 30), kf.Ball(np.zeros(30), 1)])
def test_the_search_finds_one_bad_direction_among_many(C):
    M = np.eye(30) - 1.01 * np.ones((30, 30)) / 30
    problem = kf.Problem(kf.Operator(lambda x: M @ x), C)
    report = kf.check_monotonicity(problem)
    assert not report.exact and "search" in str(report)
    assert_refuted(problem, report)


@pytest.mark.parametrize(
    "f",
    [
        kf.Operator(lambda x: 1e6 * np.array([x[1], -x[0]]) + 1e9),
        kf.Operator(np.log),
        kf.Bifunction(lambda x, y: np.exp(y).sum() - np.exp(x).sum()),
    ],
)
def test_the_search_neither_proves_nor_mistakes_rounding_for_a_counterexample(f):
    report = kf.check_monotonicity(kf.Problem(f, kf.Box(0, 5, 2)), pairs=100)
    assert report.monotone is None and report.counterexample is None
    assert report.pairs > 50 and "does not prove" in str(report)
