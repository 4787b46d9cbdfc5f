"""Projections on the duals of Clarabel's cones, with their derivatives.

Each function maps w to (Π(w), Π′(w)), where Π projects on the dual cone. Where Π has a kink, the
derivative is that of one side. The exponential cone follows Friberg, "Projection onto the
exponential cone: a univariate root-finding problem" (2021).
"""

import math
from collections.abc import Callable

import numpy as np
import scipy

from ..._numerics.arrays import Matrix, Vector, norm
from ..._numerics.tolerances import TINY
from ...sets.conic_form import Cone

_MAX_LOG = 300.0  # searches in a logarithm stop here, where the exponential's square is a float
_ROOT_TOL = 1e-16  # roots are found to rounding
_ROOT_RTOL = 1e-15  # SciPy accepts none much below this
_MAX_RATIO = 1e17  # prevents overflow, and moves a unit vector by less than its rounding
_MIN_HEIGHT = 1e-40  # the same for a height, which is divided by exponentials


def project_dual(cone: Cone, w: Vector) -> tuple[Vector, Matrix]:
    """Π(w) and Π′(w); for a linear cone the derivative is given as its diagonal."""
    if cone.kind == "zero":
        return w, np.ones(w.size)
    if cone.kind == "nonnegative":
        return np.maximum(w, 0), (w > 0).astype(float)
    if cone.kind == "second_order":
        return _second_order(w)
    if cone.kind == "semidefinite":
        return _semidefinite(w)
    length = norm(w)
    if length == 0:
        return w, np.zeros((w.size, w.size))
    # Moreau: Π(w) = w + P(−w), for the projection P on the cone itself.
    v = -w / length
    weights = np.array([cone.exponent, 1 - cone.exponent])
    p, D = _exponential(v) if cone.kind == "exponential" else _power(v, weights)
    return length * (p - v), np.eye(w.size) - D


def _second_order(w: Vector) -> tuple[Vector, Matrix]:
    t, length = w[0], norm(w[1:])
    if length <= -t:
        return np.zeros(w.size), np.zeros((w.size, w.size))
    if length <= t:
        return w, np.eye(w.size)
    u, weight = w[1:] / length, (1 + t / length) / 2
    D = weight * np.eye(w.size)
    D[0, 0], D[0, 1:], D[1:, 0] = 0.5, u / 2, u / 2
    D[1:, 1:] += (0.5 - weight) * np.outer(u, u)
    return (t + length) * D[0], D


