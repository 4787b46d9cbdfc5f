"""What a notebook calls to show its paper's results."""

from base64 import b64encode
from collections import Counter
from collections.abc import Mapping
from inspect import cleandoc
from pathlib import Path
from typing import Any

from IPython.display import display
from mistune import create_markdown

from .. import caption, listed, module
from ..raw import load_paper
from ..verdicts import Verdict
from .plots import draw
from .tables import Table

_to_html = create_markdown(plugins=["table"])


def say(text: str) -> None:
    """Show Markdown prose that holds computed numbers."""
    display({"text/markdown": cleandoc(text), "text/plain": cleandoc(text)}, raw=True)


def show(table: Table, heading: str = "") -> None:
    """Show a table as HTML, which every notebook viewer renders."""
    text = f"{heading}\n\n{table.markdown()}".lstrip()
    display({"text/html": _to_html(text), "text/plain": text}, raw=True)


def _italic(text: str) -> str:
    return "*" + text.replace("*", r"\*") + "*"


def find_root() -> Path:
    """The nearest folder, from the working one upward, that holds raw results."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "results" / "raw").is_dir():
            return folder
    raise FileNotFoundError("there are no raw results yet; run `./run snakemake --cores 4` first")


class Results:
    """A paper's raw results, and the tables and figures that are built from them.

    `parameters` holds the notebook's variables. Each setting in it that is not None must be the
    one behind the raw results, so that a notebook cannot name one run and show another.
    """

    def __init__(self, paper: str, parameters: Mapping[str, Any]) -> None:
        self.paper, self.root = paper, find_root()
        self.raw = load_paper(self.root, paper)
        self.settings = self.raw["settings"]
        for key, used in self.settings.items():
            if parameters.get(key) not in (None, used):
                raise ValueError(
                    f"the raw results have {paper}.{key} = {used}, not {parameters[key]}; "
                    "change settings through the workflow, which recomputes them"
                )

    def __getitem__(self, experiment: str) -> Any:
        return self.raw[experiment]

    def table(self, name: str, shown: bool = True) -> None:
        """Build a table, write it under tables/ and show it."""
        build = listed(self.paper, "tables")[name]
        table = build(self.raw)
        table.write(self.root / "tables" / self.paper / name, caption(build))
        if shown:
            show(table, _italic(caption(build)))

    def figure(self, name: str) -> None:
        """Build a figure, write it under figures/ and show it."""
        build = listed(self.paper, "figures")[name]
        png = draw(build, self.raw, self.root / "figures" / self.paper / name)
        display({"image/png": b64encode(png).decode(), "text/plain": caption(build)}, raw=True)
        say(_italic(caption(build)))

    def verdicts(self) -> None:
        """Show this paper's part of the ledger in brief."""
        claims = list(module(self.paper, "claims").claims(self.raw))
        tally = Counter(claim.verdict for claim in claims)
        counts = ", ".join(f"{tally[kind]} {kind}" for kind in Verdict if tally[kind])
        say(
            f"Of {len(claims)} claims: {counts}. "
            "The [ledger](../../tables/claims.md) gives the values, tolerances and causes."
        )
        rows = ([claim.source, claim.claim, claim.verdict] for claim in claims)
        show(Table(["source", "claim", "verdict"], rows))
