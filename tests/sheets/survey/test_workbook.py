import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.workbooks import assert_libreoffice_agrees, long_table, type_in
from xlfish.book.file import FileBook
from xlfish.cells import Area
from xlfish.formats.lowestoft import read_fleets
from xlfish.methods import survey
from xlfish.methods.survey.simulate import cod_like
from xlfish.report import Report
from xlfish.sheets.survey import example, layout

PICTURE = Area("Map", 5, 8, 52, 44)
QUICK = ("--set", "survey_key=length", "--set", "survey_use_space=no")


@pytest.fixture
def path(made_once, tmp_path):
    return shutil.copy(made_once("survey", run=("fit",)), tmp_path / "survey.xlsx")


def status(xlfish, path):
    return xlfish("show", path, "survey_status").out.strip('"\n')


def test_the_settings_are_those_of_the_science():
    options = [value.kind.options for value in (layout.KEY, layout.FAMILY, layout.MODEL)]
    assert options == [survey.KEYS, survey.FAMILIES, survey.MODELS]
    assert set(layout.TERMS) == set(survey.TERMS)


@pytest.mark.slow
def test_the_example_finds_its_truth(path):
    truth, index = cod_like(example.SEED).strength, long_table(path, "survey_index_by_age").set_index("year")
    errors = np.log(index / truth)
    errors = (errors - errors.mean()).to_numpy().ravel() / long_table(path, "survey_index").se_log
    assert 0.5 < errors.std() < 1.3
    assert set(long_table(path, "survey_verdict").result) == {"passed"}
    assert (long_table(path, "survey_external_consistency").correlation > 0.6).all()


@pytest.mark.slow
def test_the_settings_and_a_pasted_grid_reach_the_model(xlfish, path):
    points = [[1.0, 56.0, 60.0, 2.0, "west"], [3.0, 56.5, 70.0, 5.0, "east"], [4.0, 57.0, 80.0, 1.0, None]]
    type_in(path, "survey_grid", 1, 0, points)
    chosen = {"key": "length", "family": "lognormal", "model": "maximal", "cutoff": 0.5, "reference_duration": 60}
    others = {"use_ship": "no", "valid_hauls": "v; I", "class_width": 40, "plus_group": "no", "reference_hour": 3}
    xlfish("run", path, *(f"--set=survey_{name}={value}" for name, value in (chosen | others).items()))

    made = cod_like(example.SEED)
    settings = survey.Settings(
        (1, 4), False, ("V", "I"), class_width_mm=40, without=frozenset({"ship"}), reference_hour=3, **chosen
    )
    hauls, lengths = survey.Hauls.from_columns(made.hauls), survey.Lengths.from_columns(made.lengths)
    at_age = survey.numbers_at_age(
        survey.select(hauls, lengths, survey.Fish.from_columns(made.fish), settings, Report()), settings
    )
    grid = survey.Grid.from_columns(dict(zip(layout.GRID.headings, zip(*points, strict=True), strict=True)))
    found, expected = long_table(path, "survey_index"), survey.fit_index(hauls, at_age, settings, grid)
    assert list(found.area.unique()) == ["all", "east", "west"]
    for heading in ("index", "se_log", "lower", "upper", "se_log_total"):
        assert_allclose(found[heading], getattr(expected, heading).ravel(), rtol=1e-9)


@pytest.mark.slow
def test_the_map_and_the_key_follow_their_drop_downs(office, path):
    for name, value in (("map_year", 2015.0), ("map_age", 3.0), ("key_year", 2014.0)):
        type_in(path, f"survey_{name}", 0, 0, [[value]])
    book = FileBook.open(path)
    assert book.read(book.names()["survey_status"])[0][0].startswith("Done")
    picture = np.array([[cell or np.nan for cell in row] for row in book.read(PICTURE)])
    cells = picture[:48:4, :40:4]  # 12 by 10 cells, four pixels a side, each with one grid point
    index = long_table(path, "survey_index").set_index(["year", "age"])["index"]
    assert np.nansum(cells) == pytest.approx(index[2015, 3])
    grid = long_table(path, "survey_grid_used")
    filled = {
        (11 - int((north - 55) / 0.25), int(east / 0.5))
        for east, north in zip(grid.longitude, grid.latitude, strict=True)
    }
    assert set(map(tuple, np.argwhere(~np.isnan(cells)).tolist())) == filled
    assert book.read(PICTURE.part(-1, 4))[0] + book.read(PICTURE.part(46, -1))[0] == ["0.5°E", "55°N"]
    assert [row[0] for row in book.read(Area("Map", 8, 2, 7))[::3]] == ["100 or more", "30 to 100", "10 to 30"]

    key = long_table(path, "survey_keys").query("year == 2014").drop(columns="year")
    beside = book.names()["survey_key_year"].part(0, 6)
    assert book.read(beside) == [["Proportion at age in 2014"]]
    assert_allclose(book.read(beside.part(2, 0, *key.shape)), key)
    assert_libreoffice_agrees(office, path)


