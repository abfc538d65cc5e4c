"""Let each page fetch only what it uses, and let no script hold up its text."""

import re
from pathlib import Path

from PIL import Image
from sphinx.application import Sphinx

# The theme loads these everywhere, for searching as one types, which is off.
SEARCH = r"searchtools\.js|language_data\.js|searchindex\.js"
# Sphinx loads MathJax on the landing page too, since the pages in its contents have mathematics.
MATHJAX = r"tex-chtml\.js"
PICTURE = re.compile(r'(<img [^>]*src="[^"]*_images/[^"]*)\.png"')


def without(scripts: str, head: str) -> str:
    """A page's head without the scripts whose file names match this pattern."""
    return re.sub(rf'<script [^>]*src="[^"]*({scripts})[^"]*"></script>', "", head)


def lighten(html: str) -> str:
    """A page without the scripts that it does not use, and with its pictures as WebP."""
    head, end, body = html.partition("</head>")
    if 'id="search-results"' in body:  # the search page, whose scripts must run in their order
        return html
    head = without(SEARCH, head)
    if 'class="math ' not in body:
        head = without(MATHJAX, head)
    # The theme's inline scripts need the options at once.
    head = re.sub(r'<script src="(?![^"]*documentation_options)', '<script defer src="', head)
    return head + end + PICTURE.sub(r'\1.webp"', body)


def lighten_site(app: Sphinx, error: Exception | None) -> None:
    """Rewrite the pages. Each picture still links to its PNG, for readers who want the file."""
    if error:
        return
    for file in Path(app.outdir).glob("_images/*.png"):
        with Image.open(file) as picture:  # the same pixels in 40% of the bytes
            picture.save(file.with_suffix(".webp"), lossless=True, method=1, quality=25)
    for page in Path(app.outdir).rglob("*.html"):
        page.write_text(lighten(page.read_text("utf-8")), "utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.connect("build-finished", lighten_site)
    return {"parallel_read_safe": True}
