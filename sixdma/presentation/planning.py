"""A site's plan in words, as JSON and as a picture."""

import dataclasses
import math
from typing import Any, cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sixdma import source
from sixdma.experiments.appraisal import ARRAYS, FLOOR_DB, Appraisal, within_reach
from sixdma.experiments.statistics import Estimate
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.presentation import plots
from sixdma.presentation.picture import draw_panel
from sixdma.presentation.report import MEASURES, motor_settings
from sixdma.solvers.settings import SUM

FORMAT_VERSION = 1
LOOKS = [(plots.GREY, ":"), (plots.INK, "--"), (plots.RED, "-"), (plots.BLUE, "-.")]


def facing(scenario: Scenario, paths: Paths) -> int | None:
    """The azimuth towards which the users' power leaves, if it has one and the panel misses it."""
    heard = within_reach(paths)
    power = np.abs(paths.gains[heard]) ** 2
    shares = power / power.sum(axis=1, keepdims=True) / len(power)
    x, y, _ = np.einsum("kl,kli->i", shares, paths.directions[heard])
    azimuth = math.degrees(math.atan2(y, x))
    missed = abs((azimuth - scenario.facing_deg + 180) % 360 - 180) > 45
    turn = math.radians(scenario.facing_deg)
    behind = shares[paths.directions[heard] @ (math.cos(turn), math.sin(turn), 0) < 0].sum()
    return round(azimuth) if missed and max(math.hypot(x, y), behind) > 0.5 else None


def cell(found: Estimate, form: str) -> str:
    """A value, with its interval if it has one."""
    whole = f"{found:{form}}" if math.isfinite(found.value) else ""
    return whole if math.isfinite(found.high) else whole.partition(" ")[0]


def describe(scenario: Scenario, paths: Paths, found: Appraisal, fading: bool) -> str:
    """One screen: the receivers, the motors' settings, and what each array delivers."""
    (draws, users), everyone = found.rates[ARRAYS[0]].shape, len(paths.labels)
    heard, goal, planned = len(within_reach(paths)), found.goal, found.gain(ARRAYS[2])
    method = (
        f"{draws} groups of {users} from {heard - heard // 2:,} of them, and judged on {draws} "
        f"groups from {heard // 2:,} others"
    )
    if fading:
        method = f"{draws} draws of fading, {users} served at once, and judged on {draws} more"
        method += " of the same receivers"
    lines = [
        f"{everyone:,} receiver{'s' * (everyone > 1)}, of which {everyone - heard:,} have no path. "
        f"The array sends {scenario.power_dbm:g} dBm, and the noise is {scenario.noise_dbm:g} dBm.",
        f"Planned on {method}.",
    ]
    lines += ["", *motor_settings(scenario, found.poses), ""]
    sums = {name: found.sum_rate(name) for name in ARRAYS}
    form = ".1e" if 0 < sums[ARRAYS[1]].value < 0.1 else ".2f"
    rows = [
        ["bit/s/Hz (95% interval)", "mean sum rate", "weakest 5% of users", "gain over centres"]
    ]
    for name in ARRAYS:
        rates = (cell(each, form) for each in (sums[name], found.weakest(name)))
        rows.append([name, *rates, cell(found.gain(name), "+.1%") * (name != ARRAYS[1])])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines += [""]
    if heard < everyone:
        floor = f", or none within {FLOOR_DB} dB of the strongest" * (heard < len(paths.heard))
        lines += [f"The rates leave out the receivers that have no path{floor}."]
    if math.isinf(sums[ARRAYS[1]].high):
        lines += [f"Intervals need {2 * users} receivers to judge on. Trace more, or try --fading."]
    if goal != SUM:
        means = ", ".join(f"{found.values(name).mean():{form}}" for name in ARRAYS)
        lines += [f"The gains are in {MEASURES[goal.objective]}, which row by row is {means}."]
    if (better := facing(scenario, paths)) is not None:
        lines += [
            f"Most of the power leaves far from the panel's front. Try --set facing_deg={better}"
        ]
    if planned.high < 0:
        lines += ["The planned poses are worse than the region centres here. Keep the centres."]
    elif not planned.low > 0:
        lines += ["The planned poses are not clearly better than the region centres here."]
    if goal.objective == "sum" and found.weakest(ARRAYS[2]).value < 1e-3 * sums[ARRAYS[2]].value:
        lines += [
            "The sum rate leaves some users with nothing. To serve all: --objective proportional"
        ]
    return "\n".join(lines).rstrip()


