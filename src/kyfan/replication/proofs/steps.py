"""A step of a proof as data, and its checker.

The slack of a ≤ b is b − a. A step is proved, in every real inner-product space, when

    the conclusion's slack = Σ multiplier·(a hypothesis's slack) + Σ weight·square

is an identity in the inner products, and the multipliers and weights are non-negative on the
parameters' range. This is the form of certificate that performance estimation uses.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from . import Proof
from .space import in_gram_entries, is_scalar, latex, norm

POSITIVE = 0, sp.oo


@dataclass(frozen=True)
class Step(Proof):
    """One step of a proof.

    Attributes
    ----------
    conclusion : a <= b, a >= b or Eq(a, b)
    hypotheses : relations of the same kinds, by name; each must be used
    multipliers : by hypothesis, or by a tuple of them for their product. That of an equation may
        have any sign
    squares : pairs (weight, vector or scalar)
    ranges : open intervals (lower, upper) by scalar, whose ends may be infinite or hold earlier
        scalars. A norm is non-negative by itself; list it to say that it is positive
    setting : a sentence in Markdown that says what the symbols are
    """

    name: str
    conclusion: Any
    hypotheses: Mapping[str, Any] = field(default_factory=dict)
    multipliers: Mapping[Any, Any] = field(default_factory=dict)
    squares: Sequence[tuple[Any, Any]] = ()
    ranges: Mapping[Any, tuple[Any, Any]] = field(default_factory=dict)
    setting: str = ""

    def _products(self) -> list[tuple[tuple[str, ...], sp.Expr]]:
        items = self.multipliers.items()
        return [(key if isinstance(key, tuple) else (key,), sp.S(value)) for key, value in items]

    def _squares(self) -> list[tuple[sp.Expr, sp.Expr]]:
        return [(sp.S(w), v**2 if is_scalar(v) else norm(v) ** 2) for w, v in self.squares]

    def fault(self) -> str | None:
        """Why the step is not proved, or None if it is."""
        used = {name for names, _ in self._products() for name in names}
        if missing := used - self.hypotheses.keys():
            return f"the hypothesis “{min(missing)}” is missing"
        if unused := self.hypotheses.keys() - used:
            return f"the hypothesis “{min(unused)}” is not used"
        if self.conclusion in self.hypotheses.values():
            return "it assumes its conclusion"
        if not isinstance(self.conclusion, sp.Le | sp.Ge | sp.Eq):
            return "its conclusion is not of the form ≤, ≥ or ="
        for scalar, (lower, upper) in self.ranges.items():
            if lower != -sp.oo and upper != sp.oo and self._sign(upper - lower) != "+":
                return f"the range of {scalar} may be empty"

        # Each term is a weight, what it multiplies, and whether that is zero and not just ≥ 0.
        terms = [(weight, square, False) for weight, square in self._squares()]
        for names, weight in self._products():
            relations = [self.hypotheses[name] for name in names]
            vanishes = any(isinstance(relation, sp.Eq) for relation in relations)
            terms.append((weight, sp.Mul(*map(_slack, relations)), vanishes))
        for weight, _, vanishes in terms:
            if not vanishes and isinstance(self.conclusion, sp.Eq):
                return "an equation does not follow from inequalities"
            if not vanishes and self._sign(weight) is None:
                return f"the multiplier {weight} may be negative"
        for part in (*(weight for weight, _, _ in terms), *(v for _, v in self.squares)):
            divisor = sp.denom(sp.together(part))
            if "+" not in (self._sign(divisor), self._sign(-divisor)):
                return f"the divisor {divisor} may be zero"

        rest = _slack(self.conclusion) - sp.Add(*(weight * term for weight, term, _ in terms))
        if any(part.has(sp.Float) for part in (self.conclusion, *self.hypotheses.values(), rest)):
            return "it holds a floating-point number"
        rest = sp.expand(sp.numer(sp.together(in_gram_entries(rest))))
        return None if rest == 0 else "the two sides of its identity differ"

    def _sign(self, expression: Any) -> str | None:
        """ "+" if shown positive on the range, "0+" if shown non-negative, and else None.

        Each interval is the image of t > 0 under a rational map, after which a polynomial whose
        coefficients are all positive is positive. The test is sufficient, not necessary.
        """
        value = sp.S(expression)
        for scalar, (lower, upper) in reversed(list(self.ranges.items())):
            t = sp.Dummy(positive=True)
            if upper == sp.oo:
                image = lower + t
            else:
                image = upper - t if lower == -sp.oo else (lower + upper * t) / (1 + t)
            value = value.xreplace({scalar: image})
        value = value.xreplace({v: sp.Dummy(nonnegative=True) for v in value.atoms(norm)})
        unknown = value.atoms(sp.Function) | (value.free_symbols - value.atoms(sp.Dummy))
        value = sp.factor(value.xreplace({atom: sp.Dummy(real=True) for atom in unknown}))
        return "+" if value.is_positive else "0+" if value.is_nonnegative else None

    def check(self) -> dict[str, Any]:
        fault = self.fault()
        slacks = {name: f"h_{{{i}}}" for i, name in enumerate(self.hypotheses, 1)}
        terms = [(w, r"\,".join(slacks.get(n, "?") for n in ns)) for ns, w in self._products()]
        terms += [(weight, latex(square)) for weight, square in self._squares()]
        hypotheses = self.hypotheses.items()
        return {
            "kind": "step",
            "name": self.name,
            "setting": self.setting,
            "holds": fault is None,
            "fault": fault,
            "conclusion": latex(self.conclusion),
            "hypotheses": [{"name": name, "relation": latex(h)} for name, h in hypotheses],
            "ranges": [_interval(scalar, *ends) for scalar, ends in self.ranges.items()],
            "certificate": " + ".join(_times(*term) for term in terms) or "0",
        }


def _slack(relation: Any) -> sp.Expr:
    if not isinstance(relation, sp.Le | sp.Ge | sp.Lt | sp.Gt | sp.Eq):
        raise TypeError(f"{relation} is not an inequality or an equation")
    slack = (
        relation.lhs - relation.rhs if isinstance(relation, sp.Eq) else relation.gts - relation.lts
    )
    if not is_scalar(slack):
        raise TypeError(f"{relation} compares vectors; write an inner product")
    return slack


def _times(weight: sp.Expr, term: str) -> str:
    if weight == 1:
        return term
    bracketed = weight.is_Add or weight.could_extract_minus_sign()
    return (rf"\left({latex(weight)}\right)" if bracketed else latex(weight)) + rf"\,{term}"


def _interval(scalar: Any, lower: Any, upper: Any) -> str:
    if upper == sp.oo:
        return rf"{latex(scalar)} \gt {latex(lower)}"
    shown = (scalar, upper) if lower == -sp.oo else (lower, scalar, upper)
    return r" \lt ".join(map(latex, shown))
