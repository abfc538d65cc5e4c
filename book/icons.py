"""Draw the theme's icons into the pages, in place of Font Awesome's script of 1.5 MB."""

import functools
import re
from importlib import resources
from pathlib import Path

from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.ttLib import TTFont
from sphinx.application import Sphinx

THEME = resources.files("pydata_sphinx_theme") / "theme" / "pydata_sphinx_theme" / "static"
FONTS = {"fa-solid": "fa-solid-900", "fas": "fa-solid-900"}
FONTS |= {"fa-regular": "fa-regular-400", "far": "fa-regular-400"}
FONTS |= {"fa-brands": "fa-brands-400", "fab": "fa-brands-400"}
ICON = re.compile(r'<(i|span) class="([^"]*\bfa-[^"]*)"([^>]*)></\1>')
SCRIPT = re.compile(r'<script defer src="[^"]*/fontawesome\.js[^"]*"></script>')


@functools.cache
def outline(classes: str) -> str:
    """The end of an `svg` element that shows the icon with these classes, from the theme's font."""
    names = classes.split()
    styles = (THEME / "styles" / "pydata-sphinx-theme.css").read_text("utf-8")
    rules = [re.search(rf'\.{name}:before[^{{]*{{content:"\\(\w+)"', styles) for name in names]
    codes = [int(rule[1], 16) for rule in rules if rule]
    for file in (FONTS[name] for name in names if name in FONTS):
        with TTFont(str(THEME / "vendor" / "fontawesome" / "webfonts" / f"{file}.ttf")) as font:
            if codes and (name := font.getBestCmap().get(codes[0])):
                glyphs = font.getGlyphSet()
                glyphs[name].draw(pen := SVGPathPen(glyphs, ntos="{:g}".format))
                # A glyph's y points up, from -64 to 448.
                return (
                    f'viewBox="0 -448 {glyphs[name].width} 512" aria-hidden="true">'
                    f'<path fill="currentColor" transform="scale(1 -1)" d="{pen.getCommands()}"/>'
                )
    raise ValueError(f'The theme has no icon "{classes}". Give a style and a name: "fas fa-file".')


def draw_icons(html: str) -> str:
    """A page with each icon as a drawing, and without the script."""

    def draw(icon: re.Match[str]) -> str:
        # The classes of the fonts would bring in the theme's rules for icons that are text.
        classes = " ".join(name for name in icon[2].split() if name not in FONTS)
        return f'<svg class="drawn-icon {classes}"{icon[3]} {outline(icon[2])}</svg>'

    return ICON.sub(draw, SCRIPT.sub("", html))


def replace_script(app: Sphinx, error: Exception | None) -> None:
    """Draw the icons of every page, and keep only the script's licence.

    The fonts stay, for the few icons that the theme's CSS adds. A browser fetches one on demand.
    """
    if error:
        return
    for page in Path(app.outdir).rglob("*.html"):
        page.write_text(draw_icons(page.read_text("utf-8")), "utf-8")
    static = Path(app.outdir, "_static")
    licence = static / "scripts" / "fontawesome.js.LICENSE.txt"
    licence.replace(static / "vendor" / "fontawesome" / "LICENSE.txt")
    for file in static.glob("scripts/fontawesome.js*"):
        file.unlink()


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.connect("build-finished", replace_script)
    return {"parallel_read_safe": True}
