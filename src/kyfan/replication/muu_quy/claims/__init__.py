"""The paper's findings: its theory in Sections 2 and 3, and its market in Section 4."""

from ...ledger import Answer, Finding, Summary, Verdict
from ...raw import Raw
from . import existence, market, theorem

SUMMARY = Summary(
    proposes="A method with one cheap step at a time, which needs no bound on how fast the "
    "problem's data can change.",
    experiment=Answer(
        "No. Our run finds the exact equilibrium of the paper's market, and never passes the "
        "printed point. That point is a rough answer, as good as the paper promises.",
        {"Table 3": Verdict.NOT_REPRODUCED},
    ),
    theorem=Answer(
        "Yes, as far as we can check, with two harmless misprints mended. A later remark is false "
        "as stated, as is the argument that the theorem covers the market.",
        {
            "Theorem 3.1": Verdict.CORRECTED,
            "Remark 3.1(i)": Verdict.NOT_REPRODUCED,
            "The strong pseudomonotonicity of f₁": Verdict.NOT_REPRODUCED,
        },
    ),
)

UNJUDGED = {
    "Lemma 2.1 (the projection)": "a standard result, quoted",
    "Lemma 2.1 (existence; the number is used twice)": "a standard result, quoted",
    "Lemma 3.1": "a standard result, quoted",
    "Remark 3.1's last two items": "advice, with nothing to check",
}


def findings(raw: Raw) -> list[Finding]:
    return [
        market.table_3(raw),
        theorem.convergence(raw),
        *theorem.remarks(raw),
        *existence.findings(raw),
        market.model(raw),
        market.monotonicity(raw),
        market.strong_pseudomonotonicity(raw),
        market.lemma(raw),
    ]
