"""The papers' methods on a market: their names, and the form of the problem that suits each."""

import difflib
import re

import numpy as np

from ..bifunctions import Sum
from ..errors import NotApplicable
from ..methods import BASELINES, PAPER_METHODS, Method, configured
from ..problem import Problem
from .model import MAX_DENSE_UNITS, Model
from .problem import MarketProblem

_ALIASES = {
    "default": "MeritOrder",
    "dinhkim": "NestedCuts",
    "yehe": "DoubleProjection",
    "muuquy": "GeneralizedProjection",
    "generalisedprojection": "GeneralizedProjection",
    "3csa": "Splitting",
    "sal": "Splitting",
    "anhkim": "InteriorCuttingPlane",
    "anhtuanlong": "InteriorApproximal",
    "gea": "GeneralExtragradient",
    "als": "ArmijoExtragradient",
    "sga": "Subgradient",
    "eda": "Ergodic",
    "iple": "InteriorExtragradient",
}

_LINE_SEARCH = (
    *("NestedCuts", "HybridProjection", "InteriorCuttingPlane", "InteriorApproximal"),
    *("ArmijoExtragradient", "InteriorExtragradient"),
)
_SCALES = {
    **dict.fromkeys(("Extragradient", "GeneralExtragradient"), 1.8),  # the constant step 0.9/L
    **dict.fromkeys(("GeneralizedProjection", "Splitting", "Subgradient"), 1e3),  # 1/L, 10⁵ times
}


def method_name(spelling: str) -> str:
    """The class name of a method, given in any case and punctuation, or by its paper's label."""
    names = ("MeritOrder", *PAPER_METHODS, *BASELINES)
    known = {name.lower(): name for name in names} | _ALIASES
    key = re.sub(r"[\W_]", "", spelling).lower()
    if key in known:
        return known[key]
    close = difflib.get_close_matches(key, known, 1)
    hint = f"did you mean {known[close[0]]}? The choices are" if close else "choose from"
    raise ValueError(f"unknown method {spelling!r}; {hint} {', '.join(names)}")


def for_market(name: str, market: Model) -> tuple[Problem, Method]:
    """`methods.configured`, on the form and at the scale that suit a market with linear demand.

    The problem that comes back has the market's equilibria but perhaps another residual.
    """
    if market.n > MAX_DENSE_UNITS:
        raise NotApplicable(
            f"{name} is offered for at most {MAX_DENSE_UNITS} units, and this market has "
            f"{market.n}; use the default method"
        )
    slope = -market.demand.derivatives(0.0)[0]
    start = np.clip(0.0, market.lower, market.upper)
    if name in _LINE_SEARCH:
        # A line search allows long prox steps, and those pay on the Nikaido–Isoda function, where
        # they come close to best replies. The weight is Dinh and Kim's: ρ = 0.1 for a slope of 2.
        return configured(name, MarketProblem(market, own_weight=1.0), start, 20.0, slope)
    problem: Problem = MarketProblem(market)
    L = slope * (market.n + np.bincount(market.owner).max())
    if name == "Splitting":
        # Separate steps for revenue and cost leave a bias wherever a unit is at a limit.
        problem = Problem(Sum(problem.f), problem.C)
    elif name not in ("Extragradient", "GeneralExtragradient"):  # these take the cost in a prox
        L += market.cost.curvatures(start).max()
    return configured(name, problem, start, _SCALES.get(name, 1.0), L)
