"""Make each chapter's download stand alone: it installs the package, and needs no MyST."""

import posixpath
import re
import shutil
import tomllib
from pathlib import Path

import nbformat
from hatchling.builders.wheel import WheelBuilder
from pybtex.database import Entry
from sphinx.application import Sphinx

from book import ROOT
from book.addresses import LOCAL
from book.folds import fold_with_title, is_folded

LINK = re.compile(r"\[([^\[\]]*)\]\((?:([\w./-]+)\.(?:ipynb|md)|(?=#))(?:#([\w.-]+))?\)")
ROLE = re.compile(r"\{\{?(cite(?::\w+)?|py:\w+|doc|ref|term|numref|eq)\}\}?`([^`]+)`")
DIRECTIVE = re.compile(r"(?ms)^(`{3,})\{([\w-]+)\} *(.*?)\n(?::[^\n]*\n)*(.*?)^\1$")
LABEL = re.compile(r"(?m)^\([\w-]+\)=\n")
NOTE = """\
*This is a chapter of [the sixdma book]({page}).* Run all its cells to start the widgets. The next
cell installs the book's package from the book's site, unless you have it already. It needs Python
3.11 or later. If the widgets do not show afterwards, reload this page."""
WIDGET = "application/vnd.jupyter.widget-view+json"
NO_WIDGET = "*Run all the cells to see the widget here.*"
INSTALL = """\
import importlib.util
import subprocess
import sys

if importlib.util.find_spec("sixdma") is None:
    wheel = "{wheel}"  # or the path of a copy
    widgets = {widgets}
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", wheel, *widgets], check=True)
    importlib.invalidate_caches()"""


def cite(entry: Entry, in_text: bool) -> str:
    """A link to a work, in the words that the site uses for it."""
    names = [" ".join(person.last_names) for person in entry.persons["author"]]
    who = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
    year, url = entry.fields["year"], entry.fields["url"]
    return f"[{who} ({year})]({url})" if in_text else f"[{who}, {year}]({url})"


def plain(text: str, app: Sphinx, docname: str) -> str:
    """MyST as the Markdown that Jupyter knows, with links that lead to the site."""
    env, site = app.env, app.config.site

    def link(found: re.Match) -> str:
        words, file, slug = found.groups()
        page = posixpath.normpath(f"{posixpath.dirname(docname)}/{file}") if file else docname
        if page not in env.titles:
            return found[0]
        anchor, title = slug, env.titles[page].astext()
        if heading := env.metadata[page].get("myst_slugs", {}).get(slug):
            _, anchor, title = heading
        return f"[{words or title}]({site}{page}.html{f'#{anchor}' if anchor else ''})"

    def role(found: re.Match) -> str:
        kind, content = found.groups()
        if kind.startswith("cite"):
            works, in_text = env.get_domain("cite").bibdata.data.entries, kind.startswith("cite:t")
            keys = re.sub(r"\{.*?\}|\s", "", content).split(",")
            links = "; ".join(cite(works[key], in_text) for key in keys if key in works)
            return links if in_text else f"({links})"
        words, _, target = content.removesuffix(">").partition(" <")
        name = (target or words).lstrip("~")
        if not kind.startswith("py:"):
            return words
        words = f"`{words.rpartition('.')[2] if words.startswith('~') else words}`"
        known = env.get_domain("py").objects.get(name)
        return f"[{words}]({site}{known.docname}.html#{known.node_id})" if known else words

    text = DIRECTIVE.sub(lambda m: f"**{m[3] or m[2].capitalize()}**\n\n{m[4]}", text)
    return ROLE.sub(role, LINK.sub(link, LABEL.sub("", text)))


def stand_alone(app: Sphinx, docname: str, wheel: str) -> nbformat.NotebookNode:
    """A chapter as it is downloaded."""
    notebook = nbformat.read(app.env.doc2path(docname), as_version=4)
    # Stored widgets show only in a trusted notebook, and under the ipywidgets that stored them.
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        cell.source = plain(cell.source, app, docname)  # code too: it writes prose when run again
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if WIDGET in data:
                data.clear()
                data["text/markdown"] = NO_WIDGET
            elif "text/markdown" in data:
                data["text/markdown"] = plain(data["text/markdown"], app, docname)
        if is_folded(cell):
            fold_with_title(cell)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    site, widgets = app.config.site, project["optional-dependencies"]["widgets"]
    code = INSTALL.format(wheel=f"{site}_static/{wheel}", widgets=str(widgets).replace("'", '"'))
    install = nbformat.v4.new_code_cell(code, id="install")
    fold_with_title(install, "Install the book's package")
    note = nbformat.v4.new_markdown_cell(NOTE.format(page=f"{site}{docname}.html"), id="about")
    notebook.cells[1:1] = [note, install]  # a chapter's first cell is its title and opening text
    return notebook


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    """Write the wheel and the notebooks into the site, and beside it for Colab and Binder."""
    if error:
        return
    static, sources = Path(app.outdir, "_static"), Path(app.outdir, "_sources")
    (wheel,) = map(Path, WheelBuilder(str(ROOT)).build(directory=str(static)))
    shutil.copyfile(Path(__file__).with_name("download.js"), static / "download.js")
    chapters = [name for name in app.env.all_docs if name.startswith("notebooks/")]
    for name in chapters:
        nbformat.write(stand_alone(app, name, wheel.name), sources / f"{name}.ipynb")
    if app.config.repository:
        launch = Path(app.outdir).with_name("launch")
        shutil.copytree(sources / "notebooks", launch, dirs_exist_ok=True)
        shutil.copy(wheel, launch)
        (launch / "requirements.txt").write_text(f"./{wheel.name}[widgets]\n")
        (launch / "runtime.txt").write_text("python-3.11\n")


def add_script(app: Sphinx) -> None:
    """The script that swaps the address that the build knew for the one that the reader is at."""
    app.add_js_file("download.js", loading_method="defer", **{"data-site": app.config.site})


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.add_config_value("repository", "", "html")
    app.add_config_value("site", LOCAL, "html")
    app.connect("builder-inited", add_script)
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True}
