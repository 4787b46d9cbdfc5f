"""What a heading's words suggest: its measure, and the column that it might be.

Nothing is read on this evidence. It only leads to a refusal, a note or a suggested `--column`.
"""

import re
import unicodedata
from collections.abc import Sequence

from .formula import operand

LONGEST_HEADING = 200  # longer text is cut, so that no pattern can take long over it
LIMITS = ("min", "max")

POWER = re.compile(
    r"(?P<prefix>[kmg]|\bt|\b(?!w/))w(?:e|el|p|ac|dc)?(?P<hours>[ -]?hr?(?!/h))?(?:el?)?(?![a-z])"
)
MONEY = re.compile(
    r"(?P<cents>¢|\b(?:(?:euro?|us)?(?:cts?|cents?)|pence|c|p)(?=/| [km]wh))"
    r"|(?:\b(?P<prefix>[km]))?(?:[$€£¥]|(?<![a-jln-z])(?:usd|eur(?:os?)?|gbp)\b|\bdollar)"
    r"(?![ -]?(?:ct|cent))"
)
EXPONENTS = {"": 0, "k": 3, "m": 6, "g": 9, "t": 12}
_DIMENSIONS = {"min": 1, "max": 1, "linear": -1, "quadratic": -2}  # as powers of the output
_HEAT_EXPONENTS = {"btu": -6, "kbtu": -3, "kj": -6, "mj": -3, "kwh": -3}  # to MMBtu, GJ or MWh
_HEAT_PER_MWH = {"/gj": 3.6, "/mmbtu": 3.412}
PERCENT = re.compile(r"%|\b(?:percent|pct)")
FRACTION = re.compile(r"\bp\.? ?u\b|[(\[]/unit|\bfrac|\bshare\b")
MULTIPLE = re.compile(
    r"(?<![\w.,])x?(?:10+|1?[,.]?000|10\^?[36]|1e\d)(?![\d.]| ?%)|hundred|thousand|million"
)
THERMAL = re.compile(r"[kmg]wh?[ ,(-]*(?:th?|therm|thermal)\b")
_DURATION = r"(?<!/)\b(?:h|hrs?|hours?)\b|w/(?:min|h)"
_PERIOD = (
    r"\b(?:yr|year|annu|p\.a\b)|w-?(?:yr?|year|a)\b|[-/ ](?:mo|month|week|start)\b"
    r"|[-/](?:a|y|day)\b"
)
_FUEL = r"/(?:m*btu|[gm]j|t|ton|tonne|therm|kg|l|bbl|mcf)\b|wh ?\(?(?:th|fuel)"
_SPELLINGS = {
    r"per cent": "percent",
    r" ?(/|\bper\b|per(?=[kmg]w)) ?": "/",
    r"\b([kmg])(?:ilo|ega|iga)watts?(?:[ -]?(h)ours?)?": r"\1w\2",
    r"([kmg]wh?e?)(?: at|[;,]) \d[^)\]]*": r"\1",  # drops the remark in "MW at 100% load"
    r"\bmills?/kwh": "$/mwh",
    r"\bk([$€£]|eur|usd)/gwh": r"\1/mwh",
    r"\bmj/kwh": "gj/mwh",
}

# For each column: the words that show it, those that only hint at it, and those that rule it out.
_WORDS = {
    "max": (
        r"\bcap\b|capacity|nameplate|\bp ?nom|\bp ?g?max|\b(de-?)?rat(ing|ed)\b|installed.*w\b",
        r"max|\bsize|\bpower\b|[kmg]w\b",
        r"\bp?g?min|min\b|factor|cost|price|ramp|mva|stor|charg|year|date|credit|reserve|type|plant$"
        r"|nom (max|ext|opt|mod|set)|volt|efficien|emission|co2|value|heat",
    ),
    "linear": (
        r"marginal|\b(sr)?mc\b|^costs?\W*($|[(\[/$€£]|eur|usd)|\b(bid|offer) (price|cost)"
        r"|(running|operating|variable|var|generation|production|energy|total) ?cost",
        r"cost|price|running|\bbid\b|\boffer\b|^b\b|([$€£]|eur|usd)/[kmg]wh",
        r"fixed|start|shut|capital|inv|capex|quad|no.?load|fuel|co2|carbon|emission|loss"
        r"|^is ",
    ),
}
_VARIABLE = r"\bvom\b|\bvar(iable)?\.? ?(o ?&? ?m|op|cost)|\bc var|\bo ?& ?m\b|additional cost"
_HEAT_RATE = r"heat ?rate|^hr\b"
_COST = rf"cost|price|marginal|\b(sr)?mc\b|\bc[012]\b|opex|\btax|{_VARIABLE}|{_HEAT_RATE}"


def words(heading: str) -> str:
    """A heading in lower case, with spaces between its words and one spelling of each measure."""
    text = unicodedata.normalize("NFKC", heading[:LONGEST_HEADING])
    text = re.sub(r"[\s_]+|(?<=[a-z]{2})(?=[A-VX-Z])", " ", text).casefold().strip()
    for spelling, standard in _SPELLINGS.items():
        text = re.sub(spelling, standard, text)
    return text


