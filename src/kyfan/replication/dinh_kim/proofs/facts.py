"""What the paper states about its market and its introductory example, in exact arithmetic."""

from typing import Any

import sympy as sp

from ....problems.papers import dinh_kim as examples
from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, Facts, exact, fact, in_box, point
from ...proofs.space import latex
from ...six_units import exact_equilibrium
from .. import published
from . import model

_ONES = sp.ones(6, 1)
_OWNED = [sp.Matrix([int(owner == i) for owner in examples.COMPANY]) for i in (1, 2, 3)]
A = 2 * sum(((_ONES - q) * q.T for q in _OWNED), sp.zeros(6))
B = 2 * sum((q * q.T for q in _OWNED), sp.zeros(6))

x, y = (sp.Matrix(sp.symbols(f"{name}1:7")) for name in "xy")
_SIZE = sp.Symbol("s", nonnegative=True)
_ANY_COSTS = [sp.Function(f"c{j}") for j in range(1, 7)]


def items() -> dict[str, Proof]:
    return _game() | {"minty": _minty()} | _smoothness() | _example()


def _f(x: Any, y: Any, intercept: Any, costs: Any = _ANY_COSTS) -> Any:
    """The bifunction of Section 5."""
    change = sum(c(new) - c(old) for c, old, new in zip(costs, x, y, strict=True))
    return ((A + B) * x + B * y - intercept * _ONES).dot(y - x) + change


def _losses(x: Any, y: Any, intercept: Any) -> Any:
    """What the companies lose in all when each moves alone from x to y, from their profits."""

    def profit(q: Any, v: Any) -> Any:
        cost = sum(owned * c(output) for owned, c, output in zip(q, _ANY_COSTS, v, strict=True))
        return (intercept - model.SLOPE * sum(v)) * q.dot(v) - cost

    return sum(profit(q, x) - profit(q, x + q.multiply_elementwise(y - x)) for q in _OWNED)


def _game() -> dict[str, Proof]:
    p, origin, (e1, e2) = sp.Symbol("p"), sp.zeros(6, 1), map(sp.eye(6).col, range(2))
    price, in_5_2 = exact(published.INTERCEPT), exact(published.INTERCEPT_IN_5_2)
    misfit = sp.expand(_f(origin, e1, in_5_2) - _losses(origin, e1, price))
    form, both_ways = (e1 - e2).dot(A * (e1 - e2)), sp.expand(_f(e1, e2, p) + _f(e2, e1, p))
    is_game = "$f(x, y)$ is the sum of what each company loses by moving alone from $x$ to $y$"
    is_sum = r"$f(x, y) + f(y, x) = -\langle A(y - x),\, y - x\rangle$"
    anywhere = "For all $x$ and $y$, any costs and any intercept:"
    return {
        "intercept": Counterexample(
            "the first unit's move from 0 to 1",
            f"Take $x = 0$ and $y = e_1$, with the intercept {published.INTERCEPT} in the price "
            f"and {published.INTERCEPT_IN_5_2} in $a$.",
            [in_box(0, examples.CAPACITY, origin, e1)],
            [fact(f"$f(x, y)$ less the companies' losses is ${misfit}$", misfit, "≠", 0)],
        ),
        "game": Facts(
            "the game's bifunction, with one intercept in both places",
            [fact(is_game, _f(x, y, p), "=", _losses(x, y, p))],
            anywhere,
        ),
        "sum": Facts(
            "the sum f(x, y) + f(y, x)",
            [fact(is_sum, _f(x, y, p) + _f(y, x, p), "=", -(y - x).dot(A * (y - x)))],
            anywhere,
        ),
        "nonmonotone": Facts(
            "a pair that breaks monotonicity",
            [
                in_box(0, examples.CAPACITY, e1, e2),
                fact(rf"$\langle A(e_1 - e_2),\, e_1 - e_2\rangle = {form} \lt 0$", form, "<", 0),
                fact(rf"$f(e_1, e_2) + f(e_2, e_1) = {both_ways} \gt 0$", both_ways, ">", 0),
            ],
        ),
    }


def _operator(x: Any, intercept: Any, d: Any) -> Any:
    return (A + 2 * B + sp.diag(*d)) * x + exact(model.LINEAR) - intercept * _ONES


