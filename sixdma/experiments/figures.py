"""The paper's result figures: what each one sweeps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from sixdma.model import checks
from sixdma.model.scenario import Scenario
from sixdma.schemes.table import SOLVERS
from sixdma.solvers.settings import Settings

if TYPE_CHECKING:
    from sixdma.experiments.sweep import Sweep


@dataclass(frozen=True)
class Figure:
    """A figure's number in the paper, and the values of the field that it sweeps."""

    number: int
    field: str
    values: tuple[float, ...]


FIGURES = {
    "convergence": Figure(3, "power_dbm", (0, 10, 20)),
    "power": Figure(4, "power_dbm", tuple(range(-10, 21, 5))),
    "region": Figure(5, "region_wavelengths", tuple(half / 2 for half in range(9))),
    "rotation": Figure(6, "rotation_deg", tuple(range(0, 61, 10))),
    "paths": Figure(7, "paths", tuple(range(1, 13))),
    "users": Figure(8, "users", tuple(range(1, 7))),
}


def compute_figure(
    name: str, *, draws: int = 200, seed: int = 0, solver: str = "paper", **where: Any
) -> Sweep:
    """The data of one of `FIGURES`. `where` takes the `jobs`, `out` and so on of `sweep`.

    For ``"convergence"`` the values are iterations, and there is a curve for each power.
    """
    # Imported here so that `sixdma --help`, which lists the figures, does not wait for Numba.
    from sixdma.experiments.point import Point
    from sixdma.experiments.sweep import Sweep, run, sweep

    figure = FIGURES[checks.choice("figure", name, FIGURES)]
    checks.choice("solver", solver, SOLVERS)
    if name != "convergence":
        return sweep(
            Scenario(), figure.field, figure.values, solver=solver, draws=draws, seed=seed, **where
        )
    points = [
        Point(Scenario(power_dbm=power), "6dma", solver, Settings(), 1.0, seed, history=True)
        for power in figure.values
    ]
    histories = np.transpose(run(points, draws, **where), (2, 0, 1))
    labels = tuple(f"{power} dBm" for power in figure.values)
    return Sweep("iteration", tuple(range(len(histories))), labels, histories)
