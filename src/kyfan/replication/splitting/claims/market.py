"""The finding on Table 3, the run on the market of Example 4.1."""

from functools import partial

from ...ledger import (
    EXACT,
    Basis,
    Claim,
    Finding,
    corrected,
    differing,
    max_difference,
    point,
    provided,
    reads,
    verdict,
)
from ...raw import Raw
from .. import published
from .rules import ITERATE_ATOL, iterate, step_in_row, unstopped

_MISPRINT = (
    f"The price formula gives q = −{published.PRICE_INTERCEPT}·1, where the paper prints "
    f"−{-published.Q}·1."
)


def table_3(raw: Raw) -> Finding:
    return Finding(
        "Table 3",
        f"We match every printed iterate, and the stop at iteration {published.LAST}, after "
        f"changing one constant from −{-published.Q} to −{published.PRICE_INTERCEPT}. The paper's "
        "own price formula gives that value, so it looks like a typo.",
        [*_iterates(raw), _formula(raw)],
    )


@reads("market_runs")
def _iterates(raw: Raw) -> list[Claim]:
    runs = raw["market_runs"]["printed"], raw["market_runs"]["corrected"]
    note = f"{_MISPRINT} The step size 1/(k + 6) is inferred."
    row = partial(Claim, section="Table 3", note=note, basis=Basis.INFERRED)
    rows = []
    for k, printed in published.TABLE_3.items():
        values = (*printed, published.TABLE_3_STEPS[k])
        gaps = [max_difference((*iterate(run, k), step_in_row(run, k)), values) for run in runs]
        rows.append(
            row(
                id=f"table3.row{k}",
                source="Table 3",
                claim=f"Iterate {k} and the length of its move",
                published=point(printed),
                computed=f"{point(iterate(runs[1], k))}, {gaps[1]:.1e} away; "
                f"{gaps[0]:.2f} with q as printed",
                tolerance=f"{ITERATE_ATOL:g}, our choice: the printed stopping tolerance for "
                "solver error, plus half the last printed digit",
                verdict=verdict(*(gap <= ITERATE_ATOL for gap in gaps)),
                post_hoc=True,
            )
        )
    stop = row(
        id="table3.stop",
        source="Example 4.1",
        claim=f"The run stops after {published.LAST} iterations",
        published=f"{published.LAST}",
        computed=f"{runs[1]['nit']}; {runs[0]['nit']} with q as printed",
        tolerance=EXACT,
        verdict=verdict(*(run["nit"] == published.LAST for run in runs)),
    )
    reasons = differing(raw["settings"], published.MARKET_SETTINGS)
    if any(run["status"] != "rule_met" for run in runs):
        reasons.append(unstopped(raw, "market"))
    return provided(reasons, *rows, stop)


@reads("proofs")
def _formula(raw: Raw) -> Claim:
    return corrected(
        id="example1.zeta",
        source="(4.2)",
        claim="The formula for ζ follows from the companies' profits",
        section="What the examples state",
        counterexample=raw["proofs"]["zeta_printed"],
        repairs=[raw["proofs"]["zeta"]],
        note=_MISPRINT,
    )
