"""The rows below a header, read into checked columns."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import Vector
from .header import COMMENT, is_comment
from .headings import POWER, words
from .measures import check_measures, doubtful_measures, only_measures, unusual
from .numerals import Numerals
from .sources import UNSAVED, Source
from .status import Status
from .text import MarketFileError, shown, some

_BATCH = 500  # rows that are held as text at one time, which bounds the memory
_NAMES = ("unit", "company")
_ABSENT = ("", "na", "n/a", "nan")
_LETTER = re.compile("[A-Za-zΣ]")  # passes over cells of numbers quickly
TOTAL = re.compile(
    r"(?<![^\W_])(?:(?:grand|sub|ins)[\W_]?)?(?:total[se]?|totaal|sum|summe|gesamt|Σ)(?![^\W_])",
    re.IGNORECASE,
)
AVERAGE = re.compile(r"(?<![^\W_])(?:average|avg|mean|median)(?![^\W_])", re.IGNORECASE)


class Column(NamedTuple):
    """A column's position, its name in messages, and the value of an empty cell if it may be."""

    place: int
    label: str
    default: float | None = None
    is_flag: bool = False


class Table(NamedTuple):
    """For each unit in service its row, and its number among all units; the columns; remarks.

    `summaries` holds, by row, an unread cell that speaks of a total or an average.
    """

    rows: list[int]
    ordinals: list[int]
    names: dict[str, list[str]]
    numbers: dict[str, Vector]
    notes: list[str]
    measures: dict[str, str]
    summaries: dict[int, str]


def read_table(source: Source, columns: Mapping[str, Column], decimal: str | None) -> Table:
    """The given columns: `unit` and `company` as names, and all others but `status` as numbers."""
    rows = _Rows(source, columns)
    table = _read(rows, decimal)
    if (pattern := rows.names_with_hash(table)) is not None:
        hashed = [first for _, first in rows.commented if re.fullmatch(pattern, first)]
        among_others = bool(table.rows)
        table = _read(rows := _Rows(source, columns, pattern), decimal)
        if among_others:
            table.notes.append(
                f"read as names, not comments: {some(list(map(shown, hashed)))}; to leave a unit "
                "out, put a space after the #"
            )
    if not table.rows:
        raise MarketFileError(
            "every unit is out of service"
            if rows.status.off
            else f"there are no units below the header in row {source.header.row}"
        )
    if rows.commented:
        listed = some([f"row {row} ({shown(first)})" for row, first in rows.commented])
        table.notes.append(f"left out as commented out: {listed}")
    if hidden := [row for row in table.rows if row in source.hidden_rows]:
        table.notes.append(f"hidden rows are read as units: row {some(hidden)}")
    if source.sheet:
        table.notes.append(f"read the {source.sheet}")
    if source.guessed_encoding:
        names = (name for column in reversed(table.names.values()) for name in column)
        if (odd := next((name for name in names if not name.isascii()), None)) is not None:
            table.notes.append(
                f"the file is not UTF-8 and is read as Windows-1252; if the name {shown(odd)} "
                "looks wrong, give its code page with --encoding"
            )
    return table


def _read(rows: "_Rows", decimal: str | None) -> Table:
    columns, records, numerals = rows.columns, iter(rows), Numerals(decimal, rows.source.delimiter)
    named: dict[str, list[str]] = {name: [] for name in _NAMES if name in columns}
    table = Table([], [], named, {}, [], rows.measures, rows.summaries)
    parts: dict[str, list[Vector]] = {name: [] for name in rows.numeric}
    owners: dict[str, str] = {}  # one string for each company, however many units it has
    while batch := list(islice(records, _BATCH)):
        at, ordinals, cells = zip(*batch, strict=True)
        table.rows.extend(at)
        table.ordinals.extend(ordinals)
        for (name, column), texts in zip(columns.items(), zip(*cells, strict=True), strict=True):
            if name in parts:
                parts[name].append(_numbers(texts, at, column, numerals))
            elif name in _NAMES:
                names = _names(texts, at, column.label)
                table.names[name] += (
                    names if name == "unit" else map(owners.setdefault, names, names)
                )
    table.notes.extend(rows.status.notes() + numerals.settle() + unusual(rows.measures))
    table.notes.extend(dict.fromkeys(rows.doubts))
    table.numbers.update({name: np.concatenate(part) for name, part in parts.items() if part})
    return table


