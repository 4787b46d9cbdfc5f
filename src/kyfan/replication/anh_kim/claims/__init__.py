"""Verdicts on the paper: `numerical` judges its example, and `theory` its mathematics."""

from collections.abc import Iterator

from ...ledger import Answer, Finding, Summary, Verdict
from ...raw import Raw
from . import numerical, theory

SUMMARY = Summary(
    proposes="A cutting-plane method for equilibrium problems with linear constraints.",
    experiment=Answer(
        "The final answer is right, but we cannot get the printed path. With the printed "
        "parameters its first step is too long, and we need hundreds of iterations, not seven.",
        {"Table 1": Verdict.NOT_REPRODUCED, "The solution": Verdict.REPRODUCED},
    ),
    theorem=Answer(
        "Yes, as far as we can check, after mending an omission and a misprint. Two side "
        "statements about markets are false as stated.",
        {
            "Theorem 3.5": Verdict.CORRECTED,
            "Proposition 4.1": Verdict.NOT_REPRODUCED,
            "The bifunction (4.4)": Verdict.NOT_REPRODUCED,
        },
    ),
)

UNJUDGED = {
    "Lemma 2.2": "a standard result, quoted; on a face of C it needs the extended D",
    "The remarks round Definition 2.1 and on multivalued inequalities": "standard results, quoted",
}


def findings(raw: Raw) -> Iterator[Finding]:
    yield from numerical.findings(raw)
    yield from theory.findings(raw)
