"""An executed notebook as a section of the report, with its mathematics as MathML."""

import json
import re
from collections.abc import Callable, Mapping
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import mistune
from latex2mathml.converter import convert
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .. import PAPERS
from .ledger import anchor

_FINDINGS = "What we found"
_DISPLAYS_ONLY = re.compile(r"((results\.\w+|show_source)\([^()]*\)\s*)+")


def section_id(paper: str, heading: str) -> str:
    """The id of a notebook's heading, which is unique among all notebooks."""
    return escape(f"{paper}-{anchor(heading)}")


def code_style() -> str:
    return HtmlFormatter().get_style_defs(".highlight")


def _highlighted(code: str) -> str:
    return str(highlight(code, PythonLexer(), HtmlFormatter()))


def source_page(path: str, code: str) -> str:
    """A source file as a page of its own, in which line n has the anchor "L-n"."""
    formatter = HtmlFormatter(full=True, title=path, linenos="inline", lineanchors="L")
    page = highlight(code, PythonLexer(), formatter)
    return str(page).replace("charset=None", "charset=utf-8")


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, paper: str) -> None:
        super().__init__(escape=False)
        self.paper = paper

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        name = section_id(self.paper, unescape(re.sub("<[^>]*>", "", text)))
        return f'<h{level + 1} id="{name}">{text}</h{level + 1}>\n'

    def block_code(self, code: str, info: str | None = None) -> str:
        return _highlighted(code) if info == "python" else super().block_code(code, info)

    def inline_math(self, text: str) -> str:
        return convert(text)

    def block_math(self, text: str) -> str:
        return convert(text, display="block")


def _address(paper: str, link: str) -> str:
    """Where a notebook's link leads in the report."""
    file, _, heading = unquote(unescape(link)).partition("#")
    if file.endswith("tables/claims.md"):
        return f"#ledger-{paper}"
    if (target := file.removesuffix(".ipynb") or paper) in PAPERS:
        return f"#{section_id(target, heading) if heading else target}"
    return f"../../notebooks/executed/{link}" if file == "study.ipynb" else link


def _output(output: Mapping[str, Any], markdown: Callable[[str], Any]) -> str:
    data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
    text = "".join(output.get("text", "")) or data.get("text/plain", "")
    if "image/png" in data:
        width = output["metadata"].get("image/png", {}).get("width", "")
        source = f"data:image/png;base64,{data['image/png'].strip()}"
        return f'<img alt="{escape(text)}" width="{width}" src="{source}">'
    if "text/html" in data:
        return data["text/html"]
    if "text/markdown" in data:
        return markdown(data["text/markdown"])
    return f'<pre class="output">{escape(text)}</pre>'


def section(path: Path) -> str:
    """A notebook's prose, results and examples, without the code that only displays results."""
    paper, parts = path.stem, []
    markdown: Any = mistune.create_markdown(renderer=_Renderer(paper), plugins=["table", "math"])
    for cell in json.loads(path.read_bytes())["cells"]:
        source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        if cell["cell_type"] == "markdown":
            parts.append(markdown(source))
            continue
        if source == "results.verdicts()":
            parts.append(markdown("The rows are folded under [the findings](tables/claims.md)."))
            continue
        code = _highlighted(source)
        if {"parameters", "injected-parameters"} & set(tags):
            parts.append(f"<details><summary>Parameters</summary>{code}</details>")
        elif "Results(" in source:
            parts.append(f"<details><summary>Imports</summary>{code}</details>")
        elif not _DISPLAYS_ONLY.fullmatch(source):
            parts.append(code)
        parts += [_output(output, markdown) for output in cell["outputs"]]
    body = re.sub(
        r'<a href="([^"]*)', lambda m: f'<a href="{_address(paper, m[1])}', "".join(parts)
    )
    # The page shows each notebook as far as its findings. A link into the fold opens it.
    opening, heading, rest = body.partition(f'id="{section_id(paper, _FINDINGS)}"')
    findings, next_heading, evidence = rest.partition("<h3 ")
    if evidence:
        fold = f"<summary>The evidence</summary>{next_heading}{evidence}"
        body = f'{opening}{heading}{findings}<details class="evidence">{fold}</details>'
    return f'<section id="{paper}" class="notebook">\n{body}</section>'
