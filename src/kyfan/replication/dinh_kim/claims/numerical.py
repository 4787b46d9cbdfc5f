"""Verdicts on Table 3 and on what the paper states about its two examples."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...ledger import (
    Basis,
    Claim,
    Finding,
    corrected,
    differing,
    faster,
    holds,
    listing,
    max_difference,
    not_run,
    point,
    proved,
    provided,
    reads,
    verdict,
)
from ...raw import Raw
from .. import published
from ..published import COUNT_MARGIN, POINT_SPREAD, Row

_FITTED = (
    f"We fitted α₄⁰ = {published.FITTED_ALPHA4} (printed {published.ALPHA4}) and "
    f"η = {published.FITTED_ETA} (not stated) to this table, so agreement is weak evidence. Each "
    "of our runs has a random solver error, of the size that the table shows between the "
    "identical units 5 and 6."
)


def findings(raw: Raw) -> Iterator[Finding]:
    yield from (_table_3(raw), _intercept(raw), _bifunction(raw), _example(raw))


def _table_3(raw: Raw) -> Finding:
    rows = ((published.row_of(runs), runs["x"]) for runs in raw["ensembles"])
    beyond = [row.beyond_range(ends) for row, ends in rows if row]
    return Finding(
        "Table 3",
        "We match the table approximately after changing one cost coefficient from "
        f"{published.ALPHA4} to {published.FITTED_ALPHA4}, which looks like a typo, though "
        "another entry agrees with the printed value. A small bias remains: "
        f"{np.count_nonzero(beyond)} of the {len(published.TABLE_3)} printed end points lie up to "
        f"{max(beyond, default=0):.2f} outside the range of our runs. Our tolerance of "
        f"{POINT_SPREAD:.3f} allows that, but is too wide to tell the rows apart.",
        [*_rows(raw), *_cpu(raw)],
    )


def _matching(runs: list[dict[str, Any]], row: Row) -> dict[str, Any] | None:
    return next((run for run in runs if published.row_of(run) == row), None)


def _unlike_the_paper(raw: Raw, row: Row) -> list[str]:
    """Why our runs cannot stand for this row of Table 3."""
    single = _matching(raw["market_runs"]["printed"]["runs"], row)
    ensemble = _matching(raw["ensembles"], row)
    if not (single and ensemble):
        return ["the settings leave it out"]
    reasons = differing(raw["settings"], published.TABLE_3_SETTINGS)
    if not holds(raw["market_runs"]["library"]):
        reasons.append("the library and the 128-bit runs disagree")
    if {single["status"], *ensemble["status"]} != {"rule_met"}:
        limit = raw["settings"]["runs"]["max_iter"]
        reasons.append(f"the stop did not fire in every run (runs.max_iter = {limit})")
    return reasons


@reads("ensembles", "market_runs")
def _rows(raw: Raw) -> Iterator[Claim]:
    for i, row in enumerate(published.TABLE_3, 1):
        single = _matching(raw["market_runs"]["printed"]["runs"], row)
        ensemble = _matching(raw["ensembles"], row)
        for part, judge in (("point", _end_point), ("iterations", _count)):
            id = f"table3.row{i}.{part}"
            if single and ensemble:
                yield from provided(_unlike_the_paper(raw, row), judge(id, row, single, ensemble))
            else:
                yield not_run(id=id, source="Table 3", section="Table 3")


def _end_point(id: str, row: Row, single: dict[str, Any], ensemble: dict[str, Any]) -> Claim:
    """This rule and `_count`'s take a mean over the runs, so that wide scatter cannot pass."""
    distance, as_printed = row.distances(ensemble["x"]).mean(), max_difference(single["x"], row.x)
    beyond = row.beyond_range(ensemble["x"])
    place = f"{beyond:.2f} outside" if beyond else "inside"
    return Claim(
        id=id,
        source="Table 3",
        claim=f"The end point from ({listing(row.start)}) with ρ = {row.rho:g}",
        section="Table 3",
        published=point(row.x),
        computed=f"our runs end {distance:.2f} away on average, and the printed x₄ lies {place} "
        f"their range; {as_printed:.2f} away with the printed α₄⁰",
        tolerance=f"{POINT_SPREAD:.3f} on average, our choice: the most that two printed end "
        "points differ",
        verdict=verdict(as_printed <= POINT_SPREAD, distance <= POINT_SPREAD),
        note="The match is approximate. One constant point would pass all six rows, so this "
        f"tests the market's data and not the algorithm's path. {_FITTED}",
        basis=Basis.FITTED,
        post_hoc=True,
    )


