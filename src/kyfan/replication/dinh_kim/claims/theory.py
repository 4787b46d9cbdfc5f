"""Verdicts on the paper's lemmas and theorems."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...ledger import (
    UNVERIFIED,
    Basis,
    Claim,
    Finding,
    corrected,
    differing,
    max_difference,
    proved,
    provided,
    reads,
    refuted,
    unchecked,
    verdict,
)
from ...raw import Raw
from .. import published

SOLUTION_ATOL = 1e-3
"""How near a solution a run must end. The market's least curvature is about 0.03, so a residual of
1e-6 leaves about 1e-4 at most; the paper's own stop leaves a hundred times this bound."""

_STEPS = "The steps of the proofs"
_THEOREMS = (
    ("3.1", "Algorithm 2", "weakly", "NestedCuts"),
    ("4.1", "Algorithm 4", "strongly", "HybridProjection"),
)
_SLIP = (
    "∂₂f is defined with “∀y ∈ C”, which lets normal vectors of C be added to a subgradient. Read "
    "“∀y ∈ Ω”, as usual. The counterexample needs infinitely many dimensions and normals chosen to "
    "defeat the method; we know of none with ordinary subgradients. In infinite dimensions the "
    f"proof also needs Lemma 2.2's repair. It ends with a passage to the limit. {UNVERIFIED}"
)


def findings(raw: Raw) -> Iterator[Finding]:
    yield Finding(
        "Theorems 3.1 and 4.1",
        "We find no fault in either algorithm, but one definition has a slip. In infinite "
        "dimensions it admits subgradients that can be chosen to prevent convergence. With the "
        "usual definition that example disappears, and our runs of both algorithms converge.",
        [*_theorems(raw), *_runs(raw), _minty(raw), *_inequalities(raw)],
    )
    yield from (_lemma_2_1(raw), _lemma_2_2(raw), _limit_lemmas(raw), _one_iteration(raw))


@reads("proofs")
def _theorems(raw: Raw) -> Iterator[Claim]:
    for number, algorithm, sense, _ in _THEOREMS:
        yield corrected(
            id=f"theorem.{number}",
            source=f"Theorem {number}",
            claim=f"In a Hilbert space, {algorithm} converges {sense} to a solution",
            section="A slip in the definition of a subgradient",
            counterexample=raw["proofs"][f"theorem {number}"],
            repairs=[raw["proofs"]["bounded"]],
            note=_SLIP,
        )


@reads("hybrid_runs", "nonmonotone_runs", "market_runs")
def _runs(raw: Raw) -> Iterator[Claim]:
    equilibrium = raw["market_runs"]["corrected"]["equilibrium"]
    for number, algorithm, _, method in _THEOREMS:
        market = [run for run in raw["hybrid_runs"] if run["method"] == method]
        example = [run for run in raw["nonmonotone_runs"] if run["method"] == method]
        distances = [max_difference(run["x"], equilibrium) for run in market]
        distances += [_from_example_solutions(run["x"]) for run in example]
        near = np.array(distances) <= SOLUTION_ATOL
        reasons = differing(raw["settings"], published.CONVERGENCE_SETTINGS)
        for key, runs in (("hybrid", market), ("nonmonotone", example)):
            if any(run["status"] != "solved" for run in runs):
                limit = raw["settings"][key]["max_iter"]
                reasons.append(f"the stop did not fire in every run ({key}.max_iter = {limit})")
        claim = Claim(
            id=f"theorem.converges.{number}",
            source=f"Theorem {number}",
            claim=f"{algorithm} converges to a solution of the paper's two nonmonotone examples",
            section="Algorithm 4",
            published="converges",
            computed=f"{near.sum()} of {near.size} runs end near an exact solution",
            tolerance=f"{SOLUTION_ATOL:g} in the max norm, our choice",
            verdict=verdict(near.all()),
            note="These runs and their parameters are ours. They take the gradient for wᵏ.",
            basis=Basis.INFERRED,
            supporting=True,
        )
        yield from provided(reasons, claim)


def _from_example_solutions(x: Any) -> float:
    """The distance (max norm) to the nearer of (−1, 0) and the line of points (t, −t)."""
    return min(max_difference(x, (-1, 0)), abs(x[0] + x[1]) / 2)


@reads("proofs")
def _minty(raw: Raw) -> Claim:
    return proved(
        id="market.minty",
        source="Theorem 3.1",
        claim="The market has the Minty solution that the theorems assume",
        section="What the paper says of the market",
        proofs=[raw["proofs"]["minty"]],
        supporting=True,
    )


