"""Figures for a paper that has none."""

from typing import Any

from ..present.plots import GUIDE, accuracy_against_work, floored, legend_below, panels, variant
from ..raw import Raw


def convergence(raw: Raw) -> Any:
    """Algorithm 2.3 for several γ, at the σ nearest to the inferred one: the quantity that the
    paper stops on (left), and the distance to the equilibrium beside Table 1's rows (right)."""
    settings = raw["settings"]
    sigma = min(settings["sweep"]["sigmas"], key=lambda s: abs(s - settings["runs"]["sigma"]))
    figure, (left, right) = panels(1, 2, height=3.9)
    for i, run in enumerate(run for run in raw["sweep_runs"] if run["sigma"] == sigma):
        style = variant("InteriorCuttingPlane", i) | {"label": f"γ = {run['gamma']:g}"}
        left.semilogy(run["r"], **style)
        right.loglog(run["curves"]["k"][1:], floored(run["curves"]["distance"][1:]), **style)
    left.axhline(settings["runs"]["eps"], color=GUIDE, lw=1, label="the paper's tolerance")
    printed = [judged["distance"] for judged in raw["market_run"]["printed_points"]]
    right.plot(range(1, len(printed)), printed[1:], "o", color=GUIDE, mfc="none", label="Table 1")
    left.set(xlabel="iteration", ylabel="‖r(xᵏ)‖")
    right.set(xlabel="iteration", ylabel="distance to the equilibrium (max norm)")
    legend_below(figure, 4)
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work: Algorithm 2.3 (InteriorCuttingPlane) and the default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (convergence, against_default)
