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
# # Hybrid beamforming and the problem
#
# We know the channel in any pose. What should the base station send through it? This chapter builds
# one beam, then two, then looks at the hardware that forms them, and ends with the problem that the
# rest of the book solves. From [the last chapter](proposition.ipynb) you need only the function
# `channel`: it gives a vector $h_k$ for each user, with an entry for each antenna.
#
# The base station has many antennas, and serves several users who have one antenna each. Such a
# system is called **multi-user MISO**, for *multiple-input single-output*.
#
# To choose what to send, the base station must know the channels. This knowledge is called **channel
# state information (CSI)**. We assume **perfect CSI**: the base station knows every path's
# direction, gain and polarization exactly, so it can compute $h_k$ in any pose. The paper does not
# state this assumption, but its algorithm needs it. A real system must estimate the paths, and [a
# later chapter](hardware.ipynb) measures the effect of errors.

# %%
import numpy as np
from numpy import ndarray as Array

from sixdma import Paths
from sixdma.teaching import example, exercises
from sixdma.teaching.example import scenario
from sixdma.reference import channel

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
from scipy.linalg import block_diag

import sixdma
from sixdma import widgets
from sixdma.plots import BLUE, GREY, INK, ORANGE, RED, WIDTH
from sixdma.plots.things import JOINT_SOLVER, SHIFTER, sub_array
from sixdma.teaching.sketch import canvas, face_on, label, line
from sixdma.teaching.notebook import begin, check, check_at_most, show, table

begin()
rng = np.random.default_rng(5)
default = sixdma.Scenario()

# %% [markdown]
# Only the *ratio* of signal to noise will matter. So we divide every path's gain by the square root
# of the noise power, once, at the start. **From here on the noise has a power of 1,** and $|h|^2$ is
# the SNR that one milliwatt would give. (The paper keeps the noise in its formulas, as $\sigma^2$.)


# %%
def normalize_noise(paths: Paths, noise_mw: float) -> Paths:
    """The same paths, in units in which the noise has a power of 1."""
    return Paths(paths.directions, paths.gains / np.sqrt(noise_mw), paths.polarizations)


# %%
paths = normalize_noise(example.paths, scenario.noise_mw)
h = channel(paths, scenario.home, np.zeros((2, 3)), scenario.offsets)
power = scenario.power_mw

# %% [markdown]
# ## One user, one beam
#
# Data are sent as a stream of complex numbers, called *symbols*. Let $s$ be one of them, with an
# average power of 1. Each antenna sends $s$ times a complex weight of its own. The vector of those
# weights is the **beam**, or *beamforming vector*, $f$. The power that it uses is $\|f\|^2$. Each
# antenna's signal reaches the user multiplied by the conjugate of its channel, and they all add. So
# the user receives $h^H f$ times the symbol, and noise.
#
# Which beam makes $|h^H f|$ largest, for a power of $P$? By the Cauchy–Schwarz inequality,
# $|h^H f| \le \|h\|\,\|f\|$, with equality when the two vectors are parallel. So the best beam is
# the channel itself, scaled:
#
# $$ f = \sqrt{P}\; \frac{h}{\|h\|}, \qquad \text{SNR} = P\,\|h\|^2. $$
#
# This is **maximum ratio transmission (MRT)**, also called the matched filter. It cancels the phase
# of each antenna's channel, so that all the copies arrive in phase. It also gives more power to the
# antennas whose channels are strong.
#
# An SNR becomes a data rate through Shannon's formula. With the best possible coding, a link carries
# $\log_2(1 + \text{SNR})$ bit/s/Hz. This is its spectral efficiency, which we call its *rate* for
# short. At a low SNR the rate is proportional to the power. At a high one, each doubling of the
# power adds only one more bit.
#
# ## Two users
#
# That logarithm is the reason to serve several users at once. Halving a strong user's power lowers
# its rate by one bit, and the other half of the power may give several bits to another user. So send
# two symbols, each on its own beam. The difficulty is that each user now receives the other's beam
# too. One solution is **zero forcing (ZF)**: steer each beam away from the other user, until that
# user receives none of it. We then say that the beam has a *null* at that user.

