"""The findings on Section 2: an example, and the existence of a unique solution."""

from ...ledger import UNVERIFIED, Finding, proved, reads, unchecked
from ...raw import Raw

_SECTION = "Existence"


def findings(raw: Raw) -> list[Finding]:
    return [_example(raw), _proposition(raw), _corollary(raw)]


@reads("proofs")
def _example(raw: Raw) -> Finding:
    row = proved(
        id="example.ball",
        source="Section 2",
        claim="(R − ‖x‖)g(x, y) is strongly pseudomonotone with modulus β(R − r)",
        section=_SECTION,
        proofs=[raw["proofs"]["ball"]],
    )
    sentence = "The example is strongly pseudomonotone, with the stated modulus."
    return Finding("Section 2's example", sentence, [row])


@reads("proofs")
def _proposition(raw: Raw) -> Finding:
    exists = unchecked(
        id="proposition.2.1.existence",
        source="Proposition 2.1",
        claim="A solution exists",
        section=_SECTION,
        published="holds",
        why=f"The proof rests on compactness. {UNVERIFIED} It has a gap in infinite dimensions, "
        "where the subgradient that it takes need not exist unless f(x, ·) is lower "
        "semicontinuous. A lower bound from convexity would serve in its place, and we know no "
        "counterexample.",
    )
    steps = proved(
        id="proposition.2.1",
        source="Proposition 2.1",
        claim="There is at most one solution, and (2.1) with a subgradient gives coercivity",
        section=_SECTION,
        proofs=[raw["proofs"]["unique"], raw["proofs"]["coercive"]],
        supporting=True,
    )
    return Finding(
        "Proposition 2.1",
        "Neither algebra nor a run can check its main point, that a solution exists. We did prove "
        "that there is at most one, and the bound that the existence argument uses.",
        [exists, steps],
    )


@reads("proofs")
def _corollary(raw: Raw) -> Finding:
    row = unchecked(
        id="corollary.2.1",
        source="Corollary 2.1",
        claim="An upper semicontinuous, strongly pseudomonotone operator has exactly one solution",
        section=_SECTION,
        published="holds",
        why="It follows by Minty's lemma if upper semicontinuity is that of set-valued maps. "
        f"{UNVERIFIED} The notion for real functions is too weak: F = x + 1 for x ≥ 0, and x − 1 "
        "otherwise, has no solution.",
    )
    return Finding(
        "Corollary 2.1",
        "We could not check this existence result either. Its continuity assumption must be read "
        "in the sense of set-valued maps.",
        [row],
    )
