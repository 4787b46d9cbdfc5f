"""Raw results: one JSON file an experiment. docs/workflow.md describes the format."""

import json
import os
import platform
import textwrap
import time
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from pydantic import validate_call

from .. import __version__
from .._files import write_atomically
from . import listed
from .sources import code_digest

FORMAT = "kyfan-raw"
FORMAT_VERSION = 1

Raw: TypeAlias = dict[str, Any]
"""A paper's results by experiment, with the parameters behind them under "settings", and what
each was computed by under "origins"."""

_PACKAGES = ("numpy", "scipy", "daqp", "cvxpy", "clarabel")
_ORIGIN = "parameters", "code", "versions", "hardware"
_LINE_WIDTH = 100  # as in the source code


class StepError(ValueError):
    """A step of the workflow cannot go on, for a reason that the message gives in full."""


def run_experiment(paper: str, name: str, parameters: Mapping[str, Any], path: Path) -> None:
    """Run one of a paper's experiments and store its result."""
    started = time.process_time()
    data = validate_call(listed(paper, "experiments")[name])(**parameters)
    save(path, paper, name, parameters, data, time.process_time() - started)


def save(
    path: Path, paper: str, name: str, parameters: Mapping[str, Any], data: Any, cpu_time: float
) -> None:
    """Store a result with what is needed to judge and repeat it."""
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "paper": paper,
        "experiment": name,
        "parameters": parameters,
        "seed": parameters.get("seed"),
        "code": code_digest(paper, parameters.get("plugins")),
        "versions": {
            "python": platform.python_version(),
            "kyfan": __version__,
            **{package: version(package) for package in _PACKAGES},
        },
        "hardware": _hardware(),
        "cpu_time": cpu_time,
        "data": data,
    }
    write_atomically(path, _laid_out(_plain(record)) + "\n")


def load(path: Path) -> dict[str, Any]:
    """Read a raw result. Lists of numbers in its data become arrays, with NaN for null."""
    try:
        record = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise FileNotFoundError(f"{path} is missing; {_remedy(path)}") from None
    except ValueError as error:
        raise StepError(f"{path} is not valid JSON ({error}); {_remedy(path)}") from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise StepError(f"{path} is not a {FORMAT} file")
    if record.get("format_version") != FORMAT_VERSION:
        raise StepError(
            f"{path} has format version {record.get('format_version')!r}, and this release reads "
            f"version {FORMAT_VERSION}; upgrade kyfan"
        )
    if missing := {"parameters", "data"} - record.keys():
        raise StepError(f"{path} has no {' or '.join(sorted(missing))}; {_remedy(path)}")
    return {**record, "data": _arrays(record["data"])}


def load_paper(root: Path, paper: str) -> Raw:
    """Every raw result of a paper that the workflow has written under `root`."""
    return read_folder(root / "results" / "raw" / paper, paper)


def read_folder(folder: Path, paper: str) -> Raw:
    """A paper's raw results, which must all come from one configuration.

    A folder from an earlier release opens whole: it may hold experiments that are no longer run,
    and the lack of a newer one is an error only when that one is asked for.
    """
    results = {path.stem: load(path) for path in sorted(folder.glob("*.json"))}
    if not results:
        raise FileNotFoundError(f"{folder} is missing or empty; run the workflow first")
    return collect(results, folder, paper)


def collect(results: Mapping[str, Mapping[str, Any]], folder: Path, paper: str) -> Raw:
    """Loaded results as one `Raw`. One that is absent is reported as missing from `folder`."""
    found, current = _Stored(folder), listed(paper, "experiments")
    for name in sorted(results, key=lambda name: name not in current):
        result = results[name]
        found[name] = result["data"]
        found["origins"][name] = {key: result.get(key) for key in _ORIGIN}
        for key, value in result["parameters"].items():
            if found["settings"].setdefault(key, value) != value and name in current:
                raise StepError(f"the raw results disagree on {paper}.{key}; rerun the workflow")
    return found


class _Stored(dict[str, Any]):
    def __init__(self, folder: Path) -> None:
        super().__init__(settings={}, origins={})
        self.folder = folder

    def __missing__(self, name: str) -> Any:
        path = self.folder / f"{name}.json"
        raise FileNotFoundError(f"{path} is missing; {_remedy(path)}")


def _remedy(path: Path) -> str:
    if path.parent.parent.name == "record":
        return f"restore it, or renew the record with `snakemake record_{path.parent.name}`"
    return "delete it and rerun" if path.exists() else "run the workflow first"


def _hardware() -> dict[str, Any]:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return {
        "cpu": next(models, platform.processor()),
        "machine": platform.machine(),
        "system": platform.system(),
        "cores": os.cpu_count(),
        "blas_threads": os.environ.get("OPENBLAS_NUM_THREADS"),
    }


def _plain(value: Any) -> Any:
    """`value` in JSON's types, with null for numbers that are not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _laid_out(value: Any, indent: str = "") -> str:
    """JSON that a person can read and diff. `json`'s own indent gives every number a line."""
    text, inner = json.dumps(value, allow_nan=False, ensure_ascii=False), indent + " "
    if len(text) <= _LINE_WIDTH or not isinstance(value, dict | list):
        return text
    if isinstance(value, dict):
        lines = (f"{inner}{_laid_out(key)}: {_laid_out(v, inner)}" for key, v in value.items())
        body = ",\n".join(lines)
    elif any(isinstance(item, dict | list | str) for item in value):
        body = ",\n".join(inner + _laid_out(item, inner) for item in value)
    else:
        numbers = textwrap.fill(text[1:-1], _LINE_WIDTH, break_on_hyphens=False)
        body = textwrap.indent(numbers, inner)
    return f"{text[0]}\n{body}\n{indent}{text[-1]}"


def _arrays(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _arrays(item) for key, item in value.items()}
    if not isinstance(value, list) or not value:
        return value
    if all(item is None or isinstance(item, int | float) for item in value):
        return np.array([np.nan if item is None else item for item in value])
    items = [_arrays(item) for item in value]
    rectangular = all(isinstance(i, np.ndarray) and i.shape == items[0].shape for i in items)
    return np.array(items) if rectangular else items
