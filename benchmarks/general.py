"""The default on smooth problems: against DAQP, and against size."""

from harness import growth, race, speedup, table  # isort: skip

import daqp
import numpy as np
import scipy.sparse as sp

import kyfan as kf


def box_residual(F, x, lower, upper):
    return np.abs(x - np.clip(x - F, lower, upper)).max()


def dense_affine(n=1000):
    f = kf.problems.affine_box(n).problem.f
    M, q, lower, upper = f.P, f.q, -np.ones(n), np.ones(n)
    timings = race(
        lambda: kf.solve(kf.Problem(kf.Quadratic(M, 0, q), kf.Box(lower, upper))).x,
        # The bounds go in as DAQP's simple bounds, and not as rows.
        lambda: daqp.solve(M, q, np.zeros((0, n)), upper, lower, is_avi=True)[0],
    )
    return speedup(
        f"Dense non-symmetric affine VI on a box, n = {n}",
        "DAQP with `is_avi=True`",
        *timings,
        lambda x: box_residual(M @ x + q, x, lower, upper),
        at_least=10,
    )


def grid_arrays(n):
    """A and q of the sparse family, whose F is Ax + x³ + q."""
    f, zero = kf.problems.sparse_complementarity(n).problem.f, np.zeros(n)
    return f.jacobian(zero), f.operator(zero)


def solve_grid(A, q):
    f = kf.Operator(lambda x: A @ x + x * x * x + q, lambda x: A + sp.diags_array(3 * x * x))
    return kf.solve(kf.Problem(f, kf.Box(0, np.inf, q.size))).x


def sparse_growth():
    cases = grid_arrays(10**5), grid_arrays(10**4)
    timings = race(*(lambda case=case: solve_grid(*case) for case in cases))
    residuals = tuple(
        box_residual(A @ x + x**3 + q, x, 0, np.inf)
        for (A, q), x in zip(cases, (timing.answer for timing in timings), strict=True)
    )
    work = "Sparse nonlinear complementarity problem, n = 10⁵"
    return growth(work, "ours at 10⁴", *timings, residuals, at_most=20)


def rows():
    yield dense_affine()
    yield sparse_growth()


if __name__ == "__main__":
    print(table(rows()))
