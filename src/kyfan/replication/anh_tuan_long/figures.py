"""Figures for a paper that has none."""

from typing import Any

import numpy as np

from ..present.plots import (
    GUIDE,
    accuracy_against_work,
    floored,
    label,
    legend_below,
    panels,
    variant,
)
from ..raw import Raw
from . import published


def convergence(raw: Raw) -> Any:
    """Convergence on the stand-in data: Algorithm 2.1 on the first example (left), and both methods
    on each random instance of the second (right)."""
    figure, (left, right) = panels(1, 2, height=3.8)
    curves = raw["first_example"]["curves"]
    left.semilogy(curves["k"], curves["r"], **variant(0), label="Algorithm 2.1")
    distance = floored(curves["distance"])
    left.semilogy(curves["k"], distance, **variant(2), label="its distance to the solution")
    for run in raw["second_example"]:
        right.semilogy(run["r"], **variant(int(run["name"] == "IPLE")), lw=1, label=run["name"])
    left.set(title="stand-in for Example 4.1", xlabel="iteration", ylabel="‖r(xᵏ)‖, or distance")
    right.set(title="stand-ins for Example 4.2", xlabel="iteration", ylabel="‖r(xᵏ)‖")
    legend_below(figure)
    return figure


def distance_from_start(raw: Raw) -> Any:
    """The distance from the start. Left: in the printed Table 1, from k = 10 on. Right: under
    Algorithm 2.1 and two variants, on a problem of ours in the plane. A dot ends each run."""
    figure, (left, right) = panels(1, 2, height=3.8)
    printed = raw["first_example"]["printed_from_start"]
    left.plot(list(published.TABLE_1)[1:], printed[1:], "o-", color=GUIDE, ms=4)
    names = "Algorithm 2.1", "projects xᵏ, with Hₖ", "projects xᵏ, without Hₖ"
    for i, (name, run) in enumerate(zip(names, raw["variant_runs"].values(), strict=True)):
        style = variant(i) | {"marker": "o", "markevery": [-1], "ms": 4}
        right.plot(run["from_start"], **style, label=name)
    left.set(title="Table 1, as printed", xlabel="iteration", ylabel="‖xᵏ − x⁰‖")
    right.set(title="three updates on a rotating field", xlabel="iteration", ylabel="‖xᵏ − x⁰‖")
    legend_below(figure, 3)
    return figure


def limits(raw: Raw) -> Any:
    """Left: Algorithm 2.1 (Anh–Tuan–Long) and Anh and Kim's method, on a problem with a polygon of
    solutions. The dense patch is Algorithm 2.1 zigzagging towards the vertex. Right: its distance
    from the start on a problem with no solution, and with bounds that give it one."""
    found = raw["limit_runs"]
    figure, (left, right) = panels(1, 2, height=4.2)
    mesh = np.meshgrid(*[np.linspace(-1.5, 4.5, 400)] * 2)
    worst = (np.stack(mesh, axis=-1) @ found["rows"].T - found["sides"]).max(axis=-1)
    left.contourf(*mesh, worst, [-np.inf, 0], colors="#dddddd")
    left.text(-0.6, -0.9, "solutions")
    for i, (name, run) in enumerate(found["runs"].items()):
        left.plot(*run["path"].T, **variant(i), marker=".", lw=1, ms=4, label=label(name))
    left.plot(*found["projection"], "*", color="black", ms=15, mfc="none", label="nearest solution")
    left.set(xlabel="x₁", ylabel="x₂", aspect="equal")
    left.legend(loc="lower right")
    unbounded, bounded = found["distances"].values()
    right.plot(unbounded, **variant(0), label="no solution")
    right.plot(bounded, **variant(2), label="the same with x ≤ 5")
    last, power = len(unbounded) - 1, np.linspace(-1, 1)
    early, middle = unbounded[[last // 16, last // 4]]
    logarithmic = last / 4 * 4**power, middle + (middle - early) * power
    right.plot(*logarithmic, color=GUIDE, lw=1, label="growth like log k")
    right.set(xlabel="iteration", ylabel="‖xᵏ − x⁰‖")
    right.legend(loc="lower right")
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work on a stand-in: Algorithm 2.1 (Anh–Tuan–Long), IPLE and the default."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (convergence, distance_from_start, limits, against_default)
