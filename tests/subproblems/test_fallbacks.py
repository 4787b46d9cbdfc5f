"""What each solver does when its problem is degenerate, or when a solver under it fails."""

import time
from types import SimpleNamespace

import clarabel
import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse as sp
from subproblems.test_quadratic import chain, planted

import kyfan as kf
from kyfan._numerics import deadline
from kyfan._numerics.linalg import is_definite, is_semidefinite
from kyfan._numerics.linear_solver import LinearSolver
from kyfan._numerics.schur import BlockElimination
from kyfan.errors import EvaluationError, SubproblemError
from kyfan.subproblems import Cuts, Region, has_interior, project, project_sublevel, prox
from kyfan.subproblems.bundle.step import blackbox_step
from kyfan.subproblems.hull import Hull
from kyfan.subproblems.lcp.complementarity import Complementarity
from kyfan.subproblems.qp.step import quadratic_step

X, BOX = np.array([1.0, 2.0]), kf.Box(-5, 5, 2)


def disc(n=2):
    return kf.ConvexSet(n, lambda y: [cp.norm(y) <= 1])


def raising(error):
    def fail(*args, **kwargs):
        raise error

    return fail


def l1():
    return kf.Bifunction(lambda x, y: abs(y).sum() - abs(x).sum(), lambda x, y: np.sign(y))


@pytest.mark.parametrize("C", [BOX, kf.Ball([0, 0], 1), disc()])
@pytest.mark.parametrize("extra", [kf.Quadratic(0, 0, X), l1()])
@pytest.mark.parametrize("Q", [-np.eye(2), -np.array([[2.0, 1], [1, 2]])])
def test_a_concave_step_is_refused_by_every_solver(C, extra, Q):
    with pytest.raises(SubproblemError, match="not strongly convex"):
        prox(kf.Quadratic(0, Q, X) + extra, C, 1.0, X / 4, X / 4)


def test_a_slope_that_overflows_is_refused():
    with pytest.raises(SubproblemError, match="not finite"):
        quadratic_step(np.array([np.inf, 0]), 1.0, Region.around(kf.Polyhedron([X], [1]), X))


def test_least_squares_takes_over_from_daqp_even_if_no_row_holds(monkeypatch):
    monkeypatch.setattr("daqp.solve", lambda *a, **k: (np.zeros(2), 0, -1, {"lam": np.zeros(3)}))
    assert quadratic_step(X, 1.0, Region.around(kf.Polyhedron([X], [1]), 0 * X)) == pytest.approx(
        -X
    )


def test_least_squares_at_its_iteration_limit_ends_a_run_with_a_status(monkeypatch):
    monkeypatch.setattr("scipy.optimize.nnls", raising(RuntimeError("too many iterations")))
    wedge = kf.Polyhedron([[1, 0], [-1, -1e-8]], [0, -1e-8])
    with pytest.raises(SubproblemError, match="too degenerate"):
        project(wedge, np.zeros(2))
    result = kf.solve(kf.Problem(kf.Operator(lambda x: x), wedge), x0=[0, 2])
    assert not result.success or result.x == pytest.approx([0, 1])


@pytest.mark.parametrize("name", ["PrimalInfeasible", "AlmostPrimalInfeasible"])
def test_clarabel_s_certificate_of_infeasibility_is_an_empty_set(name, monkeypatch):
    found = SimpleNamespace(status=getattr(clarabel.SolverStatus, name))
    monkeypatch.setattr("clarabel.DefaultSolver", lambda *_: SimpleNamespace(solve=lambda: found))
    with pytest.raises(kf.EmptySetError):
        project(disc(), X)


def test_a_failed_linear_program_is_not_taken_for_a_set_without_interior(monkeypatch):
    failed = SimpleNamespace(success=False, status=4, message="numerical difficulties")
    monkeypatch.setattr("scipy.optimize.linprog", lambda *args, **options: failed)
    with pytest.raises(SubproblemError, match="numerical difficulties"):
        has_interior(kf.Polyhedron([X], [1]))


