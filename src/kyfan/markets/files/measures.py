"""Check that a table's measures agree. Nothing is converted but by the user's own `--column`."""

from collections.abc import Iterator, Sequence

from .formula import Formula, operand
from .header import NUMERIC, Header, option
from .headings import (
    EXPONENTS,
    FRACTION,
    LIMITS,
    MONEY,
    MULTIPLE,
    PERCENT,
    POWER,
    THERMAL,
    candidates,
    conversion,
    likeliest,
    misfit,
    money_exponent,
    scaled,
    words,
)
from .text import MarketFileError, shown

_PREFIX_STEP = 1000  # from kW to MW; a smaller factor takes a fraction, and does not convert
_PARTNERS = {"min": "max", "quadratic": "linear"}  # whose measure a column has, if it gives none


def check_measures(header: Header, row: int, beside: Sequence[str] = ()) -> dict[str, str]:
    """The measures of "output", "price" and "money", as far as the headings give them.

    `beside` is any row of measures. A mismatch is refused with the `--column` that mends it.
    """
    labels = [
        (name, label)
        for name, label in _labels(header, beside)
        if name not in header.formulas or _is_checked(name, header.formulas[name], words(label))
    ]
    powers = [(name, found) for name, label in labels if (found := POWER.search(words(label)))]
    measured = {name: found.string for name, found in powers}
    money = {name: found[0] for name, label in labels if (found := MONEY.search(words(label)))}
    prefixes = sorted({found["prefix"] for _, found in powers}, key=EXPONENTS.__getitem__)
    distinct = [f"{prefix if prefix == 'k' else prefix.upper()}W" for prefix in prefixes]
    per_unit = not powers and any(n == "max" and FRACTION.search(words(t)) for n, t in labels)
    per_unit = per_unit and not candidates("max", header.unread())

    terms = {name: _term(header, name) for name in NUMERIC if header.gives(name)}
    problems, fixes = [], {}
    if len(distinct) > 1:
        listed = ", ".join(shown(label) for _, label in labels if POWER.search(words(label)))
        problems.append(f"{listed} are in different units ({' and '.join(distinct)})")
        for name in terms:
            own = {conversion(name, found.string) for n, found in powers if n == name}
            is_bare = not any(n == name and misfit(n, words(label)) for n, label in labels)
            if not own and is_bare and name in header.places and name in _PARTNERS:
                own = {conversion(name, measured.get(_PARTNERS[name], ""))}
            # One factor cannot mend a cost formula, or a formula whose headings differ.
            if any(own) and (name in header.places or (name in LIMITS and len(own) == 1)):
                fixes[name] = terms[name] = scaled(terms[name], max(own, key=abs))
        if any(name == "linear" and not found["hours"] for name, found in powers):
            problems.append("a cost per kW or MW may be that of building a unit, not of running it")
        if header.formulas.keys() & measured:
            problems.append("a formula needs the factor that converts its headings")
    for name, label in labels:
        text = words(label)
        kind = misfit(name, text, electric=bool(measured.keys() & LIMITS))
        if kind is None or (per_unit and FRACTION.search(text)):
            continue
        problems.append(f"{shown(label)} would be read as {name}, but is {kind}")
        other = likeliest(name, header.unread(), header.per_kwh)
        whole = terms["max"] if name == "min" else name == "max" and other and operand(other)
        if (whole or name in header.formulas) and (PERCENT.search(text) or FRACTION.search(text)):
            fixes[name] = terms[name] if name in header.formulas else f"{terms[name]} * {whole}"
            if PERCENT.search(text):
                fixes[name] += " / 100"
                problems.append("if a half is stored as 0.5, leave out the / 100")
        elif other or name == "min":
            fixes[name] = other or ""
        else:
            fixes.pop(name, None)
    if problems:
        advice = f" Pass {' '.join(option(*fix) for fix in fixes.items())}" if fixes else ""
        raise MarketFileError(
            f"row {row}: {'; '.join(problems)}. To read a column as it stands, multiply it by 1 "
            f"in --column.{advice}"
        )
    return _names(distinct[0] if distinct else "", money.get("linear", ""))


def doubtful_measures(header: Header, beside: Sequence[str]) -> Iterator[str]:
    """Notes on the measures that are read without a refusal, but may not be what is meant."""
    for name, label in _labels(header, beside):
        text, formula = words(label), header.formulas.get(name)
        start = f"{shown(label)} goes into {name}, but"
        if MULTIPLE.search(text):
            yield f"{start} seems to be scaled by a factor, which only --column can apply"
        if THERMAL.search(text) and (name in LIMITS or not formula):
            yield f"{start} measures heat; for electricity, apply the efficiency in --column"
        if formula and name not in LIMITS and (kind := misfit(name, text, electric=False)):
            yield f"{start} is {kind}; check that the formula converts it"
        if formula and not formula.numbers and label in header.per_kwh:
            yield f"{start} is in the thousands, like Btu/kWh; the formula may need / 1000"


def _labels(header: Header, beside: Sequence[str]) -> list[tuple[str, str]]:
    """Each numeric column, with each heading or measure of the cells that it comes from."""
    return [
        (name, label)
        for name in NUMERIC
        for i in header.sources(name)
        for label in (header.cells[i], *beside[i : i + 1])
    ]


def only_measures(cells: Sequence[str]) -> list[str]:
    """The cells that hold a measure of power, and are too short to be a title or a remark."""
    return [cell for cell in cells if POWER.search(text := words(cell)) and text.count(" ") < 2]


def _is_checked(name: str, formula: Formula, text: str) -> bool:
    """Whether a measure in the `words` of an operand still holds for the formula's result.

    Any number may convert a cost. A limit is converted only by 1, or by a factor like 1000.
    """
    numbers = formula.numbers.values()
    if name not in LIMITS:
        return not numbers and not misfit(name, text)
    if misfit(name, text):
        return not numbers and bool(PERCENT.search(text))
    return all(number != 1 and 1 / _PREFIX_STEP < number < _PREFIX_STEP for number in numbers)


def unusual(measures: dict[str, str]) -> list[str]:
    """A note on measures other than MW and whole money, which the demand line must share."""
    if measures.get("output", "MW") == "MW" and not money_exponent(measures.get("price", "")):
        return []
    given = " and ".join(measures[name] for name in ("output", "price") if name in measures)
    return [f"every column and the demand line are taken to be in {given}; --column can convert"]


def _term(header: Header, name: str) -> str:
    if name in header.formulas:
        return f"({header.wanted.named[name]})"
    return operand(header.cells[header.places[name][0]])


def _names(power: str, money: str) -> dict[str, str]:
    money = money.upper() if money in ("usd", "eur", "gbp") else money
    if power and money:
        return {"output": power, "price": f"{money}/{power}h", "money": f"{money}/h"}
    return {"output": power} if power else {"price": money, "money": money} if money else {}
