"""The operations that a method may use, counted as it uses them."""

import numpy as np

from .. import subproblems
from .._numerics.arrays import Vector
from .._numerics.linalg import Square
from ..bifunctions import BaseBifunction
from ..problem import Problem
from ..result import Counts as Counts
from ..sets import Polyhedron, as_polyhedron
from ..subproblems import Cuts, InteriorDistance
from ..subproblems.linearisation import Known


class Oracle:
    """A problem as a method sees it.

    Attributes
    ----------
    known : a method's latest linearisation, which spares the driver's confirmation its own
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.evaluations = self.jacobians = self.subproblems = 0
        self.known: Known | None = None

    @property
    def counts(self) -> Counts:
        return Counts(self.evaluations, self.jacobians, self.subproblems)

    def f(self, x: Vector, y: Vector) -> float:
        """f(x, y)."""
        self.evaluations += 1
        return self.problem.f(x, y)

    def subgradient(self, x: Vector, y: Vector) -> Vector:
        """An element of ∂₂f(x, y)."""
        self.evaluations += 1
        return self.problem.f.subgradient(x, y)

    def operator(self, x: Vector) -> Vector:
        """An element of ∂₂f(x, x); for a variational inequality, F(x)."""
        self.evaluations += 1
        return self.problem.f.operator(x)

    def jacobian(self, x: Vector) -> Square | None:
        """The derivative of `operator`, or None if the problem has none."""
        found = self.problem.f.jacobian(x)
        self.jacobians += found is not None
        return found

    def prox(
        self, step: float, u: Vector, center: Vector, part: BaseBifunction | None = None
    ) -> Vector:
        """argmin{step·f(u, y) + ½‖y − center‖² : y ∈ C}, or the same for one part of f."""
        self.evaluations += 1
        self.subproblems += 1
        f = part or self.problem.f
        return subproblems.prox(f, self.problem.C, step, u, center)

    def project(self, x: Vector, cuts: Cuts | None = None) -> Vector:
        """The projection of x on C, or on the part of C inside the cuts."""
        self.subproblems += 1
        if not np.isfinite(x).all():
            return x  # the driver reports the divergence
        return subproblems.project(self.problem.C, x, cuts)

    def project_sublevel(self, x: Vector, z: Vector, cuts: Cuts) -> Vector:
        """The projection of x on C ∩ cuts ∩ {y : f(z, y) ≤ 0}."""
        self.evaluations += 1
        self.subproblems += 1
        return subproblems.project_sublevel(self.problem.f, self.problem.C, z, x, cuts)

    def interior_prox(self, D: InteriorDistance, weight: float, x: Vector) -> Vector:
        """argmin{f(x, y) + weight·D(y, x) : y ∈ C}."""
        self.evaluations += 1
        self.subproblems += 1
        return subproblems.interior_prox(self.problem.f, self.polyhedron, D, weight, x)

    @property
    def polyhedron(self) -> Polyhedron:
        """C, for a method that has checked that it is a polyhedron."""
        C = as_polyhedron(self.problem.C)
        assert C is not None
        return C
