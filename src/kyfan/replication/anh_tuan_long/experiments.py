"""Runs in the form of Tables 1 and 2, on stand-ins for the lost data."""

from functools import partial
from typing import Any

import numpy as np

from ...methods import Method
from ...problem import Problem
from ...problems.papers import anh_tuan_long as stand_ins
from ...result import Result
from ...solve import solve
from ...stopping import AuxiliaryStep
from .. import measure
from ..schema import Comparison
from . import published
from .checks import limit_runs, theorems
from .settings import Approximal, Example2, Iple, Stop


def _run(problem: Problem, method: Method, start: list[float], stop: Stop) -> Result:
    return solve(
        problem,
        method,
        x0=start,
        stop=AuxiliaryStep(stop.eps),
        max_iter=stop.max_iter,
        keep_iterates=True,
        track_residual=False,
    )


def _seconds(*run: Any) -> float:
    return _run(*run).cpu_time


def first_example(start: list[float], method: Approximal, example_1: Stop) -> dict[str, Any]:
    """Algorithm 2.1 on the stand-in for Example 4.1, and the printed Table 1 beside it."""
    problem = stand_ins.example_1()
    result, solution = _run(problem, method.build(), start, example_1), measure.equilibrium(problem)
    printed = np.array(list(published.TABLE_1.values()))
    return measure.outcome(result) | {
        "iterates": result.history.x,
        "equilibrium": solution,
        "curves": measure.curves(result, solution),
        "printed_from_start": np.linalg.norm(printed - printed[0], axis=1),
        "printed_point": measure.judge_point(problem, printed[-1]),
    }


def second_example(
    seed: int, start: list[float], method: Approximal, iple: Iple, example_2: Example2
) -> list[dict[str, Any]]:
    """Algorithm 2.1 and IPLE on stand-ins for Example 4.2, with random d."""
    rng, found = np.random.default_rng(seed), []
    entrants: dict[str, Method] = {"Algorithm 2.1": method.build(), "IPLE": iple.build()}
    for number in range(1, example_2.problems + 1):
        d = rng.uniform(0, example_2.d_max, len(start))
        runs = {n: (stand_ins.example_2(d), m, start, example_2) for n, m in entrants.items()}
        tasks = {name: partial(_seconds, *run) for name, run in runs.items()}
        times = measure.cpu_times(tasks, example_2.repeats)
        for name, run in runs.items():
            result = _run(*run)
            labels = {"problem": number, "d": d, "name": name, "method": result.method}
            found.append(
                labels | measure.outcome(result) | {"r": result.history.r, "times": times[name]}
            )
    return found


def default_runs(
    start: list[float], method: Approximal, iple: Iple, comparison: Comparison
) -> list[dict[str, Any]]:
    """Algorithm 2.1 and IPLE beside the default solver, on the first stand-in."""
    methods: dict[str, Method] = {"InteriorApproximal": method.build(), "IPLE": iple.build()}
    return measure.against_default(stand_ins.example_1(), methods, start, comparison)


EXPERIMENTS = (first_example, second_example, limit_runs, theorems, default_runs)
