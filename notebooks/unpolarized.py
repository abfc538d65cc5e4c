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
# # What ignoring polarization costs
#
# The `unpolarized` scheme designs everything as if $A_P = 1$, and is then rated on the true channel. Where does its loss
# come from: the poses, or the beams? You need [the polarization chapter](polarization.ipynb).

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]

import numpy as np

import sixdma
from sixdma.experiments.statistics import gain
from sixdma.model.elements import polarization_gain
from sixdma.presentation import widgets
from sixdma.presentation.teaching import begin, check, say, table

begin()
side = max(2, draws // 4)

# %% tags=["hide-input"]
curves = [
    "6dma",
    "unpolarized",
    sixdma.Curve(
        "unpolarized, beams fitted again",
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
say(f"*A side study of {side} random channels.* At 20 dBm, against `6dma`:")
table(
    [
        "Receivers",
        "Unpolarized",
        "Its poses, with the beams fitted again",
        "Fixed antennas",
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
# The gap between the first two columns is the price of *beams* made for the wrong channel. A real base station would not
# pay it: it measures its channel after the motors stop, and that measurement includes polarization whether or not anyone
# modelled it. The second column is the price of the *poses* alone, and is the fairer measure of the model's worth.
#
# Both depend on the receivers, which the paper does not specify. With upright sub-arrays and vertical receivers,
# $A_P = 1$ is exactly true, and the error grows only as the sub-arrays turn.

# %%
scenario = sixdma.Scenario(polarization="vertical")
upright = scenario.draw(), scenario.home, np.zeros((4, 3)), scenario.offsets
check(
    "Upright, both models agree",
    sixdma.channel(*upright, polarized=False),
    sixdma.channel(*upright),
)

# %% [markdown]
# Horizontal receivers are left out. An upright array is silent for them, so Algorithm 2 starts where every gradient
# vanishes, and stays there.
#
# ## Exercises
#
# **1.** What is the mean of $A_P^2$ for an upright dipole and the default, random receivers?

# %% tags=["solution"]
# A_P is the cosine of a uniform slant, so half the power is lost.
paths = sixdma.Scenario(users=100, paths=1000).draw()
A_P = polarization_gain(np.eye(3), paths.directions, paths.polarizations)
check("The mean is ½", (abs(A_P) ** 2).mean(), 0.5, within=0.01)

# %% [markdown]
# **2.** Compare the rate that the unpolarized scheme expects with the rate that it gets.

# %% tags=["solution"]
result = sixdma.solve(
    sixdma.Scenario(), sixdma.Scenario().draw(seed, side), "unpolarized"
)
print(
    f"It expects {result.history[:, -1].mean():.1f} bit/s/Hz, and gets {result.sum_rate.mean():.1f}."
)
