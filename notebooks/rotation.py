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
# # Figure 6: range of rotatable angle

# %% tags=["remove-input"]
import sixdma
from sixdma.experiments.statistics import gain
from sixdma import widgets
from sixdma.teaching import results, verdicts
from sixdma.teaching.figure_page import FigurePage
from sixdma.teaching.notebook import begin

begin()
page = FigurePage("rotation", widgets.figure)

# %% [markdown]
# This is the paper's Figure 6, computed again by us. Each of a sub-array's three angles may lie
# between $-\zeta$ and $\zeta$. This $\zeta$ is the rotation range. What does a wider range gain? FA
# stands for fixed antennas, and MA for movable ones. [The nine schemes](problem.ipynb) differ in
# what may move, and in how the RF chains are connected to the antennas.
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
# **Proposed 6DMA and Fully-digital-MA with flexible orientation rise over the whole range.**
# Rotation points an antenna's radiation pattern at the paths, and aligns its polarization with the
# receiver's. The amplitude of a path [varies as the cosine](proposition.ipynb) of the angle between
# the dipole and its best direction, so it has one broad maximum. For a receiver with a random
# polarization, that maximum may be as far as 90° away. This is why a wider range of angles
# continues to help, while a larger region soon stops helping in [Figure 5](region.ipynb).
#
# **The schemes that do not rotate are horizontal lines.**
#
# **Unpolarized 6DMA rotates, but has no clear gain.** It rotates towards the best orientation for a
# channel without polarization, and that is not the best orientation for the true channel.
#
# **At $\zeta = 0$, Proposed 6DMA can only move.** The paper calls this point Sub-connected-MA with flexible position, which you can show from the legend. The paper's
# percentage for this figure compares that point with Fully-digital-FA.

# %% [markdown]
# ## Paired gains
#
# A *gain* is the ratio of two mean sum rates, minus one. It is *paired*: both schemes are solved on the same
# draws, so a strong or a weak channel affects both alike. A gain is therefore known more precisely than the two rates.
# The table gives what the whole range gains over no rotation, and what its last 10° add. It uses the chart's draws.


# %% tags=["remove-input"]
def gain_of_widest(result: sixdma.Sweep, label: str) -> str:
    return f"{gain(result[label][-1], result[label][0]):+.0%}"


def gain_of_last_step(result: sixdma.Sweep, label: str) -> str:
    return f"{gain(result[label][-1], result[label][-2]):+.1%}"


rotating = [name for name, scheme in sixdma.SCHEMES.items() if scheme.turns]
columns = {"60° over 0°": gain_of_widest, "60° over 50°": gain_of_last_step}
page.keep_place(lambda made: results.compare(made, "Scheme", rotating, columns))

# %% [markdown]
# ## How the figure is made
#
# These are the paper's parameters, and [Your own figure](../book/figures.md) explains each one. To change one, download this notebook,
# edit the cell and run all the cells. The chart at the top changes too. Or let papermill do it:
# `papermill rotation.ipynb mine.ipynb -k python3 -p users 8`.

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
region_wavelengths = 2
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
scenario, settings, curves = read_parameters("rotation", globals())

# %% [markdown]
# One call of `sixdma.sweep` solves every scheme at every value of `rotation_deg`, on the same draws. The cells of this section also run as a script, which you
# can copy for your own paper. The shortest call is `sixdma.sweep(sixdma.Scenario(), "rotation_deg", [1, 2])`, and the plot needs only its result.
# [Sweeps](sweeps.ipynb) shows how to add your own algorithm as a curve.

# %%
import sixdma

result = sixdma.sweep(
    scenario,
    "rotation_deg",
    [0, 10, 20, 30, 40, 50, 60],
    curves,  # names such as "6dma"
    solver=solver,
    settings=settings,
    effort=effort,
    draws=draws,
    seed=seed,
    out="figures",  # finished draws are kept here, so a second run is quick
)

# %% mystnb={"image": {"alt": "Sum rate against the range of rotatable angle, with a curve for each scheme.", "width": "650px"}, "figure": {"caption": "Figure 6, as the code above draws it.", "name": "rotation-drawn"}}
import matplotlib.pyplot as plt

from sixdma.paper.figures import paper_name
from sixdma.plots import line_styles

figure, ax = plt.subplots(figsize=(6.4, 4.8), layout="constrained")
for scheme, style in line_styles(result.labels).items():
    mean = result[scheme].mean(axis=1)  # over the draws
    ax.plot(result.values, mean, label=paper_name(scheme), **style)
ax.set(xlabel="Range of rotatable angle $ζ$ (degrees)", ylabel="Sum rate (bit/s/Hz)")
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %% tags=["remove-input"]
made = page.fill(globals())  # the chart and the tables above, and the files
results.show_commands(made)

# %% [markdown]
# To try other seeds and more draws without Python, use [the laboratory](laboratory.ipynb).
