"""Groups of variables that do not act on each other, and the problem of one such group."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ..._numerics.arrays import Indices, Vector
from ..._numerics.linalg import Square, is_diagonal, sparse
from ..._numerics.tolerances import DENSE_LIMIT
from ...sets import Polyhedron
from .model import Model, Point

_COUPLING_TOL = 1e-6  # a smaller scaled entry of J may be the error of a finite difference
_SOLVED_RTOL = 1e-9  # a group with less of the residual is left as it is


def unsolved_blocks(model: Model, point: Point) -> Iterator[Indices]:
    """The independent groups that hold most of the residual, worst first; none if all is one."""
    n = point.x.size
    J, metric = model.linearise(point)
    unit = sp.diags_array(1 / np.sqrt(metric))
    rows = sp.csr_array(model.rows) != 0
    links = sp.block_array(
        [[abs(unit @ sparse(J, n) @ unit) > _COUPLING_TOL, rows.T], [rows, None]]
    )
    count, labels = connected_components(links, directed=False)
    if count == 1 or (model.stencil is not None and np.bincount(labels).max() > DENSE_LIMIT):
        return
    worst = np.zeros(count)
    np.maximum.at(worst, labels[:n], np.abs(point.step))
    for label in np.argsort(-worst)[: np.count_nonzero(worst > _SOLVED_RTOL * point.residual)]:
        yield np.flatnonzero(labels[:n] == label)


def embedded(x: Vector, block: Indices, part: Vector) -> Vector:
    """x with the block's entries replaced."""
    whole = x.copy()
    whole[block] = part
    return whole


def restricted(model: Model, x: Vector, block: Indices) -> Model:
    """The problem in the block's variables, with the others held at x."""
    C, others = model.C, embedded(x, block, np.zeros(block.size))

    def jacobian(part: Vector) -> Square | None:
        if (J := model.supplied(embedded(x, block, part))) is None:
            return None
        return np.full(x.size, J)[block] if is_diagonal(J) else J[block][:, block]

    own, own_eq = (np.flatnonzero(abs(A[:, block]).sum(axis=1)) for A in (C.A, C.A_eq))
    part_of_C = Polyhedron(
        C.A[own][:, block],
        (C.b - C.A @ others)[own],
        lower=C.lower[block],
        upper=C.upper[block],
        A_eq=C.A_eq[own_eq][:, block],
        b_eq=(C.b_eq - C.A_eq @ others)[own_eq],
    )

    def F(part: Vector) -> Vector:
        return model.F(embedded(x, block, part))[block]

    return Model(F, jacobian, part_of_C, model.oracle, model.unit, model.slope)
