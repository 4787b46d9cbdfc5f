"""The paper's statements on samples and along runs: tests of the library, not of the paper."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._numerics.arrays import Vector, norm
from ...methods import HybridProjection, NestedCuts
from ...problem import Problem
from ...problems.papers import dinh_kim as examples
from .. import measure, samples
from ..schema import Checks
from .proofs import model
from .settings import MarketData, Nonmonotone, Runs

_GRID_ATOL = 1e-9  # above rounding, and far below the residual of a grid point that is no solution


def inequalities(
    problem: Problem, minty: Vector, x0: ArrayLike, rho: float, eta: float, steps: int
) -> dict[str, list[tuple[float, float]]]:
    """Both sides of each inequality along runs of Algorithms 2 and 4, given a Minty solution."""
    sides: dict[str, list[tuple[float, float]]] = {k: [] for k in ("3.5", "3.12", "4.6", "cuts")}
    for x, state in measure.updates(problem, NestedCuts(rho, eta), x0, steps):
        y, z, w = (state.details[name] for name in "yzw")
        moved, depth = norm(state.x - x), w @ (x - z)
        sides["3.12"].append((problem.f(x, y), -rho * norm(x - y) ** 2))
        sides["3.5"].append((norm(state.x - minty) ** 2, norm(x - minty) ** 2 - moved**2))
        sides["3.5"].append((depth / norm(w), moved))
        sides["cuts"].append((w @ (minty - z) / norm(w), 0.0))
    start = np.asarray(x0, dtype=float)
    for x, state in measure.updates(problem, HybridProjection(rho, eta), x0, steps):
        sides["4.6"].append((norm(x - start), norm(state.x - start)))
        sides["cuts"].append((norm(minty - state.details["u"]), norm(minty - x)))
    return sides


def random_inequalities(rng: np.random.Generator, steps: int) -> dict[str, Any]:
    """`inequalities` on a random non-monotone problem, with random ρ and η."""
    problem, minty, start = samples.with_minty_solution(rng)
    return inequalities(problem, minty, start, rng.uniform(0.1, 2), rng.uniform(0.2, 0.9), steps)


def theorems(
    seed: int, market: MarketData, runs: Runs, nonmonotone: Nonmonotone, checks: Checks
) -> dict[str, Any]:
    """The inequalities on the paper's two examples, and on random problems."""
    problem = examples.problem(market.intercept, market.alpha4_corrected)
    solution = model.equilibrium(market.intercept, market.alpha4_corrected)
    rng = np.random.default_rng(seed)
    cases = [(problem, solution, *case, runs.eta) for case in product(runs.starts, runs.rhos)]
    cases += [
        (examples.nonmonotone(), np.array([-1.0, 0.0]), start, nonmonotone.rho, nonmonotone.eta)
        for start in nonmonotone.starts
    ]
    return {
        "examples": measure.gathered(inequalities(*case, checks.steps) for case in cases),
        "random": measure.gathered(
            random_inequalities(rng, checks.steps) for _ in range(checks.problems)
        ),
    }


def statements(seed: int, market: MarketData, checks: Checks) -> dict[str, Any]:
    """The identities and properties that Section 5 states, for the library's bifunction."""
    data = market.intercept, market.alpha4_corrected
    game, f, solution = examples.market(*data), examples.problem(*data).f, model.equilibrium(*data)
    (A, _), from_profits = game.matrices(), samples.nikaido_isoda(game)
    pairs = samples.pairs(game.C, np.random.default_rng(seed), checks.samples)
    return {
        "game": measure.equal((f(x, y), from_profits(x, y)) for x, y in pairs),
        "sum": measure.equal((f(x, y) + f(y, x), -(y - x) @ A @ (y - x)) for x, y in pairs),
        "minty": measure.at_most((f(y, solution), 0.0) for _, y in pairs),
    }


def solution_sets(nonmonotone: Nonmonotone) -> dict[str, Any]:
    """The introduction's example on a grid: which points solve it, and which its Minty problem."""
    problem = examples.nonmonotone()
    # An odd number of ticks puts (−1, 0) and the anti-diagonal on the grid.
    ticks = np.linspace(-1, 1, 2 * nonmonotone.grid_steps + 1)
    grid = np.array(list(product(ticks, ticks)))
    solutions = [x for x in grid if problem.residual(x) <= _GRID_ATOL]
    minty = [u for u in grid if all(problem.f(y, u) <= _GRID_ATOL for y in grid)]
    return {"grid": grid, "solutions": solutions, "minty": minty}
