import pytest

from sixdma import Element, InputError, Scenario, read_scenario

CLEAN = """# a site
noise_dbm = -85.5
subarrays = [3, 1]
[element]
pattern = "cosine"
kappa = 6
"""
FORMS = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "cp1252": CLEAN.replace("a site", "café, 20°").encode("cp1252"),
    "cp932": CLEAN.replace("a site", "基地局、屋上").encode("cp932"),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "typography": CLEAN.replace("-", "−").replace('"cosine"', "“cosine”").encode(),
    "upper case": CLEAN.upper().encode(),
    "quoted numbers": CLEAN.replace("-85.5", '"-85.5"').replace("3", '"3"').encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_scenario_as_people_save_it_reads_like_a_clean_one(tmp_path, form):
    (file := tmp_path / "site.toml").write_bytes(FORMS[form])
    expected = Scenario(noise_dbm=-85.5, subarrays=(3, 1), element=Element("cosine", 6))
    assert read_scenario(file) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("noise_dbm", "noise_db", "line 2: Unknown key 'noise_db'. Did you mean 'noise_dbm'"),
        ("kappa", "kapa", "line 6: Unknown key 'kapa'. Did you mean 'kappa'"),
        ("-85.5", "-85,5", "line 2: not valid TOML.*decimal point"),
        ("-85.5", "nan", "line 2: noise_dbm must be from"),
        ("-85.5", '"1,000"', "line 2: noise_dbm must be a number"),
        ("[3, 1]", "[0, 1]", "line 3: subarrays must be at least 1"),
        ("[3, 1]", "[3000, 3000]", "line 3: .*over the limit"),
        ("kappa = 6", "kappa = 6\nKappa = 7", "kappa is given twice"),
        ("cosine", "horn", "line 5: Unknown element.*'horn'"),
        ("[3, 1]", "[" * 5000, "not valid TOML"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_names_the_file_the_line_and_the_cause(tmp_path, old, new, message):
    (file := tmp_path / "site.toml").write_text(CLEAN.replace(old, new))
    with pytest.raises(InputError, match=rf"site\.toml.*{message}"):
        read_scenario(file)


def test_an_empty_file_is_the_default_with_a_warning(tmp_path):
    (file := tmp_path / "site.toml").touch()
    with pytest.warns(UserWarning, match="sets nothing"):
        assert read_scenario(file) == Scenario()
