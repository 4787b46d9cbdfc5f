"""Tables, written as CSV, Markdown and booktabs LaTeX."""

import csv
import io
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import caption, listed
from ..ledger import ROUNDING, holds
from ..raw import Raw, write_atomically
from . import latex, plots

FORMATS = ("csv", "md", "tex")
MISSING = "–"
MISMATCH = "†"


class Marked(NamedTuple):
    """A computed value, which gets a dagger if it does not match the printed one."""

    value: Any
    differs: bool


class Column(NamedTuple):
    """A header, the format of the numbers under it, and whether they are CPU times.

    Neighbours with one `group` share a heading above their own in LaTeX and the article.
    """

    header: str
    format: str = "g"
    timing: bool = False
    group: str = ""

    @property
    def name(self) -> str:
        return f"{self.group}, {self.header}" if self.group else self.header

    def cell(self, value: Any) -> str:
        if isinstance(value, Marked):
            return self.cell(value.value) + MISMATCH * bool(value.differs)
        if isinstance(value, str):
            return value
        if value is None or np.isnan(value):
            return MISSING
        if self.format.endswith("e") and 0 <= abs(value) < ROUNDING:
            return f"<{ROUNDING:g}"
        return format(value, "z" + self.format if self.format[-1] in "efg%" else self.format)


def coordinates(n: int, format: str = ".4f") -> list[Column]:
    """The columns x₁, …, xₙ."""
    return [Column(f"x{'₁₂₃₄₅₆₇₈₉'[i]}", format) for i in range(n)]


class Table:
    """Formatted cells under their columns."""

    def __init__(self, columns: Iterable[Column | str], rows: Iterable[Sequence[Any]]) -> None:
        self.columns = [Column(c) if isinstance(c, str) else c for c in columns]
        values = [list(zip(self.columns, row, strict=True)) for row in rows]
        self.rows = [[column.cell(value) for column, value in row] for row in values]
        self.numeric = [
            any(not isinstance(row[i][1], str) for row in values) for i in range(len(self.columns))
        ]

    @property
    def headers(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each heading above the headers, with the number of columns that it spans."""
        runs = groupby(column.group for column in self.columns)
        spans = [(group, len(list(members))) for group, members in runs]
        return spans if any(group for group, _ in spans) else []

    def csv(self) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([self.headers, *self.rows])
        return text.getvalue()

    def markdown(self) -> str:
        rule = ["--:" if numeric else ":--" for numeric in self.numeric]
        escaped = ([c.replace("|", r"\|").replace("*", r"\*") for c in row] for row in self.rows)
        return "".join(f"| {' | '.join(row)} |\n" for row in [self.headers, rule, *escaped])

    def write(self, stem: Path, caption: str) -> None:
        """Write the table in every format."""
        label = f"tab:{stem.parent.name}:{stem.name}"
        headers = [column.header for column in self.columns]
        texts = {
            "csv": self.csv(),
            "md": f"{caption}\n\n{self.markdown()}",
            "tex": latex.table(headers, self.groups, self.rows, self.numeric, caption, label),
        }
        for suffix in FORMATS:
            write_atomically(stem.with_suffix(f".{suffix}"), texts[suffix])


def write_all(folder: Path, paper: str, raw: Raw, notice: str = "") -> None:
    """Write all of a paper's tables under `folder`/tables, with `notice` after each caption."""
    for name, build in listed(paper, "tables").items():
        build(raw).write(folder / "tables" / paper / name, f"{caption(build)} {notice}".strip())


def printed_beside_used(
    unit: str, printed: Mapping[str, Sequence[float]], used: Mapping[str, Sequence[float]]
) -> Table:
    """A table of input data, with a second row wherever the model uses other values."""
    rows = []
    for name, values in printed.items():
        if np.array_equal(values, used[name]):
            rows.append([name, "printed and used", *values])
        else:
            rows += [[name, "printed", *values], [name, "used", *used[name]]]
    return Table(["quantity", "source", *(f"{unit} {i}" for i in range(1, len(rows[0]) - 1))], rows)


def judged_points(label: str, rows: Iterable[tuple[str, Mapping[str, Any]]]) -> Table:
    """Points as `measure.judge_point` sees them."""
    points = list(rows)
    names = {"gap": "regularised gap", "gain": "best gain"}
    keys = ["distance", "infeasibility", "residual", "gap"]
    keys += ["gain"] * any(judged["gain"] is not None for _, judged in points)  # only on a market
    return Table(
        [label, *(Column(names.get(key, key), ".2e") for key in keys)],
        ([name, *(judged[key] for key in keys)] for name, judged in points),
    )


def checked_relations(rows: Iterable[tuple[str, str, Mapping[str, Any]]]) -> Table:
    """Identities and inequalities, each with where it was tested and how it fared."""
    return Table(
        [
            "statement",
            "tested on",
            Column("cases", "d"),
            Column("worst relative violation", ".1e"),
        ],
        (
            [statement, where, check["count"], "none" if holds(check) else check["excess"]]
            for statement, where, check in rows
        ),
    )


def along_runs(
    theorems: Mapping[str, Any], names: Mapping[str, str], examples: str
) -> Iterator[tuple[str, str, Mapping[str, Any]]]:
    """Rows for `checked_relations`: each inequality on the paper's examples and on random ones."""
    for check, name in names.items():
        yield name, examples, theorems["examples"][check]
        yield name, "random problems", theorems["random"][check]


def decade(count: int) -> str:
    """A count that rounding moves, as the powers of ten round it."""
    low = 10 ** (len(str(count)) - 1)
    return f"{low:,} to {10 * low:,}" if count else "0"


def default_comparison(raw: Raw, unstable: Container[str] = ()) -> Table:
    """The runs of `measure.against_default`. Those labelled `unstable` amplify rounding."""
    tol = raw["settings"]["comparison"]["tol"]

    def row(run: Mapping[str, Any]) -> list[Any]:
        label, solved = run["label"], run["status"] == "solved"
        counts = [run[key] for key in ("nit", "evaluations", "jacobians", "subproblems")]
        residual = f"above {tol:g}" if label in unstable else run["residual"]
        return [
            plots.label(label),
            run["status"],
            *(map(decade, counts) if label in unstable else counts),
            f"within {tol:g}" if solved else residual,
            1e3 * run["cpu_time"],
        ]

    counted = (
        Column(name, ",d") for name in ("updates", "evaluations", "Jacobians", "subproblems")
    )
    measured = Column("residual", ".0e"), Column("CPU ms", ".1f", timing=True)
    return Table(["method", "status", *counted, *measured], map(row, raw["default_runs"]))