def misfit(name: str, text: str, electric: bool = True) -> str | None:
    """What the `words` of a heading say that it holds, if that cannot be the column `name`.

    A cost per tonne or GJ is a cost of fuel only if the output is `electric`.
    """
    power = POWER.search(text)
    energy = power and power["hours"]
    if name in LIMITS:
        if PERCENT.search(text) or FRACTION.search(text):
            return "a fraction, not an output"
        if energy or re.search(_DURATION, text) or MONEY.search(text):
            return "an energy, a time or a price, not an output"
    elif re.search(
        r"wh[-/](yr|year)" if energy else _PERIOD if power else rf"{_PERIOD}|/(h|hr|hour)\b", text
    ):
        return "a cost for a period or a start, not for a unit of output"
    elif electric and re.search(_FUEL, text):
        return "a cost for a unit of fuel, not of output"
    return None


def money_exponent(text: str) -> int:
    """The power of ten that takes the money in a heading's `words` to whole dollars or euros."""
    if not (money := MONEY.search(text)):
        return 0
    return -2 if money["cents"] else EXPONENTS[money["prefix"] or ""]


def conversion(name: str, text: str) -> int:
    """The power of ten that takes the column `name` to MW and whole money, from its `words`."""
    power = POWER.search(text)
    shift = (EXPONENTS[power["prefix"]] - EXPONENTS["m"]) * _DIMENSIONS[name] if power else 0
    return shift + money_exponent(text)


def scaled(term: str, exponent: int) -> str:
    """A term of a formula, times a power of ten."""
    return f"{term} {'*' if exponent > 0 else '/'} {10 ** abs(exponent)}" if exponent else term


def converted(name: str, heading: str) -> str:
    """The formula for a heading's column in MW and whole money."""
    return scaled(operand(heading), conversion(name, words(heading)))


def _matching(
    cells: Sequence[str], pattern: str, unless: str = r"fixed|start|non.?fuel"
) -> list[str]:
    texts = ((cell, words(cell)) for cell in cells if cell)
    return [cell for cell, t in texts if re.search(pattern, t) and not re.search(unless, t)]


def candidates(name: str, cells: Sequence[str], hints: bool = False) -> list[str]:
    """The headings that could be the capacity ("max") or the cost ("linear"), likeliest first."""
    clear, faint, unless = _WORDS[name]
    found = _matching(cells, clear, unless)
    found.sort(key=lambda cell: not re.search("existing|installed|marginal", words(cell)))
    found += _matching(cells, faint, unless) if hints else []
    return [cell for cell in found if not misfit(name, words(cell))]


def minimum_like(cells: Sequence[str]) -> list[str]:
    """The headings that look like a minimum output."""
    return _matching(cells, r"^(p ?)?min(imum)?\b|must.?run", unless=r"up|down|time|cap|cost|mvar")


def cost_like(cells: Sequence[str]) -> list[str]:
    """The headings that look like a cost, or like a factor of one."""
    return _matching(cells, f"{_COST}|{MONEY.pattern}", unless="^$")


def heat_rate_like(cells: Sequence[str]) -> list[str]:
    """The headings that look like a heat rate."""
    return _matching(cells, _HEAT_RATE)


def likeliest(name: str, cells: Sequence[str], per_kwh: Sequence[str] = ()) -> str | None:
    """The heading or formula that most probably gives a column.

    `per_kwh` lists the heat rates whose values show them to be in Btu or kJ per kWh.
    """
    found = candidates(name, cells, hints=True) if name in _WORDS else []
    if name == "linear" and not _matching(found, r"marginal|\b(sr)?mc\b|total"):
        variable = [c for c in _matching(cells, _VARIABLE) if not misfit(name, words(c))]
        if fuel := _fuel_cost(cells, per_kwh, needed=bool(variable)):
            return " + ".join([fuel, *(converted("linear", cell) for cell in variable[:1])])
        found += variable
    return " ".join(found[0].split()) if found else None


def _fuel_cost(cells: Sequence[str], per_kwh: Sequence[str], needed: bool) -> str | None:
    """A formula for the fuel in a unit of output, with FUEL_PRICE where the table gives none.

    An efficiency without a price counts only if the fuel is `needed` to complete a variable cost.
    """
    fuels = _matching(cells, r"fuel.*(price|cost|[$€£]|eur|usd|/[km]wh)|^(gas|coal|oil) price")
    fuel = converted("linear", fuels[0]) if fuels else "FUEL_PRICE"
    text = words(fuels[0]) if fuels else ""
    if "cost" in text and POWER.search(text) and not misfit("linear", text):
        return fuel
    for rate in heat_rate_like(cells):
        heat = re.search(r"\b([a-z]+)(?: th)?[/ ]([km]wh)", words(rate))
        shift = _HEAT_EXPONENTS.get(heat[1], 0) + conversion("linear", heat[2]) if heat else 0
        if rate in per_kwh and not (heat and heat[1] in _HEAT_EXPONENTS):
            shift = _HEAT_EXPONENTS["btu"] + conversion("linear", "kwh")
        return scaled(f"{operand(rate)} * {fuel}", shift)
    for efficiency in _matching(cells if fuels or needed else (), "efficiency", unless="stor|trip"):
        fuel += "".join(f" * {factor}" for per, factor in _HEAT_PER_MWH.items() if per in text)
        percent = PERCENT.search(words(efficiency))
        return scaled(f"{fuel} / {operand(efficiency)}", 2 if percent else 0)
    return fuel if fuels and not misfit("linear", text) else None
