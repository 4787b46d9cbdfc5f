"""Cournot markets: companies that own units and sell into one demand curve."""

from .demand import Demand, IsoelasticDemand, LinearDemand
from .market import Market

__all__ = ["Demand", "IsoelasticDemand", "LinearDemand", "Market"]
