"""Seeded points of a set, for searches, restarts and probes."""

import numpy as np

from .._numerics.arrays import Vector
from ..sets import FeasibleSet
from .prox import project


def random_point(
    C: FeasibleSet, centre: Vector, radius: Vector, rng: np.random.Generator
) -> Vector:
    """The projection on C of a uniform point within the bounds and within `radius` of `centre`."""
    centre = np.clip(centre, C.lower, C.upper)
    low, high = np.maximum(centre - radius, C.lower), np.minimum(centre + radius, C.upper)
    return project(C, rng.uniform(low, high))


def nearby(C: FeasibleSet, x: Vector, radius: Vector, rng: np.random.Generator) -> Vector:
    """A point of C that differs from x by about `radius` in each entry, with random signs."""
    move = radius * rng.uniform(0.5, 1.0, x.size) * rng.choice([-1.0, 1.0], x.size)
    return project(C, x + np.where((x + move < C.lower) | (x + move > C.upper), -move, move))
