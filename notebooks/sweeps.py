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
# # Sweeps, and a solver of your own
#
# You have an idea for an algorithm. Is it better than the paper's? One channel realisation, or
# *draw*, cannot tell you, because the rate changes more from draw to draw than it does between two
# good algorithms.
#
# This chapter shows how to make the comparison. We first estimate a mean rate, and find how precise
# the estimate is. We then compare two schemes on the same draws. Finally we write two solvers, and
# compare them with [Algorithm 2](algorithm.ipynb).

# %% tags=["parameters"]
draws = 200
seed = 0

# %%
import numpy as np
from scipy.special import stdtrit

import sixdma
from sixdma.experiments.statistics import gain

scenario = sixdma.Scenario()
trials = max(2, draws // 4)  # the draws of each study on this page

# %% tags=["hide-input"]
import matplotlib.pyplot as plt

from sixdma.model.elements import pattern_gain
from sixdma.paper.figures import paper_name
from sixdma import plots
from sixdma.teaching.notebook import begin, check, say, show

begin()

# %% [markdown]
# ## A Monte Carlo sweep
#
# We want the mean sum rate over all channels, and there is no formula for it. So we use the
# [Monte Carlo](setup.ipynb) method: we solve many random draws, and average their rates. A **sweep**
# repeats this at several values of one parameter, and so gives a curve for each scheme.
#
# `sweep` takes a scenario, the name of any one of its fields, the values for that field, and the
# schemes. Here we vary the power budget, for Proposed 6DMA and for Sub-connected-FA.

# %%
powers = [0, 10, 20]
schemes = ["6dma", "sub-connected-fixed"]
result = sixdma.sweep(scenario, "power_dbm", powers, schemes, draws=trials, seed=seed)
print(result)

# %% [markdown]
# The result holds more than these means. `result["6dma"]` has the sum rate of every draw, with one
# row for each power. Take the rows for 10 dBm, and look at their first draws.

# %%
row = powers.index(10)
movable, fixed = result["6dma"][row], result["sub-connected-fixed"][row]
print("Proposed 6DMA:   ", movable[:5].round(1))
print("Sub-connected-FA:", fixed[:5].round(1))

# %% [markdown]
# Draw $i$ depends only on the seed and on $i$. So if one entry looks strange, you can solve that
# draw again by itself, and study its design. Here is draw 1, at the scenario's own 10 dBm.

# %%
again = sixdma.solve(scenario, scenario.draw(seed, draws=2)[1])
print(f"In the sweep: {movable[1]:.12f}")
print(f"By itself:    {again.sum_rate:.12f}")

# %% [markdown]
# ## How precise is a mean?
#
# Another seed would give other draws, and a slightly different mean. Let $x_1, \dots, x_T$ be the
# rates of $T$ draws, and $\bar x$ their mean. The draws are independent, so their variances add:
# the sum has $T$ times the variance of one draw. Dividing the sum by $T$ divides its variance by
# $T^2$. So $\bar x$ has the variance $\operatorname{var}(x) / T$. The square root of this is the
# **standard error** of the mean.
#
# A mean of many draws is nearly Gaussian, and a Gaussian lies within about two standard deviations
# of its centre 95% of the time. This gives the 95% **confidence interval** $\bar x \pm w(x)$, with
# the half-width
#
# $$ w(x) = t\, \sqrt{\frac{\operatorname{var}(x)}{T}}. $$
#
# Of many such experiments, about 95% give an interval that contains the true mean. The factor $t$
# is from Student's t-distribution. It is 1.96 for very many draws, and larger for few, because the
# variance is then itself only a rough estimate.


# %%
def half_width(x: np.ndarray) -> float:
    """Half the width of the 95% confidence interval for the mean of x."""
    T = len(x)
    t = stdtrit(T - 1, 0.975)  # Student's factor, which leaves 2.5% on each side
    return t * np.sqrt(x.var(ddof=1) / T)


print(f"Proposed 6DMA:    {movable.mean():.2f} ± {half_width(movable):.2f} bit/s/Hz")
print(f"Sub-connected-FA: {fixed.mean():.2f} ± {half_width(fixed):.2f} bit/s/Hz")

# %% tags=["hide-input"]
check(
    "This is the sweep's own interval",
    movable.mean() + np.array([-1, 1]) * half_width(movable),
    np.array(result.interval)[:, row, 0],
)

# %% [markdown]
# `result.mean` and `result.interval` hold these numbers for every power and scheme. Note the square
# root in $w$: to halve an interval, you need four times as many draws.
#
# ## A paired comparison
#
# Our real question is about the *difference* between two schemes. A sweep solves both on the same
# draws, so we can plot one rate against the other, with one point for each draw.

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(plots.WIDTH, 3.2))
ax.scatter(fixed, movable, s=16, color=plots.RED)
ends = [fixed.min(), fixed.max()]
ax.plot(ends, ends, color=plots.GREY, ls="--", label="Equal rates")
ax.set(xlabel="Sub-connected-FA (bit/s/Hz)", ylabel="Proposed 6DMA (bit/s/Hz)")
ax.legend(loc="upper left")
show(
    figure,
    f"A draw that is good for one scheme is good for the other. The sum rates vary widely, but the height of a point above the dashed line varies much less. {trials} draws at 10 dBm.",
    "A scatter plot of the sum rate of Proposed 6DMA against that of Sub-connected-FA. The points form a narrow rising band above the line of equal rates.",
)

