"""The findings on Section 3: the convergence theorem, its proof, and the remark after it."""

from functools import partial

from ...ledger import (
    ROUNDING,
    UNVERIFIED,
    Basis,
    Claim,
    Finding,
    max_difference,
    proved,
    provided,
    reads,
    refuted,
)
from ...raw import Raw


def convergence(raw: Raw) -> Finding:
    return Finding(
        "Theorem 3.2",
        "The convergence theorem is false as stated: on a problem in one variable that meets every "
        "hypothesis in our copy, the method tends to 1 and the solution is 0. We suggest asking "
        "that the third part be Hölder continuous in its first argument. The proof's inequalities "
        "then check exactly, but its closing argument about limits is unverified.",
        [*_statement(raw), *_steps(raw)],
    )


@reads("proofs", "counterexample_runs")
def _statement(raw: Raw) -> list[Claim]:
    proofs, runs = raw["proofs"], raw["counterexample_runs"]
    row = refuted(
        id="theorem.3.2",
        source="Theorem 3.2",
        claim="3-CSA converges to the solution",
        section="Theorem 3.2",
        counterexample=proofs["counterexample"],
        repairs=[proofs[key] for key in ("3.16", "3.19", "3.21", "summable")],
        note="Definition 2.3 lets a part be Hölder continuous in either argument, but (3.16) needs "
        "f₃ to be so in the first. Repair: ask condition (i) of f₃, which all three examples meet. "
        f"The repaired proof ends with a passage to the limit. {UNVERIFIED}",
    )
    follows = len(runs["3-CSA"]) == len(runs["exact"])
    follows = follows and max_difference(runs["3-CSA"], runs["exact"]) <= ROUNDING
    return provided([] if follows else ["the library's iterates are not the exact ones"], row)


@reads("proofs")
def _steps(raw: Raw) -> list[Claim]:
    """The steps that hold under the printed hypotheses."""
    steps = (
        ("3.4", "(3.4)–(3.6)", "The inequality that each prox step satisfies", "3.4"),
        ("3.9", "(3.9), (3.10)", "The bounds on the third prox step", "3.7 3.8 3.9 3.10"),
        ("3.11", "(3.11), (3.12)", "The bounds on the second prox step", "3.7.f2 3.8.f2 3.11 3.12"),
        ("3.13", "(3.13)", "The first prox step's effect on the distance to y", "3.13"),
        ("3.14", "(3.14), (3.15)", "The later prox steps' effect on the distance to y", "3.14"),
    )
    return [
        proved(
            id=f"theorem.{number}",
            source=source,
            claim=claim,
            section="The proof, step by step",
            proofs=[raw["proofs"][key] for key in keys.split()],
            note="The bars and tildes that the copy lost are inferred.",
            basis=Basis.INFERRED,
            supporting=True,
        )
        for number, source, claim, keys in steps
    ]


@reads("proofs")
def remark(raw: Raw) -> Finding:
    row = partial(proved, section="Remark 3.3", basis=Basis.INFERRED)
    steps = row(
        id="remark.3.3a",
        source="Remark 3.3(a)",
        claim="The step sizes 1/kᵅ meet (B.1) and (B.3) for α between (2 − τ)/2 and 1",
        proofs=[raw["proofs"]["remark.a"]],
        note="The lower end of the range is damaged in the copy, and is inferred.",
    )
    two_parts = row(
        id="remark.3.3d",
        source="Remark 3.3(d)",
        claim="With f₃ = 0 the algorithm is the two-part method SAL",
        proofs=[raw["proofs"]["remark.d"]],
        note="The work cited for SAL was not at hand. Its form is inferred from Example 4.3.",
    )
    return Finding(
        "Remark 3.3",
        "The suggested step sizes meet the theorem's conditions. With no third part, the method "
        "is the older two-part one.",
        [steps, two_parts],
    )
