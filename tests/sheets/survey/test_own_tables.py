"""The survey's tables as people head and arrange them. Each form must give the values of the plain one."""

import random

import numpy as np
import pandas as pd
import pytest

from tests.support.lists import CASES, chosen, gather, rows_of, write
from tests.support.survey_lists import FISH, HAULS, LENGTHS, numbered, with_colons
from tests.support.workbooks import cells, long_table


@pytest.mark.slow
def test_own_headings_give_the_right_index(xlfish, tmp_path):
    path = tmp_path / "b.xlsx"
    xlfish("new", "survey", path, "--from", CASES / "survey-own-headings" / "in", "--set", "survey_ages=1,3")
    assert "from 150 hauls and 3,497 fish" in xlfish("run", path).out
    index = long_table(path, "survey_index").query("year == 2017")["index"]
    assert index.round(1).tolist() == [1969.5, 122.4, 229.8]
    assert long_table(path, "survey_weights").query("year == 2017").weight.round(1).iloc[0] == 99.6


@pytest.mark.parametrize(
    ("case", "settings", "warning"),
    [
        ("survey-quarters-pooled", {"quarter": 1}, ""),
        ("survey-species-pooled", {"species": "cod"}, ""),
        ("survey-weight-in-kg", {}, "fish.csv, line 1: weight names no unit, and is taken to be in kg"),
    ],
)
def test_the_same_survey_in_other_forms(case, settings, warning):
    found = gather("survey", CASES / case / "in", **settings)
    assert found.has(gather("survey", CASES / "survey-own-headings" / "in").tables)
    assert found.told("warning").startswith(warning) and bool(found.told("warning")) == bool(warning)


@pytest.mark.slow
def test_a_rectangle_that_became_a_number(xlfish, tmp_path):
    path = tmp_path / "b.xlsx"
    told = xlfish("new", "survey", path, "--from", CASES / "rectangle-became-number" / "in").err
    assert "warning: hauls.csv, line 3: Excel may have changed the code" in told
    (warning,) = [line for line in xlfish("run", path, "check").err.splitlines() if line.startswith("warning")]
    assert warning.startswith("warning: Hauls!E6: Excel may have changed the code")


SPELLINGS = {
    "haul": ["tow_id", "HaulID", "Haul No.", "SETNO", "serialnumber", "synis_id", "Station", "HAULJOIN"],
    "year": ["Year", "EST_YEAR", "startyear", "Ár", "Survey year"],
    "longitude": ["Lon", "DECDEG_BEGLON", "longitudestart", "START_LONGITUDE", "Longitude (°E)", "lon_dd"],
    "latitude": ["Lat", "DECDEG_BEGLAT", "latitudestart", "ShootLat", "Latitude (decimal degrees)", "kastad_n_breidd"],
    "depth": ["Depth_m", "AVGDEPTH", "bottomdepthstart", "Bottom depth (m)"],
    "duration": [("TOWDUR", 1), ("Duration (h)", 1 / 60), ("tow_duration_sec", 60), ("DUR", 1 / 60), ("duration", 60)],
    "length_mm": [("Length_cm", 0.1), ("FLEN", 0.1), ("length", 0.001), ("Length", 1), ("TL (mm)", 1), ("lengd", 0.1)],
    "number": ["EXPNUMLEN", "FREQUENCY", "n", "fjoldi", "No. at length", "Count"],
    "age": ["Age (years)", "AGE", "aldur", "AgeRings"],
    "weight": [("Weight_kg", 0.001), ("INDWT", 0.001), ("FWT", 1), ("individualweight", 0.001), ("Wt (g)", 1)],
}


@pytest.mark.parametrize("seed", range(20))
def test_any_headings_units_and_arrangement_read_the_same(only, right, seed):
    chance = random.Random(seed)
    own = {ours: chance.choice(some) for ours, some in SPELLINGS.items()}
    own = {ours: one if isinstance(one, tuple) else (one, 1) for ours, one in own.items()}

    def respelt(frame):
        scaled = {ours: (frame[ours] * by).round(12) for ours, (_, by) in own.items() if ours in frame and by != 1}
        frame = frame.assign(**scaled, remark="ok").rename(columns={ours: name for ours, (name, _) in own.items()})
        return frame[chance.sample(list(frame), frame.shape[1])]

    frames = [*map(respelt, (HAULS, LENGTHS, FISH))]
    rows, gap = [*map(rows_of, frames)], [[]] * chance.randint(1, 3)
    wide = [[cell for one in rows for cell in (*(one[at] if at < len(one) else [None] * len(one[0])), None)]
            for at in range(max(map(len, rows)))]  # fmt: skip
    found = only(
        [
            {f"{at}.csv": frame for at, frame in enumerate(frames)},
            {"book.xlsx": dict(zip("ABC", frames, strict=True))},
            {"book.xlsx": {"Data": [["Stations"], *rows[0], *gap, ["Catch"], *rows[1], *gap, *rows[2]]}},
            {"book.xlsx": {"Data": wide}},
            {"book.xlsx": {"Data": [*rows[0], *gap, *rows[1], *gap, *rows[2]]}},
        ][seed % 5]
    )
    assert found.has(right)
    assert chosen(found).has(right)


