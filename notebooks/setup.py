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
# # The set-up
#
# How large is the array, how strong are the signals, and where do the paths come from? The book
# studies the **downlink**, in which a base station sends and its users receive. This chapter fixes
# two cases that the rest of the book uses. The *default set-up* is the paper's: it has random paths,
# and every result is an average over them. The **running example** is ours: it is small enough to
# work by hand, and all the teaching chapters use it. Both describe the [6DMA](introduction.ipynb)
# base station of the introduction. It has [sub-arrays](introduction.ipynb) of antennas, each with
# its own [RF chain](introduction.ipynb), and with a [pose](introduction.ipynb) that motors can
# change.
#
# Equation numbers in this book are the paper's, so they have gaps, and are not always in order. A
# line of output that begins with ✓ means that a check passed: the code has computed a result in two
# ways, and they agree.
#
# On the website you can edit each cell of code that is shown, such as the one below, and run it with
# its **Run** button. The first Run downloads Python into your browser, so it takes longer than the
# later ones.

# %%
import numpy as np
from numpy import ndarray as Array

import sixdma
from sixdma.teaching import example, exercises
from sixdma.teaching.plotting import plot

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from scipy.stats import ks_2samp

from sixdma.model.geometry import spherical_angles
from sixdma.plots import BLUE, GREEN, GREY, ORANGE, RED, WIDTH
from sixdma.plots.things import PLATE, sub_array
from sixdma.teaching.sketch import arc, arrow, canvas, face_on, label, line, view
from sixdma.teaching.notebook import begin, check, check_at_most, show, table

begin()

# %% [markdown]
# ## Units
#
# **Lengths at the array are in wavelengths.** Then no formula needs the frequency: at 30 GHz, one
# wavelength is ten millimetres. Only the distances to the users are in metres.
#
# **Ratios of powers are in decibels.** To express a ratio in dB, take $10\log_{10}$ of it. So 3 dB
# is about a factor of two, 10 dB a factor of ten, and −40 dB one part in ten thousand. A power in
# **dBm** is its ratio to one milliwatt, in dB: 10 dBm is 10 mW, and −80 dBm is $10^{-8}$ mW.
#
# **Signals are complex numbers.** A steady radio wave has an amplitude and a phase, which we write
# as the magnitude and the angle of one complex number. Its power is the squared magnitude. We write
# $j$ for $\sqrt{-1}$, and a star for the complex conjugate.
#
# **Rates are in bit/s/Hz:** bits per second, for each hertz of bandwidth. A rate in this unit is
# also called a **spectral efficiency**. It depends on the **signal-to-noise ratio (SNR)**, which is
# the received power divided by the power of the receiver's own noise. A user who receives only its
# own signal and noise can have the rate $\log_2(1 + \text{SNR})$. In this formula the SNR is a plain
# ratio, and not in dB: an SNR of 3 gives 2 bit/s/Hz.
#
# ## The default set-up
#
# The package holds all of the paper's numbers in a `Scenario`.

# %%
scenario = sixdma.Scenario()

# %% tags=["remove-input"]
(across, up), (wide, high) = scenario.subarrays, scenario.antennas
table(
    ["Symbol", "What it is", "Value"],
    [
        ["$N$", "Sub-arrays, and so RF chains", f"{across * up}, as {across} × {up}"],
        [
            "$M$",
            "Antennas in a sub-array, half a wavelength apart",
            f"{wide * high}, as {wide} × {high}",
        ],
        [
            "$D$",
            "Side of the movable region, the square in which a sub-array's centre may move",
            f"{scenario.region_wavelengths:g} wavelengths",
        ],
        [
            "$\\zeta$",
            "Rotation range: how far a sub-array may rotate, each way about each axis",
            f"{scenario.rotation_deg:g}°",
        ],
        ["$K$", "Users", scenario.users],
        ["$L$", "Paths to each user", scenario.paths],
        ["$P$", "Power that the base station may send", f"{scenario.power_dbm:g} dBm"],
        [
            "$P_\\text{noise}$",
            "Noise power at each user",
            f"−{-scenario.noise_dbm:g} dBm",
        ],
        ["$d$", "A user's distance", "20 to 100 m"],
        [
            "",
            "Fraction of the power that arrives at 1 m",
            f"−{-scenario.path_gain_db:g} dB",
        ],
        [
            "",
            "Path-loss exponent: how fast that fraction falls with distance",
            scenario.path_loss_exponent,
        ],
        ["", "Carrier frequency", f"{scenario.carrier_ghz:g} GHz"],
    ],
)

