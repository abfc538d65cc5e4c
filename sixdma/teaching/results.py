"""What the chapters on Figures 3 to 8 share: their parameters, panels and tables. Needs IPython."""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from sixdma.experiments.statistics import gain
from sixdma.experiments.sweep import Sweep
from sixdma.files.scenarios import read_value
from sixdma.model import checks
from sixdma.model.scenario import Scenario
from sixdma.model.settings import Settings
from sixdma.paper import figures
from sixdma.paper.figures import Recipe, chart_curves, paper_name
from sixdma.paper.readings import DEFAULTS, READINGS
from sixdma.plots import panels
from sixdma.plots.export import write_figure
from sixdma.teaching.notebook import say, show, table

Computed = list[tuple[Recipe, Sweep]]
OPTIONS = ("draws", "seed", "solver", "effort")


def recipes(name: str, variables: Mapping[str, Any]) -> list[Recipe]:
    """What a chapter's cell of parameters asks for. `variables` is its ``globals()``."""
    # IPython keeps the cells that ran, so a misspelled parameter can be reported.
    for opening in ("reading = ", "# Parameters\n"):
        cells = [cell for cell in variables.get("In", []) if cell.startswith(opening)]
        for key in re.findall(r"(?m)^(\w+) =", cells[-1] if cells else ""):
            checks.choice("parameter", key, ["reading", "schemes", *OPTIONS, *DEFAULTS])
    changes = {key: variables[key] for key in DEFAULTS if key in variables}
    for key, value in changes.items():  # papermill's -p passes a list or a table as text
        changes[key] = read_value(key, value) if isinstance(value, str) else value
    options = {key: variables[key] for key in OPTIONS}
    options["schemes"] = None if variables["schemes"] == "all" else variables["schemes"]
    reading = checks.choice("reading", variables["reading"], ["both", *READINGS])
    readings = READINGS if reading == "both" else [reading]
    return [Recipe(name, reading=each, changes=changes, **options) for each in readings]


def read_parameters(
    name: str, variables: Mapping[str, Any]
) -> tuple[Scenario, Settings, list[str]]:
    """A chapter's parameters, checked: the scenario, settings and curves of its first reading."""
    recipe = recipes(name, variables)[0]
    return recipe.scenario, recipe.settings, chart_curves(recipe.schemes)


def make(name: str, variables: Mapping[str, Any], out: str = "figures") -> Computed:
    """Compute and write a chapter's figure. A second reading goes into a folder of its name."""
    made = [(recipe, recipe.compute(out=out)) for recipe in recipes(name, variables)]
    for i, (recipe, result) in enumerate(made):
        write_figure(recipe, result, Path(out, recipe.reading) if i else out)
        for message in recipe.diagnostics(result):
            say(f"**Warning.** {message}")
    return made


def value_in_words(result: Sweep, index: int) -> str:
    """One of the swept values, in words."""
    return figures.value_in_words(result.field, result.values[index])


def show_panels(made: Computed) -> None:
    """For each group of baselines, the rates and the paired gains under every reading."""
    first = made[0][1]
    groups = panels.groups(first) or {"": []}  # with no baselines, one panel of rates alone
    for title, labels in groups.items():
        points = []
        for recipe, result in made if labels else []:
            low, high = panels.gains(result, labels[-1])[[0, -1], 0]
            start, end = value_in_words(result, 0), value_in_words(result, -1)
            ends = f"{low:+z.0%} at {start} and {high:+z.0%} at {end}"
            found = re.sub(r"-(?=\d)", "−", ends).replace("+nan%", "not defined")
            points.append(f"{found} under the {READINGS[recipe.reading]}")
        lead = paper_name(panels.leading_curve(first))
        caption = f"The sum rate of {lead}."
        if points:
            caption = (
                f"**{title}.** The gain of {lead} over {paper_name(labels[-1])} is "
                f"{'; it is '.join(points)}."
            )
        curves = ", ".join([lead, *map(paper_name, labels)])
        alt = (
            f"Line charts against {first.field} for {curves}, "
            "with a column for each reading: sum rates above, and paired gains below."
        )
        show(panels.plot_readings(made, labels), caption, alt)


def compare(
    made: Computed,
    corner: str,
    labels: Iterable[str],
    columns: Mapping[str, Callable[[Sweep, str], str]],
) -> None:
    """A table with a row for each of `labels` that was computed, and `columns` for each reading."""
    readings = [READINGS[recipe.reading].capitalize() for recipe, _ in made]
    header = [f"<small>{reading}</small><br>{name}" for reading in readings for name in columns]
    rows = [
        [paper_name(label), *(cell(each, label) for _, each in made for cell in columns.values())]
        for label in labels
        if label in made[0][1].labels
    ]
    if rows:
        table([corner, *header], rows)


def show_gains(made: Computed) -> None:
    """The leading scheme's gain over each of the others, at both ends of the sweep."""
    first = made[0][1]
    lead = panels.leading_curve(first)

    def over(index: int) -> Callable[[Sweep, str], str]:
        return lambda result, label: f"{gain(result[lead][index], result[label][index]):+.0%}"

    baselines = [label for label in chart_curves(first.labels) if label != lead]
    compare(
        made,
        f"Gain of {paper_name(lead)} over",
        baselines,
        {value_in_words(first, i): over(i) for i in (0, -1)},
    )


def show_served(made: Computed, *indices: int) -> None:
    """The mean number of users that each scheme serves, at some of the swept values."""

    def served(index: int) -> Callable[[Any, str], str]:
        return lambda result, label: (
            f"{result.served[index, result.labels.index(label)].mean():.1f}"
        )

    first = made[0][1]
    columns = {value_in_words(first, i): served(i) for i in indices}
    compare(made, "Users served", chart_curves(first.labels), columns)


def show_commands(made: Computed) -> None:
    """How to make the same figures from a shell."""
    first, *others = (recipe for recipe, _ in made)
    commands = f"{first.command}"
    for recipe in others:
        commands += f"\n{recipe.command} --out figures/{recipe.reading}"
    say(
        "From a shell, this writes the chart at the width of a journal's column, with its numbers:"
        f"\n\n```bash\n{commands}\n```"
    )
