"""Verdicts on the paper's table and on the run behind it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...ledger import (
    EXACT,
    Basis,
    Claim,
    Finding,
    differing,
    faults,
    max_difference,
    point,
    provided,
    reads,
    verdict,
)
from ...raw import Raw
from .. import published
from ..tables import first_within, solver_error, violations

_POINTS = "How good are the printed iterates"
_PATH_NOTE = "No other γ, σ or reading of the prox step that we tried gives the printed path."


def findings(raw: Raw) -> Iterator[Finding]:
    yield Finding("Table 1", _path_sentence(raw), [*_iterates(raw), *_iterations(raw)])
    yield Finding(
        "The solution",
        "The printed solution is the market's equilibrium to three decimals. It meets the stated "
        "stopping rule only up to the solver error that the table shows.",
        [*_solution(raw), _stopping_rule(raw)],
    )
    yield _parameters(raw)


def unlike_the_paper(raw: Raw) -> list[str]:
    """Why the run on the market cannot stand for the paper's."""
    reasons, status = differing(raw["settings"], published.SETTINGS), raw["market_run"]["status"]
    if status != "rule_met":
        limit = raw["settings"]["runs"]["max_iter"]
        reasons.append(f"the stop did not fire ({status}, with runs.max_iter = {limit})")
    return reasons


def _count(run: dict[str, Any]) -> int | None:
    return first_within(run, published.EPS)


def _error_rule(raw: Raw) -> str:
    return (
        f"{solver_error(raw):.4f} for solver error, our choice: the median amount by which the "
        "printed iterates break a constraint"
    )


def _path_sentence(raw: Raw) -> str:
    if unlike_the_paper(raw):
        return "This run is not the paper's, so it cannot judge the printed path."
    first = np.linalg.norm(np.subtract(*published.TABLE_1[:2]))
    longest, error = raw["other_readings"]["first_updates"][0]["reach"], solver_error(raw)
    return (
        f"The printed first step is {first:.2f} long. With the printed weight on its distance, the "
        f"algorithm can take at most {longest:.2f}, whatever the two unclear parameters are. Our "
        f"run needs {_count(raw['market_run'])} iterations, not {published.LAST}, though a reading "
        "with three changes comes near. The printed iterates break the constraints by at most "
        f"{max(violations(raw)):.4f}. We allow the median, {error:.4f}, as solver error."
    )


@reads("market_run", "sweep_runs")
def _iterates(raw: Raw) -> Iterator[Claim]:
    for k, printed in enumerate(published.TABLE_1[1:], 1):
        ours = raw["market_run"]["first_iterates"][k]
        distance = max_difference(ours, printed)
        least = min(max_difference(run["first_iterates"][k], printed) for run in raw["sweep_runs"])
        row = Claim(
            id=f"table1.row{k}",
            source="Table 1",
            claim=f"Iterate {k}",
            section="Table 1",
            published=point(printed),
            computed=f"{point(ours)}, {distance:.2f} away; {least:.2f} with the best γ and σ tried",
            tolerance=_error_rule(raw),
            verdict=verdict(False, min(distance, least) <= solver_error(raw)),
            note=_PATH_NOTE,
            basis=Basis.INFERRED,
            post_hoc=True,
        )
        yield from provided(unlike_the_paper(raw), row)


@reads("market_run", "sweep_runs", "other_readings")
def _iterations(raw: Raw) -> list[Claim]:
    run, longest = raw["market_run"], raw["other_readings"]["longest_steps"]
    counts = [k for other in (run, *raw["sweep_runs"]) if (k := _count(other)) is not None]
    row = Claim(
        id="table1.iterations",
        source="Section 4",
        claim=f"‖r‖ ≤ {published.EPS:g} is reached after {published.LAST} iterations",
        section="Other parameters and readings",
        published=f"{published.LAST}",
        computed=f"{_count(run) or 'not reached'}; {min(counts, default='–')} with the best γ and "
        "σ tried",
        tolerance=EXACT,
        verdict=verdict(False, published.LAST in counts),
        note="Our least count belongs to the pairs that we tried, and is no lower bound. Three "
        f"changes together give {_count(longest) or 'no count'}: the bifunction (4.4), the weight "
        f"1/β on D, and γ = {longest['gamma']:g} with a small σ.",
        basis=Basis.INFERRED,
    )
    return provided(unlike_the_paper(raw), row)


@reads("market_run", "proofs")
def _solution(raw: Raw) -> list[Claim]:
    equilibrium = raw["market_run"]["equilibrium"]
    last_step = max_difference(*published.TABLE_1[-2:])
    distance = max_difference(published.TABLE_1[-1], equilibrium)
    row = Claim(
        id="solution.point",
        source="Section 4",
        claim="x⁷ approximates the equilibrium",
        section=_POINTS,
        published=point(published.TABLE_1[-1]),
        computed=f"{distance:.1e} from the exact equilibrium, {point(equilibrium)}",
        tolerance=f"{last_step:.1g}, our choice: the length of the printed table's last step",
        verdict=verdict(distance <= last_step),
        post_hoc=True,
    )
    return provided(faults(raw["proofs"]["equilibrium"]), row)


@reads("market_run")
def _stopping_rule(raw: Raw) -> Claim:
    r = raw["market_run"]["printed_r"]
    row = Claim(
        id="solution.tolerance",
        source="Section 4",
        claim=f"x⁷ has ‖r‖ ≤ {published.EPS:g}, up to solver error",
        section=_POINTS,
        published=f"{published.EPS:g}",
        computed=f"{r:.1e}, at the point of C nearest to x⁷",
        tolerance=_error_rule(raw),
        verdict=verdict(r <= published.EPS + solver_error(raw)),
        note="With an exact prox step the rule is not met. An error in the prox point changes ‖r‖ "
        "by as much, so the authors' solver may well have reported that it was.",
        post_hoc=True,
    )
    return provided(unlike_the_paper(raw), row)[0]


@reads("market_run")
def _parameters(_: Raw) -> Finding:
    eta, gamma, most = published.ETA, published.GAMMA, published.BETA / 2
    row = Claim(
        id="parameters",
        source="Section 4",
        claim="The parameters are those of Algorithm 2.3",
        section="The market",
        published=f"η = {eta:g}, γ = {gamma:g}",
        computed=f"Step 0 asks for 0 < γ < 1 and 0 < σ < {most:g}",
        tolerance=EXACT,
        verdict=verdict(0 < gamma < 1, 0 < eta < 1 and 0 < gamma < most),
        note="The algorithm has no η, and Section 4 gives no σ. Both values fit once renamed.",
        basis=Basis.INFERRED,
    )
    sentence = (
        f"Two parameters seem to be misnamed. The printed η = {eta:g} and γ = {gamma:g} suit the "
        f"algorithm once they are read as γ = {eta:g} and σ = {gamma:g}."
    )
    return Finding("The parameters", sentence, [row])
