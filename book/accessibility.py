"""Correct the names and roles that the theme and its extensions give to screen readers."""

from pathlib import Path

from sphinx.application import Sphinx

CORRECTIONS = {
    # A control's name is its visible text, which is what a reader with voice control says.
    '<summary aria-label="Toggle hidden content">': "<summary>",
    'search-button-field search-button__button pst-js-only" title="Search" aria-label="Search"': (
        'search-button-field search-button__button pst-js-only" title="Search"'
    ),
    # A list must hold list items, and this older role does not count as one.
    'role="doc-biblioentry"': 'role="listitem"',
}


def correct_pages(app: Sphinx, error: Exception | None) -> None:
    """Rewrite the finished pages, since no setting changes this markup."""
    if error:
        return
    for page in Path(app.outdir).rglob("*.html"):
        html = page.read_text("utf-8")
        for wrong, right in CORRECTIONS.items():
            html = html.replace(wrong, right)
        page.write_text(html, "utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.connect("build-finished", correct_pages)
    return {"parallel_read_safe": True}
