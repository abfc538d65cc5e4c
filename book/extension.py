"""The book's Sphinx extension: serve every script from the book, and lay out the docstrings."""

import base64
import hashlib
import json
import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import sixdma
from sixdma import old_names

PARTS = ["cells", "citations", "downloads", "launch", "links", "python", "solutions", "stills"]
PARTS += ["accessibility", "icons", "typography", "weight"]
# From node_modules into _static/vendor. Not through html_static_path, whose scripts Jupyter Book
# would load on every page.
VENDOR = {
    "mathjax/es5": (
        "mathjax",
        ["tex-chtml.js", "input/tex/extensions/*", "output/chtml/fonts/woff-v2/*"],
    ),
}


def copy_scripts(app: Sphinx, error: Exception | None) -> None:
    """Copy MathJax into the site."""
    if error:
        return
    vendor = Path(app.outdir, "_static", "vendor")
    for package, (folder, patterns) in VENDOR.items():
        origin = Path(app.config.node_modules, package)
        for file in (file for pattern in patterns for file in origin.glob(pattern)):
            target = vendor / folder / file.relative_to(origin)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)
    Path(app.outdir, ".nojekyll").touch()  # or GitHub Pages hides folders that begin with _


def lay_out(app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """Turn "Parameters" into a list, and keep bars and stars in formulas from reading as markup."""
    listing, result = False, []
    for line, below in zip(lines, [*lines[1:], ""], strict=False):
        if below.startswith("---"):
            listing = line == "Parameters"
            result += [f"**{line}**", ""]
        elif not line.startswith("---"):
            if "math:" not in line and "\\" not in line:
                line = re.sub(r"([|*])", r"\\\1", line)
                line = re.sub(r"^\((?=\d)", r"\\(", line)  # an equation's number opens no list
            names, colon, rest = line.partition(" : ")
            if listing and colon:
                line = f"- ``{names}``: {rest}"
            elif listing and line.startswith(" "):
                line = f"  {line.strip()}"
            result.append(line)
    lines[:] = result


def skip_old_members(app: Sphinx, what: str, name: str, *_: Any) -> bool | None:
    """Leave out the names that fields and methods had in earlier releases."""
    renamed = [old for classes in old_names.MEMBERS.values() for old in classes.values()]
    return True if what == "class" and any(name in old for old in renamed) else None


def shorten_public_names(app: Sphinx, doctree: nodes.document) -> None:
    """Show `sixdma.solve` as a user writes it. Its anchor keeps the module that defines it."""
    for signature in doctree.findall(addnodes.desc_signature):
        name = signature["fullname"]
        if name in sixdma.__all__ and getattr(sixdma, name).__module__ == signature["module"]:
            signature.next_node(addnodes.desc_addname)[:] = [nodes.Text("sixdma.")]


def caption_figures(app: Sphinx, doctree: nodes.document) -> None:
    """Give each picture from `teaching.show` its text alternative, and join it to its caption."""
    source = Path(app.env.doc2path(app.env.docname))
    if source.suffix != ".ipynb":
        return
    about = {}
    for cell in json.loads(source.read_bytes())["cells"]:
        for output in cell.get("outputs", []):
            if "alt" in (facts := output.get("metadata", {}).get("image/png", {})):
                picture = base64.b64decode(output["data"]["image/png"])
                about[hashlib.sha256(picture).hexdigest()] = facts  # as MyST-NB names the file
    for image in list(doctree.findall(nodes.image)):
        if facts := about.get(Path(image["uri"]).stem):
            image["alt"], image["width"] = facts["alt"], f"{facts['width']}px"
            if not facts["invert"]:
                image["classes"].append("not-inverted")
            place = image.parent  # one container for each output, and in it one for each format
            while "cell_output" not in place.parent["classes"]:
                place = place.parent
            below = place.next_node(descend=False, siblings=True)
            words = next(below.findall(nodes.paragraph))
            below.parent.remove(below)
            figure = nodes.figure("", image, nodes.caption("", "", *words.children))
            doctree.set_id(figure)
            place.replace_self(figure)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    for part in PARTS:
        app.setup_extension(f"book.{part}")
    app.add_config_value("node_modules", "", "")
    app.add_js_file(None, body=Path(__file__).with_name("print.js").read_text("utf-8"))
    app.connect("build-finished", copy_scripts)
    app.connect("doctree-read", caption_figures)
    app.connect("doctree-read", shorten_public_names)
    app.connect("autodoc-skip-member", skip_old_members)
    app.connect("autodoc-process-docstring", lay_out)
    return {"parallel_read_safe": True}
