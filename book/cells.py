"""Mark the cells that run in the page, and give book/page/main.js what it needs to know of each.

A chapter runs in the page if it has a cell tagged "exercise".
"""

import ast
import hashlib
import json
import re
import textwrap
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from sixdma.teaching.exercises.catalogue import CHAPTER_OF, EXERCISES, QUESTIONS
from sixdma.teaching.exercises.marking import replies
from sixdma.teaching.page.own import FUNCTIONS

CHECK = re.compile(r"\s*exercises\.check\((\w+)\)\Z")
QUESTION = re.compile(r'exercises\.check_number\("([\w-]+)"')
OWN_ALGORITHM = '<div class="sixdma-own">'
NO_SCRIPTS = (
    '<noscript><p class="how-to-run">The code cells and the checks of the exercises cannot run in '
    "this page, because JavaScript is off.</p></noscript>"
)


def data(value: Any) -> str:
    """A value as an element that a script can read."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json">{text}</script>'


def stub(source: str) -> str:
    """A function's signature and docstring, with its exercise's words on the arguments."""
    (function,) = ast.parse(source).body
    signature = source.splitlines()[: function.body[0].lineno - 1]
    arguments = [
        textwrap.fill(line, 84, subsequent_indent="    ")
        for line in EXERCISES[function.name].arguments.splitlines()
    ]
    body = [
        f'"""{ast.get_docstring(function)}',
        "",
        *arguments,
        '"""',
        "...  # write your code here",
    ]
    return "\n".join([*signature, textwrap.indent("\n".join(body), "    ")])


def question(name: str) -> dict[str, Any]:
    """A question, with the verdict on each range of numbers. JSON has no infinity."""
    asked = QUESTIONS[name]
    ranges = [[max(r.low, -1e308), min(r.high, 1e308), *r.verdict] for r in replies(asked)]
    return {"name": name, "label": asked.label, "unit": asked.unit, "replies": ranges}


def describe(cell: nodes.container, tags: set[str], page: str) -> dict[str, Any] | None:
    """What the script needs of a cell, if anything. Removes the code that is for Jupyter only."""
    code = cell.next_node(nodes.literal_block)
    source = code.astext() if code else ""
    if "solution" in tags and source.startswith("exercises.solution("):
        cell.remove(code.parent)
    elif tags == {"answer"}:
        cell.clear()
        return {"questions": [question(name) for name in QUESTION.findall(source)]}
    elif tags == {"exercise"}:
        code.rawsource = CHECK.sub("", source)
        code[:] = [nodes.Text(code.rawsource)]
        return {"exercise": CHECK.search(source)[1]}
    elif not tags:
        about: dict[str, Any] = {
            "key": f"{page}/{hashlib.sha256(source.encode()).hexdigest()[:10]}"
        }
        first = ast.parse(source).body[0]
        if isinstance(first, ast.FunctionDef) and first.name in EXERCISES:
            cell["ids"].append(f"function-{first.name}")
            hint = EXERCISES[first.name].hint
            about["own"] = {"name": first.name, "stub": stub(source), "hint": hint}
        return about
    return None


def mark_cells(app: Sphinx, doctree: nodes.document) -> None:
    """Put each cell's description into it."""
    cells = [c for c in doctree.findall(nodes.container) if c.get("nb_element") == "cell_code"]
    tags = [set(cell["cell_metadata"].get("tags", [])) - {"columns"} for cell in cells]
    if {"exercise"} not in tags:
        return
    app.env.metadata[app.env.docname]["runs_in_page"] = True
    for cell, its_tags in zip(cells, tags, strict=True):
        if about := describe(cell, its_tags, app.env.docname.rpartition("/")[2]):
            cell["classes"].append("sixdma-questions" if "questions" in about else "sixdma-cell")
            cell.append(nodes.raw("", data(about), format="html"))


def add_script(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Load the script on the pages that run, and list the functions for the last of them."""
    if not tree or not app.env.metadata[page].get("runs_in_page"):
        return
    app.add_js_file("python/main.js", loading_method="defer")
    app.add_css_file("python/main.css")
    body = context["body"].replace("</h1>", f"</h1>\n{NO_SCRIPTS}", 1)
    if OWN_ALGORITHM in body:
        chapters: dict[str, dict[str, Any]] = {}
        for name in FUNCTIONS:
            chapter = CHAPTER_OF[name]
            title = app.env.titles[f"notebooks/{chapter}"].astext()
            new = {"address": f"{chapter}.html", "title": title, "names": []}
            chapters.setdefault(chapter, new)["names"].append(name)
        body = body.replace(OWN_ALGORITHM, OWN_ALGORITHM + data([*chapters.values()]))
    context["body"] = body


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.connect("doctree-read", mark_cells)
    app.connect("html-page-context", add_script)
    return {"parallel_read_safe": True}
