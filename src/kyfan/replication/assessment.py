"""A paper's findings in one run, held against those of the record."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from . import PAPERS, listed, module
from .ledger import Claim, Finding, Verdict
from .raw import Raw, load_paper, read_folder
from .record import overrides, recorded

WITHHELD = "No conclusion is drawn here, because this run's verdicts differ from the recorded ones."


def findings_of(paper: str, raw: Raw) -> list[Finding]:
    """A paper's findings as its own code states them. The study has none."""
    return list(module(paper, "claims").findings(raw)) if paper in PAPERS else []


class Assessment:
    """One paper's raw results, beside the record's.

    Attributes
    ----------
    overrides : the settings that differ from the record's
    """

    def __init__(self, paper: str, raw: Raw, record: Raw | None) -> None:
        self.paper, self.raw, self.record = paper, raw, record
        self.overrides = list(overrides(raw["settings"], (record or raw)["settings"], paper))

    @classmethod
    def of_run(cls, root: Path, paper: str) -> "Assessment":
        """The results that the workflow has computed."""
        return cls(paper, load_paper(root, paper), recorded(root, paper))

    @classmethod
    def of_record(cls, root: Path, paper: str) -> "Assessment":
        record = read_folder(root / "record" / paper, paper)
        return cls(paper, record, record)

    @cached_property
    def unrecorded(self) -> list[str]:
        """The experiments, or fields of their results, that were added after the record."""
        then = self.record or {}
        names = listed(self.paper, "experiments")
        if absent := [name for name in names if name not in then]:
            return absent
        # With other settings, and in the study, the fields also depend on how the runs went.
        if self.overrides or self.paper not in PAPERS:
            return []
        new, old = ({f for n in names for f in _fields(raw[n], n)} for raw in (self.raw, then))
        return sorted(new - old)

    @cached_property
    def _stated(self) -> list[Finding]:
        return findings_of(self.paper, self.raw)

    @cached_property
    def recorded_findings(self) -> list[Finding]:
        """The record's findings, or none if it lacks results that today's claims read."""
        if self.record is None or self.record is self.raw:
            return self._stated
        try:
            return findings_of(self.paper, self.record)
        except (KeyError, FileNotFoundError):
            return []

    @cached_property
    def changed(self) -> set[str]:
        """The findings that have another row or verdict than in the record."""
        now, then = (
            {(f.name, claim.id, claim.verdict) for f in findings for claim in f.claims}
            for findings in (self._stated, self.recorded_findings)
        )
        return {name for name, _, _ in now ^ then}

    @cached_property
    def findings(self) -> list[Finding]:
        """The findings, less every sentence and note that was written for another verdict."""
        usual = {claim.id: claim.verdict for f in self.recorded_findings for claim in f.claims}
        return [
            Finding(f.name, WITHHELD, (_noted(c, usual.get(c.id)) for c in f.claims))
            if f.name in self.changed
            else f
            for f in self._stated
        ]


def _fields(data: Any, path: str) -> Iterator[str]:
    """The path of every key in a result, through lists too."""
    if isinstance(data, dict):
        for key, value in data.items():
            yield f"{path}.{key}"
            yield from _fields(value, f"{path}.{key}")
    elif isinstance(data, list):
        for item in data:
            yield from _fields(item, path)


def _noted(claim: Claim, usual: Verdict | None) -> Claim:
    if claim.withheld or usual in (None, claim.verdict):
        return claim
    return replace(claim, note=f"The recorded verdict is “{usual}”, so its note is withheld.")
