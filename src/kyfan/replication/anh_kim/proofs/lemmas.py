"""Section 3's proofs, and the two counterexamples that concern Algorithm 2.3. Loads SymPy."""

from typing import Any, NamedTuple

import sympy as sp

from ...proofs import Proof
from ...proofs import interior as shared
from ...proofs.facts import Counterexample, Fact, Facts, exact, fact, point
from ...proofs.interior import entropy, f, r, sigma, x, y
from ...proofs.space import inner, latex, norm, scalars, vectors
from ...proofs.steps import POSITIVE, Step
from . import instances

z, w, after, bar, star = vectors("z", "w", "x^{+}", r"\bar{y}", r"x^{\ast}")
(t,) = scalars("t")


def _distance() -> dict[str, Proof]:
    u, l = sp.symbols("u l", positive=True)
    term = l**2 * entropy(u / l)
    mu, A = sp.Symbol("mu"), sp.Matrix(3, 2, sp.symbols("a:6"))
    new, centre = sp.Matrix(sp.symbols("x:2")), sp.Matrix(sp.symbols("y:2"))
    slacks, held = sp.Matrix(sp.symbols("b:3")) - A * new, sp.symbols("l:3", positive=True)
    whole = (new - centre).dot(new - centre) / 2
    whole += mu * sum(h**2 * entropy(s / h) for s, h in zip(slacks, held, strict=True))
    logs = sp.Matrix([h * sp.log(s / h) for s, h in zip(slacks, held, strict=True)])
    interior = dict(zip(slacks, sp.symbols("u:3", positive=True), strict=True))
    setting = (
        r"A term of $D$ is $T(u, l) = l^2 \varphi(u/l)$, for a new slack $u$ and an old one $l$."
    )
    return {
        "gradient": Facts(
            "the gradient (3.1)",
            [
                fact(r"$\partial T / \partial u = RIGHT$", term.diff(u), "=", l * sp.log(u / l)),
                fact(
                    r"with the chain rule this gives (3.1), as differentiating all of $D$ confirms "
                    rf"for a symbolic ${A.rows} \times {A.cols}$ matrix $A$",
                    sp.Matrix([whole.diff(entry) for entry in new]).xreplace(interior),
                    "=",
                    new - centre - mu * A.T * logs.xreplace(interior),
                ),
            ],
            setting,
        ),
        "extension": Facts(
            "the extension of D to the faces",
            [
                fact(
                    r"$T = RIGHT$, which with $0 \log 0 = 0$ is "
                    r"continuous for $u, l \ge 0$, and is 0 at $l = 0$",
                    term,
                    "=",
                    l * u * sp.log(u) - u * l * sp.log(l) - l * u + l**2,
                )
            ],
            setting,
        ),
    }


def _lemma_3_3() -> dict[str, Proof]:
    v, hat = vectors("v", r"\hat{x}")
    (weight,) = scalars(r"\lambda")
    between = weight * x + (1 - weight) * v
    return {
        "separates": Step(
            "(3.6), the depth of the cut",
            inner(w, t * r) >= sigma * t / (1 + t) * norm(r) ** 2,
            {
                "the line search (2.4)": f(z, y) + sigma * norm(r) ** 2 <= 0,
                "w is a subgradient": f(z, y) >= inner(w, (t - 1) * r),
            },
            [t / (1 - t), t / (1 - t)],
            [(2 * sigma * t**2 / (1 - t**2), r)],
            {sigma: POSITIVE, t: (0, 1)},
            r"Here $t = \gamma^m$, so $x - z = tr$ and $y - z = (t - 1)r$. The test always fails "
            r"at $m = 0$, so $t \lt 1$.",
        ),
        "keeps": Step(
            "the cut keeps the solutions",
            inner(w, star - z) <= 0,
            {
                "f is pseudomonotone": f(z, star) <= 0,
                "w is a subgradient": f(z, star) >= inner(w, star - z),
            },
            [1, 1],
            setting=r"Here $x^{\ast}$ is any solution.",
        ),
        "3.7": Step(
            "(3.7)",
            norm(between - bar) ** 2 <= norm(v - bar) ** 2,
            {"ȳ projects x on H, which holds x̂": inner(between - bar, x - bar) <= 0},
            [2 * weight],
            [(weight**2, x - bar), (weight * (2 - weight), v - bar)],
            {weight: (0, 1)},
            r"For $v$ in $C \cap H$, let $\hat{x} = \lambda x + (1 - \lambda)v$ be where the "
            r"segment to $x$ crosses the cut. If $v$ is on the cut then $\hat{x} = v$.",
        ),
        "3.8": Step(
            "(3.8)",
            norm(after - bar) ** 2 <= norm(hat - bar) ** 2,
            {
                "x⁺ is nearest to x": norm(after - x) ** 2 <= norm(hat - x) ** 2,
                "x̂ is on the cut": sp.Eq(inner(hat - bar, x - bar), 0),
                "x⁺ is in H": inner(after - bar, x - bar) <= 0,
            },
            [1, 2, 2],
            setting=r"With (3.7), no point of $C \cap H$ is nearer to $\bar{y}$ than $x^{+}$ is.",
        ),
    }


