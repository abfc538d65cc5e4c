"""The landing widget and the polarization scene, as Node draws them."""

import re

import numpy as np
import pytest

import sixdma
from sixdma import widgets
from sixdma.model.elements import pattern_gain, transmit_polarization
from sixdma.model.geometry import direction, rotation_matrix, spherical_basis
from sixdma.widgets.assembly import SCRIPTS
from tests.widgets.test_scripts import javascript

DRAW = f"""async (name, described, changes, narrow) => {{
  const view = (await import(`{SCRIPTS.as_uri()}/views/${{name}}.js`)).default;
  const {{ markup }} = await import("{SCRIPTS.as_uri()}/shell/markup.js");
  const {{ decode, fieldsOf, initial }} = await import("{SCRIPTS.as_uri()}/shell/state.js");
  const fields = fieldsOf(view, described);
  const asked = typeof changes === "string" ? decode(name, fields, changes) : changes;
  const state = {{ ...initial(fields), ...asked }};
  const {{ html, grips }} = markup(view, state, null, {{ fields, narrow }});
  const turning = (grip) => [0, 30, 60].map((slant) => grips[grip].at({{ ...state, slant }}));
  return {{ html, state, knobs: ["receiver", "dial"].map(turning) }};
}}"""


def drawn(name, states, narrow=False):
    fields = getattr(widgets, name)().children[0].fields
    return javascript(DRAW, [[name, fields, state, narrow] for state in states])


def random_states(name, count):
    fields, rng = getattr(widgets, name)().children[0].fields, np.random.default_rng(0)
    return [
        {key: rng.integers(field["min"], field["max"] + 1) for key, field in fields.items()}
        for _ in range(count)
    ]


def pictures(html):
    return re.findall(r'<svg class="picture".*?</svg>', html, re.DOTALL)


def polylines(picture, colour=r"\w+"):
    found = re.findall(rf'<polyline points="([^"]*)"[^>]*stroke="var\(--{colour}\)"', picture)
    return [np.array([point.split(",") for point in each.split()], float) for each in found]


def sense(points):
    """1 if a curve bends anticlockwise on the screen, where y is down, and −1 if clockwise."""
    x, y = (np.array(points) - points[0]).T
    return np.sign(x[1:] @ y[:-1] - x[:-1] @ y[1:])


def test_the_landing_wave_is_wide_at_each_pose_that_the_reader_is_led_to():
    first = widgets.wave().children[0].fields["slant"]["value"]
    for each in drawn("wave", [{"beta": tilt, "slant": tilt} for tilt in (0, 90, -90, first)]):
        scene = pictures(each["html"])[0]
        (start, end), curve = polylines(scene, "ink")[0], max(polylines(scene, "field"), key=len)
        across = (end - start) @ [[0, 1], [-1, 0]] / np.linalg.norm(end - start)
        assert np.ptp(curve @ across) > 0.2 * np.linalg.norm(end - start), each["state"]


@pytest.mark.parametrize("name", ["wave", "polarization"])
def test_the_view_along_the_path_is_never_the_scenes_mirror_image(name):
    start, *others = drawn(name, [{}, *random_states(name, 40)])
    assert sense(start["knobs"][0]) == -1  # a slant is clockwise, as in the small widgets
    for each in others:
        in_scene, end_on = map(sense, each["knobs"])
        from_sender = re.search("Seen from the sender", each["html"])
        assert in_scene == end_on == (-1 if from_sender else 1), each["state"]


def test_a_link_with_no_camera_has_the_released_one():
    (state,) = (each["state"] for each in drawn("polarization", ["?widget=polarization&beta=40"]))
    assert (state["orbit"], state["height"]) == (38, 16)


def test_an_elliptical_end_has_two_rods_and_shows_its_hand():
    cases = [(0, 45), (45, 45), (45, -45), (-20, 0)]
    found = drawn("polarization", [{"sent": sent, "heard": heard} for sent, heard in cases])
    for each, ellipticities in zip(found, cases, strict=True):
        for colour, ellipticity in zip(("antenna", "receiver"), ellipticities, strict=True):
            curves = polylines(pictures(each["html"])[0], colour)
            rods = [c for c in curves if len(c) == 2 and np.linalg.norm(c[1] - c[0]) > 20]
            assert len(rods) == (2 if ellipticity else 1)
            assert {sense(c) for c in curves if len(c) > 2} == {np.sign(ellipticity)} - {0}


