"""The `splitting` section of config.yaml."""

from ...methods import Splitting
from ..schema import (
    Checks,
    Comparison,
    Count,
    Fraction,
    Point5,
    Point6,
    Positive,
    Section,
    Seed,
    Some,
)


class MarketRun(Section):
    intercept_printed: Positive
    intercept_corrected: Positive
    start: Point6
    step_offset: Count
    eps: Positive
    max_iter: Count

    def method(self) -> Splitting:
        return Splitting(lambda k: 1 / (k + self.step_offset))


class Rivals(Section):
    """Parameters of the methods that Examples 4.2 and 4.3 compare with."""

    als_rho: Positive
    als_eta: Fraction
    als_alpha: Fraction
    sga_rho: Positive
    gea_step: Positive
    gea_safe_step_times_c1: Positive


class Race(Section):
    starts: Some[Point5]
    eps: Positive
    max_iter: Count
    gea_max_iter: Count
    repeats: Count


class SolverError(Section):
    """The error that is added to each subproblem's answer, and the number of such runs."""

    size: Positive = 1e-5
    members: Count = 200


class NearStarts(Section):
    radius: Positive
    count: Count


class BallRuns(Section):
    sizes: Some[Count]
    tolerances: Some[Positive]
    max_iter: Count
    repeats: Count
    seeds: Count


class FigureRuns(Section):
    sizes: Some[Count]
    iterations: Count
    target: Positive
    repeats: Count


class Settings(Section):
    seed: Seed
    market: MarketRun
    rivals: Rivals
    race: Race
    solver_error: SolverError = SolverError()
    near_starts: NearStarts
    ball: BallRuns
    figure: FigureRuns
    checks: Checks
    comparison: Comparison
