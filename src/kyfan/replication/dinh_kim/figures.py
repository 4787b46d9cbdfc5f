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
from ..verdicts import apart, listing
from . import published
from .tables import ALGORITHMS, start_number


def convergence(raw: Raw) -> Any:
    """Algorithm 2 on the corrected market for each ρ, up to the paper's stop. Each marker is a row
    of Table 3, at its printed iteration count and its true distance from the equilibrium."""
    settings, found = raw["settings"]["runs"], raw["market_runs"]["corrected"]
    figure, axes = panels(1, len(settings["starts"]), height=3.8, sharey=True)
    for run in found["runs"]:
        panel, i = axes[start_number(raw, run) - 1], settings["rhos"].index(run["rho"])
        curves, label = run["curves"], f"ρ = {run['rho']:g}"
        panel.semilogy(curves["k"], curves["distance"], **variant("NestedCuts", i), label=label)
        if row := published.row_of(run):
            place = row.iterations, apart(row.x, found["equilibrium"])
            panel.plot(*place, "os^D"[i % 4], color=GUIDE, mfc="white", label=f"printed, {label}")
        panel.set(title=f"start ({listing(run['start'])})", xlabel="iteration")
    axes[0].set(ylabel="distance to the equilibrium (max norm)")
    legend_below(figure, 3)
    return figure


def ensembles(raw: Raw) -> Any:
    """Iteration counts from slightly moved starts, beside the printed ones."""
    figure, (axes,) = panels()
    labels = []
    for i, runs in enumerate(raw["ensembles"]):
        counts = runs["nit"]
        heights = i + np.linspace(-0.25, 0.25, counts.size)
        axes.plot(counts, heights, ".", color=colour("NestedCuts"), ms=5, label="computed")
        if row := published.row_of(runs):
            axes.vlines(row.iterations, i - 0.4, i + 0.4, color="black", label="printed")
        labels.append(f"start {start_number(raw, runs)}, ρ = {runs['rho']:g}")
    axes.set_yticks(range(len(labels)), labels)
    axes.invert_yaxis()
    axes.set(xlabel="iterations to the paper's stop")
    legend_below(figure)
    return figure


def algorithm_4(raw: Raw) -> Any:
    """Algorithms 2 and 4 on the corrected market, run on past the paper's stop."""
    figure, axes = panels(1, len(raw["settings"]["runs"]["starts"]), sharey=True)
    for run in raw["hybrid_runs"]:
        panel, curves = axes[start_number(raw, run) - 1], run["curves"]
        style = {"color": colour(run["method"]), "label": ALGORITHMS[run["method"]]}
        panel.semilogy(curves["k"], floored(curves["distance"]), **style)
        panel.set(title=f"start ({listing(run['start'])})", xlabel="iteration")
    axes[0].set(ylabel="distance to the equilibrium (max norm)")
    legend_below(figure)
    return figure


def nonmonotone(raw: Raw) -> Any:
    """Paths on the introduction's example, from each circle to a filled dot. The solutions are the
    grid points that pass the residual test."""
    figure, axes = panels(1, 2, height=5.0, sharey=True)
    sets = raw["solution_sets"]
    for panel, (method, title) in zip(axes, ALGORITHMS.items(), strict=True):
        panel.plot(*sets["solutions"].T, "s", color="#bbbbbb", ms=4, label="solutions")
        panel.plot(*sets["minty"].T, "*", color="black", ms=16, mfc="none", label="Minty solution")
        for run in (run for run in raw["nonmonotone_runs"] if run["method"] == method):
            panel.plot(*run["path"].T, ".-", color=colour(method), lw=1, ms=3)
            panel.plot(*run["start"], "o", color=colour(method), mfc="white")
            panel.plot(*run["x"], "o", color=colour(method))
        panel.set(title=title, xlabel="x₁", aspect="equal", xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))
        panel.locator_params(nbins=5)
    axes[0].set(ylabel="x₂")
    legend_below(figure)
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work on the market: Algorithm 2 (NestedCuts) and the default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (convergence, ensembles, algorithm_4, nonmonotone, against_default)
