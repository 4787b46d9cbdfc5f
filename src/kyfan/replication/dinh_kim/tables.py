"""The paper's tables, and the evidence about them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..ledger import listing, max_difference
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
from .experiments import FIRST_ITERATES

ALGORITHMS = {"NestedCuts": "Algorithm 2", "HybridProjection": "Algorithm 4"}
_READINGS = "printed", "corrected"


def table_1(raw: Raw) -> Table:
    """Table 1. Owners and output limits. The model states only the units' limits; the companies'
    limits under "used" are their sums."""
    return printed_beside_used("unit", TABLE_1, raw["market_runs"]["data"])


def table_2(raw: Raw) -> Table:
    """Table 2. The cost parameters as printed, and the α⁰ that we use. † marks our correction."""
    printed = published.TABLE_2
    used = (
        Marked(a, a != b)
        for a, b in zip(raw["market_runs"]["data"]["α⁰"], printed["α⁰"], strict=True)
    )
    rows = zip(range(1, 7), *printed.values(), used, strict=True)
    return Table(["unit", *printed, "our α⁰"], rows)


def start_number(raw: Raw, run: dict[str, Any]) -> int:
    return raw["settings"]["runs"]["starts"].index(list(run["start"])) + 1


def table_3(raw: Raw) -> Table:
    """Table 3. The iteration k and the point at which Algorithm 2 stops: as printed, and in our
    128-bit runs with the printed and with the corrected cost coefficient α₄⁰. No run of ours gives
    the printed digits. † marks a difference beyond our tolerance: 17 iterations, or 0.216 in a
    coordinate. The last column is the largest difference in any coordinate."""
    rows: list[list[Any]] = []
    alphas = [raw["settings"]["market"][f"alpha4_{reading}"] for reading in _READINGS]
    for pair in zip(*(raw["market_runs"][reading]["runs"] for reading in _READINGS), strict=True):
        label, row = [start_number(raw, pair[0]), pair[0]["rho"]], published.row_of(pair[0])
        if row:
            rows.append([*label, "printed", row.iterations, *row.x, None])
        for alpha4, run in zip(alphas, pair, strict=True):
            rows.append([*label, f"ours, {alpha4:g}", *_beside(row, run)])
    columns = Column("k", "d"), *coordinates(6), Column("diff.", ".2f")
    return Table(["start", "ρ", "source, α₄⁰", *columns], rows)


def _beside(row: published.Row | None, run: dict[str, Any]) -> list[Any]:
    """A run's count and end point, marked against its printed row, and their largest difference."""
    if row is None:
        return [run["nit"], *run["x"], None]
    count = Marked(run["nit"], abs(run["nit"] - row.iterations) > published.COUNT_MARGIN)
    differences = np.abs(run["x"] - row.x)
    return [count, *map(Marked, run["x"], differences > published.POINT_SPREAD), differences.max()]


def table_3_times(raw: Raw) -> Table:
    """Table 3's CPU times in seconds, beside ours with the corrected α₄⁰. The machines and the
    programs differ, so only the order within a column can be compared."""
    runs = ((run, published.row_of(run)) for run in raw["market_runs"]["corrected"]["runs"])
    return Table(
        ["start", "ρ", Column("printed", ".4f"), Column("ours", ".4f", timing=True)],
        ([start_number(raw, r), r["rho"], row and row.cpu, r["cpu_time"]] for r, row in runs),
    )


def misfit(runs: list[dict[str, Any]]) -> float | None:
    """The largest difference between runs' end points and their rows of Table 3."""
    rows = ((run, published.row_of(run)) for run in runs)
    return max((max_difference(run["x"], row.x) for run, row in rows if row), default=None)


def data_grid(raw: Raw) -> Table:
    """The exact equilibrium for each intercept and α₄⁰, and the largest difference between the
    128-bit runs and Table 3."""
    return Table(
        [
            "intercept",
            Column("α₄⁰", ".4f"),
            *coordinates(6),
            Column("difference", ".2f"),
        ],
        (
            [cell["intercept"], cell["alpha4"], *cell["equilibrium"], misfit(cell["runs"])]
            for cell in raw["data_grid"]
        ),
    )


def eta_sweep(raw: Raw) -> Table:
    """Iterations of the 128-bit runs for each η, with the corrected data, and their mean
    relative difference from the printed counts."""
    runs = raw["eta_sweep"][0]["runs"]
    printed = np.array([row.iterations if (row := published.row_of(r)) else np.nan for r in runs])
    rows: list[list[Any]] = [["printed", *printed, None]]
    for cell in raw["eta_sweep"]:
        counts = np.array([run["nit"] for run in cell["runs"]])
        rows.append([f"{cell['eta']:g}", *counts, np.mean(np.abs(counts / printed - 1))])
    counted = (
        Column(f"ρ = {r['rho']:g}", ".0f", group=f"start {start_number(raw, r)}") for r in runs
    )
    return Table(["η", *counted, Column("mean difference", ".0%")], rows)


def _ensembles(raw: Raw) -> Iterator[tuple[list[Any], dict[str, Any], published.Row | None]]:
    for runs in raw["ensembles"]:
        yield [start_number(raw, runs), runs["rho"]], runs, published.row_of(runs)


