import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import sixdma
from sixdma.model.elements import pattern_gain, polarization_gain, transmit_polarization
from sixdma.model.geometry import direction, rotation_matrix, spherical_basis
from sixdma.presentation.widgets import script

WIDGETS = ["index", "polarization", "geometry", "field-response", "algorithm", "unpolarized"]
DEFAULT = sixdma.Scenario()


def shown(page, name):
    return float(page.locator(f'[data-quantity="{name}"]').inner_text().replace("−", "-"))


def set_slider(page, label, value):
    slider = page.locator(".widget-slider", has_text=label)
    slider.locator(".widget-readout").fill(str(value))
    slider.locator(".widget-readout").press("Enter")


def test_the_javascript_is_the_packages_mathematics(browser):
    rng, paths, page = np.random.default_rng(0), DEFAULT.draw(), browser.new_page()
    rays = [
        {"direction": rho.tolist(), "polarization": p.real.tolist(), "gain": [g.real, g.imag]}
        for rho, p, g in zip(
            paths.directions[0], paths.polarizations[0], paths.gains[0], strict=True
        )
    ]
    run = """async ([source, angles, center, [elevation, azimuth], rays, offsets]) => {
      const m = await import(`data:text/javascript,${encodeURIComponent(source)}`);
      const R = m.rotation(angles);
      return { R, reversed: m.rotation(angles, true), ...m.sphericalFrame(elevation, azimuth),
        ...m.dipole(R, rays[0].direction, rays[0].polarization),
        powers: [true, false].map((on) => m.landscape(rays, R, offsets, on)(center)) };
    }"""
    for angles, center, path in rng.uniform(-3, 3, (30, 3, 3)):
        inputs = [
            angles.tolist(),
            center.tolist(),
            path[:2].tolist(),
            rays,
            DEFAULT.offsets.tolist(),
        ]
        js = page.evaluate(run, [script("mathematics.js"), *inputs])
        R, rho, p = rotation_matrix(angles), paths.directions[0, 0], paths.polarizations[0, 0]
        h = [
            sixdma.channel(paths, [center], [angles], DEFAULT.offsets, polarized=on)
            for on in (True, False)
        ]
        expected = {
            "R": R,
            "reversed": Rotation.from_euler("XYZ", angles).as_matrix(),
            "rho": direction(*path[:2]),
            **dict(zip(["theta", "phi"], spherical_basis(*path[:2]), strict=True)),
            "sent": transmit_polarization(R, rho),
            "pattern": pattern_gain(R, rho),
            "match": polarization_gain(R, rho, p),
            "product": pattern_gain(R, rho) * polarization_gain(R, rho, p),
            "powers": [(abs(each[0]) ** 2).mean() for each in h],
        }
        assert js.keys() == expected.keys()
        for name, value in expected.items():
            assert_allclose(js[name], value, rtol=1e-10, err_msg=name)


@pytest.mark.parametrize("name", WIDGETS)
def test_every_control_moves_the_view_by_keyboard_on_a_dark_phone(visit, name):
    page = visit(f"notebooks/{name}", width=390, theme="dark")
    widget = page.locator(".sixdma-widget")
    assert widget.evaluate(
        "e => e.scrollWidth <= e.clientWidth + 1 && e.getBoundingClientRect().right <= 390"
    )
    assert widget.evaluate("e => getComputedStyle(e).backgroundColor") == "rgb(27, 34, 43)"
    assert "Try:" in widget.inner_text() and "Notice:" in widget.inner_text()
    assert widget.locator(".readout[aria-live]").inner_text()
    assert widget.locator("svg:not([aria-label])").count() == 0

    controls = widget.locator(".controls").locator(".noUi-handle, select, input").all()
    assert len(controls) == widget.locator(".controls > *").count() >= 2
    for control in controls:
        before = widget.locator(".panels").inner_html()
        keys = {"SELECT": "ArrowDown", "INPUT": "Space", "DIV": "ArrowRight"}
        key = keys[control.evaluate("e => e.tagName")]
        at_end = control.evaluate("e => e.ariaValueNow && e.ariaValueNow === e.ariaValueMax")
        control.press("ArrowLeft" if at_end else key)
        page.wait_for_function(
            "old => document.querySelector('.panels').innerHTML !== old", arg=before, timeout=5000
        )


