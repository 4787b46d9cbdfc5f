"""Where the paper's statements fail in ℓ², as far as exact arithmetic can show it."""

from itertools import accumulate

import sympy as sp

from ...proofs import Proof
from ...proofs.facts import Counterexample, Fact, exact, fact
from ...proofs.space import latex
from . import orthant

START, RHO, ETA, GROWTH = map(exact, (orthant.START, orthant.RHO, orthant.ETA, orthant.GROWTH))
LEAST = 1 / RHO
"""From an iterate whose x₀ is at least this, the prox step stays in C."""

# A step of the example in `orthant` changes only the coordinates 0 and k + 1, so its vectors are
# written in those two. t stands for GROWTH to the power k + 1.
_t = sp.Symbol("t", positive=True)
_excess, _y0, _y1 = sp.symbols("excess y0 y1", nonnegative=True)
_x, _y, _w = sp.Matrix([LEAST + _excess, 0]), sp.Matrix([_y0, _y1]), sp.Matrix([1, -_t])
_r = sp.Matrix([1 / RHO, 0])
_z = _x - ETA * _r
_projected = _x - _w.dot(_x - _z) / _w.dot(_w) * _w

_SETTING = (
    r"In $\ell^2$ let $C = \lbrace x \ge 0\rbrace$ and $f(x, y) = y_0 - x_0$. Start at "
    rf"${START}e_0$ with $\rho = {RHO}$ and $\eta = {ETA}$, and take $w^k = e_0 - t\,e_{{k+1}}$ "
    rf"with $t = {GROWTH}^{{k+1}}$. The general statements are about any iterate with "
    rf"$x_0 \ge {LEAST}$ and $x_{{k+1}} = 0$."
)
_ARGUED = "$f$ is linear and continuous, so (A1) and (A2) hold."


def items() -> dict[str, Proof]:
    return {"theorem 3.1": _algorithm_2(), "theorem 4.1": _algorithm_4(), "lemma 2.2": _lemma_2_2()}


def _f(x: sp.Matrix, y: sp.Matrix) -> sp.Expr:
    return y[0] - x[0]


def _allowed(updates: list[orthant.Update]) -> list[Fact]:
    return [
        fact(r"0 is a Minty solution: $f(y, 0) \le RIGHT$ on $C$.", _f(_y, 0 * _y), "≤", 0),
        fact(
            r"$w^k$ is in the printed $\partial_2 f(z^k, z^k)$.", _f(_z, _y), "≥", _w.dot(_y - _z)
        ),
        fact(
            r"It passes (3.1) with $m = 1$, as $LEFT \ge RIGHT$.",
            _w.dot(_r),
            "≥",
            RHO / 2 * _r.dot(_r),
        ),
        fact(
            "The prox step and the projection on the cut lie in $C$.", [_x - _r, _projected], "≥", 0
        ),
        fact(
            "In fractions, each of the first $RIGHT$ steps has such a $w^k$ and passes (3.1).",
            sum(map(orthant.is_allowed, updates)),
            "=",
            len(updates),
        ),
    ]


def _stays_away(floor: sp.Expr, updates: list[orthant.Update]) -> list[Fact]:
    heights = [update.following[0] for update in updates]
    return [
        fact(r"$LEFT \ge RIGHT$, so the general statements apply at each step.", floor, "≥", LEAST),
        fact(r"No such point is a solution: $f(x, 0) \lt RIGHT$.", _f(_x, 0 * _x), "<", 0),
        fact(rf"The first {len(updates)} iterates have $x_0 \ge RIGHT$.", heights, "≥", floor),
    ]


