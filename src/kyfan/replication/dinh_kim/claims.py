"""Verdicts on the paper's tables, statements and theorems."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..raw import Raw
from ..verdicts import (
    EXACT,
    ROUNDING,
    ROUNDING_RULE,
    Claim,
    apart,
    both,
    faster,
    listing,
    not_run,
    point,
    relation,
    verdict,
)
from . import published

_HERE = "Statements and theorems"
_FITTED = (
    "α₄⁰ = 0.0166 (printed 0.0116) and η = 0.99 (not stated) are inferred by fitting this table, "
    "so agreement is weak evidence."
)


def claims(raw: Raw) -> Iterator[Claim]:
    for group in (_table_3, _accuracy, _market, _example, _theorems):
        yield from group(raw)


def headline(raw: Raw) -> str:
    distances = [p["distance"] for p in raw["market_runs"]["corrected"]["printed_points"]]
    return (
        "Table 3 fits a cost coefficient of 0.0166, not the printed 0.0116, and its stopping rule "
        f"fires {min(distances):.1f} to {max(distances):.1f} from the equilibrium."
    )


def _matching(runs: list[dict[str, Any]], row: published.Row) -> dict[str, Any] | None:
    return next((run for run in runs if published.row_of(run) == row), None)


def _table_3(raw: Raw) -> Iterator[Claim]:
    printed_data, corrected = (raw["market_runs"][key] for key in ("printed", "corrected"))
    times: dict[float, list[Any]] = {}
    for i, row in enumerate(published.TABLE_3, 1):
        first, second = _matching(printed_data["runs"], row), _matching(corrected["runs"], row)
        ensemble = _matching(raw["ensembles"], row)
        if not (first and second and ensemble):
            yield not_run(f"table3.row{i}", "Table 3", "Table 3")
            continue
        times.setdefault(row.rho, []).append((row.cpu, ensemble["cpu_time"]))
        run = f"from ({listing(row.start)}) with ρ = {row.rho:g}"
        reach = apart(ensemble["x"], corrected["equilibrium"])
        gaps = apart(first["x"], row.x), apart(second["x"], row.x)
        yield Claim(
            f"table3.row{i}.point",
            "Table 3",
            f"The end point {run}",
            "Table 3",
            point(row.x),
            f"{point(second['x'], 2)}, {gaps[1]:.2f} away; {gaps[0]:.2f} with the printed data",
            f"{reach:.2f}: the accuracy of the paper's stopping rule, as the furthest from the "
            "equilibrium that it fires in the ensemble",
            verdict(*(gap <= reach for gap in gaps)),
            _FITTED,
        )
        counts = ensemble["nit"]
        fits = counts.min() <= row.iterations <= counts.max()
        yield Claim(
            f"table3.row{i}.iterations",
            "Table 3",
            f"The iteration count {run}",
            "The iteration counts",
            f"{row.iterations}",
            f"median {np.median(counts):g}, from {counts.min()} to {counts.max()}",
            "the range of the seeded ensemble",
            verdict(fits and gaps[0] <= reach, fits),
            _FITTED
            if fits
            else f"The count is {abs(row.iterations / np.median(counts) - 1):.0%} off, and this "
            "run is too steady for chance to explain that. The paper gives neither η nor the "
            f"accuracy of its subproblems. {_FITTED}",
        )
    if {0.1, 0.9} <= times.keys():
        (quick, ours), (slow, theirs) = (
            map(sum, zip(*times[rho], strict=True)) for rho in (0.1, 0.9)
        )
        yield faster(
            "table3.cpu",
            "Table 3",
            "ρ = 0.1 takes less CPU time than ρ = 0.9",
            "Table 3",
            (quick, slow),
            (ours, theirs),
            "Timed over the ensemble, with the inferred α₄⁰ and η.",
        )


def _accuracy(raw: Raw) -> Iterator[Claim]:
    readings = [raw["market_runs"][key]["printed_points"] for key in ("printed", "corrected")]
    tolerance = published.STOP_EPS * max(np.linalg.norm(row.x) for row in published.TABLE_3)
    worst = [max(judged["distance"] for judged in points) for points in readings]
    gap, gain = (max(judged[key] for judged in readings[1]) for key in ("gap", "gain"))
    yield Claim(
        "table3.accuracy",
        "Section 5",
        "Table 3's points are the equilibrium, to the stopping tolerance",
        "How good are the printed solutions",
        "six end points",
        f"up to {worst[1]:.2f} away ({worst[0]:.2f} with the printed data); gap up to {gap:.2g}; "
        f"best gain from deviating up to {gain:.2g}",
        f"{tolerance:.2g}: the stopping tolerance 1e-4·‖x‖",
        verdict(*(distance <= tolerance for distance in worst)),
        "The rule tests the step, and steps are short along the nearly flat direction that shifts "
        "output between one company's units. In profit the points are very close.",
    )
    yield company_limits(raw["market_runs"]["data"])


def company_limits(data: dict[str, Any]) -> Claim:
    """The claim that the six-unit market's box C is all of Table 1."""
    return Claim(
        "table1.company_limits",
        "Table 1",
        "The box C covers the companies' limits too",
        "The market",
        listing(published.TABLE_1["company max"]),
        f"the units' limits add up to {listing(data['company max'])}",
        EXACT,
        verdict(all(apart(data[name], column) == 0 for name, column in published.TABLE_1.items())),
    )