def test_the_landing_page_shows_its_widget_in_the_first_screen_and_the_null_can_be_found(visit):
    page = visit("notebooks/index", width=1280, height=720)
    box = page.locator(".sixdma-widget .controls").bounding_box()
    assert box["y"] + box["height"] <= 720
    for label, value in [("α", 10), ("γ", -30), ("azimuth", 70)]:
        set_slider(page, label, value)
    theta, phi, slant = np.radians([20, 70, -20])
    receiver = np.dot([np.cos(slant), np.sin(slant)], spherical_basis(theta, phi))
    paths = sixdma.Paths([[direction(theta, phi)]], [[1]], [[receiver]])
    h = sixdma.channel(paths, np.zeros((1, 3)), np.radians([[10, 25, -30]]), np.zeros((1, 3)))
    assert_allclose(shown(page, "product"), h.real.item(), atol=5e-4)

    assert page.locator(".found").count() == 0
    for label, value in [("α", 0), ("β", 0), ("slant", 90)]:
        set_slider(page, label, value)
    assert shown(page, "product") == 0 and "cross" in page.locator(".found").inner_text()
    set_slider(page, "elevation", 90)
    assert "along the dipole" in page.locator(".found").inner_text()
    assert "NaN" not in page.locator(".panels").inner_html()


def test_the_rotation_widget_shows_equation_1(visit):
    page = visit("notebooks/geometry")
    set_slider(page, "β", -50)
    matrix = [[shown(page, f"R{i}{j}") for j in range(3)] for i in range(3)]
    assert_allclose(matrix, rotation_matrix(np.radians([20, -50, -25])), atol=5e-4)


def test_the_landscape_shows_the_gain_at_its_best_spot(visit):
    page = visit("notebooks/field-response")
    set_slider(page, "Paths", 12)
    paths = sixdma.Scenario(paths=12).draw()
    grid = np.stack(np.meshgrid(np.linspace(-1, 1, 81), 0, np.linspace(-1, 1, 81)), -1).reshape(
        -1, 1, 3
    )
    h = sixdma.channel(paths, grid, np.zeros((1, 3)), DEFAULT.offsets)[:, 0]
    decibels = 10 * np.log10((abs(h) ** 2).mean(axis=1) / (abs(paths.gains[0]) ** 2).sum())
    expected = [decibels.max(), *grid[decibels.argmax(), 0, ::2]]
    assert_allclose([shown(page, name) for name in ("best", "x", "z")], expected, atol=5.1e-3)


def test_the_replay_shows_algorithm_2s_history(visit):
    page, history = visit("notebooks/algorithm"), sixdma.solve(DEFAULT, DEFAULT.draw()).history
    for j in (0, 1, 17):
        set_slider(page, "Iteration", j)
        assert_allclose(shown(page, "sum"), history[j], atol=5.1e-4)


def test_the_cost_widget_shows_the_schemes_rates(visit, built):
    page = visit("notebooks/unpolarized")
    set_slider(page, "Power", 10)
    page.locator(".sixdma-widget select").select_option("vertical")
    record = json.loads((built.parent / "figures" / "power.json").read_text())
    scenario = sixdma.Scenario(polarization="vertical")
    paths = scenario.draw(record["seed"], max(2, record["draws"] // 4))
    for name in ("6dma", "unpolarized"):
        assert_allclose(
            shown(page, name), sixdma.solve(scenario, paths, name).sum_rate.mean(), atol=5.1e-3
        )
