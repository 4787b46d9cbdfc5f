"""Verdicts on the paper: `numerical` judges its examples, and `theory` its lemmas and theorems."""

from collections.abc import Iterator

from ...ledger import Answer, Finding, Summary, Verdict
from ...raw import Raw
from . import numerical, theory

SUMMARY = Summary(
    proposes="Two methods that work without monotonicity, the usual assumption in this field.",
    experiment=Answer(
        "Approximately, after changing one cost coefficient that looks like a typo and fitting one "
        "parameter that the paper omits.",
        {"Table 3": Verdict.CORRECTED},
    ),
    theorem=Answer(
        "Yes in finite dimensions, as far as we can check. In infinite dimensions a slip in one "
        "definition needs mending, and a quoted lemma needs another hypothesis.",
        {"Theorems 3.1 and 4.1": Verdict.CORRECTED, "Lemma 2.2": Verdict.NOT_REPRODUCED},
    ),
)

UNJUDGED = {
    "Lemma 2.1, parts (a) and (b)": "standard results, quoted",
    "Lemma 2.3": "a standard result, quoted",
    "Lemma 2.4": "a standard result, quoted",
}


def findings(raw: Raw) -> Iterator[Finding]:
    yield from numerical.findings(raw)
    yield from theory.findings(raw)
