"""What the widgets on beams, the surrogate, the multiplier and the loss draw, run in Node."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
from matplotlib.colors import to_hex
from numpy.testing import assert_allclose

from sixdma import reference, widgets
from sixdma.plots import LINE_STYLES
from sixdma.widgets.assembly import SCRIPTS
from tests.widgets.test_scripts import javascript


def drawn(widget, states, narrow=False):
    """The widget's HTML in each state, which is given by its changes from the first one."""
    view = widget.children[0]
    function = f"""async (fields, data, state, narrow) => {{
      const {{ markup }} = await import("{SCRIPTS.as_uri()}/shell/markup.js");
      const {{ default: view }} = await import("{SCRIPTS.as_uri()}/views/{view.name}.js");
      return markup(view, {{ trail: [], ...state }}, data, {{ fields, narrow }}).html;
    }}"""
    cases = [[view.fields, view.data, view.state | each, narrow] for each in states]
    return javascript(function, cases)


def shown(html, name):
    text = re.search(f'data-quantity="{name}">(.*?)<', html)[1].replace("×10", "e")
    return float(text.translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")))


def test_a_circuit_has_the_parts_of_its_analog_beamformer():
    analogs = [np.eye(8), np.ones((8, 2)), reference.analog_matrix(np.ones(8), 2)]
    for narrow in (False, True):
        pages = drawn(widgets.beams(), [{"wiring": i} for i in range(3)], narrow)
        for i, (html, analog) in enumerate(zip(pages, analogs, strict=True)):
            chains, shifters = analog.shape[1], np.count_nonzero(analog) if i else 0
            assert html.count(">RF<") == shown(html, f"chains{i}") == chains
            assert html.count('stroke="var(--green)"') == shown(html, f"shifters{i}") == shifters
            assert html.count('stroke="var(--antenna)"') == len(analog)


def test_the_small_rate_of_two_close_users_is_not_zero():
    [html] = drawn(widgets.beams(), [{"first": 0, "second": 1, "wiring": 0}])
    h = np.exp(1j * np.pi * np.outer(np.cos(np.radians([0, 1])), np.arange(8)))
    kept = 8 - abs(np.vdot(*h)) ** 2 / 8  # of a channel's gain, after zero forcing
    assert_allclose(shown(html, "rate"), 2 * np.log2(1 + 5 * kept), rtol=0.05)  # 2 digits


def test_zero_forcing_says_why_it_sends_nothing():
    cases = list(itertools.product([(0, 180), (70, 70), (0, 1), (70, 110)], range(3)))
    states = [{"first": a, "second": b, "wiring": wiring} for (a, b), wiring in cases]
    for (users, _), html in zip(cases, drawn(widgets.beams(), states), strict=True):
        h = np.exp(1j * np.pi * np.outer(np.cos(np.radians(users)), np.arange(8)))
        assert ("parallel" in html) == (np.linalg.matrix_rank(h, 1e-9) == 1)


def test_a_flat_surrogate_has_no_maximum():
    # At g = 0 only the interference at a second user depends on g.
    alone, shared = drawn(widgets.surrogate(), [{"g": 0}, {"g": 0, "neighbour": True}])
    assert "is flat" in alone and "maximum" not in alone
    assert shown(shared, "top") == 0


def test_a_reflection_is_named_only_if_there_is_one():
    without, reflected = drawn(widgets.beams(), [{"echo": 0}, {"echo": 50}])
    assert "reflect" not in without.lower() and "Reflected path" in reflected


def test_the_two_gains_are_to_scale_and_large_however_short_the_step():
    def received(g):
        return np.array([[g, 0], [1.5 * g, 4]])

    def rate(g):
        return np.log(1 + g**2) + np.log(1 + 16 / (1 + 2.25 * g**2))

    amplitudes = [0.001, 0.02, 1, 1.3, 2, 5]
    pages = drawn(widgets.surrogate(), [{"g": g, "neighbour": True} for g in amplitudes], True)
    for g, html in zip(amplitudes, pages, strict=True):
        fitted = reference.slack(received(g))
        values = [reference.surrogate(received(x), *fitted) for x in (-1, 0, 1)]
        parabola = np.polyfit([-1, 0, 1], values, 2)
        top = -parabola[1] / (2 * parabola[0])
        gains = np.array([np.polyval(parabola, top), rate(top)]) - rate(g)
        assert_allclose([shown(html, "promise"), shown(html, "gain")], gains, rtol=0.05)  # 2 digits
        bars = re.findall(r'data-bar="\w+"><polygon points="(.*?)"', html)
        heights = [np.ptp(np.array(re.findall(r",(\S+)", bar), float)) for bar in bars]
        assert heights[1] > 70
        assert_allclose(heights[0] / heights[1], gains[0] / gains[1], atol=0.003)


def test_a_cross_is_on_a_null_which_is_at_the_other_user_if_the_multiplier_is_zero():
    cases = list(itertools.product([20, 30, 40, 54, 65, 70], [0, 0.05, 0.3, 1]))
    pages = drawn(widgets.price(), [{"second": at, "price": price} for at, price in cases])
    for (second, price), html in zip(cases, pages, strict=True):
        users = np.array([85, second])
        h = np.exp(1j * np.pi * np.outer(np.cos(np.radians(users)), np.arange(4)))
        u, v = reference.slack(h.conj() @ h.T * np.sqrt(10 / 8))
        Psi = (1 + u) * abs(v) ** 2 * h.T @ h.conj()
        beams = np.linalg.pinv(Psi + price * np.eye(4), rcond=1e-10) @ ((1 + u) * v * h.T)
        # A beam's amplitude is a polynomial in exp(−jπ cos φ). Its nulls are the unit roots.
        roots = np.roots(beams[::-1, 0])
        nulls = np.degrees(np.arccos(-np.angle(roots[np.isclose(abs(roots), 1)]) / np.pi))
        assert_allclose(shown(html, "miss"), abs(nulls - second).min(), atol=0.051)
        assert price or shown(html, "miss") == 0


def test_a_scheme_has_its_colour_in_the_figures_and_a_small_rate_is_not_zero():
    labels, means = ["6dma", "unpolarized", "sub-connected-fixed"], np.array([4e-6, 1e-6, 3e-3])
    rates = np.ones((2, 1, 1)) * means[:, None] * [0.9, 1.1]
    sweep = SimpleNamespace(values=[0, 10], labels=labels, rates=rates, mean=rates.mean(axis=2))
    [html] = drawn(widgets.cost({"random": sweep}), [{}])
    assert_allclose([shown(html, label) for label in labels], means)
    assert shown(html, "loss") == 75
    for label in labels:
        colour = to_hex(LINE_STYLES[label]["color"])
        assert re.search(
            f'data-curve="{label}"[^>]*><g class="curve" style="--light:{colour}', html
        )
