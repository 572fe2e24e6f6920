"""Add a year gives what a direct import of all the years would, and never lets a fit pass over empty cells."""

import shutil

import numpy as np
import pandas as pd
import pytest

from tests.support import looks, repairs
from tests.support.stocks import folder
from tests.support.survey_lists import FISH, HAULS, LENGTHS
from tests.support.workbooks import FORMAT_1, STATUS_DATA, Opened, cells, long_table, on_sheet, type_in

AT_AGE, SURVEY = (pd.read_csv(STATUS_DATA / "stock" / f"{name}.csv") for name in ("at_age", "survey"))


def saved(home, **frames):
    home.mkdir(exist_ok=True)
    for name, frame in frames.items():
        frame.to_csv(home / f"{name}.csv", index=False)
    return home


def open_lines(path):
    return {(row[6], row[7]): row[2] for row in cells(path, "xlfish_new_year")[1:] if row[2]}


@pytest.fixture
def last_year(made_once, tmp_path_factory, tmp_path):
    home = tmp_path_factory.getbasetemp() / "to_2018"
    saved(home, at_age=AT_AGE.query("year < 2019"), survey=SURVEY.query("year < 2020"))
    made = made_once("stam", "--from", home, "--set=stam_tac=9000", run=("fit",))
    return shutil.copy(made, tmp_path / "stock.xlsx")


@pytest.mark.slow
def test_the_new_year_is_empty_and_listed_and_the_fit_is_kept(xlfish, refused, last_year):
    fitted = long_table(last_year, "stam_summary")
    type_in(last_year, "stam_m", 3, 2, [[0.6]])  # the summary follows this, but the fit was made before it
    told = xlfish("run", last_year, "add_year").err
    new = last_year.with_name("stock-new-year.xlsx")
    kept = long_table(new, "stam_kept").dropna(subset="ssb")
    assert set(kept.run) == {"Catch to 2018"}
    assert [*kept.ssb] == pytest.approx([*fitted.ssb])
    assert "was 9000 last year" in told
    assert on_sheet(new, "stam_tac") is None
    lines = open_lines(new)
    assert [lines[one] for one in (("stam_catch", "2019"), ("stam_survey", "Spring|2020"), ("stam_tac", None))] == [
        6,
        6,
        1,
    ]
    assert "Catch at age, 2019" in refused("run", new, "fit")
    assert "Catch at age, 2019" in refused("run", new, "add_year")

    type_in(new, "stam_catch", 10, 1, [AT_AGE.query("year == 2019").catch.tolist()])
    assert ("stam_catch", "2019") not in open_lines(new)
    xlfish("run", new, "rebuild", "fit", "--out", again := new.with_name("again.xlsx"))
    assert open_lines(again) == open_lines(new)
    assert "warning" in on_sheet(again, "stam_status")
    assert any("Still empty" in text and "Spring, 2020" in text for text in long_table(again, "stam_notes").message)
    assert repairs.faults(new) == {}
    assert [one for one in looks.faults(new, ["New year", "Import"]) if ": " in one] == []


@pytest.mark.slow
@pytest.mark.parametrize("how", ["the new year", "the Import sheet", "typed"])
def test_the_refit_is_that_of_a_direct_import(xlfish, made_once, last_year, tmp_path, how):
    direct, new = made_once("stam", "--from", STATUS_DATA / "stock", run=("fit",)), tmp_path / "new.xlsx"
    if how == "typed":
        for name in ("stam_catch", "stam_landings", "stam_survey", "stam_m", "stam_catch_weight", "stam_maturity"):
            type_in(last_year, name, len(cells(direct, name)) - 2, 0, cells(direct, name)[-2:])
            assert not on_sheet(last_year, "stam_status").startswith("Done")
        type_in(last_year, "stam_stock_weight", 10, 0, cells(direct, "stam_stock_weight")[-2:])
        xlfish("run", last_year, "add_year", "fit", "--out", new)
    elif how == "the new year":
        files = saved(tmp_path / "in", at_age=AT_AGE.query("year == 2019"), survey=SURVEY.query("year == 2020"))
        assert "revised no old value" in xlfish("run", last_year, "add_year", "fit", "--from", files, "--out", new).out
    else:
        type_in(last_year, "import_files", 1, 0, [[str(STATUS_DATA / "stock")]])
        xlfish("run", last_year, "add_year", "fit", "--out", new)
    assert cells(new, "stam_years") == cells(direct, "stam_years")
    assert [*long_table(new, "stam_summary").ssb] == pytest.approx([*long_table(direct, "stam_summary").ssb], rel=1e-6)
    assert set(long_table(new, "stam_kept").run) == {"Catch to 2018"}


