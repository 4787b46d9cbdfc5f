"""An interior homotopy, followed by arc length through its turning points.

This is predictor–corrector continuation: Allgower and Georg, Introduction to Numerical
Continuation Methods, SIAM (2003), doi:10.1137/1.9780898719154.
"""

from collections.abc import Iterator

import numpy as np

from ..._numerics.arrays import EPS, Matrix, Vector, max_norm, norm
from ..._numerics.linalg import dense, row_norms
from ...errors import EvaluationError
from .model import Model, Point

_FINAL_T = 1e-9  # near enough to the end for Newton's method, while the slacks keep some digits
_MAX_T = 1e3  # a central path may pass t = 1 and return, but beyond this it leaves for infinity
_MAX_STEPS = 1000  # a central path gets a fifth of these, since it is short if it arrives at all
_MIN_STEP = 1e-5  # the path is lost if it needs a shorter relative step
_BIFURCATION_STEP = 1e-3  # a change of orientation over a shorter step is no jump
_MIN_SLACK = 1e3 * EPS  # relative to its first value; three digits are left
_PARALLEL_RTOL = 1e-10  # a row with less of its length along the hull is constant on C


class _Path:
    """The points (x, λ, t) at which, along the hull of C = {x : s = b − Ax ≥ 0},

        (1 − t)·F(x) + t·G(x) + Aᵀ(λ − t·λ⁰) = 0   and   λᵢsᵢ = t·λᵢ⁰sᵢ⁰.

    It starts at x = a for t = 1, stays strictly inside C, and solves the problem at t = 0. With
    G(x) = D(x − a) it cannot come back to t = 1, so on a bounded set it arrives for almost every a,
    whatever F is. With G(x) = F(x) − F(a) it is a central path, which stays bounded on some
    unbounded sets where the first does not. A point is stored as u = (ξ, λ, t), with x = a + Zξ.
    """

    def __init__(self, model: Model, start: Point, spread: Vector, central: bool) -> None:
        C = model.hull.C
        self.model, self.central, self.a, self.Fa = model, central, start.x, start.F
        metric = np.maximum(model.linearise(start)[1], np.abs(start.F) / spread)
        unit = 1 / np.sqrt(metric)
        self.Z = unit[:, None] * model.hull.basis(unit)
        self.k = self.Z.shape[1]
        A, b = C.inequalities()
        lengths, slack = row_norms(A @ self.Z), b - A @ self.a
        kept = (lengths > _PARALLEL_RTOL * row_norms(A * unit)) & (slack > 0)
        self.A, self.s0 = A[kept] @ self.Z / lengths[kept, None], slack[kept] / lengths[kept]
        self.length = float(np.median(spread / unit))
        self.l0 = np.minimum(self.s0, self.length**2 / self.s0)
        if central:
            self.l0 = np.maximum(-self.A @ (self.Z.T @ start.F), self.l0 / 10)
        self.start = np.concatenate([np.zeros(self.k), self.l0, [1.0]])

    def split(self, u: Vector) -> tuple[Vector, Vector, Vector, float]:
        """ξ, s, λ and t."""
        return u[: self.k], self.s0 - self.A @ u[: self.k], u[self.k : -1], u[-1]

    def x(self, u: Vector) -> Vector:
        return np.clip(self.a + self.Z @ u[: self.k], self.model.C.lower, self.model.C.upper)

    def is_inside(self, u: Vector) -> bool:
        _, s, l, t = self.split(u)
        return bool(t > 0 and (s > 0).all() and (l > 0).all())

    def relative(self, u: Vector, du: Vector) -> Vector:
        """A move as relative changes, whose length measures the path."""
        xi, s, l, t = self.split(u)
        move = du[: self.k]
        changes = np.concatenate([self.A @ move / s, du[self.k : -1] / l])
        parts = np.concatenate([move / (self.length + norm(xi)), changes / max(1, s.size) ** 0.25])
        return np.append(parts, du[-1] / t)

    def linearise(self, u: Vector, border: Vector) -> tuple[Vector, Vector, float]:
        """Newton's correction normal to `border`, the tangent, and the path's orientation."""
        (xi, s, l, t), x, A, Z = self.split(u), self.x(u), self.A, self.Z
        Fx = self.model.F(x)
        F, J = Z.T @ Fx, Z.T @ dense(self.model.jacobian(x, Fx), x.size) @ Z
        G, dG = (F - Z.T @ self.Fa, J) if self.central else (xi, np.eye(self.k))
        aim = self.l0 * self.s0 / s  # λ = t·aim on the path
        value = (1 - t) * F + t * G + t * A.T @ (aim - self.l0)
        top = np.c_[(1 - t) * J + t * dG + (A.T * (l / s)) @ A, G - F + A.T @ (aim - self.l0)]
        # The change in λ is eliminated: it is `lift` times the changes in ξ and t, plus `rest`.
        lift, rest = np.c_[A * (l / s)[:, None], aim], t * aim - l
        row = self._pull_back(u, border)
        system = np.vstack([top, np.delete(row, np.s_[self.k : -1]) + row[self.k : -1] @ lift])
        sides = np.c_[np.append(-value, -row[self.k : -1] @ rest), np.eye(self.k + 1)[-1]]
        self.model.oracle.subproblems += 1
        scale = 1 / np.abs(system).max(axis=1, keepdims=True)
        moves = np.linalg.solve(scale * system, scale * sides)
        full: Matrix = np.insert(moves, [self.k] * s.size, lift @ moves, axis=0)
        full[self.k : -1, 0] += rest
        return full[:, 0], full[:, 1], np.linalg.slogdet(system)[0]

    def _pull_back(self, u: Vector, du: Vector) -> Vector:
        """The row r for which r·v is the inner product of the moves du and v, as `relative`."""
        xi, s, l, t = self.split(u)
        move, weight = du[: self.k], max(1, s.size) ** -0.5
        first = move / (self.length + norm(xi)) ** 2 + weight * self.A.T @ (self.A @ move / s**2)
        return np.concatenate([first, weight * du[self.k : -1] / l**2, [du[-1] / t**2]])


