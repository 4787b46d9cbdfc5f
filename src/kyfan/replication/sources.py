"""Which source files compute a paper's raw results, and which only present them."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from . import NOTEBOOKS

_REPLICATION = Path(__file__).parent
_PACKAGE = _REPLICATION.parent
_LOCK = _PACKAGE.parents[1] / "requirements.lock"

_COMMAND_LINE = "cli", "__main__", "markets/output", "replication/__main__"
_SHARED_PRESENTING = "present", "ledger", "assessment", "record"
_OWN_PRESENTING = "claims", "tables", "figures", "agreement"


def _files(folder: Path, names: Iterable[str]) -> set[Path]:
    """The files of these modules or packages."""
    patterns = (pattern for name in names for pattern in (f"{name}.py", f"{name}/**/*.py"))
    return {path for pattern in patterns for path in folder.glob(pattern)}


def presenting(*papers: str) -> list[Path]:
    """The files that turn these papers' raw results into verdicts, tables and figures."""
    own = (f"{paper}/{part}" for paper in papers for part in _OWN_PRESENTING)
    return sorted(_files(_REPLICATION, [*_SHARED_PRESENTING, *own]))


def computing(paper: str) -> list[Path]:
    """The files that can change a paper's raw results."""
    others = _files(_REPLICATION, set(NOTEBOOKS) - {paper})
    unused = others | _files(_PACKAGE, _COMMAND_LINE) | set(presenting(paper))
    return sorted(set(_PACKAGE.rglob("*.py")) - unused)


@cache
def _library_digest(paper: str) -> bytes:
    """Cached, because a process goes on running the code that it has imported."""
    files = [*computing(paper), _LOCK] if _LOCK.is_file() else computing(paper)
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in files)).digest()


def code_digest(paper: str, plugins: Iterable[str] | None = None) -> str:
    """A digest of the code behind a raw result: `computing`, the lock and the study's plugins."""
    extra = [Path(name).read_bytes() for name in plugins or () if Path(name).is_file()]
    return hashlib.sha256(b"\0".join([_library_digest(paper), *extra])).hexdigest()
