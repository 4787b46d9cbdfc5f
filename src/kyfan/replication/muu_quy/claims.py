"""Findings on the paper's table, statements and theorem."""

from collections.abc import Iterator

from ..ledger import (
    EXACT,
    Basis,
    Claim,
    Evidence,
    Finding,
    Verdict,
    both,
    differing,
    faults,
    format_error,
    half_digit,
    holds,
    max_difference,
    point,
    proved,
    provided,
    refuted,
    unchecked,
    verdict,
)
from ..raw import Raw
from . import published

UNJUDGED = {
    "Lemma 2.1 (the projection)": "a standard result, quoted",
    "Lemma 2.1 (existence; the number is used twice)": "a standard result, quoted",
    "Lemma 3.1": "a standard result, quoted",
    "Remark 3.1's last two items": "advice, with nothing to check",
}

_MARKET, _MONOTONE = "The market", "Is the bifunction strongly pseudomonotone"
_EXISTENCE, _THEOREM, _STOP = "Existence", "The convergence theorem", "The step and the stop"
_DIGIT = half_digit(published.DECIMALS)
_DIGIT_RULE = f"{_DIGIT:g}: half the last printed digit"

_SEARCH = {"runs.iterations": 100_000}
"""The paper gives no count. A shorter run could miss its point, or end short of the limit."""
_READINGS = {"market.other_intercept": 378.4, "market.other_alpha4": 0.0166}
"""Dinh and Kim's data. Any others could be fitted to the table."""
_EFFORT = {"checks.problems": 20, "checks.steps": 200}
"""Fewer steps would loosen the bound on the last error."""


def findings(raw: Raw) -> Iterator[Finding]:
    for group in (_runs, _market, _existence, _theorem):
        yield from group(raw)


def _runs(raw: Raw) -> Iterator[Finding]:
    settings, readings = raw["settings"], raw["market_runs"]["readings"]
    run, ended = readings["as printed"], raw["market_runs"]["terminated"]
    nearest = min(reading["nearest"]["difference"] for reading in readings.values())
    reached = Claim(
        "table3.point",
        "Table 3",
        "The method reaches the printed point",
        "Table 3",
        point(published.TABLE_3, 3),
        f"it tends to {point(run['x'], 3)}; no iterate is nearer to the table than "
        f"{run['nearest']['difference']:.2f}",
        _DIGIT_RULE,
        verdict(run["nearest"]["difference"] <= _DIGIT, nearest <= _DIGIT),
        "The paper does not say which direction it took. We take the gradient, as Remark 3.1 "
        "suggests, and another could give another path. With Dinh and Kim's intercept and "
        f"unrounded costs ours passes within {nearest:.2f} of the table.",
        basis=Basis.INFERRED,
    )
    within = Claim(
        "table3.epsilon_solution",
        "Table 3",
        "The result is an ε-solution, which is all that Step 2 promises",
        "Table 3",
        f"ε = {published.EPSILON:g}",
        f"its gap is {run['printed_gap']:.1f}",
        EXACT,
        verdict(run["printed_gap"] <= published.EPSILON),
    )
    why = "A single time from another machine, with no iteration count, gives no order to judge."
    yield Finding(
        "Table 3",
        f"The printed point is the ε-solution that the paper promises, but no iterate of ours is "
        f"nearer to it than {nearest:.2f} under the readings that we tried.",
        [
            *provided(differing(settings, published.RUN | _SEARCH | _READINGS), reached),
            *provided(differing(settings, published.MARKET), within),
            unchecked(
                "table3.cpu", "Table 3", "The CPU time", "Table 3", f"{published.CPU} s", why
            ),
        ],
        headline=True,
    )

    distance = max_difference(run["x"], run["equilibrium"])
    converges = Claim(
        "run.converges",
        "Section 4",
        "The method converges on the market with σₖ = 1000/k",
        _STOP,
        "converges",
        f"its last distance from the exact equilibrium is {format_error(distance)}",
        _DIGIT_RULE,
        verdict(distance <= _DIGIT),
        "It first bounces between the bounds for thousands of updates.",
        basis=Basis.INFERRED,
    )
    sigma = published.EPSILON / max(ended["nit"], 1)
    terminates = Claim(
        "run.terminates",
        "Step 2",
        "The stated rule, g = 0, ends the run at an ε-solution",
        _STOP,
        "terminates",
        f"it ends at k = {ended['nit']:,}, with the gap {ended['gap']:.4f} and σₖ = {sigma:.4f}",
        "the gap, in rationals, is at most σₖ",
        verdict(ended["gap"] <= sigma),
        "We take g = 0 as soon as (3.2) allows it, and the gradient until then.",
        basis=Basis.INFERRED,
    )
    cut_short = f"the stop did not fire within runs.iterations = {settings['runs']['iterations']}"
    unfired = [] if ended["status"] == "rule_met" else [cut_short]
    yield Finding(
        "Section 4's run",
        f"With the printed step it converges, and its own rule stops it at k = {ended['nit']:,}.",
        [
            *provided(differing(settings, published.RUN | _SEARCH), converges),
            *provided(differing(settings, published.RUN) + unfired, terminates),
        ],
    )