def cut_lowestoft(source, home):
    """Each table without its last year, and one old catch as it was first reported."""
    home.mkdir()
    for file in source.glob("*.dat"):
        lines = [line for line in file.read_text().splitlines() if line.strip()]
        starts = [at + 1 for at, line in enumerate(lines) if at > 1 and line[0].isalpha()] or [2]
        for at in reversed(starts):
            first, last = map(int, lines[at].split())
            lines[at] = f"{first} {last - 1}"
            del lines[at + 3 + last - first]
        if file.name == "cn.dat":
            lines[-1] = " ".join(["1000", *lines[-1].split()[1:]])
        (home / file.name).write_text("\n".join(lines))
    return home


@pytest.mark.slow
@pytest.mark.parametrize("model", ["stam", "statespace"])
def test_north_sea_cod_cut_by_a_year(xlfish, tmp_path, model):
    whole, (old, new, direct) = folder("lowestoft/north_sea_cod"), (tmp_path / f"{name}.xlsx" for name in "abc")
    ages = f"--set={model}_fbar_ages=2,4"
    xlfish("new", model, old, "--from", cut_lowestoft(whole, tmp_path / "cut"), ages, f"--set={model}_years=1995-2013")
    said = xlfish("run", old, "add_year", "--from", whole, "--out", new).out
    assert "2013, age 1 from 1000 to" in said
    xlfish("new", model, direct, "--from", whole, ages, f"--set={model}_years=1995-2014")
    for name in ("catch", "landings", "survey", "catch_weight", "stock_weight", "maturity", "m", "landed_fraction"):
        assert cells(new, f"{model}_{name}") == cells(direct, f"{model}_{name}"), name


def test_files_need_a_new_year_and_what_was_worked_out_follows_them(xlfish, refused, last_year, tmp_path):
    files = saved(tmp_path / "in", at_age=AT_AGE.query("year < 2019"))
    assert "no catch after 2018" in refused("run", last_year, "add_year", "--from", files)
    assert "--from is for" in refused("run", last_year, "fit", "--from", files)

    type_in(last_year, "stam_catch", 3, 3, [[900.0]])  # of 2012, whose landings are then no longer its sum
    type_in(last_year, "stam_landings", 5, 1, [[5000.0]])  # of 2014
    later = AT_AGE.query("year == 2019").assign(year=2020)
    revised = pd.concat([AT_AGE, later]).assign(catch=lambda rows: rows.catch * np.where(rows.year > 2013, 1.1, 1))
    files, new = saved(tmp_path / "in", at_age=revised), tmp_path / "new.xlsx"
    told = xlfish("run", last_year, "add_year", "--from", files, "--out", new).err
    expected = (revised.catch * revised.catch_weight).groupby(revised.year).sum().to_dict() | {2014: 5000}
    assert dict(map(tuple, cells(new, "stam_landings")[1:])) == pytest.approx(expected)
    assert "revise catch times catch weight in 2014, but" in told
    lines = open_lines(new)
    assert lines["stam_survey", "Spring|2020"] == lines["stam_survey", "Spring|2021"] == 6