# %% [markdown]
# A draw with strong paths raises both rates, and that common part cancels from their difference.
# Let $x_i$ and $y_i$ be the two rates on draw $i$. Then
#
# $$ \begin{aligned}
# \operatorname{var}(x - y) = {} & \operatorname{var}(x) + \operatorname{var}(y) \cr
# & - 2 \operatorname{cov}(x, y).
# \end{aligned} $$
#
# If each scheme had its own draws, the covariance would be zero, and the half-width for the
# difference would be about $\sqrt{w(x)^2 + w(y)^2}$. On shared draws the covariance is large and
# positive, so it cancels most of the first two terms.
#
# A **paired comparison** uses this. It takes the difference on each draw first, and then finds the
# interval of those differences. Sharing the draws is also called the method of *common random
# numbers*.

# %%
difference = movable - fixed
paired = half_width(difference)
unpaired = np.hypot(half_width(movable), half_width(fixed))
print(f"Paired:   {difference.mean():.2f} ± {paired:.2f} bit/s/Hz")
print(f"Unpaired: {difference.mean():.2f} ± {unpaired:.2f} bit/s/Hz")

# %% tags=["remove-input"]
say(f"""Without pairing, the same precision would need about **{(unpaired / paired) ** 2:.1f} times** as many draws. So do not judge two schemes by whether their
separate intervals overlap. Look at the interval of their difference. If it includes zero, the experiment does not show which is better.""")

# %% [markdown]
# Papers usually report a relative gain, $\bar x / \bar y - 1$. Its interval can be paired too. If the
# true ratio of the means is $r$, the error of our estimate is
#
# $$ \frac{\bar x}{\bar y} - r = \frac{\bar x - r \bar y}{\bar y}. $$
#
# The numerator is the mean of the numbers $x_i - r y_i$. So the half-width is about
# $w(x - r y) / \bar y$, where we use our estimate for $r$. The package's `gain` does this.

# %%
print(f"The gain is {gain(movable, fixed):+.1%}")

# %% tags=["hide-input"]
ratio, estimate = movable.mean() / fixed.mean(), gain(movable, fixed)
check(
    "The interval of the gain has that half-width",
    half_width(movable - ratio * fixed) / fixed.mean(),
    estimate.high - estimate.value,
)

