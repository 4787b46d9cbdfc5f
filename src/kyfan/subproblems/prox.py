"""Euclidean prox steps and projections."""

import numpy as np

from .._numerics.arrays import Vector, norm
from ..bifunctions import BaseBifunction
from ..errors import EmptySetError
from ..sets import FeasibleSet, Polyhedron
from .minimize import minimize
from .multiplier import find_multiplier
from .qp.step import quadratic_step
from .redundancy import despite_rounding
from .region import Cuts, Region

_SUBLEVEL_RTOL = 1e-9  # the breach allowed beside the step: the least accurate prox step's error


def end_point(C: FeasibleSet, anchor: Vector, d: Vector) -> Vector:
    """The point anchor + d, with rounding kept from carrying it past a bound."""
    return np.minimum(np.maximum(anchor + d, C.lower), C.upper)


def project(C: FeasibleSet, x: Vector, cuts: Cuts | None = None) -> Vector:
    """The point nearest to x in C and the cuts."""
    if cuts is None and isinstance(C, Polyhedron) and C.is_box:
        return np.minimum(np.maximum(x, C.lower), C.upper)

    def step(C: FeasibleSet) -> Vector:
        return quadratic_step(np.zeros(C.n), 1.0, Region.around(C, x, cuts))

    # Cuts often do leave no point, and a second look at C would not change that.
    return end_point(C, x, despite_rounding(C, step) if cuts is None else step(C))


def prox_step(f: BaseBifunction, C: FeasibleSet, step: float, u: Vector, center: Vector) -> Vector:
    """`prox(f, C, step, u, center) − u`, to the precision of that difference."""
    section = f.section(u).pulled_to(center, 1 / step)
    return despite_rounding(C, lambda C: minimize(section, Region.around(C, u)))


def prox(f: BaseBifunction, C: FeasibleSet, step: float, u: Vector, center: Vector) -> Vector:
    """argmin{step·f(u, y) + ½‖y − center‖² : y ∈ C}."""
    return project(C, center) if step == 0 else end_point(C, u, prox_step(f, C, step, u, center))


def project_sublevel(f: BaseBifunction, C: FeasibleSet, z: Vector, x: Vector, cuts: Cuts) -> Vector:
    """The point nearest to x in C, the cuts and {y : f(z, y) ≤ 0}.

    For a multiplier ν the Lagrangian's minimiser is a prox step of length ν, so this is a search
    in one variable.
    """
    w = f.operator(z)
    # The linearisation's half-space holds the sublevel set, and equals it when f(z, ·) is affine.
    outer = project(C, x, cuts.plus(w, z))
    section, region = f.section(z), Region.around(C, z, cuts)
    excess = 0.0 if f.is_operator else section(outer - z)
    if excess <= 0:
        return outer

    d = np.zeros(C.n)

    def lagrangian(nu: float) -> tuple[float, Vector]:
        nonlocal d  # each solve starts from the end of the last
        d = d + minimize(section.pulled_to(x, 1 / nu).shifted(d), region.shifted(d))
        return section(d), d

    left, d = find_multiplier(lagrangian, (norm(x - z) or 1.0) / (norm(w) or 1.0))
    if left > excess / 2 and left > _SUBLEVEL_RTOL * norm(w) * norm(d):
        raise EmptySetError("no point of the set satisfies the cuts and f(z, y) ≤ 0")
    return end_point(C, z, d)
