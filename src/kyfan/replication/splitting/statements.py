"""Verdicts on what the paper's text states."""

from collections.abc import Iterator

from ..raw import Raw
from ..verdicts import (
    EXACT,
    ROUNDING,
    ROUNDING_RULE,
    Claim,
    both,
    holds,
    listing,
    relation,
    small,
    verdict,
)

_HERE = "Statements and step bounds"


def statements(raw: Raw) -> Iterator[Claim]:
    s, market = raw["statements"], raw["settings"]["market"]
    yield relation(
        "example1.zeta",
        "(4.2)",
        "The formula for ζ follows from the companies' profits",
        _HERE,
        s["zeta_printed"],
        s["zeta"],
        "It needs q = −200·1; the paper prints −100·1.",
    )
    for key, source, claim in (
        ("rewriting", "Example 4.1", "ζ(x, y) = f(x, y) + 0.6⟨B(y − x), y − x⟩"),
        ("nash", "(4.3)", "The solution of (4.3) is the Nash equilibrium"),
        ("market_sum", "Example 4.1", "f(x, y) + f(y, x) = −⟨(A + 1.2B)(x − y), x − y⟩"),
        ("nonexpansive", "Example 4.2", "The mapping P is nonexpansive"),
        ("lipschitz_type", "Example 4.2", "f has Lipschitz constants c₁ = c₂ = (‖A‖ + 1)/2"),
        ("ball_sum", "Example 4.3", "f(x, y) + f(y, x) = −0.1‖x − y‖², so f is strongly monotone"),
        ("closed_form 3-CSA", "Example 4.3", "The closed form of 3-CSA (inferred where damaged)"),
        ("closed_form SAL", "Example 4.3", "The closed form of SAL (inferred where damaged)"),
        ("ahead", "Example 4.3", "3-CSA's error is never above SAL's"),
    ):
        yield relation(f"text.{key.lower().replace(' ', '.')}", source, claim, _HERE, s[key])
    yield Claim(
        "example1.not_pseudomonotone",
        "Example 4.1",
        "ζ is not pseudomonotone",
        _HERE,
        "not pseudomonotone",
        f"ζ(x, y) and ζ(y, x) are {listing(s['zeta_both_ways'], '.3g')} "
        "at x* ± (1, −1, 0, 0, 0, 0)",
        ROUNDING_RULE,
        verdict(s["zeta_both_ways"].min() > ROUNDING),
    )
    yield Claim(
        "example1.strongly_pseudomonotone",
        "Example 4.1",
        "f is strongly monotone, and hence strongly pseudomonotone",
        _HERE,
        "A + 1.2B is positive definite",
        f"its least eigenvalue is {s['market_modulus']:.3g}",
        ROUNDING_RULE,
        verdict(s["market_modulus"] > ROUNDING and holds(s["market_sum"])),
    )
    outside = raw["market_runs"]["start_infeasibility"]
    yield Claim(
        "example1.assumptions",
        "Example 4.1",
        "The example meets all conditions of the algorithm",
        "Departures from the text",
        "all conditions hold",
        f"f₃(x, ·) has curvature {s['f3_curvature']:.2g}; the start is {outside:g} outside C",
        EXACT,
        verdict(s["f3_curvature"] >= 0 and outside == 0),
        "Assumption A.1 asks for convex parts and Step 0 for a start in C. The production cost is "
        "concave, as the paper itself notes, and 0 is below the bounds. The run is not harmed.",
    )
    longest, used = -1 / s["f3_curvature"], 1 / (1 + market["step_offset"])
    yield Claim(
        "example1.convex_subproblem",
        "Example 4.1",
        "The subproblems of f₃ are convex for the steps used",
        "Departures from the text",
        "for λ below a bound that is illegible",
        f"for λ up to {longest:.1f}; the longest step is {used:.3f}",
        EXACT,
        verdict(1 + used * s["f3_curvature"] > 0),
    )
    for example, key, unique in (
        ("2", "box_origin_residual", s["box_modulus"] > 0),
        ("3", "ball_origin_residual", holds(s["ball_sum"])),
    ):
        yield Claim(
            f"example{example}.solution",
            f"Example 4.{example}",
            "The only solution is 0",
            _HERE,
            "x* = 0",
            f"the residual at 0 is {small(s[key])}; "
            f"f is{'' if unique else ' not'} strongly monotone",
            ROUNDING_RULE,
            verdict(s[key] <= ROUNDING and unique),
        )
    for name, stage in (("3.9", "third"), ("3.11", "second")):
        yield relation(
            f"theorem.{name}",
            f"({name})",
            f"The {stage} prox step moves at most Lλₖ, for Hölder exponent 1",
            _HERE,
            both(raw["theorems"], name),
        )
