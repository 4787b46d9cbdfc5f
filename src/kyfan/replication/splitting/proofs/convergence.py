"""The proof of Theorem 3.2, step by step, and Remark 3.3.

The copy has lost many bars and tildes. Each is placed here where the step needs it.
"""

from typing import Any

import sympy as sp

from ...proofs import Proof
from ...proofs.facts import Facts, fact
from ...proofs.space import function, inner, latex, norm, power, scalars, vectors
from ...proofs.steps import POSITIVE, Step

x, bar, tilde, new = vectors("x^k", r"\bar{x}^k", r"\tilde{x}^k", "x^{k+1}")
y, star, u, v, w = vectors("y", r"x^\ast", "u", "v", "w")
f, f1, f2, f3, fi = map(function, ("f", "f_1", "f_2", "f_3", "f_i"))
lam, Q, gamma, L2, L3 = scalars(r"\lambda", "Q", r"\gamma", "L_2", "L_3")
tau, tau2, tau3, E2, E3, D = scalars(r"\tau", r"\tau_2", r"\tau_3", "E_2", "E_3", "D")

ERRORS = 2 * E2 + 2 * E3 + 2 * lam * D


def _prox(part: Any, u: Any, v: Any, y: Any) -> Any:
    """(3.4), (3.5) or (3.6), for the prox step of `part` from u to v."""
    return inner(u - v, y - u) <= lam * (part(u, y) - part(u, v)) - norm(v - u) ** 2


def _descent(part: Any, u: Any, v: Any, error: Any) -> Any:
    """(3.14) or (3.15)."""
    return norm(v - y) ** 2 <= norm(u - y) ** 2 + 2 * lam * part(u, y) + 2 * error


def _3_7(part: Any, u: Any, v: Any) -> Any:
    return norm(v - u) ** 2 <= -lam * part(u, v)


_3_13 = norm(bar - y) ** 2 <= (
    norm(x - y) ** 2 + 2 * lam * f1(bar, y) + (Q * lam) ** 2 * norm(bar - y) ** 2
)


def _3_16(y: Any) -> Any:
    growth = 2 * lam * f(bar, y) + (Q * lam) ** 2 * norm(bar - y) ** 2
    return norm(new - y) ** 2 <= norm(x - y) ** 2 + growth + ERRORS


def excess_in_3_16(bifunction: Any, L: Any, step: Any, *points: Any) -> Any:
    """Its left side less its right on the line, at y = 0 and with Q = τ = 1 and L₂ = L₃ = L."""
    values = dict(zip((x, bar, new), points, strict=True)) | {y: 0, Q: 1, lam: step}
    values |= {E2: (L * step) ** 2, E3: (L * step) ** 2, D: L * L * step}
    excess = (_3_16(y).lhs - _3_16(y).rhs).replace(f, bifunction)
    return excess.xreplace(values).replace(norm, abs)


def _one_prox_step() -> dict[str, Proof]:
    return {
        "3.4": Step(
            "(3.4)–(3.6)",
            _prox(fi, u, v, y),
            {
                "optimality (3.2)": inner(u - v - lam * w, y - v) <= 0,
                "convexity (3.3)": inner(w, y - v) <= fi(u, y) - fi(u, v),
            },
            [1, lam],
            ranges={lam: POSITIVE},
            setting="The prox step of $f_i$ goes from $u$ to $v$, where $f_i(u, \\cdot)$ has the "
            "subgradient $w$, and $y$ is any point of $C$.",
        ),
    }


def _bounds(part: Any, u: Any, v: Any, L: Any, tau: Any, equations: tuple[str, ...]) -> list[Step]:
    """The length of the prox step from u to v, and its error term.

    `equations` are the paper's numbers for the prox step's inequality and for these two bounds.
    """
    prox, length, error = equations
    log_d, log_bound = scalars("s", "t")
    holder = L * power(norm(v - u), tau)
    root = {"the Hölder bound, in logarithms": 2 * log_d <= log_bound + tau * log_d}
    logs = rf"Here $s = \log {latex(norm(v - u))}$ and $t = \log({L}\lambda)$, if the step moves."
    return [
        Step(
            f"{prox} at its own centre",
            _3_7(part, u, v),
            {prox: _prox(part, u, v, u), "zero diagonal": sp.Eq(part(u, u), 0)},
            [1, -lam],
        ),
        Step(
            f"the Hölder bound before {length}",
            norm(v - u) ** 2 <= lam * holder,
            {f"{prox} at its own centre": _3_7(part, u, v), "Hölder": -part(u, v) <= holder},
            [1, lam],
            ranges={lam: POSITIVE, tau: POSITIVE},
            setting="Either Hölder condition gives the second hypothesis, as the part is zero "
            "where its two arguments are equal.",
        ),
        Step(
            length,
            log_d <= log_bound / (2 - tau),
            root,
            [1 / (2 - tau)],
            ranges={tau: (0, 2)},
            setting=logs,
        ),
        Step(
            error,
            log_bound + tau * log_d <= 2 * log_bound / (2 - tau),
            root,
            [tau / (2 - tau)],
            ranges={tau: (0, 2)},
            setting=rf"{logs} The left side bounds $\log(\lambda |{latex(part(u, v))}|)$.",
        ),
    ]


def _later_prox_steps() -> dict[str, Proof]:
    third = _bounds(f3, tilde, new, L3, tau3, ("(3.6)", "(3.9)", "(3.10)"))
    second = _bounds(f2, bar, tilde, L2, tau2, ("(3.5)", "(3.11)", "(3.12)"))
    keys = "3.7", "3.8", "3.9", "3.10", "3.7.f2", "3.8.f2", "3.11", "3.12"
    return dict(zip(keys, third + second, strict=True))


