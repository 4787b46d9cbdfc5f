"""The units of a generator table, with the conventions of PyPSA and RTS-GMLC for their files."""

import re
from itertools import count, islice, takewhile
from pathlib import Path

import numpy as np

from ..._numerics.arrays import Vector
from ...bifunctions import PiecewiseLinearCost, QuadraticCost, SeparableCost
from .header import Header, key
from .headings import candidates, cost_like, heat_rate_like, likeliest, minimum_like
from .sources import Source
from .table import Column, Table, companies, duplicate, read_table
from .text import MarketFileError, Units, shown, some
from .totals import check_totals

_PYPSA = {"p_min_pu": 0.0, "p_max_pu": 1.0, "sign": 1.0}
"""Attributes with their defaults, from PyPSA's component_attrs/generators.csv."""

_PYPSA_FLAGS = ("committable", "p_nom_extendable")
_LARGE_CAPACITY = 20  # beside it, minimums of at most 1 are more likely fractions than outputs
_SAMPLED_ROWS = 200  # enough to see the size of a column's values


def read_units(source: Source, decimal: str | None, path: Path) -> Units:
    """The units below the header, with a first note on how it was read."""
    header = source.header
    header.per_kwh = [h for h in heat_rate_like(header.cells) if _in_thousands(source, h)]
    columns = _columns(header)
    table = read_table(source, columns, decimal)
    units, company, assumed = _identities(table, header, columns)

    def refuse(name: str, wrong: np.ndarray, values: Vector, problem: str) -> None:
        if wrong.any():
            k = wrong.argmax()
            label = columns[name].label if name in columns else header.wanted.named.get(name, name)
            raise MarketFileError(
                f"row {table.rows[k]}, column {label!r}: {values[k]:.15g} "
                f"{problem.format(max=upper[k])} (unit {shown(units[k])})"
            )

    def column(name: str, default: float = 0.0) -> Vector:
        return table.numbers.get(name, np.full(len(units), default))

    operands = {heading: table.numbers.pop(f"`{heading}`") for heading in header.operands}
    table.numbers.update({n: f.values(operands, len(units)) for n, f in header.formulas.items()})
    lower, upper, quadratic, linear = map(column, ("min", "max", "quadratic", "linear"))
    for name in header.formulas:
        refuse(name, np.isnan(column(name)), column(name), "comes of dividing by 0, or of inf")
    totals = check_totals(table, upper)
    for name in (name for name in table.numbers if name not in ("min", "max")):
        kind = "cost" if name in ("quadratic", "linear") else "number"
        refuse(name, np.isinf(column(name)), column(name), f"is not a finite {kind}")
    if "p_min_pu" in columns:
        lower = _scaled(upper, column("p_min_pu"))
    upper = _scaled(upper, column("p_max_pu", 1.0))
    refuse("min", lower == np.inf, lower, "cannot be a lower limit")
    refuse("max", upper == -np.inf, upper, "cannot be an upper limit")
    if not header.gives("min"):
        refuse("max", (upper < 0) & (lower > upper), upper, "is a negative capacity")
    refuse("min", lower > upper, lower, "is above max = {max:.15g}")
    refuse("quadratic", quadratic < 0, quadratic, "is negative, so the cost is concave")
    lower = np.where(column("committable") > 0, np.minimum(lower, 0.0), lower)
    if "sign" in columns:  # PyPSA's limits and costs are for p, and the output is sign·p
        refuse("sign", (sign := column("sign")) == 0, sign, "leaves the unit no output")
        lower, upper = np.sort([sign * lower, sign * upper], axis=0) + 0.0
        quadratic, linear = quadratic / sign**2, linear / sign
    cost = QuadraticCost(quadratic, linear)
    if header.has_heat_rates:
        cost = cost + _heat_rate_cost(table)
    notes = _reading(header, columns, assumed) + _unread(header, columns) + table.notes + totals
    if "min" in columns and 0 < lower.max() <= 1 and upper.max() > _LARGE_CAPACITY:
        notes.append("no minimum is above 1; if they are fractions, multiply them in --column min=")
    if _is_pypsa(header):
        notes += _beyond_one_hour(table, path)
        if idle := np.count_nonzero(column("max") == 0):
            notes.append(f"units whose capacity is 0 or missing ({idle}) produce nothing")
    return Units(units, company, lower, upper, cost, notes, measures=table.measures)


