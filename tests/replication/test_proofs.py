"""The checker accepts a sound step, and rejects each way in which one can be unsound."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import kyfan as kf
from kyfan.replication.present.proofs import markdown
from kyfan.replication.proofs.equilibria import cournot_equilibrium
from kyfan.replication.proofs.facts import Counterexample, Facts, exact, fact, semidefinite
from kyfan.replication.proofs.space import function, inner, norm, scalars, vectors
from kyfan.replication.proofs.steps import Step

x, g, z, p = vectors("x", "g", "z", "p")
s, b, t = scalars("s", "b", "t")
f = function("f")

DESCENT = Step(
    "a projected step",
    norm(p - z) ** 2 <= (1 - 2 * b * s) * norm(x - z) ** 2 + s**2 * norm(g) ** 2,
    hypotheses={
        "projection": inner(x - s * g - p, z - p) <= 0,
        "subgradient": f(x, z) >= inner(g, z - x),
        "monotone": f(x, z) <= -b * norm(x - z) ** 2,
    },
    multipliers={"projection": 2, "subgradient": 2 * s, "monotone": 2 * s},
    squares=[(1, x - s * g - p)],
    ranges={s: (0, sp.oo)},
)


def without(mapping, key):
    return {name: value for name, value in mapping.items() if name != key}


def test_a_sound_step_is_proved_and_shown_with_its_hypotheses():
    assert DESCENT.fault() is None
    text = markdown(DESCENT.check())
    assert "checked exactly" in text
    assert all(name in text for name in DESCENT.hypotheses)


def test_a_proof_is_folded_under_its_name_and_says_what_nobody_verified():
    proof = Facts("x < 1", [fact("$LEFT$ is small", 0, "<", 1)], argued=["The limit is 0."])
    lines = markdown(proof.check()).splitlines()
    assert lines[:3] == ["<details>", "<summary>x &lt; 1 (checked exactly)</summary>", ""]
    assert lines[-2:] == ["", "</details>"]
    assert "- $0$ is small" in lines
    lead = lines[lines.index("- The limit is 0.") - 2]
    assert "language model" in lead and "no program or person" in lead


H, M = DESCENT.hypotheses, DESCENT.multipliers
BOUND = (1 - 2 * b * s) * norm(x - z) ** 2


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"conclusion": norm(p - z) ** 2 <= BOUND - s**2 * norm(g) ** 2}, "differ"),
        ({"conclusion": norm(p - z) ** 2 <= BOUND + s**2 * norm(g) ** 2 / 2}, "differ"),
        ({"conclusion": DESCENT.conclusion.lhs >= DESCENT.conclusion.rhs}, "differ"),
        ({"conclusion": DESCENT.conclusion.lhs < DESCENT.conclusion.rhs}, "not of the form"),
        ({"conclusion": sp.Eq(*DESCENT.conclusion.args)}, "does not follow from inequalities"),
        ({"hypotheses": H | {"projection": inner(x - s * g - p, z - p) >= 0}}, "differ"),
        ({"hypotheses": without(H, "monotone")}, "is missing"),
        ({"hypotheses": without(H, "monotone"), "multipliers": without(M, "monotone")}, "differ"),
        ({"hypotheses": H | {"idle": s <= 1}}, "not used"),
        ({"ranges": {}}, "may be negative"),
        ({"ranges": {s: (-1, 1)}}, "may be negative"),
        ({"ranges": {s: (1, 0)}}, "may be empty"),
        ({"multipliers": M | {"projection": 2.0}}, "floating-point"),
    ],
)
def test_an_unsound_step_is_rejected(changes, fault):
    step = replace(DESCENT, **changes)
    assert fault in step.fault()
    assert "does not check" in markdown(step.check())


def test_a_true_identity_with_a_negative_multiplier_proves_nothing():
    assert "may be negative" in Step("", norm(x) ** 2 <= 0, squares=[(-1, x)]).fault()
    backwards = Step("", t <= 0, {"h": t >= 0}, {"h": -1})
    assert "may be negative" in backwards.fault()
    assert "assumes its conclusion" in Step("", t <= 0, {"h": t <= 0}, {"h": 1}).fault()


@pytest.mark.parametrize(
    ("weight", "ranges", "sound"),
    [
        (1 - s, {s: (0, 1)}, True),
        (1 - s, {s: (0, 2)}, False),
        (b - 2 * s, {b: (0, sp.oo), s: (0, b / 2)}, True),
        (b - 2 * s, {b: (0, sp.oo), s: (0, b)}, False),
        ((1 - 2 * s) ** 2, {}, True),
        (1 / (1 - 2 * s) ** 2, {s: (0, 1)}, False),
        (norm(g), {}, True),
        (1 / norm(g), {}, False),
        (1 / norm(g), {norm(g): (0, sp.oo)}, True),
        (inner(g, x), {}, False),
        (f(x, z), {}, False),
    ],
)
def test_multipliers_are_judged_on_the_whole_range(weight, ranges, sound):
    step = Step("", weight * norm(x) ** 2 >= 0, squares=[(weight, x)], ranges=ranges)
    assert (step.fault() is None) == sound


def test_the_space_is_not_taken_for_a_line():
    assert Step("", sp.Eq(inner(x, g) ** 2, norm(x) ** 2 * norm(g) ** 2)).fault()
    parallelogram = sp.Eq(norm(x + g) ** 2 + norm(x - g) ** 2, 2 * norm(x) ** 2 + 2 * norm(g) ** 2)
    assert Step("", parallelogram).fault() is None
    cauchy_schwarz = Step(
        "",
        inner(x, g) <= norm(x) * norm(g),
        squares=[(1 / (2 * norm(x) * norm(g)), norm(g) * x - norm(x) * g)],
        ranges={norm(x): (0, sp.oo), norm(g): (0, sp.oo)},
    )
    assert cauchy_schwarz.fault() is None
    with pytest.raises(ValueError, match="not a linear combination"):
        Step("", norm(x + 1) ** 2 >= 0, squares=[(1, x)]).fault()


def test_hypotheses_multiply():
    hypotheses = {"order": s <= t, "sign": s >= 0}
    multipliers = {("order", "order"): 1, ("order", "sign"): 2}
    assert Step("", s**2 <= t**2, hypotheses, multipliers).fault() is None


def test_facts_are_exact():
    assert fact("", exact(0.1) + exact(0.2), "=", exact(0.3)).holds
    assert not fact("", 1 + sp.Rational(1, 10**40), "≤", 1).holds
    assert not fact("", s**2 - s, "≥", 0).holds
    assert not fact("", s, "≠", 0).holds
    assert fact("", exact([1, 2]), "≠", exact([1, 3])).holds
    with pytest.raises(TypeError, match="floating-point"):
        fact("", 0.5, "<", 1)
    ones = sp.ones(3)
    assert semidefinite("", ones).holds
    assert not semidefinite("", ones, strictly=True).holds
    assert not semidefinite("", ones - sp.eye(3) / 10**30).holds


def test_one_false_fact_spoils_a_proof_or_counterexample():
    true, false = fact("true", 1, "<", 2), fact("false", 2, "<", 1)
    assert Counterexample("e", "", [true], [true]).check()["holds"]
    assert not Counterexample("e", "", [false], [true]).check()["holds"]
    assert not Counterexample("e", "", [true], [false]).check()["holds"]
    assert not Facts("p", [true, false]).check()["holds"]


def test_an_exact_equilibrium_in_closed_form():
    assert cournot_equilibrium("ab", [0, 0], [9, 9], [0, 0], [0, 0], 1, 1) == [Fraction(1, 3)] * 2
    with pytest.raises(ValueError, match="not positive definite"):
        cournot_equilibrium("aa", [0, 0], [9, 9], [0, 0], [0, 0], 1, 1)


@pytest.mark.parametrize("seed", range(10))
def test_exact_equilibria_agree_with_the_solver_at_bounds(seed):
    rng = np.random.default_rng(seed)
    lower, width, quadratic, linear = rng.uniform(0.1, [3, 9, 1, 60], (6, 4)).round(2).T
    data = {"company": rng.integers(3, size=6), "lower": lower, "upper": lower + width}
    data |= {"quadratic": quadratic, "linear": linear}
    market = kf.markets.Market(**data, demand=kf.markets.LinearDemand(90, 1.5))
    found = cournot_equilibrium(**data, intercept=90, slope=1.5)
    assert np.array(found, dtype=float) == pytest.approx(kf.solve(market.problem()).x, abs=1e-8)
