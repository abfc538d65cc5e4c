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
from sixdma import widgets
from sixdma.teaching import results, verdicts
from sixdma.teaching.figure_page import FigurePage
from sixdma.teaching.notebook import begin

begin()
page = FigurePage("paths", widgets.figure)

# %% [markdown]
# This is the paper's Figure 7, computed again by us.
# Each user's channel has $L$ paths, whose total mean power stays the same. Does movement need many paths?
# FA stands for fixed antennas, and MA for movable ones. [The nine schemes](problem.ipynb) differ in what may move, and in how the
# RF chains are connected to the antennas.
#
# The chart has [two readings](readings.ipynb) of the paper. The paper prints the variance of a path's gain as $(\rho_0 d^{-\alpha})^2 / L$.
# With this *variance as printed* the rates are very small, and we must rescale Algorithm 2 before it runs, but the gains are nearer to
# the paper's. The *usual link budget* leaves out the square, and gives practical rates. If the curves are not in the paper's order, try the
# other reading.

# %% [markdown]
# ## What the paper reports, and what we measure

# %% tags=["remove-input"]
page.keep_place(verdicts.show_report)

# %% [markdown]
# ## Why the curves look like this
#
# This describes the figure at the paper's parameters.
#
# **With one path, nearly all the gain comes from rotation.** A single path has the same strength at
# every position, so movement cannot make the channel stronger. It can only help to separate the
# users. But there is only one polarization to align with, so rotation gains much.
#
# **With many paths, movement gains more than rotation.** The paths add up in some places and cancel
# in others, which is called *multipath* or *small-scale fading*. A sub-array can then move to a
# maximum of the channel's power, so its gain over a fixed array grows with $L$. No one orientation
# suits all the paths.
#
# **Unpolarized 6DMA falls.** It ignores the polarization factor $A_P$ of each path. With one path, that factor mostly scales a user's whole
# channel, and the beams still point the right way. With many paths it changes the sign of some paths and not of others, so the beams
# are designed for the wrong sum.
#
# **With the variance as printed, most curves do not rise.** At such a low SNR only the strongest user is served. With few paths the users'
# channels differ more in strength, so the strongest is further above the mean. That advantage is lost as $L$ grows, and the schemes that do
# not move fall. The small steps up and down, such as that at $L = 3$, are within the intervals in the legend: a few draws with a near user
# dominate each mean.

# %% [markdown]
# ## Paired gains
#
# A *gain* is the ratio of two mean sum rates, minus one. It is *paired*: both schemes are solved on
# the same draws, so a strong or a weak channel affects both alike. A gain is therefore known more
# precisely than the two rates. The table separates movement from rotation. All its schemes are
# sub-connected, and it uses the chart's draws.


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
# One call of `sixdma.sweep` solves every scheme at every value of `paths`, on the same draws. The cells of this section also run as a script, which you
# can copy for your own paper. The shortest call is `sixdma.sweep(sixdma.Scenario(), "paths", [1, 2])`, and the plot needs only its result.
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
