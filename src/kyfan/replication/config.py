"""Validate config.yaml, and find what each experiment depends on."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from inspect import signature
from pathlib import Path
from typing import Any, get_args

import yaml
from pydantic import ValidationError, create_model

from . import NOTEBOOKS, listed, optional
from .schema import Section


def _schema(papers: Iterable[str]) -> type[Section]:
    """The schema of these papers' sections. A paper with no settings needs no section."""
    fields: dict[str, Any] = {}
    for paper in papers:
        settings = optional(paper, "settings", "Settings")
        fields[paper] = (settings, ...) if settings else (Section, Section())
    return create_model("Config", __base__=Section, **fields)


def validate(config: Mapping[str, Any], papers: Iterable[str] = NOTEBOOKS) -> dict[str, Any]:
    """The configuration with every value in its proper type, or an error naming each bad key."""
    schema = _schema(papers)
    try:
        return schema.model_validate(_with_nulls(config)).model_dump()
    except ValidationError as error:
        faults = "".join(f"\n  {_describe(fault, schema)}" for fault in error.errors())
        raise ValueError(f"the configuration is not valid:{faults}") from None


def settings_of(root: Path, paper: str, changes: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A paper's settings in config.yaml, with a notebook's parameters merged into them.

    A parameter that is None changes nothing, and a name that is no setting is ignored, so that a
    notebook can pass its `globals()`.
    """
    section = yaml.safe_load((root / "config.yaml").read_bytes()).get(paper) or {}
    names = optional(paper, "settings", "Settings", Section).model_fields
    given = {key: v for key, v in (changes or {}).items() if key in names and v is not None}
    return validate({paper: merged(section, given)}, [paper])[paper]


def merged(settings: Any, changes: Any) -> Any:
    """Mappings are merged key by key, as `snakemake --config` does. Anything else is replaced."""
    if not (isinstance(settings, Mapping) and isinstance(changes, Mapping)):
        return changes
    return {**settings, **{key: merged(settings.get(key), v) for key, v in changes.items()}}


def _with_nulls(value: Any) -> Any:
    """`snakemake --config` leaves every nested value as text, YAML's words for null included."""
    if isinstance(value, Mapping):
        return {key: _with_nulls(item) for key, item in value.items()}
    return None if isinstance(value, str) and value in ("null", "Null", "NULL", "~", "") else value


def _describe(fault: Mapping[str, Any], section: Any) -> str:
    key = ".".join(map(str, fault["loc"]))
    if fault["type"] == "missing":
        return f"{key}: this key is missing"
    if fault["type"] != "extra_forbidden":
        return f"{key}: {fault['msg'].removeprefix('Value error, ')}; got {fault['input']!r}"
    for name in fault["loc"][:-1]:
        listed_item = isinstance(name, int)
        section = get_args(section)[0] if listed_item else section.model_fields[name].annotation
    known = list(section.model_fields)
    close = get_close_matches(str(fault["loc"][-1]), known, n=1)
    hint = f"did you mean {close[0]}?" if close else f"the keys here are {', '.join(known)}"
    return f"{key}: unknown key; {hint}"


def parameters(config: Mapping[str, Any], paper: str, experiment: str) -> dict[str, Any]:
    """The settings that an experiment uses: those that its function names as arguments."""
    names = signature(listed(paper, "experiments")[experiment]).parameters
    return {name: config[paper][name] for name in names}
