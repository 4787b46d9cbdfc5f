"""The algebraic steps of the paper's proofs. Each holds in any real inner-product space."""

from sympy import Eq

from ...proofs import Proof
from ...proofs.space import function, inner, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step

f = function("f")
x, y, z, w, u, v, following = vectors("x", "y", "z", "w", "u", "v", "x_{+}")
rho, t = scalars(r"\rho", "t")

_R2 = norm(x - y) ** 2
_LINE_SEARCH = inner(w, x - y) >= rho / 2 * _R2
_DESCENT = f(x, y) + rho * _R2 <= 0
_TRIAL = (1 - t) * x + t * y


def items() -> dict[str, Proof]:
    return _preliminaries() | _one_iteration() | _theorem_3_1() | _theorem_4_1()


def _preliminaries() -> dict[str, Proof]:
    p, q = vectors("p", "q")
    delta, K = scalars(r"\delta", "K")
    probe = y + delta * w / norm(w)
    return {
        "2.1c": Step(
            "Lemma 2.1(c)",
            norm(p - q) ** 2 <= norm(x - y) ** 2 - norm(p - x + y - q) ** 2,
            {"(b) at x": inner(x - p, q - p) <= 0, "(b) at y": inner(y - q, p - q) <= 0},
            [2, 2],
            setting="Here $p = P_C(x)$ and $q = P_C(y)$.",
        ),
        "bounded": Step(
            "the bound on a subgradient",
            norm(w) <= K / delta,
            {
                "subgradient": f(x, probe) >= f(x, y) + inner(w, probe - y),
                "bounded values": f(x, probe) - f(x, y) <= K,
            },
            [1 / delta, 1 / delta],
            ranges={delta: POSITIVE, norm(w): POSITIVE},
            setting=r"Here $w \in \partial_2 f(x, y)$ is tested at a distance $\delta$ from $y$.",
        ),
        "2.6": Step(
            "Lemma 2.6's bound",
            4 / rho**2 * norm(w) ** 2 >= _R2,
            {
                "y is no worse than x": f(x, y) + rho / 2 * _R2 <= 0,
                "subgradient": f(x, y) >= inner(w, y - x),
            },
            [4 / rho, 4 / rho],
            [(1, y - x + 2 * w / rho)],
            {rho: POSITIVE},
            r"Here $y$ is the prox step from $x$, and $w \in \partial_2 f(x, x)$.",
        ),
    }


def _one_iteration() -> dict[str, Proof]:
    (g,) = vectors("g")
    optimal = inner(g + rho * (y - x), v - y) >= 0
    return {
        "3.10": Step(
            "(3.10)",
            f(x, v) - f(x, y) + rho * inner(y - x, v - y) >= 0,
            {"y is optimal": optimal, "subgradient": f(x, v) >= f(x, y) + inner(g, v - y)},
            [1, 1],
            setting=r"Here $y$ is the prox step from $x$, $g \in \partial_2 f(x, y)$ and $v \in C$."
            r" With $y = x$ it says that $f(x, v) \ge 0$, so $x$ is a solution.",
        ),
        "nonzero": Step(
            "the lower bound on w",
            norm(w) ** 2 >= rho**2 / 4 * _R2,
            {"(3.1)": _LINE_SEARCH},
            [rho],
            [(1, w - rho / 2 * (x - y))],
            {rho: POSITIVE},
        ),
        "3.12": Step(
            "(3.12)",
            _DESCENT,
            {
                "(3.10) at v = x": f(x, x) - f(x, y) + rho * inner(y - x, x - y) >= 0,
                "diagonal": Eq(f(x, x), 0),
            },
            [1, -1],
        ),
        "search": Step(
            "the line search's test at z = x",
            inner(w, x - y) >= rho * _R2,
            {"(3.12)": _DESCENT, "subgradient": f(x, y) >= inner(w, y - x)},
            [1, 1],
            setting=r"Here $w \in \partial_2 f(x, x)$. This is twice what (3.1) asks.",
        ),
        "cuts": Step(
            "a Minty solution lies in every cut",
            inner(w, u - z) <= 0,
            {"u is a Minty solution": f(z, u) <= 0, "subgradient": f(z, u) >= inner(w, u - z)},
            [1, 1],
        ),
        "3.3": Step(
            "(3.3)",
            inner(w, x - _TRIAL) >= t * rho / 2 * _R2,
            {"(3.1)": _LINE_SEARCH},
            [t],
            ranges={t: (0, 1)},
            setting=r"Here $t = \eta^m$, and $z = (1 - t)x + ty$ is written out.",
        ),
    }


def _theorem_3_1() -> dict[str, Proof]:
    delta, L = scalars(r"\delta", "L")
    return {
        "3.5": Step(
            "(3.5)",
            norm(following - v) ** 2 <= norm(x - v) ** 2 - norm(following - x) ** 2,
            {"projection": inner(x - following, v - following) <= 0},
            [2],
            setting=r"Here $v \in C_{k+1}$. With $u^k$ for $x_+$ it gives (4.3).",
        ),
        "3.7": Step(
            "(3.7), squared",
            norm(following - x) ** 2 >= delta**2 / L**2,
            {
                "(3.3)": inner(w, x - z) >= delta,
                "the new iterate is in the cut": inner(w, following - z) <= 0,
                "w is bounded": norm(w) ** 2 <= L**2,
            },
            [2 * delta / L**2, 2 * delta / L**2, delta**2 / L**4],
            [(1, x - following - delta / L**2 * w)],
            {delta: POSITIVE, L: POSITIVE},
            r"Here $\delta = \frac12 \eta^m \rho \Vert x - y\Vert^2$. With $u^k$ for $x_+$ it is "
            "(4.11).",
        ),
        "3.14": Step(
            "(3.14)",
            f(_TRIAL, y) >= (1 - t) / 2 * f(x, y),
            {
                "subgradient": f(_TRIAL, y) >= inner(w, y - _TRIAL),
                "(3.13)": inner(w, x - y) <= rho / 2 * _R2,
                "(3.12)": _DESCENT,
            },
            [1, 1 - t, (1 - t) / 2],
            ranges={t: (0, 1)},
            setting="Here $t$ and $w$ belong to the last trial that the line search refused. "
            "It is also (4.17).",
        ),
    }


def _theorem_4_1() -> dict[str, Proof]:
    (start,) = vectors("x_{0}")
    projection = {"projection": inner(start - x, following - x) <= 0}
    step = norm(following - x) ** 2
    return {
        "4.6": Step(
            "(4.6), squared",
            norm(x - start) ** 2 <= norm(following - start) ** 2,
            projection,
            {"projection": 2},
            [(1, following - x)],
            setting="Here $x$ is the projection of the start $x_0$ on $B_k$, which holds $x_+$.",
        ),
        "4.8": Step(
            "the step before (4.8)",
            step <= norm(following - start) ** 2 - norm(x - start) ** 2,
            projection,
            {"projection": 2},
        ),
        "4.9": Step(
            "the step before (4.9)",
            norm(x - u) ** 2 <= 4 * step,
            {"the new iterate is nearer to u": norm(following - u) ** 2 <= step},
            [2],
            [(1, x + u - 2 * following)],
            setting="Here $u$ stands for $u^k$.",
        ),
    }
