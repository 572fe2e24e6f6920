"""The market's tables as people keep them. Each form must give the values of the plain one."""

import random
from itertools import count

import numpy as np
import pandas as pd
import pytest

from tests.support.exchange import zipped
from tests.support.lists import CASES, chosen, gather, rows_of, write
from tests.support.market_book import frame, rows

PLAIN = CASES / "market-total-row" / "in"
FISH, LANDED = pd.read_csv(PLAIN / "samples.csv"), pd.read_csv(PLAIN / "landings.csv").head(4)


@pytest.fixture
def read(tmp_path):
    numbers = count()

    def run(fish=FISH, landed=LANDED, files=None):
        plain = {name: one for name, one in (("samples.csv", fish), ("landings.csv", landed)) if one is not None}
        return gather("market", write(tmp_path / f"in{next(numbers)}", plain | (files or {})))

    return run


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    found = gather("market", write(tmp_path_factory.mktemp("plain") / "in", {"a.csv": FISH, "b.csv": LANDED}))
    assert found.tables["landings"]["landed_kg"].sum() == 350_000 and not found.told("warning")
    return found.tables


def test_age_99_is_blank():
    found = gather("market", CASES / "market-age-99" / "in")
    assert found.has(gather("market", CASES / "market-age-99" / "control").tables)
    assert "samples.csv, line 2: Age 99" in found.told("warning")


@pytest.mark.slow
def test_rows_of_totals_are_named_and_not_counted(xlfish, tmp_path):
    told = xlfish("new", "market", path := tmp_path / "b.xlsx", "--from", PLAIN, "--set", "market_ages=2,5").err
    assert "as totals of other rows: 2 rows, which are 2021 / 1 / Total" in told
    xlfish("run", path, "--set", "market_workers=1")
    assert frame(path, "market_landings").landed_kg.sum() == 350_000
    assert frame(path, "market_totals")["mean"].sum() == pytest.approx(283_738, rel=0.01)


def test_own_headings(tmp_path, right):
    files = {path.name: path.read_text() for path in (CASES / "market-own-headings" / "in").iterdir()}
    found = gather("market", write(tmp_path / "in", files))
    assert "samples.csv was taken for market_samples, but has no column for boat" in found.refusal
    assert "LiveWeightKG as landed_kg" in found.refusal
    assert chosen(found, {"samples": {"columns": "LEid = boat"}}).has(right)


SPELLINGS = {
    "boat": ["TripID", "Trip code", "sample_no", "LandingID"],
    "season": ["Quarter", "Qtr"],
    "gear": ["Metier", "GearCode", "Fleet", "FishingActivityCategoryEuropeanLvl6"],
    "weight_kg": [("Weight (g)", 1000), ("Weight", 1000), ("IndWgt", 1), ("wt_kg", 1), ("RoundWeight", 1000)],
    "landed_kg": [("LiveWeightKG", 1), ("Landings ('000 t)", 1e-6), ("Catch_tonnes", 0.001), ("Landings", 0.001)],
}


@pytest.mark.parametrize("seed", range(15))
def test_any_headings_units_and_arrangement_read_the_same(read, right, seed):
    chance = random.Random(seed)
    own = {ours: chance.choice(some) for ours, some in SPELLINGS.items()}
    own = {ours: one if isinstance(one, tuple) else (one, 1) for ours, one in own.items()}
    if own["landed_kg"][0] == "Landings" and own["weight_kg"][0] == "IndWgt":
        own["weight_kg"] = ("IndWgt (kg)", 1)

    def respelt(table):
        scaled = {ours: (table[ours] * by).round(9) for ours, (_, by) in own.items() if ours in table and by != 1}
        table = table.assign(**scaled).rename(columns={ours: name for ours, (name, _) in own.items()})
        return table[chance.sample(list(table), table.shape[1])]

    fish, landed = respelt(FISH), respelt(LANDED)
    stacked = {"book.xlsx": {"Data": [["Logbooks"], *rows_of(landed), [], ["Port sampling"], *rows_of(fish)]}}
    halves = {"a.csv": fish[:160], "b.csv": fish[160:], "c.csv": landed}
    found = read(None, None, [stacked, halves, {"book.xlsx": {"A": fish, "B": landed}}][seed % 3])
    assert found.has(right)
    assert chosen(found).has(right)


def test_two_plausible_units_are_both_named(read, right):
    found = read(FISH.assign(weight_kg=FISH.weight_kg * 100).rename(columns={"weight_kg": "Weight"}))
    assert "Weight names no unit, and could be in kg or in g" in found.refusal
    assert chosen(found, {"samples": {"unit": "g"}}).tables["samples"]["weight_kg"] == pytest.approx(
        FISH.weight_kg / 10
    )
    found = read(FISH, LANDED.assign(landed_kg=LANDED.landed_kg / 100).rename(columns={"landed_kg": "Landings"}))
    assert "Landings names no unit, and could be in kg or in tonnes" in found.refusal


