"""The Newton step from a point to the solution near it, for any problem and in any units.

With a Jacobian on a polyhedron it solves the linearised problem. Otherwise it is a Jacobian-free
Newton–Krylov step on the prox map: Knoll and Keyes, J. Comput. Phys. 193 (2004) 357–397.

Slopes below a least fraction of the largest are raised to it. So noise in F, divided by the zero
slope along a set of solutions, gives a short step, and an error hidden by rounding is not counted.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import EPS, Matrix, Vector, max_norm, norm
from .._numerics.linalg import Square, plus, times
from .._numerics.tolerances import ROUNDING, TINY
from ..problem import Problem
from ..sets import Ball, FeasibleSet, as_polyhedron
from ..subproblems import Region, minimize, project
from ..subproblems.linearisation import Known, Linearisation
from ..subproblems.redundancy import despite_rounding
from ..subproblems.sampling import nearby
from .noise import measure_precision, operator_for

ACCURACY = 1e-6  # the relative error of a solution, unless `tol` or noise loosens it
NOISIEST = 1e-6  # relative noise up to this counts as rounding; single precision has about 5e-8
_CONDITION = 1e3  # the error in x may be this many times F's noise: an ordinary condition number
_MIN_SLOPE = 1e-8  # about √EPS: over this relative slope, rounding gives a relative step of 1e-8
_MIN_SLOPE_CAP = 1e-2  # however noisy F is, a slope above this fraction of the largest is real

_REUSE_RTOL = 1e-3  # a method's Jacobian serves again if no entry of x has moved further since
_JACOBIAN_RTOL = 1e-2  # a Jacobian may miss a change in F by this, relative to the change's terms
_JACOBIAN_NOISE = 100  # and by this many times F's noise, which is measured only roughly
_COARSE_PRECISION = 1e-8  # difference steps for this are as long as the move that tests a Jacobian
_OTHER_SOLUTION = 1e4  # a step that changes F this many times more than a projection went astray

_BLACK_BOX_RTOL = 1e-11  # the error of a prox step from finite differences or a conic solver
_PROBE_RTOL = 1e-2  # slopes are sampled over this fraction of each entry: well above any noise
_SMALL_ENTRY = 1e-3  # in that sampling, an entry counts as at least this fraction of its `size`
_SLOPE_RATIO = 1e4  # rows whose slopes are within this factor get one weight, as samples are rough
_MAX_DIRECTIONS = 40  # each Krylov direction costs a prox step
_FINE_GRID = 5 * _MAX_DIRECTIONS  # beyond this n, those are too few to find the least slope
_UNSEEN_SLOPE = 1e-6  # assumed along the directions not yet tried, in deciding to stop early
_UNSEEN_SLOPE_IF_COSTLY = 1e-3  # the same where n is large or prox steps are slow


class Correction(NamedTuple):
    """A Newton step, and the scales by which to judge it.

    Attributes
    ----------
    F : the operator at x
    terms : the size of the terms of each entry of F, which is |F| + |J||x|
    needed : the size of the change in each entry of F that would make x a solution
    precision : the relative error of F
    """

    d: Vector
    F: Vector
    terms: Vector
    needed: Vector
    precision: float

    @property
    def backward(self) -> float:
        """The backward error: the needed change relative to the terms."""
        return max_norm(self.needed / (self.terms + TINY))


def attainable(precision: float) -> float:
    """The accuracy to ask for when F has this relative error."""
    return max(ACCURACY, _CONDITION * min(precision, NOISIEST))


def _least_slope(precision: float) -> float:
    return float(np.clip(10 * precision / attainable(precision), _MIN_SLOPE, _MIN_SLOPE_CAP))


def correction(
    problem: Problem, x: Vector, size: Vector, goal: float, known: Known | None, find_noise: bool
) -> Correction:
    """The step from x, whose entries have the given sizes, resolved to the relative error `goal`.

    `find_noise` asks for F's noise to be measured even where that is costly.
    """
    f, C = problem.f, as_polyhedron(problem.C)
    F = f.operator(x)
    if f.is_smooth and C is not None:
        model = Linearisation(f.operator, f.jacobian, C, max_norm(size))
        if (linear := _jacobian(model, x, F, size, known, f.is_affine)) is not None:
            if known is not None:
                model.multipliers = known.multipliers
            if (found := _newton(model, x, F, size, *linear)) is not None:
                return found
            return _krylov(problem, x, F, size, goal, model.precision)
    precision = EPS
    if find_noise or (f.is_smooth and not f.is_affine):
        precision = measure_precision(operator_for(f, x), problem.C, x, F, size)[0]
    return _krylov(problem, x, F, size, goal, precision)


def _jacobian(
    model: Linearisation, x: Vector, F: Vector, size: Vector, known: Known | None, affine: bool
) -> tuple[Square, Vector] | None:
    """A Jacobian that does not overstate F's slope, and its metric; None if there is none."""
    move = change = np.zeros(x.size)
    if not affine:
        model.precision, move, change = measure_precision(model.F, model.C, x, F, size)

    def overstates(J: Square) -> bool:
        noise = _JACOBIAN_NOISE * model.precision * np.abs(F)
        slack = _JACOBIAN_RTOL * times(abs(J), np.abs(move)) + noise
        return bool((np.abs(times(J, move)) > 2 * np.abs(change) + slack).any())

    if known is not None and (
        affine or (_still_holds(known, x, F, size) and not overstates(known.J))
    ):
        return known.J, known.metric
    if (J := model.given(x)) is None or overstates(J):
        if not model.can_difference(x):
            return None
        J = model.differenced(x, F)
        if overstates(J):  # a step has crossed a jump, as of F's last digit
            J = model.differenced(x, F, max(model.precision, _COARSE_PRECISION))
    return J, model.metric(J, x, F)


