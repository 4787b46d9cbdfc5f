"""Prox steps in distances with a barrier term for each face of a polyhedron."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from .._numerics.arrays import EPS, Matrix, Vector
from .._numerics.linalg import plus, row_norms
from ..bifunctions import BaseBifunction, SmoothTerm
from ..errors import SubproblemError
from ..sets import Polyhedron
from .minimize import minimize
from .prox import end_point
from .region import Region

_MIN_RATIO = {"entropy": 1e-8, "log": 1e-4}
"""Below this t a kernel continues as its Taylor quadratic, where its curvature has reached 1e8.

The exact slack shrinks like exp(−c/l) and underflows. The continuation moves a slack by less than
this fraction of its present size, and the constraint itself still holds.
"""

_MIN_RADIUS = 1e-10  # a smaller inscribed ball may be only the rounding of its linear program


@dataclass(frozen=True, eq=False)
class InteriorDistance:
    """D(y, x) = ½⟨y − x, metric·(y − x)⟩ + μ Σᵢ lᵢ(x)² φ(lᵢ(y)/lᵢ(x)), with l(x) = b − Ax.

    The kernel φ(t) is t·log t − t + 1 ("entropy") or t − log t − 1 ("log"). Where lᵢ(x) = 0 its
    term takes its limit, which is 0.
    """

    A: Matrix
    b: Vector
    metric: Matrix
    mu: float
    kernel: Literal["entropy", "log"]

    def __call__(self, y: Vector, x: Vector) -> float:
        d = y - x
        return float(d @ self.metric @ d / 2 + self.barrier(x, 1.0).value(d))

    def _kernel(self, change: Vector) -> tuple[Vector, Vector, Vector]:
        """φ, φ′ and φ″ at t = 1 + change."""
        kept = np.maximum(change, _MIN_RATIO[self.kernel] - 1)
        t, log, below = 1 + kept, np.log1p(kept), change - kept
        if self.kernel == "entropy":
            value, slope, curvature = t * log - kept, log, 1 / t
        else:
            value, slope, curvature = kept - log, kept / t, 1 / t**2
        return value + (slope + curvature * below / 2) * below, slope + curvature * below, curvature

    def barrier(self, x: Vector, weight: float) -> SmoothTerm:
        """`weight` times the kernel part of D(x + d, x)."""
        slack = self.b - self.A @ x
        off_face = slack > 8 * EPS * (np.abs(self.b) + np.abs(self.A) @ np.abs(x))
        A, l, mu = self.A[off_face], slack[off_face], weight * self.mu
        return SmoothTerm(
            lambda d: float(mu * l**2 @ self._kernel(-A @ d / l)[0]),
            lambda d: -mu * (l * self._kernel(-A @ d / l)[1]) @ A,
            lambda d: mu * (A.T * self._kernel(-A @ d / l)[2]) @ A,
        )


def interior_prox(
    f: BaseBifunction, C: Polyhedron, D: InteriorDistance, weight: float, x: Vector
) -> Vector:
    """argmin{f(x, y) + weight·D(y, x) : y ∈ C}."""
    section = f.section(x)
    section = replace(
        section,
        hessian=plus(section.hessian, weight * D.metric),
        smooth=(*section.smooth, D.barrier(x, weight)),
    )
    return end_point(C, x, minimize(section, Region.around(C, x)))


def has_interior(C: Polyhedron) -> bool:
    """Whether a ball of positive radius fits inside C."""
    if C.b_eq.size or (C.lower == C.upper).any():
        return False
    if C.is_box:
        return True
    A, b = C.inequalities()
    bounds = [(None, None)] * C.n + [(None, 1.0)]
    found = scipy.optimize.linprog(
        -np.eye(1, C.n + 1, C.n)[0], np.c_[A, row_norms(A)], b, bounds=bounds
    )
    if not found.success:  # the radius may be negative, so the program always has a solution
        raise SubproblemError(f"the search for a point inside C failed: {found.message}")
    return bool(found.x[-1] > _MIN_RADIUS)
