"""The generators and costs of a MATPOWER case."""

from collections.abc import Callable
from decimal import Context

import numpy as np

from ..._numerics.arrays import Vector
from ...bifunctions import PiecewiseLinearCost, QuadraticCost
from .case import IGNORED_FIELDS, Field, number
from .text import MarketFileError, Units, some

# Columns of mpc.gen, from 0
_BUS = 0
_STATUS = 7
_PMAX = 8
_PMIN = 9
# Columns of mpc.bus
_TYPE = 1
_AREA = 6
# Columns of mpc.gencost
_STARTUP = 1
_NCOST = 3

_ISOLATED = 4  # the type of a bus that is out of service
_NO_CURVE = np.array([[0.0, 0.0], [1.0, 0.0]])
_SLOPE_RTOL = 1e-9  # a smaller fall in a slope is rounding, as `PiecewiseLinearCost` agrees
_MAX_ROUNDING = 0.01  # however few its digits, a curve moves by at most this fraction of its range
_MEASURES = {"output": "MW", "price": "$/MWh", "money": "$/h"}  # as MATPOWER's format defines them

Owners = Callable[[int, list[int]], dict[int, str]]
"""Given the number of rows of mpc.gen and those that need an owner, the owner of each row."""


def read_case(fields: dict[str, Field], owner_by: str | Owners) -> Units:
    """The units in service, named by their rows in mpc.gen.

    As in MATPOWER's `ext2int`, a unit on an isolated bus is out of service; as in its `isload`, a
    unit with Pmin < 0 = Pmax is a dispatchable load.
    """
    gen, gencost = _generators(fields), fields["gencost"].rows
    notes = ["the network is ignored: there are no line limits, losses or bus loads"]
    isolated = np.isin(gen[:, 0], _isolated_buses(fields["bus"], notes)) & (gen[:, 1] > 0)
    running = (gen[:, 1] > 0) & ~isolated
    rows = (np.flatnonzero(running) + 1).tolist()
    if not rows:
        raise MarketFileError("every unit in mpc.gen is out of service")
    if idle := len(gen) - len(rows):
        cause = f", {isolated.sum()} of them for an isolated bus" if isolated.any() else ""
        notes.insert(1, f"left out as out of service: {idle} of {len(gen)} units{cause}")
    bus, _, upper, lower = gen[running].T
    if (empty := ~((lower <= upper) & (lower < np.inf) & (upper > -np.inf))).any():
        k = empty.argmax()
        raise MarketFileError(
            f"mpc.gen row {rows[k]}, columns 9 and 10: no output lies between "
            f"Pmin = {lower[k]:g} and Pmax = {upper[k]:g}"
        )

    if ignored := [f"mpc.{k} ({meaning})" for k, meaning in IGNORED_FIELDS.items() if k in fields]:
        notes.append(f"ignored, though it could change the answer: {', '.join(ignored)}")
    if any("".join(gencost[row - 1][_STARTUP:_NCOST]).strip("0.") for row in rows):
        notes.append("start-up and shut-down costs are ignored: no unit is switched on or off")
    polynomials, curves, moved = zip(*(_cost(gencost[row - 1], row) for row in rows), strict=True)
    cost = QuadraticCost(*np.array(polynomials).T)
    if any(curve is not _NO_CURVE for curve in curves):
        cost = cost + PiecewiseLinearCost(curves)
    if straightened := [row for row, change in zip(rows, moved, strict=True) if change]:
        notes.append(
            f"mpc.gencost row {some(straightened)}: concave only within the rounding of the "
            f"printed digits, and so straightened, by at most {max(moved):.2g}"
        )

    loads = [rows[k] for k in np.flatnonzero((lower < 0) & (upper == 0))]
    sellers = sorted(set(rows) - set(loads))
    if isinstance(owner_by, str):
        owner = _grouped(fields["bus"], owner_by, rows, bus)
    else:
        owner = owner_by(len(gen), sellers)
    selling = {owner[row] for row in sellers}
    owner |= {row: f"load {row}" for row in loads if row not in owner or owner[row] in selling}
    if loads:
        notes.append(f"dispatchable loads (Pmin < 0 = Pmax) take the price: unit {some(loads)}")
    takers = list(dict.fromkeys(owner[row] for row in loads))
    names, company = list(map(str, rows)), [owner[row] for row in rows]
    return Units(names, company, lower, upper, cost, notes, takers, dict(_MEASURES))


