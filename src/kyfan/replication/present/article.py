"""The replication as an article."""

from collections.abc import Sequence
from pathlib import Path

import typst

from ..raw import write_atomically
from .compare import Outcome


def write(root: Path, folder: Path, papers: Sequence[Outcome], record_root: Path) -> None:
    """Typeset article/replication.typ under `folder`."""
    pdf = typst.compile(str(root / "article" / "replication.typ"))
    write_atomically(folder / "article" / "replication.pdf", pdf)