def test_a_length_a_sheet_name_or_a_column_settles_the_unit(read, right):
    small = FISH.assign(length_cm=(100 * FISH.weight_kg * 100) ** (1 / 3), Weight=FISH.weight_kg * 100)
    assert read(small.drop(columns="weight_kg")).tables["samples"]["weight_kg"] == pytest.approx(FISH.weight_kg / 10)
    tonnes = LANDED.assign(landed_kg=LANDED.landed_kg / 1000).rename(columns={"landed_kg": "Landings"})
    found = read(FISH, None, {"log.xlsx": {"Landings (t)": tonnes}})
    assert found.has(right) and not found.told("warning")
    assert read(FISH, tonnes.assign(Landings=[90, 100_000, 80, 80], Unit=["t", "kg", "t", "t"])).has(right)


@pytest.mark.parametrize(
    "totals",
    [
        "2021,1,Total,190000\n2021,2,Total,160000\n2021,Total,,350000\n",
        "2021,1 Total,,190000\n2021,2 Total,,160000\nGrand Total,,,350000\n",
        "2021,All,trawl,170000\n2021,All,net,180000\n2021,All,All gears,350000\n",
        "2021,1,,190000\n,,,350000\n",
        "2021,1,I alt,190000\n",
    ],
)
def test_totals_of_any_kind(read, right, totals):
    assert read(FISH, LANDED.to_csv(index=False) + totals).has(right)


def test_codes_that_only_look_like_totals_are_kept(read):
    areas = ["SD 25", "3a", "SD 26", "All other"]
    tables = read(FISH.assign(area="3a"), LANDED.assign(area=areas)).tables
    assert tables["landings"]["area"].tolist() == areas


@pytest.mark.parametrize(
    ("column", "one", "other"),
    [
        ("Species", "POK", "COD"),
        ("Stock", "pok.27.1-2", "pok.27.3a46"),
        ("CatchCategory", "LAN", "DIS"),
        ("Type", "Landings", "Discards"),
    ],
)
def test_a_column_that_splits_is_not_pooled_unasked(read, right, column, one, other):
    fish, landed = (
        pd.concat([some.assign(**{column: one}), some.assign(**{column: other})]) for some in (FISH, LANDED)
    )
    found = read(fish, landed)
    assert f"The column {column} has" in found.refusal and other in found.refusal
    assert chosen(found, {"landings": {"rows": f"{column} = {one}"}}).has(right)
    pooled = chosen(found, {"samples": {"rows": f"{column} = all"}}).tables
    assert pooled["landings"]["landed_kg"].tolist() == (2 * LANDED.landed_kg).tolist()


def test_landings_by_country_are_added_up_but_not_by_what_is_unknown(read, right):
    half = LANDED.assign(landed_kg=LANDED.landed_kg / 2)
    found = read(
        FISH, pd.concat([half.assign(Country="DK"), half.assign(Country="NO"), LANDED.assign(Country="Total")])
    )
    assert found.has(right) and "added up over Country" in found.told("note")
    found = read(FISH, pd.concat([half.assign(Source="log"), half.assign(Source="sales")]))
    assert "The column Source has log, sales" in found.refusal
    assert chosen(found, {"landings": {"rows": "Source = all"}}).has(right)
    twice = pd.concat([half.assign(Country="DK"), half.assign(Country="NO"), half.assign(Country="NO")])
    assert "landings.csv, line 10: This row has the same codes as landings.csv, line 6" in read(FISH, twice).refusal


@pytest.mark.parametrize("how", ["mean", "sum"])
def test_a_count_stays_with_its_row(read, how):
    groups = FISH.groupby(["boat", "year", "season", "gear", "age"], as_index=False)
    found = read(groups.agg(weight_kg=("weight_kg", how), N=("age", "size")))
    fish = pd.DataFrame(found.tables["samples"])
    assert fish.groupby(["boat", "age"])["count"].sum().tolist() == FISH.groupby(["boat", "age"]).size().tolist()
    assert fish.weight_kg @ fish["count"] == pytest.approx(FISH.weight_kg.sum())
    assert "giving 320 fish" in found.told("warning")


def test_a_serial_number_or_a_raised_number_is_no_count(read, right):
    assert read(FISH.assign(No=FISH.groupby("boat").cumcount() + 1)).has(right)
    found = read(FISH.assign(Number=2.5))
    assert "Number was taken for the count of sampled fish" in found.refusal
    assert chosen(found, {"samples": {"columns": "Number = nothing"}}).has(right)


