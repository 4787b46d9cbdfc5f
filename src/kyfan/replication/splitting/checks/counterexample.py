"""The runs on the counterexample to Theorem 3.2: exact, and by the library."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ....methods import Splitting
from ....problems.papers import splitting as examples
from ....stopping import never
from ... import measure
from .closed_form import PARTS

EDGE = 1
"""Where G jumps. The proof fails its check if the library's G jumps elsewhere."""

START = Fraction(5, 2)
"""Any start in [1, 4] would do. From this one no iterate meets the jump of G exactly, where
rounding could send the library to the other side."""

UPDATES = 100
"""Enough to show the iterates settle, and few enough to compute in rationals."""


class Update(NamedTuple):
    step: Fraction
    x: Fraction
    bar: Fraction
    new: Fraction


def step_size(k: Any) -> Any:
    """λₖ, in the arithmetic of k."""
    return 1 / (k + 1)


def later_steps(bar: Any, step: Any, jump: Callable[[Any], Any] = examples.jump) -> Any:
    """The prox steps of f₂ and f₃. That of g·(y − u) from u is u − λg, where that is in C."""
    tilde = bar - step * jump(bar)
    return tilde + step * jump(tilde)


def exact_path() -> list[Update]:
    """3-CSA in rationals."""
    x, found = START, []
    for k in range(1, UPDATES + 1):
        step = step_size(Fraction(k))
        bar = x - step * x
        found.append(Update(step, x, bar, x := later_steps(bar, step)))
    return found


def counterexample_runs() -> dict[str, Any]:
    """The library's 3-CSA and SAL on the counterexample, and the exact iterates of 3-CSA."""
    found: dict[str, Any] = {"exact": [float(START), *(float(u.new) for u in exact_path())]}
    for name, parts in PARTS.items():
        problem = examples.counterexample(parts)
        result = measure.traced(problem, Splitting(step_size), [float(START)], never, UPDATES)
        found[name] = np.ravel(np.asarray(result.history.x))
    return found
