"""The counterexample to Theorem 3.2 as printed."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from ....problems.papers import splitting as examples
from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, exact, fact, interval
from ...proofs.space import latex
from ..checks.counterexample import EDGE, START, exact_path, later_steps, step_size
from .convergence import excess_in_3_16

x, y, z, u, g, lam, k = sp.symbols("x y z u G lambda k", real=True)
s, r, n = sp.symbols("s r n", nonnegative=True)
t = sp.Symbol("t", positive=True)

C: Any = examples.counterexample().C
LOWER, UPPER = exact(C.lower[0]), exact(C.upper[0])
L = exact(examples.JUMP)
PARTS = x * (y - x), g * (y - x), -g * (y - x)
TOTAL = sum(PARTS)


@dataclass
class _AllValues:
    """Lets the library's G read an expression, if all its values lie on one side of the jump."""

    expression: sp.Expr

    def __lt__(self, bound: Any) -> bool:
        below, above = (fact("", self.expression, order, exact(bound)).holds for order in "<≥")
        if below == above:
            raise ValueError(f"{self.expression} may lie on either side of {bound}")
        return below


def _G(expression: sp.Expr) -> Any:
    return exact(examples.jump(_AllValues(expression)))


def _f(first: Any, second: Any, part: sp.Expr = TOTAL) -> sp.Expr:
    return part.xreplace({x: first, y: second})


def _hypotheses() -> list[Fact]:
    f1, f2, f3 = PARTS
    least, scaled, most = sp.S.Half, (k * step_size(k)).subs(k, 1 + n), 1
    return [
        fact("Each part is $RIGHT$ at $y = x$.", [_f(x, x, part) for part in PARTS], "=", 0),
        fact("A.1: each part is affine in $y$, so convex.", [p.diff(y, 2) for p in PARTS], "=", 0),
        fact("A.1: their sum is $f(x, y) = RIGHT$, which is continuous.", _f(x, y), "=", f1),
        fact(
            "A.2: $f(x, y) + f(y, x) = RIGHT$, so $f$ is strongly monotone.",
            _f(x, y) + _f(y, x),
            "=",
            -((x - y) ** 2),
        ),
        fact("$f(0, y) = RIGHT$ for every $y$, so the one solution is 0.", _f(0, y), "=", 0),
        fact(
            "$f_1$ is of Lipschitz type: $f_1(x, y) + f_1(y, z) - f_1(x, z) = RIGHT$.",
            f1 + _f(y, z, f1) - _f(x, z, f1),
            "=",
            (y - x) * (z - y),
        ),
        fact(
            r"For $i = 2, 3$, $|f_i(x, y) - f_i(x, z)| = |G(x)|\,|y - z|$.",
            [(part - _f(x, z, part)) ** 2 for part in (f2, f3)],
            "=",
            (g * (y - z)) ** 2,
        ),
        fact(
            r"$|G(x)| \le RIGHT$ for every $x$. So $f_2$ and $f_3$ are partially Hölder "
            r"continuous, by condition (ii) of Definition 2.3 with $\tau = 1$.",
            [abs(_G(EDGE - t)), abs(_G(EDGE + s))],
            "≤",
            L,
        ),
        fact(
            rf"(B.1) and (B.3): ${least} \le k\lambda_k \le {most}$ for every $k \ge 1$, so "
            r"$\sum \lambda_k$ is infinite and $\sum \lambda_k^2$ is finite.",
            [least, scaled],
            "≤",
            [scaled, most],
        ),
    ]


