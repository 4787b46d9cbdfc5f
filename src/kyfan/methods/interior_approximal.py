"""Algorithm 2.1 of Anh, Tuan and Long (2013), as inferred from the paper's prose and proofs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from .._numerics.arrays import Vector, in_range, norm
from ..problem import Problem
from ..sets import Polyhedron
from ..subproblems import Cuts, InteriorDistance
from ._shared import descent_point, moved, require_solid_polyhedron
from .base import Method, State
from .oracle import Oracle

_SIGMA_RATIO = 0.48
"""The default σ relative to its limit: that of σ = 1.2 and β = 5 in the paper's examples."""


@dataclass(frozen=True)
class InteriorApproximal(Method):
    """The solution nearest to the start, for a pseudomonotone problem on a polyhedron.

    With slacks l(x) = b − Ax and tᵢ = lᵢ(y)/lᵢ(x), the distance is
    D(y, x) = ½‖l(y) − l(x)‖² + μ Σ lᵢ(x)²(tᵢ·log tᵢ − tᵢ + 1).

    1. y = argmin{f(x, y) + β·D(y, x) : y ∈ C}, and r = x − y.
    2. z = x − γᵐr for the least m ≥ 0 with f(z, y) + σ‖r‖² ≤ 0.
    3. The next iterate is the projection of the start x⁰ on
       C ∩ {v : f(z, v) ≤ 0} ∩ {v : ⟨v − x, x⁰ − x⟩ ≤ 0}.

    If there is no solution the iterates go to infinity. It is a poor choice when any solution
    will do: it keeps only two constraints, and slows down near the end.

    Parameters
    ----------
    beta : positive
    sigma : in (0, β/(2‖Ā⁻¹‖²)) for a nonsingular block Ā of n rows of A; by default 0.48 of that
    gamma, mu : both in (0, 1)
    """

    beta: float = 5.0
    sigma: float | None = None
    gamma: float = 0.5
    mu: float = 0.2

    def __post_init__(self) -> None:
        in_range(self.beta, "beta")
        if self.sigma is not None:
            in_range(self.sigma, "sigma")
        in_range(self.gamma, "gamma", 0, 1)
        in_range(self.mu, "mu", 0, 1)

    def check(self, problem: Problem) -> None:
        require_solid_polyhedron(self, problem, full_rank=True)
        super().check(problem)
        assert isinstance(problem.C, Polyhedron)
        if self.sigma is not None and self.sigma >= (limit := self._sigma_limit(problem.C)):
            raise self.refusal(f"sigma must be below β/(2‖Ā⁻¹‖²) = {limit:g}; got {self.sigma:g}")

    def _sigma_limit(self, C: Polyhedron) -> float:
        """β/(2‖Ā⁻¹‖²) for the better of two blocks: the bounds, and the rows that QR pivots on."""
        A, _ = C.inequalities()
        pivots = scipy.linalg.qr(A.T, mode="r", pivoting=True)[1]
        least = float(scipy.linalg.svdvals(A[pivots[: C.n]])[-1])
        if (np.isfinite(C.lower) | np.isfinite(C.upper)).all():
            least = max(least, 1.0)
        return self.beta * least**2 / 2

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        A, b = oracle.polyhedron.inequalities()
        D = InteriorDistance(A, b, A.T @ A, self.mu, "entropy")
        sigma = self.sigma or _SIGMA_RATIO * self._sigma_limit(oracle.polyhedron)
        start = x
        y = oracle.interior_prox(D, self.beta, x)
        while (y != x).any():
            m, z = descent_point(oracle, x, y, sigma, self.gamma)
            details = {"y": y, "z": z, "m": m}
            H = Cuts.none(x.size).plus(start - x, x)
            x = moved(x, oracle.project_sublevel(start, z, H))
            y = oracle.interior_prox(D, self.beta, x)
            yield State(x, details, r=norm(x - y))
