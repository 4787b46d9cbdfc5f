"""One method on one problem. Whatever happens, the outcome is a row."""

import math
import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..._checks.start import starting_point
from ...errors import EvaluationError, NotApplicable, SubproblemError
from ...problem import Problem
from ...result import Status
from ...solve import Progress, solve
from ...stopping import never
from .classes import classify
from .entrants import LIBRARY, PROPOSED, Job, Setup, has_step, methods_of, problems_of
from .rows import best_run, work_to_reach
from .settings import Rules
from .worker import isolated

_GRACE = 5.0
"""Seconds past its time limits after which a trial that is stuck inside an update is killed."""

_SPACING = 1.02
"""The residual is measured whenever the work has grown by this factor, as it can cost more than an
update does."""

_CURVE_POINTS = 40
"""Points stored for a curve: ten for each power of ten in the default budget."""


def run(problem: Problem, setup: Setup, rules: Rules, limit: int) -> dict[str, Any]:
    """Run a method until the problem's own residual is within `tol`, or `limit` work is spent."""
    start, _ = starting_point(problem, None, feasible=True)
    form, method = setup(problem, start)
    work, residuals = [0], [problem.residual(start)]
    nit, spent, x = 0, 0, start

    def measure() -> None:
        work.append(spent)
        try:
            residuals.append(problem.residual(x))
        except (EvaluationError, SubproblemError):  # some methods leave C, and f's domain
            residuals.append(np.inf)

    def judge(news: Progress) -> bool:
        nonlocal nit, spent, x
        # An update that uses nothing from the oracle still costs 1, or it would never end.
        if (total := max(sum(news.counts), news.nit)) <= limit:
            nit, spent, x = news.nit, total, news.x
            if spent >= _SPACING * work[-1]:
                measure()
        return total >= limit or residuals[-1] <= rules.tol

    result = solve(
        form,
        method,
        x0=start,
        tol=0.0,
        max_iter=0 if residuals[0] <= rules.tol else limit,
        time_limit=rules.time_limit,
        stop=never,
        track_residual=False,
        callback=judge,
    )
    if spent > work[-1]:
        with np.errstate(all="ignore"):
            measure()
    status, message = str(result.status), result.message
    if residuals[-1] <= rules.tol:
        status, message = "solved", ""
    elif result.status is Status.CALLBACK:
        status, message = "budget", ""
    return {
        "status": status,
        "message": message,
        "nit": nit,
        "work": spent,
        "residual": residuals[-1],
        "cpu_time": result.cpu_time,
        "curve": {"work": np.array(work), "best": np.fmin.accumulate(residuals)},
    }


def _least(found: dict[str, Any], work: int) -> float:
    """The least residual of a run within this much work."""
    return float(found["curve"]["best"][found["curve"]["work"] <= work][-1])


def trial(problem: Problem, setup: Setup, rules: Rules) -> dict[str, Any]:
    """The untuned run, with a summary of each step's run under "grid".

    The other steps get the `screening` fraction of the budget, and the one that leads then gets all
    of it. No run goes on past the least work that has solved the problem.
    """
    runs: dict[float, dict[str, Any]] = {}
    limits: dict[float, int] = {}

    def attempt(scale: float, limit: int) -> None:
        limit = min([limit, *(r["work"] for r in runs.values() if r["status"] == "solved")])
        scaled = setup if scale == 1 else partial(setup, scale=scale)
        with suppress(NotApplicable) if runs else nullcontext():
            runs[scale], limits[scale] = run(problem, scaled, rules, limit), limit

    attempt(1.0, rules.budget)
    short = math.ceil(rules.screening * rules.budget)
    for scale in sorted(set(rules.scales) - {1.0}, reverse=True) if has_step(setup) else ():
        attempt(scale, short)
    going = [s for s, r in runs.items() if r["work"] > short or r["status"] == "budget"]
    leader = min(going, key=lambda scale: _least(runs[scale], short), default=1.0)
    solved_early = any(r["status"] == "solved" and r["work"] <= short for r in runs.values())
    if leader != 1 and short < rules.budget and not solved_early:
        attempt(leader, rules.budget)

    grid = [_summary(scale, limits[scale], found, rules) for scale, found in runs.items()]
    best = best_run(grid)["scale"]
    row = runs[1.0] | {"curve": _thinned(runs[1.0]["curve"]), "grid": grid}
    return row if best == 1 else row | {"best_curve": _thinned(runs[best]["curve"])}


def _summary(scale: float, limit: int, found: dict[str, Any], rules: Rules) -> dict[str, Any]:
    """A run in brief. "coarse" and "fine" are the work to reach `coarse_tol` and `tol`, or None."""
    curve = found["curve"]
    return {
        "scale": scale,
        "limit": limit,
        "status": found["status"],
        "coarse": work_to_reach(curve, rules.coarse_tol),
        "fine": work_to_reach(curve, rules.tol),
        "least": _rounded(curve["best"][-1]),
        "cpu_time": _rounded(found["cpu_time"]),
    }


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _thinned(curve: dict[str, Any]) -> dict[str, Any]:
    """A curve with few points and digits, so that the record stays small."""
    work, best = curve["work"], curve["best"]
    marks = np.geomspace(1, max(work[-1], 1), _CURVE_POINTS)
    kept = np.setdiff1d(np.searchsorted(work, marks).clip(max=work.size - 1), 0)
    return {"work": [0, *work[kept]], "best": [best[0], *map(_rounded, best[kept])]}


def _trials(job: Job, rules: Rules) -> Callable[[str], dict[str, Any]]:
    """From a problem's name to the job's trial on it. The worker calls this, and so loads plugins.

    On its paper's own example a method is not screened, so that no step is missed there.
    """
    setup = methods_of(job.method_source)[job.method]
    problems = problems_of(job.problem_source, None)
    import_module("scipy.optimize")  # or the first trial would count loading it as its own time

    def outcome(name: str) -> dict[str, Any]:
        own = job.method in PROPOSED and PROPOSED[job.method].example == name
        given = rules.model_copy(update={"screening": 1.0}) if own else rules
        try:
            return trial(problems[name](), setup, given)
        except NotApplicable as refusal:
            return {"status": "not_applicable", "message": str(refusal)}
        except Exception as error:
            return {"status": "error", "message": f"{type(error).__name__}: {error}"}

    return outcome


def _cpu_time() -> float:
    """Seconds used by this process and by its finished workers."""
    return sum(os.times()[:4])


def run_rows(parameters: Mapping[str, Any]) -> tuple[list[dict[str, Any]], float]:
    """Run one method on one source's problems. Returns the rows and the CPU seconds used."""
    job, rules = Job(**parameters["job"]), Rules(**parameters["rules"])
    setup, started = methods_of(job.method_source)[job.method], _cpu_time()
    seconds = rules.time_limit * (rules.most_runs if has_step(setup) else 1) + _GRACE
    problems = problems_of(job.problem_source, parameters["problems"])
    outcomes = list(isolated(partial(_trials, job, rules), problems, seconds))
    rows: list[dict[str, Any]] = []
    for (name, build), outcome in zip(problems.items(), outcomes, strict=True):
        problem = build()
        kind = classify(problem, name if job.problem_source == LIBRARY else None)
        row = {"method": job.method, "problem": name, "n": problem.n, **kind._asdict()}
        rows.append(row | outcome)
    return rows, _cpu_time() - started
