"""The paper's tables, and the evidence about them."""

from typing import Any

import numpy as np

from ..present.tables import (
    CHAOTIC_COUNT,
    TIMING,
    Column,
    Drift,
    Table,
    along_runs,
    checked_relations,
    coordinates,
    default_comparison,
    judged_points,
    printed_beside_used,
)
from ..raw import Raw
from ..verdicts import apart, listing
from . import published

_EARLY_STOP = Drift(absolute=0.7)
"""For end points of runs that amplify rounding, which stop up to this far from the equilibrium."""

ALGORITHMS = {"NestedCuts": "Algorithm 2", "HybridProjection": "Algorithm 4"}


def table_1(raw: Raw) -> Table:
    """Table 1. Owners and output limits. The model states only the units' limits; the companies'
    limits under "used" are their sums."""
    return printed_beside_used("unit", published.TABLE_1, raw["market_runs"]["data"])


def table_2(raw: Raw) -> Table:
    """Table 2. The cost parameters, with the corrected α⁰ of unit 4 under "used"."""
    return printed_beside_used("unit", published.TABLE_2, raw["market_runs"]["data"])


def start_number(raw: Raw, run: dict[str, Any]) -> int:
    return raw["settings"]["runs"]["starts"].index(list(run["start"])) + 1


def table_3(raw: Raw) -> Table:
    """Table 3. Algorithm 2 at the paper's stop: as printed, and computed with the printed and with
    the corrected α₄⁰. The difference from the printed point is the largest in any coordinate."""
    rows: list[list[Any]] = []
    readings = {key: raw["market_runs"][key]["runs"] for key in ("printed", "corrected")}
    for pair in zip(*readings.values(), strict=True):
        label, row = [start_number(raw, pair[0]), pair[0]["rho"]], published.row_of(pair[0])
        if row:
            rows.append([*label, "printed", row.iterations, *row.x, None, row.cpu])
        for reading, run in zip(readings, pair, strict=True):
            gap = apart(run["x"], row.x) if row else None
            rows.append([*label, f"{reading} data", run["nit"], *run["x"], gap, run["cpu_time"]])
    return Table(
        [
            *("start", "ρ", "source", Column("iterations", "d", CHAOTIC_COUNT)),
            *coordinates(6, drift=_EARLY_STOP),
            Column("difference", ".2f", _EARLY_STOP),
            Column("CPU s", ".4f", TIMING),
        ],
        rows,
    )


def misfit(runs: list[dict[str, Any]]) -> float | None:
    """The largest difference between runs' end points and their rows of Table 3."""
    rows = ((run, published.row_of(run)) for run in runs)
    return max((apart(run["x"], row.x) for run, row in rows if row), default=None)


def data_grid(raw: Raw) -> Table:
    """The equilibrium for each intercept and α₄⁰, and the largest difference between the six runs
    and Table 3."""
    return Table(
        [
            "intercept",
            Column("α₄⁰", ".4f"),
            *coordinates(6),
            Column("difference", ".2f", _EARLY_STOP),
        ],
        (
            [cell["intercept"], cell["alpha4"], *cell["equilibrium"], misfit(cell["runs"])]
            for cell in raw["data_grid"]
        ),
    )


def eta_sweep(raw: Raw) -> Table:
    """Iterations of the six runs for each η, with the corrected data, and their mean relative
    difference from the printed counts."""
    runs = raw["eta_sweep"][0]["runs"]
    printed = np.array([row.iterations if (row := published.row_of(r)) else np.nan for r in runs])
    rows: list[list[Any]] = [["printed", *printed, None]]
    for cell in raw["eta_sweep"]:
        counts = np.array([run["nit"] for run in cell["runs"]])
        rows.append([f"{cell['eta']:g}", *counts, np.mean(np.abs(counts / printed - 1))])
    headers = (f"start {start_number(raw, run)}, ρ = {run['rho']:g}" for run in runs)
    counted = (Column(header, ".0f", CHAOTIC_COUNT) for header in headers)
    return Table(["η", *counted, Column("mean difference", ".0%", Drift(absolute=10))], rows)


def ensembles(raw: Raw) -> Table:
    """Iteration counts when each start is moved by a tiny random amount, and the range of x₄."""
    rows = []
    for runs in raw["ensembles"]:
        row, counts = published.row_of(runs), runs["nit"]
        spread = counts.min(), np.median(counts), counts.max(), np.ptp(runs["x"][:, 3])
        rows.append(
            [start_number(raw, runs), runs["rho"], row.iterations if row else None, *spread]
        )
    counted = (Column(header, "g", CHAOTIC_COUNT) for header in ("fewest", "median", "most"))
    return Table(
        ["start", "ρ", "printed", *counted, Column("range of x₄", ".2f", _EARLY_STOP)], rows
    )


def printed_solutions(raw: Raw) -> Table:
    """Table 3's points as solutions: the distance (max norm) from the equilibrium, the regularised
    gap, and the most that one company would gain by deviating."""
    return judged_points(
        "row of Table 3, and data",
        (
            (f"row {i}, {reading}", judged)
            for reading in ("printed", "corrected")
            for i, judged in enumerate(raw["market_runs"][reading]["printed_points"], 1)
        ),
    )


def algorithm_4(raw: Raw) -> Table:
    """Algorithms 2 and 4 on the corrected market, stopped on the residual."""
    return Table(
        [
            "start",
            "method",
            "status",
            Column("iterations", "d", CHAOTIC_COUNT),
            *coordinates(6, ".3f"),
        ],
        (
            [
                start_number(raw, run),
                ALGORITHMS[run["method"]],
                run["status"],
                run["nit"],
                *run["x"],
            ]
            for run in raw["hybrid_runs"]
        ),
    )


def nonmonotone(raw: Raw) -> Table:
    """Where Algorithm 2 ends on the introduction's example."""
    runs = (run for run in raw["nonmonotone_runs"] if run["method"] == "NestedCuts")
    return Table(
        ["start", "status", Column("iterations", "d", CHAOTIC_COUNT), *coordinates(2)],
        ([f"({listing(run['start'])})", run["status"], run["nit"], *run["x"]] for run in runs),
    )


def relations(raw: Raw) -> Table:
    """The paper's identities and inequalities, tested numerically."""
    s, t = raw["statements"], raw["theorems"]
    names = {"3.3": "(3.3)", "3.5": "(3.5)", "4.6": "(4.6)", "cuts": "cuts keep a Minty solution"}
    return checked_relations(
        [
            ("f is the game's, with (5.2)'s intercept", "random pairs", s["game_printed"]),
            ("f is the game's, with the price formula's", "random pairs", s["game"]),
            ("f(x, y) + f(y, x) = −⟨A(y − x), y − x⟩", "random pairs", s["sum"]),
            ("the equilibrium is a Minty solution", "random points", s["minty"]),
            *along_runs(t, names, "the examples"),
        ]
    )


def against_default(raw: Raw) -> Table:
    """Algorithm 2 and the default solver on the market, from one start and to one residual."""
    return default_comparison(raw["default_runs"])


TABLES = (
    table_1,
    table_2,
    table_3,
    data_grid,
    eta_sweep,
    ensembles,
    printed_solutions,
    algorithm_4,
    nonmonotone,
    relations,
    against_default,
)
