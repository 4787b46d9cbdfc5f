"""Prox steps for a black box with kinks.

This is a proximal bundle method (Kiwiel, "Proximity control in bundle methods for convex
nondifferentiable minimization", Math. Program. 46, 1990) with a BFGS matrix as its metric. Around
its centre, the black box h is modelled by the maximum of a few tangent planes, which finds the
kinks, plus a quadratic for the curvature along them. The rest of the section stays exact.

Values alone cannot place a minimiser closer than the square root of their rounding. So the planes
are thrown away at each new centre, and a step is final only if all that it rests on were taken
next to the centre. Their slopes then show that the centre is stationary.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.linalg

from ..._numerics.arrays import Matrix, Vector, max_norm, norm
from ..._numerics.linalg import dense, row_norms
from ..._numerics.tolerances import ROUNDING, TINY
from ...bifunctions import Section
from ...errors import EmptySetError, EvaluationError, SubproblemError
from ..qp.step import quadratic_step
from ..region import Region
from .curvature import Curvature
from .sampler import MODEL_RTOL, NEAR, PROBE, RTOL, Plane, Sampler

Solver = Callable[[Section, Region], Vector]

# A proximal term keeps the unconstrained step below this many times the point. It vanishes at the
# limit, so it leaves the minimiser alone, and no test asks for more digits than the slopes hold.
_MAX_STEP = 1e4
# A step is shortened if h ends this many times higher than its slope suggests, since a plane from
# far up an exponential would make the model ill-conditioned.
_MAX_RISE = 1e4

# The error at which a step is still returned once progress has ended.
_STALL_TOL = 2e-9  # a fifth of `solve`'s default tol
_STALL_RTOL = 1e-6  # on finite differences, relative to the point, if the step is 20 times longer
# The most that these pessimistic estimates may add to `RTOL` before `_has_settled` decides.
_MAX_ROUNDING = 1e-10
_MAX_DIFFERENCE_ERROR = 3e-11

_ACTIVE_PLANE_RTOL = 1e-9  # the quadratic solvers' error, relative to the step
_ACTIVE_FACE_RTOL = 1e-11  # the same, relative to the point

# Planes are first sought this near the centre, relative to the point. Between the two, the distance
# falls with the square of the last step, so that its error stays below the next step.
_FIRST_RADIUS = 1e-12
_MAX_RADIUS = 1e-4

_RANK_RTOL = 1e-6  # normals of kinks that differ by the error of a differenced slope are one
_MIN_COSINE = 0.97  # of the angle between the kinks and a step that runs along them


class _Model(NamedTuple):
    """A model's minimiser, the planes that meet there, and their height above h(centre)."""

    step: Vector
    planes: list[Plane]
    rise: float

    @property
    def slopes(self) -> Matrix:
        return np.array([plane.slope for plane in self.planes])


