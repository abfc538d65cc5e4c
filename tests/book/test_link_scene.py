"""The landing widget and the polarization scene, on a phone."""

from playwright.sync_api import expect

from tests.book.handling import COLLISIONS, Widget
from tests.book.test_widgets import SCENE

PHONE = {"width": 375, "height": 667}


def test_the_landing_picture_and_its_meter_are_on_a_phones_first_screen(visit):
    w = Widget(visit("notebooks/index", width=390, height=760))
    for part in (".try", "svg[data-orbit]", ".bar"):
        expect(w.root.locator(part)).to_be_in_viewport(ratio=1)
    assert w.root.evaluate(COLLISIONS) == []


def test_the_scene_and_its_power_stay_in_view_at_the_last_control(visit):
    w = Widget(visit("notebooks/polarization", **PHONE), SCENE)
    last = w.root.locator("[type=range]").last
    last.evaluate("e => e.scrollIntoView({ block: 'end', behavior: 'instant' })")
    for part in ("svg[data-orbit]", '[data-quantity="share"]'):
        expect(w.root.locator(part)).to_be_in_viewport(ratio=1)
    stage = w.root.locator(".stage").bounding_box()
    assert stage["y"] + stage["height"] < last.bounding_box()["y"]
    assert w.root.evaluate(COLLISIONS) == []
