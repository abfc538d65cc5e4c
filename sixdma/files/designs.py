"""Read and write a design as JSON. A complex array is {"re": ..., "im": ...}."""

import dataclasses
import json
from typing import Any

import numpy as np

from sixdma import source
from sixdma.files.atomic import write_atomically
from sixdma.files.text import File, fault, read_text
from sixdma.model import checks
from sixdma.model.checks import InputError
from sixdma.model.design import Design, Result
from sixdma.model.scenario import Scenario
from sixdma.model.settings import Stop

FORMAT_VERSION = 1
MAX_BYTES = 2**29
PARTS, RESULT_FIELDS = (
    ("centers", "angles", "analog", "digital"),
    ("rates", "history", "iterations"),
)


def as_lists(value: Any) -> Any:
    """An array as lists."""
    array = np.asarray(value)
    if np.iscomplexobj(array):
        return {"re": array.real.tolist(), "im": array.imag.tolist()}
    return array.tolist()


def as_record(design: Design, scenario: Scenario | None = None, **request: Any) -> dict[str, Any]:
    """A design's fields under their own names, after what was asked for."""
    record: dict[str, Any] = {"format_version": FORMAT_VERSION, "sixdma": source.VERSION}
    if scenario:
        record["scenario"] = dataclasses.asdict(scenario)
    record |= request
    record |= {name: as_lists(getattr(design, name)) for name in (*PARTS, "precoder")}
    if isinstance(design, Result):
        record["labels"] = design.labels
        record |= {name: as_lists(getattr(design, name)) for name in ("sum_rate", *RESULT_FIELDS)}
        record["stop"] = as_lists(np.frompyfunc(lambda stop: stop.value, 1, 1)(design.stop))
    if scenario:
        centers, angles = scenario.to_panel(design.centers, design.angles)
        record |= {"panel_centers": as_lists(centers), "panel_angles": as_lists(angles)}
    return record


def write_design(file: File, design: Design, scenario: Scenario | None = None) -> None:
    """Write a design or a result, or a batch of them, as JSON that reads back exactly.

    With a `scenario`, the file also holds that, and the motors' settings on the panel.
    """
    if not isinstance(design, Design):
        raise InputError(
            f"write_design takes a file and then a Design, not {type(design).__name__}."
        )
    data = json.dumps(as_record(design, scenario), indent=None if design.shape else 1).encode()
    checks.count("The file's size in bytes", len(data), high=MAX_BYTES)
    write_atomically(file, data + b"\n")


def read_design(file: File) -> Design:
    """Read the JSON of `write_design` or of ``sixdma solve``. With rates, it is a `Result`."""
    text = read_text(file, MAX_BYTES)[0].replace("\r\n", "\n").replace("\r", "\n")
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"this is not JSON, or is cut short: {getattr(error, 'msg', error)}."
        raise fault(file, getattr(error, "lineno", None), cause) from None
    try:
        return _from_record(record)
    except InputError as error:
        raise fault(file, None, str(error)) from None


def _from_record(record: Any) -> Design:
    """The design in a record, if all its parts agree."""
    if (
        not isinstance(record, dict)
        or "format_version" not in record
        or record.keys() & {"figure", "kind"}
    ):
        raise InputError(
            "this is not a design. One comes from write_design or sixdma solve --json."
        )
    if record["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"its format_version is {record['format_version']!r}, and this sixdma reads "
            f"{FORMAT_VERSION}. Read it with the version that wrote it."
        )
    result_fields = (*RESULT_FIELDS, "stop", "labels")
    is_result = any(name in record for name in result_fields)
    wanted = (*PARTS, *result_fields) if is_result else PARTS
    if missing := [name for name in wanted if name not in record]:
        raise InputError(f"the design has no {', '.join(missing)}.")

    def array(name: str) -> np.ndarray:
        if not isinstance(value := record[name], dict):
            return checks.finite(name, value)
        parts = checks.finite(f"{name}, in its re and im,", [value.get("re"), value.get("im")])
        return np.stack([*parts], axis=-1).view(complex)[..., 0]  # which keeps the sign of a zero

    design = Design(*map(array, PARTS))
    subarrays, users = design.centers.shape[-2], design.digital.shape[-1]
    if {design.centers.shape[-2:], design.angles.shape[-2:]} != {(subarrays, 3)}:
        raise InputError("centers and angles must both have a row of three for each sub-array.")
    if not subarrays or design.analog.shape[-2] % subarrays:
        raise InputError(
            f"analog's {design.analog.shape[-2]} antennas do not make {subarrays} sub-arrays."
        )
    if "precoder" in record:
        kept, made = array("precoder"), design.precoder
        if kept.shape != made.shape or abs(kept - made).max() > 1e-6 * abs(made).max():
            raise InputError(
                "precoder is not analog times digital. If you edited those, delete it."
            )
    if not is_result:
        return design
    rates, history, iterations = map(array, RESULT_FIELDS)
    stops = np.array(record["stop"], object)
    labels = record["labels"]
    shapes = {rates.shape[:-1], history.shape[:-1], iterations.shape, stops.shape, design.shape}
    if len(shapes) > 1 or rates.shape[-1:] != (users,) or not history.ndim:
        raise InputError("rates, history, iterations and stop do not match the design's shape.")
    if not isinstance(labels, list) or [type(label) for label in labels] != [str] * users:
        raise InputError(f"labels must be {users} strings, one for each user.")
    names = [stop.value for stop in Stop]
    stop = np.frompyfunc(lambda value: Stop(checks.choice("stop", value, names)), 1, 1)(stops)
    count = iterations.astype(int) if design.shape else int(iterations)
    parts = design.centers, design.angles, design.analog, design.digital
    return Result(*parts, rates, history, count, stop, tuple(labels))