def _one_update() -> dict[str, Proof]:
    lipschitz = f1(x, y) - f1(x, bar) - f1(bar, y) <= Q * norm(x - bar) * norm(bar - y)
    (Ei,), moved = scalars("E_i"), L3 * power(norm(tilde - bar), tau3)
    repair = "Hölder condition (i) for f₃, which the theorem does not assume"
    return {
        "3.13": Step(
            "(3.13)",
            _3_13,
            {"(3.4)": _prox(f1, x, bar, y), "Lipschitz type": lipschitz},
            [2, 2 * lam],
            [(1, Q * lam * norm(bar - y) - norm(x - bar))],
            {lam: POSITIVE},
        ),
        "3.14": Step(
            "(3.14) and (3.15)",
            _descent(fi, u, v, Ei),
            {"(3.5) or (3.6)": _prox(fi, u, v, y), "(3.10) or (3.12)": -lam * fi(u, v) <= Ei},
            [2, 2],
            [(1, v - u)],
        ),
        "3.16": Step(
            "(3.16)",
            _3_16(y),
            {
                "(3.13)": _3_13,
                "(3.14)": _descent(f2, bar, tilde, E2),
                "(3.15)": _descent(f3, tilde, new, E3),
                "the splitting": sp.Eq(f(bar, y), f1(bar, y) + f2(bar, y) + f3(bar, y)),
                repair: f3(tilde, y) - f3(bar, y) <= moved,
                "(3.11)": moved <= D,
            },
            dict.fromkeys(("(3.13)", "(3.14)", "(3.15)"), 1)
            | dict.fromkeys(("the splitting", repair, "(3.11)"), 2 * lam),
            ranges={lam: POSITIVE, tau3: POSITIVE},
            setting=r"Here $D = L_3 (L_2\lambda)^{\tau_3/(2 - \tau_2)}$.",
        ),
    }


def _recursion() -> dict[str, Proof]:
    (kappa,), drift = scalars(r"\kappa"), norm(bar - new) ** 2
    short = {"(3.9)": norm(new - tilde) ** 2 <= E3, "(3.11)": norm(tilde - bar) ** 2 <= E2}
    return {
        "3.19": Step(
            "(3.17)–(3.19)",
            (1 + lam * (1 - lam) * kappa) * norm(new - star) ** 2
            <= norm(x - star) ** 2 + (1 - lam) * kappa * drift + ERRORS,
            {
                "(3.16) at the solution": _3_16(star),
                "strong pseudomonotonicity": f(bar, star) <= -gamma * norm(bar - star) ** 2,
                "notation": sp.Eq(2 * gamma - Q**2 * lam, kappa),
            },
            [1, 2 * lam, lam * norm(bar - star) ** 2],
            [(kappa, bar - new + lam * (new - star))],
            {lam: (0, 1), kappa: POSITIVE},
            "The steps vanish, so these ranges hold from some $k$ on.",
        ),
        "3.21": Step(
            "(3.20) and (3.21)",
            drift <= E2 + 3 * E3 + 2 * lam * D,
            {
                "(3.6)": _prox(f3, tilde, new, bar),
                **short,
                "(3.10)": -lam * f3(tilde, new) <= E3,
                "Hölder and (3.11)": f3(tilde, bar) <= D,
            },
            {"(3.6)": 2, "(3.9)": 1, "(3.11)": 1, "(3.10)": 2, "Hölder and (3.11)": 2 * lam},
            [(2, new - tilde)],
            {lam: POSITIVE},
        ),
        "summable": Step(
            "the order of λD",
            2 / (2 - tau) <= 1 + tau3 / (2 - tau2),
            {"τ is at most τ₂": tau <= tau2, "τ is at most τ₃": tau <= tau3},
            [tau / ((2 - tau) * (2 - tau2)), 1 / (2 - tau2)],
            ranges={tau: (0, 2), tau2: (0, 2)},
            setting=r"The right side is the power of $\lambda$ in $\lambda D$, so (B.3) makes "
            "that term summable, as it does $E_2$ and $E_3$.",
        ),
    }


def _remark() -> dict[str, Proof]:
    s, t = sp.Symbol("s", nonnegative=True), sp.Symbol("t", positive=True)
    formula = 2 / (2 - tau)
    p = formula.subs(tau, 1 / (1 + s))  # for every τ in (0, 1]
    alpha = (1 / p + t) / (1 + t)  # every number between 1/p and 1
    return {
        "remark.a": Facts(
            "the exponents of Remark 3.3(a)",
            [
                fact(r"$p \gt RIGHT$, so there is such an $\alpha$.", p, ">", 1),
                fact(r"$p \le RIGHT$.", p, "≤", 2),
                fact(r"$\alpha \gt RIGHT$, so the steps vanish.", alpha, ">", 0),
                fact(r"$\alpha \lt RIGHT$, so $\sum \lambda_k$ diverges.", alpha, "<", 1),
                fact(r"$\alpha p \gt RIGHT$, so $\sum \lambda_k^p$ converges.", alpha * p, ">", 1),
            ],
            rf"Let $0 \lt \tau \le 1$, $p = {latex(formula)}$, $1/p \lt \alpha \lt 1$ and "
            r"$\lambda_k = k^{-\alpha}$.",
            [r"A sum $\sum k^{-s}$ is finite exactly when $s \gt 1$."],
        ),
        "remark.d": Step(
            "a zero part moves nothing",
            norm(v - u) ** 2 <= 0,
            {"(3.7)": _3_7(fi, u, v), "the part is zero": sp.Eq(fi(u, v), 0)},
            [1, lam],
        ),
    }


def items() -> dict[str, Proof]:
    return _one_prox_step() | _later_prox_steps() | _one_update() | _recursion() | _remark()
