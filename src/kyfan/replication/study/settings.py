"""The `study` section of config.yaml."""

from ..schema import Count, Positive, Section


class Rules(Section):
    """What every run is held to."""

    tol: Positive
    budget: Count
    time_limit: Positive


class Settings(Section):
    rules: Rules
    methods: list[str] | None
    problems: list[str] | None
    plugins: list[str] | None