# %% tags=["hide-input"]
figure, axes = plt.subplots(2, 1, figsize=(WIDTH, 4), sharex=True, sharey=True)
places, degrees, targets = (
    np.arange(4) / 2,
    np.linspace(0, 180, 721),
    np.array([85, 65]),
)
probes, two = (
    np.exp(-2j * np.pi * np.cos(np.radians(x))[:, None] * places)
    for x in (degrees, targets)
)
for ax, beams, name in zip(
    axes,
    [two.T, np.linalg.pinv(two.conj())],
    ["Maximum ratio transmission (MRT)", "Zero forcing (ZF)"],
    strict=True,
):
    sent = abs(probes.conj() @ (beams / np.linalg.norm(beams, axis=0))) ** 2
    for k, (color, style) in enumerate([(BLUE, "-"), (ORANGE, "--")]):
        ax.plot(degrees, sent[:, k], style, color=color, label=f"Beam {k + 1}")
        ax.axvline(targets[k], color=color, lw=1, ls=":")
        ax.plot(targets, sent[4 * targets, k], "o", color=color)
    ax.set(
        ylabel="Power gain", xticks=range(0, 181, 30), ylim=(-0.2, 4.9), xlim=(0, 180)
    )
    ax.set_title(name, loc="left")
(
    axes[0].text(86.5, 4.4, "User 1", color=BLUE),
    axes[0].text(63.5, 4.4, "User 2", color=ORANGE, ha="right"),
)
axes[0].legend(loc="upper right")
axes[1].set_xlabel("Azimuth (degrees)")
show(
    figure,
    "Four isotropic antennas in a row, and two users with one path each. An MRT beam gives its own user the full gain of four, but also reaches the other. ZF steers each beam away until the other user is in a null, and loses some gain.",
    "Two plots of power against azimuth, each with two beams. In the upper, each beam peaks at its user and is still high at the other. In the lower, each beam is zero at the other user, and is lower at its own.",
)

# %% [markdown]
# We need a name for what each user receives. Let $g_{kj} = h_k^H f_j$ be the amplitude at which user
# $k$ receives stream $j$; in a subscript, $j$ is only an index. In code these numbers form the
# matrix `received`. Its diagonal is wanted, and the rest is **interference**. Let $n_k$ be the
# noise, which is a random complex number of mean power 1. With $K$ users in all, user $k$ receives
#
# $$ y_k = \underbrace{g_{kk}\, s_k}_{\text{wanted}} + \underbrace{\sum_{j \ne k} g_{kj}\, s_j}_{\text{interference}} + \underbrace{n_k}_{\text{noise}}. \tag{3} $$
#
# A simple receiver treats interference as more noise. The symbols and the noise are independent, so
# their powers add. The SNR is then replaced by the **signal-to-interference-plus-noise ratio
# (SINR)**, which we write $\Gamma_k$. The user's rate follows:
#
# $$ \begin{aligned} \Gamma_k &= \frac{|g_{kk}|^2}{1 + \sum_{j \ne k} |g_{kj}|^2}, \cr \text{rate}_k &= \log_2(1 + \Gamma_k). \end{aligned} \tag{15} $$


# %%
def sinr(received: Array) -> Array:
    """The ratio in (15). received[k, j] is what user k receives of stream j."""
    powers = abs(received) ** 2
    wanted = powers.diagonal()
    return wanted / (1 + (powers - np.diag(wanted)).sum(axis=1))


# %% [markdown]
# The **sum rate** is the total of all the users' rates. It is the quantity that the paper maximises.


# %%
def sum_rate(received: Array) -> float:
    """The sum of (15) over the users, in bit/s/Hz."""
    return np.log2(1 + sinr(received)).sum()


