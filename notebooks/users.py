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
# # Figure 8: the number of users
#
# How do the schemes cope with a crowd? We serve from one user to six, with the same total power. The hybrid arrays have
# four RF chains, so the last two points have more users than chains.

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
result = make_figure("users", draws=draws, seed=seed)
sixdma.plot_sweep(result)

# %% tags=["remove-input"]
say(f"*Means over {draws} random channels, with 95% confidence bands.*")

# %% [markdown]
# ## What it shows in this run

# %% tags=["remove-input"]
rivals = ["sub-connected-fixed", "fully-digital-fixed"]
table(
    ["Users", "Highest mean", *(f"`6dma` over `{name}`" for name in rivals)],
    [
        [
            users,
            f"`{result.labels[result.mean[i].argmax()]}`",
            *(f"{gain(result['6dma'][i], result[name][i]):+.0%}" for name in rivals),
        ]
        for i, users in enumerate(result.values)
    ],
)

# %% [markdown]
# A single user has every sub-array posed for it alone. With more users each pose is a compromise, or is given to one of
# them, while a fully-digital array aims all its antennas at everyone.
#
# The sum can go on rising past four users even with four chains. No more streams fit, but the solver has more users to
# choose from, and serves the best placed.
