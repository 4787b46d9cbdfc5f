"""Section 4's statements about markets, in exact arithmetic. Loads SymPy."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp

from ....problems.papers import anh_kim as example
from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, Facts, exact, fact, interval
from ...proofs.interior import x, y
from ...proofs.space import function, inner, latex, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step
from . import instances

s, u = sp.symbols("s u", positive=True)
rest = sp.Symbol("tau", nonnegative=True)


class _Market(NamedTuple):
    """A price in the total output s, and each firm's cost in its own output u."""

    price: Any
    costs: Sequence[Any]

    def loss(self, i: int, others: Any) -> Any:
        """Firm i's cost less its revenue, as a function of u."""
        return self.costs[i] - u * self.price.subs(s, u + others)

    def profit(self, i: int, point: Sequence[Any], output: Any) -> Any:
        """Firm i's profit when it alone moves from the point to this output."""
        return -self.loss(i, sum(point) - point[i]).subs(u, output)

    def operator(self, point: Sequence[Any], total: Any = None) -> Any:
        """Proposition 4.1's H(x) − p(s)·1 − p′(s)·x."""
        marginal = self.price + self.price.diff(s) * u
        entries = [
            (h.diff(u) - marginal).subs(u, v) for h, v in zip(self.costs, point, strict=True)
        ]
        return sp.Matrix(entries).subs(s, sum(point) if total is None else total)

    def linearised(self, point: Sequence[Any], other: Sequence[Any]) -> Any:
        """Proposition 4.1's bifunction."""
        return self.operator(point).dot(sp.Matrix(other) - sp.Matrix(point))

    def nikaido_isoda(self, point: Sequence[Any], other: Sequence[Any]) -> Any:
        """The bifunction (4.4)."""
        return sum(
            self.profit(i, point, point[i]) - self.profit(i, point, v) for i, v in enumerate(other)
        )


_LINES = zip(exact(example.MARGINAL_SLOPE), exact(example.MARGINAL_BASE), strict=True)
_PAPER = _Market(exact(example.PRICE_SCALE) / s, [a * u**2 / 2 + b * u for a, b in _LINES])
_FIRMS = range(len(_PAPER.costs))


def _in_C(statement: str, *points: Sequence[Any]) -> Fact:
    slacks = []
    for point in points:
        slacks += [sum(point) - example.LEAST_TOTAL, example.MOST_TOTAL - sum(point)]
        slacks += [gap for v in point for gap in (v - example.LOWER, example.UPPER - v)]
    return fact(statement, slacks, "≥", 0)


def _equilibrium(solution: list[Any], multiplier: Any) -> Facts:
    held = _PAPER.operator(solution) - multiplier * sp.ones(len(solution), 1)
    bounds = example.LOWER, example.UPPER
    gains = [F * (bound - v) for F, v in zip(held, solution, strict=True) for bound in bounds]
    return Facts(
        "the market's equilibrium",
        [
            _in_C(r"$x^{\ast}$ lies in $C$", solution),
            fact(
                rf"its total is {example.LEAST_TOTAL}, and $\lambda \gt 0$",
                [sum(solution), sp.sign(multiplier)],
                "=",
                [example.LEAST_TOTAL, 1],
            ),
            fact(
                r"$(F_i(x^{\ast}) - \lambda)(v - x^{\ast}_i) \ge 0$ for each firm and both of its "
                "bounds $v$",
                gains,
                "≥",
                0,
            ),
        ],
        rf"Take $x^{{\ast}} = ({', '.join(map(latex, solution))})$ and the multiplier "
        rf"$\lambda = {latex(multiplier)}$.",
    )


