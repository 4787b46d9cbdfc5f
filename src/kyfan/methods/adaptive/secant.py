"""Newton's method on the prox map, for when extrapolation from past iterates is too slow.

`_checks.correction` differences the prox map too, but it judges a point: it takes a few directions,
and counts the residual that they leave as error. This seeks a solution: it takes all n, and ignores
the directions of zero slope.
"""

import numpy as np

from ..._numerics.arrays import Vector, max_norm, norm
from ..oracle import Oracle
from ..restarts import UNUSABLE
from .step import MAX_EXTRAPOLATION, Trial, trial_step

SIZE_LIMIT = 300  # each step takes n prox steps and a dense factorisation
_MIN_DIFFERENCE = 1e-8  # about √EPS, relative to x; over a shorter step rounding hides the slope
_MAX_DIFFERENCE = 1e-6  # relative to x; a longer step would often cross a kink of the prox map
_RANK_RTOL = 1e-9  # smaller singular values are the error of the differences
_ENOUGH_FALL = 1e-4  # after this fall in the residual, the cheaper steps get their turn again
_MAX_ITER = 12  # Newton's method converges within these if it converges quickly at all
_MAX_IDLE = 4  # steps that may pass before the residual first halves


def secant_steps(oracle: Oracle, step: Trial) -> Trial | None:
    """A step from a point with at most half the residual, if a few Newton steps find one.

    The steps are not damped, and the residual may rise on the way: in a curved, narrow valley a
    monotone search only creeps.
    """
    best, x, idle = step, step.x, 0
    try:
        for _ in range(_MAX_ITER):
            guess = x + _newton_move(oracle, x, step.lam)
            if not max_norm(guess) < MAX_EXTRAPOLATION * step.size:
                break
            trial = trial_step(oracle, oracle.project(guess), step.lam)
            x, idle = trial.z, idle + 1
            if trial.r < best.r / 2 and trial.ratio <= 1:
                best, idle = trial, 0
            patience = _MAX_IDLE if best is step else 0
            if idle > patience or best.r < _ENOUGH_FALL * step.r:
                break
    except (*UNUSABLE, np.linalg.LinAlgError):
        pass
    return None if best is step else best


def _newton_move(oracle: Oracle, x: Vector, lam: float) -> Vector:
    """The move that zeroes a linear model of prox(x) − x, fitted to nearby points of C."""
    g = oracle.prox(lam, x, x) - x
    scale = max(max_norm(x), norm(g))
    moves, changes = [], []
    h = np.clip(norm(g), _MIN_DIFFERENCE * scale, _MAX_DIFFERENCE * scale)
    for axis in h * np.eye(x.size):
        probe = oracle.project(x + axis)
        if norm(probe - x - axis) > h / 1000:  # C is in the way, so try the other side too
            probe = max(probe, oracle.project(x - axis), key=lambda end: norm(end - x))
        moves.append(probe - x)
        changes.append(oracle.prox(lam, probe, probe) - probe - g)
    return np.linalg.lstsq(np.transpose(changes), -g, rcond=_RANK_RTOL)[0] @ np.array(moves)
