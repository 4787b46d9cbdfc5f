"""How the paper's runs are read and judged, by the findings and the tables alike."""

from typing import Any

from ...ledger import half_digit
from ...raw import Raw
from .. import published

ITERATE_ATOL = published.STOP_EPS + half_digit(published.DECIMALS)
"""How far a value may lie from Table 3's: its stopping tolerance, and its rounding."""

MIN_FREQUENCY = 0.05
"""A printed result fits a random run if this fraction of our runs gives it: the usual 5% level."""


def iterate(run: dict[str, Any], k: int) -> Any:
    """Iterate k of a market run, or its last if it stopped sooner."""
    return run["iterates"][min(k, run["nit"])]


def step_in_row(run: dict[str, Any], k: int) -> float:
    """The move that Table 3 puts in row k: the next one, but in its last row the previous one."""
    return run["steps"][min(k if k == published.LAST else k + 1, run["nit"])]


def runs_by_start(runs: list[dict[str, Any]], name: str) -> dict[tuple[float, ...], Any]:
    """One method's runs on Example 4.2."""
    return {tuple(run["start"]): run for run in runs if run["name"] == name}


def ending(run: dict[str, Any]) -> int | str:
    """The count of a run in Example 4.2, or why it has none."""
    if run["status"] == "rule_met":
        return run["nit"]
    if run["status"] == "max_iter":
        return f"over {run['nit']}"
    return "cycles" if run["cycles"] else run["status"]


def giving(outcomes: list[dict[str, Any]], counts: Any) -> dict[str, Any]:
    """The outcome of `seed_spread` that has all of these counts."""
    same = (o for o in outcomes if all(list(o["counts"][n]) == list(counts[n]) for n in counts))
    return next(same, {"fraction": 0.0})


def unstopped(raw: Raw, group: str) -> str:
    """The reason not to judge a run that ended in another way than by the paper's rule."""
    return f"the stop did not fire ({group}.max_iter = {raw['settings'][group]['max_iter']})"
