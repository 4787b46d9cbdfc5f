"""The paper's tables, and the evidence about them."""

from fractions import Fraction
from typing import Any

import numpy as np

from ...problems.papers import splitting as examples
from ..ledger import listing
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
from . import published
from .checks.closed_form import PARTS
from .checks.counterexample import EDGE
from .claims.rules import ITERATE_ATOL, ending, giving, iterate, runs_by_start, step_in_row


def table_1(raw: Raw) -> Table:
    """Table 1. Company j pays a·√x + b to produce x, and c·x² + d for the environment."""
    return printed_beside_used("company", published.TABLE_1, raw["market_runs"]["data"])


def table_2(raw: Raw) -> Table:
    """Table 2. The lower and upper bounds on each company's output."""
    return printed_beside_used("company", published.TABLE_2, raw["market_runs"]["data"])


def table_3(raw: Raw) -> Table:
    """Table 3. The iterates of 3-CSA on the market with the corrected q, and how far they move.
    † would mark a value that is more than 0.00015 from the printed one."""
    run, rows = raw["market_runs"]["corrected"], list[list[Any]]()
    for k, point in published.TABLE_3.items():
        printed: list[Any] = [*point, published.TABLE_3_STEPS[k]]
        ours = [*iterate(run, k), step_in_row(run, k)]
        differs = np.abs(np.subtract(ours, printed)) > ITERATE_ATOL
        if k == published.LAST:
            printed[-1], ours[-1] = f"{printed[-1]:.4e}", f"{ours[-1]:.4e}"
        rows.append([k, "printed", *printed])
        rows.append([min(k, run["nit"]), "ours", *map(Marked, ours, differs)])
    return Table(["k", "source", *coordinates(6), Column("move", ".4f")], rows)


def q_readings(raw: Raw) -> Table:
    """Where the run ends under each reading of q, beside the printed end point."""
    rows: list[list[Any]] = [["Table 3", published.LAST, *published.TABLE_3[published.LAST]]]
    for reading in ("printed", "corrected"):
        run, q = raw["market_runs"][reading], -raw["settings"]["market"][f"intercept_{reading}"]
        rows.append([f"our run, q = {q:g}", run["nit"], *run["x"]])
        rows.append([f"equilibrium, q = {q:g}", None, *run["equilibrium"]])
    return Table(["point", "iterations", *coordinates(6)], rows)


def equilibrium(raw: Raw) -> Table:
    """The equilibrium with the corrected q. Exact arithmetic proves that it lies within 1e-20 of a
    rational point, which is rounded here."""
    rational = map(Fraction, raw["market_runs"]["corrected"]["rational"])
    return Table(["j", Column("output", ".12f")], enumerate(map(float, rational), 1))


def printed_solution(raw: Raw) -> Table:
    """The last row of Table 3 as a solution: its distance (max norm) from the equilibrium, its
    residual and regularised gap, and the most that one company would gain by deviating."""
    runs, market = raw["market_runs"], raw["settings"]["market"]
    return judged_points(
        "model",
        (
            (f"q = {-market[f'intercept_{reading}']:g} ({reading})", runs[reading]["printed_point"])
            for reading in ("printed", "corrected")
        ),
    )


def printed_race(name: str, start: tuple[float, ...]) -> tuple[float | None, int | None]:
    """Table 4's CPU seconds and iterations for a method and a start, if it has them."""
    entries: dict[Any, Any] = dict(zip(published.STARTS, published.TABLE_4[name], strict=True))
    return entries.get(start) or (None, None)


def _race_columns(raw: Raw, format: str, timing: bool = False) -> list[Column | str]:
    columns: list[Column | str] = ["method"]
    for start in runs_by_start(raw["race_runs"], "3-CSA"):
        group = f"from ({listing(start)})"
        columns += [Column("printed", format, group=group), Column("ours", format, timing, group)]
    return columns


