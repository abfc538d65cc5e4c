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
# # Figure 3: convergence
#
# Does [Algorithm 2](algorithm.ipynb) settle, and how soon? We follow the `6dma` scheme's sum rate from its start,
# at three power budgets. A run that has stopped is held at its last value.

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]

import numpy as np

import sixdma
from sixdma.experiments.statistics import mean
from sixdma.presentation.export import make_figure
from sixdma.presentation.teaching import begin, check_at_most, say, table

begin()


# %% tags=["hide-input"]
result = make_figure("convergence", draws=draws, seed=seed)
sixdma.plot_sweep(result)

# %% tags=["remove-input"]
say(f"*Means over {draws} random channels, with 95% confidence bands.*")

# %% [markdown]
# ## What it shows in this run

# %% tags=["remove-input"]
rows = []
for label in result.labels:
    history = result[label]
    curve = history.mean(axis=1)
    running = abs(history[-1] - history[-2]) >= sixdma.Settings().tolerance
    rows.append(
        [
            label,
            f"{curve[0]:.2f}",
            f"{mean(history[-1]):.2f}",
            np.argmax(curve >= 0.95 * curve[-1]),
            f"{running.mean():.0%}",
        ]
    )
table(
    [
        "Power",
        "At the start (bit/s/Hz)",
        "At the end",
        "Iterations to 95% of the end",
        "Runs cut off by the limit",
    ],
    rows,
)

# %%
check_at_most("No run's sum rate ever falls", result.rates[:-1], result.rates[1:])

# %% [markdown]
# The rise is guaranteed, but its speed is not. At a high SINR [the surrogate](fractional.ipynb) is much narrower
# than the rate, so each round gains little. The last column counts the runs that were still gaining more than
# $\varepsilon$ a round when the iteration limit ended them.
