"""The splitting paper's verdicts, on its record and on worse runs."""

import numpy as np
import pytest
from replication.ledger_tools import claims, improved, present, record, rerun

from kyfan.replication.assessment import findings_of
from kyfan.replication.ledger import Basis, Verdict
from kyfan.replication.splitting import tables
from kyfan.replication.splitting.claims import SUMMARY

PAPER = "splitting"
SHORT_RACE = {"max_iter": 40, "repeats": 1}


def test_the_recorded_verdicts():
    rows = claims(PAPER, record(PAPER))
    having = {v: {id for id, row in rows.items() if row.verdict is v} for v in Verdict}
    false = {id for id, row in rows.items() if row.refuted}
    assert false == {"theorem.3.2", "example1.assumptions"}
    assert having[Verdict.NOT_REPRODUCED] == false | {"table5.m2000"}
    assert {"example1.zeta", "table3.stop"} <= having[Verdict.CORRECTED]
    assert {"ranking.near", "example2.assumptions", "example3.assumptions"} <= having[
        Verdict.REPRODUCED
    ]
    fitted = {id for id, row in rows.items() if row.basis is Basis.FITTED}
    assert fitted == {"table4.3-csa.start3", "table4.sal.start3"} <= having[Verdict.REPRODUCED]
    assert "of the starts for m = 500 have" in rows["table5.m2000"].note
    guessed = {id for id, row in rows.items() if row.basis is Basis.ASSUMED}
    assert {"figure1.sga", "table4.als.start1"} <= guessed <= having[Verdict.NOT_CHECKABLE]
    assert not any(row.withheld for row in rows.values())


def test_the_summary_is_written_for_the_recorded_verdicts():
    found = findings_of(PAPER, record(PAPER))
    assert all(answer.given(found) == answer.text for answer in SUMMARY[1:])


def test_the_proof_steps_support_the_theorem_with_their_own_evidence():
    (theorem,) = (f for f in findings_of(PAPER, record(PAPER)) if f.name == "Theorem 3.2")
    assert [row.id for row in theorem.claims if not row.supporting] == ["theorem.3.2"]
    assert len({row.computed for row in theorem.claims}) == len(theorem.claims) == 6


@pytest.mark.parametrize(
    ("table", "rows", "marks"), [("table_3", 16, 0), ("table_4", 5, 3), ("table_5", 12, 5)]
)
def test_a_table_has_the_papers_rows_and_marks_each_mismatch(table, rows, marks):
    found = getattr(tables, table)(record(PAPER))
    assert (len(found.rows), found.csv().count("†")) == (rows, marks)


def test_table_3_marks_a_value_that_is_off():
    results = record(PAPER)
    results["market_runs"]["corrected"]["iterates"][2, 0] += 1e-3
    assert tables.table_3(results).csv().count("†") == 1


def test_the_article_quotes_the_counterexample_that_was_run():
    assert tables.quoted(record(PAPER)) == {"counterexample": ["−5", "5", "1", "3", "2.5"]}


def test_other_sizes_are_shown_and_the_printed_one_is_still_judged():
    results = rerun(PAPER, {"ball": {"sizes": [50, 3000], "repeats": 1}})
    assert [row[0] for row in tables.table_5(results).rows] == ["50"] * 3 + ["3000"] * 3
    assert claims(PAPER, results)["table5.m50"].verdict is Verdict.REPRODUCED


