"""Statements about given numbers, matrices and formulas, decided without rounding."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from . import Proof
from .signs import signs
from .space import latex
from .steps import Step, number

_ALLOWED_SIGNS = {"<": {-1}, "≤": {-1, 0}, "≥": {0, 1}, ">": {1}}


def exact(value: Any) -> Any:
    """A number as the rational that its shortest decimal spells, or a matrix of them."""
    if np.ndim(value):
        return sp.Matrix(np.frompyfunc(exact, 1, 1)(np.asarray(value, dtype=object)).tolist())
    return value if isinstance(value, sp.Basic) else sp.Rational(Fraction(str(value)))


def point(entries: Any) -> str:
    """A point as text, such as (1/2, 0)."""
    return f"({', '.join(map(str, entries))})"


@dataclass(frozen=True)
class Fact:
    """A comparison of entries, and its statement in Markdown. `fact` makes one."""

    statement: str
    left: Sequence[sp.Expr]
    relation: str
    right: Sequence[sp.Expr]

    @property
    def holds(self) -> bool:
        if len(self.left) == 0 or not all(map(_is_defined, (*self.left, *self.right))):
            return False
        gaps = [a - b for a, b in zip(self.left, self.right, strict=True)]
        if self.relation == "=":
            return all(sp.cancel(sp.expand(gap)) == 0 for gap in gaps)
        if self.relation == "≠":
            return any(0 not in signs(gap) for gap in gaps)
        return all(signs(gap) <= _ALLOWED_SIGNS[self.relation] for gap in gaps)


def fact(statement: str, left: Any, relation: str, right: Any) -> Fact:
    """That left = right, or ≠, <, ≤, ≥ or >, for all values that the symbols' assumptions allow.

    Matrices and lists are compared entry by entry, and "≠" needs one entry that always differs.
    The words LEFT and RIGHT in the statement are replaced by the two sides, as LaTeX.
    """
    if relation not in ("=", "≠", *_ALLOWED_SIGNS):
        raise ValueError(f"{relation} is not one of =, ≠, <, ≤, ≥ and >")
    if len({side.shape for side in (left, right) if isinstance(side, sp.MatrixBase)}) > 1:
        raise ValueError("the two matrices differ in shape")
    left, right = _entries(left), _entries(right)
    for word, side in {"LEFT": left, "RIGHT": right}.items():
        if word in statement:
            shown = point(map(latex, side)) if len(side) > 1 else latex(side[0])
            statement = statement.replace(word, shown)
    return Fact(statement, left, relation, right * len(left) if len(right) == 1 else right)


def _entries(side: Any) -> list[sp.Expr]:
    many = isinstance(side, list | tuple | sp.MatrixBase)
    entries = [number(entry) for entry in (sp.flatten(side) if many else [side])]
    if not entries or any(entry.has(sp.Float) for entry in entries):
        raise TypeError(f"{side} is empty or holds a floating-point number; use exact()")
    return entries


def _is_defined(e: sp.Expr) -> bool:
    """Whether it is shown to be a real number for all values of its symbols.

    This defines what a fact may hold. Anything else is a ValueError.
    """
    if type(e) in (sp.Symbol, sp.Dummy) and (e.is_real or e.assumptions0 == {"commutative": True}):
        return True
    if e.is_Rational:
        return True
    if type(e) in (sp.Add, sp.Mul, sp.Abs) or (isinstance(e, AppliedUndef) and e.is_real is None):
        return all(map(_is_defined, e.args))
    if type(e) in (sp.Derivative, sp.Subs) and isinstance(e.expr, AppliedUndef | sp.Derivative):
        return all(map(_is_defined, (e.expr, *getattr(e, "point", ()))))
    if type(e) is sp.log:
        return _is_defined(e.args[0]) and signs(e.args[0]) == {1}
    if type(e) is sp.Pow and e.exp.is_Rational:
        barred = {0} if e.exp < 0 else set()
        barred |= set() if e.exp.is_Integer else {-1}
        return _is_defined(e.base) and not (barred and barred & signs(e.base))
    raise ValueError(f"{e} is outside the class of real expressions that a fact may hold")


def semidefinite(statement: str, M: sp.Matrix, strictly: bool = False) -> Fact:
    """That a rational matrix has xᵀMx ≥ 0 for all x, or > 0 for all x ≠ 0.

    The eigenvalues of M + Mᵀ are real, so none is negative exactly when no coefficient of
    det(tI + M + Mᵀ) is.
    """
    if not all(entry.is_Rational for entry in _entries(M)):
        raise ValueError(f"{M} is not a rational matrix")
    return fact(statement, (-M - M.T).charpoly().all_coeffs(), ">" if strictly else "≥", 0)


def in_box(lower: Any, upper: Any, *points: Any) -> Fact:
    """That the points lie in C, a box whose bounds are numbers or vectors."""
    lower, upper = (exact(np.broadcast_to(bound, len(points[0]))) for bound in (lower, upper))
    slacks = [[*(exact(p) - lower), *(upper - exact(p))] for p in map(list, points)]
    return fact("The points lie in $C$.", slacks, "≥", 0)


def interval(lower: Any, upper: Any) -> list[sp.Expr]:
    """Two expressions that cover a closed interval: all but its upper end, and that end."""
    s = sp.Dummy(nonnegative=True)
    return [(lower + upper * s) / (1 + s), number(upper)]


def _decided(item: Fact | Step) -> dict[str, Any]:
    if type(item) is Fact:
        return {"statement": item.statement, "holds": item.holds}
    if type(item) is not Step:
        raise TypeError(f"{item} is neither a fact nor a step")
    step = item.check()
    given = [f"${h['relation']}$ ({h['name']})" for h in step["hypotheses"]]
    given += [f"${bounds}$" for bounds in step["ranges"]]
    statement = f"{step['name']}: ${step['conclusion']}${', given ' if given else ''}"
    return {"statement": f"{statement}{' and '.join(given)}.", "holds": step["holds"]}


def _result(kind: str, proof: Any, **groups: Sequence[Fact | Step]) -> dict[str, Any]:
    shown = {key: list(map(_decided, group)) for key, group in groups.items()}
    if empty := [key for key, group in shown.items() if not group]:
        raise ValueError(f"{proof.name} has no {empty[0]}")
    false = [item["statement"] for group in shown.values() for item in group if not item["holds"]]
    fault = f"“{false[0]}” is not shown" if false else None
    words = {"kind": kind, "name": proof.name, "setting": proof.setting}
    return words | {"holds": not false, "fault": fault, "argued": list(proof.argued)} | shown


@dataclass(frozen=True)
class Facts(Proof):
    """Facts and steps that together prove a statement. See `Counterexample` for the rest."""

    name: str
    facts: Sequence[Fact | Step]
    setting: str = ""
    argued: Sequence[str] = ()

    def check(self) -> dict[str, Any]:
        return _result("facts", self, facts=self.facts)


@dataclass(frozen=True)
class Counterexample(Proof):
    """An instance that meets a statement's hypotheses and not its conclusion.

    Attributes
    ----------
    name : the instance in a few plain words, which the ledger quotes
    setting : the instance in Markdown
    hypotheses, failure : the facts that show each; neither may be empty
    argued : what the example also needs and no computation shows, such as a limit
    """

    name: str
    setting: str
    hypotheses: Sequence[Fact | Step]
    failure: Sequence[Fact | Step]
    argued: Sequence[str] = ()

    def check(self) -> dict[str, Any]:
        return _result("counterexample", self, hypotheses=self.hypotheses, failure=self.failure)
