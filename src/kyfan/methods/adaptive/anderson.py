"""Anderson's extrapolation of a fixed-point iteration."""

import numpy as np
import scipy.linalg

from ..._numerics.arrays import Vector, norm

_RIDGE = 1e-13  # some hundreds of EPS, so that rounding leaves the Gram matrix positive definite
_REFINEMENTS = 3  # iterative refinement recovers the digits that the normal equations lose
_MAX_MEMORY = 100  # pairs; each costs a pass over x an update
_MIN_MEMORY = 10  # pairs that are kept however large n is
_MAX_ENTRIES = 2_000_000  # between those limits, each of the two arrays stays within 16 MB


class Anderson:
    """Remembers recent pairs (x, Tx), and combines them so that Tx − x nearly cancels.

    For an affine T and a long enough memory this is GMRES. See Walker and Ni, Anderson acceleration
    for fixed-point iterations, SIAM J. Numer. Anal. 49 (2011) 1715–1735.
    """

    def __init__(self, n: int) -> None:
        memory = min(2 * n, _MAX_MEMORY, max(_MIN_MEMORY, _MAX_ENTRIES // n))
        self.moves, self.changes = np.empty((memory, n)), np.empty((memory, n))
        self.gram = np.empty((memory, memory))
        self.clear()

    def clear(self) -> None:
        self.count = 0
        self.last: tuple[Vector, Vector] | None = None

    def add(self, x: Vector, image: Vector) -> None:
        """Add a pair, in place of the oldest if the memory is full."""
        g = image - x
        if self.last is not None and (size := norm(change := g - self.last[1])) > 0:
            slot = self.count % len(self.moves)
            self.moves[slot], self.changes[slot] = (image - self.last[0]) / size, change / size
            self.count += 1
            products = self.changes[: self.count] @ self.changes[slot]
            self.gram[slot, : products.size] = self.gram[: products.size, slot] = products
        self.last = image, g

    def propose(self, x: Vector, image: Vector) -> Vector | None:
        """The extrapolated successor of x, or None if nothing is remembered."""
        if not (m := min(self.count, len(self.moves))):
            return None
        changes, g, weights = self.changes[:m], image - x, np.zeros(m)
        factor = scipy.linalg.cho_factor(self.gram[:m, :m] + _RIDGE * m * np.eye(m))
        for _ in range(_REFINEMENTS):
            weights += scipy.linalg.cho_solve(factor, changes @ (g - weights @ changes))
        return image - weights @ self.moves[:m]
