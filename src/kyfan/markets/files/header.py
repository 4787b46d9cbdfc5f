"""Recognise a table's header, however its names are spelt."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .text import MarketFileError, shown

SEARCHED_ROWS = 200
"""The header must be among this many rows at the top."""

_NAMES = {
    "unit": ("unit", "unitname unitid generator gen"),
    "company": ("company", "companyname companyid owner firm"),
    "min": ("min pmin", "minimum minoutput lower"),
    "max": ("max pmax", "maximum maxoutput upper"),
    "quadratic": ("quadratic", "quadraticcost"),
    "linear": ("linear", "linearcost"),
}
"""For each column its names, and others that count only when none of those is present."""

_BRACKETS = re.compile(r"[(\[{](.*)[)\]}]", re.DOTALL)


class Header(NamedTuple):
    """The header's row number and cells, and the positions of the cells that name each column."""

    row: int
    cells: Sequence[str]
    places: dict[str, list[int]]

    def columns(self, wanted: Sequence[str]) -> dict[str, int]:
        """The one position of each wanted column."""
        if missing := [name for name in wanted if name not in self.places]:
            where = f"row {self.row}: the header has" if self.places else "found no header, and so"
            raise MarketFileError(
                f"{where} no column {', '.join(map(repr, missing))}; "
                f"it must name {', '.join(wanted)}"
            )
        for name, (first, *others) in self.places.items():
            if others:
                raise MarketFileError(
                    f"row {self.row}: columns {first + 1} ({shown(self.cells[first])}) and "
                    f"{others[0] + 1} ({shown(self.cells[others[0]])}) both give {name!r}; "
                    "remove or rename one"
                )
        columns = {name: self.places[name][0] for name in wanted}
        found = (_BRACKETS.search(self.cells[i]) for i in columns.values())
        powers = {m[1].strip().upper() for m in found if m} & {"W", "KW", "MW", "GW"}
        if len(powers) > 1:
            raise MarketFileError(
                f"row {self.row}: columns 'min' and 'max' are in different units "
                f"({' and '.join(sorted(powers))}); convert one"
            )
        return columns


def find_header(rows: Iterable[tuple[int, Sequence[str]]], wanted: Sequence[str]) -> Header:
    """The first row that names every wanted column, or else the one that names the most."""
    best = Header(0, (), {})
    for number, cells in rows:
        keys = [_key(cell) for cell in cells]
        places = {}
        for name in wanted:
            for spellings in _NAMES[name]:
                if found := [i for i, key in enumerate(keys) if key in spellings.split()]:
                    places[name] = found
                    break
        if len(places) > len(best.places):
            best = Header(number, cells, places)
        if len(places) == len(wanted):
            break
    return best


def _key(cell: str) -> str:
    """A header cell without its case, spaces, punctuation and anything in brackets."""
    plain = _BRACKETS.sub("", unicodedata.normalize("NFKC", cell[:200]))
    return re.sub(r"[\W_]", "", plain).casefold()