def test_a_large_program_falls_back_on_clarabel_and_then_on_daqp(monkeypatch):
    g, H, region, d = planted(0, 130, 70, sparse=True)
    monkeypatch.setattr(Complementarity, "solve", lambda self: None)
    assert quadratic_step(g, H, region) == pytest.approx(d, abs=1e-10)
    monkeypatch.setattr("kyfan.subproblems.qp.large.solve_program", raising(SubproblemError("no")))
    assert quadratic_step(g, H, region) == pytest.approx(d, abs=1e-10)
    monkeypatch.setattr("kyfan.subproblems.qp.large.DENSE_LIMIT", 100)
    with pytest.raises(SubproblemError):
        quadratic_step(g, H, region)


def test_rows_that_contradict_only_the_bounds_are_an_empty_set():
    C = kf.Polyhedron(np.kron(np.eye(2), np.ones(100)), [-1, -1], lower=0)
    with pytest.raises(kf.EmptySetError):
        project(C, np.ones(200))


def test_a_sublevel_set_that_misses_the_cuts_is_empty():
    f, cuts = kf.Quadratic(np.eye(2), np.eye(2), 0 * X), Cuts.none(2)  # ‖y‖² − ‖x‖²
    with pytest.raises(kf.EmptySetError, match="f\\(z, y\\)"):
        project_sublevel(f, BOX, np.array([1.0, 0]), X, cuts.plus(np.array([0, -1.0]), X))


def test_singular_systems_have_no_finite_solution():
    n, ones = 40, np.ones(40)
    assert not np.isfinite(LinearSolver().factor(sp.csr_array(np.ones((n, n))))(ones)).any()
    M = sp.csr_array(1e12 * np.ones((3, 3)))
    blocks = BlockElimination.of(M, M[:2, :2], M[2:, :2])
    assert not np.isfinite(blocks.factor(np.zeros(3))(np.ones(3))).any()
    with np.errstate(all="ignore"):
        assert (
            Complementarity(np.zeros((n, n)), ones, -np.inf * ones, np.inf * ones).solve() is None
        )


def test_a_diagonal_alone_can_rule_out_definiteness():
    assert not is_definite(-chain(5))
    assert not is_semidefinite(np.diag([1.0, np.inf]))


def test_a_large_conic_step_is_exact():
    x = np.random.default_rng(0).normal(size=200)
    assert project(disc(200), x) == pytest.approx(x / np.linalg.norm(x), abs=1e-12)


@pytest.mark.parametrize(("n", "name"), [(2, "dgesv"), (200, "splu")])
def test_a_conic_step_that_cannot_be_checked_is_refused(n, name, monkeypatch):
    singular = {"dgesv": lambda J, b: (J, b, b, 1), "splu": raising(RuntimeError("singular"))}
    monkeypatch.setattr(f"kyfan.subproblems.conic.polish.{name}", singular[name])
    with pytest.raises(SubproblemError, match="full accuracy"):
        project(disc(n), np.ones(n))


def test_diverging_multipliers_end_a_conic_step(monkeypatch):
    conditions = "kyfan.subproblems.conic.polish.Conditions"
    monkeypatch.setattr(f"{conditions}._answer", lambda *args: None)
    monkeypatch.setattr(f"{conditions}.pivoting", lambda *args: None)
    monkeypatch.setattr(f"{conditions}.penalised", lambda self, z, y, penalty: (z, np.nan * y))
    C = kf.ConvexSet(2, lambda y: [cp.exp(y[0]) <= y[1]])
    with pytest.raises(SubproblemError, match="full accuracy"):
        project(C, np.array([2.0, 1.0]))


def test_a_breakdown_of_clarabel_is_an_error_and_an_interrupt_is_not(monkeypatch):
    panic = type("PanicException", (BaseException,), {})
    lost = SimpleNamespace(x=[np.nan], z=[np.nan], s=[np.nan], status="NumericalError")
    for solver, error, cause in (
        (raising(panic("index")), SubproblemError, "broke down"),
        (lambda *args: SimpleNamespace(solve=lambda: lost), SubproblemError, "NumericalError"),
        (raising(KeyboardInterrupt("stop")), KeyboardInterrupt, "stop"),
    ):
        monkeypatch.setattr("clarabel.DefaultSolver", solver)
        with pytest.raises(error, match=cause):
            project(disc(), X)


