"""``sixdma figures``."""

import argparse
import logging
import warnings
from pathlib import Path

from sixdma.cli.options import read_set
from sixdma.files.scenarios import read_scenario
from sixdma.paper.figures import FIGURES, Recipe, changed_fields, figure_name

FIGURES_HELP = """\
Compute the paper's Figures 3 to 8. Each is written as NAME.pdf and NAME.png (the chart,
one journal column wide), NAME.csv (the rates), NAME-gains.pdf and NAME-gains.csv (the
paired gains) and NAME.json (how to make it again). Finished work is kept under
OUT/chunks: the same command continues after an interruption, and more draws compute only
the new ones.

examples:
  sixdma figures --draws 20             all six, with few draws
  sixdma figures 4 --reading printed    Figure 4, with the path variance as printed
  sixdma figures power --solver joint   the same figure, with the joint solver
  sixdma figures 4 6 --set users=8 element=tr38901 'subarrays=[4,2]' --out eight
"""


def add_flags(command: argparse.ArgumentParser) -> None:
    """The flags of this command alone."""
    add = command.add_argument
    names = ", ".join(f"{name} or {figure.number}" for name, figure in FIGURES.items())
    add("names", nargs="*", metavar="NAME", help=f"{names} (default: all)")
    add("--reading", default="usual", help="the path variance: usual (the default) or printed")
    add("--scenario", metavar="FILE.toml", help="the set-up (default: the paper's)")
    add("--schemes", nargs="+", action="extend", metavar="A,B", help="the curves (default: all)")
    add("--draws", type=int, default=200, help="channel realisations per point (default: 200)")
    add("--jobs", type=int, default=-1, help="processes to use (default: -1, all cores)")
    add("--scheduler", metavar="tcp://HOST:PORT", help="compute on this dask cluster instead")
    add("--out", default="figures", help="the output folder (default: figures)")


def run_figures(args: argparse.Namespace) -> None:
    """Check every figure's request, and then make each."""
    known = {*FIGURES, *(str(figure.number) for figure in FIGURES.values())}
    changes, more = read_set(args.set, known.__contains__)
    from_file = changed_fields(read_scenario(args.scenario)) if args.scenario else {}
    keys = ("draws", "seed", "solver", "effort", "reading", "objective", "weights")
    options = {key: getattr(args, key) for key in keys}
    options["schemes"] = ",".join(args.schemes) if args.schemes else None
    recipes = []
    for name in dict.fromkeys(map(figure_name, args.names + more or FIGURES)):
        figure, fixed = FIGURES[name], dict(from_file)
        if figure.field in fixed and figure.field not in changes:
            value = fixed.pop(figure.field)
            warnings.warn(
                f"Figure {figure.number} sweeps {figure.field}, so it does not use the {value:g} "
                f"in {args.scenario}.",
                stacklevel=1,
            )
        recipes.append(Recipe(name, changes=fixed | changes, **options))

    from sixdma.plots.export import write_figure

    if args.scheduler:
        logging.disable(logging.ERROR)  # dask logs tracebacks for what we report in one line
    for recipe in recipes:
        result = recipe.compute(out=args.out, jobs=args.jobs, scheduler=args.scheduler)
        write_figure(recipe, result, args.out)
        place = Path(args.out, recipe.name)
        print(f"Figure {recipe.figure.number}: {place}.pdf, .png, .csv and .json", flush=True)
        for message in recipe.diagnostics(result):
            warnings.warn(message, stacklevel=1)
