"""The README's table of results, which is written from the verdicts."""

import re
from collections.abc import Sequence
from pathlib import Path

from .. import PAPERS, STUDY, optional
from ..assessment import Assessment
from ..ledger import Answer
from ..record import recorded
from .compare import Outcome
from .ledger import notebook_link
from .tables import Table

_BLOCK = re.compile(r"(<!-- verdicts: generated -->\n).*?(<!-- /verdicts -->)", re.DOTALL)
QUESTIONS = "What it proposes", "Does its experiment reproduce?", "Does its main theorem hold?"


def _cell(paper: Assessment, answer: Answer) -> str:
    sections = {finding.name: finding.section for finding in paper.findings}
    link = notebook_link(paper.paper, sections.get(next(iter(answer.verdicts)), ""))
    return f"{answer.given(paper.findings)} [Evidence]({link})"


def _row(paper: Assessment) -> list[str]:
    name = f"[{PAPERS[paper.paper]}](notebooks/executed/{paper.paper}.ipynb)"
    if (summary := optional(paper.paper, "claims", "SUMMARY")) is None:
        return [name, "–", *["See its notebook."] * 2]
    return [name, summary.proposes, _cell(paper, summary.experiment), _cell(paper, summary.theorem)]


def _has_false_theorem(paper: Assessment) -> bool:
    summary = optional(paper.paper, "claims", "SUMMARY")
    main = summary and next(iter(summary.theorem.verdicts))
    return any(claim.refuted for f in paper.findings if f.name == main for claim in f.claims)


def block(record_root: Path, papers: Sequence[Outcome]) -> str:
    """A row for each paper, and the study's answer for as long as its record supports it."""
    text = "".join(
        f"**One main theorem is false as stated in our copy** ({PAPERS[paper.shown.paper]}). We "
        "give a counterexample and propose a repair.\n\n"
        for paper in papers
        if _has_false_theorem(paper.shown)
    )
    text += Table(["Paper", *QUESTIONS], (_row(paper.shown) for paper in papers)).markdown()
    study, headline = recorded(record_root, STUDY), optional(STUDY, "claims", "HEADLINE")
    if study and headline and headline.holds(study):
        text += "\n[Our own study](notebooks/executed/study.ipynb) compares the methods. "
        text += f"{headline.text}\n"
    return text


def updated(root: Path, record_root: Path, papers: Sequence[Outcome]) -> str:
    """The README under `root`, with its generated block written anew."""
    before = (root / "README.md").read_text(encoding="utf-8")
    return _BLOCK.sub(lambda match: match[1] + block(record_root, papers) + match[2], before)
