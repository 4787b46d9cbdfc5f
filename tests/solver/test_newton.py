import tracemalloc

import daqp
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import dijkstra
from solver.hard_problems import HARD, copies, orthant
from solver.judge import Watched, optimality_error

import kyfan as kf
from kyfan.methods import Oracle
from kyfan.methods.newton.homotopy import homotopy
from kyfan.methods.newton.model import Model
from kyfan.subproblems.lcp.complementarity import Complementarity


def phases_of(problem, **options):
    phases = []
    result = kf.solve(
        problem, callback=lambda p: phases.append(p.state.details["phase"]), **options
    )
    return result, set(phases)


@pytest.mark.parametrize("name", HARD)
def test_hard_problems_are_solved_from_inside_the_set(name):
    for seed, size in enumerate([None, 10]):
        rng = np.random.default_rng(seed)
        F, C = HARD[name](rng)
        watched, x0 = Watched(F, C), size and size * rng.uniform(0.01, 1, C.n)
        result = kf.solve(kf.Problem(kf.Operator(watched), C), x0=x0)
        assert result.success and result.method == "Newton", result.message
        assert optimality_error(F, C, result.x) < 2e-7
        assert watched.past_bounds == 0 and watched.past_rows < 1e-11


@pytest.mark.parametrize("seed", range(8))
def test_affine_problems_agree_with_daqp(seed):
    rng = np.random.default_rng(seed)
    R, K, A = rng.standard_normal((3, 9, 9))
    M, q, b = R @ R.T + np.eye(9) + K - K.T, rng.normal(0, 10, 9), rng.random(9)
    upper, lower = np.r_[np.ones(9), b], np.r_[-np.ones(9), np.full(9, -1e30)]
    expected = daqp.solve(M, q, A, upper, lower, is_avi=True)[0]
    form = sp.csr_array if seed % 2 else np.array
    C = kf.Polyhedron(form(A), b, lower=-1, upper=1)
    result = kf.solve(kf.Problem(kf.Quadratic(form(M), 0, q), C))
    assert result.nit <= 2 and np.allclose(result.x, expected, atol=1e-6)


def test_the_interior_method_takes_over_where_pivoting_creeps():
    """A string over a parabola leaves it along the tangents through its two ends."""
    n = 2000
    s = np.linspace(-1, 1, n + 2)[1:-1]
    A = sp.diags_array([-0.5, 1.0, -0.5], offsets=[-1, 0, 1], shape=(n, n), format="csr")
    z = Complementarity(A, np.zeros(n), 0.25 - s**2, np.full(n, np.inf)).solve()
    touch = 1 - np.sqrt(0.75)
    assert np.allclose(
        z, np.where(abs(s) < touch, 0.25 - s**2, 2 * touch * (1 - abs(s))), atol=1e-6
    )


def test_a_local_minimum_of_the_residual_is_left_behind():
    result, phases = phases_of(kf.problems.get("billups").problem, x0=[0.0])
    assert "proximal" in phases and result.x[0] == pytest.approx(1 + np.sqrt(1.01))


@pytest.mark.parametrize(
    ("name", "central"),
    [("bimatrix_game", False), ("indefinite_on_a_box", False), ("bimatrix_complementarity", True)],
)
def test_the_homotopy_alone_reaches_a_solution(name, central):
    rng = np.random.default_rng(1)
    F, C = HARD[name](rng)
    oracle = Oracle(kf.Problem(kf.Operator(F), C))
    model = Model(oracle.operator, oracle.jacobian, C, oracle)
    *_, end = homotopy(model, rng.random(C.n), np.ones(C.n), central)
    assert end.residual < 1e-5 and optimality_error(F, C, end.x) < 1e-4


def curved_game(n, seed):
    """A bimatrix game as a complementarity problem, in variables that make it nonlinear."""
    A, B = np.random.default_rng(seed).uniform(1, 30, (2, n, n))
    return lambda x: np.r_[A @ (x + x * x)[n:], B @ (x + x * x)[:n]] - 1, orthant(2 * n)


def independent_games():
    rng = np.random.default_rng(0)
    games = [HARD["bimatrix_complementarity"](rng)[0] for _ in range(6)]
    return (
        lambda x: np.ravel([G(v) for G, v in zip(games, x.reshape(6, -1), strict=True)]),
        orthant(72),
    )


@pytest.mark.parametrize(
    "build",
    [
        pytest.param(lambda: curved_game(6, 0), id="a nonlinear game"),
        pytest.param(lambda: copies(*curved_game(6, 0), 3), id="its copies"),
        pytest.param(independent_games, id="independent games"),
    ],
)
def test_problems_whose_iterates_run_off_along_a_ray(build):
    F, C = build()
    result = kf.solve(kf.Problem(kf.Operator(F), C), x0=50)
    assert result.success and optimality_error(F, C, result.x) < 1e-8


