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
# So far every part has been ideal, and the base station has known the channel exactly. A real system
# differs in three ways, which papers call **impairments**.
#
# - It has **quantised phase shifters**. Each has only a few settings, so its phase is rounded.
# - Its motors stop with small errors in position and in angle.
# - It has **imperfect CSI**. Its channel state information is only an estimate of the paths, so it
#   designs for a channel that differs from the true one.
#
# How much of the gain over fixed antennas remains, and how precise must each part be?

# %% tags=["parameters"]
draws = 200
seed = 0

# %%
import numpy as np

import sixdma

trials = max(2, draws // 2)  # the draws of each study on this page

# %% tags=["hide-input"]
from collections.abc import Callable
from dataclasses import replace

import matplotlib.pyplot as plt

from sixdma.experiments.statistics import Estimate, gain, mean
from sixdma import plots
from sixdma.teaching.notebook import begin, check, say, show, table

begin()

# %% [markdown]
# ## The experiment
#
# For each random channel realisation, or *draw*, we design with Algorithm 2 at the paper's set-up.
# We then add one impairment, and compute the rate on the true channel. The baseline is
# Sub-connected-FA. It has the same phase shifters and the same estimates, but no motors.
#
# The *advantage* is the sum rate of Proposed 6DMA minus that of the baseline. The *remaining share*
# is the advantage with the impairment, divided by the advantage without it. It tells us whether
# motors are still useful. It does not tell us how much rate is lost: an impairment that takes the
# same rate from both arrays leaves the advantage unchanged.
#
# There are two cases: without and with re-optimising the digital beamformer.
#
# - **Without re-optimising**, the base station transmits with the beamformers that it computed.
# - **With re-optimising**, it keeps its poses and phases. Once the motors have stopped, it measures
#   the effective channel, which is what each user receives from each RF chain. It then optimises
#   the digital beamformer $W_D$ again, for that channel. We take this measurement to be exact. The
#   package's function for this is `refit`.
#
# Here is one imperfect array. It has 3-bit phase shifters, and its motors have errors of about
# 0.3 mm and 2°.

# %%
scenario = sixdma.Scenario()
paths = scenario.draw(seed, trials)
movable, fixed = (
    sixdma.solve(scenario, paths, name) for name in ("6dma", "sub-connected-fixed")
)

built = sixdma.misplace(
    scenario, sixdma.quantize(movable, bits=3), position_mm=0.3, angle_deg=2
)
reoptimised = sixdma.refit(scenario, paths, built)


def sum_rates(design: sixdma.Design) -> np.ndarray:
    """The sum rate on the true channel, for each draw."""
    return sixdma.evaluate(scenario, paths, design).sum(axis=-1)


print(f"Ideal: {sum_rates(movable).mean():.2f} bit/s/Hz")
print(f"Without re-optimising: {sum_rates(built).mean():.2f} bit/s/Hz")
print(f"With re-optimising: {sum_rates(reoptimised).mean():.2f} bit/s/Hz")

# %% [markdown]
# Now take the impairments one at a time. The errors of the motors and of the paths are Gaussian, and
# independent for each motor or path. The size of an error is its standard deviation along or about
# each axis. For a path's complex gain it is the root mean square of the error, relative to that gain.


# %% tags=["hide-input"]
def both_rates(pair: list[sixdma.Design], refit: bool) -> np.ndarray:
    """The sum rates of the movable design and of the fixed one, on each draw."""
    return np.array(
        [sum_rates(sixdma.refit(scenario, paths, d) if refit else d) for d in pair]
    )


def from_estimate(**errors: float) -> list[sixdma.Design]:
    """Both designs, made with imperfect CSI."""
    estimate = sixdma.misestimate(paths, **errors, seed=seed)
    return [
        sixdma.solve(scenario, estimate, name)
        for name in ("6dma", "sub-connected-fixed")
    ]


impairments: dict[str, tuple[list[float], Callable]] = {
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
ideal = [np.subtract(*both_rates([movable, fixed], refit)) for refit in (False, True)]
shares, means = {}, {}
figure, axes = plt.subplots(3, 2, figsize=(plots.WIDTH, 6.4), sharey=True)
for ax, (name, (levels, impair)) in zip(axes.flat, impairments.items(), strict=False):
    pairs = [impair(level) for level in levels]
    for refit, label, style, look in [
        (False, "Without re-optimising", "o-", {"ms": 4}),
        (True, "With re-optimising", "s--", {"ms": 8, "mfc": "none"}),
    ]:
        rates = np.array([both_rates(pair, refit) for pair in pairs])
        means[name, refit] = rates.mean(axis=-1)
        shares[name, refit] = 100 + 100 * np.array(
            [gain(a - b, ideal[refit]) for a, b in rates]
        )
        value, low, high = shares[name, refit].T
        ax.plot(levels, value, style, label=label, **look)
        ax.fill_between(levels, low, high, alpha=0.15)
    ax.axhline(90, color=plots.GREY, lw=1, ls=":", label="A share of 90%")
    ax.axhline(0, color=plots.GREY, lw=0.8)
    ax.set(
        xlabel=name,
        xscale="linear" if "bits" in name else "log",
        xticks=levels,
        xticklabels=levels,
    )
    ax.minorticks_off()
figure.supylabel("Remaining share of the advantage (%)", fontsize="medium")
axes[2, 1].legend(*axes[0, 0].get_legend_handles_labels(), loc="center")
axes[2, 1].axis("off")
show(
    figure,
    f"Small impairments remove little of the advantage. Re-optimising recovers much of what larger ones remove, except for errors in the paths' gains. The whole advantage is {mean(ideal[0]):.2f} bit/s/Hz. Where the share is below zero, fixed antennas are better. {trials} draws, with paired 95% bands.",
    "Five panels of the remaining share, against the bits of the phase shifters and the errors in position, angle, path gain and path direction. The share rises with the bits and falls with each error. The curve with re-optimising lies above the other, except for path gain, where they agree.",
)

# %% [markdown]
# ## Quantised phase shifters
#
# A phase shifter with a **resolution** of $B$ bits has $2^B$ settings, evenly spaced around the
# circle. Papers also call these *discrete* or *finite-resolution* phase shifters. `quantize` rounds
# each phase to the nearest setting. This leaves a **quantisation error** $\epsilon$, which is uniform
# between $-\pi/2^B$ and $\pi/2^B$. It multiplies that antenna's signal by
# $e^{j\epsilon} = \cos\epsilon + j \sin\epsilon$. The sine averages to zero, and the cosine to
#
# $$ \frac{2^B}{2\pi} \int_{-\pi/2^B}^{\pi/2^B} \cos\epsilon\; d\epsilon = \frac{\sin(\pi/2^B)}{\pi/2^B}. $$
#
# So a beam keeps this fraction of its amplitude on average: $2/\pi$ with one bit, and nearly all with
# three. The rest of the power goes in other directions, and some of it arrives as interference. The
# fraction is often written $\operatorname{sinc}(2^{-B})$, with the *normalised* sinc,
# $\operatorname{sinc} x = \sin(\pi x)/(\pi x)$.
#
# Fixed antennas lose rate too, so the table gives both rates without re-optimising, as well as the
# share.

# %% tags=["hide-input"]
phases = np.exp(2j * np.pi * np.linspace(0, 1, 100_000, endpoint=False))[:, None]
ramp = sixdma.Design(np.zeros((1, 3)), np.zeros((1, 3)), phases, np.ones((1, 1)))
kept = [
    (sixdma.quantize(ramp, bits).analog / phases).mean().real for bits in (1, 2, 3, 4)
]
limit = np.pi / 2 ** np.arange(1, 5)
check("Quantised phases keep that amplitude", kept, np.sin(limit) / limit, within=1e-6)

# %% tags=["remove-input"]
rows = []
for i, bits in enumerate(impairments["Phase shifters (bits)"][0]):
    both = means["Phase shifters (bits)", False][i]
    rows.append(
        [
            bits,
            *(f"{x:.2f}" for x in both),
            *(
                f"{Estimate(*shares['Phase shifters (bits)', r][i] / 100):z.0%}"
                for r in (False, True)
            ),
        ]
    )
table(
    [
        "Bits",
        "Proposed 6DMA (bit/s/Hz)",
        "Sub-connected-FA (bit/s/Hz)",
        "Share without re-optimising",
        "Share with re-optimising",
    ],
    rows,
)

# %% [markdown]
# ## Imperfect CSI
#
# To choose its poses, the base station must predict the channel at poses where it has not measured.
# So its CSI is a list of paths, each with a gain and a direction. With imperfect CSI, it runs
# Algorithm 2 on estimated paths as if they were exact. `misestimate` makes such paths, with two kinds
# of error.
#
# **An error in a gain.** The true gain $\sigma$ is estimated as
#
# $$ \hat\sigma = \sigma\, (1 + \nu z), $$
#
# where $z$ is complex Gaussian with a mean power of 1, and $\nu$ is the relative error. The mean of
# $|\hat\sigma - \sigma|^2 / |\sigma|^2$ is then $\nu^2$. Papers call this the **normalised mean
# squared error** (NMSE), and give it in dB. An error of 10% is an NMSE of 0.01, or −20 dB.
#
# **An error in a direction.** Suppose that a path's angle of departure is wrong by a small angle
# $\Delta$, in radians. Take an antenna that is $d$ wavelengths from the centre of the panel. Its
# path-length difference is then wrong by up to $d \Delta$ wavelengths, so its phase is wrong by up to
# $2\pi d \Delta$. This grows with $d$, so a large panel needs more precise directions.

# %% tags=["remove-input"]
far, near = (np.linalg.norm(points[0]) for points in (scenario.home, scenario.offsets))
say(f"""The centre of each movable region is {far:.1f} wavelengths from the centre of the panel. There, an error of 1° in a direction changes the phase by up to
{2 * np.pi * far:.0f}°. Compare an error of 1° in a motor's angle. That rotates a sub-array about its own centre, from which its antennas are only {near:.2f} wavelengths away.
So their phases change by at most {2 * np.pi * near:.1f}°.""")

# %% [markdown]
# ## Tolerances
#
# We define the **tolerance** of a part as the error at which the remaining share falls to 90%. The
# range below each value says where the two edges of the 95% band fall to that share.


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
    [f"At {scenario.carrier_ghz:g} GHz", "Without re-optimising", "With re-optimising"],
    [
        [
            name,
            *(
                "{} ({} to {})".format(
                    *(crossing(levels, share) for share in shares[name, r].T)
                )
                for r in (False, True)
            ),
        ]
        for name, (levels, _) in list(impairments.items())[1:]
    ],
)
name = "Path gain error (%)"
impaired = means[name, False][impairments[name][0].index(40)]
whole = np.array([movable.sum_rate.mean(), fixed.sum_rate.mean()])
lost = 1 - impaired / whole
say(f"""A wavelength is {scenario.wavelength_mm:.1f} mm here. The tolerances in millimetres scale with it, and those in degrees do not.

**These are tolerances on the advantage, not on the rate.** Errors in the paths' gains show the difference, since they affect both arrays. With an error of 40%,
the sum rate of Proposed 6DMA falls by {lost[0]:.0%}, from {whole[0]:.2f} to {impaired[0]:.2f} bit/s/Hz. That of Sub-connected-FA falls by {lost[1]:.0%}, from {whole[1]:.2f} to
{impaired[1]:.2f}. Most of the advantage remains, although both arrays lose rate.""")

# %% [markdown]
# ## What it means for a designer
#
# A small position error mostly changes the phase of a whole sub-array, by a different amount for
# each user. The interference between the streams then no longer cancels. Re-optimising the digital
# beamformer recovers much of the loss, so measuring the channel *after* the move can replace a more
# precise motor. A path's direction must be known more precisely than a motor's angle, because its
# error acts over the whole panel, and not only over one sub-array.
#
# ## Summary


# %% tags=["remove-input"]
def tolerance(name: str, refit: bool = False) -> str:
    """The tolerance of one part, without its range."""
    return crossing(impairments[name][0], shares[name, refit][:, 0])


name = "Phase shifters (bits)"
three_bits = [shares[name, r][impairments[name][0].index(3), 0] for r in (False, True)]
say(f"""- **Quantised phase shifters** need few bits. With three, {three_bits[0]:.0f}% of the advantage over fixed antennas remains, and {three_bits[1]:.0f}% with re-optimising.
- **Motors** keep 90% of the advantage with a position error of {tolerance("Position error (mm)")} mm, or with an angle error of {tolerance("Angle error (degrees)")}°.
- **Imperfect CSI** lowers the rates of both arrays. For the advantage, the tolerance is {tolerance("Path gain error (%)")}% in the paths' gains, and {tolerance("Path direction error (degrees)")}° in their directions.
- **Re-optimising** the digital beamformer for the measured effective channel recovers much of the loss. It raises the tolerance in position to {tolerance("Position error (mm)", refit=True)} mm.""")

# %% [markdown]
# ## Exercises

# %% [markdown]
# **1.** How many bits does a phase shifter need for a beam to keep 99% of its power? Assume that
# the beam uses many antennas.
#
# <details class="solution"><summary>Solution</summary>
#
# With many antennas the beam's amplitude is close to its mean, and the power is the square of that
# mean. For a small $x$, $(\sin x / x)^2 \approx 1 - x^2/3$, so with $x = \pi/2^B$ the loss is about
#
# $$ \frac{\pi^2}{3 \cdot 4^B}. $$
#
# Each further bit divides it by four. It is below 1% once $4^B$ exceeds $100\pi^2/3$, which is
# about 329. Four bits are not quite enough, and five are.
#
# With $n$ equally strong antennas, the amplitude varies around its mean, and its variance adds to
# the mean power. That variance is $1/n$ of the loss above, so the loss is multiplied by $1 - 1/n$.
# One antenna loses nothing, and for one sub-array of four antennas, four bits are just enough.
#
# </details>

# %% tags=["solution"]
for bits in (4, 5):
    errors = sixdma.quantize(ramp, bits).analog / phases  # the folded check's phases
    loss, estimate = 1 - abs(errors.mean()) ** 2, np.pi**2 / (3 * 4**bits)
    check(f"{bits} bits lose {loss:.2%}", estimate, loss, within=0.01)

# %% [markdown]
# **2.** Show that re-optimising the digital beamformer can never lower the sum rate.
#
# <details class="solution"><summary>Solution</summary>
#
# Re-optimising runs [fractional programming](fractional.ipynb) on the true channel, starting from
# the designed $W_D$. Each iteration first updates the slack variables, so that the surrogate is
# tight: it equals the present sum rate. It then chooses the $W_D$ that maximises the surrogate
# within the budget. The present $W_D$ is feasible, so the surrogate cannot fall. And the surrogate
# is a lower bound on the sum rate. Hence
#
# $$ \begin{aligned}
# \text{new rate} &\ge \text{new surrogate} \\
# &\ge \text{old surrogate} \\
# &= \text{old rate}.
# \end{aligned} $$
#
# This needs the measurement to be exact. With a noisy one, only the estimated rate is sure not
# to fall.
#
# </details>

# %% tags=["solution"]
change = sum_rates(reoptimised) - sum_rates(built)
print(f"The least change on any draw is {change.min():+.3f} bit/s/Hz")

# %% [markdown]
# **3.** Is the same position error more harmful at 20 dBm than at 10 dBm, or less?
#
# <details class="solution"><summary>Solution</summary>
#
# The phase errors do not depend on the power, so a fixed fraction of it leaks to the other users.
# Say that the interference which a user receives in this way is $\eta$ times its signal. If its SINR
# was $\Gamma$, with a noise of 1 and no interference, it becomes
#
# $$ \frac{\Gamma}{1 + \eta\, \Gamma}. $$
#
# The leakage matters little while $\eta\Gamma$ is well below 1, but no power can raise the SINR above
# $1/\eta$. So the error does more harm at the higher power, and a link with a higher SNR needs more
# precise motors.
#
# </details>

# %% tags=["solution"]
for power in (10, 20):
    powered = replace(scenario, power_dbm=power)
    design = sixdma.solve(powered, paths)
    misplaced = sixdma.misplace(powered, design, position_mm=0.3)
    rates = sixdma.evaluate(powered, paths, misplaced).sum(axis=-1)
    print(f"At {power} dBm the rate changes by {gain(rates, design.sum_rate):+.1%}")
