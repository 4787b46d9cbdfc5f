"""The matrices of a MATPOWER case, as a .m or a .mat file gives them."""

import io
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from .text import MarketFileError

FIELDS = ("gen", "gencost", "bus")
IGNORED_FIELDS = {
    **dict.fromkeys(("A", "l", "u"), "further constraints"),
    **dict.fromkeys(("N", "Cw", "H", "fparm"), "further costs"),
    **dict.fromkeys(("dcline", "dclinecost"), "DC lines"),
    "reserves": "reserve requirements",
    "if": "interface limits",
    "softlims": "soft limits",
    "userfcn": "extensions",
}
"""What else MATPOWER would put into its dispatch. Only their presence is read."""

_MAX_ENTRIES = 3_000_000  # twice the bus matrix of the largest public case, with 82,000 buses
_MIN_WIDTH = 10  # the columns of mpc.gen that are needed; a narrower row takes as long to read


class Doubt(NamedTuple):
    """Why some columns are not known (None: any may not be), and any one value put in them."""

    reason: str
    columns: frozenset[int] | None = None
    value: str | None = None


@dataclass
class Field:
    """One matrix. Its entries stay text, since a curve's printed digits matter."""

    rows: list[list[str]] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def require(self, *columns: int) -> None:
        """Refuse the case if any of these columns is in doubt."""
        for doubt in self.doubts:
            if doubt.columns is None or doubt.columns.intersection(columns):
                raise MarketFileError(doubt.reason)


def number(entry: str) -> float:
    """The value of an entry, whose exponent MATLAB may mark with a d."""
    return float(entry.lower().replace("d", "e"))


def read_mat(data: bytes) -> dict[str, Field]:
    """A struct, or separate matrices, as MATPOWER's `loadcase` takes them."""
    from scipy.io import loadmat

    try:
        content = loadmat(io.BytesIO(data), struct_as_record=False)
    except NotImplementedError:
        raise MarketFileError(
            "MAT-files of version 7.3 are not read; save it again with save(..., '-v7')"
        ) from None
    except Exception as error:  # a damaged file fails in many ways, none of them documented
        raise MarketFileError(f"this is not a readable MAT-file ({error})") from None
    cases = {
        name: vars(value.flat[0])
        for name, value in content.items()
        if isinstance(value, np.ndarray) and value.size == 1 and hasattr(value.flat[0], "gen")
    }
    if len(cases) > 1 and "mpc" not in cases:
        raise MarketFileError(f"the file holds the cases {list(cases)}; save one alone, as mpc")
    case = cases.get("mpc") or next(iter(cases.values()), content)
    ignored = {name: Field() for name in IGNORED_FIELDS if all(np.shape(case.get(name, [])))}
    matrices = {name: case.get(name, np.zeros((0, 0))) for name in FIELDS}
    for name, matrix in matrices.items():
        rows, *others = np.shape(matrix) or (1,)
        if max(rows, 1) * max(math.prod(others), _MIN_WIDTH) > _MAX_ENTRIES:
            raise MarketFileError(
                f"mpc.{name} has the shape {matrix.shape}, over the limit of {_MAX_ENTRIES:,} "
                f"entries or {_MAX_ENTRIES // _MIN_WIDTH:,} rows"
            )
    return {name: _field(name, matrix) for name, matrix in matrices.items()} | ignored


def _field(name: str, matrix: np.ndarray) -> Field:
    matrix = sp.coo_array(matrix).toarray() if sp.issparse(matrix) else np.asarray(matrix)
    if matrix.ndim != 2 or matrix.dtype.kind not in "fiu":
        return Field(doubts=[Doubt(f"mpc.{name} is not a matrix of real numbers")])
    values = np.unique(matrix)  # a small file has few, however large its matrices
    texts = np.array([repr(value).removesuffix(".0") for value in values.tolist()], dtype=object)
    return Field(texts[np.searchsorted(values, matrix)].tolist() if matrix.size else [])
