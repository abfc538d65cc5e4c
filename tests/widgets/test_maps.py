"""What the widgets with maps draw, in Node, against the package."""

import base64
import io
import itertools
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from scipy.stats import spearmanr

import sixdma
from sixdma import reference, widgets
from sixdma.widgets.assembly import SCRIPTS
from tests.widgets.test_scripts import javascript

DEFAULT = sixdma.Scenario()
PATHS = DEFAULT.draw()


def module(path):
    return f'(await import("{SCRIPTS.as_uri()}/{path}.js"))'


def drawn(widget, states, name=None):
    """A widget's HTML in each of some states."""
    view = widget.children[0]
    function = f"""async (described, data, states) => {{
      const view = {module(f"views/{name or view.name}")}.default;
      const {{ fieldsOf, initial }} = {module("shell/state")};
      const {{ markup }} = {module("shell/markup")};
      const fields = fieldsOf(view, described);
      const draw = (state) => markup(view, {{ ...initial(fields), ...state }}, data, {{ fields }});
      return states.map((state) => draw(state).html);
    }}"""
    return javascript(function, [[view.fields, view.data, states]])[0]


def points(html, tag, colour):
    """The corners of each polyline or polygon of a colour in the first picture."""
    pattern = rf'<{tag} points="([^"]*)"[^>]*var\(--{colour}\)'
    found = re.findall(pattern, html.partition("</svg>")[0])
    return [np.array([pair.split(",") for pair in each.split()], float) for each in found]


def knob(html, name):
    found = re.search(rf'data-grip="{name}".*?translate\((\S+) (\S+)\)', html, re.S)
    return np.array(found.groups(), float)


def first_map(html):
    """The top left corner of the first map, its side, and its brightness from the lowest row up."""
    pattern = r'<image x="(\S+)" y="(\S+)" width="(\S+)"[^>]*base64,([^"]*)'
    x, y, side, text = re.search(pattern, html).groups()
    image = Image.open(io.BytesIO(base64.b64decode(text)))
    return np.array([x, y], float), float(side), np.array(image.convert("L"))[::-1]


def surrogate_of(centers, angles, precoder, fitted=None):
    h = sixdma.channel(PATHS, centers, angles, DEFAULT.offsets) / DEFAULT.noise_mw**0.5
    received = h.conj() @ precoder
    return reference.surrogate(received, *fitted) if fitted else reference.slack(received)


@pytest.mark.parametrize("make", [widgets.landscape, widgets.gradients])
def test_the_sub_array_has_its_true_size_and_never_leaves_its_map(make):
    scenario = sixdma.Scenario(rotation_deg=60)
    ends = itertools.product([-1, 1], [-1, 1], [0, 60], [-60, -45, 0, 45], [0, -60])
    states = [dict(zip(["x", "z", "alpha", "beta", "gamma"], each, strict=True)) for each in ends]
    pictures = drawn(make(scenario, PATHS), states)
    middles = np.array([np.mean(points(html, "polyline", "antenna"), (0, 1)) for html in pictures])
    scale = np.ptp(middles[:, 0]) / 2
    for state, html, middle in zip(states, pictures, middles, strict=True):
        corner, side, _ = first_map(html)
        rods = points(html, "polyline", "antenna")
        marks = np.vstack([*rods, *points(html, "polyline", "white"), knob(html, "roll")])
        assert (marks > corner).all() and (marks < corner + side).all()
        angles = np.radians([state[key] for key in ("alpha", "beta", "gamma")])
        arms = reference.antenna_positions(np.zeros(3), angles, scenario.offsets)
        wanted = scale * arms[:, ::2] * [1, -1]
        assert_allclose(np.mean(rods, axis=1) - middle, wanted, atol=0.15)


def test_the_landscape_is_the_packages_power_on_one_scale_for_every_roll_in_range():
    rolls = [-60, -20, 35]
    states = [{"beta": beta, "paths": 6, "x": 1} for beta in rolls]
    powers, shades = [], []
    widget = widgets.landscape(sixdma.Scenario(rotation_deg=60), PATHS)
    for beta, html in zip(rolls, drawn(widget, states), strict=True):
        corner, side, brightness = first_map(html)
        scale = knob(html, "antenna")[0] - corner[0] - side / 2
        places = (((np.arange(len(brightness)) + 0.5) / len(brightness) - 0.5) * side / scale)[::8]
        centers = np.array([[x, 0, z] for z in places for x in places])
        h = sixdma.channel(PATHS, centers, np.radians([0, beta, 0]) + 0 * centers, DEFAULT.offsets)
        powers.append((abs(h[0]) ** 2).reshape(-1, 4).mean(axis=1))
        shades.append(brightness[::8, ::8].ravel())
    assert spearmanr(np.ravel(powers), np.ravel(shades)).statistic > 0.999


