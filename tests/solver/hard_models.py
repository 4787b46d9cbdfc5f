"""Economies and games that defeat plain Newton methods. Named ones are written from memory.

Each builder takes a generator and returns F and a polyhedron. Every problem has a solution, and
the tests judge an answer by the conditions that define one.
"""

import numpy as np
from scipy.linalg import block_diag

import kyfan as kf

HARD = {}


def hard(builder):
    HARD[builder.__name__] = builder
    return builder


def orthant(n):
    return kf.Box(0, np.inf, n)


def simplices(*sizes, totals=1.0):
    rows = block_diag(*(np.ones(size) for size in sizes))
    return kf.Polyhedron(A_eq=rows, b_eq=np.ones(len(sizes)) * totals, lower=0)


def named(name):
    problem = kf.problems.get(name).problem
    return problem.f.operator, problem.C


def copies(F, C, count=10):
    def repeat(A):
        return np.kron(np.eye(count), A)

    many = kf.Polyhedron(
        repeat(C.A),
        np.tile(C.b, count),
        lower=np.tile(C.lower, count),
        upper=np.tile(C.upper, count),
        A_eq=repeat(C.A_eq),
        b_eq=np.tile(C.b_eq, count),
    )
    return lambda x: np.concatenate([F(part) for part in x.reshape(count, -1)]), many


def rescaled(F, C, rng, digits=3):
    """A problem on a box in other units of x and of F."""
    unit, weight = 10 ** rng.uniform(-digits, digits, (2, C.n))
    return lambda x: weight * F(x / unit), kf.Box(C.lower * unit, C.upper * unit)


for _name in ("kojima_shindo", "josephy", "billups", "murphy", "murphy_capped"):
    HARD[_name] = lambda rng, name=_name: named(name)
    HARD[f"{_name}_copies"] = lambda rng, name=_name: copies(*named(name))
for _name in ("kojima_shindo", "josephy", "murphy", "fathi"):
    HARD[f"{_name}_rescaled"] = lambda rng, name=_name: rescaled(*named(name), rng)


@hard
def kojima_shindo_on_a_simplex(rng):
    return named("kojima_shindo")[0], simplices(4, totals=4)


def _walras(x, share=0.75, labour=1.0, land=0.5):
    y, p, w, r = x
    income = labour * w + land * r
    return np.array(
        [w + r - p, y - share * income / p, labour - y - (1 - share) * income / w, land - y]
    )


@hard
def mathiesen(rng):
    """Prices matter only up to a factor, so the Jacobian is singular at every solution."""
    return _walras, orthant(4)


@hard
def mathiesen_with_a_free_good(rng):
    return lambda x: _walras(x, 0.9, 5.0, 3.0), kf.Box([0, 1, 0, 0], [np.inf, 1, np.inf, np.inf])


@hard
def mathiesen_modified(rng):
    def F(x):
        a, b, c, d = x
        return [
            c + d - b,
            a - (4.5 * c + 2.7 * d) / (b + 1),
            5 - a - (0.5 * c + 0.3 * d) / (c + 1),
            3 - a,
        ]

    return F, orthant(4)


@hard
def scarf_exchange(rng):
    """Complementary goods, for which price adjustment circles the equilibrium."""

    def F(p):
        demand = p / (p + np.roll(p, -1))
        return 1 - demand - np.roll(demand, 1)

    return F, simplices(3)


@hard
def production_economy(rng):
    """CES consumers and linear activities, in the manner of Scarf and of Hansen and Koopmans."""
    goods, people, plants = 8, 4, 10
    taste, owned = rng.uniform(0.1, 3, (2, people, goods))
    elasticity = rng.uniform(0.3, 2.5, (people, 1))
    B = -rng.uniform(0, 1, (goods, plants)) * (rng.random((goods, plants)) < 0.6)
    B[rng.integers(2, goods, size=plants), np.arange(plants)] = 2.0
    B[:2] -= 0.3

    def F(x):
        p, y = x[:goods], x[goods:]
        wish = taste * p**-elasticity
        demand = wish * (owned @ p / (wish @ p))[:, None]
        return np.r_[(owned - demand).sum(axis=0) + B @ y, -B.T @ p]

    return F, kf.Polyhedron(A_eq=[np.r_[np.ones(goods), np.zeros(plants)]], b_eq=[1], lower=0)


