"""The default for nonsmooth or black-box bifunctions and for general convex sets."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import EPS, Vector, max_norm, norm
from .._sampling import random_point
from ..errors import Diverged, EmptySetError, EvaluationError, Stalled, SubproblemError
from ..problem import Problem
from ._convex import require_convex
from .anderson import Anderson
from .base import Method, State
from .oracle import Oracle

_NU = 0.7
_PATIENCE = 300
_RESTARTS = 4
_HORIZON = 1e11
_UNUSABLE = (EvaluationError, SubproblemError, EmptySetError)


class _Step(NamedTuple):
    """One extragradient step from x. `ratio` is at most λL for a Lipschitz constant L."""

    x: Vector
    z: Vector
    r: float
    ratio: float


@dataclass(frozen=True)
class AdaptiveExtragradient(Method):
    """The extragradient method with a step that it finds itself, and Anderson acceleration.

    1. y = argmin{λ·f(x, v) + ½‖v − x‖² : v ∈ C} and z = argmin{λ·f(y, v) + ½‖v − x‖² : v ∈ C}.
    2. λ shrinks until λ·(f(x, z) − f(x, y) − f(y, z)) and ‖z − y‖² are small beside ‖y − x‖², and
       grows while they are far smaller.
    3. The next iterate is extrapolated from earlier pairs (x, z) if that shortens ‖y − x‖ enough,
       and is z otherwise.

    The plain steps converge for a pseudomonotone problem. For others it restarts from seeded points
    and ends on its best one. It is a poor choice where `Newton` applies.
    """

    def check(self, problem: Problem) -> None:
        require_convex(self, problem)

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        rng, start, best = np.random.default_rng(0), x, (np.inf, x)
        failures: list[Exception] = []
        for attempt in range(1 + _RESTARTS):
            try:
                for x, r, residual in _descend(oracle, start):
                    best = min(best, (residual, x), key=lambda pair: pair[0])
                    yield State(x, r=r)
            except (Stalled, Diverged, *_UNUSABLE) as error:
                failures.append(error)
            if best[0] <= 1e-7 * max_norm(best[1]) or x.size > 1000:
                break
            start = random_point(oracle.problem.C, best[1], 3.0**attempt * (1 + abs(best[1])), rng)
        if best[1] is not x:
            yield State(best[1])
        raise failures[0]


def _step(oracle: Oracle, x: Vector, lam: float) -> _Step:
    y = oracle.prox(lam, x, x)
    if not (r := norm(y - x)):
        return _Step(x, y, 0.0, 0.0)
    z = oracle.prox(lam, y, x)
    ratio = (s := norm(z - y)) / r
    if min(r, s) > 1e-5 * (1 + norm(x)):  # closer in, differences of f are mostly rounding
        bend = oracle.f(x, z) - oracle.f(x, y) - oracle.f(y, z)
        ratio = max(ratio, 2 * lam * bend / (r**2 + s**2))
    return _Step(x, z, r, ratio)


def _safe_step(oracle: Oracle, x: Vector, lam: float) -> tuple[_Step, float]:
    """The step from x with the first λ, from `lam` down, that passes the test."""
    failure: Exception = Stalled("no step is short enough, as happens where f jumps in x")
    for _ in range(60):
        try:
            step = _step(oracle, x, lam)
        except _UNUSABLE as error:
            failure, lam = error, lam / 4
            continue
        if step.ratio <= 0.95:
            return step, lam
        lam *= min(0.5, _NU / step.ratio)
    raise failure


def _descend(oracle: Oracle, x: Vector) -> Iterator[tuple[Vector, float, float]]:
    """Iterates from one start, each with ‖y − x‖ and a bound on its residual, until they fail."""
    memory = Anderson(x.size, min(2 * x.size, 100, max(10, 2_000_000 // x.size)))
    horizon = _HORIZON * max(1.0, max_norm(x))
    step, lam = _safe_step(oracle, x, 1.0)
    record, idle, age, slack = np.inf, 0, 0, 0
    while step.r > EPS * norm(step.x) or step.ratio < _NU / 4:
        memory.learn(step.x, step.z)
        trial = _extrapolated(oracle, memory, step, lam)
        slack = slack + 1 if step.ratio < _NU / 4 else 0
        if trial is not None and slack < 3:
            step = trial
        else:
            grown = lam * (4 if slack >= 3 or not step.r else 1)
            step, new = _safe_step(oracle, step.z, grown)
            if new != lam:
                memory.forget()
            lam, slack = new, 0 if new < grown else slack
        if max_norm(step.x) > horizon:
            raise Diverged("the iterates grew without bound")
        residual = step.r / min(1.0, lam)
        yield step.x, step.r, residual
        age += 1
        record, idle = (residual, 0) if residual < 0.9 * record else (record, idle + 1)
        if idle > max(_PATIENCE, age / 2) or lam > 1e30:
            raise Stalled("the residual has stopped falling")
    raise Stalled("the step is down to the rounding error of x")


def _extrapolated(oracle: Oracle, memory: Anderson, step: _Step, lam: float) -> _Step | None:
    """The step from Anderson's point, if it is no longer than the present one."""
    guess = memory.propose(step.x, step.z)
    if guess is None or not np.isfinite(guess).all():
        return None
    try:
        trial = _step(oracle, oracle.project(guess), lam)
    except _UNUSABLE:
        return None
    if norm(trial.z - trial.x) <= norm(step.z - step.x) and trial.ratio <= 1:
        return trial
    memory.forget()
    return None
