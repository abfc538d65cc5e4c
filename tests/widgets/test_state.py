"""A widget's state, as Python reads and sets it with no browser."""

import re

import numpy as np
import pytest

from sixdma import widgets
from sixdma.model.checks import InputError
from sixdma.widgets.fields import checked, number
from tests.conftest import ROOT

ANGLE, DRAWS = number("Roll (°)", 0, -90, 90), number("Draws", 100, 10, 500, 10)
LENGTH = number("x (wavelengths)", 0, -2, 2, 0.01)
MENU = number("Order", 0, 0, 1) | {"options": ["first", "second"]}
SWITCH, SWITCHES = {"value": True, "kind": "switch"}, {"value": [True, True], "kind": "switches"}


def controls(widget):
    return {control.description: control for control in widget.children[1].children}


def test_the_state_stays_exact_and_the_controls_take_their_nearest_values():
    widget = widgets.polarization()
    before, menu = widget.state, controls(widget)["Element"]
    widget.set(beta=40.6, element=menu.options[2], orbit=-5)
    assert widget.state == before | {"beta": 40.6, "element": 2, "orbit": -5}
    assert controls(widget)["Roll β (°)"].value == widget.children[0].beta == 41
    assert menu.index == 2


def test_a_state_is_a_copy_that_can_be_assigned_whole_or_in_part():
    widget, other = widgets.shadow(), widgets.shadow()
    first = dict(widget.state)
    widget.state["swing"] = -3
    assert widget.state == first
    widget.state = {"miss": 9}
    other.state = widget.state
    assert other.state == first | {"miss": 9} != first


@pytest.mark.parametrize(
    ("wrong", "words"),
    [({"tilt": 1}, "no setting 'tilt'. It has .*swing"), ({"miss": 46}, "miss is 46, but must be")],
)
def test_one_refused_value_changes_nothing(wrong, words):
    widget = widgets.shadow()
    before = widget.state
    with pytest.raises(InputError, match=words):
        widget.set(swing=-7, **wrong)
    assert widget.state == before
    assert controls(widget)["Tilt from path (°)"].value == before["swing"]


@pytest.mark.parametrize(
    ("field", "given", "taken"),
    [
        (ANGLE, -90, -90),
        (ANGLE, np.float32(12.5), 12.5),
        (LENGTH, 0.123, 0.123),
        (DRAWS, 20.0, 20),
        (MENU, "second", 1),
        (MENU, np.int64(1), 1),
        (SWITCH, np.False_, False),
        (SWITCHES, np.array([False, True]), [False, True]),
        (SWITCHES, (False, True), [False, True]),
    ],
)
def test_a_value_is_taken_as_plain_python(field, given, taken):
    value = checked("key", field, given)
    assert value == taken and type(value) is type(taken)


@pytest.mark.parametrize(
    ("field", "values", "wanted"),
    [
        (ANGLE, [90.1, np.nan, "5", True, None, 1j, [1]], "a number from -90 to 90"),
        (DRAWS, [15, 20.5, 0, np.inf], "a number from 10 to 500, in steps of 10"),
        (MENU, ["x", 2], "a number from 0 to 1, in steps of 1, or one of ['first', 'second']"),
        (SWITCH, [1, "yes", [True]], "True or False"),
        (SWITCHES, [True, [True], [1, 0], [True, [True]]], "True or False, 2 times"),
    ],
)
def test_a_refusal_says_what_was_given_and_what_is_wanted(field, values, wanted):
    for value in values:
        with pytest.raises(InputError, match=re.escape(f"key is {value!r}, but must be {wanted}.")):
            checked("key", field, value)


def test_the_examples_on_the_page_about_widgets_run(capsys):
    page = (ROOT / "book" / "widgets.md").read_text()
    section = page.partition("## A widget's state in Python")[2].partition("\n## ")[0]
    names = {}
    for code in re.findall(r"```python\n(.*?)```", section, re.DOTALL):
        exec(code, names)
    assert names["again"].state == names["scene"].state and names["kept"]["element"] == 2
    assert capsys.readouterr().out.startswith("40 -38\n")
    assert names["angles"].any() and names["lab"].state["power"] == 15
