"""The paper's tables, and the evidence about them."""

from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from ..ledger import listing, max_difference
from ..present.tables import (
    Column,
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
from .closed_form import PARTS


def table_1(raw: Raw) -> Table:
    """Table 1. Company j pays a·√x + b to produce x, and c·x² + d for the environment."""
    return printed_beside_used("j", published.TABLE_1, raw["market_runs"]["data"])


def table_2(raw: Raw) -> Table:
    """Table 2. The lower and upper bounds on each company's output."""
    return printed_beside_used("j", published.TABLE_2, raw["market_runs"]["data"])


def iterate(run: dict[str, Any], k: int) -> Any:
    """Iterate k of a market run, or its last if it stopped sooner."""
    return run["iterates"][min(k, run["nit"])]


def step_in_row(run: dict[str, Any], k: int) -> float:
    """The step that Table 3 puts in row k: the next one, but in its last row the previous one."""
    return run["steps"][min(k if k == published.LAST else k + 1, run["nit"])]


def table_3(raw: Raw) -> Table:
    """Table 3. Iterates of 3-CSA on the market, with the corrected q. The difference is the
    largest in any coordinate."""
    run, rows = raw["market_runs"]["corrected"], list[list[Any]]()
    for k, printed in published.TABLE_3.items():
        x = iterate(run, k)
        rows.append([k, "printed", *printed, published.TABLE_3_STEPS[k], None])
        rows.append(
            [min(k, run["nit"]), "computed", *x, step_in_row(run, k), max_difference(x, printed)]
        )
    extra = Column("step", ".6g"), Column("difference", ".1e")
    return Table(["k", "source", *coordinates(6), *extra], rows)


def q_readings(raw: Raw) -> Table:
    """Where the run ends under each reading of q, beside the printed end point."""
    rows: list[list[Any]] = [["Table 3", published.LAST, *published.TABLE_3[published.LAST]]]
    for reading in ("printed", "corrected"):
        run, q = raw["market_runs"][reading], -raw["settings"]["market"][f"intercept_{reading}"]
        rows.append([f"run with q = {q:g} ({reading})", run["nit"], *run["x"]])
        rows.append([f"equilibrium for q = {q:g}", None, *run["equilibrium"]])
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


def printed_race(name: str, start: Any) -> tuple[float, int] | None:
    """Table 4's entry for a method and a start, if it has one."""
    key = tuple(start)
    if name not in published.TABLE_4 or key not in published.STARTS:
        return None
    return published.TABLE_4[name][published.STARTS.index(key)]


def ending(run: dict[str, Any]) -> int | str:
    """The count of a run in Example 4.2, or why it has none."""
    if run["status"] == "rule_met":
        return run["nit"]
    if run["status"] == "max_iter":
        return f"over {run['nit']}"
    return "cycles" if run["cycles"] else run["status"]


def table_4(raw: Raw) -> Table:
    """Table 4. Iterations and CPU time until the iterate is within the tolerance of 0. A dash in
    a printed column marks a run that the paper ended after 100 s, or did not make. A run that
    cycles has returned to an earlier iterate, and would never stop."""
    rows = []
    for run in sorted(raw["race_runs"], key=lambda run: run["name"]):
        seconds, count = printed_race(run["name"], run["start"]) or (None, None)
        ours = None if run["cycles"] else 1e3 * run["times"].min()
        start = f"({listing(run['start'])})"
        rows.append([run["name"], start, count, ending(run), seconds, ours])
    counts = Column("printed iterations", "d"), Column("computed iterations", "d")
    times = Column("printed CPU s", ".4f"), Column("computed CPU ms", ".2f", timing=True)
    return Table(["method", "start", *counts, *times], rows)


def twin_starts(raw: Raw) -> Table:
    """The first and third starts of Table 4: the first iterate from each, and the error ‖xᵏ‖ near
    the stop."""
    twins, late = [published.STARTS[i] for i in published.TWIN_STARTS], (10, 11, 12)
    rows = []
    for run in sorted(raw["race_runs"], key=lambda run: run["name"]):
        if run["name"] in PARTS and tuple(run["start"]) in twins:
            error = np.linalg.norm(run["iterates"], axis=1)
            shown = (error[k] if k <= run["nit"] else None for k in late)
            _, count = printed_race(run["name"], run["start"]) or (None, None)
            points = f"({listing(run['start'])})", f"({listing(iterate(run, 1), '.3f')})"
            rows.append([run["name"], *points, *shown, count, ending(run)])
    errors = (Column(f"error at {k}", ".2e") for k in late)
    return Table(["method", "start", "x¹", *errors, "printed count", "computed count"], rows)


def near_starts(raw: Raw) -> Table:
    """Which splitting needs fewer iterations, from random starts within the paper's radius."""
    counts = raw["near_start_runs"]
    tally = Counter(np.sign(counts["3-CSA"] - counts["SAL"]).tolist())
    names = {-1: "3-CSA needs fewer", 0: "a tie", 1: "SAL needs fewer"}
    return Table(["outcome", "starts"], ([name, tally[sign]] for sign, name in names.items()))


def _printed_ball(table: Any, m: int, name: str, eps: float) -> Any:
    if m not in table or eps not in published.TOLERANCES:
        return None
    return table[m][name][published.TOLERANCES.index(eps)]


def table_5(raw: Raw) -> Table:
    """Table 5. Iterations and CPU time on the ball, from one seeded start for each m. The counts
    come from the general method; the last column times the paper's closed form."""
    rows = []
    for row in raw["ball_runs"]:
        for name in PARTS:
            at = row["m"], name, row["eps"]
            counts = _printed_ball(published.TABLE_5, *at), row[name]
            times = (1e3 * row["times"][key].min() for key in (name, f"{name}, closed form"))
            seconds = _printed_ball(published.TABLE_5_CPU, *at)
            rows.append([row["m"], row["eps"], name, *counts, seconds, *times])
    return Table(
        [
            *("m", Column("ε", ".0e"), "method", "printed iterations", "computed iterations"),
            Column("printed CPU s", ".4f"),
            Column("computed CPU ms", ".2f", timing=True),
            Column("closed form CPU ms", ".3f", timing=True),
        ],
        rows,
    )


def uniform_length(m: int) -> float:
    """The root mean square length of a start that is uniform in [0, 1]ᵐ."""
    return (m / 3) ** 0.5


def fitted_range(run: dict[str, Any]) -> str:
    """The lengths that give a block of Table 5, rounded inward."""
    return f"{np.ceil(100 * run['low']) / 100:.2f} to {np.floor(100 * run['high']) / 100:.2f}"


def table_5_unprojected(raw: Raw) -> Table:
    """Table 5's counts from the closed forms without P_C. For each m the start's length is fitted:
    any in the range shown gives the six printed counts, and we run from its middle."""
    rows = []
    for run in raw["unprojected_runs"]:
        printed = published.TABLE_5[run["m"]]
        counts = (listing(source[name]) for name in PARTS for source in (printed, run))
        rows.append([run["m"], *counts, fitted_range(run), uniform_length(run["m"])])
    headers = (f"{name} {source}" for name in PARTS for source in ("printed", "computed"))
    return Table(["m", *headers, "fitted ‖x⁰‖", Column("‖x⁰‖ if uniform", ".2f")], rows)


def _matching_share(size: dict[str, Any], tolerances: list[float]) -> float | None:
    """The share of seeds that give all six of Table 5's counts for one m."""
    if size["m"] not in published.TABLE_5 or tuple(tolerances) != published.TOLERANCES:
        return None
    same = [(size[name] == published.TABLE_5[size["m"]][name]).all(axis=1) for name in PARTS]
    return float(np.mean(same[0] & same[1]))


def seed_spread(raw: Raw) -> Table:
    """Table 5's counts at each tolerance, beside their range over seeds and the most that any
    start can give, all with P_C."""
    spread, rows = raw["seed_spread"], list[list[Any]]()
    for size in spread["sizes"]:
        printed = published.TABLE_5.get(size["m"], {})
        row: list[Any] = [f"uniform in [0, 1]ᵐ, m = {size['m']}"]
        for name in PARTS:
            ends = zip(size[name].min(axis=0), size[name].max(axis=0), strict=True)
            ranges = ", ".join(f"{low}" if low == high else f"{low}–{high}" for low, high in ends)
            row += [listing(printed.get(name, ())) or None, ranges]
        rows.append([*row, _matching_share(size, raw["settings"]["ball"]["tolerances"])])
    for label, key in (
        ("the most from inside C", "inside"),
        ("the most from anywhere", "by_length"),
    ):
        most = [cell for name in PARTS for cell in ("–", listing(spread[key][name].max(axis=0)))]
        rows.append([label, *most, None])
    headers = (f"{name} {source}" for name in PARTS for source in ("printed", "computed"))
    return Table(["start", *headers, Column("seeds that match", ".0%")], rows)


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
    """The paper's identities and inequalities, with d = y − x, in the library's floating-point
    code."""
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
            *along_runs(t, {key: f"step bound ({key})" for key in ("3.9", "3.11")}, "the examples"),
        ]
    )


def against_default(raw: Raw) -> Table:
    """3-CSA and the default solver on the market, to one residual. The paper's start is outside
    C, and the default solver projects it first."""
    return default_comparison(raw["default_runs"])


TABLES = (
    table_1,
    table_2,
    table_3,
    q_readings,
    equilibrium,
    printed_solution,
    table_4,
    twin_starts,
    near_starts,
    table_5,
    seed_spread,
    table_5_unprojected,
    figure_1_arrivals,
    relations,
    against_default,
)
