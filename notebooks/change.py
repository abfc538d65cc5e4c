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
# # Change one thing
#
# Research often starts from a published result and changes one assumption. This chapter does that
# for one question, from the first trial to the answer:
#
# > **Can a well-chosen fixed array give the gain of 6DMA, without any motors?**
#
# There is a reason to ask. Part of the gain comes from rotating the antennas to match the
# polarization of the paths. The paper's fixed arrays are all upright, so they have only one
# polarization. A real base station has two: half of its antennas are slanted by $45°$ to the left,
# and half by $45°$ to the right. Perhaps that is enough.
#
# We take four steps, and each needs one new tool of the package.
#
# 1. Try the idea on one random channel realisation, or *draw*, with `poses=`.
# 2. See what motion could still add on that draw, with `pose_gradient` and `start=`.
# 3. Compare the arrays on many draws, with `Curve`.
# 4. Repeat the comparison on another channel model, with `channel=`.
#
# You need [Algorithm 2](algorithm.ipynb), and step 2 also uses [the joint solver](joint.ipynb).

# %% tags=["parameters"]
draws = 200
seed = 0

# %%
from dataclasses import replace

import numpy as np

import sixdma

scenario = sixdma.Scenario()
paths = scenario.draw(seed=0)
trials = max(2, draws // 2)  # the draws of each study on this page

# %% tags=["hide-input"]
import matplotlib.pyplot as plt

from sixdma.experiments.statistics import gain
from sixdma.paper.figures import paper_name
from sixdma.plots import panels
from sixdma import plots
from sixdma.teaching.notebook import begin, check, check_at_most, say, show

begin()

# %% [markdown]
# ## Step 1: try your own poses
#
# If you give `solve` some poses, it keeps them fixed, and optimises only the beamformers. Poses are
# a pair of arrays, each with one row for each sub-array: the centres in wavelengths, and the angles
# in radians. A row of angles is the pitch, the roll and the yaw.
#
# For our idea, each sub-array stays at the centre of its movable region, which is `scenario.home`.
# Two of them roll to the left, and two to the right. The array then has two slants. First we make
# them $\pm 20°$, which is the paper's rotation range.

# %%
signs = np.array([[0, 1, 0], [0, -1, 0], [0, -1, 0], [0, 1, 0]])  # only the roll
rolls = np.radians(20 * signs)
held = sixdma.solve(scenario, paths, poses=(scenario.home, rolls))
print(held)

# %% [markdown]
# To judge this rate, we need two others on the same draw. One is that of the upright fixed array,
# Sub-connected-FA. A scheme against which we measure a gain is called a **baseline**. The other is
# that of Proposed 6DMA, which `solve` uses if we name no scheme.

# %%
upright = sixdma.solve(scenario, paths, "sub-connected-fixed")
proposed = sixdma.solve(scenario, paths)
print(f"Sub-connected-FA: {upright.sum_rate:.2f} bit/s/Hz")
print(f"Slants of ±20°:   {held.sum_rate:.2f} bit/s/Hz")
print(f"Proposed 6DMA:    {proposed.sum_rate:.2f} bit/s/Hz")

# %% [markdown]
# On this draw the rate of our array lies between the two, so we study the idea further. Can we roll
# by the full $45°$?

# %%
try:
    sixdma.solve(scenario, paths, poses=(scenario.home, np.radians(45 * signs)))
except sixdma.InputError as error:
    print(error)

# %% [markdown]
# No: this scenario's rotation range is $20°$. The package refuses poses that are not feasible, so
# that no design wins a comparison by breaking a constraint unnoticed. In step 3 we shall widen the
# rotation range.
#
# ## Step 2: see what motion could add
#
# Are our poses already a local optimum for this draw? If so, the gradient of the sum rate is zero
# in every direction in which a sub-array is free to move. `pose_gradient` gives that gradient, with
# the beamformers held fixed. Its `centers` are in bit/s/Hz per wavelength, and its `angles` in
# bit/s/Hz per radian. We take it at the joint solver's beamformers for our poses.

# %%
best = sixdma.solve(scenario, paths, solver="joint", poses=(scenario.home, rolls))
gradient = sixdma.pose_gradient(scenario, paths, best)
print("Along x, for each sub-array:", gradient.centers[:, 0].round(2))

# %% [markdown]
# It is not zero, so a small move would raise the rate.
#
# After a move we would also optimise the beamformers again. Must their change be added to the
# gradient? No, provided that they are optimal for these poses. They are then at a maximum, so a
# small change in them makes no difference to first order. This is the **envelope theorem**.
#
# We can test it. Move one sub-array a little to each side, optimise the beamformers again, and
# compare the change of the rate with what the gradient predicts. The beamformers must stay at the
# same local maximum, so we give the earlier design as the initial point, with `start=`. When `poses`
# is given too, only the beamformers of `start` are used, and the rate may fall. `effort=0` stops the
# joint solver from trying other initial points.

# %%
shift = np.zeros_like(scenario.home)
shift[0, 0] = 0.01  # the first sub-array, along x
right, left = (
    sixdma.solve(
        scenario, paths, "6dma", "joint", poses=(at, rolls), start=best, effort=0
    )
    for at in (scenario.home + shift, scenario.home - shift)
)
predicted = (gradient.centers * shift).sum()
found = (right.sum_rate - left.sum_rate) / 2
print(f"Predicted: {predicted:+.4f}, found: {found:+.4f} bit/s/Hz")

# %% tags=["hide-input"]
check(
    "The gradient with fixed beamformers is that of the optimised rate",
    predicted,
    found,
    within=0.005,
)

# %% [markdown]
# So `pose_gradient` is all that a gradient method of your own would need. Here we let Algorithm 2
# do the local search. With `start=` and no `poses`, a solver continues from a design, and is free
# to move the sub-arrays. It never returns a worse design, so it can refine the result of any method.

# %%
refined = sixdma.solve(scenario, paths, start=held)
print(f"Fixed at ±20°:      {held.sum_rate:.2f} bit/s/Hz")
print(f"Then free to move:  {refined.sum_rate:.2f} bit/s/Hz")

# %% [markdown]
# Motion still raises the rate of our array. But this is only one draw, and our poses may suit it by
# chance. A fixed array must serve every draw with the same poses.
#
# ## Step 3: compare with fair baselines
#
# `sweep` varies one parameter, here the power. At each value it solves every scheme on the same
# draws. Such a comparison is called *paired*. We give each gain with its 95% confidence interval,
# which says how precise the gain is. [The chapter on sweeps](sweeps.ipynb) explains both ideas.
#
# A scheme of your own is a `Curve`. It has a label, and it can hold `poses` and make `changes` to
# the scenario. Ours widens the rotation range, and is an array with slants of ±45°, or the *±45°
# array* for short. `None` in place of the centres leaves each sub-array at the centre of its
# region.

# %%
slanted = None, np.radians(45 * signs)
two_slants = sixdma.Curve("Slants of ±45°", changes={"rotation_deg": 45}, poses=slanted)

# %% [markdown]
# A real panel differs from our baseline in a second way. The paper does not say where the
# sub-arrays of its fixed arrays are placed. Ours are at the centres of the regions, more than three
# wavelengths apart. A real panel is *compact*, with all its antennas half a wavelength apart. To be
# fair to fixed arrays, we try the two features separately, and then together.
#
# The field `pitch_wavelengths` is the *spacing* between the centres of neighbouring sub-arrays.
# Despite its name, it is not an angle. A spacing of one wavelength gives the compact array.
#
# A real panel is *dual-polarized*: it has two antennas at each position, one with each slant. We
# roll whole sub-arrays, which only approximates that. A rolled sub-array is also wider than an
# upright one, so the compact array with slants of ±45° has a spacing of 1.21 wavelengths.

# %%
compact = {"region_wavelengths": 0, "rotation_deg": 0, "pitch_wavelengths": 1}
wider = {"rotation_deg": 45, "pitch_wavelengths": 1.21}
curves = [
    "6dma",
    two_slants,
    "sub-connected-fixed",
    sixdma.Curve("Compact", "sub-connected-fixed", changes=compact),
    sixdma.Curve("Compact, ±45°", changes=compact | wider, poses=slanted),
]
by_power = sixdma.sweep(
    scenario, "power_dbm", [0, 10, 20], curves, draws=trials, seed=seed
)


# %% tags=["hide-input"]
def draw_gains(ax: plt.Axes, result: sixdma.Sweep, names: list[str]) -> dict:
    """Draw the gains of some curves over Sub-connected-FA, and return them."""
    looks, baseline = plots.line_styles(result.labels), result["sub-connected-fixed"]
    gains = {name: list(map(gain, result[name], baseline)) for name in names}
    for name in names:
        band = np.transpose(gains[name])
        plots.draw_band(ax, result.values, *band, label=paper_name(name), **looks[name])
    ax.set(ylabel="Gain over Sub-connected-FA", xticks=result.values)
    ax.yaxis.set_major_formatter(panels.percent)
    return gains


def percent(estimate: tuple) -> str:
    """A gain without its interval."""
    return f"{estimate[0]:+z.0%}".replace("-", "−")


figure, (rates, over) = plt.subplots(1, 2, figsize=(plots.WIDTH, 3.4))
sixdma.plot_sweep(by_power, ax=rates, bands=False).axes[0].get_legend().remove()
power_gains = draw_gains(over, by_power, list(by_power.labels))
over.set(xlabel=rates.get_xlabel())
plots.add_legend(figure, over.lines, loc="outside upper center", ncols=2)
at_ten = {name: gains[1] for name, gains in power_gains.items()}
show(
    figure,
    f"On this channel, the choice of the fixed array matters far less than motion does. At 10 dBm, the gain over Sub-connected-FA is {percent(at_ten['6dma'])} for Proposed 6DMA, {percent(at_ten[two_slants.label])} for the ±45° array, {percent(at_ten['Compact'])} for the compact array, and {percent(at_ten['Compact, ±45°'])} for the array that is both. Algorithm 2 on {trials} draws, with paired 95% bands.",
    "On the left, five curves of sum rate against power, with Proposed 6DMA above four that lie close together. On the right, the same five as gains over Sub-connected-FA.",
)

# %% [markdown]
# On average, the ±45° array gives only a small part of the gain. This result is for the paper's
# channel, whose paths leave in all directions. On [a ray-traced street](street.ipynb), where they
# leave in nearly one direction, the choice of the fixed array matters much more.
#
# ## Step 4: try your own channel
#
# Does this result depend on the channel model? The paper's paths are all random, and equally strong
# on average. Many real links have one direct path, the **line of sight**, that carries most of the
# power. The usual model for that is **Rician fading**. Its **K-factor** is the power of the direct
# path divided by the mean power of all the others together. With one main path, a user has one main
# polarization, so the slant of the antennas may matter more.
#
# A channel model is a function that takes the scenario and a random generator, and returns one
# draw. Ours begins with the paper's draw, and divides the same total power among the paths in a new
# way. The first path keeps its direction and its phase, and becomes the direct one. So the model
# needs two paths or more.
#
# This is not exactly the usual Rician model. There the direct path has a constant amplitude, and
# only the other paths are random, so the ratio of the powers equals the K-factor only on average.
# Ours has exactly that ratio in every draw. Its total power is random, and so is the amplitude of
# its direct path.


# %%
def rician(
    scenario: sixdma.Scenario, rng: np.random.Generator, k_factor_db: float = 0
) -> sixdma.Paths:
    assert scenario.paths >= 2, "The model needs a direct path and a scattered one."
    drawn = scenario.draw(seed=rng.integers(2**63))
    k_factor, powers = 10 ** (k_factor_db / 10), abs(drawn.gains) ** 2
    total = powers.sum(axis=1, keepdims=True)
    others = powers[:, 1:] / powers[:, 1:].sum(axis=1, keepdims=True)
    shares = np.hstack([np.full_like(total, k_factor), others]) / (1 + k_factor)
    gains = np.sqrt(total * shares) * np.exp(1j * np.angle(drawn.gains))
    return sixdma.Paths(drawn.directions, gains, drawn.polarizations)


# %% [markdown]
# Give the function to a sweep as `channel=`. The sweep can then vary any further parameter of the
# function, here the K-factor. For draw $i$ it gives the same generator to every curve and every
# value, so all the comparisons are paired.
#
# This time we compare the ±45° array with each kind of motion separately. One scheme only moves its
# sub-arrays, and the other only rotates them.

# %%
movable = ["sub-connected-position", "sub-connected-orientation"]
curves = ["sub-connected-fixed", two_slants, *movable]
k_factors = [-10, 0, 10, 20, 30]
by_k = sixdma.sweep(
    scenario, "k_factor_db", k_factors, curves, channel=rician, draws=trials, seed=seed
)
print(by_k)

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(plots.WIDTH, 3.6))
k_gains = draw_gains(ax, by_k, [*movable, two_slants.label])
ax.axhline(0, color=plots.GREY, lw=0.8)
ax.set(xlabel="K-factor (dB)")
figure.legend(loc="outside upper center")
moving, rotating, crossing = (
    f"{percent(gains[0])} to {percent(gains[-1])}" for gains in k_gains.values()
)
show(
    figure,
    f"A strong direct path removes the fading that a movable position exploits, and leaves one polarization for a rotation to match. From left to right, the gain of moving goes from {moving}, that of rotating from {rotating}, and that of the ±45° array from {crossing}. Algorithm 2 on {trials} draws, with paired 95% bands.",
    "Three curves of gain against the K-factor. That of flexible position falls nearly to zero, and that of flexible orientation rises. That of the ±45° array stays well below the curve of flexible orientation.",
)

