"""What a notebook calls to obtain and show its paper's results."""

import os
from base64 import b64encode
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import chdir
from functools import cached_property
from inspect import cleandoc, getsource
from pathlib import Path
from textwrap import dedent
from typing import Any

import yaml
from IPython.display import display
from mistune import create_markdown

from .. import PAPERS, caption, listed, location, optional, store
from ..assessment import WITHHELD, Assessment
from ..config import merged, settings_of, validate
from ..ledger import Verdict
from ..raw import write_atomically
from ..record import notice, recorded
from . import conclusions, ledger, plots, proofs, tables
from .compare import outcome
from .readme import QUESTIONS
from .tables import Table

_to_html = create_markdown(escape=False, plugins=["table"])
_UNLIKE_THE_RECORD = "No conclusion is drawn here, because this run differs from the recorded one."


def say(text: str) -> None:
    """Show Markdown."""
    display({"text/markdown": cleandoc(text), "text/plain": cleandoc(text)}, raw=True)


def _html(text: str) -> None:
    """Show Markdown as HTML, whose tables and folds every notebook viewer renders."""
    display({"text/html": _to_html(text), "text/plain": text}, raw=True)


def show(table: Table, heading: str = "") -> None:
    """Show a table."""
    _html(f"{heading}\n\n{table.markdown()}".lstrip())


def show_source(*functions: Callable[..., Any]) -> None:
    """Show functions of the library, from its own source."""
    for function in functions:
        path = location(function).partition(":")[0]
        code = f"```python\n{dedent(getsource(function))}```"
        say(f"`{function.__qualname__}`, in [{path}](../../{path}):\n\n{code}")


def _italic(text: str) -> str:
    return f"*{ledger.escaped(text)}*"


def _folded(label: str, markdown: str) -> str:
    return f"<details><summary>{label}</summary>\n\n{markdown}\n\n</details>"


