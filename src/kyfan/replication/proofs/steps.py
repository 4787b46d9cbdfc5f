"""A step of a proof as data, and its checker.

The slack of a ≤ b is b − a. A step is proved, in every real inner-product space, when

    the conclusion's slack = Σ multiplier·(a hypothesis's slack) + Σ weight·square

is an identity in the inner products, and the multipliers and weights are non-negative on the
parameters' range. This is the form of certificate that performance estimation uses. A step may hold
only what `space.in_gram_entries` accepts, and every divisor in it must be shown to be non-zero.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from . import Proof
from .signs import signs
from .space import Vector, in_gram_entries, is_scalar, latex, norm, power

POSITIVE = 0, sp.oo


@dataclass(frozen=True)
class Step(Proof):
    """One step of a proof.

    Attributes
    ----------
    conclusion : a <= b, a >= b or Eq(a, b)
    hypotheses : relations of the same kinds, by name; each must be used
    multipliers : in the hypotheses' order; or by name, where a tuple of names is their product.
        That of an equation may have any sign
    squares : pairs (weight, vector or scalar)
    ranges : open intervals (lower, upper) by scalar, whose ends may be infinite or hold earlier
        scalars. The norm of an abstract vector may be listed too, to say that it is positive
    setting : a sentence in Markdown that says what the symbols are
    """

    name: str
    conclusion: Any
    hypotheses: Mapping[str, Any] = field(default_factory=dict)
    multipliers: Mapping[Any, Any] | Sequence[Any] = ()
    squares: Sequence[tuple[Any, Any]] = ()
    ranges: Mapping[Any, tuple[Any, Any]] = field(default_factory=dict)
    setting: str = ""

    def __post_init__(self) -> None:
        if self.multipliers and not isinstance(self.multipliers, Mapping):
            by_name = dict(zip(self.hypotheses, self.multipliers, strict=True))
            object.__setattr__(self, "multipliers", by_name)
        object.__setattr__(self, "squares", [(number(w), number(v)) for w, v in self.squares])

    def _products(self) -> list[tuple[tuple[str, ...], sp.Expr]]:
        items = dict(self.multipliers).items()
        return [(key if isinstance(key, tuple) else (key,), number(value)) for key, value in items]

    def _squares(self) -> list[tuple[sp.Expr, sp.Expr]]:
        return [(w, v**2 if is_scalar(v) else norm(v) ** 2) for w, v in self.squares]

    def fault(self) -> str | None:
        """Why the step is not proved, or None. What is outside the accepted class is an error."""
        if not isinstance(self.conclusion, sp.Le | sp.Ge | sp.Eq):
            return "its conclusion is not of the form ≤, ≥ or ="
        fault = self._range_fault() or self._use_fault() or self._weight_fault()
        return fault or self._term_fault() or self._identity_fault()

    def _range_fault(self) -> str | None:
        """Each interval must be non-empty, whatever values the earlier scalars take in theirs."""
        listed = list(self.ranges)
        for i, (key, (lower, upper)) in enumerate(self.ranges.items()):
            if not (key.is_Symbol or (type(key) is norm and isinstance(key.args[0], Vector))):
                raise ValueError(f"{key} is neither a scalar nor the norm of an abstract vector")
            ends = [number(end) for end, free in ((lower, -sp.oo), (upper, sp.oo)) if end != free]
            if any(end.has(sp.Function, *listed[i:]) for end in ends):
                return f"the range of {key} depends on more than earlier scalars"
            if fault := self._undefined([key, *ends]):
                return fault
            floors = {lower, -sp.oo if key.is_Symbol else 0} - {-sp.oo}
            if upper != sp.oo and any(self._signs(upper - floor) != {1} for floor in floors):
                return f"the range of {key} may be empty"
        return None

    def _term_fault(self) -> str | None:
        relations = self.conclusion, *self.hypotheses.values()
        parts = [side for relation in relations for side in _sides(relation)]
        parts += [weight for _, weight in self._products()]
        for weight, v in self.squares:
            parts += [weight, v if is_scalar(v) else norm(v)]
        return self._undefined(parts)

    def _undefined(self, parts: list[sp.Expr]) -> str | None:
        """Why one of these may not be a real number, somewhere on the range."""
        for part in parts:
            if part.has(sp.Float):
                return "it holds a floating-point number"
            in_gram_entries(part)
            # Inner divisors come first, since the sign of an outer one rests on them.
            for node in sp.postorder_traversal(part):
                if node.is_Pow and node.exp < 0 and 0 in self._signs(node.base):
                    return f"the divisor {node.base} may be zero"
                if type(node) is power and self._signs(node.args[1]) != {1}:
                    return f"the exponent {node.args[1]} may not be positive"
        return None

    def _use_fault(self) -> str | None:
        used = {name for names, weight in self._products() if weight != 0 for name in names}
        if missing := used - self.hypotheses.keys():
            return f"the hypothesis “{min(missing)}” is missing"
        if unused := self.hypotheses.keys() - used:
            return f"the hypothesis “{min(unused)}” is not used"
        goal = sp.expand(_slack(self.conclusion)).primitive()[1]
        given = {sp.expand(_slack(h)).primitive()[1] for h in self.hypotheses.values()}
        is_assumed = goal in given or (isinstance(self.conclusion, sp.Eq) and -goal in given)
        return "it assumes its conclusion" if is_assumed else None

    def _terms(self) -> list[tuple[sp.Expr, sp.Expr, bool]]:
        """Each weight, what it multiplies, and whether that is zero and not just ≥ 0."""
        terms = [(weight, square, False) for weight, square in self._squares()]
        for names, weight in self._products():
            relations = [self.hypotheses[name] for name in names]
            vanishes = any(isinstance(relation, sp.Eq) for relation in relations)
            terms.append((weight, sp.Mul(*map(_slack, relations)), vanishes))
        return terms

    def _weight_fault(self) -> str | None:
        for weight, _, vanishes in self._terms():
            if not vanishes and isinstance(self.conclusion, sp.Eq):
                return "an equation does not follow from inequalities"
            if not vanishes and -1 in self._signs(weight):
                return f"the multiplier {weight} may be negative"
        return None

    def _identity_fault(self) -> str | None:
        rest = _slack(self.conclusion) - sp.Add(*(w * term for w, term, _ in self._terms()))
        rest = sp.expand(sp.numer(sp.together(in_gram_entries(rest))))
        return None if rest == 0 else "the two sides of its identity differ"

    def _signs(self, expression: Any) -> frozenset[int]:
        """Its possible signs on the range. Each interval is the image of t > 0 under a rational
        map, and all that is known of any other norm is that it is not negative."""
        value = number(expression)
        unlisted = value.atoms(sp.Function) - self.ranges.keys()
        value = value.xreplace(
            {v: sp.Dummy(nonnegative=True) if type(v) is norm else sp.Dummy() for v in unlisted}
        )
        for scalar, (lower, upper) in reversed(list(self.ranges.items())):
            t = sp.Dummy(positive=True)
            if lower == -sp.oo:
                image = scalar if upper == sp.oo else upper - t
            else:
                image = lower + t if upper == sp.oo else (lower + upper * t) / (1 + t)
            value = value.xreplace({scalar: image})
        return signs(value)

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


def number(value: Any) -> sp.Expr:
    """A Python number as a SymPy one. Text is never parsed."""
    return sp.sympify(value, strict=True)


def _sides(relation: Any) -> tuple[sp.Expr, sp.Expr]:
    """The larger side of a relation, and the smaller."""
    if type(relation) not in (sp.Le, sp.Ge, sp.Lt, sp.Gt, sp.Eq):
        raise TypeError(f"{relation} is not an inequality or an equation")
    if not all(map(is_scalar, relation.args)):
        raise TypeError(f"{relation} compares vectors; write an inner product")
    return relation.args if isinstance(relation, sp.Eq) else (relation.gts, relation.lts)


def _slack(relation: Any) -> sp.Expr:
    larger, smaller = _sides(relation)
    return larger - smaller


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
