"""Tie ipywidgets controls to a view in the browser, so they respond with or without a kernel."""

import functools
import posixpath
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec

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
SCRIPTS = Path(__file__).with_name("js")
SHORT_NAMES = {
    "mathematics.js": "mathematics/model.js",
    "drawing.js": "drawing/svg.js",
    "widgets.css": "../widgets.css",
}


def optional(build: Callable[Arguments, Any]) -> Callable[Arguments, Any]:
    """Let a chapter continue if the widgets' libraries are missing."""

    @functools.wraps(build)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Any:
        if AVAILABLE:
            return build(*args, **kwargs)
        print("To see this widget, install its libraries: pip install anywidget ipywidgets")
        return None

    return wrapper


def script(name: str) -> str:
    """The text of a file in ``js``. A name with no folder is a view's, or one of `SHORT_NAMES`."""
    path = name if "/" in name else SHORT_NAMES.get(name, f"views/{name}")
    return (SCRIPTS / path).read_text(encoding="utf-8")


def modules(*names: str) -> dict[str, str]:
    """The texts of some modules, and of all that they import."""
    found, wanted = {}, list(names)
    while wanted:
        if (name := wanted.pop()) not in found:
            found[name] = script(name)
            paths = re.findall(r' from "(\.[^"]+)"', found[name])
            wanted += [posixpath.normpath(f"{name}/../{path}") for path in paths]
    return found


def _describe(control: Any) -> dict[str, Any]:
    """A control's first value and its limits, as a field of the view's state."""
    field = {"label": control.description, "value": control.value}
    if isinstance(control, ipywidgets.Checkbox):
        return field | {"kind": "switch"}
    if isinstance(control, ipywidgets.Dropdown):
        limits = {"min": 0, "max": len(control.options) - 1, "step": 1}
        return field | limits | {"value": control.index, "options": control.options}
    limits = {key: getattr(control, key) for key in ("min", "max", "step")}
    full_circle = (control.min, control.max) == (-180, 180)
    return field | limits | {"wraps": full_circle}


def assemble(name: str, controls: dict[str, Any], data: Any, try_hint: str, notice: str) -> Any:
    """The view ``js/views/NAME.js``, its controls, and what to try with them."""
    fields = {key: _describe(each) | {"row": i} for i, (key, each) in enumerate(controls.items())}
    needed = [f"views/{name}.js", "shell/mount.js"]
    if "async prepare(" in script(needed[0]):
        needed.append("shell/worker.js")
    state = {key: field["value"] for key, field in fields.items()}
    state |= {"name": name, "fields": fields, "data": data, "modules": modules(*needed)}
    members: dict[str, Any] = {key: traitlets.Any().tag(sync=True) for key in state}
    members |= {"_esm": script("shell/loader.js"), "_css": script("widgets.css")}
    view = type(name.title(), (anywidget.AnyWidget,), members)(**state)
    for key, control in controls.items():
        ipywidgets.jslink((control, "index" if "options" in fields[key] else "value"), (view, key))
    hints = ipywidgets.HTML(f"<b>Try:</b> {try_hint}<br><b>Notice:</b> {notice}").add_class("hints")
    grid = ipywidgets.Box(list(controls.values())).add_class("controls")
    return ipywidgets.VBox([view, grid, hints]).add_class("sixdma-widget")


def slider(name: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A labelled slider, over whole numbers unless its `step` is finer."""
    look = {"min": low, "max": high, "step": step, "description": name, "style": LABEL_WIDTH}
    if step >= 1:
        return ipywidgets.IntSlider(value, **look)
    return ipywidgets.FloatSlider(value, readout_format=".2f" if step >= 0.01 else ".3f", **look)


def menu(name: str, options: list[str], index: int = 0) -> Any:
    """A labelled menu."""
    return ipywidgets.Dropdown(options=options, index=index, description=name, style=LABEL_WIDTH)


def switch(name: str, value: bool) -> Any:
    """A labelled box to tick."""
    return ipywidgets.Checkbox(value, description=name, indent=False)


def angle_sliders(values: tuple[int, int, int], limit: int) -> dict[str, Any]:
    """Sliders for α, β and γ."""
    names = {"alpha": "Pitch α (°)", "beta": "Roll β (°)", "gamma": "Yaw γ (°)"}
    pairs = zip(names.items(), values, strict=True)
    return {key: slider(name, value, -limit, limit) for (key, name), value in pairs}


def position_sliders(x: float, z: float, max_shift: float) -> dict[str, Any]:
    """Sliders for a position on the panel."""
    pairs = {"x": x, "z": z}.items()
    return {
        key: slider(f"{key} (wavelengths)", at, -max_shift, max_shift, 0.01) for key, at in pairs
    }