# %% [markdown]
# ## The answer

# %% tags=["remove-input"]
say(f"""**No, not with the fixed arrays that we tried.** On the paper's channel at 10 dBm, the ±45° array gains {at_ten[two_slants.label]:+.0%} over Sub-connected-FA,
and Proposed 6DMA gains {at_ten["6dma"]:+.0%}. With a K-factor of {k_factors[-1]} dB, the ±45° array gains {k_gains[two_slants.label][-1]:+.0%}, and
rotation alone gains {k_gains[movable[1]][-1]:+.0%}. The brackets hold 95% intervals.""")

# %% [markdown]
# The reason is that the receivers' slants are random. A fixed slant suits some draws and not others,
# and on average no slant receives more power than another. Two slants do help a little: they
# separate the users better, and no user is mismatched to every antenna. But a motor can choose a new
# slant for each draw.
#
# The answer has limits, which a report should state. We tried three fixed arrays, and did not search
# for the best one. [A later chapter](slow-motors.ipynb) does that. We also gave the movable schemes
# perfect channel state information (CSI), and new poses for every draw.
#
# ## Save the result
#
# The designs behind an answer are worth saving. `solve` takes a batch of draws, and returns a batch
# of results that is indexed in the same way. `write_design` and `read_design` store it exactly, as
# [JSON](../book/files.md#a-design). Its `table` has the columns for
# `pandas.DataFrame(batch.table())`.

