"""Checks of a solution that use none of the package's solvers."""

import numpy as np
import scipy.sparse as sp
from scipy.optimize import nnls


def dense(A):
    return A.toarray() if sp.issparse(A) else A


def optimality_error(F, C, x):
    """On a box the natural residual; otherwise how far −F is from the normal cone."""
    value = np.asarray(F(x), dtype=float)
    if C.is_box:
        return np.abs(x - np.clip(x - value, C.lower, C.upper)).max()
    A_eq, identity = dense(C.A_eq), np.eye(C.n)
    rows = np.vstack([dense(C.A), A_eq, -A_eq, identity, -identity])
    lengths = np.linalg.norm(rows, axis=1)
    slack = (np.r_[C.b, C.b_eq, -C.b_eq, C.upper, -C.lower] - rows @ x) / lengths
    normals = np.vstack([(rows / lengths[:, None])[slack < 1e-7], np.zeros(C.n)])
    weights, _ = nnls(normals.T, -value, maxiter=100 * len(normals))
    return max(np.abs(value + weights @ normals).max(), -slack.min())


class Watched:
    """F, remembering how far outside a polyhedron's bounds and unit rows it has been called."""

    def __init__(self, F, C):
        self.F, self.C, self.past_bounds, self.past_rows = F, C, 0.0, 0.0
        self.rows = np.vstack([dense(C.A), dense(C.A_eq), -dense(C.A_eq)])
        self.sides, self.lengths = np.r_[C.b, C.b_eq, -C.b_eq], np.linalg.norm(self.rows, axis=1)

    def __call__(self, x):
        excess = ((self.rows @ x - self.sides) / self.lengths).max(initial=0)
        self.past_bounds = max(self.past_bounds, (self.C.lower - x).max(), (x - self.C.upper).max())
        self.past_rows = max(self.past_rows, excess / (1 + np.abs(x).max()))
        return self.F(x)
