"""Bifunctions f(x, y) with f(x, x) = 0, and the separable costs that they are built from."""

from .base import BaseBifunction, Sum
from .costs import (
    AbsoluteCost,
    MaxCost,
    PiecewiseLinearCost,
    PowerCost,
    QuadraticCost,
)
from .difference import CostDifference
from .general import Bifunction, ConvexBifunction
from .section import Section, SmoothTerm
from .separable import SeparableCost
from .smooth import Operator, Quadratic

__all__ = [
    "AbsoluteCost",
    "BaseBifunction",
    "Bifunction",
    "ConvexBifunction",
    "CostDifference",
    "MaxCost",
    "Operator",
    "PiecewiseLinearCost",
    "PowerCost",
    "Quadratic",
    "QuadraticCost",
    "Section",
    "SeparableCost",
    "SmoothTerm",
    "Sum",
]
