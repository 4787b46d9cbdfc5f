"""Recognise a table's header, however its names are spelt."""

import re
import shlex
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from .formula import Formula, operand
from .headings import LIMITS, LONGEST_HEADING, candidates, converted, likeliest, misfit, words
from .text import MarketFileError, shown

SEARCHED_ROWS = 200  # the header must be among these, which leaves room for any title
OUT_OF_SERVICE = "outofservice"  # the `key` of a status column in which yes means off
NUMERIC = ("min", "max", "quadratic", "linear")  # the columns that a formula may give
COMMENT = re.compile(r"\s*(?:#|%|//)")

_STANDARD = {
    "unit": ("unit", "unitname unitid generator gen"),
    "company": ("company", "companyname companyid owner firm"),
    "min": ("min pmin", "minimum minoutput lower"),
    "max": ("max pmax", "maximum maxoutput upper"),
    "quadratic": ("quadratic", "quadraticcost"),
    "linear": ("linear", "linearcost"),
    "status": (),
}
"""For each column, groups of `key`s. A group counts only when no earlier one is present."""

_OTHERS = {
    "unit": ("name id genuid generatorname genname", "generatorid genid", "plant plantname"),
    "company": ("unitoperator operator ownername utility genco",),
    "min": ("pgmin minpower mincap mincapacity mingen minimumoutput minimumcapacity minp",),
    "max": (
        "pnom capacity pgmax maxpower maxcap maxcapacity maxgen maximumoutput maximumcapacity maxp "
        "installedcapacity nameplatecapacity",
    ),
    "quadratic": ("c2 marginalcostquadratic quadcost costquadratic",),
    "linear": (
        "c1 marginalcost marginalcosts cvar varcost variablecost lincost costlinear mc srmc",
        "cost",
    ),
    "status": (
        "status genstatus unitstatus operatingstatus servicestatus inservice active online enabled",
        "isinservice isactive isonline isavailable available operational",
        OUT_OF_SERVICE,
    ),
}
"""Further groups, from public tables. The first also takes a standard name with a measure."""

COLUMNS = tuple(_STANDARD)

_BRACKETS = re.compile(r"[(\[{](.*)[)\]}]", re.DOTALL)
_POWER = r"(?:in)?([kmg]w)(?:e|el)?"
_MONEY = r"(?:in)?(?:usd|eur|euros?|gbp|dollars?)?(?:(?:per)?[kmg]w(?:2?h2?|2))?"
_MEASURES = {"min": _POWER, "max": _POWER, "quadratic": _MONEY, "linear": _MONEY}
"""What may follow a name without brackets, as in `PMax MW` or `marginal_cost_eur_per_mwh`."""

_HEAT_RATES = {"fuelpricemmbtu", "outputpct0", "hravg0"}
_SEARCHED_CELLS = 100_000  # ends the search for a header early in a very wide file
_MAX_LISTED = 60  # headings in a message; enough for the widest public tables


class Wanted(NamedTuple):
    """The columns to look for, those that must be there, and what `--column` gives for any."""

    columns: Sequence[str]
    required: Sequence[str]
    named: Mapping[str, str | None]


