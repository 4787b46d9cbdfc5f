"""The paper's figure, and the evidence about its tables."""

from collections.abc import Collection, Sequence
from math import ceil
from typing import Any

import numpy as np

from ...problems.papers.splitting import JUMP
from ..present.plots import (
    GUIDE,
    SERIES,
    accuracy_against_work,
    colour,
    floored,
    legend_below,
    panels,
)
from ..raw import Raw
from . import published
from .checks.counterexample import EDGE, step_size
from .experiments.ball import FLOOR

_DASHES = {"3-CSA": "-", "SAL": "--", "SGA": "-.", "ALS": "--", "EDA": ":"}


def _errors(raw: Raw, sizes: Sequence[int], names: Collection[str], by_time: bool) -> Any:
    """The errors of Example 4.3, in a panel for each m."""
    columns = min(2, len(sizes))
    rows = ceil(len(sizes) / columns)
    figure, axes = panels(rows, columns, height=0.8 + 2.3 * rows, sharey=True)
    for m, panel in zip(sizes, axes, strict=False):
        for run in raw["figure_runs"]:
            if run["m"] == m and run["name"] in names:
                along = 1e3 * run["cpu_time"] if by_time else np.arange(len(run["error"]))
                style = {"color": colour(run["name"]), "ls": _DASHES[run["name"]]}
                panel.semilogy(along, run["error"], label=run["name"], **style)
        panel.set(title=f"m = {m}", xlabel="CPU time (ms)" if by_time else "iterations")
    axes[0].set(ylim=(10 * FLOOR, 1e2), yticks=[1e-12, 1e-8, 1e-4, 1])
    for panel in axes[::columns]:
        panel.set(ylabel="distance from the solution")
    for panel in axes[len(sizes) :]:
        panel.remove()
    legend_below(figure)
    return figure


def figure_1(raw: Raw) -> Any:
    """Figure 1, in the paper's form. The error ‖xᵏ − x*‖ in Example 4.3 against the CPU time of
    our library, with our guesses for SGA, ALS and EDA."""
    sizes = raw["settings"]["figure"]["sizes"]
    sizes = [m for m in sizes if m in published.FIGURE_1_SIZES] or sizes
    return _errors(raw, sizes, published.FIGURE_1_METHODS, by_time=True)


def figure_1_by_iteration(raw: Raw) -> Any:
    """The runs of Figure 1 against iterations, which do not depend on the machine, for the least
    and the greatest m. SAL is added."""
    sizes = raw["settings"]["figure"]["sizes"]
    return _errors(raw, sorted({min(sizes), max(sizes)}), _DASHES, by_time=False)


def counterexample(raw: Raw) -> Any:
    """The library's runs on the counterexample to Theorem 3.2, beside the solution. Dots are the
    iterates of 3-CSA in rational arithmetic. SAL takes f₂ + f₃ as one part."""
    runs = raw["counterexample_runs"]
    k = np.arange(len(runs["exact"]))
    figure, (axes,) = panels()
    axes.fill_between(
        k[1:],
        EDGE,
        EDGE + JUMP * step_size(k[1:]),
        color="#eeeeee",
        label="where 3-CSA provably stays",
    )
    axes.plot(runs["3-CSA"], color=colour("3-CSA"), label="the paper's method (3-CSA)")
    axes.plot(runs["exact"], ".", color=GUIDE, markersize=3, label="the same in exact arithmetic")
    axes.plot(runs["SAL"], "--", color=colour("SAL"), label="the older two-part method (SAL)")
    axes.axhline(0, color="black", ls=":", label="the solution")
    axes.set(xlabel="iteration", ylabel="x")
    axes.legend()
    return figure


def market_convergence(raw: Raw) -> Any:
    """3-CSA on the market. The length of each move, and the distance (max norm) from the
    equilibrium."""
    run = raw["market_runs"]["corrected"]
    figure, (axes,) = panels()
    distance = np.abs(run["iterates"] - run["equilibrium"]).max(axis=1)
    axes.semilogy(floored(distance), color=colour("3-CSA"), label="distance from the equilibrium")
    axes.semilogy(floored(run["steps"]), "--", color=SERIES[0], label="length of the move")
    printed = np.abs(np.array(list(published.TABLE_3.values())) - run["equilibrium"]).max(axis=1)
    axes.plot(
        list(published.TABLE_3), printed, "o", color=GUIDE, mfc="none", label="Table 3's rows"
    )
    axes.axhline(raw["settings"]["market"]["eps"], color=GUIDE, ls=":", label="stopping tolerance")
    axes.set(xlabel="iteration", ylabel="distance")
    axes.legend()
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work on the market: 3-CSA and the default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (
    figure_1,
    figure_1_by_iteration,
    counterexample,
    market_convergence,
    against_default,
)
