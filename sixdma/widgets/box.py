"""A widget in a notebook: its view, its ipywidgets controls, and its state in Python."""

import copy
from collections.abc import Mapping
from typing import Any

import anywidget
import ipywidgets
import traitlets

from sixdma.model.checks import InputError
from sixdma.widgets.fields import checked, snap


class Widget(ipywidgets.VBox):
    """A view, its controls and what to try. `traits` go to the view, with one for each control."""

    def __init__(
        self, traits: dict[str, Any], controls: dict[str, Any], files: dict[str, str]
    ) -> None:
        self._controls = {
            key: (control, "index" if isinstance(control, ipywidgets.Dropdown) else "value")
            for key, control in controls.items()
        }
        models = {key: (each.model_id, trait) for key, (each, trait) in self._controls.items()}
        traits = traits | {"control_models": models}  # js/shell/notebook.js ties them to the view
        members = {key: traitlets.Any().tag(sync=True) for key in traits} | files
        self._view = type(traits["name"].title(), (anywidget.AnyWidget,), members)(**traits)
        grid = ipywidgets.Box(list(controls.values())).add_class("controls")
        hints = ipywidgets.HTML("".join(traits["hints"])).add_class("hints")
        super().__init__([self._view, grid, hints])
        self.add_class("sixdma-widget")

    @property
    def state(self) -> dict[str, Any]:
        """A copy of all that the reader can change. Assign all or a part of it, as with `set`."""
        return copy.deepcopy(self._view.state)

    @state.setter
    def state(self, changes: Mapping[str, Any]) -> None:
        self.set(**changes)

    def set(self, **changes: Any) -> None:
        """Change a part of the state. If any value is refused, nothing changes."""
        fields = self._view.fields
        if unknown := [key for key in changes if key not in fields]:
            known = ", ".join(key for key in fields if "_" not in key)
            raise InputError(f"This widget has no setting {unknown[0]!r}. It has {known}.")
        state = self._changed({key: checked(key, fields[key], x) for key, x in changes.items()})
        before = self._view.state
        self._view.state = state  # first, or the browser would take the controls' rounded values
        for key, (control, trait) in self._controls.items():
            if key in changes or state[key] != before[key]:
                value = snap(fields[key], state[key])
                setattr(self._view, key, value)
                setattr(control, trait, value)

    def _changed(self, changes: dict[str, Any]) -> dict[str, Any]:
        """The state after some changes, each of which is within its own limits."""
        return self.state | changes
