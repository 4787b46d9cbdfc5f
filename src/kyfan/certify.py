"""Checks of an answer that do not depend on how it was found."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._checks.confirmation import estimate, objection
from ._checks.diagnosis import assessment, worst_components
from ._checks.modulus import modulus
from ._numerics.arrays import Vector, in_range, max_norm, norm
from ._numerics.linalg import times
from ._numerics.tolerances import ROUNDING
from .bifunctions import CostDifference
from .errors import EvaluationError, SubproblemError
from .problem import Model, Problem, as_problem
from .sets import ConvexSet, Polyhedron

_QP_RTOL = 1e-13  # the error of a prox step by an active-set method
_CONIC_RTOL = 1e-8  # and by a conic solver


@dataclass(frozen=True)
class Certificate:
    """How far a point is from solving a problem.

    Attributes
    ----------
    infeasibility : the largest amount by which x breaks a constraint
    residual : ‖x − p‖∞, where p minimises f(x, y) + ½‖y − x‖² over C
    gap : the regularised gap −f(x, p) − ½‖p − x‖². In C it is zero at a solution and positive
        elsewhere; outside C it can be negative
    distance_bound : a bound on ‖x − x*‖₂ for the one solution x*, or None where no modulus of
        strong monotonicity can be computed
    gains : for a game, what each player would gain from its best deviation, or else None
    caveat : why the residual and gap are missing or prove nothing, or else None
    success : whether x is a solution, by the test that `solve` applies
    error : the estimated distance (max norm) to a solution, as in `Result`
    message : the reasons for the verdict
    """

    infeasibility: float
    residual: float
    gap: float
    distance_bound: float | None = None
    gains: dict[Hashable, float] | None = None
    caveat: str | None = None
    success: bool = False
    error: float = np.nan
    message: str = ""

    def __str__(self) -> str:
        bound = self.distance_bound
        lines = {
            "verdict": f"{'A' if self.success else 'Not a'} solution. {self.message}".strip(),
            "infeasibility": f"{self.infeasibility:.3g}",
            "residual": f"{self.residual:.3g}",
            "regularised gap": f"{self.gap:.3g}",
            "estimated error": f"{self.error:.3g}",
            "distance to solution": "no bound known" if bound is None else f"at most {bound:.3g}",
        }
        if self.gains:
            player, gain = max(self.gains.items(), key=lambda item: item[1])
            lines["best deviation"] = f"gains {gain:.3g}, for {player}"
        if self.caveat:
            lines["caveat"] = self.caveat
        return "\n".join(f"{name:<22}{text}" for name, text in lines.items())


def certify(problem: Problem | Model, x: ArrayLike, tol: float | None = None) -> Certificate:
    """Judge any point, inside C or not. `tol` means what it does in `solve`.

    Where f(x, ·) is undefined the residual and gap are infinite, and where its prox step cannot be
    computed they are NaN. The `caveat` then says why.
    """
    problem = as_problem(problem)
    if tol is not None:
        in_range(tol, "tol", closed_below=True)
    point, f = problem.point(x), problem.f
    infeasibility = problem.C.violation(point)
    with np.errstate(all="ignore"):
        labels, failure = problem.common_labels(x, at=point), None
        try:
            d = problem.prox_step(point)
            gap = 0.0 - f.section(point)(d) - float(d @ d) / 2
        except EvaluationError as error:
            return Certificate(infeasibility, np.inf, np.inf, caveat=str(error), error=np.inf)
        except SubproblemError as error:
            d, gap, failure = np.full(point.size, np.nan), np.nan, str(error)
        residual = max_norm(d)
        found = estimate(problem, point, residual, tol, problem.x0)
        stationary, flaw = found.confirms(residual, tol), None
        if not problem.is_convex:
            flaw = "f(x, ·) is not known to be convex, so a zero residual shows only stationarity"
        elif stationary or not failure:
            flaw = objection(problem, point)
        worst = "" if stationary else worst_components(point, d, found, tol, labels)
        return Certificate(
            infeasibility,
            residual,
            max(gap, 0.0) if infeasibility == 0 else gap,
            None if flaw or failure else _distance_bound(problem, point, d),
            problem.deviation_gains(point),
            flaw or failure,
            stationary and not flaw,
            found.error,
            " ".join(filter(None, (assessment(residual, tol, found), worst, problem.note))),
        )


def _distance_bound(problem: Problem, x: Vector, d: Vector) -> float | None:
    """‖d‖ + ‖v‖/μ and an allowance for rounding, where p = x + d is the prox point.

    The optimality of p puts v = ∂₂f(p, p) − ∂₂f(x, p) − d in ∂₂f(p, p) + N_C(p). That map is
    μ-strongly monotone and holds 0 at x*, so ‖p − x*‖ ≤ ‖v‖/μ. Costs cancel out of v.
    """
    f, C, p = problem.f, problem.C, x + d
    if (known := problem.strong_monotonicity()) is not None:
        mu, lipschitz = known
        v, terms = (1 + lipschitz) * norm(d), lipschitz * norm(x)
    elif (found := modulus(problem)) is not None:
        coupled = [leaf for leaf in f.leaves if not isinstance(leaf, CostDifference)]
        mu, v = found, norm(sum((g.operator(p) - g.subgradient(x, p) for g in coupled), -d))
        jacobians = (J for leaf in f.leaves if (J := leaf.jacobian(p)) is not None)
        terms = sum(norm(times(abs(J), np.abs(x) + np.abs(d))) for J in jacobians)
    else:
        return None
    if not mu > 0:
        return None
    closed_form = isinstance(C, Polyhedron) and C.is_box
    accuracy = ROUNDING if closed_form else _CONIC_RTOL if isinstance(C, ConvexSet) else _QP_RTOL
    size = norm(x) + norm(d)
    return norm(d) + v / mu + accuracy * (size + (size + terms + norm(f.operator(x))) / mu)
