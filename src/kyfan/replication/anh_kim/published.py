"""Values as printed in the copy used. They are compared with, and never computed from."""

DECIMALS = 4
EPS = 1e-6
BETA = 5.0
ETA = 0.1
GAMMA = 2.0
"""As printed. We read η as Algorithm 2.3's γ, and γ as its σ."""

TABLE_1 = (
    (3, 3, 3, 3, 3, 3, 3),
    (2.0919, 1.0015, 1.0036, 1.4664, 1.0493, 5.0019, 1.3946),
    (2.0943, 1.0020, 0.9991, 1.4648, 1.0509, 5.0019, 1.3979),
    (2.0933, 0.9993, 0.9982, 1.4608, 1.0472, 4.9992, 1.3955),
    (2.0938, 1.0000, 1.0011, 1.4617, 1.0483, 5.0003, 1.3964),
    (2.0939, 1.0002, 1.0009, 1.4618, 1.0487, 5.0007, 1.3970),
    (2.0939, 0.9998, 0.9995, 1.4607, 1.0480, 4.9998, 1.3965),
    (2.0940, 1.0000, 1.0003, 1.4610, 1.0482, 5.0001, 1.3968),
)
"""Rows k = 0, …, 7."""

LAST = len(TABLE_1) - 1

SETTINGS = {
    "runs.start": TABLE_1[0],
    "runs.beta": BETA,
    "runs.mu": 0.5,
    "runs.gamma": ETA,
    "runs.sigma": GAMMA,
    "runs.eps": EPS,
}
"""The settings under which a run can judge the paper."""

EXHIBITS = {"Table 1": ("tables/table_1",)}
