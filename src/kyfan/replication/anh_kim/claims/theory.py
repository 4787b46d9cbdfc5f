"""Verdicts on the paper's theorem, lemmas and propositions."""

from collections.abc import Iterator

from ...ledger import (
    UNVERIFIED,
    Basis,
    Claim,
    Finding,
    corrected,
    faults,
    half_digit,
    max_difference,
    proved,
    provided,
    reads,
    refuted,
    verdict,
)
from ...raw import Raw
from .. import published
from .numerical import unlike_the_paper

_FACES, _LEMMAS, _MARKETS = "The distance on a face", "The lemmas", "The propositions on markets"


def findings(raw: Raw) -> Iterator[Finding]:
    yield from (_theorem_3_5(raw), _distance(raw))
    yield from (_lemma_3_1(raw), _lemma_3_2(raw), _lemma_3_3(raw), _lemma_3_4(raw))
    yield from (_proposition_4_1(raw), _proposition_4_2(raw), _bifunction(raw))


@reads("market_run", "proofs")
def _theorem_3_5(raw: Raw) -> Finding:
    run, p = raw["market_run"], raw["proofs"]
    steps = [p[key] for key in ("extension", "descent", "separates", "3.9", "search", "stop")]
    distance, atol = max_difference(run["x"], run["equilibrium"]), half_digit(published.DECIMALS)
    row = Claim(
        id="theorem.3.5",
        source="Theorem 3.5",
        claim="Algorithm 2.3 converges to a solution",
        section="Convergence",
        published="converges",
        computed=f"with D extended, our run stops {distance:.0e} from the market's equilibrium",
        tolerance=f"{atol:g}, our choice: half the last digit of the printed solution",
        verdict=verdict(False, distance <= atol),
        note="It needs two corrections: D extended to the faces of C, and ȳᵏ for yᵏ in Lemma 3.4. "
        f"These steps are then proved: {'; '.join(step['name'] for step in steps)}. The proof "
        f"ends with a passage to the limit. {UNVERIFIED}",
        basis=Basis.INFERRED,
    )
    return Finding(
        "Theorem 3.5",
        "The convergence theorem needs two small corrections: its distance must be extended to the "
        "boundary, and Lemma 3.4 has a misprint. Then the proof's inequalities hold, and our run "
        "converges to the market's equilibrium.",
        provided([*unlike_the_paper(raw), *faults(*steps, p["face"], p["equilibrium"])], row),
    )


@reads("proofs")
def _distance(raw: Raw) -> Finding:
    defined = corrected(
        id="iterates.interior",
        source="Section 2, (3.1)",
        claim="D(·, x) is defined for every x in C, so Step 1 is defined at every iterate",
        section=_FACES,
        counterexample=raw["proofs"]["face"],
        repairs=[raw["proofs"]["extension"]],
        note="D(·, xᵏ) divides by the slacks of xᵏ, and the paper does not say what it is when one "
        "of them is 0. Extend D to C × C by continuity, and keep the constraint y ∈ C.",
    )
    gradient = proved(
        id="distance.gradient",
        source="(3.1)",
        claim="The formula for the gradient of D(·, y)",
        section=_FACES,
        proofs=[raw["proofs"]["gradient"]],
        note="It holds where D is defined, which is in the interior of C.",
    )
    sentence = (
        "The method's distance divides by zero on the boundary of the feasible set, and iterates "
        "do land there. Extending it by continuity mends the omission."
    )
    return Finding("The distance D", sentence, [defined, gradient])


@reads("proofs")
def _lemma_3_1(raw: Raw) -> Finding:
    row = corrected(
        id="lemma.3.1",
        source="Lemma 3.1",
        claim="At any iterate r(xᵏ) is defined, and if it is 0 then xᵏ is a solution",
        section=_LEMMAS,
        counterexample=raw["proofs"]["face"],
        repairs=[raw["proofs"]["extension"], raw["proofs"]["stop"]],
        note="The printed proof holds at interior points, but the paper's own solution lies on a "
        "face. With D extended, our proof covers the faces too.",
    )
    sentence = "The stopping test is right. On the boundary it needs the extended distance."
    return Finding("Lemma 3.1", sentence, [row])


@reads("proofs")
def _lemma_3_2(raw: Raw) -> Finding:
    row = proved(
        id="lemma.3.2",
        source="Lemma 3.2",
        claim="If r(xᵏ) ≠ 0 then the line search ends",
        section=_LEMMAS,
        proofs=[raw["proofs"][key] for key in ("kernel", "descent", "search")],
        note="The inequality (3.2), which is the continuity of f, enters as a hypothesis.",
    )
    return Finding("Lemma 3.2", "The line search always ends, as stated.", [row])


