"""The paper's findings. Those on Tables 3 and 5 and Figure 1 are judged here."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..ledger import (
    EXACT,
    Basis,
    Claim,
    Finding,
    differing,
    faster,
    half_digit,
    listing,
    max_difference,
    not_run,
    point,
    provided,
    unchecked,
    verdict,
)
from ..raw import Raw
from . import published, race_claims, statements
from .closed_form import PARTS, REACH
from .tables import fitted_range, iterate, step_in_row, uniform_length

UNJUDGED = {
    "Lemma 2.5": "a standard result, quoted",
    "Lemma 2.6": "a standard result, quoted",
    "Condition (B.2)": "lost in the copy",
    "Remark 3.3(b)": "it describes the algorithm, in which Q does not occur",
    "Remark 3.3(c)": "it says that the algorithm may be cheaper, which no run can contradict",
}


def findings(raw: Raw) -> Iterator[Finding]:
    yield from statements.on_the_theorem(raw)
    yield _table_3(raw)
    yield from race_claims.findings(raw)
    yield _table_5(raw)
    yield _figure_1(raw)
    yield from statements.on_the_examples(raw)


def _table_3(raw: Raw) -> Finding:
    runs = raw["market_runs"]["printed"], raw["market_runs"]["corrected"]
    tolerance = published.STOP_EPS + half_digit(published.DECIMALS)
    note = (
        f"The price formula gives q = −{published.PRICE_INTERCEPT}·1, where the paper prints "
        f"−{-published.Q}·1. The step 1/(k + 6) is inferred."
    )
    rows = []
    for k, printed in published.TABLE_3.items():
        row = (*printed, published.TABLE_3_STEPS[k])
        gaps = [max_difference((*iterate(run, k), step_in_row(run, k)), row) for run in runs]
        rows.append(
            Claim(
                f"table3.row{k}",
                "Table 3",
                f"Iterate {k} and its step length",
                "Table 3",
                point(printed),
                f"{point(iterate(runs[1], k))}, {gaps[1]:.1e} away; "
                f"{gaps[0]:.2f} with q as printed",
                f"{tolerance:g}: the printed stopping tolerance plus half the last printed digit",
                verdict(*(gap <= tolerance for gap in gaps)),
                note,
                basis=Basis.INFERRED,
                post_hoc=True,
            )
        )
    stop = Claim(
        "table3.stop",
        "Example 4.1",
        f"The run stops after {published.LAST} iterations",
        "Table 3",
        f"{published.LAST}",
        f"{runs[1]['nit']}; {runs[0]['nit']} with q as printed",
        EXACT,
        verdict(*(run["nit"] == published.LAST for run in runs)),
        note,
        basis=Basis.INFERRED,
    )
    reasons = differing(raw["settings"], published.MARKET_SETTINGS)
    if any(run["status"] != "rule_met" for run in runs):
        reasons.append(race_claims.unstopped(raw, "market"))
    return Finding(
        "Table 3",
        f"Every printed iterate, and the stop at iteration {published.LAST}, follow once q is "
        f"−{published.PRICE_INTERCEPT}·1, as the price formula gives; (4.2) is false as printed, "
        f"with −{-published.Q}·1.",
        [*provided(reasons, *rows, stop), statements.formula_for_zeta(raw)],
        headline=True,
    )


def _both(counts: Any) -> str:
    return " and ".join(listing(counts[name]) for name in PARTS)


def _block(raw: Raw, m: int) -> Claim:
    """One block of Table 5: the six counts for one m."""
    section, printed = "Which starts give Table 5", published.TABLE_5[m]
    run = next((run for run in raw["unprojected_runs"] if run["m"] == m), None)
    if run is None:
        return not_run(f"table5.m{m}", "Table 5", section)
    inside, anywhere = (
        {name: raw["seed_spread"][key][name].max(axis=0) for name in PARTS}
        for key in ("inside", "by_length")
    )
    same = all(np.array_equal(run[name], printed[name]) for name in PARTS)
    if run["low"] < REACH:
        cause = (
            f"From inside C the counts cannot exceed {_both(inside)}, so the start lay outside. "
            f"Up to a length of {REACH:g} it makes no difference whether P_C is applied."
        )
    else:
        cause = f"With P_C no start gives more than {_both(anywhere)}; without it these follow."
    return Claim(
        f"table5.m{m}",
        "Table 5",
        f"Iterations of 3-CSA and SAL for m = {m}",
        section,
        _both(printed),
        f"{_both(run)} without P_C, for ‖x⁰‖ from {fitted_range(run)}",
        "none: one fitted length must give all six counts",
        verdict(same and run["low"] < 1, same),
        f"{cause} The length is fitted and the tolerances are inferred. The law of the start stays "
        f"unexplained: one uniform in [0, 1]ᵐ has a length near {uniform_length(m):.1f}.",
        basis=Basis.FITTED,
        post_hoc=True,
    )


def _table_5(raw: Raw) -> Finding:
    rows, settings = raw["ball_runs"], raw["settings"]
    ahead = sum(row["3-CSA"] < row["SAL"] for row in rows)
    fewer = Claim(
        "table5.iterations",
        "Table 5",
        "3-CSA needs fewer iterations than SAL",
        "Table 5",
        "in every row",
        f"in {ahead} of {len(rows)} rows",
        EXACT,
        verdict(ahead == len(rows)),
        "The tolerances, and a start uniform in [0, 1]ᵐ, are inferred.",
        basis=Basis.INFERRED,
    )
    total: dict[str, Any] = {
        key: sum(row["times"][key] for row in rows) for key in rows[0]["times"]
    }
    printed = {name: sum(sum(t[name]) for t in published.TABLE_5_CPU.values()) for name in PARTS}
    cpu = faster(
        "table5.cpu",
        "Table 5",
        "3-CSA takes less CPU time than SAL, in their closed forms",
        "Table 5",
        (printed["3-CSA"], printed["SAL"]),
        (total["3-CSA, closed form"], total["SAL, closed form"]),
        "Run as general methods, with three prox steps against two, 3-CSA is "
        f"{total['SAL'].min() / total['3-CSA'].min():.2f} times as fast.",
        basis=Basis.INFERRED,
    )
    reasons = differing(settings, published.BALL_ORDER_SETTINGS)
    if not all(row["stopped"] for row in rows):
        reasons.append(race_claims.unstopped(raw, "ball"))
    blocks = [_block(raw, m) for m in published.TABLE_5]
    counts = sum(len(block[name]) for block in published.TABLE_5.values() for name in PARTS)
    return Finding(
        "Table 5",
        f"All {counts} counts follow from the paper's closed forms without the projection P_C, "
        "from one start outside C for each m; we fitted its length, and how it was drawn stays "
        "unexplained.",
        [
            *provided(differing(settings, published.BALL_SETTINGS), *blocks),
            *provided(reasons, fewer, cpu),
        ],
        headline=True,
    )


def _figure_1(raw: Raw) -> Finding:
    target = raw["settings"]["figure"]["target"]
    runs = {
        name: [run for run in raw["figure_runs"] if run["name"] == name]
        for name in published.FIGURE_1_METHODS
    }

    def arrivals(name: str) -> str:
        return ", ".join(str("never" if r["reached"] is None else r["reached"]) for r in runs[name])

    def ratio(rival: str, key: str) -> float:
        ours, theirs = (sum(run[key].min() for run in runs[name]) for name in ("3-CSA", rival))
        return theirs / ours

    rows = [
        unchecked(
            "figure1.curves",
            "Figure 1",
            "The plotted curves",
            "Figure 1",
            "lost in the copy",
            "The copy keeps only the axes and legends. We redraw the figure.",
        )
    ]
    for rival in published.FIGURE_1_METHODS[1:]:
        seen = f"Iterations to {target:g}: {arrivals('3-CSA')} against {arrivals(rival)}."
        timed = all(run["reached"] is not None for run in (*runs["3-CSA"], *runs[rival]))
        if timed:
            seen += f" In our library 3-CSA is {ratio(rival, 'times'):.2f} times as fast."
        if timed and rival == "SGA":
            seen += (
                " That includes our overhead for each prox step: with both in closed form it is "
                f"{ratio(rival, 'closed_form_times'):.2f} times as fast."
            )
        rows.append(
            unchecked(
                f"figure1.{rival.lower()}",
                "Figure 1",
                f"3-CSA does better than {rival} in CPU time",
                "Figure 1",
                "faster",
                f"The paper only cites {rival}, so its form is our guess. {seen}",
                basis=Basis.ASSUMED,
                timing=timed,
            )
        )
    return Finding(
        "Figure 1",
        "The curves are lost in our copy, and the three rivals are only cited, so our redrawing "
        "neither confirms nor contradicts the figure.",
        rows,
    )
