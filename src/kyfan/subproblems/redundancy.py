"""Rewrite a polyhedron without implicit or dependent equalities."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from .._numerics import deadline
from .._numerics.arrays import Vector, max_norm, norm
from .._numerics.linalg import row_norms, stack, to_dense
from .._numerics.tolerances import DENSE_LIMIT, RANK
from ..errors import EmptySetError
from ..sets import FeasibleSet, Polyhedron, as_polyhedron


def despite_rounding(C: FeasibleSet, compute: Callable[[FeasibleSet], Vector]) -> Vector:
    """`compute(C)`, or the same on `reduced(C)` if C seems empty.

    Seen from a point, rounding makes redundant equalities contradict each other.
    """
    try:
        return compute(C)
    except EmptySetError:
        if (flat := as_polyhedron(C)) is None or (simpler := reduced(flat)) is flat:
            raise
    return compute(simpler)


@lru_cache(maxsize=4)
def reduced(C: Polyhedron) -> Polyhedron:
    """The same set with independent equalities, and inequalities that can all be slack at once."""
    return _independent_equalities(_explicit_equalities(C)) or C


def _explicit_equalities(C: Polyhedron) -> Polyhedron:
    """The same set, with each inequality that every point meets exactly written as an equality.

    One linear program finds them all: maximise Σtᵢ subject to Ax + t ≤ αb, 0 ≤ t ≤ 1 and α ≥ 1.
    Scaling up a point of the relative interior gives tᵢ = 1 for every row that can be slack.
    """
    if C.is_box:
        return C
    above, below = (np.flatnonzero(np.isfinite(side)) for side in (C.upper, C.lower))
    identity, lengths = sp.eye_array(C.n, format="csr"), row_norms(C.A)
    A = sp.vstack([sp.csr_array(C.A) / lengths[:, None], identity[above], -identity[below]])
    b = np.concatenate([C.b / lengths, C.upper[above], -C.lower[below]])
    if not b.size:
        return C
    equalities = C.A_eq, -C.b_eq[:, None], (C.b_eq.size, b.size)
    found = scipy.optimize.linprog(
        np.concatenate([np.zeros(C.n + 1), -np.ones(b.size)]),
        sp.hstack([A, sp.csr_array(-b[:, None]), sp.eye_array(b.size)]),
        np.zeros(b.size),
        sp.hstack([sp.csr_array(part) for part in equalities]),
        np.zeros(C.b_eq.size),
        bounds=[(None, None)] * C.n + [(1, None)] + [(0, 1)] * b.size,
        options={"time_limit": deadline.remaining()},
    )
    deadline.check()
    if not found.success or not (tight := found.x[C.n + 1 :] < 0.5).any():
        return C  # after a failure too: C is still the right set
    rows, high, low = np.split(tight, [C.b.size, C.b.size + above.size])
    lower, upper = C.lower.copy(), C.upper.copy()
    lower[above[high]], upper[below[low]] = C.upper[above[high]], C.lower[below[low]]
    equal, slack = np.flatnonzero(rows), np.flatnonzero(~rows)
    return Polyhedron(
        C.A[slack],
        C.b[slack],
        lower=np.minimum(lower, upper),
        upper=upper,
        A_eq=stack(C.A_eq, C.A[equal]),
        b_eq=np.concatenate([C.b_eq, C.b[equal]]),
    )


def _independent_equalities(C: Polyhedron) -> Polyhedron | None:
    """The same set without the equalities that follow from others; None if they contradict them."""
    if not 0 < C.b_eq.size * C.n <= DENSE_LIMIT**2:
        return C
    lengths, fixed = row_norms(C.A_eq), C.lower == C.upper
    A, b = to_dense(C.A_eq) / lengths[:, None], C.b_eq / lengths
    R, order = scipy.linalg.qr((A * ~fixed).T, mode="r", pivoting=True)
    kept = np.sort(order[: np.count_nonzero(np.abs(R.diagonal()) > RANK)])
    if kept.size == b.size:
        return C
    x = np.where(fixed, C.lower, 0.0)
    if kept.size:
        x += np.linalg.lstsq((A * ~fixed)[kept], (b - A @ x)[kept])[0]
    if max_norm(A @ x - b) > RANK * norm(x):
        return None
    return Polyhedron(C.A, C.b, lower=C.lower, upper=C.upper, A_eq=C.A_eq[kept], b_eq=C.b_eq[kept])
