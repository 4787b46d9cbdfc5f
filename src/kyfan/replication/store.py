"""Load a raw result whose settings and code match, or else compute it.

The workflow looks only among its own results. A notebook that is run by hand also looks in the
record, and keeps what it computes apart from both.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from . import listed
from .config import parameters
from .raw import Raw, StepError, collect, load, run_experiment
from .sources import code_digest

WORKFLOW = Path("results/raw")
BY_HAND = Path("results/notebook")


def matching(path: Path, paper: str, wanted: Mapping[str, Any]) -> dict[str, Any] | None:
    """The raw result at `path`, if today's code made it from these parameters."""
    try:
        result = load(path)
    except (FileNotFoundError, StepError):
        return None
    code = code_digest(paper, wanted.get("plugins"))
    return result if (result["parameters"], result.get("code")) == (wanted, code) else None


def obtain(paper: str, settings: Mapping[str, Any], folders: Sequence[Path]) -> Raw:
    """A paper's raw results, each from the first folder in which it matches.

    One that matches nowhere is computed into the last folder.
    """
    results = {}
    for name in listed(paper, "experiments"):
        wanted = parameters({paper: settings}, paper, name)
        paths = [folder / paper / f"{name}.json" for folder in folders]
        result = next(filter(None, (matching(path, paper, wanted) for path in paths)), None)
        if result is None:
            print(f"Computing {paper}/{name}", flush=True)
            run_experiment(paper, name, wanted, paths[-1])
        results[name] = result or load(paths[-1])
    return collect(results, folders[-1] / paper, paper)


def update(paper: str, settings: Mapping[str, Any]) -> None:
    """The workflow's job for a paper: bring its raw results up to date."""
    paths = {name: WORKFLOW / paper / f"{name}.json" for name in listed(paper, "experiments")}
    # Snakemake starts a job that has nothing to do only when the user forces it to run again.
    if all(matching(p, paper, parameters({paper: settings}, paper, n)) for n, p in paths.items()):
        for path in paths.values():
            path.unlink()
    obtain(paper, settings, [WORKFLOW])
