import gc
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import sixdma
from sixdma import Curve, InputError, Scenario, Settings, solve
from sixdma.experiments import statistics, store
from sixdma.experiments.point import Point

FIXED = "sub-connected-fixed"


def sweep(field="power_dbm", values=(0,), schemes=(FIXED,), **options):
    options = {"draws": 30, "jobs": 1, "progress": False} | options
    return sixdma.sweep(Scenario(), field, values, schemes, **options)


@pytest.fixture
def computed(monkeypatch):
    """The scheme and number of every draw that is really solved."""
    log, compute = [], Point.compute

    def logged(point, draws, given):
        log.extend((point.scheme, i) for i in draws)
        return compute(point, draws, given)

    monkeypatch.setattr(Point, "compute", logged)
    return log


def test_every_entry_is_what_solve_gives_for_that_draw():
    result = sweep("rotation_deg", np.array([0, 30]), list(sixdma.SCHEMES), draws=3, seed=4)
    for i, zeta in enumerate([0, 30]):
        scenario = Scenario(rotation_deg=zeta)
        for name in sixdma.SCHEMES:
            assert_array_equal(result[name][i], solve(scenario, scenario.draw(4, 3), name).sum_rate)


@pytest.mark.parametrize(("users", "paths"), [(1, 1), (3, 5), (11, 10)])
def test_a_draws_rates_do_not_depend_on_its_chunk_and_are_the_models(users, paths):
    scenario = sixdma.Scenario(
        users=users, paths=paths, polarization="circular", antennas=(3, 1), facing_deg=70,
        downtilt_deg=8, element=sixdma.Element(slant_deg=30),
    )  # fmt: skip
    settings = sixdma.Settings(max_iterations=10)
    for scheme in ("6dma", "fully-connected-fixed", "unpolarized"):
        point = Point(scenario, scheme, "paper", settings, 1.0, 0, served=True, users=users)
        whole = point.compute(range(7))
        parts = [point.compute(part) for part in (range(1), range(1, 3), range(3, 7))]
        assert whole.tolist() == np.concatenate(parts).tolist()
        alone = sixdma.solve(scenario, draws := scenario.draw(0, 7), scheme, settings=settings)
        assert np.array_equal(whole[:, 2:], alone.rates)
        assert np.allclose(whole[:, 2:], sixdma.evaluate(scenario, draws, alone), atol=1e-10)


@pytest.mark.parametrize("largest", [1.5, 4])  # below and above the default D
def test_a_point_that_ignores_the_swept_value_is_computed_once(computed, largest):
    result = sweep("region_wavelengths", [0, largest, 1], [FIXED, "6dma"], draws=2)
    assert [name for name, _ in computed].count(FIXED) == 2 and len(computed) == 2 + 6
    widest = Scenario(region_wavelengths=largest)
    assert_array_equal(result[FIXED][0], solve(widest, widest.draw(0, 2), FIXED).sum_rate)


def test_the_tables_are_ready_for_pandas():
    result = sweep("antennas", [(1, 1), (2, 1)], [FIXED, "fully-digital-fixed"], draws=5)
    groups = pd.DataFrame(result.table()).groupby(["antennas", "scheme"], sort=False).sum_rate
    summary = pd.DataFrame(result.summary())
    expected = stats.t.interval(0.95, 4, groups.mean(), groups.sem())
    assert_allclose([summary.low, summary.high], expected)
    assert list(zip(summary.antennas, summary.scheme, strict=True)) == list(groups.mean().index)


def test_the_interval_of_a_gain_covers_the_truth_95_times_in_100():
    rng, hits = np.random.default_rng(0), 0
    for _ in range(2000):
        base = rng.gamma(6, size=100)
        estimate = statistics.gain(1.2 * base + rng.normal(size=100), base)
        hits += estimate.low < 0.2 < estimate.high
    assert 0.935 < hits / 2000 < 0.965


