"""Comparing a run with the record, what is shown of it, and loading or computing raw results."""

import csv
import io
import re
import shutil
import subprocess
import sys
from copy import deepcopy
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from kyfan.replication import NOTEBOOKS, PAPERS, optional, sources, store
from kyfan.replication.assessment import WITHHELD, Assessment
from kyfan.replication.config import settings_of
from kyfan.replication.present import exhibits, ledger, notebook, publish, renew
from kyfan.replication.present.compare import agree, compare, outcome

ROOT = Path(__file__).parents[2]
PAPER = "splitting"


@cache
def recorded(paper=PAPER):
    return Assessment.of_record(ROOT, paper)


def run_with(change):
    raw = deepcopy(dict(recorded().raw))
    change(raw)
    return Assessment(PAPER, raw, recorded().raw)


def slower(raw):
    for run in raw["default_runs"]:
        run["cpu_time"] *= 7


def wrong_path(raw):
    raw["market_runs"]["corrected"]["iterates"] += 0.1
    raw["origins"]["market_runs"]["code"] = "other"


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("0.31 to 0.52 away", "0.31 to 0.53 away", True),
        ("0.31 to 0.52 away", "0.31 to 0.54 away", False),
        ("at k = 8,682", "at k = 8,683", False),
        ("1.2 away", "1.2 near", False),
        ("0.5", "-0.5", False),
    ],
)
def test_numbers_in_text_agree_to_their_last_digit(old, new, same):
    assert agree(old, new) == same


def test_a_run_that_differs_only_in_its_timings_is_shown_by_the_record():
    run, compared, shown = outcome(run_with(slower))
    assert compared.statement().startswith("This run agrees with the record")
    assert compared.warning() == ""
    assert shown.raw["default_runs"] is recorded().raw["default_runs"]
    assert shown.raw["proofs"] is run.raw["proofs"]


def test_differences_are_grouped_by_cause_and_take_their_conclusions_with_them():
    found = outcome(run_with(wrong_path))
    ((cause, groups),) = found.compared.by_cause().items()
    assert cause == "splitting: the code has changed since the record was made"
    assert all("market_runs" in source for source in groups)
    assert "not reproduced (recorded: reproduced after" in found.compared.differences[0].text
    assert found.shown is found.run
    page = ledger.page([found])
    assert page.startswith("> **Warning. This run differs from the record")
    assert page.count(WITHHELD) == 1
    summary = optional(PAPER, "claims", "SUMMARY")
    assert "Table 3: not reproduced." in summary.experiment.given(found.shown.findings)
    assert summary.theorem.given(found.shown.findings) == summary.theorem.text


def test_an_override_is_named_in_the_ledger():
    found = outcome(run_with(lambda raw: raw["settings"].update(seed=5)))
    named = "splitting.seed = 5 (recorded: 0)"
    assert named in ledger.page([found]).partition("\n")[0]
    assert named in ledger.claims_table([found]).csv()


def test_a_record_that_lacks_a_result_or_a_field_does_not_agree():
    run = run_with(lambda raw: raw["market_runs"].update(new=1))
    assert compare(run).differences[0].text == "market_runs.new is not in the record"
    assert not compare(Assessment(PAPER, recorded().raw, None)).like_the_record


def test_a_shared_note_is_said_once():
    finding = deepcopy(recorded().findings[0])
    finding.claims = (replace(finding.claims[0], note="One cause."),) * 3
    assert ledger.folded(PAPER, finding, ledger.repository_links("")).count("One cause") == 1


@pytest.mark.parametrize("paper", PAPERS)
def test_every_row_links_to_its_code_and_its_raw_results(paper):
    found = [outcome(recorded(paper))]
    for row in csv.DictReader(io.StringIO(ledger.claims_table(found).csv())):
        assert all((ROOT / path).is_file() for path in row["raw"].split(";")), row["id"]
        for path, function in (place.split(":") for place in row["code"].split(";")):
            assert f"def {function}(" in (ROOT / path).read_text("utf-8"), row["id"]
    links = re.findall(r"\[`(\w+)`\]\(\.\./(\S+)#L(\d+)\)", ledger.page(found))
    assert links
    for function, path, line in links:
        assert f"def {function}(" in (ROOT / path).read_text("utf-8").splitlines()[int(line) - 1]


