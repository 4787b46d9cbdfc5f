"""The units that a file describes, and the market that they make with a demand curve."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..demand import Demand
from ..market import Market
from .case import read_mat
from .generators import read_units
from .header import COLUMNS, Wanted
from .matlab import read_fields
from .matpower import read_case
from .sources import Source, open_text
from .table import Column, companies, read_table
from .text import MarketFileError, Units, decode, read_bytes, shown

FilePath = str | os.PathLike[str]


class Fleet(Units):
    """Units in file order. `notes` says what the reader left out or had to infer.

    `price_takers` lists the companies that the file itself makes so: a case's dispatchable loads.
    `measures` holds those of "output", "price" and "money" that the file gives, such as "MW".
    """

    def __repr__(self) -> str:
        return f"Fleet({len(self.units)} units, notes={self.notes})"

    def market(self, demand: Demand, price_takers: Iterable[str] = ()) -> Market:
        """These units, selling into `demand`, with any further companies as price takers."""
        if self.price_takers and not isinstance(price_takers, str):  # Market refuses a bare name
            price_takers = [*self.price_takers, *price_takers]
        return Market(
            units=self.units,
            company=self.company,
            lower=self.lower,
            upper=self.upper,
            costs=[self.cost],
            demand=demand,
            price_takers=price_takers,
        )


def read_market(
    path: FilePath, demand: Demand, *, price_takers: Iterable[str] = (), **options: Any
) -> Market:
    """The market of a file: `read_fleet(path, **options).market(demand, price_takers)`."""
    return read_fleet(path, **options).market(demand, price_takers)


def read_fleet(
    path: FilePath,
    *,
    owner_by: str | None = None,
    owners: FilePath | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
) -> Fleet:
    """Read a MATPOWER case (.m or .mat), or a CSV, TSV or xlsx table.

    A table needs the columns max and linear, and may have unit, company, min, quadratic and status.
    Their usual headings are recognised.

    Parameters
    ----------
    owner_by : for a case, one company for each "unit" (the default), "bus" or "area"
    owners : for a case, a table with the columns unit (a row number of mpc.gen) and company
    encoding : the code page of a table that is neither UTF-8 nor UTF-16
    decimal : "." or ",", for a table whose numbers leave the decimal mark in doubt
    sheet : the sheet to read, for a workbook with several tables
    columns : a heading or a formula for any column, as in {"max": "Rating / 1000"}; None leaves a
        column unread

    Raises
    ------
    MarketFileError
        For wrong or ambiguous content, with the row and column.
    OSError
        If a file cannot be opened.
    """
    if owner_by not in (None, "unit", "bus", "area"):
        raise ValueError(f"owner_by must be 'unit', 'bus' or 'area'; got {owner_by!r}")
    if owner_by is not None and owners is not None:
        raise ValueError("give owner_by or owners, not both")
    path = Path(path)
    with _naming(path):
        data = read_bytes(path)
        is_mat = path.suffix.lower() == ".mat" or re.match(rb"MATLAB \d\.\d MAT-file", data)
        if not is_mat and path.suffix.lower() != ".m":
            if owner_by is not None or owners is not None:
                raise MarketFileError(
                    "--owner-by and --owners are for MATPOWER cases; a table names its owners in "
                    "the column 'company', or the one that --column company=HEADING gives"
                )
            wanted = _wanted(COLUMNS, ("max", "linear"), columns)
            source = _open(data, wanted, encoding, sheet)
            with _naming(path, source.sheet):
                return Fleet(**vars(read_units(source, decimal, path)))
        without_minimums = isinstance(columns, Mapping) and not columns.get("min", True)
        if without_minimums:
            columns = {name: heading for name, heading in (columns or {}).items() if name != "min"}
        if columns and owners is None:
            raise MarketFileError("a MATPOWER case has fixed columns, and takes only --column min=")
        fields = read_mat(data) if is_mat else read_fields(decode(data, encoding, names=False)[0])
        notes: list[str] = []

        def from_table(size: int, needed: list[int]) -> dict[int, str]:
            file, names = Path(owners or ""), ("unit", "company")
            with _naming(file):
                source = _open(read_bytes(file), _wanted(names, names, columns), encoding, sheet)
            with _naming(file, source.sheet):
                return _owners(source, size, needed, notes)

        if owners is None and owner_by is None:
            notes.append("each unit is its own company; group them with --owner-by or --owners")
        units = read_case(fields, (owner_by or "unit") if owners is None else from_table)
    if without_minimums:
        units.lower[units.lower > 0] = 0.0
    units.notes.extend(notes)
    return Fleet(**vars(units))


def _open(data: bytes, wanted: Wanted, encoding: str | None, sheet: str | None) -> Source:
    """Tell the format from the content, since files are often misnamed."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise MarketFileError(
            "this is an old .xls or a password-protected workbook; save it as plain xlsx or CSV"
        )
    if data.startswith(b"PK\x03\x04"):
        from .workbook import open_workbook

        return open_workbook(data, wanted, sheet)
    if sheet is not None:
        raise MarketFileError("a sheet was named, but this is not an xlsx workbook")
    return open_text(data, wanted, encoding)


def _wanted(
    names: tuple[str, ...], required: tuple[str, ...], columns: Mapping[str, str | None] | None
) -> Wanted:
    if not isinstance(columns, Mapping | None):
        raise TypeError("columns must map a column to its heading, as in {'max': 'Rating'}")
    for name, heading in (columns or {}).items():
        if name not in names:
            raise ValueError(f"there is no column {name!r} to map; they are {', '.join(names)}")
        if not isinstance(heading, str | None):
            raise TypeError(f"the heading of {name!r} must be text or None, not {heading!r}")
    return Wanted(names, required, columns or {})


@contextmanager
def _naming(path: Path, sheet: str | None = None) -> Iterator[None]:
    """Put the names of the file and any sheet in front of what is wrong with it."""
    try:
        yield
    except MarketFileError as error:
        if error.path is None:
            where = f"{path}: {sheet}" if sheet else path
            error.path, error.args = path, (f"{where}: {error}",)
        raise


def _owners(source: Source, size: int, needed: list[int], notes: list[str]) -> dict[int, str]:
    """The owner of each row of mpc.gen that a table lists. Its remarks are added to `notes`."""
    table = read_table(source, {k: Column(i, k) for k, i in source.header.columns().items()}, None)
    notes += table.notes
    owner: dict[int, str] = {}
    listed = zip(table.rows, table.names["unit"], companies(table, "company"), strict=True)
    for row, unit, company in listed:
        whole = re.fullmatch(r"\+?(\d{1,15})(?:[.,]0{1,2})?", unit)
        number = int(whole[1]) if whole else 0
        if re.fullmatch(r"\d(\.\d+)?[eE]\+?\d\d?", unit) and float(unit).is_integer():
            number = int(float(unit))
        if not 1 <= number <= size or number in owner:
            expected = f"not a row number of mpc.gen, from 1 to {size}"
            problem = "a duplicate" if number in owner else expected
            raise MarketFileError(f"row {row}, column 'unit': {shown(unit)} is {problem}")
        owner[number] = company
    if missing := [row for row in needed if row not in owner]:
        more = f", nor for {len(missing) - 1} more in service" if missing[1:] else ""
        raise MarketFileError(f"there is no owner for unit {missing[0]}{more}")
    return owner