def _market(raw: Raw) -> Iterator[Finding]:
    p = raw["proofs"]
    nash = "The solution of (EP) is the market's Nash equilibrium"
    yield Finding(
        "The model (EP)",
        "It has the optimality conditions of the companies' game, and both are convex.",
        [proved("market.nash", "(EP)", nash, _MARKET, p["nash"])],
    )

    note = (
        "This holds if f has (A + B)x + By in place of (A + 1.5B)x + 0.5By. The two have the same "
        "solutions and the same gradient steps."
    )
    sums = [
        refuted(
            f"{key}.sum",
            "Section 4",
            claim,
            _MONOTONE,
            p[f"{key}.printed"],
            p[f"{key}.meant"],
            note=note,
        )
        for key, claim in (
            ("f", "f(x, y) + f(y, x) = −(y − x)ᵀA(y − x)"),
            ("f1", "f₁(x, y) + f₁(y, x) = −(y − x)ᵀ(A + B)(y − x)"),
        )
    ]
    claim = "f may fail to be monotone"
    nonmonotone = Claim(
        "f.nonmonotone",
        "Section 4",
        claim,
        _MONOTONE,
        "may not be monotone",
        f"{p['monotone']['name']}; {p['nonmonotone']['name']}",
        EXACT,
        Verdict.CORRECTED,
        note,
        evidence=Evidence.PROVED,
    )
    yield Finding(
        "The monotonicity of f",
        "The two sums are false as printed, and the printed f is monotone; all three statements "
        "hold if f has (A + B)x + By.",
        [
            *sums,
            *provided(faults(p["monotone"], p["nonmonotone"]), nonmonotone),
            proved(
                "A.indefinite", "Section 4", "A is not positive semidefinite", _MONOTONE, p["A"]
            ),
        ],
    )

    claim = "f₁ is strongly pseudomonotone"
    note = (
        "A + B has rank one, so no modulus exists. The run is sound all the same: it sees only "
        "x ↦ ∇₂f(x, x), which is strongly monotone, so Theorem 3.1 applies to ⟨∇₂f(x, x), y − x⟩."
    )
    row = refuted("f1.strongly_pseudomonotone", "Section 4", claim, _MONOTONE, p["swap"], note=note)
    yield Finding(
        "The strong pseudomonotonicity of f₁",
        "It is false as printed, since A + B has rank one; the market's operator is strongly "
        "monotone, which justifies the run instead.",
        provided(faults(p["operator"]), row),
        headline=True,
    )
    same = "f and f₁ have the same solutions"
    yield Finding(
        "Lemma 4.1",
        "It holds on the paper's market: f and f₁ are convex in y, with one gradient at y = x.",
        [proved("lemma.4.1", "Lemma 4.1", same, _MONOTONE, p["4.1"], note="On the printed costs.")],
    )


