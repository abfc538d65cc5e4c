"""How far the build is, and how long it will still take."""

import time
from collections.abc import Callable, Mapping


class TimeLeft:
    """Reports each finished step. `costs` are relative: the speed is that of the steps so far."""

    def __init__(
        self, costs: Mapping[str, float], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.left, self.steps, self.total = dict(costs), len(costs), sum(costs.values())
        self.clock, self.start, self.spent = clock, clock(), 0.0

    def finish(self, name: str, seconds: float | None) -> str:
        """The line for a step that took `seconds`, or None if it did not have to run."""
        cost = self.left.pop(name)
        remaining = sum(self.left.values())
        share = 1 - remaining / self.total
        line = f"[{self.steps - len(self.left):2}/{self.steps}] {share:4.0%}  {name}: "
        if seconds is None:
            return f"{line}unchanged"
        self.spent += cost
        minutes, rest = divmod(round(remaining * (self.clock() - self.start) / self.spent), 60)
        return f"{line}{seconds:.0f} s" + (f"; about {minutes}:{rest:02} left" if self.left else "")