# %% [markdown]
# ## What describes a path
#
# The sub-arrays are mounted in a vertical plane, the *panel*. We put the origin at its centre, with
# $x$ across it, $z$ up, and $y$ pointing out towards the users. Seen from that origin, a path is
# described by three things.
#
# **A direction.** The path leaves at an *elevation* $\theta$ above the horizon, and at an *azimuth*
# $\phi$, measured from the $x$ axis towards $y$. These two angles are the path's **angle of
# departure (AoD)**. Straight ahead is $\theta = 0$ and $\phi = 90°$. The unit vector along the path
# has the height $\sin\theta$, and its projection on the ground has the length $\cos\theta$. Split
# that projection between $x$ and $y$:
#
# $$ \rho = \begin{bmatrix} \cos\theta\cos\phi \cr \cos\theta\sin\phi \cr \sin\theta \end{bmatrix}. $$

# %% tags=["hide-input"]
figure, ax = canvas(3)
theta, phi, part = 0.6, 1.0, np.linspace(0, 1, 40)[:, None]


def seen(points: np.ndarray) -> np.ndarray:
    return view(points, 18, 24)


def towards(theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    return np.hstack(
        np.broadcast_arrays(
            np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), np.sin(theta)
        )
    )


panel = seen([[-0.5, 0, -0.35], [0.5, 0, -0.35], [0.5, 0, 0.35], [-0.5, 0, 0.35]])
ax.fill(panel.real, panel.imag, **PLATE)
for axis, name in zip(
    np.diag([1.25, 1.2, 0.8]), ["$x$, across", "$y$, out", "$z$, up"], strict=True
):
    arrow(ax, 0j, seen(axis), GREY, 1.2)
    label(
        ax,
        seen(axis) + (0.17 if "y" in name else 0.07j if "z" in name else -0.07j),
        name,
        GREY,
    )
tip = 1.3 * towards(theta, phi)
arrow(ax, 0j, seen(tip))
label(ax, seen(tip) + 0.07 + 0.04j, r"$\rho$")
line(ax, [0, seen(tip * [1, 1, 0]), seen(tip)], GREY, ":")
line(ax, seen(0.6 * towards(theta * part, phi)), GREEN)
line(ax, seen(0.6 * towards(0, phi * part)), ORANGE)
label(ax, seen(0.72 * towards(0.38, phi)), r"$\theta$", GREEN)
label(ax, seen(0.82 * towards(0, 0.6)), r"$\phi$", ORANGE)
label(ax, -0.42 + 0.25j, "The panel", GREY)
show(
    figure,
    "A path's direction. The azimuth $\\phi$ is measured along the ground from the $x$ axis, and the elevation $\\theta$ upwards from the ground.",
    "Three axes at a vertical panel, and an arrow that leaves it. Dotted lines show the arrow's projection on the ground. One arc marks its azimuth and another its elevation.",
)

