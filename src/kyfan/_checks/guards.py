"""The exceptions to the rule for success. `confirmation` states the rule, and lists them."""

from contextlib import suppress

import numpy as np

from .._numerics.arrays import Mask, Vector, max_norm
from .._numerics.tolerances import TINY
from ..errors import EvaluationError
from ..problem import Problem
from ..subproblems import project
from .correction import ACCURACY, Correction
from .noise import NOISE_POINTS, NOISE_SEGMENT, noise_along, operator_for

SAFETY = 10  # a run aims this factor below the error allowed, since that is only estimated
ROUNDING_RTOL = 1e-10  # a relative error below this is rounding, at a condition number of 1e5
NOISE_MARGIN = 30.0  # a change in F of up to this many times its measured noise may be noise

_SMALLEST = 1e-150  # the square of a smaller number underflows, and no model has such units
_UNDERFLOW_RTOL = 1e-6  # a jump to 0 from this fraction of F's value further in is rounding
_PLATEAU_RTOL = 1e-6  # a value that is rounding stays the same over this relative change in x
_BISECTIONS = 50  # they find the edge of a zero set to the last digits of x
_MIN_RISE = 100.0  # beside a true zero F grows to this multiple of its noise; a fading F does not
_OVERSHOOT = 32  # so many Newton steps pass a zero of order up to 16, and the residual rises again
_MAX_CANCELLATION = 1e5  # terms this many times F's data leave too few digits to excuse a residual
_MULTIPLE_ZERO_RTOL = 1e-4  # about EPS^¼: rounding hides a zero of order 4 within this distance
_MULTIPLE_ZERO_NOISE = 10.0  # and there F lies within this multiple of its noise


def too_small(x: Vector) -> Mask:
    """The entries that are not 0, but too small to compute with."""
    return (x != 0) & (np.abs(x) < _SMALLEST)


def underflowed(problem: Problem, x: Vector, step: Correction) -> Mask:
    """The entries of F that are 0, or nearly, only by underflow or rounding, as exp(−800) is."""
    lost = (step.F != 0) & (step.terms < _SMALLEST)
    if lost.any() or _is_rounded_to_zero(problem, x, step.F, step.terms):
        return lost | (step.F == 0)
    return lost


def _is_rounded_to_zero(problem: Problem, x: Vector, Fx: Vector, terms: Vector | float) -> bool:
    """Whether zeros in Fx come from rounding. `terms` is the size of F's terms near x."""
    if problem.f.is_affine or Fx.all():
        return False
    path = project(problem.C, np.zeros(x.size)) - x
    terms = np.where(Fx == 0, terms, np.inf)
    for length in (1.0, 0.99) if path.any() else ():  # F is often undefined on the boundary alone
        with suppress(EvaluationError):
            return _ends_in_a_jump(problem, x, length * path, terms)
    return False


def _ends_in_a_jump(problem: Problem, x: Vector, path: Vector, terms: Vector) -> bool:
    """Along a path from x, a true zero set of F ends where F begins to grow. One made by rounding
    ends in a jump to a tiny value, at which F then stays."""
    F = operator_for(problem.f, x)
    largest = np.maximum(np.abs(F(x + path)), np.abs(F(x + 0.9 * path)))
    if not (rows := terms < _UNDERFLOW_RTOL * largest).any():
        return False
    low, high = 0.0, 1.0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (low, middle) if F(x + middle * path)[rows].any() else (middle, high)
    plateau = max(_PLATEAU_RTOL * max_norm(x + high * path) / max_norm(path), 8 * (high - low))
    edge = max_norm(F(x + high * path)[rows])
    beyond = max_norm(F(x + min(1.0, high + plateau) * path)[rows])
    behind = max_norm(F(project(problem.C, x - NOISE_SEGMENT * path))[rows])
    is_tiny = 0 < edge <= _UNDERFLOW_RTOL * largest[rows].max()
    return is_tiny and beyond < 2 * edge and behind < _MIN_RISE * edge


