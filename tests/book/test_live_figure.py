"""The live chart of Figures 3 to 8, handled in a browser. Its numbers are held to the package."""

import csv
import json
import re

import numpy as np
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import sixdma
from sixdma.paper.figures import FIGURES, PAPER_CURVES, PAPER_NAMES
from sixdma.paper.readings import set_up
from sixdma.plots import LINE_STYLES
from tests.book.conftest import BUILD
from tests.book.handling import Widget, assert_the_picture_stays_with_its_controls

DIGITAL = ["fully-digital-fixed", "fully-digital-position", "fully-digital-orientation"]
LETTERING = """(root) => [...root.querySelectorAll("*")]
  .filter((e) => e.checkVisibility() && [...e.childNodes].some((n) => n.data?.trim()))
  .map((e) => {
    const { a, b } = e.getScreenCTM?.() ?? { a: 1, b: 0 };
    const { left, right } = e.getBoundingClientRect();
    return [parseFloat(getComputedStyle(e).fontSize) * Math.hypot(a, b), left, right];
  })"""


def built_table(file, value):
    """Each curve's mean and half-width at one value, from a CSV of the build."""
    _, *rows = csv.reader((BUILD / "figures" / file).read_text().splitlines())
    rows = [row for row in rows if float(row[0]) == value]
    return {row[1]: (float(row[2]), float(row[4]) - float(row[2])) for row in rows}


def built_draws():
    record = json.loads((BUILD / "figures" / "power.json").read_text())
    return {"seed": record["seed"], "draws": record["draws"]}


def entry(w, label):
    return w.root.locator(f'button[data-label="{label}"]')


def finish(w):
    done = w.root.locator('[data-quantity="done"]')
    expect(done).to_have_text(str(built_draws()["draws"]), timeout=30_000)


def heights(w, label):
    """A curve as it is drawn, in the units of the vertical axis, if that is linear."""
    ticks = w.root.locator('.picture text[text-anchor="end"]').evaluate_all(
        "all => all.map((e) => [e.transform.baseVal[0].matrix.f, Number(e.textContent)])"
    )
    line = w.root.locator(f'[data-curve="{label}"] polyline')
    pixels = line.evaluate("e => [...e.points].map((point) => point.y)")
    return np.polyval(np.polyfit(*np.transpose(ticks), 1), pixels)


def test_figure_4_opens_on_the_builds_numbers_and_is_read_off(visit):
    page = visit("notebooks/power")
    w = Widget(page)
    expect(w.root.locator(".heading")).to_have_text("Figure 4. Sum rate versus power budget")
    expect(w.root.locator(".picture")).to_contain_text("Power budget P (dBm)")
    expect(w.root.locator(".progress-row")).to_contain_text(f"{built_draws()['draws']} draws")
    names = w.root.locator('.entries [aria-pressed="true"] .name')
    expect(names).to_have_text([PAPER_NAMES[label] for label in PAPER_CURVES])
    red, green, blue = (round(255 * x) for x in to_rgb(LINE_STYLES["6dma"]["color"]))
    proposed = w.root.locator('[data-curve="6dma"] polyline')
    expect(proposed).to_have_css("stroke", f"rgb({red}, {green}, {blue})")
    table = built_table("power.csv", 10)
    w.compare({label: table[label][0] for label in PAPER_CURVES})
    w.compare({f"margin {label}": table[label][1] for label in PAPER_CURVES})
    start = w.drawing()

    w.root.locator(".picture text", has_text="−5").click()
    w.compare({"6dma": built_table("power.csv", -5)["6dma"][0]})
    w.grip("point").press("ArrowRight")
    table = built_table("power.csv", 0)
    w.compare({"6dma": table["6dma"][0]})

    entry(w, "unpolarized").click()
    expect(entry(w, "unpolarized")).to_have_attribute("aria-pressed", "false")
    expect(w.root.locator('[data-curve="unpolarized"]')).to_have_count(0)
    entry(w, "sub-connected-position").press("Enter")
    w.compare({"sub-connected-position": table["sub-connected-position"][0]})

    w.choose("Variance as printed")
    table = built_table("printed/power.csv", 0)
    exponent = int(np.floor(np.log10(table["6dma"][0])))
    unit = str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    expect(w.root.locator(".where")).to_contain_text(f"10{unit} bit/s/Hz")
    w.compare({label: table[label][0] / 10**exponent for label in ["6dma", *DIGITAL]})
    w.choose("Gain")
    expect(w.root.locator(".picture")).to_contain_text("gain of Proposed 6DMA")
    w.compare({label: 100 * (table["6dma"][0] / table[label][0] - 1) for label in DIGITAL})
    w.reset(start)
    assert not page.workers


