"""Figures for a paper that has none."""

from typing import Any

import numpy as np

from ..present.plots import (
    GUIDE,
    accuracy_against_work,
    colour,
    floored,
    legend_below,
    panels,
    variant,
)
from ..raw import Raw
from . import published

_OURS = "InteriorApproximal"


def convergence(raw: Raw) -> Any:
    """Convergence on the stand-in data: Algorithm 2.1 on the first example (left), and both methods
    on each random instance of the second (right)."""
    figure, (left, right) = panels(1, 2, height=3.8)
    curves = raw["first_example"]["curves"]
    left.semilogy(curves["k"], curves["r"], **variant(_OURS, 0), label="Algorithm 2.1")
    left.semilogy(
        curves["k"], floored(curves["distance"]), **variant(_OURS, 2), label="its true distance"
    )
    for run in raw["second_example"]:
        right.semilogy(run["r"], color=colour(run["method"]), lw=1, label=run["name"])
    left.set(title="stand-in for Example 4.1", xlabel="iteration", ylabel="‖r(xᵏ)‖, or distance")
    right.set(title="stand-ins for Example 4.2", xlabel="iteration", ylabel="‖r(xᵏ)‖")
    legend_below(figure)
    return figure


def distance_from_start(raw: Raw) -> Any:
    """The distance from the start, which Algorithm 2.1 can never reduce: in the printed Table 1
    (left) and in our run on the stand-in (right)."""
    run = raw["first_example"]
    figure, (left, right) = panels(1, 2)
    left.plot(list(published.TABLE_1)[1:], run["printed_from_start"][1:], "o-", color=GUIDE, ms=4)
    right.plot(np.linalg.norm(run["iterates"] - run["iterates"][0], axis=1), color=colour(_OURS))
    left.set(title="Table 1, as printed", xlabel="iteration", ylabel="‖xᵏ − x⁰‖")
    right.set(title="Algorithm 2.1 on the stand-in", xlabel="iteration", ylabel="‖xᵏ − x⁰‖")
    return figure


def limits(raw: Raw) -> Any:
    """Left: Algorithm 2.1 ends at the solution nearest to its start, and Anh and Kim's method at
    another. Right: its distance from the start grows without end when there is no solution."""
    found = raw["limit_runs"]
    figure, (left, right) = panels(1, 2, height=4.2)
    mesh = np.meshgrid(*[np.linspace(-1.5, 4.5, 400)] * 2)
    worst = (np.stack(mesh, axis=-1) @ found["rows"].T - found["sides"]).max(axis=-1)
    left.contourf(*mesh, worst, [-np.inf, 0], colors="#dddddd")
    left.text(-0.6, -0.9, "solutions")
    for name, run in found["runs"].items():
        label = "Algorithm 2.1" if name == _OURS else "Anh and Kim"
        left.plot(*run["path"].T, ".-", color=colour(name), lw=1, ms=4, label=label)
    left.plot(*found["projection"], "*", color="black", ms=15, mfc="none", label="nearest solution")
    left.set(xlabel="x₁", ylabel="x₂", aspect="equal")
    left.legend(loc="lower right")
    for i, (name, distances) in enumerate(found["distances"].items()):
        right.plot(distances, **variant(_OURS, i), label=name)
    right.set(xlabel="iteration", ylabel="‖xᵏ − x⁰‖")
    right.legend()
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work on the first stand-in: Algorithm 2.1 (InteriorApproximal), IPLE and the
    default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (convergence, distance_from_start, limits, against_default)
