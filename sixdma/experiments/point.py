"""One point of a sweep: what is computed there, and the key of its cache."""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from sixdma import source
from sixdma.experiments import channels
from sixdma.joint.solver import STAGES
from sixdma.model.arrays import Floats
from sixdma.model.checks import InputError
from sixdma.model.design import Poses, count_served
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.model.schemes import FULLY_CONNECTED, SCHEMES
from sixdma.model.settings import SUM_RATE, Goal, Settings
from sixdma.solving.draw import Solver, solve_draw, solve_for_rates
from sixdma.solving.solve import pad_history
from sixdma.solving.user_code import definition, own_code, user_parts


@dataclass(frozen=True)
class Point:
    """Everything that a draw's rate depends on, except for the number of the draw."""

    scenario: Scenario
    scheme: str
    solver: Solver
    settings: Settings
    effort: float
    seed: int
    history: bool = False  # record the sum rate of every iteration
    served: bool = False  # record how many users are served
    users: int = 0  # record the rates of this many users
    goal: Goal = SUM_RATE
    poses: str = ""  # fixed poses, as JSON
    channel: channels.Draw | str | None = None  # a function, or the digest of a batch
    version: str = ""  # of the user's code

    @property
    def width(self) -> int:
        """The numbers for each draw: the sum rate or its history, the users served, their rates."""
        width = 1 + self.users
        if self.history:
            width += self.settings.max_iterations
            width += len(STAGES) if self.solver == "joint" else 0
        if self.served:
            width += 1
        return width

    @property
    def user_code(self) -> tuple[Any, ...]:
        """The parts that hold a user's own code. It is empty if all the code is sixdma's."""
        return user_parts(self.scenario, self.solver, self.settings, self.channel)

    def reduced(self) -> "Point":
        """Reset what the scheme does not use, so that equal points are computed once."""
        if self.user_code:  # it may use anything
            return self
        if self.poses:
            return replace(self, version="")
        spec, scenario = SCHEMES[self.scheme], self.scenario
        scenario = replace(
            scenario,
            pitch_wavelengths=scenario.pitch,
            region_wavelengths=scenario.region_wavelengths if spec.moves else 0,
            rotation_deg=scenario.rotation_deg if spec.turns else 0,
            carrier_ghz=Scenario.carrier_ghz,
        )
        used = {
            "refit": not spec.polarized,
            "connected": spec.architecture == FULLY_CONNECTED,
            "position_step": spec.moves,
            "rotation_step": spec.turns,
            "boundary": spec.moves or spec.turns,
            "orientation_gradient": spec.moves and spec.turns,
        }
        defaults = {name: getattr(Settings, name) for name in used if not used[name]}
        settings = replace(self.settings, **defaults)
        effort = float(self.effort) if self.solver == "joint" else 1.0
        return replace(self, scenario=scenario, settings=settings, effort=effort, version="")

    def draw(self, draws: range) -> Iterator[Paths]:
        """The paths of some draws, from the scenario or from a channel's function."""
        return (paths for part in self._parts(draws, None) for paths in part.each())

    def _parts(self, draws: range, batch: Paths | None) -> Iterable[Paths]:
        """The paths of some draws: all together if they are small, and else one at a time."""
        if batch:
            return [batch] if channels.is_small(*batch.gains.shape[-2:]) else batch.each()
        if callable(channel := self.channel):
            return (channels.draw(channel, self.scenario, self.seed, i) for i in draws)
        return channels.paper_batches(self.scenario, self.seed, draws)

    def compute(self, draws: range, batch: Paths | None = None) -> Floats:
        """(draws, width). Each draw is solved alone, so its result does not depend on its chunk."""
        parts, done = self._parts(draws, batch), 0
        if callable(self.solver):
            parts = (paths for part in parts for paths in part.each())
        rows, first_user = np.empty((len(draws), self.width)), self.width - self.users
        for paths in parts:
            rates, histories = self._solve(paths, draws[done])
            block = rows[done : done + len(rates)]
            if self.history:
                block[:, :first_user] = [pad_history(each, first_user) for each in histories]
            else:
                block[:, 0] = rates.sum(axis=-1)
            if self.served:
                block[:, first_user - 1] = count_served(rates)
            block[:, first_user:] = rates[:, : self.users]
            done += len(rates)
        if done != len(draws):
            raise ValueError(f"The batch has {done} draws, but {len(draws)} were asked for.")
        return rows

    def _solve(self, paths: Paths, first_draw: int) -> tuple[Floats, list[Floats]]:
        """The rates (draws, K) and the histories of a part of a chunk."""
        if self.users not in (0, len(paths.labels)):
            raise InputError(
                f"Draw {first_draw} has {len(paths.labels)} users, and the first had {self.users}. "
                "Give every draw the same number; a user with gains of 0 has no path."
            )
        poses = Poses(*np.array(json.loads(self.poses))) if self.poses else None
        scenario, scheme, solver = self.scenario, self.scheme, self.solver
        options = self.settings, self.effort, paths, poses
        try:
            if not callable(solver):
                return solve_for_rates(scenario, scheme, solver, *options, self.goal)
            result = solve_draw(scenario, scheme, solver, *options, goal=self.goal)
        except InputError as error:
            name = getattr(solver, "__name__", solver)
            last = first_draw + math.prod(paths.shape) - 1
            place = f"draws {first_draw} to {last}" if last > first_draw else f"draw {first_draw}"
            raise InputError(f"Solver {name}, {place}: {error}") from error
        return result.rates[None], [result.history]

    def code_key(self) -> str:
        """A hash of the names and the source of the user's code, and of its `version`."""
        return _hash([[definition(part) for part in self.user_code], self.version])

    def key(self) -> str:
        """A hash of the parameters, of the source that computes, and of the libraries' versions."""
        return _hash([own_code(self) if self.user_code else asdict(self), versions()])


def _hash(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:24]


@cache
def versions() -> dict[str, str]:
    """The code that computes: this package's version and source, and the libraries' versions."""
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba")}
    return {"sixdma": source.VERSION, "source": source.FINGERPRINT, **libraries}
