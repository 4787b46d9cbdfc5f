"""Values as printed in the copy used. They are compared with, and never computed from."""

DECIMALS = 4
EPS = 1e-4
TABLE_1 = {
    0: (1, 3, 1, 1, 1),
    10: (4.3842, 0.0001, 3.4633, 1.7683, 1.3842),
    20: (4.4657, 0.0013, 3.1371, 1.9315, 1.4657),
    50: (4.4901, 0.0017, 3.0404, 1.9796, 1.4898),
    100: (4.4976, 0.0082, 3.0117, 1.9938, 1.4969),
    150: (4.5001, 0.0099, 3.0031, 1.9979, 1.4990),
    180: (4.5012, 0.0107, 3.0005, 1.9989, 1.4995),
    200: (4.5106, 0.0142, 2.9716, 2.0071, 1.4965),
    250: (4.5309, 0.0412, 2.9176, 2.0206, 1.4897),
    300: (4.5370, 0.0494, 2.9013, 2.0247, 1.4877),
    350: (4.5389, 0.0519, 2.8963, 2.0259, 1.4870),
    355: (4.5395, 0.0526, 2.8948, 2.0263, 1.4868),
    358: (4.5396, 0.0528, 2.8943, 2.0264, 1.4868),
    360: (4.5397, 0.0529, 2.8942, 2.0264, 1.4868),
    361: (4.5397, 0.0529, 2.8942, 2.0265, 1.4868),
}
LAST = max(TABLE_1)

SWAPPED_START = (1, 1, 3, 1, 1)
"""Not printed: row 0 with two entries swapped, from which each row is further than the last."""

TABLE_2 = {
    "Algorithm 2.1": (
        (547, 16.5140),
        (379, 8.0249),
        (1045, 21.2740),
        (781, 15.7751),
        (625, 14.1925),
    ),
    "IPLE": ((421, 15.1388), (372, 14.4729), (1026, 23.9581), (1216, 32.3385), (297, 9.4139)),
}
"""(iterations, CPU seconds) on each of five random problems."""

LIMIT_SETTINGS = {
    "method": {"beta": 5, "sigma": 1.2, "gamma": 0.5, "mu": 0.2},
    "limits.eps": EPS,
    "limits.max_iter": 500,
    "checks.problems": 10,
}
DIVERGENCE_SETTINGS = {"limits.unsolvable_iterations": 400, "checks.problems": 10}
SAMPLE_SETTINGS = {"checks.problems": 10, "checks.steps": 40}
"""The settings under which our runs judge the theorems. The method's parameters and the tolerance
are printed. The rest are ours: less effort could flatter a row, or fail it unfairly."""

EXHIBITS = {"Table 1": ("tables/table_1",), "Table 2": ("tables/table_2", "tables/table_2_times")}
"""Both are regenerated in form only, on stand-ins for the lost data."""
