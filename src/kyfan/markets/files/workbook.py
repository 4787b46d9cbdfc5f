"""The sheets of an xlsx workbook, as rows of text."""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from .header import SEARCHED_ROWS, Wanted, find_header
from .sources import UNSAVED, Rows, Source, Stored
from .text import MAX_BYTES, MarketFileError, some

_EXCEL_ROWS = 2**20  # no sheet has more
_SEARCHED_COLUMNS = 1000  # far more than a table has; a stray cell beyond must not widen each row


def open_workbook(data: bytes, wanted: Wanted, sheet: str | None) -> Source:
    """The sheet that is named, or else the visible one that holds a table."""
    with _reading():
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        if sum(entry.file_size for entry in reader.archive.infolist()) > MAX_BYTES:
            raise MarketFileError(f"it unpacks to over the limit of {MAX_BYTES // 10**6} MB")
        reader.read()
        parts = {entry.name: link.target for entry, link in reader.parser.find_sheets()}
        settings = reader.archive.read(reader.parser.workbook_part_name)
        uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
        pages = {page.title: page for page in reader.wb.worksheets}
        visible = [title for title, page in pages.items() if page.sheet_state == "visible"]
        sheets = {
            title: _Sheet(pages[title], reader.archive.open(parts[title]), uncalculated)
            for title in (visible if sheet is None else pages.keys() & {sheet})
        }
    if not sheets:
        lack = "no visible sheet" if sheet is None else f"no sheet {sheet!r}"
        raise MarketFileError(f"there is {lack}; choose one of {list(pages)} with --sheet")
    headers = {title: find_header(page.top(), wanted) for title, page in sheets.items()}
    complete = [title for title, header in headers.items() if header.is_standard]
    complete = complete or [title for title, header in headers.items() if not header.missing]
    if len(complete) > 1:
        raise MarketFileError(f"the sheets {complete} each hold a table; choose one with --sheet")
    title = complete[0] if complete else max(headers, key=lambda name: headers[name].merit)
    others = [repr(name) + " (hidden)" * (name not in visible) for name in pages if name != title]
    place = f"sheet {title!r}" + (f" (--sheet chooses another: {some(others)})" if others else "")
    header, chosen = headers[title], sheets[title]
    rows = partial(chosen.rows, header.row, len(header.cells))
    return Source(header, rows, None, place, hidden_rows=chosen.hidden)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other parts that are not read
            yield
    except Exception as error:  # a damaged workbook fails in many ways, none of them documented
        raise MarketFileError(
            f"this is not a readable xlsx workbook ({error}); save it again as xlsx or CSV"
        ) from None


class _Sheet:
    """A sheet's values, with what openpyxl's streaming reader leaves out taken from its XML.

    That is its merged ranges, its formulas without a value, and its filled and hidden rows.
    """

    def __init__(self, page: Any, xml: IO[bytes], uncalculated: bool) -> None:
        page.reset_dimensions()  # some writers declare a range that is too small
        self.page, self.used, row = page, {1}, 0
        self.hidden: set[int] = set()
        self.merged: dict[int, list[Any]] = defaultdict(list)
        self.unsaved: dict[int, list[int]] = defaultdict(list)
        for _, element in iterparse(xml):
            if element.tag.endswith("}mergeCell"):
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                self.merged[top].append((left - 1, right, bottom))
            elif element.tag.endswith("}row"):
                last, row = row, int(float(element.get("r", row + 1)))
                if not last < row <= _EXCEL_ROWS:  # openpyxl would drop a row that is out of order
                    raise MarketFileError(f"sheet {page.title!r} has an impossible row {row}")
                if any(map(len, element)):
                    self.used.add(row)
                if element.get("hidden") in ("1", "true"):
                    self.hidden.add(row)
                for column, cell in enumerate(element, 1):
                    if _is_unsaved(cell, uncalculated):
                        place = (
                            coordinate_to_tuple(cell.attrib["r"])[1] if cell.get("r") else column
                        )
                        self.unsaved[row].append(place - 1)
                element.clear()

    def top(self) -> Rows:
        """The rows that may be the header, each up to its last heading."""
        for number, cells in self._filled(0, SEARCHED_ROWS, _SEARCHED_COLUMNS):
            yield number, cells[: max(k for k, cell in enumerate(cells, 1) if cell)]

    def rows(self, header: int, width: int) -> Rows:
        """The rows below the header."""
        return (row for row in self._filled(header, max(self.used), width) if row[0] > header)

    def _filled(self, header: int, last: int, width: int) -> Rows:
        """The rows that hold anything. A merged value fills down, and across below a header."""
        rows = enumerate(self.page.iter_rows(max_row=last, max_col=width, values_only=True), 1)
        spans: list[tuple[int, int, int, str]] = []
        while batch := _batch(rows):
            for number, values in batch:
                if number not in self.used:
                    continue
                cells = ["" if value is None else _text(value) for value in values]
                for column in self.unsaved.get(number, ()):
                    cells[column : column + 1] = [UNSAVED] * (column < width)
                spans = [span for span in spans if span[2] >= number]
                spans += [(*s, cells[s[0]]) for s in self.merged.get(number, ()) if s[0] < width]
                for left, right, _, text in spans:
                    end = min(right, width) if 0 < header < number else left + 1
                    cells[left:end] = [text] * (end - left)
                if any(cells):
                    yield number, cells


def _is_unsaved(cell: Any, uncalculated: bool) -> bool:
    """Whether a cell is a formula without a value. An `uncalculated` workbook may save 0 for it."""
    if len(cell) == 0 or not cell[0].tag.endswith("}f"):
        return False
    value = cell.findtext("{*}v")
    return (uncalculated and value == "0") or (not value and cell.get("t") != "str")


def _batch(rows: Iterator[Any]) -> list[Any]:
    with _reading():
        return list(islice(rows, SEARCHED_ROWS))


def _text(value: Any) -> str:
    return Stored(repr(value).removesuffix(".0")) if type(value) in (int, float) else str(value)
