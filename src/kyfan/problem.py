"""An equilibrium problem: a bifunction and a set."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from ._numerics.arrays import Vector, flat, max_norm, numbers, vector
from ._numerics.labels import Labels, common_labels, vector_labels
from ._numerics.linalg import is_semidefinite
from .bifunctions import BaseBifunction
from .sets import FeasibleSet
from .subproblems import prox_step


class Problem:
    """Find x in C such that f(x, y) ≥ 0 for every y in C.

    `x0` is where `solve` starts unless it is told otherwise. A subclass that knows more about its
    structure overrides `note` or the methods from `specialised_method` on.

    Attributes
    ----------
    note : a sentence on what a solution means, which `solve` and `certify` add to their verdicts
    """

    note: str = ""
    _start_labels: Labels = None

    def __init__(self, f: BaseBifunction, C: FeasibleSet, *, x0: ArrayLike | None = None) -> None:
        if not isinstance(f, BaseBifunction):
            raise TypeError(
                f"f must be a bifunction, not a {type(f).__name__}; wrap F(x) in Operator, "
                "or f(x, y) in Bifunction"
            )
        if not isinstance(C, FeasibleSet):
            raise TypeError(
                f"C must be a Box, Ball, Polyhedron or ConvexSet, not a {type(C).__name__}"
            )
        if f.n not in (None, C.n):
            raise ValueError(f"the bifunction has dimension {f.n} but {_dimension(C)}")
        self.f, self.C, self.n = f, C, C.n
        self._start_labels = self.common_labels(x0, "x0")
        self.x0 = None if x0 is None else self.point(x0, "x0")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.f!r}, {self.C!r})"

    def point(self, x: ArrayLike, name: str = "x") -> Vector:
        """A checked copy of `x` as a point of this problem's space. A scalar fills every entry."""
        self.common_labels(x, name)
        array = flat(numbers(x, name))
        if array.ndim and array.shape != (self.n,) and not array.size == self.n == 1:
            raise ValueError(f"{name} has shape {np.shape(x)} but {_dimension(self.C)}")
        return vector(array.ravel() if array.ndim else array, name, self.n)

    def common_labels(self, x: Any = None, name: str = "x", at: Vector | None = None) -> Labels:
        """The pandas labels of the variables, if any. Raises if the inputs order them differently.

        With `at`, the labels of F's value at that point count too.
        """
        named = {"the set": self.C.labels, "the bifunction": self.f.labels, name: vector_labels(x)}
        if at is not None:
            named |= {
                "the problem's x0": self._start_labels,
                "the value of F": self.f.labels_at(at),
            }
        return common_labels(named)

    @cached_property
    def is_convex(self) -> bool:
        """Whether f(x, ·) is convex between the set's bounds. A callable is taken on trust."""
        return is_semidefinite(self.f.least_curvature(self.C.lower, self.C.upper))

    def residual(self, x: ArrayLike) -> float:
        """‖x − argmin{f(x, y) + ½‖y − x‖² : y ∈ C}‖∞, which is zero exactly at a solution."""
        return max_norm(self.prox_step(self.point(x)))

    def prox_step(self, x: Vector) -> Vector:
        """The step from x to argmin{f(x, y) + ½‖y − x‖² : y ∈ C}."""
        return prox_step(self.f, self.C, 1.0, x, x)

    def specialised_method(self) -> Any:
        """A `kyfan.methods.Method` that suits this problem better than the general ones."""
        return None

    def fallbacks(self, start: Vector) -> Iterable[Any]:
        """Methods with which the default goes on, each from where the last one failed."""
        return ()

    def estimated_error(self, x: Vector, residual: float) -> float | None:
        """The distance (max norm) from x to a solution, where the structure gives it cheaply.

        It must not depend on the unit of f. None leaves the estimate to a Newton step.
        """
        return None

    def revised_estimate(self, x: Vector, found: Any) -> Any:
        """The estimate of x's error, given what only the problem knows of the error in F itself."""
        return found

    def objection(self, x: Vector) -> str | None:
        """Why the stationary point x is no solution, as a clause to follow "because", or None.

        It is asked once, of a point that has passed every other test.
        """
        return None

    def deviation_gains(self, x: Vector) -> dict[Hashable, float] | None:
        """For a game, what each player would gain from its best reply to x."""
        return None

    def strong_monotonicity(self) -> tuple[float, float] | None:
        """Where known, a modulus μ of strong monotonicity and a Lipschitz constant L.

        With f(x, y) = ⟨G(x), y − x⟩ + h(y) − h(x) and h convex, μ belongs to G + ∂h and L to G.
        """
        return None


@runtime_checkable
class Model(Protocol):
    """What can state itself as a problem, as a `Game` can."""

    def problem(self) -> Problem: ...


def as_problem(given: Problem | Model) -> Problem:
    """The problem itself, or that of a model."""
    found = given.problem() if isinstance(given, Model) and callable(given.problem) else given
    if not isinstance(found, Problem):
        raise TypeError(f"problem must be a Problem or a Game, not a {type(given).__name__}")
    return found


def _dimension(C: FeasibleSet) -> str:
    hint = " (scalars give one variable: pass vectors, or Box(lower, upper, n))" if C.n == 1 else ""
    return f"the set has dimension {C.n}{hint}"
