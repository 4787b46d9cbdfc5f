"""Seeded random markets of any size."""

from numbers import Integral
from typing import Any

import numpy as np

from .._numerics.arrays import in_range
from .demand import LinearDemand
from .market import Market


def random_fleet(
    units: int, companies: int | None = None, *, linear_share: float = 0.0, seed: int = 0
) -> dict[str, Any]:
    """The keyword arguments of `random_market`'s `Market`, as plain arrays and a demand curve."""
    if not isinstance(units, Integral) or units < 1:
        raise ValueError(f"units must be a whole number of at least 1; got {units!r}")
    if companies is None:
        companies = min(units, max(3, units // 100))
    if not isinstance(companies, Integral) or not 1 <= companies <= units:
        raise ValueError(f"companies must be a whole number from 1 to {units}; got {companies!r}")
    if linear_share != 1:
        in_range(linear_share, "linear_share", 0, 1, closed_below=True)
    rng = np.random.default_rng(seed)
    company = np.concatenate([np.arange(companies), rng.integers(0, companies, units - companies)])
    upper = rng.uniform(20, 200, units)
    linear = rng.uniform(10, 60, units)
    flat = rng.random(units) < linear_share
    # At half of capacity the average company's marginal revenue is 40, amid the marginal costs.
    slope = 80 / (upper.sum() / 2 * (1 + 1 / companies))
    return {
        "company": rng.permutation(company),
        "lower": np.zeros(units),
        "upper": upper,
        "quadratic": np.where(flat, 0.0, rng.uniform(0.005, 0.1, units)),
        "linear": np.where(flat, linear.round(), linear),
        "demand": LinearDemand(120.0, float(slope)),
    }


def random_market(
    units: int, companies: int | None = None, *, linear_share: float = 0.0, seed: int = 0
) -> Market:
    """A market with linear demand in which about half of the capacity runs.

    Owners are drawn at random, by default one for each 100 units and at least 3. A fraction
    `linear_share` of the units has linear costs; these are whole numbers, so that many tie.
    """
    return Market(**random_fleet(units, companies, linear_share=linear_share, seed=seed))
