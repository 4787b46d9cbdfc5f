"""The multipliers of a solution on a box or polyhedron, whichever method found it.

They are the dual solution of the linear program that minimises a piecewise-linear model of f(x, ·)
over C near x. Of all multipliers, those leave the least gap, so no tolerance has to say which
constraints are active, and redundant ones do no harm.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from .._numerics.arrays import Indices, Vector, max_norm
from ..bifunctions import CostDifference
from ..errors import EvaluationError, SubproblemError
from ..problem import Problem
from ..sets import Polyhedron

# Lengths are relative to the size of x, and multipliers to the size and variation of F.
_RADIUS = 100.0  # the model is minimised to well past the origin, as a solution at 0 has no size
_RELAXATION = 1e-8  # of each inequality; it picks the least multipliers where several sets fit
_LP_TOL = 1e-10  # the least that HiGHS accepts, and well below `_RELAXATION`
_INACTIVE_SLACK = 1e-3  # a constraint with more slack than this is inactive, beyond x's error
_MULTIPLIER_RTOL = 1e-5  # on such a constraint, a smaller multiplier comes from x's error, and is 0
_STATIONARY_RTOL = 1e-6  # cuts are added until the model falls by no more than x's error explains
_KINK_DISTANCES = 10.0 ** np.arange(-7, -1)  # from above the error of a good x to that of a poor
_SCALING_PASSES = 10  # of geometric scaling, whose factors need only be of the right order
_MAX_CUTS_PER_VARIABLE = 50  # only a safeguard: n + 1 well-chosen cuts describe any kink


@dataclass(frozen=True, eq=False)
class Multipliers:
    """The shadow prices of the constraints of a box or polyhedron.

    F(x) − lower + upper + Aᵀ·inequality + A_eqᵀ·equality = 0, with the first three at least 0, and
    0 on a slack constraint. At a kink, F(x) stands for some subgradient of f(x, ·).
    """

    lower: Vector
    upper: Vector
    inequality: Vector
    equality: Vector


def multipliers(problem: Problem, x: Vector) -> Multipliers | None:
    """The multipliers at the solution x, or None unless C is a box or polyhedron."""
    C = problem.C
    if not isinstance(C, Polyhedron):
        return None
    with np.errstate(all="ignore"):
        model = _Model(problem, C, np.clip(x, C.lower, C.upper))
        fit = model.minimise()
        scale = model.variation(fit.step)
        if model.opaque:
            fit = model.refine(fit, float(scale.max()))
        return model.multipliers(fit, _MULTIPLIER_RTOL * scale)


class _Fit(NamedTuple):
    """The model's minimiser and minimum, the rows' multipliers, and the cuts' mean slope."""

    step: Vector
    value: float
    rows: Vector
    subgradient: Vector | float


