"""``sixdma example``."""

import argparse
from importlib import resources
from pathlib import Path

from sixdma.files.atomic import write_atomically
from sixdma.model.checks import InputError

EXAMPLE_HELP = """\
Write site.toml, a panel on a mast, and site.csv, its ray-traced paths to four users.
Solve them with `sixdma solve`, or edit them to describe your own site.
"""


def add_flags(command: argparse.ArgumentParser) -> None:
    """The flags of this command alone."""
    command.add_argument("--out", default="examples", help="the folder (default: examples)")


def run_example(args: argparse.Namespace) -> None:
    """Copy the example out of the package, unless that would destroy an edit."""
    data = resources.files("sixdma") / "data"
    files = {Path(args.out, name): (data / name).read_bytes() for name in ("site.toml", "site.csv")}
    for file, content in files.items():
        if file.exists() and file.read_bytes() != content:
            raise InputError(f"{file} exists and differs, so it is kept. Choose another --out.")
    for file, content in files.items():
        write_atomically(file, content)
    print("Now try: sixdma solve {} --paths {} --solver joint".format(*files))
