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
# # Figure 5: the size of the region
#
# How much room does a sub-array need? We widen each square region from a point to four wavelengths. The region
# centres stay as far apart as the largest size needs, so that only the freedom changes.

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]

import numpy as np

import sixdma
from sixdma.experiments.statistics import gain
from sixdma.presentation.export import make_figure
from sixdma.presentation.teaching import begin, check, say, table

begin()


# %% tags=["hide-input"]
result = make_figure("region", draws=draws, seed=seed)
sixdma.plot_sweep(result)

# %% tags=["remove-input"]
say(
    f"*Means over {draws} random channels, with 95% confidence bands. A scheme that does not move is a level line.*"
)

# %% [markdown]
# ## What it shows in this run

# %% tags=["remove-input"]
rows = []
for name in ("6dma", "sub-connected-position", "fully-digital-position"):
    rise = result[name].mean(axis=1) - result[name][0].mean()
    size = result.values[np.argmax(rise >= 0.9 * rise[-1])]
    rows.append(
        [
            f"`{name}`",
            f"{gain(result[name][-1], result[name][0]):+.1%}",
            f"{size:g} λ, or {size * sixdma.Scenario().wavelength_mm:.0f} mm",
        ]
    )
table(["Scheme", "The largest region over none", "Side that gives 90% of that"], rows)

# %%
check(
    "With no room, 6dma can only turn",
    result["6dma"][0],
    result["sub-connected-orientation"][0],
)

# %% [markdown]
# Peaks of [the gain landscape](field-response.ipynb) are about a wavelength apart, and Algorithm 2 climbs the nearest.
# Once that peak is inside the region, more room goes unused. So the plateau says as much about the algorithm as about
# the channel, as an exercise in [the chapter on a better solver](joint.ipynb) shows.
