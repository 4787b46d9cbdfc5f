"""The findings on what the paper states and proves. They read the `proofs` experiment."""

from collections.abc import Iterator
from dataclasses import replace

from ..ledger import (
    ROUNDING,
    Basis,
    Claim,
    Evidence,
    Finding,
    max_difference,
    proved,
    provided,
    refuted,
)
from ..raw import Raw
from . import published

_PROOF = "The proof, step by step"
_EXAMPLES = "What the examples state"


def _proved(
    raw: Raw, section: str, id: str, source: str, claim: str, *keys: str, note: str = ""
) -> Claim:
    return proved(id, source, claim, section, *(raw["proofs"][key] for key in keys), note=note)


def _inferred(claim: Claim) -> Claim:
    return replace(claim, basis=Basis.INFERRED)


def on_the_theorem(raw: Raw) -> Iterator[Finding]:
    yield _theorem(raw)
    rows = (
        ("3.4", "(3.4)–(3.6)", "The inequality that each prox step satisfies", "3.4"),
        ("3.9", "(3.9), (3.10)", "The bounds on the third prox step", "3.7 3.8 3.9 3.10"),
        ("3.11", "(3.11), (3.12)", "The bounds on the second prox step", "3.7 3.8 3.9 3.10"),
        ("3.13", "(3.13)", "The first prox step's effect on the distance to y", "3.13"),
        ("3.14", "(3.14), (3.15)", "The later prox steps' effect on the distance to y", "3.14"),
    )
    note = "The bars and tildes that the copy lost are inferred."
    yield Finding(
        "Steps (3.4) to (3.15)",
        "Up to (3.15), the proof of Theorem 3.2 holds under the printed hypotheses, in every "
        "inner-product space.",
        (
            _inferred(
                _proved(raw, _PROOF, f"theorem.{id}", source, claim, *keys.split(), note=note)
            )
            for id, source, claim, keys in rows
        ),
    )
    steps = _proved(
        raw,
        "Remark 3.3",
        "remark.3.3a",
        "Remark 3.3(a)",
        "The steps 1/kᵅ meet (B.1) and (B.3) for α between (2 − τ)/2 and 1",
        "remark.a",
        note="The lower end of the range is damaged in the copy, and is inferred.",
    )
    collapse = _proved(
        raw,
        "Remark 3.3",
        "remark.3.3d",
        "Remark 3.3(d)",
        "With f₃ = 0 the algorithm is the two-part method SAL",
        "remark.d",
        note="The work cited for SAL was not at hand. Its form is inferred from Example 4.3.",
    )
    yield Finding(
        "Remark 3.3",
        "The suggested steps meet the theorem's conditions, and with f₃ = 0 the method is SAL.",
        map(_inferred, (steps, collapse)),
    )


def _theorem(raw: Raw) -> Finding:
    proofs, runs = raw["proofs"], raw["counterexample_runs"]
    row = refuted(
        "theorem.3.2",
        "Theorem 3.2",
        "3-CSA converges to the solution",
        "Theorem 3.2",
        proofs["counterexample"],
        *(proofs[key] for key in ("3.16", "3.19", "3.21", "summable")),
        note="Definition 2.3 lets a part be Hölder continuous in either argument, but (3.16) needs "
        "f₃ to be so in the first. Repair: ask condition (i) of f₃, as all three examples allow. "
        "The limit argument through Lemma 2.6 is a model's reading, and is not machine-checked.",
    )
    follows = len(runs["3-CSA"]) == len(runs["exact"])
    follows = follows and max_difference(runs["3-CSA"], runs["exact"]) <= ROUNDING
    return Finding(
        "Theorem 3.2",
        "The convergence theorem is false as printed: on a problem in one variable that meets its "
        "hypotheses, 3-CSA tends to 1 and the solution is 0. It is repaired by asking f₃ to be "
        "Hölder continuous in its first argument.",
        provided([] if follows else ["the library's iterates are not the exact ones"], row),
        headline=True,
    )


def formula_for_zeta(raw: Raw) -> Claim:
    """(4.2), whose q is the one that Table 3 needs corrected."""
    return refuted(
        "example1.zeta",
        "(4.2)",
        "The formula for ζ follows from the companies' profits",
        _EXAMPLES,
        raw["proofs"]["zeta_printed"],
        raw["proofs"]["zeta"],
        note=f"It needs q = −{published.PRICE_INTERCEPT}·1; the paper prints −{-published.Q}·1.",
    )


