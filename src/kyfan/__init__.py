"""Equilibrium problems: find x in C such that f(x, y) ≥ 0 for every y in C."""

from . import markets, methods, problems, stopping
from .bifunctions import (
    AbsoluteCost,
    Bifunction,
    ConvexBifunction,
    CostDifference,
    MaxCost,
    Operator,
    PiecewiseLinearCost,
    PowerCost,
    Quadratic,
    QuadraticCost,
    Sum,
)
from .certify import Certificate, certify
from .errors import EmptySetError, EvaluationError, NotApplicable
from .monotonicity import Monotonicity, check_monotonicity
from .problem import Problem
from .result import Result, Status
from .sets import Ball, Box, ConvexSet, Polyhedron
from .solve import solve

__version__ = "0.1.0"

__all__ = [
    "AbsoluteCost",
    "Ball",
    "Bifunction",
    "Box",
    "Certificate",
    "ConvexBifunction",
    "ConvexSet",
    "CostDifference",
    "EmptySetError",
    "EvaluationError",
    "MaxCost",
    "Monotonicity",
    "NotApplicable",
    "Operator",
    "PiecewiseLinearCost",
    "Polyhedron",
    "PowerCost",
    "Problem",
    "Quadratic",
    "QuadraticCost",
    "Result",
    "Status",
    "Sum",
    "certify",
    "check_monotonicity",
    "markets",
    "methods",
    "problems",
    "solve",
    "stopping",
]
