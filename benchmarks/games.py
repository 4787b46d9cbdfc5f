"""`Game`, which has only the costs, against plain central differences handed to `Operator`."""

from harness import race, slowdown, table  # isort: skip

import numpy as np
from scipy.optimize import brentq

import kyfan as kf

STEP = 1e-6  # near the cube root of the machine epsilon, as is usual for central differences


def with_central_differences(costs, sets):
    """The plain code. It finds a stationary point, and looks for neither kinks nor best replies."""
    C = kf.Product(*sets)
    owners = [cost for cost, own in zip(costs, sets, strict=True) for _ in range(own.n)]
    moves = STEP * np.eye(C.n)

    def F(x):
        pairs = zip(owners, moves, strict=True)
        return np.array([cost(x + move) - cost(x - move) for cost, move in pairs]) / (2 * STEP)

    return kf.solve(kf.Problem(kf.Operator(F), C)).x


def compared(work, costs, sets, residual):
    timings = race(
        lambda: kf.solve(kf.Game(costs, sets)).x, lambda: with_central_differences(costs, sets)
    )
    peer = "central differences handed to `Operator`"
    return slowdown(work, peer, *timings, residual, at_most=2, tol=1e-7)


def water_filling(links=12, bands=8):
    """Radio links each spread one watt over the bands, to maximise their own Shannon rate."""
    rng = np.random.default_rng(1)
    senders = rng.uniform(0, 1, (links, 2))
    receivers = senders + rng.uniform(-0.04, 0.04, (links, 2))
    loss = np.linalg.norm(senders[:, None] - receivers, axis=2) ** 3.5
    gain = rng.exponential(size=(links, links, bands)) / loss[..., None]

    def interference(k, power):
        return (30 + (gain[:, k] * power).sum(axis=0)) / gain[k, k] - power[k]

    def cost(k, x):
        power = x.reshape(links, bands)
        return -np.log2(1 + power[k] / interference(k, power)).sum()

    def reply(floor):
        level = brentq(lambda h: np.maximum(h - floor, 0).sum() - 1, 0, floor.min() + 2)
        return np.maximum(level - floor, 0)

    def residual(x):
        power = x.reshape(links, bands)
        return np.abs(power - [reply(interference(k, power)) for k in range(links)]).max()

    costs = [lambda x, k=k: cost(k, x) for k in range(links)]
    work = f"Water-filling game, {links} players of {bands} variables"
    return compared(work, costs, [kf.Simplex(bands)] * links, residual)


def cournot(firms=50):
    """Firms with quadratic costs sell at the price 100 − Σx."""
    linear, quadratic = np.random.default_rng(0).uniform((1, 0.5), (10, 2), (firms, 2)).T

    def cost(i, x):
        return (linear[i] + quadratic[i] * x[i] - 100 + x.sum()) * x[i]

    def residual(x):
        F = linear + 2 * quadratic * x - 100 + x.sum() + x
        return np.abs(x - np.clip(x - F, 0, 100)).max()

    costs = [lambda x, i=i: cost(i, x) for i in range(firms)]
    return compared(f"Cournot game, {firms} players", costs, [kf.Box(0, 100)] * firms, residual)


def rows():
    yield water_filling()
    yield cournot()


if __name__ == "__main__":
    print(table(rows()))