def _numbers(cells: Sequence[str], rows: Sequence[int], column: Column, read: Numerals) -> Vector:
    if column.is_flag:
        return np.array([Status.meaning(cell) is True for cell in cells], dtype=float)
    if column.default is None:
        return read.read(cells, rows, column.label)
    absent = [cell.strip().lower() in _ABSENT for cell in cells]
    filled = ["0" if gap else cell for cell, gap in zip(cells, absent, strict=True)]
    values = read.read(filled, rows, column.label)
    values[absent] = column.default
    return values


class _Rows:
    """The units in service, without blank rows, comments, measures and further headers.

    A row that starts with #, % or // is a comment, unless its first cell matches `hashed_name`.
    """

    def __init__(
        self, source: Source, columns: Mapping[str, Column], hashed_name: str | None = None
    ) -> None:
        self.source, self.columns, self.hashed_name = source, columns, hashed_name
        self.numeric = [name for name in columns if name not in (*_NAMES, "status")]
        self.status = Status(columns["status"].label if "status" in columns else None)
        self.commented: list[tuple[int, str]] = []
        header = source.header
        above = header.above if len(only_measures(header.above)) > 1 else ()
        self.measures: dict[str, str] = {}
        self.doubts: list[str] = []
        self.summaries: dict[int, str] = {}
        self._read_measures(header.row, above)

    def _read_measures(self, number: int, cells: Sequence[str]) -> None:
        self.measures.update(check_measures(self.source.header, number, cells))
        self.doubts += doubtful_measures(self.source.header, cells)

    def __iter__(self) -> Iterator[tuple[int, int, list[str]]]:
        header, delimiter, status = self.source.header, self.source.delimiter, self.status
        places, width = [column.place for column in self.columns.values()], len(header.cells)
        titles, usual, count = [header.cells[i] for i in places], None, 0
        # Total may be the name of a company, so the owner's column does not mark a row of totals.
        labels = {0, *header.sources("unit")} - set(header.sources("company"))
        unread = sorted(set(range(width)) - set(places))
        for number, cells in self.source.rows():
            size = len(cells)
            if size < width:
                cells += [""] * (width - size)
            record = [cells[i] for i in places]
            marked = "#" in record[0] or COMMENT.match(cells[0])
            if record == titles:
                continue
            if marked and self._is_comment(number, cells):
                is_label = usual is None and size == width and len(cells[0].split()) <= 2
                if is_label and only_measures(cells[1:]) and self._gives_measures(cells):
                    self._read_measures(number, cells)
                continue
            if not record[-1].strip():
                filled = [cell for cell in cells if cell.strip()]
                if not "".join(record).strip() or (len(filled) == 1 and is_comment(filled)):
                    continue
                if size == 1 and delimiter:
                    raise MarketFileError(
                        f"row {number}: {shown(cells[0])} is not a unit; start a remark with #"
                    )
            if usual is None and self._gives_measures(cells):
                self._read_measures(number, cells)
                continue
            for i in labels:
                if TOTAL.fullmatch(cells[i].strip(" :*-=()[]")):
                    raise MarketFileError(f"row {number} is a total; remove it, or rename the unit")
            if UNSAVED in record:
                raise MarketFileError(
                    f"row {number}, column {titles[record.index(UNSAVED)]!r}: the formula has no "
                    "saved value; open the workbook in a spreadsheet program, and save it again"
                )
            usual, count = usual or size, count + 1
            # A stray delimiter shifts the cells, and may push just an empty one past the end.
            if size > width and delimiter and (size > usual or "".join(cells[width:]).strip()):
                raise MarketFileError(
                    f"row {number}, column {width + 1}: the row has {size} cells but the header "
                    f"has {width}; put quotation marks round a cell that holds {delimiter!r}"
                )
            if status.label is None or status.keeps(cells[self.columns["status"].place], number):
                texts = filter(_LETTER.search, map(cells.__getitem__, unread))
                if summary := next(filter(is_summary, texts), None):
                    self.summaries[number] = summary.strip()
                yield number, count, record

    def _has_number(self, cells: Sequence[str]) -> bool:
        return any(re.match(r"\W*\d", cells[self.columns[name].place]) for name in self.numeric)

    def _is_comment(self, number: int, cells: Sequence[str]) -> bool:
        first = cells[0].strip()
        if not is_comment(cells):  # the name may have been marked in another column
            first = cells[self.columns["unit"].place].strip() if "unit" in self.columns else ""
            if not first.startswith("# "):
                return False
        if self._has_number(cells) if self.numeric else cells[1].strip():
            if self.hashed_name and re.fullmatch(self.hashed_name, first):
                return False
            self.commented.append((number, first))
        return True

    def names_with_hash(self, table: Table) -> str | None:
        """The pattern of the first cells that were taken for comments but are names, if any are.

        They are if no other unit is left; and `#2` is, unless other units are named like `3`.
        """
        if not table.rows and not self.status.off:
            pattern = r"#\S.*"
        elif self.commented and "unit" in self.columns and self.columns["unit"].place == 0:
            pattern = "" if any(map(str.isdigit, table.names["unit"])) else r"#\d+"
        else:
            return None
        return pattern if any(re.fullmatch(pattern, first) for _, first in self.commented) else None

    def _gives_measures(self, cells: Sequence[str]) -> bool:
        """Whether a row only says what the numbers are measured in, as in ",,MW,MW,$/MW²,$/MW"."""
        if not self.numeric or self._has_number(cells):
            return False
        names = [cells[self.columns[name].place] for name in _NAMES if name in self.columns]
        unnamed = not re.search(r"\w", "".join(names or cells))
        numeric = (words(cells[self.columns[name].place]) for name in self.numeric)
        return unnamed or any(POWER.search(text) for text in numeric)


