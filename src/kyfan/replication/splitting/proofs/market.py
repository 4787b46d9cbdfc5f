"""What the paper states about the market of Example 4.1."""

from typing import Any

import sympy as sp

from ....problems.papers import splitting as examples
from ...proofs import Proof
from ...proofs.facts import Counterexample, Facts, exact, fact, semidefinite
from .. import published

N = 6
a, b, c, d = (exact(examples.COSTS[name]) for name in "abcd")
A, B = 2 * (sp.ones(N) - sp.eye(N)), 2 * sp.eye(N)
x, y, z = (sp.Matrix(sp.symbols(f"{name}1:{N + 1}", positive=True)) for name in "xyz")
t = sp.Symbol("t", positive=True)

BELOW_C = sp.Rational(79, 25) ** 2
"""A square of a rational just below the lower bound, so that curvatures there are rational."""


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
    return _revenue(x, y, exact(0.4))


def _in_C(*points: Any) -> Any:
    lower, upper = exact(examples.LOWER) * sp.ones(N, 1), exact(examples.UPPER)
    room = [[*(point - lower), *(upper - point)] for point in points]
    return fact("The points lie in $C$.", room, "≥", 0)


def _bifunctions() -> dict[str, Proof]:
    low, high = 16 * sp.ones(N, 1), 25 * sp.ones(N, 1)
    u, v = sp.Matrix([16, 25, 16, 16, 16, 16]), sp.Matrix([25, 16, 16, 16, 16, 16])
    printed, true = _zeta(low, high, published.Q), _lost_profit(low, high)
    zeta = sp.expand(_zeta(x, y))
    f, back = (sp.expand(_f1(p, q) + _cost_change(p, q)) for p, q in ((x, y), (y, x)))
    M, move, both_ways = A + exact(1.2) * B, y - x, [_zeta(u, v), _zeta(v, u)]
    diagonal = dict(zip(y, x, strict=True))
    return {
        "zeta_printed": Counterexample(
            "from 16·1 to 25·1 the formula and the profits differ",
            r"Take $x = 16 \cdot \mathbf{1}$ and $y = 25 \cdot \mathbf{1}$.",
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
            "(4.2) with q = −200·1",
            [fact("(4.2) is the lost profit, for all $x$ and $y$.", zeta, "=", _lost_profit(x, y))],
        ),
        "not_pseudomonotone": Counterexample(
            "two points between which ζ is positive both ways",
            "Take $x = (16, 25, 16, 16, 16, 16)$, and for $y$ swap its first two entries.",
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
                    r"$\zeta(x, y) = f(x, y) + 0.6\langle B(y - x), y - x\rangle$.",
                    zeta,
                    "=",
                    f + exact(0.6) * (B * move).dot(move),
                )
            ],
        ),
        "market_sum": Facts(
            "the expansion of f(x, y) + f(y, x)",
            [
                fact(
                    r"$f(x, y) + f(y, x) = -\langle (A + 1.2B)(y - x), y - x\rangle$.",
                    f + back,
                    "=",
                    -(M * move).dot(move),
                )
            ],
        ),
        "market_modulus": Facts(
            "A + 1.2B ⪰ 0.4·I",
            [semidefinite("$A + 1.2B - 0.4I$ is semidefinite.", M - exact(0.4) * sp.eye(N))],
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
                fact(
                    "Both are sums of functions of one $y_j$, with positive curvature on $C$.",
                    [g.diff(yj, 2).xreplace({yj: BELOW_C}) for g in (f, zeta) for yj in y],
                    ">",
                    0,
                ),
            ],
            "A point solves either problem exactly when it minimises that convex function over "
            "$C$, which its gradient decides. For $\\zeta$ that is each company's best reply.",
        ),
    }


def _conditions() -> dict[str, Proof]:
    bends = [_production(j, t).diff(t, 2) for j in range(N)]
    least = [bend.xreplace({t: BELOW_C}) for bend in bends]
    share, shift, longest = sp.Rational(11, 20), sp.Rational(1, 200), 126
    ends = [sp.Matrix([level, *[16] * (N - 1)]) for level in (16, 36)]
    chord = share * _production(0, 16) + (1 - share) * _production(0, 36)
    return {
        "curvature": Facts(
            f"convexity for every λ ≤ {longest}",
            [
                fact(
                    r"The curvature of $a_j\sqrt{t}$ rises with $t$,",
                    [g.diff(t) for g in bends],
                    ">",
                    0,
                ),
                fact(
                    "so on $C$ it is at least that at $3.16^2$, which is below $C$.",
                    BELOW_C,
                    "≤",
                    exact(examples.LOWER),
                ),
                fact(
                    f"There 1 plus {longest} times the curvature is positive.",
                    [1 + longest * bend for bend in least],
                    ">",
                    0,
                ),
            ],
            r"The subproblem of $f_3$ minimises $\lambda a_j\sqrt{t} + \frac12 (t - u_j)^2$ in "
            "each coordinate.",
        ),
        "concave": Counterexample(
            "a chord lies below f₃(x, ·), against A.1",
            "Let company 1 produce 16 or 36, and the others 16.",
            [_in_C(*ends)],
            [
                fact(
                    "At the mixture 25, with weights 11/20 and 9/20, its production cost exceeds "
                    "the same mixture of the two costs.",
                    _production(0, share * 16 + (1 - share) * 36),
                    ">",
                    chord,
                )
            ],
        ),
        "convexified": Facts(
            "all three parts are convex once (‖y‖² − ‖x‖²)/200 moves from f₂ to f₃",
            [
                semidefinite("$f_1$ is convex in $y$.", sp.hessian(sp.expand(_f1(x, y)), list(y))),
                fact("So is the new $f_2$, as every $c_j$ is at least 1/200.", list(c), "≥", shift),
                fact(
                    "So is the new $f_3$, as its curvature was at least $-1/100$.",
                    [bend + 2 * shift for bend in least],
                    "≥",
                    0,
                ),
                fact(
                    "$f_1(x, y) + f_1(y, z) - f_1(x, z) = "
                    r"\langle (A + 1.2B)(y - x), z - y\rangle$, so $f_1$ is of Lipschitz type.",
                    _f1(x, y) + _f1(y, z) - _f1(x, z),
                    "=",
                    ((A + exact(1.2) * B) * (y - x)).dot(z - y),
                ),
            ],
            "The costs are smooth on the box, so $f_2$ and $f_3$ meet both Hölder conditions.",
        ),
    }


def items() -> dict[str, Proof]:
    return _bifunctions() | _conditions()
