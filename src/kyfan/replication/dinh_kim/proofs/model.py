"""The six-unit market in exact numbers, where unit j's cost is (dⱼ/2)x² + β⁰ⱼx."""

from fractions import Fraction

import numpy as np

from ...._numerics.arrays import Vector
from ....problems.papers.dinh_kim import COSTS, cost_table
from ... import six_units

SLOPE = 2  # the price falls by this much for each unit of output
LINEAR = [linear for _, linear in six_units.quadratic_costs(COSTS)]


def curvatures(alpha4: float) -> list[Fraction]:
    """Each dⱼ."""
    return [2 * quadratic for quadratic, _ in six_units.quadratic_costs(cost_table(alpha4))]


def equilibrium(intercept: float, alpha4: float) -> Vector:
    """The exact equilibrium, rounded to doubles: what every distance is measured from."""
    return np.array(six_units.exact_equilibrium(intercept, cost_table(alpha4)), dtype=float)