class Header:
    """A row read as a header.

    Attributes
    ----------
    above : the cells of the row before, which may give measures
    places : for each column found, the positions of the cells that could give it
    formulas : the columns that are computed instead
    operands : for each heading in a formula, the positions of the cells that it could mean
    standard : the columns that have a standard name
    has_heat_rates : whether the costs are heat-rate curves, in the columns of RTS-GMLC
    per_kwh : the headings of heat rates whose values are in the thousands, once rows are sampled
    """

    def __init__(
        self, row: int, cells: Sequence[str], wanted: Wanted, above: Sequence[str] = ()
    ) -> None:
        self.row, self.cells, self.wanted, self.above = row, cells, wanted, above
        self.keys = [cell and key(cell) for cell in cells]
        self.formulas: dict[str, Formula] = {}
        self.operands: dict[str, list[int]] = {}
        self.per_kwh: list[str] = []
        self._faults: dict[str, str] = {}
        found = {name: self._resolve(name, text or "") for name, text in wanted.named.items()}
        taken = {i for places in found.values() for i in places}
        free = {i: text for i, text in enumerate(self.keys) if text and i not in taken}
        self.standard = set()
        for name in (name for name in wanted.columns if name not in found):
            found[name] = _first_present(_STANDARD[name], free)
            if found[name]:
                self.standard.add(name)
            else:
                found[name] = _other(name, free, has_quadratic=bool(found.get("quadratic")))
        self.places = {name: found[name] for name in wanted.columns if found[name]}
        self.has_heat_rates = not self.gives("linear") and set(self.keys) >= _HEAT_RATES
        self.missing = [
            name
            for name in wanted.columns
            if (name in wanted.required or wanted.named.get(name)) and not self.gives(name)
            if not (name == "linear" and self.has_heat_rates and name not in wanted.named)
        ]

    def _resolve(self, name: str, text: str) -> list[int]:
        """The cells that a `--column` names. If it is a formula instead, that is recorded."""
        if exact := _named(self.cells, text, loosely=False):
            return exact
        self._faults[name] = f"no heading {shown(text)}, which --column gives for {name!r}"
        try:
            formula = Formula(text)
        except ValueError as error:
            self._faults[name] += f" (nor is it a formula: {error})" * (name in NUMERIC)
        else:
            operands = {h: _named(self.cells, h) for h in formula.headings.values()}
            if unknown := [heading for heading, places in operands.items() if not places]:
                self._faults[name] = self._faults[name].replace(shown(text), shown(unknown[0]), 1)
            elif formula.is_heading:
                return operands.popitem()[1]
            elif name in NUMERIC:
                self.formulas[name] = formula
                self.operands |= operands
            if name in NUMERIC:
                return []
        # A loose match ignores signs and brackets, and must not drop those of a faulty formula.
        is_product = _named(self.cells, text.partition("(")[2])
        is_formula = is_product or re.search(r"[*+]|^-|[-/]\s*($|\()", text)
        return [] if is_formula else _named(self.cells, text)

    def gives(self, name: str) -> bool:
        """Whether a column is there, or is computed."""
        return name in self.places or name in self.formulas

    def sources(self, name: str) -> list[int]:
        """The positions that a column is read or computed from."""
        if name in self.formulas:
            return [self.operands[h][0] for h in self.formulas[name].headings.values()]
        return self.places.get(name, [])[:1]

    def unread(self) -> list[str]:
        """The headings that give no column."""
        used = {i for name in self.wanted.columns for i in self.sources(name)}
        return [cell for i, cell in enumerate(self.cells) if i not in used]

    @property
    def is_standard(self) -> bool:
        """Whether every column that has standard names is there under one."""
        return all(name in self.standard for name in self.wanted.columns if _STANDARD[name])

    @cached_property
    def merit(self) -> tuple[int, ...]:
        """Of the rows that could be the header, the one with the most merit is."""
        titles = sum(bool(text) and not text.isdigit() for text in self.keys)
        plain = not self.missing and not is_comment(self.cells)
        likely = {likeliest(name, self.unread()[:_MAX_LISTED]) for name in self.missing} - {None}
        known = len(self.places) + len(likely) * (titles > 1)
        return not self.missing, plain, self.is_standard, known, titles * bool(self.missing)

    def columns(self) -> dict[str, int]:
        """The one position of each column that is there."""
        if self.missing:
            raise MarketFileError(self._incomplete())
        if not self.places and not self.operands:
            raise MarketFileError("--column gives only numbers; at least one must name a heading")
        for name, (first, *others) in (*self.places.items(), *self.operands.items()):
            guessed = name in {"max", "linear"} - self.standard - set(self.wanted.named)
            if guessed and not others and not misfit(name, words(self.cells[first]), False):
                others = self._rivals(name, first)
            if others:
                raise self.ambiguity(name, first, others[0])
        return {name: places[0] for name, places in self.places.items()}

    def _rivals(self, name: str, place: int) -> list[int]:
        """The other cells that could give a column. A marginal cost beats a total or bare one."""
        beaten = ("cost", "totalcost") if "marginal" in self.keys[place] else ()
        return [
            self.cells.index(cell)
            for cell in candidates(name, self.unread())
            if key(cell) not in beaten and not words(cell).endswith(" unit")  # holds a measure
        ]

    def offer(self, guesses: dict[str, str]) -> str:
        """The options for these columns. A computed cost is per MWh, so needs limits in MW."""
        if re.search(" [+*] ", guesses.get("linear", "")):
            for limit in (name for name in LIMITS if name in guesses or name in self.places):
                heading = guesses.get(limit) or self.cells[self.places[limit][0]]
                if (formula := converted(limit, heading)) != operand(heading):
                    guesses = guesses | {limit: formula}
        return " ".join(option(*guess) for guess in guesses.items())

    def ambiguity(self, name: str, first: int, second: int) -> MarketFileError:
        """The refusal of two headings that could be the same column."""
        one, other = (" ".join(self.cells[i].split()) for i in (first, second))
        choice = f"choose with {option(name, other)} or {option(name, one)}"
        if name not in self.wanted.columns:
            choice = "write the one that you mean in full"
        return MarketFileError(
            f"row {self.row}: columns {first + 1} ({shown(one)}) and {second + 1} ({shown(other)}) "
            f"could both give {name!r}; " + ("rename one" if one == other else choice)
        )

    def _listed(self) -> str:
        headings = [shown(cell.strip()) for cell in self.cells if cell.strip()]
        return ", ".join(headings[:_MAX_LISTED]) + (", ..." if headings[_MAX_LISTED:] else "")

    def _incomplete(self) -> str:
        name, numbers = self.missing[0], sum(text.isdigit() for text in self.keys)
        if not self.places and (numbers or not any(self.keys)):
            needed = " and ".join(self.wanted.required)
            return f"found no header; add a row above the units that names at least {needed}"
        meanings = {"max": " (the capacity)", "linear": " (the cost of a unit of output)"}
        lack = "no column " + " or ".join(f"{m!r}{meanings.get(m, '')}" for m in self.missing)
        if self.wanted.named.get(name):
            lack = self._faults[name]
        guesses = {m: likeliest(m, self.unread(), self.per_kwh) or "HEADING" for m in self.missing}
        if "linear" in guesses and {"a", "b"} <= set(self.keys) and not self.gives("quadratic"):
            lack += "; a, b and c are not guessed at, since some authors make c the quadratic term"
            guesses["quadratic"] = "a"
        offer = self.offer(guesses)
        gap = re.search("HEADING|FUEL_PRICE", offer)
        first = f"Fill in {gap[0]}" if gap else "Check that this is what you mean"
        return (
            f"row {self.row}: the header has {lack}. Its headings are {self._listed()}. "
            f"{first}, and pass {offer}"
        )