def _two_firms() -> Counterexample:
    market, capacity = _Market(4 - s, [sp.S.Zero] * 2), 1
    vertices = (0, 0), (capacity, 0), (0, capacity)
    _, corner, other = vertices
    half = tuple((sp.Matrix(corner) + sp.Matrix(other)) / 2)
    slope = -market.loss(0, corner[1]).diff(u)
    return Counterexample(
        "two firms that share a capacity",
        rf"Take $p(s) = {latex(market.price)}$, no costs, and $C = \lbrace x \ge 0,\ x_1 + x_2 "
        rf"\le {capacity}\rbrace$. Let $x^{{\ast}} = {half}$, $\hat{{x}} = {corner}$ and "
        f"$y = {other}$.",
        [
            fact(
                r"$x^{\ast}$ solves the problem: $f(x^{\ast}, \cdot)$ is affine, with the values "
                "$LEFT$ at the vertices of $C$",
                [market.linearised(half, vertex) for vertex in vertices],
                "≥",
                0,
            ),
            fact(
                r"at $\hat{x}$ no move within $C$ gains: firm 2 has none, and firm 1's marginal "
                "profit is positive at each output up to the capacity",
                [slope.subs(u, output) for output in interval(0, capacity)],
                ">",
                0,
            ),
        ],
        [
            fact(
                r"by (4.2) as written, $x^{\ast}$ is no equilibrium: the output in $\hat{x}$ "
                "raises firm 1's profit from $LEFT$ to $RIGHT$",
                market.profit(0, half, half[0]),
                "<",
                market.profit(0, half, corner[0]),
            ),
            _no_solution(market, corner, other),
        ],
    )


def _no_solution(market: _Market, stuck: Sequence[Any], better: Sequence[Any]) -> Fact:
    return fact(
        r"if only moves within $C$ count, $\hat{x}$ is an equilibrium and no solution: "
        r"$f(\hat{x}, y) = LEFT$",
        market.linearised(stuck, better),
        "<",
        0,
    )


def _seven_firms(solution: list[Any], verified: Facts) -> Counterexample:
    stuck, better, low = (2, 2, 2, 2, 1, 3, 1), (3, 1, 2, 2, 1, 3, 1), (1, 2, 2, 2, 2, 2, 2)
    return Counterexample(
        "the paper's own market",
        rf"{verified.setting} Let $\hat{{x}} = {stuck}$, $y = {better}$ and $y' = {low}$.",
        [
            *verified.facts,
            _in_C(r"$\hat{x}$, $y$ and $y'$ lie in $C$", stuck, better, low),
            fact(
                r"at $\hat{x}$ no firm can produce less within $C$, as the total is at its least",
                sum(stuck),
                "=",
                example.LEAST_TOTAL,
            ),
            fact(
                "none gains by producing more: each profit is concave, and falling there",
                [*(_PAPER.loss(i, rest).diff(u, 2) for i in _FIRMS), *_PAPER.operator(stuck)],
                ">",
                0,
            ),
        ],
        [
            fact(
                r"by (4.2) as written, the solution $x^{\ast}$ is no equilibrium: $y'$ raises firm "
                "1's profit",
                _PAPER.profit(0, solution, low[0]),
                ">",
                _PAPER.profit(0, solution, solution[0]),
            ),
            _no_solution(_PAPER, stuck, better),
        ],
    )


def _normalised() -> dict[str, Proof]:
    p, h = sp.Function("p"), sp.Function("h")
    general, phi, (F,) = _Market(p(s), [h(u)]), function(r"\phi"), vectors("F")
    slope = general.loss(0, rest).diff(u).subs(rest, s - u).doit()
    hypotheses = {
        "x solves the problem": inner(F, y - x) >= 0,
        "each profit is concave": phi(x, y) - phi(x, x) >= inner(F, y - x),
    }
    return {
        "marginal": Facts(
            "F is the gradient of (4.3)",
            [
                fact(
                    r"the derivative of $h(u) - u\,p(u + \tau)$ is $RIGHT$, "
                    r"where $s = u + \tau$",
                    slope,
                    "=",
                    general.operator([u], s),
                )
            ],
            r"A firm makes $u$ and the others $\tau$, for any smooth $p$ and $h$.",
        ),
        "normalised": Step(
            "a solution is a normalised equilibrium",
            phi(x, y) >= phi(x, x),
            hypotheses,
            dict.fromkeys(hypotheses, 1),
            setting=r"Here $F = F(x)$, and $y$ is any point of $C$.",
        ),
    }


