"""Verdicts on the paper's lemmas and theorems."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..ledger import (
    Basis,
    Claim,
    Finding,
    differing,
    faults,
    max_difference,
    proved,
    provided,
    refuted,
    unchecked,
    verdict,
)
from ..raw import Raw
from . import published

NEAR = 1e-3
"""How near a solution a run must end. The market's least curvature is about 0.03, so a residual of
1e-6 leaves about 1e-4 at most; the paper's own stop leaves a hundred times this bound."""

_STEPS, _DEFINITION = "The steps of the proofs", "The definition of the subdifferential"
_LIMIT = "The limit argument is a model's reading, and is not machine-checked."
_REPAIR = (
    "∂₂f is defined with “∀y ∈ C”, which admits normal vectors of C, so wᵏ need not be bounded. "
    "Read “∀y ∈ Ω”, as the library does, and let Ω hold every point within some δ of C (see Lemma "
    f"2.2). The counterexample needs infinitely many dimensions. {_LIMIT}"
)
_THEOREMS = {"3.1": "Algorithm 2 converges weakly", "4.1": "Algorithm 4 converges strongly"}
_USES = {"3.1": ("3.3", "3.5", "3.7", "3.10", "3.14"), "4.1": ("4.6", "4.8", "4.9", "3.7", "3.14")}


def findings(raw: Raw) -> Iterator[Finding]:
    p = raw["proofs"]
    yield Finding(
        "Theorems 3.1 and 4.1",
        "Both convergence theorems are false as printed in infinite dimensions, by a slip in the "
        "definition of ∂₂f; the repair is to read “∀y ∈ Ω” for “∀y ∈ C”, with a margin between C "
        "and the edge of Ω.",
        (
            refuted(
                f"theorem.{number}",
                f"Theorem {number}",
                f"In a Hilbert space, {statement} to a solution",
                _DEFINITION,
                p[f"theorem {number}"],
                p["bounded"],
                note=_REPAIR,
            )
            for number, statement in _THEOREMS.items()
        ),
        headline=True,
    )
    yield Finding(
        "Convergence on the paper's examples",
        "With the usual subdifferential, both algorithms solve both nonmonotone examples.",
        [
            *_converges(raw, "3.1", "Algorithm 2", "NestedCuts"),
            *_converges(raw, "4.1", "Algorithm 4", "HybridProjection"),
        ],
    )
    lemma = refuted(
        "lemma.2.2",
        "Lemma 2.2",
        "Subgradients stay bounded along weakly convergent sequences in Ω",
        "Lemma 2.2",
        p["lemma 2.2"],
        p["bounded"],
        note="With subgradients taken over Ω, it needs finite dimensions, or a sequence yᵏ that "
        "stays some δ inside Ω, as it does if Ω is the whole space. The lemma is quoted, and we "
        "did not see its source. Weak convergence and weak continuity are a model's argument.",
    )
    yield Finding(
        "Lemma 2.2",
        "This quoted lemma is false as printed in infinite dimensions; the repair is to keep yᵏ a "
        "fixed distance inside Ω.",
        [lemma],
    )
    yield Finding(
        "Lemmas 2.1, 2.5 and 2.6",
        "Their inequalities hold in every inner-product space; Lemma 2.5 is a limit, which we "
        "could only read.",
        _preliminaries(p),
    )
    yield Finding(
        "Lemma 3.1 and Remark 3.1",
        "Each cut has a nonzero normal, is as deep as stated, and keeps every Minty solution.",
        _one_iteration(p),
    )
    yield Finding(
        "The inequalities in the proofs of the theorems",
        "They hold in every inner-product space, given a bound on wᵏ.",
        _inequalities(p),
    )


