"""A figure's live chart for recipes other than the book's, run in Node as the page runs it."""

import html
import json
import re
import shlex
import unicodedata

import numpy as np
import pytest

import sixdma
from sixdma import widgets
from sixdma.cli.main import main
from sixdma.experiments.sweep import Sweep
from sixdma.paper.figures import Recipe
from sixdma.widgets.assembly import SCRIPTS
from tests.widgets.test_scripts import javascript

DIGITAL = "fully-digital-fixed"
FINISH = f"""async (fields, data, changes) => {{
  const load = (name) => import(`{SCRIPTS.as_uri()}/${{name}}.js`);
  const [{{ default: view }}, {{ markup }}, {{ fieldsOf, initial }}] = await Promise.all(
    ["views/figure", "shell/markup", "shell/state"].map(load));
  const state = {{ ...initial(fieldsOf(view, fields)), ...changes }};
  let [result, solved] = [null, 0];
  const ask = (job, points, ...rest) => ((solved += points.length), m[job](points, ...rest));
  do result = await view.prepare(state, data, ask, result);
  while (result.partial);
  return [markup(view, state, data, {{ fields, result }}).html, solved];
}}"""


def view_of(name, **options):
    recipe = Recipe(name, **{"draws": 2} | options)
    return widgets.figure([(recipe, recipe.compute(jobs=1))]).children[0]


def finished(view, **changes):
    """The chart's HTML when all draws are done, and how many problems were solved for it."""
    ((markup, solved),) = javascript(FINISH, [[view.fields, view.data, changes]])
    assert not re.search("NaN|Infinity|undefined|null", markup)
    return markup, solved


def quantity(markup, name):
    return re.search(f'data-quantity="{name}">([^<]*)', markup)[1]


def test_a_change_to_a_recipe_gives_the_numbers_of_the_command_that_is_shown(tmp_path):
    changes = {"users": 10, "subarrays": (3, 1), "noise_dbm": -90, "rotation_deg": 72.55}
    view = view_of("power", seed=5, schemes=[DIGITAL], reading="printed", changes=changes)
    assert (view.users, view.rotation_deg) == (10, 72.55) and "power_dbm" not in view.fields
    markup, _ = finished(view, users=3, region_wavelengths=0.30000000000000004, polarization=3)
    command = re.sub("<.*?>", "", re.search("<code data-command>.*</code>", markup)[0])
    words = shlex.split(html.unescape(command))
    assert {"users=3", "region_wavelengths=0.3", "polarization=circular"} <= set(words)
    assert main([*words[1:], "--jobs", "1", "--out", str(tmp_path)]) == 0
    mean = np.loadtxt(tmp_path / "power.csv", delimiter=",", skiprows=1, usecols=2)[4]  # 10 dBm
    exponent = re.search("sum rate in 10⁻(.) bit", markup)[1]
    assert quantity(markup, DIGITAL) == f"{mean * 10 ** unicodedata.digit(exponent):.2f}"


def test_equal_points_are_solved_once_and_hidden_curves_not_at_all():
    view = view_of("rotation", schemes=["6dma", DIGITAL])
    assert finished(view)[1] == 0
    assert finished(view, users=1)[1] == 2 * (7 + 1)  # a fixed array does not depend on ζ
    assert finished(view, users=1, shown=[False, True])[1] == 2
    assert finished(view, users=1, shown=[False, True], gain=True)[1] == 2 * (7 + 1)
    assert finished(view_of("region", schemes=[DIGITAL]), rotation_deg=40)[1] == 0


@pytest.mark.parametrize("receivers", ["random", "horizontal"])
def test_horizontal_receivers_give_a_rate_of_zero_and_no_gain(receivers):
    # At this SNR, the rounding error of a rotating array is far above `ZERO_RATE`.
    turning, changes = "fully-digital-orientation", {"polarization": receivers, "power_dbm": 30}
    view = view_of("users", schemes=["unpolarized", turning], changes=changes)
    assert quantity(finished(view, polarization=2)[0], turning) == "0"
    assert quantity(finished(view, polarization=2, gain=True)[0], turning) == "not defined"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"solver": "joint"}, "joint solver"),
        ({"changes": {"element": "tr38901"}}, "dipole"),
        ({"changes": {"downtilt_deg": 10}}, "tilt"),
        ({"changes": {"boundary": "project"}}, "default settings"),
        ({"seed": 2**32}, "seeds"),
        ({"schemes": [sixdma.Curve("<img src=x>")]}, "schemes"),
    ],
)
def test_a_recipe_that_the_page_cannot_solve_has_no_controls(options, cause):
    recipe, rates = Recipe("users", draws=1, **options), np.full((6, 2, 1), [[3.0], [2.0]])
    result = Sweep("users", recipe.figure.values, ("6dma", "<img src=x>"), rates)
    view = widgets.figure([(recipe, result)]).children[0]
    json.dumps(view.data, allow_nan=False)  # although one draw has an infinite interval
    markup, _ = finished(view, gain=True)
    assert not any("row" in field for field in view.fields.values())
    assert cause in markup and "<img" not in markup
    assert quantity(markup, "&#60;img src=x&#62;") == "+50%"


def test_many_draws_open_on_their_exact_mean_and_add_little_to_the_page():
    recipe = Recipe("convergence", draws=1000)
    rates = np.random.default_rng(0).uniform(size=(201, 3, 1000))
    result = Sweep("iteration", tuple(range(201)), ("0 dBm", "10 dBm", "20 dBm"), rates)
    view = widgets.figure([(recipe, result)]).children[0]
    assert len(json.dumps(view.data)) < 400_000 and view.data["draws"] >= 100
    markup, _ = finished(view)
    assert quantity(markup, "0 dBm") == f"{rates[-1, 0].mean():.2f}" and "1,000 draws" in markup


def test_an_empty_list_is_refused():
    with pytest.raises(sixdma.InputError, match="for each reading"):
        widgets.figure([])
