"""The paper's table, and the evidence about it."""

from typing import Any

import numpy as np

from ...problems.papers import anh_kim as example
from ..ledger import max_difference
from ..present.tables import (
    Column,
    Marked,
    Table,
    along_runs,
    checked_relations,
    coordinates,
    default_comparison,
    judged_points,
)
from ..raw import Raw
from . import published


def firms(raw: Raw) -> Table:
    """The seven firms' marginal costs aᵢxᵢ + bᵢ and bounds, as printed, and their outputs at the
    equilibrium."""
    columns = example.MARGINAL_SLOPE, example.MARGINAL_BASE, raw["market_run"]["equilibrium"]
    return Table(
        ["firm", "aᵢ", "bᵢ", "least output", "most output", Column("equilibrium", ".6f")],
        (
            [i, slope, base, example.LOWER, example.UPPER, output]
            for i, (slope, base, output) in enumerate(zip(*columns, strict=True), 1)
        ),
    )


def violations(raw: Raw) -> list[float]:
    """The most by which each printed iterate after the start breaks a constraint."""
    return [judged["infeasibility"] for judged in raw["market_run"]["printed_points"][1:]]


def solver_error(raw: Raw) -> float:
    """The error of the authors' solver, as Table 1 shows it: an exact projection ends inside C."""
    return float(np.median(violations(raw)))


def table_1(raw: Raw) -> Table:
    """Table 1. The printed iterates beside ours, then our last iterate and the exact equilibrium.
    † marks a difference that solver error does not explain. The step is the Euclidean distance
    from the iterate before."""
    run, printed = raw["market_run"], np.array(published.TABLE_1, dtype=float)
    ours = run["first_iterates"]
    differs = np.abs(ours - printed) > solver_error(raw)

    def step(path: Any, k: int) -> Any:
        return np.linalg.norm(path[k] - path[k - 1]) if k else None

    rows: list[list[Any]] = []
    for k in range(published.LAST + 1):
        rows.append([k, "printed", *printed[k], step(printed, k)])
        rows.append([k, "ours", *map(Marked, ours[k], differs[k]), step(ours, k)])
    rows.append([run["nit"], "ours", *run["x"], None])
    rows.append([None, "equilibrium", *run["equilibrium"], None])
    return Table([Column("k", "d"), "source", *coordinates(7), Column("step", ".4f")], rows)


def printed_iterates(raw: Raw) -> Table:
    """Table 1's rows as solutions: the distance (max norm) from the exact equilibrium, the largest
    violation of a constraint, the residual, the regularised gap (which can be negative outside C),
    and the most that one firm would gain by moving alone."""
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
            *(Column(f"‖r‖ ≤ {eps:g}", "d", group="iterations") for eps in levels),
        ],
        (
            [
                *(run["gamma"], run["sigma"]),
                np.linalg.norm(run["first_iterates"][1] - run["first_iterates"][0]),
                max_difference(run["first_iterates"][1], published.TABLE_1[1]),
                *(first_within(run, eps) for eps in levels),
            ]
            for run in raw["sweep_runs"]
        ),
    )


def readings(raw: Raw) -> Table:
    """The first update under four readings of the prox step. No γ or σ can make it longer than
    ‖r(x⁰)‖. The last column says how near (max norm) it comes to Table 1's first iterate, with the
    best γ of the sweep and a small σ."""
    return Table(
        ["bifunction", "weight of D", Column("‖r(x⁰)‖", ".2f"), Column("nearest to row 1", ".2f")],
        (
            [
                *(found["f"], found["weight"], found["reach"]),
                min(max_difference(x, published.TABLE_1[1]) for x in found["x"]),
            ]
            for found in raw["other_readings"]["first_updates"]
        ),
    )


def relations(raw: Raw) -> Table:
    """A test of our code: the statements and lemmas in floating point, at random points and along
    kyfan's runs. A violation is relative to the larger side, or to 1 if both are smaller."""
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
            ("the solution is a normalised equilibrium", "random points", s["nash"]),
            ("Proposition 4.1's bifunction is monotone", "random pairs", s["monotone"]),
            *along_runs(t, names, "the market"),
        ]
    )


def against_default(raw: Raw) -> Table:
    """Algorithm 2.3 and the default solver, from one start and to one residual."""
    return default_comparison(raw)


TABLES = (firms, table_1, printed_iterates, sweep, readings, relations, against_default)
