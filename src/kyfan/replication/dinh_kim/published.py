"""Values as printed in the copy used. They are compared with, and never computed from."""

from collections.abc import Mapping
from itertools import combinations
from statistics import median
from typing import Any, NamedTuple

import numpy as np

TABLE_2 = {
    "α⁰": (0.04, 0.035, 0.125, 0.0116, 0.05, 0.05),
    "β⁰": (2.0, 1.75, 1.0, 3.25, 3.0, 3.0),
    "γ⁰": (0, 0, 0, 0, 0, 0),
    "α¹": (2.0, 1.75, 1.0, 3.25, 3.0, 3.0),
    "β¹": (1, 1, 1, 1, 1, 1),
    "γ¹": (25.0, 28.5714, 8.0, 86.2069, 20.0, 20.0),
}
INTERCEPT = 378.4
INTERCEPT_IN_5_2 = 387.4
ALPHA4 = TABLE_2["α⁰"][3]
STOP_EPS = 1e-4


class Row(NamedTuple):
    start: tuple[float, ...]
    rho: float
    iterations: int
    x: tuple[float, ...]
    cpu: float

    @property
    def twin_gap(self) -> float:
        """Units 5 and 6 have equal costs and starts, so exact subproblems would keep this at 0."""
        return round(abs(self.x[4] - self.x[5]), 4)

    def distances(self, points: Any) -> Any:
        """The distance (max norm) from each of the points to the printed one."""
        return np.abs(points - np.array(self.x)).max(axis=1)

    def beyond_range(self, points: Any) -> float:
        """How far the printed x₄, the slowest coordinate, lies outside the range of the points'."""
        return float(max(points[:, 3].min() - self.x[3], self.x[3] - points[:, 3].max(), 0))

    def count_misfit(self, counts: Any) -> float:
        """The mean difference between the counts and the printed one."""
        return float(np.abs(counts - self.iterations).mean())


_ZERO = (0, 0, 0, 0, 0, 0)  # the table's two starts
_OTHER = (30, 20, 10, 15, 10, 10)
TABLE_3 = (
    Row(_ZERO, 0.1, 92, (46.6488, 32.1488, 15.0054, 21.8164, 12.4822, 12.4831), 15.1789),
    Row(_ZERO, 0.5, 165, (46.6528, 32.1421, 15.0053, 21.6056, 12.5865, 12.5864), 25.6466),
    Row(_ZERO, 0.9, 209, (46.6574, 32.1488, 15.0039, 21.7068, 12.5350, 12.5350), 28.8134),
    Row(_OTHER, 0.1, 71, (46.6484, 32.1311, 15.0017, 21.7730, 12.5104, 12.5107), 11.1385),
    Row(_OTHER, 0.5, 117, (46.6526, 32.1274, 15.0169, 21.6004, 12.5889, 12.5890), 17.3161),
    Row(_OTHER, 0.9, 151, (46.6572, 32.1407, 15.0114, 21.6973, 12.5395, 12.5395), 20.2489),
)

FITTED_ALPHA4 = 0.0166
FITTED_ETA = 0.99

POINT_SPREAD = max(
    abs(p - q) for a, b in combinations(TABLE_3, 2) for p, q in zip(a.x, b.x, strict=True)
)
"""The most that two printed end points, which stand for one equilibrium, differ in a coordinate."""

COUNT_MARGIN = (
    min(abs(a.iterations - b.iterations) for a, b in combinations(TABLE_3, 2) if a.start == b.start)
    / 2
)
"""Half the least gap between printed counts from one start: a count this near names its ρ."""

_MARKET = {"market.intercept": INTERCEPT, "market.alpha4_corrected": FITTED_ALPHA4}
TABLE_3_SETTINGS = _MARKET | {
    "market.alpha4_printed": ALPHA4,
    "runs.eta": FITTED_ETA,
    "runs.eps": STOP_EPS,
    "ensemble.noise": median(row.twin_gap for row in TABLE_3),
    "ensemble.members": 30,
    "ensemble.perturbation": 1e-6,
}
"""The paper's settings, and ours where a wider or narrower ensemble could sway a verdict."""

CONVERGENCE_SETTINGS = _MARKET | {
    "runs.starts": (_ZERO, _OTHER),
    "hybrid.tol": 1e-6,
    "nonmonotone.tol": 1e-6,
    "nonmonotone.starts": ((1, 1), (-0.5, -0.8), (0.9, -0.2), (0.5, -1), (-0.6, 1)),
}
"""The paper makes no such runs. Fewer starts would ask less, and a looser stop would be unfair."""

EXHIBITS = {
    "Table 1": ("tables/table_1",),
    "Table 2": ("tables/table_2",),
    "Table 3": (
        "tables/table_3",
        "tables/table_3_times",
        "tables/ensembles",
        "tables/ensemble_points",
    ),
}


def row_of(run: Mapping[str, Any]) -> Row | None:
    """The row of Table 3 with a run's start and ρ."""
    key = tuple(run["start"]), run["rho"]
    return next((row for row in TABLE_3 if (row.start, row.rho) == key), None)
