"""Rational data that the experiments and the proofs share. No floating-point solver takes part."""

from fractions import Fraction

import numpy as np

from ...._numerics.arrays import Vector
from ....problems.papers import anh_kim as example
from ...proofs.equilibria import rational

START = Fraction(1), Fraction(1, 16)
OPERATOR = Fraction(1), Fraction(47, 256)
BETA = Fraction(1)
SIGMA = Fraction(1, 4)
GAMMAS = {"face": Fraction(3, 4), "lemma": Fraction(1, 10)}
"""Two counterexamples on the quadrant x ≥ 0, with a constant operator and the solution 0.

They take μ = 1/log 4, which makes the first prox point rational.
"""


def equilibrium() -> tuple[list[Fraction], Fraction]:
    """The market's equilibrium, and the multiplier λ of its least total output.

    At that total the operator is affine and separable, so each output is a clipped linear function
    of λ, and their sum is linear between the kinks. `proofs` verifies the optimality conditions.
    """
    total, bounds = example.LEAST_TOTAL, (Fraction(example.LOWER), Fraction(example.UPPER))
    price = example.PRICE_SCALE / total
    lines = [
        (rational(slope) + price / total, rational(base) - price)
        for slope, base in zip(example.MARGINAL_SLOPE, example.MARGINAL_BASE, strict=True)
    ]

    def outputs(multiplier: Fraction) -> list[Fraction]:
        return [min(max((multiplier - b) / a, bounds[0]), bounds[1]) for a, b in lines]

    supply = {a * x + b: sum(outputs(a * x + b)) for a, b in lines for x in bounds}
    low = max(kink for kink in supply if supply[kink] < total)
    high = min(kink for kink in supply if supply[kink] >= total)
    multiplier = low + (high - low) * (total - supply[low]) / (supply[high] - supply[low])
    return outputs(multiplier), multiplier


def solution() -> Vector:
    """The exact equilibrium, rounded to doubles: every distance is measured from it."""
    return np.array(equilibrium()[0], dtype=float)
