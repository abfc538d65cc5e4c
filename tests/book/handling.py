"""A reader's hands and eyes, for one live widget of a page."""

import contextlib
import time

from playwright.sync_api import expect

# The labels of a widget that cover each other or a knob, or that leave their picture.
COLLISIONS = """(root) => [...root.querySelectorAll("svg.picture")].flatMap((picture) => {
  const boxes = [...picture.querySelectorAll("text, .knob")]
    .map((e) => [e.textContent || "a knob", e.getBoundingClientRect()]);
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
  const [across, down] = [["left", "right"], ["top", "bottom"]];
  const frame = picture.getBoundingClientRect();
  return boxes.flatMap(([name, a], i) => [
    ...boxes.slice(0, i)
      .filter(([, b]) => shared(a, b, ...across) > 2 && shared(a, b, ...down) > 4)
      .map(([other]) => `${name} covers ${other}`),
    ...(name !== "a knob" && (shared(a, frame, ...across) < a.width - 3
      || shared(a, frame, ...down) < a.height - 4) ? [`${name} leaves its picture`] : []),
  ]);
})"""


def number(text):
    return 0.0 if text == "none" else float(text.replace("−", "-"))


class Widget:
    def __init__(self, page, index=0):
        self.page, self.root = page, page.locator(".sixdma-widget").all()[index]

    def __getitem__(self, label):
        """The value that a slider shows."""
        return float(self.readout(label).input_value())

    def readout(self, label):
        return self.root.locator(".slider", has_text=label).locator("[type=number]")

    def angles(self):
        return [self[name] for name in ("Pitch", "Roll", "Yaw")]

    def set(self, label, value):
        self.readout(label).fill(str(value))
        self.readout(label).press("Enter")

    def button(self, action):
        return self.root.locator(f'[data-action="{action}"]')

    def press(self, action):
        self.button(action).dispatch_event("click")

    def choose(self, words):
        self.root.get_by_role("button", name=words, exact=True).click()

    def grip(self, name):
        return self.root.locator(f'[data-grip="{name}"]')

    def middle(self, name):
        return self.grip(name).evaluate("""(e) => {
          e.closest(".sixdma-widget").scrollIntoView({ behavior: "instant" });
          e.scrollIntoView({ block: "nearest", behavior: "instant" });
          const { x, y, width, height } = e.getBoundingClientRect();
          return [x + width / 2, y + height / 2];
        }""")

    def drag(self, name, right, down):
        x, y = self.middle(name)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + right, y + down, steps=2)
        self.page.mouse.up()

    def touch(self, name, right, down):
        (x, y), session = self.middle(name), self.page.context.new_cdp_session(self.page)
        for kind, share in [("Start", 0), ("Move", 0.5), ("Move", 1), ("End", None)]:
            points = [] if share is None else [{"x": x + share * right, "y": y + share * down}]
            session.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
            )

    def drawing(self):
        html = self.root.locator(".view").evaluate(
            "e => [...e.querySelectorAll('.panels, .readout')].map((e) => e.innerHTML).join()"
        )
        return html.replace(' tabindex="0"', "")  # a still's grip gets it last, and a new one first

    def until(self, done):
        deadline = time.monotonic() + 15
        while not done():
            assert time.monotonic() < deadline
            self.page.wait_for_timeout(20)

    @contextlib.contextmanager
    def changing(self):
        before = self.drawing()
        yield
        self.until(lambda: self.drawing() != before)

    def rests(self):
        self.page.wait_for_timeout(400)
        before = self.drawing()
        self.page.wait_for_timeout(300)
        return self.drawing() == before

    def reset(self, start):
        self.press("reset")
        self.until(lambda: self.drawing() == start)

    def height(self):
        return self.root.bounding_box()["height"]

    def link(self):
        self.press("link")
        return "?" + self.root.locator(".note").inner_text().partition("?")[2]

    def text(self, name):
        expect(self.root.locator(".view")).not_to_have_attribute("aria-busy", "true")
        return self.root.locator(f'[data-quantity="{name}"]').inner_text()

    def shown(self, name):
        return number(self.text(name))

    def compare(self, expected):
        """Each number must be right to the digits that are shown."""
        for name, value in expected.items():
            text = self.text(name).removesuffix("%")
            assert abs(number(text) - value) <= 0.51 * 10.0 ** -len(text.partition(".")[2]), name


def assert_the_picture_stays_with_its_controls(w):
    """What to try is above the picture, and each control can be used with all of it in view."""
    hint, stage = (w.root.locator(part).bounding_box() for part in (".try", ".stage"))
    assert hint["y"] + hint["height"] <= stage["y"] + 1
    hidden = w.root.evaluate("""(root) => [...root.querySelectorAll("[data-key]")].filter((e) => {
      if (!e.checkVisibility()) return false; // a sweep has no slider for what it sweeps
      e.scrollIntoView({ block: "end", behavior: "instant" });
      const { x, y, height } = e.getBoundingClientRect();
      const header = document.querySelector(".bd-header-article").getBoundingClientRect();
      const inView = root.querySelector(".stage").getBoundingClientRect().top > header.bottom - 2;
      return !inView || document.elementFromPoint(x + 4, y + height / 2) !== e;
    }).map((e) => e.dataset.key)""")
    assert hidden == [], hidden
