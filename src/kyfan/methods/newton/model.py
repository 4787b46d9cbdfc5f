"""A smooth variational inequality on a polyhedron, as Newton's method sees it."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..._numerics.arrays import EPS, Vector, max_norm
from ..._numerics.differences.jacobians import Map
from ..._numerics.linalg import Square, dense, times
from ..._numerics.tolerances import FEW_ROWS
from ...errors import EmptySetError, EvaluationError, SubproblemError
from ...sets import Polyhedron
from ...subproblems import Region, project
from ...subproblems.lcp.step import affine_step
from ...subproblems.linearisation import Derivative, Known, Linearisation
from ...subproblems.pivoting import solve_by_pivoting
from ...subproblems.qp.step import quadratic_step
from ...subproblems.redundancy import despite_rounding
from ...subproblems.sampling import random_point
from ..base import State
from ..oracle import Oracle
from ..restarts import UNUSABLE

# The test of a supplied Jacobian.
_TRIAL_RADIUS = 1e6  # its distance from x, in difference steps: clear of any special point
_TRIAL_LENGTH = 1e2  # the length of its move, in difference steps: above F's noise
_JACOBIAN_RTOL = 1e-2  # curvature cannot explain a larger miss of the change in F
_NOISE_MARGIN = 1e4  # F's terms, and so its noise, may be this many times its value

_AFFINE_DISTANCES = (1.0, 10.0, 1000.0)  # in units of x; the first exposes most curved F
_PIVOTING_RTOL = 0.05  # above the error of a J differenced in single precision; later steps mend it
_MAX_PIVOTING_SIZE = 500  # variables and rows; a pivot then takes about a millisecond at most


@dataclass(eq=False)
class Point:
    """A point of C with F, the step to the projection of x − F/slope, and that step's length."""

    x: Vector
    F: Vector
    step: Vector
    residual: float
    linear: tuple[Square, Vector] | None = None

    def state(self, phase: str) -> State:
        return State(self.x, {"phase": phase})


class Model(Linearisation):
    """The linearisation, with points and their residuals. `oracle` counts the work.

    Attributes
    ----------
    slope : a typical slope of F, which frees the residuals from the unit of F
    """

    def __init__(
        self,
        F: Map,
        jacobian: Derivative,
        C: Polyhedron,
        oracle: Oracle,
        unit: float = 1.0,
        slope: float = 1.0,
    ) -> None:
        super().__init__(F, jacobian, C, unit)
        self.oracle, self.slope = oracle, slope
        self.undefined: EvaluationError | None = None
        self.failed_effort = 0.0

    def point(self, x: Vector) -> Point:
        """F and the residual at a point of C."""
        F = self.F(x)
        self.oracle.subproblems += not self.C.is_box
        g = F / self.slope
        if self.multipliers.size > FEW_ROWS and sp.issparse(self.rows):  # a warm start pays here
            region, guess = Region.around(self.C, x), self.multipliers / self.slope
            if found := affine_step(g, 1.0, np.ones(x.size), region, guess, self.solver):
                return Point(x, F, found[0], max_norm(found[0]))
        step = despite_rounding(self.C, lambda C: quadratic_step(g, 1.0, Region.around(C, x)))
        return Point(x, F, step, max_norm(step))

    def at(self, x: Vector) -> Point | None:
        """The point of C nearest to x, or None if F is undefined there."""
        C = self.C
        if not np.isfinite(x).all():
            return None
        x = np.minimum(np.maximum(x, C.lower), C.upper)
        try:
            if not C.is_box:
                excess = np.concatenate([C.A @ x - C.b, np.abs(C.A_eq @ x - C.b_eq)])
                if (excess > 4 * EPS * (abs(self.rows) @ np.abs(x))).any():
                    self.oracle.subproblems += 1
                    x = project(C, x)
            return self.point(x)
        except EvaluationError as error:
            self.undefined = error
        except (EmptySetError, SubproblemError):
            pass  # so far out that rounding hides the set
        return None

    def distrusts_jacobian(self, point: Point) -> bool:
        """Test a supplied derivative along one direction, and drop it if F contradicts it."""
        if not self.can_difference(point.x):
            return False
        sizes, rng = self.sizes(point.x), np.random.default_rng(0)
        try:
            a = random_point(self.C, point.x, _TRIAL_RADIUS * sizes, rng)
            b = random_point(self.C, a, _TRIAL_LENGTH * sizes, rng)
            if (J := self.supplied((a + b) / 2)) is None:
                return False
            Fa, Fb = self.F(a), self.F(b)
        except UNUSABLE:
            return False
        noise = _NOISE_MARGIN * self.precision * (np.abs(Fa) + max_norm(Fb - Fa))
        slack = _JACOBIAN_RTOL * times(abs(J), np.abs(b - a)) + noise
        if (np.abs(Fb - Fa - times(J, b - a)) <= slack).all():
            return False
        self.supplied, point.linear = lambda x: None, None
        return True

    def linearise(self, point: Point) -> tuple[Square, Vector]:
        """The derivative at a point, and its size along each coordinate."""
        if point.linear is None:
            J = self.jacobian(point.x, point.F)
            point.linear = J, self.metric(J, point.x, point.F)
        return point.linear

    def step(self, point: Point, J: Square, metric: Vector) -> Vector | None:
        """The step that solves the problem with F replaced by its affine model, if one is found."""
        self.oracle.subproblems += 1
        return self.solve(point.x, point.F, J, metric)

    def looks_affine(self, point: Point, rtol: float) -> bool:
        """Whether the Jacobian at a point predicts F at random points, near and far."""
        J, rng = self.linearise(point)[0], np.random.default_rng(0)
        for distance in _AFFINE_DISTANCES:
            radius = distance * np.maximum(self.unit, np.abs(point.x))
            x = random_point(self.C, point.x, radius, rng)
            change = times(J, x - point.x)
            if max_norm(self.F(x) - point.F - change) > rtol * max_norm(change):
                return False
        return True

    def pivoting_step(self, point: Point, effort: float = 1.0) -> Vector | None:
        """The step by Lemke's method, if F is affine. An effort that has failed is not repeated."""
        if self.C.n + self.C.b.size > _MAX_PIVOTING_SIZE or effort <= self.failed_effort:
            return None
        x, (J, metric), y = point.x, self.linearise(point), None
        with suppress(*UNUSABLE):
            if not self.looks_affine(point, _PIVOTING_RTOL):
                return None
            self.oracle.subproblems += 1
            unit = max(self.unit, max_norm(x))
            y = solve_by_pivoting(point.F, dense(J, x.size), self.C, x, unit, effort)
        if y is None:
            self.failed_effort = effort
            return None
        # A projection at y finds the multipliers, from which the next step starts.
        self.solve(y, point.F + times(J, y - x), metric, metric)
        return y - x

    def known(self, point: Point) -> Known | None:
        """What has been computed at a point, for the confirmation of it or of one near it."""
        if point.linear is None:
            return None
        return Known(point.x, point.F, *point.linear, self.multipliers)
