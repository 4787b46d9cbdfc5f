"""Execute a notebook source with papermill, and write a clean copy only if it succeeds."""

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
from nbclient.exceptions import DeadKernelError

from ..._files import write_atomically
from ..config import settings_of
from ..raw import StepError
from . import conclusions

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def render_notebook(
    root: Path, paper: str, settings: Mapping[str, Any], folder: Path, from_record: bool = False
) -> None:
    """Render a paper's notebook, tables and figures into `folder`.

    They show the workflow's run, or with `from_record` the record that `folder` holds.
    """
    # Injected parameters would override a reader's edits, so only what config.yaml lacks is given.
    usual = settings_of(root, paper)
    changes = {key: value for key, value in settings.items() if value != usual[key]}
    variables = {"KYFAN_OUTPUTS": str(folder), "KYFAN_SOURCE": "record" if from_record else "run"}
    draft = root / "results" / "logs" / paper / "notebook.ipynb"
    output = folder / "notebooks" / "executed" / f"{paper}.ipynb"
    try:
        execute(root / "notebooks" / f"{paper}.py", changes, draft, output, variables)
    except papermill.PapermillExecutionError as error:
        raise StepError(
            f"notebooks/{paper}.py failed in this cell:\n{error.source}\n"
            f"{error.ename}: {error.evalue}\nThe traceback is in {draft.relative_to(root)}"
        ) from None
    except DeadKernelError:
        raise StepError(f"the kernel of notebooks/{paper}.py was stopped") from None


def execute(
    source: Path,
    parameters: Mapping[str, Any],
    draft: Path,
    output: Path,
    variables: Mapping[str, str] | None = None,
) -> None:
    """Run `source` into `draft`, which keeps the traceback of a failure, then write `output`.

    `variables` are added to the kernel's environment.
    """
    notebook = conclusions.guarded(jupytext.read(source))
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
        executed = papermill.execute_notebook(
            unexecuted,
            draft,
            dict(parameters),
            progress_bar=False,
            request_save_on_cell_execute=False,
            kernel_manager_class=_own_kernel(Path(scratch), variables or {}),
            shutdown_kernel="immediate",
        )
    write_atomically(output, nbformat.writes(cleaned(executed)) + "\n")


def _own_kernel(folder: Path, variables: Mapping[str, str]) -> type[AsyncKernelManager]:
    """A kernel in the running interpreter, on sockets in `folder` so that none race for ports."""

    class OwnKernel(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            # With no folders to search, "python3" can only be the running interpreter.
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
            self.transport, self.ip = "ipc", str(folder / "kernel")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            await super().start_kernel(env={**os.environ, **variables}, **options)

    return OwnKernel


def cleaned(notebook: Any) -> Any:
    """The notebook without what changes from run to run. Warnings and local paths are errors."""
    notebook.metadata = nbformat.from_dict(
        {"kernelspec": _KERNEL, "language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    )
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    for output in outputs:
        text = output.get("text") or output.get("data", {}).get("text/plain", "")
        if output.get("name") == "stderr":
            raise RuntimeError(f"a cell wrote a warning: {text}")
        if any(f"{folder}{os.sep}" in text for folder in (Path.cwd(), sys.prefix)):
            raise RuntimeError(f"a cell shows a local path: {text}")
        if output.get("metadata", {}).get("opening"):
            notebook.cells.insert(0, nbformat.v4.new_markdown_cell(output.data["text/markdown"]))
    for i, cell in enumerate(notebook.cells):
        kept = {key: cell.metadata[key] for key in ("tags", "jupyter") if cell.metadata.get(key)}
        cell.id, cell.metadata = f"cell-{i}", nbformat.from_dict(kept)
    return notebook