@reads("proofs")
def _lemma_3_3(raw: Raw) -> Finding:
    rows = [
        proved(
            id="lemma.3.3.separates",
            source="Lemma 3.3 (i)",
            claim="The cut removes xᵏ, to the depth that (3.6) gives",
            section=_LEMMAS,
            proofs=[raw["proofs"]["separates"]],
            note="The proof has 1 + γᵐ for 1 − γᵐ. The printed bound is the weaker, and holds.",
        ),
        proved(
            id="lemma.3.3.keeps",
            source="Lemma 3.3 (i)",
            claim="The cut keeps every solution",
            section=_LEMMAS,
            proofs=[raw["proofs"]["keeps"]],
            note="For a pseudomonotone f, which the introduction and the proof assume.",
        ),
        proved(
            id="lemma.3.3.projection",
            source="Lemma 3.3 (ii)",
            claim="Projecting ȳᵏ in place of xᵏ gives the same xᵏ⁺¹",
            section=_LEMMAS,
            proofs=[raw["proofs"]["3.7"], raw["proofs"]["3.8"]],
        ),
    ]
    sentence = "Each cutting plane separates the current point from the solutions, as stated."
    return Finding("Lemma 3.3", sentence, rows)


@reads("proofs")
def _lemma_3_4(raw: Raw) -> Finding:
    row = corrected(
        id="lemma.3.4",
        source="Lemma 3.4",
        claim="The squared error falls by ‖xᵏ⁺¹ − yᵏ‖² and a term in ‖r‖⁴",
        section=_LEMMAS,
        counterexample=raw["proofs"]["3.4 printed"],
        repairs=[raw["proofs"][key] for key in ("3.10", "3.11", "3.9")],
        note="It holds with ȳᵏ, the projection of xᵏ on the cut, which is what the proof's "
        "formulas mean. The bar may have been lost in the copy.",
    )
    sentence = "The key inequality holds once a missing bar is restored, with ȳᵏ in place of yᵏ."
    return Finding("Lemma 3.4", sentence, [row])


@reads("proofs")
def _proposition_4_1(raw: Raw) -> Finding:
    p = raw["proofs"]
    row = refuted(
        id="proposition.4.1",
        source="Proposition 4.1",
        claim="A point is a Nash equilibrium if and only if it solves the equilibrium problem",
        section=_MARKETS,
        counterexample=p["two firms"],
        repairs=[p["marginal"], p["normalised"]],
        note="Repair: take the normalised equilibrium, or a product set, with concave profits. It "
        "fails in the paper's own market too, whether or not (4.2) counts moves that leave C. The "
        "paper quotes it from a book that we did not see. One direction of the repair is a limit. "
        f"{UNVERIFIED}",
    )
    return Finding(
        "Proposition 4.1",
        "It is false as stated that the solutions are exactly the Nash equilibria: they differ "
        "when firms share a constraint, as in the paper's own market. It holds without shared "
        "constraints, or for the normalised equilibrium, which is what the paper computes.",
        provided(faults(p["seven firms"], p["equilibrium"]), row),
    )


@reads("proofs")
def _proposition_4_2(raw: Raw) -> Finding:
    row = proved(
        id="proposition.4.2",
        source="Proposition 4.2",
        claim="Its bifunction is monotone",
        section=_MARKETS,
        proofs=[raw["proofs"]["jacobian"], raw["proofs"]["squares"]],
        note="An operator with a positive semidefinite Jacobian on a convex set is monotone.",
    )
    sentence = "Written with marginal costs and revenues, the market is monotone, as stated."
    return Finding("Proposition 4.2", sentence, [row])


@reads("proofs")
def _bifunction(raw: Raw) -> Finding:
    row = refuted(
        id="bifunction.monotone",
        source="Section 4",
        claim="The bifunction (4.4) is monotone",
        section=_MARKETS,
        counterexample=raw["proofs"]["not monotone"],
        repairs=[raw["proofs"]["jacobian"], raw["proofs"]["squares"]],
        note="Repair: say it of the operator x ↦ ∂₂f(x, x), which is monotone. That gives "
        "Proposition 4.1's bifunction, which has the same solutions and is the one that we run.",
    )
    sentence = (
        "It is false as stated that the market is monotone when written with the firms' profits. "
        "The form with marginal costs and revenues is monotone and has the same solutions, so the "
        "example is not harmed."
    )
    return Finding("The bifunction (4.4)", sentence, [row])
