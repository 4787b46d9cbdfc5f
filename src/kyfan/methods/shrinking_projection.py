"""The shrinking projection method of Takahashi et al.: Algorithm 3 in Dinh and Kim (2016)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from .._numerics.arrays import Vector, in_range
from .._numerics.linalg import dense, is_diagonal
from .._numerics.tolerances import CANCELLATION
from ..problem import Problem
from ..subproblems import Cuts
from ._shared import moved, nearer_to, require_operator
from .base import Method, State, Step
from .oracle import Oracle


@dataclass(frozen=True)
class ShrinkingProjection(Method):
    """The fixed point of a nonexpansive map T that is nearest to the start.

    Pose the problem as f(x, y) = ⟨x − Tx, y − x⟩, that is `Operator(lambda x: x - T(x))`.

    1. y = αx + (1 − α)Tx, and Cₖ₊₁ = {v ∈ Cₖ : ‖v − y‖ ≤ ‖v − x‖}.
    2. The next iterate is the projection of the start on Cₖ₊₁.

    The code takes Tx = P_C(x − F(x)), which changes nothing when T maps C into C and otherwise
    keeps the fixed points equal to the solutions. Only for an affine F can it check that T is
    nonexpansive. It is a poor choice when any solution will do, since it is slow.

    Parameters
    ----------
    alpha : in [0, 1); a number or a function of k
    """

    alpha: Step = 0.0

    def __post_init__(self) -> None:
        self._alpha(1)

    def _alpha(self, k: int) -> float:
        value = self.alpha(k) if callable(self.alpha) else self.alpha
        return in_range(value, "alpha", 0, 1, closed_below=True)

    def check(self, problem: Problem) -> None:
        require_operator(self, problem)
        if problem.f.is_affine:
            n, M = problem.n, problem.f.jacobian(np.zeros(problem.n))
            if is_diagonal(M):
                stretch = np.abs(1 - np.asarray(M)).max()
            else:
                stretch = np.linalg.norm(np.eye(n) - dense(M, n), 2)
            if stretch > 1 + CANCELLATION:
                raise self.refusal(
                    f"T(x) = x − F(x) must be nonexpansive, but it stretches by {stretch:.3g}"
                )

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        start, cuts = x, Cuts.none(x.size)
        for k in count(1):
            alpha = self._alpha(k)
            y = alpha * x + (1 - alpha) * oracle.project(x - oracle.operator(x))
            cuts = nearer_to(y, x, cuts)
            x = moved(x, oracle.project(start, cuts))
            yield State(x, {"y": y})
