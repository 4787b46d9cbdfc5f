"""Section 3's proofs, reconstructed from the prose that the copy kept. Loads SymPy."""

import sympy as sp

from ...proofs import Proof
from ...proofs import interior as shared
from ...proofs.interior import D, f, r, sigma, x, y
from ...proofs.space import inner, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step

z, after, start, nearest = vectors("z", "x^{+}", "x^{0}", r"\hat{x}")
t, kappa = scalars("t", r"\kappa")


def _lower_bound() -> Step:
    whole, block = vectors("Ar", r"\bar{A}r")
    hypotheses = {
        "the kernel is not negative": D(y, x) >= norm(whole) ** 2 / 2,
        "Ā is some rows of A": norm(whole) ** 2 >= norm(block) ** 2,
        "Ā is nonsingular": norm(r) ** 2 <= kappa * norm(block) ** 2,
    }
    return Step(
        "the lower bound on D",
        D(y, x) >= norm(r) ** 2 / (2 * kappa),
        hypotheses,
        [1, sp.S.Half, 1 / (2 * kappa)],
        ranges={kappa: POSITIVE},
        setting=r"Here $\kappa = \Vert \bar{A}^{-1}\Vert^2$.",
    )


def _separates() -> Step:
    hypotheses = {
        "f(z, ·) is convex and 0 at z": (1 - t) * f(z, x) + t * f(z, y) >= 0,
        "the line search": f(z, y) + sigma * norm(r) ** 2 <= 0,
    }
    return Step(
        "the set Cₖ leaves out xᵏ",
        f(z, x) >= sigma * t / (1 - t) * norm(r) ** 2,
        hypotheses,
        [1 / (1 - t), t / (1 - t)],
        ranges={t: (0, 1)},
        setting=r"Here $z = (1 - t)x + ty$ with $t = \gamma^m$. The test always fails at $m = 0$, "
        r"so $t \lt 1$.",
    )


def _recedes() -> Step:
    return Step(
        "each step recedes from the start",
        norm(x - start) ** 2 + norm(after - x) ** 2 <= norm(after - start) ** 2,
        {"x⁺ lies in Hₖ": inner(after - x, start - x) <= 0},
        [2],
        setting="Here $x$ is an iterate and $x^{+}$ the next.",
    )


def _bounded() -> Step:
    return Step(
        "no iterate is further from the start than a solution",
        norm(x - start) ** 2 + norm(nearest - x) ** 2 <= norm(nearest - start) ** 2,
        {"the solution lies in Hₖ": inner(nearest - x, start - x) <= 0},
        [2],
        setting=r"Here $\hat{x}$ is any solution.",
    )


def _unique_limit() -> Step:
    (cluster,) = vectors(r"x^{\ast}")
    hypotheses = {
        "the bound, in the limit": norm(cluster - start) ** 2 <= norm(nearest - start) ** 2,
        "the cluster point is a solution": inner(start - nearest, cluster - nearest) <= 0,
    }
    return Step(
        "a cluster point is the nearest solution",
        norm(cluster - nearest) ** 2 <= 0,
        hypotheses,
        [1, 2],
        setting=r"Here $x^{\ast}$ is a cluster point, and $\hat{x}$ the projection of $x^0$ on the "
        "solution set.",
    )


def items() -> dict[str, Proof]:
    return {
        "kernel": shared.kernel("the sign of the kernel"),
        "bound": _lower_bound(),
        "descent": shared.descent("descent", kappa),
        "search": shared.search_ends("an endless line search has r = 0", kappa),
        "stop": shared.stop_is_solution("a point with r = 0 is a solution"),
        "separates": _separates(),
        "recedes": _recedes(),
        "bounded": _bounded(),
        "limit": _unique_limit(),
    }
