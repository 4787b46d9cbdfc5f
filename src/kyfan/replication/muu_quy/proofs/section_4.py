"""Section 4's statements about the market, on its printed data and in exact arithmetic."""

from typing import Any

import sympy as sp

from ....problems.papers import muu_quy
from ....problems.papers.dinh_kim import CAPACITY, COMPANY
from ...proofs import Proof
from ...proofs.facts import Counterexample, Facts, exact, fact, in_box, point, semidefinite
from ...proofs.space import latex
from ...six_units import quadratic_costs

_MARKET = muu_quy.market()
A, B = map(exact, _MARKET.matrices())
INTERCEPT = exact(_MARKET.demand.price(0.0))
COSTS = exact(quadratic_costs(muu_quy.COSTS))
_A, _B = sp.symbols("A B")
x, y = (sp.Matrix(sp.symbols(f"{name}1:7")) for name in "xy")

PRINTED = sp.Rational(1, 2)  # the weight of By in f, as printed
MEANT = sp.Integer(1)  # the weight for which the paper's sums hold


def unit_costs(u: Any) -> list[sp.Expr]:
    return [COSTS[j, 0] * u[j] ** 2 + COSTS[j, 1] * u[j] for j in range(6)]


def _matrix(formula: sp.Expr) -> Any:
    """The value of a formula in the letters A and B."""
    return formula.coeff(_A) * A + formula.coeff(_B) * B


def _slopes(weight: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The matrices of x and of y in f."""
    return _A + (2 - weight) * _B, weight * _B


def f(u: Any, v: Any, weight: sp.Expr = PRINTED) -> sp.Expr:
    P, Q = map(_matrix, _slopes(weight))
    slope = P * u + Q * v - INTERCEPT * sp.ones(6, 1)
    return slope.dot(v - u) + sum(unit_costs(v)) - sum(unit_costs(u))


def f1(u: Any, v: Any, weight: sp.Expr = PRINTED) -> sp.Expr:
    return f(u, v, weight) - (B * (v - u)).dot(v - u) / 2


def _both_ways(g: Any, u: Any, v: Any, weight: sp.Expr = PRINTED) -> sp.Expr:
    return g(u, v, weight) + g(v, u, weight)


def _sum(name: str, formula: sp.Expr) -> str:
    matrix = f"({formula})" if formula.is_Add else formula
    return rf"${name}(x, y) + {name}(y, x) = -\langle {matrix}d,\, d\rangle$"


def _sums() -> dict[str, Proof]:
    u, v = exact([2, 0, 0, 0, 0, 0]), exact([0, 2, 0, 0, 0, 0])
    d, inside = v - u, in_box(0, CAPACITY, u, v)
    points = f"Take $x = {point(u)}$ and $y = {point(v)}$, and $d = y - x$."
    meant = "({})x + {}y".format(*_slopes(MEANT))
    found: dict[str, Proof] = {}
    for g, name, shown, formula in ((f, "f", "f", _A), (f1, "f₁", "f_1", _A + _B)):
        M, identity = _matrix(formula), _sum(shown, formula)
        differs = fact(
            f"{identity} would read $LEFT = RIGHT$", _both_ways(g, u, v), "≠", -(M * d).dot(d)
        )
        holds = fact(identity, _both_ways(g, x, y, MEANT), "=", -(M * (y - x)).dot(y - x))
        found[f"{g.__name__}.printed"] = Counterexample(
            f"the sum for {name} at {point(u)} and {point(v)}", points, [inside], [differs]
        )
        found[f"{g.__name__}.meant"] = Facts(
            f"the sum for {name} with {meant}", [holds], "Here $d = y - x$."
        )
    M = _matrix(formula := _A + _B)
    monotone = [
        fact(_sum("f", formula), _both_ways(f, x, y), "=", -(M * (y - x)).dot(y - x)),
        semidefinite(f"${formula}$ is positive semidefinite", M),
    ]
    rise = _both_ways(f, u, v, MEANT)
    return found | {
        "A": Facts(
            "a direction of negative curvature",
            [fact(r"$\langle Ad,\, d\rangle = LEFT$ is negative", (A * d).dot(d), "<", 0)],
            points,
        ),
        "monotone": Facts("the printed f is monotone", monotone, "Here $d = y - x$."),
        "nonmonotone": Facts(
            f"with {meant} it is not monotone",
            [inside, fact(f"$f(x, y) + f(y, x) = {rise}$ is positive", rise, ">", 0)],
            points,
        ),
    }


def _equivalences() -> dict[str, Proof]:
    def gradient(g: Any) -> Any:
        return sp.Matrix([sp.expand(g(x, y))]).jacobian(y).T

    slope, slope_1, on_diagonal = gradient(f), gradient(f1), dict(zip(y, x, strict=True))
    operator, curvature = slope.xreplace(on_diagonal), slope.jacobian(y)
    price, costs = INTERCEPT - 2 * sum(x), unit_costs(x)
    owned = [[j for j in range(6) if COMPANY[j] == COMPANY[i]] for i in range(6)]
    margins = sp.Matrix(
        [sp.diff(sum(price * x[j] - costs[j] for j in owned[i]), x[i]) for i in range(6)]
    )
    own_curvature = margins.jacobian(x).multiply_elementwise(B.applyfunc(sp.sign))
    u, v = exact([40, 30, 15, 20, 10, 14]), exact([40, 30, 15, 20, 14, 10])
    swapped = [[f1(u, v, weight), f1(v, u, weight)] for weight in (PRINTED, MEANT)]
    convex = semidefinite(r"$f(x, \cdot)$ is convex", curvature)
    return {
        "nash": Facts(
            "(EP) and the game have the same optimality conditions",
            [
                fact(
                    r"$-\nabla_2 f(x, x)$ is each unit's marginal profit to its owner",
                    operator,
                    "=",
                    -margins,
                ),
                convex,
                semidefinite("each company's profit is concave in its own outputs", -own_curvature),
            ],
        ),
        "4.1": Facts(
            "f and f₁ have the same optimality conditions",
            [
                fact(
                    r"$\nabla_2 f_1(x, x) = \nabla_2 f(x, x)$",
                    slope_1.xreplace(on_diagonal),
                    "=",
                    operator,
                ),
                convex,
                semidefinite(r"$f_1(x, \cdot)$ is convex", slope_1.jacobian(y)),
            ],
        ),
        "swap": Counterexample(
            f"f₁(x, y) = f₁(y, x) = 0 at x = {point(u)}, y = {point(v)}",
            f"Take $x = {point(u)}$ and $y = {point(v)}$.",
            [
                in_box(0, CAPACITY, u, v),
                fact(
                    "$f_1(x, y) = RIGHT$, under either reading of $f$",
                    [s[0] for s in swapped],
                    "=",
                    0,
                ),
            ],
            [
                fact(r"$x \ne y$", u, "≠", v),
                fact("$f_1(y, x) = RIGHT$, under either reading", [s[1] for s in swapped], "=", 0),
                *(
                    fact(
                        f"${latex(formula)}$ has only rank $LEFT$",
                        _matrix(formula).rank(),
                        "<",
                        len(u),
                    )
                    for formula in (_A + _B, _A + 2 * _B)
                ),
            ],
        ),
        "operator": Facts(
            "the operator is strongly monotone",
            [
                semidefinite(
                    r"the derivative of $x \mapsto \nabla_2 f(x, x)$ is positive definite",
                    operator.jacobian(x),
                    strictly=True,
                )
            ],
        ),
    }


def items() -> dict[str, Proof]:
    return _sums() | _equivalences()
