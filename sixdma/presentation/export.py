"""Write figures to disk, with their numbers and all that is needed to make them again."""

import csv
import dataclasses
import io
import json
import math
import platform
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from sixdma.experiments.figures import FIGURES, compute_figure
from sixdma.experiments.point import versions
from sixdma.experiments.sweep import Sweep
from sixdma.files.atomic import write_atomically
from sixdma.model.scenario import Scenario
from sixdma.presentation.plots import STYLE, plot_sweep
from sixdma.solvers.settings import Settings

FORMAT_VERSION = 1


def save_picture(figure: Figure, file: Path) -> None:
    """Save in the format of the file's ending, with no date, so that runs give equal bytes."""
    kind, buffer = file.suffix[1:].lower(), io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    with matplotlib.rc_context(STYLE):
        figure.savefig(buffer, format=kind, dpi=200, metadata=undated.get(kind))
    write_atomically(file, buffer.getvalue())


def make_figure(
    name: str,
    out: str | Path = "figures",
    *,
    draws: int = 200,
    seed: int = 0,
    solver: str = "paper",
    **where: Any,
) -> Sweep:
    """Compute one of the paper's figures, and write NAME.pdf, .png, .csv and .json into `out`."""
    result = compute_figure(name, draws=draws, seed=seed, solver=solver, out=out, **where)
    summary = result.summary()
    if name == "convergence":
        summary = {"power" if key == "scheme" else key: column for key, column in summary.items()}
    for key in ("mean", "low", "high"):  # one draw has no interval
        summary[key] = [x if math.isfinite(x) else None for x in summary[key].tolist()]
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows(
        [summary, *zip(*summary.values(), strict=True)]
    )

    swept = FIGURES[name]
    scenario = Scenario().held_for(swept.field, swept.values)
    record = {
        "format_version": FORMAT_VERSION,
        "figure": name,
        "command": f"sixdma figures {name} --draws {draws} --seed {seed} --solver {solver}",
        "seed": int(seed),
        "draws": int(draws),
        "solver": solver,
        "parameters": {
            "field": swept.field,
            "values": swept.values,
            "scenario": dataclasses.asdict(scenario),
            "settings": dataclasses.asdict(Settings()),
        },
        "versions": {**versions(), "python": platform.python_version()},
        "results": summary,
    }
    write_atomically(Path(out, f"{name}.csv"), table.getvalue().encode())
    write_atomically(Path(out, f"{name}.json"), json.dumps(record, indent=1).encode())
    figure = plot_sweep(result)
    for ending in ("pdf", "png"):
        save_picture(figure, Path(out, f"{name}.{ending}"))
    return result
