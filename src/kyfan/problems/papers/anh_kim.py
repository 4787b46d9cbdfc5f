"""Anh and Kim (2012): seven firms, the price 2/(3t) and limits on total output."""

import numpy as np

from ...markets import IsoelasticDemand, Market
from ...problem import Problem

MARGINAL_SLOPE = (2.0, 3.0, 4.0, 1.5, 4.0, 1.0, 3.0)
MARGINAL_BASE = (1.0, 4.0, 2.0, 3.0, 1.0, -2.0, 1.0)


def market() -> Market:
    """The market of Section 4, with 1 ≤ xᵢ ≤ 5 and 13 ≤ Σx ≤ 25."""
    return Market(
        company=range(1, 8),
        lower=1.0,
        upper=5.0,
        quadratic=np.array(MARGINAL_SLOPE) / 2,
        linear=MARGINAL_BASE,
        demand=IsoelasticDemand(2 / 3),
        shared=(np.outer([1, -1], np.ones(7)), [25.0, -13.0]),
    )


def problem() -> Problem:
    """The market with the bifunction of Proposition 4.1, ⟨H(x) − p(σ)e − p′(σ)x, y − x⟩."""
    return market().problem(linearised=True)
