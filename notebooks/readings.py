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
# # Two readings of the channel

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["remove-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np

import sixdma
from sixdma.paper.claims import PERCENTAGES, with_more_draws
from sixdma.paper.figures import PAPER_NAMES
from sixdma.paper.readings import READINGS, set_up
from sixdma.experiments.statistics import gain
from sixdma.paper.study import Study
from sixdma.plots import panels
from sixdma import plots
from sixdma.teaching.notebook import begin, check, say, show, table

begin()
warnings.filterwarnings("ignore", "The strongest user")  # the low SNR is on purpose
studies = {reading: Study(reading, draws=draws, seed=seed) for reading in READINGS}
larger = {reading: with_more_draws(study) for reading, study in studies.items()}
headline = {name: gain(*PERCENTAGES[0].rates(each)) for name, each in larger.items()}
say(f"""**Movable antennas gain most where the signal is weakest.** So their gain depends on one formula of the paper, for the
mean power of a path, which is the *variance* of its complex gain. That formula can be read in two ways.

- The **variance as printed** is the formula exactly as it stands, with a square on the path loss. The signals are then far weaker than the
  noise, and the rates are too small to use. Moving and rotating the antennas raises the sum rate by **{headline["printed"].value:.0%}**. The paper
  reports {PERCENTAGES[0].value:.0%}.
- The **usual link budget** leaves out that square. A *link budget* is an engineer's account of a radio link: the power that is sent, minus
  the losses on the way, compared with the noise. The rates are then practical, and the same gain is **{headline["usual"].value:.0%}**.

Both gains compare the paper's movable array (Proposed 6DMA) with the same array held fixed (Sub-connected-FA), at 20 dBm and on {5 * draws:,} channel realisations, or *draws*.
The next six chapters show each of the paper's figures under both readings. This chapter explains the two, and what lies between them.""")

# %% [markdown]
# ## One exponent
#
# A user at a distance of $d$ metres receives, on average, the share $\rho_0 d^{-\alpha}$ of what one
# antenna sends. The paper takes $\rho_0 = -40$ dB and $\alpha = 2.8$. Here $\rho_0$ is the path gain at one metre, and
# $\alpha$ is the path-loss exponent of [the set-up](setup.ipynb). That share is spread over
# the user's $L$ paths, and there are two ways to write a path's variance:
#
# | Our name | The variance of a path's gain | In the package |
# |---|---|---|
# | **Usual link budget** | $\rho_0 d^{-\alpha} / L$ | The default |
# | **Variance as printed** | $(\rho_0 d^{-\alpha})^2 / L$ | `--reading printed` |
#
# The first treats $\rho_0 d^{-\alpha}$ as a power, as a link budget does. The second is what the paper prints. Squaring doubles the loss in
# decibels, so it is the same model with $\rho_0 = -80$ dB and $\alpha = 5.6$. Here is what each gives at 20 dBm.


# %% tags=["remove-input"]
def snr_db(scenario: sixdma.Scenario) -> float:
    """At one antenna, for a user at the centre of the range of distances."""
    loss_db = 10 * scenario.path_loss_exponent * np.log10(60) - scenario.path_gain_db
    return scenario.power_dbm - loss_db - scenario.noise_dbm


rows = []
for reading, study in studies.items():
    rates = study.rates("6dma", power_dbm=20)
    best = np.sort(rates)[-max(1, draws // 10) :].sum() / rates.sum()
    snr = f"{snr_db(set_up(reading, power_dbm=20)[0]):.0f} dB".replace("-", "−")
    rate = np.format_float_positional(rates.mean(), 2, fractional=False, trim="-")
    rows.append([READINGS[reading].capitalize(), snr, rate, f"{best:.0%}"])
table(
    [
        "Reading",
        "SNR at one antenna, 60 m away",
        "Sum rate of Proposed 6DMA (bit/s/Hz)",
        "Share of the mean from the best tenth of the draws",
    ],
    rows,
)
say(f"""The printed variance gives rates too small to use: over 100 MHz, {100e6 * rates.mean() / 1e3:.1f} kbit/s for all four
users together. And because the received power falls as $d^{{-5.6}}$, the few draws with a near user dominate the mean, so that a mean over
a hundred draws is still uncertain.""")

# %% [markdown]
# ## The low-SNR limit
#
# The printed reading is still useful, because it shows a simple limit of the model. For a small
# $x$, $\log_2(1 + x) \approx x / \ln 2$, and the interference is negligible compared with the
# noise. The sum rate becomes the total received power, up to a constant. Three things follow.
#
# - The best design gives all the power to the user with the strongest channel.
# - A channel that is twice as strong gives twice the rate, where at a high SNR it would add one bit.
# - Every scheme's rate is proportional to the power, so the *gain* of one scheme over another does not depend on it.
#
# ## Scaling the objective
#
# Algorithm 2 stops when an iteration adds less than $\varepsilon = 10^{-3}$ bit/s/Hz, and its first trial step is ten times the gradient. Both
# constants suit a rate of a few bits. With the printed variance the whole rate is below $\varepsilon$, and the steps are too short to
# move anything. The run ends after one iteration.
#
# Our solution changes neither constant. Where a run starts below 1 bit/s/Hz,
# `Settings(scale_free=True)` divides the objective by that initial rate. Then $\varepsilon$ means a
# thousandth of the initial rate, at any SNR. **This scaling is ours.** The paper does not mention
# one, and we do not know what its code did. Here is one draw, without it and with it.

# %%
import sixdma

printed = sixdma.Scenario(power_dbm=20, path_gain_db=-80, path_loss_exponent=5.6)
for scale_free in (False, True):
    settings = sixdma.Settings(scale_free=scale_free)
    result = sixdma.solve(printed, printed.draw(), settings=settings)
    print(f"{scale_free=}: stops at iteration {result.iterations},", end=" ")
    print(f"with {result.sum_rate:.1e} bit/s/Hz")


# %% tags=["hide-input"]
def gain_from_motion(power_dbm: float, scale_free: bool) -> float:
    settings = sixdma.Settings(scale_free=scale_free)
    options = {"settings": settings, "draws": draws, "seed": seed, "out": "figures"}
    pair = ["6dma", "sub-connected-fixed"]
    run = sixdma.sweep(printed, "power_dbm", [power_dbm], pair, **options)
    return gain(*run.rates[0]).value


say(
    f"Without the scaling, Proposed 6DMA gains {gain_from_motion(20, False):.0%} over Sub-connected-FA."
)
check(
    "With it, a million times less power gives the same gain",
    gain_from_motion(-40, True),
    gain_from_motion(20, True),
    within=0.02,
)

# %% [markdown]
# ## From one reading to the other
#
# What lies between the two readings? To see, we keep the usual link budget, switch the scaling on,
# and lower the power until the rate is negligible. That leads to a low-SNR limit too. It is not
# quite the printed one, in which near users dominate more, so we mark the printed one beside it.
#
# The intervals are *paired*: both schemes are solved on the same draws, so that the strength of a
# draw's channel largely cancels from their ratio.

# %% tags=["remove-input"]
schemes = ["6dma", "sub-connected-fixed", "fully-digital-fixed"]
run = sixdma.sweep(
    sixdma.Scenario(),
    "power_dbm",
    range(-40, 31, 10),
    schemes,
    settings=sixdma.Settings(scale_free=True),
    draws=draws,
    seed=seed,
    out="figures",
)
snr = np.array([snr_db(sixdma.Scenario(power_dbm=power)) for power in run.values])
looks, aside = plots.line_styles(schemes), snr[0] - 17

figure, (top, bottom) = plt.subplots(
    2, sharex=True, figsize=(plots.WIDTH, 5), height_ratios=[2.3, 1]
)
for i, name in enumerate(schemes[1:]):
    label = f"over {PAPER_NAMES[name]}"
    plots.draw_band(top, snr, *panels.gains(run, name).T, label=label, **looks[name])
    claim = next(claim for claim in PERCENTAGES if claim.other == name)
    value, low, high = gain(*claim.rates(larger["printed"]))
    place = aside + 6 * i - 3
    top.errorbar(place, value, high - value, **looks[name] | {"linestyle": "none"})
    top.plot(
        place,
        claim.value,
        "_",
        color=plots.GREEN,
        ms=15,
        mew=2.2,
        label="stated in the paper" if i else None,
    )
top.axhline(0, color=plots.GREY, linewidth=0.8)
top.yaxis.set_major_formatter(panels.percent)
top.set_ylabel("Gain of Proposed 6DMA")
top.legend(
    loc="upper right",
    bbox_to_anchor=(1.02, 1.04),
    frameon=True,
    edgecolor="none",
    framealpha=1,
)
bottom.semilogy(snr, run.mean[:, 0], **looks["6dma"])
bottom.semilogy(
    aside, larger["printed"].rates("6dma", power_dbm=20).mean(), **looks["6dma"]
)
bottom.set(
    xlabel="SNR at one antenna, for a user 60 m away (dB)",
    ylabel="Its sum rate\n(bit/s/Hz)",
    yticks=[1e-4, 1e-2, 1],
    yticklabels=["0.0001", "0.01", "1"],
)
bottom.minorticks_off()
bottom.set_xticks(
    [aside, *snr], ["As\nprinted", *(f"{x:z.0f}".replace("-", "−") for x in snr)]
)
for ax in (top, bottom):
    ax.axvline(aside + 9.5, color=plots.GREY, linewidth=0.8, linestyle=":")
    ax.axvspan(snr[-3], snr[-2], color=plots.BLUE, alpha=0.15, linewidth=0)
bottom.annotate("usual, at 10\nto 20 dBm", ((snr[-3] + snr[-2]) / 2, 1e-4), ha="center")
show(
    figure,
    f"Motion gains most where the link is weakest. The curves are Algorithm 2 on {draws:,} draws, with paired 95% intervals. The points on the left are the variance as printed, at 20 dBm and on {5 * draws:,} draws.",
    "Two curves of gain against SNR fall from over 100% at the lowest SNR to near zero or below at the highest. Under them, the sum rate rises from about 0.0001 to over 10.",
)
gains = panels.gains(run, schemes[1])[:, 0]
usable = np.argmax(run.mean[:, 0] >= 0.5)
at = f"{snr[usable]:.0f} dB".replace("-", "−")
say(f"""The gain over Sub-connected-FA is largest where the rate is too small to use. At an SNR of {at} the sum rate has
reached {run.mean[usable, 0]:.1f} bit/s/Hz, and the gain has fallen to **{gains[usable]:+.0%}**. The blue band is where the usual link budget puts the paper's powers.""")

# %% [markdown]
# ## What it means for a designer
#
# Movement and rotation make the channel stronger by a few decibels. A link that is limited by noise
# multiplies its rate by the same factor. A link with a high SNR gains only about one bit/s/Hz for
# each user that it serves. So find your own SNR on the axis above before you quote a percentage.
# The large gains occur at the edge of coverage, and there the rates are small.
#
# The paper's figures begin with [Figure 3](convergence.ipynb), and [Does the paper reproduce?](claims.ipynb) judges its claims under both readings.
