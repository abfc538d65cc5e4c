"""How far the build is, and how long it will still take."""

import time
from collections.abc import Callable, Mapping


class TimeLeft:
    """Reports each finished step.

    `costs` are the steps' relative times. They run `workers` at a time, except for the last one.
    """

    def __init__(
        self, costs: Mapping[str, float], workers: int, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.costs, self.workers, self.clock, self.start = costs, workers, clock, clock()
        self.seconds: dict[str, float | None] = {}

    def finish(self, name: str, seconds: float | None) -> str:
        """The line for a step that took `seconds`, or None if it did not have to run."""
        self.seconds[name] = seconds
        share = sum(self.costs[each] for each in self.seconds) / sum(self.costs.values())
        line = f"[{len(self.seconds):2}/{len(self.costs)}] {share:4.0%}  {name}: "
        if seconds is None:
            return f"{line}unchanged"
        if len(self.seconds) == len(self.costs):
            return f"{line}{seconds:.0f} s"
        minutes, rest = divmod(round(self._seconds_left()), 60)
        return f"{line}{seconds:.0f} s; about {minutes}:{rest:02} left"

    def _seconds_left(self) -> float:
        ran = {name: seconds for name, seconds in self.seconds.items() if seconds is not None}
        speed = sum(ran.values()) / sum(self.costs[name] for name in ran)
        *together, last = (cost for name, cost in self.costs.items() if name not in self.seconds)
        # The steps that are running have already had the time that the finished ones did not take.
        started = self.workers * (self.clock() - self.start) - sum(ran.values())
        return max(0, speed * sum(together) - started) / self.workers + speed * last
