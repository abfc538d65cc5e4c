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
# # Antennas that move and turn
#
# The antennas on a phone mast are bolted in place. Suppose that small motors could slide them by a
# centimetre, and tilt them by a few degrees. Radio waves bounce, and their echoes add up in one spot
# and cancel in the next, so a short slide can find a far stronger signal. And a wave vibrates in a
# direction, so a tilt decides how much of it a receiver can catch. Try it:

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["remove-cell"]
from sixdma.experiments.statistics import gain
from sixdma.paper.claims import PERCENTAGES, with_more_draws
from sixdma.paper.study import Study
from sixdma import widgets
from sixdma.teaching.notebook import begin, say

begin()

# %% tags=["remove-input"]
widgets.wave()

# %% [markdown]
# This book teaches how such *six-dimensional movable antennas*, or **6DMA**, work, and how to compute
# where they should go. It starts from one antenna and one wave, and ends with a whole algorithm that
# you have written yourself. You need complex numbers, matrices and a little calculus, and no
# knowledge of antennas.
#
# **[Start with the first chapter: why move an antenna?](introduction.ipynb)**
#
# ## The paper behind it
#
# The book is an independent companion to *6DMA-Aided Hybrid Beamforming with Joint Antenna Position
# and Orientation Optimization*, by [Zhang and co-authors](../book/bibliography.md), arXiv:2412.17088.
# The model and the algorithm are theirs. We derive both step by step, check each step in code on the
# page, and compute every figure afresh.

# %% tags=["remove-input"]
printed, usual = (
    gain(*PERCENTAGES[0].rates(with_more_draws(Study(reading, draws=draws, seed=seed))))
    for reading in ("printed", "usual")
)
say(f"""**Does it reproduce?** [In part](claims.ipynb). The paper reports that moving and rotating the antennas raises the users' total data rate
by {PERCENTAGES[0].value:.0%}. We measure **{printed.value:+.0%}** with its formula for signal strength as printed, which gives signals so weak that we must rescale its algorithm. At
[practical signal strengths](readings.ipynb) we measure **{usual.value:+.0%}**.""")

# %% [markdown]
# ## Where to go
#
# | If you want to | Read |
# |---|---|
# | Learn what this is about | [The introduction](introduction.ipynb) |
# | Learn how motion changes a signal | [The model](geometry.ipynb), four chapters |
# | Build the algorithm | [The algorithm](problem.ipynb), six chapters |
# | Try to beat it, in your browser | [The laboratory](laboratory.ipynb) |
# | See the paper's figures | Figures [3](convergence.ipynb), [4](power.ipynb), [5](region.ipynb), [6](rotation.ipynb), [7](paths.ipynb) and [8](users.ipynb), or [your own](../book/figures.md) |
# | Do better than the paper | [A better solver](joint.ipynb) and [a ceiling](bound.ipynb) |
# | Try your own poses, channel or objective | [Change one thing](change.ipynb), and [fairness](fairness.ipynb) |
# | Compare your own algorithm | [Sweeps](sweeps.ipynb) |
# | Plan a site | [Slow motors](slow-motors.ipynb), [a street](street.ipynb) and [real hardware](hardware.ipynb) |
# | Look something up | [The glossary](../book/glossary.md), [the equations](../book/equations.md) or [the API](../book/api.md) |
#
# Every chapter is a notebook that you can download and run. They use a small Python package,
# `sixdma`, which solves a whole site in two lines:

# %%
import sixdma

scenario = sixdma.Scenario(power_dbm=20)
result = sixdma.solve(scenario, scenario.draw(seed=0))
print(f"On one random channel, the rates add up to {result.sum_rate:.2f} bit/s/Hz.")
