"""The survey's tables as people keep them. Each form must give the values of the plain one."""

import random
from itertools import count

import numpy as np
import pandas as pd
import pytest

from tests.support.exchange import CA, EXCHANGE, HH, HL
from tests.support.lists import CASES, chosen, gather, rows_of, write
from tests.support.workbooks import cells, long_table

PLAIN = CASES / "survey-weight-in-kg" / "in"
HAULS = pd.read_csv(PLAIN / "hauls.csv").groupby("year").head(4)
LENGTHS, FISH = (pd.read_csv(PLAIN / f"{name}.csv").query("haul in @HAULS.haul") for name in ("lengths", "fish"))
FISH = FISH.assign(weight=(1000 * FISH.weight).round())
COD = {"species": "cod", "quarter": 1}


@pytest.fixture
def read(tmp_path):
    numbers = count()

    def run(hauls=HAULS, lengths=LENGTHS, fish=FISH, files=None, **settings):
        plain = {"hauls.csv": hauls, "lengths.csv": lengths, "fish.csv": fish}
        files = {name: one for name, one in plain.items() if one is not None} | (files or {})
        return gather("survey", write(tmp_path / f"in{next(numbers)}", files), **settings)

    return run


@pytest.fixture
def only(read):
    return lambda files, **settings: read(None, None, None, files, **settings)


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    files = {"hauls.csv": HAULS, "lengths.csv": LENGTHS, "fish.csv": FISH}
    found = gather("survey", write(tmp_path_factory.mktemp("plain") / "in", files))
    assert not found.told("warning")
    assert found.tables["fish"]["weight"].tolist() == FISH.weight.tolist()
    return found.tables


def numbered(frame):
    """With the hauls numbered afresh each year."""
    return frame.assign(year=frame.haul.str[:4].astype(int), haul=frame.haul.str[5:].astype(int))


def with_colons(tables):
    named = ("all_hauls", "lengths", "fish")
    return tables | {one: tables[one] | {"haul": np.strings.replace(tables[one]["haul"], "-", ":")} for one in named}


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


@pytest.mark.slow
def test_a_rectangle_that_became_a_number(xlfish, tmp_path):
    path = tmp_path / "b.xlsx"
    told = xlfish("new", "survey", path, "--from", CASES / "rectangle-became-number" / "in").err
    assert "warning: hauls.csv, line 3: Excel may have changed the code" in told
    (warning,) = [line for line in xlfish("run", path, "check").err.splitlines() if line.startswith("warning")]
    assert warning.startswith("warning: Hauls!E6: Excel may have changed the code")


@pytest.mark.parametrize("case", ["datras-individualage", "datras-short-hh-rows"])
def test_datras_as_it_is_downloaded_now(case):
    found = gather("survey", CASES / case / "in", **COD)
    assert [len(found.tables[name]["haul"]) for name in ("all_hauls", "lengths", "fish")] == [150, 1942, 1057]
    assert ("18 values under 20 headings" in found.told("warning")) == ("short" in case)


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
    assert (
        "fish.csv was taken for survey_fish, but has no column for age" in read(fish=FISH.drop(columns="age")).refusal
    )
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


def test_a_name_that_is_no_unit_and_a_table_that_is_no_list(read, right):
    catch = LENGTHS.groupby("haul", as_index=False).number.sum().assign(kg=3.5, remark="")
    hauls = "Second survey\n\n" + HAULS.assign(depth=-HAULS.depth).to_csv(index=False)
    found = read(None, files={"h.csv": hauls, "catch.csv": catch})
    assert found.has(right) and not found.told("warning")


def test_hauls_under_two_rows_of_headings_and_over_their_sums(read, right):
    assert read("Details,,Values,,,,\n" + HAULS.to_csv(index=False) + "Total,,81.5,1120,1900,214.4,600\n").has(right)
    units = HAULS.assign(duration=HAULS.duration / 60).to_csv(index=False).replace("\n", "\n,,deg,deg,m,,hour\n", 1)
    assert read(units).has(right)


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


def as_numbers(text):
    """As Excel would hold the file, but for the ship's code."""
    return [[float(cell) if cell.lstrip("-").replace(".", "").isdigit() else cell for cell in line.split(",")]
            for line in text.splitlines()]  # fmt: skip


def test_datras_in_a_spreadsheet(only):
    right = only({"a.csv": EXCHANGE}, **COD).tables
    assert only({"a.xlsx": {"All": as_numbers(EXCHANGE)}}, **COD).has(right)
    sheets = {name: as_numbers(text) for name, text in (("HH", HH), ("HL", HL), ("CA", CA))}
    found = only({"a.xlsx": sheets | {"Points": [["lon", "lat"], [3, 55]]}}, **COD)
    assert [one.taken_for for one in found.sources.readings] == ["datras"] * 3 + ["survey_grid"]
    assert chosen(found, {"Points": {"taken_for": ""}}, **COD).has(right)


def test_datras_files_can_be_chosen(only):
    right = only({"a.csv": EXCHANGE}, **COD).tables
    found = only({"a.csv": EXCHANGE, "copy.csv": EXCHANGE})
    assert [(setting.name, options[0]) for setting, options in found.sources.questions] == [
        ("survey_species", "cod"),
        ("survey_quarter", "1"),
    ]
    assert chosen(found, {"copy": {"taken_for": "nothing"}}, **COD).has(right)

    def of(survey):
        return EXCHANGE.replace("Year,", "Year,Survey,").replace(",2010,", f",2010,{survey},")

    found = only({"a.csv": of("NS-IBTS"), "b.csv": of("BTS")}, **COD)
    assert "The column Survey has BTS, NS-IBTS" in found.refusal
    assert chosen(found, {"a.csv": {"rows": "Survey = BTS"}}, **COD).has(right)
    assert len(chosen(found, {"a.csv": {"rows": "Survey = all"}}, **COD).tables["all_hauls"]["haul"]) == 6


def test_a_species_code_with_thousands_separators(only):
    right = only({"a.csv": EXCHANGE}, **COD).tables
    assert only({"a.csv": EXCHANGE.replace("126436", '"126,436"')}, **COD).has(right)
    assert only({"a.csv": EXCHANGE}, species="126 436", quarter=1).has(right)


def test_one_short_datras_line_is_still_refused(only):
    header, first, *rest = HH.splitlines()
    hauls = "\n".join([f"{header},Warplngt", first, *(f"{line},9" for line in rest), ""])
    assert "line 2: This line has 18 values under 19" in only({"a.csv": hauls + HL + CA}, **COD).refusal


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
