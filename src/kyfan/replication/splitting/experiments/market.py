"""The runs on the market of Example 4.1, behind Table 3."""

from typing import Any

import numpy as np

from ....problems.papers import splitting as examples
from ....stopping import StepLength
from ... import measure
from ...schema import Comparison
from .. import published
from ..checks.equilibrium import enclose
from ..settings import MarketRun


def market_runs(market: MarketRun) -> dict[str, Any]:
    """Example 4.1 with the printed and the corrected q."""
    found: dict[str, Any] = {}
    intercepts = {"printed": market.intercept_printed, "corrected": market.intercept_corrected}
    for reading, intercept in intercepts.items():
        problem = examples.example_1(intercept)
        stop = StepLength(market.eps)
        result = measure.traced(problem, market.method(), market.start, stop, market.max_iter)
        solution = enclose(intercept, measure.equilibrium(problem))
        x = np.array(solution.x, dtype=float)
        last = published.TABLE_3[published.LAST]
        found[reading] = measure.outcome(result) | {
            "iterates": result.history.x,
            "steps": result.history.step,
            "equilibrium": x,
            "rational": [str(entry) for entry in solution.x],
            "printed_point": measure.judge_point(problem, last, x),
        }
    model = examples.market(market.intercept_corrected)
    found["data"] = {**examples.COSTS, "α": model.lower, "β": model.upper}
    return found


def default_runs(market: MarketRun, comparison: Comparison) -> list[dict[str, Any]]:
    """3-CSA beside the default solver on Example 4.1."""
    problem = examples.example_1(market.intercept_corrected)
    return measure.against_default(problem, {"3-CSA": market.method()}, market.start, comparison)
