"""The chapters on Figures 3 to 8, which show their results before their code. Needs IPython."""

from collections.abc import Callable, Mapping
from typing import Any

from IPython.display import Markdown, display
from IPython.utils.capture import capture_output

from sixdma.plots.chart import plot_chart
from sixdma.teaching import results
from sixdma.teaching.results import Computed

WAITING = Markdown("*This is filled in by the last cell of the notebook. Run all the cells.*")


class FigurePage:
    """Keeps places for a figure's chart and tables. The last cell computes them, and fills them in.

    It is made in the first cell, where it keeps the place of the chart. `widget` makes the live
    chart. If it returns None, as it does without its libraries, a picture is shown.
    """

    def __init__(self, name: str, widget: Callable[[Computed], Any]) -> None:
        self.name, self.widget = name, widget
        self._chart = display(WAITING, display_id=True)
        self._texts: list[tuple[Any, Callable[[Computed], None]]] = []

    def keep_place(self, show: Callable[[Computed], None]) -> None:
        """Keep a place here for the text and the tables that `show` displays."""
        self._texts.append((display(WAITING, display_id=True), show))

    def fill(self, variables: Mapping[str, Any]) -> Computed:
        """Make the figure for a chapter's ``globals()``, write its files, and fill every place."""
        made = results.make(self.name, variables)
        # ipywidgets 7 would show a widget in the present cell, if `update` were given it directly.
        with capture_output(stdout=False, stderr=False) as captured:
            display(self.widget(made) or plot_chart(made[0][1]))
        chart = captured.outputs[-1]
        self._chart.update(chart.data, metadata=chart.metadata, raw=True)
        for place, show in self._texts:
            with capture_output(stdout=False, stderr=False) as captured:
                show(made)
            parts = [output.data["text/markdown"] for output in captured.outputs]
            place.update(Markdown("\n\n".join(parts)))
        return made
