"""Cournot markets: companies that own units and sell into one demand curve."""

from .demand import Demand, IsoelasticDemand, LinearDemand
from .generate import random_fleet, random_market
from .market import Market
from .merit_order import MeritOrder
from .problem import MarketProblem

__all__ = [
    "Demand",
    "IsoelasticDemand",
    "LinearDemand",
    "Market",
    "MarketProblem",
    "MeritOrder",
    "random_fleet",
    "random_market",
]
