"""Markets from files: tables of units, and MATPOWER cases."""

from .fleet import Fleet, read_fleet, read_market
from .text import MAX_BYTES, MAX_ROWS, MarketFileError

__all__ = ["MAX_BYTES", "MAX_ROWS", "Fleet", "MarketFileError", "read_fleet", "read_market"]