@reads("proofs")
def _inequalities(raw: Raw) -> Iterator[Claim]:
    for keys, source, claim in (
        (["3.5"], "(3.5)", "The squared distance to a Minty solution falls by the squared step"),
        (["3.7"], "(3.7), (4.11)", "If ‖wᵏ‖ ≤ L, the step is at least (ηₖρ/2L)‖xᵏ − yᵏ‖²"),
        (["3.14"], "(3.14), (4.17)", "A refused trial point bounds f(xᵏ, yᵏ) from above"),
        (["4.6"], "(4.6)", "Algorithm 4's distance from its start never falls"),
        (["4.8", "4.9"], "(4.8), (4.9)", "That distance's growth bounds the step and ‖uᵏ − xᵏ‖"),
    ):
        yield proved(
            id=f"theorem.{keys[0]}",
            source=source,
            claim=claim,
            section=_STEPS,
            proofs=[raw["proofs"][key] for key in keys],
            supporting=True,
        )


@reads("proofs")
def _lemma_2_1(raw: Raw) -> Finding:
    row = proved(
        id="lemma.2.1",
        source="Lemma 2.1(c)",
        claim="The projection is firmly nonexpansive",
        section=_STEPS,
        proofs=[raw["proofs"]["2.1c"]],
        note="We derive it from part (b), which is standard.",
    )
    return Finding("Lemma 2.1(c)", "This standard inequality for projections holds.", [row])


@reads("proofs")
def _lemma_2_2(raw: Raw) -> Finding:
    row = refuted(
        id="lemma.2.2",
        source="Lemma 2.2",
        claim="Subgradients stay bounded along weakly convergent sequences in Ω",
        section="Lemma 2.2",
        counterexample=raw["proofs"]["lemma 2.2"],
        repairs=[raw["proofs"]["bounded"]],
        note="Repair: assume finite dimensions, or that yᵏ stays some δ inside Ω, as it does if Ω "
        "is the whole space. The lemma is quoted, and we did not see its source. The example and "
        f"the repair each need an argument about weak limits. {UNVERIFIED}",
    )
    sentence = (
        "This lemma, quoted from another paper, is false as stated in infinite dimensions. We "
        "argue, without a verified proof, that the bound which the theorems take from it holds if "
        "the points keep a fixed distance from the edge of the function's domain."
    )
    return Finding("Lemma 2.2", sentence, [row])


@reads("proofs")
def _limit_lemmas(raw: Raw) -> Finding:
    limit = unchecked(
        id="lemma.2.5",
        source="Lemma 2.5",
        claim="A weak limit of subgradients at strongly convergent points is a subgradient",
        section=_STEPS,
        published="holds",
        why=f"Its proof is a passage to the limit, with no algebra to check. {UNVERIFIED}",
    )
    bound = proved(
        id="lemma.2.6",
        source="Lemma 2.6",
        claim="‖yᵏ − xᵏ‖ ≤ (2/ρ)‖wᵏ‖, the first step towards showing that yᵏ is bounded",
        section=_STEPS,
        proofs=[raw["proofs"]["2.6"]],
        note=f"The proof goes on to bound wᵏ by Lemma 2.2, and so needs its repair. {UNVERIFIED}",
        supporting=True,
    )
    sentence = "Both rest on arguments about limits, which our proof checker cannot follow."
    return Finding("Lemmas 2.5 and 2.6", sentence, [limit, bound])


@reads("proofs")
def _one_iteration(raw: Raw) -> Finding:
    stated = {
        "remark.3.1": ("Remark 3.1", "yᵏ = xᵏ only at a solution, and otherwise wᵏ ≠ 0"),
        "lemma.3.1": ("Lemma 3.1", "An endless line search would give (3.4), which is impossible"),
        "theorem.3.3": ("Lemma 3.1, (3.3)", "Each cut is at least (ηₖρ/2)‖xᵏ − yᵏ‖² deep"),
        "theorem.cuts": ("Lemma 3.1, Theorem 4.1", "No cut removes a Minty solution"),
    }
    steps = ("3.10", "nonzero"), ("3.12", "search"), ("3.3",), ("cuts", "3.5")
    rows = (
        proved(
            id=id,
            source=source,
            claim=claim,
            section=_STEPS,
            proofs=[raw["proofs"][key] for key in keys],
            note=f"(3.4) comes from a limit. {UNVERIFIED}" if id == "lemma.3.1" else "",
        )
        for (id, (source, claim)), keys in zip(stated.items(), steps, strict=True)
    )
    sentence = (
        "Each iteration is well defined: its half-space cuts off the current point by the stated "
        "margin, and keeps a solution."
    )
    return Finding("Lemma 3.1 and Remark 3.1", sentence, rows)
