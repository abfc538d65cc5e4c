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
# # The loss from ignoring polarization
#
# Each path reaches a user multiplied by two factors: the antenna's radiation pattern $A_E$, and the
# match $A_P$ between the polarization that is sent and that of the receiver. A simpler model leaves
# the second out. Unpolarized 6DMA (`unpolarized` in the code) does so: it designs everything as if
# $A_P = 1$, and is then evaluated on the true channel. How much does it lose, and is the loss in
# its poses or in its beams? You need [the polarization chapter](polarization.ipynb).

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]
import numpy as np

import sixdma
from sixdma.experiments.statistics import gain
from sixdma.model.elements import polarization_gain
from sixdma.model.geometry import rotation_matrix
from sixdma import widgets
from sixdma.teaching.notebook import begin, check, say, table

begin()
side = max(2, draws // 4)

# %% [markdown]
# ## The experiment
#
# To separate the two causes we add a scheme between Unpolarized 6DMA and Proposed 6DMA. It keeps
# the poses that Unpolarized 6DMA chose, but optimises both beamformers again, for the true channel.
# The baseline is Sub-connected-FA: fixed antennas, with beams for the true channel.
#
# The paper does not say how its receivers are polarized, so we try three kinds. *Random* receivers,
# the default, are linear, with an independent random slant for each path. *Vertical* ones match an
# upright dipole. *Circular* ones match a field that rotates.

# %% tags=["hide-input"]
curves = [
    "6dma",
    "unpolarized",
    sixdma.Curve(
        "unpolarized, beams optimised again",
        "unpolarized",
        settings=sixdma.Settings(refit=True),
    ),
    "sub-connected-fixed",
]
sweeps = {
    receivers: sixdma.sweep(
        sixdma.Scenario(polarization=receivers),
        "power_dbm",
        [-10, 0, 10, 20],
        curves,
        draws=side,
        seed=seed,
        out="figures",
    )
    for receivers in ("random", "vertical", "circular")
}
widgets.cost(sweeps)

# %% tags=["remove-input"]
say(
    f"Here is each scheme's sum rate against that of Proposed 6DMA at 20 dBm, with paired 95% intervals. It uses only {side} draws, so it differs a little from [the measured claims](claims.ipynb)."
)
table(
    [
        "Receivers",
        "Unpolarized 6DMA",
        "Its poses, with the beams optimised again",
        "Sub-connected-FA",
    ],
    [
        [
            name,
            *(f"{gain(rates, run.rates[-1, 0]):+.0%}" for rates in run.rates[-1, 1:]),
        ]
        for name, run in sweeps.items()
    ],
)

# %% [markdown]
# ## Two losses
#
# The gap between the first two columns of numbers is the loss from *beams* designed for the wrong
# channel. A real base station would not have this loss: it estimates its channel after the motors
# stop, and that estimate includes polarization whether or not anyone modelled it. The second column
# is the loss from the *poses* alone, and is the fairer measure of how much the model helps.
#
# Both depend on the receivers. A random slant gives each path a factor $A_P$ of its own, as often
# negative as positive, so the paths add up quite differently from what the scheme's model predicts.
# With upright sub-arrays and vertical receivers, $A_P = 1$ is exactly true, and the error grows
# only as the sub-arrays rotate.

# %% tags=["hide-input"]
scenario = sixdma.Scenario(polarization="vertical")
upright = scenario.draw(), scenario.home, np.zeros((4, 3)), scenario.offsets
check(
    "Upright, with vertical receivers, the two models agree",
    sixdma.channel(*upright, polarized=False),
    sixdma.channel(*upright),
)

# %% [markdown]
# Horizontal receivers are left out. They receive nothing from an upright array, so Algorithm 2
# starts where every gradient vanishes, and stays there.
#
# ## What it means for a designer
#
# A pose is chosen before the channel in that pose can be measured, so it has to come from a model.
# With random receivers, a model without polarization loses most of the gain from movement and
# rotation, even when the beams are corrected afterwards. With receivers that are all alike, it
# loses far less.
#
# ## Exercises

# %% [markdown]
# **1.** What is the mean of $A_P^2$ for an upright dipole and the default, random receivers? And the mean of $A_P$?
#
# <details class="solution"><summary>Solution</summary>
#
# Across a path there are two unit vectors, $e_\theta$ in the vertical plane and the horizontal
# $e_\phi$. An upright dipole sends its field along $e_\theta$. A receiver at the slant $\psi$ has
# the polarization $e_\theta \cos\psi + e_\phi \sin\psi$, so $A_P = \cos\psi$. The slant is
# uniformly distributed over the circle, and
#
# $$ \frac{1}{2\pi} \int_0^{2\pi} \cos^2\psi\; d\psi = \frac12. $$
#
# Half of the power is lost. The mean of $A_P$ itself is zero.
#
# </details>

# %% tags=["solution"]
paths = sixdma.Scenario(users=100, paths=1000).draw()
A_P = polarization_gain(np.eye(3), paths.directions, paths.polarizations)
check("The mean square is ½", (abs(A_P) ** 2).mean(), 0.5, within=0.01)
check("The mean is 0", A_P.mean(), 0, within=0.01)

# %% [markdown]
# **2.** Show that a circular receiver also loses half of the power, for any orientation of the
# dipole. Why, then, does Unpolarized 6DMA lose so much less with it than with a random one?
#
# <details class="solution"><summary>Solution</summary>
#
# The receiver has the polarization $(e_\theta + j e_\phi)/\sqrt2$. A rotated dipole sends
# $e_\theta \cos\chi + e_\phi \sin\chi$, for some slant $\chi$. So
#
# $$ A_P = \frac{\cos\chi + j \sin\chi}{\sqrt2} = \frac{e^{j\chi}}{\sqrt2}, $$
#
# whose squared modulus is $1/2$. On an upright sub-array $\chi = 0$ for every path, so the modelled
# channel is right up to one common factor, and the beams point the right way. Rotating the
# sub-array only adds a small phase $\chi$ to each path.
#
# </details>

# %% tags=["solution"]
paths = sixdma.Scenario(polarization="circular").draw()
rotation = rotation_matrix(np.radians([15, -20, 10]))
A_P = polarization_gain(rotation, paths.directions, paths.polarizations)
check("Every path keeps half of its power", abs(A_P) ** 2, 0.5)

# %% [markdown]
# **3.** With random receivers, compare the rate that the model of Unpolarized 6DMA predicts with
# the true rate. Can the lost half of the power explain the difference?
#
# <details class="solution"><summary>Solution</summary>
#
# It cannot. Halving a user's SINR $\Gamma$ lowers its rate by
#
# $$ \log_2 \frac{1 + \Gamma}{1 + \Gamma/2} < 1 $$
#
# bit, so four users would lose less than four bits. The rest is due to the mean of $A_P$ being
# zero. The true channel is then uncorrelated with the modelled one. The beams neither add up at
# their own users nor cancel at the others.
#
# </details>

# %% tags=["solution"]
default = sixdma.Scenario()
result = sixdma.solve(default, default.draw(seed, side), "unpolarized")
predicted = result.history[:, -1]  # the last rate on the modelled channel
print(
    f"It predicts {predicted.mean():.1f} bit/s/Hz, and gets {result.sum_rate.mean():.1f}"
)