def homotopy(model: Model, near: Vector, spread: Vector, central: bool) -> Iterator[Point]:
    """Follow the path that starts just inside C near a point, until t is negligible."""
    a, _ = model.hull.room_near(near, spread / 20)
    if (start := model.at(a)) is None:
        return
    path = _Path(model, start, spread, central)
    u, step = path.start, 0.3
    try:
        _, tangent, orientation = path.linearise(u, -np.eye(1, u.size, u.size - 1)[0])
    except (EvaluationError, np.linalg.LinAlgError):
        return
    for _ in range(_MAX_STEPS // 5 if central else _MAX_STEPS):
        tangent = tangent / norm(path.relative(u, tangent))
        found = _correct(path, u + step * tangent, tangent, step)
        # A change of orientation means a jump to another branch, unless the step is already tiny.
        if found is None or (found[2] != orientation and step > _BIFURCATION_STEP):
            if (step := step / 2) < _MIN_STEP:
                return
            continue
        u, tangent, orientation, corrections = found
        step = min(step * (2.0, 1.3, 1.0, 0.7)[corrections], 3.0)
        if (point := model.at(path.x(u))) is None:
            return
        yield point
        _, slacks, _, t = path.split(u)
        if not _FINAL_T < t < (_MAX_T if central else 1) or (slacks < _MIN_SLACK * path.s0).any():
            return


def _correct(
    path: _Path, u: Vector, tangent: Vector, step: float
) -> tuple[Vector, Vector, float, int] | None:
    """The path's point near u, its tangent and orientation, and the corrections beyond one.

    None if u is far from the path or the path has turned sharply, since either may be a jump.
    """
    limit = min(0.6, step)
    for corrections in range(4):
        if not path.is_inside(u):
            return None
        try:
            move, new_tangent, orientation = path.linearise(u, tangent)
        except (EvaluationError, np.linalg.LinAlgError):
            return None
        size = max_norm(path.relative(u, move))
        if not size <= limit:
            return None
        u, limit = u + move, size / 2
        if size < min(0.02, step / 50):
            old, new = path.relative(u, tangent), path.relative(u, new_tangent)
            straight = path.is_inside(u) and old @ new > 0.7 * norm(old) * norm(new)
            return (u, new_tangent, orientation, corrections) if straight else None
    return None
