"""What the checker accepts is true: on awkward inputs, and on random ones against a search."""

import math
import operator
import random

import numpy as np
import pytest
import sympy as sp

from kyfan.replication.proofs.facts import Counterexample, Fact, Facts, fact, interval, semidefinite
from kyfan.replication.proofs.space import function, inner, latex, norm, power, scalars, vectors
from kyfan.replication.proofs.steps import POSITIVE, Step

x, y = vectors("x", "y")
a, b = scalars("a", "b")
f = function("f")
p, n = sp.Symbol("p", positive=True), sp.Symbol("n", nonnegative=True)
i, M = sp.Symbol("i", imaginary=True), sp.Symbol("M", commutative=False)
TRUE, TINY = fact("", 1, "<", 2), sp.Rational(1, 10**100)


def unevaluated(left):
    return sp.Ge(left, 0, evaluate=False)


def weighted(weight, **options):
    return Step("", weight * norm(x) ** 2 >= 0, squares=[(weight, x)], **options)


def single(*arguments):
    return Facts("", [fact("", *arguments)])


UNSOUND = {
    "a root": lambda: Step("", b >= 0, squares=[(1, sp.sqrt(b))]),
    "an imaginary number": lambda: Step("", -(norm(x) ** 2) >= 0, squares=[(1, sp.I * x)]),
    "an imaginary symbol": lambda: Step("", unevaluated(i**2), squares=[(1, i)]),
    "an imaginary function": lambda: Step(
        "", unevaluated((g := sp.Function("g", imaginary=True)(a)) ** 2), squares=[(1, g)]
    ),
    "a logarithm": lambda: Step("", sp.log(a) ** 2 >= 0, squares=[(1, sp.log(a))]),
    "a root in an argument": lambda: weighted(f(sp.sqrt(a)) ** 2),
    "a power of a scalar": lambda: weighted(power(a, sp.S.Half) ** 2),
    "a negative power of a norm": lambda: weighted(power(norm(y), -1) ** 2),
    "a hidden assumption": lambda: weighted(p),
    "an operator": lambda: Step("", sp.Eq(inner(M * x, y), inner(x, M * y))),
    "a product of vectors": lambda: weighted(norm(x * y)),
    "a scalar as a vector": lambda: weighted(norm(a)),
    "a divisor in a norm": lambda: weighted(norm(y / a)),
    "a divisor in an argument": lambda: weighted(f(1 / a) ** 2),
    "a divisor in a conclusion": lambda: Step("", sp.Eq((a**2 - 1) / (a - 1), a + 1)),
    "a divisor on both sides": lambda: Step("", b**2 + 1 / a >= 1 / a, squares=[(1, b)]),
    "a divisor in a hypothesis": lambda: Step("", b >= 0, {"h": b / a**2 >= 0}, [a**2]),
    "a divisor in a range": lambda: weighted(a, ranges={a: (1 / b**2, sp.oo)}),
    "a divisor that is read once": lambda: Step("", a**-2 >= 0, squares=iter([(1, 1 / a)])),
    "the whole line as a range": lambda: weighted(-a, ranges={a: (-sp.oo, sp.oo)}),
    "a range at infinity": lambda: weighted(a, ranges={a: (sp.oo, sp.oo)}),
    "circular ranges": lambda: weighted(a - b, ranges={a: (b, sp.oo), b: (a, sp.oo)}),
    "a negative norm": lambda: weighted(-norm(y), ranges={norm(y): (-sp.oo, 0)}),
    "a range for a formula": lambda: weighted(-(a**2), ranges={-(a**2): POSITIVE}),
    "the conclusion, rearranged": lambda: Step(
        "", a >= b, {"h": 3 * b - 3 * a <= 0}, [sp.S(1) / 3]
    ),
    "an equation, turned round": lambda: Step("", sp.Eq(a, b), {"h": sp.Eq(b, a)}, [-1]),
    "an idle hypothesis": lambda: Step("", a**2 >= 0, {"h": b >= 0}, [0], [(1, a)]),
    "text": lambda: single("1", "=", 1),
    "a cancelled divisor": lambda: single((a**2 - 1) / (a - 1), "=", a + 1),
    "a divisor at the domain's end": lambda: single(1 / n, ">", 0),
    "a root of any number": lambda: single(sp.sqrt(a), "≥", 0),
    "a logarithm of 0": lambda: single(sp.log(n), "=", sp.log(n)),
    "an imaginary entry": lambda: single(i**2, "≥", 0),
    "infinity": lambda: single(sp.oo, ">", 0),
    "not a number": lambda: single(sp.nan, "≠", 0),
    "a logarithm that rounds to 0": lambda: single(sp.log(1 + TINY), "≤", TINY**2),
    "a disguised zero": lambda: single(sp.sqrt(3 + 2 * sp.sqrt(2)), "≠", 1 + sp.sqrt(2)),
    "an interval's upper end": lambda: single(interval(0, 1), "<", 1),
    "an interval's lower end": lambda: single(interval(0, 1), ">", 0),
    "matrices of two shapes": lambda: single(sp.ones(2, 3), "=", sp.ones(3, 2)),
    "lists of two lengths": lambda: single([1, 1, 2], "=", [1, 1]),
    "a complex matrix": lambda: Facts("", [semidefinite("", sp.Matrix([[1, sp.I], [sp.I, 1]]))]),
    "a typed verdict": lambda: Facts("", [Fact("", True)]),
    "something else for a fact": lambda: Facts("", [("", True)]),
    "a false step among facts": lambda: Facts("", [TRUE, weighted(a)]),
    "no facts": lambda: Facts("", iter([])),
    "no hypothesis": lambda: Counterexample("", "", [], [TRUE]),
    "no failure": lambda: Counterexample("", "", [TRUE], []),
}


