"""Whether a point is a solution, in whatever units. `solve` and `certify` both ask here.

A small residual only makes x a candidate. The rule is that each entry of the Newton step from x
must be small beside the size of x, in the max norm. Where an entry's bounds are narrower than that,
it must be small beside the entry's own size or range, whichever is larger. `_Rule.at` applies the
rule, and `small_entries_effect` then looks at the small entries one by one.

Six guards cover the problems on which the rule alone is wrong. Four refuse a point that it passes:

    underflowed            F = −exp(−x) at x = 800, where F is 0.0
    fades                  the same F at x = 100 with a loose `tol`, where the step is only 1
    is_far_out             F = (x₁ + x₂ + 1, x₁ + x₂ − 1) at x = (−1e20, 1e20)
    small_entries_effect   F = (x₁ − 1, x₂ − 2e-9) at x = (1, 1e-9), where x₂ is in a small unit

Two pass a point that it refuses:

    is_multiple_zero       F = x³ − 3x² + 3x − 1 near x = 1, where F is all rounding
    _zero_limit            F = x³ near x = 0, where the step is always x/3

The last applies the rule again, and is in this file. The others are in `guards`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .._numerics.arrays import EPS, Vector, max_norm
from ..errors import EmptySetError, EvaluationError, SubproblemError
from ..problem import Problem
from ..sets import as_polyhedron
from ..subproblems import project
from ..subproblems.linearisation import Known
from . import guards
from .convexity import nonconvexity
from .correction import ACCURACY, NOISIEST, attainable, correction
from .guards import NOISE_MARGIN, ROUNDING_RTOL, SAFETY
from .noise import measure_precision, operator_for

DEFAULT_TOL = 1e-8  # the residual that makes a candidate when the caller gives no `tol`
_TOL_FACTOR = 100.0  # an explicit `tol` allows this multiple of itself as the relative error,
_LOOSE_RTOL = 0.02  # up to this, so that two digits are right,
_MAX_RTOL = 0.5  # and a still larger `tol` allows itself, as long as the sign is right
_MIN_NOISE = 1e-9  # from this relative noise on, F cannot be in double precision throughout
_MAX_NOISE = 1e-4  # more relative noise is no floor at which to end: F is more likely singular
_MAX_ORDER = 20  # of a zero at 0, where each Newton step takes 1/order off the entry
_ORIGIN_RTOL = 1e-3  # x = 0 counts as this fraction of `origin_size`, so that it is judged strictly

_UNDERFLOW = "x or F is near zero by underflow or rounding, as where F vanishes only at infinity"
_FADES = "F fades beyond x without changing sign, and may vanish only at infinity"


@dataclass(frozen=True)
class _Rule:
    """The rule for one candidate. `origin` is its `origin_size`."""

    problem: Problem
    rtol: float
    origin: float
    known: Known | None
    large_residual: bool

    def at(self, point: Vector, scale: float = 0.0) -> tuple[Estimate, Vector]:
        """The error that the Newton step shows, and that step. `scale` may stand for ‖x‖."""
        problem, rtol = self.problem, self.rtol
        x = _feasible(problem, point)
        if (lost := guards.too_small(x)).any():
            return _refusal(_UNDERFLOW, lost.astype(float)), -x * lost
        size = _sizes(problem, x, scale or max_norm(x) or _ORIGIN_RTOL * self.origin)
        step = correction(problem, x, size, rtol, self.known, self.large_residual)
        if (lost := guards.underflowed(problem, x, step)).any():
            return _refusal(_UNDERFLOW, lost.astype(float)), 0 * x

        d = step.d + (x - point)
        errors, backward = np.abs(d) / size, step.backward  # the rule
        if errors.max() <= max(rtol, attainable(step.precision)):
            errors = np.maximum(errors, guards.small_entries_effect(problem, x, step, rtol))
        if errors.max() > rtol / SAFETY and guards.is_multiple_zero(problem, x, step, self.origin):
            errors, backward = np.minimum(errors, rtol / SAFETY), 0.0
        relative = float(errors.max())
        if self.large_residual and guards.is_far_out(problem, step, relative, backward):
            backward = np.inf
        else:
            infeasibility = max_norm((x - point) / size)
            backward = min(max(backward, infeasibility), relative)
        found = Estimate(
            max_norm(d), relative, backward, step.precision, errors, step.F, step.terms
        )
        return found, d


def estimate(
    problem: Problem,
    x: Vector,
    residual: float,
    tol: float | None = None,
    start: Vector | None = None,
    known: Known | None = None,
) -> Estimate:
    """The error of x, which has this residual, resolved as finely as `tol` needs."""
    rtol, origin = accuracy(tol), origin_size(problem, start)
    try:
        if (error := problem.estimated_error(x, residual)) is not None:
            relative = error / (max_norm(x) or origin)
            return Estimate(error, relative, backward=relative)
        rule = _Rule(problem, rtol, origin, known, not residual <= residual_bound(tol))
        found, d = rule.at(x)
        found = _zero_limit(rule, x, d, found)
        if found.relative <= rtol and guards.fades(problem, x, d, residual, found.relative):
            return _refusal(_FADES, found.entrywise)
        return problem.revised_estimate(x, found)
    except (EvaluationError, SubproblemError, EmptySetError, np.linalg.LinAlgError) as error:
        return _refusal(str(error))


def _refusal(doubt: str, entrywise: Vector | None = None) -> Estimate:
    return Estimate(np.inf, np.inf, entrywise=entrywise, doubt=doubt)


def _feasible(problem: Problem, x: Vector) -> Vector:
    """x moved into C. The step of a linearised problem corrects for the rows itself."""
    C = problem.C
    is_linearised = problem.f.is_smooth and as_polyhedron(C) is not None
    return np.clip(x, C.lower, C.upper) if is_linearised else project(C, x)


def _sizes(problem: Problem, x: Vector, scale: float) -> Vector:
    """Each |xᵢ|, raised to the scale of x, or to the entry's range if that is less."""
    C = problem.C
    width = np.where(C.upper > C.lower, C.upper - C.lower, np.inf)
    return np.maximum(np.abs(x), np.minimum(scale, width))


