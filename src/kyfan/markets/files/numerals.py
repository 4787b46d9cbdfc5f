"""Numbers as people write them, with a decimal point or comma and perhaps grouped digits.

One cell such as 1,250 can mean two things. It is read by the convention that the file's other
cells show, and refused if they show none or both.
"""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Vector
from .sources import Stored
from .text import MarketFileError, shown

_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"[0-9eE+\-.,\n]*")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in _OTHER.items()
}


class Numerals:
    """Reads one file's numeric cells, and gathers what they show of its decimal mark."""

    def __init__(self, decimal: str | None, delimiter: str | None) -> None:
        if decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ','; got {decimal!r}")
        self.decimal, self.delimiter = decimal, delimiter
        self.seen: set[str] = set()
        self.first_doubt: dict[str, tuple[int, str, str]] = {}
        self.doubts: list[tuple[str, Vector, np.ndarray]] = []

    def read(self, cells: Sequence[str], rows: Sequence[int], column: str) -> Vector:
        """The cells' values. Those that depend on the decimal mark are final after `settle`."""
        joined = "\n".join(cells)
        marks = [mark for mark in _OTHER if mark in joined]
        if self.delimiter and len(marks) < 2 and _PLAIN.fullmatch(joined):
            mark = marks[0] if marks else self.decimal or "."
            try:
                values = np.array([float(cell.replace(",", ".")) for cell in cells])
            except ValueError:
                values = np.array([np.nan])
            if self.decimal in (None, mark) and np.isfinite(values).all():
                if marks and self.decimal is None:
                    doubtful = [k for k, cell in enumerate(cells) if _DOUBTFUL.fullmatch(cell)]
                    if joined.count(mark) > len(doubtful):
                        self.seen.add(mark)
                    self._doubt(mark, values, doubtful, cells, rows, column)
                return values

        values = np.empty(len(cells))
        doubts: dict[str, list[int]] = {".": [], ",": []}
        for k, cell in enumerate(cells):
            try:
                values[k], doubt = self._one(cell)
            except ValueError as error:
                raise MarketFileError(f"row {rows[k]}, column {column!r}: {error}") from None
            if doubt:
                doubts[doubt].append(k)
        for mark, doubtful in doubts.items():
            self._doubt(mark, values, doubtful, cells, rows, column)
        return values

    def _doubt(
        self,
        mark: str,
        values: Vector,
        doubtful: list[int],
        cells: Sequence[str],
        rows: Sequence[int],
        column: str,
    ) -> None:
        if doubtful:
            self.doubts.append((mark, values, np.array(doubtful)))
            self.first_doubt.setdefault(mark, (rows[doubtful[0]], column, cells[doubtful[0]]))

    def _one(self, cell: str) -> tuple[float, str | None]:
        """A cell's value, and its mark if that was taken as decimal but may group thousands."""
        if isinstance(cell, Stored):
            return float(cell), None
        text = re.sub(r"[−–]", "-", unicodedata.normalize("NFKC", cell.replace("²", "^2")))
        text = re.sub(r"^([+-]?)[$€£¥] ?| ?[$€£¥]$", r"\1", text.strip().lstrip("'"))
        if not cell.strip():
            raise ValueError("the cell is empty; write 0 for zero, or inf for no limit")
        if text.lstrip("+-").lower() in ("inf", "infinity", "∞") and text[1:2] not in ("+", "-"):
            return (-np.inf if text[0] == "-" else np.inf), None
        if self.decimal is None and _DOUBTFUL.fullmatch(text):
            return float(text.replace(",", ".")), text[-4]
        for mark in self.decimal or ".,":
            if _FORMS[mark].fullmatch(text) and re.match(r"[+-]?[.,]?\d", text):
                if "." in text or "," in text:
                    self.seen.add(mark)
                value = float(re.sub(f"[{_OTHER[mark]} '’]", "", text).replace(",", "."))
                if np.isfinite(value):
                    return value, None
        kind = f" with a decimal {_MARK_NAMES[self.decimal]}" if self.decimal else ""
        raise ValueError(f"{shown(cell)} is not a number{kind}")

    def settle(self) -> list[str]:
        """Fix the doubtful values in place, and say if any were read as thousands."""
        seen = self.seen
        if not seen and self.delimiter in (",", "\t", "|") and "," not in self.first_doubt:
            seen = {"."}
        notes = []
        for mark, (row, column, cell) in self.first_doubt.items():
            where, digits = f"row {row}, column {column!r}", re.sub(r"[^\d-]", "", cell)
            if len(seen) != 1:
                raise MarketFileError(
                    f"{where}: {shown(cell)} could be {digits} or {int(digits) / 1000:g}; "
                    "name the decimal mark with --decimal point or --decimal comma"
                )
            if mark not in seen:
                notes.append(
                    f"{where}: {shown(cell)} is read as {digits}, since the file's other numbers "
                    f"have a decimal {_MARK_NAMES[_OTHER[mark]]}"
                )
        for mark, values, doubtful in self.doubts:
            if mark not in seen:
                values[doubtful] = np.round(1000 * values[doubtful])
        return notes
