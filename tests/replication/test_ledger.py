"""The ledger as a whole: its rules and its record."""

from collections import Counter, defaultdict

import numpy as np
import pytest
from replication.ledger_tools import MERIT, ROOT, claims, record

from kyfan.replication import PAPERS, module
from kyfan.replication.assessment import findings_of
from kyfan.replication.ledger import (
    Basis,
    Claim,
    Evidence,
    Finding,
    Verdict,
    corrected,
    differing,
    faster,
    proved,
    provided,
    reads,
    refuted,
)

GOOD, CORRECTED, BAD, UNCHECKED = Verdict
ROW = {"id": "id", "source": "source", "claim": "claim", "section": "section"}


def row(verdict, **options):
    return Claim(**ROW, published="", computed="", tolerance="", verdict=verdict, **options)


def proof(name, holds=True):
    return {"name": name, "holds": holds, "fault": "it is wrong", "code": f"proofs.py:{name}"}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([row(GOOD), row(UNCHECKED)], GOOD),
        ([row(GOOD), row(CORRECTED)], CORRECTED),
        ([row(GOOD), row(CORRECTED), row(BAD)], BAD),
        ([row(UNCHECKED)], UNCHECKED),
        ([row(UNCHECKED), row(GOOD, supporting=True)], UNCHECKED),
        ([row(GOOD), *provided(["a reason"], row(BAD))], UNCHECKED),
    ],
)
def test_a_finding_takes_its_least_favourable_verdict(rows, expected):
    assert Finding("name", "sentence", rows).verdict is expected


def test_a_finding_takes_its_weakest_basis():
    rows = [row(GOOD, basis=Basis.FITTED), row(GOOD, basis=Basis.INFERRED)]
    assert Finding("", "", [*rows, row(UNCHECKED, basis=Basis.ASSUMED)]).basis is Basis.FITTED


def test_no_note_is_invented():
    assert row(BAD).note == ""


def test_a_differing_setting_is_named_with_both_values():
    settings = {"runs": {"eps": 0.01, "start": [0.0, 1.0]}}
    required = {"runs.eps": 1e-4, "runs.start": (0, 1)}
    assert differing(settings, required) == ["runs.eps is 0.01, not 0.0001"]


def test_a_faulty_proof_is_no_verdict_against_a_paper():
    faulty, sound = proof("faulty", holds=False), proof("sound")
    for claim in (
        proved(**ROW, proofs=[sound, faulty]),
        refuted(**ROW, counterexample=faulty, note=""),
        corrected(**ROW, counterexample=sound, repairs=[faulty], note=""),
    ):
        assert (claim.label, claim.evidence) == ("not checkable", Evidence.NONE)


def test_a_repair_mends_a_misprint_but_not_a_false_statement():
    evidence = {"counterexample": proof("example"), "repairs": [proof("step")], "note": "Repair."}
    false, misprint = refuted(**ROW, **evidence), corrected(**ROW, **evidence)
    assert (false.verdict, misprint.verdict) == (BAD, CORRECTED)
    assert false.computed.startswith("false as stated")
    assert false.code == misprint.code == ("proofs.py:example", "proofs.py:step")
    assert Finding("", "", [misprint, false]).label == "not reproduced: false as stated"
    assert Finding("", "", [misprint, row(BAD)]).label == "not reproduced"


def test_proved_steps_do_not_prove_an_unchecked_statement():
    step = proved(**ROW, proofs=[proof("step")], supporting=True)
    assert Finding("", "", [row(UNCHECKED), step]).evidence == [Evidence.NONE]


def test_a_judge_is_linked_to_its_rows_and_sees_only_what_it_names():
    results = record("splitting")
    found = claims("splitting", results)["theorem.3.2"]
    assert found.raw == ("proofs", "counterexample_runs")
    assert found.code[0] == results["proofs"]["counterexample"]["code"]
    assert found.code[-1].endswith("splitting/claims/theorem.py:_statement")
    with pytest.raises(KeyError, match="market_runs"):
        reads("proofs")(lambda raw: raw["market_runs"])(results)


def test_timing_noise_is_named_and_close_printed_times_are_not_judged():
    noisy = faster(**ROW, printed=(1.0, 2.0), measured=([1.0, 2.0, 3.0], [1.1, 1.1, 1.1]))
    assert "is larger than the difference" in noisy.note
    assert faster(**ROW, printed=(1.0, 1.1), measured=([1.0], [5.0])).verdict is UNCHECKED


@pytest.mark.parametrize("paper", PAPERS)
def test_each_recorded_row_has_a_cause_and_a_section(paper):
    findings = findings_of(paper, record(paper))
    rows = [claim for finding in findings for claim in finding.claims]
    source = (ROOT / "notebooks" / f"{paper}.py").read_text(encoding="utf-8")
    assert len({claim.id for claim in rows}) == len(rows)
    assert len({finding.name for finding in findings}) == len(findings)
    for claim in rows:
        assert f"# ## {claim.section}\n" in source
        assert claim.verdict is GOOD or claim.note, claim.id
        assert not claim.withheld, claim.note
        assert claim.code, claim.id
        assert claim.raw, claim.id
        assert not claim.refuted or "repair" in claim.note.lower(), claim.id
        assert (claim.verdict is UNCHECKED) == (claim.evidence is Evidence.NONE), claim.id
    for finding in findings:
        assert not all(claim.supporting for claim in finding.claims), finding.name
    assert not set(module(paper, "claims").UNJUDGED) & {finding.name for finding in findings}


def test_the_mathematics_rests_on_exact_checks():
    rows = [claim for paper in PAPERS for claim in claims(paper, record(paper)).values()]
    tally = Counter(claim.evidence for claim in rows)
    assert tally[Evidence.PROVED] >= 35
    assert tally[Evidence.COUNTEREXAMPLE] >= 8
    assert tally[Evidence.SAMPLED] <= 10


def numbers(node, path=()):
    """Each place in the results that holds numbers, with its path less the list positions."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        here = (*path, key) if isinstance(node, dict) else path
        if isinstance(value, dict | list):
            yield from numbers(value, here)
        elif isinstance(value, np.ndarray | float | int):
            yield here, (node, key)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_favourable_verdict_can_be_lost(paper):
    """Some change to the results, under the same settings, takes each away."""
    results, groups = record(paper), defaultdict(list)
    holding = {id for id, claim in claims(paper, results).items() if claim.verdict in MERIT}
    for path, place in numbers(results):
        if path[0] not in ("settings", "origins") and not {"curves", "start", "rho", "m"} & set(
            path
        ):
            groups[path].append(place)
    changes = (
        lambda v: 30 * v + 30,
        lambda v: -3 * v - 30,
        lambda v: 0 * v,
        lambda v: 1 / (v + 1e-9),
    )
    for places in groups.values():
        kept = [node[key] for node, key in places]
        for change in changes:
            with np.errstate(all="ignore"):
                for (node, key), value in zip(places, kept, strict=True):
                    node[key] = change(value)
                try:
                    after = claims(paper, results)
                except (IndexError, TypeError, ValueError, ZeroDivisionError):  # a negative count
                    continue
            holding -= {id for id, claim in after.items() if claim.verdict not in MERIT}
        for (node, key), value in zip(places, kept, strict=True):
            node[key] = value
    # This one row holds printed values against printed ranges, so no result enters it.
    assert holding == ({"parameters"} if paper == "anh_kim" else set())
