"""The live chart of one of the paper's Figures 3 to 8."""

import base64
import math
import shlex
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from sixdma.experiments.statistics import gain, margin
from sixdma.experiments.sweep import Sweep
from sixdma.files.scenarios import as_toml
from sixdma.model.arrays import Floats
from sixdma.model.checks import InputError
from sixdma.model.design import ZERO_RATE
from sixdma.model.elements import Element, as_element
from sixdma.model.scenario import POLARIZATIONS, Scenario
from sixdma.model.schemes import SCHEMES
from sixdma.model.settings import SUM_RATE, Settings
from sixdma.paper.figures import PAPER_NAMES, Recipe, chart_curves, paper_name
from sixdma.paper.readings import DEFAULTS, READINGS
from sixdma.plots import AXIS_LABELS, line_styles
from sixdma.plots.panels import leading_curve
from sixdma.widgets.assembly import assemble, menu, optional, slider
from sixdma.widgets.line_styles import for_svg
from sixdma.widgets.results import student_points

MOST_DRAWS = 200  # that the page computes after a change
MOST_LETTERS = 350_000  # of the build's single draws, in the page
#: For each field: its slider's label, limits and step. The limits widen to hold a recipe's value.
SLIDERS = {
    "users": ("Users K", 1, 8, 1),
    "paths": ("Paths L", 1, 12, 1),
    "power_dbm": ("Power P (dBm)", -10, 30, 1),
    "rotation_deg": ("Rotation ζ (°)", 0, 60, 1),
    "region_wavelengths": ("Region D (λ)", 0, 4, 0.1),
}
POINT_NAMES = {
    "iteration": "iteration {}",
    "power_dbm": "$P$ = {} dBm",
    "region_wavelengths": "$D/λ$ = {}",
    "rotation_deg": "$ζ$ = {}°",
    "paths": "$L$ = {}",
    "users": "$K$ = {}",
}


@optional
def figure(made: Sequence[tuple[Recipe, Sweep]]) -> Any:
    """A figure as one chart, whose curves the page computes again when a parameter is changed.

    Parameters
    ----------
    made : a recipe and its result for each reading of one figure. The chart opens on the first.
    """
    if len({(recipe.name, result.labels, result.values) for recipe, result in made}) != 1:
        raise InputError("Give one figure's (recipe, result) for each reading, with equal curves.")
    recipe, result = made[0]
    # The legend has the paper's order, with a user's own curves last.
    labels = [label for label in PAPER_NAMES if label in result.labels]
    labels += [label for label in result.labels if label not in PAPER_NAMES]
    obstacle = next(filter(None, (_obstacle(each) for each, _ in made)), "")
    controls = {} if obstacle else _controls(recipe)
    draws = 0 if obstacle else _draws_to_send([each for _, each in made])
    values, default = list(result.values), DEFAULTS.get(result.field)
    data = {
        "number": recipe.figure.number,
        "subject": recipe.figure.subject,
        "field": result.field,
        "values": values,
        "across": AXIS_LABELS[result.field],
        "where": POINT_NAMES[result.field],
        "point": values.index(default) if default in values else len(values) - 1,
        "curves": _curves(recipe, result, labels, live=not obstacle),
        "lead": labels.index(leading_curve(result)),
        "readings": [_reading(*pair, labels, draws) for pair in made],
        "obstacle": obstacle
        and f"The parameters cannot be changed here, because the page's solver {obstacle}.",
        "start": {
            field: control.index if field == "polarization" else control.value
            for field, control in controls.items()
        },
        "polarizations": POLARIZATIONS,
        "draws": draws,
        "student": student_points(draws),
    }
    try_hint = "click the chart to read a point, and a name in the legend to hide its curve."
    notice = "all curves use the same random channels."
    if controls:
        try_hint += " Change a parameter, and your browser computes the new curves."
        notice = "the command above computes these curves with the package, on the same draws."
    return assemble("figure", controls, data, try_hint, notice)


def _obstacle(recipe: Recipe) -> str:
    """Why the page's solver cannot compute a recipe, or nothing if it can."""
    settings = replace(recipe.settings, scale_free=False)
    obstacles = {
        "has only Algorithm 2, and not the joint solver": recipe.solver != "paper",
        "maximises only the sum rate": recipe.goal != SUM_RATE,
        "has only the paper's schemes": not all(isinstance(s, str) for s in recipe.schemes),
        "has only the paper's dipole element": as_element(recipe.scenario.element) != Element(),
        "cannot tilt or rotate the whole panel": recipe.scenario.mounted,
        "has only the default settings of Algorithm 2": settings != Settings(),
        "takes only seeds below 2³²": recipe.seed >= 2**32,
    }
    return next((words for words, found in obstacles.items() if found), "")


