"""The findings on Example 4.2: Table 4, and the ranking that is drawn from it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from ...ledger import (
    EXACT,
    Basis,
    Claim,
    Finding,
    differing,
    faster,
    faults,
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
from .rules import MIN_FREQUENCY, ending, runs_by_start, unstopped

Runs: TypeAlias = list[dict[str, Any]]

_INFERRED = "The first column of A and the step sizes 1/k are inferred."


def _race(raw: Raw, name: str) -> Runs:
    """A method's runs from the paper's four starts, or none if any is missing."""
    runs = runs_by_start(raw["race_runs"], name)
    return [runs[s] for s in published.STARTS] if set(published.STARTS) <= runs.keys() else []


def _reasons(raw: Raw, runs: Runs) -> list[str]:
    reasons = differing(raw["settings"], published.RACE_SETTINGS)
    return reasons + [unstopped(raw, "race") for run in runs if run["status"] != "rule_met"]


def _printed_counts(name: str) -> list[Any]:
    """A method's counts, with a dash where it did not finish."""
    return [entry[1] if entry else "–" for entry in published.TABLE_4[name]]


def _printed_seconds(name: str) -> float:
    return sum(entry[0] for entry in published.TABLE_4[name] if entry)


def _seconds(runs: Runs) -> Any:
    """Repeated timings of all four runs together."""
    size = min(len(run["times"]) for run in runs)
    return sum(run["times"][:size] for run in runs)


def table_4(raw: Raw) -> Finding:
    rows = [row for name in PARTS for row in _counts(raw, name)]
    exact = sum(row.computed == row.published for row in rows)
    return Finding(
        "Table 4, 3-CSA and SAL",
        f"We match {exact} of the {len(rows)} iteration counts of the new and the older splitting "
        "exactly. The others are off by one, which a small solver error explains. We chose the "
        "size of that error.",
        [*rows, *_cpu(raw)],
    )


@reads("race_runs", "noisy_runs", "proofs")
def _counts(raw: Raw, name: str) -> list[Claim]:
    runs, printed = _race(raw, name), _printed_counts(name)
    ids = [f"table4.{name.lower()}.start{i}" for i in range(1, len(printed) + 1)]
    if not runs:
        return [not_run(id=id, source="Table 4", section="Table 4") for id in ids]
    rows = [
        Claim(
            id=id,
            source="Table 4",
            claim=f"Iterations of {name} from ({listing(run['start'])})",
            section="Table 4",
            published=f"{count}",
            computed=f"{run['nit']}",
            tolerance=EXACT,
            verdict=verdict(run["nit"] == count),
            note=_INFERRED,
            basis=Basis.INFERRED,
        )
        for id, run, count in zip(ids, runs, printed, strict=True)
    ]
    first, third = published.TWIN_STARTS
    reasons = _reasons(raw, runs)
    if runs[first]["nit"] != runs[third]["nit"]:
        reasons.append("our runs from the first and third starts differ, though they must agree")
    rows[third] = _within_solver_error(raw, rows[third], runs[third], printed[third])
    return provided(reasons, *rows)


def _within_solver_error(raw: Raw, row: Claim, run: dict[str, Any], printed: int) -> Claim:
    """The row on the third start. Only it needs an allowance, as no exact run can give it."""
    counts = runs_by_start(raw["noisy_runs"], run["name"])[tuple(run["start"])]["nit"]
    frequency, size = np.mean(counts == printed), raw["settings"]["solver_error"]["size"]
    row = replace(
        row,
        computed=f"{run['nit']}; with solver error, {printed} in {frequency:.0%} of the runs",
        tolerance=f"off by at most one, and found in at least {MIN_FREQUENCY:.0%} of our runs with "
        f"a random error of {size:g} in each subproblem: our choice",
        verdict=verdict(abs(run["nit"] - printed) <= 1 and frequency >= MIN_FREQUENCY),
        note="The first and third starts give one exact run, yet the table has two counts for "
        "them, so its runs were not exact. The paper computes P numerically and states no "
        f"accuracy: we chose the size of the error. {_INFERRED}",
        basis=Basis.FITTED,
        post_hoc=True,
    )
    reasons = differing(raw["settings"], published.NOISY_SETTINGS) + faults(raw["proofs"]["twins"])
    return provided(reasons, row)[0]


@reads("race_runs")
def _cpu(raw: Raw) -> list[Claim]:
    two, three = _race(raw, "SAL"), _race(raw, "3-CSA")
    if not two:
        return [not_run(id="table4.cpu.sal", source="Table 4", section="Table 4")]
    row = faster(
        id="table4.cpu.sal",
        source="Table 4",
        claim="SAL takes less CPU time than 3-CSA, over the four starts",
        section="Table 4",
        printed=(_printed_seconds("SAL"), _printed_seconds("3-CSA")),
        measured=(_seconds(two), _seconds(three)),
        basis=Basis.INFERRED,
    )
    return provided(_reasons(raw, two + three), row)


