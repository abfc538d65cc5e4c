"""The widgets of the results, and of the laboratory."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from scipy.special import stdtrit

from sixdma.experiments.statistics import margin
from sixdma.experiments.sweep import Sweep
from sixdma.model.scenario import Scenario
from sixdma.model.schemes import SCHEMES
from sixdma.paper.figures import FIGURES, PAPER_NAMES, paper_name
from sixdma.paper.readings import READINGS
from sixdma.plots import AXIS_LABELS, line_styles
from sixdma.widgets.assembly import angle_sliders, assemble, menu, optional, slider, switch
from sixdma.widgets.line_styles import for_svg

MOST_DRAWS = 500


def student_points(most: int) -> list[float]:
    """Entry n is the 97.5% point of Student's distribution for n draws, up to `most`."""
    return [0, 0, *stdtrit(np.arange(1, most), 0.975).round(9).tolist()]


@optional
def cost(sweeps: Mapping[str, Sweep]) -> Any:
    """Compare curves, from a sweep over evenly spaced, whole powers for each kind of receiver."""
    first = next(iter(sweeps.values()))
    powers = [int(power) for power in first.values]
    # A curve that is not a scheme may lie on one. Dashed and on top, it lets both be seen.
    styles = [
        style if label in SCHEMES else style | {"linestyle": "--", "zorder": 10}
        for label, style in line_styles(first.labels).items()
    ]
    data = {
        "powers": powers,
        "labels": first.labels,
        "names": [paper_name(label) for label in first.labels],
        "styles": [for_svg(style) for style in styles],
        "means": [each.mean.tolist() for each in sweeps.values()],
        "margins": [np.nan_to_num(margin(s.rates), posinf=0).tolist() for s in sweeps.values()],
    }
    power = slider("Power (dBm)", powers[-1], powers[0], powers[-1], powers[1] - powers[0])
    return assemble(
        "cost",
        {"power": power, "receiver": menu("Receivers", list(sweeps))},
        data,
        "switch to vertical receivers, and back. Then change the power.",
        "the loss depends far more on the receivers than on the power. With random receivers, "
        "optimising the beams again, for the true channel, recovers much of it.",
    )


def _scenario_sliders(users: int, paths: int, most_paths: int) -> dict[str, Any]:
    """Sliders for the five fields that the paper's figures sweep."""
    return {
        "power": slider("Power (dBm)", 10, -10, 30),
        "region": slider("Region D (λ)", 2, 0, 4, 0.1),
        "range": slider("Rotation ζ (°)", 20, 0, 60),
        "users": slider("Users K", users, 1, 6),
        "paths": slider("Paths L", paths, 1, most_paths),
    }


@optional
def laboratory() -> Any:
    """The whole system, solved in the page: the reader's poses against Algorithm 2's.

    The widget has a `scenario`, `paths` and `poses`, in the form that `sixdma.solve` takes.
    """
    from sixdma.widgets.laboratory_box import Laboratory  # it needs ipywidgets

    controls = {
        "board": menu("Sliders rotate", [f"sub-array {n}" for n in range(1, 5)]),
        **angle_sliders((0, 0, 0), 60),
        **_scenario_sliders(users=3, paths=2, most_paths=6),
        "site": slider("Channel (draw)", 0, 0, 99),
        "polarized": switch("Algorithm 2 models polarization", True),
    }
    return assemble(
        "laboratory",
        controls,
        {"defaults": asdict(Scenario())},
        "drag the sub-arrays, and roll one by its red knob, to raise your sum rate. Then run "
        "Algorithm 2.",
        "Algorithm 2 finds only a local maximum. You can search the whole movable region, so you "
        "can often reach a higher rate.",
        Laboratory,
    )


@optional
def experiment() -> Any:
    """One of Figures 4 to 8, computed in the page on the package's own draws."""
    figures = [
        {"name": name, "title": AXIS_LABELS[each.field].replace("$", ""), **asdict(each)}
        for name, each in FIGURES.items()
        if name != "convergence"
    ]
    # A stored notebook sorts its keys. So the site and a live notebook have the same order.
    schemes = {name: asdict(SCHEMES[name]) for name in sorted(SCHEMES)}
    ticked = ("6dma", "sub-connected-fixed", "fully-digital-position")  # red, black and blue
    styles = {name: for_svg(style) for name, style in line_styles(schemes).items()}
    controls = {
        "figure": menu("Sweep", [f"{f['name']} (Figure {f['number']})" for f in figures]),
        "reading": menu("Reading", list(READINGS.values())),
        "draws": slider("Draws", 100, 10, MOST_DRAWS, 10),
        "seed": slider("Seed", 0, 0, 99),
        **_scenario_sliders(users=4, paths=6, most_paths=12),
        # The reader uses the legend in their place. css/results.css depends on this order.
        **{name: switch(PAPER_NAMES[name], name in ticked) for name in schemes},
    }
    return assemble(
        "experiment",
        controls,
        {"figures": figures, "schemes": schemes, "styles": styles, "defaults": asdict(Scenario())}
        | {"student": student_points(MOST_DRAWS), "paperNames": PAPER_NAMES},
        "press Run, and watch the bands. Add a scheme from the list under the charts. Then change "
        "the reading, and run again.",
        "each band is a 95% confidence interval. With four times the draws, it is usually about "
        "half as wide.",
    )
