import pytest

from book.scripts import install_scripts

# The one rule named here is off by default.
FINDINGS = """async () => {
  const rules = { "label-content-name-mismatch": { enabled: true } };
  const { violations } = await axe.run({ rules, resultTypes: ["violations"] });
  return violations.flatMap(({ id, nodes }) =>
    nodes
      .filter(({ impact }) => ["serious", "critical"].includes(impact))
      .map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)} ${failureSummary}`),
  );
}"""
# The theme lets the keyboard reach what scrolls, a moment after the page has changed.
SETTLED = """[...document.querySelectorAll("article pre, .pst-scrollable-table-container")]
  .every((box) => box.scrollWidth <= box.clientWidth || box.tabIndex === 0)"""


@pytest.mark.parametrize(("theme", "width"), [("light", 390), ("dark", 1280)])
@pytest.mark.parametrize("name", ["index", "polarization", "power"])
def test_axe_finds_nothing_serious(visit, name, theme, width):
    page = visit(f"notebooks/{name}", width=width, theme=theme)
    assert page.get_attribute("html", "data-theme") == theme
    page.evaluate("window.MathJax?.startup?.promise")
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    page.add_script_tag(path=install_scripts() / "axe-core" / "axe.min.js")
    page.wait_for_function(SETTLED)
    findings = page.evaluate(FINDINGS)
    assert not findings, "\n".join(findings)
