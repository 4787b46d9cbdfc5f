"""Check that a table's measures agree. Nothing is converted but by the user's own `--column`."""

from collections.abc import Sequence

from .formula import operand
from .header import NUMERIC, Header, option
from .headings import FRACTION, LIMITS, MONEY, PERCENT, POWER, likeliest, misfit, words
from .text import MarketFileError, shown

_EXPONENTS = {"": 0, "k": 3, "m": 6, "g": 9}
_POWERS = {0: "W", 3: "kW", 6: "MW", 9: "GW"}
_DIMENSIONS = {"min": 1, "max": 1, "linear": -1, "quadratic": -2}  # as powers of the output
_CENTS = ("ct", "cent", "cents", "c", "p")


def check_measures(header: Header, row: int, below: Sequence[str] = ()) -> dict[str, str]:
    """The measures of "output", "price" and "money", as far as the headings give them.

    `below` is any row of measures. A formula with a number in it is taken to convert, and is not
    checked. A mismatch is refused with the `--column` that mends it.
    """
    labels = [
        (name, label)
        for name in NUMERIC
        if not (name in header.formulas and header.formulas[name].numbers)
        for i in header.sources(name)
        for label in (header.cells[i], *below[i : i + 1])
        if name not in header.formulas or not misfit(name, words(label))
    ]
    powers = [(name, found) for name, label in labels if (found := POWER.search(words(label)))]
    exponents = {name: _EXPONENTS[found["prefix"]] for name, found in powers}
    money = {name: found[0] for name, label in labels if (found := MONEY.search(words(label)))}
    distinct = sorted({_EXPONENTS[found["prefix"]] for _, found in powers})
    per_unit = not powers and any(n == "max" and FRACTION.search(words(t)) for n, t in labels)

    terms = {name: _term(header, name) for name in NUMERIC if header.gives(name)}
    problems, fixes = [], {}
    if len(distinct) > 1:
        listed = ", ".join(shown(label) for _, label in labels if POWER.search(words(label)))
        units = " and ".join(_POWERS[k] for k in distinct)
        problems.append(f"{listed} are in different units ({units})")
        for name, partner in (("min", "max"), ("quadratic", "linear")):
            if name in header.places and partner in exponents:  # unless it has its own measure
                exponents.setdefault(name, exponents[partner])
        for name, exponent in exponents.items():
            shift = (exponent - _EXPONENTS["m"]) * _DIMENSIONS[name]
            shift -= 2 * (name not in LIMITS and money.get("linear") in _CENTS)
            if shift and name in header.places:
                terms[name] += f" {'*' if shift > 0 else '/'} {10 ** abs(shift)}"
                fixes[name] = terms[name]
        if any(name == "linear" and not found["hours"] for name, found in powers):
            problems.append("a cost per kW or MW may be that of building a unit, not of running it")
        if header.formulas.keys() & exponents:
            problems.append("a formula needs the factor that converts its headings")
    for name, label in labels:
        text = words(label)
        kind = misfit(name, text, electric=bool(exponents.keys() & LIMITS))
        if kind is None or (per_unit and FRACTION.search(text)):
            continue
        problems.append(f"{shown(label)} would be read as {name}, but is {kind}")
        if name == "min" and (PERCENT.search(text) or FRACTION.search(text)):
            fixes[name] = f"{terms[name]} * {terms['max']}"
            if PERCENT.search(text):
                fixes[name] += " / 100"
                problems.append("if a half is stored as 0.5, leave out the / 100")
        elif other := likeliest(name, header.unread()):
            fixes[name] = other
        else:
            fixes.pop(name, None)
    if problems:
        advice = f" Pass {' '.join(option(*fix) for fix in fixes.items())}" if fixes else ""
        raise MarketFileError(
            f"row {row}: {'; '.join(problems)}. To read a column as it stands, multiply it by 1 "
            f"in --column.{advice}"
        )
    return _names(_POWERS[distinct[0]] if distinct else "", money.get("linear", ""))


def _term(header: Header, name: str) -> str:
    if name in header.formulas:
        return f"({header.wanted.named[name]})"
    return operand(header.cells[header.places[name][0]])


def _names(power: str, money: str) -> dict[str, str]:
    money = money.upper() if money in ("usd", "eur", "gbp") else money
    if power and money:
        return {"output": power, "price": f"{money}/{power}h", "money": f"{money}/h"}
    return {"output": power} if power else {"price": money, "money": money} if money else {}
