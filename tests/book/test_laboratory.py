"""The laboratory in a browser: its limits, its links, and a state that comes from Python."""

from playwright.sync_api import expect

import sixdma
from sixdma import widgets
from sixdma.widgets.assembly import script
from tests.book.handling import COLLISIONS, Widget

# Give the view a whole state, as a notebook does.
SHOW = """async ([loader, sources, description, state]) => {
  const address = URL.createObjectURL(new Blob([loader], { type: "text/javascript" }));
  const link = (await import(address)).linker(sources);
  const { mount } = await import(link("shell/mount.js"));
  const view = (await import(link("views/laboratory.js"))).default;
  const startWorker = () => new Worker(link("shell/worker.js"), { type: "module" });
  const el = document.createElement("div");
  document.querySelector(".sixdma-widget").replaceChildren(el);
  mount(view, description, el, { show() {}, startWorker }).replace(state);
}"""


def test_the_rate_for_a_state_from_python_is_the_packages(visit):
    lab = widgets.laboratory()
    lab.set(site=4, users=4, paths=3, power=15, region=1.5, range=35, board=2)
    lab.set(az1_2=20.5, el2_1=-31, slant3_3=70, az4_1=180, el1_1=-180)  # the last two are clipped
    lab.poses = sixdma.solve(lab.scenario, lab.paths)
    view, page = lab.children[0], visit("notebooks/laboratory")
    description = {key: getattr(view, key) for key in ("name", "fields", "data")}
    page.evaluate(SHOW, [script("shell/loader.js"), view.modules, description, lab.state])
    w = Widget(page)
    w.compare({"hand": sixdma.solve(lab.scenario, lab.paths, poses=lab.poses).sum_rate})
    assert abs(w.shown("hand") - w.shown("rest")) > 0.5


def test_a_slider_shows_the_true_angle_and_the_range_that_stops_it(visit):
    w = Widget(visit("notebooks/laboratory", width=390))
    slider, limit = w.root.get_by_label("Roll β (°)", exact=True), w.root.locator("[data-limit]")
    expect(limit).to_have_count(0)
    for _ in range(2):  # the second time, the state does not change
        w.set("Roll", 55)
        assert w["Roll"] == 20 and slider.input_value() == "20"
        slider.fill("55")
        assert w["Roll"] == 20 and slider.input_value() == "20"
    expect(limit).to_have_text("The range ζ = 20° stops the roll.")
    w.set("Rotation ζ", 12)
    assert w["Roll"] == 12 and slider.input_value() == "12"
    w.set("Rotation ζ", 60)
    expect(limit).to_have_count(0)
    expect(w.root.locator('.stage [data-quantity="hand"]')).to_be_visible()
    assert not w.root.evaluate(COLLISIONS)


def test_a_link_that_names_no_scheme_has_the_released_ones(visit):
    w = Widget(visit("notebooks/laboratory", query="?widget=experiment&figure=1"), 1)
    names = ["Proposed 6DMA", "Fully-digital-FA", "Sub-connected-FA"]
    expect(w.root.locator('[aria-pressed="true"] .name')).to_have_text(names)
    controls = ["Sweep", "Reading", "Draws", "Seed", "Power (dBm)", "Rotation ζ (°)", "Users K"]
    expect(w.root.locator(".inputs > :visible > span")).to_have_text([*controls, "Paths L"])
    w.root.get_by_role("button", name="Unpolarized 6DMA").click()
    assert "unpolarized=true" in w.link()
