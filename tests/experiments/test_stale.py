"""A sweep runs, and keeps, the researcher's code as it is in this process.

Every solver here sends a share of the power to one user, whose rate has a closed form.
"""

import importlib
import os
import random
import re
import sqlite3
import sys
from contextlib import closing
from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma
from sixdma import Element, InputError, Scenario, Settings
from sixdma.experiments.point import Point, own_code
from sixdma.experiments.sweep import run
from tests.conftest import python

ONE = Scenario(users=1)
FIXED = "sub-connected-fixed"
BEAM = """
import os
import numpy as np
import sixdma

def beam(scenario, share):
    with open({log!r}, "a") as log:
        print(os.getpid(), file=log)
    digital = np.full((4, 1), np.sqrt(share * scenario.power_mw / 16), complex)
    analog = np.kron(np.eye(4), np.ones((4, 1), complex))
    return sixdma.Design(scenario.home, np.zeros((4, 3)), analog, digital)
"""
SOLVER = "def solver(scenario, paths):\n    return beam(scenario, {})\n"


def rates(share, draws=2):
    h = sixdma.channel(ONE.draw(0, draws), ONE.home, np.zeros((4, 3)), ONE.offsets)
    return np.log2(1 + share * ONE.power_mw / 16 * abs(h[:, 0].sum(-1)) ** 2 / ONE.noise_mw)


class Desk:
    """A researcher's folder of modules."""

    def __init__(self, folder):
        self.folder, self.log = folder, folder / "calls"

    def write(self, name, text):
        file = self.folder / f"{name}.py"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(BEAM.format(log=str(self.log)) + text)
        importlib.invalidate_caches()
        return file

    def load(self, name, text):
        self.write(name, text)
        known = sys.modules.get(name)
        return importlib.reload(known) if known else importlib.import_module(name)

    def calls(self):
        """The processes that have called a solver since this was last asked."""
        found = self.log.read_text().split() if self.log.exists() else []
        self.log.write_text("")
        return [int(pid) for pid in found]

    def expect(self, solver, share, where="workers", **options):
        options = {"jobs": 2, "out": self.folder / "out", "draws": 2, "progress": False} | options
        self.calls()
        assert_allclose(
            sixdma.sweep(ONE, "users", [1], [solver], **options).rates[0, 0], rates(share)
        )
        places = ["here" if pid == os.getpid() else "workers" for pid in self.calls()]
        assert places == ([] if where == "kept" else [where] * 2)


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "site-packages")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield Desk(tmp_path)
    for name in [name for name in sys.modules if name.startswith("my_")]:
        del sys.modules[name]


def test_workers_run_the_reloaded_solver_and_the_old_function_stays_old(desk):
    old = desk.load("my_solver", SOLVER.format(0.5)).solver
    desk.expect(old, 0.5)
    new = desk.load("my_solver", SOLVER.format(0.25)).solver
    desk.expect(new, 0.25)
    desk.expect(new, 0.25, "kept")
    for options in [{"where": "kept"}, {"out": None}]:
        with pytest.warns(UserWarning, match=r"older my_solver\.solver"):
            desk.expect(old, 0.5, **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "helper",
    [
        "def share(): return {}",
        "import functools\n@functools.cache\ndef share(): return {}",
        "class Rule:\n    def share(self): return {}\nshare = Rule().share",
        "def share(): return 1\nfirst = share\ndef share(): return {} * first()",
    ],
    ids=["a function", "decorated", "a method", "defined twice"],
)
def test_an_import_that_a_reload_left_behind_is_named(desk, helper):
    desk.write("my_helper", helper.format(0.5))
    module = desk.load("my_solver", "from my_helper import share\n" + SOLVER.format("share()"))
    desk.load("my_helper", helper.format(0.5))
    desk.expect(module.solver, 0.5, "here", jobs=1)
    desk.load("my_helper", helper.format(0.25))
    with pytest.warns(UserWarning, match=r"older my_helper\.(Rule\.)?share.*import"):
        desk.expect(module.solver, 0.5, "kept")
    desk.expect(importlib.reload(module).solver, 0.25, "here", jobs=1)


