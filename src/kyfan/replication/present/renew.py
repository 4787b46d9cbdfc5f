"""Renew the record, and hold the committed outputs to it."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from .. import NOTEBOOKS, PAPERS, listed
from ..assessment import Assessment
from ..store import WORKFLOW
from . import article, exhibits, ledger, readme, tables
from .compare import Outcome, outcome
from .publish import ARTICLE, LEDGER, RESULTS, commit, outputs, rendered


def _recorded_papers(root: Path) -> list[Outcome]:
    papers = (paper for paper in PAPERS if (root / "record" / paper).is_dir())
    return [outcome(Assessment.of_record(root, paper)) for paper in papers]


def renew(root: Path, papers: Sequence[str], from_run: bool = True) -> list[str]:
    """Make this checkout's raw results the record of these papers, and render their outputs.

    Everything is built in a staging folder first, so that a failure changes no committed file.
    With `from_run` false the record stays, and only its outputs are rendered again. Returns the
    names of the files that changed.
    """
    from .execute import render_notebook

    staging = root / RESULTS / "renewal"
    shutil.rmtree(staging, ignore_errors=True)
    (root / "record").mkdir(exist_ok=True)
    shutil.copytree(root / "record", staging / "record")
    results = {
        f"record/{paper}/{name}.json": (root / WORKFLOW / paper / f"{name}.json").read_bytes()
        for paper in (papers if from_run else ())
        for name in listed(paper, "experiments")
    }
    _prune(staging, papers if from_run else (), ["record"], keep=[])
    commit(staging, results)
    for paper in papers:
        render_notebook(root, paper, {}, staging, from_record=True)
    found = _recorded_papers(staging)
    ledger.write(staging, found)
    exhibits.write(root, staging)
    article.write(root, staging, found, record_root=staging)

    contents = results | rendered(staging, [*papers, LEDGER, ARTICLE])
    contents["README.md"] = readme.updated(root, staging, found).encode()
    changed = commit(root, contents)
    _prune(root, papers, ["tables", "figures", *["record"] * from_run], keep=list(contents))
    shutil.rmtree(staging)
    return changed


def _prune(root: Path, papers: Sequence[str], folders: Sequence[str], keep: list[str]) -> None:
    """Delete these papers' files that are no longer generated."""
    for path in (p for f in folders for paper in papers for p in root.glob(f"{f}/{paper}/*.*")):
        if path.relative_to(root).as_posix() not in keep:
            path.unlink()


def unlike_the_record(committed: Path, root: Path) -> Iterator[str]:
    """Each table, ledger file or summary under `committed` that the record does not give."""
    if missing := [paper for paper in NOTEBOOKS if not (root / "record" / paper).is_dir()]:
        yield f"record/ lacks {', '.join(missing)}"
        return
    papers = _recorded_papers(root)
    with TemporaryDirectory() as scratch:
        ledger.write(Path(scratch), papers)
        for paper in NOTEBOOKS:
            tables.write_all(Path(scratch), paper, Assessment.of_record(root, paper).raw)
        for path in sorted(Path(scratch).rglob("*.*")):
            name = str(path.relative_to(scratch))
            if not (committed / name).is_file():
                yield f"{name} is missing"
            elif (committed / name).read_bytes() != path.read_bytes():
                yield f"{name} is not what the record gives"
    made = {name for part in (*NOTEBOOKS, LEDGER) for name in outputs(part)}
    for path in sorted((*committed.glob("tables/**/*.*"), *committed.glob("figures/**/*.*"))):
        if path.relative_to(committed).as_posix() not in made:
            yield f"{path.relative_to(committed)} is no longer generated"
    if readme.block(root, papers) not in (committed / "README.md").read_text("utf-8"):
        yield "the summary in README.md is not what the record gives"