def _failure() -> list[Fact]:
    def ceiling(step: Any) -> Any:
        return EDGE + L * step

    def first_step(old: Any, step: Any) -> Any:
        return old - step * _f(old, y, PARTS[0]).diff(y)

    any_step, step, last = 1 / (1 + r), step_size(1 + n), step_size(n)
    short = interval(first_step(EDGE, any_step), EDGE)[0]  # all of it but its upper end
    lifted, path = later_steps(short, any_step, _G), exact_path()
    start, highest = exact(START), ceiling(step_size(sp.S.Zero))
    excesses = (excess_in_3_16(_f, L, *map(exact, update)) for update in path)
    failing, excess = next(((i, e) for i, e in enumerate(excesses, 1) if e > 0), (0, 0))
    objective, top = lam * g * (y - u) + (y - u) ** 2 / 2, latex(ceiling(sp.Symbol("lambda_k")))
    return [
        fact(
            r"A part with the slope $G$ in $y$ moves a point $u$ to $u - \lambda G$, if that is in "
            r"$C$: the derivative of its prox objective is $RIGHT$.",
            objective.diff(y),
            "=",
            y - (u - lam * g),
        ),
        fact(
            rf"We show that ${EDGE} \le x^k \le {top}$ for every $k$. This holds for $k = 0$.",
            [EDGE, start],
            "≤",
            [start, highest],
        ),
        fact(
            rf"Suppose that it holds for $k - 1$. Then $f_1$ moves $x^{{k-1}}$ to a point $\bar x$ "
            rf"with ${latex(first_step(EDGE, sp.Symbol('lambda_k')))} \le \bar x \le {top}$.",
            [first_step(EDGE, any_step), first_step(ceiling(last) - s, step)],
            "≤",
            [first_step(EDGE + s, any_step), ceiling(step)],
        ),
        fact(
            rf"If $\bar x \ge {EDGE}$, then $f_2$ and $f_3$ move nothing, and $x^k = \bar x$.",
            later_steps(EDGE + s, any_step, _G),
            "=",
            EDGE + s,
        ),
        fact(
            rf"If $\bar x \lt {EDGE}$, then $f_2$ moves it up to $\bar x + {L}\lambda_k$, where "
            rf"$f_3$ moves nothing. So again ${EDGE} \le x^k \le {top}$.",
            [lifted, short + L * any_step, EDGE, lifted],
            "≤",
            [short + L * any_step, lifted, lifted, ceiling(any_step)],
        ),
        fact(
            "All these points lie in $C$.",
            [LOWER, ceiling(any_step)],
            "≤",
            [first_step(EDGE, any_step), UPPER],
        ),
        fact("So no iterate comes nearer than $LEFT$ to the solution.", EDGE, ">", 0),
        fact(
            f"As a test, the first {len(path)} iterates, computed in fractions, keep both bounds.",
            [exact((new - EDGE) * (ceiling(step) - new)) for step, _, _, new in path],
            "≥",
            0,
        ),
        fact(
            f"The paper's proof breaks at (3.16). With $y = 0$ and $L_2 = L_3 = {L}$, it "
            f"first fails at update {failing}.",
            excess,
            ">",
            0,
        ),
    ]


def items() -> dict[str, Proof]:
    f1, f2, f3 = (latex(part.subs(g, sp.Function("G")(x))) for part in PARTS)
    example = Counterexample(
        f"on [{LOWER}, {UPPER}], with two parts that jump at {EDGE} and cancel, 3-CSA tends to "
        f"{EDGE} and the solution is 0".replace("[-", "[−"),
        rf"On $C = [{LOWER}, {UPPER}]$ let $G(x) = {_G(EDGE - t)}$ for $x \lt {EDGE}$, and "
        f"$G(x) = {_G(EDGE + s)}$ otherwise. Take the parts $f_1 = {f1}$, $f_2 = {f2}$ and "
        rf"$f_3 = {f3}$, the start $x^0 = {START}$ and the steps "
        rf"$\lambda_k = {latex(step_size(k))}$. Update $k$ takes a prox step for each part "
        r"in turn: it moves the current point $u$ to the $y$ in $C$ that minimises "
        r"$\lambda_k f_i(u, y) + \frac12 (y - u)^2$. The last two parts cancel in the sum. But the "
        "method reads them at different points, so in its update they do not.",
        _hypotheses(),
        _failure(),
        [
            rf"By induction both bounds hold for every $k$. The steps tend to 0, so the iterates "
            f"tend to {EDGE}, which is not the solution.",
            "The copy of the paper used here shows no condition (B.2). The lower bound holds for "
            "any steps up to 1, including those that its Remark 3.3(a) suggests.",
        ],
    )
    return {"counterexample": example}
