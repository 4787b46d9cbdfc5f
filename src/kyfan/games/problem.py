"""A game as an equilibrium problem: its operator, and what it adds to the test of a solution."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from .._checks.best_reply import NOISE_FACTOR, Decision
from .._checks.confirmation import Estimate, estimate, origin_size
from .._checks.correction import ACCURACY, NOISIEST, attainable
from .._checks.cost_sampling import Costs, defined_points, has_kinks, is_confined, sloped_start
from .._numerics import deadline
from .._numerics.arrays import EPS, Matrix, Vector, max_norm, show
from .._numerics.differences.second import SecondDifferences
from .._numerics.differences.slopes import SINGLE_EPS
from ..bifunctions import BaseBifunction, Bifunction, Operator
from ..errors import EvaluationError
from ..methods import Method, default_method
from ..problem import Problem
from ..solve import solve
from ..subproblems import project
from .method import AfterReplies

_TRIAL_UPDATES = 50  # a kinked game that is solved as a smooth one within these is treated as one
_MAX_ROUNDS = 10  # of best replies, before the general method has another try
_ROUNDS_RTOL = 1e-2  # it has that try as soon as a round moves x by less
_NOISY_RTOL = EPS**0.75  # a cost with more noise has it measured for every slope
_CONFIDENCE = 3.0  # standard deviations of a slope's rounding that the estimated error covers
_GRADIENT_TESTS = 3  # samples at which supplied gradients are tested, as they are at the answer
_JUMP_RTOL = 1e-6  # a stencil this short is beside a jump or kink, and shows no noise of the cost
_JACOBIAN_STEP = 1 / 4  # of a slope's own step, since the Jacobian's formula is of first order
_MAX_LINEAR_STEP = 1 / 32  # relative; a linear cost allows any step, but its rivals' costs do not


class GameProblem(Problem):
    """The problem that `Game.problem` returns. It keeps the model as `game`."""

    def __init__(self, game: Costs, smooth: bool | None = None) -> None:
        self.game, self.players = game, range(len(game.sets))
        self._sizes = [own.n for own in game.sets]
        points = self._samples = defined_points(game)
        self._kinked = not smooth if smooth is not None else has_kinks(game, points)
        self._confined = {i for i in self.players if is_confined(game, i, points)}
        self._supplied = {i for i in self.players if game.gradients[i] is not None}
        self._second: SecondDifferences | None = None
        self._noisy: set[int] = set()
        self._noisy = {i for i in self.players if points and self._is_noisy(i, points[0])}
        self.note = "" if game.shared is None else _VARIATIONAL
        if any(float(np.float32(c := game.cost(i, points[0]))) == c for i in self._noisy):
            self.note = f"{self.note} A cost is in single precision (float32).".strip()
        for x in points[:_GRADIENT_TESTS]:
            self._drop_wrong_gradients(x)
        own_jacobian = not self._confined and len(self._supplied) < len(self.players)
        f = Operator(self._gradients, self._jacobian if own_jacobian else None)
        super().__init__(f, game.C, x0=sloped_start(game, points[0]) if points else None)
        if self._kinked and not (smooth is None and self._is_solved_as_smooth()):
            self.f: BaseBifunction = Bifunction(_NikaidoIsoda(game))

    def _is_solved_as_smooth(self) -> bool:
        """Whether the kinks lie clear of the equilibrium, as that of a price max{0, ·} does."""
        try:
            return solve(self, max_iter=_TRIAL_UPDATES).success
        except EvaluationError:
            return False

    def _decision(self, i: int, x: Vector) -> Decision:
        """Player i's decision within its own set, with the others at x."""
        game = self.game
        given = partial(game.gradient, i, x) if i in self._supplied else None
        cost = partial(game.deviation, i, x)
        return Decision(cost, game.sets[i], i in self._confined, i in self._noisy, given)

    def _elsewhere(self, i: int, x: Vector) -> Vector:
        """Player i's part of a sample that differs from x, which gives a direction in its set."""
        parts = (point[self.game.blocks[i]] for point in self._samples)
        own = x[self.game.blocks[i]]
        return next((part for part in parts if (part != own).any()), own)

    def _is_noisy(self, i: int, x: Vector) -> bool:
        decision, own = self._decision(i, x), x[self.game.blocks[i]]
        return decision.noise(own, self._elsewhere(i, x)) > _NOISY_RTOL * abs(decision.cost(own))

    def _drop_wrong_gradients(self, x: Vector) -> list[int]:
        """Test each supplied gradient along one direction near x, and list those that fail."""
        wrong = []
        for i in sorted(self._supplied):
            decision, own = self._decision(i, x), x[self.game.blocks[i]]
            if decision.contradicts_gradient(own, self._elsewhere(i, x)):
                wrong.append(i)
                self._supplied.remove(i)
                self._second = None
                self.note = f"{self.note} {_WRONG_GRADIENT.format(i)}".strip()
        return wrong

    def _gradients(self, x: Vector) -> Vector:
        """Each player's gradient of its own cost in its own variables."""
        F = np.empty(x.size)
        for i, block in enumerate(self.game.blocks):
            F[block] = self._decision(i, x).gradient(x[block])
        for i in self.players if not np.isfinite(F).all() else ():
            if not np.isfinite(F[self.game.blocks[i]]).all():
                self.game.cost(i, x)
                raise EvaluationError(f"the cost of player {i} has no values near x")
        return F

    def _slopes(self, x: Vector, noisy: bool = False) -> Matrix:
        """`Decision.slopes` for all players; with `noisy`, the noise of each is measured."""
        decisions = (self._decision(i, x) for i in self.players)
        decisions = (replace(one, noisy=True) if noisy else one for one in decisions)
        pairs = zip(decisions, self.game.blocks, strict=True)
        return np.hstack([decision.slopes(x[block]) for decision, block in pairs])

    def _jacobian(self, x: Vector) -> Matrix:
        """Second differences of the costs, or the last ones if they still hold."""
        _, rounding, curvature, steps = self._slopes(x)
        longest = np.where(curvature > 0, np.inf, _MAX_LINEAR_STEP * np.maximum(np.abs(x), 1.0))
        h, noise = np.clip(_JACOBIAN_STEP * steps, -longest, longest), rounding * np.abs(steps)
        if self._second is None or not self._second.holds_at(x, h, noise, self.C):
            self._second = SecondDifferences(self._rises, x, h, noise)
        return self._second.jacobian()

    def _rises(self, x: Vector, h: Vector) -> Vector:
        """How much the cost of each variable's owner rises if that variable alone moves by h."""
        deadline.check()
        game, found, moved = self.game, np.empty(x.size), x + np.diag(h)
        for i, block in enumerate(game.blocks):
            if i in self._supplied:
                found[block] = h[block] * game.gradient(i, x, x[block])
            else:
                now = game.probe(i, x.copy())
                found[block] = [game.probe(i, point) - now for point in moved[block]]
        return found

    def specialised_method(self) -> Method:
        return AfterReplies(self._general_method())

    def fallbacks(self, start: Vector) -> Iterator[Method]:
        """Best replies from the last point and the first; damped, if they cycle; every remedy."""
        general = self._general_method()
        replies = AfterReplies(general, partial(self._rounds, 1.0))
        yield replies
        yield replace(replies, start=start)
        yield AfterReplies(general, partial(self._rounds, 0.5), start)
        yield AfterReplies(general, start=start, remedies=True)
        yield replies

    def _general_method(self) -> Method:
        return default_method(Problem(self.f, self.C), self.x0)

    def _rounds(self, damping: float, x: Vector) -> Iterator[Vector]:
        """The point after each round in which the players in turn move towards a best reply."""
        for _ in range(_MAX_ROUNDS):
            before, x = x, x.copy()
            for i, block in enumerate(self.game.blocks):
                x[block] = (1 - damping) * x[block] + damping * self._reply(i, x)[0]
            yield x
            parts = ((x[block], before[block]) for block in self.game.blocks)
            if all(max_norm(new - old) <= _ROUNDS_RTOL * max_norm(new) for new, old in parts):
                return

    def _reply(self, i: int, x: Vector) -> tuple[Vector, float]:
        """Player i's best reply to x, and what it gains."""
        decision = replace(self._decision(i, x), C=self.game.options(i, x))
        own = x[self.game.blocks[i]]
        best = decision.best_reply(own, smooth=not self._kinked)
        return best, max(0.0, decision.cost(own) - decision.cost(best))

    @np.errstate(all="ignore")
    def deviation_gains(self, x: Vector) -> dict[Hashable, float]:
        """What each player gains from the best reply found. An x outside C is projected first."""
        x = project(self.C, self.point(x))
        return {i: self._reply(i, x)[1] for i in self.players}

    def revised_estimate(self, x: Vector, found: Estimate) -> Estimate:
        """The estimate, with the error that the rounding of the costs leaves in their slopes.

        A slope that rounds to 0 gives a Newton step of 0, and is nonetheless unknown.
        """
        if found.operator is None or found.terms is None:
            return found
        x = np.clip(x, self.C.lower, self.C.upper)
        noise, size = self._relative_noise(x, found.operator, found.terms)
        hidden = _CONFIDENCE * max_norm(noise)
        relative, backward = max(found.relative, hidden), found.backward
        precision = max(EPS, max_norm(noise))
        if self._supplied or not self.f.is_smooth:  # then F is not made of those slopes alone
            precision = max(precision, found.precision)
        elif precision > NOISIEST and relative <= attainable(NOISIEST):
            # Differences magnify single-precision noise past what a success allows in F itself.
            precision, backward = NOISIEST, backward * NOISIEST / precision
        return replace(
            found,
            error=max(found.error, _CONFIDENCE * max_norm(noise * size)),
            relative=relative,
            backward=backward,
            precision=precision,
            doubt=_HIDDEN if hidden > attainable(precision) else found.doubt,
        )

    def _relative_noise(self, x: Vector, operator: Vector, terms: Vector) -> tuple[Vector, Vector]:
        """The rounding of each slope beside its terms, and the size of each entry of x."""
        F, rounding, curvature, steps = self._slopes(x, noisy=True)
        for i, block in enumerate(self.game.blocks):
            if not self.f.is_smooth:
                # Beside a kink every stencil is short. Only a slope that was rounded to 0 counts.
                lost = (operator == 0) & (i in self._noisy)
                rounding[block] = (lost * (rounding + np.abs(F)))[block]
            elif i in self._supplied:
                rounding[block] = 0.0
        rounding[np.abs(steps) < _JUMP_RTOL * np.abs(x) * (steps != 0)] = 0.0
        at_bound = np.where(F > 0, x == self.C.lower, x == self.C.upper)
        rounding[at_bound & (np.abs(F) > NOISE_FACTOR * rounding)] = 0.0
        near_zero = curvature * np.abs(x) <= NOISE_FACTOR * rounding
        size = np.where(near_zero, max(max_norm(x), origin_size(self, None)), np.abs(x))
        typical = np.repeat([self._typical_slope(i, x) for i in self.players], self._sizes)
        terms = np.maximum(terms, np.where(curvature > 0, curvature * size, typical))
        return rounding / np.where(terms > 0, terms, np.inf), size  # an indifferent player has none

    def _typical_slope(self, i: int, x: Vector) -> float:
        """How fast player i's cost changes between x and the samples; 0 if it never does."""
        now = self.game.cost(i, x)
        rises = ((abs(self.game.cost(i, u) - now), max_norm(u - x)) for u in self._samples)
        slopes = [rise / distance for rise, distance in rises if rise]
        # A constant this large may hide changes of order 1, so it does not show indifference.
        return float(np.median(slopes or EPS * abs(now) * (SINGLE_EPS * abs(now) > 1)))

    @np.errstate(all="ignore")
    def objection(self, x: Vector) -> str | None:
        """A reply that gains more than rounding and the error of x explain, in words, or None."""
        x = project(self.C, x)
        if wrong := self._drop_wrong_gradients(x):
            return f"the gradient of player {wrong[0]} contradicts its cost there"

        @cache
        def errors() -> Vector:
            """What the Newton step allows. Entries that it takes for 0 must pass as 0 too."""
            error = 2 * estimate(self, x, self.residual(x)).error
            zeros = (x != 0) & (np.abs(x) <= min(error, ACCURACY * origin_size(self, None)))
            limit = project(self.C, np.where(zeros, 0.0, x))
            if np.count_nonzero(limit) < np.count_nonzero(x) and self.objection(limit):
                return np.zeros(x.size)
            return np.minimum(error, 2 * np.abs(x))

        for i, block in enumerate(self.game.blocks):
            best, gain = self._reply(i, x)
            if gain > 0:
                decision, own = self._decision(i, x), x[block]
                noise = decision.noise(own, best) + decision.noise(best, own)
                explains = partial(self._explains, gain - NOISE_FACTOR * noise, i, x, best)
                if not (explains(ACCURACY * np.abs(x)) or explains(errors())):
                    return f"player {i} gains {gain:.3g} by moving to {show(best)}"
        return None

    def _explains(self, gain: float, i: int, x: Vector, best: Vector, errors: Vector) -> bool:
        """Whether errors of these sizes in x, the rivals' too, change player i's gain by so much.

        Each change is measured between two points on one side of x, so a jump at x does not count.
        """
        game = self.game

        def gain_after(player: int, move: Vector) -> float:
            u, block = x.copy(), game.blocks[player]
            u[block] = project(game.sets[player], x[block] + move)
            return game.deviation(i, u, u[game.blocks[i]]) - game.deviation(i, u, best)

        errors, own = errors.copy(), game.blocks[i]
        errors[own] *= best != x[own]  # an entry that the reply keeps is no cause of its gain
        for k in sorted(self.players, key=lambda k: k != i):
            for move in np.diag(errors[game.blocks[k]]):
                if gain > 0 and move.any():
                    changes = [gain_after(k, 2 * m) - gain_after(k, m) for m in (move, -move)]
                    gain -= max_norm(np.nan_to_num(changes))
        return gain <= 0


_VARIATIONAL = (
    "Under shared constraints a solution is the variational equilibrium, in which all players face "
    "the same shadow prices; the game may have other equilibria."
)
_WRONG_GRADIENT = "The gradient of player {} contradicts its cost, so differences replace it."
_HIDDEN = "the rounding of a cost hides its slope; remove any constant, or use double precision"


class _NikaidoIsoda:
    """f(x, y): the sum of what each player would lose by moving alone from x to its part of y.

    Finite differences move one player at a time, so the others' last values are kept.
    """

    def __init__(self, game: Costs) -> None:
        self.game, self.x = game, b""

    def __call__(self, x: Vector, y: Vector) -> float:
        game = self.game
        if x.tobytes() != self.x:
            self.before = [game.deviation(i, x, x[block]) for i, block in enumerate(game.blocks)]
            self.moves, self.losses = [b""] * len(game.blocks), [0.0] * len(game.blocks)
            self.x = x.tobytes()
        for i, block in enumerate(game.blocks):
            if (move := y[block].tobytes()) != self.moves[i]:
                self.losses[i] = game.deviation(i, x, y[block]) - self.before[i]
                self.moves[i] = move
        return sum(self.losses)
