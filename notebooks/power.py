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
# # Figure 4: power budget

# %% tags=["remove-input"]
from sixdma import widgets
from sixdma.teaching import results, verdicts
from sixdma.teaching.figure_page import FigurePage
from sixdma.teaching.notebook import begin

begin()
page = FigurePage("power", widgets.figure)

# %% [markdown]
# This is the paper's Figure 4, computed again by us. It is the paper's main comparison: can
# sub-arrays that move and rotate compensate for having few RF chains? FA stands for fixed antennas,
# and MA for movable ones. [The nine schemes](problem.ipynb) differ in what may move, and in how the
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
# One user's rate is $\log_2(1 + \text{SINR})$, and the two ends of the chart show the two ends of this function.
#
# **At a low power the rate is limited by noise.** For a small $x$,
# $\log_2(1 + x) \approx x / \ln 2$, so a channel that is twice as strong gives nearly twice the
# rate. Moving and rotating the sub-arrays makes the channel stronger, so Proposed 6DMA is the
# highest curve. The usual link budget only approaches this limit at −10 dBm. With the variance as
# printed, every power is in this limit. The curves are then parallel lines on a logarithmic axis,
# and the gains do not change with the power.
#
# **At a high power the rate is limited by the number of users served.** A channel that is twice as strong now adds only one bit for each
# user. A fully-digital array forms each user's beam with all 16 antennas, so it separates the users well. In a sub-connected array all the beams share
# one set of phase shifts, and each RF chain reaches only four antennas. So under the usual link budget the fully-digital curves rise more steeply,
# and pass Proposed 6DMA. Algorithm 2 is a part of the reason: [our joint solver](joint.ipynb) keeps Proposed 6DMA above Fully-digital-FA.
#
# **Fully-connected-FA almost coincides with Fully-digital-FA.** Its four RF chains each reach all 16 antennas, which is nearly enough to
# form the same four beams. We draw it as a broad grey line, so that both can be seen. Under the usual link budget the two
# Fully-digital-MA curves almost coincide too: at the paper's $D$ and $\zeta$, movement and rotation gain about the same.
#
# **Unpolarized 6DMA is the lowest curve.** It designs its poses and beams for a channel without polarization, which is not
# the true channel. [A chapter of its own](unpolarized.ipynb) separates the loss in the poses from the loss in the beams.

# %% [markdown]
# ## Paired gains, and the users served
#
# A *gain* is the ratio of two mean sum rates, minus one. It is *paired*: both schemes are solved on the same
# draws, so a strong or a weak channel affects both alike. A gain is therefore known more precisely than the two rates.
# Switch the chart from the rate to the gain, to see how the gain of Proposed 6DMA changes with the power.
#
# The sum rate does not say how the rate is shared. A user counts as *served* with more than 1% of the sum rate. At a low SNR the best design gives
# all the power to the strongest user. At a high SNR the fully-digital arrays serve about one user more than the sub-connected ones.

# %% tags=["remove-input"]
page.keep_place(lambda made: results.show_served(made, 0, -1))

# %% [markdown]
# ## How the figure is made
#
# These are the paper's parameters, and [Your own figure](../book/figures.md) explains each one. To change one, download this notebook,
# edit the cell and run all the cells. The chart at the top changes too. Or let papermill do it:
# `papermill power.ipynb mine.ipynb -k python3 -p users 8`.

# %% tags=["parameters"]
reading = "both"  # or "usual", "printed"
solver = "paper"  # or "joint"
effort = 1  # of the joint solver
schemes = "all"  # or some, as in "6dma, unpolarized"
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

# %%
from sixdma.teaching.results import read_parameters

# Check the parameters above, and collect them. Of two readings, take the first.
scenario, settings, curves = read_parameters("power", globals())

# %% [markdown]
# One call of `sixdma.sweep` solves every scheme at every value of `power_dbm`, on the same draws. The cells of this section also run as a script, which you
# can copy for your own paper. The shortest call is `sixdma.sweep(sixdma.Scenario(), "power_dbm", [1, 2])`, and the plot needs only its result.
# [Sweeps](sweeps.ipynb) shows how to add your own algorithm as a curve.

# %%
import sixdma

result = sixdma.sweep(
    scenario,
    "power_dbm",
    [-10, -5, 0, 5, 10, 15, 20],
    curves,  # names such as "6dma"
    solver=solver,
    settings=settings,
    effort=effort,
    draws=draws,
    seed=seed,
    out="figures",  # finished draws are kept here, so a second run is quick
)

# %% mystnb={"image": {"alt": "Sum rate against the power budget, with a curve for each scheme.", "width": "650px"}, "figure": {"caption": "Figure 4, as the code above draws it.", "name": "power-drawn"}}
import matplotlib.pyplot as plt

from sixdma.paper.figures import paper_name
from sixdma.plots import line_styles

figure, ax = plt.subplots(figsize=(6.4, 4.8), layout="constrained")
for scheme, style in line_styles(result.labels).items():
    mean = result[scheme].mean(axis=1)  # over the draws
    ax.plot(result.values, mean, label=paper_name(scheme), **style)
ax.set(xlabel="Power budget $P$ (dBm)", ylabel="Sum rate (bit/s/Hz)")
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
made = page.fill(globals())  # the chart and the tables above, and the files
results.show_commands(made)

# %% [markdown]
# To try other seeds and more draws without Python, use [the laboratory](laboratory.ipynb).
