"""When a run's iterate is worth confirming, which costs about as much as a Newton step."""

import math
from collections.abc import Callable
from functools import cache

from .._numerics.arrays import Vector, norm
from .confirmation import Estimate, accuracy, residual_bound
from .correction import ACCURACY
from .guards import SAFETY

_ROUNDING_STEP_RTOL = 1e-13  # some hundreds of EPS: such a step changes only the last digits of x
_NOISE_STEP_RTOL = 1e-4  # noise as in single precision makes steps shorter than this
_MAX_IDLE = 8  # so many updates without a new least residual, in such steps, suggest noise
_WAIT = 8  # updates between confirmations; it doubles whenever the residual has hardly fallen
_AMPLE_FALL = 0.01  # a residual that falls to this fraction always brings a confirmation forward
_SLIGHT_FALL = 0.9  # and one that stays above this fraction never does


class Schedule:
    """Picks iterates whose residual is small or has stopped falling, ever more rarely if they fail.

    Attributes
    ----------
    origin : gives the size that stands in for that of an x near 0
    stagnant : whether the run seems to have reached the rounding or noise of F
    """

    def __init__(self, tol: float | None, origin: Callable[[], float]) -> None:
        self.origin = cache(origin)
        self.tol, self.bound = tol, residual_bound(tol)
        self.least, self.idle, self.stagnant = math.inf, 0, False
        self.refused, self.target, self.next, self.wait = math.inf, math.inf, 0, _WAIT

    def is_due(self, nit: int, x: Vector, residual: float, step: float) -> bool:
        """Take note of an iterate, and say whether to confirm it."""
        self.idle += 1
        if residual < self.least:
            self.least, self.idle = residual, 0
        if self.idle >= _MAX_IDLE:
            self.stagnant = step <= _NOISE_STEP_RTOL * max(norm(x), self.origin())
        else:
            self.stagnant = self.tol is None and step <= _ROUNDING_STEP_RTOL * norm(x)
        if not (residual <= self.bound or self.stagnant):
            return False
        return residual < self.target or nit >= self.next

    def goal(self, found: Estimate) -> float:
        """The error at which to stop: with a margin for the estimate's, while progress lasts."""
        allowed = found.allowed(self.tol)
        return allowed / SAFETY if accuracy(self.tol) == ACCURACY and not self.stagnant else allowed

    def postpone(self, nit: int, residual: float, found: Estimate) -> None:
        """Wait for the residual to fall as far as the error must, or for some updates."""
        self.wait = _WAIT if residual < self.refused / 10 else 2 * self.wait
        ratio = min(max(self.goal(found) / (found.relative or math.inf), _AMPLE_FALL), _SLIGHT_FALL)
        self.refused, self.next = residual, nit + self.wait
        self.target = max(ratio * residual, self.bound if residual > self.bound else 0.0)
