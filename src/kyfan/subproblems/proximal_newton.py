"""The proximal Newton method, for sections with smooth terms or a separable cost.

Lee, Sun and Saunders, "Proximal Newton-type methods for minimizing composite functions", SIAM
J. Optim. 24 (2014). The line search here is another, and reads only gradients.
"""

import numpy as np
import scipy.sparse as sp

from .._numerics.arrays import EPS, Vector, max_norm
from .._numerics.linalg import Square, is_diagonal, plus, times
from .._numerics.tolerances import SMALL_QP
from ..bifunctions import Section, SeparableCost
from ..errors import SubproblemError
from .qp.step import quadratic_step
from .region import Region

_MAX_STEPS = 300  # damped steps on a barrier can take tens; more means no convergence
_RTOL = 1e-12  # the error aimed at, beside the step: what a quadratic subproblem can deliver

# The proximal weight of a kink's variable, relative to its coordinate's curvature. It makes the
# model strongly convex, and leaves about this fraction of the error after each round.
_DAMPING = 1e-4

# Corrections that no longer shrink are rounding, which an interior distance magnifies by up to 1e8.
_STALL_RTOL = 1e-7  # relative to the step
_STALL_ROUNDINGS = 1e4  # in roundings of the point

# A trial may end with the slope a quarter as steep upward as it began downward. Exactly 1 would
# refuse half of the full steps near the minimiser.
_OVERSHOOT = 1.25


def newton_step(section: Section, region: Region) -> Vector:
    """Minimise a strongly convex section that has no opaque terms.

    Each round replaces the differentiable part by its quadratic model and keeps the rest exact.
    Near the minimiser, differences of values are lost in rounding long before gradients are.
    """
    x, cost = section.anchor, section.cost
    kinked = cost if cost is not None and cost.kinks[0].size else None

    def gradient(d: Vector) -> Vector:
        total = section.slope + times(section.hessian, d)
        if cost is not None:
            total = total + cost.slopes(x + d)
        if kinked is not None:
            index, place, jump = kinked.kinks
            total = total - np.bincount(index, jump * ((x + d)[index] >= place), x.size)
        return sum((term.gradient(d) for term in section.smooth), total)

    d = quadratic_step(np.zeros(x.size), 1.0, region)
    g, previous, t = gradient(d), np.inf, 1.0
    for _ in range(_MAX_STEPS):
        H = section.hessian if cost is None else plus(section.hessian, cost.curvatures(x + d))
        for term in section.smooth:
            H = plus(H, term.hessian(d))
        if kinked is None:
            p = quadratic_step(g, H, region.shifted(d), section.symbolic)
        else:
            p = _step_with_kinks(g, H, kinked, section, region.shifted(d))

        length = max_norm(p)
        diagonal = H if is_diagonal(H) else H.diagonal()
        floor = EPS * (max_norm(g) / np.min(diagonal) + max_norm(x))
        noise = _STALL_RTOL * max_norm(d) + _STALL_ROUNDINGS * floor
        # Without kinks the convergence only speeds up, so the last ratio bounds the next.
        rate = 10 * length / previous if kinked is None and previous < np.inf and t == 1 else 1.0
        converged = min(rate, 1.0) * length <= _RTOL * max_norm(d) + floor
        if converged or previous <= length <= noise:
            return d + p

        # The objective's slope along p is at most −descent at t = 0.
        descent = p @ times(H, p)
        if kinked is None and not section.symbolic:
            descent = max(descent, -g @ p)
        t = 1.0
        trial = gradient(d + p)
        while (trial - g) @ p > _OVERSHOOT * descent and t > _RTOL:
            t /= 2
            trial = gradient(d + t * p)
        d, g, previous = d + t * p, trial, length
    raise SubproblemError(f"a prox step did not converge in {_MAX_STEPS} Newton steps")


def _step_with_kinks(
    g: Vector, H: Square, cost: SeparableCost, section: Section, region: Region
) -> Vector:
    """The model's step, with one extra variable for the change in each max(0, yⱼ − place)."""
    index, place, jump = cost.kinks
    n, m = g.size, index.size
    past = region.anchor[index] - place
    entries = np.repeat([1.0, -1.0], m), (np.tile(np.arange(m), 2), np.r_[index, n : n + m])
    if n + m > SMALL_QP:
        rows = sp.csr_array(entries, (m, n + m))
    else:
        rows = np.zeros((m, n + m))
        rows[entries[1]] = entries[0]
    lifted = region.lifted(-np.maximum(past, 0)).restricted(rows, np.maximum(-past, 0))
    own = section.hessian if is_diagonal(section.hessian) else section.hessian.diagonal()
    # A steep kink needs more than the section's own, or its variable's free minimum is far away.
    steep = jump / (max_norm(region.anchor) or 1.0)
    whole = np.full(n, H if is_diagonal(H) else H.diagonal())[index]
    weights = _DAMPING * np.maximum(np.full(n, own)[index], np.minimum(whole, steep))
    if is_diagonal(H):
        wide = np.concatenate([np.full(n, H), weights])
    elif isinstance(H, np.ndarray) and m <= 4 * n:
        wide = np.diag(np.concatenate([np.zeros(n), weights]))
        wide[:n, :n] = H
    else:
        wide = sp.block_diag([H, sp.diags_array(weights)], format="csr")
    return quadratic_step(np.concatenate([g, jump]), wide, lifted, section.symbolic)[:n]
