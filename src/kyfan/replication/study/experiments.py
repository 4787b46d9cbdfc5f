"""The study's jobs, gathered into the one raw result that its notebook reads."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import STUDY, raw
from ..store import matching
from .entrants import LIBRARY, Job, jobs
from .settings import Rules, Settings
from .trial import run_rows


def job_parameters(job: Job, settings: Settings) -> dict[str, Any]:
    """All that one job depends on, apart from the library."""
    return {
        "job": job._asdict(),
        "rules": settings.rules.model_dump(),
        "problems": settings.problems if job.problem_source == LIBRARY else None,
        "plugins": sorted({job.method_source, job.problem_source} - {LIBRARY}),
    }


def save_job(parameters: Mapping[str, Any], path: Path) -> None:
    """Run one method on one source's problems, and store the rows."""
    job = Job(**parameters["job"])
    raw.save(path, STUDY, f"{job.method}/{job.suite}", parameters, *run_rows(parameters))


def runs(
    rules: Rules, methods: list[str] | None, problems: list[str] | None, plugins: list[str] | None
) -> list[dict[str, Any]]:
    """Every row of every job. A job that the workflow has not run with these settings runs here."""
    settings = Settings(rules=rules, methods=methods, problems=problems, plugins=plugins)
    rows: list[dict[str, Any]] = []
    for job in jobs(settings):
        parameters = job_parameters(job, settings)
        stored = matching(Path(job.path), STUDY, parameters)
        rows += stored["data"] if stored else run_rows(parameters)[0]
    return rows


EXPERIMENTS = (runs,)
