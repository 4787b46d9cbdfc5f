"""Who solves what."""

from collections import Counter
from typing import Any

import numpy as np

from ..present.tables import TIMING, Column, Table
from ..raw import Raw

SHORT = {
    "DoubleProjection": "DP",
    "NestedCuts": "NC",
    "ShrinkingProjection": "SP",
    "HybridProjection": "HP",
    "GeneralizedProjection": "GP",
    "Splitting": "Split",
    "InteriorCuttingPlane": "ICP",
    "InteriorApproximal": "IA",
    "Extragradient": "EG",
    "GeneralExtragradient": "GEA",
    "ArmijoExtragradient": "ALS",
    "Subgradient": "SGA",
    "Ergodic": "EDA",
    "InteriorExtragradient": "IPLE",
}
_MARKS = {"not_applicable": "–", "budget": "B", "stalled": "S", "time_limit": "T", "diverged": "D"}


def grouped(raw: Raw, key: str) -> dict[str, list[dict[str, Any]]]:
    """The rows by "method" or by "problem", in the order of the study."""
    groups: dict[str, list[dict[str, Any]]] = {}
    for row in raw["runs"]:
        groups.setdefault(row[key], []).append(row)
    return groups


def summary(raw: Raw) -> Table:
    """How each method's runs ended, and its median work on the problems that it solved."""
    rows: list[list[Any]] = []
    for method, runs in grouped(raw, "method").items():
        tally = Counter(run["status"] for run in runs)
        applies = len(runs) - tally["not_applicable"]
        counts = [tally[status] for status in ("solved", "budget", "stalled", "time_limit")]
        work = [run["work"] for run in runs if run["status"] == "solved"]
        ends = [*counts, applies - sum(counts), np.median(work) if work else None]
        rows.append([method, SHORT.get(method, method), applies, *ends])
    headers = ("applies", "solved", "out of budget", "stalled", "out of time", "failed")
    columns: list[Column | str] = ["method", "label", *headers, Column("median work", ".0f")]
    return Table(columns, sorted(rows, key=lambda row: -row[3]))


def outcomes(raw: Raw) -> Table:
    """The work to solve each problem, or why a method did not: out of budget (B), stalled (S), out
    of time (T), diverged (D), failed (F), or not applicable (a dash)."""

    def cell(run: dict[str, Any]) -> Any:
        return run["work"] if run["status"] == "solved" else _MARKS.get(run["status"], "F")

    table = Table(
        ["problem", "n", *(SHORT.get(method, method) for method in grouped(raw, "method"))],
        ([name, runs[0]["n"], *map(cell, runs)] for name, runs in grouped(raw, "problem").items()),
    )
    table.numeric[1:] = [True] * (len(table.columns) - 1)
    return table


def all_runs(raw: Raw) -> Table:
    """Every run of the study, with the reason for each refusal and failure."""
    numbers = ("nit", "work", "residual", "cpu_time")
    return Table(
        [
            *("method", "problem", "status", Column("updates", "d"), Column("work", "d")),
            *(Column("residual", ".1e"), Column("CPU s", ".4f", TIMING), "reason"),
        ],
        (
            [
                *(run[key] for key in ("method", "problem", "status")),
                *(run.get(key) for key in numbers),
                " ".join(run["message"].split(". ")[0].split()),
            ]
            for run in raw["runs"]
        ),
    )


TABLES = (summary, outcomes, all_runs)