@pytest.mark.parametrize(
    "text",
    [
        "import my_helper\n" + SOLVER.format("my_helper.share()"),
        "import my_helper\n" + SOLVER.format("getattr(my_helper, 'SHARE'.upper())"),
        "def late():\n    from my_helper import share\n    return share()\n"
        + SOLVER.format("late()"),
        "import my_helper\n" + SOLVER.format("my_helper.Rule().share"),
    ],
    ids=["imported", "looked up", "imported late", "a class"],
)
def test_a_helper_counts_when_it_is_reloaded_and_when_its_global_is_set(desk, text):
    helper = (
        "SHARE = {}\ndef share(): return SHARE\n"
        "class Rule:\n    share = property(lambda self: SHARE)\n"
    )
    desk.write("my_helper", helper.format(0.5))
    solver = desk.load("my_solver", text).solver
    desk.expect(solver, 0.5)
    desk.expect(solver, 0.5, "kept")
    module = desk.load("my_helper", helper.format(0.25))
    desk.expect(solver, 0.25)
    module.SHARE = 0.125
    desk.expect(solver, 0.125)


def test_an_installed_package_counts_with_what_it_imports_late(desk):
    late = "def late():\n    from . import rule\n    return rule.SHARE\n"
    desk.write("site-packages/my_package/__init__", late + SOLVER.format("late()"))
    for share in (0.5, 0.25):
        desk.write("site-packages/my_package/rule", f"SHARE = {share}")
        importlib.reload(importlib.import_module("my_package.rule"))
        desk.expect(sys.modules["my_package"].solver, share)


def test_caches_locks_kernels_and_loaded_data_go_to_the_workers(desk):
    text = f"""
import enum, functools, logging, numba, threading
import my_solver as itself
DATA, LOCK, LOG = np.load({str(desk.folder / "share.npy")!r}), threading.Lock(), logging.getLogger()
UNUSED = (i for i in ())
class Mode(enum.Enum):
    HALF = 0.5
@numba.njit
def times(a, b): return a * b
@functools.lru_cache
def share():
    itself.factor = Mode.HALF.value
    with LOCK:
        LOG.debug("called")
        return times(factor, DATA[0])
factor = 1.0
"""
    for share in (0.5, 0.25):
        np.save(desk.folder / "share.npy", [2 * share])
        desk.expect(desk.load("my_solver", text + SOLVER.format("share()")).solver, share)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("G = (0.5 for _ in range(9))\n" + SOLVER.format("next(G)"), "generator"),
        (
            "import importlib\nS = 0.5\n" + SOLVER.format("importlib.import_module(__name__).S"),
            "import",
        ),
    ],
)
def test_code_that_cannot_be_identified_runs_here_and_is_not_kept(desk, capsys, text, reason):
    solver = desk.load("my_solver", text).solver
    for _ in range(2):
        desk.expect(solver, 0.5, "here")
    kept, ran, *_ = capsys.readouterr().err.splitlines()
    assert "not kept" in kept and "in this process" in ran and reason in kept and reason in ran


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("memo", ["", "@functools.cache\n"], ids=["each time", "cached"])
def test_a_solver_that_reads_a_file_as_it_runs_is_not_kept(desk, capsys, memo, jobs):
    file = desk.folder / "share.npy"
    text = f"import functools\n{memo}def share(): return np.load({str(file)!r})[0]\n"
    module = desk.load("my_solver", text + SOLVER.format("share()"))
    for share in (0.5, 0.25):
        np.save(file, [share])
        module.share()  # as when it is tried by hand first
        desk.expect(module.solver, share, "here" if jobs == 1 else "workers", jobs=jobs)
        said = capsys.readouterr().err
        assert said.count("not kept") == 1 and str(file) in said