@pytest.mark.parametrize("name", UNSOUND)
def test_what_is_false_or_undefined_is_refused(name):
    try:
        holds = UNSOUND[name]().check()["holds"]
    except (TypeError, ValueError):
        holds = False
    assert not holds


def test_their_sound_neighbours_are_accepted():
    sound = [
        weighted(norm(y / a), ranges={a: POSITIVE}),
        weighted(f(1 / (1 + a**2)) ** 2),
        weighted(power(norm(y), a) ** 2, ranges={a: POSITIVE}),
        weighted(a**2, ranges={a: (-sp.oo, sp.oo)}),
        Step("", sp.Eq((a**2 - 1) / (a - 1), a + 1), ranges={a: (-sp.oo, 1)}),
        single(sp.sqrt(n) / p, "≥", 0),
        single([1, sp.log(4)], "<", [sp.log(4), sp.sqrt(2)]),
        single(interval(0, 1), "≤", 1),
        Facts("", [TRUE, weighted(a**2)]),
    ]
    assert [proof.check()["fault"] for proof in sound] == [None] * len(sound)


def test_a_statement_shows_the_sides_that_are_compared():
    assert fact("LEFT < RIGHT", [1, 2], "<", sp.Rational(5, 2)).statement == r"(1, 2) < \frac{5}{2}"
    assert latex(b - a - 1) == "b - a - 1"


VALUES = -3, -1, -0.5, 0, 0, 0.25, 0.5, 1, 1, 2, 7
"""Few and exact in binary, so that a search meets the zeros of divisors."""

OPERATIONS = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: math.pow,
    sp.log: math.log,
    sp.Abs: abs,
    norm: lambda v: float(np.linalg.norm(v)),
    inner: lambda u, v: float(np.sum(u * v)),
    f: lambda u, v: math.sin(np.sum(u) + 2 * np.sum(v)),
}


