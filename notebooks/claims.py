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
# # Does the paper reproduce?

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["remove-input"]
from sixdma.paper.claims import LIKELY_DRAWS, PERCENTAGES, STATEMENTS, with_more_draws
from sixdma.paper.readings import READINGS
from sixdma.experiments.statistics import gain
from sixdma.paper.study import Study
from sixdma.teaching.notebook import begin, say, show, table
from sixdma.teaching.verdicts import plot_percentages, show_percentages, show_statements

begin()
ORDER = ("usual", "printed")
studies = {name: Study(name, draws=draws, seed=seed) for name in ORDER}
percentages, statements = {}, {}
for name, study in studies.items():
    percentages[name] = [claim.judge(with_more_draws(study)) for claim in PERCENTAGES]
    statements[name] = [claim.judge(study) for claim in STATEMENTS]


# %% tags=["remove-input"]
def count(findings: list, verdict: str = "holds") -> int:
    return [finding.verdict for finding in findings].count(verdict)


def tally(name: str) -> list[str]:
    found = statements[name]
    return [
        f"**{READINGS[name].capitalize()}**",
        f"{percentages[name][0].gain.value:+.0%}",
        f"**{count(percentages[name])} of {len(PERCENTAGES)}**",
        f"**{count(found)} of {len(STATEMENTS)}**<br><small>{count(found, 'does not hold')} do not, {count(found, 'cannot tell')} open</small>",
    ]


def missed(claims: tuple, findings: dict) -> list:
    pairs = zip(claims, *findings.values(), strict=True)
    return [claim for claim, *found in pairs if count(found, "does not hold") == 2]


misses = [claim.text for claim in missed(PERCENTAGES, percentages)]
misses += [claim.text for claim in missed(STATEMENTS, statements)]
say(f"""**In part.** The paper's model and algorithm work as it describes, and most of its rankings and trends hold. Its percentages depend on
[how one reads its formula](readings.ipynb) for the mean power of a path.

- With the **variance as printed**, the formula exactly as it stands, {count(percentages["printed"])} of its {len(PERCENTAGES)} percentages reproduce. But the signals are then too
  weak to use, and Algorithm 2 stops at once unless we rescale its objective.
- With the **usual link budget**, which does not square the path loss, and gives practical signal strengths, {count(percentages["usual"]) or "none"} do. Movable antennas still gain, but less.

A percentage *reproduces* if our model could have given it in an experiment of {LIKELY_DRAWS} channel realisations, or *draws*. A ranking or a trend *holds* if our
draws confirm it, and is *open* if they cannot tell. In the names of the schemes, FA stands for fixed antennas and MA for movable ones.""")
table(
    [
        "Reading",
        f"The paper's gain of {PERCENTAGES[0].value:+.0%}",
        "Percentages that reproduce",
        "Rankings and trends that hold",
    ],
    [tally(name) for name in ORDER],
)
listed = "".join(f"\n- {text}" for text in misses) or " none."
say(f"""The paper makes these claims, which fail under both readings. We also test them under [other choices for what it leaves open](alternatives.ipynb).

{listed}

The paper has no public code. These verdicts are about our implementation, and say nothing of the authors' own simulations.""")
show(
    plot_percentages(PERCENTAGES, percentages),
    f"A percentage reproduces where the paper's mark lies on a bar. The bar covers 95% of experiments of {LIKELY_DRAWS} draws, and its dot is our gain over {5 * draws:,} draws. The axis is logarithmic in the ratio of the two rates.",
    "For each of the nine percentages, the paper's value is marked beside the range measured under each reading. The numbers are in the table of percentages below.",
)

# %% [markdown]
# ## The percentages
#
# The paper quotes its Figure 4 at 20 dBm. Its
# Figures 5 and 6 name no power, so we take its default of 10 dBm.

# %% tags=["remove-input"]
say(f"""Each gain is measured on {5 * draws:,} draws, here and on the pages of the figures. Under it is the range of 95% of
experiments of {LIKELY_DRAWS} draws.""")
show_percentages(PERCENTAGES, [*studies.values()])
printed = with_more_draws(studies["printed"])
larger = [claim.judge(printed, 10 * LIKELY_DRAWS) for claim in PERCENTAGES]
near = sum(
    abs(f.gain.value - claim.value) <= claim.value / 5
    for claim, f in zip(PERCENTAGES, larger, strict=True)
)
say(f"""The paper does not say how many draws it made, and {LIKELY_DRAWS} is our assumption. If it made {10 * LIKELY_DRAWS:,}, the ranges are
narrower, and {count(larger)} percentages reproduce with the variance as printed. With a simple tolerance instead, {near} of our values lie within a fifth of the paper's.""")

# %% [markdown]
# ## Rankings and trends
#
# "All baselines" are the five that the paper lists with polarization: the three FA schemes, and the two
# Fully-digital-MA schemes.

# %% tags=["remove-input"]
say(f"""A *yes* is based on the {draws:,} draws of the figures, or on more. Beside a *no* or an *open* is the claim's worst case, with the gain
that we measure there on {5 * draws:,} draws.""")
show_statements(STATEMENTS, [*studies.values()])
joint = Study(draws=draws, seed=seed, solver="joint")
paper, better = (
    gain(*PERCENTAGES[2].rates(study))
    for study in (with_more_draws(studies["usual"]), joint)
)
say(
    f"""These are Algorithm 2's numbers, and a ranking can depend on the solver. Under the usual link budget at 20 dBm, Proposed 6DMA is
{paper.value:+.0%} against Fully-digital-FA with Algorithm 2. With [our joint solver](joint.ipynb) for both schemes it is {better.value:+.0%}, on {draws:,} draws.""".replace(
        " -", " −"
    ).replace("\n-", " −")
)

# %% [markdown]
# ## How a verdict is reached
#
# **A percentage** is one experiment's result, so we ask whether our model could have produced it.
# We simulate many experiments by resampling our own draws, first to account for the sampling error
# of those draws, and then to pick an experiment from them. The answer is *yes* if the paper's value
# lies among the middle 95%. So a *yes* means that we cannot reject the value, and no more: under
# the printed variance a few near users dominate the mean, and the ranges are wide.
#
# **A ranking or a trend** becomes one or more gains between two means on the same draws. For "is above" and "rises" each gain must be above zero, and
# for "levels off" within 1% of it. The answer is *yes* if every paired 95% interval says so, *no* if one says the opposite, and otherwise
# *open*. Among many cases one may fail by chance, so a case counts against a claim only after it is measured again on five times the draws.
#
# The two kinds are counted separately, since two of the rankings restate a percentage without its size.
# The percentages are not independent either. In the low-SNR limit a fully-connected array does as
# well as a fully-digital one, so the paper's 127% and 118% are compared with nearly the same
# measurement. The paper also gives reasons for its curves; we test their stated consequences. The
# claims and their tests are in {py:mod}`sixdma.paper.claims`.