_v, (_c, _p1, _p2, _S, _total) = vectors("v")[0], scalars("c", "p'", "p''", "S", "s")
_FORM = _c - _p1 * (norm(_v) ** 2 + _S**2) - _p2 * _S * inner(x, _v)
_REVENUE = 2 * _p1 + _total * _p2


def _jacobian() -> Facts:
    p, outputs, v = sp.Function("p")(s), sp.symbols("x:7"), sp.Matrix(sp.symbols("v:7"))
    costs = [sp.Function(f"h{i}")(u) for i in _FIRMS]
    F = _Market(p, costs).operator(outputs, s)
    J = F.jacobian(outputs) + F.diff(s) * sp.ones(1, len(v))
    c = sum(h.diff(u, 2).subs(u, a) * b**2 for h, a, b in zip(costs, outputs, v, strict=True))
    values = {_c: c, _p1: p.diff(s), _p2: p.diff(s, 2), _S: sum(v), _total: s}
    values |= {norm(_v): sp.sqrt(v.dot(v)), inner(x, _v): v.dot(outputs)}
    price = _PAPER.price
    signs = [price, -price.diff(s), price.diff(s, 2), -(u * price.subs(s, u + rest)).diff(u, 2)]
    return Facts(
        "the Jacobian's quadratic form",
        [
            fact(
                rf"$v^\top J v = {latex(_FORM)}$, by "
                "differentiating $F$ for seven firms with any smooth $p$ and $h_i$",
                v.dot(J * v),
                "=",
                _FORM.xreplace(values),
            ),
            fact(
                rf"$(s\,p(s))'' = {latex(_REVENUE)}$",
                (s * p).diff(s, 2),
                "=",
                _REVENUE.xreplace(values),
            ),
            fact(
                r"the paper's market meets the hypotheses: $p \ge 0$, $p' \le 0$, $p'' \ge 0$, "
                r"$(u\,p(u + \tau))'' \le 0$ for $\tau \ge 0$, and $h_i'' \ge 0$",
                [*signs, *(h.diff(u, 2) for h in _PAPER.costs)],
                "≥",
                0,
            ),
        ],
        r"Let $J$ be the Jacobian of $F$, $S = \sum_i v_i$ and $c = \sum_i h_i'' v_i^2$.",
    )


def _sum_of_squares() -> Step:
    return Step(
        "the form as a sum of squares",
        _FORM >= 0,
        {
            "convex costs": _c >= 0,
            "concave revenue": _REVENUE <= 0,
            "convex price": _p2 >= 0,
            "no output is negative": norm(x) ** 2 <= _total**2,
        },
        {
            "convex costs": 1,
            "concave revenue": (norm(_v) ** 2 + _S**2) / 2,
            "convex price": _total / 2 * norm(_v - _S / _total * x) ** 2,
            ("convex price", "no output is negative"): _S**2 / (2 * _total),
        },
        ranges={_total: POSITIVE},
        setting="This holds for any number of firms.",
    )


def _not_monotone() -> Counterexample:
    first, second = (1, 1, 3, 3, 1, 3, 1), (1, 3, 1, 3, 1, 3, 1)
    values = [_PAPER.nikaido_isoda(*pair) for pair in ((first, second), (second, first))]
    return Counterexample(
        "two points at which (4.4) is positive both ways",
        f"In the paper's market take $x = {first}$ and $y = {second}$.",
        [_in_C("both lie in $C$", first, second)],
        [
            fact(
                f"(4.4) is ${values[0]}$ at $(x, y)$ and ${values[1]}$ at $(y, x)$, so it is "
                "neither monotone nor pseudomonotone",
                values,
                ">",
                0,
            )
        ],
    )


def items() -> dict[str, Proof]:
    outputs, multiplier = instances.equilibrium()
    solution = list(exact(outputs))
    verified = _equilibrium(solution, exact(multiplier))
    return {
        "equilibrium": verified,
        "two firms": _two_firms(),
        "seven firms": _seven_firms(solution, verified),
        **_normalised(),
        "jacobian": _jacobian(),
        "squares": _sum_of_squares(),
        "not monotone": _not_monotone(),
    }