# %% [markdown]
# The matrix whose columns are the beams is called the **precoder**. Let us try two precoders on the
# running example, each scaled by one factor to the full power. The first is MRT for each user, and
# the second is ZF. To find the ZF precoder, stack the rows $h_k^H$ into a matrix, so that `received`
# is that matrix times the precoder. We want the product to be diagonal. Many precoders make it the
# identity, and the *pseudo-inverse*, `pinv`, is the one with the least power. We try both precoders
# with the sub-arrays in their initial poses, and at two other pairs of positions.

# %%
for left, right in [(-1.5, 1.5), (-2.0, 2.0), (-1.0, 2.0)]:
    print(f"Sub-arrays at x = {left} and {right}")
    centers = np.array([[left, 0, 0], [right, 0, 0]])
    moved = channel(paths, centers, np.zeros((2, 3)), scenario.offsets)
    precoders = {"MRT": moved.T, "ZF": np.linalg.pinv(moved.conj())}
    for name, beams in precoders.items():
        received = moved.conj() @ beams * np.sqrt(power) / np.linalg.norm(beams)
        powers = (abs(received) ** 2).round(1).tolist()  # a row for each user
        print(f"  {name:3}: {sum_rate(received):.2f} bit/s/Hz, from {powers}")

# %% [markdown]
# Each inner list is the power that one user receives of the two streams, in units of the noise. In
# the initial poses the two channels happen to be almost orthogonal, so even MRT causes little
# interference.
#
# With both sub-arrays moved outwards, user 1's channel is stronger, but the two channels are more
# alike. MRT then loses more through interference than it gains. With both moved to the right, the
# channels stay almost orthogonal, and the weaker one becomes stronger. That is better than the
# initial poses, with either precoder. So the poses decide how strong the users' channels are, and
# also how easily the users can be separated.
#
# ZF causes no interference, but it delivers less wanted power. MRT is better where noise is the main
# limit, and ZF is better where interference is. The best precoder lies between them, and [we shall
# find it](digital.ipynb).
#
# To check (3) and (15), we send a million symbols through a *random* precoder, which has much
# interference. Then we do what a receiver would: estimate the wanted part, and measure what remains.

# %% tags=["hide-input"]
beams = rng.normal(size=(4, 2, 2)) @ [1, 1j]
symbols = np.exp(2j * np.pi * rng.random((2, 500_000)))
at_antennas = beams @ symbols
arriving = np.array(
    [sum(np.conj(h[k, m]) * at_antennas[m] for m in range(4)) for k in range(2)]
)
g = h.conj() @ beams
check(
    "(3) agrees with adding up the antennas",
    g.diagonal()[:, None] * symbols + (g - np.diag(g.diagonal())) @ symbols,
    arriving,
)
y = arriving + rng.normal(scale=np.sqrt(0.5), size=(*arriving.shape, 2)) @ [1, 1j]
wanted = (y * symbols.conj()).mean(axis=1, keepdims=True) * symbols
measured = wanted.var(axis=1) / (y - wanted).var(axis=1)
check(
    "(15) agrees with a simulated receiver",
    sum_rate(g),
    np.log2(1 + measured).sum(),
    within=5e-3,
)

# %% [markdown]
# ## Three architectures
#
# So far we could choose every entry of the precoder freely. That needs an RF chain for each antenna.
# The way in which RF chains are connected to antennas is called the array's **architecture**, and
# this one is **fully-digital**.
#
# A hybrid array has only $N$ RF chains, and forms its beams in two stages. The digital beamformer
# $W_D$ combines the $K$ streams into the signals of the $N$ chains; its column for user $k$ is
# $w_k$. The analog beamformer $W_A$ distributes those signals over the antennas. So the precoder is
# $W_A W_D$, and $f_k = W_A w_k$.