def test_the_landscapes_phasors_keep_their_origin_and_are_as_long_as_their_bars():
    states = [{"x": x, "z": z, "beta": -20} for x, z in [(0, 0), (0.7, -0.4), (-1, 1)]]
    parts = PATHS.directions, PATHS.gains, PATHS.polarizations
    alone = [sixdma.Paths(*(part[:1, [path]] for part in parts)) for path in range(4)]
    pose = [[0, 0, 0]], np.radians([[0, -20, 0]]), DEFAULT.offsets
    wanted = np.array([abs(sixdma.channel(each, *pose)[0, 0]) for each in alone])
    origins = []
    for html in drawn(widgets.landscape(DEFAULT, PATHS), states):
        second, colours = html.partition("</svg>")[2], ["blue", "orange", "green", "red"]
        tails = np.array([points(second, "polyline", colour)[0][0] for colour in colours])
        heads, bars = zip(*(points(second, "polygon", colour) for colour in colours), strict=True)
        lengths = np.linalg.norm([head[0] for head in heads] - tails, axis=1)
        for found in (lengths, np.ptp(bars, axis=1)[:, 0]):
            assert_allclose(found / found.max(), wanted / wanted.max(), atol=0.005)
        origins.append(tails[0])
    assert not np.ptp(origins, axis=0).any()


def test_the_view_named_landscape_takes_an_isotropic_antenna_too():
    (html,) = drawn(widgets.stripes(), [{"x": 0.3}], "landscape")
    assert f'"power">{2 * np.cos(np.pi * 0.3 / 2) ** 2:.2f}<' in html and "NaN" not in html


def test_a_crest_is_where_a_paths_wave_is_at_its_maximum():
    rho, gain, z, time = PATHS.directions[0], np.exp(0.7j), 0.4, 0.3
    cases = [[{"direction": each, "gain": [gain.real, gain.imag]}, z, time, 3] for each in rho]
    found = javascript(f"async (...each) => {module('views/stripes')}.crests(...each)", cases)
    for each, crests in zip(rho, found, strict=True):
        ends = np.insert(np.reshape(crests, (-1, 2)), 2, z, axis=1)
        h = gain * reference.field_response(ends, each[None]).conj()
        assert_allclose(h.conj() * np.exp(2j * np.pi * time), 1, atol=1e-9)
        assert_allclose(np.diff(ends[::2] @ each), 1)  # none is missing


def test_the_pink_arrows_are_the_surrogates_gradients():
    precoder, first = sixdma.solve(DEFAULT, PATHS, "sub-connected-fixed").precoder, np.eye(4)[:, :1]
    fitted = surrogate_of(DEFAULT.home, 0 * DEFAULT.home, precoder)

    def value(pose):
        return surrogate_of(DEFAULT.home + first * pose[:3], first * pose[3:], precoder, fitted)

    states = [{"x": 0.2, "z": 0.1, "beta": 0}, {"x": -0.6, "z": 0.8, "beta": 10}]
    for state, html in zip(states, drawn(widgets.gradients(DEFAULT, PATHS), states), strict=True):
        pose = np.array([state["x"], 0, state["z"], 0, np.radians(state["beta"]), 0])
        x, _, z, _, beta, _ = (value(pose + e) - value(pose - e) for e in 1e-6 * np.eye(6))
        curved, straight = (head[0] for head in points(html, "polygon", "pink"))
        right, down = straight - knob(html, "board")
        assert_allclose(np.arctan2(-down, right), np.arctan2(z, x), atol=0.01)
        assert np.sign(curved[0] - knob(html, "roll")[0]) == np.sign(beta)


def test_the_replays_maps_are_the_surrogates_that_the_sub_arrays_climb():
    data, places, j = widgets.replay(DEFAULT, PATHS).children[0].data, [-1, 0.1, 0.7], 2
    function = f"async (...each) => {module('views/replay')}.surrogates(...each)"
    (maps,) = javascript(function, [[data, data["runs"][0], j, places]])
    before, after = (
        sixdma.solve(DEFAULT, PATHS, settings=sixdma.Settings(max_iterations=cap))
        for cap in (j, j + 1)
    )
    fitted = surrogate_of(before.centers, before.angles, before.precoder)
    centers, angles = before.centers.copy(), before.angles.copy()
    for n, found in enumerate(maps):
        wanted = []
        for z, x in itertools.product(places, places):
            centers[n] = DEFAULT.home[n] + [x, 0, z]
            wanted.append(surrogate_of(centers, angles, after.precoder, fitted))
        # The page holds the designs to four digits.
        assert_allclose(np.ravel(found["rows"]), wanted, atol=1e-3 * np.ptp(wanted))
        move, slide = (after.centers - before.centers)[n, ::2], np.array(found["slide"])[::2]
        assert move @ slide > 0.999 * np.linalg.norm(move) * np.linalg.norm(slide)
        centers[n], angles[n] = after.centers[n], after.angles[n]
    assert len(maps) == 4


def test_the_replay_has_no_maps_for_an_element_that_the_browser_lacks():
    scenario = sixdma.Scenario(element="tr38901", users=1, subarrays=(1, 1))
    (html,) = drawn(widgets.replay(scenario, scenario.draw()), [{"iteration": 1}])
    assert "<image" not in html and len(points(html, "polyline", "antenna")) == 4


@pytest.mark.parametrize("make", [widgets.landscape, widgets.gradients, widgets.replay])
def test_one_fixed_antenna_and_one_path_can_be_drawn(make):
    single = {"users": 1, "paths": 1, "subarrays": (1, 1), "antennas": (1, 1)}
    scenario = sixdma.Scenario(region_wavelengths=0, rotation_deg=0, **single)
    (html,) = drawn(make(scenario, scenario.draw()), [{}])
    assert not re.search("NaN|Infinity|undefined", re.sub('base64,[^"]*', "", html))
