"""What a run doubts: guessed ages for mean F, proportions, and a plus group that nobody has named."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.sheets.stam.test_irregular_catches import DATA, imported
from tests.support.simulated import random_stock
from tests.support.stocks import real_stock
from tests.support.workbooks import cells, on_sheet, stored, type_in
from xlfish.methods import stam
from xlfish.methods.population.catches import excess_at_last_age
from xlfish.methods.stam.simulate import small_stock
from xlfish.report import InputError, Report
from xlfish.sheets.stam.inputs.review import review_data

CONTROL = DATA / "stocks" / "control" / "in"
GUESS = "are a guess"


def flagged(path):
    shown = [sheet for sheet in stored(path).book if sheet.sheet_state == "visible"]
    sheets = [sheet for sheet in shown if sheet.title not in ("Import", "Checks")]
    return [
        one.title
        for one in sheets
        if any(re.search("(^|is |are )a guess", str(cell)) for row in one.values for cell in row)
    ]


def test_only_guessed_ages_are_flagged():
    inputs, told = imported(CONTROL)
    first, last = inputs.settings.fbar_ages
    assert f"{first} to {last}, {GUESS}" in told
    assert GUESS not in imported(CONTROL, f"stam_fbar_ages={first},{last}")[1]


@pytest.mark.slow
def test_the_flag_stands_until_the_ages_are_changed_or_confirmed(xlfish, tmp_path):
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", CONTROL)
    assert GUESS in xlfish("run", path).err
    assert flagged(path) == ["Overview", "Advice", "Reference points", "Projection", "Settings", "Summary"]
    ((first, last),) = cells(path, "stam_fbar_ages")

    xlfish("run", path, "export", "--out", tmp_path / "files")
    xlfish("run", path, "rebuild", "--out", rebuilt := tmp_path / "rebuilt.xlsx")
    assert GUESS in xlfish("new", "stam", tmp_path / "back.xlsx", "--from", tmp_path / "files").err
    assert cells(rebuilt, "stam_fbar_guess") == [[first, last]]
    assert GUESS not in xlfish("run", rebuilt, "check", "--set", f"stam_fbar_ages={first:g},{last:g}").err

    type_in(typed := shutil.copy(path, tmp_path / "typed.xlsx"), "stam_fbar_ages", 0, 0, [[first + 1]])
    assert not flagged(typed)
    assert GUESS not in xlfish("run", typed, "check").err

    type_in(path, "stam_fbar_confirmed", 0, 0, [["yes"]])
    assert not flagged(path)
    assert on_sheet(path, "stam_status").startswith("Done")
    assert GUESS not in xlfish("run", path, "import_again", "--out", tmp_path / "again.xlsx").err


@pytest.mark.parametrize(("name", "keys", "whole"), [("stam_catch", 1, 1), ("stam_survey", 2, 100)])
def test_pasted_proportions_are_refused(xlfish, example, name, keys, whole):
    values = np.array([row[keys:] for row in cells(example, name)[1:]], float)
    shares = np.round(values / np.nansum(values, axis=1, keepdims=True), 3) * whole
    type_in(example, name, 1, keys, np.where(np.isnan(shares), None, shares).tolist())
    assert f"each sum to {whole}: they are proportions at age" in xlfish("run", example, code=1).err


def test_proportions_may_stay_in_a_survey_that_is_left_out():
    folder, shares = DATA / "stocks" / "two-surveys-one-rho" / "in", "stam_survey[Poor]=0.2"
    with pytest.raises(InputError, match="survey Poor each sum to 1"):
        imported(folder, shares)
    assert imported(folder, shares, "stam_survey_weight=1,0")[0].stock.surveys[1].weight == 0


@pytest.mark.parametrize("answer", ["yes", "no"])
def test_a_plus_group_that_is_turned_off_is_told(answer):
    inputs, _ = imported(DATA / "import" / "plus-heading-ignored" / "in.xlsx", f"stam_plus_group={answer}")
    review_data(inputs, report := Report())
    assert any("Age 6 of the catch looks like a plus group" in one.text for one in report.warnings) == (answer == "no")


def test_single_ages_are_seldom_taken_for_a_sum():
    told = {True: [], False: []}
    for stock, settings, _ in map(random_stock, range(100)):
        told[settings.plus_group].append(bool(excess_at_last_age(stock.catch)))
    assert sum(told[False]) <= 1
    assert np.mean(told[True]) > 0.4


def test_no_real_single_age_is_taken_for_a_sum():
    catch = real_stock("cod").catch
    assert not any(excess_at_last_age(catch[:, :ages]) for ages in range(5, 15))


def test_the_first_years_plus_group_need_be_known_only_as_a_sum():
    stock, settings, _ = small_stock(1, range(2000, 2021))
    catch, index = stock.catch.copy(), stock.surveys[0].index.copy()
    catch[:8, 3], catch[:8, 4:], index[:8] = catch[:8, 3:].sum(axis=1), np.nan, np.nan
    pooled = replace(stock, catch=catch, surveys=(replace(stock.surveys[0], index=index),))
    pooled = replace(pooled, catch_plus_age=np.where(np.arange(len(catch)) < 8, 4, np.nan))
    check = stam.fit(pooled, settings).checks[2]
    assert check.passed
    assert "age 4+ in 2000 are known only as a sum" in check.finding
    catch[:8, 3] = pooled.landings[:8] = np.nan
    assert not stam.fit(pooled, settings).checks[2].passed


@pytest.mark.slow
def test_the_first_run_on_pasted_data_flags_its_guess(xlfish, example, tmp_path):
    xlfish("new", "stam", path := tmp_path / "empty.xlsx", "--set", "stam_keep_data=no")
    assert not flagged(path)
    for name, keys in (("stam_catch", 1), ("stam_survey", 2), ("stam_catch_weight", 1), ("stam_maturity", 1)):
        type_in(path, name, 1, keys, [row[keys:] for row in cells(example, name)[1:18]])
    assert GUESS in xlfish("run", path).err
    assert "Summary" in flagged(path)