def test_a_null_of_a_sender_with_two_rods_is_not_said_to_be_a_dipoles():
    one, two = drawn("polarization", [{"beta": 0, "elevation": 90, "sent": e} for e in (0, 45)])
    assert "along its own axis" in one["html"] and "along its own axis" not in two["html"]


def shares(state):
    """The pattern's share of its peak power, and the textbook's polarization efficiency."""
    element = [
        sixdma.Element("dipole"),
        sixdma.Element("dipole", slant_deg=45),
        sixdma.Element("tr38901"),
    ][state["element"]]
    angle = {key: np.radians(value) for key, value in state.items()}
    matrix = rotation_matrix(np.array([angle["alpha"], angle["beta"], angle["gamma"]]))
    path = angle["elevation"], angle["azimuth"]
    south, east = spherical_basis(*path)
    field = transmit_polarization(matrix, direction(*path), element).real
    between = np.arctan2(field @ east, field @ south) - angle["slant"]
    a, b = 2 * angle["sent"], 2 * angle["heard"]
    taken = (1 + np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(2 * between)) / 2
    peak = 10**0.8 if state["element"] == 2 else 1.5
    return pattern_gain(matrix, direction(*path), element) ** 2 / peak, taken


def test_the_scenes_numbers_and_remarks_hold_for_pattern_and_polarization_together():
    meanings = {
        "null of the pattern": lambda sent, taken: sent < 1e-3,
        "faces away": lambda sent, taken: sent < 2e-3,
        "null of polarization": lambda sent, taken: sent > 0 and taken < 1e-3,
        "only the phase": lambda sent, taken: np.isclose(taken, 0.5),
        "and the path is at": lambda sent, taken: sent * taken > 0.999,
        "but the path is not": lambda sent, taken: taken > 0.999 and sent < 0.9995,
    }
    upright = {"beta": 0, "slant": 0}
    chosen = [
        *(upright | {"elevation": elevation} for elevation in (0, 80, 89)),
        {"beta": 70},
        {"heard": 45},
        {"sent": -45, "heard": 45},
    ]
    met = set()
    for each in drawn("polarization", [*chosen, *random_states("polarization", 40)]):
        sent, taken = shares(each["state"])
        shown = dict(re.findall(r'data-quantity="(\w+)">([^<]*)', each["html"]))
        assert abs(float(shown["radiated"]) - 100 * sent) < 0.51
        assert abs(float(shown["taken"]) - 100 * taken) < 0.51
        assert abs(float(shown["share"]) - 100 * sent * taken) < 0.051
        for words in filter(each["html"].__contains__, meanings):
            assert meanings[words](sent, taken), (words, each["state"])
            met.add(words)
    assert met == set(meanings)


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("name", ["wave", "polarization"])
def test_no_line_crosses_a_name_and_none_leaves_its_picture(name, narrow):
    for each in drawn(name, [{}, *random_states(name, 30)], narrow):
        for picture in pictures(each["html"])[: 2 if name == "wave" else 1]:
            corner = np.array(re.search(r'viewBox="-(\S+) -(\S+)', picture).groups(), float)
            steps = [np.linspace(c[:-1], c[1:], 30).reshape(-1, 2) for c in polylines(picture)]
            points = np.vstack(steps)
            names = re.findall(
                r'<text transform="translate\((\S+) (\S+)\)[^>]*>([^<]{2,})', picture
            )
            names = [each for each in names if each[2] not in ("roll", "pitch", "yaw")]
            assert len(names) == 2 and (abs(points) < corner).all()
            for *middle, words in names:
                middle, half = np.array(middle, float), [3.5 * len(words), 6]
                assert (abs(middle) + half <= corner).all(), (words, each["state"])
                assert (abs(points - middle) > half).any(axis=1).all(), (words, each["state"])