def test_proximal_steps_return_to_the_start_if_the_best_point_is_one_where_f_fades():
    N = np.random.default_rng(0).normal(size=(5, 5))
    f = kf.Operator(lambda x: np.exp(-x @ x) * ((N @ N.T + np.eye(5)) @ (x - 0.2)))
    result, phases = phases_of(kf.Problem(f, kf.Box(-5, 5, 5)), x0=1)
    assert np.allclose(result.x, 0.2) and phases == {"newton", "proximal"}


@pytest.mark.parametrize("given", [True, False])
def test_flows_of_many_commodities_meet_wardrop_s_condition(given):
    """A ring of 14 towns, so that each trip takes the quicker of two routes."""
    n, rng = 14, np.random.default_rng(0)
    step = sp.eye_array(n) - sp.eye_array(n, k=-1) - sp.eye_array(n, k=n - 1)
    total = sp.kron(np.ones((1, n)), sp.eye_array(2 * n), format="csr")
    trips, free = rng.uniform(10, 90, (n, n)) * (1 - np.eye(n)), rng.uniform(1, 4, 2 * n)
    rows = sp.kron(sp.eye_array(n), sp.hstack([step, -step]))
    C = kf.Polyhedron(A_eq=rows, b_eq=(np.diag(trips.sum(axis=1)) - trips).ravel(), lower=0)

    def times(x):
        return free * (1 + (total @ x / 1e3) ** 4)

    def jacobian(x):
        return total.T @ sp.diags_array(4e-12 * free * (total @ x) ** 3) @ total

    f = kf.Operator(lambda x: total.T @ times(x), jacobian if given else None)
    result = kf.solve(kf.Problem(f, C))
    here, there, cost = np.arange(n), np.roll(np.arange(n), -1), times(result.x)
    quickest = dijkstra(sp.csr_matrix((cost, (np.r_[here, there], np.r_[there, here]))))
    assert result.success and result.nit < 15
    assert (trips * quickest).sum() == pytest.approx(cost @ (total @ result.x), rel=1e-9)


@pytest.mark.parametrize("factor", [-1, 100, 0])
def test_a_wrong_jacobian_is_dropped(factor):
    f = kf.Operator(lambda x: x**3 + x - 2, lambda x: factor * np.eye(2))
    assert np.allclose(kf.solve(kf.Problem(f, orthant(2))).x, 1)


def test_a_jacobian_that_is_infinite_on_the_boundary():
    f = kf.Operator(lambda x: np.sqrt(x) - [2, -1], lambda x: np.diag(0.5 / np.sqrt(x)))
    result = kf.solve(kf.Problem(f, orthant(2)))
    assert result.counts.jacobians > 0 and np.allclose(result.x, [4, 0])


def test_a_linear_convex_set_is_treated_as_a_polyhedron():
    C = kf.ConvexSet(2, lambda y: [y >= 0, y[0] + y[1] == 1])
    result = kf.solve(kf.Problem(kf.Operator(lambda x: np.exp(x) * [1, np.exp(0.5)]), C))
    assert result.method == "Newton" and np.allclose(result.x, [0.75, 0.25])


@pytest.mark.parametrize(
    ("form", "method"),
    [("jacobian", "Newton"), ("stencil", "Newton"), ("shuffled", "AdaptiveExtragradient")],
)
def test_large_sparse_problems_never_form_a_dense_matrix(form, method):
    n = 6000
    entry = kf.problems.sparse_complementarity(n)
    order = np.random.default_rng(0).permutation(n) if form == "shuffled" else np.arange(n)
    f, back = entry.problem.f, order.argsort()
    if form != "jacobian":
        f = kf.Operator(lambda x: entry.problem.f.operator(x[order])[back])
    tracemalloc.start()
    result = kf.solve(kf.Problem(f, entry.problem.C))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.method == method and entry.distance(result.x[order]) < 1e-6
    assert peak < 8 * n * n / 10 and result.counts.evaluations < 500


def test_newton_refuses_what_it_cannot_linearise():
    for name, reason in [("affine_ball", "Box or Polyhedron"), ("kinked", "differentiable")]:
        with pytest.raises(kf.NotApplicable, match=reason):
            kf.solve(kf.problems.get(name).problem, kf.methods.Newton())


@pytest.mark.parametrize("fading", [lambda x: 1 / (1 + x * x), lambda x: np.exp(-x)])
@pytest.mark.parametrize("x0", [[5, 5], [9, 0.5]])
def test_a_residual_that_fades_outward_does_not_lure_it_from_the_solution(fading, x0):
    problem = kf.Problem(kf.Operator(lambda x: (x - 1) * fading(x)), orthant(2))
    result = kf.solve(problem, x0=x0)
    assert np.allclose(result.x, 1) and result.nit < 100


def test_a_distant_solution_that_repels_the_flow_is_still_found():
    problem = kf.Problem(kf.Operator(lambda x: 1 / x - 1e-3), kf.Box(-np.inf, np.inf))
    assert kf.solve(problem, x0=[1], tol=1e-13).x[0] == pytest.approx(1000)