def on_the_examples(raw: Raw) -> Iterator[Finding]:
    yield _market(raw)
    conditions = refuted(
        "example1.assumptions",
        "Example 4.1",
        "f₁, f₂ and f₃ meet all conditions of the algorithm",
        _EXAMPLES,
        raw["proofs"]["concave"],
        raw["proofs"]["convexified"],
        note="Assumption A.1 asks for convex parts, and the production cost is concave, as the "
        "paper itself notes. Repair: move (‖y‖² − ‖x‖²)/200 from f₂ to f₃. That leaves f alone.",
    )
    yield Finding(
        "Conditions in Example 4.1",
        "That the three parts meet all conditions is false as printed, since f₃(x, ·) is concave; "
        "moving a small quadratic term from f₂ to f₃ repairs it.",
        [conditions],
    )
    box = (
        ("text.nonexpansive", "The mapping P is nonexpansive", "nonexpansive"),
        ("text.lipschitz_type", "f has Lipschitz constants (‖A‖ + 1)/2", "lipschitz_type"),
    )
    keys = "box_solves", "box_matrix", "box_unique"
    only = _proved(
        raw, _EXAMPLES, "example2.solution", "Example 4.2", "The only solution is 0", *keys
    )
    yield Finding(
        "Statements in Example 4.2",
        "P is nonexpansive, the Lipschitz constants hold, and the only solution is 0.",
        [
            *(_proved(raw, _EXAMPLES, id, "Example 4.2", claim, key) for id, claim, key in box),
            _inferred(replace(only, note=only.note or "The first column of A is inferred.")),
        ],
    )
    yield _ball(raw)


def _market(raw: Raw) -> Finding:
    def row(id: str, claim: str, *keys: str, note: str = "") -> Claim:
        source = "(4.3)" if id == "text.nash" else "Example 4.1"
        return _proved(raw, _EXAMPLES, id, source, claim, *keys, note=note)

    example = row("example1.not_pseudomonotone", "ζ is not pseudomonotone", "not_pseudomonotone")
    return Finding(
        "Statements in Example 4.1",
        "The game's bifunction ζ is not pseudomonotone, its rewriting f is strongly monotone and "
        "has the same solution, and short steps give convex subproblems.",
        [
            example if example.withheld else replace(example, evidence=Evidence.COUNTEREXAMPLE),
            row("text.rewriting", "ζ(x, y) = f(x, y) + 0.6⟨B(y − x), y − x⟩", "rewriting"),
            row("text.nash", "(4.3) has the same solutions as the game's problem (4.1)", "nash"),
            row("text.market_sum", "f(x, y) + f(y, x) = −⟨(A + 1.2B)(x − y), x − y⟩", "market_sum"),
            row(
                "example1.strongly_pseudomonotone",
                "f is strongly monotone, and hence strongly pseudomonotone",
                "market_sum",
                "market_modulus",
            ),
            row(
                "example1.convex_subproblem",
                "Although the costs are concave, the subproblems of f₃ are convex for small λ",
                "curvature",
                note="The paper's own bound on λ is illegible in the copy, and is not judged.",
            ),
        ],
    )


def _ball(raw: Raw) -> Finding:
    def row(id: str, claim: str, *keys: str, note: str = "") -> Claim:
        return _proved(raw, _EXAMPLES, id, "Example 4.3", claim, *keys, note=note)

    damaged = "The closed forms are damaged in the copy, and are inferred."
    forms = (
        ("closed_form.3-csa", "The closed form of 3-CSA", "prox_f1 prox_f2 prox_f3 factors"),
        ("closed_form.sal", "The closed form of SAL", "prox_f1 prox_sal factors"),
        ("ahead", "3-CSA's error is never above SAL's", "ahead"),
    )
    return Finding(
        "Statements in Example 4.3",
        "f is strongly monotone with the solution 0, both closed forms hold, and 3-CSA is never "
        "behind SAL.",
        [
            row("text.ball_sum", "f(x, y) + f(y, x) = −0.1‖x − y‖²", "ball_sum"),
            row("example3.solution", "The only solution is 0", "ball_solves", "ball_unique"),
            *(
                _inferred(row(f"text.{id}", claim, *keys.split(), note=damaged))
                for id, claim, keys in forms
            ),
        ],
    )
