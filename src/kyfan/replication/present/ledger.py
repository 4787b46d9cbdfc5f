"""The ledger as files: every verdict, with links to the code and the raw results behind it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .. import PAPERS, listed, location, optional
from ..assessment import Assessment
from ..ledger import Claim, Finding, Verdict
from ..raw import write_atomically
from .compare import Outcome, total
from .tables import Table

FILES = "tables/claims.csv", "tables/findings.csv", "tables/claims.md"
COLUMNS = (
    *("id", "paper", "source", "claim", "published", "computed", "tolerance", "verdict", "note"),
    *("finding", "basis", "evidence", "code", "raw"),
)
POST_HOC = "tolerance rule chosen with the results in view"

INTRODUCTION = """\
A *finding* is our verdict on one table, figure, theorem or statement of a paper. It is made of
*rows*, one for each thing that we checked, and it takes the least favourable of their verdicts.
Beside a verdict we say where its least certain input comes from: it is *printed* in the paper,
*inferred* from the text, *fitted* to the numbers that it is compared with, or *assumed*. We also
say there if we set a tolerance after seeing our results, which makes a match weaker evidence.
"""


class Links(NamedTuple):
    """The address of a line of code, from its file and number, and that of any other file."""

    line: Callable[[str, int], str]
    file: Callable[[str], str]


def repository_links(to_root: str) -> Links:
    """Links for a committed page, from which `to_root` leads to the repository's root."""
    return Links(lambda path, line: f"{to_root}{path}#L{line}", lambda path: to_root + path)


def code_of(paper: str, claim: Claim) -> list[str]:
    """`path:function` of the experiments behind a row, then of its proofs and of its judge."""
    experiments = listed(paper, "experiments")
    computing = [location(experiments[name]) for name in claim.raw if name != "proofs"]
    return list(dict.fromkeys([*computing, *claim.code]))


def raw_of(paper: str, claim: Claim) -> list[str]:
    return [f"record/{paper}/{name}.json" for name in claim.raw]


@cache
def source_text(path: str) -> str:
    """A file of this package, by its path from the repository's root."""
    return (Path(__file__).parents[3] / path.removeprefix("src/")).read_text(encoding="utf-8")


def _line_of(path: str, function: str) -> int:
    before = re.split(rf"\bdef {function}\(", source_text(path), maxsplit=1)
    return before[0].count("\n") + 1 if len(before) > 1 else 1


def _sources(paper: str, claim: Claim, links: Links) -> list[str]:
    places = (place.split(":") for place in code_of(paper, claim))
    code = [f"[`{name}`]({links.line(path, _line_of(path, name))})" for path, name in places]
    raw = [f"[`{Path(path).name}`]({links.file(path)})" for path in raw_of(paper, claim)]
    return [
        f"{label}: {', '.join(found)}" for label, found in (("Code", code), ("Raw", raw)) if found
    ]


def anchor(section: str) -> str:
    """The fragment that Jupyter gives a heading."""
    return section.replace(" ", "-")


def notebook_link(paper: str, section: str) -> str:
    return f"notebooks/executed/{paper}.ipynb#{anchor(section)}"


def qualified(judged: Finding | Claim) -> str:
    """What stands beside a verdict: its basis, and whether its rule was chosen after the fact."""
    return f"{judged.basis}; {POST_HOC}" if judged.post_hoc else str(judged.basis)


def summary(ledger: Sequence[Assessment], address: Callable[[str], str]) -> Table:
    """The number of findings by paper and verdict."""
    groups = {f"[{PAPERS[a.paper]}]({address(a.paper)})": a.findings for a in ledger}
    groups["All"] = [finding for a in ledger for finding in a.findings]
    rows = ([name, *(_tally(found, kind) for kind in Verdict)] for name, found in groups.items())
    return Table(["Findings", *map(str, Verdict)], rows)


def _tally(findings: Sequence[Finding], kind: Verdict) -> str:
    found = [finding for finding in findings if finding.verdict is kind]
    supplied = sum(finding.basis != "printed" for finding in found)
    hidden = supplied and kind is not Verdict.NOT_CHECKABLE
    return f"{len(found)} ({supplied})" if hidden else str(len(found))


SUMMARY_NOTE = "In brackets: how many of them rest on an input that we inferred, fitted or assumed."


