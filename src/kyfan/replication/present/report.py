"""The report: one HTML page that needs no network and no scripts."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path

import mistune

from ..._files import write_atomically
from .. import PAPERS, caption, listed
from ..assessment import Assessment
from ..ledger import Finding, Verdict
from ..raw import Raw, StepError
from . import ledger, notebook_html
from .compare import Outcome, total
from .tables import Table

_TITLE = "Papers on equilibrium problems: what reproduces"
_MARKS = dict(zip(Verdict, "✓±✗?", strict=True))
"""Each verdict has a mark as well as a colour, for readers who cannot tell the colours apart."""

_LINKS = ledger.Links(lambda path, line: f"{path}.html#L-{line}", lambda path: f"../../{path}")
"""The report keeps its own copy of the code, since a browser cannot open a .py file at a line."""

_converter = mistune.create_markdown(escape=False, plugins=["table"])


def _markdown(text: str) -> str:
    return str(_converter(text))


def _machines(results: Iterable[Raw | None]) -> str:
    """The machines and versions behind these raw results."""
    pattern = (
        "{cpu}, {cores} cores, {system} {machine}; Python {python}, NumPy {numpy}, SciPy {scipy}"
    )
    origins = (origin for raw in results if raw for origin in raw["origins"].values())
    found = {pattern.format(**origin["hardware"], **origin["versions"]) for origin in origins}
    return escape(" and ".join(sorted(found)) or "none")


def _agreement(papers: Sequence[Outcome]) -> str:
    compared = total(paper.compared for paper in papers)
    parts = [f"<p><strong>{escape(compared.warning() or compared.statement())}</strong></p>"]
    for cause, groups in compared.by_cause().items():
        parts.append(f"<details><summary>{escape(cause)}</summary>")
        for source, texts in groups.items():
            items = "".join(f"<li>{escape(text)}</li>" for text in texts)
            parts.append(f"<p>{escape(source)}</p><ul>{items}</ul>")
        parts.append("</details>")
    here, there = _machines(p.run.raw for p in papers), _machines(p.run.record for p in papers)
    there = "the same" if there == here else there
    parts.append(f'<p class="aside">This run’s machine: {here}. The record’s: {there}.</p>')
    state = "agrees" if compared.like_the_record else "differs"
    return f'<div id="agreement" class="{state}">{"".join(parts)}</div>'


def _timings(run: Assessment) -> str:
    """The tables and rows of the ledger that hold CPU times, as this run measured them."""
    parts = []
    for build in listed(run.paper, "tables").values():
        table = build(run.raw)
        if any(column.timing for column in table.columns):
            parts += [ledger.escaped(caption(build)), table.markdown()]
    timed = [[c.claim, c.published, c.computed] for f in run.findings for c in f.claims if c.timing]
    if timed:
        parts.append(Table(["Claim", "Printed", "This run"], timed).markdown())
    body = _markdown("\n\n".join(parts))
    return body and f"<details><summary>{PAPERS[run.paper]}</summary>{body}</details>"


def _picture(papers: Sequence[Assessment]) -> str:
    """One square a finding, in a row for each paper, each a link to its finding."""
    rows = []
    for a in papers:
        squares = []
        for i, f in sorted(enumerate(a.findings), key=lambda x: list(Verdict).index(x[1].verdict)):
            label = escape(f"{f.name}: {f.label} ({f.basis})")
            kinds = f.verdict.name + " supplied" * _supplied(f)
            squares.append(
                f'<a class="square {kinds}" href="#{a.paper}-finding-{i}" title="{label}" '
                f'aria-label="{label}">{_MARKS[f.verdict]}</a>'
            )
        name = f'<a href="#ledger-{a.paper}">{PAPERS[a.paper]}</a>'
        rows.append(f'{name}<div class="squares">{"".join(squares)}</div>')
    tally = Counter(f.verdict for a in papers for f in a.findings)
    key = "".join(
        f'<span><span class="square {kind.name}">{_MARKS[kind]}</span> {tally[kind]} {kind}</span>'
        for kind in Verdict
    )
    supplied = sum(_supplied(f) for a in papers for f in a.findings)
    return (
        f'<figure id="picture"><div class="papers">{"".join(rows)}</div><figcaption>'
        f"<span>One square a finding:</span>{key}"
        f'<span><span class="square supplied"></span> {supplied} on an input that we inferred, '
        "fitted or assumed</span></figcaption></figure>"
    )


def _supplied(finding: Finding) -> bool:
    return finding.basis != "printed" and finding.verdict is not Verdict.NOT_CHECKABLE


def _navigation() -> str:
    def links(prefix: str) -> str:
        return "".join(f'<a href="#{prefix}{p}">{title}</a>' for p, title in PAPERS.items())

    options = "".join(f'<option value="{kind.name}">{kind}</option>' for kind in Verdict)
    return (
        '<nav><label>Show <select id="verdict"><option value="">every verdict</option>'
        f'{options}</select></label><div class="links"><a class="group" href="#top">Summary</a>'
        f'<a class="group" href="#findings">Findings</a>{links("ledger-")}'
        '<a class="group" href="#timings">Timings</a>'
        f'<a class="group" href="#{next(iter(PAPERS))}">Notebooks</a>{links("")}</div></nav>'
    )


def _filter_style() -> str:
    """The rules by which the chosen verdict hides the other findings."""
    return "".join(
        f'body:has(option[value="{kind.name}"]:checked) {{'
        f" .finding:not(.{kind.name}, :target), .unjudged {{ display: none; }}"
        f" .squares > :not(.{kind.name}) {{ opacity: 0.25; }}"
        f" .paper:not(:has(.finding.{kind.name})) .none {{ display: block; }} }}\n"
        for kind in Verdict
    )


def _finding(paper: str, index: int, f: Finding, links: ledger.Links) -> str:
    table, notes = ledger.rows_table(paper, f, links)
    rows = _markdown("\n\n".join([table.markdown(), *notes]))
    for label, kind in {claim.label: claim.verdict for claim in f.claims}.items():
        rows = rows.replace(f">{label}<br>", f'><span class="badge {kind.name}">{label}</span><br>')
    return (
        f'<article class="finding {f.verdict.name}" id="{paper}-finding-{index}">'
        f'<header><h4>{escape(f.name)}</h4><span class="badge">{f.label}</span>'
        f'<span class="aside">basis: {ledger.qualified(f)}; evidence: {", ".join(f.evidence)}'
        f"</span></header><p>{escape(f.sentence)} "
        f'<a href="#{notebook_html.section_id(paper, f.section)}">Evidence</a></p>'
        f"<details><summary>{ledger.row_count(f)}</summary>{rows}</details></article>"
    )


def _findings(paper: Outcome) -> str:
    a, links = paper.shown, _LINKS
    if not paper.compared.like_the_record:  # then the rows come from this run's raw results
        links = links._replace(file=lambda path: path.replace("record/", "../raw/"))
    found = "\n".join(_finding(a.paper, i, f, links) for i, f in enumerate(a.findings))
    return (
        f'<section class="paper" id="ledger-{a.paper}"><h3>{PAPERS[a.paper]}</h3>{found}'
        '<p class="none aside">No finding has this verdict.</p>'
        f'<div class="unjudged aside">{_markdown(ledger.unjudged(a.paper))}</div></section>'
    )


def page(papers: Sequence[Outcome], notebooks: Path) -> str:
    """The report on these papers, whose executed notebooks are in the folder `notebooks`."""
    parts = [
        f'<h1 id="top">{_TITLE}</h1>',
        _agreement(papers),
        _picture([paper.shown for paper in papers]),
        f'<h2 id="findings">Findings</h2>{_markdown(ledger.INTRODUCTION)}',
        *map(_findings, papers),
        '<h2 id="timings">The timings of this run</h2><p>Where a run agrees with the record, the '
        "rest of this page shows the recorded timings.</p>",
        *(_timings(paper.run) for paper in papers),
        *(notebook_html.section(notebooks / f"{paper.run.paper}.ipynb") for paper in papers),
    ]
    body = _navigation() + "<main>\n" + "\n".join(parts) + "\n</main>"
    targets = set(re.findall(r' id="([^"]+)"', body))
    if broken := set(re.findall(r'href="#([^"]+)"', body)) - targets:
        raise StepError(f"the report links to missing sections: {', '.join(sorted(broken))}")

    style = (files(__package__) / "report.css").read_text(encoding="utf-8")
    style += _filter_style() + notebook_html.code_style()
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{_TITLE}</title><style>{style}</style>'
    )
    return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def write(path: Path, papers: Sequence[Outcome], notebooks: Path) -> None:
    """Write the report, and beside it the code that its rows link to."""
    text = page(papers, notebooks)
    for source in set(re.findall(r'href="(src/[^"#]+)\.html#', text)):
        code = notebook_html.source_page(source, ledger.source_text(source))
        write_atomically(path.parent / f"{source}.html", code)
    write_atomically(path, text)
