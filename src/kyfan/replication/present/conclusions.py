"""Markdown cells that state an outcome, and so must not outlive it.

In a notebook's source such a cell has the tag "conclusion", a `name`, and the `findings` that it
rests on. A kernel cannot remove a Markdown cell. So in the executed copy, which a reader may run
again with other parameters, the cell becomes a call that shows its text or withholds it.
"""

from pathlib import Path
from typing import Any

import jupytext
from nbformat.v4 import new_code_cell

TAG = "conclusion"


def _is_conclusion(cell: Any) -> bool:
    return cell.cell_type == "markdown" and TAG in cell.metadata.get("tags", [])


def read(source: Path) -> dict[str, tuple[str, list[str]]]:
    """Each conclusion's text and findings, by its name."""
    cells = filter(_is_conclusion, jupytext.read(source).cells)
    return {c.metadata["name"]: (c.source, c.metadata.get("findings", [])) for c in cells}


def guarded(notebook: Any) -> Any:
    """The notebook, with each conclusion replaced by its call."""
    names = set()
    for i, cell in enumerate(notebook.cells):
        if _is_conclusion(cell):
            if (name := cell.metadata.get("name")) is None or name in names:
                raise ValueError(f"this conclusion needs a name of its own: {cell.source}")
            names.add(name)
            metadata = {"tags": [TAG], "jupyter": {"source_hidden": True}}
            notebook.cells[i] = new_code_cell(f'results.conclusion("{name}")', metadata=metadata)
    return notebook
