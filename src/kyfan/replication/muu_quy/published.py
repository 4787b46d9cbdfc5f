"""Values as printed in the copy used. They are compared with, and never computed from."""

TABLE_2 = {
    "α⁰": (0.04, 0.04, 0.12, 0.02, 0.05, 0.05),
    "β⁰": (2.0, 1.75, 1.0, 3.25, 3.0, 3.0),
    "γ⁰": (0, 0, 0, 0, 0, 0),
    "α¹": (2.0, 1.75, 1.0, 3.25, 3.0, 3.0),
    "β¹": (1, 1, 1, 1, 1, 1),
    "γ¹": (25.0, 28.57, 8.0, 86.21, 20.0, 20.0),
}
DECIMALS = 3
TABLE_3 = (46.543, 31.947, 15.019, 20.989, 12.581, 12.612)
CPU = 19.991
EPSILON = 1e3

MARKET = {"market.intercept": 387}
RUN = MARKET | {"runs.start": (0,) * 6, "runs.epsilon": EPSILON}
"""The settings under which a run is the paper's."""

SEARCH = {"runs.iterations": 100_000}
"""The paper gives no count. A shorter run could miss its point, or end short of the limit."""

OTHER_DATA = {"market.other_intercept": 378.4, "market.other_alpha4": 0.0166}
"""Dinh and Kim's data. Any others could be fitted to the table."""

EFFORT = {"checks.problems": 20, "checks.steps": 200}
"""Fewer steps would loosen the bound on the last error."""

EXHIBITS = {f"Table {i}": (f"tables/table_{i}",) for i in (1, 2, 3)}
