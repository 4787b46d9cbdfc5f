"""Muu and Quy: the six-unit market of `dinh_kim`, with rounded data and another bifunction."""

from ...markets import Market
from ...problem import Problem
from . import dinh_kim

COSTS = {
    **dinh_kim.COSTS,
    "alpha0": (0.04, 0.04, 0.12, 0.02, 0.05, 0.05),
    "gamma1": (25.0, 28.57, 8.0, 86.21, 20.0, 20.0),
}
"""The paper's Table 2, as printed."""

OWN_WEIGHT = 0.5
"""The printed bifunction is ⟨(A + 1.5B)x + 0.5By + a, y − x⟩ + c(y) − c(x)."""


def market(intercept: float = 387.0) -> Market:
    """The market of Section 4, as printed."""
    return dinh_kim.six_units(intercept, COSTS)


def problem(intercept: float = 387.0) -> Problem:
    """The market with the paper's bifunction."""
    return market(intercept).problem(own_weight=OWN_WEIGHT)
