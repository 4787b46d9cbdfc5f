"""The `muu_quy` section of config.yaml."""

from ..schema import Checks, Comparison, Count, Point6, Positive, Section, Seed, Some, Whole


class MarketData(Section):
    intercept: Positive
    other_intercept: Positive
    other_alpha4: Positive


class Runs(Section):
    start: Point6
    epsilon: Positive
    iterations: Count
    target: Positive


class StepRule(Section):
    """σₖ = scale/(k + offset)."""

    scale: Positive
    offset: Whole


class Settings(Section):
    seed: Seed
    market: MarketData
    runs: Runs
    steps: Some[StepRule]
    checks: Checks
    comparison: Comparison
