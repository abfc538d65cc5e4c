# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Does the paper reproduce?
#
# Here each claim of the paper's results section stands beside what this build measures. The paper leaves several things
# open and has no public code, so a verdict holds *under [our readings](../book/conventions.md)* and says nothing of the
# authors' own simulations. The second half of the page tries the other readings.

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np

import sixdma
from sixdma.experiments.figures import FIGURES
from sixdma.experiments.statistics import Estimate, gain, mean, verdict
from sixdma.presentation import plots
from sixdma.presentation.teaching import begin, say, table
from sixdma.schemes.bound import snr_ceiling, water_fill

begin()
side = max(2, draws // 4)

# %% [markdown]
# ## How a verdict is reached
#
# Every claim is turned into a relative gain between two means, and a band in which that gain must lie.
#
# - For a percentage, the band is the paper's value, give or take a fifth of it or three points, whichever is more. That
#   allows for the paper's own sampling error.
# - For "rises" or "beats", the band is everything above zero. For "levels off", it is one per cent either way.
#
# A claim **holds** if the paired 95% interval lies inside the band, and **does not hold** if it lies outside. Otherwise we
# **cannot tell**. A claim about many schemes or points is shown by its worst case. "All the others" are the five polarized
# baselines that the paper lists.


# %% tags=["hide-input"]
class Reading(NamedTuple):
    """Changes to the scenario, for the schemes that `applies` picks, and to the settings."""

    changes: tuple = ()
    settings: sixdma.Settings = sixdma.Settings()
    applies: Callable[[str], bool] = lambda scheme: True
    draws: int = side
    solver: str = "paper"


@cache
def rate(reading: Reading, scheme: str, **at: float) -> np.ndarray:
    """One scheme's sum rate on every draw, at one point of one figure."""
    held = sixdma.Scenario()
    for figure in FIGURES.values():
        if figure.field in at:
            held = held.held_for(figure.field, figure.values)
    changes = dict(reading.changes) if reading.applies(scheme) else {}
    scenario = replace(held, **at | changes)
    options = {
        "settings": reading.settings,
        "draws": reading.draws,
        "seed": seed,
        "out": "figures",
    }
    options |= {"solver": reading.solver, "effort": 0.1}
    result = sixdma.sweep(scenario, "users", [scenario.users], [scheme], **options)
    return result.rates[0, 0]


class Claim(NamedTuple):
    """What is said, the band that it needs, and the gains that measure it under a reading."""

    figure: int
    text: str
    band: tuple[float, float]
    measure: Callable[[Reading], Iterable[Estimate]]
    ceiling: Callable[[], Estimate] | None = None


def over(one: str, others: list[str], field: str, values: Iterable[float]) -> Callable:
    """The gains of one scheme over others."""
    return lambda r: (
        gain(rate(r, one, **{field: x}), rate(r, other, **{field: x}))
        for x in values
        for other in others
    )


def rises(schemes: list[str], field: str, values: Iterable[float]) -> Callable:
    """The gains from each value to the next."""
    return lambda r: (
        gain(rate(r, s, **{field: b}), rate(r, s, **{field: a}))
        for s in schemes
        for a, b in pairwise(values)
    )


def progress(since: int) -> Callable:
    """The gains of Algorithm 2 from one iteration to its last, at each power of Figure 3."""

    def measure(r: Reading) -> Iterator[Estimate]:
        for power in FIGURES["convergence"].values[::-1]:
            history = solved(r, "6dma", power)[2].history
            yield gain(history[:, -1], history[:, min(since, history.shape[1] - 1)])

    return measure


@cache
def solved(
    r: Reading, scheme: str, power: float
) -> tuple[sixdma.Scenario, sixdma.Paths, sixdma.Result]:
    """Whole results, for the claims that need more than a sum rate."""
    scenario = sixdma.Scenario(
        power_dbm=power, **dict(r.changes) if r.applies(scheme) else {}
    )
    paths = scenario.draw(seed, r.draws)
    with warnings.catch_warnings(
        action="ignore"
    ):  # some readings have an absurd SNR on purpose
        return (
            scenario,
            paths,
            sixdma.solve(
                scenario, paths, scheme, r.solver, settings=r.settings, effort=0.1
            ),
        )


@cache
def strongest(**at: float) -> np.ndarray:
    """The ceiling on each user's SNR at the default power."""
    return snr_ceiling(sixdma.Scenario(**at), sixdma.Scenario().draw(seed, draws))


def percent(figure: int, value: float, one: str, other: str, power: int) -> Claim:
    """A gain that the paper states, and the most that any design could gain."""
    slack = max(0.2 * value, 0.03)
    text = f"`{one}` is {100 * value:g}% over `{other}` at {power} dBm"
    limits = {} if sixdma.SCHEMES[one].turns else {"rotation_deg": 0}

    def ceiling() -> Estimate:
        return gain(
            water_fill(strongest(**limits) * 10 ** (power / 10 - 1)),
            rate(OURS, other, power_dbm=power),
        )

    return Claim(
        figure,
        text,
        (value - slack, value + slack),
        over(one, [other], "power_dbm", [power]),
        ceiling,
    )


def narrower(r: Reading) -> Iterator[Estimate]:
    """The fully-digital lead between fixed arrays, over the same lead between arrays that turn."""
    a, b, c, d = (
        rate(r, f"{x}-{y}", power_dbm=10)
        for y in ("fixed", "orientation")
        for x in ("fully-digital", "sub-connected")
    )
    ratio = a.mean() / b.mean() / (c.mean() / d.mean())
    influence = mean(
        ratio * (a / a.mean() - b / b.mean() - c / c.mean() + d / d.mean())
    )
    yield Estimate(*(ratio - 1 + np.array(influence)))


def channels(r: Reading, scheme: str) -> tuple[np.ndarray, np.ndarray]:
    """On each draw: the users' mean channel gain over their paths' power, and their mean correlation."""
    scenario, paths, design = solved(r, scheme, 10)
    h = sixdma.channel(paths, design.centers, design.angles, scenario.offsets)
    norms = np.linalg.norm(h, axis=-1)
    overlap = abs(h @ h.conj().mT) / norms[:, None] / norms[..., None]
    return (norms**2 / (abs(paths.gains) ** 2).sum(axis=-1)).mean(axis=1), overlap[
        :, *np.triu_indices(4, 1)
    ].mean(axis=1)


OURS, UP, LEVEL = Reading(draws=draws), (0, np.inf), (-0.01, 0.01)
FIXED = ["sub-connected-fixed", "fully-connected-fixed", "fully-digital-fixed"]
MOVABLE = ["fully-digital-position", "fully-digital-orientation"]
RIVALS = MOVABLE + FIXED
ALL = ["unpolarized", "6dma", *RIVALS]
stated = zip(
    [1.35, 1.27, 1.18, 0.0405, 0.0119, 3.52],
    [*FIXED, *MOVABLE, "unpolarized"],
    strict=True,
)
CLAIMS = [
    Claim(3, "The sum rate rises as Algorithm 2 runs", UP, progress(since=0)),
    Claim(3, "It levels off (iterations 180 to 200)", LEVEL, progress(since=180)),
    Claim(
        4,
        "Every scheme rises with power",
        UP,
        rises(ALL, "power_dbm", FIGURES["power"].values),
    ),
    *(percent(4, value, "6dma", other, 20) for value, other in stated),
    Claim(
        4,
        "Motion makes up for sub-connection: `6dma` beats `fully-digital-fixed` at 20 dBm",
        UP,
        over("6dma", FIXED[2:], "power_dbm", [20]),
    ),
    Claim(
        4,
        "At low power (−10 dBm) `6dma` beats the movable fully-digital arrays",
        UP,
        over("6dma", MOVABLE, "power_dbm", [-10]),
    ),
    Claim(
        4,
        "Ignoring polarization loses rate",
        UP,
        over("6dma", ["unpolarized"], "power_dbm", FIGURES["power"].values),
    ),
    Claim(
        5,
        "`6dma` rises with the region (0 to 4 λ)",
        UP,
        rises(["6dma"], "region_wavelengths", [0, 4]),
    ),
    Claim(
        5,
        "It levels off (3 to 4 λ)",
        LEVEL,
        rises(["6dma"], "region_wavelengths", [3, 4]),
    ),
    Claim(
        5,
        "In a large region (4 λ) it beats all the others",
        UP,
        over("6dma", RIVALS, "region_wavelengths", [4]),
    ),
    percent(5, 0.168, "fully-digital-fixed", "sub-connected-fixed", 10),
    percent(5, 0.0364, "fully-digital-orientation", "sub-connected-orientation", 10),
    Claim(5, "Rotation narrows the lead of fully-digital arrays", UP, narrower),
    Claim(
        6,
        "Schemes that turn rise with the range, and still do at its end",
        UP,
        rises(["6dma", MOVABLE[1]], "rotation_deg", FIGURES["rotation"].values),
    ),
    Claim(
        6,
        "With a wide range (60°) `6dma` beats all the others",
        UP,
        over("6dma", RIVALS, "rotation_deg", [60]),
    ),
    percent(6, 1.69, "sub-connected-position", "fully-digital-fixed", 10),
    Claim(
        6,
        "Sliding alone makes up for sub-connection",
        UP,
        over("sub-connected-position", FIXED[2:], "power_dbm", [10]),
    ),
    Claim(
        7,
        "`6dma` beats all the others for any number of paths",
        UP,
        over("6dma", RIVALS, "paths", FIGURES["paths"].values),
    ),
    Claim(
        7,
        "The polarized schemes rise with the paths, from 1 to 12",
        UP,
        rises(ALL[1:], "paths", [1, 12]),
    ),
    Claim(
        7,
        "`unpolarized` rises with the paths too",
        UP,
        rises(ALL[:1], "paths", [1, 12]),
    ),
    Claim(
        8,
        "The sum rate rises with the users, from 1 to 6",
        UP,
        rises(ALL, "users", [1, 6]),
    ),
    Claim(
        8,
        "`6dma` beats all the others for any number of users",
        UP,
        over("6dma", RIVALS, "users", FIGURES["users"].values[::-1]),
    ),
    Claim(
        8,
        "Its poses strengthen the users' channels",
        UP,
        lambda r: [gain(channels(r, "6dma")[0], channels(r, FIXED[0])[0])],
    ),
    Claim(
        8,
        "Fixed antennas leave those channels more correlated",
        UP,
        lambda r: [gain(channels(r, FIXED[0])[1], channels(r, "6dma")[1])],
    ),
]
SIGNS = {"holds": "✓", "cannot tell": "?", "does not hold": "✗"}


def worst(claim: Claim, reading: Reading, thorough: bool) -> tuple[str, Estimate]:
    """The verdict of the worst case. Unless `thorough`, the first that fails will do."""
    (low, high), cases = claim.band, []
    for estimate in claim.measure(reading):
        cases.append((verdict(estimate, low, high), estimate))
        if cases[-1][0] == "does not hold" and not thorough:
            break
    return max(
        cases,
        key=lambda case: (
            [*SIGNS].index(case[0]),
            max(low - case[1].value, case[1].value - high),
        ),
    )


# %% [markdown]
# ## The claims

# %% tags=["remove-input"]
found, rows = [worst(claim, OURS, thorough=True) for claim in CLAIMS], []
for number, (claim, (word, estimate)) in enumerate(zip(CLAIMS, found, strict=True), 1):
    most = claim.ceiling and claim.ceiling()
    ceiling = (
        f"{most:+.0%}{'<br>**below the claim**' * bool(most.high < np.mean(claim.band))}"
        if most
        else ""
    )
    rows.append(
        [
            number,
            f"*Fig. {claim.figure}.* {claim.text}",
            f"{estimate:+.1%}",
            f"**{SIGNS[word]}** {word}".replace(" ", "&nbsp;", 2),
            ceiling,
        ]
    )
tally = [word for word, _ in found].count
say(
    f"Of {len(CLAIMS)} claims, over {draws} draws: **{tally('holds')} hold, {tally('does not hold')} do not, and for {tally('cannot tell')} we cannot tell.**"
)
table(
    [
        "No.",
        "The paper's claim, in our words",
        "Measured",
        "Verdict",
        "Ceiling",
    ],
    rows,
)

# %% [markdown]
# The last column replaces the first scheme by [a proven ceiling](bound.ipynb), and keeps the second as measured. Where that
# is below the claim, no algorithm can reach the claim under these readings.
#
# The paper also offers reasons for its curves, such as the channel repeating in space. We test their stated consequences,
# which are the rows above. It does not say at what power its Figures 5 and 6 give their percentages, so we take its default.
#
# ## The other readings
#
# Could another reading rescue the claims that fail? We change one thing at a time, and test those claims again.


# %% tags=["hide-input"]
def scene(**changes: object) -> Reading:
    """A reading that changes the scenario."""
    return Reading(tuple(changes.items()))


def rule(**changes: object) -> Reading:
    """A reading that changes the algorithm."""
    return Reading(settings=sixdma.Settings(**changes))


LESS = [10, 20, 30, 40]
READINGS = {
    "Ours, on these draws": Reading(),
    "Path variance squared, as printed": scene(
        path_gain_db=-80, path_loss_exponent=5.6
    ),
    **{
        f"{kind.title()} receivers": scene(polarization=kind)
        for kind in ("vertical", "horizontal", "circular")
    },
    "Fixed antennas in a compact array": scene(
        region_wavelengths=0, rotation_deg=0, pitch_wavelengths=1
    )._replace(applies=FIXED.__contains__),
    "Fully-digital antennas move alone": scene(
        subarrays=(4, 4), antennas=(1, 1)
    )._replace(applies=MOVABLE.__contains__),
    "Unpolarized beams fitted again": rule(refit=True),
    "Position step in metres": rule(
        position_step=10 / (sixdma.Scenario().wavelength_mm / 1000) ** 2
    ),
    "Steps projected at a boundary": rule(boundary="project"),
    "Orientation gradient before the move": rule(orientation_gradient="before"),
    "[The joint solver](joint.ipynb) throughout, at low effort": Reading(
        solver="joint"
    ),
    **{f"{less} dB less SNR": scene(noise_dbm=-80 + less) for less in LESS},
}
failing = [i for i, (word, _) in enumerate(found) if word == "does not hold"]
rivals = [*FIXED[::2], MOVABLE[0], "unpolarized"]
worth, rescued, complete = [], [], []
for name, reading in READINGS.items():
    movable, *others = (rate(reading, s, power_dbm=20) for s in ("6dma", *rivals))
    if others[0].mean() < 1e-20:
        worth.append([name, *["no signal"] * 5])
        rescued.append([name, "not tested", "not tested"])
        continue
    worth.append(
        [
            name,
            f"{movable.mean():.3g}",
            *(f"{gain(movable, other):+.0%}" for other in others),
        ]
    )
    words = {i + 1: worst(CLAIMS[i], reading, thorough=False)[0] for i in failing}
    rescued.append([name])
    for wanted in ("holds", "cannot tell"):
        numbers = [str(n) for n, word in words.items() if word == wanted]
        rescued[-1].append(", ".join(numbers) or "none")
    complete += [name] * ("does not hold" not in words.values())

say(
    f"*A side study of {side} draws.* First, the rate of `6dma` at 20 dBm, and its gain over four other schemes."
)
table(["Reading", "bit/s/Hz", *(f"Over {name}" for name in rivals)], worth)
say(f"Second, what becomes of the {len(failing)} claims that do not hold.")
table(["Reading", "Claims that now hold", "Claims now open"], rescued)
say(f"Readings under which none of them fails: **{'; '.join(complete) or 'none'}**.")

# %% [markdown]
# A claim is *open* when its interval touches its band. With fewer draws the intervals are wider, so compare each row with the
# first. With the variance as printed, the whole rate is below the tolerance $\varepsilon$, and Algorithm 2 stops after one round.
# The same tolerance ends its runs early at the lowest SNRs, which understates every scheme there.
#
# ## Receivers that are nearly crossed
#
# Horizontal receivers hear nothing from upright dipoles, so no ratio can be formed for them. But on the way there the fixed
# antennas fade while a sub-array that turns does not, and its gain grows without limit. Here every receiver has the same slant.

# %% tags=["hide-input"]
slants, rows = [0, 45, 75, 85, 88], []
loud = sixdma.Scenario(power_dbm=20)
upright, level = (
    replace(loud, polarization=kind).draw(seed, side)
    for kind in ("vertical", "horizontal")
)
for slant in np.radians(slants):
    paths = sixdma.Paths(
        upright.directions,
        upright.gains,
        np.cos(slant) * upright.polarizations + np.sin(slant) * level.polarizations,
    )
    movable, *rivals = (
        sixdma.solve(loud, paths, scheme).sum_rate
        for scheme in ("6dma", *FIXED[::2], MOVABLE[0])
    )
    rows.append(
        [
            f"{np.degrees(slant):.0f}°",
            *(f"{gain(movable, rival):+.0%}" for rival in rivals),
        ]
    )
table(
    [
        "Slant from the vertical",
        "Over fixed sub-connected",
        "Over fixed fully-digital",
        "Over sliding fully-digital",
    ],
    [*rows, ["The paper reports", "+135%", "+118%", "+4.05%"]],
)

# %% [markdown]
# An array that only slides fades just as a fixed one does. So a slant that lifts the first two columns lifts the third as well.
#
# ## The SNR
#
# At a low SNR the rate is proportional to the received power, so a stronger channel shows in full, and not through a logarithm.

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(7.2, 3.4))
readings = [Reading(), *(scene(noise_dbm=-80 + less) for less in LESS)]
for scheme, claimed in [(FIXED[0], 135), (FIXED[2], 118)]:
    value, low, high = 100 * np.transpose(
        [
            gain(rate(r, "6dma", power_dbm=20), rate(r, scheme, power_dbm=20))
            for r in readings
        ]
    )
    ax.plot([0, *LESS], value, label=f"Over {scheme}", **plots.LOOKS[scheme])
    ax.fill_between([0, *LESS], low, high, color=plots.INK, alpha=0.1, linewidth=0)
    ax.axhline(
        claimed,
        color=plots.RED,
        ls=plots.LOOKS[scheme]["linestyle"],
        lw=1,
        label=f"The paper: {claimed}%",
    )
ax.set(
    xlabel="SNR below our reading (dB)",
    ylabel="Gain of 6dma at 20 dBm (%)",
    xticks=[0, *LESS],
)
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
plt.show()

# %% tags=["remove-input"]
faint = rate(readings[-1], "6dma", power_dbm=20)
say(
    f"At the right-hand end the mean sum rate is {mean(faint):.2f} bit/s/Hz, for all four users together."
)

# %% [markdown]
# We have not tried these readings in combination, and there may be others that we have not thought of. Each row of the table of
# readings is an argument of `Scenario`, `Settings` or `solve`, so a new combination takes one line of [a sweep](sweeps.ipynb).
