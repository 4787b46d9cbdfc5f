"""Values as printed in the copy used. They are compared with, and never computed from."""

TABLE_1 = {
    "a": (1.0, 0.7, 0.8, 0.9, 0.8, 0.6),
    "b": (2.0, 2.1, 1.9, 1.8, 2.2, 2.3),
    "c": (0.05, 0.06, 0.03, 0.02, 0.01, 0.04),
    "d": (2.2, 2.1, 1.9, 1.8, 2.3, 1.8),
}
TABLE_2 = {"α": (10, 10, 10, 10, 10, 10), "β": (90, 70, 100, 60, 110, 50)}

PRICE_INTERCEPT = 200
Q = -100
"""Each entry of q in (4.2)."""

DECIMALS = 4
LAST = 105
TABLE_3 = {
    1: (22.9133, 22.8534, 23.0463, 23.1103, 23.1777, 22.9841),
    2: (10.0597, 10.0000, 10.2182, 10.2922, 10.3731, 10.1480),
    3: (15.3184, 15.2412, 15.5167, 15.6095, 15.7111, 15.4289),
    4: (13.7630, 13.6767, 13.9837, 14.0868, 14.2002, 13.8865),
    5: (14.0422, 13.9487, 14.2802, 14.3913, 14.5139, 14.1756),
    6: (14.0034, 13.9046, 14.2542, 14.3713, 14.5007, 14.1441),
    7: (13.9975, 13.8947, 14.2579, 14.3796, 14.5143, 14.1437),
    105: (13.9815, 13.8658, 14.2731, 14.4099, 14.5630, 14.1455),
}
TABLE_3_STEPS = {
    1: 31.4327, 2: 12.9558, 3: 3.7680, 4: 0.7174, 5: 0.0755, 6: 0.0200, 7: 0.0152, 105: 9.9038e-5
}  # fmt: skip
STOP_EPS = 1e-4

STARTS = ((5, 5, 5, 5, 5), (1, 1, 1, 1, 1), (1, 2, 3, 4, 5), (-3, -5, 2, -4, 4))
TWIN_STARTS = (0, 2)
"""The places in `STARTS` of the two starts whose runs coincide."""

NEAR = 7.4
TIME_LIMIT = 100.0
TABLE_4: dict[str, tuple[tuple[float, int] | None, ...]] = {
    "GEA": (None, None, None, None),
    "SGA": (None, (0.6004, 14), None, None),
    "ALS": ((11.1323, 27), (8.6821, 21), (11.3570, 29), (11.3248, 26)),
    "SAL": ((0.4357, 11), (0.4470, 10), (0.5019, 12), (0.3509, 10)),
    "3-CSA": ((0.4604, 12), (0.3839, 9), (0.4860, 11), (0.5082, 13)),
}
"""(CPU seconds, iterations) from each of `STARTS`; None where the time limit was reached."""

TOLERANCES = (1e-3, 1e-4, 1e-5)
"""Inferred: the exponents are damaged in the copy."""

TABLE_5 = {
    50: {"3-CSA": (5, 10, 18), "SAL": (8, 15, 27)},
    100: {"3-CSA": (6, 11, 20), "SAL": (9, 16, 30)},
    500: {"3-CSA": (7, 12, 22), "SAL": (10, 19, 34)},
    2000: {"3-CSA": (7, 13, 24), "SAL": (11, 20, 36)},
}
TABLE_5_CPU = {
    50: {"3-CSA": (0.0012, 0.0018, 0.0021), "SAL": (0.0024, 0.0032, 0.0041)},
    100: {"3-CSA": (0.0018, 0.0022, 0.0036), "SAL": (0.0027, 0.0039, 0.0057)},
    500: {"3-CSA": (0.3019, 0.5169, 0.9674), "SAL": (0.4019, 0.7019, 1.3214)},
    2000: {"3-CSA": (0.5436, 0.9746, 1.8324), "SAL": (0.7503, 1.3976, 2.5864)},
}

FIGURE_1_SIZES = (50, 100, 500, 1000)
FIGURE_1_METHODS = ("3-CSA", "SGA", "ALS", "EDA")

MARKET_SETTINGS = {
    "market.intercept_printed": -Q,
    "market.intercept_corrected": PRICE_INTERCEPT,
    "market.start": (0,) * 6,
    "market.step_offset": 6,
    "market.eps": STOP_EPS,
}
RACE_SETTINGS = {"race.eps": 3e-4}
NOISY_SETTINGS = {"solver_error.size": 1e-5, "solver_error.members": 200}
"""Both are ours. A larger error could excuse any count."""

NEAR_SETTINGS = RACE_SETTINGS | {"near_starts.radius": NEAR, "near_starts.count": 200}
"""The count is ours. A few starts could show either order by chance."""

BALL_SETTINGS = {"ball.tolerances": TOLERANCES, "ball.seeds": 1000}
"""The number of seeds is ours. A few could hit or miss the printed counts by chance."""

BALL_ORDER_SETTINGS = {"ball.tolerances": TOLERANCES, "ball.sizes": tuple(TABLE_5)}

EXHIBITS = {
    "Table 1": ("tables/table_1",),
    "Table 2": ("tables/table_2",),
    "Table 3": ("tables/table_3",),
    "Table 4": ("tables/table_4", "tables/table_4_times"),
    "Table 5": ("tables/table_5", "tables/table_5_times"),
    "Figure 1": ("figures/figure_1", "figures/figure_1_by_iteration"),
}