@pytest.mark.parametrize(
    ("text", "jobs"),
    [
        (SOLVER.format("float(os.environ['SHARE'])"), 2),
        (SOLVER.format("float(os.path.expandvars('$SHARE'))"), 1),
        ("from os import getenv as ask\n" + SOLVER.format("float(ask('SHARE'))"), 1),
        ("import sys\n" + SOLVER.format("float(sys.argv[1])"), 2),
    ],
    ids=["environ", "expandvars", "renamed", "argv"],
)
def test_a_solver_that_reads_its_surroundings_gets_the_present_ones_and_is_not_kept(
    desk, capsys, monkeypatch, text, jobs
):
    solver = desk.load("my_solver", text).solver
    for share in (0.5, 0.25):
        monkeypatch.setenv("SHARE", str(share))
        monkeypatch.setattr(sys, "argv", ["script.py", str(share)])
        desk.expect(solver, share, "here" if jobs == 1 else "workers", jobs=jobs)
        assert capsys.readouterr().err.count("not kept") == 1


def test_workers_follow_a_change_of_folder_and_a_deleted_variable(desk, monkeypatch):
    text = SOLVER.format("np.load('share.npy')[0] * float(os.getenv('BY', 1))")
    solver = desk.load("my_solver", text).solver
    monkeypatch.setenv("BY", "0.5")
    for share in (0.5, 0.125):
        (folder := desk.folder / str(share)).mkdir()
        np.save(folder / "share.npy", [share / float(os.getenv("BY", 1))])
        monkeypatch.chdir(folder)
        result = sixdma.solve(ONE, ONE.draw(0, 2), solver=solver, jobs=2)
        assert_allclose(result.sum_rate, rates(share))
        assert os.getpid() not in desk.calls()
        monkeypatch.delenv("BY", raising=False)


@pytest.mark.parametrize(
    "share",
    [
        "sqlite3.connect(FILE).execute('pragma user_version').fetchone()[0]",
        "int(subprocess.check_output([sys.executable, '-c', ASK, FILE]))",
    ],
    ids=["a database", "a program"],
)
def test_a_solver_that_asks_a_database_or_a_program_is_not_kept(desk, capsys, share):
    file = desk.folder / "share.db"
    text = f"import sqlite3, subprocess, sys\nFILE = {str(file)!r}\n"
    text += "ASK = \"import sys; print(open(sys.argv[1], 'rb').read()[63])\"\n"  # the same number
    solver = desk.load("my_solver", text + SOLVER.format(f"1 / {share}")).solver
    for parts in (2, 4):
        with closing(sqlite3.connect(file)) as database:
            database.execute(f"pragma user_version = {parts}")
        desk.expect(solver, 1 / parts, "here", jobs=1)
        assert capsys.readouterr().err.count("not kept") == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_kept_rates_that_came_through_another_library_are_tried_again(desk, capsys, jobs):
    file = desk.folder / "share.txt"  # Mitsuba opens it in compiled code, as HDF5 would
    share = f"float(mitsuba.FileStream({str(file)!r}).read_line())"
    solver = desk.load("my_solver", "import mitsuba\n" + SOLVER.format(share)).solver
    options = {"jobs": jobs, "out": desk.folder / "out", "progress": False}
    for share, draws, calls in [(0.5, 3, 3), (0.5, 3, 1), (0.25, 1, 2), (0.25, 3, 3)]:
        file.write_text(f"{share}\n")
        result = sixdma.sweep(ONE, "users", [1], [solver], draws=draws, **options)
        assert_allclose(result.rates.ravel(), rates(share, draws))
        assert len(desk.calls()) == calls
    assert capsys.readouterr().err.count("computed again") == 1


def test_a_channel_that_reads_its_file_once_leaves_no_chunk_of_any_point(desk):
    file = desk.folder / "scale.txt"
    text = f"""
import dataclasses, functools, pathlib
@functools.cache
def scale(): return float(pathlib.Path({str(file)!r}).read_text())
def channel(scenario, rng):
    paths = scenario.draw(0, 1)[0]
    return dataclasses.replace(paths, gains=scale() * paths.gains)
"""
    module = desk.load("my_solver", text + SOLVER.format(0.5))
    options = {"draws": 30, "jobs": 1, "out": desk.folder / "out", "channel": module.channel}
    for scale in (1, 0.5):
        file.write_text(str(scale))
        result = sixdma.sweep(ONE, "carrier_ghz", [30, 60], [module.solver], **options)
        assert_allclose(result.rates, rates(0.5 * scale**2)[0])