def _algorithm_2() -> Counterexample:
    updates = list(orthant.exact_updates(hybrid=False))
    drop, floor = sp.factor((_x - _projected)[0]), sp.Rational(11, 6)
    bound = floor + 2 / (3 * _t**2)
    drops = accumulate(drop.subs(_t, GROWTH ** (k + 1)) for k in range(len(updates)))
    return Counterexample(
        f"in ℓ², Algorithm 2 keeps x₀ ≥ {floor}, and every solution has x₀ = 0",
        _SETTING,
        _allowed(updates),
        [
            fact(
                f"The projection on cut $k$ lowers $x_0$ by ${latex(drop)}$. The first "
                f"{len(updates)} iterates, projected on all the cuts, fall by just that.",
                [update.following[0] for update in updates],
                "=",
                [START - total for total in drops],
            ),
            fact(
                rf"$x_0^k \ge {latex(bound)}$ holds for $k = 0$.",
                START,
                "≥",
                bound.subs(_t, GROWTH),
            ),
            fact(
                "It holds for $k + 1$ if it holds for $k$.",
                bound - drop,
                "≥",
                bound.subs(_t, GROWTH * _t),
            ),
            fact("That bound exceeds $RIGHT$.", bound, ">", floor),
            *_stays_away(floor, updates),
        ],
        [
            _ARGUED,
            "A step lowers $x_0$ and raises only $x_{k+1}$, so it stays in the earlier cuts. By "
            rf"induction every iterate has $x_0 \ge {floor}$, and so has any weak limit.",
        ],
    )


def _algorithm_4() -> Counterexample:
    updates = list(orthant.exact_updates(hybrid=True))
    height, floor = sp.Rational(3, 2), sp.Rational(9, 8)
    p = sp.Matrix([START, height / _t])
    j = sp.Symbol("j", integer=True)
    entry = p[1].subs(_t, GROWTH**j)
    return Counterexample(
        f"in ℓ², Algorithm 4 keeps x₀ ≥ {floor}, and every solution has x₀ = 0",
        rf"{_SETTING} Let $p = {START}e_0 + \sum_{{j \ge 1}} {latex(entry)}\,e_j$.",
        _allowed(updates),
        [
            fact("$p$ lies in $C$,", p, "≥", 0),
            fact(
                r"and $\Vert p - u^k\Vert \le \Vert p - x^k\Vert$, so $p$ stays in $B_{k+1}$.",
                (p - _projected).dot(p - _projected),
                "≤",
                (p - _x).dot(p - _x),
            ),
            fact(
                f"Its distance from the start is $LEFT$, which is below ${START} - {floor}$.",
                sp.sqrt(sp.summation(entry**2, (j, 1, sp.oo))),
                "<",
                START - floor,
            ),
            *_stays_away(floor, updates),
        ],
        [
            _ARGUED,
            "$x^{k+1}$ is no further from the start than $p$ is, and is 0 in the coordinates that "
            rf"no cut has touched. By induction every iterate has $x_0 \ge {floor}$.",
        ],
    )


def _lemma_2_2() -> Counterexample:
    k, v = sp.symbols("k y_k")
    piece, height = k * (v - 1 + 2 / k**2), 1 - 1 / k**2
    first, near, cap = 2, sp.S.Half, 2 / k

    def any_k(*expressions: sp.Expr) -> list[sp.Expr]:
        return [expression.subs(k, first + _excess) for expression in expressions]

    return Counterexample(
        "on the unit ball of ℓ², points that tend weakly to 0 have gradients of length k",
        rf"Let $\Omega$ be the open unit ball, $h_k(y) = {latex(piece)}$ for $k \ge {first}$, "
        r"$h = \max\lbrace 0, \sup_k h_k\rbrace$, $f(x, y) = h(y) - h(x)$ and "
        rf"$y^k = ({latex(height)})\,e_k$. Subgradients are taken over $\Omega$.",
        [
            fact(
                r"$\Vert y^k\Vert^2 \lt RIGHT$, so $y^k$ is in $\Omega$.", any_k(height**2), "<", 1
            ),
            fact(
                rf"$h_k \lt {latex(cap)}$ on $\Omega$.", any_k(cap - piece.subs(v, 1 - _t)), ">", 0
            ),
        ],
        [
            fact(
                rf"$h_k(y) \le RIGHT$ where $y_k \le {near}$. So $h$ vanishes near 0, "
                "and its only subgradient there is 0.",
                any_k(piece.subs(v, near - _y0)),
                "≤",
                0,
            ),
            fact(
                r"$h_k(y^k) \gt RIGHT$, so $h = h_k$ near $y^k$.",
                any_k(piece.subs(v, height)),
                ">",
                0,
            ),
            fact(
                r"Its gradient there has length $RIGHT$, which no $\epsilon/\eta$ bounds.",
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