def _controls(recipe: Recipe) -> dict[str, Any]:
    """A control for each parameter that the figure holds fixed, at the recipe's value."""
    left_out = {recipe.figure.field}
    if "pitch_wavelengths" in recipe.changes:  # a larger D or ζ might not fit that spacing
        left_out |= {"region_wavelengths", "rotation_deg"}
    controls = {}
    for field, (label, low, high, step) in SLIDERS.items():
        if field not in left_out:
            value = round(getattr(recipe.scenario, field), 2)
            limits = min(low, math.floor(value)), max(high, math.ceil(value))
            on_a_step = round(value / step, 6).is_integer()
            controls[field] = slider(label, value, *limits, step if on_a_step else 0.01)
    options = [f"{name} polarization" for name in POLARIZATIONS]
    chosen = POLARIZATIONS.index(recipe.scenario.polarization)
    return controls | {"polarization": menu("Receivers", options, chosen)}


def _curves(recipe: Recipe, result: Sweep, labels: list[str], live: bool) -> list[dict[str, Any]]:
    """Each curve's name and style, and if the page can compute it, its scheme."""
    styles, shown = line_styles(result.labels), chart_curves(result.labels)
    curves = {
        label: {
            "label": label,
            "name": paper_name(label),
            "style": for_svg(styles[label]),
            "shown": label in shown,
        }
        for label in labels
    }
    if live:
        changes: list[dict[str, float]] = [{}]
        if result.field == "iteration":  # Figure 3 has a curve for each scheme and power
            changes = [{recipe.figure.field: value} for value in recipe.figure.values]
        pairs = [(name, each) for name in dict.fromkeys(recipe.schemes) for each in changes]
        for label, (name, each) in zip(result.labels, pairs, strict=True):
            curves[label] |= {"scheme": asdict(SCHEMES[name]), "changes": each}
    return list(curves.values())


def _reading(recipe: Recipe, result: Sweep, labels: list[str], draws: int) -> dict[str, Any]:
    """One reading's estimates over all its draws, and what the page needs to compute `draws`."""
    zero_rate = _zero_rate(recipe.scenario)
    result = replace(result, rates=np.where(result.rates > zero_rate, result.rates, 0))
    reading: dict[str, Any] = {
        "name": READINGS[recipe.reading].capitalize(),
        "method": recipe.method,
        "command": recipe.command,
        "means": [[_short(x.mean(), margin(x)) for x in result[label]] for label in labels],
    }
    if result.field != "iteration" and len(labels) > 1:
        leading = result[leading_curve(result)]
        reading["gains"] = [list(map(_gain, leading, result[label])) for label in labels]
    if draws:
        changes = recipe.changes.items()
        reading |= {
            "scenario": asdict(recipe.scenario),
            "scaleFree": recipe.settings.scale_free,
            "zeroRate": zero_rate,
            "seed": recipe.seed,
            "draws": recipe.draws,
            "printed": recipe.reading == "printed",
            "names": None if recipe.schemes == recipe.all_schemes else recipe.schemes,
            "changes": {key: shlex.quote(f"{key}={as_toml(value)}") for key, value in changes},
            "rates": [" ".join(map(_pack, result[label].T[:draws])) for label in labels],
        }
    return reading


def _zero_rate(scenario: Scenario) -> float:
    """A lower rate is rounding error, which grows with the SNR. It is shown as zero."""
    snr_at_100_m_db = scenario.power_dbm - scenario.noise_dbm + scenario.path_gain_db
    snr_at_100_m_db -= 20 * scenario.path_loss_exponent
    return max(ZERO_RATE, 1e-10 * 10 ** (min(0, snr_at_100_m_db) / 10))


def _gain(rates: Floats, baseline: Floats) -> list[float | None]:
    """The paired gain and the half-width of its interval. There is none over a rate of zero."""
    if not baseline.any():
        return [None, None]
    value, _, high = gain(rates, baseline)
    return _short(value, high - value)


def _short(*numbers: Any) -> list[float | None]:
    """Numbers to seven figures. JSON has no infinity, which is the interval of one draw."""
    return [float(f"{x:.7g}") if np.isfinite(x) else None for x in numbers]


def _pack(rates: Floats) -> str:
    """One draw of one curve as 32-bit floats in Base64, without the repeats at its end."""
    length = 1 + np.flatnonzero(np.r_[True, rates[1:] != rates[:-1]])[-1]
    return base64.b64encode(rates[:length].astype("<f4").tobytes()).decode()


def _draws_to_send(results: Sequence[Sweep]) -> int:
    """How many of the first draws go into the page, so that old and new can be compared on them."""
    most = min(MOST_DRAWS, *(result.rates.shape[-1] for result in results))
    letters = [
        sum(len(_pack(curve)) + 1 for result in results for curve in result.rates[..., i].T)
        for i in range(most)
    ]
    fitting = int(np.searchsorted(np.cumsum(letters), MOST_LETTERS))
    return most if fitting == most else max(1, fitting - fitting % 10)
