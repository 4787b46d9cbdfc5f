"""Simplices and products, against CVXPY."""

import pickle

import cvxpy as cp
import numpy as np
import pytest

import kyfan as kf
from kyfan.subproblems import Cuts, project, prox

BALL, BOX, SIMPLEX = kf.Ball([1, 0], 0.5), kf.Box([0, None], [1, 2]), kf.Simplex(3, 2)
CLOSED_FORM = {
    "simplex": (kf.Simplex(5, 3), lambda y: [y >= 0, cp.sum(y) == 3]),
    "simplices": (
        kf.Product(SIMPLEX, kf.Simplex(2)),
        lambda y: [y >= 0, cp.sum(y[:3]) == 2, cp.sum(y[3:]) == 1],
    ),
    "nested": (
        kf.Product(BALL, kf.Product(BOX, kf.Simplex(1))),
        lambda y: [cp.norm(y[:2] - [1, 0]) <= 0.5, y[2] >= 0, y[2:4] <= [1, 2], y[4] == 1],
    ),
    "ball and simplex": (
        kf.Product(BALL, SIMPLEX),
        lambda y: [cp.norm(y[:2] - [1, 0]) <= 0.5, y[2:] >= 0, cp.sum(y[2:]) == 2],
    ),
}
SETS = CLOSED_FORM | {
    "general": (
        kf.Product(kf.ConvexSet(3, lambda y: [cp.norm1(y) <= 1]), kf.Polyhedron([[1, 2]], [1])),
        lambda y: [cp.norm1(y[:3]) <= 1, y[3] + 2 * y[4] <= 1],
    )
}


def minimiser(objective, constraints):
    y = cp.Variable(5)
    cp.Problem(cp.Minimize(objective(y)), constraints(y)).solve(
        cp.CLARABEL, tol_gap_abs=1e-10, tol_gap_rel=1e-10
    )
    return pytest.approx(y.value, abs=2e-5)


@pytest.mark.parametrize("name", SETS)
def test_projections_and_prox_steps_agree_with_cvxpy(name):
    (C, constraints), rng = SETS[name], np.random.default_rng(0)
    x, q, B = 2 * rng.normal(size=5), rng.normal(size=5), rng.normal(size=(5, 5))
    assert project(C, x) == minimiser(lambda y: cp.sum_squares(y - x), constraints)
    assert C.violation(project(C, x)) < 1e-12 < C.violation(x)
    for Q in B @ B.T, np.diag(rng.uniform(1, 2, 5)):
        assert prox(kf.Quadratic(0, Q, q), C, 1.0, x, x) == minimiser(
            lambda y, Q=Q: cp.quad_form(y, Q) + (q - Q @ x) @ y + cp.sum_squares(y - x) / 2,
            constraints,
        )
    point = project(C, q)
    assert project(C, x, Cuts.none(5).plus(x - point, point)) == minimiser(
        lambda y: cp.sum_squares(y - x), lambda y: [*constraints(y), (x - point) @ (y - point) <= 0]
    )


@pytest.mark.parametrize("name", CLOSED_FORM)
def test_a_projection_in_closed_form_is_feasible_to_rounding(name):
    C = CLOSED_FORM[name][0]
    assert C.violation(project(C, np.arange(5.0))) < 1e-14


def test_a_huge_slope_leaves_a_step_on_the_simplex_exact():
    f, x = kf.Operator(lambda x: 2.0**40 + np.array([0, 0.25, 9])), np.full(3, 1 / 3)
    assert prox(f, kf.Simplex(3), 1.0, x, x) == pytest.approx([0.625, 0.375, 0], abs=1e-15)


@pytest.mark.parametrize("name", SETS)
def test_problems_are_solved_on_them(name):
    C, constraints = SETS[name]
    H, q = np.eye(5) + 0.5, np.array([1.0, -2, 0.5, -1, 3])
    problem = kf.Problem(
        kf.Quadratic(H, 0, q), pickle.loads(pickle.dumps(C)) if name != "general" else C
    )
    for method in None, kf.methods.Extragradient(0.2):
        result = kf.solve(problem, method)
        assert result.success
        assert result.x == minimiser(lambda y: cp.quad_form(y, H) / 2 + q @ y, constraints)
    assert kf.certify(problem, result.x).residual < 1e-7


def test_newton_solves_on_a_large_product_of_simplices():
    target = np.random.default_rng(0).normal(size=600)
    C = kf.Product(*[SIMPLEX] * 200)
    result = kf.solve(kf.Problem(kf.Quadratic(1, 0, -target), C), kf.methods.Newton())
    rows = kf.Polyhedron(lower=0, A_eq=np.kron(np.eye(200), np.ones(3)), b_eq=2)
    assert result.success
    assert result.x == pytest.approx(project(rows, target), abs=1e-9)


def transport(rng):
    """Supplies and demands, of which any one follows from the others."""
    A = np.vstack([np.kron(np.eye(3), np.ones(4)), np.kron(np.ones(3), np.eye(4))])
    return kf.Polyhedron(A_eq=A, b_eq=A @ rng.uniform(1, 2, 12), lower=0)


def implicit_equalities(rng):
    """Three inequalities whose sum is 0 ≤ 0."""
    A = np.array([[1, 0], [0, 1], [-1, -1]]) @ rng.normal(size=(2, 4))
    return kf.Polyhedron(A, A @ rng.normal(size=4))


@pytest.mark.parametrize("build", [transport, implicit_equalities])
def test_rounding_does_not_make_a_set_with_redundant_equalities_empty(build):
    for rng in map(np.random.default_rng, range(10)):
        C = build(rng)
        x = project(C, rng.uniform(1, 2, C.n))
        assert C.violation(x) <= 1e-12 and project(C, x) == pytest.approx(x, abs=1e-12)