def rivals(raw: Raw) -> Finding:
    return Finding(
        "Table 4, other methods",
        "We cannot judge the counts of the three other methods. The paper only cites them, so we "
        "had to guess their forms.",
        _guessed(raw),
    )


@reads("race_runs")
def _guessed(raw: Raw) -> Iterator[Claim]:
    """The rows on methods whose forms are ours. Each note says what our form did."""
    row = partial(unchecked, source="Table 4", section="Table 4", basis=Basis.ASSUMED)
    guess = "The paper only cites {}, so its form is our guess.".format

    def endings(name: str) -> str:
        return ", ".join(str(ending(run)) for run in _race(raw, name)) or "not run"

    for i, (start, count) in enumerate(zip(published.STARTS, _printed_counts("ALS"), strict=True)):
        yield row(
            id=f"table4.als.start{i + 1}",
            claim=f"Iterations of ALS from ({listing(start)})",
            published=f"{count}",
            why=f"{guess('ALS')} Our counts are {endings('ALS')}. We chose the form for its fit to "
            "this table, so the agreement is no evidence.",
        )
    als, three = _race(raw, "ALS"), _race(raw, "3-CSA")
    ratio = _seconds(als).min() / _seconds(three).min() if als else None
    yield row(
        id="table4.cpu.als",
        claim="3-CSA takes less CPU time than ALS, over the four starts",
        published=f"{_printed_seconds('ALS') / _printed_seconds('3-CSA'):.2f} times as fast",
        why=guess("ALS") + (f" Against it 3-CSA is {ratio:.2f} times as fast." if als else ""),
        timing=True,
    )
    seconds, count = next(entry for entry in published.TABLE_4["SGA"] if entry)
    yield row(
        id="table4.sga",
        claim="SGA finishes within 100 s only from the second start",
        published=listing(_printed_counts("SGA"), ""),
        why=f"{guess('SGA')} Our counts are {endings('SGA')}. At the printed pace, 100 s allow "
        f"about {round(published.TIME_LIMIT / seconds * count, -2):.0f} iterations.",
    )
    yield row(
        id="table4.gea",
        claim="GEA finishes from no start",
        published=listing(_printed_counts("GEA"), ""),
        why=f"{guess('GEA')} Its step is illegible too. From the four starts, a long step gives: "
        f"{endings('GEA')}. A short one gives: {endings('GEA, short step')}.",
    )


@reads("race_runs", "near_start_runs")
def ranking(raw: Raw) -> Finding:
    """The remark is drawn from Table 4, so it is judged on that table and as a tendency."""
    counts, three, two = raw["near_start_runs"], _race(raw, "3-CSA"), _race(raw, "SAL")
    lead = counts["SAL"] - counts["3-CSA"]
    wins, losses = int((lead > 0).sum()), int((lead < 0).sum())
    in_table = [
        new["nit"] < old["nit"]
        for new, old in zip(three, two, strict=True)
        if np.linalg.norm(new["start"]) <= published.NEAR
    ]
    row = Claim(
        id="ranking.near",
        source="Example 4.2",
        claim=f"By Table 4, 3-CSA is best if the start is near, say ‖x⁰ − x*‖ ≤ {published.NEAR}",
        section="Is 3-CSA best near the solution",
        published="best",
        computed=f"it beats SAL from {sum(in_table)} of {len(in_table)} such starts in the table, "
        f"and from {wins} of {lead.size} random ones; it loses from {losses}",
        tolerance="a win from each such start in the table, and from most random ones: our choice",
        verdict=verdict(all(in_table) and wins > lead.size / 2),
        note="The remark sums up a table, and claims nothing of every start. The third start lies "
        "just outside the radius, and from it our exact runs put SAL ahead. We compare only with "
        f"SAL, since the other methods' forms are our guesses. {_INFERRED}",
        basis=Basis.INFERRED,
        post_hoc=True,
    )
    reasons = differing(raw["settings"], published.NEAR_SETTINGS) + _reasons(raw, three + two)
    if not in_table:
        reasons.append("race.starts leaves out a start of the table")
    if not counts["stopped"]:
        reasons.append(unstopped(raw, "race"))
    return Finding(
        "Ranking in Example 4.2",
        "That the new method is best near the solution holds as a tendency. We test it only "
        f"against the older one, which it beats from {wins} of {lead.size} random starts. It loses "
        f"from {losses}.",
        provided(reasons, row),
    )
