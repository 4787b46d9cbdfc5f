"""Choose the solver for a strongly convex quadratic program."""

import numpy as np

from .._arrays import Vector
from .._linalg import Square, is_diagonal
from ..bifunctions import ConvexBifunction
from ..errors import SubproblemError
from ..sets import Ball
from .ball import ball_qp
from .dense import dense_qp
from .region import Region


def quadratic_step(
    g: Vector,
    hessian: Square,
    region: Region,
    symbolic: tuple[tuple[ConvexBifunction, Vector], ...] = (),
) -> Vector:
    """Minimise ⟨g, d⟩ + ½⟨d, Hd⟩ + Σ f(x, anchor + d), over the pairs (f, x) in `symbolic`."""
    if isinstance(region.curved, Ball) and not symbolic:
        return ball_qp(g, hessian, region, region.curved, quadratic_step)
    if region.curved is not None or symbolic:
        from .conic import conic_step

        return conic_step(g, hessian, region, symbolic)
    if region.is_box and is_diagonal(hessian):
        if np.min(hessian) <= 0:
            raise SubproblemError("the subproblem is not strongly convex")
        return np.minimum(np.maximum(-g / hessian, region.lower), region.upper)
    return dense_qp(g, hessian, region)
