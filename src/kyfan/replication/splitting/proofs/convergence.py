"""The proof of Theorem 3.2, step by step, and Remark 3.3.

The copy has lost many bars and tildes. Each is placed here where the step needs it.
"""

from typing import Any

import sympy as sp

from ...proofs import Proof
from ...proofs.facts import Facts, fact
from ...proofs.space import function, inner, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step

x, bar, tilde, new = vectors("x^k", r"\bar{x}^k", r"\tilde{x}^k", "x^{k+1}")
y, star, u, v, w = vectors("y", r"x^\ast", "u", "v", "w")
f, f1, f2, f3, fi = map(function, ("f", "f_1", "f_2", "f_3", "f_i"))
lam, Q, gamma, L, L3 = scalars(r"\lambda", "Q", r"\gamma", "L", "L_3")
tau, tau2, tau3, E2, E3, D = scalars(r"\tau", r"\tau_2", r"\tau_3", "E_2", "E_3", "D")

ERRORS = 2 * E2 + 2 * E3 + 2 * lam * D


def _prox(part: Any, u: Any, v: Any, y: Any) -> Any:
    """(3.4), (3.5) or (3.6), for the prox step of `part` from u to v."""
    return inner(u - v, y - u) <= lam * (part(u, y) - part(u, v)) - norm(v - u) ** 2


def _descent(part: Any, u: Any, v: Any, error: Any) -> Any:
    """(3.14) or (3.15)."""
    return norm(v - y) ** 2 <= norm(u - y) ** 2 + 2 * lam * part(u, y) + 2 * error


_3_7 = norm(v - u) ** 2 <= -lam * fi(u, v)
_3_13 = norm(bar - y) ** 2 <= (
    norm(x - y) ** 2 + 2 * lam * f1(bar, y) + (Q * lam) ** 2 * norm(bar - y) ** 2
)


def _3_16(y: Any) -> Any:
    growth = 2 * lam * f(bar, y) + (Q * lam) ** 2 * norm(bar - y) ** 2
    return norm(new - y) ** 2 <= norm(x - y) ** 2 + growth + ERRORS


def _one_prox_step() -> dict[str, Proof]:
    log_d, log_bound = scalars("s", "t")
    root = {"the last step, in logarithms": 2 * log_d <= log_bound + tau * log_d}
    in_logs = r"Here $s = \log \Vert v - u\Vert$ and $t = \log(L\lambda)$, for $v \ne u$."
    return {
        "3.4": Step(
            "(3.4)–(3.6)",
            _prox(fi, u, v, y),
            {
                "optimality (3.2)": inner(u - v - lam * w, y - v) <= 0,
                "convexity (3.3)": inner(w, y - v) <= fi(u, y) - fi(u, v),
            },
            {"optimality (3.2)": 1, "convexity (3.3)": lam},
            ranges={lam: POSITIVE},
            setting="The prox step of $f_i$ goes from $u$ to $v$, where $f_i(u, \\cdot)$ has the "
            "subgradient $w$, and $y$ is any point of $C$.",
        ),
        "3.7": Step(
            "(3.7)",
            _3_7,
            {"(3.4)–(3.6) at y = u": _prox(fi, u, v, u), "zero diagonal": sp.Eq(fi(u, u), 0)},
            {"(3.4)–(3.6) at y = u": 1, "zero diagonal": -lam},
        ),
        "3.8": Step(
            "(3.7) with (3.8)",
            norm(v - u) ** 2 <= lam * L * norm(v - u) ** tau,
            {"(3.7)": _3_7, "Hölder, (i) or (ii)": -fi(u, v) <= L * norm(v - u) ** tau},
            {"(3.7)": 1, "Hölder, (i) or (ii)": lam},
            ranges={lam: POSITIVE},
            setting="Either Hölder condition gives the second hypothesis, as $f_i(u, u) = "
            "f_i(v, v) = 0$.",
        ),
        "3.9": Step(
            "(3.9) and (3.11)",
            log_d <= log_bound / (2 - tau),
            root,
            dict.fromkeys(root, 1 / (2 - tau)),
            ranges={tau: (0, 2)},
            setting=in_logs,
        ),
        "3.10": Step(
            "(3.10) and (3.12)",
            log_bound + tau * log_d <= 2 * log_bound / (2 - tau),
            root,
            dict.fromkeys(root, tau / (2 - tau)),
            ranges={tau: (0, 2)},
            setting=r"That is, $\lambda |f_i(u, v)| \le E_i = (L_i\lambda)^{2/(2 - \tau_i)}$.",
        ),
    }


