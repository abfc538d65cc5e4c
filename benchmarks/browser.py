"""The laboratory's solver, in a headless browser, loaded as the widgets load it."""

import contextlib
import os
import shutil
from collections.abc import Callable, Iterator
from dataclasses import asdict

from playwright.sync_api import sync_playwright

import sixdma
from sixdma.widgets.assembly import modules, script

LOAD = """async ([loader, sources]) => {
  const { linker } = await import(`data:text/javascript,${encodeURIComponent(loader)}`);
  window.schemes = await import(linker(sources)("mathematics/schemes.js"));
}"""
SOLVE = """([scenario, scheme, seed, index]) => {
  const paths = schemes.toPaths(schemes.draw(scenario, seed, index), scenario.polarization);
  const start = performance.now();
  const rates = schemes.solve(scenario, paths, scheme);
  return [rates.reduce((a, b) => a + b), performance.now() - start];
}"""


def executable() -> str | None:
    """The browser that `SIXDMA_BROWSER` or the PATH has, or None for Playwright's own."""
    names = ["chromium", "chromium-browser", "google-chrome", "chrome"]
    return os.environ.get("SIXDMA_BROWSER") or next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def solver() -> Iterator[Callable[[sixdma.Scenario, int, int], list[float]]]:
    """A function of a scenario, a seed and a draw, for the sum rate and the milliseconds."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=executable()).new_page()
        page.evaluate(LOAD, [script("shell/loader.js"), modules("mathematics/schemes.js")])
        scheme = asdict(sixdma.SCHEMES["6dma"])
        yield lambda scenario, *draw: page.evaluate(SOLVE, [asdict(scenario), scheme, *draw])
