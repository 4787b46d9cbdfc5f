"""Which of our files regenerates each table and figure of the papers, as a page and a manifest."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import yaml

from ..._files import write_atomically
from .. import PAPERS, listed, location, optional
from .tables import Table

_SUFFIXES = {"tables": "csv", "figures": "png"}
_INTRODUCTION = """\
# The papers' tables and figures

`./run snakemake --cores 4` regenerates every file below. Each table also comes as Markdown and
LaTeX, and each figure as PDF. The functions read the raw results of the paper's `experiments`.
The same run writes this page and [codecheck.yml](../codecheck.yml), from `EXHIBITS` in each paper's
`published.py`.
"""


class Exhibit(NamedTuple):
    """One of our tables or figures."""

    paper: str
    kind: str
    function: str

    @property
    def file(self) -> str:
        return f"{self.kind}/{self.paper}/{self.function}.{_SUFFIXES[self.kind]}"

    @property
    def source(self) -> str:
        return location(listed(self.paper, self.kind)[self.function]).partition(":")[0]


def regenerated(paper: str) -> Iterator[tuple[str, list[Exhibit]]]:
    """Each table and figure of a paper, with ours that regenerate it."""
    for printed, names in optional(paper, "published", "EXHIBITS", {}).items():
        ours = [Exhibit(paper, *name.split("/")) for name in names]
        if unknown := [e.function for e in ours if e.function not in listed(paper, e.kind)]:
            raise ValueError(f"{paper}'s EXHIBITS names {unknown[0]}, which the workflow omits")
        yield printed, ours


def page() -> str:
    parts = [_INTRODUCTION]
    for paper, title in PAPERS.items():
        rows = [
            [
                printed,
                "<br>".join(f"[{e.file}](../{e.file})" for e in ours) or "none can regenerate it",
                "<br>".join(f"[`{e.kind}.{e.function}`](../{e.source})" for e in ours) or "–",
            ]
            for printed, ours in regenerated(paper)
        ]
        parts += [f"## {title}\n", Table(["In the paper", "Our file", "Function"], rows).markdown()]
    return "\n".join(parts)


def codecheck(root: Path) -> str:
    """The author's part of a CODECHECK configuration. The codechecker adds the rest."""
    comments: dict[str, list[str]] = {}
    for paper, title in PAPERS.items():
        for printed, ours in regenerated(paper):
            for exhibit in ours:
                comments.setdefault(exhibit.file, []).append(f"{title}, {printed}")
    comments["tables/claims.csv"] = ["The verdict on each claim"]
    citation = yaml.safe_load((root / "CITATION.cff").read_bytes())
    content = {
        "version": "https://codecheck.org.uk/spec/config/1.0/",
        "manifest": [{"file": file, "comment": "; ".join(why)} for file, why in comments.items()],
        "paper": {"title": citation["title"], "authors": citation["authors"]},
    }
    head = (
        "%YAML 1.1\n---\n# Written by the workflow.\n"
        "# To recreate the manifest, delete its files and run `./run snakemake --cores 4`.\n"
    )
    return head + yaml.safe_dump(content, sort_keys=False, allow_unicode=True, width=100)


def write(root: Path, folder: Path) -> None:
    """Write the page and the manifest under `folder`."""
    write_atomically(folder / "docs" / "exhibits.md", page())
    write_atomically(folder / "codecheck.yml", codecheck(root))
