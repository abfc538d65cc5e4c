import json
import re
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

from book.addresses import LOCAL
from sixdma import Stop
from tests.book.conftest import PAGES
from tests.conftest import ROOT, TRACED

CHAPTERS = [name for name in PAGES if name.startswith("notebooks/")]
TYPESET = "[...document.querySelectorAll('.math')].every((e) => e.querySelector('mjx-container'))"
TOO_WIDE = """() => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  return [...document.querySelectorAll("article div.math")]
    .filter((e) => e.scrollWidth > e.clientWidth + 1)
    .map((e) => `${e.scrollWidth} px in ${e.clientWidth}: ${e.id} ${e.textContent.trim()}`);
}"""
PROSE = """() => {
  const copy = document.querySelector("article.bd-article").cloneNode(true);
  const others = "pre, code, .cm-editor, .sig, script, style, mjx-container";
  copy.querySelectorAll(others).forEach((e) => e.remove());
  return copy.textContent;
}"""


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_and_fits_a_phone(visit, name):
    page = visit(name, width=390)
    page.wait_for_function(TYPESET)
    page.evaluate("document.fonts.ready")
    assert not re.findall(r"\\[a-zA-Z(\[]+|\$|\*\*|\bnan\b", page.evaluate(PROSE))
    assert page.locator("mjx-merror, mjx-mtext[style*=red]").count() == 0
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert name not in CHAPTERS or page.evaluate(TOO_WIDE) == []
    assert "vnd.jupyter.widget" not in page.content()  # nothing waits for a widget manager


@pytest.mark.parametrize("name", PAGES)
def test_every_image_has_a_text_alternative_and_a_caption(built, name):
    for image in BeautifulSoup((built / f"{name}.html").read_text(), "html.parser").article("img"):
        assert len(image.get("alt", "").split()) >= 4, image["src"]  # a hash is one word
        figure = image.find_parent("figure")
        assert figure and figure.select_one("figcaption .caption-text").get_text().strip()


def test_numbers_keep_their_units_and_docstrings_get_subscripts(built):
    setup, api = (
        BeautifulSoup((built / f"{name}.html").read_text(), "html.parser").article
        for name in ("notebooks/setup", "book/api")
    )
    assert {"30 GHz", "−80 dBm"} <= {span.text for span in setup.select(".unbroken")}
    assert "W<sub>A</sub>" in str(api) and "power_dbm" in api.text


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_download_needs_no_myst_and_its_links_lead_somewhere(built, name):
    notebook = nbformat.read(built / "_sources" / f"{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = "\n".join(
        [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
        + [output.get("data", {}).get("text/markdown", "") for output in outputs]
    )
    assert not re.findall(r"\{[\w:]+\}`|```\{|:::|\[\]\(", text)
    for address in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"\$\$?[^$]+\$\$?", "", text)):
        assert address.startswith(("https://", LOCAL)), address
        if address.startswith(LOCAL):
            file, _, anchor = address.removeprefix(LOCAL).partition("#")
            html = (built / file).read_text()
            assert not anchor or f'id="{anchor}"' in html, address


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_download_opens_on_its_title_with_its_supporting_code_folded(built, name):
    title, note, install, *rest = nbformat.read(built / "_sources" / f"{name}.ipynb", 4).cells
    assert title.cell_type == "markdown" and title.source.startswith("# ")
    assert (note.id, install.id) == ("about", "install")
    for cell in [install, *rest]:
        tags = set(cell.metadata.get("tags", []))
        signs = {
            cell.metadata.get("jupyter", {}).get("source_hidden", False),
            cell.metadata.get("cellView") == "form",
            cell.source.startswith("# @title "),
        }
        if cell is install or tags & {"hide-input", "remove-input", "solution"}:
            assert signs == {True}, cell.source
        elif tags <= {"exercise", "answer", "columns"} or "parameters" in tags:
            assert signs == {False}, cell.source


def test_a_download_gets_the_address_that_the_book_is_read_at(visit, site):
    page = visit("notebooks/geometry")
    assert page.locator("a[href*=colab], a[href*=mybinder], .btn-source-button").count() == 0
    with page.expect_download() as download:
        page.click(".how-to-run a")
    text = download.value.path().read_text()
    assert download.value.suggested_filename == "geometry.ipynb"
    assert f"{site}_static/sixdma-" in text and LOCAL not in text


def test_the_api_describes_every_field_and_every_stop(built):
    text = BeautifulSoup((built / "book/api.html").read_text(), "html.parser").get_text()
    assert "Alias for field" not in text
    assert [stop for stop in Stop if stop.name not in text] == []


def test_a_heading_that_a_released_chapter_links_to_still_has_its_anchor(built):
    links = (TRACED / "released" / "anchors.txt").read_text().split()
    for page, _, anchor in (link.partition("#") for link in links):
        assert f'id="{anchor}"' in (built / page).read_text(), (page, anchor)
    assert links


def test_no_link_is_broken(built):
    files = [file for file in built.rglob("*.html") if "_static" not in file.parts]
    pages = {file.resolve(): file.read_text() for file in files}
    ids = {file: set(re.findall(r' id="([^"]*)"', text)) for file, text in pages.items()}
    assert len(files) > len(PAGES)
    for file, text in pages.items():
        for link in map(urlsplit, re.findall(r'<a [^>]*?\bhref="([^"]*)"', text)):
            if not link.scheme:
                target = (file.parent / unquote(link.path)).resolve() if link.path else file
                assert target.is_file(), (file, link)
                assert not link.fragment or unquote(link.fragment) in ids[target], (file, link)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_its_outputs_and_a_download_that_stands_alone(built, name):
    download = (built / "_sources" / f"{name}.ipynb").read_text()
    html = (built / f"{name}.html").read_text()
    assert f"_sources/{name}.ipynb" in html and str(ROOT) not in download + html
    assert "vnd.jupyter.widget" not in download  # version 7 cannot read what version 8 stored
    cells = [cell for cell in json.loads(download)["cells"] if cell["cell_type"] == "code"]
    install, *cells = cells
    (wheel,) = re.findall(r"_static/[^\"]*\.whl", "".join(install["source"]))
    assert (built / wheel).is_file()
    assert all(cell["execution_count"] for cell in cells)
    for cell in cells:
        code, outputs = "".join(cell["source"]), json.dumps(cell["outputs"], ensure_ascii=False)
        compile(code, name, "exec")
        assert not re.search(r"(?m)^(from|import) (book|tests|benchmarks|pandas)\b", code)
        stray = [o for o in cell["outputs"] if list(o.get("data", [])) == ["text/plain"]]
        assert not stray, code
        for call, sign in [
            (r"^check\w*\(", "✓"),
            (r"^(say|table)\(", "text/markdown"),
            (r"plt\.(subplots|figure)\(|^sixdma\.plot_", "image/png"),
            (r"^show\(", '"alt"'),
            (r"^widgets\.", "to see the widget"),
        ]:
            assert not re.search(call, code, re.MULTILINE) or sign in outputs, code
    assert html.count("✓ ") >= sum(
        "".join(o.get("text", [])).count("✓ ") for c in cells for o in c["outputs"]
    )
