import json
import re
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

from sixdma import Stop
from tests.book.conftest import PAGES
from tests.conftest import ROOT

PROSE = """() => {
  const copy = document.querySelector("article.bd-article").cloneNode(true);
  copy.querySelectorAll("pre, code, .sig, script, style, mjx-container").forEach((e) => e.remove());
  return copy.textContent;
}"""


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_and_fits_a_phone(visit, name):
    page = visit(name, width=390)
    page.wait_for_function(
        "[...document.querySelectorAll('.math')].every((e) => e.querySelector('mjx-container'))"
    )
    page.wait_for_load_state("networkidle")
    assert not re.findall(r"\\[a-zA-Z(\[]+|\$|\*\*|\bnan\b", page.evaluate(PROSE))
    assert page.locator("mjx-merror, mjx-mtext[style*=red]").count() == 0
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    has_widget = page.locator(".sixdma-widget").count() > 0
    assert (page.locator("script[src*=embed-amd]").count() > 0) == has_widget


def test_the_api_describes_every_field_and_every_stop(built):
    text = BeautifulSoup((built / "book/api.html").read_text(), "html.parser").get_text()
    assert "Alias for field" not in text
    assert [stop for stop in Stop if stop.name not in text] == []


def test_no_link_is_broken(built):
    files = [file for file in built.rglob("*.html") if "_static" not in file.parts]
    soups = {file.resolve(): BeautifulSoup(file.read_text(), "html.parser") for file in files}
    ids = {file: {tag["id"] for tag in soup.select("[id]")} for file, soup in soups.items()}
    assert len(files) > len(PAGES)
    for file, soup in soups.items():
        for link in (urlsplit(tag["href"]) for tag in soup.select("a[href]")):
            if not link.scheme:
                target = (file.parent / unquote(link.path)).resolve() if link.path else file
                assert target.is_file(), (file, link)
                assert not link.fragment or unquote(link.fragment) in ids[target], (file, link)


@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith("notebooks/")])
def test_a_chapter_has_its_outputs_and_a_download_that_stands_alone(built, name):
    download = (built / "_sources" / f"{name}.ipynb").read_text()
    html = (built / f"{name}.html").read_text()
    assert f"_sources/{name}.ipynb" in html and str(ROOT) not in download + html
    cells = [cell for cell in json.loads(download)["cells"] if cell["cell_type"] == "code"]
    assert all(cell["execution_count"] for cell in cells)
    for cell in cells:
        code, outputs = "".join(cell["source"]), json.dumps(cell["outputs"], ensure_ascii=False)
        assert not re.search(r"(?m)^(from|import) (book|tests|benchmarks|pandas)\b", code)
        stray = [o for o in cell["outputs"] if list(o.get("data", [])) == ["text/plain"]]
        assert not stray, code
        for call, sign in [
            (r"^check\w*\(", "✓"),
            (r"^(say|table)\(", "text/markdown"),
            (r"plt\.(subplots|figure)\(|^sixdma\.plot_", "image/png"),
            (r"^widgets\.", "widget-view"),
        ]:
            assert not re.search(call, code, re.MULTILINE) or sign in outputs, code
    assert html.count("✓ ") >= sum(
        "".join(o.get("text", [])).count("✓ ") for c in cells for o in c["outputs"]
    )
