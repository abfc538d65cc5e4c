"""One design in words, and as JSON."""

import dataclasses
import unicodedata
from typing import Any

import numpy as np

from sixdma import source
from sixdma.model.scenario import Scenario
from sixdma.schemes.design import Result

FORMAT_VERSION = 1


def printable(text: str) -> str:
    """Spell out control characters, so that a label cannot steer a terminal or break a line."""
    hidden = ("Cc", "Cs", "Zl", "Zp")
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in hidden or "\u202a" <= c <= "\u202e" else c
        for c in text
    )


def describe(scenario: Scenario, result: Result, fixed: Result, baseline: str) -> str:
    """The poses, the rates, and the gain over the same users on the fixed scheme `baseline`."""
    moved, angles = scenario.to_panel(result.centers - scenario.home, result.angles)
    lines = [
        f"Poses on the panel, which faces azimuth {scenario.facing_deg:g}° with a down-tilt of "
        f"{scenario.downtilt_deg:g}°.",
        f"Positions are from its middle; 1 λ is {scenario.wavelength_mm:.2f} mm at "
        f"{scenario.carrier_ghz:g} GHz.",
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
    names = [*map(printable, result.labels), "sum"]
    width = min(40, max(4, *map(len, names)))
    lines += ["", f"{'user':{width}}  rate (bit/s/Hz)  fixed antennas"]
    columns = (np.append(each.rates, each.sum_rate) for each in (result, fixed))
    for name, rate, before in zip(names, *columns, strict=True):
        lines.append(f"{name:{width}}  {rate:15.3f}  {before:14.3f}")
    gain = result.sum_rate - fixed.sum_rate
    share = f" ({gain / fixed.sum_rate:+.1%})" if fixed.sum_rate > 1e-9 else ""
    lines += ["", f"Gain over fixed antennas ({baseline}): {gain:+.3f} bit/s/Hz{share}"]
    return "\n".join(lines)


def as_json(scenario: Scenario, result: Result, fixed: Result, **request: Any) -> dict[str, Any]:
    """The result's fields under their own names; a complex array is {"re": ..., "im": ...}."""

    def plain(value: Any) -> Any:
        array = np.asarray(value)
        if np.iscomplexobj(array):
            return {"re": array.real.tolist(), "im": array.imag.tolist()}
        return array.tolist()

    arrays = ["sum_rate", "rates", "centers", "angles", "analog", "digital", "precoder", "history"]
    panel_centers, panel_angles = scenario.to_panel(result.centers, result.angles)
    return {
        "format_version": FORMAT_VERSION,
        "sixdma": source.VERSION,
        "scenario": dataclasses.asdict(scenario),
        **request,
        "labels": result.labels,
        **{name: plain(getattr(result, name)) for name in arrays},
        "iterations": result.iterations,
        "stop": result.stop.value,
        "panel_centers": plain(panel_centers),
        "panel_angles": plain(panel_angles),
        "fixed_sum_rate": plain(fixed.sum_rate),
    }
