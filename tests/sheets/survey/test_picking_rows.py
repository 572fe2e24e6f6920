"""One species, quarter or survey among several. None is pooled unasked."""

import numpy as np
import pandas as pd
import pytest

from tests.support.lists import CASES, chosen
from tests.support.survey_lists import FISH, HAULS, LENGTHS


@pytest.mark.slow
@pytest.mark.parametrize(("case", "setting"), [("quarters", "survey_quarter=1"), ("species", "survey_species=cod")])
def test_rows_picked_by_one_setting_give_the_index(xlfish, refused, tmp_path, case, setting):
    path, source = tmp_path / "b.xlsx", CASES / f"survey-{case}-pooled" / "in"
    xlfish("new", "survey", path, "--from", source, "--set", "survey_ages=1,3", "--set", setting)
    xlfish("run", path, "rebuild", "fit", "--out", rebuilt := tmp_path / "c.xlsx")
    index = [
        row.split(",")[3]
        for row in xlfish("show", rebuilt, "survey_index").out.splitlines()
        if row.startswith("all,2017")
    ]
    assert [round(float(value), 1) for value in index] == [1969.5, 122.4, 229.8]
    assert "has been changed" in refused("run", rebuilt, "--set", setting.replace("=1", "=3").replace("cod", "haddock"))


@pytest.mark.parametrize(
    ("cod", "other", "setting"),
    [(126436, 126437, "cod"), ("Gadus morhua", "Molva molva", "126,436"), ("073", "074", 73), ("COD", "HAD", 164712)],
)
def test_a_species_by_name_or_code(read, right, cod, other, setting):
    lengths, fish = (pd.concat([one.assign(Species=other), one.assign(Species=cod)]) for one in (LENGTHS, FISH))
    assert read(HAULS, lengths, fish, species=setting).has(right)
    found = read(HAULS, lengths, fish)
    assert "The column Species has" in found.refusal and str(other) in found.refusal
    ((asked, options),) = found.sources.questions
    assert asked.name == "survey_species" and set(options) == {str(cod), str(other)}
    assert chosen(found, {"lengths": {"rows": f"Species = {cod}"}}).has(right)
    assert len(chosen(found, {"fish": {"rows": "Species = all"}}).tables["lengths"]["haul"]) == 2 * len(LENGTHS)


def test_another_species_is_not_announced_as_the_one_asked_for(read, right):
    assert (
        "No row has species cod: the column spp has haddock"
        in read(HAULS, LENGTHS.assign(spp="haddock"), species="cod").refusal
    )
    assert "there are cod, haddock" in read(HAULS, LENGTHS.assign(spp="haddock"), FISH.assign(spp="cod")).refusal
    found = read(HAULS, LENGTHS.assign(art="torsk"), species="cod")
    assert found.has(right) and "torsk, in the column art, is taken to be cod" in found.told("warning")


def test_a_species_or_a_quarter_on_each_sheet(read, right):
    sheets = {"Haddock": LENGTHS.assign(number=9), "Cod": LENGTHS}
    found = read(lengths=None, files={"lengths.xlsx": sheets})
    assert "there are cod, haddock" in found.refusal
    assert chosen(found).refusal == found.refusal
    assert chosen(found, species="cod").has(right)
    found = read(None, files={"hauls.xlsx": {"Q1": HAULS, "Q3": HAULS.assign(haul=HAULS.haul + "b")}})
    assert "--set survey_quarter" in found.refusal
    assert chosen(found, quarter=1).has(right)
    assert len(chosen(found, {"hauls": {"title": "Both"}}).tables["all_hauls"]["haul"]) == 2 * len(HAULS)


@pytest.mark.parametrize(
    ("column", "one", "other"), [("Survey", "IBTS", "BTS"), ("Season", "Spring", "Fall"), ("Month", 2, 8)]
)
def test_two_surveys_are_not_pooled_unasked(read, right, column, one, other):
    second = HAULS.assign(haul=HAULS.haul + "b", **{column: other})
    found = read(
        pd.concat([HAULS.assign(**{column: one}), second]),
        pd.concat([LENGTHS, LENGTHS.assign(haul=LENGTHS.haul + "b")]),
    )
    assert f"hauls.csv: The column {column} has" in found.refusal
    assert chosen(found, {"hauls": {"rows": f"{column} = {one}"}}).has(right)


@pytest.mark.parametrize(
    ("first", "second"), [("{}-04-01", "{}-08-10"), ("14/02/{}", "03/08/{}"), ("2/14/{}", "8/3/{}")]
)
def test_the_quarter_picks_a_season_by_its_dates(read, right, first, second):
    spring = HAULS.assign(Date=["2017-03-30", *HAULS.year[1:].map(first.format)])
    hauls = pd.concat([spring, HAULS.assign(haul=HAULS.haul + "b", Date=HAULS.year.map(second.format))])
    assert read(hauls, quarter=1).has(right)
    assert "The column Date has months in separate seasons" in read(hauls).refusal


def test_species_under_any_heading_and_splits_that_are_not_known(read, right):
    assert read(HAULS, pd.concat([LENGTHS.assign(Fisk="cod"), LENGTHS.assign(Fisk="HAD")]), species="cod").has(right)
    found = read(HAULS, pd.concat([LENGTHS.assign(Kode=1), LENGTHS.assign(Kode=2)]))
    assert "differ in Kode, which has 1, 2, and are added up" in found.told("warning")


def test_what_is_not_a_count_of_fish_caught(read, right):
    assert read(fish=FISH.assign(No=range(len(FISH)))).has(right)
    tables = read(lengths=LENGTHS.rename(columns={"number": "Number per hour"})).tables
    assert set(tables["all_hauls"]["data_type"]) == {"C"}
    once = LENGTHS.assign(haul=LENGTHS.haul.where(LENGTHS.haul != LENGTHS.haul.shift()))
    assert "Fill it in on every row" in read(lengths=once[1:]).refusal


def test_quarters_whose_hauls_have_the_same_names(read, right):
    hauls, lengths = (pd.concat([one.assign(Qtr="Q1"), one.assign(Qtr="Q3")]) for one in (HAULS, LENGTHS))
    assert (
        read(hauls, lengths, FISH.assign(quarter=1), quarter=1).tables["lengths"]["number"].sum()
        == LENGTHS.number.sum()
    )
    assert "nothing here tells which is meant" in read(hauls, lengths.drop(columns="Qtr"), quarter=1).refusal


def test_what_does_not_split_the_rows(read, right):
    hauls = HAULS.assign(survey="IBTS " + HAULS.year.astype(str), month=np.resize([1, 2, 3], len(HAULS)))
    lengths = LENGTHS.assign(sex=np.resize(["M", "F"], len(LENGTHS)), kind=np.resize(["Total", "Fork"], len(LENGTHS)))
    assert read(hauls, lengths).has(right)
    assert "The column sex has All, F, M" in read(hauls, pd.concat([lengths, LENGTHS.assign(sex="All")])).refusal