def _in_thousands(source: Source, heading: str) -> bool:
    """Whether most of the first values under a heading, other than 0, are 1000 or more."""
    place = source.header.cells.index(heading)
    rows = islice(source.rows(), _SAMPLED_ROWS)
    cells = [cell.strip() for _, row in rows for cell in row[place : place + 1]]
    # A comma groups digits only where it cannot be the decimal mark.
    grouping = r"[\s',]" if source.delimiter == "," else r"[\s']"
    digits = [re.match(r"[1-9]\d*", re.sub(grouping, "", cell)) for cell in cells]
    large = [len(whole[0]) > 3 for whole in digits if whole]
    return 2 * sum(large) > len(large)


def _is_pypsa(header: Header) -> bool:
    return any(header.keys[i].startswith("pnom") for i in header.sources("max"))


def _columns(header: Header) -> dict[str, Column]:
    """The columns to read: those of every table, and those of a known format."""
    places = header.columns()
    pypsa, columns = _is_pypsa(header), {}
    operands = {f"`{heading}`": found[0] for heading, found in header.operands.items()}
    for name, i in (places | operands).items():
        # An empty cell is PyPSA's default.
        optional = pypsa and header.keys[i].startswith(("pnom", "marginalcost"))
        label = name if name in header.standard else header.cells[i].strip()
        columns[name] = Column(i, label, 0.0 if optional else None)

    def add(label: str, default: float | None = None, is_flag: bool = False) -> bool:
        found = [i for i, text in enumerate(header.keys) if text == key(label)]
        if found[1:]:
            raise header.ambiguity(label, *found[:2])
        if found and found[0] not in places.values():
            columns[label] = Column(found[0], label, default, is_flag)
        return label in columns

    scaled = any(header.keys[i] == key("p_max_pu") for i in header.sources("max"))
    if "max" not in header.standard and not scaled:
        add("p_max_pu", _PYPSA["p_max_pu"])
        settled = "min" in {*header.standard, *header.wanted.named}
        if not settled and add("p_min_pu", _PYPSA["p_min_pu"]) and "min" in places:
            raise header.ambiguity("min", places["min"], columns["p_min_pu"].place)
    if pypsa:
        add("sign", _PYPSA["sign"])
        for flag in _PYPSA_FLAGS:
            add(flag, is_flag=True)
    if header.has_heat_rates:
        for label in ("Fuel Price $/MMBTU", "VOM", "Output_pct_0", "HR_avg_0"):
            add(label, 0.0)
        for k in count(1):
            if not (add(f"Output_pct_{k}", np.nan) and add(f"HR_incr_{k}", np.nan)):
                break
    return columns


def _scaled(capacity: Vector, fraction: Vector) -> Vector:
    """The product, with none of an infinite capacity being 0."""
    return np.where(fraction == 0, 0.0, capacity) * fraction


def _identities(
    table: Table, header: Header, columns: dict[str, Column]
) -> tuple[list[str], list[str], list[str]]:
    """Each unit's name and owner, and what had to be assumed."""
    units, assumed = table.names.get("unit"), []
    if units and (where := duplicate(table, columns["unit"].label)):
        if "unit" in {*header.standard, *header.wanted.named} or _is_pypsa(header):
            raise MarketFileError(f"{where}; rename one, or number the units with --column unit=")
        assumed.append(f"the names repeat ({where}), so units are numbered")
        units = None
    elif not units:
        assumed.append("units are numbered")
    units = units or list(map(str, table.ordinals))
    if "company" in columns:
        return units, companies(table, columns["company"].label), assumed
    return units, units, [*assumed, "each unit is its own company"]


