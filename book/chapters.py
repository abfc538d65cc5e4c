"""Run the chapters with papermill, each only when it or the package has changed."""

import hashlib
import json
import os
import re
import tempfile
import time
from pathlib import Path

import jupytext
import nbformat
import papermill
from traitlets.config import Config

import sixdma
from book import ROOT

QUIET = ["--IPKernelApp.log_level=CRITICAL"]  # or a kernel reports its own shutdown as an error
# Imports and plots make very many small objects. Collecting garbage less often, and not at the end,
# saves a fifth of a short chapter's time.
START = "import atexit, gc; gc.set_threshold(200_000); atexit.register(gc.freeze); del atexit, gc"
COLUMNS = re.compile(r"\S {2,}\S+ {2,}\S")  # printed in columns, which a phone must not wrap


def prompts(what: str) -> dict[str, str]:
    """The words on a folded cell."""
    return {"code_prompt_show": f"Show the {what}", "code_prompt_hide": f"Hide the {what}"}


def private(folder: str) -> Config:
    """Reach a kernel through files in `folder`: two that start together may pick the same port."""
    if os.name == "posix":
        return Config(KernelManager={"transport": "ipc", "ip": os.path.join(folder, "kernel")})
    return Config(KernelManager={"transport_encryption": "auto"})


def open_code(notebook: nbformat.NotebookNode) -> str:
    """The code that a reader sees without unfolding anything, but for the parameters."""
    closed = {"parameters", "hide-input", "remove-input", "remove-cell", "solution"}
    cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    return "\n".join(c.source for c in cells if not closed & {*c.metadata.get("tags", [])})


def joined(outputs: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    """Join a stream's pieces. A kernel cuts it anywhere, and MyST-NB ends a line at each cut."""
    whole: list[nbformat.NotebookNode] = []
    for output in outputs:
        if whole and "name" in output and output.name == whole[-1].get("name"):
            whole[-1].text += output.text
        else:
            whole.append(output)
    return whole


def key(source: Path, parameters: dict[str, int]) -> str:
    """A hash of all that a chapter's outputs depend on."""
    state = hashlib.sha256(json.dumps(parameters).encode())
    package = Path(sixdma.__file__).parent.rglob("*")
    inputs = sorted(file for file in package if file.suffix in (".py", ".js", ".css", ".csv"))
    for file in [source, Path(__file__), ROOT / "requirements.lock", *inputs]:
        state.update(file.read_bytes())
    return state.hexdigest()


def execute(source: Path, target: Path, parameters: dict[str, int], cwd: Path) -> bool:
    """Bring the executed notebook `target` up to date. Returns whether it had to run."""
    notebook = jupytext.read(source)
    # The values go into the cell itself: an injected cell would overrule a reader's edits to it.
    given = {}
    for cell in (c for c in notebook.cells if "parameters" in c.metadata.get("tags", [])):
        for name, value in parameters.items():
            cell.source, found = re.subn(rf"(?m)^{name} = \d+", f"{name} = {value}", cell.source)
            given |= {name: value} if found else {}
    stamp = key(source, given)
    if target.exists() and recorded(target).get("key") == stamp:
        return False

    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        notebook = papermill.execute_notebook(
            notebook,
            None,
            kernel_name="python3",
            cwd=cwd,
            progress_bar=False,
            config=private(folder),
            extra_arguments=[*QUIET, f"--IPKernelApp.code_to_run={START}"],
        )
    in_view = re.search(r"\b(draws|seed)\b(?!=)", open_code(notebook))  # or the cell is clutter
    for cell in notebook.cells:
        kept = {"mystnb": cell.metadata.mystnb} if "mystnb" in cell.metadata else {}
        cell.metadata = {"tags": cell.metadata.get("tags", []), **kept}
        tags = cell.metadata.tags
        if cell.cell_type == "code":  # the notice of a one-off compilation is no part of a chapter
            shown = [o for o in cell.outputs if "sixdma: compiling" not in o.get("text", "")]
            cell.outputs = [] if {"exercise", "answer"} & {*tags} else joined(shown)
            if any(COLUMNS.search(output.get("text", "")) for output in cell.outputs):
                tags.append("columns")
        if "parameters" in tags and "reading =" not in cell.source and not in_view:
            tags.append("remove-cell")
        if "hide-input" in tags and re.search(r"\bshow\(", cell.source):
            cell.metadata["mystnb"] = prompts("drawing code")
        if "hide-input" in tags and re.search(r"\bcheck\w*\(", cell.source):
            cell.metadata["mystnb"] = prompts("check")
        if "solution" in tags:
            tags.append("hide-cell")
            cell.metadata["mystnb"] = prompts("solution")
        if "hide-output" in tags:
            cell.metadata["mystnb"] = prompts("details")
        if "\nbegin()" in cell.source:
            cell.metadata["mystnb"] = prompts("set-up")
    for name in ("papermill", "jupytext"):  # a downloaded chapter stands alone
        notebook.metadata.pop(name, None)
    notebook.metadata["sixdma"] = {"key": stamp, "seconds": time.perf_counter() - start}
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_suffix(".partial")
    nbformat.write(notebook, partial)
    partial.replace(target)
    return True


def recorded(target: Path) -> dict:
    """The key and the run time that an executed notebook carries."""
    return json.loads(target.read_bytes())["metadata"].get("sixdma", {})
