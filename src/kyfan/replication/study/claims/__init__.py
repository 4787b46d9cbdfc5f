"""The study's answer: typed statements, each with a test that the results must pass.

The statements and their thresholds were written with the recorded results in view.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....methods import BASELINES, PAPER_METHODS
from ...raw import Raw
from ..classes import CLASSES, MONOTONE, NONE, NONSMOOTH, PSEUDO, STRONG
from ..entrants import PROPOSED
from ..rows import Study
from .standing import win_rate

_REPORTED = (*CLASSES, NONSMOOTH)
_COMPETITORS = (*PAPER_METHODS, *BASELINES)
_ZERO_SUM_GAMES = ("matrix_game", "l1_game", "weighted_matrix_game")

_LEAST_CLASS_SIZE = 8
"""With fewer problems, one of them moves a win rate by more than the margins below."""

_AHEAD = 0.6
"""A win rate above this is ahead. The margin over a half keeps a near tie from counting."""

_BEHIND = 0.4
"""A win rate below this is behind, and one between the two is level."""

_NEARLY_ALL = 0.8
"""The least fraction of problems that is called nearly all."""

_MANY = 1 / 3
"""The least fraction of problems that is called many."""

_FAR_LESS = 1 / 3
"""The largest ratio of work that is called far less. Rounding alone can halve the work."""

_NEAR = 0.1
"""The largest gap between two win rates that is called nearly the same: about one problem."""


class Statement(NamedTuple):
    """A conclusion in plain words, and the test of the results that it rests on."""

    name: str
    text: str
    test: Callable[[Study], bool]

    def holds(self, raw: Raw) -> bool:
        """Whether these results support it. A study that lacks a method or a class does not."""
        study = Study(raw)
        sizes = [len(study.classes().get(name, ())) for name in _REPORTED]
        complete = {"default", *_COMPETITORS} <= set(study.methods)
        return complete and min(sizes) >= _LEAST_CLASS_SIZE and bool(self.test(study))


def _rate(study: Study, method: str, name: str, tuned: bool = True) -> float:
    return win_rate(study, method, study.classes()[name], tuned)


def _solved(study: Study, method: str) -> float:
    """The fraction that a tuned method solves, of the problems that it applies to."""
    own = study.applicable(method, study.problems)
    return study.solved(method, own, "fine") / len(own) if own else np.nan


def _first_choice(study: Study) -> bool:
    def leads(method: str, name: str) -> bool:
        rates = [_rate(study, other, name, tuned=False) for other in _COMPETITORS]
        return _AHEAD < _rate(study, method, name, tuned=False) == np.nanmax(rates)

    return (
        study.solved("default", study.problems, "fine") == len(study.problems)
        and all(_rate(study, "default", name, tuned=False) > _AHEAD for name in _REPORTED)
        and all(leads("ProjectionContraction", name) for name in CLASSES)
        and leads("InertialExtragradient", NONSMOOTH)
    )


def _untuned(study: Study) -> bool:
    return all(_rate(study, m, name, tuned=False) < _BEHIND for m in PROPOSED for name in _REPORTED)


def _vanishing_steps(study: Study) -> bool:
    old, new = "Subgradient", "GeneralizedProjection"
    gaps = [_rate(study, new, name) - _rate(study, old, name) for name in _REPORTED]
    return np.abs(gaps).max() < _NEAR and all(
        min(_rate(study, method, STRONG), _rate(study, method, PSEUDO)) > _AHEAD
        and _rate(study, method, NONSMOOTH) < _BEHIND
        for method in ("GeneralizedProjection", "Splitting")
    )


def _nested_cuts(study: Study) -> bool:
    def far_less_work(game: str) -> bool:
        least = min(study.work(baseline, game, "fine") for baseline in BASELINES)
        return study.work("NestedCuts", game, "fine") < _FAR_LESS * least

    return (
        _solved(study, "NestedCuts") > _NEARLY_ALL
        and _rate(study, "NestedCuts", MONOTONE) > _AHEAD
        and all(game in study.problems and far_less_work(game) for game in _ZERO_SUM_GAMES)
        and all(_rate(study, "NestedCuts", name) < _AHEAD for name in (PSEUDO, NONE))
    )


def _the_rest(study: Study) -> bool:
    rates = {name: _rate(study, "InteriorCuttingPlane", name) for name in _REPORTED}
    solved = {m: study.solved(m, study.problems, "fine") for m in _COMPETITORS}
    return (
        rates.pop(MONOTONE) > max(rates.values())
        and max(rates.values()) < _AHEAD
        and all(1 - _solved(study, m) > _MANY for m in ("HybridProjection", "InteriorApproximal"))
        and all(_solved(study, baseline) > _NEARLY_ALL for baseline in BASELINES)
        and solved["Extragradient"] > max(solved[baseline] for baseline in BASELINES)
    )


def _own_markets(study: Study) -> bool:
    def holds_for(method: str, market: str) -> bool:
        work = {m: study.work(m, market, "fine") for m in _COMPETITORS}
        unsolved = all(work[baseline] == np.inf for baseline in BASELINES)
        return unsolved and work["InteriorApproximal"] < work[method] < np.inf

    markets = {m: PROPOSED[m].example for m in ("NestedCuts", "GeneralizedProjection")}
    return all(p in study.problems and holds_for(m, p) for m, p in markets.items())


def _headline(study: Study) -> bool:
    ahead = any(_rate(study, method, name) > _AHEAD for method in PROPOSED for name in CLASSES)
    return _untuned(study) and ahead


ANSWER = (
    Statement(
        "first choice",
        "Try kyfan's default solver first: it solves every problem here, and usually with less "
        "work than the baselines, the adaptive methods in common use today. If you want a simple "
        "method that needs no tuning, take projection contraction for a smooth problem, monotone "
        "or not, and inertial extragradient for a nonsmooth one.",
        _first_choice,
    ),
    Statement(
        "untuned",
        "Without tuning, every method of the five papers is behind the baselines in every class. "
        "That includes the pseudomonotone, non-monotone and nonsmooth problems.",
        _untuned,
    ),
    Statement(
        "vanishing steps",
        "Tuning the step for each problem puts Muu–Quy and 3-CSA ahead on strongly monotone and "
        "pseudomonotone problems, though not on nonsmooth ones. An older subgradient method, "
        "tuned alike, nearly matches Muu–Quy.",
        _vanishing_steps,
    ),
    Statement(
        "nested cuts",
        "Tuned, Dinh and Kim's Algorithm 2 solves nearly all the problems. It is ahead on those "
        "that are only monotone, and needs far less work than any baseline on three bilinear "
        "zero-sum games. On pseudomonotone and non-monotone problems it has no clear lead.",
        _nested_cuts,
    ),
    Statement(
        "the rest",
        "Tuned, Anh–Kim does best on problems that are only monotone, and is level or behind in "
        "the other classes. Anh–Tuan–Long and Dinh and Kim's Algorithm 4 leave many problems "
        "unsolved even when tuned, whereas each baseline solves nearly all that it applies to. The "
        "plain extragradient method, tuned, solves more problems than any baseline.",
        _the_rest,
    ),
    Statement(
        "own markets",
        "Tuned, Algorithm 2 and Muu–Quy each solve their own paper's electricity market within the "
        "budget, which no baseline does. Anh–Tuan–Long solves both with less work still.",
        _own_markets,
    ),
)

HEADLINE = Statement(
    "headline",
    "Without tuning, the papers' methods need more work than today's adaptive methods in every "
    "class of problem that we tried; with a step tuned to each problem, some pull ahead in some "
    "classes.",
    _headline,
)
