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

# %% tags=["remove-input"]
import numpy as np

from sixdma.paper.figures import paper_name
from sixdma.paper.readings import READINGS
from sixdma import widgets
from sixdma.teaching import results, verdicts
from sixdma.teaching.figure_page import FigurePage
from sixdma.teaching.notebook import begin, check_at_most, table

begin()
page = FigurePage("convergence", widgets.figure)

# %% [markdown]
# This is the paper's Figure 3, computed again by us.
# It follows the sum rate of Proposed 6DMA as [Algorithm 2](algorithm.ipynb) runs, at three power budgets. A run that has
# stopped is held at its last value.
#
# The chart has [two readings](readings.ipynb) of the paper. The paper prints the variance of a path's gain as $(\rho_0 d^{-\alpha})^2 / L$.
# With this *variance as printed* the rates are very small, and we must rescale Algorithm 2 before it runs, but the gains are nearer to
# the paper's. The *usual link budget* leaves out the square, and gives practical rates.

# %% [markdown]
# ## What the paper reports, and what we measure

# %% tags=["remove-input"]
page.keep_place(verdicts.show_report)

# %% [markdown]
# ## Why the curves look like this
#
# This describes the figure at the paper's parameters.
#
# **No curve ever falls.** Algorithm 2 is an alternating optimisation: each step improves some
# variables and holds the others fixed. It keeps a change only if the
# [*surrogate*](fractional.ipynb) does not fall. That is the objective (17) of fractional
# programming. It is a lower bound on the sum rate, and equals it at the start of each iteration. So
# the sum rate cannot fall either, and the convergence is monotone.
#
# **The first iterations gain most.** The algorithm starts with all phase shifts at zero and every
# sub-array at the centre of its movable region, which is far from a good design.
#
# **A higher power needs more iterations.** At a high SINR the logarithm in the rate is almost flat,
# but the surrogate has a narrow peak near the current design. So each iteration takes a short step,
# and gains little. With the variance as printed, the SINR is low at all three powers. The runs are
# then short, and the three curves have the same shape.

# %% [markdown]
# ## How many iterations are needed
#
# Algorithm 2 stops when an iteration gains less than the tolerance $\varepsilon$, or else at the limit $I_{\max}$ on iterations. The last
# column counts the runs that reached this limit.


# %% tags=["remove-input"]
def show_iterations(made: results.Computed) -> None:
    rows = []
    for recipe, result in made:
        settings, last = recipe.settings, recipe.settings.max_iterations
        for label in result.labels:
            history = result[label]
            curve = history.mean(axis=1)
            units = np.array([settings.unit(start) for start in history[0]])
            last_gain = abs(history[last] - history[last - 1])
            running = last_gain >= settings.tolerance * units
            name = f"{READINGS[recipe.reading].capitalize()}, {paper_name(label)}"
            needed = np.argmax(curve >= 0.95 * curve[-1])
            rows.append([name, needed, f"{running.mean():.0%}"])
    table(
        ["", "Iterations to 95% of the final rate", "Runs that reach the limit"], rows
    )


page.keep_place(show_iterations)

# %% [markdown]
# ## How the figure is made
#
# These are the paper's parameters, and [Your own figure](../book/figures.md) explains each one. To change one, download this notebook,
# edit the cell and run all the cells. The chart at the top changes too. Or let papermill do it:
# `papermill convergence.ipynb mine.ipynb -k python3 -p users 8`.

# %% tags=["parameters"]
reading = "both"  # or "usual", "printed"
solver = "paper"  # or "joint"
effort = 1  # of the joint solver
schemes = "6dma"
draws = 200
seed = 0

noise_dbm = -80
users = 4
paths = 6
region_wavelengths = 2
rotation_deg = 20
subarrays = [2, 2]  # across, up
antennas = [2, 2]  # on each sub-array
element = "dipole"  # or "tr38901"
polarization = "random"  # or "vertical", "horizontal", "circular"
path_gain_db = -40
path_loss_exponent = 2.8
pitch_wavelengths = None
facing_deg = 90
downtilt_deg = 0
carrier_ghz = 30

# %% [markdown]
# `sixdma.solve` runs Algorithm 2 on each draw. Its result's `history` has the sum rate after every iteration. The cells of this section
# also run as a script, which you can copy for your own paper.

# %%
from sixdma.teaching.results import read_parameters

# Check the parameters above, and collect them. Of two readings, take the first.
scenario, settings, curves = read_parameters("convergence", globals())

# %% mystnb={"image": {"alt": "Sum rate against iteration for three power budgets. Each curve rises and levels off.", "width": "650px"}, "figure": {"caption": "Figure 3, as the code above draws it.", "name": "convergence-drawn"}}
from dataclasses import replace

import matplotlib.pyplot as plt

import sixdma
from sixdma.plots import line_styles

figure, ax = plt.subplots(figsize=(5.8, 3.6), layout="constrained")
for power, style in line_styles([0, 10, 20]).items():
    powered = replace(scenario, power_dbm=power)
    channels = powered.draw(seed, draws)
    result = sixdma.solve(
        powered, channels, curves[0], solver, settings=settings, effort=effort
    )
    mean = result.history.mean(axis=0)  # over the draws
    ax.plot(mean, label=f"$P$ = {power} dBm", markevery=20, **style)
ax.set(xlabel="Number of iterations", ylabel="Sum rate (bit/s/Hz)")
ax.legend()
plt.show()

# %% tags=["remove-input"]
made = page.fill(globals())  # the chart and the tables above, and the files
results.show_commands(made)

# %% tags=["hide-input"]
for recipe, run in made:
    relative = run.rates / np.maximum(run.rates[-1], 1e-20)
    check_at_most(f"{recipe.title}: no run ever falls", relative[:-1], relative[1:])

# %% [markdown]
# To watch single runs of Algorithm 2 without Python, use [the laboratory](laboratory.ipynb).
