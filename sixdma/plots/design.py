"""A picture of one design: its poses, and its beams."""

import math
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from sixdma.model.checks import InputError
from sixdma.model.design import Design, Poses, evaluate, radiation
from sixdma.model.geometry import direction, rotation_matrix, spherical_angles
from sixdma.model.labels import printable
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.plots import GREY, INK, STYLE
from sixdma.plots.things import LIMIT, path_rings, sub_array

MOST_BEAMS, RANGE_DB, MARGIN_DEG = 6, 20, 15


def _from_behind(center: np.ndarray, matrix: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Where points in a sub-array's frame fall on the page."""
    return (points @ matrix.T + center) @ np.array([1, 0, 1j])


def draw_panel(ax: Axes, scenario: Scenario, design: Design | Poses) -> None:
    """The panel as seen from behind: the regions, and each sub-array with its elements' axes."""
    centers, angles = scenario.to_panel(design.centers, design.angles)
    side, matrices = scenario.region_wavelengths, rotation_matrix(angles)
    for n, home in enumerate((scenario.home @ scenario.mount)[:, ::2]):
        ax.add_patch(Rectangle(home - side / 2, side, side, fill=False, **LIMIT))
        sub_array(ax, partial(_from_behind, centers[n], matrices[n]), scenario.offsets, width=2)
        ax.plot(*home, "+", color=GREY)
        ax.text(
            centers[n, 0],
            centers[n, 2],
            str(n + 1),
            ha="center",
            va="center",
            color=INK,
            fontsize=10,
        )
    ax.set(aspect="equal", xlabel="Across (wavelengths)", ylabel="Up (wavelengths)")
    ax.set_title("Poses, seen from behind the panel")
    ax.grid(False)


def _window(scenario: Scenario, paths: Paths, users: np.ndarray) -> tuple[float, ...]:
    """The azimuths and elevations, in degrees, around the paths that matter to some users."""
    sizes, left = np.abs(paths.gains[users]), scenario.facing_deg - 180
    strong = sizes > sizes.max(axis=1, keepdims=True) * 10 ** (-RANGE_DB / 20)
    if not strong.any():
        return left, left + 360, -90, 90
    elevation, azimuth = np.degrees(spherical_angles(paths.directions[users][strong]))
    azimuth = (azimuth - left) % 360 + left
    across = max(left, azimuth.min() - MARGIN_DEG), min(left + 360, azimuth.max() + MARGIN_DEG)
    return *across, max(-90, elevation.min() - MARGIN_DEG), min(90, elevation.max() + MARGIN_DEG)


def plot_design(
    scenario: Scenario, paths: Paths, result: Design, *, ax: Any = None, zoom: bool = True
) -> Figure:
    """Draw the poses of one design, and the beams of up to six users, with their paths circled.

    Parameters
    ----------
    ax : one Matplotlib axes, for the poses alone; or several: the poses, and then a user each
    zoom : whether the beams' maps zoom in on the users' paths, or show the whole sphere
    """
    if paths.shape or result.shape:
        raise InputError(
            "A picture shows one design: give one draw, such as paths[0] and result[0]."
        )
    rates, given = evaluate(scenario, paths, result), None if ax is None else np.ravel(ax)
    order = np.argsort(-rates, kind="stable")
    shown = np.sort(order[: MOST_BEAMS if given is None else len(given) - 1])
    with matplotlib.rc_context(STYLE):
        if given is None:
            rows = math.ceil(len(shown) / 2)
            figure = Figure(figsize=(10, max(4.0, 1.9 * rows)))
            outer = figure.add_gridspec(1, 2, width_ratios=[1, 1.9])
            cells = outer[1].subgridspec(rows, min(2, len(shown)))
            places = [outer[0], *(cells[i] for i in range(len(shown)))]
            panel, *maps = map(figure.add_subplot, places)
            if len(shown) < len(rates):
                figure.suptitle(f"The {len(shown)} users of {len(rates)} with the highest rates")
        else:
            panel, *maps = given[: len(shown) + 1]
        draw_panel(panel, scenario, result)
        if maps:
            left = scenario.facing_deg - 180
            extent = _window(scenario, paths, shown) if zoom else (left, left + 360, -90, 90)
            _draw_beams(dict(zip(shown, maps, strict=True)), scenario, paths, result, extent)
        if given is None:
            for each in maps:
                each.label_outer()
    return panel.figure.figure  # type: ignore[return-value]


def _draw_beams(
    maps: dict[int, Axes], scenario: Scenario, paths: Paths, design: Design, extent: Any
) -> None:
    """For each of some users, a map of its beam over the azimuths and elevations of `extent`."""
    rates, left = evaluate(scenario, paths, design), scenario.facing_deg - 180
    only = Design(design.centers, design.angles, design.analog, design.digital[:, [*maps]])
    azimuth = np.linspace(extent[0], extent[1], 301)
    elevation = np.linspace(extent[2], extent[3], 181)
    grid = direction(np.radians(elevation)[:, None], np.radians(azimuth))
    dbm = 10 * np.log10(np.maximum([radiation(scenario, only, row) for row in grid], 1e-30))
    style: Any = {"vmin": dbm.max() - RANGE_DB, "vmax": dbm.max(), "cmap": "Blues"}
    for i, (k, ax) in enumerate(maps.items()):
        image = ax.imshow(dbm[..., i], origin="lower", aspect="auto", extent=extent, **style)
        elevation, azimuth = np.degrees(spherical_angles(paths.directions[k]))
        size = np.abs(paths.gains[k]) / (np.abs(paths.gains[k]).max() or 1)
        path_rings(ax, (azimuth - left) % 360 + left, elevation, size)
        name = printable(paths.labels[k])
        name = name if len(name) <= 24 else name[:23] + "…"
        ax.set_title(f"{name}: {rates[k]:.2f} bit/s/Hz", parse_math=False)
        ax.set(xlabel="Azimuth (degrees)", ylabel="Elevation (degrees)")
        ax.set(xlim=extent[:2], ylim=extent[2:])
        ax.grid(False)
    ax.figure.colorbar(
        image, ax=[*maps.values()], label="EIRP of the user's beam (dBm); rings are its paths"
    )
