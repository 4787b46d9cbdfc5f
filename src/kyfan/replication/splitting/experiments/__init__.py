"""The paper's experiments: one module for each of its three examples."""

from ..checks.counterexample import counterexample_runs
from ..checks.sampled import statements, theorems
from ..proofs import proofs
from .ball import ball_runs, figure_runs, seed_spread
from .market import default_runs, market_runs
from .race import near_start_runs, noisy_runs, race_runs

EXPERIMENTS = (
    market_runs,
    race_runs,
    noisy_runs,
    near_start_runs,
    ball_runs,
    seed_spread,
    figure_runs,
    counterexample_runs,
    proofs,
    statements,
    theorems,
    default_runs,
)
