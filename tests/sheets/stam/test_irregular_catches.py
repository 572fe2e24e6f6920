"""Closed years, missing catches and younger plus groups, from the files to the sheets."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.sheets.stam.test_export import round_trip
from tests.sheets.stam.test_formulas import check_sheet_against_python
from tests.support.simulated import irregular_stock, write_tidy
from tests.support.workbooks import FORMAT_1, assert_libreoffice_agrees, cells, long_table, on_sheet, type_in
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.methods import stam
from xlfish.report import InputError, Report
from xlfish.sheets.stam import new
from xlfish.sheets.stam.inputs import reading
from xlfish_udfs.registry import FUNCTIONS

DATA = Path(__file__).parents[2] / "data"
YEARS = list(range(2008, 2022))


def imported(path, *settings):
    """The inputs and what was said of them, with no workbook built."""
    draft, data = new.gather(Sources([path], "stam", report := Report()), [])
    new.fill(draft, data, [*map(Assignment.parse, settings)], None, report)
    return reading.read(Reader(draft, report)), " ".join(one.text for one in report.warnings)


@pytest.fixture
def tables():
    """Ages 1 to 6+ in 2008 to 2021, with nothing odd about them."""
    plain, other = (
        pd.read_excel(DATA / "import" / case / "in.xlsx", sheet_name=None, index_col=0, engine="openpyxl")
        for case in ("survey-plus-group-younger", "plus-group-changes")
    )
    found = {name: table.astype(float) for name, table in (plain | {"survey": other["survey"]}).items()}
    tonnes = (found["catch"] * found["catch weights"]).sum(axis=1)
    return found | {"landings": tonnes.to_frame("landings")}


@pytest.fixture
def saved(tables, tmp_path):
    def save():
        (folder := tmp_path / "files").mkdir()
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index_label="year")
        return folder

    return save


def zero(tables, years, names=("catch", "landings")):
    for name in names:
        for year in years:
            tables[name].loc[year] = 0


def test_closed_fishery(xlfish, tmp_path):
    xlfish("new", "stam", path := tmp_path / "b.xlsx", "--from", DATA / "import" / "closed-fishery" / "in.xlsx")
    assert "FAILED" not in xlfish("run", path, "--set", "stam_fbar_confirmed=yes").out
    summary = long_table(path, "stam_summary").set_index("year")
    assert summary.loc[2019:, ["fbar", "yield"]].to_numpy().tolist() == [[0, 0]] * 3
    assert summary.ssb[2021] == pytest.approx(44_655, rel=0.03)
    assert on_sheet(path, "stam_status") == "Done: the fit converged. No bootstrap yet."


@pytest.mark.slow
def test_all_that_follows_a_fit_works_after_a_closure(xlfish, office, tmp_path):
    source = DATA / "import" / "closed-fishery" / "in.xlsx"
    xlfish("new", "stam", path := tmp_path / "b.xlsx", "--from", source, "--set", "stam_replicates=40")
    said = xlfish("run", path, "retro", "jitter", "profile", "runs_test", "reference", "advice", "project")
    assert "nan" not in said.out
    assert "the fishery stays closed" in said.err
    options = long_table(path, "stam_catch_options")
    assert (options.catch[3], options.fbar[5]) == (0, 0.2)  # the last F again, and an F of 0.2
    assert options.catch[5] > 0
    assert on_sheet(path, "stam_status").startswith("Done")
    assert_libreoffice_agrees(office, path)


@pytest.mark.parametrize("case", ["missing-catch-cell", "survey-plus-group"])
def test_exact_data_give_the_truth(case):
    inputs, _ = imported(DATA / "stocks" / case / "in")
    fit = stam.fit(inputs.stock, inputs.settings)
    assert (fit.summary["ssb"][-1], fit.fishing_mortality[-1, -1]) == pytest.approx((3250, 0.40), rel=1e-3)


@pytest.mark.slow
def test_a_survey_plus_group_that_was_turned_off_is_warned_of(xlfish, tmp_path):
    source = DATA / "stocks" / "survey-plus-group" / "in"
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", source, "--set", "stam_survey_plus_age=none")
    assert "Age 3 of survey Trawl looks like a plus group" in xlfish("run", path).err
    assert "looks like" not in xlfish("run", path, "--set", "stam_survey_plus_age=3").err
    assert long_table(path, "stam_summary").ssb.iloc[-1] == pytest.approx(3250, rel=1e-3)
    assert on_sheet(path, "stam_status").startswith("Done")


def test_survey_plus_group_younger():
    inputs, _ = imported(DATA / "import" / "survey-plus-group-younger" / "in.xlsx")
    fit = stam.fit(inputs.stock, inputs.settings)
    predicted = np.exp(fit.model.split(fit.model.run(fit.parameters[:, None]).predicted)[1][2, :, 0])
    alpha = np.exp(fit.parameters[fit.model.ln_alpha_at[2]])
    assert_allclose(predicted, alpha * fit.numbers[:, 2:].sum(axis=1))


def test_plus_group_changes():
    inputs, warned = imported(DATA / "import" / "plus-group-changes" / "in.xlsx")
    assert "The oldest caught age changes from 4+ to 6 in 2014" in warned
    summary = stam.fit(inputs.stock, inputs.settings).summary
    assert (summary["ssb"][-1], summary["fbar"][-1]) == pytest.approx((23_218, 0.369), rel=0.015)


@pytest.mark.parametrize(
    ("years", "has_landings", "catch_years", "closed", "warning"),
    [
        ([2008, 2009], True, YEARS, [2008, 2009], ""),
        ([2014], True, YEARS, [2014], ""),
        ([2014], False, YEARS, [2014], "taken as closed in 2014"),
        ([2020, 2021], False, YEARS, [2020, 2021], "taken as closed in 2020, 2021"),
        ([2021], True, YEARS, [2021], "If its catch is just not in yet"),
        ([2021], False, YEARS[:-1], [], "The zeros of 2021 are taken for padding"),
        ([2021, 2022, 2023], True, YEARS[:-1], [], "The zeros of 2021, 2022, 2023 are taken for padding"),
        ([2006, 2007, 2022, 2023], True, YEARS, [], "The zeros of 2006, 2007, 2022, 2023 are taken for padding"),
    ],
)
def test_zeros_are_a_closure_or_padding(tables, saved, years, has_landings, catch_years, closed, warning):
    zero(tables, years, ("catch", "landings", "catch weights"))
    if not has_landings:
        del tables["landings"]
    inputs, warned = imported(saved())
    assert list(inputs.shape.catch_years) == catch_years
    assert inputs.stock.years[: len(catch_years)][inputs.stock.closed].tolist() == closed
    assert inputs.stock.catch_weight.all()
    assert warning in warned if warning else "closed" not in warned


@pytest.mark.parametrize("year", [2014, 2021])
def test_zeros_beside_landings_are_a_year_with_no_samples(tables, saved, year):
    zero(tables, [year], ["catch"])
    inputs, warned = imported(saved())
    assert f"no catch at age in {year}, so F there rests on the landings alone" in warned
    fitted = stam.fit(inputs.stock, inputs.settings).summary["yield"][YEARS.index(year)]
    assert fitted == pytest.approx(tables["landings"].landings[year], rel=0.01)


def test_a_blank_year_is_not_closed(tables, saved):
    tables["catch"].loc[2014] = tables["landings"].loc[2014] = np.nan
    inputs, warned = imported(saved())
    assert "F in 2014 rests on no catch data" in warned
    assert stam.fit(inputs.stock, inputs.settings).summary["fbar"][6] > 0.1


def test_landings_that_were_summed_over_a_gap_are_warned_of(tables, saved):
    tables["catch"].loc[2014, 3] = np.nan
    tables["landings"]["landings"] = (tables["catch"] * tables["catch weights"]).sum(axis=1)
    assert "The landings of 2014 are the sum of catch times weight, which falls short" in imported(saved())[1]


def test_a_surveys_older_ages_join_the_stocks_plus_group(tables, saved):
    survey, whole = tables["survey"], tables["survey"].pop("6+")
    survey[6], survey[7], survey[8] = 0.5 * whole, 0.3 * whole, 0.2 * whole
    survey.loc[2012, 7] = np.nan
    inputs, _ = imported(saved())
    assert inputs.shape.ages == range(1, 7)
    assert_allclose(inputs.stock.surveys[0].index[:, -1], whole.where(whole.index != 2012))


@pytest.mark.parametrize("filler", [np.nan, 0])
def test_a_younger_plus_groups_own_weight_stands_for_its_ages(tables, saved, filler):
    catch, weight, tonnes = tables["catch"], tables["catch weights"], tables.pop("landings").landings
    group = catch.iloc[:6, 3:].sum(axis=1)
    weight.iloc[:6, 3] = (catch * weight).iloc[:6, 3:].sum(axis=1) / group
    catch.iloc[:6, 3] = group
    catch.iloc[:6, 4:] = weight.iloc[:6, 4:] = filler
    stock = imported(saved())[0].stock
    assert_allclose(stock.plus_ages, [4] * 6 + [np.nan] * 8)
    assert_allclose(stock.landings, tonnes)
    assert_allclose(stock.stock_weight[:6, 3:], np.tile(weight.iloc[:6, [3]], 3))


def ending_at_4(table):
    return table.iloc[:, :3].assign(**{"4+": table.iloc[:, 3:].sum(axis=1)})


def test_tables_for_other_years_may_end_in_other_plus_groups(tables, saved):
    catch, survey = tables.pop("catch"), tables.pop("survey")
    tables |= {"catch early": catch.loc[:2019], "catch late": ending_at_4(catch.loc[2020:])}
    long = [part.stack().rename_axis(["year", "age"]) for part in (ending_at_4(survey.loc[:2012]), survey.loc[2013:])]
    tables["survey"] = pd.concat(long).rename("index").reset_index("age")
    inputs, warned = imported(saved())
    assert "The oldest caught age changes from 6 to 4+ in 2020" in warned
    assert inputs.settings.plus_group
    assert_allclose(inputs.stock.plus_ages, [np.nan] * 12 + [4] * 2)
    assert inputs.stock.surveys[0].plus_age == 4
    assert_allclose(inputs.stock.surveys[0].index[:, :4], ending_at_4(survey))


def test_fleets_that_end_in_other_plus_groups_are_warned_of(tables, saved):
    half = tables["catch"] / 2
    long = {"lines": ending_at_4(half).stack(), "trawl": half.stack()}
    tables["catch"] = pd.concat(long, names=["fleet", "year", "age"]).rename("catch").reset_index(["fleet", "age"])
    assert "If it is one fleet's plus group, end stam_ages at 4" in imported(saved())[1]


def test_the_worksheet_function_agrees_with_the_workbook(tables, saved):
    zero(tables, [2016])
    del tables["landings"]
    tables["catch"].iloc[:6, 3] = tables["catch"].iloc[:6, 3:].sum(axis=1)
    tables["catch"].iloc[:6, 4:] = tables["catch"].loc[2021, 3] = np.nan
    tables["survey"] = ending_at_4(tables["survey"])
    inputs, _ = imported(saved())

    def rows(table):
        table = table.rename_axis("year").reset_index().astype(object)
        return [list(table), *table.where(table.notna(), None).to_numpy().tolist()]

    stock, weights = inputs.stock, rows(tables["catch weights"])
    weighting = [["age", "sigma", "rho"], *np.column_stack([stock.ages, stock.sigma, stock.rho]).tolist()]
    arguments = [rows(tables["catch"]), rows(tables["survey"].assign(survey="A")), weights, weights]
    arguments += [rows(tables["maturity"]), 0.2, weighting, None, None, [["fbar_ages", *inputs.settings.fbar_ages]]]
    plus_ages = [["year", "plus_age"], *([year, 4] for year in YEARS[:6])]
    found = FUNCTIONS["XF_STAM_FIT"].cells(*arguments, "summary", plus_ages)
    assert_allclose(
        [row[1:] for row in found[1:]], np.column_stack([*stam.fit(stock, inputs.settings).summary.values()]), 1e-6
    )
    assert FUNCTIONS["XF_STAM_FIT"].cells(*arguments, "verdict", plus_ages)[-1][:2] == ["Closed years", 1]


def test_a_catch_that_is_only_cut_off_is_warned_of_and_not_pooled(tables, saved):
    tables["catch"].iloc[:6, 4:] = np.nan
    inputs, warned = imported(saved())
    assert not inputs.stock.pooled.any()
    assert "The oldest caught age changes in 2014: from 2008 to 2013 it is 4. It is fitted as that age alone" in warned


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("stam_catch_plus_age[2010]=4", "The catch of 2010 has fish above its plus age"),
        ("stam_survey_plus_age=4", "has an index above its plus age, 4"),
        ("stam_catch_plus_age=9", "must lie within 1 to 6"),
        ("stam_catch_weight[2010]=0", "zero throughout 2010. Clear it"),
    ],
)
def test_contradictions_are_refused(saved, setting, expected):
    with pytest.raises(InputError, match=expected):
        imported(saved(), setting)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [3, 5])
def test_the_formulas_agree_and_an_export_reads_back(xlfish, office, tmp_path, seed):
    stock, settings, _ = irregular_stock(seed)
    source = write_tidy(stock, settings, tmp_path / "data")
    path = round_trip(xlfish, source, tmp_path, f"--set=stam_years=1990,{1989 + len(stock.catch)}")
    fit = stam.fit(stock, settings)
    assert cells(path, "stam_objective")[0][0] == pytest.approx(fit.objective, rel=1e-7)
    check_sheet_against_python(office, path, fit)


@pytest.mark.slow
def test_rebuild_keeps_the_old_plus_group_of_years_that_have_no_older_ages(xlfish, saved, tmp_path):
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", saved())
    type_in(path, "stam_catch", 0, 7, [[7.0], *[[None]] * 13, [300.0]])
    type_in(path, "stam_catch", 15, 0, [[2022.0, *[0.0] * 7]])
    xlfish("run", path, "rebuild", "--out", rebuilt := tmp_path / "y.xlsx")
    assert [row[1] for row in cells(rebuilt, "stam_catch_plus_age")[1:]] == [6] * 13 + [None, None]
    assert cells(rebuilt, "stam_survey_plus_age")[1][1] == 6


def test_an_older_workbook_shows_a_closed_year_too(xlfish, tmp_path):
    path = Path(shutil.copy(FORMAT_1 / "stam.xlsx", tmp_path))
    year = int(cells(path, "stam_catch")[5][0])
    told = xlfish("run", path, f"--set=stam_catch[{year}]=0", f"--set=stam_landings[{year}]=0").err
    assert "before xlfish knew of closed years. Rebuild it" in told
    assert long_table(path, "stam_summary").fbar[4] < 1e-10
    assert on_sheet(path, "stam_status").startswith("Done")
