"""The laboratory's two widgets, drawn in Node, and the laboratory's state in Python."""

import re

import numpy as np
import pytest
from matplotlib.colors import to_hex
from numpy.testing import assert_allclose

import sixdma
from sixdma import widgets
from sixdma.model.elements import polarization_gain
from sixdma.model.geometry import rotation_matrix
from sixdma.paper.figures import Recipe
from sixdma.plots import LINE_STYLES
from sixdma.widgets.assembly import SCRIPTS
from tests.widgets.test_scripts import javascript

DRAW = """async (folder, name, fields, data, states, button) => {
  const view = (await import(`${folder}/views/${name}.js`)).default;
  const { markup } = await import(`${folder}/shell/markup.js`);
  const pages = [];
  let result;
  for (let state of states) {
    if (button) state = { ...state, ...view.buttons[button].press(state, data) };
    result = await view.prepare(state, data, (job, ...each) => m[job](...each), result);
    pages.push([markup(view, state, data, { fields, result }).html, state]);
  }
  return pages;
}"""


@pytest.fixture
def lab():
    return widgets.laboratory()


def drawn(box, changes, button=None):
    """The HTML and the state, for each of some changes to the widget's state."""
    view, states = box.children[0], [box.state | each for each in changes]
    case = [SCRIPTS.as_uri(), view.name, view.fields, view.data, states, button]
    return javascript(DRAW, [case])[0]


def shown(html, name):
    """A number, and the half-width of its interval if it has one."""
    texts = re.search(f'"{name}">(.*?)</b>(?: <small>± (.*?)<)?', html).groups()
    plain = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    return [float(text.replace("×10", "e").translate(plain)) for text in texts if text]


def pictures(html):
    """The panel, the rates and their chart, all the paths, and the view along one."""
    return html.split('<svg class="picture"')[1:]


def rod(picture, colour):
    """The direction of the first rod of a colour, as a unit vector to the right and up."""
    pattern = rf'points="([^"]*)" fill="none" stroke="var\(--{colour}\)" stroke-width="[4-9]'
    ends = np.array(re.split("[ ,]", re.search(pattern, picture)[1]), float).reshape(2, 2)
    along = (ends[1] - ends[0]) * [1, -1]
    return along / np.linalg.norm(along)


def test_the_rods_are_the_packages_dipole_and_receiver_seen_along_the_path(lab):
    lab.set(range=60, board=2, alpha=25, beta=-40, gamma=30, path=1)
    for html, state in drawn(lab, [{"site": i, "slant1_2": 25 * i} for i in range(6)]):
        lab.state = state
        rho, p = lab.paths.directions[0, 1], lab.paths.polarizations[0, 1].real
        R = rotation_matrix(lab.poses.angles[2])
        right = np.cross(rho, [0, 0, 1])  # for an upright eye that looks along the path
        eye = np.array([right, np.cross(right, rho)])
        *_, paths, along = pictures(html)
        for colour, vector in [("blue", p), ("antenna", R[:, 2])]:
            seen = eye @ vector
            assert abs(rod(along, colour) @ seen) / np.linalg.norm(seen) > 0.999
        assert abs(shown(html, "share")[0] - 100 * polarization_gain(R, rho, p) ** 2) <= 0.5
        # The slant's knob is alone, so it hides no path's knob.
        assert re.findall('data-grip="(.*?)"', along) == ["slant"] and '"slant"' not in paths


@pytest.mark.parametrize(("button", "cosine"), [("crossed", 0), ("aligned", 1)])
def test_a_crossed_receiver_looks_crossed_in_every_picture(lab, button, cosine):
    lab.set(users=1, paths=1, range=60, **{f"beta{n}": 35 for n in (1, 2, 3, 4)})
    x, y, z = lab.paths.directions[0, 0]
    lab.set(az1_1=np.degrees(np.arctan2(x, y)), el1_1=-np.degrees(np.arcsin(z)))  # straight ahead
    [(html, state)] = drawn(lab, [{}], button)
    lab.state = state
    R, paths = rotation_matrix(lab.poses.angles[0]), lab.paths
    match = polarization_gain(R, paths.directions[0, 0], paths.polarizations[0, 0])
    panel, *_, sky, along = pictures(html)
    cosines = [match, *(rod(panel, "antenna") @ rod(each, "blue") for each in (along, sky))]
    assert_allclose(np.abs(cosines), cosine, atol=0.02)
    rate = sixdma.solve(lab.scenario, paths, poses=lab.poses).sum_rate
    assert_allclose(shown(html, "hand"), rate, rtol=0.05)  # two figures, however small it is