def _converges(raw: Raw, number: str, algorithm: str, method: str) -> list[Claim]:
    market, example = (
        [run for run in raw[key] if run["method"] == method]
        for key in ("hybrid_runs", "nonmonotone_runs")
    )
    equilibrium = raw["market_runs"]["corrected"]["equilibrium"]
    distances = [max_difference(run["x"], equilibrium) for run in market]
    distances += [_from_example_solutions(run["x"]) for run in example]
    near, steps = np.array(distances) <= NEAR, [raw["proofs"][key] for key in _USES[number]]
    reasons = differing(raw["settings"], published.CONVERGENCE_SETTINGS) + faults(*steps)
    for key, runs in (("hybrid", market), ("nonmonotone", example)):
        if any(run["status"] != "solved" for run in runs):
            limit = raw["settings"][key]["max_iter"]
            reasons.append(f"the stop did not fire in every run ({key}.max_iter = {limit})")
    claim = Claim(
        f"theorem.converges.{number}",
        f"Theorem {number}",
        f"{algorithm} converges to a solution of the paper's two nonmonotone examples",
        "Algorithm 4",
        "converges",
        f"{near.sum()} of {near.size} runs end near an exact solution. Proved steps: "
        + "; ".join(step["name"] for step in steps),
        f"{NEAR:g}, in the max norm",
        verdict(near.all()),
        f"The runs take the gradient for wᵏ, and parameters of our choice. {_LIMIT}",
        basis=Basis.FITTED,
    )
    return provided(reasons, claim)


def _from_example_solutions(x: Any) -> float:
    """The distance (max norm) to the nearer of (−1, 0) and the line of points (t, −t)."""
    return min(max_difference(x, (-1, 0)), abs(x[0] + x[1]) / 2)


def _preliminaries(p: dict[str, Any]) -> Iterator[Claim]:
    yield proved(
        "lemma.2.1",
        "Lemma 2.1",
        "The projection is firmly nonexpansive, which is part (c)",
        _STEPS,
        p["2.1c"],
        note="Parts (a) and (b) are standard, and (b) is the proof's hypothesis.",
    )
    yield unchecked(
        "lemma.2.5",
        "Lemma 2.5",
        "A weak limit of subgradients at strongly convergent points is a subgradient",
        _STEPS,
        "holds",
        "Its proof is a passage to the limit, with no algebra to check. A model's reading found no "
        "gap in it.",
    )
    yield proved(
        "lemma.2.6",
        "Lemma 2.6",
        "‖yᵏ − xᵏ‖ ≤ (2/ρ)‖wᵏ‖, the bound from which yᵏ is bounded",
        _STEPS,
        p["2.6"],
        note=f"The proof goes on to bound wᵏ by Lemma 2.2, and takes its repair. {_LIMIT}",
    )


def _one_iteration(p: dict[str, Any]) -> Iterator[Claim]:
    remark = "yᵏ = xᵏ only at a solution, and otherwise wᵏ ≠ 0"
    yield proved("remark.3.1", "Remark 3.1", remark, _STEPS, p["3.10"], p["nonzero"])
    yield proved(
        "lemma.3.1",
        "Lemma 3.1",
        "(3.4), which an endless line search would give, is impossible",
        _STEPS,
        p["3.12"],
        p["search"],
        note=_LIMIT,
    )
    deep = "Each cut is at least (ηₖρ/2)‖xᵏ − yᵏ‖² deep"
    yield proved("theorem.3.3", "(3.3)", deep, _STEPS, p["3.3"])
    keeps = "No cut removes a Minty solution"
    yield proved("theorem.cuts", "Lemma 3.1, Theorem 4.1", keeps, _STEPS, p["cuts"], p["3.5"])


def _inequalities(p: dict[str, Any]) -> Iterator[Claim]:
    for keys, source, claim in (
        (
            ["3.5"],
            "(3.5)",
            "The distance to a Minty solution falls by at least the step, in squares",
        ),
        (["3.7"], "(3.7), (4.11)", "If ‖wᵏ‖ ≤ L, the step is at least (ηₖρ/2L)‖xᵏ − yᵏ‖²"),
        (["3.14"], "(3.14), (4.17)", "A refused trial point bounds f(xᵏ, yᵏ) from above"),
        (["4.6"], "(4.6)", "Algorithm 4's distance from its start never falls"),
        (
            ["4.8", "4.9"],
            "(4.8), (4.9)",
            "The growth of that distance bounds the step and ‖uᵏ − xᵏ‖",
        ),
    ):
        yield proved(f"theorem.{keys[0]}", source, claim, _STEPS, *(p[key] for key in keys))
