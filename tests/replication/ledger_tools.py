"""Judging a paper on its record, and on runs that differ from it."""

from copy import deepcopy
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from kyfan.replication import config, listed, raw
from kyfan.replication.assessment import findings_of
from kyfan.replication.ledger import Verdict
from kyfan.replication.record import recorded

ROOT = Path(__file__).parents[2]
MERIT = {Verdict.REPRODUCED: 2, Verdict.CORRECTED: 1}


@cache
def _record(paper):
    return dict(recorded(ROOT, paper))


def record(paper):
    """A copy of the paper's recorded results, which a test may change."""
    return deepcopy(_record(paper))


def claims(paper, results):
    return {claim.id: claim for finding in findings_of(paper, results) for claim in finding.claims}


def rerun(paper, changes, *experiments):
    """The record under changed settings, with these experiments run again (or all they touch)."""
    settings, results = {paper: config.settings_of(ROOT, paper, changes)}, record(paper)
    for name in listed(paper, "experiments"):
        parameters = config.parameters(settings, paper, name)
        if name in experiments or (not experiments and parameters.keys() & changes.keys()):
            with TemporaryDirectory() as folder:
                raw.run_experiment(paper, name, parameters, Path(folder, "result.json"))
                results[name] = raw.load(Path(folder, "result.json"))["data"]
        results["settings"] |= parameters
    return results


def _merits(paper, results):
    findings = findings_of(paper, results)
    rows = {claim.id: claim.verdict for finding in findings for claim in finding.claims}
    verdicts = rows | {finding.name: finding.verdict for finding in findings}
    return {key: MERIT.get(verdict, 0) for key, verdict in verdicts.items()}


def improved(paper, results):
    """The rows and findings whose verdict is better than the recorded one."""
    usual = _merits(paper, _record(paper))
    return {key for key, merit in _merits(paper, results).items() if merit > usual.get(key, 0)}


def present(paper, results):
    """Build every table and figure, which must not fail on any run."""
    for kind in ("tables", "figures"):
        for build in listed(paper, kind).values():
            build(results)
