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
# # Figure 5: size of movable region

# %% tags=["remove-input"]
import numpy as np

import sixdma
from sixdma.experiments.statistics import gain
from sixdma import widgets
from sixdma.teaching import results, verdicts
from sixdma.teaching.figure_page import FigurePage
from sixdma.teaching.notebook import begin

begin()
page = FigurePage("region", widgets.figure)

# %% [markdown]
# This is the paper's Figure 5, computed again by us. Each sub-array may move within its movable
# region, a square of side $D$. How large must that square be? In this figure the centres of the
# squares stand as far apart as the largest $D$ needs. So the rates at $D = 2\lambda$ differ a
# little from those in the other figures, where the centres are closer. FA stands for fixed
# antennas, and MA for movable ones. [The nine schemes](problem.ipynb) differ in what may move, and
# in how the RF chains are connected to the antennas.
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
# **The schemes that move rise quickly at first.** The paths of a multipath channel add up in some
# places and cancel in others. [The peaks of this fading](field-response.ipynb) are about one
# wavelength apart, which is 10 mm at 30 GHz. So even a small region lets a sub-array leave a fade
# and reach a peak.
#
# **Then they level off.** Algorithm 2 uses gradient ascent, which finds a local maximum near its
# initial point. When that maximum is inside the region, a larger region adds little. So the flat
# part depends on the algorithm as well as on the channel. An exercise in [the chapter on our joint
# solver](joint.ipynb) shows that a wider search continues to gain.
#
# **The schemes that do not move are horizontal lines.** The centres of the regions do not change with $D$, so the
# fixed antennas stay where they are.
#
# **At $D = 0$, Proposed 6DMA can only rotate.** The paper calls this point Sub-connected-MA with flexible orientation, which you can show from the legend. Its two
# percentages for this figure compare a fully-digital array with a sub-connected one, first when both are fixed, and then when both rotate.
# We measure those at the default set-up, where the sub-arrays stand closer together than in this chart.

# %% [markdown]
# ## Paired gains
#
# A *gain* is the ratio of two mean sum rates, minus one. It is *paired*: both schemes are solved on the same
# draws, so a strong or a weak channel affects both alike. A gain is therefore known more precisely than the two rates.
# The table gives what a region of 4 λ gains over no movement, and the smallest $D$ that gives 90% of that gain. It uses the chart's draws.


# %% tags=["remove-input"]
def gain_of_largest(result: sixdma.Sweep, label: str) -> str:
    return f"{gain(result[label][-1], result[label][0]):+.0%}"


def enough(result: sixdma.Sweep, label: str) -> str:
    rise = result[label].mean(axis=1) - result[label][0].mean()
    return results.value_in_words(result, np.argmax(rise >= 0.9 * rise[-1]))


moving = ["6dma", "fully-digital-position", "sub-connected-position"]
columns = {"Gain at 4 λ": gain_of_largest, "90% of it at": enough}
page.keep_place(lambda made: results.compare(made, "Scheme", moving, columns))

# %% [markdown]
# ## How the figure is made
#
# These are the paper's parameters, and [Your own figure](../book/figures.md) explains each one. To change one, download this notebook,
# edit the cell and run all the cells. The chart at the top changes too. Or let papermill do it:
# `papermill region.ipynb mine.ipynb -k python3 -p users 8`.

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
paths = 6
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
scenario, settings, curves = read_parameters("region", globals())

# %% [markdown]
# One call of `sixdma.sweep` solves every scheme at every value of `region_wavelengths`, on the same draws. The cells of this section also run as a script, which you
# can copy for your own paper. The shortest call is `sixdma.sweep(sixdma.Scenario(), "region_wavelengths", [1, 2])`, and the plot needs only its result.
# [Sweeps](sweeps.ipynb) shows how to add your own algorithm as a curve.

# %%
import sixdma

result = sixdma.sweep(
    scenario,
    "region_wavelengths",
    [0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4],
    curves,  # names such as "6dma"
    solver=solver,
    settings=settings,
    effort=effort,
    draws=draws,
    seed=seed,
    out="figures",  # finished draws are kept here, so a second run is quick
)

# %% mystnb={"image": {"alt": "Sum rate against the size of movable region, with a curve for each scheme.", "width": "650px"}, "figure": {"caption": "Figure 5, as the code above draws it.", "name": "region-drawn"}}
import matplotlib.pyplot as plt

from sixdma.paper.figures import paper_name
from sixdma.plots import line_styles

figure, ax = plt.subplots(figsize=(6.4, 4.8), layout="constrained")
for scheme, style in line_styles(result.labels).items():
    mean = result[scheme].mean(axis=1)  # over the draws
    ax.plot(result.values, mean, label=paper_name(scheme), **style)
ax.set(xlabel="Size of movable region $D/λ$", ylabel="Sum rate (bit/s/Hz)")
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
made = page.fill(globals())  # the chart and the tables above, and the files
results.show_commands(made)

# %% [markdown]
# To try other seeds and more draws without Python, use [the laboratory](laboratory.ipynb).
