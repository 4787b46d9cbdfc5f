"""Vectors of an abstract real inner-product space, and functions known only by name.

A symbol's name is its LaTeX. Vectors combine linearly, with scalars as coefficients.
"""

import re
from functools import cache
from itertools import product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter


class Vector(sp.Symbol):
    """An abstract vector."""


def vectors(*names: str) -> list[Vector]:
    return [Vector(name) for name in names]


def scalars(*names: str) -> list[sp.Symbol]:
    """Real numbers. A step's `ranges` say which are positive."""
    return [sp.Symbol(name) for name in names]


def function(name: str) -> Any:
    """A real function of vectors, such as f. Nothing is known of it but the hypotheses."""
    return sp.Function(name)


class inner(sp.Function):
    """⟨u, v⟩."""

    def _latex(self, printer: Any, exp: str = "") -> str:
        u, v = map(printer._print, self.args)
        return rf"\langle {u},\, {v}\rangle" + (exp and f"^{{{exp}}}")


class norm(sp.Function):
    """‖v‖. Write norm(v)**2 for its square."""

    def _latex(self, printer: Any, exp: str = "") -> str:
        return rf"\Vert {printer._print(self.args[0])}\Vert" + (exp and f"^{{{exp}}}")


class power(sp.Function):
    """A norm to a positive power. Like a named `function`, it obeys no rule but the hypotheses."""

    def _latex(self, printer: Any, exp: str = "") -> str:
        shown = "{}^{{{}}}".format(*map(printer._print, self.args))
        return f"({shown})^{{{exp}}}" if exp else shown


class _Printer(LatexPrinter):
    def _print_Add(self, expr: sp.Expr, order: str | None = None) -> str:
        terms = sorted(expr.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
        return re.sub(r"\+ - ?", "- ", " + ".join(map(self._print, terms)))


def latex(expression: Any) -> str:
    """LaTeX with the positive terms first, so that x − y is not shown as −y + x."""
    return _Printer().doprint(expression)


def in_gram_entries(e: sp.Expr) -> sp.Expr:
    """A scalar, with its inner products and norms written in those of the abstract vectors.

    This defines what a step may hold: rational functions, with rational coefficients, of `scalars`,
    inner products, norms and the values of named functions. Anything else is a ValueError.
    """
    if e.is_Rational or (type(e) is sp.Symbol and e == sp.Symbol(e.name)):
        return e
    if type(e) in (sp.Add, sp.Mul):
        return e.func(*map(in_gram_entries, e.args))
    if type(e) is sp.Pow and e.exp.is_Integer:
        return in_gram_entries(e.base) ** e.exp
    if type(e) is inner:
        return _bilinear(*e.args)
    if type(e) is norm:
        return sp.sqrt(_bilinear(*e.args, *e.args))
    is_named = isinstance(e, AppliedUndef) and e.func == function(e.name)
    if is_named or (type(e) is power and type(e.args[0]) is norm):
        for argument in e.args:
            (in_gram_entries if is_scalar(argument) else _coefficients)(argument)
        return e
    raise ValueError(f"{e} is not a rational function of scalars, inner products and named values")


def _bilinear(u: sp.Expr, v: sp.Expr) -> sp.Expr:
    terms = product(_coefficients(u), _coefficients(v))
    return sp.expand(sp.Add(*(a * b * _gram(frozenset({x, y})) for (a, x), (b, y) in terms)))


@cache
def _gram(pair: frozenset[Vector]) -> sp.Dummy:
    return sp.Dummy()


def _coefficients(v: sp.Expr) -> list[tuple[sp.Expr, Vector]]:
    """The terms (coefficient, vector) of a linear combination of abstract vectors."""
    if v is sp.S.Zero:
        return []
    if type(v) is Vector and v == Vector(v.name):
        return [(sp.S.One, v)]
    if type(v) is sp.Add:
        return [term for part in v.args for term in _coefficients(part)]
    if type(v) is sp.Mul and len(parts := [part for part in v.args if not is_scalar(part)]) == 1:
        scale = sp.Mul(*map(in_gram_entries, filter(is_scalar, v.args)))
        return [(scale * a, x) for a, x in _coefficients(parts[0])]
    raise ValueError(f"{v} is not a linear combination of vectors")


def is_scalar(expression: sp.Expr) -> bool:
    """Whether vectors occur only inside inner products, norms and functions."""
    if isinstance(expression, sp.Function):
        return True
    return not isinstance(expression, Vector) and all(map(is_scalar, expression.args))