class _Model:
    """f(x, x + unit·u) as a piecewise-linear function of the scaled step u.

    Smooth parts give `slope`, and separable costs their kinks as well. The other, `opaque` parts
    are known by `cuts`: pairs of a subgradient near x and its linearisation error at x.
    """

    def __init__(self, problem: Problem, C: Polyhedron, x: Vector) -> None:
        self.f, self.C, self.x = problem.f, C, x
        self.slope, self.opaque = np.zeros(C.n), []
        kinks = [(np.zeros(0, np.intp), np.zeros(0), np.zeros(0))]
        for leaf in self.f.leaves:
            if isinstance(leaf, CostDifference):
                self.slope += leaf.cost.slopes(x)
                kinks.append(leaf.cost.kinks)
            elif leaf.is_smooth:
                self.slope += leaf.operator(x)
            else:
                self.opaque.append(leaf)
        self.cuts = [self._cut(x)] if self.opaque else []
        at, place, jump = (np.concatenate(column) for column in zip(*kinks, strict=True))
        inside = (C.lower[at] <= place) & (place <= C.upper[at])
        self.kinks = at[inside], (place - x[at])[inside], jump[inside]

        self.A = sp.vstack([sp.csr_array(C.A), sp.csr_array(C.A_eq)], format="csr")
        self.A.eliminate_zeros()
        self.unit, self.block = _units(self.A, x)
        self.length = abs(self.A) @ self.unit
        self.row_block = self.block[self.A.indices[self.A.indptr[:-1]]]
        self.slack = np.maximum(C.b - C.A @ x, 0) / self.length[: C.b.size]
        self.below, self.above = (x - C.lower) / self.unit, (C.upper - x) / self.unit

    def _cut(self, y: Vector) -> tuple[Vector, float]:
        s = np.sum([leaf.subgradient(self.x, y) for leaf in self.opaque], axis=0)
        return s, max(s @ (y - self.x) - sum(leaf(self.x, y) for leaf in self.opaque), 0.0)

    def _point(self, step: Vector, length: float) -> Vector:
        """The point of C that lies at most `length` along a step."""
        y = self.x + self.unit * step * (length / max(max_norm(step), 1.0))
        return np.clip(y, self.C.lower, self.C.upper)

    def _largest(self, slope: Vector) -> Vector:
        """For each block, the largest change that a slope gives for a unit step."""
        return _block_maxima(slope * self.unit, self.block)

    def variation(self, step: Vector) -> Vector:
        """For each block, the size of F at x and half way along a step. At x alone it may be 0."""
        size = np.abs(self.slope) + (np.abs(self.cuts[0][0]) if self.cuts else 0.0)
        with suppress(EvaluationError):
            size = np.maximum(size, np.abs(self.f.operator(self._point(step, 0.5))))
        return self._largest(size)

    def minimise(self) -> _Fit:
        """Solve the linear program in u, the excess over each kink, and the highest cut."""
        low, high = (np.minimum(room + _RELAXATION, _RADIUS) for room in (self.below, self.above))
        if self.C.is_box and not self.cuts:
            return _Fit(np.where(self.slope > 0, -low, high), 0.0, np.zeros(0), 0.0)
        from scipy.optimize import linprog

        n, m, unit, (at, distance, jump) = self.C.n, self.slack.size, self.unit, self.kinks
        slopes = np.reshape([s for s, _ in self.cuts], (-1, n))
        size = np.abs(self.slope) + np.bincount(at, jump, n) + np.abs(slopes).max(axis=0, initial=0)
        weight = self._largest(size)
        if self.cuts:
            weight[:] = weight.max()  # a cut ties the blocks together
        weight[weight == 0] = 1.0
        price = unit / weight[self.block]

        rows = sp.diags_array(1 / self.length) @ self.A @ sp.diags_array(unit)
        sides = np.where(distance > 0, 1.0, -1.0)
        past = sp.csr_array((sides, (np.arange(at.size), at)), shape=(at.size, n))
        matrix = sp.block_array(
            [
                [rows, None, None],
                [past, -sp.eye_array(at.size), None],
                [sp.csr_array(slopes * price), None, sp.csr_array(-np.ones((len(slopes), 1)))],
            ],
            format="csr",
        )
        errors = [error / weight[0] for _, error in self.cuts]
        limits = np.concatenate([self.slack + _RELAXATION, np.abs(distance) / unit[at], errors])
        equal = np.zeros(matrix.shape[0], dtype=bool)
        equal[m : self.length.size] = True
        least = np.concatenate([-low, np.zeros(at.size), [-np.inf if self.cuts else 0.0]])
        found = linprog(
            np.concatenate([self.slope * price, jump * price[at], [1.0]]),
            matrix[~equal],
            limits,
            matrix[equal],
            np.zeros(equal.sum()),
            np.column_stack([least, np.append(high, np.full(at.size + 1, np.inf))]),
            # Presolve and the simplex method take quadratic time on one long row, such as Σx = 1.
            method="highs-ipm",
            options={
                "presolve": False,
                "primal_feasibility_tolerance": _LP_TOL,
                "dual_feasibility_tolerance": _LP_TOL,
            },
        )
        if not found.success:
            raise SubproblemError(f"the multipliers could not be computed: {found.message}")
        duals = np.maximum(-found.ineqlin.marginals, 0.0)
        scaled = np.concatenate([duals[:m], -found.eqlin.marginals])
        return _Fit(
            found.x[:n],
            found.fun * weight[0],
            scaled * weight[self.row_block] / self.length,
            duals[m + at.size :] @ slopes,
        )

    def refine(self, fit: _Fit, scale: float) -> _Fit:
        """Kelley's cutting-plane method, with each cut taken as near to x as halves the descent."""
        for _ in range(_MAX_CUTS_PER_VARIABLE * (self.C.n + 2)):
            if -fit.value <= _STATIONARY_RTOL * scale * max(max_norm(fit.step), 1.0):
                return fit
            d = self.unit * fit.step
            needed = max(s @ d - error for s, error in self.cuts) - fit.value / 2
            trials = (self._cut(self._point(fit.step, length)) for length in _KINK_DISTANCES)
            if (cut := next((cut for cut in trials if cut[0] @ d - cut[1] > needed), None)) is None:
                return fit  # the descent is real, so x is no more accurate than this
            self.cuts.append(cut)
            fit = self.minimise()
        raise SubproblemError("the multipliers could not be computed: f has too many kinks at x")

    def multipliers(self, fit: _Fit, noise: Vector) -> Multipliers:
        """The rows' multipliers, and for the bounds whatever these and the kinks leave of F."""
        n, m, (at, distance, jump) = self.C.n, self.slack.size, self.kinks
        left = self.slope + fit.subgradient + self.A.T @ fit.rows
        lower = left - np.bincount(at, jump * (distance <= 0), n)
        upper = -left - np.bincount(at, jump * (distance > 0), n)

        def cleaned(values: Vector, slack: Vector, negligible: Vector) -> Vector:
            idle = (slack > _RADIUS) | ((slack > _INACTIVE_SLACK) & (values <= negligible))
            return np.where(idle | (values <= 0), 0.0, values)

        small = noise[self.block] / self.unit
        inequality = cleaned(fit.rows[:m], self.slack, (noise[self.row_block] / self.length)[:m])
        return Multipliers(
            cleaned(lower, self.below, small),
            cleaned(upper, self.above, small),
            _as_given(inequality, self.C.kept),
            _as_given(fit.rows[m:] + 0.0, self.C.kept_eq),
        )


