"""Verdicts on the paper's table and run. `statements` judges its mathematics."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..ledger import (
    EXACT,
    Basis,
    Claim,
    Finding,
    differing,
    faults,
    half_digit,
    max_difference,
    point,
    provided,
    verdict,
)
from ..raw import Raw
from . import published, statements
from .tables import first_within

UNJUDGED = {
    "Lemma 2.2": "a standard result, quoted; on a face of C it needs the extended D",
    "The remarks round Definition 2.1 and on multivalued inequalities": "standard results, quoted",
}

_DIGIT = half_digit(published.DECIMALS)
_DIGIT_RULE = f"{_DIGIT:g}: half the last printed digit"
_POINTS = "How good are the printed iterates"
_PATH_NOTE = (
    "The printed path reaches the equilibrium in one step, and the algorithm takes short ones. "
    "No other γ, σ or reading of the prox step that we tried gives the printed path."
)


def findings(raw: Raw) -> Iterator[Finding]:
    yield _solution(raw)
    yield _path(raw)
    yield _parameters()
    yield _convergence(raw)
    yield from statements.findings(raw)


def _unlike_the_paper(raw: Raw) -> list[str]:
    """Why the run on the market cannot stand for the paper's."""
    reasons, status = differing(raw["settings"], published.SETTINGS), raw["market_run"]["status"]
    if status != "rule_met":
        limit = raw["settings"]["runs"]["max_iter"]
        reasons.append(f"the stop did not fire ({status}, with runs.max_iter = {limit})")
    return reasons


def _solution(raw: Raw) -> Finding:
    run, last_step = raw["market_run"], max_difference(*published.TABLE_1[-2:])
    distance = max_difference(published.TABLE_1[-1], run["equilibrium"])
    row = Claim(
        "solution.point",
        "Section 4",
        "x⁷ approximates the equilibrium",
        _POINTS,
        point(published.TABLE_1[-1]),
        f"{distance:.1e} from the exact equilibrium, {point(run['equilibrium'])}",
        f"{last_step:.1g}: the printed table's own resolution, as its last step",
        verdict(distance <= last_step),
        post_hoc=True,
    )
    sentence = f"The printed solution is {distance:.4f} from the market's exact equilibrium."
    return Finding("The solution", sentence, provided(faults(raw["proofs"]["equilibrium"]), row))


def _iterate(raw: Raw, k: int) -> Claim:
    printed, ours = published.TABLE_1[k], raw["market_run"]["first_iterates"][k]
    least = min(max_difference(run["first_iterates"][k], printed) for run in raw["sweep_runs"])
    return Claim(
        f"table1.row{k}",
        "Table 1",
        f"Iterate {k}",
        "Table 1",
        point(printed),
        f"{point(ours)}, {max_difference(ours, printed):.2f} away; "
        f"{least:.2f} with the best γ and σ tried",
        _DIGIT_RULE,
        verdict(False, min(max_difference(ours, printed), least) <= _DIGIT),
        _PATH_NOTE,
        basis=Basis.INFERRED,
    )


def _count(run: dict[str, Any]) -> int | None:
    return first_within(run, published.EPS)


def _stop(raw: Raw) -> Iterator[Claim]:
    run, longest = raw["market_run"], raw["other_readings"]["longest_steps"]
    counts = [k for other in (run, *raw["sweep_runs"]) if (k := _count(other)) is not None]
    yield Claim(
        "table1.iterations",
        "Section 4",
        f"‖r‖ ≤ {published.EPS:g} is reached after {published.LAST} iterations",
        "Other parameters and readings",
        f"{published.LAST}",
        f"{_count(run) or 'not reached'}; {min(counts, default='–')} with the best γ and σ tried",
        EXACT,
        verdict(False, published.LAST in counts),
        "Our least count belongs to the pairs that we tried, and is no lower bound. Three changes "
        f"together give {_count(longest) or 'no count'}: the bifunction (4.4), the weight 1/β "
        f"on D, and γ = {longest['gamma']:g} with a small σ.",
        basis=Basis.INFERRED,
    )
    allowed = published.EPS + len(published.TABLE_1[-1]) ** 0.5 * _DIGIT
    yield Claim(
        "solution.tolerance",
        "Section 4",
        f"x⁷ has ‖r‖ ≤ {published.EPS:g}",
        _POINTS,
        f"{published.EPS:g}",
        f"{run['printed_r']:.1e}, at the point of C nearest to x⁷",
        f"{allowed:.2g}: the stopping tolerance plus the length of half a last digit in each "
        "coordinate",
        verdict(run["printed_r"] <= allowed),
        "The point is right to three decimals, but not to the four that are printed.",
    )


