"""Section 4's statements about markets, in exact arithmetic. Loads SymPy."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp

from ....problems.papers import anh_kim as example
from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, Facts, exact, fact
from ...proofs.interior import x, y
from ...proofs.space import function, inner, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step
from .. import instances

s, u, rest = sp.symbols("s u tau", positive=True)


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
        rf"Take $x^{{\ast}} = ({', '.join(map(sp.latex, solution))})$ and the multiplier "
        rf"$\lambda = {sp.latex(multiplier)}$.",
    )


def _two_firms() -> Counterexample:
    market, half = _Market(4 - s, [sp.S.Zero] * 2), [sp.S.Half] * 2
    corner, slope = (1, 0), -market.loss(0, 0).diff(u)
    return Counterexample(
        "two firms that share a capacity",
        r"Take $p(s) = 4 - s$, no costs, and $C = \lbrace x \ge 0,\ x_1 + x_2 \le 1\rbrace$.",
        [
            fact(
                r"$(1/2, 1/2)$ solves the problem, as $f \ge 0$ at the three vertices of $C$",
                [market.linearised(half, vertex) for vertex in ((0, 0), (1, 0), (0, 1))],
                "≥",
                0,
            ),
            fact(
                "at $(1, 0)$ no move within $C$ gains: firm 2 has none, and firm 1's marginal "
                "profit is linear, and positive at 0 and at 1",
                [slope.subs(u, end) for end in (0, 1)],
                ">",
                0,
            ),
        ],
        [
            fact(
                "by (4.2) as written, $(1/2, 1/2)$ is no equilibrium: $y = (1, 0)$ raises firm 1's "
                "profit from $3/2$ to $5/2$",
                [market.profit(0, half, output) for output in (half[0], 1)],
                "=",
                exact(["3/2", "5/2"]),
            ),
            fact(
                "if only moves within $C$ count, $(1, 0)$ is an equilibrium and no solution: "
                "$f((1, 0), (0, 1)) = -1$",
                market.linearised(corner, (0, 1)),
                "=",
                -1,
            ),
        ],
    )


def _seven_firms(solution: list[Any]) -> Counterexample:
    stuck, better, low = (2, 2, 2, 2, 1, 3, 1), (3, 1, 2, 2, 1, 3, 1), (1, 2, 2, 2, 2, 2, 2)
    value = _PAPER.linearised(stuck, better)
    return Counterexample(
        "the paper's own market",
        rf"Take $\hat{{x}} = {stuck}$, $y = {better}$ and $y' = {low}$.",
        [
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
            fact(
                r"if only moves within $C$ count, $\hat{x}$ is an equilibrium and no solution: "
                rf"$f(\hat{{x}}, y) = {value}$",
                value,
                "<",
                0,
            ),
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
                    r"the derivative of $h(u) - u\,p(u + \tau)$ is $h'(u) - p(s) - p'(s)\,u$, "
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


def _jacobian() -> Facts:
    p, outputs, v = sp.Function("p")(s), sp.symbols("x:7"), sp.Matrix(sp.symbols("v:7"))
    costs = [sp.Function(f"h{i}")(u) for i in _FIRMS]
    F = _Market(p, costs).operator(outputs, s)
    J = F.jacobian(outputs) + F.diff(s) * sp.ones(1, len(v))
    c = sum(h.diff(u, 2).subs(u, a) * b**2 for h, a, b in zip(costs, outputs, v, strict=True))
    p1, p2, S = p.diff(s), p.diff(s, 2), sum(v)
    form = c - p1 * (v.dot(v) + S**2) - p2 * S * v.dot(outputs)
    price = _PAPER.price
    signs = [-price.diff(s), price.diff(s, 2), -(u * price.subs(s, u + rest)).diff(u, 2)]
    return Facts(
        "the Jacobian's quadratic form",
        [
            fact(
                r"$v^\top J v = c - p'(\Vert v\Vert^2 + S^2) - p'' S \langle x, v\rangle$, by "
                "differentiating $F$ for seven firms with any smooth $p$ and $h_i$",
                v.dot(J * v),
                "=",
                form,
            ),
            fact(r"$(s\,p(s))'' = 2p' + s\,p''$", (s * p).diff(s, 2), "=", 2 * p1 + s * p2),
            fact(
                r"the paper's market meets the hypotheses: $p' \lt 0$, $p'' \gt 0$, "
                r"$(u\,p(u + \tau))'' \lt 0$ for $\tau \gt 0$, and $h_i'' \gt 0$",
                [*signs, *(h.diff(u, 2) for h in _PAPER.costs)],
                ">",
                0,
            ),
        ],
        r"Let $J$ be the Jacobian of $F$, $S = \sum_i v_i$ and $c = \sum_i h_i'' v_i^2$.",
    )


def _sum_of_squares() -> Step:
    (v,), (c, p1, p2, S, total) = vectors("v"), scalars("c", "p'", "p''", "S", "s")
    size = norm(v) ** 2 + S**2
    return Step(
        "the form as a sum of squares",
        c - p1 * size - p2 * S * inner(x, v) >= 0,
        {
            "convex costs": c >= 0,
            "concave revenue": 2 * p1 + total * p2 <= 0,
            "convex price": p2 >= 0,
            "no output is negative": norm(x) ** 2 <= total**2,
        },
        {
            "convex costs": 1,
            "concave revenue": size / 2,
            "convex price": total / 2 * norm(v - S / total * x) ** 2,
            ("convex price", "no output is negative"): S**2 / (2 * total),
        },
        ranges={total: POSITIVE},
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
    return {
        "equilibrium": _equilibrium(solution, exact(multiplier)),
        "two firms": _two_firms(),
        "seven firms": _seven_firms(solution),
        **_normalised(),
        "jacobian": _jacobian(),
        "squares": _sum_of_squares(),
        "not monotone": _not_monotone(),
    }
