"""Tables, figures and notebook execution."""

import ast
import re
import sys
from pathlib import Path

import jupytext
import nbformat
import numpy as np
import pytest
import yaml
from papermill import PapermillExecutionError

from kyfan.replication.present import conclusions, execute, latex, plots
from kyfan.replication.present.compare import agree
from kyfan.replication.present.tables import Column, Marked, Table

ROOT = Path(__file__).parents[2]
HEAD = '# %% tags=["parameters"]\nsize = None\n\n# %%\n'


def test_a_table_in_three_formats(tmp_path):
    columns = ["name", Column("x₁", ".2f"), Column("gap", ".1e")]
    Table(columns, [["a|b, 5%", -0.001, 2e-5], ["c", None, 1e-14]]).write(tmp_path / "t", "ρ ≤ 1")
    assert (tmp_path / "t.csv").read_text("utf-8") == (
        'name,x₁,gap\n"a|b, 5%",0.00,2.0e-05\nc,–,<1e-09\n'
    )
    assert r"| a\|b, 5% | 0.00 | 2.0e-05 |" in (tmp_path / "t.md").read_text("utf-8")
    tex = (tmp_path / "t.tex").read_text("ascii")
    assert r"a$|$b, 5\% & 0.00 & $2.0\times 10^{-5}$ \\" in tex
    assert r"\caption{$\rho $ $\le $ 1}" in tex


def test_grouped_columns_and_marked_cells(tmp_path):
    columns = ["start", *(Column(name, "d", group="SAL") for name in ("printed", "ours"))]
    Table(columns, [["a", 12, Marked(11, True)], ["b", 9, Marked(9, False)]]).write(
        tmp_path / "t", ""
    )
    lines = (tmp_path / "t.csv").read_text("utf-8").splitlines()
    assert lines == ['start,"SAL, printed","SAL, ours"', "a,12,11†", "b,9,9"]
    assert r"\cmidrule(lr){2-3}" in (tmp_path / "t.tex").read_text("ascii")


def test_committed_latex_fits_the_page():
    for path in (ROOT / "tables").rglob("*.tex"):
        text = path.read_text("ascii")
        widths = [int(width) + 6 for width in re.findall(r"p\{(\d+)pt\}", text)]
        assert 0 < sum(widths) <= (550 if "landscape" in text else 345) + 6 + len(widths) / 2, path


def test_neighbouring_indices_merge():
    assert latex.escape("xᵏ⁺¹ α₄⁰ log₁₀") == r"x$^{k+1}$ $\alpha _{4} ^{0}$ log$_{10}$"


def test_committed_latex_is_ascii():
    files = list((ROOT / "tables").rglob("*.tex"))
    assert files
    assert [path.name for path in files if not path.read_bytes().isascii()] == []


@pytest.mark.parametrize(
    ("old", "new", "timing", "same"),
    [
        ("1.2345", "1.2346", False, True),
        ("1.2345", "1.2347", False, False),
        ("105", "106", False, False),
        ("1.1e-03", "1.3e-03", False, False),
        ("<1e-09", "1.2e-09", False, True),
        ("1,000", "1,300", False, False),
        ("solved", "stalled", False, False),
        ("0.1", "90.0", True, True),
    ],
)
def test_cells_agree_to_their_last_digit(old, new, timing, same):
    assert agree(old, new, timing) == same


def test_figures_are_the_same_bytes_every_time(monkeypatch):
    def build(raw):
        figure, (axes,) = plots.panels()
        axes.plot(np.arange(3), color=plots.colour("3-CSA"))
        return figure

    drawn = []
    for epoch in "1", "999999":
        monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
        drawn.append(plots.draw(build, {}))
    assert drawn[0] == drawn[1]
    assert drawn[0].keys() == set(plots.FORMATS)
    assert len(set(plots.COLOURS.values())) == len(plots.COLOURS)


def run(tmp_path, text, parameters):
    (tmp_path / "n.py").write_text(text)
    execute.execute(tmp_path / "n.py", parameters, tmp_path / "log.ipynb", tmp_path / "n.ipynb")
    return nbformat.read(tmp_path / "n.ipynb", 4)


def test_a_notebook_runs_in_this_interpreter_and_keeps_no_timings(tmp_path, monkeypatch):
    rival = tmp_path / "kernels" / "python3"
    rival.mkdir(parents=True)
    (rival / "kernel.json").write_text('{"argv": ["false"], "display_name": "", "language": ""}')
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    code = f"import sys\nprint(2 * size, sys.prefix == {sys.prefix!r})"
    notebook = run(tmp_path, HEAD + code, {"size": 21})
    assert notebook.cells[-1].outputs[0].text == "42 True\n"
    assert [cell.id for cell in notebook.cells] == ["cell-0", "cell-1", "cell-2"]
    assert "papermill" not in (tmp_path / "n.ipynb").read_text()


@pytest.mark.parametrize("text", [HEAD + "1", "# %%\nsise = None"])
def test_an_unknown_parameter_or_missing_tag_fails(tmp_path, text):
    with pytest.raises(ValueError, match="sets sise"):
        run(tmp_path, text, {"sise": 1})


def test_a_failed_notebook_stays_in_the_log_and_is_not_published(tmp_path):
    with pytest.raises(PapermillExecutionError):
        run(tmp_path, HEAD + "1 / 0", {"size": 1})
    assert "ZeroDivisionError" in (tmp_path / "log.ipynb").read_text()
    assert not (tmp_path / "n.ipynb").exists()


@pytest.mark.parametrize(
    ("stream", "text", "message"),
    [("stderr", "UserWarning", "warning"), ("stdout", f"{sys.prefix}/lib", "local path")],
)
def test_warnings_and_local_paths_are_not_published(stream, text, message):
    output = nbformat.v4.new_output("stream", name=stream, text=text)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("", outputs=[output])])
    with pytest.raises(RuntimeError, match=message):
        execute.cleaned(notebook)


every_notebook = pytest.mark.parametrize(
    "source", sorted((ROOT / "notebooks").glob("*.py")), ids=lambda path: path.stem
)


@every_notebook
def test_committed_notebooks_match_their_sources(source):
    cells = nbformat.read(source.parent / "executed" / f"{source.stem}.ipynb", 4).cells
    wanted = conclusions.guarded(jupytext.read(source)).cells
    assert [cell.source for cell in cells] == [cell.source for cell in wanted]
    assert all(cell.execution_count for cell in cells if cell.cell_type == "code")
    shown = [
        o.data["text/markdown"]
        for c in cells
        if c.get("outputs")
        for o in c.outputs
        if "text/markdown" in o.get("data", {})
    ]
    assert all(text in shown for text, _ in conclusions.read(source).values())


@every_notebook
def test_a_notebook_opens_with_its_parameters_and_keeps_prose_out_of_code(source):
    first, *others = (cell for cell in jupytext.read(source).cells if cell.cell_type == "code")
    assert first.metadata["tags"] == ["parameters"]
    settings = yaml.safe_load((ROOT / "config.yaml").read_bytes()).get(source.stem, {})
    assert set(re.findall(r"^(\w+) = None  # \S", first.source, re.MULTILINE)) == set(settings)
    nodes = [node for cell in others for node in ast.walk(ast.parse(cell.source))]
    texts = [str(node.value) for node in nodes if isinstance(node, ast.Constant)]
    assert [text for text in texts if len(text.split()) > 15] == []
