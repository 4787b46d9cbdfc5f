"""Take an interior-point answer to full precision, and check it.

A pair (z, λ) solves a conic program exactly when Pz + q + Aᵀλ = 0 and λ = Π(λ + Az − b), where Π
projects on the dual cone. These equations are semismooth, so Newton's method applies. Busseti,
Moursi and Boyd, "Solution refinement at regular points of conic problems", Comput. Optim. Appl. 74
(2019), refine a solver's answer through a like residual.
"""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.linalg.lapack import dgesv
from scipy.sparse.linalg import splu

from ..._numerics import deadline
from ..._numerics.arrays import EPS, Mask, Matrix, Vector, max_norm, norm
from ..._numerics.tolerances import BLOW_UP, SMALL_CONIC, TINY
from .cones import project_dual
from .program import Program

_RESIDUAL_RTOL = 100 * EPS  # the largest residual of an answer, relative to its terms
_MIN_SCALE = 1e-3  # a smaller point counts as near 0, with the rounding of data of this size
_PIVOT_THRESHOLD = 1e-3  # SuperLU keeps small pivots to limit fill; the next step mends the error

# Proximal weights for auxiliaries and multipliers. Pivoting must resolve rows that are nearly
# dependent, so it takes the least that leave its system regular.
_NEWTON_DAMPING = 1e-12
_PRIMAL_DAMPING = 1e-14
_DUAL_DAMPING = 4e-15

# Limits on Newton's last correction.
_POINT_RTOL = 1e-11  # relative to the point
_SHORT_STEP_RTOL = 1e-6  # more, relative to a short step: it ends where faces meet at small angles
_SHORT_STEP = 1e-4  # the length of such a step, relative to the point
_TANGENCY_RTOL = 1e-7  # where constraints touch, the square root of the rounding of their data


class _Point(NamedTuple):
    z: Vector
    multipliers: Vector
    residual: Vector
    derivatives: list[Matrix]
    error: float


