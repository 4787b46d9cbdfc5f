"""Figures for a paper that has none."""

from typing import Any

import numpy as np

from ..ledger import listing, max_difference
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
from .tables import ALGORITHMS, start_number


def convergence(raw: Raw) -> Any:
    """Algorithm 2 on the corrected market for each ρ, up to the paper's stop. Each marker is a row
    of Table 3, at its printed iteration count and its true distance from the equilibrium."""
    settings, found = raw["settings"]["runs"], raw["market_runs"]["corrected"]
    figure, axes = panels(1, len(settings["starts"]), height=3.8, sharey=True)
    for run in found["runs"]:
        panel, i = axes[start_number(raw, run) - 1], settings["rhos"].index(run["rho"])
        label = f"ρ = {run['rho']:g}"
        panel.semilogy(floored(run["distance"]), **variant(i), label=label)
        if row := published.row_of(run):
            place = row.iterations, max_difference(row.x, found["equilibrium"])
            panel.plot(*place, "os^D"[i % 4], color=GUIDE, mfc="white", label=f"printed, {label}")
        panel.set(title=f"start ({listing(run['start'])})", xlabel="iteration")
    axes[0].set(ylabel="distance to the equilibrium (max norm)")
    legend_below(figure, 3)
    return figure


def ensembles(raw: Raw) -> Any:
    """Where each of our runs with solver error stops, beside Table 3: its iteration count, and x₄,
    the coordinate that converges most slowly."""
    figure, (counts, outputs) = panels(1, 2, sharey=True)
    labels = []
    for i, runs in enumerate(raw["ensembles"]):
        heights, row = i + np.linspace(-0.25, 0.25, runs["nit"].size), published.row_of(runs)
        for panel, values in ((counts, runs["nit"]), (outputs, runs["x"][:, 3])):
            panel.plot(values, heights, ".", color=colour("NestedCuts"), ms=5, label="our runs")
        if row:
            for panel, value in ((counts, row.iterations), (outputs, row.x[3])):
                panel.vlines(value, i - 0.4, i + 0.4, color="black", label="printed")
        labels.append(f"start {start_number(raw, runs)}, ρ = {runs['rho']:g}")
    exact = raw["market_runs"]["corrected"]["equilibrium"][3]
    outputs.axvline(exact, color=GUIDE, ls="--", lw=1, label="equilibrium")
    counts.set_yticks(range(len(labels)), labels)
    counts.invert_yaxis()
    counts.set(xlabel="iterations to the paper's stop")
    outputs.set(xlabel="x₄ at the paper's stop")
    legend_below(figure)
    return figure


def counterexample(raw: Raw) -> Any:
    """The first iterates from the circle, with subgradients that the printed definition allows and
    that are chosen to prevent convergence, and with the ordinary gradient."""
    figure, axes = panels(1, 2, height=3.2, sharey=True)
    for panel, (method, paths) in zip(axes, raw["orthant_runs"].items(), strict=True):
        panel.axvline(0, color="#bbbbbb", lw=5, label="solutions")
        for key, label, style in (
            ("printed", f"{ALGORITHMS[method]}, chosen subgradients", {"color": colour(method)}),
            ("repaired", "with the gradient", {"color": GUIDE, "ls": ":"}),
        ):
            path = paths[key]
            panel.plot(
                path[:, 0], np.linalg.norm(path[:, 1:], axis=1), marker=".", label=label, **style
            )
        panel.plot(paths["printed"][0, 0], 0, "o", color="black", mfc="white")
        panel.set(title=ALGORITHMS[method], xlabel="x₀")
    axes[0].set(ylabel="‖(x₁, x₂, …)‖")
    legend_below(figure, 2)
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
    """Accuracy against work on the market: Algorithm 2 and the default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (convergence, ensembles, algorithm_4, counterexample, nonmonotone, against_default)