def _still_holds(known: Known, x: Vector, F: Vector, size: Vector) -> bool:
    """Whether x is near the known point, and F has changed since as its Jacobian predicts."""
    step = x - known.x
    if (np.abs(step) > _REUSE_RTOL * np.where(x == 0, size, np.abs(x))).any():
        return False
    slack = times(abs(known.J), _JACOBIAN_RTOL * np.abs(step) + ROUNDING * np.abs(x))
    return bool((np.abs(F - known.F - times(known.J, step)) <= slack + ROUNDING * np.abs(F)).all())


def _newton(
    model: Linearisation, x: Vector, F: Vector, size: Vector, J: Square, metric: Vector
) -> Correction | None:
    C, magnitudes = model.C, abs(J)
    terms = np.abs(F) + times(magnitudes, np.abs(x))
    # The metric of a row of zeros is borrowed from other rows, whose units may differ.
    slopes = np.maximum(np.minimum(metric, times(magnitudes, size) / size), terms / size)
    slopes = np.where(slopes > 0, slopes, metric)
    least = _least_slope(model.precision)
    shift = least * slopes
    weights = np.minimum(metric, slopes) + shift
    # A projection finds the multipliers, without which pivoting starts on the wrong face.
    projected: Vector | None = np.clip(-F / weights, C.lower - x, C.upper - x)
    if not C.is_box:
        projected = model.solve(x, F, weights, weights)
    # The multipliers' terms carry rounding too, which on a congested network exceeds that of F.
    shift += least * (np.abs(model.multipliers) @ abs(model.rows)) / size
    if (d := model.solve(x, F, plus(J, shift), weights + shift)) is None or projected is None:
        return None
    terms = _pooled(C, x, terms)
    found = Correction(d, F, terms, np.abs(times(J, d) + shift * d), model.precision)
    # Unless J is monotone, the linearised problem may also have solutions far from a solution x.
    direct = max_norm(weights * projected / (terms + TINY))
    return None if found.backward > max(ACCURACY, _OTHER_SOLUTION * direct) else found


def _pooled(C: FeasibleSet, x: Vector, terms: Vector) -> Vector:
    """The terms, with one size for all the entries that active constraints tie together.

    On a simplex, an entry of F that is 0 is balanced by a multiplier as noisy as the other entries.
    """
    if (flat := as_polyhedron(C)) is None:
        inside = isinstance(C, Ball) and norm(x - C.center) < (1 - _PROBE_RTOL) * C.radius
        return terms if inside else np.full(C.n, terms.max())
    if flat.is_box:
        return terms
    active = flat.b - flat.A @ x <= _PROBE_RTOL * (abs(flat.A) @ np.abs(x))
    tied = active @ abs(flat.A) + abs(flat.A_eq).sum(axis=0) > 0
    return np.where(tied, terms[tied].max(initial=0.0), terms)


