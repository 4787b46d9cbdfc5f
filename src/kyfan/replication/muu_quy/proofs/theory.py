"""Sections 2 and 3 as checked steps and counterexamples."""

from itertools import accumulate
from typing import Any

import sympy as sp

from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, fact, in_box, interval, point
from ...proofs.space import function, inner, latex, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step

x, y, w = vectors("x", "y", "w")
xk, after, solution, gk = vectors("x^{k}", "x^{k+1}", r"x^{\ast}", "g^{k}")
beta, sigma, gamma, c, r, R = scalars(r"\beta", r"\sigma_{k}", r"\gamma_{k}", "c", "r", "R")
f, g, h = function("f"), function("g"), function("h")

ERROR, NEXT_ERROR = norm(xk - solution) ** 2, norm(after - solution) ** 2
DIRECTION = f(xk, solution) + inner(gk, xk - solution) >= -sigma


def _bound(c0: Any) -> Any:
    """The right side of (3.3) and of (3.8)."""
    return (1 - 2 * beta * sigma) * ERROR + c0 * sigma**2


DESCENT = sp.Le(NEXT_ERROR, _bound(2 + norm(gk) ** 2))


def _existence() -> dict[str, Proof]:
    x0, y0, far = vectors("x^{0}", "y^{0}", "x^{r}")
    return {
        "ball": Step(
            "the example's modulus",
            (R - norm(y)) * g(y, x) <= -beta * (R - r) * norm(x - y) ** 2,
            {
                "the premise": (R - norm(x)) * g(x, y) >= 0,
                "strong monotonicity": g(x, y) + g(y, x) <= -beta * norm(x - y) ** 2,
                "the ball": norm(y) <= r,
            },
            [(R - norm(y)) / (R - norm(x)), R - norm(y), beta * norm(x - y) ** 2],
            ranges={beta: POSITIVE, R: POSITIVE, norm(x): (-sp.oo, R), norm(y): (-sp.oo, R)},
        ),
        "unique": Step(
            "uniqueness",
            norm(x - y) ** 2 <= 0,
            {
                "the second point is a solution": f(y, x) >= 0,
                "strong pseudomonotonicity, as the first is one": f(y, x)
                <= -beta * norm(x - y) ** 2,
            },
            [1 / beta, 1 / beta],
            ranges={beta: POSITIVE},
        ),
        "coercive": Step(
            "the bound behind coercivity",
            beta / 2 * norm(far - y0) ** 2
            <= norm(w) ** 2 / (2 * beta) - f(y0, x0) - inner(w, y0 - x0),
            {
                "(2.1)": f(y0, far) + beta * norm(far - y0) ** 2 <= 0,
                "a subgradient": f(y0, far) >= f(y0, x0) + inner(w, far - x0),
            },
            [1, 1],
            [(1 / (2 * beta), w + beta * (far - y0))],
            {beta: POSITIVE},
            "No point with $f(x^r, y^0) \\ge 0$ lies far from $y^0$.",
        ),
    }


def _theorem() -> dict[str, Proof]:
    total, first = scalars("S", "E")
    c0, fall = 2 + c**2, 2 * beta * sigma * ERROR
    return {
        "3.3": Step(
            "inequality (3.3)",
            DESCENT,
            {
                "the projection": inner(xk - sigma * gk - after, solution - after) <= 0,
                "the direction (3.2)": DIRECTION,
                "strong pseudomonotonicity": f(xk, solution) <= -beta * ERROR,
            },
            [2, 2 * sigma, 2 * sigma],
            [(1, xk - sigma * gk - after)],
            {sigma: POSITIVE},
        ),
        "3.8": Step(
            "inequality (3.8) with c₀ = 2 + c²",
            sp.Le(NEXT_ERROR, _bound(c0)),
            {"(3.3)": DESCENT, "bounded directions": norm(gk) <= c},
            [1, sigma**2 * (c + norm(gk))],
            ranges={c: POSITIVE},
        ),
        "sums_from_1": Step(
            "(3.9) with both sums from j = 1",
            NEXT_ERROR + total + fall <= first + c0 * sigma**2,
            {"(3.9) for k − 1": ERROR + total <= first, "(3.8)": sp.Le(NEXT_ERROR, _bound(c0))},
            [1, 1],
            setting=r"This is the step of an induction. $S$ is the left sum of (3.9) for $k - 1$, "
            "and $E$ its right side. For $k = 1$ the first hypothesis is an equality.",
        ),
    }


def _remark() -> dict[str, Proof]:
    (Fx,) = vectors(r"F(x^{k})")
    return {
        "damped": Step(
            "bounded iterates with the step σₖ/max{1, ‖gᵏ‖}",
            sp.Le(NEXT_ERROR, ERROR + 3 * sigma**2),
            {
                "the projection": inner(xk - sigma / gamma * gk - after, solution - after) <= 0,
                "the direction (3.2)": DIRECTION,
                "pseudomonotonicity": f(xk, solution) <= 0,
                "the divisor is at least 1": gamma >= 1,
                "and at least the direction's length": gamma >= norm(gk),
            },
            [
                2,
                2 * sigma / gamma,
                2 * sigma / gamma,
                2 * sigma**2 / gamma,
                sigma**2 * (gamma + norm(gk)) / gamma**2,
            ],
            [(1, xk - sigma / gamma * gk - after)],
            {sigma: POSITIVE, gamma: POSITIVE},
            r"Here $\gamma_k = \max\lbrace 1, \Vert g^k\Vert\rbrace$ divides the step.",
        ),
        "normal": Step(
            "a boundary direction satisfies (3.10)",
            inner(Fx, y - xk) + inner(Fx + w, xk - y) >= -sigma,
            {
                "a subgradient of the constraint": h(y) >= h(xk) + inner(w, y - xk),
                "a point of C": h(y) <= 0,
                "an iterate on the boundary": sp.Eq(h(xk), 0),
            },
            [1, 1, 1],
            [(sigma, sp.S.One)],
            {sigma: POSITIVE},
            r"Here $C = \lbrace x : h(x) \le 0\rbrace$ and $g^k = F(x^k) + w$.",
        ),
    }