def _semidefinite(w: Vector) -> tuple[Vector, Matrix]:
    """Here w lists a triangle of a symmetric matrix, with √2 times the entries off the diagonal."""
    side = math.isqrt(2 * w.size)
    i, j = np.tril_indices(side)
    scale = np.where(i == j, 1.0, math.sqrt(2))
    W = np.zeros((side, side))
    W[i, j] = w / scale
    values, V = np.linalg.eigh(W)
    # Column (k, l) is the symmetrised product of the eigenvectors k and l, as a unit vector.
    basis = (V[i][:, i] * V[j][:, j] + V[i][:, j] * V[j][:, i]) * np.outer(scale, scale) / 2
    kept, spread = np.maximum(values, 0), np.abs(values[i]) + np.abs(values[j])
    weights = (kept[i] + kept[j]) / np.maximum(spread, TINY)
    return basis[:, i == j] @ kept, (basis * weights) @ basis.T


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a function turns from negative to positive, or else the end nearer to that."""
    if rising(low) >= 0:
        return low
    if rising(high) <= 0:
        return high
    root = scipy.optimize.brentq(
        rising, low, high, xtol=_ROOT_TOL, rtol=_ROOT_RTOL, maxiter=200, disp=False
    )
    return float(root)


def _exponential(v: Vector) -> tuple[Vector, Matrix]:
    """The projection of a unit vector on the closure of {(r, s, t) : s·exp(r/s) ≤ t, s > 0}.

    The boundary has the rays a(ρ) = (ρ, 1, exp ρ) and the normals n(ρ) = (1, 1 − ρ, −exp(−ρ)), and
    v = αa(ρ) + βn(ρ) for one ρ with α, β > 0.
    """
    r, s, t = v.tolist()
    if s > 0 and t > 0 and r <= s * (math.log(t) - math.log(s)):
        return v, np.eye(3)
    if r > 0 and t < 0 and s <= r * (1 + math.log(-t) - math.log(r)):
        return np.zeros(3), np.zeros((3, 3))
    if r <= 0 and s <= 0:
        return np.array([r, 0, max(t, 0)]), np.diag([1.0, 0.0, float(t > 0)])

    def mismatch(rho: float) -> float:
        """The last entry of αa + βn − v, times a positive factor that prevents overflow."""
        up, down = math.exp(min(rho, 0)), math.exp(-max(rho, 0))
        alpha, beta = (rho - 1) * r + s, r - rho * s
        return alpha * up * up - beta * down * down - (rho * (rho - 1) + 1) * t * up * down

    low = min(max(1 - s / r, -_MAX_RATIO), _MAX_RATIO) if r > 0 else -math.inf
    high = min(max(r / s, -_MAX_RATIO), _MAX_RATIO) if s > 0 else math.inf
    rho = _root(mismatch, max(low, min(high, -_MAX_LOG)), min(high, max(low, _MAX_LOG)))
    if rho <= -_MAX_LOG:
        return np.array([r, s, max(t, 0)]), np.diag([1.0, 1.0, float(t > 0)])
    if rho >= _MAX_LOG:
        return np.array([0, 0, max(t, 0)]), np.diag([0.0, 0.0, float(t > 0)])
    up, down = math.exp(min(rho, 0)), math.exp(-max(rho, 0))
    ray, normal = np.array([rho * down, down, up]), np.array([up, (1 - rho) * up, -down])
    a, n = ray / norm(ray), normal / norm(normal)
    across = np.eye(3) - np.outer(a, a) - np.outer(n, n)
    alpha, beta = max(a @ v, 0.0), max(n @ v, 0.0)
    # As ρ varies, the ray and the normal turn across at these rates.
    ray_turn = alpha * norm(across @ [down, 0, up]) / norm(ray)
    normal_turn = beta * norm(across @ [0, -up, down]) / norm(normal)
    weight = ray_turn / max(ray_turn + normal_turn, TINY)
    p = alpha * a if alpha <= beta else v - beta * n
    return p, (alpha > 0) * np.outer(a, a) + weight * across


def _power(v: Vector, weights: Vector) -> tuple[Vector, Matrix]:
    """The projection of a unit vector on {(x, z) : Π xᵢ^weightᵢ ≥ |z|, x ≥ 0}.

    If |z| shrinks by μ to r, then xᵢ(xᵢ − vᵢ) = weightᵢ·rμ. The search is over log(μ/r).
    """
    start, height = v[:-1], abs(v[-1])
    if (start >= 0).all() and np.prod(start**weights) >= height:
        return v, np.eye(v.size)
    if (start <= 0).all() and np.prod((-start / weights) ** weights) >= height:
        return np.zeros(v.size), np.zeros((v.size, v.size))
    height = max(float(height), _MIN_HEIGHT)
    pairs = list(zip(start.tolist(), weights.tolist(), strict=True))

    def point(odds: float) -> tuple[list[float], float, float]:
        r, mu = height / (1 + math.exp(odds)), height / (1 + math.exp(-odds))
        x = []
        for entry, weight in pairs:
            larger = (abs(entry) + math.sqrt(entry * entry + 4 * weight * r * mu)) / 2
            x.append(larger if entry > 0 else weight * r * mu / larger)
        return x, r, mu

    def surplus(odds: float) -> float:
        x, r, _ = point(odds)
        return sum(w * math.log(entry / r) for entry, (_, w) in zip(x, pairs, strict=True))

    entries, r, mu = point(_root(surplus, -_MAX_LOG, _MAX_LOG))
    x = np.array(entries)
    # Differentiate both equations; dr and dx are rows of coefficients on d(start) and d|z|.
    spread = 2 * x - start
    gain = float(weights**2 @ (r / x / spread))
    dr = np.append(weights * r / spread, gain * r) / max(1 - gain * (mu - r), TINY)
    dx = np.c_[np.diag(x), weights * r] + np.outer(weights * (mu - r), dr)
    signs = np.append(np.ones(x.size), math.copysign(1, v[-1]))
    return np.append(x, r) * signs, np.vstack([dx / spread[:, None], dr]) * np.outer(signs, signs)
