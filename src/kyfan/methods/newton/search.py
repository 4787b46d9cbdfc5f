"""The order in which Newton's method and its remedies are tried."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import Vector, max_norm
from ..._numerics.linalg import is_semidefinite, magnitude, plus, symmetric_part
from ...bifunctions import Operator
from ...errors import Diverged
from ...problem import Problem
from ..base import State
from ..restarts import UNUSABLE, Restarts
from .blocks import embedded, restricted, unsolved_blocks
from .damped import damped_newton
from .flow import proximal_flow
from .homotopy import homotopy
from .model import Model, Point

_SMALL = 50  # up to this n a homotopy, of hundreds of dense factorisations, takes a second
_MEDIUM = 400  # and up to this n, a minute
_AFFINE_RTOL = 1e-6  # F counts as affine, and J as semidefinite, within a differenced J's error
_MIN_NOISE_RATIO = 100.0  # difference steps change if F is this many times noisier than assumed
_MAX_NOISE = 1e-4  # more relative noise suggests a singularity, which no longer step mends


class Search(Restarts[Point]):
    """Newton's method from the start, and then the remedies of `POLICY` until one succeeds.

    A remedy's factor scales the distance from the start at which it begins, or pivoting's effort.
    """

    def __init__(self, problem: Problem, model: Model, start: Point) -> None:
        super().__init__(problem, start, model.unit)
        self.model, self.unsolvable, self.block_failed = model, False, False
        self.origin: Point | None = None

    @property
    def divergences(self) -> int:
        return sum(isinstance(error, Diverged) for error in self.failures)

    def states(self) -> Iterator[State]:
        """Every iterate of every attempt."""
        yield from self._newton("newton", self.start, descent=True)
        for remedy, factor, largest in POLICY:
            if self.finished or self.unsolvable:
                return
            if self.C.n <= largest:
                try:
                    yield from remedy(self, factor)
                except UNUSABLE as error:
                    self.failures.append(error)

    def without_jacobian(self, _: float) -> Iterator[State]:
        """Start again with finite differences, if F contradicts the supplied Jacobian."""
        if self.model.distrusts_jacobian(self.start):
            yield from self._newton("newton", self.start)

    def pivoting(self, effort: float) -> Iterator[State]:
        """Lemke's method, where Newton's steps on an affine F were found but led nowhere."""
        d = self.model.pivoting_step(self.start, effort)
        if d is not None and (point := self.model.at(self.start.x + d)) is not None:
            yield from self._then_newton("newton", iter([point]))

    def proximal(self, factor: float) -> Iterator[State]:
        """Proximal steps from the best point, or from the start if that lies too far out.

        For a monotone affine F they diverge only if there is no solution.
        """
        near = max_norm(self.best.x) <= factor * self.model.unit
        origin, before = self.best if near else self.start, self.divergences
        if origin is self.origin:
            return
        self.origin = origin
        yield from self._then_newton("proximal", proximal_flow(self.model, origin))
        self.unsolvable = self.divergences > before and self._looks_affine_and_monotone()

    def by_blocks(self, _: float) -> Iterator[State]:
        """Search each independent group alone, since each may need a different remedy."""
        x = begun = self.best.x
        for block in unsolved_blocks(self.model, self.best):
            part = restricted(self.model, x, block)
            if (start := part.at(x[block])) is None:
                continue
            search = Search(Problem(Operator(part.F), part.C), part, start)
            for state in search.states():
                yield State(embedded(x, block, state.x), state.details)
            x = embedded(x, block, search.best.x)
            if not search.finished:
                self.failures += search.failures
                self.block_failed = True
                break
        if x is not begun and (point := self.model.at(x)) is not None:
            yield from self._then_newton("newton", iter([point]))

    def homotopy(self, factor: float, central: bool = False) -> Iterator[State]:
        """A path from a seeded point, unless failures so far suggest that there is no solution."""
        if not self.block_failed and self.divergences < (5 if self.C.n <= _SMALL else 1):
            radius = self._radius(factor)
            centre = self.random_point(self.start.x, radius)
            yield from self._then_newton("homotopy", homotopy(self.model, centre, radius, central))

    def central_path(self, factor: float) -> Iterator[State]:
        return self.homotopy(factor, central=True)

    def restart(self, factor: float) -> Iterator[State]:
        """Newton's method from a seeded point."""
        x = self.random_point(self.start.x, self._radius(factor))
        if (point := self.model.at(x)) is not None:
            yield from self._newton("restart", point)

    def _newton(self, phase: str, point: Point, descent: bool = False) -> Iterator[State]:
        """Newton's method, and once more with longer difference steps if F proves noisy."""
        model, before = self.model, self.last
        yield from self.attempt(phase, damped_newton(model, point, descent))
        end = point if self.last is before else self.last
        found = self.confirm(end)
        if not self.finished and _MIN_NOISE_RATIO * model.precision < found.precision < _MAX_NOISE:
            model.precision = found.precision
            yield from self._newton(phase, replace(end, linear=None))

    def _then_newton(self, phase: str, points: Iterator[Point]) -> Iterator[State]:
        """A remedy, and Newton's method from its end and from any record that it set."""
        before, record, divergences = self.last, self.best, self.divergences
        yield from self.attempt(phase, points)
        ends = [] if self.last is before or self.divergences > divergences else [self.last]
        if self.best is not record and self.best not in ends:
            ends.append(self.best)
        for point in ends:
            if not self.finished:
                yield from self._newton("newton", point)

    def _radius(self, factor: float) -> Vector:
        """How far to look along each coordinate: across the bounds, unless they are far wider."""
        width = self.C.upper - self.C.lower
        radius = factor * np.maximum(self.model.unit, np.abs(self.start.x))
        return np.where(width > 0, np.where(width < 100 * radius, width, radius), radius)

    def _looks_affine_and_monotone(self) -> bool:
        """Whether the Jacobian at the start is semidefinite, and predicts F at random points."""
        J, _ = self.model.linearise(self.start)
        shifted = plus(symmetric_part(J), _AFFINE_RTOL / 10 * magnitude(J))
        return self.model.looks_affine(self.start, _AFFINE_RTOL) and is_semidefinite(shifted)


class Remedy(NamedTuple):
    """A row of the policy: what to run, with which factor, and up to which n."""

    run: Callable[[Search, float], Iterator[State]]
    factor: float = 1.0
    largest: float = inf


def _restarts(largest: float) -> list[Remedy]:
    return [Remedy(Search.restart, factor, largest) for factor in (1.0, 0.1, 10.0)]


# fmt: off
POLICY = (
    Remedy(Search.without_jacobian),
    Remedy(Search.pivoting),
    Remedy(Search.proximal,     1e3),
    Remedy(Search.proximal,     0.0),
    Remedy(Search.by_blocks),
    Remedy(Search.pivoting,     10.0),
    Remedy(Search.homotopy,     1.0,   _MEDIUM), *_restarts(inf),
    Remedy(Search.central_path, 1.0,   _MEDIUM), *_restarts(_MEDIUM),
    Remedy(Search.homotopy,     10.0,  _SMALL),  *_restarts(_SMALL),
    Remedy(Search.central_path, 10.0,  _SMALL),  *_restarts(_SMALL),
    Remedy(Search.homotopy,     100.0, _SMALL),  *_restarts(_SMALL),
    Remedy(Search.central_path, 100.0, _SMALL),  *_restarts(_SMALL),
)
# fmt: on
