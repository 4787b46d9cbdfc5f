"""Win rates by class, performance profiles, and work against accuracy."""

from collections.abc import Callable, Mapping
from textwrap import fill
from typing import Any

import numpy as np

from ..._numerics.arrays import Vector
from ...methods import BASELINES
from ..present.plots import GUIDE, colour, floored, label, legend_below, panels
from ..raw import Raw
from .claims.standing import featured, win_rate, with_role
from .entrants import PROPOSED
from .rows import Study

_COLUMNS = 5
_TITLE_WIDTH = 23
"""The characters that fit over one of `_COLUMNS` panels."""

_FAINT = "#c8c8c8"
_TUNED = "#0072b2"
_UNTUNED = "#d55e00"

_LEAST_TIME = 1e-6
"""Seconds. A shorter CPU time is below what the clock resolves."""


def performance_ratios(costs: Mapping[str, Vector]) -> dict[str, Vector]:
    """Dolan and Moré's ratios: each cost over the least on its problem. Unsolved is infinite."""
    best = np.min(list(costs.values()), axis=0)
    return {name: cost / np.where(np.isfinite(best), best, 1.0) for name, cost in costs.items()}


def _small_multiples(titles: list[str], row_height: float) -> tuple[Any, list[Any]]:
    """One titled panel each, on shared axes."""
    rows = -(-len(titles) // _COLUMNS)
    figure, axes = panels(rows, _COLUMNS, height=1.2 + row_height * rows, sharex=True, sharey=True)
    for panel, title in zip(axes, titles, strict=False):
        panel.set_title(fill(title, _TITLE_WIDTH), size=8)
    for panel in axes[len(titles) :]:
        panel.set_visible(False)
    for panel in axes[: len(titles)][-_COLUMNS:]:
        panel.tick_params(labelbottom=True)
    return figure, axes[: len(titles)]


def answer(raw: Raw) -> Any:
    """How often each method needs less work than a baseline on the same problem, by class of
    problem. In the shaded half it wins more often than it loses. The last rows are the leading
    baselines, each against the other baselines. Tuning never adds work, so a rate falls only where
    the opponents gain more from it. An empty row means that the method does not apply."""
    study = Study(raw)
    classes, methods = study.classes(), featured(study)
    figure, axes = panels(1, len(classes), height=1.4 + 0.3 * len(methods), sharey=True)
    places = np.arange(len(methods))
    for panel, (name, problems) in zip(axes, classes.items(), strict=True):
        untuned, best = (
            [100 * win_rate(study, m, problems, tuned) for m in methods] for tuned in (False, True)
        )
        panel.axvspan(50, 100, color="#e6f1f8", lw=0)
        panel.axhline(len(with_role(study, "proposed")) - 0.5, color=GUIDE, lw=0.6)
        panel.hlines(places, untuned, best, color=_FAINT, lw=2)
        panel.plot(untuned, places, "o", ms=8, mfc="w", c=_UNTUNED, clip_on=False)
        panel.plot(best, places, "o", ms=5.5, c=_TUNED, clip_on=False)
        panel.set(xlim=(-8, 108), xticks=[0, 50, 100], xlabel="win rate, %")
        panel.set_title(f"{name}\n({len(problems)} problem{'s' * (len(problems) > 1)})", size=9)
        panel.spines["left"].set_visible(False)
        panel.tick_params(left=False)
        panel.grid(False, axis="x")
    axes[0].set_yticks(places, map(label, methods))
    axes[0].set_ylim(len(methods) - 0.4, -0.6)
    keys = "untuned, against untuned baselines", "tuned, against tuned baselines"
    figure.legend(axes[0].lines[-2:], keys, loc="outside lower center", ncols=2)
    return figure


def _profiles(study: Study, cost: Callable[[str, str, bool], float], unit: str) -> Any:
    methods = with_role(study, "proposed", "baseline", "papers' rival", "plugin") or study.methods
    best, untuned = (
        {m: np.array([cost(m, problem, tuned) for problem in study.problems]) for m in methods}
        for tuned in (True, False)
    )
    ratios = performance_ratios(best | {f"untuned {m}": untuned[m] for m in methods})
    end = 2 * max(ratio[np.isfinite(ratio)].max(initial=1.0) for ratio in ratios.values())

    def profile(key: str) -> tuple[Vector, Vector]:
        factors = np.unique([1.0, *ratios[key][np.isfinite(ratios[key])], end])
        return factors, (ratios[key] <= factors[:, None]).mean(axis=1)

    figure, axes = _small_multiples([label(method) for method in methods], 1.45)
    for panel, method in zip(axes, methods, strict=True):
        for rival in (m for m in methods if m in BASELINES):
            panel.step(*profile(rival), where="post", c=_FAINT, lw=0.8, label="baselines, tuned")
        panel.step(*profile(method), where="post", c=_TUNED, label="tuned")
        panel.step(*profile(f"untuned {method}"), "--", where="post", c=_UNTUNED, label="untuned")
        panel.set(xscale="log", ylim=(-0.03, 1.03))
        panel.title.set_weight("bold" if method in PROPOSED else "normal")
    axes[-1].set_xlabel(f"{unit} over the least")
    figure.supylabel(f"fraction of problems solved to {study.label('fine')}", size=10)
    legend_below(figure, 3)
    return figure


def work_profiles(raw: Raw) -> Any:
    """Performance profiles in work. A curve's height is the fraction of all problems that the
    method solves within that multiple of the least work that any method but the default needs.
    The papers' methods are in bold."""
    study = Study(raw)
    return _profiles(study, lambda m, p, tuned: max(study.work(m, p, "fine", tuned), 1), "work")


def time_profiles(raw: Raw) -> Any:
    """Performance profiles in the CPU time of the same runs, less the time to measure residuals."""
    study = Study(raw)

    def seconds(method: str, problem: str, tuned: bool) -> float:
        run = study.run(method, problem, "fine", tuned)
        return np.inf if run["fine"] is None else max(run["cpu_time"], _LEAST_TIME)

    return _profiles(study, seconds, "CPU time")


def work_against_accuracy(raw: Raw) -> Any:
    """The least residual so far against 1 + work, on the papers' main examples and the largest
    problem of each class. All methods are tuned. The grey band spans the baselines, except any that
    fails at once. On an operator 3-CSA takes the same steps as Muu–Quy, and is drawn over it."""
    study = Study(raw)
    floor, marks = study.rules.tol / 100, np.geomspace(1, 1 + study.rules.budget, 200)
    shown = [origin.example for origin in PROPOSED.values() if origin.example in study.problems]
    shown += [max(kind, key=lambda p: study.problems[p]["n"]) for kind in study.classes().values()]
    problems = list(dict.fromkeys(shown))
    figure, axes = _small_multiples(problems, 2.0)
    for panel, problem in zip(axes, problems, strict=True):
        curves = {
            method: (1 + curve["work"], floored(curve["best"], floor))
            for method in study.methods
            if (curve := study.best_curve(method, problem))
        }
        band = [
            np.interp(np.log(marks), np.log(work), np.log10(best))
            for method, (work, best) in curves.items()
            if method in BASELINES and work.size > 1
        ]
        if band:
            edges = 10 ** np.min(band, axis=0), 10 ** np.max(band, axis=0)
            panel.fill_between(marks, *edges, color=_FAINT, lw=0, label="baselines")
        for method in (m for m in with_role(study, "default", "proposed") if m in curves):
            width = 2.8 if method == "GeneralizedProjection" else 1.2
            panel.plot(*curves[method], lw=width, color=colour(method), label=label(method))
        panel.set(xscale="log", yscale="log", xlim=(1, 1.3 * study.rules.budget))
        panel.set(ylim=(study.rules.tol, 1e3))
    axes[-1].set_xlabel("1 + work")
    figure.supylabel("residual", size=10)
    legend_below(figure, 4)
    return figure


FIGURES = (answer, work_profiles, time_profiles, work_against_accuracy)