# %%
batch = sixdma.solve(scenario, scenario.draw(seed=0, draws=20))
sixdma.write_design("designs.json", batch, scenario)
print(sixdma.read_design("designs.json")[7])
print(*batch.table())

# %% [markdown]
# For MATLAB, SciPy writes a file that `load` reads, complex numbers included. The axes keep their
# order, so draw 7 here is `precoder(8, :, :)` there.

# %%
from scipy.io import savemat

names = ["centers", "angles", "precoder", "rates"]
savemat("designs.mat", {name: getattr(batch, name) for name in names})

# %% [markdown]
# ## For other questions
#
# - **A search over poses.** `poses` and `start` also take a batch, with one entry for each draw, or
#   with many entries for a single draw. [The chapter on sweeps](sweeps.ipynb#a-particle-swarm)
#   writes a particle swarm in this way.
# - **A panel that is tilted, or faces another way.** Poses are in the global coordinate system,
#   which the package calls the site's frame. `scenario.to_site` converts them from the panel's own.
# - **Paths from a file or a ray tracer.** Give the batch of paths itself as `channel=`. With a
#   batch, as with a function, a sweep can [use its cache and a cluster](../book/clusters.md).
# - **Another objective.** [The next chapter](fairness.ipynb) replaces the sum rate.
#
# ## Summary
#
# - Try an idea on one draw, but judge it on many, against fair baselines, and on a second channel
#   model.
# - `poses=` holds the poses fixed, and `start=` continues from a design. `pose_gradient` gives the
#   gradient for an optimiser of your own.
# - A `Curve` with `changes` or `poses` adds a baseline to a sweep, on the same draws.
# - `channel=` takes a function or a batch, and a sweep can vary the function's parameters.
#
# ## Exercises
#
# **1.** One user has one path. Move the sub-arrays anywhere, and optimise the beamformers again.
# What happens to the rate?
#
# <details class="solution"><summary>Solution</summary>
#
# Nothing. With one path, a move multiplies a sub-array's channel by one phase factor, and its phase
# shifters cancel that factor. This is why the gain of moving falls towards zero at a high K-factor.
#
# </details>