def _krylov(
    problem: Problem, x: Vector, F: Vector, size: Vector, goal: float, precision: float
) -> Correction:
    """The step that zeroes a secant model of the prox step, in a metric of the local slopes."""
    f, C, rng = problem.f, problem.C, np.random.default_rng(0)

    def sampled_terms(sizes: Vector) -> Vector:
        points = [nearby(C, x, _PROBE_RTOL * sizes, rng) for _ in range(2)]
        change = np.max([np.abs(f.operator(point) - F) for point in points], axis=0)
        return _pooled(C, x, np.abs(F) + change / _PROBE_RTOL)

    terms = sampled_terms(np.maximum(np.abs(x), _SMALL_ENTRY * size))
    weights = _levels(terms / size)

    def prox_step(u: Vector) -> Vector:
        section = f.section(u)
        section = replace(section, hessian=plus(section.hessian, weights))
        return despite_rounding(C, lambda C: minimize(section, Region.around(C, u)))

    section = f.section(x)
    if is_black_box := bool(section.opaque or section.symbolic):
        precision = max(precision, _BLACK_BOX_RTOL)
    r, least, scale = prox_step(x), _least_slope(precision), max_norm(size)
    unseen = _UNSEEN_SLOPE_IF_COSTLY if is_black_box or x.size > _MAX_DIRECTIONS else _UNSEEN_SLOPE
    h = max(ACCURACY, np.sqrt(precision)) * scale
    basis, images = np.zeros((0, x.size)), np.zeros((0, x.size))
    d, rest, slope, direction = 0 * r, r, 1.0, r
    for k in range(min(x.size, _MAX_DIRECTIONS) if max_norm(r) > ROUNDING * scale else 0):
        # On a fine grid x itself is smooth, and shows a slope that Krylov directions would miss.
        along_x = k == 1 and x.size > _FINE_GRID and x.any()
        if (u := _probe(C, x, x if along_x else direction, basis, h)) is None:
            if along_x:
                continue
            break
        coordinates = basis @ (u - x)
        move = u - x - coordinates @ basis
        image = prox_step(u) - r - coordinates @ images
        basis = np.vstack([basis, move / norm(move)])
        images = np.vstack([images, image / norm(move)])
        direction = direction if along_x else images[-1]
        U, slopes, V = np.linalg.svd(images.T, full_matrices=False)
        d = -(r @ U / np.maximum(slopes, least)) @ V @ basis
        rest, slope = r - U @ (r @ U), max(slopes[-1], least)
        # Stop once the rest of r can neither exceed the goal nor change the order of d.
        unexplained = max_norm(rest) / min(slope, max(unseen, least))
        if unexplained <= max(goal * scale, 10 * max_norm(d)) and (k or x.size <= _FINE_GRID):
            break
    needed = np.abs(r) * terms / size
    if (np.abs(x) < _SMALL_ENTRY * size).any():
        # An entry at 0 adds no term to F, however large the other entries are.
        terms = np.minimum(terms, sampled_terms(np.abs(x)))
    return Correction(d + rest / min(slope, 1.0), F, terms, needed, precision)


def _levels(slopes: Vector) -> Square:
    """The slopes rounded up in steps of `_SLOPE_RATIO` from the largest; one number if equal."""
    top = float(slopes.max()) or 1.0
    powers = np.floor(np.log(top / np.where(slopes > 0, slopes, top)) / np.log(_SLOPE_RATIO))
    return top * _SLOPE_RATIO**-powers if powers.any() else top


def _probe(C: FeasibleSet, x: Vector, direction: Vector, basis: Matrix, h: float) -> Vector | None:
    """A point of C about h from x, along the part of ±direction that is new to the basis."""
    new = direction - basis @ direction @ basis
    if not norm(new) > np.sqrt(EPS) * norm(direction):
        return None

    def gain(u: Vector) -> float:
        return norm(u - x - basis @ (u - x) @ basis) / h

    u = project(C, x + h / norm(new) * new)
    if gain(u) < 0.9:  # C is in the way, so try the other side too
        u = max(u, project(C, x - h / norm(new) * new), key=gain)
    return u if gain(u) > _PROBE_RTOL else None
