import dataclasses

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse as sp

import kyfan as kf

SETS = {
    "box": lambda: kf.Box(-1, 1, 4),
    "ball": lambda: kf.Ball(np.zeros(4), 1),
    "simplex": lambda: kf.Polyhedron(A_eq=np.ones((1, 4)), b_eq=[1], lower=0),
    "convex": lambda: kf.ConvexSet(4, lambda y: [cp.norm(y) <= 1, y[0] >= 0.2]),
}


@pytest.mark.parametrize("kind", SETS)
def test_residual_and_gap_agree_with_cvxpy_inside_and_outside(kind):
    rng, C = np.random.default_rng(0), SETS[kind]()
    P, R = rng.standard_normal((2, 4, 4))
    Q, q = R @ R.T, rng.standard_normal(4)
    for x, inside in (np.full(4, 0.25), True), (np.array([3.0, -2, 0, 1]), False):
        d = cp.Variable(4)
        model = (P @ x + Q @ x + q) @ d + cp.quad_form(d, Q) + cp.sum_squares(d) / 2
        least = cp.Problem(cp.Minimize(model), C.constraints(x + d)).solve(cp.CLARABEL)
        certificate = kf.certify(kf.Problem(kf.Quadratic(P, Q, q), C), x)
        assert certificate.residual == pytest.approx(np.abs(d.value).max(), abs=1e-4)
        assert certificate.gap == pytest.approx(-least, rel=1e-6)
        assert (certificate.infeasibility == 0) == inside


@pytest.mark.parametrize("family", ["affine_box", "affine_polyhedron", "affine_ball", "kinked"])
@pytest.mark.parametrize("condition", [1, 1e4])
def test_the_distance_bound_holds_at_every_scale(family, condition):
    entry, rng = kf.problems.get(family, n=6, condition=condition), np.random.default_rng(0)
    for size in 10.0 ** np.arange(-16, 5):
        x = entry.solutions[0] + size * rng.standard_normal(6)
        bound = kf.certify(entry.problem, x).distance_bound
        assert entry.distance(x) <= bound <= 30 * condition * (entry.distance(x) + 1e-12)


def test_the_distance_bound_is_attained():
    problem = kf.Problem(kf.Quadratic(0.25, 0, [-1.0]), kf.Box(-np.inf, np.inf))
    assert kf.certify(problem, [10.0]).distance_bound == pytest.approx(6)


def test_the_modulus_is_taken_along_the_set():
    f = kf.Quadratic([[0, -1], [-1, 0]], 0, [0, 0])
    line = kf.Polyhedron(A_eq=[[1, 1]], b_eq=[0])
    assert kf.certify(kf.Problem(f, line), [1, -1]).distance_bound == pytest.approx(np.sqrt(2))
    assert kf.certify(kf.Problem(f, kf.Box(-1, 1, 2)), [1, -1]).distance_bound is None


def test_a_large_sparse_matrix_without_diagonal_dominance_has_a_bound():
    n = 3000
    A = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    x = np.sin(np.pi * np.arange(1, n + 1) / (n + 1))  # the least eigenvector
    problem = kf.Problem(kf.Quadratic(A, 0, np.zeros(n)), kf.Box(-9, 9, n))
    assert 1 <= kf.certify(problem, x).distance_bound / np.linalg.norm(x) < 1.2


def test_a_market_adds_its_gains():
    demand = kf.markets.LinearDemand(12, 1)
    market = kf.markets.Market(company=["a", "b"], lower=0, upper=20, linear=0, demand=demand)
    certificate = kf.certify(market.problem(), [2, 5])
    assert certificate.gains == pytest.approx({"a": 2.25, "b": 0}, abs=1e-9)
    assert certificate.distance_bound >= np.sqrt(5)
    assert "gains 2.25, for a" in str(certificate)


def test_a_point_where_f_is_undefined_is_judged():
    certificate = kf.certify(kf.problems.get("murphy").problem, [-1, 2, 2, 2, 2])
    assert (certificate.infeasibility, certificate.residual) == (1, np.inf)
    assert "NaN" in str(certificate) and certificate.distance_bound is certificate.gains is None
    with pytest.raises(dataclasses.FrozenInstanceError):
        certificate.residual = 0


@pytest.mark.parametrize(
    "f", [kf.Quadratic(-0.1, -0.1, [0, 0]), kf.Bifunction(lambda x, y: (x @ x - y @ y) / 10)]
)
def test_a_stationary_point_of_a_concave_function_gets_a_caveat(f):
    certificate = kf.certify(kf.Problem(f, kf.Box(-1, 1, 2)), [0, 0])
    assert "convex" in certificate.caveat and certificate.distance_bound is None
