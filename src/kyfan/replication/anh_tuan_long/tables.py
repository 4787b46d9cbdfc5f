"""The form of the paper's tables, on stand-in data."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...problems.papers import anh_tuan_long as stand_ins
from ..ledger import half_digit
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

ROUNDING_ATOL = 2 * len(published.TABLE_1[0]) ** 0.5 * half_digit(published.DECIMALS)
"""The most by which rounding two rows of Table 1 can change the difference of their distances."""


def stand_in(raw: Raw) -> Table:
    """The assumed data of the first stand-in, row by row, and its solution."""
    names = [f"{matrix}ᵢ{j}" for matrix in "PQ" for j in "₁₂₃₄₅"]
    data = np.c_[stand_ins.P, stand_ins.Q, stand_ins.q, raw["first_example"]["equilibrium"]]
    return Table(
        ["i", *names, "qᵢ", Column("solution", ".6f")], ([i, *row] for i, row in enumerate(data, 1))
    )


def falls(distances: Any) -> Any:
    """How far each entry of a sequence lies below the largest one so far."""
    return np.maximum.accumulate(distances) - distances


def unexplained_falls(distances: Any) -> Any:
    """Which of Table 1's distances from the start fall by more than rounding and solver error can.

    An iterate that misses Hₖ by ε can lose ε of its distance, and we allow that in every iteration.
    """
    return falls(distances + published.EPS * np.array(list(published.TABLE_1))) > ROUNDING_ATOL


def table_1(raw: Raw) -> Table:
    """Table 1. The printed iterates, beside ours on a stand-in for the lost data. The points need
    not agree, but the distance from the start (dist.) cannot fall on any data. † marks one below
    the largest so far by more than rounding and a solver error of 0.0001 an iteration."""
    run = raw["first_example"]
    distances = run["printed_from_start"]
    marked = map(Marked, distances, unexplained_falls(distances))
    printed = {k: [*x, d] for (k, x), d in zip(published.TABLE_1.items(), marked, strict=True)}
    ours = {k: [*x, np.linalg.norm(x - run["iterates"][0])] for k, x in enumerate(run["iterates"])}
    columns = [Column("k", "d")]
    for group, digits in (("printed", ".4f"), ("ours, on the stand-in", ".2f")):
        under = *coordinates(5, digits), Column("dist.", ".4f")
        columns += [column._replace(group=group) for column in under]
    blank, shown = [None] * 6, sorted({*printed, run["nit"]})
    return Table(columns, ([k, *printed.get(k, blank), *ours.get(k, blank)] for k in shown))


def printed_solution(raw: Raw) -> Table:
    """Table 1's last row judged on the stand-in: its distance (max norm) from the stand-in's
    solution, its largest violation of a constraint, its residual and its regularised gap. This
    compares the two problems, and says nothing about the printed point."""
    return judged_points("problem", [("stand-in", raw["first_example"]["printed_point"])])


def _second_example(raw: Raw) -> Iterator[tuple[dict[str, Any], Any, Any]]:
    """Each run, with the iterations and the CPU time that are printed in its place."""
    for run in raw["second_example"]:
        printed = dict(enumerate(published.TABLE_2[run["name"]], 1))
        yield run, *printed.get(run["problem"], (None, None))


def table_2(raw: Raw) -> Table:
    """Table 2. Iterations of Algorithm 2.1 and of IPLE: as printed, and ours on stand-ins for the
    lost data, to the printed tolerance and to a tighter one. They need not agree."""
    levels = [raw["settings"]["example_2"][key] for key in ("eps_printed", "eps")]
    rows: dict[int, list[Any]] = {}
    for run, printed, _ in _second_example(raw):
        counts = (next((k for k, r in enumerate(run["r"]) if r <= eps), None) for eps in levels)
        rows.setdefault(run["problem"], [run["problem"]]).extend([printed, *counts])
    headers = "printed", *(f"ours to ‖r‖ ≤ {eps:g}" for eps in levels)
    columns = (Column(header, "d", group=name) for name in published.TABLE_2 for header in headers)
    return Table(["problem", *columns], rows.values())


def table_2_times(raw: Raw) -> Table:
    """Table 2's CPU times in seconds, beside ours on the stand-ins at the tighter tolerance."""
    rows: dict[int, list[Any]] = {}
    for run, _, printed in _second_example(raw):
        rows.setdefault(run["problem"], [run["problem"]]).extend([printed, run["times"].min()])
    pair = Column("printed", ".4f"), Column("ours", ".3f", timing=True)
    columns = (column._replace(group=name) for name in published.TABLE_2 for column in pair)
    return Table(["problem", *columns], rows.values())


def relations(raw: Raw) -> Table:
    """Lemma 3.2 in floating point, along kyfan's runs."""
    names = {"keeps": "both cuts keep the solution", "recedes": "‖xᵏ − x⁰‖ never falls"}
    return checked_relations(along_runs(raw["theorems"], names, "the stand-in"))


def against_default(raw: Raw) -> Table:
    """Algorithm 2.1 (Anh–Tuan–Long), IPLE and the default solver, to one residual."""
    return default_comparison(raw)


TABLES = (stand_in, table_1, printed_solution, table_2, table_2_times, relations, against_default)
