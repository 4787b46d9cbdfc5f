"""Named test problems with known solutions.

`names()` lists them and `get(name)` builds one. The families also take a size and a seed, as in
`get("affine_box", n=1000, seed=3)`.
"""

from collections.abc import Callable
from typing import Any

from . import examples, families, nonmonotone, nonsmooth, pseudomonotone, published
from .entry import Entry
from .families import (
    affine_ball,
    affine_box,
    affine_polyhedron,
    kinked,
    matrix_game,
    sparse_complementarity,
)
from .published import fathi, murty
from .stock import harker_pang, pseudomonotone_ball, random_quadratic, sun, weighted_rotation

_ORDER: tuple[Callable[..., Entry], ...] = (
    examples.dinh_kim_market,
    examples.dinh_kim_nonmonotone,
    examples.muu_quy_market,
    examples.splitting_market,
    examples.splitting_quartic,
    examples.splitting_ball,
    examples.anh_kim_market,
    examples.anh_tuan_long_quadratic,
    examples.anh_tuan_long_arctan,
    published.murphy,
    published.murphy_capped,
    published.kojima_shindo,
    published.river_basin,
    published.harker,
    published.internet_switching,
    published.fukushima,
    published.josephy,
    published.billups,
    murty,
    fathi,
    harker_pang,
    random_quadratic,
    pseudomonotone_ball,
    sun,
    weighted_rotation,
    affine_box,
    affine_polyhedron,
    affine_ball,
    kinked,
    sparse_complementarity,
    matrix_game,
    families.denoising,
    nonsmooth.lasso,
    nonsmooth.l1_game,
    nonsmooth.dispatch,
    nonsmooth.kinked_routes,
    pseudomonotone.weighted_game,
    pseudomonotone.weighted_matrix_game,
    pseudomonotone.fractional,
    pseudomonotone.sharpe_ratio,
    pseudomonotone.average_cost,
    pseudomonotone.kinked_ratio,
    nonmonotone.kinked_cournot,
    nonmonotone.minty_rotation,
    nonmonotone.minty_kinked,
)
_BUILDERS = {builder.__name__: builder for builder in _ORDER}


def names() -> list[str]:
    """The papers' examples, other published problems, stock problems, then the seeded families."""
    return list(_BUILDERS)


def get(name: str, **options: Any) -> Entry:
    """Build the named entry. Without options none has more than 100 variables."""
    if name not in _BUILDERS:
        raise ValueError(f"unknown problem {name!r}; choose from {', '.join(_BUILDERS)}")
    return _BUILDERS[name](**options)


__all__ = [
    "Entry",
    "affine_ball",
    "affine_box",
    "affine_polyhedron",
    "fathi",
    "get",
    "harker_pang",
    "kinked",
    "matrix_game",
    "murty",
    "names",
    "pseudomonotone_ball",
    "random_quadratic",
    "sparse_complementarity",
    "sun",
    "weighted_rotation",
]
