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
# # Real hardware
#
# Phase shifters have a few settings, motors miss their mark, and paths are only estimated. How much of the gain over fixed antennas survives, and how precise must
# each part be?

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]
from collections.abc import Callable
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import sixdma
from sixdma.experiments.statistics import Estimate, gain, mean
from sixdma.presentation import plots
from sixdma.presentation.teaching import begin, check, check_at_most, say, table

begin()
side = max(2, draws // 2)

# %% [markdown]
# ## The experiment
#
# We design with Algorithm 2 at the paper's set-up, spoil one thing, and rate the result on the true channel. Fixed antennas suffer the same phase shifters and the
# same estimates, but have no motors. The *surviving share* is the lead of `6dma` over them, divided by its lead with perfect hardware.
#
# There are two cases. **As designed**, the base station transmits with the beamformers that it planned. **Refitted**, it keeps its poses and phases, but measures the
# small channel through its RF chains once the motors have stopped, and fits $W_D$ to that. We take this measurement to be exact.

# %%
scenario = sixdma.Scenario()
paths = scenario.draw(seed, side)
movable, fixed = (
    sixdma.solve(scenario, paths, name) for name in ("6dma", "sub-connected-fixed")
)

built = sixdma.misplace(
    scenario, sixdma.quantize(movable, bits=3), position_mm=0.3, angle_deg=2
)
for name, design in [
    ("Ideal", movable),
    ("As built", built),
    ("Refitted", sixdma.refit(scenario, paths, built)),
]:
    print(
        f"{name}: {sixdma.evaluate(scenario, paths, design).sum(axis=-1).mean():.2f} bit/s/Hz"
    )


# %% tags=["hide-input"]
def lead(pair: list[sixdma.Design], refitted: bool) -> np.ndarray:
    """The first design's sum rate less the second's, on each draw."""
    a, b = (
        sixdma.evaluate(
            scenario, paths, sixdma.refit(scenario, paths, d) if refitted else d
        ).sum(axis=-1)
        for d in pair
    )
    return a - b


def from_estimate(**errors: float) -> list[sixdma.Design]:
    """Both designs, made for paths that are in error."""
    estimate = sixdma.misestimate(paths, **errors, seed=seed)
    return [
        sixdma.solve(scenario, estimate, name)
        for name in ("6dma", "sub-connected-fixed")
    ]


faults: dict[str, tuple[list[float], Callable]] = {
    "Phase shifters (bits)": (
        [1, 2, 3, 4],
        lambda x: [sixdma.quantize(d, x) for d in (movable, fixed)],
    ),
    "Position error (mm)": (
        [0.03, 0.1, 0.2, 0.4, 0.8, 1.6],
        lambda x: [sixdma.misplace(scenario, movable, position_mm=x, seed=seed), fixed],
    ),
    "Angle error (degrees)": (
        [0.5, 1, 2, 4, 8, 16],
        lambda x: [sixdma.misplace(scenario, movable, angle_deg=x, seed=seed), fixed],
    ),
    "Path gain error (%)": (
        [3, 10, 20, 40, 80],
        lambda x: from_estimate(gain_error=x / 100),
    ),
    "Path direction error (degrees)": (
        [0.1, 0.3, 1, 3, 10],
        lambda x: from_estimate(direction_deg=x),
    ),
}
ideal, shares = [lead([movable, fixed], refitted) for refitted in (False, True)], {}
figure, axes = plt.subplots(2, 3, figsize=(7.8, 5), sharey=True)
for ax, (name, (levels, spoil)) in zip(axes.flat, faults.items(), strict=False):
    pairs = [spoil(level) for level in levels]
    for refitted, label, style in [
        (False, "As designed", "o-"),
        (True, "Refitted", "s--"),
    ]:
        shares[name, refitted] = 100 + 100 * np.array(
            [gain(lead(pair, refitted), ideal[refitted]) for pair in pairs]
        )
        value, low, high = shares[name, refitted].T
        ax.plot(levels, value, style, label=label)
        ax.fill_between(levels, low, high, alpha=0.15)
    ax.axhline(90, color=plots.GREY, lw=1, ls=":", label="Nine tenths")
    ax.set(
        xlabel=name,
        xscale="linear" if "bits" in name else "log",
        xticks=levels,
        xticklabels=levels,
        ylim=(-10, 125),
    )
    ax.minorticks_off()
figure.supylabel("Surviving share of the gain (%)", fontsize="medium")
axes[1, 2].legend(*axes[0, 0].get_legend_handles_labels(), loc="center")
axes[1, 2].axis("off")
plt.show()

# %% tags=["remove-input"]
say(f"""*A side study of {side} draws, with paired 95% bands.* The whole gain is {mean(ideal[0]):.2f} bit/s/Hz. Errors are Gaussian, and independent for each motor or path.
Each is given as a standard deviation per axis, but for a path's gain, whose error is relative to that gain. Below zero, fixed antennas are better.""")

# %% [markdown]
# ## Phase shifters
#
# Rounding to $B$ bits leaves a phase error that is uniform over $\pm\pi/2^B$. On average that scales a beam's amplitude by $\operatorname{sinc}(2^{-B})$, and scatters the
# rest as interference. Fixed antennas lose too, so the table gives the rates as well as the share.

# %%
phases = np.exp(2j * np.pi * np.linspace(0, 1, 100_000, endpoint=False))[:, None]
ramp = sixdma.Design(np.zeros((1, 3)), np.zeros((1, 3)), phases, np.ones((1, 1)))
kept = [
    (sixdma.quantize(ramp, bits).analog / phases).mean().real for bits in (1, 2, 3, 4)
]
check("The amplitude that is kept", kept, np.sinc(0.5 ** np.arange(1, 5)), within=1e-6)

# %% tags=["remove-input"]
rows = []
for i, bits in enumerate(faults["Phase shifters (bits)"][0]):
    both = [
        sixdma.evaluate(scenario, paths, sixdma.quantize(d, bits)).sum(axis=-1).mean()
        for d in (movable, fixed)
    ]
    rows.append(
        [
            bits,
            *(f"{x:.2f}" for x in both),
            *(
                f"{Estimate(*shares['Phase shifters (bits)', r][i] / 100):.0%}"
                for r in (False, True)
            ),
        ]
    )
table(
    [
        "Bits",
        "`6dma` (bit/s/Hz)",
        "Fixed (bit/s/Hz)",
        "Share, as designed",
        "Share, refitted",
    ],
    rows,
)

# %% [markdown]
# ## Tolerances
#
# Read off where each curve falls to nine tenths. The range below each value is where the edges of its band do.


# %% tags=["remove-input"]
def crossing(levels: list[float], share: np.ndarray) -> str:
    """The error at which the share first falls to 90%."""
    if share.min() >= 90:
        return f"over {levels[-1]:g}"
    i = np.argmax(share < 90)
    if i == 0:
        return f"under {levels[0]:g}"
    return f"{np.exp(np.interp(90, share[[i, i - 1]], np.log([levels[i], levels[i - 1]]))):.2g}"


table(
    [f"At {scenario.carrier_ghz:g} GHz", "As designed", "Refitted"],
    [
        [
            name,
            *(
                "{} ({} to {})".format(
                    *(crossing(levels, s) for s in shares[name, r].T)
                )
                for r in (False, True)
            ),
        ]
        for name, (levels, _) in list(faults.items())[1:]
    ],
)
say(
    f"A wavelength is {scenario.wavelength_mm:.1f} mm here. The tolerances in millimetres scale with it, and those in degrees do not."
)

# %% [markdown]
# ## What it means for a designer
#
# A small slide mostly changes the phase of a whole sub-array, for each user, and that breaks the nulls between users. Refitting repairs much of it, so measuring the channel
# *after* the move can stand in for a finer motor. A path's direction must be known better than a motor's angle, because its error acts over the whole panel, and not
# just over one board.
#
# ## Exercises
#
# **1.** Show that refitting can never lower the sum rate.

# %% tags=["solution"]
# It starts from the designed W_D, and every step of fractional programming climbs.
before, after = (
    sixdma.evaluate(scenario, paths, d).sum(axis=-1)
    for d in (built, sixdma.refit(scenario, paths, built))
)
check_at_most("Refitting never loses", before, after)

# %% [markdown]
# **2.** Is the same position error more or less harmful at 20 dBm?

# %% tags=["solution"]
# Leaked interference grows with the power, and the noise does not.
for power in (10, 20):
    loud = replace(scenario, power_dbm=power)
    design = sixdma.solve(loud, paths)
    rates = sixdma.evaluate(
        loud, paths, sixdma.misplace(loud, design, position_mm=0.3)
    ).sum(axis=-1)
    print(f"At {power} dBm the sum rate changes by {gain(rates, design.sum_rate):+.1%}")
