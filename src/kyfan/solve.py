"""The one driver: it owns stopping, timing, history and reporting for every method."""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, nullcontext
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._checks.confirmation import Estimate, estimate, origin_size
from ._checks.diagnosis import explain
from ._checks.outcome import Ending, conclude
from ._checks.schedule import Schedule
from ._checks.start import starting_point
from ._numerics import deadline
from ._numerics.arrays import Vector, in_range, max_norm, norm, require_callable
from .errors import Diverged, EmptySetError, EvaluationError, Stalled, SubproblemError
from .methods import Counts, Method, Oracle, State, default_method
from .problem import Model, Problem, as_problem
from .result import History, Result, Status
from .stopping import Rule

_GRACE = 0.4  # seconds past the time limit in which the start and the last point may be measured
_MAX_UNMEASURED = 3  # so many residuals in a row that cannot be computed end a run; one need not
_DIVERGENCE = 1e40  # an iterate this many times larger than the start has diverged

_OUT_OF_TIME = Status.TIME_LIMIT, "Reached the time limit. Raise it, or loosen tol."


class Progress(NamedTuple):
    """What a callback receives after each update. `residual` is NaN if it was not measured."""

    nit: int
    x: Vector
    residual: float
    counts: Counts
    state: State


def solve(
    problem: Problem | Model,
    method: Method | None = None,
    *,
    x0: ArrayLike | None = None,
    tol: float | None = None,
    max_iter: float = 10_000,
    time_limit: float | None = None,
    stop: Rule | None = None,
    callback: Callable[[Progress], bool | None] | None = None,
    progress: bool = False,
    keep_iterates: bool = False,
    track_residual: bool = True,
) -> Result:
    """Find x in C with f(x, y) ≥ 0 for all y in C.

    Parameters
    ----------
    problem : a `Problem`, or a `Game`
    method : one of `kyfan.methods`; by default it is chosen from the problem's structure
    x0 : the start; by default the problem's own, or else the point of C nearest to 0
    tol : a bound on the residual of a success. By default it is 1e-8, and is waived for a point
        that is accurate to rounding. Either way a Newton step must confirm the point
    max_iter, time_limit : limits in updates and in wall-clock seconds
    stop : a rule from `kyfan.stopping` that ends the run in place of the residual test
    callback : called with a `Progress` after each update; returning True ends the run
    progress : show a progress bar on stderr
    keep_iterates : store every iterate in `result.history.x`
    track_residual : with `stop`, False saves a prox step an update and leaves NaN in the history

    Raises
    ------
    ValueError, TypeError
        For bad input. A run that starts and then fails returns a status instead.
    KeyboardInterrupt
        On Ctrl-C, with the best point so far in the exception's attribute `result`.
    """
    if method is not None and not isinstance(method, Method):
        raise TypeError(f"method must be an object such as methods.NestedCuts(), not {method!r}")
    if tol is not None:
        in_range(tol, "tol", closed_below=True)
    if not isinstance(max_iter, Real) or not (
        max_iter == math.inf or 0 <= max_iter == max_iter // 1
    ):
        raise ValueError(f"max_iter must be a whole number of at least 0; got {max_iter!r}")
    if time_limit not in (None, np.inf):
        in_range(time_limit, "time_limit", closed_below=True)
    require_callable(stop, "stop", optional=True)
    require_callable(callback, "callback", optional=True)

    end = time.monotonic() + (math.inf if time_limit is None else time_limit)
    controls = _Controls(max_iter, end, stop, callback, progress)
    run = _Run(as_problem(problem), tol, keep_iterates, stop is None or track_residual, controls)
    # Overflow and NaN are caught by value, and reported with their cause.
    with np.errstate(all="ignore"), run.cleanup:
        try:
            return run.result(run.attempts(method, x0))
        except KeyboardInterrupt as interrupt:
            with deadline.until(0.0):
                ending = run.ending(Status.INTERRUPTED, "Interrupted.", best=True, solving=False)
            interrupt.result = run.result(ending)
            interrupt.add_note(
                "The best point so far is in this exception's `result`; at a prompt, "
                "`sys.last_value.result.x`."
            )
            raise


def _until(end: float) -> AbstractContextManager[None]:
    """A time limit, which leaves an outer one in force if there is none."""
    return deadline.until(end) if end < math.inf else nullcontext()