# %% tags=["hide-input"]
figure, axes = canvas(3.2, 1, 3)
heights, pair = np.arange(4.0), np.array([[0, 0, -0.25], [0, 0, 0.25]])
architectures = {
    "Fully-digital": [(y, y) for y in heights],
    "Fully-connected": [(c, y) for c in (0.5, 2.5) for y in heights],
    "Sub-connected": [(0.5, 0), (0.5, 1), (2.5, 2), (2.5, 3)],
}
for ax, (name, links) in zip(axes, architectures.items(), strict=True):
    hybrid = name != "Fully-digital"
    for chain, antenna in links:
        lane = antenna + 0.2 * np.sign(chain - 1.5) * (name == "Fully-connected")
        line(
            ax,
            [
                chain * 1j,
                0.45 + chain * 1j,
                1.35 + lane * 1j,
                1.95 + lane * 1j,
                2.3 + antenna * 1j,
                2.6 + antenna * 1j,
            ],
            lw=0.9,
        )
        if hybrid:
            line(ax, 1.65 + lane * 1j, SHIFTER, "o", mfc="white", ms=8, mew=1.5)
    chains = {chain for chain, _ in links}
    for chain in chains:
        label(
            ax, chain * 1j, "RF", bbox={"boxstyle": "round", "fc": "white", "ec": GREY}
        )
    for middle in (0.5, 2.5):
        sub_array(ax, face_on(2.6 + middle * 1j, 1.3, 2j), pair, 4)
    label(
        ax,
        1.2 - 1.05j,
        f"{len(chains)} chains,\n{len(links) if hybrid else 'no'} shifters",
    )
    ax.set(xlim=(-0.6, 3), ylim=(-1.6, 3.5))
    ax.set_title(name, fontsize=11)
show(
    figure,
    "The three architectures, for the four antennas of the running example. Green rings are phase shifters, red rods are antennas, and grey plates are sub-arrays. In the sub-connected architecture each sub-array has its own RF chain, and can carry its own phase shifters, so it is free to move.",
    "Three circuit diagrams. In the first, four RF chains each feed one antenna. In the second, two chains each feed all four antennas through eight phase shifters. In the third, two chains each feed their own pair through four.",
)

# %% [markdown]
# A phase shifter multiplies by a *phase factor*: a complex number whose magnitude, or *modulus*, is
# one. It cannot change a signal's amplitude. This is called the **unit-modulus constraint**.
#
# In a **fully-connected** array every RF chain is connected to every antenna, so every entry of
# $W_A$ is a phase factor. In a **sub-connected** array, which is the paper's, an RF chain is
# connected only to its own sub-array. Let the column $b_n$ hold the $M$ phase factors of sub-array
# $n$. Then $W_A$ has these columns down its diagonal, and zeros elsewhere. Such a matrix is
# *block-diagonal*:
#
# $$ W_A = \begin{bmatrix} b_1 & & 0 \cr & \ddots & \cr 0 & & b_N \end{bmatrix}. \tag{4} $$
#
# In code we keep all the phase factors in one vector, `shifts`, in the order of the antennas.


