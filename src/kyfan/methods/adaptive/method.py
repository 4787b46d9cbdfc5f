"""The default for nonsmooth or black-box bifunctions and for general convex sets."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from ..._numerics.arrays import EPS, Vector, max_norm, norm
from ...errors import Stalled
from ..base import Method, State
from ..oracle import Oracle
from ..restarts import UNUSABLE, Restarts
from .anderson import Anderson
from .secant import SIZE_LIMIT, secant_steps
from .step import MAX_EXTRAPOLATION, Trial, first_step, safe_step, trial_step

_RESTART_RADII = (3.0, 9.0, 27.0)  # relative to the best point's size, each wider than the last
_RESTART_SIZE_LIMIT = 1000  # for a larger n, restarts cost much and seldom land near a solution
_MAX_STEP = 1e30  # a λ that moves x by no more than rounding at this size will not move it at any
_DECREASE_RTOL = 1e-9  # an extrapolation must gain more than rounding does, or it could cycle
_PATIENCE = 200  # updates allowed without a tenth off the residual, or as many as the last took
_SECANT_WAIT = 10  # plus n, which is their cost: the slow updates after which secant steps start
_SHORT_RATIO = 0.2  # below this estimate of λL, λ could grow by `_GROWTH` and stay safe
_SHORT_STEPS = 3  # λ grows after so many such steps in a row, since growth clears the memory
_GROWTH = 4  # large, for the same reason


@dataclass(frozen=True)
class AdaptiveExtragradient(Method):
    """The extragradient method with a step size that it finds itself, and acceleration.

    1. y = argmin{λ·f(x, v) + ½‖v − x‖² : v ∈ C} and z = argmin{λ·f(y, v) + ½‖v − x‖² : v ∈ C}.
    2. λ shrinks until λ·(f(x, z) − f(x, y) − f(y, z)) and ‖z − y‖² are small beside ‖y − x‖², and
       grows while they are far smaller.
    3. The next iterate is Anderson's extrapolation of the pairs (x, z) if it shortens the step,
       and is z otherwise. When progress is slow, secant steps on x ↦ y − x are tried too.

    The plain steps converge for a pseudomonotone problem, so a run that fails begins again with
    those. Then it restarts from seeded points, and ends on its best one. It is a poor choice where
    `Newton` applies, and when the variables differ in scale by many orders of magnitude.
    """

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        runs = Restarts(oracle.problem, first := first_step(oracle, x), max_norm(x))
        yield from runs.attempt("extragradient", _descend(oracle, first))
        later = [_descend(oracle, first, plain=_PATIENCE)]
        later += [_restart(oracle, runs, factor) for factor in _RESTART_RADII]
        for steps in later if x.size <= _RESTART_SIZE_LIMIT else ():
            for point in runs.last, runs.best:
                if not runs.finished:
                    runs.confirm(point)
            if runs.finished:
                break
            yield from runs.attempt("restart", steps)
        yield from runs.return_to_best()
        raise runs.failures[0]


def _restart(oracle: Oracle, runs: Restarts[Trial], factor: float) -> Iterator[Trial]:
    size = max_norm(runs.best.x) or max_norm(runs.start.x) or 1.0
    x = runs.random_point(runs.best.x, factor * (size + abs(runs.best.x)))
    yield from _descend(oracle, first_step(oracle, x))


def _descend(oracle: Oracle, step: Trial, plain: int = 0) -> Iterator[Trial]:
    """Steps from one start, until one shows that the run has failed.

    The first `plain` go without acceleration, which leads outward where f fades.
    """
    n, memory = step.x.size, Anderson(step.x.size)
    short_steps, least_lam, secant_wait = 0, np.inf, _SECANT_WAIT + n
    slow_fall, slow_fall_at = np.inf, 0  # the residual when it last fell by a tenth, and when
    fast_fall, fast_fall_at = np.inf, 0  # the same for a fall to a quarter
    for k in count():
        short_steps = short_steps + 1 if step.ratio < _SHORT_RATIO else 0
        if _is_rounding(step) and (not short_steps or step.lam > _MAX_STEP):
            raise Stalled("the step is down to the rounding error of x")
        memory.add(step.x, step.z)
        new, accelerate, grow = None, k >= plain, short_steps >= _SHORT_STEPS
        if accelerate and k - fast_fall_at > secant_wait and n <= SIZE_LIMIT:
            new, fast_fall_at = secant_steps(oracle, step), k
            if new:
                memory.clear()
            else:
                secant_wait *= 2
        if accelerate and not grow:
            new = new or _extrapolated(oracle, memory, step)
        new = new or safe_step(oracle, step.z, step.lam * (_GROWTH if grow else 1))
        if new.lam != step.lam:
            memory.clear()
        if not accelerate and new.lam < least_lam / 2:  # f is still growing on the way in
            least_lam, plain = new.lam, max(plain, k + _PATIENCE // 4)
        if grow and new.lam < _GROWTH * step.lam:
            short_steps = 0
        step = new
        yield step
        if step.residual < fast_fall / 4:
            fast_fall, fast_fall_at = step.residual, k
        if step.residual < 0.9 * slow_fall or not accelerate:
            slow_fall, slow_fall_at = step.residual, k
        if k - slow_fall_at > max(_PATIENCE, slow_fall_at):
            raise Stalled("the residual has stopped falling")


def _is_rounding(step: Trial) -> bool:
    """Whether both prox steps are lost in the rounding of x."""
    x = step.x
    return step.r <= EPS * norm(x) and bool((abs(step.z - x) <= EPS * abs(x)).all())


def _extrapolated(oracle: Oracle, memory: Anderson, step: Trial) -> Trial | None:
    """The step from Anderson's point, if it is shorter than the present one."""
    guess = memory.propose(step.x, step.z)
    if guess is None or not max_norm(guess) < MAX_EXTRAPOLATION * step.size:
        return None
    try:
        trial = trial_step(oracle, oracle.project(guess), step.lam)
        if trial.length < (1 - _DECREASE_RTOL) * step.length and trial.ratio <= 1:
            return trial
    except UNUSABLE:
        pass
    memory.clear()
    return None