def smoothness(id: str, source: str, claim: str, section: str, kinks: int) -> Claim:
    """The claim that the six-unit market's costs are not differentiable."""
    return Claim(
        id,
        source,
        claim,
        section,
        "not differentiable",
        f"{kinks} kinks between the units' limits",
        EXACT,
        verdict(kinks > 0),
        "The model allows kinks, but Table 2 has none: with every β¹ = 1 each cost is the larger "
        "of two quadratics that touch only at 0.",
    )


def _market(raw: Raw) -> Iterator[Claim]:
    s = raw["statements"]
    yield relation(
        "market.bifunction",
        "(5.1), (5.2)",
        "f is the bifunction of the game with price 378.4 − 2σ",
        "Which data give Table 3",
        s["game_printed"],
        s["game"],
        "(5.2) prints the intercept as 387.4. Only 378.4 fits the price formula and Table 3.",
    )
    yield relation(
        "market.sum", "Section 5", "f(x, y) + f(y, x) = −(y − x)ᵀA(y − x)", _HERE, s["sum"]
    )
    yield relation(
        "market.minty",
        "Theorem 3.1",
        "The market has a Minty solution, as required",
        _HERE,
        s["minty"],
    )
    yield Claim(
        "market.nonmonotone",
        "Section 5",
        "A is not positive semidefinite, and f is nonmonotone",
        _HERE,
        "nonmonotone",
        f"A has the eigenvalue {s['least_eigenvalue']:.3g}; f(x, y) and f(y, x) are "
        f"{listing(s['both_ways'], '.3g')} at x* ± (1, −1, 0, 0, 0, 0)",
        ROUNDING_RULE,
        verdict(s["least_eigenvalue"] < -ROUNDING and s["both_ways"].sum() > ROUNDING),
    )
    yield smoothness("market.nonsmooth", "Section 5", "f is nonsmooth", _HERE, s["kinks"])


def _example(raw: Raw) -> Iterator[Claim]:
    sets, section = raw["solution_sets"], "The nonmonotone example"
    corner = np.abs(sets["grid"] - [-1, 0]).max(axis=1) <= ROUNDING
    diagonal = np.abs(sets["grid"].sum(axis=1)) <= ROUNDING
    for key, claim, stated in (
        ("solutions", "S = {(−1, 0)} ∪ {(t, −t)}", corner | diagonal),
        ("minty", "The only Minty solution is (−1, 0), so S is not within it", corner),
    ):
        expected, found = (
            {tuple(x) for x in points} for points in (sets["grid"][stated], sets[key])
        )
        yield Claim(
            f"example.{key}",
            "Introduction",
            claim,
            section,
            f"{len(expected)} of {len(sets['grid']):,} grid points",
            f"{len(found)} pass, of which {len(found & expected)} are the stated ones",
            ROUNDING_RULE,
            verdict(found == expected),
            "Numerical evidence, not proof.",
        )


def _theorems(raw: Raw) -> Iterator[Claim]:
    for key, source, claim in (
        ("3.3", "(3.3)", "Each cut is at least (ηₖρ/2)‖xᵏ − yᵏ‖² deep"),
        ("3.5", "(3.5)", "The distance to a Minty solution falls by at least the step, in squares"),
        ("4.6", "(4.6)", "Algorithm 4's distance from its start never falls"),
        ("cuts", "Lemma 3.1, Theorem 4.1", "No cut removes a Minty solution"),
    ):
        yield relation(f"theorem.{key}", source, claim, _HERE, both(raw["theorems"], key))
    limits = {"hybrid_runs": "hybrid", "nonmonotone_runs": "nonmonotone"}
    for number, method, name in (("3.1", "NestedCuts", "2"), ("4.1", "HybridProjection", "4")):
        solved = [
            run["residual"] <= raw["settings"][key]["tol"]
            for experiment, key in limits.items()
            for run in raw[experiment]
            if run["method"] == method
        ]
        yield Claim(
            f"theorem.converges.{number}",
            f"Theorem {number}",
            f"Algorithm {name} converges to a solution without monotonicity",
            "Algorithm 4",
            "converges",
            f"{sum(solved)} of {len(solved)} runs on the two examples reach the residual asked for",
            "the residual at which the configuration stops each run",
            verdict(all(solved)),
            "Numerical evidence, not proof.",
        )