def _path(raw: Raw) -> Finding:
    run, reasons = raw["market_run"], _unlike_the_paper(raw)
    outside = [judged["infeasibility"] for judged in run["printed_points"]]
    strays = f"{sum(amount > _DIGIT for amount in outside)} of {published.LAST} printed iterates"
    feasible = Claim(
        "table1.feasible",
        "Table 1",
        "The iterates are projections on a subset of C",
        _POINTS,
        "every iterate lies in C",
        f"{strays} break a constraint, by up to {max(outside):.4f}",
        _DIGIT_RULE,
        verdict(max(outside) <= _DIGIT),
        "Some entries lie outside their bounds, which no exact projection allows. An inexact "
        "solver of the subproblems would explain this, though not the first step.",
    )
    sentence = f"We do not get the printed path: {strays} lie outside C."
    if not reasons:
        first = np.linalg.norm(np.subtract(*published.TABLE_1[:2]))
        sentence += (
            f" Its first step is {first:.2f} long, where the printed β allows at most "
            f"{raw['other_readings']['first_updates'][0]['reach']:.2f} for any γ and σ, and our "
            f"run takes {_count(run)} iterations, not {published.LAST}."
        )
    rows = [*(_iterate(raw, k) for k in range(1, published.LAST + 1)), *_stop(raw)]
    return Finding("Table 1", sentence, [*provided(reasons, *rows), feasible], headline=True)


def _parameters() -> Finding:
    eta, gamma, most = published.ETA, published.GAMMA, published.BETA / 2
    row = Claim(
        "parameters",
        "Section 4",
        "The parameters are those of Algorithm 2.3",
        "The market",
        f"η = {eta:g}, γ = {gamma:g}",
        f"Step 0 asks for 0 < γ < 1 and 0 < σ < {most:g}",
        EXACT,
        verdict(0 < gamma < 1, 0 < eta < 1 and 0 < gamma < most),
        "The algorithm has no η, and Section 4 gives no σ. Both values fit once they are renamed.",
        basis=Basis.INFERRED,
    )
    sentence = (
        f"The printed γ = {gamma:g} is out of range, and the algorithm has no η; read as "
        f"γ = {eta:g} and σ = {gamma:g}, both values fit."
    )
    return Finding("The parameters", sentence, [row])


def _convergence(raw: Raw) -> Finding:
    run = raw["market_run"]
    steps = [raw["proofs"][key] for key in ("descent", "separates", "3.9", "search", "stop")]
    distance = max_difference(run["x"], run["equilibrium"])
    row = Claim(
        "theorem.3.5",
        "Theorem 3.5",
        "Algorithm 2.3 converges to a solution",
        "Convergence",
        "converges",
        f"on the market it stops {distance:.0e} from the exact equilibrium",
        _DIGIT_RULE,
        verdict(distance <= _DIGIT),
        f"With D extended to the faces. Proved steps: {'; '.join(s['name'] for s in steps)}. The "
        "limit argument is a model's reading, and is not checked by machine.",
        basis=Basis.INFERRED,
    )
    return Finding(
        "Theorem 3.5",
        "With D extended to the faces of C, the proof's inequalities check exactly, and the "
        "algorithm converges to the market's equilibrium.",
        provided([*_unlike_the_paper(raw), *faults(*steps, raw["proofs"]["equilibrium"])], row),
        headline=True,
    )
