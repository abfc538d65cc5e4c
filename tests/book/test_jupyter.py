"""The widgets in JupyterLab, with a kernel, under ipywidgets 8 and under Colab's 7.7."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import jupytext
import nbformat
import pytest
from jupytext import TextFileContentsManager

from book.addresses import LOCAL
from book.folds import pair
from tests.book.jupyterlab import Notebook, serve
from tests.conftest import ROOT, lacking, python

TILT, SIDEWAYS, ROLL = "Tilt from path", "Sideways tilt", "Roll β"


@pytest.fixture(scope="session")
def version7(tmp_path_factory):
    folder, pins = tmp_path_factory.mktemp("version7"), Path(__file__).with_name("ipywidgets7.txt")
    run = python("-m", "pip", "install", "--no-deps", "--no-compile", "-t", folder, "-r", pins)
    if run.returncode:
        lacking(f"ipywidgets 7.7 could not be installed: {run.stderr}")
    return folder


@pytest.fixture(scope="module", params=[7, 8])
def lab(request, browser, tmp_path_factory):
    packages = request.getfixturevalue("version7") if request.param == 7 else None
    screen = {"viewport": {"width": 1280, "height": 800}, "reduced_motion": "reduce"}
    with (
        serve(tmp_path_factory.mktemp("lab"), packages) as address,
        browser.new_context(**screen) as context,
    ):
        notebook = Notebook(context.new_page(), address)
        start = "import ipywidgets\nfrom sixdma import widgets"
        assert notebook.python("int(ipywidgets.__version__[0])", start) == request.param
        yield notebook


def test_the_controls_the_view_and_python_follow_each_other(lab):
    lab.show("w = widgets.shadow()\nw.set(swing=10)\nw.set(swing=20, miss=5)\ndisplay(w, w)", 2)
    lab.until(lambda: lab.shown(TILT) + lab.shown(SIDEWAYS), [20, 20, 5, 5])
    at_20 = lab.words()

    lab.type(TILT, 60, "Tab")
    lab.until(lambda: lab.python("w.state['swing']"), 60)
    at_60 = lab.words()
    assert at_60[0] == at_60[1] != at_20[0] and lab.shown(TILT) == [60, 60]

    sent = lab.sent()
    lab.python(after="w.set(swing=-40, miss=30)\nw.state = {'swing': 20, 'miss': 5}")
    lab.until(lambda: (lab.words(), lab.shown(TILT)), (at_20, [20, 20]))
    assert lab.sent() == sent  # an answer to the first change could undo the second

    lab.python(after="w.set(swing=20.4)")
    lab.until(lambda: lab.words() != at_20, True)
    assert lab.python("w.state['swing']") == 20.4 and lab.shown(TILT) == [20, 20]


def test_a_program_may_set_a_control_or_a_trait_of_the_view(lab):
    lab.show("""w = widgets.shadow()
view, (tilt, sideways) = w.children[0], w.children[1].children
tilt.value, view.miss = 50, 7
w.set(orbit=0)
w""")
    every = "w.state['swing'], view.swing, tilt.value, w.state['miss'], view.miss, sideways.value"
    lab.until(lambda: lab.python(every), (50, 50, 50, 7, 7, 7))
    lab.python(after="view.swing, sideways.value = -15, 12")
    lab.until(lambda: lab.python(every), (-15, -15, -15, 12, 12, 12))
    assert lab.shown(TILT) + lab.shown(SIDEWAYS) == [-15, 12]


def test_a_sliders_rounding_error_leaves_an_exact_state_alone(lab):
    lab.show("""from sixdma.widgets.assembly import assemble, slider
