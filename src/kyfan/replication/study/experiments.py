"""Gather the study's jobs into the one raw result that its notebook reads."""

from pathlib import Path
from typing import Any

from ..raw import load
from .entrants import jobs
from .settings import Rules, Settings


def runs(
    rules: Rules, methods: list[str] | None, problems: list[str] | None, plugins: list[str] | None
) -> list[dict[str, Any]]:
    """Every row of every job."""
    settings = Settings(rules=rules, methods=methods, problems=problems, plugins=plugins)
    return [row for job in jobs(settings) for row in load(Path(job.path))["data"]]


EXPERIMENTS = (runs,)