def test_a_year_a_sheet_with_hauls_numbered_afresh(only, right):
    def by_year(frame):
        return {str(year): part.drop(columns="year") for year, part in numbered(frame).groupby("year")}

    found = only({"a.xlsx": by_year(HAULS), "b.xlsx": by_year(LENGTHS), "c.csv": numbered(FISH)})
    assert found.has(with_colons(right)) and not found.told("warning")
    assert chosen(found).has(with_colons(right))


def test_hauls_that_cannot_be_told_apart(read):
    lengths, fish = (numbered(one).drop(columns="year") for one in (LENGTHS, FISH))
    assert (
        "haul was taken for the haul's name, but 1 is also at hauls.csv" in read(numbered(HAULS), lengths, fish).refusal
    )
    found = read(numbered(HAULS).query("year == 2017"), numbered(LENGTHS), numbered(FISH))
    assert "Haul 1 is of 2018 here, but of 2017 among the hauls" in found.refusal


def test_a_missing_or_misheaded_year_of_lengths_is_not_a_year_of_zeros(read):
    first, rest = LENGTHS[LENGTHS.haul < "2018"], LENGTHS[LENGTHS.haul > "2018"]
    assert "No haul of 2017 has a row of lengths" in read(lengths=rest).told("warning")
    found = read(lengths=rest, files={"old.csv": first.rename(columns={"number": "stk"})})
    assert "old.csv was taken for survey_lengths, but has no column for number" in found.refusal


def test_hauls_and_lengths_in_one_table(read, right):
    flat = HAULS.merge(pd.concat([LENGTHS.assign(species="cod"), LENGTHS.assign(species="ling")]), "left")
    assert read(None, HAULS.merge(LENGTHS, "left")).has(right)
    found = read(None, flat, species="cod")
    assert found.has(right) and "One that caught nothing must have a row" in found.told("warning")
    assert chosen(found, species="cod").has(right)


def test_headings_that_are_not_known_are_named_and_can_be_mapped(read, right):
    unnamed = FISH.rename(columns={"age": "ika"})
    assert "fish.csv was taken for survey_fish, but has no column for age" in read(fish=unnamed).refusal
    own = {"length_mm": "Stoerrelse", "number": "Stk"}
    found = read(lengths=LENGTHS.assign(length_mm=LENGTHS.length_mm / 10).rename(columns=own))
    assert "lengths.csv was taken for survey_lengths, but has no column for length_mm, number" in found.refusal
    assert "not known: Stoerrelse, Stk" in found.refusal
    edit = {"taken_for": "lengths", "columns": "Stoerrelse = length_mm; Stk = number", "unit": "cm"}
    assert chosen(found, {"lengths": edit}).has(right)
    assert chosen(found, {"lengths": edit | {"unit": "Stoerrelse = cm"}}).has(right)
    assert "no column girth that takes a unit" in chosen(found, {"lengths": edit | {"unit": "girth = cm"}}).refusal
    assert "Did you mean number?" in chosen(found, {"lengths": {"columns": "Stk = numbre"}}).refusal


def test_a_choice_overrides_each_guess(read):
    found = read(HAULS.rename(columns={"depth": "Depth_m"}), files={"points.csv": "lon,lat\n3,55\n"})
    assert found.tables["grid"]["latitude"].tolist() == [55]
    edits = {"hauls": {"unit": "depth = fathoms", "rows": "year = 2018"}, "points": {"taken_for": ""}}
    tables = chosen(found, edits | {"fish": {"columns": "weight = nothing"}}).tables
    assert tables["all_hauls"]["depth"] == pytest.approx(1.8288 * HAULS.query("year == 2018").depth)
    assert {name[:4] for name in tables["lengths"]["haul"]} == {"2018"}
    assert np.isnan(tables["fish"]["weight"]).all() and not len(tables["grid"]["latitude"])


def test_a_name_that_is_no_unit_and_a_table_that_is_no_list(read, right):
    catch = LENGTHS.groupby("haul", as_index=False).number.sum().assign(kg=3.5, remark="")
    hauls = "Second survey\n\n" + HAULS.assign(depth=-HAULS.depth).to_csv(index=False)
    found = read(None, files={"h.csv": hauls, "catch.csv": catch})
    assert found.has(right) and not found.told("warning")


