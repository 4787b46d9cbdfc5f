"""Quadratic programs on polyhedra and balls, small and large."""

import tracemalloc

import cvxpy as cp
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp

import kyfan as kf
from kyfan._numerics.linalg import is_definite
from kyfan.errors import SubproblemError
from kyfan.subproblems import Cuts, Region, project, prox
from kyfan.subproblems.qp.step import quadratic_step


def planted(seed, n, m, *, force=1.0, length=1.0, redundant=False, scaled=False, sparse=False):
    """A program built from its optimality conditions, and its solution. Many are degenerate."""
    rng = np.random.default_rng(seed)
    B = rng.normal(size=(n, n))
    H = [1.0, rng.uniform(0.1, 10, n), B @ B.T / n + 0.1 * np.eye(n)][seed % 3]
    d = length * rng.normal(size=n)
    A, A_eq = rng.normal(size=(m, n)), rng.normal(size=(seed % 2, n))
    if sparse:
        A = A * (rng.random((m, n)) < 0.03) + np.eye(m, n)
    if redundant:
        A, A_eq = np.vstack([A, 3 * A[:2]]), np.vstack([A_eq, -2 * A_eq])
    tight, side = rng.random(len(A)) < 0.5, rng.choice([-1, 0, 0, 1], n)
    pressure = (tight * rng.random(len(A)) * (rng.random(len(A)) < 0.8)) @ A
    pressure += side * rng.random(n) + rng.normal(size=len(A_eq)) @ A_eq
    g = -(H @ d if np.ndim(H) == 2 else H * d) - force * pressure
    b = A @ d + ~tight * rng.random(len(A))
    scale = 10 ** rng.uniform(-8, 8, len(A)) if scaled else np.ones(len(A))
    A, b = A * scale[:, None], b * scale
    lower, upper = np.where(side < 0, d, -np.inf), np.where(side > 0, d, d + 1)
    rows = sp.csr_array(A) if sparse else A
    return g, H, Region(np.zeros(n), lower, upper, rows, b, A_eq, A_eq @ d), d


@pytest.mark.parametrize("kind", [{}, {"redundant": True}, {"scaled": True}, {"length": 1e-12}])
def test_small_programs_have_their_planted_solutions(kind):
    for seed in range(100):
        g, H, region, d = planted(seed, 2 + seed % 7, seed % 11, **kind)
        assert np.abs(quadratic_step(g, H, region) - d).max() <= 1e-11


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("m", [0, 1, 10, 70])
def test_large_programs_have_their_planted_solutions(m, sparse):
    for seed in range(4):
        g, H, region, d = planted(seed, 130, m, sparse=sparse, redundant=seed == 1)
        assert np.abs(quadratic_step(g, H, region) - d).max() <= 1e-10


def test_a_huge_gradient_gives_a_feasible_step_or_an_error():
    refusals = 0
    for seed in range(100):
        g, H, region, d = planted(seed, 4, 6, force=1e11)
        try:
            step = quadratic_step(g, H, region)
        except SubproblemError:
            refusals += 1
            continue
        assert (region.A @ step - region.b).max() <= 1e-10
        assert np.abs(step - d).max() <= 1e-13 * np.abs(g).max() + 1e-12
    assert refusals < 10


def test_a_huge_gradient_does_not_hide_a_tiny_step_to_a_vertex():
    C = kf.Polyhedron([[1, 2], [2, 1]], [3e-9, 3e-9])
    y = prox(kf.Quadratic(0, 0, [-1e9, -1.1e9]), C, 1.0, np.zeros(2), np.zeros(2))
    assert y == pytest.approx([1e-9, 1e-9], rel=1e-9, abs=0)


@pytest.mark.parametrize("slope", [1e12, 1e15, 1e20, 1e30])
def test_a_gradient_far_longer_than_the_set_leads_to_the_best_vertex(slope):
    for rng in map(np.random.default_rng, range(10)):
        A, g, x = rng.uniform(0.2, 1, (2, 5)), -rng.uniform(5, 9, 5), np.full(5, 0.5)
        C = kf.Polyhedron(A, A.sum(axis=1), lower=0, upper=10)
        best = scipy.optimize.linprog(g, C.A, C.b, bounds=(0, 10)).x
        assert x + quadratic_step(slope * g, 1.0, Region.around(C, x)) == pytest.approx(best)


