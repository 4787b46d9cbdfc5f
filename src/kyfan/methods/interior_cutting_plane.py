"""Algorithm 2.3 of Anh and Kim (2012)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._numerics.arrays import Vector, in_range, norm
from ..problem import Problem
from ..subproblems import Cuts, InteriorDistance
from ._shared import descent_point, moved, require_solid_polyhedron
from .base import Method, State
from .oracle import Oracle

_SIGMA_RATIO = 0.4
"""The default σ relative to β: that of σ = 2 and β = 5, as inferred for the paper's example."""


@dataclass(frozen=True)
class InteriorCuttingPlane(Method):
    """An interior prox step and one cutting plane, for a pseudomonotone problem on a polyhedron.

    With slacks l(x) = b − Ax and tᵢ = lᵢ(y)/lᵢ(x), the distance is
    D(y, x) = ½‖y − x‖² + μ Σ lᵢ(x)²(tᵢ·log tᵢ − tᵢ + 1).

    1. y = argmin{f(x, y) + β·D(y, x) : y ∈ C}, and r = x − y.
    2. z = x − γᵐr for the least m ≥ 0 with f(z, y) + σ‖r‖² ≤ 0, and w ∈ ∂₂f(z, z).
    3. The next iterate is the projection of x on C ∩ {v : ⟨w, v − z⟩ ≤ 0}.

    It is a poor choice for high accuracy on the boundary, where the cut is only about ‖r‖² deep.

    Parameters
    ----------
    beta : positive
    sigma : in (0, β/2); by default 0.4·β
    gamma, mu : both in (0, 1)
    """

    beta: float = 5.0
    sigma: float | None = None
    gamma: float = 0.5
    mu: float = 0.5

    def __post_init__(self) -> None:
        in_range(self.beta, "beta")
        if self.sigma is not None:
            in_range(self.sigma, "sigma", 0, self.beta / 2)
        in_range(self.gamma, "gamma", 0, 1)
        in_range(self.mu, "mu", 0, 1)

    def check(self, problem: Problem) -> None:
        require_solid_polyhedron(self, problem, full_rank=False)
        super().check(problem)

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        A, b = oracle.polyhedron.inequalities()
        D = InteriorDistance(A, b, np.eye(x.size), self.mu, "entropy")
        sigma = self.sigma or _SIGMA_RATIO * self.beta
        y = oracle.interior_prox(D, self.beta, x)
        while (y != x).any():
            m, z = descent_point(oracle, x, y, sigma, self.gamma)
            w = oracle.operator(z)
            details = {"y": y, "z": z, "w": w, "m": m}
            x = moved(x, oracle.project(x, Cuts.none(x.size).plus(w, z)))
            y = oracle.interior_prox(D, self.beta, x)
            yield State(x, details, r=norm(x - y))