# The counterexamples take f(x, y) = F(x)(y − x) on the line, with F a formula in `u`.
u, d = sp.symbols("x d", real=True)
s, t = sp.symbols("s t", nonnegative=True)
MODULUS = 1


def _strongly_monotone(F: Any) -> Fact:
    """In a midpoint and a half-distance, which gives every pair of points."""
    gap = 2 * d
    rise = (F.subs(u, u + d) - F.subs(u, u - d)) * gap
    statement = rf"${latex(F)}$ is strongly monotone with $\beta = {MODULUS}$."
    return fact(statement, rise, "≥", MODULUS * gap**2)


def _solves(F: Any) -> Fact:
    return fact("$F(0) = RIGHT$, so the solution is 0.", F.subs(u, 0), "=", 0)


def _jump() -> Counterexample:
    right, left = u + 1, u - 1
    return Counterexample(
        "an operator with a jump",
        rf"On $\mathbb{{R}}$ let $F(x) = {latex(right)}$ for $x \ge 0$, and ${latex(left)}$ "
        "otherwise.",
        [
            *map(_strongly_monotone, (right, left)),
            fact(
                r"At 0 it jumps up by $LEFT$. So $F$ is strongly monotone, and upper "
                "semicontinuous as a real function.",
                (right - left).subs(u, 0),
                "≥",
                0,
            ),
        ],
        [
            fact(r"$F$ is positive for $x \ge 0$,", right.subs(u, t), ">", 0),
            fact(r"and negative for $x \lt 0$, so it has no zero.", left.subs(u, -t), "<", 0),
        ],
    )


def _one_step(equation: str, start: int, step: Any, right_side: Any) -> Counterexample:
    """A first step after which the squared error exceeds an equation's right side."""
    F, radius = u, 10
    largest, new = F.subs(u, radius), start - step * F.subs(u, start)
    values = {c: largest, ERROR: start**2, sigma: step, beta: MODULUS}
    return Counterexample(
        f"F(x) = {F} on [−{radius}, {radius}], one step of {step} from {start}",
        rf"Take $f = F(x)(y - x)$ with $F(x) = {latex(F)}$ on $C = [-{radius}, {radius}]$. Let "
        rf"$g^k = F(x^k)$, $\sigma_k = {latex(step / sp.Symbol('k'))}$ and $x^1 = {start}$, so "
        f"that $x^2 = {new}$.",
        [
            _strongly_monotone(F),
            _solves(F),
            in_box(-radius, radius, [start], [new]),
            fact(r"$\sigma_1 = LEFT$ is positive.", step, ">", 0),
            fact(
                "$c = RIGHT$ bounds every direction on $C$.",
                [[F.subs(u, v), -F.subs(u, v)] for v in interval(-radius, radius)],
                "≤",
                largest,
            ),
        ],
        [
            fact(
                rf"For $k = 1$, {equation} is ${latex(sp.Le(NEXT_ERROR, right_side))}$. It "
                r"reads $LEFT \le RIGHT$.",
                new**2,
                ">",
                right_side.xreplace(values),
            )
        ],
    )


def _cubic() -> Counterexample:
    F, start, growth, k = u**3 + u, 2, 2, 1 + s

    def update(v: Any, k: Any) -> Any:
        return v - F.subs(u, v) / k

    path = list(accumulate(range(1, 4), update, initial=start))
    return Counterexample(
        f"f = F(x)(y − x) on ℝ with a cubic F, and σₖ = 1/k from {start}",
        rf"On $\mathbb{{R}}$ take the polynomial $f = F(x)(y - x)$ with $F(x) = {latex(F)}$. Let "
        rf"$g^k = F(x^k)$ and $\sigma_k = 1/k$. The first iterates are ${point(path)}$.",
        [_strongly_monotone(F), _solves(F)],
        [
            fact(rf"$|x^k| \ge {growth}k$ holds for $k = 1$.", [start, growth], "≥", [growth, 1]),
            fact("The update is odd in $x$.", update(-u, k), "=", -update(u, k)),
            fact(
                rf"$x^k \ge {growth}k$ gives $-x^{{k+1}} \ge {growth}(k + 1)$.",
                -update(growth * k + t, k),
                "≥",
                growth * (k + 1),
            ),
        ],
        ["By induction the iterates are unbounded. So are the directions, by strong monotonicity."],
    )


def items() -> dict[str, Proof]:
    examples = {
        "jump": _jump(),
        "cubic": _cubic(),
        "3.8 printed": _one_step("(3.8)", 10, sp.S.Half, _bound(2 + c)),
        "sums_from_2": _one_step("(3.9) has empty sums, and", 1, 3, ERROR),
    }
    return _existence() | _theorem() | _remark() | examples
