"""What the paper's results section claims, in our words, and how each claim is judged."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sixdma.experiments.statistics import Estimate, bootstrap_gain, gain, mean, verdict
from sixdma.paper.figures import FIGURES, PAPER_NAMES, value_in_words
from sixdma.paper.study import Study

#: The draws that we suppose the paper to have made. It does not say.
LIKELY_DRAWS = 100
VERDICTS = ("holds", "cannot tell", "does not hold")  # from best to worst
FIXED = ("sub-connected-fixed", "fully-connected-fixed", "fully-digital-fixed")
MOVABLE = ("fully-digital-position", "fully-digital-orientation")
BASELINES = MOVABLE + FIXED
ABOVE, NO_CHANGE = (0.0, math.inf), (-0.01, 0.01)
Measure = Callable[[Study], Estimate]
Cases = Mapping[str, Measure]


class Finding(NamedTuple):
    """One of `VERDICTS`, the gain that decided it, and the case in which that was measured."""

    verdict: str
    gain: Estimate
    case: str = ""


class Percentage(NamedTuple):
    """The paper states the gain `value` (1.35 for 135%) of one scheme over another."""

    figure: int
    value: float
    one: str
    other: str
    power_dbm: float

    @property
    def text(self) -> str:
        """The claim, in Markdown."""
        return f"{PAPER_NAMES[self.one]} is {100 * self.value:g}% above {PAPER_NAMES[self.other]}"

    @property
    def comparison(self) -> str:
        """The two schemes, in the paper's words."""
        one, other = PAPER_NAMES[self.one], PAPER_NAMES[self.other]
        freedom = one.partition("-MA")[2]
        if freedom and other.endswith(freedom):
            return f"{one.removesuffix(freedom)} over {other.removesuffix(freedom)}, both{freedom}"
        return f"{one} over {other}"

    def rates(self, study: Study) -> list[np.ndarray]:
        """The two schemes' sum rates on every draw."""
        return [study.rates(name, power_dbm=self.power_dbm) for name in (self.one, self.other)]

    def judge(self, study: Study, size: int = LIKELY_DRAWS) -> Finding:
        """It holds if it lies where 95% of experiments of `size` draws would fall."""
        one, other = self.rates(study)
        found = bootstrap_gain(one, other, size)
        inside = found.low <= self.value <= found.high
        return Finding("holds" if inside else "does not hold", found)


class Statement(NamedTuple):
    """A ranking or a trend: the gain in every one of its `cases` must lie in `band`."""

    figure: int
    text: str
    cases: Cases
    band: tuple[float, float] = ABOVE

    def judge_case(self, case: str, study: Study) -> Finding:
        """It holds if the 95% interval lies inside the band, and does not if it lies outside."""
        found = self.cases[case](study)
        return Finding(verdict(found, *self.band), found, case)

    def judge(self, study: Study) -> Finding:
        """The finding in the worst case.

        Of many cases one may fail by chance, so none counts against the claim before it has been
        measured again on more draws.
        """

        def severity(found: Finding) -> tuple[int, float]:
            outside_band = max(self.band[0] - found.gain.value, found.gain.value - self.band[1])
            return VERDICTS.index(found.verdict), outside_band

        findings = sorted((self.judge_case(case, study) for case in self.cases), key=severity)
        for i in reversed(range(len(findings))):
            if findings[i].verdict != "holds":
                findings[i] = self.judge_case(findings[i].case, with_more_draws(study))
            if findings[i].verdict == "does not hold":
                return findings[i]
        return max(findings, key=severity)


def with_more_draws(study: Study) -> Study:
    """The same study on five times the draws."""
    return replace(study, draws=5 * study.draws)


def _gain_measure(one: str, other: str, field: str, x: float, y: float) -> Measure:
    """The gain of one scheme, where `field` is x, over another where it is y."""
    return lambda study: gain(study.rates(one, **{field: x}), study.rates(other, **{field: y}))


def _gains_over(
    one: str, others: Sequence[str], figure: str, values: Sequence[float] = ()
) -> Cases:
    """The gains of one scheme over others, at some values of a figure, by default at all."""
    field = FIGURES[figure].field
    return {
        f"over {PAPER_NAMES[other]} at {value_in_words(field, x)}": _gain_measure(
            one, other, field, x, x
        )
        for x in values or FIGURES[figure].values
        for other in others
    }


def _gains_along(schemes: Sequence[str], figure: str, values: Sequence[float] = ()) -> Cases:
    """The gains from each of some values of a figure to the next. By default, all its values."""
    field = FIGURES[figure].field
    words = functools.partial(value_in_words, field)
    return {
        f"{PAPER_NAMES[name]}, {words(a)} to {words(b)}": _gain_measure(name, name, field, b, a)
        for name in schemes
        for a, b in pairwise(values or FIGURES[figure].values)
    }


def _convergence_gains(since: int) -> Cases:
    """The gains of Algorithm 2 from one iteration to its last, at each power of Figure 3."""

    def measure(power: float) -> Measure:
        return lambda study: gain(*study.histories(power)[[-1, since]])

    return {f"{power} dBm": measure(power) for power in FIGURES["convergence"].values}


