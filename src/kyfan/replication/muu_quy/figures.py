"""Figures for a paper that has none."""

from typing import Any

import numpy as np

from ..present.plots import GUIDE, accuracy_against_work, colour, floored, panels, variant
from ..raw import Raw
from .tables import step_label


def convergence(raw: Raw) -> Any:
    """The distance to the equilibrium with the paper's step (left) and with others (right). The
    dotted vertical line is where the paper's step becomes short enough to be stable. Distances
    are in the max norm, and those below 1e-10 are drawn at that level."""
    printed = raw["market_runs"]["readings"]["as printed"]
    largest = raw["statements"]["eigenvalues"]["the operator's derivative"][-1]
    figure, (left, right) = panels(1, 2, height=3.8, sharey=True)
    for i, run in enumerate([printed, *raw["step_runs"]]):
        k, distance = run["curves"]["k"], floored(run["curves"]["distance"], 1e-10)
        (right if i else left).loglog(k, distance, **variant(i), label=f"σ = {step_label(run)}")
    for axes in (left, right):
        axes.set(xlabel="iteration k")
        axes.legend(loc="lower left")
    left.axvline(printed["scale"] * largest / 2, color=GUIDE, ls=":")
    left.set(title="the paper's step", ylabel="distance from the equilibrium")
    right.set(title="other steps")
    return figure


def counterexamples(raw: Raw) -> Any:
    """The library on the two counterexamples that concern the method. Left: the squared error for
    F(x) = x, and the bound (3.8) with either constant. Right: the iterates for F(x) = x³ + x."""
    figure, (left, right) = panels(1, 2)
    sides, paths = raw["theorems"]["identity"], raw["theorems"]["cubic"]
    k, method = 2 + np.arange(len(sides["3.8"])), colour("GeneralizedProjection")
    left.plot(k, sides["3.8"][:, 0], "o-", color=method, label="the iterates")
    left.plot(k, sides["3.8"][:, 1], "--", color=GUIDE, label="bound with c₀ = 2 + c²")
    left.plot(k, sides["3.8 printed"][:, 1], ":", color=GUIDE, label="bound with c₀ = 2 + c")
    left.set(title="(3.8)", xlabel="k", ylabel="squared distance from the solution 0")
    labels = {"printed": "step σ", "damped": "step σ/max{1, |g|}"}
    for i, (name, label) in enumerate(labels.items()):
        style = variant(i)
        right.plot(1 + np.arange(len(paths[name])), paths[name], marker="o", label=label, **style)
    right.axhline(0, color=GUIDE, lw=1, label="the solution")
    right.set_yscale("symlog")
    right.set(title="Remark 3.1(i)", xlabel="k", ylabel="iterate", yticks=[-1e6, -1e3, 0, 1e3])
    right.set_ylim(-1e8, 1e4)
    left.legend()
    right.legend(loc="lower right")
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work on the market: the paper's method and the default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (convergence, counterexamples, against_default)