def _zero_limit(rule: _Rule, x: Vector, d: Vector, found: Estimate) -> Estimate:
    """The error of x by way of a solution with zeros in x's small entries, if that is less.

    No relative error is small on the way to 0, so there the limit is tested in place of x.
    """
    problem, origin = rule.problem, rule.origin
    near_origin = 0 < max_norm(x) <= attainable(NOISIEST) * origin
    may_be_noisy = rule.large_residual or found.precision > ROUNDING_RTOL
    if near_origin and may_be_noisy and found.operator is not None:
        # Moves as short as x itself misjudge F's noise.
        F, size = operator_for(problem.f, x), np.full(x.size, origin)
        precision = measure_precision(F, problem.C, x, found.operator, size)[0]
        if precision <= NOISIEST:
            found = replace(found, precision=precision)

    rtol = max(rule.rtol, attainable(found.precision))
    small = np.abs(x) <= rtol * max(max_norm(x), origin)
    vanishing = small & (x != 0) & (_MAX_ORDER * np.abs(d) >= np.abs(x))
    limits = [vanishing]
    if small.all() and not vanishing.all():  # noise may hide that all of x tends to 0
        limits.append(small)
    for zeros in limits:
        if found.relative <= rule.rtol / SAFETY or not x[zeros].any():
            continue
        limit = project(problem.C, np.where(zeros, 0.0, x))
        distance, scale = max_norm(x - limit), max_norm(limit) or origin
        if distance / scale >= found.relative:
            continue
        try:
            there = rule.at(limit)[0]
        except EvaluationError:  # F, as x·log x, may have a limit where it has no value
            there = rule.at(x, scale)[0]
        if (relative := there.relative + distance / scale) < found.relative:
            error = there.error + distance
            backward = min(found.backward, there.backward + distance / scale)
            found = replace(found, error=error, relative=relative, backward=backward)
    return found


@dataclass(frozen=True, eq=False)
class Estimate:
    """How far a point is from the solution near it.

    Attributes
    ----------
    error : the distance in the max norm; infinite if there is no sign of a solution nearby
    relative : the error free of units
    backward : the relative change in F that would make x a solution
    precision : the relative error of F
    entrywise : the relative error of each entry, where that is known
    operator, terms : F(x) and the size of its terms, if they were computed
    doubt : what stood in the way of an estimate
    """

    error: float
    relative: float
    backward: float = np.inf
    precision: float = EPS
    entrywise: Vector | None = None
    operator: Vector | None = None
    terms: Vector | None = None
    doubt: str = ""

    @property
    def is_noisy(self) -> bool:
        return self.precision >= _MIN_NOISE

    @property
    def at_rounding(self) -> bool:
        """Whether the rounding or noise of F accounts for what is left of the error."""
        return self.backward <= max(ROUNDING_RTOL, NOISE_MARGIN * min(self.precision, _MAX_NOISE))

    def allowed(self, tol: float | None) -> float:
        """The relative error that a solution may have."""
        return max(accuracy(tol), attainable(self.precision))

    def confirms(self, residual: float, tol: float | None) -> bool:
        """Whether the point passes: `tol` bounds the residual, which rounding excuses if None."""
        small = residual <= residual_bound(tol)
        exact = tol is None and self.at_rounding and self.precision <= NOISIEST
        return bool((small or exact) and self.relative <= self.allowed(tol))


def residual_bound(tol: float | None) -> float:
    return DEFAULT_TOL if tol is None else tol


def accuracy(tol: float | None) -> float:
    """The relative error allowed where F is exact."""
    if tol is None:
        return ACCURACY
    return max(ACCURACY, min(_TOL_FACTOR * tol, _LOOSE_RTOL), min(tol, _MAX_RTOL))


def origin_size(problem: Problem, start: Vector | None) -> float:
    """The length against which to judge an x near a solution at 0, which has no size of its own."""
    given = 0.0 if start is None else max_norm(start)
    return min(1.0, given or 1.0, max_norm(problem.C.upper - problem.C.lower) or 1.0)


def objection(problem: Problem, x: Vector) -> str | None:
    """Why a confirmed stationary point is still no solution, or None."""
    return problem.objection(x) or nonconvexity(problem, x)