# %% [markdown]
# ## Your solver in twenty lines
#
# A solver is a function that takes a scenario and one draw of the paths, and returns a `Design`. Its
# fields are `centers`, `angles`, `analog` for $W_A$, and `digital` for $W_D$. Here is a simple one,
# with no iteration. It does not move the $N$ sub-arrays, and it matches the phases of each
# sub-array's $M$ antennas to one of the $K$ users.
#
# For $W_D$ it uses [regularised zero forcing](digital.ipynb). Let row $k$ of the matrix $V$ be
# $h_k^H W_A$, which is what user $k$ receives from each RF chain. With as many users as RF chains,
# $K = N$, this matrix is square. Choosing $W_D = V^{-1}$ would then force all the interference to
# zero, but wastes power when two users' rows are similar. A term on the diagonal keeps the inverse
# from becoming large, and gives a formula for any $K$ and $N$:
#
# $$ W_D \propto (V^H V + \eta I)^{-1} V^H. $$
#
# The usual choice of $\eta$ is the noise power divided by one user's share of the budget, $P/K$. So
# the beams are near zero forcing when interference matters most, and near maximum ratio
# transmission when noise does. That choice is for a $W_A$ whose columns have unit norm. Ours have
# the squared norm $M$, which makes $V^H V$ larger by the factor $M$. So we take $\eta$ to be $KM$
# times the ratio of the noise to the budget, and then scale $W_D$ to the budget.
#
# The function's first lines also work for a panel that is tilted, or faces another way. The rows of
# `scenario.home` are the centres of the movable regions, in global coordinates. The columns of
# `scenario.mount` are the panel's three axes. So their product holds the centres in the panel's own
# coordinates, and `scenario.to_site` converts poses back. For the paper's panel, `mount` is the
# identity matrix.


# %%
def regularised_zf(scenario: sixdma.Scenario, paths: sixdma.Paths) -> sixdma.Design:
    N, M, K = len(scenario.home), len(scenario.offsets), len(paths.gains)
    on_panel = scenario.home @ scenario.mount  # the centres, in the panel's own frame
    centers, angles = scenario.to_site(on_panel, np.zeros((N, 3)))
    h = sixdma.channel(paths, centers, angles, scenario.offsets, scenario.element)

    W_A = np.zeros((N * M, N), complex)
    for n in range(N):
        subarray = slice(n * M, (n + 1) * M)
        W_A[subarray, n] = np.exp(1j * np.angle(h[n % K, subarray]))

    V = h.conj() @ W_A
    eta = K * M * scenario.noise_mw / scenario.power_mw
    W_D = np.linalg.solve(V.conj().T @ V + eta * np.eye(N), V.conj().T)
    W_D *= np.sqrt(scenario.power_mw) / np.linalg.norm(W_A @ W_D)
    return sixdma.Design(centers, angles, W_A, W_D)


# %% [markdown]
# Put the function in the list of schemes, and its name becomes the label of its curve. The sweep
# checks each of its designs against the constraints of (16), and computes the rate from the model.
# It does not correct a design that breaks a constraint, but stops with an error. So a solver cannot
# report too high a rate.
#
# We use the same seed as before. The draws are then the same, and the new rates can be paired with
# the earlier ones. Our solver moves nothing, so its fair baseline is Sub-connected-FA.

# %%
ours = sixdma.sweep(
    scenario, "power_dbm", powers, [regularised_zf], draws=trials, seed=seed
)
for i, power in enumerate(powers):
    found = gain(ours["regularised_zf"][i], result["sub-connected-fixed"][i])
    print(f"At {power} dBm: {found:+.0%}")

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(plots.WIDTH, 3.4))
for each in (result, ours):
    sixdma.plot_sweep(each, ax=ax)
for line in ax.lines:
    line.set_label(paper_name(line.get_label()))
