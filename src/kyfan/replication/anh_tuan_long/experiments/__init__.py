"""Runs in the form of Tables 1 and 2, on stand-ins for the lost data."""

from typing import Any

import numpy as np

from ....methods import Method
from ....problem import Problem
from ....problems.papers import anh_tuan_long as stand_ins
from ....result import Result
from ....stopping import AuxiliaryStep
from ... import measure
from ...schema import Comparison
from .. import published
from ..checks import limit_runs, stand_in_solution, theorems
from ..proofs import proofs
from ..settings import Approximal, Example2, Iple, Stop
from .variants import variant_runs


def _run(problem: Problem, method: Method, start: list[float], stop: Stop) -> Result:
    return measure.traced(problem, method, start, AuxiliaryStep(stop.eps), stop.max_iter)


def first_example(start: list[float], method: Approximal, example_1: Stop) -> dict[str, Any]:
    """Algorithm 2.1 on the stand-in for Example 4.1, and the printed Table 1 beside it."""
    problem = stand_ins.example_1()
    result, solution = _run(problem, method.build(), start, example_1), stand_in_solution()
    printed = np.array(list(published.TABLE_1.values()))
    return measure.outcome(result) | {
        "iterates": result.history.x,
        "equilibrium": solution,
        "curves": measure.curves(result, solution),
        "printed_from_start": np.linalg.norm(printed - printed[0], axis=1),
        "printed_point": measure.judge_point(problem, printed[-1], solution),
    }


def second_example(
    seed: int, start: list[float], method: Approximal, iple: Iple, example_2: Example2
) -> list[dict[str, Any]]:
    """Algorithm 2.1 and IPLE on stand-ins for Example 4.2, with random d."""
    rng, found = np.random.default_rng(seed), []
    entrants: dict[str, Method] = {"Algorithm 2.1": method.build(), "IPLE": iple.build()}
    for number in range(1, example_2.problems + 1):
        d = rng.uniform(0, example_2.d_max, len(start))
        # The methods take turns, so that a busy spell slows both alike.
        rounds = [
            {n: _run(stand_ins.example_2(d), m, start, example_2) for n, m in entrants.items()}
            for _ in range(example_2.repeats)
        ]
        for name, result in rounds[0].items():
            labels = {"problem": number, "d": d, "name": name, "method": result.method}
            times = [results[name].cpu_time for results in rounds]
            found.append(labels | measure.outcome(result) | {"r": result.history.r, "times": times})
    return found


def default_runs(
    start: list[float], method: Approximal, iple: Iple, comparison: Comparison
) -> list[dict[str, Any]]:
    """Algorithm 2.1 and IPLE beside the default solver, on the first stand-in."""
    methods: dict[str, Method] = {"InteriorApproximal": method.build(), "IPLE": iple.build()}
    return measure.against_default(stand_ins.example_1(), methods, start, comparison)


EXPERIMENTS = (
    first_example,
    second_example,
    variant_runs,
    limit_runs,
    proofs,
    theorems,
    default_runs,
)
