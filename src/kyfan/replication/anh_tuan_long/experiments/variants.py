"""Two other readings of Algorithm 2.1's last step, to see which could have given Table 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...._numerics.arrays import Vector
from ....bifunctions import Quadratic
from ....methods import InteriorApproximal, Oracle, State
from ....problem import Problem
from ....sets import Box
from ....stopping import never
from ....subproblems import Cuts
from ... import measure
from ..checks import from_start
from ..settings import Approximal

_ROTATING = np.array([[2.0, 4.0], [-4.0, 2.0]])  # its paths overshoot and turn back
_START = 3.0, 0.0
_STEPS = 60  # enough to come near the solution


@dataclass(frozen=True)
class ProjectsTheIterate(InteriorApproximal):
    """Algorithm 2.1 projecting xᵏ and not x⁰, as the paper's introduction words it.

    Without Hₖ, its update is the first update of Algorithm 2.1 from xᵏ, as H₀ is the whole space.
    """

    half_space: bool = False

    def iterate(self, oracle: Oracle, x: Vector) -> Iterator[State]:
        start = x
        while (first := next(super().iterate(oracle, x), None)) is not None:
            if self.half_space:
                H = Cuts.none(x.size).plus(start - x, x)
                x = oracle.project_sublevel(x, first.details["z"], H)
            else:
                x = first.x
            yield State(x)


def variant_runs(method: Approximal) -> dict[str, Any]:
    """The three updates on a strongly monotone field that circles its solution, 0."""
    problem = Problem(Quadratic(_ROTATING, 0.0, np.zeros(2)), Box(-5.0, 5.0, 2))
    methods = {
        "as_stated": method.build(),
        "with_half_space": ProjectsTheIterate(**method.model_dump(), half_space=True),
        "without_half_space": ProjectsTheIterate(**method.model_dump()),
    }
    runs = {name: measure.traced(problem, m, _START, never, _STEPS) for name, m in methods.items()}
    return {name: {"from_start": from_start(r), "x": r.x} for name, r in runs.items()}
