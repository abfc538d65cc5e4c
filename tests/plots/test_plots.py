"""The plots of a sweep, of a design and of the paper's figures."""

from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure

import sixdma
from sixdma import Scenario, solve
from sixdma.extensions.site_evaluation import ARRAYS
from sixdma.paper.figures import Recipe
from sixdma.plots import LINE_STYLES, RED, panels
from sixdma.plots.chart import plot_chart
from sixdma.plots.design import draw_panel
from sixdma.plots.plan import draw_rates

DEFAULT = Scenario()


def test_plots_take_axes_drop_their_bands_and_zoom():
    swept = sixdma.sweep(DEFAULT, "users", [1, 2], ["sub-connected-fixed"], draws=3, jobs=1)
    with_bands, without, panel, near, other, whole = (figure := Figure()).subplots(6)
    assert sixdma.plot_sweep(swept, ax=with_bands) is figure
    sixdma.plot_sweep(swept, ax=without, bands=False)
    assert (len(with_bands.collections), len(without.collections), len(without.lines)) == (1, 0, 1)

    paths = sixdma.Paths([[[0.5, 0.75**0.5, 0]]], [[1e-4]], [[[0, 0, 1]]])  # at an azimuth of 60°
    result = solve(DEFAULT, paths)
    assert sixdma.plot_design(DEFAULT, paths, result, ax=[panel, near]) is figure
    sixdma.plot_design(DEFAULT, paths, result, ax=[other, whole], zoom=False)
    assert np.allclose([near.axis(), whole.axis()], [[45, 75, -15, 15], [-90, 270, -90, 90]])
    assert len(panel.patches) == 8


def test_a_figure_says_on_its_face_what_was_changed():
    def face(**options):
        recipe = Recipe(6, draws=2, schemes=["sub-connected-fixed"], **options)
        return panels.plot_figure(recipe, recipe.compute(jobs=1)).get_suptitle()

    assert "Changed" not in face(changes={"users": 4})
    said = face(changes={"users": 2, "noise_dbm": -70.5}, reading="printed", seed=3)
    assert all(word in said for word in ("users=2", "noise_dbm=-70.5", "as printed", "seed 3"))


def test_every_scheme_has_a_panel_and_sliding_does_not_share_one_with_turning():
    labels = (*sixdma.SCHEMES, "mine")
    groups = panels.groups(sixdma.Sweep("users", (1,), labels, np.ones((1, 10, 2)))).values()
    assert sorted(label for group in groups for label in group) == sorted(labels[1:])
    assert not any("position" in str(group) and "orientation" in str(group) for group in groups)


def test_a_legend_of_your_own_finds_the_curves():
    ax = Figure().subfigures(1).add_subplot()
    figure = sixdma.plot_sweep(sixdma.Sweep("users", (1, 2), ("a", "b"), np.ones((2, 2, 3))), ax)
    assert [text.get_text() for text in ax.legend().get_texts()] == ["a", "b"]
    assert type(figure) is Figure


def test_a_bare_design_is_drawn_with_its_rates():
    scenario = sixdma.Scenario(users=1)
    result = sixdma.solve(scenario, paths := scenario.draw())
    design = sixdma.Design(result.centers, result.angles, result.analog, result.digital)
    titles = [ax.get_title() for ax in sixdma.plot_design(scenario, paths, design).axes]
    assert f"1: {result.sum_rate:.2f} bit/s/Hz" in titles


def test_each_antenna_is_a_red_rod_at_its_place_and_along_its_axis():
    ax, angles = Figure().add_subplot(), np.radians([[0, 90, 0]] * 4)  # the axes lie along +x
    draw_panel(ax, DEFAULT, SimpleNamespace(centers=DEFAULT.home, angles=angles))
    rods = np.array([line.get_xydata() for line in ax.lines if line.get_color() == RED])
    x, _, z = DEFAULT.offsets.T
    places = DEFAULT.home[:, None, ::2] + np.c_[z, -x]
    assert np.allclose(rods.mean(axis=1), places.reshape(16, 2))
    assert np.allclose(np.sign((rods[:, 1] - rods[:, 0]).round(9)), [1, 0])


def test_a_scheme_keeps_its_look_in_the_rates_of_a_plan():
    ax = Figure().add_subplot()
    draw_rates(ax, SimpleNamespace(rates=dict.fromkeys(ARRAYS, np.arange(3.0))))
    drawn = dict(zip(ARRAYS, ax.lines, strict=True))
    schemes = {"region centres": "sub-connected-fixed", "new poses every time": "6dma"}
    for name, scheme in schemes.items():
        for key in ("color", "linestyle", "marker"):
            assert drawn[name].properties()[key] == LINE_STYLES[scheme][key]


def chart_of(labels, scale=1.0):
    rates = scale * np.random.default_rng(0).uniform(1, 2, (3, len(labels), 2))
    figure = plot_chart(sixdma.Sweep("power_dbm", (0, 10, 20), tuple(labels), rates))
    figure.draw_without_rendering()
    return figure, rates.mean(axis=-1)


def test_a_chart_has_the_papers_seven_curves_under_its_names():
    figure, means = chart_of(list(sixdma.SCHEMES))
    (ax,), (legend,) = figure.axes, figure.legends
    drawn = {t.get_text(): line for t, line in zip(legend.get_texts(), ax.lines, strict=True)}
    expected = {
        "Proposed 6DMA": "6dma",
        "Unpolarized 6DMA": "unpolarized",
        "Sub-connected-FA": "sub-connected-fixed",
        "Fully-connected-FA": "fully-connected-fixed",
        "Fully-digital-FA": "fully-digital-fixed",
        "Fully-digital-MA with flexible position": "fully-digital-position",
        "Fully-digital-MA with flexible orientation": "fully-digital-orientation",
    }
    assert drawn.keys() == expected.keys()
    for name, scheme in expected.items():
        assert np.allclose(drawn[name].get_ydata(), means[:, list(sixdma.SCHEMES).index(scheme)])
    assert len({(line.get_marker(), line.get_linestyle()) for line in ax.lines}) == 7  # in grey
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Power budget $P$ (dBm)", "Sum rate (bit/s/Hz)")


@pytest.mark.parametrize(
    "labels", [["6dma"], list(sixdma.SCHEMES), [*sixdma.SCHEMES, "_mine, at $5 or $6"]]
)
def test_a_chart_and_its_legend_fit_a_journals_column(labels):
    figure, _ = chart_of(labels)
    box = figure.get_tightbbox()
    assert figure.get_figwidth() == 3.5 and box.x1 <= 3.5 and min(box.x0, box.y0) >= 0
    assert not figure.legends[0].get_window_extent().overlaps(figure.axes[0].get_tightbbox())
    assert len(labels) < 10 or figure.legends[0].get_texts()[-1].get_text() == labels[-1]


def test_a_chart_of_very_small_rates_names_their_unit():
    figure, means = chart_of(["6dma"], 1e-6)
    assert figure.axes[0].get_ylabel() == "Sum rate ($10^{-6}$ bit/s/Hz)"
    assert np.allclose(figure.axes[0].lines[0].get_ydata(), 1e6 * means[:, 0])