controls = {"swing": slider("Fine", 3, 0, 6, 0.01), "miss": slider("Coarse", 0, 0, 45)}
w = assemble("shadow", controls, None, "", "")
w""")
    lab.python(after="w.set(swing=2.004)")  # version 8 reports this slider's 2 as 1.999…
    lab.until(lambda: lab.shown("Fine"), [2])
    lab.type("Coarse", 5)
    lab.until(lambda: lab.python("w.state['swing'], w.state['miss']"), (2.004, 5))


def test_a_fast_drag_never_goes_back(lab):
    lab.show("w = widgets.shadow()\nw.set(swing=-90)\nw")
    lab.python(after="seen = []\nw.children[0].observe(lambda c: seen.append(c.new), 'swing')")
    lab.drag(lab.handle(TILT), 300, steps=40)
    lab.until(lambda: lab.python("w.state['swing'], w.children[0].swing"), (90, 90))
    seen = lab.python("seen")
    assert seen == sorted(seen) and lab.shown(TILT) == [90]


def test_the_laboratory_limits_its_slider_and_gives_python_its_poses(lab):
    lab.show("w = widgets.laboratory()\nw.set(range=20)\nw")
    roll = "w.state['beta1'], w.children[1].children[2].value"
    for _ in range(2):  # the second time, the state does not change
        lab.type(ROLL, 55)
        lab.until(lambda: (lab.shown(ROLL), lab.python(roll)), ([20], (20, 20)))
    at_limit = lab.handle(ROLL).bounding_box()["x"]
    lab.drag(lab.handle(ROLL), 100)
    lab.until(lambda: (lab.shown(ROLL), lab.handle(ROLL).bounding_box()["x"]), ([20], at_limit))

    lab.drag(lab.root.locator('[data-grip="board2"]'), 0, -15)
    lab.until(lambda: lab.python("w.state['board'], w.state['z2'] > 0"), (1, True))
    assert lab.shown(ROLL) == [0]
    assert lab.root.locator("select option:checked").text_content().split() == ["sub-array", "2"]


def test_the_picture_stays_in_view_under_what_to_try_and_plays_without_the_kernel(lab):
    lab.show("widgets.polarization()")
    stage, hint = lab.root.locator(".stage"), lab.root.locator(".try")
    hint.scroll_into_view_if_needed()
    assert hint.bounding_box()["y"] < stage.bounding_box()["y"]
    lab.root.locator(".controls").evaluate("(e) => e.scrollIntoView({ block: 'end' })")
    top = lab.page.locator(".jp-WindowedPanel-outer").bounding_box()["y"]
    assert hint.bounding_box()["y"] < top <= stage.bounding_box()["y"] + 1

    lab.root.locator('[data-action="play"]').dispatch_event("click")
    for _ in range(3):
        frame = stage.inner_html()
        lab.until(lambda frame=frame: stage.inner_html() != frame, True)
    assert lab.sent() == 0


def test_a_figures_chart_takes_the_place_that_was_kept_for_it(lab):
    lab.show("""from unittest.mock import patch
from sixdma.teaching.figure_page import FigurePage
page = FigurePage("power", lambda made: widgets.shadow())
print("Under the chart")
with patch("sixdma.teaching.results.make"):
    page.fill({})""")
    first, second = lab.page.locator(".jp-OutputArea-output").all_inner_texts()
    assert TILT in first and second.strip() == "Under the chart"


def test_the_install_cell_changes_nothing_beside_ipywidgets_7(
    built, version7, monkeypatch, tmp_path
):
    classic = tmp_path / "notebook-6.5.7.dist-info"  # stands for a package that version 7 requires
    classic.mkdir()
    (classic / "METADATA").write_text("Metadata-Version: 2.1\nName: notebook\nVersion: 6.5.7\n")
    cells = nbformat.read(built / "_sources/notebooks/geometry.ipynb", 4).cells
    (code,) = (cell.source for cell in cells if cell.id == "install")
    commands = []
    with monkeypatch.context() as patch:
        patch.setattr("importlib.util.find_spec", lambda name: None)
        patch.setattr(subprocess, "run", lambda command, check: commands.append(command))
        exec(code.replace(LOCAL, f"{built.as_uri()}/"), {})
    env = os.environ | {"PYTHONPATH": f"{version7}{os.pathsep}{tmp_path}"}
    run = python(*commands[0][1:], "--dry-run", "--no-index", "--report", "-", env=env)
    assert run.returncode == 0, run.stderr
    assert [each["metadata"]["name"] for each in json.loads(run.stdout)["install"]] == ["sixdma"]


def test_a_paired_chapter_opens_folded_and_a_save_leaves_its_source(tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    source = Path(shutil.copy(ROOT / "notebooks/geometry.py", tmp_path))
    jupytext.write(jupytext.read(source), source)  # as this version of jupytext writes it
    before = source.read_text()
    pair(source)
    files = TextFileContentsManager(root_dir=str(tmp_path))
    opened = files.get("geometry.ipynb")
    cells = [c for c in opened["content"].cells if "hide-input" in c.metadata.get("tags", [])]
    assert cells and all(cell.metadata.jupyter.source_hidden for cell in cells)
    files.save(opened, "geometry.ipynb")
    assert source.read_text() == before