# %%
def analog_matrix(shifts: Array, subarrays: int) -> Array:
    """(4): each RF chain is connected only to its own sub-array. (N·M, N)"""
    connected = np.repeat(np.eye(subarrays), len(shifts) // subarrays, axis=0)
    return shifts[:, None] * connected


# %%
analog = analog_matrix(np.array([1, 1j, 1, -1]), subarrays=2)
print(analog + 0)  # adding 0 removes the minus sign from a zero

# %% tags=["hide-input"]
b = np.exp(2j * np.pi * rng.random((3, 4)))
check("(4) agrees with SciPy", analog_matrix(b.ravel(), 3), block_diag(*b[:, :, None]))

# %% [markdown]
# Notice what has been lost. A sub-array's antennas all send the same combination of streams, at the
# same amplitude. And one set of phases must serve all the users: a sub-array that is aimed at one
# user is seldom well aimed at another.
#
# The widget compares the architectures on a row of eight isotropic antennas, with two RF chains for
# the hybrid ones. Each chain's phases are aimed at one user, and the two beams share a power of 10
# equally. Each user has a direct path of gain 1, and may have a reflected path, or *echo*, as well.
# Above the antennas is each beam's amplitude in every direction, in the colour of its user. Under
# them is the circuit of the chosen architecture, so that you can compare its rate with its hardware.

# %% tags=["remove-input"]
widgets.beams()

# %% [markdown]
# ## The problem
#
# We can now state the optimisation problem. The base station chooses the centres $c_n$, the angles
# $r_n$ and both beamformers:
#
# $$ \begin{aligned} \text{maximise} \quad & \textstyle\sum_k \text{rate}_k \cr \text{subject to} \quad & c_n \in \mathcal C_n,\ \ r_n \in \mathcal R, \cr & \|W_A W_D\|_F^2 \le P, \cr & |[b_n]_m| = 1. \end{aligned} \tag{16} $$
#
# The first line is the **objective**, the sum rate. The other lines are the **constraints**:
#
# - $\mathcal C_n$ is the square movable region of sub-array $n$, and $\mathcal R$ holds all angles
#   within the rotation range $\pm\zeta$.
# - The next line is the power constraint. The *Frobenius norm* $\|\cdot\|_F$ treats a matrix as one
#   long vector: its square is the sum of all the entries' squared magnitudes. For the precoder that
#   is the power of all the beams together, and $P$ is the power budget.
# - The last line is the unit-modulus constraint.
#
# A design that satisfies all the constraints is **feasible**. The package can already search for a
# good feasible design, and we can check its result with our own formulas.

# %% tags=["hide-input"]
draw = default.draw()
design = sixdma.solve(default, draw)
solved = channel(
    normalize_noise(draw, default.noise_mw),
    design.centers,
    design.angles,
    default.offsets,
)
check(
    "The objective of (16) is the rate that the package reports",
    sum_rate(solved.conj() @ design.analog @ design.digital),
    design.sum_rate,
    within=1e-10,
)

# %% tags=["hide-input"]
better = sixdma.solve(default, draw, solver="joint")
figure, ax = plt.subplots(figsize=(WIDTH, 2.8))
users = np.arange(1, 5)
for shift, result, name, look in [
    (-0.2, design, "The paper's algorithm", {"color": RED}),
    (
        0.2,
        better,
        "Our joint solver",
        {"fc": "white", "ec": JOINT_SOLVER["color"], "hatch": "///"},
    ),
]:
    bars = ax.bar(
        users + shift,
        result.rates,
        0.38,
        label=f"{name}: sum {result.sum_rate:.1f}",
        **look,
    )
    ax.bar_label(bars, fmt="%.1f", color=INK)
strength = 10 * np.log10(
    default.power_mw / default.noise_mw * (abs(draw.gains) ** 2).sum(axis=1)
)
ax.set_xticks(
    users,
    [
        f"User {k}\nSNR {db:.0f} dB".replace("-", "−")
        for k, db in zip(users, strength, strict=True)
    ],
)
ax.set(ylabel="Rate (bit/s/Hz)"), ax.margins(y=0.15), ax.grid(axis="x")
figure.legend(loc="outside upper center", ncols=2, columnspacing=1)
show(
    figure,
    "Two designs for the first draw of the default set-up. Each is feasible, and each is where its method found no further improvement, yet they serve different users. [The joint solver](joint.ipynb) is the package's second method. It changes all the variables together, and searches from many initial points. Under each user is the SNR of its paths at one isotropic antenna.",
    "A bar chart of four users' rates under two solvers. The first gives user 4 nothing, although its paths are strong. The second serves it, and has the higher sum.",
)

# %% [markdown]
# The illustration shows why (16) is hard. The paper's algorithm gives user 4 nothing, and not
# because that user is weak. It improves a design in small steps, and has stopped where its steps no
# longer help. At best, such a design is a **local optimum**: no feasible design near it is better.
# The best of all feasible designs is the *global optimum*.
#
# In a *convex* problem, every local optimum is also global. A maximisation is convex if two things
# hold. The straight line between any two feasible points is feasible, and along every such line the
# objective is concave: it never curves upwards. Problem (16) is **non-convex**, and has many local
# optima, for three reasons.
#
# 1. Each beam is signal to one user and interference to the rest. So the sum rate is not a concave
#    function of the precoder. There can be a local maximum for each choice of users to serve.
# 2. The unit-modulus constraint keeps each phase factor on a circle. The values $1$ and $-1$ are
#    feasible, but the point half-way between them is not. So a search cannot simply move in straight
#    lines.
# 3. The poses act through [multipath fading](field-response.ipynb), which gives the received power a
#    local maximum every wavelength or two.
#
# No practical method is known that is sure to find the global optimum. The paper's plan is to
# improve one group of variables at a time while the others are fixed, and to repeat this until
# nothing improves. The next chapter makes the objective simple enough for that. The three after it
# each treat one group.
#
# ## The nine schemes
#
# To measure how much each kind of variable adds, the results compare nine *schemes*. Each is (16)
# with some variables fixed, or with another architecture. Recall from (13) that $A_P$ is the match
# between the polarizations of a wave and of its receiver. Unpolarized 6DMA designs as if $A_P$ were
# always 1, a perfect match, and is then evaluated on the true channel. FA stands for fixed antennas,
# and MA for movable ones. Both 6DMA schemes are sub-connected.

# %% tags=["remove-input"]
from sixdma.paper.figures import PAPER_NAMES

table(
    ["The paper's name", "In the package", "Moves", "Rotates", "Models $A_P$"],
    [
        [
            PAPER_NAMES[name],
            f"`{name}`",
            *(
                "yes" if flag else "no"
                for flag in (scheme.moves, scheme.turns, scheme.polarized)
            ),
        ]
        for name, scheme in sixdma.SCHEMES.items()
    ],
)

# %% [markdown]
# ## What it means for a designer
#
# The sum rate does not measure fairness. Its maximum gives a user nothing if the power adds more
# rate elsewhere. A solver that stops at a local optimum may also leave out a user whom the best
# design would serve. Look at the users' own rates as well as their sum, as [a later
# chapter](fairness.ipynb) does.
#
# ## Summary
#
# - A beam is a vector of weights, and a precoder has a beam for each user. MRT is best for one user.
#   ZF removes all interference, but loses some gain.
# - The matrix `received` gives every user's SINR, and so the sum rate.
# - A sub-connected precoder is a block-diagonal matrix of phase factors times a small digital
#   matrix.
# - Problem (16) assumes perfect CSI. It is non-convex, and has many local optima.
#
# **Further reading.** PySDR introduces analog, digital and hybrid arrays in code {cite:p}`pysdr`.
# {cite:t}`heath2016` survey signal processing for millimetre waves, and {cite:t}`yu2016` design
# precoders for both hybrid architectures.
#
# ## Exercises
#
# **1.** Serve only user 1 of the running example, with a fully-digital array in the initial poses,
# and $P = 10$. What is its best rate, in bit/s/Hz? With a noise power of 1, its channel is
# $\sqrt{3/2}\,(\tfrac12 + \tfrac14 e^{-j\pi x})$, and the antennas are at $x = \pm\tfrac54$ and
# $\pm\tfrac74$.

# %% tags=["answer"]
exercises.check_number("problem-one-user", ...)  # the rate, in bit/s/Hz

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# At one antenna, the channel's squared magnitude is $\tfrac32(\tfrac{5}{16} + \tfrac14\cos\pi x)$.
# Over the four antennas the cosines cancel in pairs. So
# $\|h\|^2 = 4 \cdot \tfrac32 \cdot \tfrac{5}{16} = \tfrac{15}{8}$. With $P = 10$, MRT gives
# $\log_2(1 + 18.75)$, or about 4.3 bit/s/Hz.
#
# </details>

# %% tags=["solution"]
alone = Paths(paths.directions[:1], paths.gains[:1], paths.polarizations[:1])
unit_noise = replace(scenario, noise_dbm=0)
found = sixdma.solve(unit_noise, alone, "fully-digital-fixed")
check(
    "The package's solver finds it",
    found.sum_rate,
    exercises.answer("problem-one-user"),
)

# %% [markdown]
# **2.** Now use the sub-connected array. Find a formula for the best SNR of any single user. Then
# give the rate of user 1 in exercise 1, in bit/s/Hz. One sub-array has the two antennas at negative
# $x$, and the other has the two at positive $x$.

# %% tags=["answer"]
exercises.check_number("problem-sub-connected", ...)  # the rate, in bit/s/Hz

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The phase shifters can make the signals of a sub-array's antennas arrive in phase, but cannot give
# more power to the stronger antenna. So RF chain $n$ reaches the user with the amplitude
# $\bar h_n = \sum_m |h_{m,n}|$. A chain that sends $w_n$ uses the power $M|w_n|^2$, since $M$
# antennas repeat it. The digital stage is then MRT for the vector of the $\bar h_n$, with a budget
# of $P/M$, and
#
# $$ \text{SNR} = \frac{P}{M}\sum_n \bar h_n^2. $$
#
# By the Cauchy–Schwarz inequality this is at most $P\|h\|^2$, with equality when the channel has the
# same magnitude at all the antennas of a sub-array.
#
# For user 1, each sub-array has one antenna with $\cos\pi x = 1/\sqrt2$, and one with $-1/\sqrt2$.
# Their magnitudes are 0.857 and 0.451, so $\bar h_n = 1.308$ for both sub-arrays. The SNR is
# $5 \cdot 2 \cdot 1.308^2 = 17.1$, and the rate is 4.18 bit/s/Hz. For a single user, little is lost.
#
# </details>

# %% tags=["solution"]
sums = [abs(block).sum() for block in np.split(h[0], 2)]
best = np.log2(1 + power / 2 * np.sum(np.square(sums)))
exact = sixdma.Settings(tolerance=1e-12)
found = sixdma.solve(unit_noise, alone, "sub-connected-fixed", settings=exact)
check(f"The solver finds {best:.2f} bit/s/Hz", found.sum_rate, best, within=1e-6)
check("The formula gives the answer", best, exercises.answer("problem-sub-connected"))

# %% [markdown]
# **3.** Two users have exactly the same channel, with $P\|h\|^2 = 10$. Both beams are MRT. One user
# gets a share $\epsilon$ of the power, and the other gets the rest. Which share is best, and which
# is worst? Give the largest and the smallest sum rate, in bit/s/Hz.

# %% tags=["answer"]
exercises.check_number("problem-largest-rate", ...)  # the largest, in bit/s/Hz
exercises.check_number("problem-smallest-rate", ...)  # the smallest, in bit/s/Hz

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# Both beams are parallel to $h$. So each user receives a total power of $1 + 10$, of which
# $10\epsilon$ or $10(1 - \epsilon)$ is wanted. One plus the SINR is the total divided by the
# unwanted part, so the sum rate is
#
# $$ \log_2 \frac{11^2}{(11 - 10\epsilon)(1 + 10\epsilon)}. $$
#
# The two factors of the denominator add up to 12, so their product is largest when they are equal.
# Equal shares are therefore the *worst*, with $\log_2(121/36)$, or 1.75 bit/s/Hz. The best is to
# give one user everything, with $\log_2 11$, or 3.46 bit/s/Hz. There are two maxima, with a minimum
# between them. This is the first of our three reasons why (16) is non-convex, in its simplest form.
#
# </details>

# %% tags=["solution"]
shares = np.linspace(0, 1, 101)
rates = np.array([sum_rate(np.sqrt(10 * np.array([[x, 1 - x]] * 2))) for x in shares])
check("The two ends", rates[[0, 100]], exercises.answer("problem-largest-rate"))
check("Equal shares", rates[50], exercises.answer("problem-smallest-rate"))
check_at_most("No shares are worse than equal ones", np.log2(121 / 36), rates)

# %% [markdown]
# **4.** ZF with equal powers is a common baseline, with which papers compare their own precoders.
# Write it for a fully-digital array. Each beam $f_k$ has the power $P/K$, and no other user receives
# it. Among such beams, take the one for which $h_k^H f_k$ is real, positive and as large as
# possible. The channels are linearly independent.


# %% tags=["exercise"]
def zero_forcing(h: Array, power: float) -> Array:
    """The ZF precoder whose K beams have equal powers that add up to `power`.

    h : (K, antennas), with h_k as row k. Returns (antennas, K), with f_k as column k.
    """
    ...  # write your code here


exercises.check(zero_forcing)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# The users receive `h.conj() @ beams`, which must be diagonal. The pseudo-inverse, `np.linalg.pinv`,
# makes it the identity. Then scale each column.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Column $k$ of the pseudo-inverse is the shortest beam that gives user $k$ the amplitude 1, and the
# other users nothing. So, for a given length, it gives user $k$ the largest amplitude. Scaling a
# beam does not move its nulls. So divide each column by its own length, and multiply it by
# $\sqrt{P/K}$.
#
# </details>

# %% tags=["solution"]
exercises.solution("zero_forcing")

# %% [markdown]
# **5.** We saw that users are hard to separate when their channels are alike. The **channel
# correlation** of users $k$ and $j$ measures this. It is the magnitude of the inner product of their
# channels, after each is scaled to unit length. It is 0 for orthogonal channels, and 1 for parallel
# ones. A base station with many users can use it to choose which ones to serve together. Write the
# matrix of all the correlations. No channel is zero.


# %% tags=["exercise"]
def channel_correlation(h: Array) -> Array:
    """The correlation of each pair of users' channels, from 0 to 1.

    h : (K, antennas), with h_k as row k. Returns (K, K), real.
    """
    ...  # write your code here


exercises.check(channel_correlation)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Divide each row of `h` by its length. One matrix product then gives all the inner products. The
# inner product of two complex vectors conjugates one of them.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Entry $(k, j)$ is
#
# $$ \frac{|h_k^H h_j|}{\|h_k\|\,\|h_j\|}. $$
#
# The matrix is symmetric, with ones on its diagonal. For two users with a correlation of $0.6$, a ZF
# beam delivers $1 - 0.6^2$, or 64%, of the wanted power that an MRT beam of the same power delivers.
#
# </details>

# %% tags=["solution"]
exercises.solution("channel_correlation")

# %% [markdown]
# **6.** Write a simple hybrid design for the sub-connected array, which needs no iterations. There
# are as many sub-arrays as users, $N = K$. Return $W_A$ and $W_D$, chosen in two steps:
#
# - Aim sub-array $n$ at user $n$. Choose each of its phase factors so that this antenna's term in
#   $h_n^H W_A$ is real and positive.
# - Choose $W_D$ so that `received` is diagonal, with real and positive entries there, and so that
#   each beam $f_k = W_A w_k$ has the power $P/K$.
#
# You may use `analog_matrix`. No entry of the channel is zero, and such a $W_D$ exists.


# %% tags=["exercise"]
def hybrid_zero_forcing(h: Array, power: float) -> tuple[Array, Array]:
    """W_A and W_D of a sub-connected array with one sub-array for each user.

    h : (K, K·M), with h_k as row k. Returns (K·M, K) and (K, K).
    """
    ...  # write your code here


exercises.check(hybrid_zero_forcing)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# A term $h^* b$ is real and positive when $b$ has the same phase as $h$. Once $W_A$ is fixed,
# `h.conj() @ analog` is a square matrix, which says what each user receives from each RF chain.
# Invert it. Measure each beam's power after $W_A$, and not before it.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Each phase factor is $e^{j\angle h}$, where $h$ is the channel of the sub-array's own user at that
# antenna. The rows $h_k^H W_A$ then form a $K \times K$ matrix. It is the channel from the RF chains
# to the users, and its inverse makes `received` the identity. Finally, scale column $k$ of the
# inverse so that $\|W_A w_k\|^2 = P/K$.
#
# This design is feasible for (16), but its phase shifters ignore the interference, and its powers
# are equal however weak a user is. The next chapters optimise both.
#
# </details>

# %% tags=["solution"]
exercises.solution("hybrid_zero_forcing")
