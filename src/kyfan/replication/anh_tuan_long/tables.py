"""The form of the paper's tables, on stand-in data."""

from typing import Any

import numpy as np

from ..anh_kim.tables import first_within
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
)
from ..raw import Raw
from . import published


def table_1(raw: Raw) -> Table:
    """Table 1. The printed iterates, then those of Algorithm 2.1 on a stand-in for the lost data.
    The two blocks solve different problems and are not expected to agree."""
    run = raw["first_example"]
    printed = zip(published.TABLE_1.items(), run["printed_from_start"], strict=True)
    rows: list[list[Any]] = [["printed", k, *x, distance] for (k, x), distance in printed]
    for k in [*(k for k in published.TABLE_1 if k < run["nit"]), run["nit"]]:
        x = run["iterates"][k]
        rows.append(["stand-in", k, *x, np.linalg.norm(x - run["iterates"][0])])
    rows.append(["stand-in's solution", None, *run["equilibrium"], None])
    late = Drift(absolute=1e-3)  # ten times the stopping tolerance, for iterates near the stop
    return Table(
        [
            "data",
            Column("k", "d", CHAOTIC_COUNT),
            *coordinates(5, drift=late),
            Column("‖xᵏ − x⁰‖", ".4f"),
        ],
        rows,
    )


def printed_solution(raw: Raw) -> Table:
    """Table 1's last row judged on the stand-in. This shows that the stand-in is not the paper's
    problem, and says nothing about the printed point."""
    return judged_points("problem", [("stand-in", raw["first_example"]["printed_point"])])


def table_2(raw: Raw) -> Table:
    """Table 2. Algorithm 2.1 and IPLE: the printed results, beside runs on stand-ins for the lost
    data at the printed tolerance and at a tighter one. Our CPU time is for the tighter one."""
    settings, rows = raw["settings"]["example_2"], []
    for run in raw["second_example"]:
        printed = dict(enumerate(published.TABLE_2[run["name"]], 1)).get(
            run["problem"], (None, None)
        )
        counts = (first_within(run, settings[key]) for key in ("eps_printed", "eps"))
        rows.append([run["problem"], run["name"], *printed, *counts, run["times"].min()])
    counted = (
        Column(f"stand-in iterations to {settings[key]:g}", "d", CHAOTIC_COUNT)
        for key in ("eps_printed", "eps")
    )
    return Table(
        [
            *("problem", "method", "printed iterations", Column("printed CPU s", ".4f")),
            *(*counted, Column("stand-in CPU s", ".3f", TIMING)),
        ],
        rows,
    )


def relations(raw: Raw) -> Table:
    """Lemma 3.2, tested numerically."""
    names = {"keeps": "both cuts keep the solution", "recedes": "‖xᵏ − x⁰‖ never falls"}
    return checked_relations(along_runs(raw["theorems"], names, "the stand-in"))


def against_default(raw: Raw) -> Table:
    """Algorithm 2.1, IPLE and the default solver on the first stand-in, to one residual."""
    return default_comparison(raw["default_runs"])


TABLES = (table_1, printed_solution, table_2, relations, against_default)
