"""The runs on Example 4.3, behind Table 5 and Figure 1."""

from collections import defaultdict
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ...._numerics.arrays import Vector, norm
from ....methods import Splitting
from ....problems.papers import splitting as examples
from ... import measure
from .. import published
from ..checks import closed_form
from ..checks.closed_form import PARTS
from ..settings import BallRuns, FigureRuns, Rivals
from .race import contenders, seconds_to_origin, to_origin

FLOOR = 1e-13
"""An error below the bottom of Figure 1's axes, at which a run has nothing more to show."""


def random_start(seed: int, m: int) -> Vector:
    """A start drawn uniformly from [0, 1]ᵐ, which lies outside the unit ball."""
    return np.random.default_rng([seed, m]).uniform(0, 1, m)


def ball_runs(seed: int, ball: BallRuns) -> list[dict[str, Any]]:
    """Example 4.3: the general method, timed beside the paper's closed form."""
    found = []
    for m in ball.sizes:
        x0 = random_start(seed, m)
        problems = {name: examples.example_3(m, parts) for name, parts in PARTS.items()}
        for eps in ball.tolerances:
            row: dict[str, Any] = {"m": m, "eps": eps, "stopped": True}
            tasks: dict[str, Any] = {}
            for name, problem in problems.items():
                run = problem, Splitting(), x0, eps, ball.max_iter
                result = to_origin(*run)
                row[name] = result.nit
                row["stopped"] &= result.status == "rule_met"
                tasks[name] = partial(seconds_to_origin, *run)
                shortcut = partial(closed_form.iterations, name, x0, eps)
                tasks[f"{name}, closed form"] = partial(measure.clocked, shortcut)
            found.append(row | {"times": measure.cpu_times(tasks, ball.repeats)})
    return found


def seed_spread(seed: int, ball: BallRuns) -> dict[str, Any]:
    """Example 4.3 by the closed forms: the counts from many random starts, and their bounds.

    The counts grow with the length of the start, up to the length `closed_form.REACH`.
    """
    sizes = []
    for m in ball.sizes:
        lengths = [norm(random_start(seed + i, m)) for i in range(ball.seeds)]
        projected = _outcomes(lengths, ball.tolerances, projected=True)
        unprojected = _outcomes(lengths, ball.tolerances, projected=False)
        sizes.append({"m": m, "projected": projected, "unprojected": unprojected})
    (inside,) = _outcomes([1.0], ball.tolerances, projected=True)
    (anywhere,) = _outcomes([closed_form.REACH], ball.tolerances, projected=True)
    return {"sizes": sizes, "inside": inside["counts"], "anywhere": anywhere["counts"]}


def _outcomes(
    lengths: list[float], tolerances: list[float], projected: bool
) -> list[dict[str, Any]]:
    """Each set of counts that occurs, the first start's first, with the starts that give it."""
    counts = [closed_form.counts(name, lengths, tolerances, projected) for name in PARTS]
    groups = defaultdict(list)
    for length, *rows in zip(lengths, *counts, strict=True):
        groups[tuple(map(tuple, rows))].append(length)
    return [
        {
            "counts": dict(zip(PARTS, rows, strict=True)),
            "fraction": len(group) / len(lengths),
            "shortest": min(group),
            "longest": max(group),
        }
        for rows, group in groups.items()
    ]


def figure_runs(seed: int, rivals: Rivals, figure: FigureRuns) -> list[dict[str, Any]]:
    """Example 4.3: the error of five methods, for a fixed number of iterations or down to `FLOOR`.

    3-CSA and SGA are also timed in closed form, which leaves out the library's overhead.
    """
    found = []
    entrants = {name: method for name, method in contenders(rivals).items() if "GEA" not in name}
    floor = min(FLOOR, figure.target)
    for m in figure.sizes:
        x0 = random_start(seed, m)
        problems = {name: examples.example_3(m, PARTS.get(name, 3)) for name in entrants}
        clocks: dict[str, list[Vector]] = {name: [] for name in entrants}
        errors = {}
        for repeat in range(figure.repeats):
            for name, method in entrants.items():
                # Only Figure 1's own curves are drawn against time. The rest are timed to arrival.
                drawn = m in published.FIGURE_1_SIZES and name in published.FIGURE_1_METHODS
                eps = floor if drawn or repeat == 0 else figure.target
                run = to_origin(problems[name], method, x0, eps, figure.iterations, repeat == 0)
                clocks[name].append(run.history.cpu_time)
                if run.history.x is not None:
                    errors[name] = np.linalg.norm(run.history.x, axis=1)
        bare = _closed_form_times(x0, rivals, figure)
        for name, error in errors.items():
            reached = np.flatnonzero(error <= figure.target)
            found.append(
                {
                    "m": m,
                    "name": name,
                    "error": error,
                    "cpu_time": np.min([c for c in clocks[name] if c.size == error.size], axis=0),
                    "reached": reached[0] if reached.size else None,
                    "times": [clock[reached[0] if reached.size else -1] for clock in clocks[name]],
                    "closed_form_times": bare.get(name) if reached.size else None,
                }
            )
    return found


def _closed_form_times(x0: Vector, rivals: Rivals, figure: FigureRuns) -> dict[str, list[float]]:
    """The times that the closed forms of 3-CSA and SGA take to reach the target."""
    paths = {
        "3-CSA": partial(closed_form.iterates, "3-CSA", x0),
        "SGA": partial(closed_form.subgradient_iterates, x0, rivals.sga_rho),
    }

    def seconds(name: str) -> float:
        path = islice(paths[name](), figure.iterations)
        return measure.clocked(lambda: any(norm(x) <= figure.target for x in path))

    return measure.cpu_times({name: partial(seconds, name) for name in paths}, figure.repeats)
