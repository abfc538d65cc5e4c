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
import numpy as np
from matplotlib.figure import Figure

from sixdma.experiments.point import versions
from sixdma.experiments.sweep import Sweep
from sixdma.files.atomic import write_atomically
from sixdma.paper.figures import Recipe, split_options
from sixdma.plots import STYLE
from sixdma.plots.chart import JOURNAL_STYLE, plot_chart
from sixdma.plots.panels import gains, leading_curve, plot_figure

FORMAT_VERSION = 1


def save_picture(figure: Figure, file: Path, dpi: int = 200, title: str | None = None) -> None:
    """Save in the format of the file's ending, with no date, so that runs give equal bytes."""
    kind, buffer = file.suffix[1:].lower(), io.BytesIO()
    undated: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    metadata = undated.get(kind, {}) | ({"Title": title} if title else {})
    with matplotlib.rc_context(STYLE):
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=metadata or None)
    write_atomically(file, buffer.getvalue())


def make_figure(
    name: str,
    out: str | Path = "figures",
    *,
    draws: int = 200,
    seed: int = 0,
    solver: str = "paper",
    **run_options: Any,
) -> Sweep:
    """Compute one of the paper's figures, and write its chart, gains and numbers into `out`.

    `run_options` takes the rest of a `Recipe`, such as ``reading="printed"`` or
    ``changes={"users": 8}``, and the `jobs`, `scheduler` and `progress` of `sweep`.
    """
    options, run_options = split_options(run_options)
    recipe = Recipe(name, draws=draws, seed=seed, solver=solver, **options)
    result = recipe.compute(out=out, **run_options)
    write_figure(recipe, result, out)
    return result


def write_figure(recipe: Recipe, result: Sweep, out: str | Path) -> None:
    """Write a figure's pictures, its numbers, and how to make it again."""
    summary = result.summary()
    tables = {"results": summary}
    if result.served is None:
        tables["results"] = {"power" if k == "scheme" else k: v for k, v in summary.items()}
    else:
        found = np.stack([gains(result, label) for label in result.labels], axis=1).reshape(-1, 3)
        tables["gains"] = {
            **{key: summary[key] for key in (result.field, "scheme")},
            "lead": [leading_curve(result)] * len(found),
            **dict(zip(("gain", "low", "high"), found.T, strict=True)),
            "served": result.served.mean(axis=-1).ravel(),
        }
    for columns, ending in zip(tables.values(), (".csv", "-gains.csv"), strict=False):
        for key, column in columns.items():
            if isinstance(column, np.ndarray):  # one draw has no interval, a zero rate no gain
                columns[key] = [x if math.isfinite(x) else None for x in column.tolist()]
        text = io.StringIO()
        rows = zip(*columns.values(), strict=True)
        csv.writer(text, lineterminator="\n").writerows([columns, *rows])
        write_atomically(Path(out, recipe.name + ending), text.getvalue().encode())

    record = {
        "format_version": FORMAT_VERSION,
        "figure": recipe.name,
        "command": recipe.command,
        **{key: getattr(recipe, key) for key in ("seed", "draws", "solver", "effort", "reading")},
        **recipe.goal._asdict(),
        "changes": recipe.changes,
        "parameters": {
            "field": recipe.figure.field,
            "values": recipe.figure.values,
            "scenario": recipe.scenario,
            "settings": recipe.settings,
        },
        "versions": {**versions(), "python": platform.python_version()},
        **tables,
    }
    data = json.dumps(record, indent=1, default=dataclasses.asdict)
    write_atomically(Path(out, f"{recipe.name}.json"), data.encode())

    title = f"{recipe.title}. {recipe.command or recipe.method}"
    with matplotlib.rc_context(JOURNAL_STYLE):  # ticks are made as the chart is drawn
        chart = plot_chart(result)
        for ending in ("pdf", "png"):
            save_picture(chart, Path(out, f"{recipe.name}.{ending}"), 400, title)
            chart.set_layout_engine("none")  # laying it out is most of the work
    if "gains" in tables:
        save_picture(plot_figure(recipe, result), Path(out, f"{recipe.name}-gains.pdf"))