def table_4(raw: Raw) -> Table:
    """Table 4. Iterations to reach the solution of Example 4.2 from each start. † marks a count
    that is not the printed one. A dash is a run that the paper ended after 100 s, or did not make.
    A run that cycles would never stop. The forms of GEA, SGA and ALS are our guesses."""
    rows = []
    for name in published.TABLE_4:
        row: list[Any] = [name]
        for start, run in runs_by_start(raw["race_runs"], name).items():
            _, count = printed_race(name, start)
            row += [count, Marked(ending(run), count not in (None, ending(run)))]
        rows.append(row)
    return Table(_race_columns(raw, "d"), rows)


def table_4_times(raw: Raw) -> Table:
    """Table 4's CPU times, in milliseconds. A dash is a run that did not finish. The paper used
    MATLAB on another machine, so only the order within a column can be compared."""
    rows = []
    for name in published.TABLE_4:
        row: list[Any] = [name]
        for start, run in runs_by_start(raw["race_runs"], name).items():
            seconds, _ = printed_race(name, start)
            ours = 1e3 * run["times"].min() if run["status"] == "rule_met" else None
            row += [seconds and 1e3 * seconds, ours]
        rows.append(row)
    return Table(_race_columns(raw, ".1f", timing=True), rows)


def _span(counts: Any) -> str:
    """The range of some counts. NaN stands for a run that did not stop."""
    low, high = np.min(counts), np.max(counts)
    if np.isnan(high):
        return "some never stop"
    return f"{low}" if low == high else f"{low}–{high}"


def solver_error(raw: Raw) -> Table:
    """The counts of Table 4, with exact subproblems and with a small random error. The distances
    from the solution show how near an exact run comes to stopping an iteration earlier or later.
    † marks a count that is not the printed one, and a run matches if its count is that one."""
    rows = []
    for name in PARTS:
        noisy = runs_by_start(raw["noisy_runs"], name)
        for start, run in runs_by_start(raw["race_runs"], name).items():
            (_, count), counts = printed_race(name, start), noisy[start]["nit"]
            ours = Marked(ending(run), count not in (None, ending(run)))
            distances = (np.linalg.norm(iterate(run, k)) for k in (run["nit"] - 1, run["nit"]))
            spread = _span(counts), count and np.mean(counts == count)
            rows.append([name, f"({listing(start)})", count, ours, *distances, *spread])
    return Table(
        [
            "method",
            "start",
            "printed",
            Column("count", group="exact"),
            Column("distance before", ".2e", group="exact"),
            Column("distance at stop", ".2e", group="exact"),
            Column("counts", group="with error"),
            Column("runs that match", ".0%", group="with error"),
        ],
        rows,
    )


def near_starts(raw: Raw) -> Table:
    """Which splitting needs fewer iterations, from random starts near the solution."""
    three, two = (raw["near_start_runs"][name] for name in PARTS)
    outcomes = {"3-CSA wins": three < two, "a tie": three == two, "SAL wins": three > two}
    return Table(["outcome", "starts"], ([name, found.sum()] for name, found in outcomes.items()))


def _printed_ball(table: Any, m: int, name: str, eps: float) -> Any:
    if m not in table or eps not in published.TOLERANCES:
        return None
    return table[m][name][published.TOLERANCES.index(eps)]


def _power(eps: float) -> str:
    return np.format_float_scientific(eps, trim="-")


def table_5(raw: Raw) -> Table:
    """Table 5. Iterations to come within ε of the solution of Example 4.3, in m dimensions. The
    paper's start is random, so we give the range over many random starts. † marks a range that
    misses the printed count."""
    rows = []
    for size in raw["seed_spread"]["sizes"]:
        for i, eps in enumerate(raw["settings"]["ball"]["tolerances"]):
            row = [size["m"], _power(eps)]
            for name in PARTS:
                printed = _printed_ball(published.TABLE_5, size["m"], name, eps)
                counts = [outcome["counts"][name][i] for outcome in size["projected"]]
                row += [printed, Marked(_span(counts), printed not in (None, *counts))]
            rows.append(row)
    columns = (Column(source, group=name) for name in PARTS for source in ("printed", "ours"))
    return Table(["m", "ε", *columns], rows)


