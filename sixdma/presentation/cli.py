"""The command line. Heavy modules are imported only once a command runs."""

import argparse
import io
import json
import logging
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import sixdma
from sixdma.experiments.figures import FIGURES
from sixdma.files.atomic import write_atomically
from sixdma.model import checks
from sixdma.presentation.report import as_json, describe, printable
from sixdma.schemes.table import SCHEMES, SOLVERS, look_up

PICTURES = (".png", ".pdf", ".svg")
FIGURES_HELP = """\
Compute the paper's Figures 3 to 8. Each is written as NAME.pdf, NAME.png, NAME.csv
(the plotted numbers) and NAME.json (how to make them again). Finished work is kept
under OUT/chunks: the same command goes on after an interruption, and more draws
compute only the new ones.

examples:
  sixdma figures --draws 20            a quick look at all six
  sixdma figures power --solver joint  one figure, with the stronger solver
"""
SOLVE_HELP = """\
Find poses and beamformers for one site, and compare them with fixed antennas.

The TOML file has lines such as power_dbm = 20; its keys are those of sixdma.Scenario.
The table has one path a row, with the columns
  user
  zenith_deg or elevation_deg, and azimuth_deg (or each in _rad)
  a_theta_re, a_theta_im, a_phi_re, a_phi_im; or gain_db, phase_deg and maybe slant_deg

examples:
  sixdma solve --seed 3                a random draw of the paper's set-up
  sixdma solve site.toml --paths site.csv --solver joint --json design.json --plot design.png
"""


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, like every other error."""

    def error(self, message: str) -> NoReturn:
        raise sixdma.InputError(f"{message}. See {self.prog} --help.")


def parser() -> Parser:
    """The commands and their flags."""
    top = Parser(
        prog="sixdma", description="Hybrid beamforming with sub-arrays that move and turn."
    )
    top.add_argument("--version", action="version", version=f"sixdma {sixdma.__version__}")
    commands = top.add_subparsers(title="commands")
    raw = argparse.RawDescriptionHelpFormatter

    figures = commands.add_parser(
        "figures", help="compute the paper's figures", description=FIGURES_HELP, formatter_class=raw
    )
    figures.set_defaults(run=run_figures)
    add = figures.add_argument
    add("names", nargs="*", metavar="NAME", help=f"any of {', '.join(FIGURES)} (default: all)")
    add("--draws", type=int, default=200, help="random channels per point (default: 200)")
    add("--jobs", type=int, default=-1, help="processes to use (default: -1, all cores)")
    add("--scheduler", metavar="tcp://HOST:PORT", help="compute on this dask cluster instead")
    add("--out", default="figures", help="the output folder (default: figures)")

    solve = commands.add_parser(
        "solve", help="design one site", description=SOLVE_HELP, formatter_class=raw
    )
    solve.set_defaults(run=run_solve)
    add = solve.add_argument
    add("scenario", nargs="?", metavar="SCENARIO.toml", help="the array (default: the paper's)")
    add("--paths", metavar="FILE", help="a table of paths (default: one random draw)")
    add("--encoding", help="the table's code page, if it is neither Unicode nor Windows-1252")
    add("--scheme", default="6dma", help=f"one of {', '.join(SCHEMES)} (default: 6dma)")
    add("--effort", type=float, default=1.0, help="scales the joint solver's starts (default: 1)")
    add("--json", nargs="?", const="-", metavar="FILE", help="write the design, or print it alone")
    add("--plot", metavar="FILE", help=f"draw the poses and beams: {', '.join(PICTURES)}")

    for command in (figures, solve):
        add = command.add_argument
        add(
            "--solver", default="paper", help="paper (Algorithm 2, the default) or joint (stronger)"
        )
        add("--seed", type=int, default=0, help="chooses the random draws (default: 0)")
    return top


def run_figures(args: argparse.Namespace) -> None:
    """``sixdma figures``."""
    names = [checks.choice("figure", name, FIGURES) for name in args.names or FIGURES]
    from sixdma.presentation.export import make_figure

    options = {key: getattr(args, key) for key in ("draws", "seed", "solver", "jobs", "scheduler")}
    if args.scheduler:
        logging.disable(logging.ERROR)  # dask logs tracebacks for what we report in one line
    for name in dict.fromkeys(names):
        make_figure(name, args.out, **options)
        place = Path(args.out, name)
        print(f"Figure {FIGURES[name].number}: {place}.pdf, .png, .csv and .json", flush=True)


def run_solve(args: argparse.Namespace) -> None:
    """``sixdma solve``."""
    baseline = f"{look_up(args.scheme).architecture}-fixed"
    checks.choice("solver", args.solver, SOLVERS)
    if args.plot and Path(args.plot).suffix.lower() not in PICTURES:
        raise sixdma.InputError(f"--plot {args.plot} must end in one of {', '.join(PICTURES)}.")
    inputs = {Path(file).resolve() for file in (args.scenario, args.paths) if file}
    for file in map(Path, filter(None, (args.json, args.plot))):
        if file.resolve() in inputs or file.suffix.lower() in (".toml", ".csv", ".tsv"):
            raise sixdma.InputError(f"{file} looks like an input, so it is not written over.")

    scenario = sixdma.read_scenario(args.scenario) if args.scenario else sixdma.Scenario()
    paths = sixdma.read_paths(args.paths, args.encoding) if args.paths else scenario.draw(args.seed)
    solved = {
        scheme: sixdma.solve(scenario, paths, scheme, args.solver, effort=args.effort)
        for scheme in dict.fromkeys((args.scheme, baseline))
    }
    result, fixed = solved[args.scheme], solved[baseline]
    if args.json != "-":
        print(describe(scenario, result, fixed, baseline))
    if args.json:
        request = {
            key: getattr(args, key) for key in ("scheme", "solver", "effort", "paths", "seed")
        }
        text = json.dumps(as_json(scenario, result, fixed, **request), indent=1, allow_nan=False)
        if args.json == "-":
            print(text)
        else:
            write_atomically(args.json, text.encode())
    if args.plot:
        from sixdma.presentation.export import save_picture
        from sixdma.presentation.picture import plot_design

        save_picture(plot_design(scenario, paths, result), Path(args.plot))


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    said: set[str] = set()

    def tell(kind: str, message: object) -> None:
        if (line := f"sixdma: {kind}: {printable(str(message))}") not in said:
            said.add(line)
            print(line, file=sys.stderr)

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every console has λ
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell("warning", message)
            args = parser().parse_args(argv)
            getattr(args, "run", lambda _: parser().print_help())(args)
    except sixdma.InputError as error:
        tell("error", error)
        return 2
    except OSError as error:
        tell("error", error if error.filename else error.strerror or error)
        return 1
    except KeyboardInterrupt:
        tell("interrupted", "finished work is kept, and the same command goes on from there.")
        return 130
    return 0
