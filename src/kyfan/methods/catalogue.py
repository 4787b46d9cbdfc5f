"""The published methods by name, and the one rule that scales their steps to a problem."""

import numpy as np

from .._numerics.arrays import Vector, in_range, max_norm, norm
from ..bifunctions import Operator
from ..errors import EvaluationError
from ..problem import Problem
from ..subproblems import project
from .adaptive_golden_ratio import AdaptiveGoldenRatio
from .armijo_extragradient import ArmijoExtragradient
from .base import Method
from .double_projection import DoubleProjection
from .ergodic import Ergodic
from .extragradient import Extragradient
from .forward_reflected import ForwardReflected
from .general_extragradient import GeneralExtragradient
from .generalized_projection import GeneralizedProjection
from .hybrid_projection import HybridProjection
from .inertial_extragradient import InertialExtragradient
from .interior_approximal import InteriorApproximal
from .interior_cutting_plane import InteriorCuttingPlane
from .interior_extragradient import InteriorExtragradient
from .nested_cuts import NestedCuts
from .popov import Popov
from .projection_contraction import ProjectionContraction
from .self_adaptive_extragradient import SelfAdaptiveExtragradient
from .shrinking_projection import ShrinkingProjection
from .splitting import Splitting
from .subgradient import Subgradient
from .subgradient_extragradient import SubgradientExtragradient
from .tseng import Tseng

PAPER_METHODS: dict[str, type[Method]] = {
    method.__name__: method
    for method in (
        DoubleProjection,
        NestedCuts,
        ShrinkingProjection,
        HybridProjection,
        GeneralizedProjection,
        Splitting,
        InteriorCuttingPlane,
        InteriorApproximal,
        Extragradient,
        GeneralExtragradient,
        ArmijoExtragradient,
        Subgradient,
        Ergodic,
        InteriorExtragradient,
    )
}
"""The five papers' methods, and those that the papers compare them with."""

BASELINES: dict[str, type[Method]] = {
    method.__name__: method
    for method in (
        SelfAdaptiveExtragradient,
        SubgradientExtragradient,
        InertialExtragradient,
        Popov,
        Tseng,
        ProjectionContraction,
        AdaptiveGoldenRatio,
        ForwardReflected,
    )
}
"""The methods in common use today. Each finds its own step."""

_WITHOUT_STEP = ("DoubleProjection", "ShrinkingProjection")
_FOR_OPERATORS = ("Tseng", "ProjectionContraction", "AdaptiveGoldenRatio", "ForwardReflected")

_DECAY = 0.6
"""Steps k^−0.6 have an infinite sum and a finite sum of squares, as the theorems ask, and fall
nearly as slowly as that allows."""

_MAX_STEP = 1.8  # times 1/L, for a vanishing step, since a gradient step above 2/L overshoots
_PROBE_RADIUS = 0.1  # relative to x: wide enough that the slope is not that of a single point
_POWER_ITERATIONS = 20  # L only scales a step, so its first digit is enough


def lipschitz_estimate(problem: Problem, x: Vector) -> float:
    """The largest ‖F(y) − F(x)‖/‖y − x‖ that a power iteration finds in C near x, or else 1."""
    x = project(problem.C, x)
    radius = _PROBE_RADIUS * max(1.0, max_norm(x))
    direction = np.random.default_rng(0).uniform(0.5, 1.0, x.size)
    largest = 0.0
    for _ in range(_POWER_ITERATIONS):
        # Of the two senses, take the one that C leaves more room for.
        ends = (project(problem.C, x + s * radius * direction / norm(direction)) for s in (1, -1))
        y = max(ends, key=lambda end: norm(end - x))
        try:
            direction = problem.f.operator(y) - problem.f.operator(x)
        except EvaluationError:
            break
        if not direction.any():
            break
        largest = max(largest, norm(direction) / norm(y - x))
    return largest or 1.0


def configured(
    name: str, problem: Problem, x0: Vector, scale: float = 1.0, lipschitz: float | None = None
) -> tuple[Problem, Method]:
    """A method with parameters for this problem, and the problem in the form that it needs.

    With s the `scale`, and L the `lipschitz` constant or else the `lipschitz_estimate` at x0:

    - a constant step is s/(2L), a prox weight is L/s, and an adaptive step starts at s/L;
    - a vanishing step is min{1.8, s/k^0.6}/L, so a large s delays the decay and stays stable;
    - a method with no step of its own gets the operator sF/L.

    Other parameters keep their defaults. A method for variational inequalities gets a smooth
    problem as an `Operator`, which has the same solutions; its residual differs, so judge the
    answer with the original problem.
    """
    known = PAPER_METHODS | BASELINES
    if name not in known:
        raise ValueError(f"unknown method {name!r}; choose from {', '.join(known)}")
    in_range(scale, "scale")
    L = lipschitz_estimate(problem, x0) if lipschitz is None else in_range(lipschitz, "lipschitz")
    f, weight, size = problem.f, L / scale, max(1.0, norm(x0))

    def vanishing(k: int) -> float:
        return 1 / (L * max(1 / _MAX_STEP, k**_DECAY / scale))

    if name in _WITHOUT_STEP and f.is_smooth:
        problem = Problem(Operator(lambda x: f.operator(x) / weight), problem.C, x0=problem.x0)
    if name in _FOR_OPERATORS and f.is_smooth and not f.is_operator:
        problem = Problem(Operator(f.operator), problem.C, x0=problem.x0)
    parameters: dict[str, dict[str, object]] = {
        "NestedCuts": {"rho": weight},
        "HybridProjection": {"rho": weight},
        "GeneralizedProjection": {"step": vanishing},
        "Splitting": {"step": vanishing},
        "InteriorCuttingPlane": {"beta": weight},
        "InteriorApproximal": {"beta": weight},
        "Extragradient": {"step": 1 / (2 * weight)},
        "GeneralExtragradient": {"alpha": 1 / (2 * weight), "beta": 1 / (2 * weight)},
        "ArmijoExtragradient": {"rho": 2 / weight},
        "Subgradient": {"step": lambda k: L * size * vanishing(k), "rho": L * size},
        "Ergodic": {"step": vanishing},
        "InteriorExtragradient": {"step": InteriorExtragradient.nu / weight},
        **{baseline: {"initial_step": 1 / weight} for baseline in BASELINES},
    }
    return problem, known[name](**parameters.get(name, {}))
