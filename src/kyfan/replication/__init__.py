"""The replication. It needs the `workflow` extra.

Each paper is a package with the same modules: `settings` (its part of config.yaml), `published`
(the printed values), `experiments` and `checks` (which write raw results), and `tables`, `figures`
and `claims` (which read them). `ledger` and `proofs` are what claims are written in, `assessment`
holds a run against the `record`, and `present` turns it all into files.
"""

from collections.abc import Callable
from importlib import import_module
from inspect import getfile, unwrap
from pathlib import Path
from types import ModuleType
from typing import Any

PAPERS = {
    "dinh_kim": "Dinh and Kim",
    "muu_quy": "Muu and Quy",
    "splitting": "Three-component splitting",
    "anh_kim": "Anh and Kim",
    "anh_tuan_long": "Anh, Tuan and Long",
}


def module(paper: str, name: str) -> ModuleType:
    """One of a paper's modules."""
    return import_module(f"{__name__}.{paper}.{name}")


def listed(paper: str, kind: str) -> dict[str, Callable[..., Any]]:
    """A paper's "experiments", "tables" or "figures", by name."""
    return {item.__name__: item for item in getattr(module(paper, kind), kind.upper())}


def caption(exhibit: Callable[..., Any]) -> str:
    """The caption of a table or figure, which is its function's docstring."""
    return " ".join((exhibit.__doc__ or "").split())


def location(function: Callable[..., Any]) -> str:
    """Where a function of this package is defined, as `path:function` from the checkout's root."""
    file = Path(getfile(unwrap(function))).relative_to(Path(__file__).parents[2])
    return f"src/{file.as_posix()}:{function.__name__}"
