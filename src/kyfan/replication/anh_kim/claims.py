"""Verdicts on the paper's table, statements and lemmas."""

from collections.abc import Iterator

from ..raw import Raw
from ..verdicts import EXACT, Claim, apart, both, half_digit, point, relation, verdict
from . import published
from .tables import first_within

_HERE = "Statements and lemmas"
_DIGIT = half_digit(published.DECIMALS)
_DIGIT_RULE = f"{_DIGIT:g}: half the last printed digit"


def claims(raw: Raw) -> Iterator[Claim]:
    for group in (_path, _solution, _statements):
        yield from group(raw)


def _counts(raw: Raw) -> list[int]:
    """The iterations to the paper's tolerance, in every run that reaches it."""
    runs = [raw["market_run"], *raw["sweep_runs"]]
    return [k for run in runs if (k := first_within(run, published.EPS)) is not None]


def headline(raw: Raw) -> str:
    fewest = min(_counts(raw), default=raw["market_run"]["nit"])
    return (
        f"the printed solution is right to three decimals, but the algorithm needs {fewest} "
        f"iterations or more, not {published.LAST}, and the printed iterates are infeasible."
    )


def _path(raw: Raw) -> Iterator[Claim]:
    run = raw["market_run"]
    for k, row in enumerate(published.TABLE_1[1:], 1):
        gap = apart(run["first_iterates"][k], row)
        least = min(apart(other["first_iterates"][k], row) for other in raw["sweep_runs"])
        yield Claim(
            f"table1.row{k}",
            "Table 1",
            f"Iterate {k}",
            "Table 1",
            point(row),
            f"{point(run['first_iterates'][k])}, {gap:.2f} away",
            _DIGIT_RULE,
            verdict(False, min(gap, least) <= _DIGIT),
            "The printed path jumps to the solution in one step, and the algorithm takes short "
            f"ones. γ = 0.1 and σ = 2 are inferred; the nearest pair tried is {least:.2g} away.",
        )
    counts = _counts(raw)
    yield Claim(
        "table1.iterations",
        "Section 4",
        f"‖r‖ ≤ 1e-6 is reached after {published.LAST} iterations",
        "Other parameters",
        f"{published.LAST}",
        f"{first_within(run, published.EPS) or 'not reached'}; "
        f"at least {min(counts, default='–')} for any γ and σ tried",
        EXACT,
        verdict(False, published.LAST in counts),
        "The algorithm converges linearly, and more slowly than the table. γ and σ are inferred.",
    )
    outside = [judged["infeasibility"] for judged in run["printed_points"]]
    yield Claim(
        "table1.feasible",
        "Table 1",
        "The iterates are projections on a subset of C",
        "How good are the printed iterates",
        "every iterate lies in C",
        f"{sum(amount > _DIGIT for amount in outside)} of {published.LAST} printed iterates break "
        f"a constraint, by up to {max(outside):.4f}",
        _DIGIT_RULE,
        verdict(max(outside) <= _DIGIT),
        "Entries such as 5.0019 and 0.9982 lie outside 1 ≤ x ≤ 5, which no such projection does.",
    )


def _solution(raw: Raw) -> Iterator[Claim]:
    run = raw["market_run"]
    judged, last_step = run["printed_points"][-1], apart(*published.TABLE_1[-2:])
    yield Claim(
        "solution.point",
        "Section 4",
        "x⁷ approximates the equilibrium",
        "How good are the printed iterates",
        point(published.TABLE_1[-1]),
        f"{judged['distance']:.1e} from {point(run['equilibrium'])}; gap {judged['gap']:.1e}; "
        f"best gain from deviating {judged['gain']:.1e}",
        f"{last_step:.1g}: the printed table's own resolution, as its last step",
        verdict(judged["distance"] <= last_step),
    )
    yield Claim(
        "solution.tolerance",
        "Section 4",
        "x⁷ has ‖r‖ ≤ 1e-6",
        "How good are the printed iterates",
        f"{published.EPS:g}",
        f"{run['printed_r']:.1e}",
        f"{published.EPS + 7**0.5 * _DIGIT:.2g}: the stopping tolerance plus the length of half a "
        "last digit in each coordinate",
        verdict(run["printed_r"] <= published.EPS + 7**0.5 * _DIGIT),
        "The point is right to three decimals, but not to the four that are printed.",
    )
    yield Claim(
        "theorem.3.5",
        "Theorem 3.5",
        "Algorithm 2.3 converges to a solution",
        "Other parameters",
        "converges",
        f"it ends {apart(run['x'], run['equilibrium']):.0e} from the equilibrium",
        _DIGIT_RULE,
        verdict(apart(run["x"], run["equilibrium"]) <= _DIGIT),
        "With the inferred γ and σ. Numerical evidence, not proof.",
    )
    yield Claim(
        "iterates.interior",
        "Section 2",
        "The iterates stay in the interior of C, where D(·, xᵏ) is defined",
        "Departures from the text",
        "D divides by the slacks of xᵏ",
        f"{run['on_boundary']} of {run['nit']} iterates have a zero slack",
        "1e-12: the rounding of a slack",
        verdict(run["on_boundary"] == 0, run["status"] == "rule_met"),
        "Iterates are projections, and land on faces. We give a zero slack's term its limit, 0, "
        "and keep the plain constraint; the algorithm then runs to its stop.",
    )


def _statements(raw: Raw) -> Iterator[Claim]:
    s, t = raw["statements"], raw["theorems"]
    yield Claim(
        "parameters",
        "Section 4",
        "The parameters are those of Algorithm 2.3",
        "Departures from the text",
        "η = 0.1, γ = 2",
        f"γ = 2 is {'accepted' if s['admissible']['printed'] else 'outside (0, 1)'}",
        EXACT,
        verdict(s["admissible"]["printed"], s["admissible"]["used"]),
        "The algorithm has no η, needs γ < 1, and needs a σ. We infer γ = 0.1 and σ = 2.",
    )
    yield relation(
        "proposition.4.1", "Proposition 4.1", "The solution is a Nash equilibrium", _HERE, s["nash"]
    )
    yield relation(
        "proposition.4.2", "Proposition 4.2", "Its bifunction is monotone", _HERE, s["monotone"]
    )
    yield relation(
        "bifunction.monotone",
        "Section 4",
        "The bifunction (4.4) is monotone",
        _HERE,
        s["game_monotone"],
        s["monotone"],
        "It fails for (4.4) at (1, 3, 2, 2, 2, 2, 2) and (3, 1, 2, 2, 2, 2, 2). It holds for "
        "Proposition 4.1's bifunction, which has the same solutions and is the one that we run.",
    )
    for key, source, claim in (
        ("separates", "Lemma 3.3 (i)", "The cut removes xᵏ, to the depth that (3.6) gives"),
        ("keeps", "Lemma 3.3 (i)", "The cut keeps the solution"),
        ("projection", "Lemma 3.3 (ii)", "Projecting ȳᵏ in place of xᵏ gives the same xᵏ⁺¹"),
    ):
        yield relation(f"lemma.3.3.{key}", source, claim, _HERE, both(t, key))
    yield relation(
        "lemma.3.4",
        "Lemma 3.4",
        "The squared error falls by ‖xᵏ⁺¹ − yᵏ‖² and a term in ‖r‖⁴",
        _HERE,
        t["examples"]["3.4 printed"],
        both(t, "3.4"),
        f"It fails on the paper's own market at k = {t['examples']['3.4 printed']['at']}. It holds "
        "with ȳᵏ, the projection of xᵏ on the cut, which the proof uses; the bar may have been "
        "lost in the copy.",
    )
