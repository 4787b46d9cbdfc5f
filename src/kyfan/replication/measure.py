"""Measurements that the experiments share."""

import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.arrays import Vector, max_norm
from ..certify import certify
from ..methods import Method, State
from ..problem import Problem
from ..result import Result, Status
from ..solve import Progress, solve
from ..stopping import Rule, never
from .schema import Comparison

REFERENCE_TOL = 1e-10
"""The residual of a reference solution: far below any digit that a paper prints."""

_CURVE_POINTS = 1000
"""The most points that a stored curve keeps, which is more than a figure can resolve."""

_MEASURED_GROWTH = 1.01
"""`against_default` measures a paper's method whenever its count has grown by this factor."""


def equilibrium(problem: Problem) -> Vector:
    """The reference solution, from the default solver."""
    result = solve(problem, tol=REFERENCE_TOL)
    if not result.success:
        raise RuntimeError(f"no reference equilibrium: {result.message}")
    return result.x


def traced(
    problem: Problem,
    method: Method,
    x0: ArrayLike,
    stop: Rule,
    max_iter: int,
    callback: Callable[[Progress], Any] | None = None,
) -> Result:
    """A run that keeps its iterates, and spends nothing on residuals."""
    return solve(
        problem,
        method,
        x0=x0,
        stop=stop,
        max_iter=max_iter,
        callback=callback,
        keep_iterates=True,
        track_residual=False,
    )


def outcome(result: Result) -> dict[str, Any]:
    """How a run ended."""
    names = ("x", "nit", "status", "residual", "cpu_time")
    return {name: getattr(result, name) for name in names} | result.counts._asdict()


def curves(result: Result, solution: Vector | None = None) -> dict[str, Any]:
    """A run's history at up to 1,000 iterations, with the distance (max norm) to `solution`."""
    history = result.history
    k = np.arange(len(history))
    if k.size > _CURVE_POINTS:
        spread = (
            np.geomspace(1, k[-1], _CURVE_POINTS // 2),
            np.linspace(0, k[-1], _CURVE_POINTS // 2),
        )
        k = np.unique(np.concatenate(spread).round().astype(int))
    found = {"k": k, "residual": history.residual[k], "r": history.r[k]}
    found["work"] = (history.evaluations + history.subproblems)[k]
    if solution is not None and history.x is not None:
        found["distance"] = np.abs(history.x[k] - solution).max(axis=1)
    return found


def judge_point(problem: Problem, point: ArrayLike, solution: Any = None) -> dict[str, Any]:
    """How good a claimed solution is: its distance, its gap, and the best gain from deviating."""
    x = problem.point(point)
    found = certify(problem, x)
    gains = found.gains or {}
    return {
        "distance": max_norm(x - (equilibrium(problem) if solution is None else solution)),
        "infeasibility": found.infeasibility,
        "residual": found.residual,
        "gap": found.gap,
        "gain": max(gains.values(), default=None),
    }


def cpu_times(tasks: Mapping[str, Callable[[], float]], repeats: int) -> dict[str, list[float]]:
    """Repeated timings, taken in turns so that a busy spell hits all tasks alike."""
    rounds = [{name: task() for name, task in tasks.items()} for _ in range(repeats)]
    return {name: [taken[name] for taken in rounds] for name in tasks}


def clocked(task: Callable[[], object]) -> float:
    """The CPU seconds that a call takes."""
    started = time.process_time()
    task()
    return time.process_time() - started


def against_default(
    problem: Problem, methods: Mapping[str, Method], x0: ArrayLike, comparison: Comparison
) -> list[dict[str, Any]]:
    """Run the paper's methods and the default solver from one start, to one residual."""
    limits: dict[str, Any] = {"x0": x0, "tol": comparison.tol, "max_iter": comparison.max_iter}
    found = [{"label": label} | _to_residual(problem, m, **limits) for label, m in methods.items()]
    result = solve(problem, **limits)
    default = {"label": "default", "method": result.method, "curves": curves(result)}
    return [*found, default | outcome(result)]


def _to_residual(
    problem: Problem, method: Method, x0: ArrayLike, tol: float, max_iter: int
) -> dict[str, Any]:
    """A run that is measured ever less often, since a residual can cost more than an update."""
    k, residual, work = [0], [solve(problem, method, x0=x0, max_iter=0).residual], [0]

    def within_tol(progress: Progress) -> bool:
        if progress.nit < min(_MEASURED_GROWTH * k[-1], max_iter):
            return False
        k.append(progress.nit)
        residual.append(problem.residual(progress.x))
        work.append(progress.counts.evaluations + progress.counts.subproblems)
        return residual[-1] <= tol

    options: dict[str, Any] = {"stop": never, "callback": within_tol, "track_residual": False}
    result = solve(problem, method, x0=x0, tol=tol, max_iter=max_iter, **options)
    found = {"method": result.method, "curves": {"k": k, "residual": residual, "work": work}}
    return found | outcome(result) | ({"status": Status.SOLVED} if result.success else {})


def updates(
    problem: Problem, method: Method, x0: ArrayLike, steps: int
) -> list[tuple[Vector, State]]:
    """The first updates of a run, each as (the iterate before it, the state after it)."""
    reports: list[Progress] = []
    result = traced(problem, method, x0, never, steps, reports.append)
    assert result.history.x is not None
    return [(x, item.state) for x, item in zip(result.history.x, reports, strict=False)]


def at_most(sides: Iterable[tuple[float, float]]) -> dict[str, Any]:
    """Test left ≤ right on each pair. The excess is left − right over max{1, |left|, |right|}."""
    left, right = np.array(list(sides), dtype=float).reshape(-1, 2).T
    if not left.size:  # a run that starts at the solution makes no update
        return {"count": 0, "at": 0, "excess": 0.0, "left": 0.0, "right": 0.0}
    excess = (left - right) / np.maximum(1, np.maximum(np.abs(left), np.abs(right)))
    worst = int(excess.argmax())
    at_worst = {"at": worst, "excess": excess[worst], "left": left[worst], "right": right[worst]}
    return {"count": left.size} | at_worst


def equal(sides: Iterable[tuple[float, float]]) -> dict[str, Any]:
    """Test left = right on each pair, as `at_most` does in both directions."""
    pairs = list(sides)
    return at_most([*pairs, *((right, left) for left, right in pairs)]) | {"count": len(pairs)}


def gathered(runs: Iterable[Mapping[str, list[tuple[float, float]]]]) -> dict[str, Any]:
    """Test each named inequality on the pairs from all runs together."""
    every = list(runs)
    return {name: at_most(pair for run in every for pair in run[name]) for name in every[0]}
