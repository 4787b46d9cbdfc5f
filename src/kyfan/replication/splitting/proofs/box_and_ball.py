"""What the paper states about Example 4.2, on a box, and Example 4.3, on a ball."""

from typing import Any

import sympy as sp

from ....problems.papers import splitting as examples
from ...proofs import Proof
from ...proofs.facts import Fact, Facts, exact, fact, semidefinite
from ...proofs.space import inner, latex, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step
from .. import published
from ..checks import closed_form

x, y, z, u, Ax, Ay, Px, Py = vectors("x", "y", "z", "u", "Ax", "Ay", "P(x)", "P(y)")
lam, size, L, gamma = scalars(r"\lambda", "a", "L", r"\gamma")
ZERO = sp.S.Zero
SLOPE = exact(closed_form.SLOPE)


def _squares(x: Any, y: Any) -> Any:
    """‖y‖² − ‖x‖², a part of both examples."""
    return norm(y) ** 2 - norm(x) ** 2


def _on_box(x: Any, y: Any, Fx: Any) -> Any:
    """f of Example 4.2, given Ax + P(x)."""
    return inner(Fx, y - x) + _squares(x, y)


def _box() -> dict[str, Proof]:
    monotone, A = "the gradient of h is monotone", exact(examples.MATRIX)
    shorter = norm(Px - Py) ** 2 <= norm(x - y) ** 2
    starts = [exact(published.STARTS[i]) for i in published.TWIN_STARTS]
    lower = exact(examples.example_2().C.lower[0])
    return {
        "nonexpansive": Step(
            "P is nonexpansive",
            shorter,
            {monotone: inner((x - Px) - (y - Py), Px - Py) >= 0},
            [2],
            [(1, (x - Px) - (y - Py))],
            setting="$x - P(x)$ is the gradient of the convex $h$ at $P(x)$.",
        ),
        "lipschitz_type": Step(
            "the Lipschitz constants",
            _on_box(x, z, Ax + Px) - _on_box(x, y, Ax + Px) - _on_box(y, z, Ay + Py)
            <= (size + 1) / 2 * (norm(x - y) ** 2 + norm(y - z) ** 2),
            {
                "the norm of A": norm(Ax - Ay) ** 2 <= size**2 * norm(x - y) ** 2,
                "P is nonexpansive": shorter,
            },
            [1 / (2 * size), sp.S.Half],
            [(1 / (2 * size), Ax - Ay - size * (z - y)), (sp.S.Half, Px - Py - (z - y))],
            {size: POSITIVE},
            r"The left side is $f(x, z) - f(x, y) - f(y, z)$, and $a = \Vert A\Vert$.",
        ),
        "box_matrix": Facts("A ⪰ 0", [semidefinite("$A$ is positive semidefinite.", A)]),
        "box_solves": Step(
            "0 solves Example 4.2",
            _on_box(ZERO, y, ZERO) >= 0,
            squares=[(1, y)],
            setting="$P(0) = 0$, since $h$ is least there.",
        ),
        "box_unique": Step(
            "no other point solves Example 4.2",
            norm(x) ** 2 <= 0,
            {
                "x is a solution": _on_box(x, ZERO, Ax + Px) >= 0,
                "A is semidefinite": inner(Ax, x) >= 0,
                monotone: inner(x - Px, Px) >= 0,
            },
            [1, 1, 1],
            [(1, Px)],
        ),
        "twins": Facts(
            "the first and third starts give one run",
            [
                fact(
                    "No entry of $x - Ax$ exceeds $RIGHT$.", [s - A * s for s in starts], "≤", lower
                ),
                fact(
                    "$x$ is positive, and so is its multiple $P(x)$, which SAL also subtracts.",
                    starts,
                    ">",
                    0,
                ),
            ],
            r"With $\lambda_1 = 1$, the first prox step from either start $x$ is clipped to "
            rf"${lower} \cdot \mathbf{{1}}$:",
        ),
    }


def _third(x: Any, y: Any) -> Any:
    """f₃ of Example 4.3."""
    return inner(y, y - x)


def _on_ball(x: Any, y: Any) -> Any:
    """f of Example 4.3."""
    return inner(SLOPE * x, y - x) + _squares(x, y) + _third(x, y)


def _rescales(name: str, part: Any, factor: Any, curvature: int) -> Step:
    """That the prox step of a part, with that curvature in y, multiplies u by `factor`."""

    def objective(point: Any) -> Any:
        return lam * part(point) + norm(point - u) ** 2 / 2

    squares = [((1 + curvature * lam) / 2, y - factor * u)]
    conclusion = objective(factor * u) <= objective(y)
    setting = f"It multiplies $u$ by ${latex(factor)}$, as no $y$ has a lower objective."
    return Step(f"the prox step of {name}", conclusion, {}, {}, squares, {lam: POSITIVE}, setting)


