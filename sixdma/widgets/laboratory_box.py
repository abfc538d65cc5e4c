"""The laboratory in a notebook: its state as the package's scenario, paths and poses."""

from typing import Any

import numpy as np

from sixdma.model.arrays import Floats
from sixdma.model.checks import InputError
from sixdma.model.design import Poses
from sixdma.model.geometry import direction, spherical_angles, spherical_basis
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.solving.arguments import as_poses
from sixdma.widgets.box import Widget
from sixdma.widgets.fields import ANGLES, MOST_PATHS, MOST_USERS, SUBARRAYS

# The state's keys: a row for each sub-array, and for each kind of change a row for each user.
POSE_KEYS = np.array([[f"{key}{n + 1}" for key in ("x", "z", *ANGLES)] for n in range(SUBARRAYS)])
PATH_KEYS = np.array(
    [
        [[f"{key}{k + 1}_{l + 1}" for l in range(MOST_PATHS)] for k in range(MOST_USERS)]
        for key in ("el", "az", "slant")
    ]
)


class Laboratory(Widget):
    """The widget of `laboratory`. Its sum rate is that of ``solve(scenario, paths, poses=poses)``.

    ``js/mathematics/site.js`` gives the state the same meaning in the browser.
    """

    @property
    def scenario(self) -> Scenario:
        """The base station that the sliders describe."""
        state = self.state
        return Scenario(
            power_dbm=state["power"],
            region_wavelengths=state["region"],
            rotation_deg=state["range"],
            users=state["users"],
            paths=state["paths"],
        )

    @property
    def paths(self) -> Paths:
        """The chosen draw of seed 0, with the reader's changes. No path goes behind the panel."""
        state = self.state
        drawn = self.scenario.draw(0, range(state["site"], state["site"] + 1))[0]
        elevation, azimuth = spherical_angles(drawn.directions)
        south, east = spherical_basis(elevation, azimuth)
        receivers = drawn.polarizations.real
        slant = np.arctan2((receivers * east).sum(axis=-1), (receivers * south).sum(axis=-1))

        changes = np.radians(_values(state, PATH_KEYS[:, : state["users"], : state["paths"]]))
        elevation = np.clip(elevation + changes[0], -np.pi / 2, np.pi / 2)
        azimuth = np.clip(azimuth + changes[1], 0, np.pi)
        slant = (slant + changes[2])[..., None]
        south, east = spherical_basis(elevation, azimuth)
        receivers = np.cos(slant) * south + np.sin(slant) * east
        return Paths(direction(elevation, azimuth), drawn.gains, receivers)

    @property
    def poses(self) -> Poses:
        """The reader's centres in wavelengths and angles in radians, each (4, 3).

        Assign ``(centers, angles)`` or a `Design`. The movable regions are flat, so a centre whose
        y is not 0 is refused, as is any other pose outside the limits of `scenario`.
        """
        values = _values(self.state, POSE_KEYS)
        centers = self.scenario.home.copy()
        centers[:, [0, 2]] += values[:, :2]
        return Poses(centers, np.radians(values[:, 2:]))

    @poses.setter
    def poses(self, poses: Any) -> None:
        scenario = self.scenario
        centers, angles = as_poses(scenario, poses)
        if centers.ndim > 2:
            raise InputError("The laboratory shows one draw. Give its poses, such as design[0].")
        values = np.hstack([(centers - scenario.home)[:, [0, 2]], np.degrees(angles)])
        limits = _limits(self.state)
        values = values.clip(-limits, limits)  # a pose on its limit may be beyond it by rounding
        self.set(**dict(zip(POSE_KEYS.ravel().tolist(), values.flat, strict=True)))

    def _changed(self, changes: dict[str, Any]) -> dict[str, Any]:
        """A state that the view's `object` accepts. Like its `settle`, but no pose is clipped."""
        before = self.state
        state = before | changes
        if state["site"] != before["site"]:  # the changes of the paths belong to one draw
            state = before | dict.fromkeys(PATH_KEYS.ravel().tolist(), 0) | changes

        for slider in ANGLES:
            own = f"{slider}{state['board'] + 1}"
            given = [key for key in (own, slider) if key in changes]
            if len(given) == 2:  # as in a whole state, of which one may have been edited
                given = [key for key in given if changes[key] != before[key]]
            if len({changes[key] for key in given}) == 2:
                raise InputError(
                    f"{slider} is {state[slider]:g} and {own} is {state[own]:g}, but they are the "
                    "same angle of the chosen sub-array. Give only one."
                )
            state[slider] = state[own] = state[given[0] if given else own]

        for (_, i), key in np.ndenumerate(POSE_KEYS):
            if abs(state[key]) > (limit := _limits(state)[i]) + 1e-9:
                setting = "region" if i < 2 else "range"
                raise InputError(
                    f"{key} is {state[key]:g}, but {setting} = {state[setting]:g} limits it to "
                    f"±{limit:g}. Change the pose too, or raise {setting}."
                )

        for chosen, count in [("user", "users"), ("path", "paths")]:
            if changes.get(chosen, 0) >= state[count]:
                raise InputError(
                    f"The chosen path does not exist: {chosen} is {state[chosen]}, counted from 0, "
                    f"but {count} is {state[count]}."
                )
            state[chosen] = min(state[chosen], state[count] - 1)
        return state


def _values(state: dict[str, Any], keys: np.ndarray) -> Floats:
    """The state's numbers, in the shape of an array of keys."""
    return np.array([state[key] for key in keys.flat], float).reshape(keys.shape)


def _limits(state: dict[str, Any]) -> Floats:
    """The largest size of x, z, α, β and γ."""
    return np.repeat([state["region"] / 2, state["range"]], [2, 3])
