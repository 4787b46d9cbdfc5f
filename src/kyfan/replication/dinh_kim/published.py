"""Values as printed in the copy used. They are compared with, and never computed from."""

from collections.abc import Mapping
from typing import Any, NamedTuple

TABLE_1 = {
    "company": (1, 2, 2, 3, 3, 3),
    "unit min": (0, 0, 0, 0, 0, 0),
    "unit max": (80, 80, 50, 55, 30, 40),
    "company min": (0, 0, 0, 0, 0, 0),
    "company max": (80, 130, 130, 125, 125, 125),
}
TABLE_2 = {
    "α⁰": (0.04, 0.035, 0.125, 0.0116, 0.05, 0.05),
    "β⁰": (2.0, 1.75, 1.0, 3.25, 3.0, 3.0),
    "γ⁰": (0, 0, 0, 0, 0, 0),
    "α¹": (2.0, 1.75, 1.0, 3.25, 3.0, 3.0),
    "β¹": (1, 1, 1, 1, 1, 1),
    "γ¹": (25.0, 28.5714, 8.0, 86.2069, 20.0, 20.0),
}
INTERCEPT_IN_5_2 = 387.4
STOP_EPS = 1e-4


class Row(NamedTuple):
    start: tuple[float, ...]
    rho: float
    iterations: int
    x: tuple[float, ...]
    cpu: float


_ZERO, _OTHER = (0, 0, 0, 0, 0, 0), (30, 20, 10, 15, 10, 10)
TABLE_3 = (
    Row(_ZERO, 0.1, 92, (46.6488, 32.1488, 15.0054, 21.8164, 12.4822, 12.4831), 15.1789),
    Row(_ZERO, 0.5, 165, (46.6528, 32.1421, 15.0053, 21.6056, 12.5865, 12.5864), 25.6466),
    Row(_ZERO, 0.9, 209, (46.6574, 32.1488, 15.0039, 21.7068, 12.5350, 12.5350), 28.8134),
    Row(_OTHER, 0.1, 71, (46.6484, 32.1311, 15.0017, 21.7730, 12.5104, 12.5107), 11.1385),
    Row(_OTHER, 0.5, 117, (46.6526, 32.1274, 15.0169, 21.6004, 12.5889, 12.5890), 17.3161),
    Row(_OTHER, 0.9, 151, (46.6572, 32.1407, 15.0114, 21.6973, 12.5395, 12.5395), 20.2489),
)


def row_of(run: Mapping[str, Any]) -> Row | None:
    """The row of Table 3 with a run's start and ρ."""
    key = tuple(run["start"]), run["rho"]
    return next((row for row in TABLE_3 if (row.start, row.rho) == key), None)