def ensembles(raw: Raw) -> Table:
    """Iteration counts of our runs with solver error, beside the printed count."""
    rows = []
    for label, runs, row in _ensembles(raw):
        counts = runs["nit"]
        printed, off = (row.iterations, row.count_misfit(counts)) if row else (None, None)
        rows.append([*label, printed, counts.min(), np.median(counts), counts.max(), off])
    ours = (Column(header, group="ours") for header in ("fewest", "median", "most"))
    return Table(["start", "ρ", "printed", *ours, Column("mean difference", ".1f")], rows)


def ensemble_points(raw: Raw) -> Table:
    """End points of our runs with solver error: their distances (max norm) from the printed point,
    and the range of their x₄. † marks a printed x₄ outside that range."""
    rows = []
    for label, runs, row in _ensembles(raw):
        distances = row.distances(runs["x"]) if row else np.array([np.nan])
        printed = Marked(row.x[3], row.beyond_range(runs["x"]) > 0) if row else None
        x4 = printed, runs["x"][:, 3].min(), runs["x"][:, 3].max()
        rows.append([*label, distances.min(), distances.mean(), distances.max(), *x4])
    columns = [Column(name, ".3f", group="distance") for name in ("least", "mean", "most")]
    columns += [Column(name, ".3f", group="x₄") for name in ("printed", "our least", "our most")]
    return Table(["start", "ρ", *columns], rows)


def printed_solutions(raw: Raw) -> Table:
    """Table 3's points as solutions: the distance (max norm) from the exact equilibrium, the
    regularised gap, and the most that one company would gain by deviating."""
    rows = []
    for reading in _READINGS:
        alpha4 = raw["settings"]["market"][f"alpha4_{reading}"]
        points = raw["market_runs"][reading]["printed_points"]
        for row, judged in zip(published.TABLE_3, points, strict=True):
            start = 2 if any(row.start) else 1
            rows.append((f"start {start}, ρ = {row.rho:g}, α₄⁰ = {alpha4:g}", judged))
    return judged_points("printed point, and the cost used", rows)


def algorithm_4(raw: Raw) -> Table:
    """Algorithms 2 and 4 on the corrected market, stopped on the residual. In doubles their counts
    depend on the machine, so only the figure shows them."""
    return Table(
        ["start", "method", "status", *coordinates(6, ".2f")],
        (
            [start_number(raw, run), ALGORITHMS[run["method"]], run["status"], *run["x"]]
            for run in raw["hybrid_runs"]
        ),
    )


def counterexample(raw: Raw) -> Table:
    """The coordinate x₀ when the subgradients are chosen to prevent convergence, in exact
    arithmetic and by kyfan, and when the gradient is used instead. Solutions have x₀ = 0."""
    sources = {"exact": "exact", "printed": "kyfan", "repaired": "kyfan, gradient"}
    shown = (0, 1, 2, 4, 8, len(raw["orthant_runs"]["NestedCuts"]["exact"]) - 1)
    return Table(
        ["method", "run", *(Column(f"k = {k}", ".6f") for k in shown)],
        (
            [ALGORITHMS[method], source, *paths[key][shown, 0]]
            for method, paths in raw["orthant_runs"].items()
            for key, source in sources.items()
        ),
    )


def nonmonotone(raw: Raw) -> Table:
    """Where Algorithm 2 ends on the introduction's example."""
    runs = (run for run in raw["nonmonotone_runs"] if run["method"] == "NestedCuts")
    return Table(
        ["start", "status", Column("iterations", "d"), *coordinates(2)],
        ([f"({listing(run['start'])})", run["status"], run["nit"], *run["x"]] for run in runs),
    )


def relations(raw: Raw) -> Table:
    """Tests of kyfan against the 128-bit runs and the paper's identities and inequalities."""
    s, t = raw["statements"], raw["theorems"]
    names = {key: f"({key})" for key in ("3.5", "3.12", "4.6")}
    first = f"the first {FIRST_ITERATES} iterates are the 128-bit ones"
    return checked_relations(
        [
            (first, "each coordinate of Table 3's runs", raw["market_runs"]["library"]),
            ("f is the game's", "random pairs", s["game"]),
            ("f(x, y) + f(y, x) = −⟨A(y − x), y − x⟩", "random pairs", s["sum"]),
            ("the equilibrium is a Minty solution", "random points", s["minty"]),
            *along_runs(t, names | {"cuts": "cuts keep a Minty solution"}, "the examples"),
        ]
    )


def against_default(raw: Raw) -> Table:
    """Algorithm 2 and the default solver on the market, from one start and to one residual.
    Rounding moves the counts of Algorithm 2, so only their order of magnitude is shown."""
    run = raw["default_runs"][0]
    table = default_comparison(raw, unstable={run["label"]})
    # The total is near 1,000, so even its order of magnitude would depend on the machine.
    each = run["subproblems"] / max(run["nit"], 1)
    table.rows[0][table.headers.index("subproblems")] = f"{each:.0f} per update"
    return table


TABLES = (
    table_1,
    table_2,
    table_3,
    table_3_times,
    data_grid,
    eta_sweep,
    ensembles,
    ensemble_points,
    printed_solutions,
    algorithm_4,
    counterexample,
    nonmonotone,
    relations,
    against_default,
)