@pytest.mark.slow
def test_further_results_stay_until_the_inputs_change(xlfish, path):
    xlfish("run", path, "bootstrap", "retro", "compare", *QUICK, "--set", "survey_replicates=20")
    index = long_table(path, "survey_index").set_index(["year", "age"])["index"]
    logs = np.log(long_table(path, "survey_draws").query("year == 2016").drop(columns=["replicate", "year"]))
    assert_allclose(long_table(path, "survey_bootstrap").query("year == 2016").se_log, logs.std())
    for row in long_table(path, "survey_correlations").query("year == 2016").itertuples():
        assert row.correlation == pytest.approx(logs[row.age].corr(logs[row.other_age]))
    ends = long_table(path, "survey_retro").query("year == last_year").set_index(["year", "age"])["index"]
    assert len(ends) == 5 * 4
    assert_allclose(long_table(path, "survey_rho").rho, (ends / index - 1).groupby("age").mean())
    compared = long_table(path, "survey_comparison")
    assert_allclose(
        compared.query("model == 'static' and family == 'gamma'").aic, long_table(path, "survey_criteria").aic
    )
    assert_allclose(compared.delta_aic, compared.aic - compared.groupby("age").aic.transform("min"))

    type_in(path, "survey_lengths", 5, 3, [[77.0]])
    assert status(xlfish, path).startswith("Inputs changed since this run (survey_lengths)")
    assert "The bootstrap was of other inputs, and has been cleared" in xlfish("run", path).err
    for name in ("bootstrap", "correlations", "draws", "retro", "rho", "chart_retro", "comparison"):
        assert long_table(path, f"survey_{name}").empty
    assert not xlfish("show", path, "survey_retro_outcome").out.strip('"\n')


@pytest.mark.slow
def test_an_age_absent_in_a_year_is_zero_told_and_exported_as_missing(xlfish, refused, path, tmp_path):
    fish = long_table(path, "survey_fish")
    ages = fish.age.mask(fish.haul.str.startswith("2015") & (fish.age == 4), 3)
    type_in(path, "survey_fish", 1, 3, [[age] for age in ages])
    zero = type_in(path, "survey_other_index", 2, 2, [[0.0]])
    assert "Inputs changed since this run (survey_fish, survey_other_index)" in refused("run", path, "export")
    told = xlfish("run", path, "fit", *QUICK).err
    assert "Index!J18: The index of age 4 is zero in 2015" in told
    assert f"{zero}: The other index of age 2 is zero in 2013" in told
    assert "Failed checks: Ages present" in status(xlfish, path)
    assert list(long_table(path, "survey_consistency").zeros) == [0, 0, 1]
    assert list(long_table(path, "survey_external_consistency").zeros) == [0, 1, 0, 1]
    index = long_table(path, "survey_index").set_index(["year", "age"])
    assert index["index"][2015, 4] == 0 and np.isnan(index.se_log[2015, 4])

    assert "(-1): 1 value" in xlfish("run", path, "export", "--out", tmp_path / "out").out
    (fleet,) = read_fleets((tmp_path / "out" / "survey_tuning.dat").read_text(), "", Report())
    assert (fleet.years, fleet.ages, fleet.season) == (range(2013, 2021), range(1, 5), (0, 0.25))
    np.testing.assert_equal(fleet.values, index["index"].replace(0, np.nan).unstack().to_numpy())
    assert "Choose from all" in refused("run", path, "export", "--set", "survey_export_area=north")


@pytest.mark.slow
def test_pasted_tables_give_what_imported_ones_do(xlfish, refused, path, tmp_path):
    xlfish("run", path, "rebuild", "--set", "survey_keep_data=no", "--out", empty := tmp_path / "empty.xlsx")
    assert "The table of hauls is empty" in refused("run", empty)
    assert "There is no index to export" in refused("run", empty, "export")
    book, source = FileBook.open(empty), FileBook.open(path)
    for name in ("survey_all_hauls", "survey_lengths", "survey_fish"):
        rows = source.read(source.names()[name])[:0:-1]
        book.write(book.names()[name].part(1, 0, len(rows), len(rows[0])), rows)
    empty.write_bytes(book.to_bytes())
    xlfish("run", empty)
    assert_allclose(*(long_table(one, "survey_index")["index"] for one in (empty, path)), rtol=1e-6)
    assert status(xlfish, empty).startswith("Done")
    type_in(empty, "survey_all_hauls", 200, 2, [["Puffin"]])
    assert status(xlfish, empty).startswith("Inputs changed since this run (survey_all_hauls)")


@pytest.mark.slow
def test_other_ages_need_a_rebuild(xlfish, refused, path, tmp_path):
    assert "built for 1 to 4. Press Rebuild" in refused("run", path, "--set", "survey_ages=2,2")
    xlfish("run", path, "rebuild", "fit", *QUICK, "--set", "survey_ages=2,2", "--out", new := tmp_path / "new.xlsx")
    assert list(long_table(new, "survey_index").age) == [2] * 8
    assert long_table(new, "survey_fish").equals(long_table(path, "survey_fish"))


@pytest.mark.parametrize(
    ("name", "down", "right", "rows", "words"),
    [
        ("all_hauls", 9, 0, [["2013-H01"]], "A second row for haul 2013-H01 (the first is at Hauls!A5)"),
        ("all_hauls", 9, 6, [[95.0]], "latitude must be a number from -90 to 90"),
        ("fish", 700, 3, [["old"]], 'age must be a whole number from 0 to 200, but found the text "old"'),
        ("grid", 1, 2, [[None, 1.0]], "This point has no depth"),
        ("other_index", 2, 0, [[2013.0, 1.0]], "A second row for year 2013, age 1"),
    ],
)
def test_bad_cells_are_named(refused, path, name, down, right, rows, words):
    place = type_in(path, f"survey_{name}", down, right, rows)
    assert f"{place}: {words}" in refused("run", path, "check")


def test_a_mangled_rectangle_is_told(xlfish, path):
    place = type_in(path, "survey_all_hauls", 1, 4, [[40e9, -0.5, 55.7]])
    assert f"{place}: Excel has turned the rectangle into a number" in xlfish("run", path, "check").err
