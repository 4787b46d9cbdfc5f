"""The findings on Section 4: the market, what the paper states about it, and Table 3."""

from functools import partial

from ...ledger import (
    EXACT,
    Basis,
    Claim,
    Finding,
    corrected,
    differing,
    point,
    proved,
    provided,
    reads,
    refuted,
    unchecked,
    verdict,
)
from ...raw import Raw
from .. import published
from ..tables import POINT_ATOL

_MONOTONE = "Is the bifunction strongly pseudomonotone"


@reads("market_runs")
def table_3(raw: Raw) -> Finding:
    settings, readings = raw["settings"], raw["market_runs"]["readings"]
    run = readings["as printed"]
    as_printed = run["nearest"]["difference"]
    best = min(reading["nearest"]["difference"] for reading in readings.values())
    reached = Claim(
        id="table3.point",
        source="Table 3",
        claim="The method reaches the printed point",
        section="Table 3",
        published=point(published.TABLE_3, published.DECIMALS),
        computed=f"no iterate is nearer than {as_printed:.2f}; the run tends to "
        f"{point(run['x'], published.DECIMALS)}",
        tolerance=f"{POINT_ATOL:g}: half the last printed digit",
        verdict=verdict(as_printed <= POINT_ATOL, best <= POINT_ATOL),
        note="The paper does not say which direction it took. We take the gradient, as Remark 3.1 "
        "suggests, and another could give another path. A gradient step on a box needs no solver, "
        "so we allow no solver error. With Dinh and Kim's intercept and unrounded costs, our path "
        f"passes within {best:.2f} of the table.",
        basis=Basis.INFERRED,
    )
    within = Claim(
        id="table3.epsilon_solution",
        source="Table 3",
        claim="The result is an ε-solution, which is all that Step 2 promises",
        section="Table 3",
        published=f"ε = {published.EPSILON:g}",
        computed=f"its gap is {run['printed_gap']:.1f}",
        tolerance=EXACT,
        verdict=verdict(run["printed_gap"] <= published.EPSILON),
    )
    cpu = unchecked(
        id="table3.cpu",
        source="Table 3",
        claim="The CPU time",
        section="Table 3",
        published=f"{published.CPU} s",
        why="A single time from another machine, with no iteration count, gives no order to judge.",
    )
    required = published.RUN | published.SEARCH | published.OTHER_DATA
    return Finding(
        "Table 3",
        f"With the printed data, our run never comes nearer to the printed outputs than "
        f"{as_printed:.2f}. With another paper's data for this market it passes within {best:.2f}. "
        "The printed point does meet the loose tolerance that the paper promises.",
        [
            *provided(differing(settings, required), reached),
            *provided(differing(settings, published.MARKET), within),
            cpu,
        ],
    )


@reads("proofs")
def model(raw: Raw) -> Finding:
    row = proved(
        id="market.nash",
        source="(EP)",
        claim="The solution of (EP) is the market's Nash equilibrium",
        section="The market",
        proofs=[raw["proofs"]["nash"]],
    )
    sentence = "The problem that the paper solves does give the market's Nash equilibrium."
    return Finding("The model (EP)", sentence, [row])


@reads("proofs")
def monotonicity(raw: Raw) -> Finding:
    proofs = raw["proofs"]
    misprint = partial(
        corrected,
        source="Section 4",
        section=_MONOTONE,
        note="This holds if f has (A + B)x + By in place of (A + 1.5B)x + 0.5By. The two have the "
        "same solutions and the same gradient steps.",
    )
    rows = [
        misprint(
            id="f.sum",
            claim="f(x, y) + f(y, x) = −(y − x)ᵀA(y − x)",
            counterexample=proofs["f.printed"],
            repairs=[proofs["f.meant"]],
        ),
        misprint(
            id="f1.sum",
            claim="f₁(x, y) + f₁(y, x) = −(y − x)ᵀ(A + B)(y − x)",
            counterexample=proofs["f1.printed"],
            repairs=[proofs["f1.meant"]],
        ),
        misprint(
            id="f.nonmonotone",
            claim="f may fail to be monotone",
            counterexample=proofs["monotone"],
            repairs=[proofs["nonmonotone"]],
        ),
        proved(
            id="A.indefinite",
            source="Section 4",
            claim="A is not positive semidefinite",
            section=_MONOTONE,
            proofs=[proofs["A"]],
        ),
    ]
    return Finding(
        "The monotonicity of f",
        "The paper says that its market's formula may not be monotone, but as printed it is. That "
        "remark and two identities hold once two coefficients change, which leaves the run alone.",
        rows,
    )


@reads("proofs")
def strong_pseudomonotonicity(raw: Raw) -> Finding:
    row = refuted(
        id="f1.strongly_pseudomonotone",
        source="Section 4",
        claim="f₁ is strongly pseudomonotone",
        section=_MONOTONE,
        counterexample=raw["proofs"]["swap"],
        repairs=[raw["proofs"]["operator"]],
        note="A + B has rank one, so no modulus exists. Repair: apply Theorem 3.1 to "
        "⟨∇₂f(x, x), y − x⟩, which is strongly monotone and gives the same gradient steps.",
    )
    return Finding(
        "The strong pseudomonotonicity of f₁",
        "That the market meets the theorem's main assumption is false as stated. The repair is to "
        "apply the theorem to a simpler form with the same steps, so the run is sound.",
        [row],
    )


@reads("proofs")
def lemma(raw: Raw) -> Finding:
    row = proved(
        id="lemma.4.1",
        source="Lemma 4.1",
        claim="f and f₁ have the same solutions",
        section=_MONOTONE,
        proofs=[raw["proofs"]["4.1"]],
        note="On the printed costs.",
    )
    sentence = "The paper's two forms of its market have the same solutions."
    return Finding("Lemma 4.1", sentence, [row])
