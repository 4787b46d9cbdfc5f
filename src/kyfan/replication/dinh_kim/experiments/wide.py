"""Algorithm 2 on the six-unit market in 128-bit arithmetic, independent of the library.

The algorithm amplifies rounding, so in doubles its iteration counts differ between machines.
MPFR rounds every operation correctly, so these runs are the same everywhere, bit for bit.

With D the diagonal matrix of `model.curvatures`, ∂₂f(x, x) holds only
F(x) = (A + 2B + D)x + a + β⁰, and f(x, ·) has the Hessian 2B + D.
"""

import time
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from ...._numerics.arrays import Matrix
from ....problems.papers import dinh_kim as examples
from ....result import Status
from ..proofs.active_set import HalfSpaces, Point, dot, minus
from ..proofs.model import LINEAR, SLOPE, curvatures

BITS = 128  # the iteration counts are the same with 256 and 512


def _number(value: float) -> Any:
    """The decimal that was written, not the double nearest to it."""
    return gmpy2.mpfr(repr(float(value)))


class Case(NamedTuple):
    """The inputs of one run."""

    intercept: float
    alpha4: float
    start: Point
    rho: float
    eta: float


class Run(NamedTuple):
    """Why a run ended, its iterates from x⁰ on, and the CPU seconds that it took."""

    status: Status
    path: list[Point]
    cpu_time: float

    def iterates(self) -> Matrix:
        """The path, in doubles."""
        return np.array(self.path, dtype=float)

    def outcome(self) -> dict[str, Any]:
        """The end of the run, in doubles."""
        x, nit = np.array(self.path[-1], dtype=float), len(self.path) - 1
        return {"x": x, "nit": nit, "status": self.status, "cpu_time": self.cpu_time}


class _Market:
    """F and the prox step, in the current precision."""

    def __init__(self, intercept: float, alpha4: float, rho: Any) -> None:
        self.d = [*map(gmpy2.mpfr, curvatures(alpha4))]
        self.offset = [gmpy2.mpfr(beta) - _number(intercept) for beta in LINEAR]
        self.upper = [*map(_number, examples.CAPACITY)]
        self._inverse = [1 / (d + rho) for d in self.d]
        self._corrections = [2 * SLOPE / (1 + 2 * SLOPE * s) for s in self._by_owner(self._inverse)]
        self._prox_box = self.box(self._solve)

    @staticmethod
    def _by_owner(v: Point) -> tuple[Any, ...]:
        """For each unit, the sum of v over its company's units."""
        second, third = v[1] + v[2], v[3] + (v[4] + v[5])
        return v[0], second, second, third, third, third

    def jacobian_times(self, v: Point) -> list[Any]:
        """(A + 2B + D)v."""
        total, terms = sum(v), zip(self._by_owner(v), self.d, v, strict=True)
        return [SLOPE * (total + own) + d * p for own, d, p in terms]

    def _solve(self, v: Point) -> list[Any]:
        """(2B + D + ρI)⁻¹v, by the Sherman-Morrison formula for each company."""
        own = self._by_owner([p * q for p, q in zip(v, self._inverse, strict=True)])
        terms = zip(v, self._corrections, own, self._inverse, strict=True)
        return [(p - c * s) * inverse for p, c, s, inverse in terms]

    def box(self, solve: Any = list) -> HalfSpaces:
        """C, for projections in the norm of the matrix that `solve` inverts."""
        # The last quarter of the bits may be rounding error.
        atol = gmpy2.exp2(-3 * gmpy2.get_context().precision // 4)
        C = HalfSpaces(6, atol=atol)
        for j, upper in enumerate(self.upper):
            for sign, offset in ((-1, 0), (1, upper)):
                normal = [gmpy2.mpfr(sign * (i == j)) for i in range(6)]
                C.add(normal, offset, solve(normal))
        return C

    def prox(self, x: Point, F: Point) -> Point:
        """argmin{f(x, y) + (ρ/2)‖y − x‖² : y ∈ C}, given F(x)."""
        free = [p - q for p, q in zip(x, self._solve(F), strict=True)]
        inside = all(0 <= p <= upper for p, upper in zip(free, self.upper, strict=True))
        return free if inside else self._prox_box.project(free)


def _iterates(case: Case, errors: Iterator[Point]) -> Iterator[Point]:
    """x⁰, x¹, …. They end at a solution, or when an error is too large for the method to go on."""
    rho, eta = _number(case.rho), _number(case.eta)
    market, log_eta = _Market(case.intercept, case.alpha4, rho), gmpy2.log(eta)
    C = market.box()
    x = C.project([*map(_number, case.start)])
    while True:
        yield x
        F = [p + q for p, q in zip(market.jacobian_times(x), market.offset, strict=True)]
        r = [p - q for p, q in zip(x, market.prox(x, F), strict=True)]
        if error := next(errors, None):
            r = [p - q for p, q in zip(r, error, strict=True)]
        # F is affine, so at z = x − t·r the test (3.1) reads t·⟨change, r⟩ ≤ slack.
        change, slack = market.jacobian_times(r), dot(F, r) - rho / 2 * dot(r, r)
        if slack <= 0:
            return
        t = eta ** max(1, int(gmpy2.ceil(gmpy2.log(slack / dot(change, r)) / log_eta)))
        w = minus(F, t, change)
        C.add(w, dot(w, minus(x, t, r)))
        try:
            x = C.project(x)
        except ArithmeticError:  # an error in yᵏ put z outside C, and the cut left nothing
            return


def run(
    case: Case, eps: float, max_iter: int, errors: Iterable[Point] = (), bits: int = BITS
) -> Run:
    """Run until ‖xᵏ⁺¹ − xᵏ‖ ≤ eps·max{1, ‖xᵏ‖}, adding the k-th of the errors to yᵏ."""
    started, status = time.process_time(), Status.STALLED
    path: list[Point] = []
    with gmpy2.context(precision=bits):
        squared = _number(eps) ** 2
        for x in _iterates(case, iter(errors)):
            path.append(x)
            if len(path) > 1 and _is_short_step(path[-2], x, squared):
                status = Status.RULE_MET
                break
            if len(path) > max_iter:
                status = Status.MAX_ITER
                break
    return Run(status, path, time.process_time() - started)


def _is_short_step(x: Point, following: Point, eps_squared: Any) -> bool:
    step = [p - q for p, q in zip(following, x, strict=True)]
    return bool(dot(step, step) <= eps_squared * max(1, dot(x, x)))
