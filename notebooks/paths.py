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
# # Figure 7: number of paths

# %% tags=["remove-input"]
from collections.abc import Callable

from sixdma.experiments.statistics import gain
from sixdma.paper.figures import PAPER_NAMES
from sixdma.teaching import results, verdicts
from sixdma.teaching.figure_page import FigurePage
from sixdma.teaching.notebook import begin

begin()
page = FigurePage("paths")

# %% [markdown]
# This is the paper's Figure 7, computed again by us.
# Each user's channel has $L$ paths, whose total mean power stays the same. Does movement need many paths?
# FA stands for fixed antennas, and MA for movable ones. [The nine schemes](problem.ipynb) differ in what may move, and in how the
# RF chains are connected to the antennas.
#
# The paper's formula for the strength of a path can be [read in two ways](readings.ipynb), and the chart has both.
# The *usual link budget* gives practical rates. The *variance as printed* gives very small rates, but gains that are
# nearer to the paper's.

# %% [markdown]
# ## What the paper reports, and what we measure

# %% tags=["remove-input"]
page.keep_place(verdicts.show_report)

# %% [markdown]
# ## Why the curves look like this
#
# This describes the figure at the paper's parameters.
#
# **With one path, rotation does nearly all the work.** A single path has the same strength at every position, so movement cannot make the
# channel stronger. It can only help to separate the users. But there is only one polarization to align with, so rotation gains much.
#
# **With many paths, movement gains most.** The paths add up in some places and cancel in others, which is called *small-scale fading*.
# More paths give higher peaks for a sub-array to move to. No one orientation suits all the paths, so rotation is then no longer the larger gain.
#
# **Unpolarized 6DMA falls.** It ignores the polarization factor $A_P$ of each path. With one path, that factor mostly scales a user's whole
# channel, and the beams still point the right way. With many paths it changes the sign of some paths and not of others, so the beams
# are designed for the wrong sum.
#
# **With the variance as printed, the fixed arrays fall.** At such a low SNR only the strongest user is served. With one path, a
# user's channel is equally strong at all the antennas, and it varies more from draw to draw. Both help the strongest user.

# %% [markdown]
# ## Paired gains
#
# A *gain* is the ratio of two mean sum rates, minus one. It is *paired*: both schemes are solved on the same
# draws, so a strong or a weak channel affects both alike. A gain is therefore known more precisely than the two rates.
# The table separates the two freedoms. All its schemes are sub-connected, and it uses the chart's draws.


# %% tags=["remove-input"]
def show_freedoms(made: results.Computed) -> None:
    first = made[0][1]
    fixed = "sub-connected-fixed"
    base = fixed if fixed in first.labels else first.labels[-1]

    def gain_at(i: int) -> Callable:
        return lambda result, label: f"{gain(result[label][i], result[base][i]):+.0%}"

    rows = ["sub-connected-position", "sub-connected-orientation", "6dma"]
    columns = {results.value_in_words(first, i): gain_at(i) for i in (0, -1)}
    results.compare(made, f"Gain over {PAPER_NAMES[base]}", rows, columns)


page.keep_place(show_freedoms)

# %% [markdown]
# ## How the figure is made
#
# These are the paper's parameters, and [Your own figure](../book/figures.md) explains each one. To change one, download this notebook,
# edit the cell and run all the cells. The chart at the top changes too. Or let papermill do it:
# `papermill paths.ipynb mine.ipynb -k python3 -p users 8`.

# %% tags=["parameters"]
reading = "both"  # or "usual", "printed"
solver = "paper"  # or "joint"
effort = 1  # of the joint solver
schemes = "all"  # or some, as in "6dma, unpolarized"
draws = 200
seed = 0

power_dbm = 10
noise_dbm = -80
users = 4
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

# %%
from sixdma.teaching.results import read_parameters

# Check the parameters above, and collect them. Of two readings, take the first.
scenario, settings, curves = read_parameters("paths", globals())

# %% [markdown]
# One call of `sixdma.sweep` solves every scheme at every value of `paths`, on the same draws. You can copy the next two cells
# for your own paper. Any scenario will do, such as `sixdma.Scenario(noise_dbm=-90)`, and all the arguments after the values may be left out.
# [Sweeps](sweeps.ipynb) shows how to add your own algorithm as a curve.

# %%
import sixdma

result = sixdma.sweep(
    scenario,
    "paths",
    range(1, 13),
    curves,  # names such as "6dma"
    solver=solver,
    settings=settings,
    effort=effort,
    draws=draws,
    seed=seed,
    out="figures",  # finished draws are kept here, so a second run is quick
)

# %% mystnb={"image": {"alt": "Sum rate against the number of paths, with a curve for each scheme.", "width": "650px"}, "figure": {"caption": "Figure 7, as the code above draws it.", "name": "paths-drawn"}}
import matplotlib.pyplot as plt

from sixdma.paper.figures import paper_name
from sixdma.plots import line_styles

figure, ax = plt.subplots(figsize=(6.4, 4.8), layout="constrained")
for scheme, style in line_styles(result.labels).items():
    mean = result[scheme].mean(axis=1)  # over the draws
    ax.plot(result.values, mean, label=paper_name(scheme), **style)
ax.set(xlabel="Number of paths per user $L$", ylabel="Sum rate (bit/s/Hz)")
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
made = page.fill(globals())  # the chart and the tables above, and the files
results.show_commands(made)

# %% [markdown]
# To try other seeds and more draws without Python, use [the laboratory](laboratory.ipynb).