def test_a_file_that_an_unkept_solver_read_for_another_leaves_no_chunk(desk):
    file = desk.folder / "share.npy"
    text = f"import functools\n@functools.cache\ndef share(): return np.load({str(file)!r})[0]\n"
    text += "def unkept(scenario, paths): return os.environ and beam(scenario, share())\n"
    module = desk.load("my_solver", text + SOLVER.format("share()"))
    options = {"draws": 2, "jobs": 1, "out": desk.folder / "out"}
    for share in (0.5, 0.25):
        np.save(file, [share])
        result = sixdma.sweep(ONE, "users", [1], [module.unkept, module.solver], **options)
        assert_allclose(result["solver"][0], rates(share))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "use"),
    [
        ("SHARE = {}", "from my_helper import SHARE\n" + SOLVER.format("SHARE")),
        ("RULE = dict(share={})", "from my_helper import *\n" + SOLVER.format("RULE['share']")),
        (
            "import functools\ndef f(scenario, paths, k): return beam(scenario, k)\n"
            "solver = functools.partial(f, k={})",
            "from my_helper import solver",
        ),
    ],
    ids=["a constant", "by a star", "a partial"],
)
def test_a_value_imported_from_an_edited_module_never_passes_in_silence(desk, text, use):
    desk.write("my_helper", text.format(0.5))
    module, options = desk.load("my_solver", use), {"jobs": 1, "out": desk.folder / "out"}
    desk.expect(module.solver, 0.5, "here", **options)
    desk.load("my_helper", text.format(0.5))
    desk.expect(module.solver, 0.5, "kept")
    desk.expect(importlib.reload(module).solver, 0.5, "kept")
    desk.write("my_helper", text.format(0.25))
    with pytest.raises((UserWarning, InputError), match=r"my_helper\.py has changed"):
        desk.expect(module.solver, 0.5, "kept")
    importlib.reload(sys.modules["my_helper"])
    for _ in range(2):
        with pytest.warns(UserWarning, match=r"older my_helper\.") as caught:
            desk.expect(module.solver, 0.5, "kept")
        assert len(caught) == 1
    desk.expect(importlib.reload(module).solver, 0.25, "here", **options)


@pytest.mark.parametrize("found", ["os.path.exists(FILE)", "glob.glob(FILE)"])
def test_a_solver_that_looks_whether_a_file_is_there_is_not_kept(desk, found):
    text = f"import glob\nFILE = {str(desk.folder / 'tuned')!r}\n"
    solver = desk.load("my_solver", text + SOLVER.format(f"0.25 if {found} else 0.5")).solver
    desk.expect(solver, 0.5, "here", jobs=1)
    (desk.folder / "tuned").touch()
    desk.expect(solver, 0.25, "here", jobs=1)


@pytest.mark.parametrize("call", ["np.random.rand()", "rand()", "random.random()"])
def test_another_global_seed_does_not_get_the_old_seeds_rates(desk, call):
    text = "import random\nfrom numpy.random import rand\n" + SOLVER.format(call)
    solver, options = desk.load("my_solver", text).solver, {"draws": 1, "jobs": 1}
    found = []
    for seed in (1, 2):
        np.random.seed(seed), random.seed(seed)  # noqa: NPY002
        found += [sixdma.sweep(ONE, "users", [1], [solver], out=desk.folder, **options).rates]
    assert found[0] != found[1]


def test_a_distribution_from_scipy_resumes_whatever_the_global_random_state(desk):
    text = "from scipy.stats import uniform\n" + SOLVER.format("uniform.ppf(0.5)")
    solver = desk.load("my_solver", text).solver
    for calls in (5, 1):
        np.random.rand()  # noqa: NPY002
        result = sixdma.sweep(ONE, "users", [1], [solver], draws=5, jobs=1, out=desk.folder)
        assert_allclose(result.rates.ravel(), rates(0.5, 5))
        assert len(desk.calls()) == calls


