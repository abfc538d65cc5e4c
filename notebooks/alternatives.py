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
# # The other readings

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["remove-input"]
import functools
import itertools
from dataclasses import replace

import numpy as np

import sixdma
from sixdma.paper.claims import PERCENTAGES, STATEMENTS, Percentage, with_more_draws
from sixdma.paper.figures import PAPER_NAMES
from sixdma.paper.readings import ALTERNATIVES, READINGS
from sixdma.experiments.statistics import gain
from sixdma.paper.study import Study
from sixdma.teaching.notebook import begin, say, table
from sixdma.teaching.verdicts import badge

begin()
# The usual link budget needs fewer draws for the same precision.
sizes = {"usual": max(2, draws // 8), "printed": max(2, draws // 2)}


def study(reading: str, *alternatives: str) -> Study:
    return Study(reading, tuple(filter(None, alternatives)), sizes[reading], seed)


ours = [Study(reading, draws=draws, seed=seed) for reading in READINGS]
missed = {}
for claim in (*PERCENTAGES, *STATEMENTS):
    percentage = isinstance(claim, Percentage)
    for each in ours:
        found = claim.judge(with_more_draws(each) if percentage else each)
        if found.verdict != "does not hold":
            break
    else:  # it fails under both readings
        missed[claim.text] = (
            claim.judge
            if percentage
            else functools.partial(claim.judge_case, found.case)
        )

switches = [
    ("", key)
    for key in ALTERNATIVES
    if key not in ("vertical", "circular", "approximated")
]
combinations = [
    study(*each)
    for each in itertools.product(READINGS, ("", "vertical", "circular"), *switches)
]
fewer = {"usual": sizes["usual"], "printed": max(2, draws // 4)}
combinations = [replace(s, draws=fewer[s.reading]) for s in combinations]
findings = {
    text: [test(each) for each in combinations] for text, test in missed.items()
}
scores = [
    sum(found[i].verdict == "holds" for found in findings.values())
    for i in range(len(combinations))
]
best = min(
    range(len(scores)), key=lambda i: (-scores[i], len(combinations[i].alternatives))
)
reading, alternatives = combinations[best].reading, combinations[best].alternatives
fresh = Study(reading, alternatives, 2 * draws, seed + 1)
tests = {claim.text: claim.judge for claim in PERCENTAGES} | missed
retested = {text: test(fresh) for text, test in tests.items()}
holding = {text for text, found in retested.items() if found.verdict == "holds"}
say(f"""**Nothing that we tried gives all of the paper's results.** Of [its claims](claims.ipynb), {len(missed)} fail under both
[readings of its formula](readings.ipynb) for the mean power of a path: the *variance as printed*, and the *usual link budget*, which does not square the path loss.
The paper also leaves [other details](../book/conventions.md#our-readings) open, such as the polarization of its receivers. We call one way to fill in such a detail
a *choice*. We tried {len(combinations)} combinations of choices. The best of them gives **{scores[best]} of those {len(missed)} claims**. Tested again on
new channel realisations, or *draws*, it gives {len(holding & missed.keys())} of them, and {len(holding & {claim.text for claim in PERCENTAGES})} of the paper's {len(PERCENTAGES)} percentages.

So the differences probably come from a detail that we have not thought of. They do not show that the paper's simulations are wrong.""")

# %% [markdown]
# ## One at a time
#
# These are the choices.
#
# - **The receivers** may all be vertical, or circular, in place of our linear polarizations at random angles.
# - **The fixed arrays** may be compact, with all their antennas half a wavelength apart. Ours are
#   at the centres of the movable regions.
# - **A fully-digital array** that moves may move each antenna independently. Ours moves whole
#   sub-arrays.
# - **The initial step size** $\hat\kappa_c = 10$ may be meant for positions in metres, which makes it far longer.
# - **A step that leaves the feasible set** may be projected back onto it, and **the angles'
#   gradient** may be taken before the move, as in [Algorithm 2](algorithm.ipynb).
# - **The fully-connected array** may only approximate the fully-digital beams. Ours then optimises
#   its digital beamformer again.
# - **The unpolarized design** may have its beams optimised again for the true channel, and keep
#   only its positions and orientations.
#
# First, the effect of each choice alone: the gain of Proposed 6DMA at 20 dBm over five other
# schemes. To save time these tables use few draws, so the row "Our choices" differs from [the
# measured claims](claims.ipynb). Compare each choice with that row, which has the same draws.

# %% tags=["remove-input"]
stated = [claim for claim in PERCENTAGES if claim.one == "6dma"][:5]
for reading, name in READINGS.items():
    rows = [["*The paper reports*", *(f"*{claim.value:+.0%}*" for claim in stated)]]
    for key in ["", *ALTERNATIVES]:
        gains = (gain(*claim.rates(study(reading, key))).value for claim in stated)
        text = (
            ALTERNATIVES[key].text if key else f"Our choices, on {sizes[reading]} draws"
        )
        rows.append([text, *(f"{value:+z.0%}".replace("-", "−") for value in gains)])
    table(
        [
            name.capitalize(),
            *(f"Over {PAPER_NAMES[claim.other]}" for claim in stated),
        ],
        rows,
    )

# %% [markdown]
# ## In combination
#
# Now we take each claim that fails under both readings, and test it under every combination. A
# ranking or a trend is tested in the case where it failed with the variance as printed, such as
# $L = 1$ for the ranking in Figure 7. The choice for the fully-connected array is left out here, since it
# changes only that one scheme. Each cell has the least and the greatest gain over the combinations. A
# percentage outside that span can still reproduce, if the spread of an experiment reaches it, and
# these small studies have wide spreads.


# %% tags=["remove-input"]
def span(found: list, reading: str) -> str:
    chosen = [
        f
        for f, each in zip(found, combinations, strict=True)
        if each.reading == reading
    ]
    values, hits = (
        [f.gain.value for f in chosen],
        sum(f.verdict == "holds" for f in chosen),
    )
    return f"{min(values):+.0%} to {max(values):+.0%}<br><small>holds in {hits} of {len(chosen)}</small>".replace(
        "-", "−"
    )


table(
    [
        "The claim",
        *(f"{name.capitalize()}, {fewer[r]} draws" for r, name in READINGS.items()),
    ],
    [
        [text, *(span(found, reading) for reading in READINGS)]
        for text, found in findings.items()
    ],
)
words = [
    f"the {READINGS[reading]}",
    *(ALTERNATIVES[key].text.lower() for key in alternatives),
]
say(f"""The simplest combination that gives {scores[best]} of these {len(missed)} claims is:
{"; ".join(words)}. Among so many trials some agree by chance, and a choice that helps one claim may make another fail. So here is that
combination on {2 * draws:,} new draws, with those claims and the other percentages.""")
table(
    ["The paper's claim", "On new draws"],
    [[text, f"{badge(f)} {f.gain:+.0%}"] for text, f in retested.items()],
)

# %% [markdown]
# One pair of percentages cannot both reproduce in the low-SNR limit, whatever else is chosen.
# There a gain does not depend on the power, and Proposed 6DMA can do all that movement alone can. The paper
# puts Sub-connected-MA with flexible position 169% above Fully-digital-FA, and Proposed 6DMA 118% above it. If the two
# were measured at the same size of region, and both were well solved, the first could not be the
# larger.
#
# ## Receivers that are nearly cross-polarized
#
# Horizontal receivers receive nothing from upright dipoles, so no ratio can be formed for them, and
# they are not among the choices above. But as the receivers approach the horizontal, the signal
# from fixed antennas vanishes. The signal from a sub-array that rotates does not, so its gain grows
# without limit. Here every receiver has the same slant, under the usual link budget at 20 dBm.

# %% tags=["remove-input"]
scenario, baselines = sixdma.Scenario(power_dbm=20), [stated[0], stated[2], stated[4]]
vertical, horizontal = (
    sixdma.Scenario(polarization=kind).draw(seed, sizes["usual"])
    for kind in ("vertical", "horizontal")
)
rows = [["*The paper reports*", *(f"*{claim.value:+.0%}*" for claim in baselines)]]
for slant in np.radians([0, 45, 75, 85, 88]):
    receivers = (
        np.cos(slant) * vertical.polarizations
        + np.sin(slant) * horizontal.polarizations
    )
    paths = sixdma.Paths(vertical.directions, vertical.gains, receivers)
    movable, *others = (
        sixdma.solve(scenario, paths, scheme).sum_rate
        for scheme in ("6dma", *(claim.other for claim in baselines))
    )
    rows.append(
        [
            f"{np.degrees(slant):.0f}°",
            *(f"{gain(movable, other):+.0%}" for other in others),
        ]
    )
header = [f"Over {PAPER_NAMES[claim.other]}" for claim in baselines]
table([f"Slant from the vertical, {sizes['usual']} draws", *header], rows)

# %% [markdown]
# An array that only moves loses its signal just as a fixed one does. So a slant that raises the first two
# columns raises the third as well, and the paper has the third small. No one slant gives all three.
#
# There may be readings that we have not thought of. Each one here is a change to `Scenario` or `Settings`, so a new one is a
# `--set` in [your own figure](../book/figures.md).
