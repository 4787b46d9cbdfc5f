"""Prox steps for bifunctions known only through values, and perhaps subgradients.

This is a bundle method with a quasi-Newton matrix. Around its centre, the black box h is modelled
by the maximum of a few tangent planes, which finds the kinks, plus a quadratic, which learns the
curvature along them. The rest of the section stays exact.

Values alone cannot place a minimiser closer than the square root of their rounding. So the planes
are thrown away at each new centre, and a step is final only if all that it rests on were taken
next to the centre. Their slopes then show that the centre is stationary.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.linalg
from scipy.optimize import nnls

from .._arrays import EPS, Matrix, Vector, max_norm, norm
from .._linalg import dense, least_diagonal, times
from ..bifunctions import Section
from ..errors import EmptySetError, EvaluationError, SubproblemError
from .quadratic import quadratic_step
from .region import Region
from .sampler import Plane, Sampler

Solver = Callable[[Section, Region], Vector]

_TARGET = 1e-13
_TOLERATED = 2e-9
"""The error at which a step is still returned, however short it is, once progress has ended."""


class _Model(NamedTuple):
    """The minimiser of a model, and the planes that meet there."""

    step: Vector
    planes: list[Plane]
    rise: float


def blackbox_step(section: Section, region: Region, solve: Solver) -> Vector:
    """Minimise a section with opaque terms, given a solver for sections without them."""
    if least_diagonal(section.hessian) <= 0:
        raise SubproblemError("the subproblem is not strongly convex")
    with np.errstate(all="ignore"):
        return _Bundle(section, region, solve).run()


class _Bundle:
    def __init__(self, section: Section, region: Region, solve: Solver) -> None:
        self.section, self.region, self.solve = replace(section, opaque=()), region, solve
        self.h = Sampler(section, region)
        self.n, self.modulus = region.size, least_diagonal(section.hessian)
        self.H = self.M = dense(section.hessian, self.n)
        self.d = quadratic_step(np.zeros(self.n), 1.0, region)
        self.last: tuple[Vector, Vector] | None = None
        self._start()
        self.radius = 1e-10 * self.scale

    def _start(self) -> None:
        """Take the point of the region nearest to the anchor, or one further in if h needs it."""
        try:
            self._move(self.d)
        except EvaluationError:
            reach = 1e-2 * max(1.0, max_norm(self.region.anchor))
            pulls = np.vstack([np.eye(self.n), -np.eye(self.n)]) * reach + self.d
            inner = np.mean([quadratic_step(-pull, 1.0, self.region) for pull in pulls], axis=0)
            self.h.inside = inner - self.d
            self._move(inner)

    def _move(self, d: Vector) -> None:
        y = self.h.clip(self.region.anchor + d)
        if not self.h.is_exact:
            self.h.measure_noise(y)
        self.centre = self.h.plane(y)
        self.value = self.centre.value if self.centre.point is y else self.h.value(y)
        self.d, self.y, self.scale = d, y, max(1.0, max_norm(y))
        self.local, self.room = self.section.shifted(d), self.region.shifted(d)

    def run(self) -> Vector:
        lengths: list[float] = []
        for _ in range(300 + 30 * self.n):
            model = self._descent()
            p, length = model.step, max_norm(model.step)
            force = max(max_norm(plane.slope) for plane in model.planes)
            floor = _TARGET * self.scale + 16 * EPS * force / self.modulus
            spread = max(max_norm(plane.point - self.y) for plane in model.planes)
            fresh = spread <= 30 * self._least_radius(force)
            # The step is exact for a slope that is wrong by about (M − H)p.
            lengths.append(max(length, max_norm(self.M @ p) / self.M.diagonal().max()))
            doubt = max(length, max_norm((self.M - self.H) @ p) / self.modulus)
            blur = max(plane.error for plane in model.planes) / self.modulus
            if fresh and doubt <= floor + min(blur, 1e-11 * self.scale):
                if len(lengths) == 1:
                    self._check_slope()
                return self.d + p
            if fresh and self._has_settled(lengths, floor):
                return self.d + p
            self._advance(model)
        raise SubproblemError(
            f"a prox step of the black-box bifunction is uncertain by {max(lengths[-4:]):.1g}; "
            "check that f(x, ·) is convex, and pass its subgradient or use ConvexBifunction"
        )

    def _has_settled(self, lengths: list[float], floor: float) -> bool:
        """Whether the steps have stopped shrinking at a size, that of their errors, that will do."""
        if len(lengths) >= 4 and max(lengths[-4:]) <= floor:
            return True
        if len(lengths) < 6 or max(lengths[-3:]) < max(lengths[-6:-3]) / 4:
            return False
        allowed = _TOLERATED * max(1.0, self.scale / 100)
        if not self.h.is_exact:
            allowed = max(allowed, min(max_norm(self.d) / 20, 1e-6 * self.scale))
        return max(lengths[-3:]) <= allowed

    def _rounding(self, force: float) -> float:
        """How far two values of h near the centre may be out."""
        return 4 * self.h.noise + 4 * EPS * (abs(self.value) + force * max_norm(self.y))

    def _least_radius(self, force: float) -> float:
        """The shortest probe that still crosses the kinks on which the centre lies."""
        factor = 100 if self.h.is_exact else 3e3
        return min(factor * (self._rounding(force) / (force or 1.0) + EPS * self.scale), 1e-8)

    def _depth(self, plane: Plane) -> float:
        """How far a plane lies below h at the centre."""
        r = self.y - plane.point
        depth = self.value - plane.value - plane.slope @ r
        rounding = self._rounding(max_norm(plane.slope)) + plane.error * np.abs(r).sum()
        if depth < -(self.modulus * (r @ r) + 1e-4 * np.abs(plane.slope) @ np.abs(r)):
            self._refuse_if(depth < -1e4 * rounding - 1e-10 * max_norm(plane.slope) * self.scale)
        return depth if depth > rounding else 0.0

    def _refuse_if(self, contradiction: bool) -> None:
        if contradiction:
            raise SubproblemError(
                "f(x, ·) falls below one of its tangents: either it is not convex, or "
                "`subgradient` does not return a subgradient of f(x, ·) at y"
            )

    def _check_slope(self) -> None:
        """Test a subgradient that has had no other test, since a wrong one would end the run."""
        if self.h.given:
            u = np.random.default_rng(0).normal(size=self.n) * 1e-3 * self.scale
            for pull in (u, -u):
                y = self.h.clip(self.y + quadratic_step(pull, 1.0, self.room))
                try:
                    self._check_value(y, self.h.value(y))
                except EvaluationError:
                    continue

    def _check_value(self, y: Vector, value: float) -> None:
        r, g = y - self.centre.point, self.centre.slope
        slack = self.modulus * (r @ r) + (1e-4 * np.abs(g) + self.centre.error) @ np.abs(r)
        slack += 1e4 * self._rounding(max_norm(g)) + 1e-10 * max_norm(g) * self.scale
        if value < self.centre.value + g @ r - slack:
            self.h.measure_noise(self.y, r)
            self._refuse_if(value < self.centre.value + g @ r - slack - 1e4 * self.h.noise)

    def _minimise(self, planes: list[Plane], depths: list[float]) -> _Model:
        """The model's minimiser. The newest plane cut off the last one, so it is the highest."""
        slopes, below = np.array([plane.slope for plane in planes]), np.array(depths)
        rows, sides = slopes - slopes[-1], below - below[-1]
        kept = np.abs(rows).max(axis=1) > 0
        room = self.room.restricted(rows[kept], sides[kept]) if kept.any() else self.room
        section = replace(self.local, slope=self.local.slope + slopes[-1], hessian=self.M)
        try:
            p = self.solve(section, room)
        except EmptySetError:
            raise SubproblemError("the tangents of f(x, ·) contradict each other") from None
        heights = slopes @ p - below
        near = np.abs(rows).sum(axis=1) * (1e-9 * max_norm(p) + 1e-14 * self.scale)
        meeting = np.flatnonzero(heights >= heights[-1] - near)
        return _Model(p, [planes[i] for i in meeting], float(heights.max()))

    def _descent(self) -> _Model:
        """Add planes until the model's step lowers the true objective."""
        planes, depths = [self.centre], [0.0]
        for attempt in range(200 + 40 * self.n):
            model = self._minimise(planes, depths)
            p, y = model.step, self.h.clip(self.y + model.step)
            force = max(max_norm(plane.slope) for plane in model.planes)
            curved = p @ self.M @ p
            try:
                value = self.h.value(y)
            except EvaluationError:
                return model  # `_advance` shortens the step
            self._check_value(y, value)
            surprise = value - self.value - model.rise - (curved - p @ self.H @ p) / 2
            if attempt == 0 and self.h.is_exact and 0.4 * curved < surprise < 1e-6 * force:
                self.h.measure_noise(self.y, p)
            slight = self._rounding(force)
            if surprise <= 0.4 * curved + slight:
                return model

            radius = max(self.radius, self._least_radius(force))
            for near in (True, False) if radius < max_norm(p) else (False,):
                try:
                    plane = (
                        self.h.plane(self.y, p * (radius / max_norm(p)))
                        if near
                        else self.h.plane(y)
                    )
                except EvaluationError:
                    continue
                depth = self._depth(plane)
                gain = plane.slope @ p - depth - model.rise
                if gain > (surprise / 10 if near else 0.0) + slight / 2:
                    break
            else:
                return model
            if len(planes) == 1 and not near and attempt < 20 and self._learn_if_smooth(plane):
                continue
            planes.append(plane)
            depths.append(depth)
        raise SubproblemError("a prox step of the black-box bifunction found no descent")

    def _advance(self, model: _Model) -> None:
        """Move the centre, and learn from the change in the slope."""
        kinks = self._learn_along_kinks(model)
        before, d = self.centre, self.d
        for share in (1.0, 1 - 1e-12, 0.9, 0.5, 0.1, 0.01):
            try:
                self._move(d + share * model.step)
                break
            except EvaluationError:  # the domain of h may end at the edge of the region
                if share == 0.01:
                    raise
        if not kinks and self._learn_if_smooth(before):
            self.last = None
        length = max_norm(self.d - d)
        self.radius = min(1e-2 * length, 100 * length**2 / self.scale, 1e-4 * self.scale)

    def _learn_if_smooth(self, other: Plane) -> bool:
        """Update M from the centre and another plane, if h is nearly quadratic between them."""
        s, change = other.point - self.centre.point, other.slope - self.centre.slope
        defect = other.value - self.centre.value - (self.centre.slope + change / 2) @ s
        smooth = abs(defect) <= 0.2 * abs(change @ s) + self._rounding(max_norm(other.slope))
        return bool(smooth) and self._update(s, change, other.error + self.centre.error)

    def _learn_along_kinks(self, model: _Model) -> bool:
        """Update M from the mean of the model's planes, and say whether the centre is on a kink."""
        weights = self._weights(model)
        points = np.array([plane.point for plane in model.planes])
        slopes = np.array([plane.slope for plane in model.planes])
        force = max_norm(slopes)
        near = np.abs(points - self.y).max(axis=1) <= 2 * max(
            self.radius, self._least_radius(force)
        )
        jumps = slopes[near][1:] - slopes[near][:1]
        across = scipy.linalg.orth(jumps.T, 1e-6) if len(jumps) else np.zeros((self.n, 0))
        last, self.last = self.last, (weights @ points, weights @ slopes)
        if last is not None:
            s, change = self.last[0] - last[0], self.last[1] - last[1]
            if norm(s @ across) <= norm(s) / 4:
                self._update(s - across @ (s @ across), change - across @ (change @ across), 0.0)
        return len(jumps) > 0

    def _weights(self, model: _Model) -> Vector:
        """The share of each plane in the subgradient that makes the model's step stationary."""
        if len(model.planes) == 1:
            return np.ones(1)
        p, slopes = model.step, np.array([plane.slope for plane in model.planes])
        force = self.local.gradient(p) + times(self.M - self.H, p) + slopes[-1]
        normals: Matrix = self.room.normals(p, 1e-11 * self.scale)
        columns = np.vstack([slopes[:-1] - slopes[-1], normals]).T
        try:
            shares = nnls(columns, -force, maxiter=50 * columns.shape[1])[0][: len(slopes) - 1]
        except RuntimeError:
            shares = np.ones(len(slopes) - 1) / len(slopes)
        shares = np.append(shares, max(1 - shares.sum(), 0.0))
        return shares / shares.sum()

    def _update(self, s: Vector, change: Vector, error: float) -> bool:
        """The BFGS update of M, which stands for the whole Hessian."""
        if max_norm(s) <= 16 * EPS * self.scale or max_norm(change) > 1e10 * self.modulus * norm(s):
            return False
        old, new = self.M @ s, self.H @ s + change
        if new @ s < (s @ self.H @ s) / 10 or max_norm(new - old) <= error:
            return False
        self.M = self.M - np.outer(old, old / (s @ old)) + np.outer(new, new / (s @ new))
        self.M = (self.M + self.M.T) / 2
        return True
