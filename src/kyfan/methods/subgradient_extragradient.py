"""The subgradient extragradient method, with a self-adaptive step.

Sources: for operators, Censor, Gibali and Reich, J. Optim. Theory Appl. 148 (2011) 318–335. For
bifunctions and a step that needs no Lipschitz constant, doi:10.1007/s11590-019-01474-1.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._numerics.arrays import Vector, in_range, norm
from ..problem import Problem
from ..sets import Box
from ..subproblems import Cuts, Region, minimize, project, prox
from ._step_sizes import ProxSteps, check_steps, first_step
from .base import Method, State
from .oracle import Oracle

_NORMAL_RTOL = 1e-6  # a normal must reproduce y to this fraction of the step ‖x − y‖
_NORMAL_MAX_ITER = 20  # of Dykstra's algorithm, which is slow beyond; C then stands in for T


@dataclass(frozen=True)
class SubgradientExtragradient(Method):
    """`SelfAdaptiveExtragradient` with its second step over a half-space that holds C.

    1. y = argmin{λ·f(x, v) + ½‖v − x‖² : v ∈ C}.
    2. T = {v : ⟨x − λw − y, v − y⟩ ≤ 0}, for the w ∈ ∂₂f(x, y) that makes x − λw − y normal to C.
    3. x⁺ = argmin{λ·f(y, v) + ½‖v − x‖² : v ∈ T}.
    4. If Δ = f(x, x⁺) − f(x, y) − f(y, x⁺) > 0, then λ⁺ = min{λ, μ(‖x − y‖² + ‖x⁺ − y‖²)/(2Δ)}.

    Where y lies on a kink and that w is not found, C stands in for T in that update. x⁺ may lie
    outside C, so it is a poor choice when f is undefined there, or not convex in y.

    Parameters
    ----------
    mu : in (0, 1)
    initial_step : the first λ; by default μ over the slope at the start
    """

    mu: float = 0.9
    initial_step: float | None = None

    def __post_init__(self) -> None:
        in_range(self.mu, "mu", 0, 1)
        check_steps(None, self.initial_step)

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        p, f, space = ProxSteps(oracle), oracle.problem.f, Box(-np.inf, np.inf, x.size)
        step = self.initial_step or first_step(oracle, x, self.mu)
        while True:
            y = p(step, x, x)
            if (y == x).all():
                return
            if f.is_operator:
                normal, new = x - step * p.F(x) - y, x - step * p.F(y)
                if (excess := normal @ (new - y)) > 0:
                    new = new - excess / (normal @ normal) * normal
            elif (found := _normal(oracle.problem, space, step, x, y)) is None:
                new = p(step, y, x)
            else:
                T = Region.around(space, y, Cuts.none(x.size).plus(found, y))
                new = y + minimize(f.section(y).pulled_to(x, 1 / step), T)
                oracle.evaluations += 1
                oracle.subproblems += 1
            yield State(new, {"y": y, "step": step})
            x, step = new, p.next_step(step, self.mu, x, y, new)


def _normal(problem: Problem, space: Box, step: float, x: Vector, y: Vector) -> Vector | None:
    """The normal x − λw − y, or None. It is the first subproblem's multiplier, so is not charged.

    On a kink w is not known. Dykstra's algorithm then finds it, by alternating between C and the
    prox step over the whole space.
    """
    f, v = problem.f, x - step * problem.f.subgradient(x, y) - y
    for _ in range(_NORMAL_MAX_ITER):
        outside = y + v
        foot = project(problem.C, outside)
        normal = outside - foot  # exactly 0, not rounding, inside C
        if f.is_smooth:
            return normal
        miss = prox(f, space, step, x, x - normal) - y
        if norm(miss) + norm(foot - y) <= _NORMAL_RTOL * norm(x - y):
            return normal
        v = normal + miss
    return None
