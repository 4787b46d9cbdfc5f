"""Prox steps for a black box that turns out to be smooth: the proximal quasi-Newton method.

Each round minimises the section with the black box h replaced by its tangent plus ½⟨p, Bp⟩, where B
is the BFGS matrix. It needs far fewer values than the bundle method, and gives up at a kink.
`proximal_newton`, which cites the method, has exact Hessians and searches along a line. Here
gradients are costly and inexact, so a rejected step raises B instead, at the price of one value.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._numerics.arrays import EPS, Vector, max_norm
from ..._numerics.linalg import plus, times
from ..._numerics.tolerances import ROUNDING
from ...bifunctions import Section
from ..qp.step import quadratic_step
from ..region import Region
from .sampler import MODEL_RTOL, PROBE, RTOL, Plane, Sampler

_MAX_MISFITS = 3  # steps along which h is far from quadratic, as it is across a kink
_MAX_GROWTH = 100.0  # of B after a rejected step, since an exponential overstates its curvature


def smooth_step(
    section: Section, region: Region, h: Sampler, solve: Callable[[Section, Region], Vector]
) -> Vector | None:
    """The minimiser of the section plus h, or None if h does not behave as a smooth function."""
    n, misfits = region.size, 0
    d = quadratic_step(np.zeros(n), 1.0, region)
    if (here := h.smooth_plane(region.anchor + d, True)) is None:
        return None
    probe = np.random.default_rng(0).normal(size=n) * PROBE * (max_norm(here.point) or h.unit)
    steps = [quadratic_step(gradient, 1.0, region.shifted(d)) for gradient in (probe, -probe)]
    curvatures = [_curvature(h, here, s) for s in steps if s.any()]
    if min(curvatures, default=0.0) < 0:
        return None  # the bundle method says what is wrong
    curvature = max(curvatures, default=0.0)
    B = curvature * np.eye(n)

    for k in range(20 + 2 * n):
        local, feasible = section.shifted(d), region.shifted(d)
        for _ in range(12):
            M = plus(local.hessian, B)
            p = solve(replace(local, slope=local.slope + here.slope, hessian=M), feasible)
            # The step is exact for a slope that is wrong by about Bp.
            size, slope = max_norm(here.point), max_norm(here.slope)
            floor = RTOL * size * h.modulus + ROUNDING * (slope + curvature * size) + here.error
            if max(max_norm(B @ p), h.modulus * max_norm(p)) <= floor:
                return d + p
            whole, learnt = p @ times(M, p) / (p @ p), p @ B @ p / (p @ p)
            if (excess := _curvature(h, here, p) - learnt) <= 2 * MODEL_RTOL * whole:
                break
            B = plus(B, min(excess, _MAX_GROWTH * whole))
        else:
            return None
        if (there := h.smooth_plane(region.anchor + d + p, max_norm(p) > max_norm(d) / 10)) is None:
            return None
        s, change = there.point - here.point, there.slope - here.slope
        misfits += not h.is_quadratic_between(here, there)
        if misfits == _MAX_MISFITS:
            return None
        if change @ s > (here.error + there.error + EPS * slope) * max_norm(s):
            if k == 0 or not B.any():
                B = (change @ s) / (s @ s) * np.eye(n)
            old = B @ s
            B = B - np.outer(old, old / (s @ old)) + np.outer(change, change / (change @ s))
        d, here = d + p, there
    return None


def _curvature(h: Sampler, plane: Plane, s: Vector) -> float:
    """The mean curvature of h along a step, from one value; 0 if rounding could explain it."""
    excess = h.value_at(plane.point + s) - plane.value - plane.slope @ s
    uncertainty = 10 * h.rounding_at(plane) + plane.error * np.abs(s).sum()
    return 0.0 if abs(excess) <= uncertainty else float(2 * excess / (s @ s))
