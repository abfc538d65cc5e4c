"""The two readings of the paper's path variance, and the other points that it leaves open."""

import dataclasses
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from sixdma.model import checks
from sixdma.model.scenario import Scenario
from sixdma.model.settings import Settings

READINGS = {"usual": "usual link budget", "printed": "variance as printed"}
#: What can be set: every field of `Scenario` and of `Settings`, with its default.
DEFAULTS = dataclasses.asdict(Scenario()) | dataclasses.asdict(Settings())


def set_up(reading: str = "usual", /, **changes: Any) -> tuple[Scenario, Settings]:
    """The scenario and settings of a reading, with changes to any of their fields.

    ``"usual"`` gives a path the variance ρ₀ d^−α / L. ``"printed"`` squares ρ₀ d^−α, as the paper
    does, by doubling `path_gain_db` and `path_loss_exponent`, and switches `scale_free` on.
    """
    printed = checks.choice("reading", reading, READINGS) == "printed"
    for name in changes:
        checks.choice("field", name, DEFAULTS)
    changes = {"scale_free": printed} | changes
    for_settings = {name: value for name, value in changes.items() if hasattr(Settings, name)}
    for_scenario = {name: value for name, value in changes.items() if name not in for_settings}
    scenario, settings = Scenario(**for_scenario), Settings(**for_settings)
    if printed:
        gain_db = checks.number("path_gain_db, to be squared,", scenario.path_gain_db, -150, 150)
        alpha = checks.number(
            "path_loss_exponent, to be doubled,", scenario.path_loss_exponent, 0, 10
        )
        scenario = replace(scenario, path_gain_db=2 * gain_db, path_loss_exponent=2 * alpha)
    return scenario, settings


class Alternative(NamedTuple):
    """Another way to read one point: changes, for the schemes whose names contain `only`."""

    text: str
    changes: Mapping[str, Any]
    only: tuple[str, ...] = ("",)  # every name contains ""


ALTERNATIVES = {
    "vertical": Alternative("Vertical receivers", {"polarization": "vertical"}),
    "circular": Alternative("Circular receivers", {"polarization": "circular"}),
    "compact": Alternative(
        "Fixed antennas in a compact array",
        {"region_wavelengths": 0, "rotation_deg": 0, "pitch_wavelengths": 1},
        only=("fixed",),
    ),
    "alone": Alternative(
        "Fully-digital antennas move independently",
        {"subarrays": (4, 4), "antennas": (1, 1)},
        only=("digital-position", "digital-orientation"),
    ),
    "metres": Alternative(
        "Position step in metres",
        {"position_step": Settings.position_step / (Scenario().wavelength_mm / 1000) ** 2},
    ),
    "project": Alternative("Steps projected at a boundary", {"boundary": "project"}),
    "before": Alternative(
        "Orientation gradient before the move", {"orientation_gradient": "before"}
    ),
    "approximated": Alternative(
        "Fully-connected beams only approximated", {"connected": "approximated"}
    ),
    "refit": Alternative("Unpolarized beams optimised again", {"refit": True}),
}
