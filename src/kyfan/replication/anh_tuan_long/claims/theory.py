"""Verdicts on the paper's lemmas and theorems, for the algorithm as we reconstruct it."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...ledger import (
    UNVERIFIED,
    Basis,
    Claim,
    Finding,
    both,
    differing,
    faults,
    proved,
    provided,
    reads,
    relation,
    verdict,
)
from ...raw import Raw
from .. import published

LIMIT_RTOL = 0.05
"""A run has reached the nearest solution when its error is this small beside its start's.

Convergence to a vertex is slow, so the tolerance is generous. It was chosen with the results in
view, and must be small enough to reject a method that converges to another solution.
"""

_RECONSTRUCTED = "The copy lost the algorithm's formulas, so this rests on our reconstruction."
_LEMMAS, _THEOREMS = "The lemmas", "The theorems"


def findings(raw: Raw) -> Iterator[Finding]:
    yield from (_theorem_3_3(raw), _theorem_3_5(raw), _lemma_3_1(raw))
    yield Finding(
        "Lemma 3.2",
        "In our reconstruction, each iteration cuts off the current point and keeps the solutions, "
        "and the steps shrink to zero.",
        [*_lemma_3_2_steps(raw), *_lemma_3_2_keeps(raw)],
    )


def reaches_nearest(run: Mapping[str, Any]) -> bool:
    return bool(run["error"] <= LIMIT_RTOL * run["initial_error"])


def _steps_note(steps: list[Mapping[str, Any]]) -> str:
    return (
        f"{_RECONSTRUCTED} The runs are ours. These steps are proved: "
        f"{'; '.join(step['name'] for step in steps)}. The copy kept only the prose of the "
        f"passage to the limit. {UNVERIFIED}"
    )


@reads("theorems", "limit_runs", "proofs")
def _theorem_3_3(raw: Raw) -> Finding:
    drawn = raw["limit_runs"]["runs"]
    runs = [*raw["theorems"]["limits"], drawn["InteriorApproximal"]]
    steps = [raw["proofs"][key] for key in ("separates", "recedes", "bounded", "search", "limit")]
    reasons = [*differing(raw["settings"], published.LIMIT_SETTINGS), *faults(*steps)]
    if reaches_nearest(drawn["InteriorCuttingPlane"]):
        reasons.append("a method that aims at another solution passes the check too")
    passed = sum(map(reaches_nearest, runs))
    row = Claim(
        id="theorem.3.3",
        source="Theorem 3.3",
        claim="The limit is the projection of the start on the solution set",
        section=_THEOREMS,
        published="the projection (the formula is lost; the proof and Section 5 give it)",
        computed=f"{passed} of {len(runs)} runs, on problems with a polyhedron of solutions, end "
        "within the tolerance of the projection",
        tolerance=f"{LIMIT_RTOL:.0%} of the start's distance from the solutions, our choice; we "
        "take the median over the last fifth of at most "
        f"{published.LIMIT_SETTINGS['limits.max_iter']} iterations",
        verdict=verdict(passed == len(runs)),
        note=_steps_note(steps),
        basis=Basis.INFERRED,
        post_hoc=True,
    )
    sentence = (
        f"Our reconstruction of the algorithm heads for the solution nearest its start, on all "
        f"{len(runs)} problems that we try. The inequalities that we reconstruct for the proof "
        "hold; we cannot judge the printed proof."
    )
    return Finding("Theorem 3.3", sentence, provided(reasons, row))


@reads("theorems", "proofs")
def _theorem_3_5(raw: Raw) -> Finding:
    growing, steps = raw["theorems"]["late_growth"] >= 1, [raw["proofs"]["recedes"]]
    reasons = [*differing(raw["settings"], published.DIVERGENCE_SETTINGS), *faults(*steps)]
    row = Claim(
        id="theorem.3.5",
        source="Theorem 3.5",
        claim="The iterates diverge when there is no solution",
        section=_THEOREMS,
        published="they go to infinity (the formula is lost; the last sentence gives it)",
        computed=f"the distance from the start outgrows log k in {growing.sum()} of "
        f"{growing.size} runs",
        tolerance="growth at least like log k over the last two quadruplings of k, our choice",
        verdict=verdict(growing.all()),
        note=_steps_note(steps),
        basis=Basis.INFERRED,
        post_hoc=True,
    )
    sentence = (
        f"On {growing.size} problems with no solution, our reconstruction of the algorithm keeps "
        "moving away from its start for as long as we follow it."
    )
    return Finding("Theorem 3.5", sentence, provided(reasons, row))


@reads("proofs")
def _lemma_3_1(raw: Raw) -> Finding:
    row = proved(
        id="lemma.3.1",
        source="Lemma 3.1",
        claim="If r(xᵏ) ≠ 0 then the line search ends",
        section=_LEMMAS,
        proofs=[raw["proofs"][key] for key in ("kernel", "bound", "descent", "search")],
        note=f"{_RECONSTRUCTED} The continuity of f enters as a hypothesis.",
        basis=Basis.INFERRED,
    )
    return Finding("Lemma 3.1", "In our reconstruction, the line search always ends.", [row])


@reads("proofs")
def _lemma_3_2_steps(raw: Raw) -> Iterator[Claim]:
    grows = "The squared distance from the start is bounded, and grows by each squared step"
    faces = "On a face of C we extend D by continuity; the lost formula may do so too."
    summable = "The squared steps therefore have a finite sum, and tend to 0 as the lemma says."
    for keys, part, claim, note in (
        (["stop"], "i", "If r(xᵏ) = 0 then xᵏ is a solution", faces),
        (["separates"], "ii", "Cₖ leaves out xᵏ", ""),
        (["recedes", "bounded"], "iv", grows, summable),
    ):
        yield proved(
            id=f"lemma.3.2.{keys[0]}",
            source=f"Lemma 3.2 ({part})",
            claim=claim,
            section=_LEMMAS,
            proofs=[raw["proofs"][key] for key in keys],
            note=f"{_RECONSTRUCTED} {note}".strip(),
            basis=Basis.INFERRED,
        )


@reads("theorems")
def _lemma_3_2_keeps(raw: Raw) -> list[Claim]:
    row = relation(
        id="lemma.3.2.keeps",
        source="Lemma 3.2 (iii)",
        claim="Both cuts keep every solution",
        section=_LEMMAS,
        check=both(raw["theorems"], "keeps"),
        note=f"{_RECONSTRUCTED} The proof is the definition of pseudomonotonicity and an "
        f"induction, so it has no identity to check. {UNVERIFIED}",
        basis=Basis.INFERRED,
    )
    return provided(differing(raw["settings"], published.SAMPLE_SETTINGS), row)
