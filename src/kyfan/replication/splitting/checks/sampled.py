"""The paper's identities and bounds in floating point. They tie our code to `proofs`."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...._numerics.arrays import norm
from ....methods import Splitting
from ....problem import Problem
from ....problems.papers import splitting as examples
from ....stopping import never
from ... import measure, samples
from ...schema import Checks
from ..settings import MarketRun
from . import closed_form


def step_bounds(
    problem: Problem, method: Splitting, x0: ArrayLike, holder: Sequence[float], steps: int
) -> dict[str, list[tuple[float, float]]]:
    """Both sides of (3.11) and (3.9) along a run, for τ = 1 and `holder` = (L₂, L₃)."""
    run = [state.details for _, state in measure.updates(problem, method, x0, steps)]
    return {
        name: [(norm(d["stages"][i] - d["stages"][i - 1]), L * d["step"]) for d in run]
        for name, i, L in (("3.11", 2, holder[0]), ("3.9", 3, holder[1]))
    }


def random_step_bounds(rng: np.random.Generator, steps: int) -> dict[str, Any]:
    """`step_bounds` on a random strongly monotone problem in three parts."""
    (problem, _, start), _, weights = samples.strongly_monotone(rng)
    return step_bounds(problem, Splitting(), start, (norm(weights), problem.n**0.5), steps)


def theorems(seed: int, market: MarketRun, checks: Checks) -> dict[str, Any]:
    """The step bounds on the three examples, and on random problems."""
    a, c = np.array(examples.COSTS["a"]), np.array(examples.COSTS["c"])
    corner = np.full(5, 5.0)
    runs: list[tuple[Problem, Splitting, ArrayLike, tuple[float, float]]] = [
        (
            examples.example_1(market.intercept_corrected),
            market.method(),
            market.start,
            (norm(2 * c * examples.UPPER), norm(a / (2 * examples.LOWER**0.5))),
        ),
        (
            examples.example_2(),
            Splitting(),
            corner,
            (norm(examples.quartic_prox(corner)), 2 * norm(corner)),
        ),
        (examples.example_3(5), Splitting(), corner / norm(corner), (2.0, 1.0)),
    ]
    rng = np.random.default_rng(seed)
    return {
        "examples": measure.gathered(step_bounds(*run, checks.steps) for run in runs),
        "random": measure.gathered(
            random_step_bounds(rng, checks.steps) for _ in range(checks.problems)
        ),
    }


def statements(seed: int, market: MarketRun, checks: Checks) -> dict[str, Any]:
    """The identities and properties that Section 4 states."""
    rng = np.random.default_rng(seed)
    return (
        _market_statements(rng, market, checks)
        | _box_statements(rng, checks)
        | _ball_statements(rng, checks)
    )


def _market_statements(rng: np.random.Generator, run: MarketRun, checks: Checks) -> dict[str, Any]:
    market = examples.market(run.intercept_corrected)
    (A, B), problem = market.matrices(), examples.example_1(run.intercept_corrected)
    f, zeta = problem.f, market.problem(own_weight=1.0).f
    zeta_printed = examples.market(run.intercept_printed).problem(own_weight=1.0).f
    from_profits = samples.nikaido_isoda(market)
    pairs = samples.pairs(market.C, rng, checks.samples)
    return {
        "zeta_printed": measure.equal((zeta_printed(x, y), from_profits(x, y)) for x, y in pairs),
        "zeta": measure.equal((zeta(x, y), from_profits(x, y)) for x, y in pairs),
        "rewriting": measure.equal(
            (zeta(x, y), f(x, y) + 0.6 * (y - x) @ B @ (y - x)) for x, y in pairs
        ),
        "market_sum": measure.equal(
            (f(x, y) + f(y, x), -(x - y) @ (A + 1.2 * B) @ (x - y)) for x, y in pairs
        ),
    }


def _box_statements(rng: np.random.Generator, checks: Checks) -> dict[str, Any]:
    problem, P = examples.example_2(), examples.quartic_prox
    f, c = problem.f, examples.LIPSCHITZ
    pairs = samples.pairs(problem.C, rng, checks.samples)
    thirds = samples.points(problem.C, rng, checks.samples)
    return {
        "nonexpansive": measure.at_most((norm(P(x) - P(y)), norm(x - y)) for x, y in pairs),
        "lipschitz_type": measure.at_most(
            (f(x, z) - f(x, y) - f(y, z), c * (norm(x - y) ** 2 + norm(y - z) ** 2))
            for (x, y), z in zip(pairs, thirds, strict=True)
        ),
    }


def _ball_statements(rng: np.random.Generator, checks: Checks) -> dict[str, Any]:
    problem = examples.example_3(10)
    pairs = samples.pairs(problem.C, rng, checks.samples)
    found: dict[str, Any] = {
        "ball_sum": measure.equal(
            (problem.f(x, y) + problem.f(y, x), -0.1 * norm(x - y) ** 2) for x, y in pairs
        ),
    }
    starts = rng.standard_normal((checks.problems, 10)) * rng.uniform(0, 8, (checks.problems, 1))
    lengths = {}
    for name, parts in closed_form.PARTS.items():
        split = examples.example_3(10, parts)
        runs = (measure.traced(split, Splitting(), x0, never, checks.steps) for x0 in starts)
        general = np.array([run.history.x for run in runs])[:, 1:]
        closed = np.array(
            [list(islice(closed_form.iterates(name, x), checks.steps)) for x in starts]
        )
        lengths[name] = np.linalg.norm(general, axis=2).ravel()
        errors = np.linalg.norm(general - closed, axis=2).ravel() / lengths[name]
        found[f"closed_form {name}"] = measure.at_most((error, 0.0) for error in errors)
    found["ahead"] = measure.at_most((ratio, 1.0) for ratio in lengths["3-CSA"] / lengths["SAL"])
    return found