def _ball() -> dict[str, Proof]:
    second, third, joint = 1 / (1 + 2 * lam), (1 + lam) / (1 + 2 * lam), (1 + lam) / (1 + 4 * lam)
    three, two = (closed_form.factor(name, lam) for name in closed_form.PARTS)
    positive = {lam: sp.Symbol(lam.name, positive=True)}
    moved = u - SLOPE * lam * u
    return {
        "ball_sum": Step(
            "the expansion of f(x, y) + f(y, x)",
            sp.Eq(_on_ball(x, y) + _on_ball(y, x), -(norm(x - y) ** 2) / 10),
        ),
        "ball_solves": Step("0 solves Example 4.3", _on_ball(ZERO, y) >= 0, squares=[(2, y)]),
        "ball_unique": Step(
            "no other point solves Example 4.3",
            norm(x) ** 2 <= 0,
            {"x is a solution": _on_ball(x, ZERO) >= 0},
            [1 / (1 + SLOPE)],
        ),
        "prox_f1": Step(
            "the prox step of f₁",
            sp.Eq(
                2 * lam * inner(SLOPE * u, y - u) + norm(y - u) ** 2,
                norm(y - moved) ** 2 - norm(u - moved) ** 2,
            ),
            setting=f"By this identity it projects ${latex(moved)}$ on $C$.",
        ),
        "prox_f2": _rescales("f₂", lambda p: _squares(u, p), second, 2),
        "prox_f3": _rescales("f₃", lambda p: _third(u, p), third, 2),
        "prox_sal": _rescales("f₂ + f₃", lambda p: _squares(u, p) + _third(u, p), joint, 4),
        "factors": Facts(
            "the factors of the prox steps",
            [
                fact(
                    "Each factor's square is below $RIGHT$, so no later step leaves $C$.",
                    [factor.xreplace(positive) ** 2 for factor in (second, third, joint)],
                    "<",
                    1,
                ),
                fact(
                    "They combine to the closed forms.",
                    sp.Matrix([second * third, joint]).xreplace(positive),
                    "=",
                    sp.Matrix([three, two]).xreplace(positive),
                ),
            ],
        ),
        "ahead": Facts(
            "3-CSA has the smaller factor",
            [
                fact(
                    r"$LEFT \lt RIGHT$ for $\lambda \gt 0$.",
                    three.xreplace(positive),
                    "<",
                    two.xreplace(positive),
                )
            ],
            "The first prox step is the same for both, and keeps the order of two lengths.",
        ),
    }


def _convex(name: str, part: Any, slope: Any) -> Step:
    form = inner(slope, y - x) + norm(y - x) ** 2
    return Step(f"${name}$ is convex in $y$ and zero at $y = x$", sp.Eq(part, form))


def _at_most(name: str, change: Any, slope: Any, move: Any, bound: Any = L) -> Step:
    """That |change| ≤ bound·‖move‖, as the change is ⟨slope, move⟩ up to its sign."""
    hypotheses = {
        "Cauchy–Schwarz": inner(slope, move) ** 2 <= norm(slope) ** 2 * norm(move) ** 2,
        "$C$ is bounded" if bound == L else "$A$ is a matrix": norm(slope) ** 2 <= bound**2,
    }
    return Step(name, change**2 <= bound**2 * norm(move) ** 2, hypotheses, [1, norm(move) ** 2])


def _conditions(example: str, *own: Fact | Step) -> Facts:
    """Theorem 3.2's hypotheses, with the repair. Both examples have the same f₁ but for A."""
    excess = inner(Ax, y - x) + inner(Ay, z - y) - inner(Ax, z - x)
    lipschitz = _at_most("$f_1$ is of Lipschitz type", excess, Ax - Ay, y - z, L * norm(x - y))
    return Facts(
        f"the hypotheses of Theorem 3.2 in Example {example}",
        [*own, lipschitz],
        r"Here $x$, $y$ and $z$ are any points of $C$, and $L$ is a large enough constant. The "
        r"part $f_1 = \langle Ax, y - x\rangle$ is affine in $y$.",
        [
            "Every part is continuous, so it is bounded on $C$ and A.1 holds. A strongly monotone "
            "$f$ meets A.2.",
            r"The Hölder exponents are 1, so the steps $1/k$ meet (B.1) and (B.3).",
            "SAL's two parts are sums of these three, and inherit their properties.",
        ],
    )


def _all_conditions() -> dict[str, Proof]:
    second, first = "meets Hölder condition (ii)", "meets Hölder condition (i)"
    monotone = Step(
        "$f$ is strongly monotone",
        _on_box(x, y, Ax + Px) + _on_box(y, x, Ay + Py) <= -gamma * norm(x - y) ** 2,
        {
            "$A$ is definite": inner(Ax - Ay, x - y) >= gamma * norm(x - y) ** 2,
            "the gradient of $h$ is monotone": inner((x - Px) - (y - Py), Px - Py) >= 0,
        },
        [1, 1],
        [(1, Px - Py)],
        {gamma: POSITIVE},
    )
    both_ways, modulus = _on_ball(x, y) + _on_ball(y, x), SLOPE - 1
    return {
        "box_conditions": _conditions(
            "4.2",
            semidefinite("$A$ is positive definite.", exact(examples.MATRIX), strictly=True),
            monotone,
            _at_most(
                f"$f_2$, affine in $y$, {second}", inner(Px, y - x) - inner(Px, z - x), Px, y - z
            ),
            _convex("f_3", _squares(x, y), 2 * x),
            _at_most(f"$f_3$ {first}", _squares(x, y) - _squares(z, y), x + z, x - z),
        ),
        "ball_conditions": _conditions(
            "4.3",
            Step("$f$ is strongly monotone", sp.Eq(both_ways, -modulus * norm(x - y) ** 2)),
            fact("Its modulus $LEFT$ is positive.", modulus, ">", 0),
            _convex("f_2", _squares(x, y), 2 * x),
            _at_most(f"$f_2$ {second}", _squares(x, y) - _squares(x, z), y + z, y - z),
            _convex("f_3", _third(x, y), x),
            _at_most(f"$f_3$ {first}", _third(x, y) - _third(z, y), y, x - z),
        ),
    }


def items() -> dict[str, Proof]:
    return _box() | _ball() | _all_conditions()