def _one_update() -> dict[str, Proof]:
    lipschitz = f1(x, y) - f1(x, bar) - f1(bar, y) <= Q * norm(x - bar) * norm(bar - y)
    (Ei,), moved = scalars("E_i"), L3 * norm(tilde - bar) ** tau3
    repair = "Hölder condition (i) for f₃, which the theorem does not assume"
    return {
        "3.13": Step(
            "(3.13)",
            _3_13,
            {"(3.4)": _prox(f1, x, bar, y), "Lipschitz type": lipschitz},
            {"(3.4)": 2, "Lipschitz type": 2 * lam},
            [(1, Q * lam * norm(bar - y) - norm(x - bar))],
            {lam: POSITIVE},
        ),
        "3.14": Step(
            "(3.14) and (3.15)",
            _descent(fi, u, v, Ei),
            {"(3.5) or (3.6)": _prox(fi, u, v, y), "(3.10) or (3.12)": -lam * fi(u, v) <= Ei},
            {"(3.5) or (3.6)": 2, "(3.10) or (3.12)": 2},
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
            ranges={lam: POSITIVE},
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
            {
                "(3.16) at the solution": 1,
                "strong pseudomonotonicity": 2 * lam,
                "notation": lam * norm(bar - star) ** 2,
            },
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
            {"τ is at most τ₂": tau / ((2 - tau) * (2 - tau2)), "τ is at most τ₃": 1 / (2 - tau2)},
            ranges={tau: (0, 2), tau2: (0, 2)},
            setting=r"The right side is the power of $\lambda$ in $\lambda D$, so (B.3) makes "
            "that term summable, as it does $E_2$ and $E_3$.",
        ),
    }


def _remark() -> dict[str, Proof]:
    # These cover every τ in (0, 1] and every α in ((2 − τ)/2, 1).
    s, t = sp.Symbol("s", nonnegative=True), sp.Symbol("t", positive=True)
    exponent = 1 / (1 + s)
    power, least = 2 / (2 - exponent), (2 - exponent) / 2
    alpha = (least + t) / (1 + t)
    return {
        "remark.a": Facts(
            "the exponents of Remark 3.3(a)",
            [
                fact(r"$p$ lies in $(1, 2]$: it exceeds 1,", power, ">", 1),
                fact("and is at most 2.", power, "≤", 2),
                fact(r"$\alpha \gt 0$, so the steps vanish.", alpha, ">", 0),
                fact(r"$\alpha \lt 1$, so $\sum \lambda_k$ diverges.", alpha, "<", 1),
                fact(r"$\alpha p \gt 1$, so $\sum \lambda_k^p$ converges.", alpha * power, ">", 1),
            ],
            r"Let $0 \lt \tau \le 1$, $p = 2/(2 - \tau)$, $1/p \lt \alpha \lt 1$ and "
            r"$\lambda_k = k^{-\alpha}$. A sum $\sum k^{-s}$ is finite exactly when $s \gt 1$.",
        ),
        "remark.d": Step(
            "a zero part moves nothing",
            norm(v - u) ** 2 <= 0,
            {"(3.7)": _3_7, "the part is zero": sp.Eq(fi(u, v), 0)},
            {"(3.7)": 1, "the part is zero": lam},
        ),
    }


def items() -> dict[str, Proof]:
    return _one_prox_step() | _one_update() | _recursion() | _remark()
