"""The counterexample to Theorem 3.2 as printed."""

import sympy as sp

from ....problems.papers.splitting import JUMP, jump
from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, exact, fact
from ..counterexample import START, UPDATES, Update, exact_path

x, y, z, g = sp.symbols("x y z g", real=True)
s, t, n = sp.symbols("s t n", nonnegative=True)


def _f1(x: sp.Expr, y: sp.Expr) -> sp.Expr:
    return x * (y - x)


def _hypotheses() -> list[Fact]:
    parts = [_f1(x, y), g * (y - x), -g * (y - x)]  # g stands for G(x)
    return [
        fact("Each part is zero at $y = x$.", [part.subs(y, x) for part in parts], "=", 0),
        fact("A.1: each part is affine in $y$,", [part.diff(y, 2) for part in parts], "=", 0),
        fact("and $f$ is the polynomial $x(y - x)$, so continuous.", sum(parts), "=", _f1(x, y)),
        fact("A.2: $f(x, y) + f(y, x) = -(x - y)^2$.", _f1(x, y) + _f1(y, x), "=", -((x - y) ** 2)),
        fact("$f(0, y) = 0$, so the solution is 0.", _f1(sp.S.Zero, y), "=", 0),
        fact(
            "$f_1(x, y) + f_1(y, z) - f_1(x, z) = (y - x)(z - y)$, so $Q = 1$.",
            _f1(x, y) + _f1(y, z) - _f1(x, z),
            "=",
            (y - x) * (z - y),
        ),
        fact(
            r"$f_2$ and $f_3$ have the slopes $\pm G(x)$ in $y$,",
            [part.diff(y) for part in parts[1:]],
            "=",
            [g, -g],
        ),
        fact(
            rf"and $|G| \le {JUMP}$, so both meet condition (ii) with $\tau = 1$.",
            [abs(jump(side)) for side in (0, 1)],
            "≤",
            JUMP,
        ),
    ]


def _excess_in_3_16(update: Update) -> sp.Expr:
    """Its left side less its right, at y = 0 and with Q = τ = 1 and L₂ = L₃ = `JUMP`."""
    step, x, bar, new = map(exact, update)
    errors = 3 * 2 * (JUMP * step) ** 2
    return new**2 - (x**2 + 2 * step * _f1(bar, sp.S.Zero) + (step * bar) ** 2 + errors)


def _failure() -> list[Fact]:
    any_step, k = 1 / (1 + s), 1 + n
    step, path = 1 / (k + 1), exact_path()
    first = next((i for i, update in enumerate(path) if _excess_in_3_16(update) > 0), 0)
    return [
        fact(
            r"Let $x^{k-1} \ge 1$, and $\bar x = (1 - \lambda)x^{k-1}$ for any step "
            r"$\lambda \le 1$. If $\bar x \ge 1$ the other two parts do nothing. If not, $f_2$ "
            rf"gives $\bar x + {JUMP}\lambda \ge 1$, where $f_3$ does nothing. So $x^k \ge 1$.",
            (1 - any_step) * (1 + t) + JUMP * any_step,
            "≥",
            1,
        ),
        fact(
            rf"With $\lambda_k = 1/(k + 1)$, $x^{{k-1}} \le 1 + {JUMP}\lambda_{{k-1}}$ gives "
            rf"$x^k \le 1 + {JUMP}\lambda_k$ in both cases. So the iterates tend to 1.",
            [(1 - step) * (1 + JUMP / k - t), (1 - t) + JUMP * step],
            "≤",
            1 + JUMP * step,
        ),
        fact(
            f"The first {UPDATES} iterates from {START}, in rationals, keep both bounds.",
            [exact((u.new - 1) * (1 + JUMP * u.step - u.new)) for u in path],
            "≥",
            0,
        ),
        fact(
            f"(3.16), with $y = 0$ and $L_2 = L_3 = {JUMP}$, fails at update {first + 1}.",
            _excess_in_3_16(path[first]),
            ">",
            0,
        ),
    ]


def items() -> dict[str, Proof]:
    example = Counterexample(
        "on [−5, 5], with two parts that jump at 1 and cancel, 3-CSA tends to 1 and the solution "
        "is 0",
        rf"On $C = [-5, 5]$ let $G(x) = -{JUMP}$ for $x \lt 1$ and 0 otherwise, $f_1 = x(y - x)$, "
        "$f_2 = G(x)(y - x)$ and $f_3 = -f_2$.",
        _hypotheses(),
        _failure(),
        [
            "The two bounds hold for every $k$ by induction, and keep every point inside $C$.",
            r"$\lambda_k = 1/(k + 1)$ meets (B.1) and (B.3). The copy has no (B.2), but the lower "
            "bound holds for all steps up to 1, those of Remark 3.3(a) among them.",
        ],
    )
    return {"counterexample": example}
