"""Each fault names its cell and leaves the file as it was; each oddity gets its warning."""

import pytest

from tests.support.workbooks import Opened, stored


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "down", "right", "value", "words"),
    [
        ("stam_catch", 3, 5, "lots", 'found the text "lots"'),
        ("stam_catch", 3, 5, "#DIV/0!", "found the error #DIV/0!"),
        ("stam_catch", 3, 5, -4, "negative value -4"),
        ("stam_catch", 3, 5, True, "found TRUE"),
        ("stam_catch", 3, 5, "1,234", "could mean 1.234 or 1234"),
        ("stam_catch", 3, 5, "=MYMACRO(1)", "only Excel can calculate"),
        ("stam_catch", 3, 0, 1985, "second row for year 1985"),
        ("stam_catch", 3, 0, None, "no year"),
        ("stam_catch", 18, 0, 2002, "Press Rebuild"),
        ("stam_catch", 0, 15, 15, "Press Rebuild"),
        ("stam_survey", 2, 3, "#N/A", "found the error #N/A"),
        ("stam_maturity", 2, 9, 85, "from 0 to 1"),
        ("stam_m", 2, 9, 0, "above 0"),
        ("stam_sigma", 4, 0, 0, "sigma must be a number above 0, but found 0"),
        ("stam_sigma", 4, 0, None, "Age 5 has a catch but no sigma"),
        ("stam_rho", 0, 0, None, "no rho"),
        ("stam_surveys", 1, 1, 3, "from 0 to 1"),
        ("stam_surveys", 1, 3, 12, "Press Rebuild"),
        ("stam_replicates", 0, 0, 10**7, "from 2 to 100000"),
        ("stam_seed", 0, 0, None, "is empty"),
        ("stam_convention", 0, 0, "best", "recommended or paper"),
        ("stam_fbar_ages", 0, 0, 12, "Swap them"),
        ("stam_power_ages", 0, 1, None, "is empty"),
        ("stam_years", 0, 0, 1990, "Press Rebuild"),
        ("stam_parameters", 3, 0, "=12+0", "holds a formula"),
        ("stam_parameters", 3, 0, "twelve", "must be a number"),
    ],
)
def test_a_bad_cell_is_named(refused, example, name, down, right, value, words):
    with Opened(example) as book:
        book.cell(name, down, right).value = value
    assert any(
        f"{book.place(name, down, right)}: " in line and words in line for line in refused("run", example).splitlines()
    )


def test_all_problems_are_told_together(refused, example):
    with Opened(example) as book:
        book.cell("stam_catch", 1, 3).value = -1
        book.cell("stam_landings", 2, 1).value = "x"
        book.cell("stam_seed").value = 0.5
    assert "3 problems" in refused("run", example)


def test_a_bad_set_names_the_cell(refused, example):
    assert f"{Opened(example).place('stam_sigma')}: stam_sigma must be" in refused(
        "run", example, "--set", "stam_sigma=0"
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["stam_catch", "stam_summary", "stam_sigma", "xlfish_runs", "xlfish_format"])
def test_a_deleted_name(refused, example, name):
    with Opened(example) as book:
        del book.book.defined_names[name]
    assert f"{name} has been deleted" in refused("run", example)


def test_a_name_whose_cells_are_gone(refused, example):
    with Opened(example) as book:
        book.book.defined_names["stam_landings"].attr_text = "Data!#REF!"
    assert "stam_landings no longer refers" in refused("run", example)


def test_too_few_years(refused, example, tmp_path):
    assert "Too few years" in refused("new", "stam", tmp_path / "x.xlsx", "--set", "stam_years=2000,2001")
    blanks = [word for year in range(1985, 1999) for word in ("--set", f"stam_catch[{year}]=")]
    assert "Too few years: stam_catch has a catch in 3 years" in refused("run", example, *blanks)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["stam_survey="], "add a survey"),
        (["stam_fbar_ages=1,2"], "no fished age"),
        (["stam_maturity="], "no value in any year"),
        (["stam_hold=yes"], "Every parameter is held"),
        (["stam_hold[a50]=yes", "stam_hold[a95]=yes", "stam_parameters[a95]=1"], "a95 must exceed a50"),
        (["stam_replicates=100000"], "room for 43,010 replicates"),
    ],
)
def test_a_model_that_cannot_be_run(refused, example, settings, words):
    assert words in refused("run", example, "bootstrap", *(word for one in settings for word in ("--set", one)))


def test_sorted_parameters_are_refused(refused, example):
    with Opened(example) as book:
        one, other = book.cell("stam_parameter_table", 1), book.cell("stam_parameter_table", 2)
        one.value, other.value = other.value, one.value
    assert "have been sorted" in refused("run", example)


@pytest.mark.slow
def test_a_newer_format_is_refused(refused, example):
    with Opened(example) as book:
        book.cell("xlfish_format").value = 3
    assert "newer xlfish" in refused("run", example)
    assert "newer xlfish" in refused("show", example)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "name", "down", "right", "words"),
    [
        ("stam_catch[1990]=", "stam_catch", 6, 3, "gap: nothing for 1990"),
        ("stam_catch_weight[1990]=2000", "stam_catch_weight", 6, 1, "Has the unit changed?"),
        ("stam_stock_weight[1990,6]=35", "stam_stock_weight", 6, 6, "typing error"),
        ("stam_catch[1990,6]=400000", "stam_catch", 6, 6, "standard deviations"),
        ("stam_landings=300", "stam_landings", 1, 1, "times the landings"),
    ],
)
def test_a_likely_mistake_gets_a_warning_with_its_place(xlfish, example, setting, name, down, right, words):
    told = xlfish("run", example, "--set", setting).err
    book = stored(example)
    place = book.place(name, down, right)
    assert any(line.startswith(f"warning: {place}: ") and words in line for line in told.splitlines()), told
    assert any(row[:2] == ["warning", place] for row in book.rows("stam_notes"))
    assert "warning" in book.value("stam_status")


def test_clean_data_get_no_warning(xlfish, cod):
    assert "warning" not in xlfish("run", cod, "fit", "bootstrap").err


@pytest.mark.slow
def test_a_plus_typed_over_the_oldest_age_is_not_ignored(xlfish, example):
    with Opened(example) as book:
        book.cell("stam_catch", 0, 14).value = "14+"
    assert "headed as a plus group, but stam_plus_group is no" in xlfish("run", example, "check").err