def test_no_other_solver_is_started_once_the_time_is_up():
    with deadline.until(time.monotonic()), pytest.raises(deadline.Expired):
        deadline.remaining()


def test_many_kinks_stay_sparse():
    n = 150
    rows = sp.diags_array([1.0, -1.0], offsets=[0, 1], shape=(n - 1, n))
    x, y, Q = 2 * np.random.default_rng(0).normal(size=n), cp.Variable(n), chain(n)
    C = kf.Polyhedron(rows, np.full(n - 1, 0.25))
    objective = (
        cp.norm1(y) + cp.quad_form(y, cp.psd_wrap(Q)) - Q @ x @ y + cp.sum_squares(y - x) / 2
    )
    cp.Problem(cp.Minimize(objective), C.constraints(y)).solve(cp.PIQP, eps_abs=1e-11, eps_rel=0)
    f = kf.Quadratic(0, Q, 0 * x) + kf.CostDifference(kf.AbsoluteCost(np.ones(n)))
    assert prox(f, C, 1.0, x, x) == pytest.approx(y.value, abs=1e-5)


def test_proximal_newton_says_when_it_runs_out_of_steps(monkeypatch):
    monkeypatch.setattr("kyfan.subproblems.proximal_newton._MAX_STEPS", 1)
    with pytest.raises(SubproblemError, match="did not converge"):
        prox(kf.CostDifference(kf.PowerCost([1, 1], 4)), kf.Polyhedron([X], [9]), 1.0, X, X)


def test_bisection_ends_next_to_a_minimiser_that_underflows():
    f = kf.CostDifference(kf.PowerCost([1, 1], 1.0001))
    assert prox(f, BOX, 1.0, 0 * X, X / 4) == pytest.approx([0, 0], abs=1e-50)


def test_the_bundle_method_survives_a_failure_of_its_weights(monkeypatch):
    monkeypatch.setattr("scipy.optimize.nnls", raising(RuntimeError("too many iterations")))
    assert prox(l1(), BOX, 1.5, X, X) == pytest.approx([0, 0.5], abs=1e-10)


@pytest.mark.parametrize(
    ("name", "replacement", "cause"),
    [
        ("_advance", lambda *args: None, "uncertain"),
        ("_cut", lambda self, *args: self.h.centre, "no descent"),
    ],
)
def test_the_bundle_method_says_when_it_makes_no_progress(name, replacement, cause, monkeypatch):
    monkeypatch.setattr(f"kyfan.subproblems.bundle.method.Bundle.{name}", replacement)
    with pytest.raises(SubproblemError, match=cause):
        prox(l1(), BOX, 9.0, X, X)


def test_the_bundle_method_passes_on_a_failure_with_one_plane():
    section = l1().section(X).pulled_to(X, 1.0)
    with pytest.raises(SubproblemError, match="QP"):
        blackbox_step(section, Region.around(BOX, X), raising(SubproblemError("QP")))


@pytest.mark.parametrize("name", ["f", "subgradient"])
def test_a_black_box_defined_at_one_point_is_reported(name):
    def only_at(x, y):
        return 1.0 if (y == x).all() else np.nan

    functions = {
        "f": (lambda x, y: only_at(x, y) * (y - x).sum(), lambda x, y: np.ones(2)),
        "subgradient": (lambda x, y: (y - x).sum(), lambda x, y: only_at(x, y) * np.ones(2)),
    }
    with pytest.raises(EvaluationError):
        prox(kf.Bifunction(*functions[name]), BOX, 1.0, 0 * X, 0 * X)


def test_a_set_may_have_no_interior_or_be_too_thin_for_differences():
    assert has_interior(kf.Polyhedron([X, -X], [1, 0]))
    assert not has_interior(kf.Polyhedron([X, -X], [1, -1]))
    assert not has_interior(kf.Simplex(2))
    with pytest.raises(EvaluationError, match="too thin"):
        Hull(kf.Polyhedron([X, -X], [1e-12, 0])).room_near(X, np.full(2, 1e3))
