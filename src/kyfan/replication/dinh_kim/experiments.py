"""The runs behind Table 3, and the search for the inputs that give it."""

from itertools import product
from typing import Any

import numpy as np

from ...markets import Market
from ...methods import HybridProjection, NestedCuts
from ...problem import Problem
from ...problems.papers import dinh_kim as examples
from ...result import Result
from ...solve import solve
from ...stopping import StepLength
from .. import measure
from ..schema import Comparison
from . import published
from .checks import solution_sets, statements, theorems
from .settings import Ensemble, Grid, Hybrid, MarketData, Nonmonotone, Runs


def _run(
    problem: Problem, runs: Runs, start: Any, rho: float, eta: float, **options: Any
) -> Result:
    """Algorithm 2 until the paper's stopping rule holds."""
    stop = StepLength(runs.eps, relative=True)
    options = {"track_residual": False, **options}
    method = NestedCuts(rho, eta)
    return solve(problem, method, x0=start, stop=stop, max_iter=runs.max_iter, **options)


def _six_runs(problem: Problem, runs: Runs, eta: float) -> list[dict[str, Any]]:
    return [
        {"start": start, "rho": rho} | measure.outcome(_run(problem, runs, start, rho, eta))
        for start, rho in product(runs.starts, runs.rhos)
    ]


def _corrected(market: MarketData) -> Problem:
    return examples.problem(market.intercept, market.alpha4_corrected)


def model_data(market: Market, costs: dict[str, Any]) -> dict[str, Any]:
    """A six-unit market's data under the headers of Tables 1 and 2."""
    return dict(zip(published.TABLE_2, costs.values(), strict=True)) | {
        "company": np.array(market.companies)[market.owner],
        "unit min": market.lower,
        "unit max": market.upper,
        "company min": market.outputs(market.lower)[market.owner],
        "company max": market.outputs(market.upper)[market.owner],
    }


def market_runs(market: MarketData, runs: Runs) -> dict[str, Any]:
    """Table 3's runs, with the printed and with the corrected α₄⁰."""
    found: dict[str, Any] = {}
    alphas = {"printed": market.alpha4_printed, "corrected": market.alpha4_corrected}
    for reading, alpha4 in alphas.items():
        problem = examples.problem(market.intercept, alpha4)
        solution, rows = measure.equilibrium(problem), []
        for start, rho in product(runs.starts, runs.rhos):
            result = _run(problem, runs, start, rho, runs.eta, keep_iterates=True)
            curves = {"curves": measure.curves(result, solution)}
            rows.append({"start": start, "rho": rho} | measure.outcome(result) | curves)
        found[reading] = {
            "equilibrium": solution,
            "runs": rows,
            "printed_points": [measure.judge_point(problem, row.x) for row in published.TABLE_3],
        }
    model = examples.market(market.intercept, market.alpha4_corrected)
    return found | {"data": model_data(model, examples.cost_table(market.alpha4_corrected))}


def data_grid(runs: Runs, grid: Grid) -> list[dict[str, Any]]:
    """Table 3's runs for each intercept and α₄⁰."""
    found = []
    for intercept, alpha4 in product(grid.intercepts, grid.alpha4):
        problem = examples.problem(intercept, alpha4)
        found.append(
            {
                "intercept": intercept,
                "alpha4": alpha4,
                "equilibrium": measure.equilibrium(problem),
                "runs": _six_runs(problem, runs, runs.eta),
            }
        )
    return found


def eta_sweep(market: MarketData, runs: Runs, etas: list[float]) -> list[dict[str, Any]]:
    """Table 3's runs for each η, which the paper does not state."""
    return [{"eta": eta, "runs": _six_runs(_corrected(market), runs, eta)} for eta in etas]


def ensembles(
    seed: int, market: MarketData, runs: Runs, ensemble: Ensemble
) -> list[dict[str, Any]]:
    """Table 3's runs from starts moved by a tiny random amount."""
    problem, rng = _corrected(market), np.random.default_rng(seed)
    cases = list(product(runs.starts, runs.rhos))
    members = [
        [
            _run(problem, runs, start + rng.uniform(0, ensemble.perturbation, 6), rho, runs.eta)
            for start, rho in cases
        ]
        for _ in range(ensemble.members)
    ]
    return [
        {"start": start, "rho": rho}
        | {key: [getattr(member[i], key) for member in members] for key in ("nit", "x", "cpu_time")}
        for i, (start, rho) in enumerate(cases)
    ]


def hybrid_runs(market: MarketData, runs: Runs, hybrid: Hybrid) -> list[dict[str, Any]]:
    """Algorithm 4, which the paper does not run, beside Algorithm 2 on the market."""
    problem, found = _corrected(market), []
    for start, kind in product(runs.starts, (NestedCuts, HybridProjection)):
        method = kind(hybrid.rho, hybrid.eta)
        result = solve(
            problem, method, x0=start, tol=hybrid.tol, max_iter=hybrid.max_iter, keep_iterates=True
        )
        curves = measure.curves(result, measure.equilibrium(problem))
        found.append(
            {"start": start, "method": method.name, "curves": curves} | measure.outcome(result)
        )
    return found


def nonmonotone_runs(nonmonotone: Nonmonotone) -> list[dict[str, Any]]:
    """Both algorithms on the introduction's example."""
    found = []
    for start, kind in product(nonmonotone.starts, (NestedCuts, HybridProjection)):
        result = solve(
            examples.nonmonotone(),
            kind(nonmonotone.rho, nonmonotone.eta),
            x0=start,
            tol=nonmonotone.tol,
            max_iter=nonmonotone.max_iter,
            keep_iterates=True,
        )
        path = {"start": start, "method": result.method, "path": result.history.x}
        found.append(path | measure.outcome(result))
    return found


def default_runs(market: MarketData, runs: Runs, comparison: Comparison) -> list[dict[str, Any]]:
    """Algorithm 2 beside the default solver on the market."""
    method = {"NestedCuts": NestedCuts(runs.rhos[0], runs.eta)}
    return measure.against_default(_corrected(market), method, runs.starts[0], comparison)


EXPERIMENTS = (
    market_runs,
    data_grid,
    eta_sweep,
    ensembles,
    hybrid_runs,
    nonmonotone_runs,
    solution_sets,
    statements,
    theorems,
    default_runs,
)