def test_a_change_gives_the_packages_curves_beside_the_old_ones(visit):
    w = Widget(visit("notebooks/power"))
    w.set("Users", 2)
    w.root.locator("select").select_option("circular polarization")
    for setting in ("--set users=2", "--set polarization=circular"):
        expect(w.root.locator("[data-command]")).to_contain_text(setting)
    finish(w)
    scenario, powers = sixdma.Scenario(users=2, polarization="circular"), FIGURES["power"].values
    theirs = sixdma.sweep(scenario, "power_dbm", powers, PAPER_CURVES, jobs=1, **built_draws())
    means = {label: theirs[label].mean(axis=1) for label in PAPER_CURVES}
    w.compare({label: means[label][powers.index(10)] for label in DIGITAL})
    w.compare({f"old {label}": built_table("power.csv", 10)[label][0] for label in PAPER_CURVES})
    pixel = 0.02  # bit/s/Hz: the chart places a point to 0.1 px, and this is about 0.3 px
    for label in [*DIGITAL, "fully-connected-fixed"]:
        assert_allclose(heights(w, label), means[label], atol=pixel, err_msg=label)
    # Algorithm 1 amplifies rounding errors, and a few draws then end at another local optimum.
    for label in ["6dma", "sub-connected-fixed", "unpolarized"]:
        errors = abs(heights(w, label) - means[label])
        assert np.median(errors) < pixel and (errors < pixel + 0.1 * means[label]).all(), label


def test_a_stopped_change_compares_old_and_new_on_the_same_draws(visit):
    w = Widget(visit("notebooks/rotation"))
    w.root.evaluate("""(root) => new MutationObserver((_, observer) => {
      if (root.querySelector('[data-quantity="done"]')?.textContent !== "1") return;
      observer.disconnect();
      root.querySelector('[data-action="stop"]').click();
    }).observe(root, { subtree: true, childList: true, characterData: true })""")
    w.set("Power", -5)
    expect(w.button("stop")).to_have_text("Continue", timeout=30_000)
    w.until(lambda: w.shown("done") == 2)  # the draw that had begun is finished
    assert w.rests()
    label, paths = DIGITAL[0], sixdma.Scenario().draw(built_draws()["seed"], 2)
    old, new = (sixdma.solve(sixdma.Scenario(power_dbm=p), paths, label) for p in (10, -5))
    w.compare({f"old {label}": old.sum_rate.mean(), label: new.sum_rate.mean()})
    w.choose("Continue")
    finish(w)
    expect(w.button("stop")).to_be_hidden()


def test_figure_3_follows_a_change_through_the_iterations(visit):
    w = Widget(visit("notebooks/convergence"))
    w.compare({label: mean for label, (mean, _) in built_table("convergence.csv", 200).items()})
    w.choose("Variance as printed")
    w.set("Paths", 2)
    finish(w)
    w.root.locator('.picture text[text-anchor="middle"]', has_text=re.compile("^0$")).click()
    for _ in range(2):
        w.grip("point").press("ArrowRight")
    expect(w.root.locator(".where")).to_contain_text("iteration 2:")
    for power in (0, 10):  # with one curve left, the unit is that curve's
        entry(w, f"{power} dBm").click()
    scenario, settings = set_up("printed", power_dbm=20, paths=2)
    theirs = sixdma.solve(scenario, scenario.draw(**built_draws()), settings=settings)
    new, old = theirs.history[:, 2].mean(), built_table("printed/convergence.csv", 2)["20 dBm"][0]
    unit = 10 ** np.floor(np.log10(max(new, old)))
    w.compare({"20 dBm": new / unit, "old 20 dBm": old / unit})


def test_a_phone_shows_legible_lettering_and_takes_a_tap(visit):
    page = visit("notebooks/users", width=375, theme="dark", has_touch=True)
    w = Widget(page)
    still = Widget(visit("notebooks/users", width=375, wait=False, java_script_enabled=False))
    assert abs(still.height() - w.height()) <= 2
    chart, legend = (w.root.locator(part).bounding_box() for part in (".picture", ".entries"))
    assert legend["y"] >= chart["y"] + chart["height"]
    assert_the_picture_stays_with_its_controls(w)
    ink = w.root.locator('[data-curve="sub-connected-fixed"] polyline')
    expect(ink).to_have_css("stroke", re.compile(r"rgb\(2\d\d, 2\d\d, 2\d\d\)"))

    w.root.locator(".picture").tap(position={"x": chart["width"] - 20, "y": 150})
    w.compare({"6dma": built_table("users.csv", 6)["6dma"][0]})
    w.set("Paths", 1)
    w.choose("Gain")
    finish(w)
    sizes, lefts, rights = np.transpose(w.root.evaluate(LETTERING))
    box = w.root.bounding_box()
    assert sizes.min() >= 12 and len(sizes) > 50
    assert box["x"] <= lefts.min() and rights.max() <= box["x"] + box["width"] <= 375


def test_with_scripts_off_the_same_chart_stays(visit):
    page = visit("notebooks/region", wait=False, java_script_enabled=False)
    expect(page.locator("[data-curve]:visible")).to_have_count(len(PAPER_CURVES))
    shown = page.locator('[data-quantity="6dma"]:visible')
    expect(shown).to_have_text(f"{built_table('region.csv', 2)['6dma'][0]:.2f}")