def test_as_printed_every_rate_of_every_sweep_has_its_figures():
    box, names = widgets.experiment(), ("sub-connected-fixed", "fully-digital-fixed")
    box.set(reading=1, **{name: name in names for name in sixdma.SCHEMES})
    for i, figure in enumerate(box.children[0].data["figures"]):
        result = Recipe(figure["name"], reading="printed", draws=4, schemes=names).compute()
        pages = drawn(box, [{"figure": i, "point": j} for j in range(len(result.values))])
        for name in names:
            means, halves = np.transpose([shown(html, name) for html, _ in pages])
            assert_allclose(means, result[name].mean(axis=-1), rtol=0.05)
            assert halves.all()


def test_the_first_curves_have_the_figures_colours_and_no_two_are_alike():
    box = widgets.experiment()
    [(html, state)] = drawn(box, [{}])
    colours = [to_hex(LINE_STYLES[name]["color"]) for name in sixdma.SCHEMES if state[name]]
    assert set(re.findall("--light:(#\\w+)", pictures(html)[0])) == set(colours)
    assert len(set(colours)) == len(colours) == 3


def test_the_laboratory_starts_on_the_packages_draw_and_takes_a_designs_poses(lab):
    lab.set(site=7, users=4, paths=3, region=1.3, range=33, power=15, board=1)
    scenario = sixdma.Scenario(
        users=4, paths=3, region_wavelengths=1.3, rotation_deg=33, power_dbm=15
    )
    paths = scenario.draw(0, 8)[7]
    assert lab.scenario == scenario
    for name in ("directions", "gains", "polarizations"):
        assert_allclose(getattr(lab.paths, name), getattr(paths, name), atol=1e-12)
    lab.poses = design = sixdma.solve(scenario, paths)
    assert_allclose(lab.poses, [design.centers, design.angles], atol=1e-12)
    assert_allclose(lab.state["beta"], np.degrees(design.angles[1, 1]))


def test_the_sliders_are_the_chosen_sub_arrays_angles_whichever_is_given(lab):
    lab.set(beta=10, beta3=-5)
    lab.set(board=1, beta=10)
    lab.state = lab.state | {"gamma": 7, "alpha2": 3}
    lab.state = lab.state | {"board": 2}
    assert_allclose(np.degrees(lab.poses.angles), [[0, 10, 0], [3, 10, 7], [0, -5, 0], [0, 0, 0]])
    assert [lab.state[key] for key in ("alpha", "beta", "gamma")] == [0, -5, 0]


def test_a_new_draw_has_no_changes_and_fewer_users_move_the_choice(lab):
    lab.set(az1_1=20, user=2)
    lab.set(site=1, el1_1=5, users=2)
    assert [lab.state[key] for key in ("az1_1", "el1_1", "user")] == [0, 5, 1]


HOME = sixdma.Scenario().home


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("state", {"beta": 55}, "beta1 is 55, but range = 20 limits it to ±20"),
        ("state", {"region": 1}, "x2 is 0.8, but region = 1 limits it to ±0.5"),
        ("state", {"beta": 5, "beta1": 6}, "the same angle"),
        ("state", {"path": 2}, "does not exist: path is 2"),
        ("poses", (HOME + np.array([0, 0.1, 0]), None), "out of the panel"),
        ("poses", (None, np.ones((4, 3))), "outside its range"),
        ("poses", (None, np.zeros((2, 4, 3))), "one draw"),
    ],
)
def test_an_impossible_state_is_refused_whole(lab, name, value, cause):
    lab.set(x2=0.8)
    before = lab.state
    with pytest.raises(sixdma.InputError, match=cause):
        setattr(lab, name, value)
    assert lab.state == before
