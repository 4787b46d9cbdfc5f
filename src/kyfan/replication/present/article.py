"""The article: Typst typesets the text in article/, with every result passed to it as data."""

import json
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst
import yaml

from .. import PAPERS, STUDY, caption, listed, optional
from ..assessment import Assessment
from ..raw import Raw, StepError, write_atomically
from . import plots
from .compare import Outcome, total
from .readme import QUESTIONS

_EXHIBIT = re.compile(r'"(tables|figures)/(\w+)/(\w+)"')
"""How the text names a table or figure that it shows."""


def _paper(found: Outcome) -> dict[str, Any]:
    paper, findings = found.shown.paper, found.shown.findings
    answers = ["–"] * len(QUESTIONS)
    if summary := optional(paper, "claims", "SUMMARY"):
        answers = [summary.proposes, *(answer.given(findings) for answer in summary[1:])]
    return {
        "title": PAPERS[paper],
        "agrees": found.compared.like_the_record,
        "answers": answers,
        "settings": found.shown.raw["settings"],
        "values": optional(paper, "tables", "quoted", lambda raw: {})(found.shown.raw),
        "findings": {
            f.name: {"verdict": f.verdict, "label": f.label, "sentence": f.sentence}
            for f in findings
        },
    }


def _study(raw: Raw) -> dict[str, Any]:
    answer = optional(STUDY, "claims", "ANSWER", ())
    return {
        "answer": [statement.text for statement in answer if statement.holds(raw)],
        "methods": len({row["method"] for row in raw["runs"]}),
        "problems": len({row["problem"] for row in raw["runs"]}),
        "settings": raw["settings"],
    }


def _exhibit(kind: str, paper: str, name: str, raw: Raw, folder: Path) -> dict[str, Any]:
    """A table's cells, or for a figure only its caption, with the drawing saved under `folder`."""
    build = listed(paper, kind)[name]
    shown: dict[str, Any] = {"caption": caption(build)}
    if kind == "figures":
        write_atomically(
            folder / kind / paper / f"{name}.pdf", plots.draw(build, raw, ["pdf"])["pdf"]
        )
        return shown
    table = build(raw)
    headers = [column.header for column in table.columns]
    return shown | {
        "headers": headers,
        "groups": table.groups,
        "rows": table.rows,
        "numeric": table.numeric,
    }


def write(root: Path, folder: Path, papers: Sequence[Outcome], record_root: Path) -> None:
    """Typeset the article under `folder`. The study that it reports is always the recorded one."""
    study = Assessment.of_record(record_root, STUDY).raw
    results = {paper.shown.paper: paper.shown.raw for paper in papers} | {STUDY: study}
    with TemporaryDirectory() as name:
        scratch = Path(name)
        shutil.copy(root / "references.bib", scratch)
        text = "".join(
            Path(shutil.copy(p, scratch)).read_text("utf-8") for p in root.glob("article/*.typ")
        )
        data = {
            "citation": yaml.safe_load((root / "CITATION.cff").read_bytes()),
            "warning": total(paper.compared for paper in papers).warning(),
            "questions": QUESTIONS,
            "papers": {paper.shown.paper: _paper(paper) for paper in papers},
            "study": _study(study),
            "exhibits": {
                f"{kind}/{paper}/{name}": _exhibit(kind, paper, name, results[paper], scratch)
                for kind, paper, name in set(_EXHIBIT.findall(text))
            },
        }
        write_atomically(scratch / "results.json", json.dumps(data, default=str))
        try:
            # Typst's own fonts make the same file on every machine.
            pdf = typst.compile(str(scratch / "replication.typ"), ignore_system_fonts=True)
        except typst.TypstError as error:
            raise StepError(f"the article cannot be typeset: {error.diagnostic}") from None
    write_atomically(folder / "article" / "replication.pdf", pdf)