plots.add_legend(ax, ax.lines, loc="upper left")
show(
    figure,
    f"The simple solver is clearly worse than Algorithm 2 on the same fixed array. Means over {trials} draws, with 95% bands. `sixdma.plot_sweep(result)` draws the curves of a sweep.",
    "Three curves of sum rate rise with the power: Proposed 6DMA at the top, Sub-connected-FA below it, and our solver lowest.",
)

# %% [markdown]
# A function by itself has the constraints of Proposed 6DMA, so it may move the sub-arrays. To give
# it another scheme's constraints, or another label, pass
# `sixdma.Curve("mine", scheme="sub-connected-fixed", solver=regularised_zf)`. A `Curve` can also
# have its own `settings`, `effort` or objective, and can [change the scenario](change.ipynb).
#
# ## A particle swarm
#
# Our second solver moves the sub-arrays. **Particle swarm optimisation** (PSO) is a search that
# needs no gradient, and reviewers in this field often ask for it as a baseline. Each particle is one
# set of poses, and has a velocity. In each iteration it keeps a part of that velocity. It also
# accelerates, by random amounts, towards the best point that it has found, and towards the best
# that any particle has found.
#
# To evaluate a particle we need beamformers that are optimised for its poses.
# [`solve(..., poses=...)`](change.ipynb) gives those for the whole swarm in one call. We keep each
# coordinate between −1 and 1, as a fraction of its limit.


# %%
def swarm(scenario: sixdma.Scenario, paths: sixdma.Paths) -> sixdma.Design:
    particles, iterations = 20, 20
    rng, on_panel = np.random.default_rng(0), scenario.home @ scenario.mount
    max_shift = scenario.region_wavelengths / 2 * np.array([1, 0, 1])
    max_angle = np.radians(scenario.rotation_deg)
    x = rng.uniform(-1, 1, (particles, 2, *on_panel.shape))  # shifts, and angles
    velocity = np.zeros_like(x)
    best_x, best_rate, designs = x.copy(), np.zeros(particles), []
    for _ in range(iterations):
        poses = scenario.to_site(on_panel + max_shift * x[:, 0], max_angle * x[:, 1])
        found = sixdma.solve(scenario, paths, poses=poses)
        better = found.sum_rate > best_rate
        best_x[better], best_rate[better] = x[better], found.sum_rate[better]
        designs.append(found[found.sum_rate.argmax()])

        best_of_all = best_x[best_rate.argmax()]
        own, shared = 1.5 * rng.random((2, *x.shape))
        velocity = 0.7 * velocity + own * (best_x - x) + shared * (best_of_all - x)
        x = np.clip(x + velocity, -1, 1)
    return max(designs, key=lambda design: design.sum_rate)


# %% [markdown]
# The swarm makes its own random generator, with a fixed seed, so its results can be reproduced. It
# is slow, so we use few draws, and the intervals are wide. We compare it with Algorithm 2 and with
# [the joint solver](joint.ipynb).

