"""The paper's figure, and the evidence about its tables."""

from typing import Any

import numpy as np

from ..present.plots import GUIDE, accuracy_against_work, colour, floored, legend_below, panels
from ..raw import Raw
from . import published
from .closed_form import PARTS


def figure_1(raw: Raw) -> Any:
    """Figure 1. The error ‖xᵏ − x*‖ in Example 4.3, against CPU time (left) and iterations
    (right)."""
    sizes = raw["settings"]["figure"]["sizes"]
    figure, axes = panels(len(sizes), 2, height=0.8 + 2.0 * len(sizes), sharex="col", sharey=True)
    for run in raw["figure_runs"]:
        row = 2 * sizes.index(run["m"])
        shown = np.flatnonzero(run["error"] >= 1e-13)
        style = {"color": colour(run["name"]), "label": run["name"]}
        axes[row].semilogy(1e3 * run["cpu_time"][shown], run["error"][shown], **style)
        axes[row + 1].semilogy(shown, run["error"][shown], **style)
        axes[row].set(title=f"m = {run['m']}", ylabel="error", ylim=(1e-12, 1e2))
        axes[row + 1].set(title=f"m = {run['m']}")
    axes[-2].set(xlabel="CPU time (ms)")
    axes[-1].set(xlabel="iterations")
    legend_below(figure)
    return figure


def market_convergence(raw: Raw) -> Any:
    """3-CSA on the market. The step meets the stopping tolerance while the distance to the
    equilibrium is still far larger."""
    run = raw["market_runs"]["corrected"]
    figure, (axes,) = panels()
    distance = np.abs(run["iterates"] - run["equilibrium"]).max(axis=1)
    axes.semilogy(floored(distance), color=colour("3-CSA"), label="distance (max norm)")
    axes.semilogy(floored(run["steps"]), "--", color=colour("3-CSA"), label="step length")
    printed = np.abs(np.array(list(published.TABLE_3.values())) - run["equilibrium"]).max(axis=1)
    axes.plot(
        list(published.TABLE_3), printed, "o", color=GUIDE, mfc="none", label="Table 3's rows"
    )
    axes.axhline(raw["settings"]["market"]["eps"], color=GUIDE, ls=":", label="stopping tolerance")
    axes.set(xlabel="iteration", ylabel="distance or step")
    axes.legend()
    return figure


def counts_by_start(raw: Raw) -> Any:
    """Iterations to the tightest tolerance in Example 4.3, for every length of the start. Circles
    are Table 5's counts, placed at the typical length of a start in [0, 1]ᵐ."""
    spread = raw["seed_spread"]
    figure, (axes,) = panels()
    axes.axvspan(spread["lengths"][0], 1, color="#eeeeee", label="starts inside C")
    for name in PARTS:
        counts = spread["by_length"][name][:, -1]
        axes.step(spread["lengths"], counts, where="mid", color=colour(name), label=name)
        for m, printed in published.TABLE_5.items():
            axes.plot((m / 3) ** 0.5, printed[name][-1], "o", color=colour(name), mfc="white")
    for m, printed in published.TABLE_5.items():
        place = (m / 3) ** 0.5, printed["SAL"][-1]
        axes.annotate(f"m = {m}", place, (-4, 6), textcoords="offset points", ha="right", size=9)
    axes.set(xscale="log", xlabel="‖x⁰‖", ylabel="iterations", ylim=(0, 41))
    axes.legend(loc="lower right")
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work on the market: 3-CSA and the default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (figure_1, market_convergence, counts_by_start, against_default)