def test_an_open_archive_is_named_with_the_cure(desk, capsys):
    np.savez(file := desk.folder / "w.npz", share=0.5)
    text = f"W = np.load({str(file)!r})\n" + SOLVER.format("W['share']")
    module = desk.load("my_solver", text)
    with module.W:
        desk.expect(module.solver, 0.5, "here", jobs=1)
    assert re.search(r"my_solver\.W\).*dict\(np\.load", capsys.readouterr().err)


def test_an_edit_without_a_reload_is_refused_with_the_cure(desk):
    module = desk.load("my_solver", SOLVER.format(0.5))
    desk.write("my_solver", SOLVER.format(0.25))
    with pytest.raises(InputError, match=r"my_solver\.py has changed.*reload\(my_solver\)"):
        desk.expect(module.solver, 0.25, jobs=1)
    desk.expect(importlib.reload(module).solver, 0.25, "here", jobs=1)
    desk.write("my_solver", "# Only a comment is new.\n" + SOLVER.format(0.25))
    desk.expect(module.solver, 0.25, "kept")


def test_an_edited_constant_never_passes_in_silence(desk):
    text = "SHARE = {}\n" + SOLVER.format("SHARE")
    module = desk.load("my_solver", text.format(0.5))
    desk.write("my_solver", text.format(0.25))
    with pytest.warns(UserWarning, match=r"says SHARE = 0\.25, but 0\.5 is used"):
        desk.expect(module.solver, 0.5, "here", jobs=1)
    desk.expect(importlib.reload(module).solver, 0.25, "here", jobs=1)
    desk.write("my_solver", text.format(0.125))
    with pytest.raises(InputError, match="has changed"):
        desk.expect(module.solver, 0.125)


