"""The runs behind Table 3, the search for the inputs that give it, and both algorithms' limits."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from ....methods import HybridProjection, NestedCuts
from ....problem import Problem
from ....problems.papers import dinh_kim as examples
from ....solve import solve
from ... import measure
from ...schema import Comparison
from ...six_units import model_data
from .. import published
from ..checks import solution_sets, statements, theorems
from ..proofs import model, orthant, proofs
from ..settings import Ensemble, Grid, Hybrid, MarketData, Nonmonotone, Runs
from . import wide

FIRST_ITERATES = 10
"""How far the library is held to the 128-bit runs. By step 20, rounding can grow past 1e-8."""


def _cases(intercept: float, alpha4: float, runs: Runs, eta: float) -> list[wide.Case]:
    return [wide.Case(intercept, alpha4, *pair, eta) for pair in product(runs.starts, runs.rhos)]


def _label(case: wide.Case) -> dict[str, Any]:
    return {"start": case.start, "rho": case.rho}


def _six_runs(intercept: float, alpha4: float, runs: Runs, eta: float) -> list[dict[str, Any]]:
    cases = _cases(intercept, alpha4, runs, eta)
    return [_label(case) | wide.run(case, runs.eps, runs.max_iter).outcome() for case in cases]


def _corrected(market: MarketData) -> Problem:
    return examples.problem(market.intercept, market.alpha4_corrected)


def market_runs(market: MarketData, runs: Runs) -> dict[str, Any]:
    """Table 3's runs with the printed and with the corrected α₄⁰, and the library's first steps."""
    found: dict[str, Any] = {}
    coordinates: list[tuple[float, float]] = []
    alphas = {"printed": market.alpha4_printed, "corrected": market.alpha4_corrected}
    for reading, alpha4 in alphas.items():
        problem = examples.problem(market.intercept, alpha4)
        solution, rows = model.equilibrium(market.intercept, alpha4), []
        for case in _cases(market.intercept, alpha4, runs, runs.eta):
            run = wide.run(case, runs.eps, runs.max_iter)
            path, method = run.iterates(), NestedCuts(case.rho, case.eta)
            distance = np.abs(path - solution).max(axis=1)
            rows.append(_label(case) | run.outcome() | {"distance": distance})
            updates = measure.updates(problem, method, case.start, FIRST_ITERATES)
            for x, (_, state) in zip(path[1:], updates, strict=False):
                coordinates += zip(x, state.x, strict=True)
        judged = [measure.judge_point(problem, row.x, solution) for row in published.TABLE_3]
        found[reading] = {"equilibrium": solution, "runs": rows, "printed_points": judged}
    used = examples.market(market.intercept, market.alpha4_corrected)
    data = model_data(used, examples.cost_table(market.alpha4_corrected))
    return found | {"data": data, "library": measure.equal(coordinates)}


def data_grid(runs: Runs, grid: Grid) -> list[dict[str, Any]]:
    """Table 3's runs for each intercept and α₄⁰."""
    return [
        {
            "intercept": intercept,
            "alpha4": alpha4,
            "equilibrium": model.equilibrium(intercept, alpha4),
            "runs": _six_runs(intercept, alpha4, runs, runs.eta),
        }
        for intercept, alpha4 in product(grid.intercepts, grid.alpha4)
    ]


def eta_sweep(market: MarketData, runs: Runs, etas: list[float]) -> list[dict[str, Any]]:
    """Table 3's runs for each η, which the paper does not state."""
    data = market.intercept, market.alpha4_corrected
    return [{"eta": eta, "runs": _six_runs(*data, runs, eta)} for eta in etas]


def _errors(rng: np.random.Generator, size: float) -> Iterator[list[float]]:
    """Gaussian errors, rounded so that no last bit of a machine's logarithm enters a run."""
    while True:
        yield from (size * rng.standard_normal((64, 6)).round(6)).tolist()


def ensembles(
    seed: int, market: MarketData, runs: Runs, ensemble: Ensemble
) -> list[dict[str, Any]]:
    """Table 3's runs with a random error in each yᵏ, from starts moved by a tiny random amount."""
    cases = _cases(market.intercept, market.alpha4_corrected, runs, runs.eta)

    def member(number: int, i: int) -> dict[str, Any]:
        rng = np.random.default_rng([seed, i, number])
        errors = _errors(rng, ensemble.noise)
        start = cases[i].start + ensemble.perturbation * rng.random(6)
        moved = cases[i]._replace(start=start.tolist())
        return wide.run(moved, runs.eps, runs.max_iter, errors).outcome()

    # The cases take turns, so that a busy spell of the machine slows them all alike.
    rounds = [[member(n, i) for i in range(len(cases))] for n in range(ensemble.members)]
    return [
        _label(case) | {key: [run[key] for run in members] for key in members[0]}
        for case, members in zip(cases, zip(*rounds, strict=True), strict=True)
    ]


def hybrid_runs(market: MarketData, runs: Runs, hybrid: Hybrid) -> list[dict[str, Any]]:
    """Algorithm 4, which the paper does not run, beside Algorithm 2 on the market."""
    problem, found = _corrected(market), []
    solution = model.equilibrium(market.intercept, market.alpha4_corrected)
    for start, kind in product(runs.starts, (NestedCuts, HybridProjection)):
        method = kind(hybrid.rho, hybrid.eta)
        result = solve(
            problem, method, x0=start, tol=hybrid.tol, max_iter=hybrid.max_iter, keep_iterates=True
        )
        curves = measure.curves(result, solution)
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


def orthant_runs() -> dict[str, Any]:
    """The library on the counterexample to Theorems 3.1 and 4.1, and with the gradient instead."""
    return {
        kind.__name__: {
            "printed": orthant.library_path(hybrid, normals=True),
            "repaired": orthant.library_path(hybrid, normals=False),
            "exact": orthant.exact_path(hybrid),
        }
        for kind, hybrid in ((NestedCuts, False), (HybridProjection, True))
    }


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
    orthant_runs,
    proofs,
    default_runs,
)
