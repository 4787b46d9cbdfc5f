"""The paper's tables, and the evidence about them."""

from collections.abc import Mapping
from typing import Any

from ..ledger import half_digit, max_difference
from ..present.tables import (
    Column,
    Marked,
    Table,
    along_runs,
    checked_relations,
    coordinates,
    default_comparison,
    judged_points,
    printed_beside_used,
)
from ..raw import Raw
from ..six_units import TABLE_1
from . import published

POINT_ATOL = half_digit(published.DECIMALS)
"""How far a value may lie from Table 3's. A gradient step on a box has no solver error."""

_DATA = {
    "as printed": "the paper's",
    "other intercept": "Dinh–Kim's price",
    "other intercept, unrounded costs": "Dinh–Kim's price and costs",
}


def table_1(raw: Raw) -> Table:
    """Table 1. Owners and output limits. The model states only the units' limits; the companies'
    limits under "used" are their sums."""
    return printed_beside_used("unit", TABLE_1, raw["market_runs"]["data"])


def table_2(raw: Raw) -> Table:
    """Table 2. The cost parameters."""
    return printed_beside_used("unit", published.TABLE_2, raw["market_runs"]["data"])


def table_3(raw: Raw) -> Table:
    """Table 3. The outputs of the six units: as printed, and where our runs end. † marks one that
    does not round to the printed value. The distances from the printed point are the largest in
    any output: at the end of the run, and at its nearest iterate."""

    def row(label: str, data: str, x: Any, least: float | None) -> list[Any]:
        marked = map(Marked, x, abs(x - published.TABLE_3) > POINT_ATOL)
        return [label, _DATA[data], *marked, max_difference(x, published.TABLE_3), least]

    rows = [
        row("ours", data, run["x"], run["nearest"]["difference"])
        for data, run in raw["market_runs"]["readings"].items()
    ]
    stopped = row("ours, paper's stop", "as printed", raw["market_runs"]["terminated"]["x"], None)
    printed = ["printed", _DATA["as printed"], *published.TABLE_3, None, None]
    distances = (Column(header, ".2f", group="distance") for header in ("end", "least"))
    return Table(
        ["run", "data", *coordinates(6, ".3f"), *distances], [printed, rows[0], stopped, *rows[1:]]
    )


def printed_solution(raw: Raw) -> Table:
    """The printed point as a solution: its distance (max norm) from the equilibrium, its residual
    and regularised gap, and the most that one company would gain by deviating."""
    readings = raw["market_runs"]["readings"].items()
    return judged_points("data", ((_DATA[name], run["printed_point"]) for name, run in readings))


def step_label(run: Mapping[str, Any]) -> str:
    denominator = f"(k + {run['offset']})" if run["offset"] else "k"
    return f"{run['scale']:g}/{denominator}"


def step_choices(raw: Raw) -> Table:
    """Steps σₖ on the printed data: the first update within the target distance of the equilibrium
    (a dash if none is), and the distance at the end. The first row is the paper's step."""
    runs = [raw["market_runs"]["readings"]["as printed"], *raw["step_runs"]]
    return Table(
        ["σₖ", Column("first within target", ",d"), Column("final distance", ".1e")],
        ([step_label(run), run["arrival"], run["distance"]] for run in runs),
    )


def eigenvalues(raw: Raw) -> Table:
    """Eigenvalues of the matrices in Section 4, and of the derivative of the method's operator."""
    columns = [Column(f"λ{index}", ".3f") for index in "₁₂₃₄₅₆"]
    spectra = raw["statements"]["eigenvalues"]
    return Table(["matrix", *columns], ([name, *values] for name, values in spectra.items()))


def relations(raw: Raw) -> Table:
    """A test of our code: the proved statements, with d = y − x, in floating point."""
    s, t = raw["statements"], raw["theorems"]
    names = {"3.3": "(3.3)", "3.8": "(3.8) with c₀ = 2 + c²"}
    return checked_relations(
        [
            ("f(x, y) + f(y, x) = −⟨(A + B)d, d⟩", "random pairs", s["f"]),
            ("f₁(x, y) + f₁(y, x) = −⟨(A + 2B)d, d⟩", "random pairs", s["f1"]),
            *along_runs(t, names, "the market"),
        ]
    )


def against_default(raw: Raw) -> Table:
    """The paper's method and the default solver, from one start and to one residual."""
    return default_comparison(raw)


TABLES = (
    table_1,
    table_2,
    table_3,
    printed_solution,
    step_choices,
    eigenvalues,
    relations,
    against_default,
)
