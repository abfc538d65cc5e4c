"""Fold in a notebook the code that a chapter's page folds or leaves out."""

import re
import sys
from pathlib import Path

import jupytext
import nbformat

FOLDED = {"hide-input", "remove-input", "remove-cell", "solution"}
# The first pattern that a cell's code matches gives its title.
TITLES = {
    r"(?m)^begin\(\)": "Set-up",
    r"\bwidgets\.\w+\(": "A widget",
    r"\bcheck\w*\(": "A check",
    r"\bshow\(": "Drawing code",
    r"\b(say|table|keep_place)\(": "Code that writes the text below",
    "": "Supporting code",
}


def is_folded(cell: nbformat.NotebookNode) -> bool:
    """Whether a cell opens folded. Parameters do not: they are there to be changed."""
    tags = set(cell.metadata.get("tags", []))
    return cell.cell_type == "code" and bool(FOLDED & tags) and "parameters" not in tags


def fold(cell: nbformat.NotebookNode) -> None:
    """Fold a cell for JupyterLab."""
    cell.metadata["jupyter"] = {"source_hidden": True}
    if "solution" in cell.metadata.get("tags", []):
        cell.metadata["jupyter"]["outputs_hidden"] = cell.metadata["collapsed"] = True


def fold_with_title(cell: nbformat.NotebookNode, title: str = "") -> None:
    """Fold a cell for JupyterLab and for Colab. Both then show its new first line."""
    if "solution" in cell.metadata.get("tags", []):
        title = "Solution"
    title = title or next(words for code, words in TITLES.items() if re.search(code, cell.source))
    fold(cell)
    cell.metadata["cellView"] = "form"
    cell.source = f"# @title {title}\n{cell.source}"


def pair(source: Path) -> None:
    """Write the notebook that JupyterLab pairs with a chapter.

    It gets no titles, because a save would write them into the chapter.
    """
    notebook = jupytext.read(source)
    for cell in filter(is_folded, notebook.cells):
        fold(cell)
    nbformat.write(notebook, source.with_suffix(".ipynb"))
    source.touch()  # jupytext refuses a pair whose notebook is the newer


if __name__ == "__main__":
    for name in sys.argv[1:]:
        pair(Path(name))
