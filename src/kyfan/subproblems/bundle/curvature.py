"""The quasi-Newton matrix of a black box that may have kinks."""

from collections.abc import Callable

import numpy as np

from ..._numerics.arrays import Matrix, Vector, max_norm, norm
from ..._numerics.linalg import plus
from .sampler import PROBE

_UPDATE_RTOL = 1e-6  # a smaller relative change of the matrix is skipped as noise
_MAX_CONDITION = 1e11  # the quadratic solvers still give a few digits
# How far from proportional a smooth change of slope may be.
_SHORT_STEP_RTOL = 0.003  # on a short step; it grows with the step
_LONG_STEP_RTOL = 1 / 6  # half of what a kink gives


class Curvature:
    """A BFGS estimate M of the whole Hessian, of which the part H is known."""

    def __init__(self, H: Matrix, unit: float) -> None:
        self.unit = unit
        self.H = self.M = H

    def shift(self, weight: float) -> None:
        """Add a multiple of the identity to the known part."""
        self.H, self.M = plus(self.H, weight), plus(self.M, weight)

    def learn(self, s: Vector, change: Vector, partway: Callable[[], Vector]) -> bool:
        """Take in that the black box's slope changed by `change` over the step s, if smoothly.

        A kink on a short step would pass for an enormous curvature. So a steep change counts only
        if `partway()`, the change over the first third of the step, is in proportion.
        """
        old, new = self.M @ s, self.H @ s + change
        if new @ s < (s @ self.H @ s) / 2 or max_norm(new - old) <= _UPDATE_RTOL * max_norm(old):
            return False
        steepness, known = (new @ new) / (new @ s), self.M.diagonal().max()
        if not steepness < _MAX_CONDITION * self.H.diagonal().min():
            return False
        allowed = min(_LONG_STEP_RTOL, _SHORT_STEP_RTOL + norm(s) / (PROBE * self.unit)) * norm(
            change
        )
        if steepness > 10 * known and norm(partway() - change / 3) > allowed:
            return False
        M = self.M - np.outer(old, old / (s @ old)) + np.outer(new, new / (s @ new))
        # The black box is convex, so M is at least H.
        values, vectors = np.linalg.eigh(M - self.H)
        learnt = (vectors * np.maximum(values, 0)) @ vectors.T
        self.M = self.H + (learnt + learnt.T) / 2
        return True
