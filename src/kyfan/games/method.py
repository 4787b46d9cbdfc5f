"""How the default solves a game: the general method, helped by rounds of best replies."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from .._numerics.arrays import EPS, Vector
from ..errors import Stalled
from ..methods import Method, Newton, Oracle, State

_MAX_NEWTON_STEPS = 15  # near a solution far fewer are needed; more are a slide along a flat cost
_NOISE_RTOL = EPS**0.5  # Newton's steps shrink fast from this length on, unless noise drives them


@dataclass(frozen=True, eq=False)
class AfterReplies(Method):
    """Rounds of best replies, and then the general method.

    Best replies look over the whole of each set, so they leave a region where a cost is flat or
    concave, which Newton's method does not. They converge slowly if at all, so it takes over.

    Attributes
    ----------
    rounds : given a point, yields the point after each round
    start : where to begin, if not at the run's last point
    remedies : whether Newton's method goes on to its homotopies and restarts, which are costly
    """

    general: Method
    rounds: Callable[[Vector], Iterator[Vector]] | None = None
    start: Vector | None = None
    remedies: bool = False

    @property
    def name(self) -> str:
        return self.general.name

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        x = x if self.start is None else self.start
        for point in self.rounds(x) if self.rounds else ():
            yield State(x := point, {"phase": "best replies"})
        states = self.general.iterate(oracle, x)
        plain = isinstance(self.general, Newton) and not self.remedies
        yield from _while_converging(states, x) if plain else states


def _while_converging(states: Iterator[State], x: Vector) -> Iterator[State]:
    """Newton's plain steps, until they fail or are down to the noise of the differences."""
    previous = np.inf
    for state in islice(states, _MAX_NEWTON_STEPS):
        if state.details["phase"] != "newton":
            break
        yield state
        x, step = state.x, np.abs(state.x - x)
        if step.max() > previous / 2 and (step <= _NOISE_RTOL * np.abs(x)).all():
            break
        previous = step.max()
    raise Stalled("Newton's steps stopped short of a solution")