def table_5_times(raw: Raw) -> Table:
    """Table 5's CPU times, in milliseconds, from our first random start. We time the paper's closed
    forms, and the library's general method. The paper used MATLAB on another machine."""
    rows = []
    for run in raw["ball_runs"]:
        row = [run["m"], _power(run["eps"])]
        for name in PARTS:
            seconds = _printed_ball(published.TABLE_5_CPU, run["m"], name, run["eps"])
            ours = (1e3 * run["times"][key].min() for key in (f"{name}, closed form", name))
            row += [seconds and 1e3 * seconds, *ours]
        rows.append(row)
    columns: list[Column | str] = ["m", "ε"]
    for name in PARTS:
        columns.append(Column("printed", ".1f", group=name))
        columns += (Column(h, ".3f", timing=True, group=name) for h in ("closed form", "library"))
    return Table(columns, rows)


def seed_spread(raw: Raw) -> Table:
    """How often our random starts (rows) give all six counts that Table 5 prints for one m
    (columns): by the paper's algorithm, and if its projection P_C is left out."""
    sizes = raw["seed_spread"]["sizes"]
    rows = (
        [label, size["m"], *(giving(size[key], c)["fraction"] for c in published.TABLE_5.values())]
        for key, label in (("projected", "the paper's"), ("unprojected", "without P_C"))
        for size in sizes
    )
    blocks = (Column(f"m = {m}", ".0%", group="matches Table 5") for m in published.TABLE_5)
    return Table(["algorithm", "our m", *blocks], rows)


def figure_1_arrivals(raw: Raw) -> Table:
    """When each method first reaches the target error. A dash for its iterations means that it
    never does, and its time is then that of the whole run. The last column times 3-CSA and SGA as
    bare formulas, without the library."""
    rows = []
    for run in raw["figure_runs"]:
        bare = run["closed_form_times"]
        times = 1e3 * run["times"].min(), None if bare is None else 1e3 * bare.min()
        rows.append([run["m"], run["name"], run["reached"], *times])
    clocks = Column("CPU ms", ".2f", timing=True), Column("closed form CPU ms", ".3f", timing=True)
    return Table(["m", "method", "iterations", *clocks], rows)


def relations(raw: Raw) -> Table:
    """The paper's identities and inequalities, with d = y − x, in the library's code."""
    s, t = raw["statements"], raw["theorems"]
    return checked_relations(
        [
            ("(4.2) is the game's ζ, with the printed q", "random pairs", s["zeta_printed"]),
            ("(4.2) is the game's ζ, with the corrected q", "random pairs", s["zeta"]),
            ("ζ = f + 0.6⟨Bd, d⟩", "random pairs", s["rewriting"]),
            ("4.1: f(x, y) + f(y, x) = −⟨(A + 1.2B)d, d⟩", "random pairs", s["market_sum"]),
            ("4.2: P is nonexpansive", "random pairs", s["nonexpansive"]),
            ("4.2: Lipschitz constants (‖A‖ + 1)/2", "random triples", s["lipschitz_type"]),
            ("4.3: f(x, y) + f(y, x) = −0.1‖d‖²", "random pairs", s["ball_sum"]),
            ("4.3: closed form of 3-CSA", "runs", s["closed_form 3-CSA"]),
            ("4.3: closed form of SAL", "runs", s["closed_form SAL"]),
            ("4.3: 3-CSA is never behind SAL", "runs", s["ahead"]),
            *along_runs(t, {key: f"move bound ({key})" for key in ("3.9", "3.11")}, "the examples"),
        ]
    )


def against_default(raw: Raw) -> Table:
    """3-CSA and the default solver on the market, to one residual. The paper's start is outside
    C, and the default solver projects it first."""
    return default_comparison(raw)


def quoted(raw: Raw) -> dict[str, Any]:
    """The numbers that the article's text quotes."""
    C, start = examples.counterexample().C, raw["counterexample_runs"]["exact"][0]
    values = C.lower[0], C.upper[0], EDGE, examples.JUMP, start
    return {"counterexample": [f"{value:g}".replace("-", "−") for value in values]}


TABLES = (
    table_1,
    table_2,
    table_3,
    q_readings,
    equilibrium,
    printed_solution,
    table_4,
    table_4_times,
    solver_error,
    near_starts,
    table_5,
    table_5_times,
    seed_spread,
    figure_1_arrivals,
    relations,
    against_default,
)