# %% [markdown]
# **A gain.** The complex number $\sigma$ describes all that happens to the wave along the path. Its
# magnitude is the fraction of the amplitude that arrives, and its angle is the phase. Where we need
# to say which path we mean, $\sigma_{k,l}$ belongs to path $l$ of user $k$.
#
# **A polarization.** The unit vector $p^r$ is perpendicular to the path. It is the direction of
# vibration that this path delivers best to the user's antenna. We give it by its *slant*, the angle
# from the vertical, which is positive clockwise for someone who looks along the path. [A later
# chapter](polarization.ipynb) explains it in full.
#
# ## The random channel
#
# The effect of everything that lies between the antennas and a user is called the **channel**. No
# single place is typical, so the paper draws the channel at random. For each user:
#
# 1. Draw the distance $d$ uniformly between 20 and 100 m. On average, a fraction
#    $10^{-4}\, d^{-2.8}$ of the power then arrives. This loss of power with distance is the **path
#    loss**: it is 40 dB at 1 m, and 28 dB more for each factor of ten in distance. In free space the
#    exponent would be 2. The larger value accounts for obstacles.
# 2. Draw $L$ directions, uniformly over the half of the sphere that lies in front of the panel. For
#    that, $\phi$ is uniform between $0°$ and $180°$, and $\sin\theta$ is uniform between −1 and 1. A
#    uniform $\theta$ would put too many paths near the poles, where the circles of equal elevation
#    are small.
# 3. Draw $L$ gains. Each has independent Gaussian real and imaginary parts, with a mean of zero, and
#    on average each carries $1/L$ of the user's power. The magnitude of such a number has a Rayleigh
#    distribution, so this model is called **Rayleigh fading**.
# 4. Draw a slant for each path, uniformly over the circle. The paper does not give this step, so it
#    is our choice.
#
# Here are the first and third steps in code.


# %%
def draw_gains(rng: np.random.Generator, paths: int) -> Array:
    """The gains of one user's paths."""
    distance = rng.uniform(20, 100)
    power = 1e-4 * distance**-2.8 / paths  # of each path, on average
    real, imaginary = rng.normal(size=(2, paths))
    return np.sqrt(power / 2) * (real + 1j * imaginary)


# %% [markdown]
# To see what a function does, plot its results. Here are the powers of one path for 100 users,
# sorted by size. Change the 100, or the exponent in the cell above, and run this cell again. You can
# call `plot` in any cell of the website.

# %%
rng = np.random.default_rng(0)
powers = [abs(draw_gains(rng, paths=1)[0]) ** 2 for _ in range(100)]
plot(
    np.sort(10 * np.log10(powers)),
    xlabel="Users, from the weakest to the strongest",
    ylabel="Power gain (dB)",
    caption="Path loss and fading make some users far stronger than others.",
)

# %% [markdown]
# The package does all four steps. Their result for all the users is a **channel realisation**, or
# **draw** for short. One call gives one draw, or a batch of them. A draw depends only on the seed
# and on its index in the batch, so different designs can be compared on exactly the same channels.
#
# To find a mean rate, we compute the rate on many draws and average the results. This is the **Monte
# Carlo** method. With $n$ draws, its random error is proportional to $1/\sqrt n$: four times as
# many draws halve the error.

# %%
paths = scenario.draw(seed=0, draws=2000)
print("gains:", paths.gains.shape, " directions:", paths.directions.shape)

# %% [markdown]
# The dimensions of each array are the draw, the user and the path. The directions have a fourth
# dimension, for the three components of a vector.
#
# As a check, we draw 8,000 users with our own function, and compare their SNRs with the package's.
# Two random samples never agree exactly, so the check asks only whether their difference is small
# enough to be due to chance. Its *margin* is how far the difference is below that limit.

# %% tags=["hide-input"]
rng = np.random.default_rng(0)
ours = np.array([draw_gains(rng, scenario.paths) for _ in range(8000)])
transmit_snr = scenario.power_mw / scenario.noise_mw
ours_db, snr_db = (
    10 * np.log10(transmit_snr * (abs(g) ** 2).sum(axis=-1)).ravel()
    for g in (ours, paths.gains)
)
# Kolmogorov and Smirnov's test: two samples of one distribution pass it 999 times in 1,000.
chance = 1.95 * np.sqrt(2 / len(ours_db))
check_at_most(
    "Our function's SNRs differ from the package's only by chance",
    ks_2samp(ours_db, snr_db).statistic,
    chance,
)

