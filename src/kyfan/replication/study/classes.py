"""The class of each problem's bifunction on its set, and the evidence for it.

A class comes from an exact test, from two points that are checked on every run, or from a short
argument. A language model wrote the arguments, and no program or person has verified them. The
tests try to contradict each by sampling, and show that no pseudomonotone problem is monotone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...bifunctions import CostDifference, Quadratic
from ...monotonicity import check_monotonicity
from ...problem import Problem

STRONG, MONOTONE, PSEUDO, NONE = CLASSES = (
    "strongly monotone",
    "monotone",
    "pseudomonotone",
    "non-monotone",
)
UNCLASSIFIED = "unclassified"
NONSMOOTH = "nonsmooth"

ARGUMENTS = {
    "splitting_quartic": (STRONG, "A is positive definite, and a prox map is monotone"),
    "anh_kim_market": (
        STRONG,
        "marginal costs rise with slope at least 1, and for Σx ≥ 13 the price adds a Jacobian of "
        "norm below 0.06",
    ),
    "anh_tuan_long_arctan": (
        STRONG,
        "arctan is odd, so it cancels, and P − Q is positive definite",
    ),
    "murphy": (
        MONOTONE,
        "costs are convex; with shares s the price adds the Jacobian |p′|(I + eeᵀ − (21/11)seᵀ), "
        "positive definite at each vertex s; p′ and c₁″ fade at infinity, so there is no modulus",
    ),
    "murphy_capped": (STRONG, "as for murphy, and the cap keeps |p′| away from 0"),
    "internet_switching": (
        STRONG,
        "with shares s, the Jacobian's symmetric part is (I + (e − s)(e − s)ᵀ − ssᵀ)/(Σx)², and "
        "‖s‖² ≤ 0.91",
    ),
    "fukushima": (STRONG, "a positive definite matrix plus increasing cubes"),
    "sparse_complementarity": (STRONG, "I plus a monotone stencil plus increasing cubes"),
    "billups": (PSEUDO, "F changes sign once, upwards, but falls on [0, 1]"),
    "pseudomonotone_ball": (
        PSEUDO,
        "F is a positive multiple of x, but ‖F‖ falls beyond ‖x‖ = 0.75",
    ),
    "weighted_game": (PSEUDO, "a strongly monotone bifunction times a positive function of x"),
    "weighted_matrix_game": (PSEUDO, "a skew operator times a positive function"),
    "fractional": (PSEUDO, "the gradient of a convex function over a positive affine one"),
    "sharpe_ratio": (PSEUDO, "the gradient of a negative linear function over a norm"),
    "average_cost": (PSEUDO, "f(x, y) = D(y)(r(y) − r(x)) for the average cost r and output D > 0"),
    "kinked_ratio": (PSEUDO, "f(x, y) = D(y)(r(y) − r(x)) for the ratio r and denominator D > 0"),
}

COUNTEREXAMPLES: dict[str, tuple[ArrayLike, ArrayLike]] = {
    "dinh_kim_market": ((55, 35, 15, 16, 7, 1), (37, 29, 15, 28, 17, 23)),
    "dinh_kim_nonmonotone": ((0, 0), (-1, 0)),
    "kojima_shindo": ((2, 1, 3, 1), (1, 3, 1, 0)),
    "josephy": ((1, 0, 3, 3), (1, 2, 3, 1)),
    "sun": ((10, 1000, 1030, 0, 10, 30, 0, 0, 0, 0), (0, 1030, 1000, 30, 0, 30, 0, 0, 0, 0)),
    "weighted_rotation": ((0, 1), (-1, 1)),
    "kinked_cournot": ((6, 7, 2, 7, 3), (9, 7, 5, 4, 0)),
    "minty_rotation": ((0, -1, 1, 0, 0, -1), (-1, -1, 0, 1, -1, 0)),
    "minty_kinked": ((-2, -1, 1.5, -1.5, -0.5), (-1.5, -0.5, 2, -1, -1)),
}
"""Points x and y of C with f(x, y) ≥ 0 and f(y, x) > 0, which a pseudomonotone f does not have."""


class Kind(NamedTuple):
    """The narrowest class that holds f, why, and whether f(x, ·) is smooth and is affine."""

    monotonicity: str
    evidence: str
    smooth: bool
    operator: bool


def classify(problem: Problem, name: str | None) -> Kind:
    """The class of a problem. `name` is its name in `kf.problems`, if it is from there."""
    f = problem.f
    return Kind(*_monotonicity(problem, name or ""), bool(f.is_smooth), bool(f.is_operator))


def _monotonicity(problem: Problem, name: str) -> tuple[str, str]:
    if name in ARGUMENTS:
        return ARGUMENTS[name][0], f"argument: {ARGUMENTS[name][1]}"
    if name in COUNTEREXAMPLES:
        x, y = map(problem.point, COUNTEREXAMPLES[name])
        there, back = problem.f(x, y), problem.f(y, x)
        if there >= 0 and back > 0 and not problem.C.violation(x) + problem.C.violation(y):
            at = f"x = {_written(x)}, y = {_written(y)}"
            return NONE, f"counterexample: f(x, y) = {there:z.1f} and f(y, x) = {back:.1f} at {at}"
    elif all(isinstance(leaf, Quadratic | CostDifference) for leaf in problem.f.leaves):
        found = check_monotonicity(problem, pairs=1)
        if found.monotone:
            evidence = f"exact test: modulus {found.modulus or 0:.2g}"
            return STRONG if found.modulus else MONOTONE, evidence
    return UNCLASSIFIED, "no exact test shows that it is monotone"


def _written(x: ArrayLike) -> str:
    return f"({', '.join(f'{value:g}' for value in np.ravel(x))})"