def _lemma_3_4() -> dict[str, Proof]:
    depth, least, length = inner(w, x - z), sigma * t / (1 + t) * norm(r) ** 2, norm(w) ** 2
    before, between, now = (norm(v - star) ** 2 for v in (x, bar, after))
    second = now <= between - norm(after - bar) ** 2
    return {
        "3.10": Step(
            "(3.10) with ȳ",
            second,
            {"Lemma 3.3 (ii)": inner(bar - after, star - after) <= 0},
            [2],
        ),
        "3.11": Step(
            "(3.11) with ȳ",
            norm(x - depth / length * w - star) ** 2 <= before - depth**2 / length,
            {"the cut removes x": depth >= 0, "it keeps the solution": inner(w, star - z) <= 0},
            {("the cut removes x", "it keeps the solution"): 2 / length},
            ranges={norm(w): POSITIVE},
            setting=r"The first norm is $\Vert \bar{y} - x^{\ast}\Vert$, written out.",
        ),
        "3.9": Step(
            "(3.9) with ȳ",
            now <= before - norm(after - bar) ** 2 - least**2 / length,
            {
                "(3.10)": second,
                "(3.11)": between <= before - depth**2 / length,
                "(3.6)": depth >= least,
            },
            [1, 1, 2 * least / length],
            [(1 / length, depth - least)],
            {sigma: POSITIVE, t: (0, 1), norm(w): POSITIVE},
        ),
    }


class _Update(NamedTuple):
    """The first update on the quadrant, and the facts that show it to be Algorithm 2.3's."""

    F: Any
    x: Any
    y: Any
    after: Any
    setting: str
    facts: list[Fact]


def _first_update(gamma: Any) -> _Update:
    start, F = exact(instances.START), exact(instances.OPERATOR)
    beta, sigma, mu = exact(instances.BETA), exact(instances.SIGMA), 1 / sp.log(4)
    prox = exact(["1/2", "1/256"])
    logs = sp.Matrix([old * sp.log(new / old) for old, new in zip(start, prox, strict=True)])
    r = start - prox
    z = start - gamma * r
    # The projection is max(0, x − λF), and λ is the larger of its values with x₂ free and at 0.
    step = max(F.dot(start - z) / F.dot(F), (start[0] - F.dot(z) / F[0]) / F[0])
    new = (start - step * F).applyfunc(lambda entry: max(entry, 0))
    facts = [
        fact(
            r"$F$, the start, $\sigma$, $\gamma$ and $\mu$ are positive, so the solution is 0",
            [*F, *start, sigma, gamma, mu],
            ">",
            0,
        ),
        fact(r"$\sigma \lt \beta/2 = RIGHT$", sigma, "<", beta / 2),
        fact(r"$\gamma$ and $\mu$ are below $RIGHT$", [gamma, mu], "<", 1),
        fact(
            rf"$y^0 = {point(prox)}$ makes the gradient of (2.3) vanish",
            F + beta * (prox - start + mu * logs),
            "=",
            0,
        ),
        fact("the test (2.4) fails at $m = 0$", sigma * r.dot(r), ">", 0),
        fact("it passes at $m = 1$", F.dot(prox - z) + sigma * r.dot(r), "≤", 0),
        fact(
            rf"$x^1 = {point(new)}$ is $\max(0, x^0 - \lambda F)$ with $\lambda \gt 0$, and lies "
            "on the cut, so it is the projection",
            [F.dot(new - z), sp.sign(step)],
            "=",
            [0, 1],
        ),
    ]
    setting = (
        rf"On $x \ge 0$ in the plane take $f(x, y) = \langle F, y - x\rangle$ with the constant "
        rf"$F = {point(F)}$, which is continuous and monotone. Let $x^0 = {point(start)}$, "
        rf"$\beta = {beta}$, $\sigma = {sigma}$, $\gamma = {gamma}$ and $\mu = {latex(mu)}$."
    )
    return _Update(F, start, prox, new, setting, facts)


def _counterexamples() -> dict[str, Proof]:
    face, short = (_first_update(exact(instances.GAMMAS[key])) for key in ("face", "lemma"))
    left = short.after.dot(short.after)
    right = short.x.dot(short.x) - (short.after - short.y).dot(short.after - short.y)
    return {
        "face": Counterexample(
            "an interior start whose first iterate lies on a face",
            face.setting,
            face.facts,
            [
                fact(r"$D(\cdot, x^1)$ divides by the slack $x^1_2 = 0$", face.after[1], "=", 0),
                fact(
                    r"$f(x^1, 0) \lt 0$, so $x^1$ is no solution and the algorithm must go on",
                    face.F.dot(-face.after),
                    "<",
                    0,
                ),
            ],
        ),
        "3.4 printed": Counterexample(
            "a first update that breaks (3.9) with yᵏ",
            short.setting,
            short.facts,
            [
                fact(
                    rf"the left side of (3.9) is ${float(left):.4f}$ to four decimals, and the "
                    rf"right side is ${float(right):.4f}$ even before its last term is taken away",
                    left,
                    ">",
                    right,
                )
            ],
        ),
    }


def items() -> dict[str, Proof]:
    return {
        "kernel": shared.kernel("(3.3)"),
        "stop": shared.stop_is_solution("a point with r = 0 is a solution"),
        "descent": shared.descent("(3.5)"),
        "search": shared.search_ends("an endless line search has r = 0"),
        **_distance(),
        **_lemma_3_3(),
        **_lemma_3_4(),
        **_counterexamples(),
    }
