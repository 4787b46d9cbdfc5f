"""From the files that the jobs render under results/ to the committed ones.

A *part* is a paper, the study, the ledger or the article. A target copies its parts only once all
of its jobs have succeeded, so a target that fails changes no committed file.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ..._files import write_all
from .. import PAPERS, listed
from ..assessment import Assessment
from ..raw import StepError
from ..sources import code_digest
from . import ledger, plots, readme, tables
from .compare import Comparison, Outcome, outcome, total

LEDGER = "ledger"
ARTICLE = "article"
RESULTS = Path("results")
RENDERED = RESULTS / "rendered"
REPORT = RESULTS / "report" / "index.html"


def outputs(part: str) -> list[str]:
    """A part's committed files."""
    if part == LEDGER:
        return [*ledger.FILES, "docs/exhibits.md", "codecheck.yml"]
    if part == ARTICLE:
        return ["article/replication.pdf"]
    exhibits = [
        f"{kind}/{part}/{name}.{suffix}"
        for kind, formats in (("tables", tables.FORMATS), ("figures", plots.FORMATS))
        for name in listed(part, kind)
        for suffix in formats
    ]
    return [*exhibits, f"notebooks/executed/{part}.ipynb"]


def outcomes(root: Path, papers: Iterable[str] = PAPERS) -> list[Outcome]:
    """How the workflow's run of these papers came out."""
    return [outcome(Assessment.of_run(root, paper)) for paper in papers]


def rendered(folder: Path, parts: Iterable[str]) -> dict[str, bytes]:
    """These parts' files as they were rendered into `folder`."""
    names = [name for part in parts for name in outputs(part)]
    if absent := [name for name in names if not (folder / name).is_file()]:
        raise StepError(f"{folder / absent[0]} is missing; delete {folder} and rerun")
    return {name: (folder / name).read_bytes() for name in names}


def commit(root: Path, contents: Mapping[str, bytes]) -> list[str]:
    """Write those of the committed files that change, all or none, and return their names."""
    paths = {name: root / name for name in contents}
    changed = [n for n, p in paths.items() if not p.is_file() or p.read_bytes() != contents[n]]
    for name in changed:
        paths[name].parent.mkdir(parents=True, exist_ok=True)
    write_all({paths[name]: contents[name] for name in changed})
    return changed


def _require_current(run: Assessment) -> None:
    """Snakemake notices edited code only while it has its own notes, in .snakemake/."""
    for name in listed(run.paper, "experiments"):
        origin = run.raw["origins"][name]
        if origin["code"] != code_digest(run.paper, origin["parameters"].get("plugins")):
            raise StepError(f"other code computed {run.paper}/{name}; rerun with --forceall")


def publish(root: Path, parts: Sequence[str]) -> Comparison:
    """Update these parts' committed files, and print how the run compares with the record."""
    whole = LEDGER in parts or ARTICLE in parts
    found = outcomes(root, PAPERS if whole else parts)
    for one in found:
        _require_current(one.run)
    compared = total(one.compared for one in found)
    contents = rendered(root / RENDERED, parts)
    if LEDGER in parts and compared.like_the_record:
        contents["README.md"] = readme.updated(root, root, found).encode()
    changed = commit(root, contents)

    print("", *compared.summary(), sep="\n")
    if not compared.like_the_record:
        print("The committed outputs show this run, with a warning, until a run agrees again.")
    elif changed:
        print(f"Committed files that changed: {len(changed)}, the first being {changed[0]}.")
    else:
        print("No committed file changed. The tables with this run's timings: results/tables/")
    if {*PAPERS, LEDGER} <= set(parts):
        print(f"The report is {REPORT}")
    return compared