# %% tags=["hide-input"]
figure, (sky, spread) = plt.subplots(2, 1, figsize=(WIDTH, 5), height_ratios=[1.5, 1])
for k, (color, marker) in enumerate(
    zip([BLUE, ORANGE, GREEN, RED], "osD^", strict=True)
):
    elevation, azimuth = np.degrees(spherical_angles(paths.directions[0, k]))
    size = abs(paths.gains[0, k]) / abs(paths.gains[0]).max()
    sky.scatter(
        azimuth, elevation, 260 * size, color, marker=marker, alpha=0.75, linewidths=0
    )
    sky.plot([], [], marker, color=color, label=f"User {k + 1}")
sky.set(
    xlabel="Azimuth (degrees)",
    ylabel="Elevation (degrees)",
    xlim=(-4, 184),
    ylim=(-90, 90),
    xticks=range(0, 181, 45),
    yticks=range(-90, 91, 45),
)
figure.legend(loc="outside upper center", ncols=4)
spread.hist(snr_db, 50, color=GREY, weights=np.full(len(snr_db), 100 / len(snr_db)))
spread.set(
    xlabel="SNR at one antenna, averaged over its positions (dB)", ylabel="Users (%)"
)
low, middle, high = np.percentile(snr_db, [5, 50, 95])
show(
    figure,
    f"Above, the paths of the first draw; a larger mark is a larger gain. Below, the SNRs of the users of {paths.shape[0]:,} draws. For each SNR, one antenna sends the whole power $P$ to that user alone, and the received power is the sum of the powers of the user's paths. The median SNR is {middle:z.0f} dB, and nine users in ten lie between −{-low:.0f} and {high:.0f} dB: near users are far stronger than distant ones.",
    "A scatter plot of twenty-four path directions, spread over the whole hemisphere, above a histogram of the users' SNR with a long tail to the right.",
)

# %% [markdown]
# > **Two readings.** The paper can be interpreted in two ways, which we call *readings*. In its
# > formula for a path's average power, the fraction $10^{-4}\, d^{-2.8}$ is squared. One reading
# > keeps the square, which gives every user an extremely low SNR. The other, which the teaching
# > chapters use, leaves it out. This gives the usual *link budget*, the calculation that leads from
# > the transmitted power and the losses to the SNR. The chapter [Two readings of the
# > channel](readings.ipynb) shows the results of both.
#
# ## The running example
#
# Sixteen antennas and twenty-four random paths are too many to follow by hand. So we also keep the
# smallest case that shows every effect: two sub-arrays of two antennas, and two users with two paths
# each. The power, the noise, the size of the movable regions and the rotation range are the default
# ones.

# %% tags=["hide-input"]
figure, ax = canvas(3.3)
for n, home in enumerate(example.scenario.home[:, 0], 1):
    line(ax, [home - 1, home + 1], GREY, "|--", ms=9, zorder=0)
    sub_array(ax, face_on(home, 1, 0.7j), example.scenario.offsets)
    label(ax, home - 0.52j, f"Sub-array {n}\nat $x = {home:g}$")
for k, color in enumerate([BLUE, ORANGE]):
    for l in range(2):
        tip = 2.5 * np.exp(1j * np.radians(example.AZIMUTHS[k, l]))
        arrow(ax, 0j, tip, color)
        label(
            ax,
            1.17 * tip + [[0, 0.2], [-0.1, -0.25]][k][l],
            f"User {k + 1},\npath {l + 1}",
            color,
            fontsize=10,
        )
arc(ax, 0j, 0.7, 0, np.pi / 3)
label(ax, 0.85 + 0.55j, "60°", GREY)
arrow(ax, 2.7 + 1j, 3.4 + 1j, GREY, 1), arrow(ax, 2.7 + 1j, 2.7 + 1.7j, GREY, 1)
label(ax, 3.55 + 1j, "$x$", GREY), label(ax, 2.7 + 1.9j, "$y$", GREY)
line(ax, [-3.4 + 3.3j, 3.7 - 0.8j], alpha=0)
show(
    figure,
    "The running example, from above. Each sub-array has two vertical antennas, marked by short rods, and its centre may move one wavelength either way. The arrows are the directions in which the paths leave.",
    "Two sub-arrays on a line, with four arrows that start between them, at azimuths of 60, 90, 120 and 150 degrees.",
)

