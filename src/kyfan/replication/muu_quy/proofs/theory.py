"""Sections 2 and 3 as checked steps and counterexamples."""

from typing import Any

import sympy as sp

from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, fact
from ...proofs.space import function, inner, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step

x, y, w = vectors("x", "y", "w")
xk, after, solution, gk = vectors("x^{k}", "x^{k+1}", r"x^{\ast}", "g^{k}")
beta, sigma, gamma, c, r, R = scalars(r"\beta", r"\sigma_{k}", r"\gamma_{k}", "c", "r", "R")
f, g, h = function("f"), function("g"), function("h")

ERROR, NEXT_ERROR = norm(xk - solution) ** 2, norm(after - solution) ** 2
DIRECTION = f(xk, solution) + inner(gk, xk - solution) >= -sigma
DESCENT = sp.Le(NEXT_ERROR, (1 - 2 * beta * sigma) * ERROR + sigma**2 * (2 + norm(gk) ** 2))


def _existence() -> dict[str, Proof]:
    x0, y0, far = vectors("x^{0}", "y^{0}", "x^{r}")
    t = sp.Symbol("t", nonnegative=True)
    return {
        "ball": Step(
            "the example's modulus",
            (R - norm(y)) * g(y, x) <= -beta * (R - r) * norm(x - y) ** 2,
            {
                "the premise": (R - norm(x)) * g(x, y) >= 0,
                "strong monotonicity": g(x, y) + g(y, x) <= -beta * norm(x - y) ** 2,
                "the ball": norm(y) <= r,
            },
            {
                "the premise": (R - norm(y)) / (R - norm(x)),
                "strong monotonicity": R - norm(y),
                "the ball": beta * norm(x - y) ** 2,
            },
            ranges={beta: POSITIVE, norm(x): (-sp.oo, R), norm(y): (-sp.oo, R)},
        ),
        "unique": Step(
            "uniqueness",
            norm(x - y) ** 2 <= 0,
            {
                "the second point is a solution": f(y, x) >= 0,
                "strong pseudomonotonicity, as the first is one": f(y, x)
                <= -beta * norm(x - y) ** 2,
            },
            {
                "the second point is a solution": 1 / beta,
                "strong pseudomonotonicity, as the first is one": 1 / beta,
            },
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
            {"(2.1)": 1, "a subgradient": 1},
            [(1 / (2 * beta), w + beta * (far - y0))],
            {beta: POSITIVE},
            "No point with $f(x^r, y^0) \\ge 0$ lies far from $y^0$.",
        ),
        "jump": Counterexample(
            "an operator with a jump",
            r"On $\mathbb{R}$ let $F(x) = x + 1$ for $x \ge 0$, and $F(x) = x - 1$ otherwise.",
            [
                fact(
                    r"$F(0) \ge F(0^-)$: it is upper semicontinuous as a real function",
                    t + 1,
                    "≥",
                    -t - 1,
                )
            ],
            [
                fact(r"$F \ge 1$ on the right", t + 1, "≥", 1),
                fact(r"$F \le -1$ on the left, so it has no zero", -t - 1, "≤", -1),
            ],
            ["$F(x) - x$ never falls, so $F$ is strongly monotone"],
        ),
    }


def _theorem() -> dict[str, Proof]:
    start, step = sp.Integer(10), sp.Rational(1, 2)
    return {
        "3.3": Step(
            "inequality (3.3)",
            DESCENT,
            {
                "the projection": inner(xk - sigma * gk - after, solution - after) <= 0,
                "the direction (3.2)": DIRECTION,
                "strong pseudomonotonicity": f(xk, solution) <= -beta * ERROR,
            },
            {
                "the projection": 2,
                "the direction (3.2)": 2 * sigma,
                "strong pseudomonotonicity": 2 * sigma,
            },
            [(1, xk - sigma * gk - after)],
            {sigma: POSITIVE},
        ),
        "3.8": Step(
            "inequality (3.8) with c₀ = 2 + c²",
            sp.Le(NEXT_ERROR, (1 - 2 * beta * sigma) * ERROR + (2 + c**2) * sigma**2),
            {"(3.3)": DESCENT, "bounded directions": norm(gk) <= c},
            {"(3.3)": 1, "bounded directions": sigma**2 * (c + norm(gk))},
            ranges={c: POSITIVE},
        ),
        "3.8 printed": Counterexample(
            "F(x) = x on [−10, 10], one step of ½ from 10",
            r"Take $f = x(y - x)$ on $[-10, 10]$, with $x^1 = 10$, $\sigma_1 = 1/2$ and "
            r"$g^k = x^k$. The solution is 0, and $c = 10$ bounds every direction.",
            [_modulus_is_one(lambda u: u)],
            [
                fact(
                    r"$\Vert x^2 - x^\ast\Vert^2 = 25$ exceeds "
                    r"$(1 - 2\beta\sigma_1)\Vert x^1 - x^\ast\Vert^2 + (2 + c)\sigma_1^2 = 3$",
                    [
                        (start - step * start) ** 2,
                        (1 - 2 * step) * start**2 + (2 + start) * step**2,
                    ],
                    "=",
                    [25, 3],
                )
            ],
        ),
    }


def _modulus_is_one(F: Any) -> Fact:
    """Strong monotonicity of an operator on the line, in the midpoint m and half-distance d."""
    m, d = sp.symbols("m d", real=True)
    rise = (F(m + d) - F(m - d)) * 2 * d
    return fact(r"$f$ is strongly monotone with $\beta = 1$", rise, "≥", (2 * d) ** 2)


def _remark() -> dict[str, Proof]:
    def update(u: Any, k: Any) -> Any:
        return u - (u**3 + u) / k

    s, t = sp.symbols("s t", nonnegative=True)
    k, path = 1 + s, [sp.Integer(2)]
    for i in (1, 2, 3):
        path.append(update(path[-1], i))
    (Fx,) = vectors(r"F(x^{k})")
    return {
        "cubic": Counterexample(
            "f = (x³ + x)(y − x) on ℝ, with σₖ = 1/k from 2",
            r"On $\mathbb{R}$ take the polynomial $f = (x^3 + x)(y - x)$, its gradient "
            r"$g^k = (x^k)^3 + x^k$, $\sigma_k = 1/k$ and $x^1 = 2$. The solution is 0.",
            [_modulus_is_one(lambda u: u**3 + u)],
            [
                fact("the iterates are 2, −8, 252, −5,334,168", path, "=", [2, -8, 252, -5334168]),
                fact("the update is odd in $x$", update(-t, k), "=", -update(t, k)),
                fact(
                    r"$x^k \ge 2k$ gives $-x^{k+1} \ge 2(k + 1)$, so by induction neither the "
                    "iterates nor the directions are bounded",
                    -update(2 * k + t, k),
                    "≥",
                    2 * (k + 1),
                ),
            ],
        ),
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
            {
                "the projection": 2,
                "the direction (3.2)": 2 * sigma / gamma,
                "pseudomonotonicity": 2 * sigma / gamma,
                "the divisor is at least 1": 2 * sigma**2 / gamma,
                "and at least the direction's length": sigma**2 * (gamma + norm(gk)) / gamma**2,
            },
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
            {
                "a subgradient of the constraint": 1,
                "a point of C": 1,
                "an iterate on the boundary": 1,
            },
            [(sigma, sp.S.One)],
            {sigma: POSITIVE},
            r"Here $C = \lbrace x : h(x) \le 0\rbrace$ and $g^k = F(x^k) + w$.",
        ),
    }


def items() -> dict[str, Proof]:
    return _existence() | _theorem() | _remark()
