"""Where the paper's statements fail in ℓ², as far as exact arithmetic can show it."""

from fractions import Fraction
from itertools import accumulate

import sympy as sp

from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, fact
from .. import orthant

# A step of the example in `orthant` changes only the coordinates 0 and k + 1, so its vectors are
# written in those two. The iterate has x₀ ≥ 1, and t stands for 2ᵏ⁺¹.
_t = sp.Symbol("t", positive=True)
_excess, _y0, _y1 = sp.symbols("excess y0 y1", nonnegative=True)
_e0, _w = sp.Matrix([1, 0]), sp.Matrix([1, -_t])
_x, _y = sp.Matrix([1 + _excess, 0]), sp.Matrix([_y0, _y1])
_z = _x - _e0 / 2
_projected = _x - _w.dot(_x - _z) / _w.dot(_w) * _w

_ARGUED = "$f$ is linear and continuous, so (A1) and (A2) hold."


def items() -> dict[str, Proof]:
    return {"theorem 3.1": _algorithm_2(), "theorem 4.1": _algorithm_4(), "lemma 2.2": _lemma_2_2()}


def _f(x: sp.Matrix, y: sp.Matrix) -> sp.Expr:
    return y[0] - x[0]


def _allowed(updates: list[orthant.Update]) -> list[Fact]:
    return [
        fact(r"0 is a Minty solution: $f(y, 0) \le 0$ on $C$", _f(_y, 0 * _y), "≤", 0),
        fact(
            r"While $x_0^k \ge 1$ and $x_{k+1}^k = 0$, $w^k$ is in the printed "
            r"$\partial_2 f(z^k, z^k)$",
            _f(_z, _y),
            "≥",
            _w.dot(_y - _z),
        ),
        Fact(
            f"In fractions, each of the first {len(updates)} steps has such a $w^k$, and passes "
            "(3.1) with $m = 1$",
            all(map(orthant.is_allowed, updates)),
        ),
    ]


def _algorithm_2() -> Counterexample:
    updates = list(orthant.exact_updates(hybrid=False))
    drops = accumulate(Fraction(1, 2 + 2 * 4**j) for j in range(1, len(updates) + 1))
    drop, floor = (_x - _projected)[0], sp.Rational(11, 6)
    return Counterexample(
        "in ℓ², Algorithm 2 keeps x₀ ≥ 11/6, and every solution has x₀ = 0",
        "",
        _allowed(updates),
        [
            fact(
                r"The projection on cut $k$ lowers $x_0$ by $1/(2 + 2 \cdot 4^{k+1})$",
                drop,
                "=",
                1 / (2 + 2 * _t**2),
            ),
            fact(
                f"The first {len(updates)} iterates, projected on all the cuts, fall by just that",
                [update.following[0] for update in updates],
                "=",
                [orthant.START - total for total in drops],
            ),
            fact(
                r"$x_0^k \ge 11/6 + 4^{-k}/6$ holds for $k + 1$ if it holds for $k$",
                floor + 4 / (6 * _t**2) - drop,
                "≥",
                floor + 1 / (6 * _t**2),
            ),
            fact(
                r"No point with $x_0 \ge 1$ is a solution: $f(x, 0) \lt 0$", _f(_x, 0 * _x), "<", 0
            ),
        ],
        [
            _ARGUED,
            "A step lowers $x_0$ and raises only $x_{k+1}$, so it stays in the earlier cuts. By "
            r"induction every iterate has $x_0 \ge 11/6$, and so has any weak limit.",
        ],
    )


def _algorithm_4() -> Counterexample:
    updates = list(orthant.exact_updates(hybrid=True))
    height, ratio = sp.Rational(3, 2), sp.Rational(1, 4)
    p, squared = sp.Matrix([orthant.START, height / _t]), height**2 * ratio / (1 - ratio)
    return Counterexample(
        "in ℓ², Algorithm 4 keeps x₀ ≥ 9/8, and every solution has x₀ = 0",
        r"Let $p = 2e_0 + \frac32 \sum_{j \ge 1} 2^{-j} e_j$.",
        _allowed(updates),
        [
            fact(
                r"While $x_0^k \ge 1$, $\Vert p - u^k\Vert \le \Vert p - x^k\Vert$, so $p$ stays "
                "in $B_{k+1}$",
                (p - _projected).dot(p - _projected),
                "≤",
                (p - _x).dot(p - _x),
            ),
            fact(
                rf"$\Vert p - 2e_0\Vert^2 = {squared} \lt (7/8)^2$",
                squared,
                "<",
                sp.Rational(7, 8) ** 2,
            ),
            fact(
                rf"The first {len(updates)} iterates have $x_0 \ge 9/8$",
                [update.following[0] for update in updates],
                "≥",
                sp.Rational(9, 8),
            ),
        ],
        [
            _ARGUED,
            "$x^{k+1}$ is no further from the start than $p$ is, and is 0 in the coordinates that "
            r"no cut has touched. By induction every iterate has $x_0 \ge 9/8$.",
        ],
    )


def _lemma_2_2() -> Counterexample:
    k, v = 2 + _excess, sp.Symbol("v")
    piece, height = k * (v - 1 + 2 / k**2), 1 - 1 / k**2
    return Counterexample(
        "on the unit ball of ℓ², points that tend weakly to 0 have gradients of length k",
        r"Let $\Omega$ be the open unit ball, $h_k(y) = k\,(y_k - 1 + 2/k^2)$ for $k \ge 2$, "
        r"$h = \max\lbrace 0, \sup_k h_k\rbrace$, $f(x, y) = h(y) - h(x)$ and "
        r"$y^k = (1 - 1/k^2)\,e_k$. Subgradients are taken over $\Omega$.",
        [
            fact(r"Every $y^k$ lies in $\Omega$", [height, 1 - height], ">", 0),
            fact(r"$h_k \lt 2/k$ on $\Omega$", piece.subs(v, 1 - _t), "<", 2 / k),
        ],
        [
            fact(
                r"$h_k(y) \le 0$ where $y_k \le 1/2$. So $h$ vanishes near 0, and its only "
                "subgradient there is 0",
                piece.subs(v, sp.Rational(1, 2) - _y0),
                "≤",
                0,
            ),
            fact(r"$h_k(y^k) \gt 0$, so $h = h_k$ near $y^k$", piece.subs(v, height), ">", 0),
            fact(
                r"Its gradient there has length $k$, which no $\epsilon/\eta$ bounds",
                piece.diff(v),
                "=",
                k,
            ),
        ],
        [
            "$y^k$ tends weakly to 0, since it is bounded and each coordinate tends to 0.",
            "$h$ is a uniform limit of maxima of finitely many continuous affine functions. So it "
            "is convex and weakly continuous, and (A1) and (A2) hold.",
        ],
    )