def test_a_cut_almost_parallel_to_a_face_is_resolved():
    C, angle = kf.Polyhedron([[1.0, 0.0]], [0.0]), 1e-7
    cuts = Cuts.none(2).plus(np.array([-1.0, -angle]), np.array([0.0, angle]))
    assert project(C, np.zeros(2), cuts) == pytest.approx([0, angle], abs=1e-14)


@pytest.mark.parametrize("cut", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_ball_agrees_with_cvxpy(seed, cut):
    rng = np.random.default_rng(seed)
    B, g, C = rng.normal(size=(4, 4)), 5 * rng.normal(size=4), kf.Ball(rng.normal(size=4), 0.7)
    H = B @ B.T + np.eye(4)
    cuts = Cuts.none(4).plus(-g if cut else 0 * g, C.center)
    y = cp.Variable(4)
    inside = [*C.constraints(y), -g @ (y - C.center) <= 0 if cut else y[0] <= 99]
    cp.Problem(cp.Minimize(g @ y + cp.quad_form(y, H) / 2), inside).solve(cp.CLARABEL)
    step = quadratic_step(g, H, Region.around(C, np.zeros(4), cuts))
    assert step == pytest.approx(y.value, abs=2e-4)
    assert C.violation(step) <= 1e-13


def large_sets(n):
    slopes = sp.diags_array([1.0, -1.0], offsets=[0, 1], shape=(n - 1, n))
    return {
        "free": kf.Box(-np.inf, np.inf, n),
        "box": kf.Box(-0.5, 0.5, n),
        "ball": kf.Ball(np.zeros(n), 3),
        "simplex": kf.Polyhedron(A_eq=np.ones((1, n)), b_eq=[1], lower=0),
        "slopes": kf.Polyhedron(slopes, np.full(n - 1, 0.25), lower=-1, upper=1),
        "blocks": kf.Polyhedron(
            A_eq=sp.kron(sp.eye_array(n // 10), np.ones((1, 10))), b_eq=np.ones(n // 10), lower=0
        ),
    }


def chain(n):
    return sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n), format="csr")


@pytest.mark.parametrize("name", large_sets(10))
def test_sparse_steps_agree_with_cvxpy(name):
    n = 200
    C, x = large_sets(n)[name], np.random.default_rng(0).normal(size=n)
    y = cp.Variable(n)
    objective = cp.quad_form(y, cp.psd_wrap(chain(n))) - (chain(n) @ x) @ y
    objective += cp.sum_squares(y - x) / 2
    cp.Problem(cp.Minimize(objective), C.constraints(y)).solve(cp.CLARABEL)
    found = prox(kf.Quadratic(0, chain(n), np.zeros(n)), C, 1.0, x, x)
    assert found == pytest.approx(y.value, abs=1e-3)
    assert C.violation(found) <= 1e-12
    assert project(C, found - (2 * chain(n) @ found - chain(n) @ x + found - x)) == pytest.approx(
        found, abs=1e-11
    )


@pytest.mark.parametrize("name", ["box", "simplex", "blocks"])
def test_sparse_data_stay_sparse(name):
    n = 10_000
    C, x = large_sets(n)[name], np.random.default_rng(0).normal(size=n)
    f = kf.Quadratic(0, chain(n), np.ones(n))
    tracemalloc.start()
    try:
        y = prox(f, C, 1.0, x, x)
        back = project(C, x - f.subgradient(x, y))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert back == pytest.approx(y, abs=1e-10)
    assert peak < 200 * 8 * n


@pytest.mark.parametrize("n", [3, 200])
def test_contradictory_rows_are_an_empty_set(n):
    ones, rows = np.ones((1, n)), sp.eye_array(n) + sp.eye_array(n, k=1)
    for C in (
        kf.Polyhedron(ones, [-1], lower=0),
        kf.Polyhedron(np.vstack([ones, -ones]), [1, -1.001]),
        kf.Polyhedron(sp.vstack([rows, -rows]), np.repeat([1, -2], n)),
    ):
        with pytest.raises(kf.EmptySetError):
            project(C, np.ones(n))
    with pytest.raises(kf.EmptySetError):
        project(kf.Ball(np.zeros(n), 1), ones[0], Cuts.none(n).plus(-ones[0], ones[0]))


@pytest.mark.parametrize("form", [np.array, sp.csr_array])
@pytest.mark.parametrize("n", [4, 200])
def test_a_concave_subproblem_is_refused(n, form):
    Q = form((chain(n) - 1.5 * sp.eye_array(n)).toarray())
    with pytest.raises(SubproblemError, match="not strongly convex"):
        prox(kf.Quadratic(0, Q, np.ones(n)), kf.Box(-1, 1, n), 1.0, np.zeros(n), np.zeros(n))


@pytest.mark.parametrize("shift", [-1e-3, 1e-3, 5.0])
def test_definiteness_agrees_with_the_eigenvalues(shift):
    B = sp.random_array((150, 150), density=0.03, rng=np.random.default_rng(0))
    H = B + B.T
    H = sp.csr_array(H + (shift - np.linalg.eigvalsh(H.toarray())[0]) * sp.eye_array(150))
    assert is_definite(H) == is_definite(H.toarray()) == (shift > 0)


@pytest.mark.parametrize("angle", [1e-6, 1e-8, 1e-10])
def test_the_tip_of_a_thin_wedge_is_found(angle):
    R = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    C = kf.Polyhedron([R[0], -R[0] - angle * R[1]], [0, -angle])
    assert project(C, np.zeros(3)) == pytest.approx(R[1], abs=1e-14 / angle)


def test_refinement_keeps_more_of_a_multiplier_if_its_row_comes_loose():
    g, H, region, d = planted(359, 4, 7, force=1e11)
    assert np.abs(quadratic_step(g, H, region) - d).max() <= 1e-13 * np.abs(g).max()


def test_many_variables_under_few_rows():
    g, H, region, d = planted(0, 500, 10)
    assert np.abs(quadratic_step(g, H, region) - d).max() <= 1e-10


@pytest.mark.parametrize("seed", range(3))
def test_a_program_with_ramping_limits(seed):
    n = 1000
    C, x = large_sets(n)["slopes"], np.random.default_rng(seed).normal(size=n)
    f = kf.Quadratic(0, chain(n), np.ones(n))
    y = prox(f, C, 1.0, x, x)
    assert project(C, x - f.subgradient(x, y)) == pytest.approx(y, abs=1e-11)


@pytest.mark.parametrize("form", [sp.csr_array, lambda H: H.toarray()])
def test_an_unconstrained_program_is_solved_in_any_units(form):
    n, rng = 200, np.random.default_rng(0)
    B, unit = sp.random_array((n, n), density=0.02, rng=rng), 10 ** rng.uniform(-6, 6, n)
    H = form(sp.diags_array(1 / unit) @ (B @ B.T + sp.eye_array(n)) @ sp.diags_array(1 / unit))
    d, region = unit * rng.uniform(1, 2, n), Region.around(large_sets(n)["free"], np.zeros(n))
    assert quadratic_step(-(H @ d), H, region) == pytest.approx(d, rel=1e-12, abs=0)


def test_a_step_that_no_bound_stops():
    H, d = chain(5).toarray(), np.linspace(-0.5, 0.5, 5)
    assert quadratic_step(-H @ d, H, Region.around(kf.Box(-1, 1, 5), 0 * d)) == pytest.approx(d)


def test_a_program_on_a_grid_is_solved():
    n, d = 400, np.random.default_rng(0).normal(size=400)
    H, free = sp.kronsum(chain(20), chain(20), format="csr"), large_sets(n)["free"]
    assert quadratic_step(-H @ d, H, Region.around(free, 0 * d)) == pytest.approx(d, abs=1e-12)


def test_a_short_projection_on_a_network_with_nodes_without_flow():
    """Each commodity's balance rows are dependent, and most have no terms of their own."""
    rng, nodes, commodities = np.random.default_rng(0), 30, 20
    ring = sp.eye_array(nodes) - sp.eye_array(nodes, k=1) - sp.eye_array(nodes, k=1 - nodes)
    A = sp.kron(sp.eye_array(commodities), sp.hstack([ring, -ring]), format="csr")
    flow = rng.uniform(1e3, 1e4, A.shape[1]) * (rng.random(A.shape[1]) < 0.2)
    C = kf.Polyhedron(A_eq=A, b_eq=A @ flow, lower=0)
    x = flow * (1 + 1e-9 * rng.standard_normal(flow.size))
    y = kf.subproblems.project(C, x)
    assert C.violation(y) < 1e-10
    assert (x - y) @ (flow - y) <= 1e-15