def rows_table(paper: str, finding: Finding, links: Links) -> tuple[Table, list[str]]:
    """A finding's rows laid out for reading, and the notes that several of them share."""
    counts = Counter(claim.note for claim in finding.claims if claim.note)
    shared = [note for note, count in counts.items() if count > 1]
    rows = []
    for c in finding.claims:
        values = [("Printed", c.published), ("Computed", c.computed), ("Tolerance", c.tolerance)]
        claim = f"{c.source}{' (supporting)' * c.supporting}: {c.claim}"
        rows.append(
            [
                "<br>".join([claim, f"`{paper}.{c.id}`", *_sources(paper, c, links)]),
                f"{c.label}<br>({qualified(c)}; evidence: {c.evidence})",
                "<br>".join(f"{name}: {value}" for name, value in values if value != "–"),
                f"See note {shared.index(c.note) + 1}." if c.note in shared else c.note,
            ]
        )
    notes = [f"Note {i}. {escaped(note)}" for i, note in enumerate(shared, 1)]
    return Table(["Claim", "Verdict", "Values", "Note"], rows), notes


def escaped(text: str) -> str:
    """Plain text as Markdown, in which the star of x* would start emphasis."""
    return text.replace("*", r"\*")


def row_count(finding: Finding) -> str:
    count, unchecked = len(finding.claims), len(finding.claims) - len(finding.judged)
    return f"{count} row{'s' * (count > 1)}" + f", {unchecked} not checkable" * (
        0 < unchecked < count
    )


def folded(paper: str, finding: Finding, links: Links, evidence: str = "") -> str:
    """A finding as Markdown, with its rows folded under it and a link to its evidence."""
    table, notes = rows_table(paper, finding, links)
    lead = f"**{escaped(finding.name)}: {finding.label}** ({qualified(finding)})."
    parts = [
        f"{lead} {escaped(finding.sentence)} {evidence and f'[Evidence]({evidence})'}".strip(),
        f"<details><summary>{row_count(finding)}</summary>",
        table.markdown().strip(),
        *notes,
        "</details>",
    ]
    return "\n\n".join(parts) + "\n"


def unjudged(paper: str) -> str:
    """The paper's numbered results that have no row, each with the reason."""
    reasons = optional(paper, "claims", "UNJUDGED", {})
    items = "".join(f"- {escaped(name)}: {escaped(why)}\n" for name, why in reasons.items())
    return items and f"Named, but not judged:\n\n{items}"


def _slug(paper: str) -> str:
    return PAPERS[paper].lower().replace(",", "").replace(" ", "-")


def claims_table(papers: Sequence[Outcome]) -> Table:
    """Every row of the ledger, as in tables/claims.csv."""
    rows = (
        [
            *(f"{a.paper}.{c.id}", a.paper, c.source, c.claim, c.published, c.computed),
            f"{c.tolerance} ({POST_HOC})" if c.post_hoc else c.tolerance,
            c.verdict,
            " ".join(filter(None, [compared.warning(), c.note, _see(a.paper, c.section)])),
            *(finding.name, c.basis, c.evidence),
            *(";".join(code_of(a.paper, c)), ";".join(raw_of(a.paper, c))),
        ]
        for _, compared, a in papers
        for finding in a.findings
        for c in finding.claims
    )
    return Table(COLUMNS, rows)


def _see(paper: str, section: str) -> str:
    return f"See {notebook_link(paper, section)}"


def findings_table(ledger: Sequence[Assessment]) -> Table:
    """Every finding, as in tables/findings.csv."""
    rows = (
        [
            *(a.paper, f.name, f.verdict, f.basis, "yes" if f.post_hoc else "no"),
            *(", ".join(f.evidence), f.sentence, f.section),
        ]
        for a in ledger
        for f in a.findings
    )
    names = "paper", "finding", "verdict", "basis", "post_hoc", "evidence", "sentence", "section"
    return Table(names, rows)


def page(papers: Sequence[Outcome]) -> str:
    """tables/claims.md."""
    ledger, links = [paper.shown for paper in papers], repository_links("../")
    warning = total(paper.compared for paper in papers).warning()
    parts = [warning and f"> **{escaped(warning)}**\n", "# The ledger: every verdict\n"]
    parts.append(f"{INTRODUCTION}[Verdicts](../docs/verdicts.md) states the rules.\n")
    parts += [summary(ledger, lambda paper: f"#{_slug(paper)}").markdown(), f"{SUMMARY_NOTE}\n"]
    for a in ledger:
        parts.append(f"## {PAPERS[a.paper]}\n")
        for f in a.findings:
            parts.append(folded(a.paper, f, links, links.file(notebook_link(a.paper, f.section))))
        parts.append(unjudged(a.paper))
    return "\n".join(filter(None, parts))


def write(folder: Path, papers: Sequence[Outcome]) -> None:
    """Write the ledger's files under `folder`."""
    findings = findings_table([paper.shown for paper in papers])
    texts = claims_table(papers).csv(), findings.csv(), page(papers)
    for name, text in zip(FILES, texts, strict=True):
        write_atomically(folder / name, text)
