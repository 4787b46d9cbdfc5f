"""The paper's findings: its theorem, its statements, and its runs on each of three examples."""

from ...ledger import Answer, Finding, Summary, Verdict
from ...raw import Raw
from . import ball, market, race, statements, theorem

SUMMARY = Summary(
    proposes="A method that splits a hard problem into three easier parts, and takes a step for "
    "each in turn.",
    experiment=Answer(
        "Mostly. One table matches after we mend a typo, one within solver error, and one in 18 of "
        "its 24 iteration counts. Most rival methods could not be checked.",
        {
            "Table 5": Verdict.NOT_REPRODUCED,
            "Table 3": Verdict.CORRECTED,
            "Table 4, 3-CSA and SAL": Verdict.REPRODUCED,
        },
    ),
    theorem=Answer(
        "False as stated: the method can converge to a wrong point. A stronger continuity "
        "assumption, which the paper's examples meet, repairs it as far as we can check.",
        {"Theorem 3.2": Verdict.NOT_REPRODUCED},
    ),
)

UNJUDGED = {
    "Lemma 2.5": "a standard result, quoted",
    "Lemma 2.6": "a standard result, quoted",
    "Condition (B.2)": "lost in the copy; see the counterexample to Theorem 3.2",
    "Remark 3.3(b)": "it describes the algorithm, in which Q does not occur",
    "Remark 3.3(c)": "it says that the algorithm may be cheaper, which no run can contradict",
}


def findings(raw: Raw) -> list[Finding]:
    return [
        theorem.convergence(raw),
        theorem.remark(raw),
        market.table_3(raw),
        race.table_4(raw),
        race.rivals(raw),
        race.ranking(raw),
        ball.table_5(raw),
        ball.figure_1(raw),
        statements.market(raw),
        statements.market_conditions(raw),
        statements.box(raw),
        statements.ball(raw),
    ]
