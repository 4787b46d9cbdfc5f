"""The runs on Example 4.2, behind Table 4."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .... import methods
from ...._numerics.arrays import Vector, norm
from ....bifunctions import BaseBifunction
from ....methods.oracle import Oracle
from ....problem import Problem
from ....problems.papers import splitting as examples
from ....result import Result
from ....solve import Progress, solve
from ....stopping import DistanceTo
from ... import measure
from ..checks.closed_form import PARTS
from ..settings import NearStarts, Race, Rivals, SolverError

_SHORT_RUN = 100
"""A run of fewer updates is too short for one reading of the clock, and is timed repeatedly."""

_NOISY_BUDGET = 2
"""A run with errors may never stop, so it gets this multiple of the exact run's iterations."""


def contenders(rivals: Rivals) -> dict[str, methods.Method]:
    """Every method of Examples 4.2 and 4.3. Those that take a vanishing step use 1/k."""
    safe = rivals.gea_safe_step_times_c1 / examples.LIPSCHITZ
    return {
        "3-CSA": methods.Splitting(),
        "SAL": methods.Splitting(),
        "SGA": methods.Subgradient(rho=rivals.sga_rho),
        "ALS": methods.ArmijoExtragradient(rivals.als_rho, rivals.als_eta, rivals.als_alpha),
        "EDA": methods.Ergodic(),
        "GEA": methods.GeneralExtragradient(rivals.gea_step, rivals.gea_step),
        "GEA, short step": methods.GeneralExtragradient(safe, safe),
    }


def to_origin(
    problem: Problem,
    method: methods.Method,
    x0: ArrayLike,
    eps: float,
    max_iter: int,
    keep_iterates: bool = False,
    callback: Callable[[Progress], bool] | None = None,
) -> Result:
    """A run under the paper's stopping rule ‖xᵏ − x*‖ ≤ eps, where x* = 0."""
    return solve(
        problem,
        method,
        x0=x0,
        stop=DistanceTo(0.0, eps),
        max_iter=max_iter,
        callback=callback,
        keep_iterates=keep_iterates,
        track_residual=False,
    )


def seconds_to_origin(*run: Any) -> float:
    """The CPU time of `to_origin`."""
    return to_origin(*run).cpu_time


def _on_return() -> Callable[[Progress], bool]:
    """A callback that ends a run at a point that it has visited. With constant steps the next
    iterate depends on the last alone, so such a run would cycle for ever."""
    visited: set[bytes] = set()

    def returned(progress: Progress) -> bool:
        visited.add(progress.x.tobytes())
        return len(visited) < progress.nit

    return returned


def race_runs(rivals: Rivals, race: Race) -> list[dict[str, Any]]:
    """Example 4.2: every method from every start. The splittings also keep their paths."""
    found = []
    entrants = {name: method for name, method in contenders(rivals).items() if name != "EDA"}
    problems = {name: examples.example_2(PARTS.get(name, 3)) for name in entrants}
    for start in race.starts:
        rows, brief = {}, {}
        for name, method in entrants.items():
            gea = name.startswith("GEA")
            run = (
                problems[name],
                method,
                start,
                race.eps,
                race.gea_max_iter if gea else race.max_iter,
            )
            result = to_origin(*run, name in PARTS, _on_return() if gea else None)
            row = {"name": name, "start": start, "cycles": result.status == "callback"}
            rows[name] = row | measure.outcome(result) | {"iterates": result.history.x}
            if result.status == "rule_met" and result.nit < _SHORT_RUN:
                brief[name] = partial(seconds_to_origin, *run)
        times = measure.cpu_times(brief, race.repeats)
        found += [row | {"times": times.get(n, [row["cpu_time"]])} for n, row in rows.items()]
    return found


class _InexactOracle(Oracle):
    """An oracle whose prox steps have a Gaussian error in each coordinate."""

    def __init__(self, problem: Problem, rng: np.random.Generator, size: float) -> None:
        super().__init__(problem)
        self.rng, self.size = rng, size

    def prox(
        self, step: float, u: Vector, center: Vector, part: BaseBifunction | None = None
    ) -> Vector:
        return self.rng.normal(super().prox(step, u, center, part), self.size)


def noisy_runs(seed: int, race: Race, solver_error: SolverError) -> list[dict[str, Any]]:
    """Example 4.2: iterations of the two splittings with an error in each subproblem's answer.

    A run that does not stop has the count None.
    """
    found, method, rng = [], methods.Splitting(), np.random.default_rng(seed)
    for name, parts in PARTS.items():
        oracle = _InexactOracle(examples.example_2(parts), rng, solver_error.size)
        for start in race.starts:
            exact = to_origin(oracle.problem, method, start, race.eps, race.max_iter)
            counts = []
            for _ in range(solver_error.members):
                path = islice(method.iterate(oracle, np.array(start)), _NOISY_BUDGET * exact.nit)
                stops = (k for k, state in enumerate(path, 1) if norm(state.x) <= race.eps)
                counts.append(next(stops, None))
            found.append({"name": name, "start": start, "nit": counts})
    return found


def near_start_runs(seed: int, race: Race, near_starts: NearStarts) -> dict[str, Any]:
    """Example 4.2: iterations of the two splittings from random starts in C near the solution."""
    rng, starts = np.random.default_rng(seed), list[Vector]()
    problems = {name: examples.example_2(parts) for name, parts in PARTS.items()}
    while len(starts) < near_starts.count:
        x = rng.standard_normal(5)
        x *= near_starts.radius * rng.random() ** (1 / 5) / norm(x)
        if problems["SAL"].C.violation(x) == 0:
            starts.append(x)
    runs = {
        name: [to_origin(problem, methods.Splitting(), x, race.eps, race.max_iter) for x in starts]
        for name, problem in problems.items()
    }
    stopped = all(run.status == "rule_met" for name in PARTS for run in runs[name])
    return {name: [run.nit for run in runs[name]] for name in PARTS} | {"stopped": stopped}