def find_root() -> Path:
    """The nearest folder, from the working one upward, that holds raw results or the record."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / store.WORKFLOW).is_dir() or (folder / "record").is_dir():
            return folder
    raise FileNotFoundError("there are no raw results here; open the notebook inside a checkout")


class Results:
    """A paper's raw results, and the tables, figures and findings that are built from them.

    `parameters` are merged into the paper's settings in config.yaml. Each result is loaded if its
    settings and code match, and computed otherwise. No tracked file is written.

    The workflow sets KYFAN_OUTPUTS to the folder for the tables and figures, and KYFAN_SOURCE to
    "run" for its own results, or to "record" for those in that folder's record/.
    """

    def __init__(self, paper: str, parameters: Mapping[str, Any] | None = None) -> None:
        self.paper, self.root = paper, find_root()
        folder = os.environ.get("KYFAN_OUTPUTS")
        run, self.compared, shown = outcome(self._run(parameters or {}, folder))
        self.assessment = shown if folder else run
        self.raw = self.assessment.raw
        self.settings = self.raw["settings"]
        self.notice = notice(run.overrides)
        self.check_parameters(parameters or {})
        self._images: dict[str, bytes] = {}
        if folder:
            self._write(Path(folder), run)
        if warning := self.compared.warning():
            text = f"> **{ledger.escaped(warning)}** The prose was written for the recorded run."
            data = {"text/markdown": text, "text/plain": text}
            display(data, raw=True, metadata={"opening": True})
        listing = yaml.safe_dump(self.settings, default_flow_style=None, allow_unicode=True)
        _html(_folded("The settings of this run", f"```yaml\n{listing}```"))

    def _run(self, parameters: Mapping[str, Any], folder: str | None) -> Assessment:
        if folder and os.environ.get("KYFAN_SOURCE") == "record":
            return Assessment.of_record(Path(folder), self.paper)
        if folder or not (self.root / "config.yaml").is_file():
            return Assessment.of_run(self.root, self.paper)
        settings = settings_of(self.root, self.paper, parameters)
        search = store.WORKFLOW, Path("record"), store.BY_HAND
        with chdir(self.root):  # the study's plugins are named from there
            raw = store.obtain(self.paper, settings, search, store.BY_HAND)
        return Assessment(self.paper, raw, recorded(self.root, self.paper))

    def _write(self, folder: Path, run: Assessment) -> None:
        """Write every table and figure, and apart from them the tables with the run's timings."""
        tables.write_all(folder, self.paper, self.raw, self.notice)
        tables.write_all(self.root / "results", self.paper, run.raw, self.notice)
        for name, build in listed(self.paper, "figures").items():
            images = plots.draw(build, self.raw)
            self._images[name] = images["png"]
            for suffix, image in images.items():
                write_atomically(folder / "figures" / self.paper / f"{name}.{suffix}", image)

    def check_parameters(self, parameters: Mapping[str, Any]) -> None:
        """Refuse to name one run and show another. A parameter that is None is not checked."""
        given = {key: parameters[key] for key in self.settings if parameters.get(key) is not None}
        if not given:
            return
        wanted = validate({self.paper: merged(self.settings, given)}, [self.paper])[self.paper]
        for key in given:
            if wanted[key] != self.settings[key]:
                raise ValueError(
                    f"the raw results have {self.paper}.{key} = {self.settings[key]}, not "
                    f"{wanted[key]}; pass the parameters to Results, which computes them"
                )

    def __getitem__(self, experiment: str) -> Any:
        return self.raw[experiment]

    def _caption(self, exhibit: Any) -> str:
        return _italic(f"{caption(exhibit)} {self.notice}".strip())

    def table(self, name: str, shown: bool = True) -> None:
        """Show a table."""
        build = listed(self.paper, "tables")[name]
        if shown:
            show(build(self.raw), self._caption(build))

    def figure(self, name: str) -> None:
        """Show a figure."""
        build = listed(self.paper, "figures")[name]
        png = self._images.get(name) or plots.draw(build, self.raw, ["png"])["png"]
        data = {"image/png": b64encode(png).decode(), "text/plain": caption(build)}
        display(data, raw=True, metadata={"image/png": {"width": plots.screen_width(png)}})
        say(self._caption(build))

    def proofs(self, *keys: str) -> None:
        """Show results of the `proofs` experiment as mathematics."""
        say("\n\n".join(proofs.markdown(self.raw["proofs"][key]) for key in keys))

    def stands(self, *findings: str) -> bool:
        """Whether these findings have their recorded verdicts.

        With none named, whether the whole run has the recorded settings and results.
        """
        a = self.assessment
        if unknown := set(findings) - {f.name for f in (*a.findings, *a.recorded_findings)}:
            raise KeyError(f"{self.paper} has no finding {', '.join(sorted(unknown))}")
        return not a.changed & set(findings) if findings else self.compared.like_the_record

    def conclude(self, text: str | Callable[[], str], *findings: str) -> None:
        """Show a conclusion, or the text that a function gives, but only while it `stands`."""
        if self.stands(*findings):
            say(text if isinstance(text, str) else text())
        else:
            say(_italic(WITHHELD if findings else _UNLIKE_THE_RECORD))

    @cached_property
    def _conclusions(self) -> dict[str, tuple[str, list[str]]]:
        return conclusions.read(self.root / "notebooks" / f"{self.paper}.py")

    def conclusion(self, name: str) -> None:
        """Show the Markdown cell of this name in the notebook's source, while it `stands`."""
        text, findings = self._conclusions[name]
        self.conclude(f"\n{text}", *findings)

    def findings(self) -> None:
        """Open the notebook with what was found: a paper's verdicts, or the study's answer."""
        if self.paper not in PAPERS:
            answer = optional(self.paper, "claims", "ANSWER", ())
            held = [statement.text for statement in answer if statement.holds(self.raw)]
            unsupported = f"This run does not support {len(answer) - len(held)} of our statements."
            say("\n\n".join(held + [_italic(unsupported)] * (len(held) < len(answer))))
            return
        found = self.assessment.findings
        if summary := optional(self.paper, "claims", "SUMMARY"):
            answers = (answer.given(found) for answer in (summary.experiment, summary.theorem))
            say("\n".join(f"- **{q}** {a}" for q, a in zip(QUESTIONS[1:], answers, strict=True)))
        tally = Counter(finding.verdict for finding in found)
        counts = ", ".join(f"{tally[kind]} {kind}" for kind in Verdict if tally[kind])
        rows = ([f"[{f.name}](#{ledger.anchor(f.section)})", f.label, f.sentence] for f in found)
        lead = "A *finding* is our verdict on one table, figure or statement of the paper."
        show(Table(["Finding", "Verdict", "Why"], rows), f"{lead} Of {len(found)}: {counts}.")

    def verdicts(self) -> None:
        """Close the notebook: each finding's rows, with their values, tolerances and reasons."""
        links = ledger.repository_links("../../")
        parts = [ledger.folded(self.paper, finding, links) for finding in self.assessment.findings]
        _html("\n".join([ledger.INTRODUCTION, *parts, ledger.unjudged(self.paper)]))
