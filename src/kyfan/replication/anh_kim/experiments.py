"""The run behind Table 1, a search for settings that would give it, and the exact checks."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._numerics.arrays import Vector, norm
from ...bifunctions import Operator
from ...methods import InteriorCuttingPlane
from ...problem import Problem
from ...problems.papers import anh_kim as example
from ...sets import Box
from ...stopping import AuxiliaryStep
from ...subproblems import InteriorDistance, interior_prox, project, prox
from .. import measure
from ..schema import Comparison
from . import published
from .checks import statements, theorems
from .proofs import instances, proofs
from .settings import Runs, Sweep

_FACE_ATOL = 1e-12
"""A slack this small is zero, to the rounding of outputs near 1."""

_UNREGULARISED_STEP = 1e8
"""A prox step this long minimises f(x, ·) itself, to more digits than any table shows."""

_DRAWN_STEPS = 40  # enough for a figure to show where each run goes


def _run(problem: Problem, runs: Runs, method: InteriorCuttingPlane) -> dict[str, Any]:
    backtracks: list[int] = []
    result = measure.traced(
        problem,
        method,
        runs.start,
        AuxiliaryStep(runs.eps),
        runs.max_iter,
        callback=lambda news: backtracks.append(news.state.details["m"]),
    )
    path = np.asarray(result.history.x)
    A, b = example.market().C.inequalities()
    curves = measure.curves(result, instances.solution())
    return measure.outcome(result) | {
        "gamma": method.gamma,
        "sigma": method.sigma,
        "largest_m": max(backtracks, default=0),
        "first_iterates": path[np.minimum(np.arange(published.LAST + 1), result.nit)],
        "r": result.history.r,
        "on_boundary": int(((b - path @ A.T).min(axis=1) <= _FACE_ATOL).sum()),
        "curves": {key: curves[key] for key in ("k", "distance")},
    }


def market_run(runs: Runs) -> dict[str, Any]:
    """Algorithm 2.3 with the inferred parameters, and Table 1's rows as solutions."""
    problem, C, solution = example.problem(), example.market().C, instances.solution()
    D = InteriorDistance(*C.inequalities(), np.eye(C.n), runs.mu, "entropy")
    last = project(C, np.array(published.TABLE_1[-1]))  # D is not defined outside C
    return _run(problem, runs, runs.method()) | {
        "equilibrium": solution,
        "printed_points": [measure.judge_point(problem, x, solution) for x in published.TABLE_1],
        "printed_r": norm(last - interior_prox(problem.f, C, D, runs.beta, last)),
    }


def sweep_runs(runs: Runs, sweep: Sweep) -> list[dict[str, Any]]:
    """Algorithm 2.3 for each γ and σ.

    The line search always fails at m = 0, and is easier to pass with a smaller σ. So a run that
    takes m = 1 throughout is also the run of every smaller σ, and is not repeated.
    """
    found: dict[tuple[float, float], dict[str, Any]] = {}
    undisturbed: dict[float, dict[str, Any]] = {}
    for gamma, sigma in sorted(sweep.pairs(), reverse=True):
        method = replace(runs.method(), gamma=gamma, sigma=sigma)
        run = undisturbed.get(gamma) or _run(example.problem(), runs, method)
        if run["largest_m"] == 1 and run["status"] == "rule_met":
            undisturbed[gamma] = run
        found[gamma, sigma] = run | {"sigma": sigma}
    return [found[pair] for pair in sweep.pairs()]


def other_readings(runs: Runs, sweep: Sweep) -> dict[str, Any]:
    """The first update with either bifunction and either weight on D, for each γ.

    Also the whole run with the longest steps, and its first prox point as the weight vanishes.
    """
    game, first_updates = example.game(), []
    start = project(game.C, np.array(runs.start))
    least_sigmas = dict(sorted(sweep.pairs(), reverse=True))

    def method(weight: float, gamma: float) -> InteriorCuttingPlane:
        return InteriorCuttingPlane(
            weight, least_sigmas[gamma] * weight / runs.beta, gamma, runs.mu
        )

    for name, problem in (("Proposition 4.1", example.problem()), ("(4.4)", game)):
        for weight in (runs.beta, 1 / runs.beta):
            updates = (measure.updates(problem, method(weight, g), start, 1) for g in least_sigmas)
            states = [state for update in updates for _, state in update]
            reach = max((norm(start - state.details["y"]) for state in states), default=0.0)
            iterates = [state.x for state in states] or [start]
            first_updates.append({"f": name, "weight": weight, "reach": reach, "x": iterates})
    return {
        "first_updates": first_updates,
        "longest_steps": _run(game, runs, method(1 / runs.beta, max(least_sigmas))),
        "best_response": prox(game.f, game.C, _UNREGULARISED_STEP, start, start),
    }


def counterexample_runs() -> dict[str, Any]:
    """The library's runs on the two exact counterexamples, which `proofs` checks for one update."""
    F: Vector = np.array(instances.OPERATOR, dtype=float)
    problem, start = Problem(Operator(lambda _: F), Box(0.0, np.inf, 2)), instances.START
    found = {}
    for name, gamma in instances.GAMMAS.items():
        parameters = instances.BETA, instances.SIGMA, gamma, 1 / np.log(4)
        method = InteriorCuttingPlane(*map(float, parameters))
        updates = measure.updates(problem, method, np.array(start, dtype=float), _DRAWN_STEPS)
        found[name] = {"path": [x for x, _ in updates], "y": updates[0][1].details["y"]}
    return found


def default_runs(runs: Runs, comparison: Comparison) -> list[dict[str, Any]]:
    """Algorithm 2.3 beside the default solver."""
    method = {"InteriorCuttingPlane": runs.method()}
    problem = example.problem()
    start = project(problem.C, np.array(runs.start))  # the price is not defined at 0
    return measure.against_default(problem, method, start, comparison)


EXPERIMENTS = (
    market_run,
    sweep_runs,
    other_readings,
    counterexample_runs,
    proofs,
    statements,
    theorems,
    default_runs,
)
