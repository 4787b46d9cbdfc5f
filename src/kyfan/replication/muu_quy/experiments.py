"""The run behind Table 3, under several readings of its data and step."""

from typing import Any

import numpy as np

from ...methods import GeneralizedProjection
from ...problem import Problem
from ...problems.papers import dinh_kim, muu_quy
from ...solve import Progress, solve
from ...stopping import never
from .. import measure
from ..dinh_kim.experiments import model_data
from ..schema import Comparison
from . import published
from .checks import statements, theorems
from .settings import MarketData, Runs, StepRule


def _run(problem: Problem, runs: Runs, scale: float, offset: int = 0) -> dict[str, Any]:
    """A fixed number of updates with σₖ = scale/(k + offset), as the paper's stop never fires."""
    vanished = []

    def watch(news: Progress) -> None:
        if not news.state.details["g"].any():
            vanished.append(news.nit)

    result = solve(
        problem,
        GeneralizedProjection(lambda k: scale / (k + offset)),
        x0=runs.start,
        stop=never,
        max_iter=runs.iterations,
        callback=watch,
        keep_iterates=True,
        track_residual=False,
    )
    solution, path = measure.equilibrium(problem), np.asarray(result.history.x)
    distance = np.abs(path - solution).max(axis=1)
    to_table = np.abs(path - published.TABLE_3).max(axis=1)
    return measure.outcome(result) | {
        "scale": scale,
        "offset": offset,
        "equilibrium": solution,
        "distance": distance[-1],
        "arrival": (distance <= runs.target).argmax() if distance.min() <= runs.target else None,
        "nearest": {"k": to_table.argmin(), "difference": to_table.min()},
        "zero_directions": len(vanished),
        "curves": measure.curves(result, solution),
    }


def market_runs(market: MarketData, runs: Runs) -> dict[str, Any]:
    """The printed step on the printed data, and on the data that Dinh and Kim give."""
    unrounded = dinh_kim.market(market.other_intercept, market.other_alpha4)
    problems = {
        "as printed": muu_quy.problem(market.intercept),
        "other intercept": muu_quy.problem(market.other_intercept),
        "other intercept, unrounded costs": unrounded.problem(own_weight=muu_quy.OWN_WEIGHT),
    }
    readings = {
        name: _run(problem, runs, runs.epsilon)
        | {
            "printed_point": measure.judge_point(problem, published.TABLE_3),
            "marginal_profits": -problem.f.operator(np.array(published.TABLE_3)),
        }
        for name, problem in problems.items()
    }
    data = model_data(muu_quy.market(market.intercept), muu_quy.COSTS)
    return {"readings": readings, "data": data}


def step_runs(market: MarketData, runs: Runs, steps: list[StepRule]) -> list[dict[str, Any]]:
    """Other steps on the printed data."""
    problem = muu_quy.problem(market.intercept)
    return [_run(problem, runs, rule.scale, rule.offset) for rule in steps]


def default_runs(market: MarketData, runs: Runs, comparison: Comparison) -> list[dict[str, Any]]:
    """The paper's method beside the default solver."""
    method = {"GeneralizedProjection": GeneralizedProjection(lambda k: runs.epsilon / k)}
    return measure.against_default(
        muu_quy.problem(market.intercept), method, runs.start, comparison
    )


EXPERIMENTS = (market_runs, step_runs, statements, theorems, default_runs)