@pytest.mark.parametrize(
    ("low", "high", "word"), [(0, 4, "holds"), (2, 9, "cannot tell"), (4, 9, "does not hold")]
)
def test_a_verdict_follows_from_the_interval(low, high, word):
    assert statistics.verdict(statistics.Estimate(2, 1, 3), low, high) == word


def make_solver(iterations):
    def mine(scenario, paths):
        return solve(scenario, paths, settings=Settings(max_iterations=iterations))

    return mine


def test_an_own_solver_is_rated_on_the_same_draws_in_other_processes():
    same = Curve("same", settings=Settings(max_iterations=2))
    result = sweep(schemes=[make_solver(2), same], draws=3, jobs=2)
    assert_allclose(result["mine"], result["same"], rtol=1e-10)
    with pytest.raises(InputError, match="mine, draw 0: Not feasible for sub-connected-fixed"):
        sweep(schemes=[Curve("cheat", FIXED, make_solver(2))], draws=3, jobs=2)  # one chunk


def test_an_own_solver_is_kept_until_what_it_closes_over_changes(tmp_path, computed):
    for iterations, solved in [(1, [0, 1]), (1, [0]), (2, [0, 0, 1])]:  # draw 0 is the check
        computed.clear()
        sweep(schemes=[make_solver(iterations)], draws=2, out=tmp_path)
        assert [i for _, i in computed] == solved


def test_more_draws_compute_only_the_new_ones(tmp_path, computed):
    sweep(draws=20, out=tmp_path)
    longer = sweep(draws=60, out=tmp_path)
    assert_array_equal(sweep(draws=7, out=tmp_path).rates, longer.rates[..., :7])
    assert [i for _, i in computed] == list(range(60))
    assert_array_equal(longer.rates, sweep(draws=60).rates)


@pytest.mark.parametrize(
    "change",
    [{"seed": 1}, {"values": [1]}, {"solver": "joint"}, {"settings": Settings(tolerance=1)}],
)
def test_other_parameters_do_not_find_old_chunks(tmp_path, computed, change):
    sweep(draws=2, out=tmp_path)
    sweep(draws=2, out=tmp_path, **change)
    assert len(computed) == 4


@pytest.mark.parametrize("damage", ["cut", "flipped", "emptied", "swapped"])
def test_a_damaged_chunk_is_computed_again(tmp_path, computed, damage):
    whole = sweep(draws=50, out=tmp_path)
    first, second = sorted(tmp_path.rglob("*.chunk"))
    data = second.read_bytes()
    flipped = data[:99] + bytes([data[99] ^ 1]) + data[100:]
    second.write_bytes(
        {"cut": data[:-8], "flipped": flipped, "emptied": b"", "swapped": first.read_bytes()}[
            damage
        ]
    )
    assert_array_equal(sweep(draws=50, out=tmp_path).rates, whole.rates)
    assert [i for _, i in computed[50:]] == list(range(25, 50))


def test_working_memory_does_not_grow_with_the_draws(tmp_path, monkeypatch, request):
    def save(*arguments, real=store.save):
        """Empty the interpreter's own caches, which fill at random, after each chunk."""
        sys._clear_type_cache()
        gc.collect()
        real(*arguments)

    def peak(draws):
        tracemalloc.start()
        sweep(draws=draws, settings=Settings(max_iterations=1), out=tmp_path / str(draws))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1000)  # fills the cache of paths, which holds no later draws
    monkeypatch.setattr(store, "save", save)
    gc.freeze()  # so that collecting is quick
    request.addfinalizer(gc.unfreeze)
    # A draw's paths alone are 2 kB, and its design 2 kB more. Its four users' rates are
    # part of the result.
    assert peak(2100) - peak(100) - 2000 * (4 * 8) < 2000 * 50


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"field": "power"}, "power_dbm"),
        ({"values": []}, "values"),
        ({"schemes": [FIXED, FIXED]}, "same label"),
        ({"schemes": ["nope"]}, "nope"),
        ({"draws": 0}, "draws"),
        ({"draws": 10**10}, "limit"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_senseless_sweep_is_named(arguments, named):
    with pytest.raises(InputError, match=named):
        sweep(**arguments)
