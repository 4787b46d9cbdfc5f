"""Compare a run with the record, verdict by verdict and cell by cell, and say how it came out."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from .. import PAPERS, listed, module
from ..assessment import Assessment
from ..ledger import ROUNDING, Finding
from ..raw import Raw
from ..record import notice
from .tables import Table

_NUMBER = re.compile(r"(<?-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
_EXAMPLE_WIDTH = 100  # characters of a difference that the terminal shows; the report has all

_CAUSES = {
    "parameters": "the settings differ from the record's",
    "code": "the code has changed since the record was made",
    "versions": "the libraries differ from the record's",
    "hardware": "the machine differs from the record's",
}
"""What can differ in the origin of a raw result, the likeliest cause of a difference first."""


def agree(recorded: str, fresh: str, timing: bool = False) -> bool:
    """Whether two cells agree: words and whole numbers exactly, decimals to their last digit.

    One unit of that digit is allowed, since a value may lie on the edge between two roundings.
    """
    if recorded == fresh or timing:
        return True
    old, new = _NUMBER.split(recorded), _NUMBER.split(fresh)
    return old[::2] == new[::2] and all(map(_close, old[1::2], new[1::2]))


def _close(recorded: str, fresh: str) -> bool:
    old, new = Decimal(recorded.lstrip("<")), Decimal(fresh.lstrip("<"))
    exponent = max(int(old.as_tuple().exponent), int(new.as_tuple().exponent))
    digit = Decimal(10) ** exponent if "." in recorded and "." in fresh else 0
    return abs(old - new) <= digit + Decimal(ROUNDING)


class Difference(NamedTuple):
    """A verdict or a value that is not the record's, and the raw results that it comes from."""

    text: str
    cause: str
    experiments: tuple[str, ...] = ()


@dataclass
class Comparison:
    """What was compared with the record, and what differs.

    Attributes
    ----------
    rounded : how many of the cells that agree differ in their last digit
    outcomes : how many of the study's runs were compared, as solved or not
    """

    overrides: list[str] = field(default_factory=list)
    verdicts: int = 0
    cells: int = 0
    rounded: int = 0
    outcomes: int = 0
    changed_verdicts: list[Difference] = field(default_factory=list)
    changed_values: list[Difference] = field(default_factory=list)

    @property
    def differences(self) -> list[Difference]:
        return self.changed_verdicts + self.changed_values

    @property
    def like_the_record(self) -> bool:
        return not (self.overrides or self.differences)

    def __add__(self, other: "Comparison") -> "Comparison":
        return Comparison(**{key: mine + getattr(other, key) for key, mine in vars(self).items()})

    def statement(self) -> str:
        """One sentence on the outcome."""
        amounts = {
            "verdicts": self.verdicts,
            "table cells": self.cells,
            "solved-or-not outcomes of the study": self.outcomes,
        }
        counted = [f"{count:,} {name}" for name, count in amounts.items() if count]
        compared = " and ".join(filter(None, [", ".join(counted[:-1]), *counted[-1:]]))
        if self.differences:
            scope = f", among {compared}" if compared else ""
            return f"This run differs from the record in {_places(self.differences)}{scope}."
        edge = f" In {self.rounded}, the last digit is rounded the other way." * bool(self.rounded)
        return f"This run agrees with the record: {compared}, timings aside.{edge}"

    def warning(self) -> str:
        """What every page opens with, if this run is not the one that the record holds."""
        parts = [self.statement() if self.differences else "", notice(self.overrides)]
        return "" if self.like_the_record else " ".join(filter(None, ["Warning.", *parts]))

    def by_cause(self) -> dict[str, dict[str, list[str]]]:
        """The differences by their cause, and then by the raw results that they come from."""
        groups: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for text, cause, experiments in self.differences:
            groups[cause][" and ".join(experiments)].append(text)
        return groups

    def summary(self) -> Iterator[str]:
        """The outcome in a few lines, with one example of each group of differences."""
        yield from filter(None, [notice(self.overrides), self.statement()])
        for cause, groups in self.by_cause().items():
            yield f"  {cause}"
            for source, texts in groups.items():
                example = textwrap.shorten(texts[0], _EXAMPLE_WIDTH, placeholder=" …")
                yield f"    {source}{': ' * bool(source)}{_places(texts)}, such as {example}"


def _places(differences: Sequence[Any]) -> str:
    return f"{len(differences):,} place{'s' * (len(differences) > 1)}"


class _Watched(dict[str, Any]):
    """Raw results that note which of them a table reads."""

    def __init__(self, raw: Raw) -> None:
        super().__init__(raw)
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> Any:
        self.read.add(name)
        return super().__getitem__(name)