def fades(problem: Problem, x: Vector, d: Vector, residual: float, relative: float) -> bool:
    """Whether F underflows, or the residual still falls, far past the end of the Newton step d.

    Then F only tends to 0, as exp(−x) does, and the step is short beside x because x is large.
    """
    f, loose = problem.f, relative > ACCURACY
    if relative <= ROUNDING_RTOL or f.is_affine or not (loose or f.is_smooth):
        return False
    far = project(problem.C, x + _OVERSHOOT * d)
    if max_norm(far - x) < _OVERSHOOT / 2 * max_norm(d):  # the boundary of C holds the solution
        return False
    with suppress(EvaluationError):
        if _is_rounded_to_zero(problem, far, f.operator(far), 0.0):
            return True
        return loose and 0 < problem.residual(far) < residual / 4
    return False


def is_far_out(problem: Problem, step: Correction, relative: float, backward: float) -> bool:
    """Whether x lies so far along a direction of zero slope that rounding hides F's data.

    The backward error is then small at any point, and must not excuse a residual.
    """
    if relative <= _MAX_CANCELLATION * backward:
        return False
    with suppress(EvaluationError):
        data = max_norm(problem.f.operator(project(problem.C, np.zeros(problem.n))))
        return 0 < _MAX_CANCELLATION * data < step.terms.max()
    return False


def small_entries_effect(problem: Problem, x: Vector, step: Correction, rtol: float) -> Vector:
    """The relative change in each entry of F from the entries whose step is large beside them.

    F hardly depends on an entry that is 1e-17 in place of 0. It does depend on one that is merely
    in a small unit, or on prices that have all collapsed towards 0.
    """
    moving = np.abs(step.d) > rtol / SAFETY * np.abs(x)
    if not moving.any():
        return np.zeros(x.size)
    # The entries move by different fractions of their steps, since F may depend on ratios alone.
    move = moving * step.d * np.random.default_rng(0).uniform(0.25, 0.75, x.size)
    F = operator_for(problem.f, x)
    try:
        change = 2 * np.abs(F(project(problem.C, x + move)) - step.F)
    except EvaluationError:
        return moving.astype(float)
    change[step.terms == 0] = 0.0  # such an entry of F holds exactly
    if (change > rtol / SAFETY * step.terms).any():
        with suppress(EvaluationError):  # an entry of F that is all rounding changes at any move
            end = project(problem.C, x + (NOISE_POINTS - 1) * move)
            change[change <= NOISE_MARGIN * noise_along(F, x, step.F, end)[0]] = 0.0
    return change / (np.maximum(step.terms, change) + TINY)


def is_multiple_zero(problem: Problem, x: Vector, step: Correction, origin: float) -> bool:
    """Whether F is down to its noise, and rises on both sides, as x³ − 3x² + 3x − 1 does near 1.

    No arithmetic can then place the solution better, however long the Newton step is.
    """
    f, C, d, scale = problem.f, problem.C, step.d, max(max_norm(x), origin)
    rows = step.needed > ROUNDING_RTOL * step.terms
    is_near = 0 < max_norm(d) <= _MULTIPLE_ZERO_RTOL * scale
    if f.is_affine or not (f.is_smooth and is_near and rows.any()):
        return False
    length = np.maximum(NOISE_POINTS * np.abs(d), NOISE_SEGMENT * np.abs(x))
    move = np.sign(d) * rows * NOISE_SEGMENT * scale
    with suppress(EvaluationError):
        noise = noise_along(f.operator, x, step.F, project(C, x + np.sign(d) * length))[0][rows]
        if (step.needed[rows] > _MULTIPLE_ZERO_NOISE * noise).any():
            return False
        sides = [project(C, x + move), project(C, x - move)]
        sides = [y for y in sides if max_norm(y - x) > max_norm(move) / 2]
        rises = (np.abs(f.operator(y) - step.F)[rows] for y in sides)
        return bool(sides) and all((rise > _MIN_RISE * noise).all() for rise in rises)
    return False
