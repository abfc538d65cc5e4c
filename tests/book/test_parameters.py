"""The chapters on the figures: their order, their numbers, and other parameters from papermill."""

import json

import jupytext
import nbformat
import papermill
import pytest
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose

import sixdma
from sixdma.paper.figures import FIGURES
from tests.conftest import ROOT


def test_papermill_sets_a_figures_parameters(tmp_path):
    given = {"users": 8, "draws": 2, "subarrays": "[2,1]", "schemes": "6dma", "reading": "usual"}
    notebook = jupytext.read(ROOT / "notebooks" / "power.py")
    notebook.cells.append(nbformat.v4.new_code_cell("print(ax.lines[0].get_ydata().tolist())"))
    run = papermill.execute_notebook(notebook, None, given, kernel_name="python3", cwd=tmp_path)
    scenario = sixdma.Scenario(users=8, subarrays=(2, 1), power_dbm=-10)
    means = json.loads((tmp_path / "figures/power.json").read_text())["results"]["mean"]
    assert len(means) == 7
    assert_allclose(means[0], sixdma.solve(scenario, scenario.draw(0, 2)).sum_rate.mean())
    assert_allclose(json.loads(run.cells[-1].outputs[0].text), means)  # what the visible code drew
    outputs = [output for cell in run.cells for output in cell.get("outputs", [])]
    chart, report, *_ = (output.data for output in outputs if "data" in output)
    assert "widget-view" in str(chart) and "changed the parameters" in report["text/markdown"]


@pytest.mark.parametrize("name", FIGURES)
def test_the_figure_comes_first_and_then_the_report_and_at_last_the_code(built, name):
    page = BeautifulSoup((built / f"notebooks/{name}.html").read_text(), "html.parser").article
    first, second, *_ = page.select(
        ".sixdma-widget, table, .cell_input, img, section > p:not([class])"
    )
    assert f"Figure {FIGURES[name].number}." in first.select_one(".heading").text
    assert second.name == "p" and "filled in by the last cell" not in page.text
    call = "sixdma.solve(" if name == "convergence" else "sixdma.sweep("
    marks = ["We measure", "Why the curves", "noise_dbm = -80", call, "ax.plot("]
    places = [page.text.index(mark) for mark in marks]
    assert places == sorted(places)


def test_the_main_gain_has_one_value_in_the_book(built):
    record = json.loads((built.parent / "figures/power.json").read_text())
    scenario = sixdma.Scenario(power_dbm=20, path_gain_db=-80, path_loss_exponent=5.6)
    paths = scenario.draw(record["seed"], 5 * record["draws"])
    settings = sixdma.Settings(scale_free=True)
    moving, fixed = (
        sixdma.solve(scenario, paths, scheme, settings=settings).sum_rate
        for scheme in ("6dma", "sub-connected-fixed")
    )
    for name in ("index", "readings", "power", "claims"):
        page = BeautifulSoup((built / f"notebooks/{name}.html").read_text(), "html.parser").article
        assert f"{moving.sum() / fixed.sum() - 1:.0%}" in page.text, name
