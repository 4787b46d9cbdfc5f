"""Large quadratic programs with a diagonal Hessian and few rows, such as a simplex or cuts.

For given multipliers the minimiser is a clipped vector, so only the multipliers are unknown. This
is Newton's method on that dual. Hager and Zhang, "Projection onto a polyhedron that exploits
sparsity", SIAM J. Optim. 26 (2016), solve the same dual by other means.
"""

import numpy as np

from ..._numerics import deadline
from ..._numerics.arrays import EPS, Vector
from ..._numerics.linalg import Square, row_norms, stack, to_dense
from ..._numerics.tolerances import ROUNDING
from ...errors import EmptySetError, SubproblemError
from ..region import Region
from .dense import dense_qp

_DAMPING = 1e-10  # keeps the Gram matrix definite if rows are dependent or have no free variable
_MAX_ITER = 60  # to find the active bounds; after that `large` tries another method


def dual_qp(g: Vector, h: Square, region: Region) -> Vector | None:
    """Newton's method on the dual, with exact line searches. None if it does not converge."""
    A = to_dense(stack(region.A_eq, region.A))
    lengths = row_norms(A)
    A, b = A / lengths[:, None], np.concatenate([region.b_eq, region.b]) / lengths
    magnitudes, lower, upper = np.abs(A), region.lower, region.upper
    signed = np.arange(b.size) >= region.b_eq.size
    none, inf = np.zeros((0, b.size)), np.full(b.size, np.inf)
    multipliers, target = np.zeros(b.size), -g / h
    damping = np.diag(_DAMPING * (A * A / h).sum(axis=1))
    for _ in range(_MAX_ITER):
        deadline.check()
        d = np.clip(target, lower, upper)
        excess = A @ d - b
        breach = np.where(signed & (multipliers == 0), np.maximum(excess, 0), np.abs(excess))
        if (breach <= 2 * ROUNDING * (magnitudes @ np.abs(d) + np.abs(b))).all():
            return d
        gram = (A * (((lower < target) & (target < upper)) / h)) @ A.T
        floor = np.where(signed, -multipliers, -inf)
        changes = Region(multipliers, floor, inf, none, b[:0], none, b[:0])
        try:
            p = dense_qp(-excess, gram + damping, changes)
        except SubproblemError:
            return None
        falling = signed & (p < 0)
        limits = np.divide(multipliers, -p, out=inf.copy(), where=falling)
        t = _line_search(target, p @ A, h, float(p @ b), region, limits.min())
        if t == np.inf:
            if b.size > 1:
                return None
            raise EmptySetError("the set is empty: its linear constraints contradict each other")
        multipliers = np.where(limits <= t * (1 + 4 * EPS), 0.0, multipliers + t * p)
        # Updating the target, not forming it anew, keeps the digits that a large g would cancel.
        target = target - t * (p @ A) / h
    return None


def _line_search(
    target: Vector, a: Vector, h: Square, side: float, region: Region, limit: float
) -> float:
    """The least t ≤ limit with ⟨a, clip(target − t·a/h)⟩ ≤ side."""
    moving = np.flatnonzero(a)
    speed, a, target = (a / h)[moving], a[moving], target[moving]
    lower, upper = region.lower[moving], region.upper[moving]

    def excess(t: float) -> float:
        return float(a @ np.clip(target - t * speed, lower, upper) - side)

    with np.errstate(over="ignore"):
        enter, leave = np.sort([(target - lower) / speed, (target - upper) / speed], axis=0)
    corners = np.concatenate([enter, leave])
    low, high = 0.0, limit
    while (corners := corners[(low < corners) & (corners < high)]).size:
        middle = np.partition(corners, corners.size // 2)[corners.size // 2]
        low, high = (middle, high) if excess(middle) > 0 else (low, middle)
    rate, left = (a * speed) @ ((enter <= low) & (high <= leave)), excess(low)
    if rate > 0:
        return float(np.clip(low + left / rate, low, high))
    rounding = ROUNDING * (np.abs(a) @ np.abs(np.clip(target - low * speed, lower, upper)))
    return low if left <= rounding else high