@pytest.mark.parametrize("paper", PAPERS)
def test_the_plain_summary_is_written_for_the_recorded_verdicts(paper):
    if summary := optional(paper, "claims", "SUMMARY"):
        for answer in summary.experiment, summary.theorem:
            assert answer.given(recorded(paper).findings) == answer.text


@pytest.mark.parametrize("paper", NOTEBOOKS)
def test_experiments_load_no_code_that_their_digest_leaves_out(paper):
    code = f"import sys, kyfan.replication.{paper}.experiments\n"
    code += (
        "print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('kyfan')), sep='\\n')"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert set(map(Path, loaded)) - set(sources.computing(paper)) == set()


@pytest.fixture
def one_experiment(monkeypatch):
    monkeypatch.setattr(store, "listed", lambda paper, kind: ["market_runs"])


def test_a_result_is_loaded_only_if_its_settings_and_code_match(
    tmp_path, one_experiment, capsys, monkeypatch
):
    def computed(changes):
        settings = settings_of(ROOT, PAPER, changes)
        raw = store.obtain(
            PAPER, settings, [tmp_path / "first", tmp_path / "last"], tmp_path / "last"
        )
        assert raw["settings"]["market"] == settings["market"]
        return "Computing" in capsys.readouterr().out

    assert computed({})
    assert not computed({"seed": 9, "ball": {"sizes": [3]}})
    shutil.move(tmp_path / "last", tmp_path / "first")
    assert computed({"market": {"max_iter": 3}})
    assert not computed({})
    monkeypatch.setattr(sources, "_library_digest", lambda paper: b"edited")
    assert computed({})


def test_a_partial_mapping_is_merged_and_a_bad_one_is_named():
    usual, changed = (settings_of(ROOT, PAPER, c) for c in ({}, {"ball": {"sizes": [3]}, "np": 1}))
    assert changed == usual | {"ball": usual["ball"] | {"sizes": [3]}}
    with pytest.raises(ValueError, match=r"ball\.size: unknown key; did you mean sizes"):
        settings_of(ROOT, PAPER, {"ball": {"size": [3]}})


def test_results_open_a_folder_that_holds_only_stored_results(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "record" / PAPER, tmp_path / store.WORKFLOW / PAPER)
    monkeypatch.chdir(tmp_path)
    shown = []
    monkeypatch.setattr(notebook, "display", lambda data, **_: shown.append(data["text/plain"]))
    results = notebook.Results(PAPER, {"seed": 0})
    results.table("table_3")
    results.conclude("It follows.", "Table 3")
    assert shown[-1] == "It follows."
    assert not (tmp_path / "tables").exists()
    with pytest.raises(ValueError, match=r"have splitting\.seed = 0, not 1"):
        results.check_parameters({"seed": 1})


def test_committed_files_that_the_record_does_not_give_are_named(tmp_path):
    for name in ("tables", "figures"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "README.md", tmp_path)
    edited, removed = publish.outputs(PAPER)[:2]
    (tmp_path / edited).write_text("edited")
    (tmp_path / removed).unlink()
    (tmp_path / "figures" / PAPER / "old.png").touch()
    assert set(renew.unlike_the_record(tmp_path, ROOT)) == {
        f"{edited} is not what the record gives",
        f"{removed} is missing",
        f"figures/{PAPER}/old.png is no longer generated",
    }


def test_the_page_of_exhibits_and_the_codecheck_manifest_are_current():
    assert (ROOT / "docs" / "exhibits.md").read_text("utf-8") == exhibits.page()
    assert (ROOT / "codecheck.yml").read_text("utf-8") == exhibits.codecheck(ROOT)
