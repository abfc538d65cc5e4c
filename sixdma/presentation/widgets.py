"""The book's five widgets. They need the extra ``widgets``.

Controls are tied to a view in the browser, so they respond with or without a kernel.
"""

import functools
import re
from collections.abc import Callable, Mapping
from importlib import resources
from typing import Any, ParamSpec

import numpy as np

from sixdma.experiments.statistics import margin
from sixdma.experiments.sweep import Sweep
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.schemes.solve import solve
from sixdma.solvers.settings import Settings

try:
    import anywidget
    import ipywidgets
    import traitlets
except ImportError:
    AVAILABLE = False
else:
    AVAILABLE = True

Arguments = ParamSpec("Arguments")
LABEL_WIDTH = {"description_width": "9.5em"}


def optional(build: Callable[Arguments, Any]) -> Callable[Arguments, Any]:
    """Let a chapter run on where the widgets' libraries are missing."""

    @functools.wraps(build)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Any:
        if AVAILABLE:
            return build(*args, **kwargs)
        print("To see this widget, install its libraries: pip install anywidget ipywidgets")
        return None

    return wrapper


def script(name: str) -> str:
    """The text of a file in ``js``."""
    return (resources.files("sixdma.presentation") / "js" / name).read_text(encoding="utf-8")


def assemble(name: str, controls: dict[str, Any], data: Any, attempt: str, notice: str) -> Any:
    """A view, its controls, and what to try with them."""
    # anywidget takes one module, so the three are joined and their imports dropped.
    joined = "\n".join(script(f"{part}.js") for part in ("mathematics", "drawing", name))
    links = {
        key: (control, "index" if isinstance(control, ipywidgets.Dropdown) else "value")
        for key, control in controls.items()
    }
    state = {key: getattr(*link) for key, link in links.items()} | {"names": [*links], "data": data}
    members: dict[str, Any] = {key: traitlets.Any().tag(sync=True) for key in state}
    members |= {"_esm": re.sub(r"(?m)^import .*;$", "", joined), "_css": script("widgets.css")}
    view = type(name.title(), (anywidget.AnyWidget,), members)(**state)
    for key, link in links.items():
        ipywidgets.jslink(link, (view, key))
    hints = ipywidgets.HTML(f"<b>Try:</b> {attempt} <b>Notice:</b> {notice}").add_class("hints")
    grid = ipywidgets.Box(list(controls.values())).add_class("controls")
    return ipywidgets.VBox([view, grid, hints]).add_class("sixdma-widget")


def slider(name: str, value: int, low: int, high: int, step: int = 1) -> Any:
    """A labelled slider over whole numbers."""
    return ipywidgets.IntSlider(value, low, high, step, description=name, style=LABEL_WIDTH)


def menu(name: str, options: list[str]) -> Any:
    """A labelled menu."""
    return ipywidgets.Dropdown(options=options, description=name, style=LABEL_WIDTH)


def angle_sliders(values: tuple[int, int, int], limit: int) -> dict[str, Any]:
    """Sliders for α, β and γ."""
    names = {"alpha": "α, about x (°)", "beta": "β, about y (°)", "gamma": "γ, about z (°)"}
    pairs = zip(names.items(), values, strict=True)
    return {key: slider(name, value, -limit, limit) for (key, name), value in pairs}


@optional
def polarization() -> Any:
    """One dipole, one path and one receiver."""
    link = {
        "elevation": slider("Path elevation (°)", 20, -90, 90),
        "azimuth": slider("Path azimuth (°)", 90, 0, 180),
        "slant": slider("Receiver slant (°)", -20, -90, 90),
    }
    return assemble(
        "polarization",
        angle_sliders((0, 25, 0), 90) | link,
        None,
        "turn the receiver until it hears nothing, then win the signal back with β.",
        "the pattern hardly changes. Polarization alone can silence a link.",
    )


@optional
def rotation() -> Any:
    """A sub-array, its axes and its matrix, in either order of the three turns."""
    order = menu("Order", ["Rz Ry Rx (the paper's)", "Rx Ry Rz"])
    return assemble(
        "rotation",
        angle_sliders((20, 30, -25), 90) | {"order": order},
        {"offsets": Scenario().offsets.tolist()},
        "switch the order. Then set β to 90°, and move α and γ in turn.",
        "the orders agree when only one angle is used, and at β = 90° two sliders do one job.",
    )


@optional
def landscape(scenario: Scenario, paths: Paths) -> Any:
    """The first user's gain over one region, for dipoles and linear polarizations."""
    rays = [
        {"direction": rho.tolist(), "polarization": p.real.tolist(), "gain": [g.real, g.imag]}
        for rho, p, g in zip(
            paths.directions[0], paths.polarizations[0], paths.gains[0].tolist(), strict=True
        )
    ]
    controls = {
        "paths": slider("Paths", min(6, len(rays)), 1, len(rays)),
        **angle_sliders((0, 0, 0), 60),
        "polarized": ipywidgets.Checkbox(True, description="Model polarization", indent=False),
    }
    reach = scenario.region_wavelengths / 2
    return assemble(
        "landscape",
        controls,
        {"paths": rays, "offsets": scenario.offsets.tolist(), "reach": reach},
        "go from one path to two, and on to many. Then turn β, and switch polarization off.",
        "one path is flat and two make stripes. Without polarization the best spot is elsewhere.",
    )


@optional
def replay(scenario: Scenario, paths: Paths) -> Any:
    """Algorithm 2 on one draw, iteration by iteration, under both rules for the boundary."""
    runs = []
    for boundary in ("halve", "project"):
        last = solve(scenario, paths, settings=Settings(boundary=boundary)).iterations
        limits = (Settings(boundary=boundary, max_iterations=j) for j in range(last + 1))
        results = (solve(scenario, paths, settings=settings) for settings in limits)
        keys = ("centers", "angles", "rates")
        runs.append([{key: getattr(r, key).round(6).tolist() for key in keys} for r in results])
    controls = {
        "iteration": slider("Iteration", 0, 0, max(map(len, runs)) - 1),
        "boundary": menu("At a boundary", ["halve (the paper)", "project"]),
    }
    layout = {"home": scenario.home.tolist(), "offsets": scenario.offsets.tolist()}
    return assemble(
        "replay",
        controls,
        {"runs": runs, "reach": scenario.region_wavelengths / 2, **layout},
        "step through the first ten iterations, go to the end, and switch the rule.",
        "most of the rate comes early, and the sub-arrays stay near where they began.",
    )


@optional
def cost(sweeps: Mapping[str, Sweep]) -> Any:
    """Compare curves, from a sweep over evenly spaced, whole powers for each kind of receiver."""
    first = next(iter(sweeps.values()))
    powers = [int(power) for power in first.values]
    data = {
        "powers": powers,
        "labels": first.labels,
        "means": [each.mean.tolist() for each in sweeps.values()],
        "margins": [np.nan_to_num(margin(s.rates), posinf=0).tolist() for s in sweeps.values()],
    }
    power = slider("Power (dBm)", powers[-1], powers[0], powers[-1], powers[1] - powers[0])
    return assemble(
        "cost",
        {"power": power, "receiver": menu("Receivers", list(sweeps))},
        data,
        "switch to vertical receivers, and back. Then lower the power.",
        "the loss depends on the receivers, and fitting the beams again wins much of it back.",
    )
