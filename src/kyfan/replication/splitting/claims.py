"""Verdicts on the paper's tables and figure."""

from collections.abc import Iterator
from typing import Any

from ..raw import Raw
from ..verdicts import (
    EXACT,
    Claim,
    apart,
    faster,
    half_digit,
    listing,
    not_run,
    point,
    unchecked,
    verdict,
)
from . import published
from .closed_form import PARTS
from .statements import statements
from .tables import iterate, matching_share, printed_race, step_in_row

_Q = "The price formula gives q = −200·1, not the printed −100·1. The step 1/(k + 6) is inferred."
_INFERRED = "The first column of A and the steps 1/k are inferred."


def claims(raw: Raw) -> Iterator[Claim]:
    for group in (_table_3, _table_4, _rankings, _table_5, _figure_1, statements):
        yield from group(raw)


def headline(raw: Raw) -> str:
    most = raw["seed_spread"]["by_length"]["3-CSA"].max()
    return (
        "Table 3 reproduces once q is −200, not the printed −100; Table 5 reports "
        f"{published.TABLE_5[2000]['3-CSA'][-1]} iterations where no start gives over {most}."
    )


def _table_3(raw: Raw) -> Iterator[Claim]:
    runs = raw["market_runs"]["printed"], raw["market_runs"]["corrected"]
    tolerance = published.STOP_EPS + half_digit(published.DECIMALS)
    rule = f"{tolerance:g}: the stopping tolerance plus half the last printed digit"
    for k, printed in published.TABLE_3.items():
        row = (*printed, published.TABLE_3_STEPS[k])
        gaps = [apart((*iterate(run, k), step_in_row(run, k)), row) for run in runs]
        yield Claim(
            f"table3.row{k}",
            "Table 3",
            f"Iterate {k} and its step length",
            "Table 3",
            point(printed),
            f"{point(iterate(runs[1], k))}, {gaps[1]:.1e} away; {gaps[0]:.2f} with q as printed",
            rule,
            verdict(*(gap <= tolerance for gap in gaps)),
            _Q,
        )
    yield Claim(
        "table3.stop",
        "Example 4.1",
        f"The run stops after {published.LAST} iterations",
        "Table 3",
        f"{published.LAST}",
        f"{runs[1]['nit']}; {runs[0]['nit']} with q as printed",
        EXACT,
        verdict(*(run["nit"] == published.LAST for run in runs)),
        _Q,
    )
    judged = runs[1]["printed_point"]
    yield Claim(
        "table3.accuracy",
        "Example 4.1",
        "The last iterate is the equilibrium, to the stopping tolerance",
        "How good is the printed solution",
        point(published.TABLE_3[published.LAST]),
        f"{judged['distance']:.2g} from the equilibrium; gap {judged['gap']:.2g}; "
        f"best gain from deviating {judged['gain']:.2g}",
        rule,
        verdict(*(run["printed_point"]["distance"] <= tolerance for run in runs)),
        "The paper calls the point an approximation, and it is a fair one. But steps shrink like "
        "1/k, so a short step does not mean a small error. Judged with the corrected q.",
    )


def _race(raw: Raw, name: str) -> list[dict[str, Any]] | None:
    """A method's runs from the paper's four starts, or None if any is missing."""
    runs = {tuple(run["start"]): run for run in raw["race_runs"] if run["name"] == name}
    return [runs[s] for s in published.STARTS] if set(published.STARTS) <= runs.keys() else None


