"""Newton's method for smooth problems on boxes and polyhedra."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..._numerics.arrays import Vector, max_norm
from ..._numerics.tolerances import DENSE_LIMIT
from ...errors import Diverged, EvaluationError, Stalled
from ...problem import Problem
from ...sets import as_polyhedron
from ...subproblems.linearisation import Linearisation, has_jacobian
from ..base import Method, State
from ..oracle import Oracle
from .model import Model
from .scales import scales
from .search import Search


@dataclass(frozen=True)
class Newton(Method):
    """Successive affine variational inequalities (Josephy–Newton), with no parameters.

    With F(x) = ∇₂f(x, x) and its Jacobian J:

    1. Find y in C with ⟨F(x) + J(y − x), v − y⟩ ≥ 0 for all v in C.
    2. The next iterate is x + t(y − x), with t from a line search.

    Step 1 falls back on Lemke's method if F is affine, as in a bimatrix game. When the steps stop
    helping, as at a local minimum of the residual, it tries in turn a proximal perturbation, each
    independent group of variables alone, interior homotopies and seeded restarts.
    `State.details["phase"]` says which is at work. A run that gives up ends on its best point.
    F is evaluated only in C, except that differences for a large sparse Jacobian keep only bounds.

    It is a poor choice when F has jumps, or when n is large and J is neither given nor sparse.

    The iteration is described in N. H. Josephy, Quasi-Newton methods for generalized equations,
    MRC Technical Summary Report 1966, University of Wisconsin (1979), hal-01316084.
    """

    def check(self, problem: Problem) -> None:
        if as_polyhedron(problem.C) is None:
            raise self.refusal(f"C must be a Box or Polyhedron, not a {type(problem.C).__name__}")
        if not problem.f.is_smooth:
            raise self.refusal("f(x, ·) must be known to be differentiable")
        super().check(problem)

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        C = oracle.polyhedron
        model = Model(oracle.operator, oracle.jacobian, C, oracle, *scales(oracle.operator, C, x))
        if not _can_linearise(model, oracle.problem, x):
            raise self.refusal(f"above n = {DENSE_LIMIT} it needs a jacobian, or a sparse one")
        search = Search(oracle.problem, model, model.point(x))
        yield from search.states()
        yield from search.return_to_best()
        raise _failure(search)


def has_derivatives(problem: Problem, x: Vector) -> bool:
    """Whether a Jacobian is given, or is small or sparse enough for finite differences."""
    f, C = problem.f, as_polyhedron(problem.C)
    return C is not None and (
        x.size <= DENSE_LIMIT
        or _can_linearise(Linearisation(f.operator, f.jacobian, C, max_norm(x) or 1.0), problem, x)
    )


def _can_linearise(model: Linearisation, problem: Problem, x: Vector) -> bool:
    return x.size <= DENSE_LIMIT or has_jacobian(problem.f.jacobian, x) or model.can_difference(x)


def _failure(search: Search) -> Exception:
    """Why the search ended."""
    if search.finished:
        return Stalled("the residual is down to the rounding error of F")
    if search.divergences:
        return Diverged("the iterates grew without bound, and no restart found a solution")
    errors = (error for error in search.failures if isinstance(error, EvaluationError))
    if (undefined := search.model.undefined or next(errors, None)) is not None:
        return EvaluationError(f"no solution was found where F is defined; {undefined}")
    return Stalled(
        "Newton steps, proximal steps and restarts all stopped short of a solution, as they do "
        "when F jumps or is noisy"
    )
