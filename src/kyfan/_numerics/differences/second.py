"""A Jacobian from second differences, which is kept for as long as it holds."""

from collections.abc import Callable

import numpy as np

from ..arrays import Matrix, Vector
from .jacobians import Bounded

_NOISE_MARGIN = 4.0  # a second difference combines four rounded values
_MAX_STEP_RATIO = 32.0  # steps shorter than x needs by more may have lost entries to rounding
_MAX_MISS_RTOL = 1e-3  # however noisy the values are, a worse prediction confirms nothing


class SecondDifferences:
    """The changes of `rises(x, h)`, a vector of first differences, as each xⱼ moves by hⱼ.

    `noise` is the rounding of the values behind each first difference.
    """

    def __init__(
        self, rises: Callable[[Vector, Vector], Vector], x: Vector, h: Vector, noise: Vector
    ) -> None:
        self.rises, self.h, self.noise = rises, h, noise
        self.changes = np.array([rises(u, h) for u in x + np.diag(h)]) - rises(x, h)

    def jacobian(self) -> Matrix:
        steps = np.where(self.h == 0, np.inf, self.h)  # a fixed variable has no step
        return self.changes.T / steps / steps[:, None]

    def holds_at(self, x: Vector, steps: Vector, noise: Vector, C: Bounded) -> bool:
        """Whether they predict a random move from x to rounding, as for an affine operator.

        `steps` and `noise` are those that new differences at x would have.
        """
        h, weights = self.h, np.random.default_rng(0).uniform(0.5, 1.0, x.size)
        outside = (x + 2 * h < C.lower) | (x + 2 * h > C.upper)
        if outside.any() or (np.abs(steps) > _MAX_STEP_RATIO * np.abs(h)).any():
            return False
        miss = self.rises(x + weights * h, h) - self.rises(x, h) - weights @ self.changes
        slack = _NOISE_MARGIN * weights.sum() * np.minimum(noise, self.noise)
        slack = np.minimum(slack, _MAX_MISS_RTOL * weights @ np.abs(self.changes))
        return bool((np.abs(miss) < slack).all())