def _as_given(values: Vector, kept: np.ndarray) -> Vector:
    """The multipliers of the rows as the user wrote them: 0 for those that the set dropped."""
    full = np.zeros(kept.size)
    full[kept] = values
    return full


def _block_maxima(values: Vector, block: Indices) -> Vector:
    largest = np.zeros(block.max() + 1)
    np.maximum.at(largest, block, np.abs(values))
    return largest


def _units(A: sp.csr_array, x: Vector) -> tuple[Vector, Indices]:
    """A unit for each variable, and its block: the variables that constraints connect it with.

    Geometric scaling of A fixes the ratios of the units in a block, and x their size.
    """
    from scipy.sparse.csgraph import connected_components

    (m, n), entries = A.shape, A.tocoo()
    i, j, logs = entries.row, entries.col, np.log(np.abs(entries.data))
    in_row, in_column = np.bincount(i, minlength=m), np.maximum(np.bincount(j, minlength=n), 1)
    column = np.zeros(n)
    for _ in range(_SCALING_PASSES if m else 0):
        row = np.bincount(i, logs + column[j], m) / in_row
        column = np.bincount(j, row[i] - logs, n) / in_column
    graph = sp.coo_array((np.ones(i.size), (j, n + i)), shape=(n + m, n + m))
    block = connected_components(graph, directed=False)[1][:n]
    size = _block_maxima(x / np.exp(column), block)
    return np.exp(column) * np.where(size > 0, size, 1.0)[block], block