def _reading(header: Header, columns: dict[str, Column], assumed: list[str]) -> list[str]:
    """One note on which heading was read as what, unless the header is the standard one."""
    if header.is_standard:
        return []
    read = {name: shown(header.cells[column.place].strip()) for name, column in columns.items()}
    meanings = {name: read[name] for name in header.places if name != "status"}
    meanings |= {name: repr(header.wanted.named[name]) for name in header.formulas}
    for name in ("min", "max"):
        if f"p_{name}_pu" in read:
            meanings[name] = f"{meanings['max']} × {read[f'p_{name}_pu']}"
    if "sign" in read:
        assumed = [f"the output is PyPSA's p × {read['sign']}", *assumed]
    if header.has_heat_rates:
        meanings["cost"] = "RTS-GMLC's heat-rate curve × fuel price + VOM"
    zero = [name for name in ("min", "quadratic") if name not in meanings]
    if zero := [name for name in zero if name == "min" or not header.has_heat_rates]:
        assumed = [f"{' and '.join(zero)} {'are' if zero[1:] else 'is'} taken as 0", *assumed]
    said = ", ".join(f"{text} as {name}" for name, text in meanings.items() if text != repr(name))
    return ["; ".join([f"read {said}"] * bool(said) + assumed)] if said or assumed else []


def _unread(header: Header, columns: dict[str, Column]) -> list[str]:
    """Notes on the columns that are not read, though they look like a cost or a limit."""
    used, named, notes = {column.place for column in columns.values()}, header.wanted.named, []
    unread = [cell.strip() for i, cell in enumerate(header.cells) if i not in used]
    if costs := cost_like(unread):
        guess = likeliest("linear", header.cells, header.per_kwh) or ""
        offered = " + " in guess and "linear" in header.places and "linear" not in named
        advice = f"; to count the fuel, pass {header.offer({'linear': guess})}" if offered else ""
        notes.append(f"possible costs that are not read: {', '.join(map(shown, costs))}{advice}")
    if "max" not in named and (sizes := candidates("max", unread)):
        notes.append(f"possible capacities that are not read: {', '.join(map(shown, sizes))}")
    if not header.gives("min") and "min" not in named and (least := minimum_like(unread)):
        notes.append(f"possible minimums that are not read: {', '.join(map(shown, least))}")
    return notes


def _beyond_one_hour(table: Table, path: Path) -> list[str]:
    """Notes on what a PyPSA network has that a market of one period does not."""
    notes = []
    if size := np.count_nonzero(table.numbers.get("committable", 0)):
        notes.append(f"committable units ({size}) may be off, so their minimum output is left out")
    if size := np.count_nonzero(table.numbers.get("p_nom_extendable", 0)):
        notes.append(
            f"extendable units ({size}) are not extended; for the capacities of a solved network, "
            "pass --column max=p_nom_opt"
        )
    varying = ("p_min_pu", "p_max_pu", "marginal_cost", "marginal_cost_quadratic")
    series = [path.with_name(f"{path.stem}-{attribute}.csv") for attribute in varying]
    if found := [file.name for file in series if file.is_file()]:
        notes.append(f"time series are not read: {some(found)}")
    return notes


def _heat_rate_cost(table: Table) -> SeparableCost:
    """RTS-GMLC's curves: an average heat rate at the first point and incremental ones after it.

    Points are fractions of the capacity, and heat rates are in BTU/kWh, or MMBTU per 1000 MWh. A
    curve ends at the first point that is missing or does not rise.
    """
    numbers, curves = table.numbers, []
    steps = list(takewhile(lambda k: f"HR_incr_{k}" in numbers, count(1)))
    fractions = np.column_stack([numbers[f"Output_pct_{k}"] for k in (0, *steps)])
    rates = np.column_stack([numbers["HR_avg_0"], *(numbers[f"HR_incr_{k}"] for k in steps)])
    fuel, other = numbers["Fuel Price $/MMBTU"], numbers.get("VOM", np.zeros(len(fractions)))
    prices = rates * (fuel / 1000)[:, None] + other[:, None]
    for row, capacity, fraction, price in zip(
        table.rows, numbers["max"], fractions, prices, strict=True
    ):
        if not np.isfinite(capacity):
            raise MarketFileError(f"row {row}: a heat-rate curve needs a finite capacity")
        widths = np.diff(capacity * fraction, prepend=0.0)
        size = 1 + int(np.cumprod((widths[1:] > 0) & np.isfinite(price[1:])).sum())
        if (falls := np.diff(price[1:size]) < 0).any():
            raise MarketFileError(
                f"row {row}, column 'HR_incr_{falls.argmax() + 2}': the heat rate falls, so the "
                "cost is concave"
            )
        points = np.cumsum(np.column_stack([widths, widths * price])[:size], axis=0)
        curves.append(points if size > 1 else np.array([[0.0, 0.0], [1.0, price[0]]]))
    return PiecewiseLinearCost(curves)