def _count(id: str, row: Row, single: dict[str, Any], ensemble: dict[str, Any]) -> Claim:
    counts, misfit = ensemble["nit"], row.count_misfit(ensemble["nit"])
    same_point = max_difference(single["x"], row.x) <= POINT_SPREAD
    fits = counts.min() <= row.iterations <= counts.max() and misfit <= COUNT_MARGIN
    return Claim(
        id=id,
        source="Table 3",
        claim=f"The iteration count from ({listing(row.start)}) with ρ = {row.rho:g}",
        section="Solver error",
        published=f"{row.iterations}",
        computed=f"median {np.median(counts):g}, from {counts.min()} to {counts.max()}; "
        f"{misfit:.1f} off on average",
        tolerance=f"inside the range of our runs, and at most {COUNT_MARGIN:g} off on average, our "
        "choice: half the least gap between printed counts from one start",
        verdict=verdict(same_point and single["nit"] == row.iterations, fits),
        note=_FITTED,
        basis=Basis.FITTED,
        post_hoc=True,
    )


@reads("ensembles", "market_runs")
def _cpu(raw: Raw) -> list[Claim]:
    quick, slow = ([row for row in published.TABLE_3 if row.rho == rho] for rho in (0.1, 0.9))
    if reasons := [reason for row in (*quick, *slow) for reason in _unlike_the_paper(raw, row)]:
        return provided(reasons, not_run(id="table3.cpu", source="Table 3", section="Table 3"))
    times = {published.row_of(runs): runs["cpu_time"] for runs in raw["ensembles"]}
    claim = faster(
        id="table3.cpu",
        source="Table 3",
        claim="ρ = 0.1 takes less CPU time than ρ = 0.9",
        section="Table 3",
        printed=(sum(row.cpu for row in quick), sum(row.cpu for row in slow)),
        measured=(sum(times[row] for row in quick), sum(times[row] for row in slow)),
        note="We time the 128-bit runs with solver error, which differ in length.",
        basis=Basis.FITTED,
    )
    return [claim]


@reads("proofs")
def _intercept(raw: Raw) -> Finding:
    price, in_5_2 = published.INTERCEPT, published.INTERCEPT_IN_5_2
    row = corrected(
        id="market.bifunction",
        source="(5.1), (5.2)",
        claim=f"f is the bifunction of the game with price {price} − 2σ",
        section="Which data give Table 3",
        counterexample=raw["proofs"]["intercept"],
        repairs=[raw["proofs"]["game"]],
        note=f"(5.2) prints the intercept as {in_5_2}. Read {price}, as in the price.",
    )
    sentence = f"The price's intercept, {price}, is misprinted once as {in_5_2}."
    return Finding("The intercept in (5.2)", sentence, [row])


@reads("proofs")
def _bifunction(raw: Raw) -> Finding:
    smooth = "The paper says this of the general model. With Table 2's data the costs are smooth."
    stated = (
        ("sum", "f(x, y) + f(y, x) = −(y − x)ᵀA(y − x)", "sum", ""),
        ("nonmonotone", "A is not positive semidefinite, and f is nonmonotone", "nonmonotone", ""),
        ("nonsmooth", "In the market model, f is nonsmooth", "kink", smooth),
    )
    rows = (
        proved(
            id=f"market.{name}",
            source="Section 5",
            claim=claim,
            section="What the paper says of the market",
            proofs=[raw["proofs"][key]],
            note=note,
        )
        for name, claim, key, note in stated
    )
    sentence = (
        "The market model is not monotone and can have kinks, as stated. The instance that the "
        "paper solves has no kink."
    )
    return Finding("The market's bifunction", sentence, rows)


@reads("proofs")
def _example(raw: Raw) -> Finding:
    stated = {
        "solutions": "The solutions are (−1, 0) and the points (t, −t)",
        "minty": "The only Minty solution is (−1, 0)",
    }
    rows = (
        proved(
            id=f"example.{key}",
            source="Introduction",
            claim=claim,
            section="The nonmonotone example",
            proofs=[raw["proofs"][f"example {key}"]],
        )
        for key, claim in stated.items()
    )
    return Finding("The introduction's example", "It has just the solutions stated.", rows)
