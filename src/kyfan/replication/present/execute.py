"""Execute a notebook source with papermill, and publish a clean copy only if it succeeds."""

import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager

from ..raw import write_atomically

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def execute(source: Path, parameters: Mapping[str, Any], draft: Path, output: Path) -> None:
    """Run `source` into `draft`, which keeps the traceback of a failure, then write `output`."""
    notebook = jupytext.read(source)
    notebook.metadata["kernelspec"] = _KERNEL
    draft.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        unexecuted = Path(scratch) / "source.ipynb"
        nbformat.write(notebook, unexecuted)
        # papermill itself would only warn of these.
        if unknown := parameters.keys() - papermill.inspect_notebook(unexecuted).keys():
            raise ValueError(
                f"{source} has no cell tagged 'parameters' that sets {', '.join(sorted(unknown))}"
            )
        papermill.execute_notebook(
            unexecuted,
            draft,
            dict(parameters),
            progress_bar=False,
            request_save_on_cell_execute=False,
            kernel_manager_class=_own_kernel(Path(scratch)),
        )
    write_atomically(output, nbformat.writes(cleaned(nbformat.read(draft, 4))) + "\n")


def _own_kernel(folder: Path) -> type[AsyncKernelManager]:
    """A kernel in the running interpreter, on sockets in `folder` so that none race for ports."""

    class OwnKernel(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            # With no folders to search, "python3" can only be the running interpreter.
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
            self.transport, self.ip = "ipc", str(folder / "kernel")

    return OwnKernel


def cleaned(notebook: Any) -> Any:
    """The notebook without what changes from run to run. Warnings and local paths are errors."""
    notebook.metadata = nbformat.from_dict(
        {"kernelspec": _KERNEL, "language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    )
    for i, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags")
        cell.id, cell.metadata = f"cell-{i}", nbformat.from_dict({"tags": tags} if tags else {})
        if is_prose(cell):
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            text = output.get("text") or output.get("data", {}).get("text/plain", "")
            if output.get("name") == "stderr":
                raise RuntimeError(f"cell {i} wrote a warning: {text}")
            if any(f"{folder}{os.sep}" in text for folder in (Path.cwd(), sys.prefix)):
                raise RuntimeError(f"cell {i} shows a local path: {text}")
    return notebook


def is_prose(cell: Any) -> bool:
    """Whether a cell's code only fills computed numbers into prose."""
    return cell.cell_type == "code" and "say(" in cell.source and "import " not in cell.source
