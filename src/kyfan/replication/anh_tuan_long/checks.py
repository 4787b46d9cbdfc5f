"""The lemma and the theorems along the library's runs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._numerics.arrays import Matrix, Vector, norm
from ...bifunctions import Operator, Quadratic
from ...methods import InteriorApproximal, InteriorCuttingPlane, Method
from ...problem import Problem
from ...problems.papers import anh_tuan_long as stand_ins
from ...result import Result
from ...sets import Box, Polyhedron
from ...stopping import AuxiliaryStep, never
from ...subproblems import project
from .. import measure, samples
from ..proofs.equilibria import box_solution, rational
from ..schema import Checks
from .settings import Approximal, Limits

POLYGON = (
    np.array([[4.0, 2.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]]),
    np.array([4.0, 0.0, 1.0, 2.0]),
)
"""The solution set {x : Ax ≤ b} of the example that is drawn."""


def from_start(result: Result) -> Vector:
    """‖xᵏ − x⁰‖ along a `traced` run."""
    path = np.asarray(result.history.x)
    return np.linalg.norm(path - path[0], axis=1)


def stand_in_solution() -> Vector:
    """The first stand-in's solution, from exact arithmetic unless other data have been put in."""
    M = [
        [rational(p) + rational(q) for p, q in zip(*rows, strict=True)]
        for rows in zip(stand_ins.P, stand_ins.Q, strict=True)
    ]
    C = stand_ins.C
    try:
        data = ([rational(entry) for entry in v] for v in (stand_ins.q, C.lower, C.upper))
        in_box = np.array(box_solution(M, *data), dtype=float)
    except ValueError:  # M is not symmetric and definite, or a bound is infinite
        return measure.equilibrium(stand_ins.example_1())
    return in_box if C.violation(in_box) <= 0 else measure.equilibrium(stand_ins.example_1())


def lemma(
    problem: Problem, solution: Vector, method: InteriorApproximal, x0: ArrayLike, steps: int
) -> dict[str, list[tuple[float, float]]]:
    """Both sides of the inequalities in Lemma 3.2 along a run."""
    start = project(problem.C, np.asarray(x0, dtype=float))
    sides: dict[str, list[tuple[float, float]]] = {"keeps": [], "recedes": []}
    for x, state in measure.updates(problem, method, x0, steps):
        sides["keeps"].append((problem.f(state.details["z"], solution), 0.0))
        sides["keeps"].append((float((solution - x) @ (start - x)), 0.0))
        sides["recedes"].append((norm(x - start), norm(state.x - start)))
    return sides


def random_lemma(rng: np.random.Generator, steps: int) -> dict[str, Any]:
    """`lemma` on a random pseudomonotone problem."""
    problem, solution, start = samples.pseudomonotone(rng)
    return lemma(problem, solution, InteriorApproximal(), start, steps)


def with_solution_set(A: Matrix, b: Vector) -> tuple[Problem, Polyhedron]:
    """A monotone problem on [−5, 5]ⁿ whose solutions are the points with Ax ≤ b, and that set.

    Its operator is the gradient of ½‖max(0, Ax − b)‖².
    """
    f = Operator(lambda x: np.maximum(A @ x - b, 0) @ A)
    return Problem(f, Box(-5.0, 5.0, A.shape[1])), Polyhedron(A, b, lower=-5.0, upper=5.0)


def limit(
    problem: Problem, solutions: Polyhedron, method: Method, start: Vector, limits: Limits
) -> dict[str, Any]:
    """A run's path, and how far its end and its start are from the solution nearest the start.

    Near a vertex the iterates zigzag and amplify rounding, so the end's error is the median over
    the last fifth of the run.
    """
    result = measure.traced(problem, method, start, AuxiliaryStep(limits.eps), limits.max_iter)
    nearest, path = project(solutions, start), np.asarray(result.history.x)
    return {
        "path": path,
        "error": np.median(np.linalg.norm(path[4 * len(path) // 5 :] - nearest, axis=1)),
        "initial_error": norm(start - nearest),
    }


def random_limit(rng: np.random.Generator, limits: Limits) -> dict[str, Any]:
    """`limit`, without the path, for a random polyhedral solution set.

    Its faces look towards the start to within 45°, since a narrow wedge slows the method so much
    that a short run would show nothing.
    """
    n = int(rng.integers(2, 5))
    A, start = rng.standard_normal((3, n)), rng.uniform(2, 4, n)
    A = start / norm(start) + A / np.linalg.norm(A, axis=1)[:, None] / np.sqrt(2)
    problem, solutions = with_solution_set(A, A @ start * rng.uniform(0.1, 0.5, 3))
    found = limit(problem, solutions, InteriorApproximal(beta=0.5), start, limits)
    return {key: value for key, value in found.items() if key != "path"}


def unsolvable(rng: np.random.Generator, upper: float = np.inf) -> Problem:
    """A monotone problem on [0, upper]³ whose first coordinate always wants to grow."""
    G = rng.standard_normal((2, 2))
    P = np.pad(G @ G.T + G - G.T + np.eye(2), ((1, 0), (1, 0)))
    return Problem(Quadratic(P, 0.0, -rng.uniform(0.5, 2, 3)), Box(0.0, upper, 3))


def distances_from_start(problem: Problem, iterations: int) -> Vector:
    """‖xᵏ − x⁰‖ along a run from (1, 1, 1), with the last value repeated if the run ends early."""
    result = measure.traced(problem, InteriorApproximal(), np.ones(3), never, iterations)
    return np.pad(from_start(result), (0, iterations - result.nit), mode="edge")


def late_growth(distances: Vector) -> float:
    """The distance's growth from k/4 to k over its growth from k/16 to k/4: 1 for log k."""
    early, middle, end = (distances[(len(distances) - 1) // divisor] for divisor in (16, 4, 1))
    return float((end - middle) / (middle - early)) if middle > early else 0.0


def limit_runs(seed: int, method: Approximal, limits: Limits) -> dict[str, Any]:
    """One problem with a polygon of solutions, and one with none beside its bounded twin."""
    (problem, solutions), start = with_solution_set(*POLYGON), np.array([4.0, 4.0])
    methods = method.build(), InteriorCuttingPlane()
    twins = {"unbounded": np.inf, "bounded": 5.0}
    return {
        "rows": POLYGON[0],
        "sides": POLYGON[1],
        "projection": project(solutions, start),
        "runs": {m.name: limit(problem, solutions, m, start, limits) for m in methods},
        "distances": {
            name: distances_from_start(
                unsolvable(np.random.default_rng(seed), upper), limits.unsolvable_iterations
            )
            for name, upper in twins.items()
        },
    }


def theorems(
    seed: int, start: list[float], method: Approximal, limits: Limits, checks: Checks
) -> dict[str, Any]:
    """Lemma 3.2 and Theorems 3.3 and 3.5, on the first stand-in and on random problems."""
    problem, rng = stand_ins.example_1(), np.random.default_rng(seed)
    each = range(checks.problems)
    sides = lemma(problem, stand_in_solution(), method.build(), start, checks.steps)
    return {
        "examples": measure.gathered([sides]),
        "random": measure.gathered(random_lemma(rng, checks.steps) for _ in each),
        "limits": [random_limit(rng, limits) for _ in each],
        "late_growth": [
            late_growth(distances_from_start(unsolvable(rng), limits.unsolvable_iterations))
            for _ in each
        ],
    }
