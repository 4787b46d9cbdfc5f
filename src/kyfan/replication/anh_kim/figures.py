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


def convergence(raw: Raw) -> Any:
    """Algorithm 2.3 for several γ, at the σ nearest to the inferred one: the quantity that the
    paper stops on (left), and the distance to the equilibrium beside Table 1's rows (right). That
    is in the max norm, which can rise while the Euclidean distance falls."""
    settings = raw["settings"]
    sigma = min(settings["sweep"]["sigmas"], key=lambda s: abs(s - settings["runs"]["sigma"]))
    figure, (left, right) = panels(1, 2, height=3.9)
    for i, run in enumerate(run for run in raw["sweep_runs"] if run["sigma"] == sigma):
        style = variant(i) | {"label": f"γ = {run['gamma']:g}"}
        left.semilogy(run["r"], **style)
        right.loglog(run["curves"]["k"][1:], floored(run["curves"]["distance"][1:]), **style)
    left.axhline(settings["runs"]["eps"], color=GUIDE, lw=1, label="stopping tolerance")
    printed = [judged["distance"] for judged in raw["market_run"]["printed_points"]]
    right.plot(
        range(1, len(printed)),
        printed[1:],
        "o",
        color=GUIDE,
        mfc="none",
        label="Table 1, as printed",
    )
    left.set(xlabel="iteration", ylabel="‖r(xᵏ)‖")
    right.set(xlabel="iteration", ylabel="distance to the equilibrium (max norm)")
    legend_below(figure, 4)
    return figure


def counterexamples(raw: Raw) -> Any:
    """Our runs on the two counterexamples, with the axes on different scales. Left, with
    γ = 3/4: the first iterate lands on the face x₂ = 0, and the run goes on with D extended. Right,
    with γ = 1/10: the first iterate moves too little, for its distance from y⁰, to meet (3.9) as
    printed."""
    figure, pair = panels(1, 2, height=3.4, sharey=True)
    titles = {"face": "an iterate on a face", "lemma": "Lemma 3.4 with yᵏ"}
    for axes, (name, title) in zip(pair, titles.items(), strict=True):
        run = raw["counterexample_runs"][name]
        path, ours = np.asarray(run["path"]), colour("InteriorCuttingPlane")
        axes.axhline(0, color=GUIDE, lw=1, label="faces of C")
        axes.axvline(0, color=GUIDE, lw=1)
        axes.plot(*path.T, ".-", color=ours, lw=1, label="Algorithm 2.3")
        axes.plot(*run["y"], "s", color=ours, mfc="none", label="prox point y⁰")
        axes.plot(0, 0, "*", color="black", ms=15, mfc="none", label="solution")
        for label, point in (("x⁰", path[0]), ("x¹", path[1])):
            axes.annotate(label, point, xytext=(-16, 2), textcoords="offset points")
        axes.set(title=title, xlabel="x₁")
    pair[0].set(ylabel="x₂")
    legend_below(figure, 4)
    return figure


def against_default(raw: Raw) -> Any:
    """Accuracy against work: Algorithm 2.3 and the default solver."""
    return accuracy_against_work(raw["default_runs"])


FIGURES = (convergence, counterexamples, against_default)
