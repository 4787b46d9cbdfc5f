"""The words for how a run ended, and for why a point is or is not a solution."""

import numpy as np

from .._numerics.arrays import Vector
from .._numerics.labels import Labels
from ..errors import Diverged, EmptySetError, EvaluationError, Stalled
from ..result import Status
from .confirmation import Estimate, residual_bound
from .correction import NOISIEST

_MAX_NAMED = 3  # the components that a failure names: as many as fit a line
_NEGLIGIBLE = 1e-3  # a component whose error is below this fraction of the worst is not named
_MIN_SINGLE_NOISE = 1e-8  # rounding to single precision leaves a relative noise above this


def explain(error: Exception) -> tuple[Status, str]:
    """The status and advice for an exception that ended a run."""
    if isinstance(error, Stalled):
        return Status.STALLED, (
            f"Stalled: {error}. If the estimated error is small, loosen tol; if not, try another "
            "start or method, and check that a solution exists."
        )
    if isinstance(error, EmptySetError):
        return Status.STALLED, (
            "Stalled: the cuts leave no point of C. If the residual is small this is rounding, so "
            "loosen tol; if not, the problem may have no Minty solution, so try another method."
        )
    if isinstance(error, Diverged):
        return Status.DIVERGED, (
            f"Diverged: {error}. The problem may have no solution; try bounding the set, "
            "another start, or a shorter step."
        )
    if isinstance(error, EvaluationError):
        return Status.FAILED, (
            f"Failed: {error}. Try shrinking C to where the function is defined, another start, "
            "or a shorter step."
        )
    return Status.FAILED, f"Failed: {error}. Try a shorter step, or rescale the problem."


def assessment(residual: float, tol: float | None, found: Estimate | None) -> str:
    """The residual and the estimated error, and what follows from them."""
    if np.isnan(residual):
        exact = found is not None and found.confirms(residual, tol)
        return f"The residual was not measured{', but x is accurate to rounding' * exact}."
    bound = residual_bound(tol)
    small = residual <= bound
    text = f"The residual {residual:.2g} is {'within' if small else 'above'} tol = {bound:g}"
    if found is None:
        return f"{text}, but x was not confirmed." if small else f"{text}."
    error = f"the estimated error is {found.error:.1e}"
    if found.confirms(residual, tol):
        text += f", and {error}." if small else f", but x is accurate to rounding: {error}."
    elif not small:
        text += f", and {error}." if np.isfinite(found.error) else "."
    elif found.doubt:
        text += f", but x is not confirmed: {found.doubt}."
    else:
        text += (
            f", but x is not near a solution: {error}, or {found.relative:.1e} in relative terms. "
            "A residual is also small in small units, where prices collapse towards 0, and where F "
            "vanishes only at infinity."
        )
    if found.is_noisy and found.at_rounding:
        noise = f"{found.precision:.0e}"
        if _is_single_precision(found):
            noise += ", as in single precision (float32)"
        text += f" F has a relative noise of {noise}, which limits the accuracy."
    return text


def _is_single_precision(found: Estimate) -> bool:
    """Whether F's values are float32 numbers. Noise alone may also come from a jump in F."""
    F = found.operator
    if F is None or not _MIN_SINGLE_NOISE <= found.precision <= NOISIEST:
        return False
    return bool((F.astype(np.float32) == F).all())


def worst_components(
    x: Vector, step: Vector, found: Estimate | None, tol: float | None, labels: Labels
) -> str:
    """The components furthest from holding: by the prox step, or by their errors if it is small."""
    sizes, measure = np.abs(step), "residual"
    if sizes.max() <= residual_bound(tol) and found is not None and found.entrywise is not None:
        sizes, measure = found.entrywise, "relative error"
    named = [
        f"x[{i if labels is None else labels[i]!r}] = {x[i]:.6g} ({measure} {sizes[i]:.2g})"
        for i in np.argsort(-sizes, kind="stable")[:_MAX_NAMED].tolist()
        if sizes[i] > _NEGLIGIBLE * sizes.max()
    ]
    return f"Furthest from holding: {', '.join(named)}." if named else ""
