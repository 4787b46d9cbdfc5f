"""Statements about given numbers, matrices and polynomials, decided without rounding."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from . import Proof

_ORDERS = {"<": operator.lt, "≤": operator.le, "≥": operator.ge, ">": operator.gt}


def exact(value: Any) -> Any:
    """A number as the rational that its shortest decimal spells, or a matrix of them."""
    if np.ndim(value):
        return sp.Matrix(np.frompyfunc(exact, 1, 1)(np.asarray(value, dtype=object)).tolist())
    return value if isinstance(value, sp.Basic) else sp.Rational(Fraction(str(value)))


class Fact(NamedTuple):
    """A statement in Markdown, and whether it was shown. `fact` and `semidefinite` make one."""

    statement: str
    holds: bool


def fact(statement: str, left: Any, relation: str, right: Any) -> Fact:
    """Decide left = right, or ≠, <, ≤, ≥ or >. Matrices and lists are compared entry by entry.

    With symbols, "=" is an identity, and an order must follow from the symbols' assumptions.
    "≠" needs one entry that differs for all their values.
    """
    entries = [_entries(side) for side in (left, right)]
    if len(entries[1]) == 1:
        entries[1] *= len(entries[0])
    gaps = [sp.cancel(sp.expand(a - b)) for a, b in zip(*entries, strict=True)]
    if relation == "=":
        return Fact(statement, all(gap == 0 for gap in gaps))
    if relation == "≠":
        return Fact(statement, any(gap.is_zero is False for gap in gaps))
    return Fact(statement, all(_ORDERS[relation](sp.factor(gap), 0) is sp.true for gap in gaps))


def _entries(side: Any) -> list[sp.Expr]:
    many = isinstance(side, list | tuple | sp.MatrixBase)
    entries = [sp.S(entry) for entry in (sp.flatten(side) if many else [side])]
    if not entries or any(entry.has(sp.Float) for entry in entries):
        raise TypeError(f"{side} is empty or holds a floating-point number; use exact()")
    return entries


def semidefinite(statement: str, M: sp.Matrix, strictly: bool = False) -> Fact:
    """Decide whether a rational matrix has xᵀMx ≥ 0 for all x, or > 0 for all x ≠ 0.

    The eigenvalues of M + Mᵀ are real, so none is negative exactly when no coefficient of
    det(tI + M + Mᵀ) is.
    """
    _entries(M)
    coefficients = (-M - M.T).charpoly().all_coeffs()
    return fact(statement, coefficients, ">" if strictly else "≥", 0)


def _result(kind: str, name: str, setting: str, **groups: Sequence[Fact]) -> dict[str, Any]:
    false = [fact.statement for group in groups.values() for fact in group if not fact.holds]
    fault = f"“{false[0]}” is not shown" if false else None
    shown = {key: [fact._asdict() for fact in group] for key, group in groups.items()}
    return dict(kind=kind, name=name, setting=setting, holds=not false, fault=fault, **shown)


@dataclass(frozen=True)
class Facts(Proof):
    """Facts that together prove a statement. `setting` says in Markdown what the symbols are."""

    name: str
    facts: Sequence[Fact]
    setting: str = ""

    def check(self) -> dict[str, Any]:
        if not self.facts:
            raise ValueError(f"{self.name} has no facts")
        return _result("facts", self.name, self.setting, facts=self.facts)


@dataclass(frozen=True)
class Counterexample(Proof):
    """An instance that meets a statement's hypotheses and not its conclusion.

    Attributes
    ----------
    name : the instance in a few plain words, which the ledger quotes
    setting : the instance in Markdown
    hypotheses, failure : the facts that show each
    argued : what the example also needs and no computation shows, such as a limit
    """

    name: str
    setting: str
    hypotheses: Sequence[Fact]
    failure: Sequence[Fact]
    argued: Sequence[str] = ()

    def check(self) -> dict[str, Any]:
        if not self.failure:
            raise ValueError(f"{self.name} shows no failure")
        groups = {"hypotheses": self.hypotheses, "failure": self.failure}
        result = _result("counterexample", self.name, self.setting, **groups)
        return result | {"argued": list(self.argued)}
