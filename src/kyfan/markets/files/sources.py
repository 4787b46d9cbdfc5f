"""The numbered rows of a delimited text file."""

import csv
import re
from collections.abc import Callable, Container, Iterator
from itertools import islice
from typing import NamedTuple

from .header import COMMENT, SEARCHED_ROWS, Header, Wanted, find_header
from .text import MarketFileError, decode

Rows = Iterator[tuple[int, list[str]]]

UNSAVED = "(a formula with no saved value)"  # the text of such a cell in a workbook


class Source(NamedTuple):
    """A table's header and a way to read the rows below it. A workbook has no `delimiter`."""

    header: Header
    rows: Callable[[], Rows]
    delimiter: str | None
    sheet: str | None = None
    guessed_encoding: bool = False
    hidden_rows: Container[int] = ()


class Stored(str):
    """The text of a cell that a workbook holds as a number, which no locale can change."""


def open_text(data: bytes, wanted: Wanted, encoding: str | None) -> Source:
    """A text file, split at the delimiter that gives it the best header."""
    text, guessed = decode(data, encoding)
    declared = re.match(r'\s*"?sep=(.)', text, re.IGNORECASE)
    top = text[:1_000_000].split("\n", SEARCHED_ROWS)[:SEARCHED_ROWS]
    headers = {
        delimiter: find_header(_openings(top, delimiter), wanted)
        for delimiter in (declared[1] if declared else ",;\t|")
    }
    delimiter = max(headers, key=lambda mark: headers[mark].merit)
    header, first = headers[delimiter], max(headers[delimiter].row, 1)
    return Source(
        header,
        lambda: islice(_delimited(text, delimiter, first), 1, None),
        delimiter,
        None,
        guessed,
    )


def _openings(lines: list[str], delimiter: str) -> Rows:
    """The row that would start on each line, so that a stray quote in a title does no harm."""
    for k in range(len(lines)):
        onward = (line[:100_000] + "\n" for line in lines[k : k + 20])
        try:
            yield k + 1, next(csv.reader(onward, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue


def _delimited(text: str, delimiter: str, first: int) -> Rows:
    """The rows from line `first` on, each with the line on which it starts."""
    number = first

    def lines() -> Iterator[str]:
        for k, match in islice(enumerate(re.finditer(r".*\n|.+", text), 1), first - 1, None):
            line = match[0]
            # A quotation mark left open in a comment must not take in the next row.
            stray = COMMENT.match(line) and k == number > first and line.count('"') % 2
            yield line.replace('"', "") if stray else line

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            following = first + reader.line_num
            if following > number + 1 and number > first:
                _refuse_swallowed_rows(cells, delimiter, number)
            yield number, cells
            number = following
    except csv.Error as error:
        raise MarketFileError(f"row {number}: {error}; is a quotation mark left open?") from None


def _refuse_swallowed_rows(cells: list[str], delimiter: str, number: int) -> None:
    """A cell may span lines, but not if it holds a row's worth of cells and numbers."""
    for column, cell in enumerate(cells, 1):
        fields = cell.split(delimiter)
        numbers = sum(bool(re.match(r"\s*-?[\d.,]+\s*$", field)) for field in fields)
        if "\n" in cell and len(fields) >= max(len(cells), 2) and numbers >= min(len(cells) - 2, 3):
            raise MarketFileError(
                f"row {number}, column {column}: a quotation mark is left open, and takes in the "
                "rows below"
            )