def option(name: str, text: str) -> str:
    """A `--column` that can be pasted into a shell."""
    return "--column " + shlex.quote(f"{name}={text}")


def find_header(rows: Iterable[tuple[int, Sequence[str]]], wanted: Wanted) -> Header:
    """The first of the rows with the most merit."""
    best = last = Header(0, (), wanted)
    searched = 0
    for number, cells in rows:
        last = Header(number, cells, wanted, last.cells)
        best = max(best, last, key=lambda header: header.merit)
        searched += sum(map(bool, cells))
        if searched > _SEARCHED_CELLS or (best.is_standard and not is_comment(best.cells)):
            break
    return best


def _first_present(groups: Iterable[str], keys: Mapping[int, str], measure: str = "") -> list[int]:
    for group in groups:
        matches = re.compile(f"(?:{'|'.join(group.split())})(?:{measure})?").fullmatch
        if found := [i for i, text in keys.items() if matches(text)]:
            return found
    return []


def _other(name: str, keys: Mapping[int, str], has_quadratic: bool) -> list[int]:
    """The cells that give a column by a name that is not standard."""
    # Beside c3, the powers of c1 and c2 are in doubt; beside a quadratic term, so is a bare "cost".
    if "c3" in keys.values():
        keys = {i: text for i, text in keys.items() if not text.startswith(("c1", "c2"))}
    first, *rest = (group for group in _OTHERS[name] if group != "cost" or not has_quadratic)
    groups = " ".join([*_STANDARD[name], first]), *rest
    return _first_present(groups, keys, _MEASURES.get(name, ""))


def _named(cells: Sequence[str], heading: str, loosely: bool = True) -> list[int]:
    """The cells that match a user's heading: exactly, or else more and more loosely."""
    for form in (str.strip, _spaced, _squeezed, key) if loosely else (str.strip, _spaced):
        if form is key and _BRACKETS.search(heading):  # "cost (new)" is not "cost (old)"
            cells = ["" if _BRACKETS.search(cell[:LONGEST_HEADING]) else cell for cell in cells]
        text = form(heading)
        if text and (found := [i for i, cell in enumerate(cells) if cell and form(cell) == text]):
            return found
    return []


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a row starts with #, % or //, and not with a spreadsheet's error value."""
    first = cells[0].lstrip() if cells else ""
    return bool(COMMENT.match(first)) and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", first)


def key(cell: str) -> str:
    """A header cell without its case, spaces, punctuation and anything in brackets."""
    return _squeezed(_BRACKETS.sub("", unicodedata.normalize("NFKC", cell[:LONGEST_HEADING])))


def _spaced(cell: str) -> str:
    return " ".join(cell.casefold().split())


def _squeezed(cell: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", cell[:LONGEST_HEADING])).casefold()
