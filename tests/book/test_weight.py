import re

import pytest
from bs4 import BeautifulSoup
from PIL import Image

from book.icons import draw_icons
from tests.book.conftest import PAGES

HEAVIEST = ["field-response", "polarization", "algorithm"]  # of the teaching chapters
LIMITS = {"index": 1.5e6} | {f"notebooks/{chapter}": 3.5e6 for chapter in HEAVIEST}
SIZES = """["navigation", "resource"].flatMap((kind) => performance.getEntriesByType(kind))
  .map((entry) => [entry.name, entry.decodedBodySize])"""


def parsed(built, name):
    return BeautifulSoup((built / f"{name}.html").read_text(), "html.parser")


@pytest.mark.parametrize("name", LIMITS)
def test_a_page_is_within_its_weight(visit, site, name):
    page = visit(name, wait=False)
    page.wait_for_url("**/notebooks/*")  # the site's root leads to the landing page
    page.evaluate("window.MathJax?.startup?.promise")  # its fonts load as it typesets
    page.wait_for_load_state("networkidle")
    sizes = {url.removeprefix(site): size for url, size in page.evaluate(SIZES)}
    assert len(sizes) > 10 and all(sizes.values()), sizes
    assert not [file for file in sizes if re.search("fontawesome|searchindex", file)]
    assert sum(sizes.values()) <= LIMITS[name], sorted(sizes.items(), key=lambda item: -item[1])


def test_only_pages_with_mathematics_load_mathjax_and_one_script_blocks_the_parser(built):
    for name in PAGES:
        page = parsed(built, name)
        assert bool(page.select("script[src*=mathjax]")) == bool(page.select(".math")), name
        (blocking,) = page.select("script[src]:not([defer], [async])")
        assert "documentation_options" in blocking["src"]


def test_a_picture_has_the_pixels_of_the_file_that_it_links_to(built):
    image = parsed(built, "notebooks/polarization").select_one("figure a > img")
    shown, linked = (built / "notebooks" / file for file in (image["src"], image.parent["href"]))
    assert shown.stat().st_size < linked.stat().st_size
    with Image.open(shown) as first, Image.open(linked) as second:
        assert first.convert("RGBA").tobytes() == second.convert("RGBA").tobytes()


def test_every_icon_is_drawn_and_the_licence_is_there(built):
    for name in ("notebooks/polarization", "search"):
        icons = parsed(built, name).select("[class*='fa-']")
        assert icons and all(icon.name == "svg" and icon.path["d"] for icon in icons)
    assert "CC BY 4.0" in (built / "_static/vendor/fontawesome/LICENSE.txt").read_text()


@pytest.mark.parametrize("classes", ["fas fa-dipole", "fas fa-github", "fa-rocket"])
def test_an_icon_that_the_theme_lacks_stops_the_build(classes):
    with pytest.raises(ValueError, match=f'no icon "{classes}"'):
        draw_icons(f'<i class="{classes}"></i>')


@pytest.mark.parametrize("as_files", [False, True])
def test_search_finds_a_word(visit, browser, built, as_files):
    if as_files:
        page = browser.new_page()
        page.goto((built / "book" / "glossary.html").as_uri())
        page.click(".search-button-field")
    else:
        page = visit("book/glossary")
        page.keyboard.press("Control+k")
    page.keyboard.type("dipole")
    page.keyboard.press("Enter")
    result = page.locator("#search-results a[href*='notebooks/proposition']").first
    assert "dipole" in result.text_content()
    page.wait_for_selector("text=Search finished")
    page.wait_for_load_state("networkidle")  # each result fetches an extract
    if as_files:
        page.close()