# %% tags=["remove-input"]
table(
    ["User, path", "Azimuth", "Elevation", "Gain", "Slant"],
    [
        [
            f"{k + 1}, {l + 1}",
            f"{example.AZIMUTHS[k, l]}°",
            f"{example.ELEVATIONS[k, l]}°",
            f"${gain.real:g}$" if gain.real else f"${gain.imag:g}j$",
            f"${example.SLANTS[k, l]}°$",
        ]
        for (k, l), gain in np.ndenumerate(example.GAINS)
    ],
)

# %% [markdown]
# The gains in this table are in units of $10^{-4}$, which is the square root of the noise power in
# milliwatts. So if one milliwatt is sent, a gain of $0.5$ gives an SNR of $0.5^2$. Each chapter gets
# the example's `scenario` and `paths` from `sixdma.teaching.example`.
#
# ## Summary
#
# - Lengths are in wavelengths, signals are complex numbers, and rates are spectral efficiencies.
# - A path has a direction $\rho$, which its AoD gives, a complex gain $\sigma$ and a polarization
#   $p^r$.
# - The random channel has path loss and Rayleigh fading.
# - Results are Monte Carlo averages over draws. The derivations are worked on the running example.
#
# **Further reading.** The paper takes its distribution of directions from {cite:t}`zhu2022`.
# {cite:t}`heath2016` survey millimetre-wave links, and the arrays that they use.
#
# ## Exercises
#
# **1.** In the running example, suppose that the base station sends all its 10 mW from one antenna,
# and that only user 1's first path exists. The antenna sends equally in all directions, and
# polarization is ignored. What is the SNR, in dB?

# %% tags=["answer"]
exercises.check_number("setup-snr", ...)  # the SNR, in dB

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The amplitude is multiplied by $0.5 \times 10^{-4}$, and so the power by $0.25 \times 10^{-8}$. The
# user receives $2.5 \times 10^{-8}$ mW, and its noise power is $10^{-8}$ mW. The SNR is $2.5$, which
# is just under 4 dB.
#
# </details>

# %% tags=["solution"]
received_mw = example.scenario.power_mw * abs(example.paths.gains[0, 0]) ** 2
in_db = 10 * np.log10(received_mw / example.scenario.noise_mw)
check(f"The SNR is {in_db:.2f} dB", in_db, exercises.answer("setup-snr"))

# %% [markdown]
# **2.** What percentage of the random paths leave within $30°$ of the horizon, above or below it?

# %% tags=["answer"]
exercises.check_number("setup-horizon", ...)  # the paths, in %

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# They have $\sin\theta$ between $-\tfrac12$ and $\tfrac12$. Since $\sin\theta$ is uniform between −1
# and 1, that is 50% of them, although this band is only a third of the range of elevations.
#
# </details>

# %% tags=["solution"]
elevation = np.degrees(np.arcsin(paths.directions[..., 2]))
percent = 100 * (abs(elevation) < 30).mean()
check("Half of the paths", percent, exercises.answer("setup-horizon"), within=0.02)

# %% [markdown]
# **3.** Add up the received power of all the users of very many draws. What percentage of this total
# belongs to the nearest quarter of the users?

# %% tags=["answer"]
exercises.check_number("setup-nearest", ...)  # their power, in %

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# They are between 20 and 40 m away. The mean power falls as $d^{-2.8}$, whose integral is
# proportional to $-d^{-1.8}$. So their fraction of the total is
#
# $$ \frac{20^{-1.8} - 40^{-1.8}}{20^{-1.8} - 100^{-1.8}}, $$
#
# or about 75%. At a low SNR the rate is proportional to the power. A few near users then contribute
# most of the mean rate.
#
# </details>

# %% tags=["solution"]
distances = np.sort(rng.uniform(20, 100, 400_000))
percent = 100 * (distances[:100_000] ** -2.8).sum() / (distances**-2.8).sum()
formula = exercises.answer("setup-nearest")
check(f"They have {formula:.0f}% of the power", percent, formula, within=0.01)

