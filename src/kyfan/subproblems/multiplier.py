"""The one-dimensional search that enforces a single convex constraint."""

from collections.abc import Callable
from functools import cache

import scipy

from .._numerics.arrays import Vector
from .._numerics.tolerances import TINY

_GROWTH = 8.0  # of the bracket at each try; Brent's method soon narrows it again
_MAX_TRIES = 24  # they reach 8²⁴, about 5e21, times the guess


def find_multiplier(
    lagrangian: Callable[[float], tuple[float, Vector]], guess: float
) -> tuple[float, Vector]:
    """Find the multiplier ν > 0 at which the constraint holds with equality.

    `lagrangian(ν)` returns the constraint's value, which falls as ν grows, and the minimiser of the
    Lagrangian. The result is that pair at the root, or at the last ν tried if there is no root.
    """
    lagrangian = cache(lagrangian)
    violated = lagrangian(guess)[0] > 0
    factor = _GROWTH if violated else 1 / _GROWTH
    near = guess
    for _ in range(_MAX_TRIES):
        far = near * factor
        if (lagrangian(far)[0] > 0) != violated:
            return lagrangian(
                scipy.optimize.brentq(
                    lambda nu: lagrangian(nu)[0], near, far, xtol=TINY, disp=False
                )
            )
        near = far
    return lagrangian(near)
