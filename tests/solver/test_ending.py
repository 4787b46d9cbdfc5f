"""How a run ends: at its time limit, on Ctrl-C, at the noise of F; and what it then offers."""

import pickle
import time

import numpy as np
import pandas as pd
import pytest

import kyfan as kf

ORTHANT = kf.Box(0, np.inf, 20)


def cubic(seed=0, dtype=float):
    rng = np.random.default_rng(seed)
    B, q = rng.normal(size=(20, 20)), 5 * rng.normal(size=20).astype(dtype)
    M = (B @ B.T / 20 + np.eye(20)).astype(dtype)
    return lambda x: M @ x.astype(dtype) + q + x.astype(dtype) ** 3 / 10


@pytest.mark.parametrize("seconds", [0.1, 1, 3])
@pytest.mark.parametrize("C", [ORTHANT, kf.Ball(np.zeros(20), 3)])
def test_the_time_limit_holds_inside_an_update(monkeypatch, C, seconds):
    """Each value of F takes a tenth of a second on a clock that nothing else moves."""
    clock, F = [0.0], cubic()
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])

    def slow(x):
        clock[0] += 0.1
        return F(x)

    result = kf.solve(kf.Problem(kf.Operator(slow), C), time_limit=seconds)
    assert result.status == "time_limit" and not result.success and clock[0] < seconds + 1
    assert len(result.history) == result.nit + 1 and C.violation(result.x) < 1e-12


def test_ctrl_c_is_raised_and_carries_the_best_point():
    seen = []

    def interrupt(progress):
        seen.append((progress.residual, progress.x[0]))
        if progress.residual > 2 * min(seen)[0]:
            raise KeyboardInterrupt

    problem = kf.Problem(kf.Operator(lambda x: (x - 3) ** 2 + 0.5), kf.Box(-np.inf, np.inf))
    with pytest.raises(KeyboardInterrupt) as caught:
        kf.solve(problem, callback=interrupt)
    result = caught.value.result
    assert (result.residual, result.x[0]) == min(seen) and result.nit == len(seen)
    assert result.status == "interrupted" and not result.success
    assert "result" in caught.value.__notes__[0]


@pytest.mark.parametrize("tol", [None, 1e-9])
@pytest.mark.parametrize(
    ("C", "method"),
    [
        (ORTHANT, None),
        (kf.Simplex(20, 5), None),
        (kf.Ball(np.zeros(20), 8), None),
        (ORTHANT, kf.methods.Extragradient(0.1)),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_single_precision_ends_soon_after_its_noise_and_says_so(seed, C, method, tol):
    result = kf.solve(kf.Problem(kf.Operator(cubic(seed, "f4")), C), method, tol=tol)
    exact = kf.solve(kf.Problem(kf.Operator(cubic(seed)), C)).x
    residuals = result.history.residual
    assert result.nit <= 30 + np.argmax(residuals <= max(4 * residuals.min(), 1e-6))
    assert result.success == (tol is None or result.residual <= tol)
    assert "single precision" in result.message
    assert np.abs(result.x - exact).max() < 1e-5


@pytest.mark.parametrize("C", [kf.Box(-1, 1, 20), kf.Ball(np.zeros(20), 9)])
def test_single_precision_with_a_solution_at_zero(C):
    F = cubic(0, "f4")
    result = kf.solve(kf.Problem(kf.Operator(lambda x: F(x + 1) - F(np.ones(20))), C), x0=0.5)
    assert result.success and result.nit < 100 and np.abs(result.x).max() < 1e-6


def test_jumps_in_a_double_precision_operator_are_not_blamed_on_single_precision():
    f = kf.Operator(lambda x: np.round(x * x, 6) - 2.0000005)
    result = kf.solve(kf.Problem(f, kf.Box(0, 9)), x0=1)
    assert result.x == pytest.approx(2**0.5, rel=1e-6)
    assert "relative noise" in result.message and "single" not in result.message


def test_a_failure_names_its_worst_components():
    f = kf.Operator(lambda x: np.array([x[0] - 1, -0.5, -2]))
    result = kf.solve(kf.Problem(f, kf.Box(0, np.inf, 3)), x0=[1, 0, 0], max_iter=0)
    assert "holding: x[2] = 0 (residual 2), x[1] = 0 (residual 0.5)." in result.message
    x0 = pd.Series([1, 0, 0], ["corn", "iron", "wine"])
    assert "x['wine']" in kf.certify(kf.Problem(f, kf.Box(0, np.inf, 3)), x0).message


@pytest.mark.parametrize("x0", [2, np.full((20, 1), 2.0), pd.Series(np.full(20, 2.0))])
def test_habitual_starts_and_limits(x0):
    problem = kf.Problem(kf.Operator(cubic()), ORTHANT)
    result = kf.solve(problem, x0=x0, max_iter=1e4, keep_iterates=True)
    assert result.success and (result.history.x[0] == 2).all()


def test_a_start_whose_labels_are_in_another_order_is_refused():
    target = pd.Series([1.0, 2.0], ["a", "b"])
    for f, C in [
        (kf.Quadratic(1, 0, -target), kf.Box(0, 9, 2)),
        (kf.Operator(lambda x: x - target), kf.Box(0, 9, 2)),
        (kf.Operator(lambda x: x), kf.Box(0, target)),
    ]:
        assert kf.solve(kf.Problem(f, C), x0=target).success
        for attempt in (
            lambda f=f, C=C: kf.solve(kf.Problem(f, C), x0=target[::-1]),
            lambda f=f, C=C: kf.solve(kf.Problem(f, C, x0=target[::-1])),
            lambda f=f, C=C: kf.certify(kf.Problem(f, C), target[::-1]),
        ):
            with pytest.raises(ValueError, match="different orders"):
                attempt()


def test_multipliers_belong_to_a_success_on_a_polyhedron_and_survive_pickling():
    f = kf.Operator(lambda x: x - [3, -2])
    result = pickle.loads(pickle.dumps(kf.solve(kf.Problem(f, kf.Box(0, 1, 2)))))
    assert np.allclose([result.multipliers.lower, result.multipliers.upper], [[0, 2], [2, 0]])
    assert kf.solve(kf.Problem(f, kf.Ball([0, 0], 1))).multipliers is None
    assert kf.solve(kf.Problem(f, kf.Box(0, 1, 2)), max_iter=0).multipliers is None


def test_multipliers_belong_to_the_operator_as_it_was_in_the_run():
    demand = np.zeros(1)
    problem = kf.Problem(kf.Operator(lambda x: x - demand), kf.Box(0, 1))
    results = []
    for demand[0] in 3, 5:
        results.append(kf.solve(problem))
    assert [result.multipliers.upper[0] for result in results] == pytest.approx([2, 4])
