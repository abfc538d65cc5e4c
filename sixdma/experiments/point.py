"""One point of a sweep: what is computed there, and the key under which it is kept."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from sixdma import source
from sixdma.experiments import channels
from sixdma.model.arrays import Floats
from sixdma.model.checks import InputError
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.schemes.design import Poses
from sixdma.schemes.own import Reach, is_plain
from sixdma.schemes.solve import Solver, hold, solve_draw
from sixdma.schemes.table import FULLY_CONNECTED, SCHEMES
from sixdma.solvers.joint import ROUNDS
from sixdma.solvers.settings import SUM, Goal, Settings


@dataclass(frozen=True)
class Point:
    """Everything that a draw's rate depends on, but for the number of the draw."""

    scenario: Scenario
    scheme: str
    solver: Solver
    settings: Settings
    effort: float
    seed: int
    history: bool = False
    served: bool = False
    users: int = 0  # whose own rates are kept
    goal: Goal = SUM
    poses: str = ""  # to be held, as JSON
    channel: channels.Draw | str | None = None  # a function, or the digest of a batch

    @property
    def width(self) -> int:
        """Kept per draw: the sum rate or its history, the users served, and their rates."""
        rounds = len(ROUNDS) if self.solver == "joint" else 0
        return 1 + self.history * (self.settings.max_iterations + rounds) + self.served + self.users

    @property
    def own(self) -> tuple[Any, ...]:
        """The parts that may hold a researcher's code, or none if all of it is sixdma's."""
        parts = self.scenario, self.solver, self.settings, self.channel or ""
        return () if is_plain(*parts) else (*parts, self.scenario.element)

    def reduced(self) -> "Point":
        """Drop what the scheme cannot feel, so that equal points are computed once."""
        if self.own or self.poses:  # which may feel anything
            return self
        kind, scenario = SCHEMES[self.scheme], self.scenario
        scenario = replace(
            scenario,
            pitch_wavelengths=scenario.pitch,
            region_wavelengths=scenario.region_wavelengths * kind.moves,
            rotation_deg=scenario.rotation_deg * kind.turns,
            carrier_ghz=Scenario.carrier_ghz,
        )
        felt = {
            "refit": not kind.polarized,
            "connected": kind.architecture == FULLY_CONNECTED,
            "position_step": kind.moves,
            "rotation_step": kind.turns,
            "boundary": kind.moves or kind.turns,
            "orientation_gradient": kind.moves and kind.turns,
        }
        unfelt = {name: getattr(Settings, name) for name in felt if not felt[name]}
        settings = replace(self.settings, **unfelt)
        effort = float(self.effort) if self.solver == "joint" else 1.0
        return replace(self, scenario=scenario, settings=settings, effort=effort)

    def draw(self, draws: range) -> Iterator[Paths]:
        """The paths of some draws, from the scenario or from a channel's function."""
        if callable(channel := self.channel):
            return (channels.draw(channel, self.scenario, self.seed, i) for i in draws)
        return channels.paper_draws(self.scenario, self.seed, draws)

    def compute(self, draws: range, given: Paths | None = None) -> Floats:
        """(draws, width). Each draw is solved alone, so its bits do not depend on its chunk."""
        rows, shared = np.empty((len(draws), self.width)), self.width - self.users
        poses = Poses(*np.array(json.loads(self.poses))) if self.poses else None
        for row, i, paths in zip(
            rows, draws, given.each() if given else self.draw(draws), strict=True
        ):
            if self.users not in (0, len(paths.labels)):
                raise InputError(
                    f"Draw {i} has {len(paths.labels)} users, and the first had {self.users}. Give "
                    "every draw the same number; a user with gains of 0 has no path."
                )
            try:
                result = solve_draw(
                    self.scenario,
                    self.scheme,
                    self.solver,
                    self.settings,
                    self.effort,
                    paths,
                    poses,
                    goal=self.goal,
                )
            except InputError as error:
                name = getattr(self.solver, "__name__", self.solver)
                raise InputError(f"Solver {name}, draw {i}: {error}") from error
            row[:shared] = hold(result.history, shared) if self.history else result.sum_rate
            if self.served:
                row[shared - 1] = result.served
            row[shared:] = result.rates[: self.users]
        return rows

    def reach(self) -> Reach:
        """The researcher's code that this point uses, if any, with the point's parameters."""
        return Reach(*self.own, self) if self.own else Reach()

    def key(self, reach: Reach | None = None) -> str:
        """A hash of the parameters, of the source that computes, and of the libraries' versions."""
        parameters = (reach or self.reach()).digest if self.own else asdict(self)
        text = json.dumps([parameters, versions()], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:24]


@cache
def versions() -> dict[str, str]:
    """The code that computes: this package's version and source, and the libraries' versions."""
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba")}
    return {"sixdma": source.VERSION, "source": source.FINGERPRINT, **libraries}


def own_code(solver: Solver) -> str:
    """Hash a researcher's solver as it is in memory, with all the code and values that it uses."""
    return Reach(solver).digest
