"""The steps that Anh–Kim's and Anh–Tuan–Long's proofs have in common. This module loads SymPy.

Both methods find y = argmin{f(x, ·) + β·D(·, x)} and search along r = x − y. Their distances differ
in the quadratic part, which is at least ‖r‖²/(2κ): κ is 1 in one paper and ‖Ā⁻¹‖² in the other.
"""

from typing import Any

import sympy as sp

from .facts import Facts, fact
from .space import function, inner, latex, norm, scalars, vectors
from .steps import POSITIVE, Step

f, D = function("f"), function("D")
x, y, r = vectors("x", "y", "r")
beta, sigma = scalars(r"\beta", r"\sigma")


def entropy(t: Any) -> Any:
    """The kernel of D."""
    return t * sp.log(t) - t + 1


def kernel(name: str) -> Facts:
    """The kernel is never negative, so D is at least its quadratic part."""
    t = sp.Symbol("t", positive=True)
    at_one = [entropy(t).diff(t, order).subs(t, 1) for order in (0, 1)]
    return Facts(
        name,
        [
            fact(r"$\varphi(1) = \varphi'(1) = 0$", at_one, "=", 0),
            fact(r"$\varphi''(t) \gt 0$ for all $t \gt 0$", entropy(t).diff(t, 2), ">", 0),
        ],
        rf"The kernel $\varphi(t) = {latex(entropy(t))}$ is never negative, so $D$ is at least its "
        "quadratic part.",
    )


def stop_is_solution(name: str) -> Step:
    """If y = x then x is a solution, also on a face of C."""
    v, xi, g = vectors("v", r"\xi", "g")
    hypotheses = {
        "y = x minimises": inner(xi + beta * g, v - x) >= 0,
        "ξ is a subgradient": f(x, v) - f(x, x) >= inner(xi, v - x),
        "f vanishes on the diagonal": sp.Eq(f(x, x), 0),
        "g = 0": sp.Eq(inner(g, v - x), 0),
    }
    return Step(
        name,
        f(x, v) >= 0,
        hypotheses,
        [1, 1, 1, -beta],
        setting=r"Here $v$ is any point of $C$, $\xi \in \partial_2 f(x, x)$, and $g$ is the "
        r"gradient of $D(\cdot, x)$ at $x$.",
    )


def descent(name: str, kappa: Any = 1) -> Step:
    """f(x, y) is negative by a multiple of ‖r‖²."""
    hypotheses = {
        "y is no worse than x": f(x, y) + beta * D(y, x) <= 0,
        "the lower bound on D": D(y, x) >= norm(r) ** 2 / (2 * kappa),
    }
    return Step(
        name,
        f(x, y) + beta / (2 * kappa) * norm(r) ** 2 <= 0,
        hypotheses,
        [1, beta],
        ranges=dict.fromkeys([*sp.S(kappa).free_symbols, beta], POSITIVE),
        setting="Here $y$ is the prox point of $x$, and $r = x - y$.",
    )


def search_ends(name: str, kappa: Any = 1) -> Step:
    """A line search that fails for every m has r = 0. This is where σ's range is needed."""
    most = beta / (2 * kappa)
    hypotheses = {
        "the limit of the failed tests": f(x, y) + sigma * norm(r) ** 2 >= 0,
        "descent": f(x, y) + most * norm(r) ** 2 <= 0,
    }
    return Step(
        name,
        norm(r) ** 2 <= 0,
        hypotheses,
        dict.fromkeys(hypotheses, 1 / (most - sigma)),
        ranges=dict.fromkeys([*sp.S(kappa).free_symbols, beta], POSITIVE) | {sigma: (0, most)},
        setting="Suppose that the test fails for every $m$. The trial points tend to $x$ and $f$ "
        "is continuous, which gives the first hypothesis.",
    )
