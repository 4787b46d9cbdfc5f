"""The model of a game: its costs, gradients and sets, and the checks of that input."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.arrays import Matrix, Vector, call, require_callable
from .._numerics.linalg import stack
from .._numerics.tolerances import FEASIBILITY
from ..bifunctions.general import real, require_arguments
from ..errors import EmptySetError
from ..sets import ConvexSet, FeasibleSet, Polyhedron, Product, as_polyhedron
from .problem import GameProblem


class Game:
    """Player i minimises `costs[i](x)` over its own part of x, which lies in `sets[i]`.

    x stacks every player's variables, in order. Players are numbered from 0. A cost needs no
    derivatives, and may raise or return NaN outside the sets.

    Parameters
    ----------
    shared : a set that the whole of x must lie in, or (A, b) for the constraints Ax ≤ b
    gradients : for each player None, or a function of x that gives the gradient of its cost in its
        own variables. One that the cost contradicts is replaced by finite differences

    Attributes
    ----------
    blocks : for each player, the slice of x that it chooses
    C : the points x that satisfy every constraint
    """

    def __init__(
        self,
        costs: Iterable[Callable[[Vector], float]],
        sets: Iterable[FeasibleSet],
        shared: FeasibleSet | tuple[Matrix, ArrayLike] | None = None,
        gradients: Iterable[Callable[[Vector], ArrayLike] | None] | None = None,
    ) -> None:
        self.costs, self.sets = _one_each(costs, "costs"), _one_each(sets, "sets")
        players = len(self.costs)
        self.gradients = _one_each(
            [None] * players if gradients is None else gradients, "gradients"
        )
        for name, items in ("sets", self.sets), ("gradients", self.gradients):
            if len(items) != players or not players:
                raise ValueError(
                    f"a game needs one cost and one of the {name} for each player, but there are "
                    f"{players} costs and {len(items)} {name}"
                )
        for i, own in enumerate(self.sets):
            for name, function in ("cost", self.costs[i]), ("gradient", self.gradients[i]):
                require_callable(function, f"the {name} of player {i}", optional=name != "cost")
                require_arguments(function, f"the {name} of player {i}", "x")
            if not isinstance(own, FeasibleSet):
                kind = type(own).__name__
                raise TypeError(f"the set of player {i} is a {kind}, not a set such as Box(0, 1)")
        product = Product(*self.sets)
        self.blocks, self.n = product.blocks, product.n
        self.shared = None if shared is None else _shared_set(shared, self.n)
        self.C = product if self.shared is None else _intersection(product, self.shared)

    def __repr__(self) -> str:
        return f"Game({len(self.costs)} players, n={self.n})"

    def problem(self, smooth: bool | None = None) -> GameProblem:
        """The problem whose solutions are the Nash equilibria, or the variational ones if shared.

        With `smooth`, f is the operator of each player's own gradient, which Newton's method
        takes. Without, it is the slower Nikaido–Isoda function, which allows kinks. By default it
        is the operator, unless sampling finds a kink and a short run on the operator fails.
        """
        with np.errstate(all="ignore"):
            return GameProblem(self, smooth)

    def cost(self, i: int, x: Vector) -> float:
        """Player i's cost at x. A fault in it is reported under the player's number."""
        return float(_checked(self.costs[i], f"the cost of player {i}", (), x))

    def gradient(self, i: int, x: Vector, y: Vector) -> Vector:
        """Player i's supplied gradient if it alone moves from x, to y."""
        point = x.copy()
        point[self.blocks[i]] = y
        return _checked(self.gradients[i], f"the gradient of player {i}", y.shape, point)

    def deviation(self, i: int, x: Vector, y: Vector) -> float:
        """Player i's cost if it alone moves from x, to y; NaN where it has none."""
        point = x.copy()
        point[self.blocks[i]] = y
        return self.probe(i, point)

    def probe(self, i: int, x: Vector) -> float:
        """Player i's cost at x, which is not copied first; NaN where it has none."""
        try:
            value = real(self.costs[i](x))
        except Exception:  # a probe may lie outside the sets, where a cost may do anything
            return math.nan
        return value if math.isfinite(value) else math.nan

    def options(self, i: int, x: Vector) -> FeasibleSet:
        """The set in which player i may move while the others stay at x, a point of C."""
        own, block, shared = self.sets[i], self.blocks[i], self.shared
        if shared is None:
            return own
        if (flat := as_polyhedron(shared)) is None:
            embedding, others = np.eye(self.n)[:, block], x.copy()
            others[block] = 0.0
            return ConvexSet(
                own.n, lambda y: [*own.constraints(y), *shared.constraints(embedding @ y + others)]
            )
        # A move stops just short of a limit, since rounding could carry it past a pole there.
        room = np.maximum(flat.b - flat.A @ x - FEASIBILITY * (abs(flat.A) @ np.abs(x)), 0.0)
        A, A_eq, y = flat.A[:, block], flat.A_eq[:, block], x[block]
        bounds = {"lower": flat.lower[block], "upper": flat.upper[block]}
        return _intersection(own, Polyhedron(A, A @ y + room, A_eq=A_eq, b_eq=A_eq @ y, **bounds))


def _checked(
    function: Callable[[Vector], Any], name: str, shape: tuple[int, ...], x: Vector
) -> Any:
    """A value, with a hint on errors that come from how a function is written, not its domain."""

    def explained(x: Vector) -> Any:
        try:
            return function(x)
        except (LookupError, TypeError, AttributeError, NameError) as error:
            raise TypeError(
                f"{name} raised {type(error).__name__} ({error}); it is called with the "
                f"variables of all players, as one vector of length {x.size}"
            ) from error

    return call(explained, name, shape, x)


def _one_each(items: Any, name: str) -> tuple[Any, ...]:
    if not isinstance(items, Iterable) or isinstance(items, dict | set | str):
        kind = type(items).__name__
        raise TypeError(f"{name} must be a list with one entry for each player, not a {kind}")
    return tuple(items)


def _shared_set(shared: Any, n: int) -> FeasibleSet:
    if isinstance(shared, FeasibleSet):
        size = f"the set has dimension {shared.n}"
    elif isinstance(shared, tuple | list) and len(shared) == 2:
        try:
            shared = Polyhedron(*shared)
        except (TypeError, ValueError) as error:
            raise type(error)(f"shared: {error}") from None
        size = f"A has {shared.n} columns"
    else:
        raise TypeError("shared must be one set, or a pair (A, b) for the constraints Ax ≤ b")
    if shared.n != n:
        raise ValueError(f"shared: {size}, but the players have {n} variables in all")
    return shared


def _intersection(C: FeasibleSet, D: FeasibleSet) -> FeasibleSet:
    """The points of both sets. In a polyhedron the rows of C come first."""
    P, Q = as_polyhedron(C), as_polyhedron(D)
    try:
        if P is None or Q is None:
            return ConvexSet(C.n, lambda y: [*C.constraints(y), *D.constraints(y)])
        return Polyhedron(
            stack(P.A, Q.A),
            np.r_[P.b, Q.b],
            lower=np.maximum(P.lower, Q.lower),
            upper=np.minimum(P.upper, Q.upper),
            A_eq=stack(P.A_eq, Q.A_eq),
            b_eq=np.r_[P.b_eq, Q.b_eq],
        )
    except EmptySetError:
        raise EmptySetError("no point satisfies the shared and the players' bounds") from None
