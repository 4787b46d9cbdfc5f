"""What the paper states about the market of Example 4.1."""

from typing import Any

import sympy as sp

from ....problems.papers import splitting as examples
from ...proofs import Proof
from ...proofs.facts import (
    Counterexample,
    Fact,
    Facts,
    exact,
    fact,
    in_box,
    interval,
    point,
    semidefinite,
)
from ...proofs.space import latex
from .. import published

N = 6
a, b, c, d = (exact(examples.COSTS[name]) for name in "abcd")
A, B = 2 * (sp.ones(N) - sp.eye(N)), 2 * sp.eye(N)
x, y, z = (sp.Matrix(sp.symbols(f"{name}1:{N + 1}", positive=True)) for name in "xyz")
t = sp.Symbol("t", positive=True)

ROOT = sp.Rational(79, 25)
LEVEL = (ROOT + sp.Symbol("s", nonnegative=True)) ** 2
"""Every output from ROOT² on, which is just below C. Curvatures there are rational functions."""

WEIGHT = exact(0.4)  # the multiple of B that the paper gives in f₁'s By
REST = exact(0.6)  # the one in ζ − f
CROSS = exact(1.2)  # the one in f(x, y) + f(y, x)

M, M_NAME = A + CROSS * B, f"A + {float(CROSS)}B"
_COVERS_C = fact(
    "Curvatures are checked from the output $LEFT$ on, which is below $C$.",
    ROOT**2,
    "≤",
    exact(examples.LOWER),
)


def _production(j: int, level: Any) -> Any:
    return a[j] * sp.sqrt(level) + b[j]


def _cost(j: int, level: Any) -> Any:
    return _production(j, level) + c[j] * level**2 + d[j]


def _cost_change(x: Any, y: Any) -> Any:
    return sum(_cost(j, y[j]) - _cost(j, x[j]) for j in range(N))


def _lost_profit(x: Any, y: Any) -> Any:
    """What the companies lose in all when each moves alone from x to y."""

    def profit(j: int, level: Any) -> Any:
        return (published.PRICE_INTERCEPT - 2 * (sum(x) - x[j] + level)) * level - _cost(j, level)

    return sum(profit(j, x[j]) - profit(j, y[j]) for j in range(N))


def _revenue(x: Any, y: Any, weight: Any, q: int = -published.PRICE_INTERCEPT) -> Any:
    return ((A + (2 - weight) * B) * x + weight * B * y + q * sp.ones(N, 1)).dot(y - x)


def _zeta(x: Any, y: Any, q: int = -published.PRICE_INTERCEPT) -> Any:
    return _revenue(x, y, 1, q) + _cost_change(x, y)


def _f1(x: Any, y: Any) -> Any:
    return _revenue(x, y, WEIGHT)


def _in_C(*points: Any) -> Fact:
    return in_box(examples.LOWER, examples.UPPER, *points)


def _bifunctions() -> dict[str, Proof]:
    low, high = 16 * sp.ones(N, 1), 25 * sp.ones(N, 1)
    u, v = sp.Matrix([16, 25, 16, 16, 16, 16]), sp.Matrix([25, 16, 16, 16, 16, 16])
    printed, true = _zeta(low, high, published.Q), _lost_profit(low, high)
    zeta = sp.expand(_zeta(x, y))
    f, back = (sp.expand(_f1(p, q) + _cost_change(p, q)) for p, q in ((x, y), (y, x)))
    move, both_ways, modulus = y - x, [_zeta(u, v), _zeta(v, u)], exact(0.4)
    hessians = [sp.hessian(g, list(y)) for g in (f, zeta)]
    diagonal = dict(zip(y, x, strict=True))
    return {
        "zeta_printed": Counterexample(
            f"from {low[0]}·1 to {high[0]}·1 the formula and the profits differ",
            f"Take $x = {point(low)}$ and $y = {point(high)}$.",
            [_in_C(low, high)],
            [
                fact(
                    f"With the printed $q$, (4.2) gives {float(printed):g}, and the profits give "
                    f"{float(true):g}.",
                    printed,
                    "≠",
                    true,
                )
            ],
        ),
        "zeta": Facts(
            f"(4.2) with q = −{published.PRICE_INTERCEPT}·1",
            [fact("(4.2) is the lost profit, for all $x$ and $y$.", zeta, "=", _lost_profit(x, y))],
        ),
        "not_pseudomonotone": Counterexample(
            "two points between which ζ is positive both ways",
            f"Take $x = {point(u)}$ and $y = {point(v)}$.",
            [_in_C(u, v)],
            [
                fact(
                    rf"$\zeta(x, y) = {float(both_ways[0]):g}$ and "
                    rf"$\zeta(y, x) = {float(both_ways[1]):g}$ are both positive.",
                    both_ways,
                    ">",
                    0,
                )
            ],
        ),
        "rewriting": Facts(
            "the expansion of ζ − f",
            [
                fact(
                    rf"$\zeta(x, y) = f(x, y) + {float(REST)}\langle B(y - x), y - x\rangle$.",
                    zeta,
                    "=",
                    f + REST * (B * move).dot(move),
                )
            ],
        ),
        "market_sum": Facts(
            "the expansion of f(x, y) + f(y, x)",
            [
                fact(
                    rf"$f(x, y) + f(y, x) = -\langle ({M_NAME})(y - x), y - x\rangle$.",
                    f + back,
                    "=",
                    -(M * move).dot(move),
                )
            ],
        ),
        "market_modulus": Facts(
            f"{M_NAME} ⪰ {float(modulus)}·I",
            [
                semidefinite(
                    f"${M_NAME} - {float(modulus)}I$ is semidefinite.", M - modulus * sp.eye(N)
                ),
                fact("That modulus is positive.", modulus, ">", 0),
            ],
        ),
        "nash": Facts(
            "both f and ζ are convex in y, with one gradient at y = x",
            [
                fact(
                    r"$f(x, \cdot)$ and $\zeta(x, \cdot)$ have the same gradient at $x$.",
                    [(zeta - f).diff(yj).xreplace(diagonal) for yj in y],
                    "=",
                    0,
                ),
                _COVERS_C,
                fact(
                    "Both have a diagonal Hessian in $y$,",
                    [H - sp.diag(*H.diagonal()) for H in hessians],
                    "=",
                    0,
                ),
                fact(
                    "with positive curvatures.",
                    [H.diagonal().xreplace(dict.fromkeys(y, LEVEL)) for H in hessians],
                    ">",
                    0,
                ),
            ],
            "A point solves either problem exactly when it minimises that convex function over "
            "$C$, which its gradient decides. For $\\zeta$ that is each company's best reply.",
        ),
    }