class _Comparer:
    """Fills a `Comparison` for one paper."""

    def __init__(self, run: Assessment, record: Raw) -> None:
        self.run, self.record, self.found = run, record, Comparison(list(run.overrides))

    def difference(self, text: str, experiments: Iterable[str]) -> Difference:
        now, then = self.run.raw["origins"], self.record["origins"]
        names = tuple(sorted(now.keys() & then.keys() & set(experiments)))
        causes = (why for key, why in _CAUSES.items() for n in names if now[n][key] != then[n][key])
        cause = next(causes, "the settings, code, libraries and machine are the record's")
        return Difference(text, f"{self.run.paper}: {cause}", names)

    def cell(self, where: str, recorded: str, fresh: str, experiments: Iterable[str]) -> None:
        self.found.cells += 1
        if not agree(recorded, fresh):
            text = f"{where}: {fresh or '–'} (recorded: {recorded or '–'})"
            self.found.changed_values.append(self.difference(text, experiments))
        elif recorded != fresh:
            self.found.rounded += 1

    def table(self, name: str, recorded: Table, fresh: Table, experiments: set[str]) -> None:
        if recorded.headers != fresh.headers or len(recorded.rows) != len(fresh.rows):
            text = f"{name} has other columns or another number of rows"
            self.found.changed_values.append(self.difference(text, experiments))
            return
        for i, (old_row, new_row) in enumerate(zip(recorded.rows, fresh.rows, strict=True), 1):
            for column, old, new in zip(fresh.columns, old_row, new_row, strict=True):
                if not column.timing:
                    self.cell(f"{name}, row {i}, {column.name}", old, new, experiments)

    def findings(self, recorded: Sequence[Finding], fresh: Sequence[Finding]) -> None:
        paper = self.run.paper
        then, now = ({c.id: c for f in found for c in f.claims} for found in (recorded, fresh))
        for key, claim in (then | now).items():
            self.found.verdicts += 1
            old, new = (rows[key].verdict if key in rows else "absent" for rows in (then, now))
            if old != new:
                text = f"{paper}.{key}: {new} (recorded: {old})"
                self.found.changed_verdicts.append(self.difference(text, claim.raw))
                continue
            for column in ("tolerance",) if claim.timing else ("computed", "tolerance", "note"):
                cells = getattr(then[key], column), getattr(claim, column)
                self.cell(f"{paper}.{key}, {column}", *cells, claim.raw)
        sentences = {f.name: f.sentence for f in recorded}
        for f in fresh:
            if f.name not in self.run.changed:
                experiments = {name for claim in f.claims for name in claim.raw}
                self.cell(f"{paper}, {f.name}", sentences[f.name], f.sentence, experiments)

    def outcomes(self) -> None:
        """The study's runs, as solved or not."""
        both = self.record, self.run.raw
        then, now = ({(r["method"], r["problem"]) for r in raw["runs"]} for raw in both)
        self.found.outcomes = len(then & now)
        texts = list(module(self.run.paper, "agreement").differences(*both))
        texts += [f"{method} on {name} is not in the record" for method, name in sorted(now - then)]
        if not self.run.overrides:
            texts += [f"{method} on {name} was not run" for method, name in sorted(then - now)]
        self.found.changed_verdicts += [self.difference(text, ["runs"]) for text in texts]


def compare(run: Assessment) -> Comparison:
    """One paper's rows of the ledger and its tables, or the study's outcomes."""
    paper = run.paper
    if run.record is None or run.unrecorded or (paper in PAPERS and not run.recorded_findings):
        cause = f"{paper}: the record is incomplete; `snakemake record_{paper}` renews it"
        names = run.unrecorded or ["a result that the claims read"]
        lacking = [Difference(f"{name} is not in the record", cause) for name in names]
        return Comparison(list(run.overrides), changed_values=lacking)
    comparer = _Comparer(run, run.record)
    if paper not in PAPERS:
        comparer.outcomes()
        return comparer.found
    comparer.findings(run.recorded_findings, run.findings)
    for name, build in listed(paper, "tables").items():
        watched = _Watched(run.raw)
        comparer.table(
            f"tables/{paper}/{name}.csv", build(run.record), build(watched), watched.read
        )
    return comparer.found


def total(comparisons: Iterable[Comparison]) -> Comparison:
    return sum(comparisons, Comparison())


class Outcome(NamedTuple):
    """A run, how it compares with the record, and the results that the outputs are made from."""

    run: Assessment
    compared: Comparison
    shown: Assessment


def outcome(run: Assessment) -> Outcome:
    """A run that agrees with the record is shown by the record's results.

    So its timings and its rounding change no committed file, while an edited label changes just
    the files that show it. The proofs are the run's own: they are exact, and they hold prose.
    """
    compared = compare(run)
    if not compared.like_the_record or run.record is None:
        return Outcome(run, compared, run)
    raw = run.record | ({"proofs": run.raw["proofs"]} if "proofs" in run.raw else {})
    return Outcome(run, compared, Assessment(run.paper, raw, raw))
