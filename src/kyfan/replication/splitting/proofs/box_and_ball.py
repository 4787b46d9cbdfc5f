"""What the paper states about Example 4.2, on a box, and Example 4.3, on a ball."""

from typing import Any

import sympy as sp

from ....problems.papers import splitting as examples
from ...proofs import Proof
from ...proofs.facts import Facts, exact, fact, semidefinite
from ...proofs.space import inner, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step
from .. import closed_form, published

x, y, z, u, Ax, Ay, Px, Py = vectors("x", "y", "z", "u", "Ax", "Ay", "P(x)", "P(y)")
lam, size = scalars(r"\lambda", "a")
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
    return {
        "nonexpansive": Step(
            "P is nonexpansive",
            shorter,
            {monotone: inner((x - Px) - (y - Py), Px - Py) >= 0},
            {monotone: 2},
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
            {"the norm of A": 1 / (2 * size), "P is nonexpansive": sp.S.Half},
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
            {"x is a solution": 1, "A is semidefinite": 1, monotone: 1},
            [(1, Px)],
        ),
        "twins": Facts(
            "the first and third starts give one run",
            [
                fact(
                    r"No entry of $x - Ax$ exceeds $-5$.", [[*(s - A * s)] for s in starts], "≤", -5
                ),
                fact(
                    "$x$ is positive, and so is its multiple $P(x)$, which SAL also subtracts.",
                    [[*start] for start in starts],
                    ">",
                    0,
                ),
            ],
            r"With $\lambda_1 = 1$, the first prox step from either start $x$ is clipped to "
            r"$-5 \cdot \mathbf{1}$:",
        ),
    }


def _on_ball(x: Any, y: Any) -> Any:
    """f of Example 4.3."""
    return inner(SLOPE * x, y - x) + _squares(x, y) + inner(y, y - x)


def _rescales(name: str, part: Any, factor: Any, curvature: int) -> Step:
    """That the prox step of a part, with that curvature in y, multiplies u by `factor`."""

    def objective(point: Any) -> Any:
        return lam * part(point) + norm(point - u) ** 2 / 2

    squares = [((1 + curvature * lam) / 2, y - factor * u)]
    conclusion = objective(factor * u) <= objective(y)
    setting = f"It multiplies $u$ by ${sp.latex(factor)}$, as no $y$ has a lower objective."
    return Step(f"the prox step of {name}", conclusion, {}, {}, squares, {lam: POSITIVE}, setting)


def _ball() -> dict[str, Proof]:
    second, third, joint = 1 / (1 + 2 * lam), (1 + lam) / (1 + 2 * lam), (1 + lam) / (1 + 4 * lam)
    three, two = (closed_form.factor(name, lam) for name in closed_form.PARTS)
    positive = {lam: sp.Dummy(positive=True)}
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
            {"x is a solution": 1 / (1 + SLOPE)},
        ),
        "prox_f1": Step(
            "the prox step of f₁",
            sp.Eq(
                2 * lam * inner(SLOPE * u, y - u) + norm(y - u) ** 2,
                norm(y - moved) ** 2 - norm(u - moved) ** 2,
            ),
            setting=r"By this identity it projects $u - 1.1\lambda u$ on $C$.",
        ),
        "prox_f2": _rescales("f₂", lambda p: _squares(u, p), second, 2),
        "prox_f3": _rescales("f₃", lambda p: inner(p, p - u), third, 2),
        "prox_sal": _rescales("f₂ + f₃", lambda p: _squares(u, p) + inner(p, p - u), joint, 4),
        "factors": Facts(
            "the factors of the prox steps",
            [
                fact(
                    "Each factor is below 1 in size, so no later step leaves $C$.",
                    [factor.xreplace(positive) ** 2 for factor in (second, third, joint)],
                    "<",
                    1,
                ),
                fact(
                    "They combine to the closed forms.", [second * third, joint], "=", [three, two]
                ),
            ],
        ),
        "ahead": Facts(
            "3-CSA has the smaller factor",
            [
                fact(
                    r"$(1 + \lambda)/(1 + 2\lambda)^2 \lt (1 + \lambda)/(1 + 4\lambda)$ for "
                    r"$\lambda \gt 0$.",
                    three.xreplace(positive),
                    "<",
                    two.xreplace(positive),
                )
            ],
            "The first prox step is the same for both, and keeps the order of two lengths.",
        ),
    }


def items() -> dict[str, Proof]:
    return _box() | _ball()