def _table_4(raw: Raw) -> Iterator[Claim]:
    forms = {
        "3-CSA": "",
        "SAL": "",
        "ALS": "The form of ALS is assumed, and was the best of 24 tried against this row, so "
        "agreement is weak evidence.",
    }
    cause = (
        "The counts differ. The paper evaluates P by an inner solver whose accuracy it does not "
        "give, which may explain a difference of one."
    )
    for name, form in forms.items():
        for i, run in enumerate(_race(raw, name) or [], 1):
            _, count = printed_race(name, run["start"]) or (0, 0)
            same = run["nit"] == count
            yield Claim(
                f"table4.{name.lower()}.start{i}",
                "Table 4",
                f"Iterations of {name} from ({listing(run['start'])})",
                "Table 4",
                f"{count}",
                f"{run['nit']}",
                EXACT,
                verdict(same),
                " ".join(filter(None, ["" if same or form else cause, form, _INFERRED])),
            )
    sga, gea, safe = (_race(raw, name) for name in ("SGA", "GEA", "GEA, short step"))
    if not (sga and gea and safe):
        yield not_run("table4", "Table 4", "Table 4")
        return
    seconds, count = next(entry for entry in published.TABLE_4["SGA"] if entry)
    budget = published.TIME_LIMIT / seconds * count
    entries = zip(sga, published.TABLE_4["SGA"], strict=True)
    yield Claim(
        "table4.sga",
        "Table 4",
        "SGA finishes within 100 s only from the second start",
        "Table 4",
        f"–, {count}, –, –",
        ", ".join(("" if r["status"] == "rule_met" else "over ") + str(r["nit"]) for r in sga),
        f"exact; a dash means over {budget:,.0f} iterations, which is 100 s at the printed pace",
        verdict(all(r["nit"] == entry[1] if entry else r["nit"] > budget for r, entry in entries)),
        f"The form of SGA is assumed. {_INFERRED}",
    )
    reached = [sum(run["status"] == "rule_met" for run in runs) for runs in (gea, safe)]
    yield unchecked(
        "table4.gea",
        "Table 4",
        "GEA finishes from no start",
        "Table 4",
        "–, –, –, –",
        "GEA's step is illegible in the copy, and its form is assumed. It finishes from "
        f"{reached[0]} of 4 starts with the long step tried, and from {reached[1]} with the short.",
    )


def _rankings(raw: Raw) -> Iterator[Claim]:
    three, two, als = (_race(raw, name) for name in ("3-CSA", "SAL", "ALS"))
    if three and two and als:

        def printed(name: str) -> float:
            return sum(entry[0] for entry in published.TABLE_4[name] if entry)

        def measured(runs: list[dict[str, Any]]) -> Any:
            size = min(len(run["times"]) for run in runs)
            return sum(run["times"][:size] for run in runs)

        for key, claim, first, second in (
            ("als", "3-CSA takes less CPU time than ALS", ("3-CSA", three), ("ALS", als)),
            ("sal", "SAL takes less CPU time than 3-CSA", ("SAL", two), ("3-CSA", three)),
        ):
            yield faster(
                f"table4.cpu.{key}",
                "Table 4",
                f"{claim}, over the four starts",
                "Table 4",
                (printed(first[0]), printed(second[0])),
                (measured(first[1]), measured(second[1])),
            )
    counts, radius = raw["near_start_runs"], raw["settings"]["near_starts"]["radius"]
    behind = int((counts["3-CSA"] > counts["SAL"]).sum())
    third = (
        f" From (1, 2, 3, 4, 5) we count {three[2]['nit']} and {two[2]['nit']}."
        if three and two
        else ""
    )
    yield Claim(
        "ranking.near",
        "Example 4.2",
        "3-CSA is the best method whenever ‖x⁰ − x*‖ ≤ 7.4",
        "Is 3-CSA best near the solution",
        "always",
        f"SAL takes fewer steps from {behind} of {counts['SAL'].size} starts within {radius:g}",
        EXACT,
        verdict(behind == 0),
        "The radius rests on the third start, where the paper counts 11 for 3-CSA and 12 for SAL."
        f"{third} {_INFERRED}",
    )


