"""Anh and Kim (2012): seven firms, the price 2/(3t) and limits on total output."""

from fractions import Fraction

import numpy as np

from ..._numerics.arrays import Vector
from ...bifunctions import BaseBifunction, Section, SmoothTerm
from ...markets import IsoelasticDemand, Market
from ...problem import Problem

MARGINAL_SLOPE = (2.0, 3.0, 4.0, 1.5, 4.0, 1.0, 3.0)
MARGINAL_BASE = (1.0, 4.0, 2.0, 3.0, 1.0, -2.0, 1.0)
"""Firm i's marginal cost is slope·xᵢ + base."""

PRICE_SCALE = Fraction(2, 3)
"""The price is this over the total output."""

LOWER = 1  # the bounds on each firm's output
UPPER = 5
LEAST_TOTAL = 13  # the bounds on their sum
MOST_TOTAL = 25


def market() -> Market:
    """The market of Section 4, with 1 ≤ xᵢ ≤ 5 and 13 ≤ Σx ≤ 25."""
    return Market(
        company=range(1, 8),
        lower=LOWER,
        upper=UPPER,
        quadratic=np.array(MARGINAL_SLOPE) / 2,
        linear=MARGINAL_BASE,
        demand=IsoelasticDemand(float(PRICE_SCALE)),
        shared=(np.outer([1, -1], np.ones(7)), [MOST_TOTAL, -LEAST_TOTAL]),
    )


def problem() -> Problem:
    """The market with the bifunction of Proposition 4.1, ⟨H(x) − p(σ)e − p′(σ)x, y − x⟩."""
    return market().problem(linearised=True)


class _NikaidoIsoda(BaseBifunction):
    """What the firms lose in all when each moves alone from xᵢ to yᵢ = xᵢ + dᵢ.

    With the total s and the price c/s, firm i's revenue grows by c(s − xᵢ)/s · dᵢ/(s + dᵢ).
    """

    n = len(MARGINAL_SLOPE)
    is_smooth = True

    def subgradient(self, x: Vector, y: Vector) -> Vector:
        others = x.sum() - x
        return y * MARGINAL_SLOPE + MARGINAL_BASE - float(PRICE_SCALE) * others / (others + y) ** 2

    def section(self, x: Vector) -> Section:
        s = x.sum()
        weight = float(PRICE_SCALE) * (s - x)
        lost_revenue = SmoothTerm(
            value=lambda d: float(-weight @ (d / (s + d)) / s),
            gradient=lambda d: -weight / (s + d) ** 2,
            hessian=lambda d: 2 * weight / (s + d) ** 3,
        )
        slope = np.array(MARGINAL_SLOPE)
        return Section(x, slope * x + MARGINAL_BASE, slope, smooth=(lost_revenue,))


def game() -> Problem:
    """The market with the bifunction (4.4), which has the same solutions as `problem`."""
    return Problem(_NikaidoIsoda(), market().C)