def as_json(
    scenario: Scenario, paths: Paths, found: Appraisal, /, **request: Any
) -> dict[str, Any]:
    """The plan, what was asked for, and each array's figures."""

    def record(x: Estimate) -> dict[str, Any] | None:
        ends = {} if math.isfinite(x.high) else {"low": None, "high": None}
        return x._asdict() | ends if math.isfinite(x.value) else None

    def figures(name: str) -> dict[str, Any]:
        estimates = {key: getattr(found, key)(name) for key in ("sum_rate", "weakest", "gain")}
        return {key: record(x) for key, x in estimates.items()} | {
            "rates": found.rates[name].tolist()
        }

    on_panel = zip(("panel_centers", "panel_angles"), scenario.to_panel(*found.poses), strict=True)
    return {
        "format_version": FORMAT_VERSION,
        "kind": "plan",
        "sixdma": source.VERSION,
        "scenario": dataclasses.asdict(scenario),
        **request,
        "receivers": len(paths.labels),
        "without_path": len(paths.labels) - len(within_reach(paths)),
        **{key: part.tolist() for key, part in [*found.poses._asdict().items(), *on_panel]},
        "arrays": {name: figures(name) for name in ARRAYS},
    }


def draw_rates(ax: Axes, found: Appraisal) -> None:
    """The distribution of the users' rates under each array."""
    for name, (color, style) in zip(ARRAYS, LOOKS, strict=True):
        ax.ecdf(found.rates[name].ravel(), color=color, ls=style, label=name.capitalize())
    ax.set(xlabel="A user's rate (bit/s/Hz)", ylabel="Users with at most this rate")
    ax.yaxis.set_major_formatter("{x:.0%}")
    ax.legend(loc="best")


def draw_map(ax: Axes, scenario: Scenario, paths: Paths) -> None:
    """The receivers from above, coloured by their SNR, with a cross for one that has no path."""
    places, heard = cast(np.ndarray, paths.positions)[:, :2], within_reach(paths)
    power = (np.abs(paths.gains[heard]) ** 2).sum(axis=1) * scenario.power_mw / scenario.noise_mw
    size = float(np.clip(4000 / len(heard), 1, 25))
    x, y = np.delete(places, heard, axis=0).T
    ax.scatter(x, y, s=size, c=plots.GREY, marker="x", rasterized=True, label="No path")
    if np.isfinite(x).any():
        ax.legend(
            loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, markerscale=5 / size**0.5
        )
    x, y = places[heard].T
    dots = ax.scatter(x, y, s=size, c=10 * np.log10(power), lw=0, rasterized=True)
    ax.figure.colorbar(dots, ax=ax, label="SNR at one antenna (dB)")
    title = f"The receivers. The panel faces {scenario.facing_deg:g}° from +x towards +y."
    ax.set(xlabel="x (m)", ylabel="y (m)", title=title)
    ax.set_aspect("equal", "datalim")


def plot_plan(scenario: Scenario, paths: Paths, found: Appraisal) -> Figure:
    """The poses, the distribution of rates and, if the paths have positions, a map."""
    mapped = paths.positions is not None and np.isfinite(paths.positions[paths.heard, :2]).any()
    with matplotlib.rc_context(plots.STYLE):
        figure = Figure(figsize=(9, 7.4 if mapped else 4))
        axes = figure.subplot_mosaic("pr;mm" if mapped else "pr")
        draw_panel(axes["p"], scenario, found.poses)
        draw_rates(axes["r"], found)
        axes["r"].set_title("Rates, on draws that were not planned on")
        if mapped:
            draw_map(axes["m"], scenario, paths)
    return figure
