"""The findings on Section 3: the convergence theorem and the remark after it."""

from functools import partial

from ...ledger import (
    UNVERIFIED,
    Basis,
    Claim,
    Finding,
    both,
    corrected,
    differing,
    faults,
    format_error,
    holds,
    max_difference,
    proved,
    provided,
    reads,
    refuted,
    verdict,
)
from ...raw import Raw
from .. import published
from ..tables import POINT_ATOL

_SECTION = "The convergence theorem"


def convergence(raw: Raw) -> Finding:
    return Finding(
        "Theorem 3.1",
        "The convergence theorem stands as far as we can check. Its inequalities check exactly "
        "once two harmless misprints in the proof are mended, and our runs converge as it says. No "
        "program or person has verified the closing argument about limits.",
        [*_limit(raw), *_inequalities(raw), *_on_the_market(raw)],
    )


@reads("theorems", "proofs")
def _limit(raw: Raw) -> list[Claim]:
    runs, steps = raw["theorems"], [raw["proofs"][key] for key in ("3.3", "3.8", "sums_from_1")]
    errors, bounds = runs["limits"].T
    inside = int(((errors >= 0) & (errors <= bounds)).sum())
    row = Claim(
        id="theorem.3.1",
        source="Theorem 3.1(ii)",
        claim="With bounded directions the iterates converge to the solution",
        section=_SECTION,
        published="converges",
        computed=f"{inside} of {errors.size} runs on Section 2's example end within the bound",
        tolerance="√((2 + c²)/k), which (3.8) implies for σₖ = 1/(βk)",
        verdict=verdict(inside == errors.size and holds(both(runs, "3.3"))),
        note=f"Proved steps: {'; '.join(step['name'] for step in steps)}. The rest is a passage "
        f"to the limit, with no gap that we know of. {UNVERIFIED}",
    )
    return provided(differing(raw["settings"], published.EFFORT) + faults(*steps), row)


@reads("proofs")
def _inequalities(raw: Raw) -> list[Claim]:
    proofs, misprint = raw["proofs"], partial(corrected, section=_SECTION, supporting=True)
    return [
        proved(
            id="theorem.3.3",
            source="(3.3)",
            claim="The squared error contracts by 1 − 2βσₖ, up to σₖ²(2 + ‖gᵏ‖²)",
            section=_SECTION,
            proofs=[proofs["3.3"]],
        ),
        misprint(
            id="theorem.3.8",
            source="(3.8)",
            claim="The same bound holds with c₀ = 2 + c, where ‖gᵏ‖ ≤ c",
            counterexample=proofs["3.8 printed"],
            repairs=[proofs["3.8"]],
            note="The constant should be 2 + c². The theorem is not affected.",
        ),
        misprint(
            id="theorem.3.9",
            source="(3.9)",
            claim="Adding up (3.8) gives a bound whose sums start at j = 2",
            counterexample=proofs["sums_from_2"],
            repairs=[proofs["sums_from_1"]],
            note="The sums should start at j = 1. The theorem is not affected.",
        ),
    ]


@reads("market_runs")
def _on_the_market(raw: Raw) -> list[Claim]:
    """Two runs of our own: the paper reports neither a limit nor a count."""
    settings, ended = raw["settings"], raw["market_runs"]["terminated"]
    run = raw["market_runs"]["readings"]["as printed"]
    row = partial(Claim, section="The step and the stop", basis=Basis.INFERRED, supporting=True)
    distance = max_difference(run["x"], run["equilibrium"])
    converges = row(
        id="run.converges",
        source="Theorem 3.1(ii)",
        claim="The method converges on the market with σₖ = 1000/k",
        published="converges",
        computed=f"its last distance from the exact equilibrium is {format_error(distance)}",
        tolerance=f"{POINT_ATOL:g}: half the last digit of Table 3",
        verdict=verdict(distance <= POINT_ATOL),
        note="It first bounces between the bounds for thousands of updates.",
    )
    sigma = published.EPSILON / max(ended["nit"], 1)
    terminates = row(
        id="run.terminates",
        source="Theorem 3.1(i)",
        claim="The stated rule, g = 0, ends the run on the market at an ε-solution",
        published="an ε-solution",
        computed=f"it ends at k = {ended['nit']:,}, with the gap {ended['gap']:.4f} and "
        f"σₖ = {sigma:.4f}",
        tolerance="the gap, in rationals, is at most σₖ",
        verdict=verdict(ended["gap"] <= sigma),
        note="We take g = 0 as soon as (3.2) allows it, and the gradient until then.",
    )
    cut_short = f"the stop did not fire within runs.iterations = {settings['runs']['iterations']}"
    unfired = [] if ended["status"] == "rule_met" else [cut_short]
    return [
        *provided(differing(settings, published.RUN | published.SEARCH), converges),
        *provided(differing(settings, published.RUN) + unfired, terminates),
    ]


@reads("proofs")
def remarks(raw: Raw) -> list[Finding]:
    bounded = refuted(
        id="remark.3.1.i",
        source="Remark 3.1(i)",
        claim="If f is continuous and σₖ → 0, the directions are bounded",
        section=_SECTION,
        counterexample=raw["proofs"]["cubic"],
        repairs=[raw["proofs"]["damped"]],
        note="This needs bounded iterates. Repair: divide the step by max{1, ‖gᵏ‖}. That keeps "
        "them bounded, and in finite dimensions the directions too.",
    )
    valid = proved(
        id="remark.3.1.ii",
        source="Remark 3.1(ii)",
        claim="On the boundary of C, F plus a subgradient of the constraint is a valid direction",
        section=_SECTION,
        proofs=[raw["proofs"]["normal"]],
        note="The remark writes N_C = ∂g for the cone that ∂g generates. It uses only that ∂g lies "
        "in N_C, which is true.",
    )
    return [
        Finding(
            "Remark 3.1(i)",
            "That continuity keeps the directions bounded is false as stated: on a cubic the "
            "iterates go to infinity. Shortening the long steps repairs it. The theorem stands.",
            [bounded],
        ),
        Finding("Remark 3.1(ii)", "The other directions that it offers are valid.", [valid]),
    ]
