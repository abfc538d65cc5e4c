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
# # Figure 6: the range of rotation
#
# What is a wider swing worth? We let each of the three angles range over $\pm\zeta$, from none to sixty degrees.

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]


import sixdma
from sixdma.experiments.statistics import gain
from sixdma.presentation.export import make_figure
from sixdma.presentation.teaching import begin, check, say, table

begin()


# %% tags=["hide-input"]
result = make_figure("rotation", draws=draws, seed=seed)
sixdma.plot_sweep(result)

# %% tags=["remove-input"]
say(
    f"*Means over {draws} random channels, with 95% confidence bands. A scheme that does not turn is a level line.*"
)

# %% [markdown]
# ## What it shows in this run

# %% tags=["remove-input"]
table(
    ["Scheme", "The widest range over none", "The last ten degrees"],
    [
        [
            f"`{name}`",
            f"{gain(result[name][-1], result[name][0]):+.1%}",
            f"{gain(result[name][-1], result[name][-2]):+.1%}",
        ]
        for name, scheme in sixdma.SCHEMES.items()
        if scheme.turns
    ],
)
say(
    f"At the widest range the highest mean is that of `{result.labels[result.mean[-1].argmax()]}`, {result.mean[-1].max():.2f} bit/s/Hz, and `6dma` has {result['6dma'][-1].mean():.2f}."
)

# %%
check(
    "With no swing, 6dma can only slide",
    result["6dma"][0],
    result["sub-connected-position"][0],
)

# %% [markdown]
# A path's weight is [linear in the dipole's axis](proposition.ipynb), so it has one broad peak, which for a random
# receiver may be a quarter turn away. Rotation therefore keeps paying long after a wider region has stopped. The
# `unpolarized` scheme turns too, but towards a channel that is not the real one.