def test_hauls_under_two_rows_of_headings_and_over_their_sums(read, right):
    assert read("Details,,Values,,,,\n" + HAULS.to_csv(index=False) + "Total,,81.5,1120,1900,214.4,600\n").has(right)
    units = HAULS.assign(duration=HAULS.duration / 60).to_csv(index=False).replace("\n", "\n,,deg,deg,m,,hour\n", 1)
    assert read(units).has(right)


def test_two_plausible_units_are_both_named(read):
    assert "duration names no unit, and could be in minutes or in seconds" in read(HAULS.assign(duration=900)).refusal
    small = [
        one.assign(length_mm=60 + one.length_mm // 10).rename(columns={"length_mm": "Length"})
        for one in (LENGTHS, FISH)
    ]
    found = read(HAULS, small[0], small[1].drop(columns="weight").assign(age=1))
    assert "Length names no unit, and could be in mm or in cm" in found.refusal


def test_a_unit_in_a_title_but_not_a_mesh_size(read, right):
    lengths = LENGTHS.assign(length_mm=LENGTHS.length_mm / 10).rename(columns={"length_mm": "Length"})
    found = read(lengths="Lengths in cm, 20 mm liner\n\n" + lengths.to_csv(index=False))
    assert found.has(right) and not found.told("warning")
    found = read(fish=FISH.assign(weight=FISH.weight / 1000).rename(columns={"weight": "Weight (g)"}))
    assert "No fish is like that" in found.told("warning")


@pytest.mark.parametrize("code", [99, -9, -1, 999, 88, "UR", "?"])
def test_an_unreadable_age_is_blank(read, code):
    found = read(fish=FISH.assign(age=[code, *FISH.age[1:]]))
    np.testing.assert_equal(found.tables["fish"]["age"], [np.nan, *FISH.age[1:]])
    assert "fish.csv, line 2" in found.told("warning") + found.told("note")


def test_times_plus_ages_and_totals(read):
    hauls = HAULS.drop(columns=["hour", "year"]).assign(Date=HAULS.year.map("14/02/{}".format), duration="00:30:00")
    lengths = LENGTHS.to_csv(index=False) + f"Total,,{LENGTHS.number.sum()}\n2017-1,Total,12\n"
    for time in ("07:45", 745):
        tables = read(hauls.assign(Time=time), lengths, FISH.assign(age=["3+", *FISH.age[1:]])).tables
        assert set(tables["all_hauls"]["hour"]) == {7.75} and set(tables["all_hauls"]["duration"]) == {30}
        assert tables["all_hauls"]["year"].tolist() == HAULS.year.tolist()
        assert tables["lengths"]["number"].tolist() == LENGTHS.number.tolist()
        assert (tables["fish"]["age"][0], *tables["fish"]["plus"][:2]) == (3, "yes", "")
    assert "degrees and minutes" in read(HAULS.assign(latitude=100 * HAULS.latitude)).refusal


@pytest.mark.parametrize("changed", ["Jan-17", "42736", "2017-01-01 00:00:00", "2.02E+11"])
def test_a_haul_that_became_a_date(read, changed):
    assert "hauls.csv, line 2: Excel may have changed" in read(HAULS.replace("2017-1", changed)).told("warning")


@pytest.mark.slow
def test_fuzzed_tables_are_read_or_refused_in_plain_words(read):
    chance, outcomes = random.Random(13), set()
    scraps = ["", ",", "\n", "\n\n", '"', "-9", "1e999", "Total", "species", "year", "²", "0", "99", "7:30", "cm", ";"]
    for _ in range(60):
        texts = [one.head(5).assign(species="cod").to_csv(index=False) for one in (HAULS, LENGTHS, FISH)]
        for _ in range(chance.randint(1, 4)):
            at, start = chance.randrange(3), chance.randrange(110)
            texts[at] = texts[at][:start] + chance.choice(scraps) + texts[at][start + chance.choice([0, 1, 4, 200]) :]
        outcomes.add(bool(read(*texts, species="cod").refusal))
    assert outcomes == {True, False}


@pytest.mark.slow
def test_an_empty_workbook_has_nothing_of_the_example(xlfish, tmp_path):
    xlfish("new", "survey", path := tmp_path / "b.xlsx", "--set", "survey_keep_data=no")
    for name in ("all_hauls", "lengths", "fish", "other_index"):
        assert len(cells(path, f"survey_{name}")) == 1
    assert cells(path, "survey_quarter") == [[None]] and "SIMULATED" not in cells(path, "survey_source")[0][0]
    assert cells(path, "survey_keep_data") == [["yes"]]


@pytest.mark.slow
def test_a_survey_workbook_can_be_imported(xlfish, tmp_path, right):
    folder = write(tmp_path / "in", {"a.csv": HAULS, "b.csv": LENGTHS, "c.csv": FISH})
    xlfish("new", "survey", path := folder / "b.xlsx", "--from", folder)
    assert gather("survey", path).has(right)
    assert gather("survey", folder).has(right)
