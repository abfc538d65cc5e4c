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
# # Figure 4: power
#
# How does each of [the nine schemes](problem.ipynb) use a larger power budget? This is the paper's central
# comparison: can motors make up for having few RF chains?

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
result = make_figure("power", draws=draws, seed=seed)
sixdma.plot_sweep(result)

# %% tags=["remove-input"]
say(f"*Means over {draws} random channels, with 95% confidence bands.*")

# %% [markdown]
# Every scheme sees the same channels. Most of a band's width is the luck of the draw, which all schemes share, so a
# difference between two curves is known much more precisely than their overlap suggests. The intervals below are
# paired in that way.
#
# ## What it shows in this run

# %% tags=["remove-input"]
shown = [result.values.index(power) for power in (-10, 10, 20)]
table(
    [
        "Gain of `6dma` over",
        *(f"At {result.values[i]:g} dBm".replace("-", "−") for i in shown),
    ],
    [
        [
            f"`{name}`",
            *(f"{gain(result['6dma'][i], result[name][i]):+.0%}" for i in shown),
        ]
        for name in result.labels[1:]
    ],
)
ahead = [
    f"{power:g}".replace("-", "−")
    for power, a, b in zip(
        result.values, result["6dma"], result["fully-digital-fixed"], strict=True
    )
    if gain(a, b).low > 0
]
say(
    f"With a quarter of the RF chains, `6dma` is clearly ahead of fixed fully-digital antennas at these powers, in dBm: {', '.join(ahead) or 'none'}."
)

# %% [markdown]
# At low power the rate is limited by noise, and is nearly proportional to the channel's strength, which is what
# moving and turning improve. At high power interference is the limit. An RF chain for every antenna is then the
# better tool, and a stronger channel adds only a constant number of bits.
#
# [Does the paper reproduce?](claims.ipynb) sets these gains beside the paper's.
