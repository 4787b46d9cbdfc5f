"""The paper's table, and the evidence about it."""

from typing import Any

import numpy as np

from ..present.tables import (
    Column,
    Drift,
    Table,
    along_runs,
    checked_relations,
    coordinates,
    default_comparison,
    judged_points,
)
from ..raw import Raw
from ..verdicts import apart
from . import published

_NEAR_FLOOR = Drift(relative=0.03)
"""For counts to ‖r‖ ≤ 1e-6, where a cut's depth carries a rounding error of a few per cent."""


def table_1(raw: Raw) -> Table:
    """Table 1. The printed iterates beside those of Algorithm 2.3, then its last iterate and the
    equilibrium. The step is the Euclidean distance from the iterate before."""
    run, rows = raw["market_run"], list[list[Any]]()
    paths = {"printed": np.array(published.TABLE_1, dtype=float), "computed": run["first_iterates"]}
    for k in range(published.LAST + 1):
        for source, path in paths.items():
            rows.append([k, source, *path[k], np.linalg.norm(path[k] - path[k - 1]) if k else None])
    rows.append([run["nit"], "computed", *run["x"], None])
    rows.append([None, "equilibrium", *run["equilibrium"], None])
    return Table(
        [Column("k", "d", _NEAR_FLOOR), "source", *coordinates(7), Column("step", ".4f")], rows
    )


def printed_iterates(raw: Raw) -> Table:
    """Table 1's rows as solutions: the distance (max norm) from the equilibrium, how far each lies
    outside C, the regularised gap (which can be negative outside C), and the most that one firm
    would gain by deviating."""
    points = raw["market_run"]["printed_points"]
    return judged_points("k", ((str(k), judged) for k, judged in enumerate(points)))


def first_within(run: dict[str, Any], eps: float) -> int | None:
    """The first k with ‖r(xᵏ)‖ ≤ eps."""
    reached = np.flatnonzero(run["r"] <= eps)
    return int(reached[0]) if reached.size else None


def sweep(raw: Raw) -> Table:
    """Algorithm 2.3 for each γ and σ: its first step, how far its first iterate is from the
    printed one, and the iterations that it needs."""
    levels = raw["settings"]["sweep"]["coarse_eps"], raw["settings"]["runs"]["eps"]
    return Table(
        [
            *("γ", "σ", Column("first step", ".2f"), Column("difference at k = 1", ".2f")),
            *(Column(f"to ‖r‖ ≤ {eps:g}", "d", _NEAR_FLOOR) for eps in levels),
        ],
        (
            [
                *(run["gamma"], run["sigma"]),
                np.linalg.norm(run["first_iterates"][1] - run["first_iterates"][0]),
                apart(run["first_iterates"][1], published.TABLE_1[1]),
                *(first_within(run, eps) for eps in levels),
            ]
            for run in raw["sweep_runs"]
        ),
    )


def relations(raw: Raw) -> Table:
    """The paper's statements and lemmas, tested numerically."""
    s, t = raw["statements"], raw["theorems"]
    names = {
        "separates": "Lemma 3.3 (i): the cut removes xᵏ",
        "keeps": "Lemma 3.3 (i): the cut keeps the solution",
        "projection": "Lemma 3.3 (ii)",
        "3.4 printed": "Lemma 3.4 with yᵏ, as printed",
        "3.4": "Lemma 3.4 with ȳᵏ",
    }
    return checked_relations(
        [
            ("the solution is a Nash equilibrium", "random points", s["nash"]),
            ("Proposition 4.1's bifunction is monotone", "random pairs", s["monotone"]),
            ("the bifunction (4.4) is monotone", "one pair", s["game_monotone"]),
            *along_runs(t, names, "the market"),
        ]
    )


def against_default(raw: Raw) -> Table:
    """Algorithm 2.3 and the default solver, from one start and to one residual."""
    return default_comparison(raw["default_runs"])


TABLES = (table_1, printed_iterates, sweep, relations, against_default)
