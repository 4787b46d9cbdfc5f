"""The `anh_kim` section of config.yaml."""

from ...methods import InteriorCuttingPlane
from ..schema import Checks, Comparison, Count, Fraction, Point7, Positive, Section, Seed, Some


class Runs(Section):
    start: Point7
    beta: Positive
    mu: Fraction
    gamma: Fraction
    sigma: Positive
    eps: Positive
    max_iter: Count

    def method(self) -> InteriorCuttingPlane:
        return InteriorCuttingPlane(self.beta, self.sigma, self.gamma, self.mu)


class Sweep(Section):
    gammas: Some[Fraction]
    sigmas: Some[Positive]
    coarse_eps: Positive


class Settings(Section):
    seed: Seed
    runs: Runs
    sweep: Sweep
    checks: Checks
    comparison: Comparison