def _progress_bar(name: str, total: float) -> AbstractContextManager[Any]:
    from tqdm import tqdm

    return tqdm(desc=name, total=int(total) if total < math.inf else None)


class _Controls(NamedTuple):
    """How the caller ends and watches a run. `end` is a value of `time.monotonic`."""

    max_iter: float
    end: float
    stop: Rule | None
    callback: Callable[[Progress], bool | None] | None
    progress: bool


class _Run:
    """A run in progress. `x` is always the last iterate that was recorded.

    Attributes
    ----------
    best : the least residual so far, and its point
    start : the start as it was given, if it was
    first : the point at which the run began
    resumed_at : the update after which a fallback took over, whose point is already judged
    halted : whether a limit, the callback or a rule has ended the run
    found : the estimate of x's error, if one has been made
    """

    def __init__(
        self,
        problem: Problem,
        tol: float | None,
        keep_iterates: bool,
        measured: bool,
        controls: _Controls,
    ) -> None:
        self.problem, self.tol, self.measured, self.name = problem, tol, measured, "none"
        self.oracle = Oracle(problem)
        self.nit, self.cpu_time, self.unmeasured, self.projected = 0, 0.0, 0, False
        self.keep_iterates, self.labels = keep_iterates, problem.common_labels()
        self.found: Estimate | None = None
        self.start: Vector | None = None
        self.bar: Any = None
        self.controls, self.cleanup = controls, ExitStack()
        self.resumed_at, self.halted = -1, False
        self.start_at(np.zeros(problem.n), np.nan)

    def start_at(self, x: Vector, residual: float) -> None:
        self.first, self.x, self.residual, self.best = x, x, residual, (residual, x)
        self.rows = [(residual, np.nan, np.nan, 0.0, 0, 0)]
        self.iterates = [x] if self.keep_iterates else None

    def attempts(self, method: Method | None, x0: ArrayLike | None) -> Ending:
        """Run the method, or the default and its fallbacks. Of failures, the best one counts."""
        endings = [self.attempt(partial(self.begin, method, x0), default=method is None)]
        fallbacks = iter(self.problem.fallbacks(self.first) if method is None else ())
        while not (endings[-1].success or self.halted):
            if (fallback := next(fallbacks, None)) is None:
                return min(endings, key=lambda ending: ending.residual)
            endings.append(self.attempt(partial(self.resume, fallback), default=True))
        return endings[-1]

    def attempt(self, prepare: Callable[[], None], default: bool) -> Ending:
        """Run one method until it ends, and judge its point, within the time limit."""
        end = self.controls.end
        try:
            with _until(end + _GRACE):
                prepare()
            with _until(end):
                status, message = self.loop()
        except deadline.Expired:
            if time.monotonic() < end:
                raise  # the limit is that of a run which called this one
            status, message = _OUT_OF_TIME
        self.halted |= status in (Status.MAX_ITER, Status.TIME_LIMIT, Status.RULE_MET)
        best = status is Status.TIME_LIMIT and default
        with _until(end + _GRACE):
            return self.ending(status, message, best, solving=self.controls.stop is None)

    def begin(self, method: Method | None, x0: ArrayLike | None) -> None:
        """Choose and check the start and the method."""
        problem = self.problem
        if (given := problem.x0 if x0 is None else problem.point(x0, "x0")) is not None:
            self.start = given
            self.start_at(given.copy(), np.nan)
        feasible = method is None or method.needs_feasible_start
        x, self.projected = starting_point(problem, given, feasible)
        self.labels = problem.common_labels(x0, "x0", at=x)
        self.start_at(x, np.nan)
        method = method or default_method(problem, x)
        self.name, self.limit = method.name, _DIVERGENCE * max(1.0, max_norm(x))
        method.check(problem)
        self.start_at(x, self.measure(x))
        self.states = method.iterate(self.oracle, x.copy())
        if self.controls.progress:
            self.bar = self.cleanup.enter_context(_progress_bar(self.name, self.controls.max_iter))

    def resume(self, method: Method) -> None:
        """Go on from x with another method."""
        self.states, self.resumed_at = method.iterate(self.oracle, self.x.copy()), self.nit

    def measure(self, x: Vector) -> float:
        """The residual, or NaN."""
        if not self.measured:
            return np.nan
        try:
            residual, self.unmeasured = self.problem.residual(x), 0
        except SubproblemError:
            self.unmeasured += 1
            if self.unmeasured == _MAX_UNMEASURED:
                raise
            return np.nan
        return residual

    def advance(self) -> State | None:
        """Run and record one update, or return None if the method has ended."""
        started = time.process_time()
        try:
            state = next(self.states, None)
        finally:
            self.cpu_time += time.process_time() - started
        if state is None:
            return None
        if not isinstance(state, State) or np.shape(state.x) != self.x.shape:
            raise TypeError(f"{self.name}.iterate must yield State(x), x of {self.x.shape}")
        if not max_norm(state.x) <= self.limit:
            raise Diverged("the iterates grew without bound")
        x = np.array(state.x, dtype=float)
        residual, r = self.measure(x), np.nan if state.r is None else state.r
        work = self.cpu_time, self.oracle.evaluations, self.oracle.subproblems
        self.rows.append((residual, norm(x - self.x), r, *work))
        if self.iterates is not None:
            self.iterates.append(x)
        self.x, self.residual, self.found, self.nit = x, residual, None, self.nit + 1
        if residual <= self.best[0] or math.isnan(self.best[0]):
            self.best = residual, x
        return state

    def verdict(self, schedule: Schedule) -> tuple[Status, str] | None:
        """The end of the run, if x is confirmed or F's noise allows no better point."""
        if not schedule.is_due(self.nit, self.x, self.residual, self.rows[-1][1]):
            return None
        found = self.found = estimate(
            self.problem, self.x, self.residual, self.tol, self.start, self.oracle.known
        )
        if found.confirms(self.residual, self.tol) and found.relative <= schedule.goal(found):
            return Status.SOLVED, "Solved."
        if schedule.stagnant and found.is_noisy and found.at_rounding:
            return explain(Stalled("the residual is down to the noise of F"))
        schedule.postpone(self.nit, self.residual, found)
        return None

    def loop(self) -> tuple[Status, str]:
        """Advance until something ends the run, and say what did."""
        max_iter, end, stop, callback, _ = self.controls
        schedule = Schedule(self.tol, partial(origin_size, self.problem, self.start))
        while True:
            if stop is None and self.nit > self.resumed_at and (ending := self.verdict(schedule)):
                return ending
            if self.halted:
                return Status.CALLBACK, "The callback ended the run."
            if self.nit >= max_iter:
                return Status.MAX_ITER, (
                    f"Reached max_iter = {self.nit}. Raise it if the residual is still falling; "
                    "if not, try another start or method, and check that a solution exists."
                )
            if time.monotonic() >= end:
                return _OUT_OF_TIME
            previous = self.x
            try:
                state = self.advance()
            except (Stalled, Diverged, EmptySetError, EvaluationError, SubproblemError) as error:
                return explain(error)
            if state is None:
                return explain(Stalled("the method's own test takes this point for a solution"))
            if self.bar is not None:
                self.bar.set_postfix_str(f"residual {self.residual:.1e}", refresh=False)
                self.bar.update()
            if callback is not None:
                news = Progress(self.nit, self.x.copy(), self.residual, self.oracle.counts, state)
                answer = callback(news)
                self.halted = isinstance(answer, bool | np.bool_) and bool(answer)
            if stop is not None and stop(previous, state):
                name = getattr(stop, "__name__", repr(stop))
                return Status.RULE_MET, f"The stopping rule {name} was met."

    def ending(self, status: Status, message: str, best: bool, solving: bool) -> Ending:
        """The verdict on the last point, or on the best."""
        residual, x = self.best if best else (self.residual, self.x)
        ending = Ending(x, residual, status, message, self.found if x is self.x else None, solving)
        return conclude(self.problem, ending, self.tol, self.start, self.labels)

    def result(self, ending: Ending) -> Result:
        residuals, *columns = (np.array(column) for column in zip(*self.rows, strict=True))
        if ending.x is self.x:
            residuals[-1] = ending.residual
        step, r, cpu_time, evaluations, subproblems = columns
        iterates = None if self.iterates is None else np.array(self.iterates)
        moved = " The start lay outside C and was projected on it." if self.projected else ""
        return Result(
            x=ending.x,
            success=ending.success,
            status=ending.status,
            message=ending.message + moved,
            nit=self.nit,
            residual=ending.residual,
            method=self.name,
            counts=self.oracle.counts,
            cpu_time=self.cpu_time,
            history=History(residuals, step, r, cpu_time, evaluations, subproblems, iterates),
            error=np.nan if ending.found is None else ending.found.error,
            _multipliers=ending.multipliers,
        )