# %% [markdown]
# **4.** Write the link budget of the random channel. One antenna sends the power `power_dbm`, the
# user's noise power is `noise_dbm`, and the path loss is that of step 1. Return the mean received
# power divided by the noise power, in dB. Do this calculation first when you read a paper's
# parameters: it tells you whether the results are at a low or a high SNR.


# %% tags=["exercise"]
def mean_snr_db(power_dbm: float, distance: float, noise_dbm: float) -> float:
    """The mean SNR, in dB, of a user at this distance in metres."""
    ...  # write your code here


exercises.check(mean_snr_db)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Convert the fraction $10^{-4}\, d^{-2.8}$ to dB with `np.log10`. In dB, a product becomes a sum,
# and a ratio becomes a difference.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# The path loss is $40 + 28\log_{10} d$, in dB. Subtract it from the transmitted power to get the
# received power in dBm. Then subtract the noise power in dBm, which leaves a ratio in dB. In the
# default set-up, a user at 100 m has $10 - 96 + 80 = -6$ dB.
#
# </details>

# %% tags=["solution"]
exercises.solution("mean_snr_db")

# %% [markdown]
# **5.** The package stores a direction as the unit vector $\rho$, but papers and measurements give
# the AoD. Write the conversion from $\rho$ to the two angles, in degrees. Return the elevations
# first, between $-90°$ and $90°$, and then the azimuths, between $-180°$ and $180°$. A path may
# leave behind the panel, where its azimuth is negative. No path is exactly vertical.


# %% tags=["exercise"]
def departure_angles(directions: Array) -> tuple[Array, Array]:
    """The elevations and the azimuths of some paths, in degrees.

    directions : (L, 3), with a unit vector in each row. Returns two arrays (L,).
    """
    ...  # write your code here


exercises.check(departure_angles)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# The last component of $\rho$ depends on $\theta$ alone. For $\phi$, use `np.arctan2(y, x)`, which
# gives the angle of the point $(x, y)$ in any of the four quadrants.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Call the three components $x$, $y$ and $z$. Since $z = \sin\theta$, the elevation is $\arcsin z$.
# The point $(x, y)$ is $(\cos\phi, \sin\phi)$ times the positive number $\cos\theta$, so its angle
# is $\phi$. The arctangent of $y/x$ is not enough, because opposite directions have the same ratio.
#
# </details>

# %% tags=["solution"]
exercises.solution("departure_angles")

# %% [markdown]
# **6.** Write a Monte Carlo estimate of one user's mean rate. Each of the $n \ge 2$ rows of `gains`
# is one draw. One antenna at the origin sends the power $P$, so the channel $h$ of a draw is the sum
# of its complex gains, and its SNR is $P|h|^2/P_\text{noise}$.
#
# Return the mean $\bar r$ of the rates $r_i$ of the draws, and then its **standard error**, which is
# the typical size of the random error in $\bar r$:
#
# $$ \sqrt{\frac{\sum_i (r_i - \bar r)^2}{n\,(n - 1)}}. $$
#
# With many draws, the true mean is within two standard errors of $\bar r$ about 95 times in 100. So
# the standard error tells you whether you have used enough draws.


# %% tags=["exercise"]
def monte_carlo_rate(gains: Array, power: float, noise: float) -> tuple[float, float]:
    """One user's mean rate over the draws, and its standard error, in bit/s/Hz.

    gains : (draws, L), complex. `power` and `noise` are in milliwatts.
    """
    ...  # write your code here


exercises.check(monte_carlo_rate)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Add the gains along `axis=1` before you take the magnitude. Find the rate of every draw before you
# average. The method `std(ddof=1)` divides the sum of squares by $n - 1$, and takes the square root.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Each draw has the rate $r_i = \log_2(1 + P|h_i|^2/P_\text{noise})$. The standard error is the
# standard deviation of these rates, divided by $\sqrt n$.
#
# The order of the steps matters. The paths add as complex numbers, so they can cancel, and adding
# their powers would hide this fading. The logarithm is concave, so the rate at the mean SNR would be
# larger than the mean rate.
#
# </details>

# %% tags=["solution"]
exercises.solution("monte_carlo_rate")
