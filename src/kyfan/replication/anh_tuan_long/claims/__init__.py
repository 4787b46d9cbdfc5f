"""Verdicts on the paper: `numerical` judges its tables, and `theory` its lemmas and theorems."""

from collections.abc import Iterator

from ...ledger import Answer, Finding, Summary, Verdict
from ...raw import Raw
from . import numerical, theory

SUMMARY = Summary(
    proposes="A method that finds the solution nearest to its starting point.",
    experiment=Answer(
        "Our copy lost the data, so we run stand-ins. One printed table cannot come from the "
        "stated algorithm, unless its starting point is misprinted.",
        {"Table 1": Verdict.NOT_REPRODUCED, "Table 2": Verdict.NOT_CHECKABLE},
    ),
    theorem=Answer(
        "Yes, as far as we can check, but only for our reconstruction of the algorithm: our copy "
        "lost its formulas.",
        {"Theorem 3.3": Verdict.REPRODUCED, "Theorem 3.5": Verdict.REPRODUCED},
    ),
)

UNJUDGED = {
    "Lemma 3.4": "a standard result, quoted; it also needs f(x, ·) to be convex, as assumed",
    "The formulas (1.1) to (2.3), and the displayed lines of every proof": "lost in the copy; the "
    "steps that we check are reconstructed from the prose",
    "Example 4.2's ‖Ā⁻¹‖ = 1, on which the range of σ rests": "the matrix A is lost in the copy",
}


def findings(raw: Raw) -> Iterator[Finding]:
    yield from numerical.findings(raw)
    yield from theory.findings(raw)