# %% tags=["solution"]
single = replace(scenario, users=1, paths=1)
shifts = np.random.default_rng(0).uniform(-1, 1, (5, 4, 3)) * [1, 0, 1]
moved = sixdma.solve(
    single, single.draw(), "6dma", "joint", poses=(single.home + shifts, None)
)
check("Five positions give one rate", moved.sum_rate, moved.sum_rate[0], within=1e-5)

# %% [markdown]
# **2.** The joint solver has converged. What must `pose_gradient` be for an angle that is inside
# its range? And for one at a limit?
#
# <details class="solution"><summary>Solution</summary>
#
# Inside the range it must be zero, or a small rotation would raise the rate. At a limit it may have
# any value that points outwards: a further rotation would raise the rate, but is not feasible. Its
# size then says how much a wider range would add, in bit/s/Hz per radian. These are the KKT
# conditions of [the chapter on the digital beamformer](digital.ipynb), and that size is the
# Lagrange multiplier of the constraint.
#
# </details>

# %% tags=["solution"]
found = sixdma.solve(scenario, paths, solver="joint")
gradient = sixdma.pose_gradient(scenario, paths, found).angles
at_limit = abs(found.angles) > np.radians(scenario.rotation_deg - 0.1)
check_at_most("At a limit it points outwards", 0, (gradient * found.angles)[at_limit])
check_at_most(
    "Inside it is small", abs(gradient[~at_limit]), 0.05 * abs(gradient).max()
)

# %% [markdown]
# **3.** A colleague's channel takes its random numbers from `np.random.default_rng()`, and not from
# `rng`. Its mean rates would still be right. What would be lost?
#
# <details class="solution"><summary>Solution</summary>
#
# The pairing. Each curve would be solved on different draws, so the variation between draws would
# not cancel from a gain, and its interval would be several times as wide. Also, no number could be
# reproduced. The sweep makes the first draw twice to detect this, and refuses such a channel.
#
# </details>

# %% tags=["solution"]
try:
    sixdma.sweep(
        scenario,
        "users",
        [4],
        channel=lambda case, _: rician(case, np.random.default_rng()),
    )
except sixdma.InputError as error:
    print(error)
