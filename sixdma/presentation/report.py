"""One design in words, and as JSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sixdma.files.labels import printable
from sixdma.model.scenario import Scenario
from sixdma.schemes.design import SERVED, SILENT, Poses, Result
from sixdma.schemes.stored import FORMAT_VERSION, as_record, plain
from sixdma.schemes.table import look_up
from sixdma.solvers.settings import SUM, Goal, Settings, Stop

__all__ = ["FORMAT_VERSION", "as_json", "describe", "doubts", "motor_settings", "printable"]
MEASURES = {
    "sum": "the weighted sum",
    "proportional": "the geometric mean rate",
    "max-min": "the least rate",
}
LISTED = 12  # of more users than this, only those who are served get a line
STALL_DB = 40  # the SINR from which a round of Algorithm 2 gains too little to go on
ABSURD_DB = 150  # past this the input's units are at fault, and `solve` has said so


def motor_settings(scenario: Scenario, poses: Result | Poses) -> list[str]:
    """The lines of a table of poses on the panel."""
    moved, angles = scenario.to_panel(poses.centers - scenario.home, poses.angles)
    lines = [
        f"Poses on the panel, which faces azimuth {scenario.facing_deg:g}° with a down-tilt of "
        f"{scenario.downtilt_deg:g}°.",
        f"Positions are from its middle, seen from behind; 1 λ is {scenario.wavelength_mm:.2f} mm "
        f"at {scenario.carrier_ghz:g} GHz.",
        "In order, right-handed about fixed axes: pitch α (across), roll β (front), yaw γ (up).",
        "",
        "sub-array  across (λ)  up (λ)  across (mm)  up (mm)  α (deg)  β (deg)  γ (deg)",
    ]
    places = (moved + scenario.home @ scenario.mount)[:, ::2]
    for n, (place, (alpha, beta, gamma)) in enumerate(zip(places, np.degrees(angles), strict=True)):
        x, z = place * scenario.wavelength_mm
        lines.append(
            f"{n + 1:9}  {place[0]:z10.3f}  {place[1]:z6.3f}  {x:z11.2f}  {z:z7.2f}"
            f"  {alpha:z7.2f}  {beta:z7.2f}  {gamma:z7.2f}"
        )
    return lines


def describe(
    scenario: Scenario, result: Result, fixed: Result, baseline: str, goal: Goal = SUM
) -> str:
    """The poses, the rates, and the gain over the same users on the fixed scheme `baseline`."""
    lines, shown = motor_settings(scenario, result), np.arange(len(result.labels))
    if len(shown) > max(LISTED, result.analog.shape[1]):
        shown = shown[result.rates > SERVED * result.sum_rate / len(shown)]
    rest = np.delete(np.arange(len(result.labels)), shown)
    names = [
        *(printable(result.labels[k]) for k in shown),
        *[f"{len(rest):,} others"] * bool(len(rest)),
        "sum",
    ]
    width = min(40, max(4, *map(len, names)))
    lines += ["", f"{'user':{width}}  rate (bit/s/Hz)  fixed antennas"]
    columns = (
        [*each.rates[shown], *[each.rates[rest].sum()] * bool(len(rest)), each.sum_rate]
        for each in (result, fixed)
    )
    form = ".2e" if SILENT < result.sum_rate < 0.01 else ".3f"
    for name, rate, before in zip(names, *columns, strict=True):
        lines.append(f"{name:{width}}  {rate:15{form}}  {before:14{form}}")
    gain = result.sum_rate - fixed.sum_rate
    share = f" ({gain / fixed.sum_rate:+z.1%})" if fixed.sum_rate > SILENT else ""
    lines += ["", f"Gain over fixed antennas ({baseline}): {gain:+z{form}} bit/s/Hz{share}"]
    if goal != SUM:
        name, ours, theirs = MEASURES[goal.objective], result.history[-1], fixed.history[-1]
        name = name + " over its weight" * (goal.objective == "max-min" and bool(goal.weights))
        lines[-1:-1] = [
            f"The objective, {name}: {ours:{form}}, and with fixed antennas {theirs:{form}}"
        ]
    return "\n".join(lines)


def doubts(
    result: Result,
    fixed: Result,
    scheme: str,
    solver: str,
    settings: Settings,
    goal: Goal,
    users: int,
) -> Iterator[str]:
    """Each reason to think that a much better design exists, with what to run instead.

    `users` counts those who have a path.
    """
    if not users:
        yield "None of these users has a path. Pick others, with --users."
        return
    paper, rate = solver == "paper", float(result.sum_rate)
    cure = "Try --solver joint." if paper else "Try a higher --effort."
    ours, theirs = (
        (rate, fixed.sum_rate) if goal == SUM else (result.history[-1], fixed.history[-1])
    )
    if look_up(scheme).polarized and ours < 0.999 * theirs:
        yield (
            f"The {'sum rate' if goal == SUM else 'objective'}, {ours:.4g}, is below the "
            f"{theirs:.4g} of fixed antennas, which "
            f"this scheme could copy. The solver has stopped at a poor local optimum. {cure}"
        )
    if users > (chains := result.analog.shape[1]):
        yield (
            f"{users:,} users are more than {chains} RF chains can keep apart, and {result.served} "
            "are served. For poses that suit a whole site, run sixdma plan. Or pick some users by "
            "their labels, with --users."
        )
    if result.stop is Stop.MAX_ITERATIONS:
        yield f"The solver reached its limit on iterations while the rate was still rising. {cure}"
    if not paper:
        return
    if rate < SILENT:
        yield (
            "No user hears the array in its starting pose, so Algorithm 2 has no slope to climb. "
            f"Are the receivers crossed with the antennas? {cure}"
        )
    elif result.history[0] < 100 * settings.tolerance and not settings.scale_free:
        yield (
            f"The link is so weak that the starting rate, {result.history[0]:.2g} bit/s/Hz, is "
            f"small beside Algorithm 2's tolerance of {settings.tolerance:g} and its steps, so it "
            "may have stopped early. Try --solver joint, or --set scale_free=true."
        )
    sinr_db = 10 * np.log10(2) * result.rates.max()
    if STALL_DB < sinr_db < ABSURD_DB and result.stop is Stop.CONVERGED:
        yield (
            f"At an SINR of {sinr_db:.0f} dB Algorithm 2 takes steps so short that it may stop far "
            f"below the best rate, and call that converged. {cure}"
        )


def as_json(scenario: Scenario, result: Result, fixed: Result, **request: Any) -> dict[str, Any]:
    """The record of a result, with what was asked for and the rate of fixed antennas."""
    return as_record(result, scenario, **request) | {"fixed_sum_rate": plain(fixed.sum_rate)}
