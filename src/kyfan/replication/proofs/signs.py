"""Which signs a real expression can take. This is the only test of an inequality in the checker."""

import math
from itertools import product
from typing import Any

import sympy as sp
from mpmath import iv

_ANY = frozenset({-1, 0, 1})


def signs(expression: sp.Expr) -> frozenset[int]:
    """A set that holds the sign of each value of the expression. It may hold others too.

    The caller has shown that the expression is real and that no divisor in it is zero. Symbols
    range over what their assumptions allow.
    """
    found = _by_rules(expression)
    return found if len(found) == 1 else found & _by_rules(sp.factor(expression))


def _by_rules(e: sp.Expr) -> frozenset[int]:
    """The rules of signs for sums, products and powers."""
    if e.is_Number:
        return frozenset({int(sp.sign(e))})
    if e.is_number:
        bounds = _enclosure(e)
        return frozenset({1}) if bounds.a > 0 else frozenset({-1}) if bounds.b < 0 else _ANY
    if e.is_Symbol:
        excluded = {-1: e.is_nonnegative, 0: e.is_nonzero, 1: e.is_nonpositive}
        return frozenset(sign for sign in _ANY if not excluded[sign])
    if e.is_Pow:
        is_odd = e.exp.is_Integer and e.exp.is_odd
        return frozenset(s if is_odd else abs(s) for s in _by_rules(e.base) if s or e.exp > 0)
    if isinstance(e, sp.Abs):
        return frozenset(map(abs, _by_rules(e.args[0])))
    if not (e.is_Add or e.is_Mul):
        return _ANY
    found, *others = map(_by_rules, e.args)
    for other in others:
        pairs = list(product(found, other))
        if e.is_Add and any(a * b < 0 for a, b in pairs):
            return _ANY
        found = frozenset(a * b if e.is_Mul else a or b for a, b in pairs)
    return found


def _enclosure(e: sp.Expr) -> Any:
    """An interval that holds a constant, by arithmetic that rounds outwards."""
    if e.is_Rational:
        return iv.mpf(e.p) / e.q
    if e.is_Add or e.is_Mul:
        return (sum if e.is_Add else math.prod)(map(_enclosure, e.args))
    operation = {sp.Pow: pow, sp.log: iv.log, sp.Abs: abs}.get(e.func)
    return operation(*map(_enclosure, e.args)) if operation else iv.mpf(["-inf", "inf"])