class Bundle:
    """A run of the method. The centre is the end of the step `d`, and `h` is centred there."""

    def __init__(self, section: Section, region: Region, h: Sampler, solve: Solver) -> None:
        self.section, self.region, self.h, self.solve = section, region, h, solve
        self.n, self.least_modulus = region.size, h.modulus
        self.curvature = Curvature(dense(section.hessian, self.n), h.unit)
        self.last: tuple[Vector, Vector] | None = None
        nearest = quadratic_step(np.zeros(self.n), 1.0, region)
        try:
            self._move(nearest)
        except EvaluationError:  # h, or its slope, has no value on this part of the boundary
            radius = 10 * PROBE * max(h.unit, max_norm(region.anchor))
            targets = np.vstack([np.eye(self.n), -np.eye(self.n)]) * radius + nearest
            inner = np.mean([quadratic_step(-target, 1.0, region) for target in targets], axis=0)
            self.h.inside = region.anchor + inner
            self._move(inner)
        self.radius = _FIRST_RADIUS * self.h.scale

    def _move(self, d: Vector) -> None:
        h = self.h
        h.recentre(self.region.anchor + d)
        self.d, self.local, self.feasible = d, self.section.shifted(d), self.region.shifted(d)
        modulus = max(self.least_modulus, max_norm(h.centre.slope) / (_MAX_STEP * h.scale))
        self.curvature.shift(modulus - h.modulus)
        h.modulus = modulus

    def run(self) -> Vector:
        h, lengths = self.h, []
        for _ in range(200 + 20 * self.n):
            model = self._descent()
            p, rounding = model.step, ROUNDING * max_norm(model.slopes) / h.modulus
            lengths.append(max_norm(p))
            floor = RTOL * h.scale + min(rounding, _MAX_ROUNDING * h.scale)
            if all(map(h.holds_at_centre, model.planes)):
                noise = max(plane.error for plane in model.planes) / h.modulus
                # The step is exact for a slope that is wrong by about (M − H)p.
                error = max_norm((self.curvature.M - self.curvature.H) @ p) / h.modulus
                if max(error, lengths[-1]) <= floor + min(noise, _MAX_DIFFERENCE_ERROR * h.scale):
                    if len(lengths) == 1:
                        self._test_slope()
                    return self.d + p
                if self._has_settled(lengths, floor):
                    return self.d + p
            elif len(lengths) >= 20 and max(lengths[-20:]) <= floor:
                return self.d + p  # at the tip of a cone, distant planes are exact too
            self._advance(model)
        raise SubproblemError(
            f"a prox step of the black-box bifunction is uncertain by {max(lengths[-4:]):.1g}; "
            "check that f(x, ·) is convex, and pass its subgradient or use ConvexBifunction"
        )

    def _has_settled(self, lengths: list[float], floor: float) -> bool:
        """Whether the steps have stopped shrinking, at a size that will do as their error."""
        if len(lengths) >= 5 and max(lengths[-5:]) <= floor:
            return True
        patience = 4 + min(self.n, 20)  # BFGS may need n steps to show progress
        earlier, recent = lengths[-2 * patience : -patience], lengths[-3:]
        if len(earlier) < patience or max(recent) < np.median(earlier) / 10:
            return False
        allowed = _STALL_TOL * max(self.h.unit, self.h.scale / 100)
        if not self.h.is_exact:
            allowed = max(allowed, min(max_norm(self.d) / 20, _STALL_RTOL * self.h.scale))
        return max(recent) <= allowed

    def _test_slope(self) -> None:
        """Test a subgradient that has had no other test, since a wrong one would end the run."""
        if self.h.given:
            u = np.random.default_rng(0).normal(size=self.n) * PROBE * self.h.scale
            for gradient in (u, -u):
                with suppress(EvaluationError):
                    self.h.rise(quadratic_step(gradient, 1.0, self.feasible))

    def _minimise(self, planes: list[Plane]) -> _Model:
        """The model's minimiser among the steps where the last plane is the highest."""
        slopes = np.array([plane.slope for plane in planes])
        depths = np.array([plane.depth for plane in planes])
        rows, sides = slopes - slopes[-1], depths - depths[-1]
        kept = rows.any(axis=1)
        feasible = self.feasible
        if kept.any():
            feasible = feasible.restricted(rows[kept], sides[kept])
        slope = self.local.slope + slopes[-1]
        try:
            p = self.solve(replace(self.local, slope=slope, hessian=self.curvature.M), feasible)
        except (EmptySetError, SubproblemError):
            if len(planes) == 1:
                raise
            # Planes that are all but dependent can defeat the solver. Fewer still bound h.
            return self._minimise(planes[1:])
        heights = slopes @ p - depths
        tol = _ACTIVE_PLANE_RTOL * max_norm(p) + 4 * ROUNDING * self.h.scale
        active = np.flatnonzero(heights >= heights[-1] - np.abs(rows).sum(axis=1) * tol)
        return _Model(p, [planes[i] for i in active], float(heights.max()))

    def _model_error(self, model: _Model) -> float:
        """How far h ends above its model, or 0 if the objective falls all the same."""
        h, p, slope = self.h, model.step, max_norm(model.slopes)
        whole, known = p @ self.curvature.M @ p, p @ self.curvature.H @ p
        error = h.rise(p) - model.rise - (whole - known) / 2
        if h.is_exact and MODEL_RTOL * whole + h.rounding(slope) < error < NEAR * slope * h.unit:
            h.measure_noise(p)  # so small an error may be the rounding of large values
        return error if error > MODEL_RTOL * whole + h.rounding(slope) else 0.0

    def _trial(self, model: _Model) -> tuple[_Model, float]:
        """The model and its error, with the step cut short where h is undefined or very steep."""
        depths, trial = np.array([plane.depth for plane in model.planes]), model
        slope = max_norm(model.slopes) + self.h.modulus * self.h.scale
        for fraction in (0.9, *0.5 ** np.arange(1, 30)):
            with suppress(EvaluationError):
                if (error := self._model_error(trial)) <= _MAX_RISE * slope * norm(trial.step):
                    return trial, error
            step = fraction * model.step
            trial = _Model(step, model.planes, float((model.slopes @ step - depths).max()))
        return trial, self._model_error(trial)

    def _descent(self) -> _Model:
        """Add planes until the model's step lowers the objective.

        A plane that cuts off one minimiser is the highest at the next, as `_minimise` needs.
        """
        planes = [self.h.centre]
        for attempt in range(200 + 40 * self.n):
            model, error = self._trial(self._minimise(planes))
            if not error or (plane := self._cut(model, error)) is None:
                return model
            far = max_norm(plane.point - self.h.y) > max_norm(model.step) / 2
            near = self._near(planes, model) if far and attempt < 20 else []
            if planes[0] is self.h.centre and planes[0].is_rough and not (far or plane.is_rough):
                planes = [plane]  # an inaccurate slope among good ones would add a false vertex
            elif not any(self._learn_between(base, plane) for base in near):
                planes.append(plane)
        raise SubproblemError("a prox step of the black-box bifunction found no descent")

    def _near(self, planes: list[Plane], model: _Model) -> list[Plane]:
        radius = 2 * self._radius(model)
        return [plane for plane in planes if max_norm(plane.point - self.h.y) <= radius]

    def _radius(self, model: _Model) -> float:
        """The distance from the centre at which a plane is first sought."""
        return max(self.radius, self.h.least_radius(max_norm(model.slopes)))

    def _cut(self, model: _Model, error: float) -> Plane | None:
        """A plane that cuts off the model's step, taken next to the centre if one there will do."""
        p, slope = model.step, max_norm(model.slopes)
        fraction = self._radius(model) / (max_norm(p) or TINY)
        noise = max(plane.error for plane in model.planes)
        near = [] if fraction >= 1 and self.h.is_exact else [(fraction, error / 10)]
        for t, wanted in (*near, (1.0, 0.0)):
            with suppress(EvaluationError):
                plane = self.h.plane(t * p)
                tol = self.h.rounding(slope) / 2 + min(noise + plane.error, slope / 100) * norm(p)
                if plane.slope @ p - plane.depth - model.rise > wanted + tol:
                    return plane
        return None

    def _advance(self, model: _Model) -> None:
        """Move the centre, and learn from the change in the slope."""
        h, weights = self.h, self._weights(model)
        near = np.reshape([plane.slope for plane in self._near(model.planes, model)], (-1, self.n))
        faces = self.feasible.normals(np.zeros(self.n), _ACTIVE_FACE_RTOL * h.scale)
        if self._learn_along_kinks(model, weights, np.vstack([near[1:] - near[:1], faces])):
            with suppress(SubproblemError, EvaluationError):
                better = self._minimise([model.planes[i] for i in np.argsort(weights)])
                model = model if self._model_error(better) else better
        before, d = h.centre, self.d
        for fraction in (1.0, 0.9, 0.5, 0.1, 0.01):
            try:
                self._move(d + fraction * model.step)
                break
            except EvaluationError:  # h may have a value on the boundary, but no slope
                if fraction == 0.01:
                    raise
        if len(near) < 2 and self._learn_between(h.centre, before):
            self.last = None
        length = max_norm(self.d - d)
        self.radius = min(length / 100, 100 * length**2 / h.scale, _MAX_RADIUS * h.scale)

    def _learn_between(self, base: Plane, other: Plane) -> bool:
        """Learn from a plane next to the centre and another, if both lie on one smooth piece."""
        h, s, change = self.h, other.point - base.point, other.slope - base.slope
        if not h.is_quadratic_between(base, other):
            return False
        if not self._is_informative(s, change, other.error + base.error):
            return False
        third = base.point + s / 3 - h.y
        return self.curvature.learn(s, change, lambda: h.plane(third).slope - base.slope)

    def _learn_along_kinks(self, model: _Model, weights: Vector, normals: Matrix) -> bool:
        """Learn from this model's mean plane and the last one's, within the kinks and faces."""
        point = weights @ np.array([plane.point for plane in model.planes])
        if not self.h.is_exact and all(map(self.h.is_near, model.planes)):
            point = self.h.y  # to which the slopes were carried back
        last, self.last = self.last, (point, weights @ model.slopes)
        if last is None:
            return False
        units = normals.T / row_norms(normals).clip(TINY)
        across = scipy.linalg.orth(units, _RANK_RTOL) if len(normals) else units

        def along(v: Vector) -> Vector:
            return v - across @ (v @ across)

        s, slope = last[0] - point, self.last[1]
        change = along(last[1] - slope)
        if norm(along(s)) < _MIN_COSINE * norm(s) or not self._is_informative(s, change, 0.0):
            return False
        third = point + s / 3 - self.h.y
        return self.curvature.learn(
            along(s), change, lambda: along(self.h.plane(third).slope - slope)
        )

    def _is_informative(self, s: Vector, change: Vector, error: float) -> bool:
        expected = (self.curvature.M - self.curvature.H) @ s
        return max_norm(s) > ROUNDING * self.h.scale and max_norm(change - expected) > error

    def _weights(self, model: _Model) -> Vector:
        """The weight of each plane in the subgradient that makes the model's step stationary."""
        if len(model.planes) == 1:
            return np.ones(1)
        p, slopes = model.step, model.slopes
        slope = replace(self.local, hessian=self.curvature.M).gradient(p) + slopes[-1]
        faces = self.feasible.normals(p, _ACTIVE_FACE_RTOL * self.h.scale)
        columns = np.vstack([slopes[:-1] - slopes[-1], faces])
        try:
            weights = scipy.optimize.nnls(columns.T, -slope, maxiter=50 * len(columns))[0]
        except RuntimeError:
            return np.full(len(slopes), 1 / len(slopes))
        weights = weights[: len(slopes) - 1]
        weights = np.append(weights, max(1 - weights.sum(), 0.0))
        return weights / weights.sum()