def value(e, at):
    """An evaluation that shares nothing with the checker. It raises where e is undefined."""
    if e.is_Atom:
        return at[e] if e.is_Symbol else float(e)
    return OPERATIONS[e.func](*(value(argument, at) for argument in e.args))


def formula(rng, atoms, depth, unary):
    if depth == 0:
        return sp.S(rng.choice(atoms))
    left, right = (formula(rng, atoms, rng.randrange(depth), unary) for _ in range(2))
    if rng.random() < 0.5:
        return rng.choice(unary)(left)
    return rng.choice([operator.add, operator.sub, operator.mul])(left, right)


def random_step(rng):
    """Its identity mostly holds, so that the signs and divisors decide."""
    atoms = [a, b, 1 - a, 1, 2, norm(x), norm(x - a * y), inner(x, y), f(x, y), norm(y / b)]
    unary = [lambda e: e**2, lambda e: 1 / e, lambda e: 1 + e**2]
    slack, weight, other, scalar, error = (formula(rng, atoms, d, unary) for d in (1, 2, 1, 1, 0))
    v = rng.choice([scalar, x - scalar * y])
    total = weight * slack + other**2 * (v**2 if v is scalar else norm(v) ** 2)
    ends = [POSITIVE, (0, 1), (-1, 1), (-sp.oo, 0), (-sp.oo, sp.oo)]
    ranges = {a: rng.choice(ends), b: rng.choice([*ends, (a, sp.oo), (0, a)])}
    conclusion = unevaluated(total + (error if rng.random() < 0.2 else 0))
    return Step("", conclusion, {"h": unevaluated(slack)}, [weight], [(other**2, v)], ranges)


def contradicts_step(step, rng):
    at = {s: rng.choice(VALUES) for s in (a, b)}
    at |= {v: np.array(rng.choices(VALUES, k=2)) * rng.choice([0, 1, 1]) for v in (x, y)}
    for s, (lower, upper) in step.ranges.items():
        if not value(sp.S(lower), at) < at[s] < value(sp.S(upper), at):
            return False
    try:
        return value(step.hypotheses["h"].lhs, at) >= 0 > value(step.conclusion.lhs, at) + 1e-6
    except (ValueError, TypeError):
        return True


def random_fact(rng):
    unary = [lambda e: e**2, lambda e: 1 / e, sp.sqrt, sp.log, abs]
    left, right = (formula(rng, [a, p, p, n, n, 1, 2, -1], depth, unary) for depth in (3, 1))
    relation = rng.choice("=≠<≤≥>")
    right = sp.expand(left) if relation == "=" else rng.choice([0, right])
    return Facts("", [fact("", left, relation, right)])


def contradicts_fact(proof, rng):
    (claim,) = proof.facts
    at = {a: rng.choice(VALUES), p: abs(rng.choice(VALUES)) or 1e-3, n: abs(rng.choice(VALUES))}
    try:
        gap = value(claim.left[0], at) - value(claim.right[0], at)
    except (ValueError, TypeError):
        return True
    true = {"=": abs(gap) < 1e-6, "≠": gap != 0, "<": gap < 0, ">": gap > 0}
    return not (true | {"≤": gap < 1e-9, "≥": gap > -1e-9})[claim.relation]


@pytest.mark.parametrize(
    ("make", "contradicts", "count"),
    [(random_step, contradicts_step, 100), (random_fact, contradicts_fact, 300)],
)
def test_no_search_contradicts_an_accepted_random_statement(make, contradicts, count):
    accepted = refuted = 0
    for seed in range(count):
        rng = random.Random(seed)
        proof = make(rng)
        try:
            holds = proof.check()["holds"]
        except (TypeError, ValueError):
            continue
        is_false = any(contradicts(proof, rng) for _ in range(100))
        assert not (holds and is_false), (seed, proof)
        accepted, refuted = accepted + holds, refuted + is_false
    assert min(accepted, refuted) >= count / 10, "the statements must test both outcomes"
