"""A market's outcome as text, JSON and CSV."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..._numerics.arrays import Vector
from ..model import Model
from ..power import MarketPower, Outcome

_NAME_WIDTH = 40  # a longer name pushes its own row aside, and does not widen the table
_DIGITS = 4  # significant ones in the terminal, about as many as cost data have
_VISIBLE_RTOL = 1e-6  # a value this far below its column's largest does not set the digits
_FIXED_RANGE = (1e-4, 1e12)  # outside it, a number is shorter with an exponent


def printable(name: object) -> str:
    """A name with its control characters spelt out, so that it stays on one line."""
    text = str(name)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _companies(market: Model, x: Vector, power: MarketPower | None) -> dict[str, list[Any]]:
    """The columns of the table of companies, in the order in which their units first appear."""
    order = list(dict.fromkeys(market.owner.tolist()))
    columns: dict[str, np.ndarray] = {
        "output": market.outputs(x),
        "profit": market.profits(x) + 0.0,
    }
    if power is not None:
        columns |= {"share": power.shares, "lerner": power.lerner, "price_taker": ~market.strategic}
        best = power.competitive.x if power.competitive else np.full(market.n, np.nan)
        pivotal = np.where(np.isnan(power.rsi), np.array(None), power.pivotal)
        columns |= {
            "competitive_output": market.outputs(best),
            "rsi": power.rsi,
            "pivotal": pivotal,
        }
    names = [str(market.companies[i]) for i in order]
    return {"company": names} | {name: column[order].tolist() for name, column in columns.items()}


def _totals(outcome: Outcome) -> dict[str, float]:
    names = "price", "output", "consumer_surplus", "producer_surplus"
    return {name: getattr(outcome, name) for name in names}


def _units(market: Model, x: Vector) -> Iterator[tuple[str, str, float]]:
    names = [str(name) for name in market.companies]
    owners = map(names.__getitem__, market.owner.tolist())
    return zip(map(str, market.units), owners, (x + 0.0).tolist(), strict=True)


def as_text(
    market: Model, x: Vector, measures: Mapping[str, str], power: MarketPower | None = None
) -> str:
    """The price, the companies, any comparison with competition, and the units."""
    output, found = measures.get("output"), _companies(market, x, power)
    names = {"company": found["company"]}
    if any(takers := found.get("price_taker", [])):
        names["conduct"] = ["price taker" if taker else "Cournot" for taker in takers]
    columns = {labelled("output", output): _rounded(found["output"])}
    if power is not None:
        columns["if competitive"] = _rounded(found["competitive_output"])
    columns[labelled("profit", measures.get("money"))] = _rounded(found["profit"])
    if power is not None:
        columns["share"] = [_number(value, ".1%") for value in found["share"]]
        columns["Lerner"] = [_number(value, ".3f") for value in found["lerner"]]
        columns["RSI"] = [_number(value, ".2f") for value in found["rsi"]]
        columns["pivotal"] = [{True: "yes", False: "no"}.get(k, "-") for k in found["pivotal"]]
    units, owners, made = zip(*_units(market, x), strict=True)
    price, total = quantity(market.price(x), measures.get("price")), quantity(x.sum(), output)
    return "\n\n".join(
        [
            f"price {price}, total output {total}",
            _table(names, columns),
            *([] if power is None else _comparison(power, measures)),
            _table(
                {"unit": units, "company": owners}, {labelled("output", output): _rounded(made)}
            ),
        ]
    )


def _comparison(power: MarketPower, measures: Mapping[str, str]) -> list[str]:
    cournot = _totals(power.cournot) | {"welfare lost": power.welfare_loss}
    columns = {"Cournot": list(map(quantity, cournot.values()))}
    if power.competitive is not None:
        columns["competitive"] = [*map(quantity, _totals(power.competitive).values()), "0"]
    rows = [
        labelled(
            name.replace("_", " "), measures.get(name if name in ("price", "output") else "money")
        )
        for name in cournot
    ]
    return [f"HHI {_number(power.hhi, ',.0f')} of 10,000", _table({"": rows}, columns)]


def labelled(title: str, measure: str | None) -> str:
    """A title, with any measure in brackets."""
    return f"{title} ({measure})" if measure else title


def quantity(value: float, measure: str | None = None) -> str:
    """A rounded number, with any measure."""
    return f"{_rounded([value])[0]} {measure or ''}".strip()


def _rounded(values: Sequence[float]) -> list[str]:
    """A column in one format, which gives a typical entry `_DIGITS` significant digits."""
    sizes = np.abs(values)[np.isfinite(values)]
    sizes = sizes[sizes > _VISIBLE_RTOL * sizes.max(initial=0.0)]
    typical = np.median(sizes) if sizes.size else 10.0**_DIGITS
    style = f".{_DIGITS - 1}e"
    if _FIXED_RANGE[0] <= typical < _FIXED_RANGE[1]:
        style = f",.{max(_DIGITS - 1 - math.floor(math.log10(typical)), 0)}f"
    return [_number(value, style) for value in values]


def _number(value: float, style: str) -> str:
    return "-" if math.isnan(value) else format(value, "z" + style)


def _table(names: Mapping[str, Sequence[str]], numbers: Mapping[str, Sequence[str]]) -> str:
    columns: list[Iterable[str]] = []
    for title, column in names.items():
        cells = [title, *map(printable, column)]
        width = min(max(map(len, cells)), _NAME_WIDTH)
        columns.append([cell.ljust(width) for cell in cells])
    for title, column in numbers.items():
        width = max(map(len, [title, *column]))
        columns.append([cell.rjust(width) for cell in (title, *column)])
    return "\n".join(map("  ".join, zip(*columns, strict=True)))


def as_json(market: Model, x: Vector, residual: float, power: MarketPower | None = None) -> str:
    """One JSON object, with null for any number that is not finite."""

    def finite(entries: Mapping[str, Any]) -> dict[str, Any]:
        return {
            name: None if isinstance(value, float) and not math.isfinite(value) else value
            for name, value in entries.items()
        }

    companies = _companies(market, x, power)
    rows = zip(*companies.values(), strict=True)
    answer = {
        "price": market.price(x),
        "units": [{"unit": u, "company": c, "output": q} for u, c, q in _units(market, x)],
        "companies": [finite(dict(zip(companies, row, strict=True))) for row in rows],
        "residual": residual,
    }
    if power is not None:
        answer |= _totals(power.cournot) | {"hhi": power.hhi, "welfare_loss": power.welfare_loss}
        answer["competitive"] = power.competitive and finite(_totals(power.competitive))
    return json.dumps(finite(answer))


def as_csv(market: Model, x: Vector) -> str:
    """One row a unit, with every digit of its output, the price and its profit."""
    price, text = market.price(x), io.StringIO()
    profits = (price * x - market.cost.values(x) + 0.0).tolist()
    writer = csv.writer(text)
    writer.writerow(["unit", "company", "output", "price", "profit"])
    writer.writerows(
        (_inert(unit), _inert(company), output, price, profit)
        for (unit, company, output), profit in zip(_units(market, x), profits, strict=True)
    )
    return text.getvalue()


def _inert(name: str) -> str:
    """A name that a spreadsheet keeps as text, where it would otherwise run it as a formula."""
    runs = name.startswith(("=", "+", "-", "@", "\t", "\r")) and not re.fullmatch(r"-\d+", name)
    return "'" + name if runs else name
