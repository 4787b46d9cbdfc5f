"""Linear complementarity problems between bounds: block pivoting, then an interior method.

The first is the primal–dual active-set method, a semismooth Newton method: Hintermüller, Ito and
Kunisch, SIAM J. Optim. 13 (2002). The second is that of Mehrotra, SIAM J. Optim. 2 (1992).
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..._numerics import deadline
from ..._numerics.arrays import Indices, Matrix, Vector, max_norm
from ..._numerics.linalg import plus
from ..._numerics.linear_solver import LinearSolver
from ..._numerics.schur import BlockElimination
from ..._numerics.tolerances import ROUNDING

# Errors relative to the error at z = 0.
_RTOL = 1e-10  # ends the search
_ACCEPTED_RTOL = 1e-3  # still makes an answer, which the caller's next step corrects
_COSTLY_ACCEPTED_RTOL = 0.05  # one more inexact Newton step costs far less than sparse LU

_MAX_ROUNDS = 20  # of block pivoting, which ends in a few rounds or wanders
_COSTLY_ROUNDS = 1  # the same where each factorisation is costly
_FINAL_ROUNDS = 3  # after the interior method, which has all but found the active bounds

_MAX_INTERIOR_STEPS = 80  # a solvable problem takes a few tens
_TO_BOUNDARY = 0.995  # the fraction of the way to the boundary that an interior step may go
_SHORT_STEP = 1e-2  # a step length below this makes no headway
_PATIENCE = 7  # more short or idle steps in a row show that there is no solution nearby

_LENGTH_RTOL = 1e-2  # a step with an error this small beside it is about as long as the solution
_BLOCK_ROUNDINGS = 300.0  # the error that elimination by blocks leaves, in roundings of q
_FIXING_DIAGONAL = 1e40  # a diagonal entry this large holds its variable at 0


@dataclass(frozen=True, eq=False)
class Complementarity:
    """Find z between the bounds with w = Mz + q zero, or else pushing z against a bound.

    M should be scaled so that its entries are about 1 at most.

    Attributes
    ----------
    blocks : a faster solver of M's systems, where M has the structure for it
    noise : the rounding error that q already has
    free_first : whether a variable that leaves one bound is freed before it may go to the other.
        That ends the cycles caused by a guess with dependent rows, whose multipliers are huge. It
        suits a positive definite M; for others it can lead Newton's method to a worse solution
    """

    M: Matrix
    q: Vector
    lower: Vector
    upper: Vector
    linear: LinearSolver = field(default_factory=LinearSolver)
    blocks: BlockElimination | None = None
    noise: Vector | float = 0.0
    free_first: bool = False

    @cached_property
    def _magnitudes(self) -> Matrix:
        return abs(self.M)

    def error(self, z: Vector) -> float:
        """The largest entry of the natural residual at z, beyond what rounding explains."""
        residual = np.abs(np.clip(-(self.M @ z + self.q), self.lower - z, self.upper - z))
        noise = ROUNDING * (self._magnitudes @ np.abs(z) + np.abs(self.q)) + self.noise
        outside = np.maximum(self.lower - z, z - self.upper) - ROUNDING * np.abs(z)
        worst = float(np.maximum(residual - noise, outside).max(initial=0.0))
        return worst if np.isfinite(worst) else np.inf

    def solve(self) -> Vector | None:
        """A solution, or None. One is found for a positive definite M, and often for others."""
        z = np.clip(0.0, self.lower, self.upper)
        if (start := self.error(z)) == 0:
            return z
        costly = self.blocks is not None and not self.blocks.is_diagonal
        if costly:
            goal = max(_BLOCK_ROUNDINGS * float(np.max(self.noise)), _ACCEPTED_RTOL * start)
            accepted = max(goal, _COSTLY_ACCEPTED_RTOL * start)
        else:
            goal, accepted = _RTOL * start, _ACCEPTED_RTOL * start
        error, best = self._pivot(z, goal, _COSTLY_ROUNDS if costly else _MAX_ROUNDS)
        if error <= goal:
            return np.clip(best, self.lower, self.upper)
        if start <= goal:
            return z
        # On a fine grid a small error goes with a long step, which pivoting has shown.
        length = max_norm(best) if error < _LENGTH_RTOL * max_norm(best) else 0.0
        unit = max(start if costly else 10 * start, length)
        inner_error, inner = self._interior(unit, goal, accepted if costly else 0.0)
        found = [(error, best), (inner_error, inner)]
        good_enough = costly and inner_error < goal
        if inner_error < start and not good_enough:
            found.append(self._pivot(inner, goal, _FINAL_ROUNDS))
        error, best = min(found, key=lambda pair: pair[0])
        return np.clip(best, self.lower, self.upper) if error <= accepted else None

    def _factor(self, free: Indices, shift: Vector | None = None) -> Callable[[Vector], Vector]:
        """The solver of M + diag(shift), restricted to the free variables."""
        if self.blocks is None:
            M = self.M if free.size == self.q.size else self.M[free][:, free]
            return self.linear.factor(M if shift is None else plus(M, shift))
        diagonal = np.full(self.q.size, _FIXING_DIAGONAL)
        diagonal[free] = 0.0 if shift is None else shift
        solve = self.blocks.factor(diagonal)
        return lambda b: solve(np.bincount(free, b, self.q.size).astype(float))[free]

    def _pivot(self, z: Vector, goal: float, rounds: int) -> tuple[float, Vector]:
        """Guess which bounds hold, solve for the other variables, and correct the guess.

        This is Newton's method on the natural residual. It usually ends in a few rounds, and may
        cycle.
        """
        best, seen, side = (np.inf, z), set(), np.zeros(z.size, np.int8)
        for _ in range(rounds):
            deadline.check()
            target = z - (self.M @ z + self.q)
            wanted = (target >= self.upper).astype(np.int8) - (target <= self.lower)
            side = np.where(wanted == -side, 0, wanted) if self.free_first else wanted
            side[self.lower == self.upper] = 1
            if (key := side.tobytes()) in seen:
                break
            seen.add(key)
            z = np.where(side > 0, self.upper, np.where(side < 0, self.lower, 0.0))
            if (free := np.flatnonzero(side == 0)).size:
                z[free] = self._factor(free)(-(self.M @ z + self.q)[free])
            if (error := self.error(z)) < best[0]:
                best = error, z
            if not goal < error < np.inf:
                break
        return best

    def _interior(self, unit: float, goal: float, enough: float) -> tuple[float, Vector]:
        """Mehrotra's predictor-corrector method, which degeneracy does not trouble.

        It starts `unit` inside the bounds. Each finite bound has a slack s and a multiplier y.
        `index` and `sign` say whose they are. It ends if an error below `enough` stops falling.
        """
        free = np.flatnonzero(self.lower < self.upper)
        margin = np.minimum(unit, (self.upper - self.lower) / 2)
        z = np.clip(0.0, self.lower + margin, self.upper - margin)
        low, high = (np.flatnonzero(np.isfinite(side[free])) for side in (self.lower, self.upper))
        index, sign = np.r_[low, high], np.r_[np.ones(low.size), -np.ones(high.size)]
        best = np.inf, z
        if not index.size:
            return best
        s = np.r_[(z - self.lower)[free[low]], (self.upper - z)[free[high]]]
        y = np.maximum(sign * (self.M @ z + self.q)[free[index]], 0)
        y = (y + unit) * np.minimum(1, unit / s)
        short = idle = 0

        def gather(values: Vector) -> Vector:
            return np.bincount(index, values, free.size).astype(float)

        for _ in range(_MAX_INTERIOR_STEPS):
            deadline.check()
            solve = self._factor(free, gather(y / s))
            w, aim = (self.M @ z + self.q)[free], np.zeros(s.size)
            for corrector in (False, True):
                dz = solve(gather(sign * aim / s) - w)
                ds = sign * dz[index]
                dy = (aim - y * ds) / s - y
                t = 1 / max(1.0, (-ds / s).max() / _TO_BOUNDARY, (-dy / y).max() / _TO_BOUNDARY)
                if not corrector:
                    centring = min(1.0, (s + t * ds) @ (y + t * dy) / (s @ y)) ** 3
                    aim = centring * (s @ y) / s.size - (t if t < 0.1 else 1) * ds * dy
            z, s, y = z.copy(), s + t * ds, y + t * dy
            z[free] += t * dz
            idle += 1
            if (error := self.error(z)) < best[0]:
                best, idle = (error, z), 0
            short = short + 1 if t < _SHORT_STEP else 0
            spent = max_norm(s * y) < (goal / 100) ** 2
            stalled = short > _PATIENCE or (idle > _PATIENCE and best[0] <= enough)
            if not goal < error < np.inf or stalled or spent:
                break
        return best
