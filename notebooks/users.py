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
# # Figure 8: number of users

# %% tags=["remove-input"]
from sixdma import widgets
from sixdma.teaching import results, verdicts
from sixdma.teaching.figure_page import FigurePage
from sixdma.teaching.notebook import begin

begin()
page = FigurePage("users", widgets.figure)

# %% [markdown]
# This is the paper's Figure 8, computed again by us.
# The $K$ users share the same total power. The hybrid arrays have four RF chains, so the last two points have more users than RF chains.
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
# **Every curve rises, although the power stays the same.** With more users, it is more likely that some are near the base station or
# have a strong channel, and the sum rate is highest when these are served. This is called *multi-user diversity*.
#
# **With one user, Proposed 6DMA is the highest curve.** Every sub-array takes the best pose for that user.
#
# **With more users, the fully-digital arrays gain more,** under the usual link budget. A sub-array's pose and phase shifts must now suit
# several users, or else it serves only one of them. A fully-digital array forms a beam for each user with all 16 antennas.
#
# **With the variance as printed, the order of the curves stays the same.** At such a low SNR only the strongest user is served,
# however many there are.

# %% [markdown]
# ## Paired gains, and the users served
#
# A *gain* is the ratio of two mean sum rates, minus one. It is *paired*: both schemes are solved on the same
# draws, so a strong or a weak channel affects both alike. A gain is therefore known more precisely than the two rates.
# The tables use the chart's draws.

# %% tags=["remove-input"]
page.keep_place(results.show_gains)

# %% [markdown]
# A user counts as *served* with more than 1% of the sum rate. Even with six users, Algorithm 2 seldom serves four with a
# sub-connected array. So the number of RF chains is not what limits the number of users served here.

# %% tags=["remove-input"]
page.keep_place(lambda made: results.show_served(made, 3, -1))

# %% [markdown]
# ## How the figure is made
#
# These are the paper's parameters, and [Your own figure](../book/figures.md) explains each one. To change one, download this notebook,
# edit the cell and run all the cells. The chart at the top changes too. Or let papermill do it:
# `papermill users.ipynb mine.ipynb -k python3 -p power_dbm 20`.

# %% tags=["parameters"]
reading = "both"  # or "usual", "printed"
solver = "paper"  # or "joint"
effort = 1  # of the joint solver
schemes = "all"  # or some, as in "6dma, unpolarized"
draws = 200
seed = 0

power_dbm = 10
noise_dbm = -80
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

# %%
from sixdma.teaching.results import read_parameters

# Check the parameters above, and collect them. Of two readings, take the first.
scenario, settings, curves = read_parameters("users", globals())

# %% [markdown]
# One call of `sixdma.sweep` solves every scheme at every value of `users`, on the same draws. The cells of this section also run as a script, which you
# can copy for your own paper. The shortest call is `sixdma.sweep(sixdma.Scenario(), "users", [1, 2])`, and the plot needs only its result.
# [Sweeps](sweeps.ipynb) shows how to add your own algorithm as a curve.

# %%
import sixdma

result = sixdma.sweep(
    scenario,
    "users",
    [1, 2, 3, 4, 5, 6],
    curves,  # names such as "6dma"
    solver=solver,
    settings=settings,
    effort=effort,
    draws=draws,
    seed=seed,
    out="figures",  # finished draws are kept here, so a second run is quick
)

# %% mystnb={"image": {"alt": "Sum rate against the number of users, with a curve for each scheme.", "width": "650px"}, "figure": {"caption": "Figure 8, as the code above draws it.", "name": "users-drawn"}}
import matplotlib.pyplot as plt

from sixdma.paper.figures import paper_name
from sixdma.plots import line_styles

figure, ax = plt.subplots(figsize=(6.4, 4.8), layout="constrained")
for scheme, style in line_styles(result.labels).items():
    mean = result[scheme].mean(axis=1)  # over the draws
    ax.plot(result.values, mean, label=paper_name(scheme), **style)
ax.set(xlabel="Number of users $K$", ylabel="Sum rate (bit/s/Hz)")
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
made = page.fill(globals())  # the chart and the tables above, and the files
results.show_commands(made)

# %% [markdown]
# To try other seeds and more draws without Python, use [the laboratory](laboratory.ipynb).
