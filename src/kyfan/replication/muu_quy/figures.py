"""Figures for a paper that has none."""

from typing import Any

from ..present.plots import GUIDE, accuracy_against_work, floored, panels, variant
from ..raw import Raw
from .tables import step_label


def convergence(raw: Raw) -> Any:
    """The distance to the equilibrium with the paper's step (left) and with others (right). The
    dotted vertical line is where the paper's step first falls below 2/λ₆."""
    printed = raw["market_runs"]["readings"]["as printed"]
    largest = raw["statements"]["eigenvalues"]["the operator's derivative"][-1]
    figure, (left, right) = panels(1, 2, height=3.8, sharey=True)
    for axes, runs in ((left, [printed]), (right, raw["step_runs"])):
        for i, run in enumerate(runs):
            k, distance = run["curves"]["k"], floored(run["curves"]["distance"], 1e-10)
            style = variant("GeneralizedProjection", i)
            axes.loglog(k, distance, **style, label=f"σ = {step_label(run)}")
        axes.set(xlabel="iteration k")
        axes.legend(loc="lower left")
    left.axvline(printed["scale"] * largest / 2, color=GUIDE, ls=":")
    left.set(title="the paper's step", ylabel="distance (max norm, floored at 1e-10)")
    right.set(title="other steps")
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work on the market: the paper's method and the default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (convergence, against_default)