# %%
few = max(2, draws // 16)
curves = ["6dma", swarm, sixdma.Curve("joint", solver="joint")]
solvers = sixdma.sweep(scenario, "power_dbm", [10], curves, draws=few, seed=seed)
by_swarm = gain(solvers["swarm"][0], solvers["6dma"][0])
by_joint = gain(solvers["joint"][0], solvers["6dma"][0])

# %% tags=["remove-input"]
say(f"""Over {few} draws at 10 dBm, the swarm's gain over Algorithm 2 is {by_swarm:+.0%}. For this it optimises the beamformers 400 times on each draw.
The joint solver's gain is {by_joint:+.0%}. The swarm's result depends on its numbers of particles and iterations, and we tried only one choice. So give a baseline a fair amount of computation, and report that amount.""")

# %% [markdown]
# ## Summary
#
# - A Monte Carlo sweep averages the rate over random draws, at each value of one parameter. The
#   confidence interval of a mean narrows with the square root of the number of draws.
# - Compare schemes on the same draws, and report the paired interval of the gain.
# - A solver is a function from a scenario and one draw to a `Design`. The sweep checks that each
#   design is feasible, and computes its rate.
#
# A sweep uses all your cores. For a long one, `out="results"` saves the finished work, and
# `scheduler=` uses a cluster: read [](../book/clusters.md) first. [The API page](../book/api.md#run-many)
# shows how to get a sweep's numbers as tables.
#
# ## Exercises

# %% [markdown]
# **1.** A paired comparison on 50 draws gives a gain of $2\% \pm 3\%$. What can you conclude? About
# how many draws would narrow the interval to $\pm 1\%$?
#
# <details class="solution"><summary>Solution</summary>
#
# The interval runs from −1% to 5%. It includes zero, so the experiment does not show which scheme
# is better. It does not show that they are equal either.
#
# The half-width is proportional to $1/\sqrt T$. To divide it by 3 we need $3^2 = 9$ times as many
# draws, which is about 450. Choose this number before the run. If you add draws until the interval
# first excludes zero, you will too often report a gain that does not exist.
#
# </details>

# %% [markdown]
# **2.** A solver multiplies its $W_D$ by 1.1 after scaling it to the budget. By how much does it
# exceed the budget, and what does the sweep do?
#
# <details class="solution"><summary>Solution</summary>
#
# The power is the sum of the squared moduli of the entries of $W_A W_D$, so it grows by the factor
# $1.1^2 = 1.21$. The design is 21% over the budget. The sweep does not correct the design. It stops,
# and names the solver, the draw and the constraint.
#
# </details>


# %% tags=["solution"]
def over_budget(scenario: sixdma.Scenario, paths: sixdma.Paths) -> sixdma.Design:
    design = regularised_zf(scenario, paths)
    W_A, W_D = design.analog, design.digital
    return sixdma.Design(design.centers, design.angles, W_A, 1.1 * W_D)


try:
    sixdma.sweep(scenario, "users", [2], [over_budget], draws=2, jobs=1)
except sixdma.InputError as error:
    print(error)

# %% [markdown]
# **3.** A sweep's values need not be numbers. Sweep the field `"element"` over three radiation
# patterns. Which should suit the paper's random channel?
#
# Recall (7), from [the chapter on polarization](polarization.ipynb). At the local elevation
# $\tilde\theta$, the power gain $A_E^2$ is proportional to $|\cos\tilde\theta|^\kappa$, and it is
# normalised to a mean of 1 over the sphere. The first pattern is `"dipole"`, which has
# $\kappa = 2$. The second is narrower, and is `sixdma.Element("cosine", kappa=8)`. The third is the
# sector element `"tr38901"`, which radiates mostly forwards. It is not normalised: a standard sets
# its largest gain to 8 dB.
#
# <details class="solution"><summary>Solution</summary>
#
# A path's power is multiplied by the pattern's gain $A_E^2$, and the paths leave uniformly over the
# half-space in front of the array. So look first at the mean of $A_E^2$ over that half-space. The
# pattern (7) is scaled to a mean of 1 over the whole sphere, and is the same in front as behind, so
# its mean is 1 for every $\kappa$. A narrower pattern only strengthens some paths and weakens others.
# The sector element radiates almost nothing behind the array, and its mean in front is above 1. It
# should do best.
#
# </details>

# %% tags=["solution"]
elements = {
    "dipole": "dipole",
    "κ = 8": sixdma.Element("cosine", kappa=8),
    "sector": "tr38901",
}
run = sixdma.sweep(
    scenario, "element", list(elements.values()), ["6dma"], draws=trials, seed=seed
)
directions = sixdma.Scenario(users=100, paths=1000).draw().directions
for (name, element), rates in zip(elements.items(), run["6dma"], strict=True):
    power = (pattern_gain(np.eye(3), directions, element) ** 2).mean()
    over = gain(rates, run["6dma"][0])
    print(f"{name}: mean gain {power:.2f}, rate over the dipole {over:+.0%}")