def test_a_reload_that_finds_stale_bytecode_is_refused(desk, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    for share in (0.5, 0.2):  # the same size, in the same second
        os.utime(desk.write("my_solver", f"SHARE = {share}\n" + SOLVER.format("SHARE")), (9, 9))
        module = importlib.reload(importlib.import_module("my_solver"))
    assert module.SHARE == 0.5
    with pytest.raises(InputError, match="__pycache__"):
        desk.expect(module.solver, 0.2, jobs=1)


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_edit_while_the_sweep_runs_does_not_reach_it(desk, jobs):
    file = desk.write("my_helper", "SHARE = 0.5")
    late = f"""
def late():
    with open({str(file)!r}, "w") as file:
        file.write("SHARE = 0.25")
    import my_helper
    return my_helper.SHARE
"""
    solver = desk.load("my_solver", late + SOLVER.format("late()")).solver
    desk.expect(solver, 0.5, "here" if jobs == 1 else "workers", jobs=jobs)
    importlib.reload(sys.modules["my_helper"])
    desk.expect(solver, 0.25)


def test_each_chunk_gets_a_scripts_state_afresh_whichever_worker_takes_it(desk):
    beam, shares = desk.load("my_helper", "").beam, [0.25, 0.5]
    # Three points on two workers: one of them must take a second chunk.
    schemes = [lambda scenario, paths: beam(scenario, shares.pop())]
    result = sixdma.sweep(ONE, "users", [1, 1, 1], schemes, draws=1, jobs=2)
    assert_allclose(result.rates.ravel(), rates(0.5)[0])


def test_a_chunk_that_fails_in_a_worker_is_computed_here(desk, capsys):
    share = f"{{{os.getpid()}: 0.5}}[os.getpid()]"
    desk.expect(desk.load("my_solver", SOLVER.format(share)).solver, 0.5, "here")
    assert "in this process, not in workers: KeyError" in capsys.readouterr().err


def test_a_dask_worker_with_its_own_copy_of_the_module_runs_ours(desk):
    from distributed import Client, LocalCluster

    solver = desk.load("my_solver", SOLVER.format(0.5)).solver
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        client.run(exec, "import my_solver", {})
        desk.expect(solver, 0.5, scheduler=cluster.scheduler_address)
        solver = desk.load("my_solver", SOLVER.format(0.25)).solver
        desk.expect(solver, 0.25, scheduler=cluster.scheduler_address)


def test_a_script_with_classes_of_its_own_resumes_under_any_name_and_hash_seed(desk):
    text = """
import abc, dataclasses, enum, typing
class Base(abc.ABC): pass
class Mode(enum.Enum):
    HALF = 0.5
class Pair(typing.NamedTuple):
    mode: Mode
@dataclasses.dataclass
class Rule(Base):
    pair: Pair = Pair(Mode.HALF)
    tags: set = dataclasses.field(default_factory=lambda: TAGS)
    def share(self): return self.pair.mode.value * ("a" in {"a", "b", "c"}) * ("x" in self.tags)
TAGS = set("uvwxyz")
""" + SOLVER.format("Rule().share()")
    text += """
run = sixdma.sweep(sixdma.Scenario(), "users", [1], [solver], draws=2, jobs=1, out="out")
print(*run.rates.ravel())
"""
    for seed, calls in [(1, 2), (2, 0)]:  # as a notebook's cell has a new file after a restart
        script = desk.write(f"cell{seed}", "\n" * seed + text)
        done = python(script, cwd=desk.folder, env=os.environ | {"PYTHONHASHSEED": str(seed)})
        assert_allclose([*map(float, done.stdout.split())], rates(0.5), err_msg=done.stderr)
        assert len(desk.calls()) == calls


def test_a_cell_is_the_same_solver_under_another_file_name():
    keys = []
    for cell, share in enumerate([0.5, 0.5, 0.25]):
        exec(compile("\n" * cell + SOLVER.format(share), f"{cell}.py", "exec"), space := {})
        keys.append(own_code(space["solver"]))
    assert keys[0] == keys[1] != keys[2]


class Louder(Scenario):
    boost = 10

    def draw(self, seed=0, draws=None):
        paths = super().draw(seed, draws)
        return sixdma.Paths(paths.directions, self.boost * paths.gains, paths.polarizations)


class Higher(Louder):
    boost = property(lambda self: 30 / self.carrier_ghz)


def test_a_subclass_of_scenario_has_chunks_of_its_own(tmp_path):
    def mean(scenario):
        options = {"draws": 4, "jobs": 1, "out": tmp_path}
        return sixdma.sweep(scenario, "power_dbm", [10], ["6dma"], **options).mean.item()

    assert mean(Scenario()) == pytest.approx(8.817, abs=5e-4)
    louder = Louder()
    assert mean(louder) == pytest.approx(25.223, abs=5e-4)
    louder.boost = 1
    assert mean(louder) == pytest.approx(8.817, abs=5e-4)


def test_points_that_only_a_subclass_tells_apart_are_not_merged():
    result = sixdma.sweep(Higher(), "carrier_ghz", [30, 3], [FIXED], draws=2, jobs=2)
    for found, each in zip(result[FIXED], [Scenario(), Louder()], strict=True):
        assert_allclose(found, sixdma.solve(Scenario(), each.draw(0, 2), FIXED).sum_rate)


@dataclass(frozen=True)
class Stronger(Element):
    peak = property(lambda self: 10 * Element().peak)


class Hasty(Settings):
    def unit(self, starting_rate):
        return 1e9


@pytest.mark.parametrize(
    "change", [(Stronger(), Settings(scale_free=True)), (Element(), Hasty(scale_free=True))]
)
def test_subclasses_of_element_and_settings_have_chunks_of_their_own(tmp_path, change):
    found = []
    for element, settings in [(Element(), Settings(scale_free=True)), change]:
        scenario = Scenario(element=element)
        point = Point(scenario, "6dma", "paper", settings, 1, 0)
        found.append(run([point], 1, jobs=1, out=tmp_path)[0].item())
        assert found[-1] == sixdma.solve(scenario, scenario.draw(), settings=settings).sum_rate
    assert found[0] != found[1]


def test_solve_runs_the_reloaded_solver_in_its_workers(desk):
    for share in (0.5, 0.25):
        solver = desk.load("my_solver", SOLVER.format(share)).solver
        result = sixdma.solve(ONE, ONE.draw(0, 2), solver=solver, jobs=2)
        assert_allclose(result.sum_rate, rates(share))
        assert os.getpid() not in desk.calls()
