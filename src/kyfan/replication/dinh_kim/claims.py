"""Verdicts on Table 3 and on what the paper states about its examples."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..ledger import (
    Basis,
    Claim,
    Finding,
    differing,
    faster,
    holds,
    listing,
    max_difference,
    not_run,
    point,
    proved,
    provided,
    refuted,
    verdict,
)
from ..raw import Raw
from . import published, theory
from .published import COUNT_MARGIN, POINT_SPREAD, Row

UNJUDGED = {
    "Lemma 2.3": "a standard result, quoted",
    "Lemma 2.4": "a standard result, quoted",
}

_STATEMENTS = "What the paper says of the market"
_FITTED = (
    f"α₄⁰ = {published.FITTED_ALPHA4} (printed {published.ALPHA4}) and η = {published.FITTED_ETA} "
    "(not stated) are fitted to this table, so agreement is weak evidence. Each run of the "
    "ensemble has an error in yᵏ of the size that the table shows between the identical "
    "units 5 and 6."
)


def findings(raw: Raw) -> Iterator[Finding]:
    yield Finding(
        "Table 3",
        f"The end points and iteration counts fit a cost coefficient α₄⁰ of "
        f"{published.FITTED_ALPHA4}, not the printed {published.ALPHA4}, once the subproblem error "
        "that the table itself shows is allowed for.",
        _table_3(raw),
        headline=True,
    )
    yield from _market(raw)
    yield _example(raw["proofs"])
    yield from theory.findings(raw)


def _matching(runs: list[dict[str, Any]], row: Row) -> dict[str, Any] | None:
    return next((run for run in runs if published.row_of(run) == row), None)


def _table_3(raw: Raw) -> Iterator[Claim]:
    unlike = differing(raw["settings"], published.TABLE_3_SETTINGS)
    if not holds(raw["market_runs"]["library"]):
        unlike.append("the library and the 128-bit runs disagree")
    limit = raw["settings"]["runs"]["max_iter"]
    timed: dict[Row, Any] = {}
    for i, row in enumerate(published.TABLE_3, 1):
        single = _matching(raw["market_runs"]["printed"]["runs"], row)
        ensemble, id = _matching(raw["ensembles"], row), f"table3.row{i}"
        if not (single and ensemble):
            for part in ("point", "iterations"):
                yield not_run(f"{id}.{part}", "Table 3", "Table 3")
            continue
        reasons = list(unlike)
        if {single["status"], *ensemble["status"]} != {"rule_met"}:
            reasons.append(f"the stop did not fire in every run (runs.max_iter = {limit})")
        if not reasons:
            timed[row] = ensemble["cpu_time"]
        yield from provided(reasons, *_row(id, row, single, ensemble))
    yield from _cpu(timed, unlike)


def _row(id: str, row: Row, single: dict[str, Any], ensemble: dict[str, Any]) -> Iterator[Claim]:
    """Both rules take a mean over the ensemble, so that wide scatter cannot pass them."""
    run = f"from ({listing(row.start)}) with ρ = {row.rho:g}"
    fitted: dict[str, Any] = {"note": _FITTED, "basis": Basis.FITTED, "post_hoc": True}
    away, as_printed = row.distances(ensemble["x"]), max_difference(single["x"], row.x)
    yield Claim(
        f"{id}.point",
        "Table 3",
        f"The end point {run}",
        "Table 3",
        point(row.x),
        f"the ensemble ends {away.mean():.2f} away on average, and {away.min():.3f} at the "
        f"nearest; {as_printed:.2f} with the printed data",
        f"{POINT_SPREAD:.3f} on average: the most that two printed end points differ",
        verdict(as_printed <= POINT_SPREAD, away.mean() <= POINT_SPREAD),
        **fitted,
    )
    counts, off = ensemble["nit"], row.count_misfit(ensemble["nit"])
    fits = counts.min() <= row.iterations <= counts.max() and off <= COUNT_MARGIN
    yield Claim(
        f"{id}.iterations",
        "Table 3",
        f"The iteration count {run}",
        "The subproblem error",
        f"{row.iterations}",
        f"median {np.median(counts):g}, from {counts.min()} to {counts.max()}; {off:.1f} off on "
        "average",
        f"inside the ensemble's range, and at most {COUNT_MARGIN:g} off on average: half the least "
        "gap between printed counts from one start",
        verdict(as_printed <= POINT_SPREAD and single["nit"] == row.iterations, fits),
        **fitted,
    )


def _cpu(timed: dict[Row, Any], unlike: list[str]) -> list[Claim]:
    quick, slow = ([row for row in published.TABLE_3 if row.rho == rho] for rho in (0.1, 0.9))
    if not timed.keys() >= {*quick, *slow}:
        reasons = unlike or ["a run with ρ = 0.1 or 0.9 is left out, or its stop did not fire"]
        return provided(reasons, not_run("table3.cpu", "Table 3", "Table 3"))
    claim = faster(
        "table3.cpu",
        "Table 3",
        "ρ = 0.1 takes less CPU time than ρ = 0.9",
        "Table 3",
        (sum(row.cpu for row in quick), sum(row.cpu for row in slow)),
        (sum(timed[row] for row in quick), sum(timed[row] for row in slow)),
        "Timed over the 128-bit ensemble, whose members differ in length.",
        basis=Basis.FITTED,
    )
    return [claim]


def _market(raw: Raw) -> Iterator[Finding]:
    p = raw["proofs"]
    price, in_5_2 = published.INTERCEPT, published.INTERCEPT_IN_5_2
    game = refuted(
        "market.bifunction",
        "(5.1), (5.2)",
        f"f is the bifunction of the game with price {price} − 2σ",
        "Which data give Table 3",
        p["intercept"],
        p["game"],
        note=f"(5.2) prints the intercept as {in_5_2}. Read {price}, as in the price.",
    )
    yield Finding(
        "The intercept in (5.2)",
        f"It is false as printed that f is the game's bifunction: (5.2) has {in_5_2} where the "
        f"price has {price}, and with {price} it is.",
        [game],
    )
    stated = (
        ("sum", "Section 5", "f(x, y) + f(y, x) = −(y − x)ᵀA(y − x)"),
        ("nonmonotone", "Section 5", "A is not positive semidefinite, and f is nonmonotone"),
        ("minty", "Theorem 3.1", "The market has a Minty solution, as required"),
    )
    yield Finding(
        "The market's bifunction",
        "It is not monotone, as stated, and it has the Minty solution that the theorems need.",
        (proved(f"market.{key}", at, claim, _STATEMENTS, p[key]) for key, at, claim in stated),
    )
    smooth = proved(
        "market.nonsmooth", "Section 5", "f is nonsmooth", _STATEMENTS, p["smooth"], p["kink"]
    )
    if not smooth.withheld:
        kinks = raw["statements"]["kinks"]
        smooth = replace(
            smooth,
            published="not differentiable",
            computed=f"{kinks} kinks with Table 2's data; {smooth.computed}",
            verdict=verdict(kinks > 0, p["kink"]["holds"]),
            note="Read it as a statement about the model. With Table 2's β¹ = 1, each cost is the "
            "larger of two quadratics that touch only at 0.",
        )
    yield Finding(
        "Nonsmooth costs",
        "The model allows kinks, as stated, though the instance that Table 3 solves has none.",
        [smooth],
    )


def _example(p: dict[str, Any]) -> Finding:
    stated = {
        "solutions": "S = {(−1, 0)} ∪ {(t, −t)}",
        "minty": "The only Minty solution is (−1, 0), so S is not within it",
    }
    return Finding(
        "The introduction's example",
        "Its solutions and its one Minty solution are as stated.",
        (
            proved(
                f"example.{key}",
                "Introduction",
                claim,
                "The nonmonotone example",
                p[f"example {key}"],
            )
            for key, claim in stated.items()
        ),
    )
