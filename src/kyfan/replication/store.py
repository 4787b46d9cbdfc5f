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


def obtain(paper: str, settings: Mapping[str, Any], search: Sequence[Path], target: Path) -> Raw:
    """A paper's raw results, each from the first folder of `search` in which it matches.

    One that matches nowhere is computed into `target`.
    """
    results = {}
    for name in listed(paper, "experiments"):
        wanted, file = parameters({paper: settings}, paper, name), Path(paper, f"{name}.json")
        result = next(filter(None, (matching(f / file, paper, wanted) for f in search)), None)
        if result is None:
            print(f"Computing {paper}/{name}", flush=True)
            run_experiment(paper, name, wanted, target / file)
        results[name] = result or load(target / file)
    return collect(results, target / paper, paper)


def update(paper: str, settings: Mapping[str, Any]) -> None:
    """The workflow's job for a paper: bring its raw results up to date."""
    # If nothing is out of date, the job was forced, and so everything is computed again.
    is_forced = all(
        matching(
            WORKFLOW / paper / f"{name}.json", paper, parameters({paper: settings}, paper, name)
        )
        for name in listed(paper, "experiments")
    )
    obtain(paper, settings, [] if is_forced else [WORKFLOW], WORKFLOW)