def test_a_year_a_sheet_with_trips_numbered_afresh(read):
    sheets = {
        str(year): FISH.drop(columns="year").assign(season="Q" + FISH.season.astype(str)) for year in (2021, 2022)
    }
    found = read(None, pd.concat([LANDED, LANDED.assign(year=2022)]), {"fish.xlsx": sheets})
    fish = found.tables["samples"]
    assert fish["boat"].tolist() == [f"{year}:{boat}" for year in (2021, 2022) for boat in FISH.boat]
    assert fish["year"].tolist() == np.repeat([2021, 2022], len(FISH)).tolist() and set(fish["season"]) == {"1", "2"}


def test_a_season_from_a_date_and_a_gear_from_a_sheet(read, right):
    dated = FISH.drop(columns=["year", "season"]).assign(Date=FISH.season.map({1: "14/03/2021", 2: "01/04/2021"}))
    assert read(dated).has(right)
    sheets = {gear.title(): part.drop(columns="gear") for gear, part in LANDED.groupby("gear")}
    landed = read(FISH, None, {"log.xlsx": sheets}).tables["landings"]
    assert landed["gear"].tolist() == ["net", "net", "trawl", "trawl"]
    assert read(*(one.rename(columns={"season": "Month"}) for one in (FISH, LANDED))).has(right)


BV = "BVid,SAid,FMid,BVrecordType,BVnationalUniqueFishId,BVtypeMeasured,BVvalueMeasured\n1,,7,BV,1,Age,5\n"


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (BV, "the BV table of an RDBES download"),
        ("DE,Scheme,NatRouCF,2021,Ports,Y,5\nSD,ZW,4484\n", "an RDBES upload file"),
        ("TR,M,DNK,DNK,2021,Ports,17,24\nHH,M,DNK,DNK,2021,Ports,17,999\n", "an RDB exchange file of samples (CS)"),
        ("CL,DNK,DNK,2021,1,2,27.4.b,39F3\n", "an RDB exchange file of landings (CL)"),
    ],
)
def test_the_regional_databases_are_known(read, right, contents, words):
    refusal = read(None, LANDED, {"ices.csv": contents}).refusal
    assert refusal.startswith(f"ices.csv is {words}") and "a row for each fish" in refusal
    assert read(files={"ices.csv": contents}).has(right)


def test_a_zipped_rdbes_download(tmp_path):
    (tmp_path / "H1.zip").write_bytes(zipped(BV))
    for path in (tmp_path, tmp_path / "H1.zip"):
        assert "an RDBES download. xlfish needs a row for each fish" in gather("market", path).refusal


def test_the_landings_of_an_rdbes_download(read, right):
    own = {"year": "CLyear", "season": "CLquarter", "gear": "CLmetier6", "landed_kg": "CLofficialWeight"}
    half = LANDED.assign(landed_kg=LANDED.landed_kg / 2, CLrecordType="CL", CLspeciesCode=126441).rename(columns=own)
    landed = pd.concat([half.assign(CLmonth=1), half.assign(CLmonth=2)]).assign(CLid=range(8))
    assert read(FISH, landed).has(right)
    assert "Both CLofficialWeight and CLscientificWeight" in read(FISH, landed.assign(CLscientificWeight=1)).refusal


@pytest.mark.slow
def test_fuzzed_tables_are_read_or_refused_in_plain_words(read):
    chance, outcomes = random.Random(13), set()
    scraps = ["", ",", "\n", "\n\n", '"', "-9", "1e999", "Total", "species", "count", "²", "0", "99", "all", "_t", ";"]
    for _ in range(60):
        texts = [one.head(5).assign(n=2, month=1).to_csv(index=False) for one in (FISH, LANDED)]
        for _ in range(chance.randint(1, 4)):
            at, start = chance.randrange(2), chance.randrange(110)
            texts[at] = texts[at][:start] + chance.choice(scraps) + texts[at][start + chance.choice([0, 1, 4, 200]) :]
        outcomes.add(bool(read(*texts).refusal))
    assert outcomes == {True, False}


@pytest.mark.slow
def test_an_empty_workbook_has_nothing_of_the_example(xlfish, refused, tmp_path):
    xlfish("new", "market", path := tmp_path / "b.xlsx", "--set", "market_keep_data=no")
    for name in ("samples", "landings", "neighbours", "plans"):
        assert len(rows(path, f"market_{name}")) == 1
    assert set(rows(path, "market_ages")[0]) == {None} and "SIMULATED" not in rows(path, "market_source")[0][0]
    assert "There are no sampled fish" in refused("run", path, "--set", "market_ages=2,5")
