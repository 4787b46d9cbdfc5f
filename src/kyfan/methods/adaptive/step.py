"""One extragradient step, and the search for a step size that suits it."""

from math import inf
from typing import NamedTuple

from ..._numerics.arrays import Vector, max_norm, norm
from ..._numerics.tolerances import SECOND_DIFFERENCE_RTOL
from ...errors import Stalled
from ..base import State
from ..oracle import Oracle
from ..restarts import UNUSABLE

MAX_EXTRAPOLATION = 1e6  # a point beyond this multiple of x comes from a singular model
_USUAL_SCALE = 1e4  # within this factor of 1, a few updates find λ and subproblems are well scaled
_MAX_RATIO = 0.95  # the method converges while λL stays below 1
_TARGET_RATIO = 0.7  # a shortened step aims lower, so that it need not be shortened again at once
_MAX_BACKTRACKS = 60  # each at least halves λ, so together they take it below its own rounding


class Trial(NamedTuple):
    """A step from x with size λ. r is ‖y − x‖; `ratio` is at most λL for a Lipschitz constant L."""

    x: Vector
    z: Vector
    lam: float
    r: float
    ratio: float

    @property
    def size(self) -> float:
        """The size of x, or of the step if that is larger."""
        return max(max_norm(self.x), self.r)

    @property
    def length(self) -> float:
        return norm(self.z - self.x)

    @property
    def residual(self) -> float:
        """A bound on the residual at x, or none if the step was lost in the rounding of x."""
        return self.r / min(1.0, self.lam) if self.r else inf

    def state(self, phase: str) -> State:
        return State(self.x, {"step": self.lam, "phase": phase}, self.r)


def trial_step(oracle: Oracle, x: Vector, lam: float) -> Trial:
    """The two prox steps from x."""
    y = oracle.prox(lam, x, x)
    if not (r := norm(y - x)):
        return Trial(x, y, lam, 0.0, 0.0)
    z = oracle.prox(lam, y, x)
    ratio = (s := norm(z - y)) / r
    if min(r, s) > SECOND_DIFFERENCE_RTOL * norm(x):
        delta = oracle.f(x, z) - oracle.f(x, y) - oracle.f(y, z)
        ratio = max(ratio, 2 * lam * delta / (r**2 + s**2))
    return Trial(x, z, lam, r, ratio)


def safe_step(oracle: Oracle, x: Vector, lam: float) -> Trial:
    """The step from x with the first λ, from `lam` down, whose ratio is below 1."""
    failure: Exception = Stalled("no step is short enough, as happens where f jumps in x")
    for _ in range(_MAX_BACKTRACKS):
        try:
            step = trial_step(oracle, x, lam)
        except UNUSABLE as error:
            failure, lam = error, lam / 4
            continue
        if step.ratio <= _MAX_RATIO:
            return step
        lam *= max(0.01, min(0.5, _TARGET_RATIO / step.ratio))
    raise failure


def first_step(oracle: Oracle, x: Vector) -> Trial:
    """A safe step from λ = 1, or if f's unit makes that absurd, from one about as long as x."""
    size = max_norm(oracle.operator(x)) or 1.0
    lam = (max_norm(x) or 1.0) / size
    # If x is near 0, λ says nothing of f's unit, but the size of F does.
    usual = any(1 / _USUAL_SCALE < value < _USUAL_SCALE for value in (lam, size))
    return safe_step(oracle, x, 1.0 if usual else lam)