@hard
def nash_ten_firms(rng):
    c = np.array([5, 3, 8, 5, 1, 3, 7, 4, 6, 3])
    b = np.array([1.2, 1, 0.9, 0.6, 1.5, 1, 0.7, 1.1, 0.95, 0.75])

    def F(x):
        price = (5000 / x.sum()) ** (1 / 1.2)
        return c + (10 * x) ** (1 / b) - price + x * price / (1.2 * x.sum())

    return F, orthant(10)


@hard
def bimatrix_game(rng):
    A, B = rng.random((2, 12, 12))
    return lambda x: np.r_[A @ x[12:], B @ x[:12]], simplices(12, 12)


@hard
def bimatrix_complementarity(rng):
    A, B = rng.uniform(1, 30, (2, 6, 6))
    return lambda x: np.r_[A @ x[6:], B @ x[:6]] - 1, orthant(12)


@hard
def three_player_game(rng):
    A, B, C = rng.random((3, 4, 4, 4))

    def F(x):
        u, v, w = x.reshape(3, 4)
        return np.r_[A @ v @ w, B @ u @ w, C @ u @ v]

    return F, simplices(4, 4, 4)


@hard
def traffic(rng):
    """More routes than roads, so route flows are not unique; quartic delays."""
    uses = (
        (rng.random((12, 24)) < 0.3) | np.eye(12, 24, dtype=bool) | np.eye(12, 24, 12, dtype=bool)
    )
    free_time, capacity = rng.uniform(1, 10, 12), rng.uniform(500, 3000, 12)

    def F(x):
        load = uses @ x
        return uses.T @ (free_time * (1 + 0.15 * ((load + 0.3 * np.roll(load, 1)) / capacity) ** 4))

    return F, simplices(6, 6, 6, 6, totals=rng.uniform(1000, 4000, 4))


@hard
def market_in_watts(rng):
    slope, cost, curve = 2e-9, rng.uniform(10, 60, 12), 10 ** rng.uniform(-11, -7, 12)
    capacity = 10 ** rng.uniform(7, 10, 12)
    return lambda x: cost + 2 * curve * x - 100 + slope * (x.sum() + x), kf.Box(0, capacity)


@hard
def hansen_koopmans(rng):
    """An invariant capital stock. Marginal utility is infinite where a good is not consumed."""
    used = np.array([[2] * 10, [3, 3, 2, 2, 1, 1, 1, 0.5, 1, 0.5]])
    left = np.array(
        [[1.5] * 6 + [4, 3, 1.5, 1.5], [2.7, 2.7, 1.8, 1.8, 0.9, 0.9, 0.9, 0.4, 2, 1.5]]
    )
    work = np.array([[1] * 10, [0.5, 1.5, 1.5, 0.5, 0.5, 1.5, 1.5, 0.5, 0.5, 1.5]])
    made = np.pad(block_diag([1, 2.5], [2.5, 1], [2, 3]), ((0, 0), (0, 4)))

    def F(z):
        x, y, u = z[:10], z[10:12], z[12:]
        marginal = 0.2 * np.prod((made @ x) ** 0.2) / (made @ x) @ made
        return np.r_[
            y @ (used - 0.7 * left) + u @ work - marginal, (left - used) @ x, 0.8 - work @ x
        ]

    return F, orthant(14)


@hard
def bidding_game(rng):
    """Shares of a prize, with shared capacities, as in the generalised Nash collections."""
    value, A = 10 ** rng.uniform(-1, 2, 12), rng.random((3, 12)) * (rng.random((3, 12)) < 0.6)
    C = kf.Polyhedron(A, np.ones(3), lower=0, upper=100)
    return lambda x: 1 - value * (x.sum() - x) / x.sum() ** 2, C


@hard
def power_allocation(rng):
    """Five links share four channels, and each treats the others as noise."""
    gain = rng.exponential(0.5, (4, 5, 5)) + np.eye(5)

    def F(x):
        received = 0.01 + np.einsum("kij,jk->ik", gain, x.reshape(5, 4))
        return -(np.einsum("kii->ik", gain) / received).ravel()

    return F, kf.Polyhedron(block_diag(*[np.ones(4)] * 5), np.ones(5), lower=0)
