"""Verdicts on the paper's table, statements and theorem."""

from collections.abc import Iterator

from ..dinh_kim.claims import company_limits, smoothness
from ..raw import Raw
from ..verdicts import (
    EXACT,
    ROUNDING,
    ROUNDING_RULE,
    Claim,
    both,
    half_digit,
    holds,
    listing,
    point,
    relation,
    small,
    unchecked,
    verdict,
)
from . import published

_MONOTONE, _THEOREM = "Is the bifunction strongly pseudomonotone", "Identities and the theorem"
_DIGIT = half_digit(published.DECIMALS)
_DIGIT_RULE = f"{_DIGIT:g}: half the last printed digit"


def claims(raw: Raw) -> Iterator[Claim]:
    for group in (_table_3, _monotonicity, _relations):
        yield from group(raw)


def headline(raw: Raw) -> str:
    distance = raw["market_runs"]["readings"]["as printed"]["printed_point"]["distance"]
    return (
        "the bifunction that it calls strongly pseudomonotone is not, though the method "
        f"converges anyway; the printed solution is {distance:.1f} from the equilibrium."
    )


def _table_3(raw: Raw) -> Iterator[Claim]:
    readings = raw["market_runs"]["readings"]
    run, judged = readings["as printed"], readings["as printed"]["printed_point"]
    nearest = min(reading["nearest"]["difference"] for reading in readings.values())
    yield Claim(
        "table3.point",
        "Table 3",
        "The method reaches the printed point",
        "Table 3",
        point(published.TABLE_3, 3),
        f"it ends at {point(run['x'], 3)}; "
        f"no iterate is nearer than {run['nearest']['difference']:.2f}",
        _DIGIT_RULE,
        verdict(run["nearest"]["difference"] <= _DIGIT, nearest <= _DIGIT),
        "With Dinh and Kim's intercept 378.4 and unrounded costs (inferred) the path passes within "
        f"{nearest:.2f} of it, so it may be an early stop of that run. "
        "No reading gives its digits.",
    )
    yield Claim(
        "table3.accuracy",
        "Table 3",
        "The printed point is the equilibrium",
        "How good is the printed solution",
        point(published.TABLE_3, 3),
        f"{judged['distance']:.2f} from the equilibrium; gap {judged['gap']:.3g}; "
        f"best gain from deviating {judged['gain']:.3g}",
        _DIGIT_RULE,
        verdict(judged["distance"] <= _DIGIT),
        f"Every unit would earn {run['marginal_profits'].min():.1f} to "
        f"{run['marginal_profits'].max():.1f} from one more unit of output there.",
    )
    yield unchecked(
        "table3.cpu",
        "Table 3",
        "The CPU time",
        "Table 3",
        f"{published.CPU} s",
        "A single time from another machine, with no iteration count, gives no order to judge.",
    )
    yield Claim(
        "run.converges",
        "Section 4",
        "The method converges on the market with σₖ = 1000/k",
        "The step size",
        "converges",
        f"the distance after {run['nit']:,} updates is {small(run['distance'])}",
        _DIGIT_RULE,
        verdict(run["distance"] <= _DIGIT),
        "It first bounces between the bounds for thousands of updates.",
    )
    yield Claim(
        "run.terminates",
        "Step 2",
        "The stated rule, g = 0, ends the run",
        "The step size",
        "the only stopping rule given",
        f"g = 0 in {run['zero_directions']} of {run['nit']:,} updates",
        EXACT,
        verdict(run["zero_directions"] > 0),
        "An exact zero does not occur in floating point, so the paper's run must have ended by a "
        "rule that it does not state.",
    )
    yield company_limits(raw["market_runs"]["data"])


def _monotonicity(raw: Raw) -> Iterator[Claim]:
    s = raw["statements"]
    spectra = s["eigenvalues"]
    (x, y), (there, back) = s["counterexample"]["points"], s["counterexample"]["f1"]
    yield Claim(
        "f1.strongly_pseudomonotone",
        "Section 4",
        "f₁ is strongly pseudomonotone",
        _MONOTONE,
        "f₁(x, y) ≥ 0 implies f₁(y, x) ≤ −λ‖y − x‖² for some λ > 0",
        f"|f₁(x, y)| and |f₁(y, x)| are {small(max(abs(there), abs(back)))} at x = ({listing(x)}), "
        f"y = ({listing(y)})",
        ROUNDING_RULE,
        verdict(not (there >= -ROUNDING and back >= -ROUNDING)),
        "A + B has rank one, so no λ > 0 exists. The method converges all the same, because "
        f"x ↦ ∂₂f(x, x) is strongly monotone, with modulus {list(spectra.values())[-1][0]:.3f}.",
    )
    yield Claim(
        "A.indefinite",
        "Section 4",
        "A is not positive semidefinite",
        _MONOTONE,
        "not semidefinite",
        f"its least eigenvalue is {spectra['A'][0]:.3g}",
        ROUNDING_RULE,
        verdict(spectra["A"][0] < -ROUNDING),
    )
    monotone = holds(s["f"]) and spectra["A + B"][0] >= -ROUNDING
    yield Claim(
        "f.nonmonotone",
        "Section 4",
        "f may fail to be monotone",
        _MONOTONE,
        "may not be monotone",
        f"f is{'' if monotone else ' not'} monotone",
        ROUNDING_RULE,
        verdict(not monotone),
        "For the printed f the matrix is A + B, which is semidefinite. The remark fits the "
        "bifunction ((A + B)x + By + a)ᵀ(y − x) + c(y) − c(x), which may have been meant.",
    )
    yield smoothness("cost.nonsmooth", "Section 4", "The costs have kinks", _MONOTONE, s["kinks"])


def _relations(raw: Raw) -> Iterator[Claim]:
    s, t = raw["statements"], raw["theorems"]
    for key, claim, matrix in (
        ("f", "f(x, y) + f(y, x) = −(y − x)ᵀA(y − x)", "A + B"),
        ("f1", "f₁(x, y) + f₁(y, x) = −(y − x)ᵀ(A + B)(y − x)", "A + 2B"),
    ):
        note = f"For the printed f the matrix is {matrix}."
        yield relation(
            f"{key}.sum", "Section 4", claim, _THEOREM, s[f"{key}_printed"], s[key], note
        )
    yield relation(
        "market.nash", "(EP)", "The solution is the Nash equilibrium", _THEOREM, s["nash"]
    )
    yield Claim(
        "lemma.4.1",
        "Lemma 4.1",
        "f and f₁ have the same solutions",
        _THEOREM,
        "the same",
        f"the difference between their solutions is {small(s['same_solution'])}",
        _DIGIT_RULE,
        verdict(s["same_solution"] <= _DIGIT),
    )
    yield relation(
        "example.ball",
        "Section 2",
        "(R − ‖x‖)⟨x, y − x⟩ is strongly pseudomonotone with modulus R − r",
        _THEOREM,
        s["ball_example"],
    )
    yield relation(
        "theorem.3.3",
        "(3.3)",
        "The squared error contracts by 1 − 2βσₖ, up to σₖ²(2 + ‖gᵏ‖²)",
        _THEOREM,
        both(t, "3.3"),
    )
    yield relation(
        "theorem.3.8",
        "(3.8)",
        "The same bound holds with c₀ = 2 + c, where ‖gᵏ‖ ≤ c",
        _THEOREM,
        t["simplest"]["3.8 printed"],
        both(t, "3.8"),
        "The constant should be 2 + c². Counterexample: F(x) = x from 10 with σ = 0.5. The "
        "theorem is not affected.",
    )
