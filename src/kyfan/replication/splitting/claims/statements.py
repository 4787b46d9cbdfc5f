"""The findings on what the paper states about its three examples."""

from ...ledger import Basis, Claim, Finding, proved, reads, refuted
from ...raw import Raw

_SECTION = "What the examples state"


def _rows(
    raw: Raw, source: str, *rows: tuple[str, str, str], note: str = "", basis: Basis = Basis.PRINTED
) -> list[Claim]:
    """Proved claims, each given as its id, its words, and the keys of its proofs."""
    return [
        proved(
            id=id,
            source=source,
            claim=claim,
            section=_SECTION,
            proofs=[raw["proofs"][key] for key in keys.split()],
            note=note,
            basis=basis,
        )
        for id, claim, keys in rows
    ]


@reads("proofs")
def market(raw: Raw) -> Finding:
    formulas = _rows(
        raw,
        "Example 4.1",
        ("example1.not_pseudomonotone", "ζ is not pseudomonotone", "not_pseudomonotone"),
        ("text.rewriting", "ζ(x, y) = f(x, y) + 0.6⟨B(y − x), y − x⟩", "rewriting"),
        ("text.nash", "(4.3) has the same solutions as the game's problem (4.1)", "nash"),
        ("text.market_sum", "f(x, y) + f(y, x) = −⟨(A + 1.2B)(x − y), x − y⟩", "market_sum"),
        ("example1.strongly_pseudomonotone", "f is strongly monotone", "market_sum market_modulus"),
    )
    convex = _rows(
        raw,
        "Example 4.1",
        ("example1.convex_subproblem", "The subproblems of f₃ are convex for small λ", "curvature"),
        note="The paper's own bound on λ is illegible in the copy, and is not judged.",
    )
    return Finding(
        "Statements in Example 4.1",
        "The market is rewritten correctly. The new problem has the same solution and is strongly "
        "monotone, and small step sizes make its subproblems convex.",
        formulas + convex,
    )


@reads("proofs")
def market_conditions(raw: Raw) -> Finding:
    row = refuted(
        id="example1.assumptions",
        source="Example 4.1",
        claim="f₁, f₂ and f₃ meet all conditions of the algorithm",
        section=_SECTION,
        counterexample=raw["proofs"]["concave"],
        repairs=[raw["proofs"]["convexified"]],
        note="Assumption A.1 asks for convex parts, and the production cost is concave, as the "
        "paper itself notes. Repair: move (‖y‖² − ‖x‖²)/200 from f₂ to f₃, which leaves f alone. "
        "The printed run is not harmed.",
    )
    return Finding(
        "Conditions in Example 4.1",
        "That the market meets all conditions of the method is false as stated, since one part is "
        "concave. Moving a small term between two parts repairs it, and the run is not harmed.",
        [row],
    )


@reads("proofs")
def box(raw: Raw) -> Finding:
    printed = _rows(
        raw,
        "Example 4.2",
        ("text.nonexpansive", "The mapping P is nonexpansive", "nonexpansive"),
        ("text.lipschitz_type", "f has Lipschitz constants (‖A‖ + 1)/2", "lipschitz_type"),
    )
    inferred = _rows(
        raw,
        "Example 4.2",
        ("example2.solution", "The only solution is 0", "box_solves box_matrix box_unique"),
        ("example2.assumptions", "The parts meet all conditions of 3-CSA", "box_conditions"),
        note="The first column of A is inferred. The other methods' conditions are in works that "
        "were not at hand, and are not checked.",
        basis=Basis.INFERRED,
    )
    return Finding(
        "Statements in Example 4.2",
        "The example meets the conditions of the new method, has the stated constants, and has 0 "
        "as its only solution.",
        printed + inferred,
    )


@reads("proofs")
def ball(raw: Raw) -> Finding:
    printed = _rows(
        raw,
        "Example 4.3",
        ("text.ball_sum", "f(x, y) + f(y, x) = −0.1‖x − y‖²", "ball_sum"),
        ("example3.solution", "The only solution is 0", "ball_solves ball_unique"),
        ("example3.assumptions", "The parts meet all conditions of 3-CSA", "ball_conditions"),
    )
    inferred = _rows(
        raw,
        "Example 4.3",
        ("text.closed_form.3-csa", "The closed form of 3-CSA", "prox_f1 prox_f2 prox_f3 factors"),
        ("text.closed_form.sal", "The closed form of SAL", "prox_f1 prox_sal factors"),
        ("text.ahead", "3-CSA's error is never above SAL's", "ahead"),
        note="The closed forms are damaged in the copy, and are inferred.",
        basis=Basis.INFERRED,
    )
    return Finding(
        "Statements in Example 4.3",
        "The example meets the conditions of the new method, and both closed forms are right. On "
        "it the new method is never behind the older one.",
        printed + inferred,
    )