def _existence(raw: Raw) -> Iterator[Finding]:
    p = raw["proofs"]
    claim = "(R − ‖x‖)g(x, y) is strongly pseudomonotone with modulus β(R − r)"
    yield Finding(
        "Section 2's example",
        "It is strongly pseudomonotone with the stated modulus.",
        [proved("example.ball", "Section 2", claim, _EXISTENCE, p["ball"])],
    )
    claim = "There is at most one solution, and (2.1) with a subgradient gives coercivity"
    why = (
        "The rest is a compactness argument, which no computation checks. In a model's reading it "
        "needs one more hypothesis in infinite dimensions: the subgradient that it takes is sure "
        "to exist if f(x, ·) is lower semicontinuous."
    )
    yield Finding(
        "Proposition 2.1",
        "Uniqueness and the coercivity bound are proved; existence is a compactness argument, "
        "which in infinite dimensions should assume f(x, ·) lower semicontinuous.",
        [
            proved(
                "proposition.2.1", "Proposition 2.1", claim, _EXISTENCE, p["unique"], p["coercive"]
            ),
            unchecked(
                "proposition.2.1.existence",
                "Proposition 2.1",
                "A solution exists",
                _EXISTENCE,
                "holds",
                why,
            ),
        ],
    )
    claim = "An upper semicontinuous, strongly pseudomonotone operator has exactly one solution"
    why = (
        "No computation checks existence. In a model's reading it holds if upper semicontinuity "
        "is that of set-valued maps, by Minty's lemma. That of real functions is too weak: "
        "F = x + 1 for x ≥ 0, and x − 1 otherwise, has no solution."
    )
    yield Finding(
        "Corollary 2.1",
        "It rests on the same compactness argument, and needs upper semicontinuity in the sense "
        "of set-valued maps.",
        [unchecked("corollary.2.1", "Corollary 2.1", claim, _EXISTENCE, "holds", why)],
    )


def _theorem(raw: Raw) -> Iterator[Finding]:
    p, runs = raw["proofs"], raw["theorems"]
    errors, bounds = runs["limits"].T
    inside = int(((errors >= 0) & (errors <= bounds)).sum())
    limit = Claim(
        "theorem.3.1",
        "Theorem 3.1(ii)",
        "With bounded directions the iterates converge to the solution",
        _THEOREM,
        "converges",
        f"{inside} of {errors.size} runs on Section 2's example end within the bound",
        "√((2 + c²)/k), which (3.8) implies for σₖ = 1/(βk)",
        verdict(inside == errors.size and holds(both(runs, "3.3"))),
        "Proved steps: (3.3), and (3.8) with c₀ = 2 + c². The passage to the limit is not "
        "machine-checked; a model's reading found no gap in it.",
    )
    claim = "The squared error contracts by 1 − 2βσₖ, up to σₖ²(2 + ‖gᵏ‖²)"
    yield Finding(
        "Theorem 3.1",
        "Its inequality (3.3) is proved, and runs converge as it says.",
        [
            proved("theorem.3.3", "(3.3)", claim, _THEOREM, p["3.3"]),
            *provided(differing(raw["settings"], _EFFORT), limit),
        ],
        headline=True,
    )
    claim = "The same bound holds with c₀ = 2 + c, where ‖gᵏ‖ ≤ c"
    note = "The constant should be 2 + c². The theorem is not affected."
    yield Finding(
        "Inequality (3.8)",
        "It is false as printed and true with c₀ = 2 + c², which leaves the theorem as it is.",
        [refuted("theorem.3.8", "(3.8)", claim, _THEOREM, p["3.8 printed"], p["3.8"], note=note)],
    )
    claim = "If f is continuous and σₖ → 0, the directions are bounded"
    note = (
        "This needs bounded iterates. Dividing the step by max{1, ‖gᵏ‖} keeps them bounded, and in "
        "finite dimensions the directions too. Theorem 3.1 assumes the bound, so it stands."
    )
    yield Finding(
        "Remark 3.1(i)",
        "It is false as printed, since a continuous f can send the iterates to infinity; dividing "
        "the step by max{1, ‖gᵏ‖} repairs it.",
        [
            refuted(
                "remark.3.1.i", "Remark 3.1(i)", claim, _THEOREM, p["cubic"], p["damped"], note=note
            )
        ],
    )
    claim = "On the boundary of C, F plus a subgradient of the constraint is a valid direction"
    yield Finding(
        "Remark 3.1(ii)",
        "The directions that it offers satisfy (3.2).",
        [proved("remark.3.1.ii", "Remark 3.1(ii)", claim, _THEOREM, p["normal"])],
    )
