"""The ledger of claims, and its summary in the README."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeAlias

from .. import PAPERS, module
from ..raw import load_paper, write_atomically
from ..verdicts import Claim, Verdict
from .tables import Table

Ledger: TypeAlias = Mapping[str, list[Claim]]
Link: TypeAlias = Callable[[str, str], str]
"""The address of a paper's notebook section."""

COLUMNS = (
    "id",
    "paper",
    "source",
    "claim",
    "published",
    "computed",
    "tolerance",
    "verdict",
    "note",
)
README_BLOCK = re.compile(r"(<!-- verdicts: generated -->\n)(.*?)(<!-- /verdicts -->)", re.DOTALL)

INTRODUCTION = """\
Code computes each verdict from the raw results. *Printed* means as it stands in the copy used
here, which for some papers is a preprint or a damaged machine reading. An *inferred* input was
deduced from the text or fitted to a table, and an *assumed* one comes from general knowledge.
"""


def judge(root: Path) -> dict[str, list[Claim]]:
    """Every paper's claims, judged on the raw results under `root`."""
    return {p: list(module(p, "claims").claims(load_paper(root, p))) for p in PAPERS}


def anchor(section: str) -> str:
    """The fragment that Jupyter gives a heading."""
    return section.replace(" ", "-")


def notebook_link(paper: str, section: str) -> str:
    return f"notebooks/executed/{paper}.ipynb#{anchor(section)}"


def summary(ledger: Ledger, address: Callable[[str], str]) -> Table:
    """The number of claims by paper and verdict."""
    tallies = {
        f"[{PAPERS[p]}]({address(p)})": Counter(c.verdict for c in ledger[p]) for p in ledger
    }
    tallies["All"] = sum(tallies.values(), Counter())
    rows = ([name, *(tally[kind] for kind in Verdict)] for name, tally in tallies.items())
    return Table(["Paper", *map(str, Verdict)], rows)


def findings(root: Path) -> str:
    """The main finding of each paper, as a Markdown list."""
    lines = {p: module(p, "claims").headline(load_paper(root, p)) for p in PAPERS}
    return "".join(f"- **{PAPERS[paper]}:** {line}\n" for paper, line in lines.items())


def readable(paper: str, claims: list[Claim], link: Link) -> Table:
    """A paper's claims, laid out for reading."""
    rows = []
    for c in claims:
        values = [("Printed", c.published), ("Computed", c.computed), ("Tolerance", c.tolerance)]
        rows.append(
            [
                f"{c.source}: {c.claim}<br>`{paper}.{c.id}`",
                c.verdict,
                "<br>".join(f"{name}: {value}" for name, value in values if value != "–"),
                f"{c.note} [Evidence]({link(paper, c.section)})".strip(),
            ]
        )
    return Table(["Claim", "Verdict", "Values", "Note"], rows)


def _slug(paper: str) -> str:
    return PAPERS[paper].lower().replace(",", "").replace(" ", "-")


def readme_block(root: Path, ledger: Ledger) -> str:
    table = summary(ledger, lambda paper: f"tables/claims.md#{_slug(paper)}")
    return f"{table.markdown()}\n{findings(root)}"


def write(root: Path) -> None:
    """Write tables/claims.csv and tables/claims.md, and refresh the README's summary."""
    ledger = judge(root)
    rows = (
        [
            *(f"{paper}.{c.id}", paper, c.source, c.claim, c.published, c.computed, c.tolerance),
            *(c.verdict, f"{c.note} See {notebook_link(paper, c.section)}".strip()),
        ]
        for paper, claims in ledger.items()
        for c in claims
    )
    write_atomically(root / "tables" / "claims.csv", Table(COLUMNS, rows).csv())

    parts = ["# Claims\n", INTRODUCTION, summary(ledger, lambda p: f"#{_slug(p)}").markdown()]
    for paper, claims in ledger.items():
        table = readable(paper, claims, lambda *place: f"../{notebook_link(*place)}")
        parts += [f"## {PAPERS[paper]}\n", table.markdown()]
    write_atomically(root / "tables" / "claims.md", "\n".join(parts))

    readme = root / "README.md"
    before = readme.read_text(encoding="utf-8")
    after = README_BLOCK.sub(lambda m: m[1] + readme_block(root, ledger) + m[3], before)
    if after != before:
        write_atomically(readme, after)