def test_a_forecast_awaits_the_outcome_and_the_next_predictors(xlfish, tmp_path):
    old, new = FORMAT_1 / "forecast.xlsx", tmp_path / "new.xlsx"
    xlfish("run", old, "add_year", "--out", new)
    data, year, response = (
        long_table(old, "forecast_data"),
        *(on_sheet(old, f"forecast_{n}") for n in ("year", "response")),
    )
    target = int(on_sheet(old, "forecast_target"))
    assert long_table(new, "forecast_data")[year].max() == target + 1
    assert open_lines(new).keys() == {("forecast_data", str(target)), ("forecast_data", str(target + 1))}
    assert cells(new, "xlfish_new_year")[1][0].lower() == f"{response.lower()}, {target}"
    more = data.dropna(subset=year).tail(2).assign(**{year: [target, target + 1], response: [1234.0, np.nan]})
    xlfish("run", old, "add_year", "fit", "--from", saved(tmp_path / "in", more=more), "--out", new, "--force")
    assert on_sheet(new, "forecast_target") == target + 1
    assert long_table(new, "forecast_data").set_index(year)[response][target] == 1234


@pytest.mark.slow
@pytest.mark.parametrize("method", ["weights", "survey", "market"])
def test_the_other_methods_take_a_year_from_files(xlfish, tmp_path, method):
    if method == "weights":
        tables = {name: pd.read_csv(folder("saithe") / f"{name}.csv") for name in ("catch_weights", "survey_weights")}
        tables = {name: table.query("year > 2000") for name, table in tables.items()}
        is_last, compared = (
            {name: table.year == table.year.max() for name, table in tables.items()},
            ("catch", "survey"),
        )
    elif method == "survey":
        tables, compared = {"hauls": HAULS, "lengths": LENGTHS, "fish": FISH}, ("all_hauls", "lengths", "fish")
        is_last = {name: table.haul.str.startswith(str(HAULS.year.max())) for name, table in tables.items()}
    else:
        tables = {name: pd.read_csv(STATUS_DATA / "market" / f"{name}.csv") for name in ("samples", "landings")}
        later = {
            name: table.assign(year=table.year + 5).replace("^B", "C", regex=True) for name, table in tables.items()
        }
        tables, compared = {name: pd.concat([tables[name], later[name]]) for name in tables}, tables
        is_last = {name: table.year > 2021 for name, table in tables.items()}
    old, new, direct = (tmp_path / f"{name}.xlsx" for name in "abc")
    xlfish("new", method, direct, "--from", saved(tmp_path / "all", **tables))
    xlfish("new", method, old, "--from", saved(tmp_path / "cut", **{n: t[~is_last[n]] for n, t in tables.items()}))
    last = saved(tmp_path / "last", **{n: t[is_last[n]] for n, t in tables.items()})
    assert "revised no old value" in xlfish("run", old, "add_year", "--from", last, "--out", new).out
    for name in compared:
        assert cells(new, f"{method}_{name}") == cells(direct, f"{method}_{name}")
    xlfish("run", old, "add_year", "--out", new, "--force")
    assert len(open_lines(new)) >= 2
    assert "Still empty" in xlfish("run", new, "check").err


@pytest.mark.slow
def test_an_assessment_awaits_only_what_no_link_fills(xlfish, tmp_path):
    xlfish("run", FORMAT_1 / "assessment.xlsx", "add_year", "--out", new := tmp_path / "new.xlsx")
    awaited = {name for name, _ in open_lines(new)}
    assert {"market_samples", "survey_all_hauls", "stam_maturity"} <= awaited
    assert "stam_catch" not in awaited
    assert cells(new, "stam_years")[0][1] == cells(FORMAT_1 / "assessment.xlsx", "stam_years")[0][1] + 1
    assert "Not carried" not in Opened(new).book.sheetnames


def test_workings_are_shown_and_hidden_again(xlfish, refused, made_once, tmp_path):
    path = shutil.copy(made_once(FORMAT_1 / "weights.xlsx"), tmp_path / "a.xlsx")
    for is_hidden in (False, True):
        xlfish("run", path, "workings")
        states = {sheet.title: sheet.sheet_state for sheet in Opened(path).book}
        assert (states["Runs"], states["Last run"]) == ("hidden" if is_hidden else "visible", "hidden")
    assert "Rebuild" in refused("run", shutil.copy(FORMAT_1 / "weights.xlsx", path), "workings")