def _minty() -> Facts:
    p, d, step = sp.Symbol("p"), sp.symbols("d1:7"), y - x
    pieces = zip(d, exact(model.LINEAR), strict=True)
    costs = [lambda v, dj=dj, beta=beta: dj / 2 * v**2 + beta * v for dj, beta in pieces]
    total, own = sp.Symbol("S"), sp.Symbol("T")
    squares = model.SLOPE * total**2 + own / 2
    values = {total: sum(step), own: sum(dj * s**2 for dj, s in zip(d, step, strict=True))}
    found = [
        fact(
            rf"$f(y, x) = -\langle F(x),\, y - x\rangle - ({latex(squares)})$ for all $x$ and $y$",
            _f(y, x, p, costs),
            "=",
            -_operator(x, p, d).dot(step) - squares.xreplace(values),
        ),
        fact("That term is not negative where $T$ is not", squares.subs(own, _SIZE), "≥", 0),
    ]
    for alpha4 in (published.ALPHA4, published.FITTED_ALPHA4):
        u = exact(exact_equilibrium(published.INTERCEPT, examples.cost_table(alpha4)))
        curvatures = exact(model.curvatures(alpha4))
        F, room = _operator(u, exact(published.INTERCEPT), curvatures), exact(examples.CAPACITY) - u
        inside = rf"With $\alpha_4^0 = {alpha4}$, $u$ is inside $C$ and every $d_j \gt 0$"
        found.append(fact(inside, [*u, *room, *curvatures], ">", 0))
        found.append(fact(r"There $F(u) = 0$, so $f(y, u) \le 0$ for all $y$", F, "=", 0))
    return Facts(
        "the exact equilibrium is a Minty solution",
        found,
        r"Let $c_j(x_j) = \frac12 d_j x_j^2 + \beta_j^0 x_j$, let $F(x)$ be the gradient of "
        r"$f(x, \cdot)$ at $x$, and let $u$ be the equilibrium in rationals. Write "
        r"$S = \sum_j (y_j - x_j)$ and $T = \sum_j d_j (y_j - x_j)^2$.",
    )


def _pieces(v: Any, unit: int, **changed: Any) -> tuple[Any, Any]:
    """c⁰ and c¹ of a unit of Table 2."""
    c = {name: exact(changed.get(name, column[unit])) for name, column in examples.COSTS.items()}
    power = 1 + 1 / c["beta1"]
    first = c["alpha0"] / 2 * v**2 + c["beta0"] * v + c["gamma0"]
    return first, c["alpha1"] * v + c["gamma1"] ** (1 - power) * v**power / power


def _smoothness() -> dict[str, Proof]:
    v, kink = sp.Symbol("v", positive=True), sp.Rational(400, 9)
    ratios = [sp.expand((c0 - c1) / v**2) for c0, c1 in (_pieces(v, j) for j in range(6))]
    beta1 = 2
    c0, c1 = _pieces(v, 0, beta1=beta1)
    slopes = [c.diff(v).subs(v, kink) for c in (c0, c1)]
    multiple = "$c_j^0(x) - c_j^1(x)$ is a constant times $x^2$, so one piece is always the larger"
    return {
        "smooth": Facts(
            "Table 2's costs are quadratics",
            [fact(multiple, [ratio.diff(v) for ratio in ratios], "=", 0)],
            "For each unit of Table 2:",
        ),
        "kink": Facts(
            "the model allows a kink",
            [
                fact(f"The pieces meet at $x = {kink}$", (c0 - c1).subs(v, kink), "=", 0),
                fact(
                    "That is inside the unit's limits",
                    [0, kink],
                    "<",
                    [kink, exact(examples.CAPACITY[0])],
                ),
                fact(
                    f"Their slopes are ${slopes[0]}$ and ${slopes[1]}$", slopes[0], "≠", slopes[1]
                ),
            ],
            rf"Give unit 1 the parameter $\beta^1 = {beta1}$.",
        ),
    }


def _example() -> dict[str, Proof]:
    def f(x: Any, y: Any) -> Any:
        return abs(x[0] + x[1]) * (y[0] - x[0] + y[1] ** 2 - x[1] ** 2)

    b, t = sp.symbols("b t", real=True)
    corner, v, gap = (-1, 0), (_SIZE - 1, b), _SIZE + b**2
    setting = rf"Write any point of $C$ as $v = {point(v)}$ with $s \ge 0$, and let $u = {corner}$."

    def outward(then: str) -> Fact:
        return fact(f"$f(u, v) = RIGHT$, {then}", f(corner, v), "=", gap)

    def inward(then: str) -> Fact:
        return fact(f"$f(v, u) = RIGHT$, {then}", f(v, corner), "=", -abs(sum(v)) * gap)

    line = fact("$f((t, -t), v) = RIGHT$, so each $(t, -t)$ is one", f((t, -t), v), "=", 0)
    one, no_other = "so $u$ is one", "so there is no other"
    return {
        "example solutions": Facts(
            "the example's solutions", [line, outward(one), inward(no_other)], setting
        ),
        "example minty": Facts(
            "the example's Minty solutions", [inward(one), outward(no_other)], setting
        ),
    }