def _generators(fields: dict[str, Field]) -> Vector:
    """Each unit's bus, status, Pmax and Pmin. What is missing is named before any doubt."""
    gen, gencost = fields["gen"], fields["gencost"]
    for name, lack in (("gen", "units"), ("gencost", "costs")):
        if not fields[name].rows and not fields[name].doubts:
            raise MarketFileError(
                f"the case has no {lack}: there is no mpc.{name}, or it is empty or commented out"
            )
    gen.require(_BUS, _STATUS, _PMAX, _PMIN)
    gencost.require(0, *range(_NCOST, max(map(len, gencost.rows), default=0)))
    values = _columns(gen, "gen", _BUS, _STATUS, _PMAX, _PMIN)
    if len(gencost.rows) not in (len(values), 2 * len(values)):
        raise MarketFileError(
            f"mpc.gencost has {len(gencost.rows)} rows; expected one for each of the {len(values)} "
            "rows of mpc.gen, or two with reactive costs"
        )
    if (unknown := np.isnan(values[:, 1])).any():
        raise MarketFileError(f"mpc.gen row {unknown.argmax() + 1}, column 8 (GEN_STATUS) is NaN")
    return values


def _columns(field: Field, name: str, *columns: int) -> Vector:
    """The values in some columns of a matrix, which must be rectangular."""
    least, rows = max(columns) + 1, field.rows
    for k, row in enumerate(rows, 1):
        if len(row) < least or len(row) != len(rows[0]):
            expected = f"at least {least}" if len(row) < least else f"{len(rows[0])}, as in row 1"
            raise MarketFileError(f"mpc.{name} row {k} has {len(row)} columns; expected {expected}")
    return np.reshape([[number(row[j]) for j in columns] for row in rows], (-1, len(columns)))


def _isolated_buses(bus: Field, notes: list[str]) -> list[float]:
    """The buses of type 4. A case needs no readable mpc.bus, but code must not set their type."""
    unreadable = [doubt for doubt in bus.doubts if doubt.columns is None]
    typed = [row for row in bus.rows if row[_TYPE : _TYPE + 1] not in ([], ["1"], ["2"], ["3"])]
    connecting = () if typed else ("1", "2", "3")
    for doubt in bus.doubts:
        if _TYPE in (doubt.columns or ()) and doubt.value not in connecting:
            raise MarketFileError(doubt.reason)
    if unreadable:
        where = unreadable[0].reason.partition(":")[0]
        notes.append(f"isolated buses are not looked for, since mpc.bus cannot be read at {where}")
        return []
    if typed:
        bus.require(_BUS)
    return [number(row[_BUS]) for row in typed if number(row[_TYPE]) == _ISOLATED]


def _grouped(bus: Field, owner_by: str, rows: list[int], at: Vector) -> dict[int, str]:
    """A company for each unit, bus or area."""
    owners = rows if owner_by == "unit" else at.tolist()
    if owner_by == "area":
        bus.require(_BUS, _AREA)
        if not bus.rows:
            raise MarketFileError("the case has no mpc.bus, which --owner-by area needs")
        areas = dict(_columns(bus, "bus", _BUS, _AREA).tolist())
        owners = [areas.get(place, np.nan) for place in owners]
    if (unknown := ~np.isfinite(owners)).any():
        k = unknown.argmax()
        raise MarketFileError(f"mpc.gen row {rows[k]}, column 1: bus {at[k]:g} is not in mpc.bus")
    return {row: f"{owner:.15g}" for row, owner in zip(rows, owners, strict=True)}


