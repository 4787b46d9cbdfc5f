"""The replication. It needs the `workflow` extra.

Each paper is a package with the same parts. `experiments` (with `checks` and `proofs`) computes raw
results from its `settings`. `claims`, `tables` and `figures` read them, beside the `published`
values. Only `experiments` and `claims` are required. `store` loads or computes raw results,
`assessment` holds them against the `record`, and `present` turns it all into files.
"""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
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
STUDY = "study"
NOTEBOOKS = (*PAPERS, STUDY)


def module(paper: str, name: str) -> ModuleType:
    """One of a paper's parts."""
    return import_module(f"{__name__}.{paper}.{name}")


def optional(paper: str, part: str, name: str, default: Any = None) -> Any:
    """A name in one of a paper's parts, or `default` if the paper lacks the part or the name."""
    if find_spec(f"{__name__}.{paper}.{part}") is None:
        return default
    return getattr(module(paper, part), name, default)


def listed(paper: str, kind: str) -> dict[str, Callable[..., Any]]:
    """A paper's "experiments", "tables" or "figures", by name."""
    return {item.__name__: item for item in optional(paper, kind, kind.upper(), ())}


def caption(exhibit: Callable[..., Any]) -> str:
    """The caption of a table or figure, which is its function's docstring."""
    return " ".join((exhibit.__doc__ or "").split())


def location(function: Callable[..., Any]) -> str:
    """Where a function of this package is defined, as `path:function` from the checkout's root."""
    file = Path(getfile(unwrap(function))).relative_to(Path(__file__).parents[2])
    return f"src/{file.as_posix()}:{function.__name__}"
