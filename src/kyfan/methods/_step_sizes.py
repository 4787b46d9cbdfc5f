"""What the self-adaptive methods share: a first step, and the rules that shorten it."""

import numpy as np

from .._numerics.arrays import Vector, in_range, norm
from .._numerics.tolerances import SECOND_DIFFERENCE_RTOL
from ..bifunctions import Bifunction, ConvexBifunction
from ..errors import EvaluationError
from .base import Step, step_at
from .oracle import Oracle

_FIRST_PROBE = 1e-2  # relative to x: short enough to show the slope at x
_MAX_PROBES = 12  # each is up to ten times longer than the last, so they reach 1e10 times x
_FLAT_RTOL = 1e-10  # a smaller change in the subgradient is the error of finite differences
_FLAT_STEP = 100.0  # where f is flat, a first step moves about this multiple of the size of x


def check_steps(step: Step | None, initial_step: float | None) -> None:
    """Refuse a step that is not positive, or a fixed step together with a first one."""
    if step is not None and initial_step is not None:
        raise ValueError("give step, which fixes the step size, or initial_step, but not both")
    if step is not None:
        step_at(step, 1)
    if initial_step is not None:
        in_range(initial_step, "initial_step")


def first_step(oracle: Oracle, x: Vector, mu: float) -> float:
    """A step λ of about μ over the slope of ∂₂f(·, y) between x and y = P_C(x − λg).

    The probe lengthens until it is as long as the step that it suggests, since the slope at x alone
    may be 0. Both subgradients are taken at y, so the kinks of a cost h(y) − h(x) cancel.
    """
    g = oracle.operator(x)
    unit = (norm(x) or 1.0) / (norm(g) or 1.0)
    t, safe = _FIRST_PROBE * unit, 0.0
    for _ in range(_MAX_PROBES):
        y = oracle.project(x - t * g)
        try:
            before = g if oracle.problem.f.is_operator else oracle.subgradient(x, y)
            change = norm(oracle.operator(y) - before)
        except EvaluationError:
            return safe or _FIRST_PROBE * t
        if change <= _FLAT_RTOL * norm(g) and t >= _FLAT_STEP * unit:
            break
        suggested = shortened(10 * t, mu * norm(y - x), change)
        if suggested <= 2 * t:
            return max(suggested, safe)
        t, safe = suggested, t
    return t


def shortened(step: float, numerator: float, denominator: float) -> float:
    """min{step, numerator/denominator}, without the quotient unless both parts are positive."""
    return min(step, numerator / denominator) if numerator > 0 and denominator > 0 else step


class ProxSteps:
    """The prox step p and the step rule of the methods for bifunctions.

    For a variational inequality both come from the last two values of F, so that a method is
    charged only the evaluations that it needs.
    """

    def __init__(self, oracle: Oracle) -> None:
        self.oracle = oracle
        self._values: list[tuple[Vector, Vector]] = []
        leaves = oracle.problem.f.leaves
        self._is_noisy = any(isinstance(leaf, Bifunction | ConvexBifunction) for leaf in leaves)

    def F(self, x: Vector) -> Vector:
        """F(x), evaluated unless x is one of the last two points."""
        for point, value in self._values:
            if point is x:
                return value
        self._values = [*self._values[-1:], (x, self.oracle.operator(x))]
        return self._values[-1][1]

    def __call__(self, step: float, u: Vector, center: Vector) -> Vector:
        """p(u, center) = argmin{step·f(u, v) + ½‖v − center‖² : v ∈ C}."""
        if self.oracle.problem.f.is_operator:
            return self.oracle.project(center - step * self.F(u))
        return self.oracle.prox(step, u, center)

    def next_step(self, step: float, mu: float, a: Vector, b: Vector, c: Vector) -> float:
        """min{step, μ(‖a − b‖² + ‖c − b‖²)/(2Δ)}, with Δ = f(a, c) − f(a, b) − f(b, c)."""
        distance = np.hypot(norm(a - b), norm(c - b))
        if self.oracle.problem.f.is_operator:
            delta = float((self.F(a) - self.F(b)) @ (c - b))
        elif self._is_noisy and distance < SECOND_DIFFERENCE_RTOL * (1 + norm(b)):
            return step
        else:
            f = self.oracle.f
            delta = f(a, c) - f(a, b) - f(b, c)
        return shortened(step, mu * distance**2, 2 * delta)
