"""Choose the solver for bifunctions known only through values, and perhaps subgradients."""

from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from ..._numerics.arrays import Vector, max_norm
from ..._numerics.linalg import least_diagonal
from ...bifunctions import Section
from ...errors import EmptySetError, EvaluationError, SubproblemError
from ..qp.step import quadratic_step
from ..region import Region
from .method import Bundle, Solver
from .sampler import Sampler
from .smooth import smooth_step

# Between these sizes a unit of 1 costs at most three digits, and is the safer guess.
_SMALL_SET = 1e-2
_LARGE_POINT = 1e3


def blackbox_step(section: Section, region: Region, solve: Solver) -> Vector:
    """Minimise a section with opaque terms, given a solver for sections without them."""
    if (modulus := least_diagonal(section.hessian)) <= 0:
        raise SubproblemError("the subproblem is not strongly convex")
    rest, unit = replace(section, opaque=()), _unit(section, region)
    with np.errstate(all="ignore"):
        with suppress(EmptySetError, EvaluationError, SubproblemError):
            d = smooth_step(rest, region, Sampler(section, region, modulus, unit), solve)
            if d is not None:
                return d
        return Bundle(rest, region, Sampler(section, region, modulus, unit), solve).run()


def _unit(section: Section, region: Region) -> float:
    """The unit of length: 1, unless the anchor is large, the set is small, or f soon overflows.

    A small anchor alone may just be near 0, so two far points are projected to tell.
    """
    if (size := max_norm(region.anchor)) >= _SMALL_SET:
        return size if size > _LARGE_POINT else 1.0
    far = np.random.default_rng(0).normal(size=region.size)
    steps = [quadratic_step(gradient, 1.0, region) for gradient in (far, -far)]
    if 0 < (extent := max(size, *(max_norm(region.anchor + d) for d in steps))) < _SMALL_SET:
        return extent
    inside = quadratic_step(np.zeros(region.size), 1.0, region)
    for fraction in _SMALL_SET ** np.arange(5):
        with suppress(EvaluationError), np.errstate(all="ignore"):
            for (f, x), d in product(section.opaque, steps):
                f(x, np.clip(region.anchor + inside + fraction / 2 * (d - inside), *region.bounds))
            return 1.0 if fraction == 1 else max(size, fraction * _SMALL_SET)
    return 1.0