def _cost(row: list[str], unit: int) -> tuple[list[float], Vector, float]:
    """One row of mpc.gencost, as a quadratic, the points of a curve, and how far those moved."""

    def wrong(column: int, problem: str) -> MarketFileError:
        return MarketFileError(f"mpc.gencost row {unit}, column {column}: {problem}")

    if len(row) < 4:
        raise wrong(len(row) + 1, "the row ends before NCOST")
    model, count = number(row[0]), number(row[_NCOST])
    if model not in (1, 2):
        raise wrong(1, f"MODEL is {model:g}; expected 1 (piecewise linear) or 2 (polynomial)")
    least = 2 if model == 1 else 0
    if not count.is_integer() or count < least:
        raise wrong(4, f"NCOST is {count:g}; expected a whole number of at least {least}")
    size = int(count) * (2 if model == 1 else 1)
    data = np.array([number(entry) for entry in row[4 : 4 + size]])
    if data.size < size:
        raise wrong(4, f"NCOST = {count:g} needs {size} numbers after it, not {data.size}")
    if not np.isfinite(data).all():
        raise wrong(5 + int(np.isfinite(data).argmin()), "the cost is not a finite number")
    if model == 2:
        if data[:-3].any():
            first = int(np.flatnonzero(data)[0])
            raise wrong(5 + first, f"the polynomial has degree {size - 1 - first}; 2 is the most")
        coefficients = [0.0, 0.0, 0.0, *data][-3:]
        if coefficients[0] < 0:
            raise wrong(2 + size, f"{coefficients[0]:g} is negative, so the cost is concave")
        return coefficients, _NO_CURVE, 0.0
    points = data.reshape(-1, 2)
    widths, rises = np.diff(points, axis=0).T
    if (widths <= 0).any():
        raise wrong(7 + 2 * int((widths <= 0).argmax()), "the points' outputs must increase")
    slopes = rises / widths
    falls = np.diff(slopes) < -_SLOPE_RTOL * np.abs(slopes).max()
    if not falls.any():
        return [0.0, 0.0, 0.0], points, 0.0
    hull = _lower_hull(points)
    excess = points[:, 1] - np.interp(points[:, 0], *hull.T)
    if (beyond := excess > _rounding(points, row[4 : 4 + size])).any():
        k = int(np.argmax(falls * (1 + beyond[1:-1])))
        change = f"from {slopes[k]:.10g} to {slopes[k + 1]:.10g}"
        raise wrong(7 + 2 * k, f"the slope falls {change}, so the cost is concave, not convex")
    return [0.0, 0.0, 0.0], hull, float(excess.max())


def _lower_hull(points: Vector) -> Vector:
    """The corners of the greatest convex curve below points that are sorted by output."""
    hull: list[Vector] = []
    for point in points:
        while len(hull) > 1:
            (run, rise), (further, higher) = hull[-1] - hull[-2], point - hull[-2]
            if rise * further < higher * run:
                break
            hull.pop()
        hull.append(point)
    return np.array(hull)


def _rounding(points: Vector, printed: list[str]) -> float:
    """How far rounding to the printed digits can lift a point above the chord of two others.

    Trailing zeros are often dropped, so the longest entries show the format: either its decimals
    or its significant digits. Outputs that are all whole numbers were chosen, not rounded.
    """
    parse = Context(traps=[]).create_decimal  # which clamps an absurd exponent
    forms = [parse(entry.lower().replace("d", "e")).as_tuple() for entry in printed]
    last_decimal = 10.0 ** min(int(form.exponent) for form in forms)
    digits = max(len(form.digits) for form in forms)
    leading = 10.0 ** np.floor(np.log10(np.abs(points).max(axis=0)))
    output, cost = np.maximum(last_decimal, leading / 10.0 ** (digits - 1))
    widths, rises = np.diff(points, axis=0).T
    sideways = output * np.abs(rises / widths).max() * (points[:, 0] % 1).any()
    return float(min(cost + sideways, _MAX_ROUNDING * np.ptp(points[:, 1])))