def _conditions() -> dict[str, Proof]:
    weight, shift, longest = sp.Rational(11, 20), sp.Rational(1, 200), 126
    low, high = 16, 36
    ends = [sp.Matrix([level, *[low] * (N - 1)]) for level in (low, high)]

    def mixed(first: Any, second: Any) -> Any:
        return second + weight * (first - second)

    def curvatures(scale: Any, added: Any) -> list[Any]:
        """Those of each company's production cost, scaled and with a term added."""
        return [(scale * _production(j, t) + added).diff(t, 2).subs(t, LEVEL) for j in range(N)]

    mixture, proximal = mixed(*ends), (t - sp.Symbol("u_j")) ** 2 / 2
    return {
        "curvature": Facts(
            f"convexity for every λ ≤ {longest}",
            [
                _COVERS_C,
                fact(
                    rf"The objective's curvature is positive for $0 \le \lambda \le {longest}$.",
                    [curvatures(step, proximal) for step in interval(0, longest)],
                    ">",
                    0,
                ),
            ],
            rf"The subproblem of $f_3$ minimises $\lambda a_j\sqrt{{t}} + {latex(proximal)}$ in "
            "each coordinate.",
        ),
        "concave": Counterexample(
            "a chord lies below f₃(x, ·), against A.1",
            f"Take the points ${point(ends[0])}$ and ${point(ends[1])}$.",
            [
                _in_C(*ends),
                fact(f"The first gets the weight {weight}.", [0, weight], "<", [weight, 1]),
            ],
            [
                fact(
                    f"At the mixture ${point(mixture)}$, company 1's production cost $LEFT$ "
                    "exceeds the same mixture of the two costs, $RIGHT$.",
                    _production(0, mixture[0]),
                    ">",
                    mixed(_production(0, low), _production(0, high)),
                )
            ],
        ),
        "convexified": Facts(
            f"all three parts are convex once {shift} of ‖y‖² − ‖x‖² moves from f₂ to f₃",
            [
                semidefinite("$f_1$ is convex in $y$.", sp.hessian(sp.expand(_f1(x, y)), list(y))),
                fact(
                    "So is the new $f_2$, as every $c_j$ is at least $RIGHT$.", list(c), "≥", shift
                ),
                _COVERS_C,
                fact("So the new $f_3$ is convex too.", curvatures(1, shift * t**2), "≥", 0),
                fact(
                    "$f_1(x, y) + f_1(y, z) - f_1(x, z) = "
                    rf"\langle ({M_NAME})(y - x), z - y\rangle$, so $f_1$ is of Lipschitz type.",
                    _f1(x, y) + _f1(y, z) - _f1(x, z),
                    "=",
                    (M * (y - x)).dot(z - y),
                ),
            ],
            argued=["The costs are smooth on $C$, so $f_2$ and $f_3$ meet both Hölder conditions."],
        ),
    }


def items() -> dict[str, Proof]:
    return _bifunctions() | _conditions()