@lru_cache(maxsize=4096)  # most texts repeat, and every unread one is looked at
def is_summary(cell: str) -> bool:
    """Whether a cell holds a word for a total or an average."""
    return bool(TOTAL.search(cell) or AVERAGE.search(cell))


def _names(cells: Sequence[str], rows: Sequence[int], column: str) -> list[str]:
    """Names without stray or invisible spaces, and with accents in one Unicode form."""
    names = [cell.strip() if cell.isascii() else _tidy(cell) for cell in cells]
    if not all(names):
        raise MarketFileError(
            f"row {rows[names.index('')]}, column {column!r}: the cell is empty; every row below "
            "the header must be a unit, and this column must be filled for each"
        )
    return names


def _tidy(name: str) -> str:
    visible = re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", name).replace("\xa0", " ")
    return unicodedata.normalize("NFC", visible).strip()


def duplicate(table: Table, label: str) -> str | None:
    """Where a unit is first listed a second time, if one is."""
    if len(set(units := table.names["unit"])) < len(units):
        seen: dict[str, int] = {}
        for row, unit in zip(table.rows, units, strict=True):
            if (first := seen.setdefault(unit, row)) != row:
                return f"row {row}, column {label!r}: {shown(unit)} is a duplicate of row {first}"
    return None


def companies(table: Table, label: str) -> list[str]:
    """Each unit's owner. Two spellings of what may be one company are refused."""
    company, spellings = table.names["company"], dict[str, str]()
    for name in dict.fromkeys(company):
        other = spellings.setdefault(" ".join(name.casefold().split()), name)
        if other != name:
            row, earlier = (table.rows[company.index(c)] for c in (name, other))
            raise MarketFileError(
                f"row {row}, column {label!r}: {shown(name)} differs from {shown(other)} in row "
                f"{earlier} only by case or spacing; spell them alike, or clearly apart"
            )
    return company
