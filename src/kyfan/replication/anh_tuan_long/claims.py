"""Verdicts on the paper's tables and theorems."""

from collections.abc import Iterator

import numpy as np

from ..raw import Raw
from ..verdicts import (
    EXACT,
    ROUNDING,
    Claim,
    both,
    half_digit,
    listing,
    point,
    relation,
    unchecked,
    verdict,
)
from . import published

_LOST = (
    "The copy lost the example's data. A run on an assumed stand-in cannot confirm or refute it."
)
_INFERRED = "The algorithm is inferred from the prose and proofs."
_EVIDENCE = f"{_INFERRED} Numerical evidence, not proof."


def claims(raw: Raw) -> Iterator[Claim]:
    for group in (_tables, _theorems):
        yield from group(raw)


def headline(raw: Raw) -> str:
    distances = raw["first_example"]["printed_from_start"]
    return (
        "the data are lost in our copy, but Table 1's distance from the start falls from "
        f"{distances.max():.2f} to {distances[-1]:.2f}, which the algorithm rules out."
    )


def _tables(raw: Raw) -> Iterator[Claim]:
    last = point(published.TABLE_1[published.LAST])
    yield unchecked(
        "table1.iterates", "Table 1", "The iterates of Example 4.1", "Table 1", "15 rows", _LOST
    )
    yield unchecked(
        "table1.solution",
        "Table 1",
        f"The run ends at a solution after {published.LAST} iterations",
        "Table 1",
        last,
        f"{_LOST} Its distance, gap and gains cannot be computed either.",
    )
    distances = raw["first_example"]["printed_from_start"]
    fall = (np.maximum.accumulate(distances) - distances).max()
    tolerance = 2 * 5**0.5 * half_digit(published.DECIMALS)
    yield Claim(
        "table1.recedes",
        "Table 1, Lemma 3.2",
        "The printed iterates come from Algorithm 2.1, so ‖xᵏ − x⁰‖ never falls",
        "A check that needs no data",
        "never falls",
        f"it falls by {fall:.4f}, from {distances.max():.4f} to {distances[-1]:.4f}",
        f"{tolerance:.2g}: the length of half a last digit in each coordinate of two rows",
        verdict(fall <= tolerance),
        "Each iterate lies in a half-space whose nearest point to x⁰ is the iterate before. This "
        "uses only the printed table and the half-space Hₖ, which the prose gives in full.",
    )
    for name, entries in published.TABLE_2.items():
        counts = listing((count for count, _ in entries), "d")
        id = f"table2.{name.split()[0].lower()}"
        yield unchecked(id, "Table 2", f"The iterations of {name}", "Table 2", counts, _LOST)
    wins = sum(a[1] < b[1] for a, b in zip(*published.TABLE_2.values(), strict=True))
    yield unchecked(
        "table2.cpu",
        "Table 2",
        "The order of the two methods in CPU time",
        "Table 2",
        f"Algorithm 2.1 is faster on {wins} of 5 problems",
        f"{_LOST} The form of IPLE is assumed too.",
    )
    yield unchecked(
        "examples.pseudomonotone",
        "Section 4",
        "Both examples are pseudomonotone and meet the theorem's assumptions",
        "The stand-ins",
        "they do",
        _LOST,
    )
    method = raw["settings"]["method"]
    limit = method["beta"] / (2 * published.INVERSE_NORM**2)
    yield Claim(
        "parameters",
        "Example 4.2",
        "σ is within the algorithm's range",
        "The algorithm",
        "σ = 1.2, β = 5, ‖Ā⁻¹‖ = 1",
        f"σ = {method['sigma']:g} and β/(2‖Ā⁻¹‖²) = {limit:g}",
        EXACT,
        verdict(method["sigma"] < limit),
    )


def _theorems(raw: Raw) -> Iterator[Claim]:
    t, drawn, section = raw["theorems"], raw["limit_runs"], "The theorems"
    for key, claim in (
        ("keeps", "Both cuts keep every solution"),
        ("recedes", "The distance from the start never falls"),
    ):
        yield relation(
            f"lemma.3.2.{key}", "Lemma 3.2", claim, section, both(t, key), note=_INFERRED
        )
    runs = [*t["limits"], drawn["runs"]["InteriorApproximal"]]
    passed = sum(run["closing"] and run["error"] <= run["bound"] + ROUNDING for run in runs)
    yield Claim(
        "theorem.3.3",
        "Theorem 3.3",
        "The limit is the projection of the start on the solution set",
        section,
        "the projection",
        f"{passed} of {len(runs)} runs, on problems with a polyhedron of solutions, keep "
        "closing in on it and end within the tolerance of the projection",
        "δ + √(δ² + 2dδ), which the theorem's proof implies for a run that stops δ short of a "
        "solution set at distance d",
        verdict(passed == len(runs)),
        f"Convergence is slow when the projection is a vertex. {_EVIDENCE}",
    )
    growing = t["late_growth"] >= 1
    yield Claim(
        "theorem.3.5",
        "Theorem 3.5",
        "The iterates diverge when there is no solution",
        section,
        "they go to infinity",
        f"the distance from the start outgrows log k in {growing.sum()} of {growing.size} runs",
        "growth like log k, which is unbounded, over the last two quadruplings of k",
        verdict(growing.all()),
        _EVIDENCE,
    )
