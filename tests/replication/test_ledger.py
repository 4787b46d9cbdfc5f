"""The ledger as a whole: its rules, its record, and what a run with other settings may say."""

import json
import re
import shutil
from collections import Counter, defaultdict

import numpy as np
import pytest
from replication.ledger_tools import MERIT, ROOT, claims, record

from kyfan.replication import PAPERS, module
from kyfan.replication.assessment import WITHHELD, assess, findings_of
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
    refuted,
)
from kyfan.replication.present import ledger, notebook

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


def test_timing_noise_is_named_and_close_printed_times_are_not_judged():
    noisy = faster("id", "", "", "", (1.0, 2.0), ([1.0, 2.0, 3.0], [1.1, 1.1, 1.1]))
    assert "is larger than the difference" in noisy.note
    assert faster("id", "", "", "", (1.0, 1.1), ([1.0], [5.0])).verdict is UNCHECKED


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
        assert (claim.verdict is UNCHECKED) == (claim.evidence is Evidence.NONE), claim.id
    for finding in findings:
        if any(claim.refuted for claim in finding.claims):
            assert finding.label == "not reproduced: false as stated"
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
        if path[0] != "settings" and not {"curves", "start", "rho", "m"} & set(path):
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


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A folder with the record, a README, and raw results of Muu and Quy equal to the record's."""
    shutil.copytree(ROOT / "record", tmp_path / "record")
    shutil.copytree(ROOT / "record/muu_quy", tmp_path / "results/raw/muu_quy")
    (tmp_path / "README.md").write_text("<!-- verdicts: generated -->\n<!-- /verdicts -->")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(notebook, "display", lambda data, raw: texts.append(data["text/plain"]))
    return texts


def edit(checkout, change):
    for path in (checkout / "results/raw/muu_quy").glob("*.json"):
        stored = json.loads(path.read_bytes())
        change(stored)
        path.write_text(json.dumps(stored))


def publish(checkout):
    papers = assess(checkout)
    ledger.write(checkout, papers)
    ledger.update_readme(checkout / "README.md", papers)
    return (checkout / "tables/claims.md").read_text("utf-8"), (checkout / "README.md").read_text(
        "utf-8"
    )


def test_the_recorded_run_draws_its_conclusions(checkout, shown):
    page, readme = publish(checkout)
    assert "overrides" not in page
    assert WITHHELD not in page
    assert "false as printed" in readme
    notebook.Results("muu_quy").conclude("It converges.", "Section 4's run")
    assert shown == ["It converges."]


def test_an_override_is_named_everywhere_and_leaves_the_readme_alone(checkout, shown):
    edit(checkout, lambda stored: stored["parameters"].get("runs", {}).update(iterations=2000))
    page, readme = publish(checkout)
    named = "muu_quy.runs.iterations = 2000 (recorded: 100000)"
    assert named in page.split("\n\n")[1]
    assert named in (checkout / "tables/claims.csv").read_text("utf-8")
    assert "Findings" not in readme
    results = notebook.Results("muu_quy")
    results.table("table_3")
    results.conclude("It converges.", "Section 4's run")
    results.conclude("An observation.")
    results.conclude("A proof.", "Lemma 4.1")
    assert named in shown[0]
    assert named in (checkout / "tables/muu_quy/table_3.md").read_text("utf-8")
    assert ["No conclusion" in text for text in shown[2:]] == [True, True, False]


def test_a_flipped_verdict_takes_its_sentence_and_note_with_it(checkout):
    def spoil(stored):
        if stored["experiment"] == "market_runs":
            stored["data"]["readings"]["as printed"]["x"] = [0] * 6

    edit(checkout, spoil)
    page, readme = publish(checkout)
    assert f"**Section 4's run: not reproduced** (inferred). {WITHHELD}" in page
    assert "bounces between the bounds" not in page
    assert "Findings" not in readme


def test_a_fresh_clone_shows_the_record_and_writes_nothing(checkout, shown):
    shutil.rmtree(checkout / "results")
    notebook.Results("muu_quy").table("table_3")
    assert "committed record" in shown[0]
    assert not (checkout / "tables").exists()


def test_a_shared_note_is_said_once():
    finding = Finding(
        "name", "sentence", [row(BAD, note="One cause."), row(BAD, note="One cause.")]
    )
    assert len(re.findall("One cause", ledger.folded("paper", finding))) == 1
