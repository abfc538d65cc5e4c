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
# # Figure 7: the number of paths
#
# Does motion need a rich channel? We vary the paths per user from one to twelve. Their total mean power stays the same,
# so only the richness changes.

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]


import sixdma
from sixdma.experiments.statistics import gain
from sixdma.presentation.export import make_figure
from sixdma.presentation.teaching import begin, say, table

begin()


# %% tags=["hide-input"]
result = make_figure("paths", draws=draws, seed=seed)
sixdma.plot_sweep(result)

# %% tags=["remove-input"]
say(f"*Means over {draws} random channels, with 95% confidence bands.*")

# %% [markdown]
# ## What it shows in this run

# %% tags=["remove-input"]
fixed = result["sub-connected-fixed"]
table(
    [
        "Gain over `sub-connected-fixed`",
        "With one path",
        f"With {result.values[-1]} paths",
    ],
    [
        [f"`{name}`", *(f"{gain(result[name][i], fixed[i]):+.0%}" for i in (0, -1))]
        for name in (
            "sub-connected-position",
            "sub-connected-orientation",
            "6dma",
            "unpolarized",
        )
    ],
)

# %% [markdown]
# The two freedoms suit different channels. With one path there is no fading to exploit, and sliding can only help to
# tell users apart; but there is a single polarization to line up with, so turning is at its best. With many paths the
# landscape has high peaks, while no one orientation suits them all.
#
# The `unpolarized` design is most at risk in a rich channel. With one path, the factor $A_P$ that it ignores mostly
# scales a user's channel. With many, it changes the sign of some terms and not of others, and the beams miss.