@pytest.mark.parametrize(
    ("changes", "experiments", "row", "named"),
    [
        ({"market": {"max_iter": 5}}, ["market_runs"], "table3.row1", "market.max_iter = 5"),
        ({"market": {"eps": 1e-2}}, ["market_runs"], "table3.stop", "market.eps"),
        ({"market": {"intercept_corrected": 150}}, ["market_runs"], "table3.row7", "corrected"),
        ({"market": {"intercept_printed": 200}}, ["market_runs"], "table3.row7", "printed"),
        ({"race": SHORT_RACE | {"max_iter": 11}}, ["race_runs"], "table4.3-csa.start3", "= 11"),
        ({"race": SHORT_RACE | {"eps": 3.2e-4}}, ["race_runs"], "table4.3-csa.start3", "race.eps"),
        (
            {"race": SHORT_RACE | {"starts": [[2] * 5]}},
            ["race_runs", "noisy_runs"],
            "table4.sal.start3",
            "out",
        ),
        ({"solver_error": {"size": 1e-2, "members": 2}}, [], "table4.sal.start3", "error.size"),
        ({"ball": {"repeats": 1, "seeds": 2}}, [], "table5.m100", "ball.seeds"),
        (
            {"race": SHORT_RACE | {"max_iter": 1}},
            ["near_start_runs"],
            "ranking.near",
            "race.max_iter = 1",
        ),
        ({"near_starts": {"count": 1}}, [], "ranking.near", "near_starts.count"),
        ({"ball": {"max_iter": 6, "repeats": 1, "seeds": 2}}, [], "table5.cpu", "ball.max_iter"),
        ({"ball": {"tolerances": [1e-9], "repeats": 1, "seeds": 2}}, [], "table5.m50", "toler"),
        ({"ball": {"sizes": [3], "repeats": 1, "seeds": 2}}, [], "table5.m2000", "leave it out"),
        ({"figure": {"sizes": [3], "iterations": 2, "repeats": 2}}, [], "figure1.sga", "never"),
    ],
)
def test_other_settings_cannot_judge_the_paper(changes, experiments, row, named):
    results = rerun(PAPER, changes, *experiments)
    assert improved(PAPER, results) == set()
    found = claims(PAPER, results)
    assert found.keys() == claims(PAPER, record(PAPER)).keys()
    assert found[row].verdict is Verdict.NOT_CHECKABLE
    assert named in found[row].note
    present(PAPER, results)


@pytest.mark.parametrize(
    ("path", "spoil", "lost"),
    [
        (("market_runs", "corrected", "iterates"), lambda x: x + 1e-3, "table3.row105"),
        (("race_runs", 0, "nit"), lambda k: k - 1, "table4.3-csa.start1"),
        (("race_runs", 13, "nit"), lambda k: k + 1, "table4.sal.start1"),
        (("noisy_runs", 2, "nit"), lambda k: np.append(k[:50] * 0 + 12, 11), "table4.3-csa.start3"),
        (("race_runs", 6, "nit"), lambda k: k + 1, "ranking.near"),
        (("near_start_runs", "3-CSA"), lambda k: k + 2, "ranking.near"),
        (("seed_spread", "sizes", 2, "projected", 0, "fraction"), lambda _: 0.04, "table5.m500"),
        (("ball_runs", 0, "SAL"), lambda k: k + 1, "table5.m50"),
        (("proofs", "3.11", "holds"), lambda _: False, "theorem.3.11"),
        (("proofs", "box_conditions", "holds"), lambda _: False, "example2.assumptions"),
        (("proofs", "ball_conditions", "holds"), lambda _: False, "example3.assumptions"),
        (("ball_runs", 0, "3-CSA"), lambda k: k + 9, "table5.iterations"),
        (("ball_runs", 0, "times", "3-CSA, closed form"), lambda t: t + 1, "table5.cpu"),
        (("counterexample_runs", "3-CSA"), np.zeros_like, "theorem.3.2"),
        (("proofs", "3.16", "holds"), lambda _: False, "theorem.3.2"),
        (("proofs", "not_pseudomonotone", "holds"), lambda _: False, "example1.not_pseudomonotone"),
    ],
)
def test_a_spoilt_result_loses_its_verdict_and_gains_none(path, spoil, lost):
    node = results = record(PAPER)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = spoil(node[path[-1]])
    assert improved(PAPER, results) == set()
    assert claims(PAPER, results)[lost].verdict in (Verdict.NOT_REPRODUCED, Verdict.NOT_CHECKABLE)


def test_solver_error_excuses_no_count_that_is_off_by_two():
    results = record(PAPER)
    for run in results["race_runs"]:
        run["nit"] += run["name"] == "3-CSA"
    assert claims(PAPER, results)["table4.3-csa.start3"].verdict is Verdict.NOT_REPRODUCED
