"""The findings on Example 4.3: Table 5 and Figure 1."""

from functools import partial
from typing import Any

import numpy as np

from ...ledger import (
    EXACT,
    Basis,
    Claim,
    Finding,
    differing,
    faster,
    listing,
    not_run,
    provided,
    reads,
    unchecked,
    verdict,
)
from ...raw import Raw
from .. import published
from ..checks.closed_form import PARTS
from .rules import MIN_FREQUENCY, giving, unstopped

_INFERRED = "The tolerances, and a start that is uniform in [0, 1]ᵐ, are inferred."


def table_5(raw: Raw) -> Finding:
    return Finding(
        "Table 5",
        "Of the 24 iteration counts, 18 follow from the printed algorithm, but only from starts "
        "outside the feasible set. No start gives the six for 2000 variables. They do follow if a "
        "projection is left out and the start is also drawn for 500 variables.",
        [*(_block(raw, m) for m in published.TABLE_5), *_order(raw)],
    )


def _both(counts: Any) -> str:
    return " and ".join(listing(counts[name]) for name in PARTS)


@reads("seed_spread", "ball_runs")
def _block(raw: Raw, m: int) -> Claim:
    """The six counts for one m. They come from one random start, so they must occur together."""
    spread, printed = raw["seed_spread"], published.TABLE_5[m]
    outcomes = next((size["projected"] for size in spread["sizes"] if size["m"] == m), None)
    if outcomes is None:
        return not_run(id=f"table5.m{m}", source="Table 5", section="Table 5")
    frequency = giving(outcomes, printed)["fraction"]
    commonest = max(outcomes, key=lambda outcome: outcome["fraction"])
    row = Claim(
        id=f"table5.m{m}",
        source="Table 5",
        claim=f"Iterations of 3-CSA and SAL for m = {m}",
        section="Table 5",
        published=_both(printed),
        computed=f"all six from {frequency:.0%} of the random starts; most often "
        f"{_both(commonest['counts'])}",
        tolerance=f"all six together, from at least {MIN_FREQUENCY:.0%} of the starts: our choice",
        verdict=verdict(frequency >= MIN_FREQUENCY),
        note=f"{_cause(spread, printed)} {_INFERRED}",
        basis=Basis.INFERRED,
        post_hoc=True,
    )
    reasons = differing(raw["settings"], published.BALL_SETTINGS)
    runs = [run for run in raw["ball_runs"] if run["m"] == m]
    if not giving(outcomes[:1], {name: [run[name] for run in runs] for name in PARTS})["fraction"]:
        reasons.append("from the first start, the library's counts are not the closed forms'")
    return provided(reasons, row)[0]


def _cause(spread: dict[str, Any], printed: Any) -> str:
    """What kind of start, or of program, a block of Table 5 needs."""
    if all(np.less_equal(printed[name], spread["anywhere"][name]).all() for name in PARTS):
        inside = _both(spread["inside"])
        return f"The start lay outside C, since from inside no counts exceed {inside}."
    cause = f"No start gives more than {_both(spread['anywhere'])}."
    for size in spread["sizes"]:
        found = giving(size["unprojected"], printed)
        if found["fraction"] >= MIN_FREQUENCY:
            cause += (
                " The cause may be innocent: if P_C is left out, these counts follow from starts "
                f"of length {found['shortest']:.1f} to {found['longest']:.1f}, which "
                f"{found['fraction']:.0%} of the starts for m = {size['m']} have."
            )
    return cause


@reads("ball_runs")
def _order(raw: Raw) -> list[Claim]:
    runs = raw["ball_runs"]
    ahead = sum(run["3-CSA"] < run["SAL"] for run in runs)
    fewer = Claim(
        id="table5.iterations",
        source="Table 5",
        claim="3-CSA needs fewer iterations than SAL",
        section="Table 5",
        published="in every row",
        computed=f"in {ahead} of {len(runs)} rows",
        tolerance=EXACT,
        verdict=verdict(ahead == len(runs)),
        note=_INFERRED,
        basis=Basis.INFERRED,
    )
    total: dict[str, Any] = {
        key: sum(run["times"][key] for run in runs) for key in runs[0]["times"]
    }
    printed = {name: sum(sum(t[name]) for t in published.TABLE_5_CPU.values()) for name in PARTS}
    cpu = faster(
        id="table5.cpu",
        source="Table 5",
        claim="3-CSA takes less CPU time than SAL, in their closed forms",
        section="Table 5",
        printed=(printed["3-CSA"], printed["SAL"]),
        measured=(total["3-CSA, closed form"], total["SAL, closed form"]),
        note="Run as general methods, with three prox steps against two, 3-CSA is "
        f"{total['SAL'].min() / total['3-CSA'].min():.2f} times as fast.",
        basis=Basis.INFERRED,
    )
    reasons = differing(raw["settings"], published.BALL_ORDER_SETTINGS)
    if not all(run["stopped"] for run in runs):
        reasons.append(unstopped(raw, "ball"))
    return provided(reasons, fewer, cpu)


@reads("figure_runs")
def figure_1(raw: Raw) -> Finding:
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

    row = partial(unchecked, source="Figure 1", section="Figure 1")
    rows = [
        row(
            id="figure1.curves",
            claim="The plotted curves",
            published="lost in the copy",
            why="The copy keeps only the axes and legends. We redraw the figure.",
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
            row(
                id=f"figure1.{rival.lower()}",
                claim=f"3-CSA does better than {rival} in CPU time",
                published="faster",
                why=f"The paper only cites {rival}, so its form is our guess. {seen}",
                basis=Basis.ASSUMED,
                timing=timed,
            )
        )
    return Finding(
        "Figure 1",
        "We can neither confirm nor contradict the figure. Its curves are lost in our copy, and "
        "the paper only cites the three rival methods.",
        rows,
    )
