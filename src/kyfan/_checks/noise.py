"""The noise in the floating-point values of F."""

from collections.abc import Callable

import numpy as np

from .._numerics.arrays import EPS, Matrix, Vector
from ..bifunctions import BaseBifunction
from ..errors import EvaluationError
from ..sets import FeasibleSet
from ..subproblems.sampling import nearby

Map = Callable[[Vector], Vector]

NOISE_POINTS = 12  # they give eight fourth differences, of which a kink or jump spoils at most four
NOISE_SEGMENT = 1e-3  # relative to x; the points then differ by a thousand single-precision units
_MIN_SIGN_CHANGES = 3  # noise changes the differences' sign about five times, a multiple zero once


def operator_for(f: BaseBifunction, x: Vector) -> Map:
    """u ↦ ∂₂f(u, x). It is F for an operator, and unlike F it does not jump at a cost's kinks."""
    return lambda u: f.subgradient(u, x)


def noise_along(F: Map, x: Vector, Fx: Vector, end: Vector) -> tuple[Vector, Matrix]:
    """The noise in each entry of F on a segment, and the sampled values as rows.

    Fourth differences that keep changing sign measure noise, and others measure F itself: Moré
    and Wild, Estimating computational noise, SIAM J. Sci. Comput. 33 (2011) 1292–1314.
    """
    low, high = np.minimum(x, end), np.maximum(x, end)
    points = (np.clip(x + t * (end - x), low, high) for t in np.linspace(0, 1, NOISE_POINTS)[1:])
    values = np.array([Fx, *map(F, points)])
    fourth = np.diff(values, 4, axis=0)
    sign_changes = (np.sign(fourth[1:]) * np.sign(fourth[:-1]) < 0).sum(axis=0)
    # For noise of deviation σ, the fourth smallest of the eight is about 0.6·√70·σ = 5σ.
    return (sign_changes >= _MIN_SIGN_CHANGES) * np.sort(np.abs(fourth), axis=0)[3] / 5, values


def measure_precision(
    F: Map, C: FeasibleSet, x: Vector, Fx: Vector, size: Vector
) -> tuple[float, Vector, Vector]:
    """F's noise relative to its terms, and a short move from x with the change that it makes."""
    end = nearby(C, x, NOISE_SEGMENT * size, np.random.default_rng(0))
    try:
        noise, values = noise_along(F, x, Fx, end)
    except EvaluationError:
        return EPS, 0 * x, 0 * x
    noisy, terms = noise > 0, np.abs(Fx) + np.ptp(values, axis=0) / NOISE_SEGMENT
    precision = float(np.median(noise[noisy] / terms[noisy])) if noisy.any() else EPS
    return max(EPS, precision), (end - x) / (NOISE_POINTS - 1), values[1] - Fx
