"""Tests of our code: what is proved exactly must hold along its runs and at random points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._numerics.arrays import Vector, norm
from ...methods import InteriorCuttingPlane
from ...problem import Problem
from ...problems.papers import anh_kim as example
from ...subproblems import Cuts, project
from .. import measure, samples
from ..schema import Checks
from .proofs.instances import solution as market_solution
from .settings import Runs


def lemmas(
    problem: Problem, solution: Vector, method: InteriorCuttingPlane, x0: ArrayLike, steps: int
) -> dict[str, list[tuple[float, float]]]:
    """Both sides of Lemmas 3.3 and 3.4 along a run. ȳ is the projection of x on the cut."""
    names = ("separates", "keeps", "projection", "3.4 printed", "3.4")
    sides: dict[str, list[tuple[float, float]]] = {name: [] for name in names}
    assert method.sigma is not None
    for x, state in measure.updates(problem, method, x0, steps):
        y, z, w, m = (state.details[name] for name in "yzwm")
        t = method.gamma**m
        depth = method.sigma * t / (1 + t) * norm(x - y) ** 2
        y_bar = x - w @ (x - z) / (w @ w) * w
        again = project(problem.C, y_bar, Cuts.none(x.size).plus(w, z))
        sides["separates"].append((depth, w @ (x - z)))
        sides["keeps"].append((w @ (solution - z) / norm(w), 0.0))
        sides["projection"].append((norm(again - state.x) ** 2, 0.0))
        for name, point in (("3.4 printed", y), ("3.4", y_bar)):
            drop = norm(state.x - point) ** 2 + (depth / norm(w)) ** 2
            sides[name].append((norm(state.x - solution) ** 2, norm(x - solution) ** 2 - drop))
    return sides


def random_lemmas(rng: np.random.Generator, steps: int) -> dict[str, Any]:
    """`lemmas` on a random pseudomonotone problem, with random parameters."""
    problem, solution, start = samples.pseudomonotone(rng)
    beta = rng.uniform(1, 5)
    method = InteriorCuttingPlane(beta, beta * rng.uniform(0.05, 0.45), *rng.uniform(0.1, 0.9, 2))
    return lemmas(problem, solution, method, start, steps)


def theorems(seed: int, runs: Runs, checks: Checks) -> dict[str, Any]:
    """The lemmas on the paper's market, and on random problems."""
    problem, rng = example.problem(), np.random.default_rng(seed)
    sides = lemmas(problem, market_solution(), runs.method(), runs.start, checks.steps)
    return {
        "examples": measure.gathered([sides]),
        "random": measure.gathered(
            random_lemmas(rng, checks.steps) for _ in range(checks.problems)
        ),
    }


def statements(seed: int, checks: Checks) -> dict[str, Any]:
    """Section 4's two propositions, on the library's market at random points."""
    market, f, solution = example.market(), example.problem().f, market_solution()
    from_profits = samples.nikaido_isoda(market)
    pairs = samples.pairs(market.C, np.random.default_rng(seed), checks.samples)
    return {
        "nash": measure.at_most((0.0, from_profits(solution, y)) for _, y in pairs),
        "monotone": measure.at_most((f(x, y) + f(y, x), 0.0) for x, y in pairs),
    }