def _gain_ratio(study: Study) -> Estimate:
    """The fully-digital / sub-connected rate ratio when fixed, divided by that when rotating."""
    a, b, c, d = (
        study.rates(f"{architecture}-{movement}", power_dbm=10)
        for movement in ("fixed", "orientation")
        for architecture in ("fully-digital", "sub-connected")
    )
    leads = a.mean() / b.mean() / (c.mean() / d.mean())
    # The delta method gives the interval of this ratio of four means.
    influence = mean(leads * (a / a.mean() - b / b.mean() - c / c.mean() + d / d.mean()))
    return Estimate(*(leads - 1 + np.array(influence)))


def _channel_gains(one: str, other: str, quantity: int) -> Cases:
    """The gain in the channels' strength (0) or correlation (1), from one scheme's poses."""
    case = f"{('strength', 'correlation')[quantity]}, {PAPER_NAMES[one]} over {PAPER_NAMES[other]}"
    return {case: lambda study: gain(*(study.channels(name)[quantity] for name in (one, other)))}


# Figures 5 and 6 give their percentages at no stated power, so those have the default.
PERCENTAGES = (
    Percentage(4, 1.35, "6dma", "sub-connected-fixed", 20),
    Percentage(4, 1.27, "6dma", "fully-connected-fixed", 20),
    Percentage(4, 1.18, "6dma", "fully-digital-fixed", 20),
    Percentage(4, 3.52, "6dma", "unpolarized", 20),
    Percentage(5, 0.168, "fully-digital-fixed", "sub-connected-fixed", 10),
    Percentage(4, 0.0405, "6dma", "fully-digital-position", 20),
    Percentage(4, 0.0119, "6dma", "fully-digital-orientation", 20),
    Percentage(5, 0.0364, "fully-digital-orientation", "sub-connected-orientation", 10),
    Percentage(6, 1.69, "sub-connected-position", "fully-digital-fixed", 10),
)
ALL = ("unpolarized", "6dma", *BASELINES)
# fmt: off
STATEMENTS = (
    Statement(3, "The sum rate rises as Algorithm 2 runs", _convergence_gains(0)),
    Statement(3, "The sum rate levels off: it changes by under 1% after iteration 180",
              _convergence_gains(180), NO_CHANGE),
    Statement(4, "Every scheme's rate rises with the power", _gains_along(ALL, "power")),
    Statement(4, "Proposed 6DMA is above Fully-digital-FA at 20 dBm",
              _gains_over("6dma", FIXED[2:], "power", [20])),
    Statement(4, "Proposed 6DMA is above both Fully-digital-MA schemes at −10 dBm",
              _gains_over("6dma", MOVABLE, "power", [-10])),
    Statement(4, "Proposed 6DMA is above Unpolarized 6DMA at every power",
              _gains_over("6dma", ALL[:1], "power")),
    Statement(5, "The rate of Proposed 6DMA rises from D = 0 to D = 4 λ",
              _gains_along(["6dma"], "region", [0, 4])),
    Statement(5, "The rate of Proposed 6DMA levels off: it changes by under 1% from 3 λ to 4 λ",
              _gains_along(["6dma"], "region", [3, 4]), NO_CHANGE),
    Statement(5, "Proposed 6DMA is above all baselines at D = 4 λ",
              _gains_over("6dma", BASELINES, "region", [4])),
    Statement(5, "Rotation narrows the gap from sub-connected to fully-digital, by any amount",
              {"the gap when fixed, over that when rotating": _gain_ratio}),
    Statement(6, "Proposed 6DMA and Fully-digital-MA with flexible orientation rise at every step",
              _gains_along(["6dma", MOVABLE[1]], "rotation")),
    Statement(6, "Proposed 6DMA is above all baselines at ζ = 60°",
              _gains_over("6dma", BASELINES, "rotation", [60])),
    Statement(6, "Sub-connected-MA with flexible position is above Fully-digital-FA",
              _gains_over("sub-connected-position", FIXED[2:], "power", [10])),
    Statement(7, "Proposed 6DMA is above all baselines with any number of paths",
              _gains_over("6dma", BASELINES, "paths")),
    Statement(7, "Proposed 6DMA and all baselines rise from 1 path to 12",
              _gains_along(ALL[1:], "paths", [1, 12])),
    Statement(7, "Unpolarized 6DMA rises from 1 path to 12",
              _gains_along(ALL[:1], "paths", [1, 12])),
    Statement(8, "Every scheme's rate rises from 1 user to 6", _gains_along(ALL, "users", [1, 6])),
    Statement(8, "Proposed 6DMA is above all baselines with any number of users",
              _gains_over("6dma", BASELINES, "users")),
    Statement(8, "The poses of Proposed 6DMA make the users' channels stronger",
              _channel_gains("6dma", FIXED[0], 0)),
    Statement(8, "The poses of Proposed 6DMA make the users' channels less correlated",
              _channel_gains(FIXED[0], "6dma", 1)),
)
# fmt: on