class Conditions:
    """The optimality conditions of one program, whose steps start from a point of size `scale`."""

    def __init__(self, program: Program, scale: float) -> None:
        self.program, self.scale = program, max(scale, _MIN_SCALE)
        self.is_dense = program.q.size + program.b.size <= SMALL_CONIC
        self.P, self.A = (
            M.toarray() if self.is_dense else M.tocsr() for M in (program.P, program.A)
        )
        self._sizes = abs(self.P), abs(self.A)
        self.curvature = max(1.0, float(np.median(self.P.diagonal()[: program.size])))
        self.least_slope = min(1.0, self.P.diagonal()[: program.size].min()) * self.scale
        linear = np.array([cone.kind == "nonnegative" for cone in program.cones], dtype=bool)
        self.signed = linear.repeat([cone.size for cone in program.cones])
        ends = accumulate((cone.size for cone in program.cones), initial=0)
        self.blocks = [slice(*pair) for pair in pairwise(ends)]

    def _project(self, w: Vector) -> tuple[Vector, list[Matrix]]:
        projected, derivatives = np.empty_like(w), []
        for cone, rows in zip(self.program.cones, self.blocks, strict=True):
            projected[rows], derivative = project_dual(cone, w[rows])
            derivatives.append(derivative)
        return projected, derivatives

    def _at(self, z: Vector, multipliers: Vector, tight: Mask | None = None) -> _Point:
        """The conditions at a point. `tight` overrules its own view of which linear rows hold."""
        q, b, (P, A) = self.program.q, self.program.b, self._sizes
        slack = b - self.A @ z
        projected, derivatives = self._project(multipliers - slack)
        gradient, gap = self.P @ z + q + multipliers @ self.A, multipliers - projected
        extent = np.full(z.size, max_norm(z[: self.program.size]) + self.scale)
        extent = np.maximum(extent, np.abs(z))
        gradient_size = P @ extent + max_norm(np.abs(q) + np.abs(multipliers) @ A)
        gradient_size += self.least_slope
        # Multipliers diverge when the set is empty, and must not hide a breach then.
        gap_size = A @ extent + np.abs(b)
        cap = 100 * max(1.0, max_norm(extent[: self.program.size]))
        gap_size += min(max_norm(multipliers), cap)
        for cone, rows in zip(self.program.cones, self.blocks, strict=True):
            # A linear row's gap can be had without the rounding of a large multiplier.
            if cone.kind == "zero":
                gap[rows] = slack[rows]
            elif cone.kind == "nonnegative":
                gap[rows] = np.minimum(slack[rows], multipliers[rows])
            else:
                gap_size[rows] = gap_size[rows].max()
        error = max(max_norm(gradient / (gradient_size + TINY)), max_norm(gap / (gap_size + TINY)))
        if tight is not None:
            gap = np.where(self.signed, np.where(tight, slack, multipliers), gap)
            for i, rows in enumerate(self.blocks):
                if self.signed[rows.start]:
                    derivatives[i] = tight[rows].astype(float)
        return _Point(z, multipliers, np.concatenate([gradient, gap]), derivatives, error)

    def _direction(
        self, derivatives: list[Matrix], residual: Vector, primal: float, dual: float
    ) -> Vector:
        """Solve Newton's system, damped because auxiliaries and multipliers need not be unique."""
        deadline.check()
        (m, n), dual = self.A.shape, dual / self.curvature
        damping = np.where(np.arange(n) < self.program.size, 0.0, primal)
        if self.is_dense:
            D = np.zeros((m, m))
            for rows, block in zip(self.blocks, derivatives, strict=True):
                D[rows, rows] = block if block.ndim == 2 else np.diag(block)
            J = np.empty((n + m, n + m))
            J[:n, :n], J[:n, n:] = self.P + np.diag(damping), self.A.T
            J[n:, :n], J[n:, n:] = -D @ self.A, np.eye(m) - D + dual * D
            _, _, step, singular = dgesv(J, -residual)
            return np.full(n + m, np.nan) if singular else step
        blocks = [sp.coo_array(B) if B.ndim == 2 else sp.diags_array(B) for B in derivatives]
        D = sp.block_diag(blocks, format="csr") if m else sp.csr_array((0, 0))
        top = [self.P + sp.diags_array(damping), self.A.T]
        J = sp.block_array([top, [-D @ self.A, sp.eye_array(m) - D + dual * D]], format="csc")
        try:
            return splu(J, diag_pivot_thresh=_PIVOT_THRESHOLD).solve(-residual)
        except RuntimeError:
            return np.full(n + m, np.nan)

    def newton(self, z: Vector, multipliers: Vector) -> Vector | None:
        """The step part of the solution, or None if Newton's method fails from here."""
        point, n = self._at(z, multipliers), z.size
        recent, previous = [norm(point.residual)], np.inf
        for _ in range(20):
            step = self._direction(
                point.derivatives, point.residual, _NEWTON_DAMPING, _NEWTON_DAMPING
            )
            if not max_norm(step) < BLOW_UP:
                break
            if (answer := self._answer(point, step, previous)) is not None:
                return answer
            for t in (1.0, 0.5, 0.1, 0.01):
                trial = self._at(point.z + t * step[:n], point.multipliers + t * step[n:])
                if trial.error <= _RESIDUAL_RTOL or norm(trial.residual) < max(recent[-4:]):
                    break
            else:
                break
            point, previous = trial, max_norm(step[: self.program.size])
            recent.append(norm(point.residual))
        return None

    def pivoting(self, z: Vector, multipliers: Vector) -> Vector | None:
        """Newton's method, stopping wherever a linear row changes sides.

        This is slower, but sorts out rows that are nearly dependent or only just tight.
        """
        n, previous, full_steps = z.size, np.inf, 0
        tight = multipliers > self.program.b - self.A @ z
        for _ in range(20 + (4 * int(self.signed.sum()) if self.is_dense else 0)):
            point = self._at(z, multipliers, tight)
            step = self._direction(
                point.derivatives, point.residual, _PRIMAL_DAMPING, _DUAL_DAMPING
            )
            if not max_norm(step) < BLOW_UP or full_steps > 20:
                break
            if (answer := self._answer(point, step, previous)) is not None:
                return answer
            # With the residual at its floor, what is left is the rounding of the data themselves.
            d = z[: self.program.size]
            inherent = min(max_norm(d) / 4, _TANGENCY_RTOL * (self.scale + max_norm(d)))
            if full_steps > 5 and point.error <= 2 * EPS and max_norm(step[: d.size]) <= inherent:
                return d
            margin = np.where(tight, multipliers, self.program.b - self.A @ z)
            change = np.where(tight, step[n:], -self.A @ step[:n])
            rounding = 4 * EPS * (self.scale + max_norm(z[: self.program.size]))
            blocking = np.flatnonzero(self.signed & (margin + change < -rounding))
            t, previous = 1.0, max_norm(step[: self.program.size])
            if blocking.size:
                ratios = np.maximum(margin[blocking], 0) / np.abs(change[blocking]).clip(TINY)
                first = blocking[np.lexsort([(margin + change)[blocking], ratios])[0]]
                t, previous, tight[first] = min(ratios.min(), 1.0), np.inf, not tight[first]
            z, multipliers = z + t * step[:n], multipliers + t * step[n:]
            full_steps += t == 1
        return None

    def _answer(self, point: _Point, step: Vector, previous: float) -> Vector | None:
        """The step part of the point, if it meets the conditions and Newton's step is rounding.

        A small residual alone can hide a large error, where constraints meet at a small angle.
        """
        size = self.program.size
        d, length = point.z[:size], max_norm(step[:size])
        extent = max_norm(d) + self.scale
        noise = EPS * max_norm(self.program.q) / self.P.diagonal()[:size].min()
        allowed = _POINT_RTOL * extent + 8 * noise
        allowed += _SHORT_STEP_RTOL * min(max_norm(d), _SHORT_STEP * extent)
        at_floor = length <= 8 * EPS * extent or previous / 2 <= length
        if point.error <= _RESIDUAL_RTOL and at_floor and length <= allowed:
            return d + step[:size] if length <= 8 * EPS * extent else d
        return None

    def penalised(self, z: Vector, multipliers: Vector, penalty: float) -> tuple[Vector, Vector]:
        """One round of the proximal method of multipliers, which converges from any start.

        It minimises a convex function, so a line search can sort out which constraints hold.
        """
        start, n = z, z.size
        damping = np.where(np.arange(n) < self.program.size, 0.0, 1 / penalty)

        def gradient(z: Vector) -> tuple[Vector, Vector, list[Matrix]]:
            new, derivatives = self._project(multipliers + penalty * (self.A @ z - self.program.b))
            total = self.P @ z + self.program.q + new @ self.A + damping * (z - start)
            return total, new, derivatives

        g, new, derivatives = gradient(z)
        for _ in range(30):
            # With this damping, Newton's system reduces to (P + penalty·AᵀDA)p = −g.
            scaled = [_penalised_derivative(D, penalty) for D in derivatives]
            residual = np.concatenate([g, np.zeros(new.size)])
            p = self._direction(scaled, residual, 1 / penalty, 0.0)[:n]
            if not 8 * EPS * (max_norm(z) + self.scale) < max_norm(p) < BLOW_UP or g @ p >= 0:
                break
            low, high, t = 0.0, 1.0, 1.0
            for _ in range(40):
                trial = gradient(z + t * p)
                ratio = (trial[0] @ p) / -(g @ p)
                if abs(ratio) <= 0.1 or (t == 1 and ratio < 0):
                    break
                low, high = (t, high) if ratio < 0 else (low, t)
                t = (low + high) / 2 if low else high / 8
            z, (g, new, derivatives) = z + t * p, trial
        return z, new


def _penalised_derivative(D: Matrix, penalty: float) -> Matrix:
    """The matrix E with (I − E)⁻¹E = penalty·D."""
    if D.ndim == 1:
        return penalty * D / (1 + penalty * D)
    return np.linalg.solve(np.eye(len(D)) + penalty * D, penalty * D)