def _table_5(raw: Raw) -> Iterator[Claim]:
    spread, tolerances = raw["seed_spread"], raw["settings"]["ball"]["tolerances"]
    sizes = {size["m"]: size for size in spread["sizes"]}
    inside, anywhere = (
        {name: spread[key][name].max(axis=0) for name in PARTS} for key in ("inside", "by_length")
    )
    for m, printed in published.TABLE_5.items():
        share = matching_share(sizes[m], tolerances) if m in sizes else None
        if share is None:
            yield not_run(f"table5.m{m}", "Table 5", "Table 5")
            continue
        possible = all((printed[name] <= anywhere[name]).all() for name in PARTS)
        most = inside if possible else anywhere
        limits = " and ".join(f"{listing(most[name])} ({name})" for name in PARTS)
        yield Claim(
            f"table5.m{m}",
            "Table 5",
            f"Iterations of 3-CSA and SAL for m = {m}",
            "Which starts give Table 5",
            " and ".join(listing(printed[name]) for name in PARTS),
            f"all six counts appear for {share:.0%} of {len(sizes[m]['SAL']):,} seeds",
            "the range of a seeded ensemble: some seed must give all six counts",
            verdict(all((printed[name] <= inside[name]).all() for name in PARTS), share > 0),
            f"From inside C, as the algorithm requires, the counts cannot exceed {limits}. A start "
            "uniform in [0, 1]ᵐ and the tolerances 1e-3, 1e-4, 1e-5 are inferred."
            if possible
            else f"No start gives more than {limits}, since the first step lands in the ball.",
        )
    rows = raw["ball_runs"]
    ahead = sum(row["3-CSA"] < row["SAL"] for row in rows)
    yield Claim(
        "table5.iterations",
        "Table 5",
        "3-CSA needs fewer iterations than SAL",
        "Table 5",
        "in every row",
        f"in {ahead} of {len(rows)} rows",
        EXACT,
        verdict(ahead == len(rows)),
    )
    total: dict[str, Any] = {
        key: sum(row["times"][key] for row in rows) for key in rows[0]["times"]
    }
    printed_total = {n: sum(sum(t[n]) for t in published.TABLE_5_CPU.values()) for n in PARTS}
    yield faster(
        "table5.cpu",
        "Table 5",
        "3-CSA takes less CPU time than SAL, in their closed forms",
        "Table 5",
        (printed_total["3-CSA"], printed_total["SAL"]),
        (total["3-CSA, closed form"], total["SAL, closed form"]),
        "Run as general methods, with three prox steps against two, 3-CSA is "
        f"{total['SAL'].min() / total['3-CSA'].min():.2f} times as fast.",
    )


def _figure_1(raw: Raw) -> Iterator[Claim]:
    yield unchecked(
        "figure1.curves",
        "Figure 1",
        "The plotted curves",
        "Figure 1",
        "lost in the copy",
        "The copy keeps only the axes and legends. We redraw it, adding SAL and m = 2000.",
    )
    runs, target = raw["figure_runs"], raw["settings"]["figure"]["target"]

    def arrivals(name: str) -> list[Any]:
        return [run["reached"] for run in runs if run["name"] == name]

    def seconds(name: str) -> Any:
        return sum(run["times"] for run in runs if run["name"] == name)

    for rival in ("SGA", "ALS", "EDA"):
        id, claim = f"figure1.{rival.lower()}", f"3-CSA does better than {rival} in CPU time"
        ours, theirs = arrivals("3-CSA"), arrivals(rival)
        counts = " against ".join(", ".join(str(k or "never") for k in ks) for ks in (ours, theirs))
        note = f"The form of {rival} is assumed. Iterations to {target:g}: {counts}."
        if None in ours or None in theirs:
            found = verdict(None not in ours)
            rule = "a method that never reaches the target is the slower"
            yield Claim(id, "Figure 1", claim, "Figure 1", "faster", counts, rule, found, note)
            continue
        yield faster(
            id, "Figure 1", claim, "Figure 1", None, (seconds("3-CSA"), seconds(rival)), note
        )
