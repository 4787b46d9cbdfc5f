"""The run behind Table 3, under several readings of its data and step."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..._numerics.arrays import Vector
from ...bifunctions import Operator
from ...methods import GeneralizedProjection, State
from ...problem import Problem
from ...problems.papers import dinh_kim, muu_quy
from ...solve import solve
from ...stopping import ZeroDirection
from .. import measure
from ..proofs.equilibria import box_solution, rational
from ..schema import Comparison
from ..six_units import exact_equilibrium, model_data, quadratic_costs
from . import published
from .checks import statements, theorems
from .proofs import proofs
from .settings import MarketData, Runs, StepRule

Costs = Mapping[str, Sequence[float]]


def _at_rest(previous: Vector, state: State) -> bool:
    """The steps only shrink, so an iterate that rounding leaves in place stays there for good."""
    return previous.tobytes() == state.x.tobytes()


def _run(
    intercept: float, costs: Costs, runs: Runs, scale: float, offset: int = 0
) -> dict[str, Any]:
    """A fixed number of gradient steps with σₖ = scale/(k + offset).

    They use only ∂₂f(x, x), which is affine here and far cheaper to evaluate in that form.
    """
    market = dinh_kim.six_units(intercept, costs)
    (A, B), (quadratic, linear) = market.matrices(), np.array(quadratic_costs(costs), float).T
    M, q = A + 2 * B + np.diag(2 * quadratic), linear - intercept
    problem = Problem(Operator(lambda x: M.dot(x) + q), market.C)
    method = GeneralizedProjection(lambda k: scale / (k + offset))
    result = measure.traced(problem, method, runs.start, _at_rest, runs.iterations)
    solution = np.array(exact_equilibrium(intercept, costs), dtype=float)
    path = np.asarray(result.history.x)
    distance = np.abs(path - solution).max(axis=1)
    to_table = np.abs(path - published.TABLE_3).max(axis=1)
    curves = measure.curves(result, solution)
    return measure.outcome(result) | {
        "scale": scale,
        "offset": offset,
        "equilibrium": solution,
        "distance": distance[-1],
        "arrival": (distance <= runs.target).argmax() if distance.min() <= runs.target else None,
        "nearest": {"k": to_table.argmin(), "difference": to_table.min()},
        "curves": {key: curves[key] for key in ("k", "distance")},
    }


def exact_gap(intercept: float, costs: Costs, point: Sequence[float]) -> Fraction:
    """max{−f(x, y) : y ∈ C} for the printed f, in rationals: the least ε of an ε-solution."""
    exact = np.frompyfunc(rational, 1, 1)
    A, B = map(exact, muu_quy.market(intercept).matrices())
    x, (quadratic, linear) = exact(point), np.array(quadratic_costs(costs)).T
    # f(x, y) = ½⟨Hy, y⟩ + ⟨q, y⟩, less the same at y = x.
    H, q = B + np.diag(2 * quadratic), (A + B) @ x + linear - rational(intercept)
    y = np.array(
        box_solution(H.tolist(), list(q), [Fraction(0)] * 6, list(exact(dinh_kim.CAPACITY)))
    )
    return (H @ x / 2 + q) @ x - (H @ y / 2 + q) @ y


def market_runs(market: MarketData, runs: Runs) -> dict[str, Any]:
    """The printed step on the printed data, and on the data that Dinh and Kim give."""
    data: dict[str, tuple[float, Costs]] = {
        "as printed": (market.intercept, muu_quy.COSTS),
        "other intercept": (market.other_intercept, muu_quy.COSTS),
        "other intercept, unrounded costs": (
            market.other_intercept,
            dinh_kim.cost_table(market.other_alpha4),
        ),
    }
    readings = {}
    for name, reading in data.items():
        run = _run(*reading, runs, runs.epsilon)
        problem = dinh_kim.six_units(*reading).problem(own_weight=muu_quy.OWN_WEIGHT)
        readings[name] = run | {
            "printed_point": measure.judge_point(problem, published.TABLE_3, run["equilibrium"]),
            "printed_gap": float(exact_gap(*reading, published.TABLE_3)),
        }
    return {
        "readings": readings,
        "terminated": _terminated(market, runs),
        "data": model_data(muu_quy.market(market.intercept), muu_quy.COSTS),
    }


def _terminated(market: MarketData, runs: Runs) -> dict[str, Any]:
    """The printed run under the paper's own stop, and the exact gap at its end."""
    result = solve(
        muu_quy.problem(market.intercept),
        GeneralizedProjection(lambda k: runs.epsilon / k, prefer_zero=True),
        x0=runs.start,
        stop=ZeroDirection(runs.epsilon),
        max_iter=runs.iterations,
        track_residual=False,
    )
    gap = exact_gap(market.intercept, muu_quy.COSTS, result.x.tolist())
    return measure.outcome(result) | {"gap": float(gap)}


def step_runs(market: MarketData, runs: Runs, steps: list[StepRule]) -> list[dict[str, Any]]:
    """Other steps on the printed data."""
    return [_run(market.intercept, muu_quy.COSTS, runs, rule.scale, rule.offset) for rule in steps]


def default_runs(market: MarketData, runs: Runs, comparison: Comparison) -> list[dict[str, Any]]:
    """The paper's method beside the default solver."""
    method = {"GeneralizedProjection": GeneralizedProjection(lambda k: runs.epsilon / k)}
    return measure.against_default(
        muu_quy.problem(market.intercept), method, runs.start, comparison
    )


EXPERIMENTS = (step_runs, market_runs, proofs, theorems, statements, default_runs)
