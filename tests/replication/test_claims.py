"""Verdicts come from the raw results, and change when those do."""

import csv
import shutil
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
import yaml
from snakemake.utils import update_config

from kyfan.replication import PAPERS, config, listed, module, raw, verdicts
from kyfan.replication.present import compare, ledger
from kyfan.replication.verdicts import Verdict

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """A folder with raw results of every experiment, run briefly."""
    settings = yaml.safe_load((ROOT / "config.yaml").read_bytes())
    update_config(settings, yaml.safe_load(Path(__file__).with_name("light.yaml").read_bytes()))
    settings, folder = config.validate(settings), tmp_path_factory.mktemp("results")
    for paper in PAPERS:
        for name in listed(paper, "experiments"):
            path = folder / "results" / "raw" / paper / f"{name}.json"
            raw.run_experiment(paper, name, config.parameters(settings, paper, name), path)
    return folder


def judged(paper, results):
    return {claim.id: claim.verdict for claim in module(paper, "claims").claims(results)}


def numbers(node, path=()):
    """Each place in the results that holds numbers, with its path less the list positions."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        here = (*path, key) if isinstance(node, dict) else path
        if isinstance(value, dict | list):
            yield from numbers(value, here)
        elif isinstance(value, np.ndarray | float | int) and key not in ("start", "rho", "m"):
            yield here, (node, key)


@pytest.mark.parametrize("paper", PAPERS)
def test_some_perturbed_result_flips_every_claim_that_holds(root, paper):
    results = raw.load_paper(root, paper)
    before, flipped, groups = judged(paper, results), set(), defaultdict(list)
    for path, place in numbers(results):
        groups[path].append(place)
    for places in groups.values():
        kept = [node[key] for node, key in places]
        for change in (lambda v: 3 * v + 30, lambda v: -3 * v - 30, lambda v: 0 * v):
            for (node, key), value in zip(places, kept, strict=True):
                node[key] = change(value)
            try:
                with np.errstate(all="ignore"):
                    after = judged(paper, results)
            except (IndexError, ZeroDivisionError):  # such as a negative iteration count
                continue
            flipped |= {id for id in before if after.get(id) is Verdict.NOT_REPRODUCED}
        for (node, key), value in zip(places, kept, strict=True):
            node[key] = value
    holding = {id for id, v in before.items() if v in (Verdict.REPRODUCED, Verdict.CORRECTED)}
    assert holding - flipped <= BY_OTHER_MEANS


# These compare two of our runs with each other, or read a status; tests below flip them.
BY_OTHER_MEANS = {"table3.cpu", "table4.cpu.als", "figure1.als", "figure1.eda", "iterates.interior"}


def test_orderings_flip_when_the_runs_swap(root):
    results = raw.load_paper(root, "splitting")
    for run in (*results["race_runs"], *results["figure_runs"]):
        run["times"] = np.full(2, 1.0 if run["name"] == "3-CSA" else 2.0)
    ids = ("table4.cpu.als", "figure1.als", "figure1.eda")
    assert {judged("splitting", results)[id] for id in ids} == {Verdict.REPRODUCED}
    for run in (*results["race_runs"], *results["figure_runs"]):
        run["times"], run["reached"] = 1 / run["times"], 9
    assert {judged("splitting", results)[id] for id in ids} == {Verdict.NOT_REPRODUCED}

    results = raw.load_paper(root, "dinh_kim")
    for power, expected in ((1, Verdict.REPRODUCED), (-1, Verdict.NOT_REPRODUCED)):
        for runs in results["ensembles"]:
            runs["cpu_time"] = np.full(2, runs["rho"] ** power)
        assert judged("dinh_kim", results)["table3.cpu"] is expected

    results = raw.load_paper(root, "anh_kim")
    results["market_run"]["status"] = "stalled"
    assert judged("anh_kim", results)["iterates.interior"] is Verdict.NOT_REPRODUCED


@pytest.mark.parametrize(
    ("paper", "id", "path", "value"),
    [
        ("dinh_kim", "market.nonsmooth", ("statements", "kinks"), 1),
        ("dinh_kim", "table3.row3.iterations", ("ensembles", 2, "nit"), np.array([205, 210])),
        ("muu_quy", "f1.strongly_pseudomonotone", ("statements", "counterexample", "f1"), [0, -1]),
        ("splitting", "ranking.near", ("near_start_runs", "SAL"), np.full(20, 99)),
        ("anh_kim", "solution.tolerance", ("market_run", "printed_r"), 1e-7),
        (
            "anh_tuan_long",
            "table1.recedes",
            ("first_example", "printed_from_start"),
            np.arange(9.0),
        ),
    ],
)
def test_a_finding_goes_away_with_its_evidence(root, paper, id, path, value):
    results = raw.load_paper(root, paper)
    assert judged(paper, results)[id] is Verdict.NOT_REPRODUCED
    node = results
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    assert judged(paper, results)[id] in (Verdict.REPRODUCED, Verdict.CORRECTED)


def test_a_stand_in_never_reproduces_a_printed_number(root):
    results = raw.load_paper(root, "anh_tuan_long")
    printed = module("anh_tuan_long", "published").TABLE_1
    results["first_example"]["x"] = np.array(printed[361])
    found = {id: v for id, v in judged("anh_tuan_long", results).items() if id.startswith("table")}
    assert set(found.values()) == {Verdict.NOT_CHECKABLE, Verdict.NOT_REPRODUCED}


def test_timing_noise_is_named_and_close_printed_times_are_not_judged():
    noisy = verdicts.faster("id", "", "", "", (1.0, 2.0), ([1.0, 2.0, 3.0], [1.1, 1.1, 1.1]))
    assert "is larger than the difference" in noisy.note
    close = verdicts.faster("id", "", "", "", (1.0, 1.1), ([1.0], [5.0]))
    assert close.verdict is Verdict.NOT_CHECKABLE


def test_each_claim_has_a_cause_and_a_section(root):
    for paper, claims in ledger.judge(root).items():
        source = (ROOT / "notebooks" / f"{paper}.py").read_text(encoding="utf-8")
        assert len({claim.id for claim in claims}) == len(claims)
        for claim in claims:
            assert f"# ## {claim.section}\n" in source
            assert claim.verdict is Verdict.REPRODUCED or claim.note


def test_committed_findings_have_causes_of_their_own():
    fallback = verdicts.Claim(*[""] * 7, Verdict.NOT_REPRODUCED).note
    with (ROOT / "tables" / "claims.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert tuple(rows[0]) == ledger.COLUMNS
    assert not [row["id"] for row in rows if fallback in row["note"]]


def test_the_comparison_finds_a_changed_number_or_verdict(root, tmp_path):
    shutil.copytree(root / "results", tmp_path / "results")
    shutil.copy(ROOT / "README.md", tmp_path)
    for paper in PAPERS:
        results = raw.load_paper(root, paper)
        for name, build in listed(paper, "tables").items():
            build(results).write(tmp_path / "tables" / paper / name, "A caption.")
    ledger.write(tmp_path)
    assert list(compare.differences(tmp_path, root)) == []

    for name, old, new in (
        ("splitting/table_3.csv", "2,computed,10.0596", "2,computed,10.0599"),
        ("claims.csv", "not checkable", "reproduced"),
    ):
        path = tmp_path / "tables" / name
        path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")
    found = "\n".join(compare.differences(tmp_path, root))
    assert "committed 10.0599, fresh 10.0596" in found
    assert "does not match its .md twin" in found
    assert "was 'reproduced' and is now 'not checkable'" in found
