"""Say how to run each chapter. With a repository: Colab, Binder, and each page's source."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

BRANCH = "built-notebooks"  # the workflow publishes the notebooks there
ICONS = {"Colab": "_static/images/logo_colab.png", "Binder": "_static/images/logo_binder.svg"}


def services(repository: str, page: str) -> dict[str, str]:
    """The addresses at which a chapter runs in the browser."""
    file = page.removeprefix("notebooks/") + ".ipynb"
    return {
        "Colab": f"https://colab.research.google.com/github/{repository}/blob/{BRANCH}/{file}",
        "Binder": f"https://mybinder.org/v2/gh/{repository}/{BRANCH}?urlpath=lab/tree/{file}",
    }


def add_links(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Add the header's buttons, and a line under a chapter's title."""
    if doctree is None:  # the search page, an index, or a listing of code
        return
    repository, is_chapter = app.config.repository, page.startswith("notebooks/")
    elsewhere = services(repository, page) if repository and is_chapter else {}
    buttons = [
        {"type": "link", "url": url, "icon": ICONS[name], "tooltip": f"Run in {name}", "text": name}
        for name, url in elsewhere.items()
    ]
    if repository:
        url = f"https://github.com/{repository}/blob/HEAD/{page}.{'py' if is_chapter else 'md'}"
        source = {"type": "link", "url": url, "icon": "fab fa-github", "label": "source-button"}
        context["header_buttons"].insert(0, source | {"tooltip": "This page's source"})
    if buttons:
        group = {"type": "group", "icon": "fas fa-rocket", "label": "launch-buttons"}
        context["header_buttons"].insert(
            0, group | {"buttons": buttons, "tooltip": "Run this page"}
        )
    if is_chapter and page != app.config.root_doc:
        file = context["pathto"](f"_sources/{page}.ipynb", True)
        links = " or ".join(f'<a href="{url}">{name}</a>' for name, url in elsewhere.items())
        in_page = app.env.metadata[page].get("runs_in_page")
        what = "all of this chapter, with its folded code" if in_page else "this chapter"
        line = (
            f'<p class="how-to-run">To run {what}, <a href="{file}" download>download it</a> '
            f"for Jupyter{f', or open it in {links}' if links else ''}. "
            "It installs what it needs.</p>"
        )
        context["body"] = context["body"].replace("</h1>", f"</h1>\n{line}", 1)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.connect("html-page-context", add_links, priority=600)  # after the theme's own buttons
    return {"parallel_read_safe": True}
