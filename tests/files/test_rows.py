"""Which rows of a table are paths, and whose."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sixdma import InputError, Paths, Scenario, read_paths, solve, write_paths
from tests.conftest import TRACED

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

FAULTS = TRACED / "faults"
HEADER = "user,zenith_deg,azimuth_deg,gain_db,phase_deg"


@pytest.fixture
def read(tmp_path):
    def read(*lines, **options):
        (tmp_path / "site.csv").write_text("\n".join(lines))
        return read_paths(tmp_path / "site.csv", **options)

    return read


def rate(paths):
    return solve(Scenario(), paths, solver="joint").sum_rate


def one_path_rate(gain_db):
    """Sixteen dipoles of gain 1.5 in phase, with 10 dBm over a noise of -80 dBm."""
    return np.log2(1 + 16 * 1.5 * 10 ** ((90 + gain_db) / 10))


def test_two_masts_are_refused_with_the_choice():
    with pytest.raises(InputError, match=r"line 1: tx holds \['1', '2'\].*--transmitter"):
        read_paths(FAULTS / "two_masts.csv")


@pytest.mark.parametrize(("transmitter", "gain_db"), [(1, -95), ("2", -75)])
def test_a_chosen_mast_has_its_own_rate(transmitter, gain_db):
    paths = read_paths(FAULTS / "two_masts.csv", transmitter=transmitter)
    assert_allclose(rate(paths), one_path_rate(gain_db), atol=1e-4)


@pytest.mark.parametrize(
    "name",
    [
        "TX",
        "Tx ID",
        "txIndex",
        "Transmitter",
        "bs_idx",
        "Base station",
        "gNB",
        "Cell ID",
        "tx_set",
        "Tx point",
        "tx_ind",
        "PCI",
    ],
)
def test_a_transmitter_column_is_known_by_its_usual_names(read, name):
    lines = [f"{HEADER},{name}", "a,90,0,-20,0,north", "a,90,0,-40,0,south", "b,90,0,0,0,north"]
    with pytest.raises(InputError, match=r"north.*south.*cannot be merged"):
        read(*lines)
    south = read(*lines, transmitter="south")
    assert south.labels == ("a",)
    assert_allclose(south.gains, [[0.01]])


def test_masts_are_told_apart_by_their_positions_if_they_have_no_names(read):
    lines = [f"{HEADER},tx_x,Tx Y (m)", "a,90,0,-20,0,0,0", "b,90,0,-40,0,0,120"]
    with pytest.raises(InputError, match=r"'0/0', '0/120'.*cannot be merged"):
        read(*lines)
    assert_allclose(read(*lines, transmitter="0/120").gains, [[0.01]])
    assert_allclose(read(*lines[:2], "b,90,0,-40,0,0,0").gains, [[0.1], [0.01]])


def test_zero_padding_and_radians_under_a_name_in_degrees_are_doubted(read):
    with pytest.warns(UserWarning, match="2 paths of all zeros"):
        read(HEADER, "a,90,0,-80,0", "a,0,0,0,0", "b,0,0,0,0")
    with pytest.warns(UserWarning, match="end the names in _rad"):
        read(HEADER, *(f"{k},1.{k},-{k / 2},-80,3.1" for k in range(8)))
    read(HEADER, *(f"{k},1.{k},-{k / 2},-80,31" for k in range(8)))


def test_masts_with_users_of_their_own_are_not_merged_either(read):
    rows = ["a,90,0,0,0,1", "b,90,0,0,0,2"]
    with pytest.raises(InputError, match="cannot be merged"):
        read(f"{HEADER},tx", *rows)
    with pytest.warns(UserWarning, match="site holds.*Are these transmitters"):
        assert read(f"{HEADER},site", *rows).labels == ("a", "b")


@pytest.mark.parametrize("options", [{}, {"transmitter": 1}])
def test_one_mast_needs_naming_only_once(read, options):
    paths = read(f"{HEADER},tx,tx_power", "a,90,0,0,0,1,10", "a,90,0,-20,0,,20", **options)
    assert_allclose(paths.gains, [[1, 0.1]])


@pytest.mark.parametrize(
    ("message", "column", "cells"),
    [
        (r"line 1: there is no transmitter 1: tx holds \['2', '3'\]", "tx", "23"),
        ("line 1: there is no transmitter 1: no column", "note", "12"),
        ("line 4: the transmitter is empty", "tx", "12 "),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(read, message, column, cells):
    with pytest.raises(InputError, match=message):
        read(f"{HEADER},{column}", *(f"a,90,0,0,0,{cell}" for cell in cells), transmitter=1)


def test_a_repeated_row_counts_once():
    with pytest.warns(UserWarning, match="line 3 repeats line 2"):
        paths = read_paths(FAULTS / "duplicate_row.csv")
    assert_allclose(rate(paths), np.log2(25), atol=1e-4)


def test_repeats_are_found_by_value_and_reported_together(read):
    rows = ["0,a,90,0,0,0", "1,b,90,0,0,0", "2,a,90.0,0,0e0,0", "3,b,90,0,0,0"]
    with pytest.warns(UserWarning, match=r"line 4 repeats line 2 \(2 rows") as caught:
        assert_allclose(read(f",{HEADER}", *rows).gains, [[1], [1]])
    assert len(caught) == 1


def test_fillers_and_rows_that_differ_elsewhere_are_no_repeats(read):
    rows = ["a,90,0,0,0,10", "a,90,0,0,0,20", *["a,0,0,-999,0,0"] * 2]
    assert_allclose(read(f"{HEADER},delay_ns", *rows).gains, [[1, 1, 0, 0]], atol=1e-40)


@pytest.mark.parametrize("gains", [[1j, 1j, 2], [0, 0, 2]])
def test_equal_paths_are_read_back_as_they_were_written(tmp_path, gains):
    write_paths(tmp_path / "a.csv", Paths([[[0, 1, 0]] * 3], [gains], [[[0, 0, -1]] * 3]))
    assert_allclose(read_paths(tmp_path / "a.csv").gains, [gains], atol=1e-15)
    assert ("path" in (tmp_path / "a.csv").read_text()) == (gains[0] != 0)


@pytest.mark.parametrize(("unit", "turn"), [("deg", 360), ("rad", 2 * np.pi)])
def test_a_lag_grows_with_the_length_of_the_path(read, unit, turn):
    wavelengths = np.array([1000.25, 1370.6])
    header = HEADER.replace("phase_deg", f"phase_lag_{unit}")
    paths = read(header, *(f"a,90,0,0,{turn * d}" for d in wavelengths))
    received = np.exp(-2j * np.pi * wavelengths)
    assert_allclose(paths.gains[0], received.conj(), atol=1e-10)


def test_a_lag_beside_a_phase_is_not_read(read):
    with pytest.warns(UserWarning, match="phase_lag_deg is not read"):
        assert_allclose(read(f"{HEADER},phase_lag_deg", "a,90,0,0,90,?").gains, [[-1j]])


def test_a_row_without_values_is_padding():
    paths = read_paths(FAULTS / "padded.csv")
    assert paths.labels == ("1", "2")
    assert_allclose(paths.gains, [[10**-4.5 * np.exp(-1j * np.pi / 18)], [0]])
    assert_allclose(rate(paths), np.log2(25), atol=1e-4)


def test_padding_may_be_nan_but_not_in_part(read):
    assert read(f"{HEADER},path", "a,NaN,NaN,nan,NA,1", "b, ,,,,1").gains.tolist() == [[0], [0]]
    with pytest.raises(InputError, match="line 3: zenith_deg is empty"):
        read(HEADER, "a,,,,", "a,,,-90,")


def test_a_footer_is_not_taken_for_padding_in_silence(read):
    with pytest.warns(UserWarning, match="'Exported on Monday' was read as a user with no path"):
        read(HEADER, "bus stop,90,0,0,0", "far corner,,,,", "Exported on Monday,,,,")


def test_a_row_of_units_is_not_taken_for_a_transmitter(read):
    with pytest.raises(InputError, match="line 2: zenith_deg is 'deg'"):
        read(f"tx,{HEADER}", "-,-,deg,deg,dB,deg", "1,a,90,0,0,0")


def test_a_foreign_header_is_quoted_beside_the_columns_that_are_needed():
    found = r"line 1: the header 'Run,Received Power \(dBm\),.*Elevation AoD \(degree\)'"
    with pytest.raises(InputError, match=f"{found}.*user.*zenith_deg.*azimuth_deg.*gain_db"):
        read_paths(FAULTS / "foreign_header.csv")


def test_a_position_may_stand_on_any_of_its_users_rows(read):
    rows = "a,90,60,-80,0,,", "b,90,70,-80,0,5,6", "a,90,80,-80,0,1.5,2", "a,90,90,-80,0,1.50,2"
    assert_allclose(read(f"{HEADER},x_m,y_m", *rows).positions, [[1.5, 2, np.nan], [5, 6, np.nan]])


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ('b,90,70,-80,0,"1,200.5",6', "line 3: x_m is '1,200.5', not a number"),
        ("b,90,70,-80,0,5,6 m", "line 3: y_m is '6 m', not a number"),
        ("a,90,70,-80,0,5,2", "line 3: x_m is '5', but user 'a' was at 1.5"),
    ],
)
def test_a_doubtful_position_is_named_and_costs_no_path(read, row, said):
    with pytest.warns(UserWarning, match=said):
        paths = read(f"{HEADER},x_m,y_m", "a,90,60,-80,0,1.5,2", row)
    assert np.count_nonzero(paths.gains) == 2 and paths.positions[0, 0] == 1.5
