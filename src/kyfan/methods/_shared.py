"""Steps and checks that several papers have in common."""

from collections.abc import Iterator

import numpy as np

from .._numerics.arrays import EPS, Vector, norm
from ..errors import Stalled
from ..problem import Problem
from ..sets import Polyhedron
from ..subproblems import Cuts, has_interior
from .base import Method
from .oracle import Oracle

_UNMOVED_RTOL = EPS / 4  # a smaller change is less than half the spacing of floating-point numbers


def armijo_points(x: Vector, y: Vector, ratio: float, first: int) -> Iterator[tuple[int, Vector]]:
    """The trial points (m, x + ratioᵐ·(y − x)) for m = first, first + 1, ….

    In exact arithmetic every line search here ends, so running out of points is a stall.
    """
    m, direction = first, y - x
    while (t := ratio**m) > EPS:
        yield m, x + t * direction if m else y
        m += 1
    raise Stalled("the line search found no step above the rounding level")


def separating_cut(
    oracle: Oracle, x: Vector, y: Vector, rho: float, eta: float
) -> tuple[int, Vector, Vector]:
    """Dinh and Kim's line search (3.1): the least m ≥ 1 with ⟨w, x − y⟩ ≥ (ρ/2)‖y − x‖².

    Returns m, z = (1 − ηᵐ)x + ηᵐy and w ∈ ∂₂f(z, z).
    """
    r = x - y
    threshold = rho / 2 * r.dot(r)
    trials = ((m, z, oracle.operator(z)) for m, z in armijo_points(x, y, eta, first=1))
    return next(trial for trial in trials if trial[2].dot(r) >= threshold)


def descent_point(
    oracle: Oracle, x: Vector, y: Vector, sigma: float, gamma: float
) -> tuple[int, Vector]:
    """The least m ≥ 0 with f(z, y) + σ‖x − y‖² ≤ 0 at z = x − γᵐ(x − y), and that z."""
    threshold = sigma * ((x - y) @ (x - y))
    trials = armijo_points(x, y, gamma, first=0)
    return next((m, z) for m, z in trials if oracle.f(z, y) + threshold <= 0)


def level_step(oracle: Oracle, x: Vector, z: Vector) -> Vector:
    """P_C(x − f(z, x)·g/‖g‖²) for g ∈ ∂₂f(z, x): a Polyak step towards {f(z, ·) ≤ 0}."""
    g = oracle.subgradient(z, x)
    if not g.any():
        raise Stalled("the subgradient vanished at the rounding level")
    return oracle.project(x - oracle.f(z, x) / (g @ g) * g)


def nearer_to(u: Vector, x: Vector, cuts: Cuts) -> Cuts:
    """The cuts and the half-space {v : ‖v − u‖ ≤ ‖v − x‖}."""
    return cuts.plus(x - u, (x + u) / 2)


def moved(x: Vector, new: Vector) -> Vector:
    """`new`, unless it is x again: a deterministic update would then repeat for ever."""
    if norm(new - x) <= _UNMOVED_RTOL * norm(x):
        raise Stalled("the update no longer moves the iterate above the rounding level")
    return new


def require_operator(method: Method, problem: Problem) -> None:
    """Refuse a problem that is not a variational inequality."""
    if not problem.f.is_operator:
        raise method.refusal(
            "it needs a variational inequality, f(x, y) = ⟨F(x), y − x⟩. For a smooth f, "
            "Operator(f.operator) has the same solutions"
        )


def require_solid_polyhedron(method: Method, problem: Problem, *, full_rank: bool) -> None:
    """Refuse a set on which an interior distance is not defined."""
    C = problem.C
    if not isinstance(C, Polyhedron):
        raise method.refusal(
            f"its interior distance needs a polyhedron Ax ≤ b, and C is a {type(C).__name__}"
        )
    if not has_interior(C):
        raise method.refusal(
            "the polyhedron must have an interior, and an equality or a fixed variable leaves none"
        )
    if full_rank:
        A, _ = C.inequalities()
        if len(A) < C.n or np.linalg.matrix_rank(A) < C.n:
            raise method.refusal("the constraint matrix must have rank n, but C contains a line")
