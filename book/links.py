"""Link each mention of an equation, such as (15), to its chapter. Keep earlier links working."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

ROW = re.compile(r"(?m)^\| \((\d+)\) \| (.*?) \|.*?(notebooks/[\w-]+)\.ipynb")
TAG = re.compile(r"\\tag\{(\d+)([a-z]?)\}")
MENTION = re.compile(r"(?<![\w)\]])\((\d+)([a-z]?)\)")  # not the argument of O(1) or log2(3)
NOT_PROSE = (
    nodes.FixedTextElement,  # blocks of code, of mathematics and of HTML
    nodes.literal,
    nodes.math,
    nodes.title,
    nodes.reference,
    nodes.citation,
    addnodes.desc_signature,
)
# Chapters of earlier releases link to these headings. Each has the one that took its place.
OLD_ANCHORS = {
    "alternatives": {
        "receivers-that-are-nearly-crossed": "receivers-that-are-nearly-cross-polarized"
    },
    "change": {
        "fair-rivals": "step-3-compare-with-fair-baselines",
        "your-own-channel": "step-4-try-your-own-channel",
        "your-own-poses": "step-1-try-your-own-poses",
    },
    "digital": {"slopes-in-a-complex-variable": "complex-derivatives"},
    "poses": {"in-the-courtyard": "the-running-example"},
    "setup": {"the-courtyard": "the-running-example"},
    "sweeps": {"work-that-is-kept": "summary"},
}


def keep_old_anchors(app: Sphinx, doctree: nodes.document) -> None:
    """Give a section its earlier anchor too."""
    for old, new in OLD_ANCHORS.get(app.env.docname.removeprefix("notebooks/"), {}).items():
        doctree.ids[new]["ids"].append(old)


def anchor_equations(app: Sphinx, doctree: nodes.document) -> None:
    """Give the first equation tagged 9a the anchors equation-9a and equation-9."""
    anchors = app.env.metadata[app.env.docname]["equations"] = []
    for block in doctree.findall(nodes.math_block):
        for number, letter in TAG.findall(block.astext()):
            for anchor in (f"equation-{number}{letter}", f"equation-{number}"):
                if anchor not in anchors:
                    anchors.append(anchor)
                    block["ids"].append(anchor)


def is_prose(node: nodes.Node | None) -> bool:
    return node is None or (not isinstance(node, NOT_PROSE) and is_prose(node.parent))


def mark(tree: nodes.document, pattern: re.Pattern[str], make: Callable[..., list[Any]]) -> None:
    """Replace each match in the prose by the nodes that `make` gives for it."""
    for text in list(filter(is_prose, tree.findall(nodes.Text))):
        pieces, done = [], 0
        for found in pattern.finditer(text):
            pieces += [nodes.Text(text[done : found.start()]), *make(found)]
            done = found.end()
        if pieces:
            text.parent.replace(text, [*pieces, nodes.Text(text[done:])])


def link_mentions(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Link the numbers that the index of equations lists, to the chapters that it names."""
    rows = ROW.findall(Path(app.srcdir, "book", "equations.md").read_text("utf-8"))
    index = {number: (what, page) for number, what, page in rows if page in app.env.all_docs}

    def linked(mention: re.Match[str]) -> list[nodes.Node]:
        words = nodes.Text(mention[0])
        if mention[1] not in index:
            return [words]
        what, page = index[mention[1]]
        wanted = f"equation-{mention[1]}{mention[2]}", f"equation-{mention[1]}"
        anchor = next((a for a in wanted if a in app.env.metadata[page]["equations"]), None)
        tooltip = f"The paper's equation {mention[0]}: {what}"
        link = make_refnode(app.builder, docname, page, anchor, words, tooltip)
        link["classes"].append("equation-link")
        return [link]

    mark(doctree, MENTION, linked)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.connect("doctree-read", anchor_equations)
    app.connect("doctree-read", keep_old_anchors)
    app.connect("doctree-resolved", link_mentions)
    return {"parallel_read_safe": True}
