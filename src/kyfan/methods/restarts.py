"""The restart driver of the default methods: attempts in turn, and the best point of them all."""

from collections.abc import Iterator
from typing import Generic, Protocol, TypeVar

import numpy as np

from .._checks.confirmation import Estimate, estimate
from .._numerics.arrays import Vector, max_norm
from ..errors import Diverged, EmptySetError, EvaluationError, Stalled, SubproblemError
from ..problem import Problem
from ..sets import Polyhedron
from ..subproblems.sampling import random_point
from .base import State

UNUSABLE = (EvaluationError, SubproblemError, EmptySetError)
"""What a step raises when it is too long, or starts where f is undefined."""

_DIVERGENCE_RATIO = 1e11  # at this multiple of the data's size, only five digits of them remain
_INFINITE_BOUND = 1e15  # a bound beyond this stands for infinity, as 1e20 does in many systems


class Iterate(Protocol):
    """A point, its residual, and the state that reports it."""

    @property
    def x(self) -> Vector: ...

    @property
    def residual(self) -> float: ...

    def state(self, phase: str) -> State: ...


T = TypeVar("T", bound=Iterate)


class Restarts(Generic[T]):
    """Runs attempts one after another, each until it ends, fails or diverges.

    Attributes
    ----------
    best, last : the point of least residual, and the latest point
    finished : whether `best` is a solution that rounding or noise allows no attempt to improve
    failures : the exceptions that ended attempts, in order
    """

    def __init__(self, problem: Problem, start: T, unit: float) -> None:
        self.problem, self.C, self.finished = problem, (C := problem.C), False
        self.start = self.best = self.last = start
        self.failures: list[Exception] = []
        self.rng = np.random.default_rng(0)
        sides = (C.b, C.b_eq) if isinstance(C, Polyhedron) else ()
        data = np.concatenate([start.x, C.lower, C.upper, *sides])
        size = max_norm(data[np.abs(data) < _INFINITE_BOUND])
        self.limit = _DIVERGENCE_RATIO * max(1.0, unit, size)

    def attempt(self, phase: str, points: Iterator[T]) -> Iterator[State]:
        """The states of one attempt."""
        try:
            for point in points:
                if max_norm(point.x) > self.limit:
                    raise Diverged("the iterates grew without bound")
                self.last = point
                if point.residual < self.best.residual:
                    self.best = point
                yield point.state(phase)
        except (Stalled, Diverged, *UNUSABLE) as error:
            self.failures.append(error)

    def confirm(self, point: T) -> Estimate:
        """Finish on this point if it is a solution and as accurate as F is."""
        found = estimate(self.problem, point.x, np.inf, None, self.start.x)
        if found.at_rounding and found.relative <= found.allowed(None):
            self.best, self.finished = point, True
        return found

    def random_point(self, centre: Vector, radius: Vector) -> Vector:
        """The next seeded point of C near `centre`."""
        return random_point(self.C, centre, radius, self.rng)

    def return_to_best(self) -> Iterator[State]:
        """A last state at the best point, unless the run stands there."""
        if self.best is not self.last:
            yield self.best.state("best")
