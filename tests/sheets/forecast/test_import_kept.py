"""Tables as salmon analysts keep them, and the user's choices about them."""

import random

import pytest

from tests.support.salmon import AGES, LAST_RUN, body, broods, imported, runs, write
from xlfish.formats.salmon_ages import ages_of
from xlfish.kit.importing.choices import Reading
from xlfish.report import XlfishError

N, R = None, runs()
PLAIN = ["Brood Year", "Escapement", *AGES, "Total", "R/S"]
HEADERS = [
    ([PLAIN], []),
    ([["Brood", N, N, N, "Age", N, N, N, "Total", "Return/"], ["Year", "Escapement", *AGES, "Return", "Spawner"]], []),
    ([["Brood", N, "Return by age class", *[N] * 6, "Return per"],
      ["Year", "Escapement", *AGES, "Total", "spawner"]],
     ["C{0}:H{0}"]),
    ([["BY", "Escapement", *(f"Age {age}" for age in AGES), "Sum", "Productivity"]], []),
]  # fmt: skip
UNDER = [
    [],
    [[], ["10-year average (2007-2016):", 51000.5, *[N] * 6, 150000.5, 2.8], ["Note: shaded broods are incomplete."]],
    [["Mean", *[1234.5] * 9], ["Min", *[234.5] * 9], ["2000-2009", *[4321.5] * 9]],
    [[], [], ["Forecasts"], ["Age", "Model", "Point"], [1.2, "sibling", 31000], [1.3, "mean", 77000]],
    [[2022, N, *[0] * 7, "#DIV/0!"], [2023, N, *[0] * 7, "#DIV/0!"]],
]  # fmt: skip


def at_age(age, seed=0):
    return {year: fish[age] for year, (_, fish) in broods(seed).items() if age in fish}


def chosen(tmp_path, *readings):
    return write(tmp_path / "choices.csv", [Reading._fields, *readings])


@pytest.mark.parametrize("seed", range(10))
def test_a_brood_table_however_it_is_laid_out(tmp_path, seed):
    pick = random.Random(seed).choice
    (header, merged), above = (
        HEADERS[seed % 4],
        pick([[], [["Table 3.-Invented Lake sockeye."], ["(numbers of fish)"], []]]),
    )
    rows = [*above, *header, *body(pick([N, 0, "-"]), seed), *UNDER[seed % 5]]
    path = write(tmp_path / pick(["a.xlsx", "a.csv"]), rows, [area.format(len(above) + 1) for area in merged])
    found = imported(path)
    assert (found.response, found[found.response], found["Age 1.2"]) == (
        "Age 1.3",
        at_age(1.3, seed),
        at_age(1.2, seed),
    )
    assert found.terms == ["1", "Escapement", "`Age 1.1`", "`Age 0.3`", "`Age 1.2`"]
    assert all(f"{name} is in no model, as it contains the response" in found.told() for name in found.rows[0][-2:])
    again = imported(path, chosen(tmp_path, *found.sources.readings))
    assert (again.rows, again.year, again.response, again.terms) == (
        found.rows,
        found.year,
        found.response,
        found.terms,
    )


@pytest.mark.parametrize(("response", "unknown"), [("Total", N), ("Total", 0), ("R/S", N)])
def test_the_total_of_an_unfinished_brood_is_no_outcome(tmp_path, response, unknown):
    found = imported(write(tmp_path / "a.csv", [PLAIN, *body(unknown)]), response=response)
    assert max(found[response]) == LAST_RUN - 6
    assert f"{response} in 2017, 2018, 2019 is a partial sum" in found.told()
    assert not {"Total", "`R/S`", "`Age 2.3`"} & set(found.terms)


def test_a_run_stays_though_one_of_its_fisheries_has_closed(tmp_path):
    parts = {year: (round(100 * index), round(90 * run) if year < 2020 else N) for year, run, index, _ in R[1:-1]}
    rows = [[year, *both, sum(filter(None, both))] for year, both in parts.items()]
    found = imported(write(tmp_path / "a.csv", [["Year", "Escapement", "Catch", "Run"], *rows]), response="Run")
    assert max(found["Run"]) == 2021
    assert "Run in 2020, 2021 is a partial sum" in found.told()


def test_a_true_zero_stays(tmp_path):
    rows = body(0)
    rows[3][3] = rows[18][3] = 0
    found = imported(write(tmp_path / "a.csv", [PLAIN, *rows]))
    assert (found["Age 0.3"][2003], found["Age 0.3"][2018], max(found["Age 0.3"])) == (0, 0, 2018)
    closed = [*R[:-2], [2021, 0, 2.0, 8.0], R[-1]]
    assert imported(write(tmp_path / "b.csv", closed), response="Harvest", log="no")["Harvest"][2021] == 0


def test_future_years_of_zeros(tmp_path):
    found = imported(write(tmp_path / "a.csv", [*R[:-1], [2022, 0, *R[-1][2:]], [2023, 0, 0, 0], [2024, 0, 0, 0]]))
    assert found.rows == [*R, [2023, N, N, N], [2024, N, N, N]]
    assert "Harvest is 0 in 2022, 2023, 2024" in found.told()


@pytest.mark.parametrize(
    "under",
    [
        [["2022 forecast", 33.3, *R[-1][2:]]],
        [[], ["Average", 30.1, 3.1, 8.1], ["Forecast 2022", 33.3, *R[-1][2:]], ["80% CI", 20.5]],
        [["2022a", 33.3, *R[-1][2:]], [], ["a Preseason forecast."]],
        [[2022, "33.3*", *R[-1][2:]], ["* projected"]],
        [[], ["Forecast"], [2022, 33.3, *R[-1][2:]]],
        [R[-1], [], ["Forecasts"], [2022, 33.3], [2021, 30.5]],
        [R[-1], [], [2022, 33.3]],
        [R[-1], ["2022 forecast", 33.3]],
        [[2022, "TBD", *R[-1][2:]]],
    ],
)
def test_the_analysts_own_forecast_is_no_outcome(tmp_path, under):
    found = imported(write(tmp_path / "a.xlsx", [*R[:-1], *under]))
    assert (found.rows, found.response) == (R, "Harvest")


def test_a_mistyped_year_and_a_duplicate_are_refused(tmp_path):
    for year, words in (("2O12", "line 7: Year must be"), (2011, "line 7: A second row for Year 2011")):
        with pytest.raises(XlfishError, match=words):
            imported(write(tmp_path / "a.csv", [*R[:6], [year, *R[6][1:]], *R[7:]]))


def test_text_and_errors_among_numbers(tmp_path):
    def with_cell(cell):
        return write(tmp_path / "a.xlsx", [*R[:4], [*R[4][:3], cell], *R[5:]])

    found = imported(with_cell("flood"))
    assert (found.terms, found["SST"][2010]) == (["1", "CPUE"], "flood")
    assert "Data!D5: SST must be a number" in found.told()
    with pytest.raises(XlfishError, match="Data!D5: SST must be a number"):
        imported(with_cell("flood"), base="SST")
    for error in ("#REF!", "#DIV/0!", "#N/A"):
        with pytest.raises(XlfishError, match=f"Data!D5: .* the error {error}.*SST = nothing"):
            imported(with_cell(error))
    choice = chosen(tmp_path, Reading("a.xlsx", taken_for="forecast_data", columns="SST = nothing"))
    assert imported(with_cell("#REF!"), choice).rows == [row[:3] for row in R]


def test_percentages(tmp_path):
    rows = [[*R[0], "Jacks"], *([*row, f"{at + 0.5}%"] for at, row in enumerate(R[1:]))]
    assert imported(write(tmp_path / "a.csv", rows))["Jacks"][2008] == 0.015


def test_every_column_that_is_in_no_model_is_named(tmp_path):
    more = {"Juvenile year": lambda row: row[0] - 1, "Released": lambda row: 5000, "Boat": lambda row: "AB"[row[0] % 2]}
    more |= {
        "Effort": lambda row: row[1] and row[0] % 7 + 20,
        "New index": lambda row: row[0] % 5 if row[0] > 2018 else N,
    }
    rows = [[*R[0], *more], *([*row, *(make(row) for make in more.values())] for row in R[1:])]
    found = imported(write(tmp_path / "a.csv", rows), response="Harvest")
    assert found.terms == ["1", "CPUE", "SST"]
    assert all(f": {name}." in found.told() + found.told("note") for name in more)


@pytest.mark.parametrize(
    "header",
    [
        [["Return", "Commercial", "Juvenile", "Mean"], R[0]],
        [[N, "Invented Creek pink salmon"], R[0]],
        [R[0], [N, "(millions)", "ln(n+1)", "°C"]],
    ],
)
def test_settings_and_models_find_a_column_by_its_short_heading(tmp_path, header):
    models = write(tmp_path / "models.csv", [["model", "terms"], ["mean", 1], ["both", "CPUE + log(SST)"]])
    found = imported(write(tmp_path / "a.xlsx", [*header, *R[1:]]), models, response="Harvest", year="Year")
    assert (found.rows, found.terms) == (R, ["1", "CPUE + log(SST)"])


@pytest.mark.parametrize("seed", range(12))
def test_a_list_of_models_is_read_whole(tmp_path, seed):
    chance = random.Random(seed)
    terms = chance.sample(["1", "CPUE", "SST", "CPUE + lag(SST, 1)", "log(CPUE)", "odd"], chance.choice([1, 3, 6, 6]))
    names = chance.choice([range(1, 7), ["mean", "a", "b", "Total", "c", "d"]])
    rows = [["model", "terms"], *map(list, zip(names, terms, strict=False))]
    rows.insert(chance.randrange(len(rows) + 1), [])
    paths = write(tmp_path / "a.csv", R), write(tmp_path / chance.choice(["m.csv", "m.xlsx"]), rows)
    found = imported(*paths)
    assert found.terms == terms
    assert imported(*paths, chosen(tmp_path, *found.sources.readings)).terms == terms


@pytest.mark.parametrize("seed", range(30))
def test_a_plain_table_is_read_as_it_stands(tmp_path, seed):
    chance = random.Random(seed)
    kinds = {
        "Age 3": lambda: chance.randint(1, 900),
        "Boats": lambda: chance.randint(0, 6),
        "PDO": lambda: round(chance.gauss(0, 1), 1),
        "Regime": lambda: chance.choice(["warm", "cold", "average"]),
        "Mean SST": lambda: chance.choice([1.2, 1.3, 2.2, 3.1]),
        "Total fry": lambda: chance.randint(1850, 2150),
    }
    headings = ["Year", "Run", *chance.sample(sorted(kinds), chance.randint(0, 6))]
    chance.shuffle(headings)
    rows = []
    for year in sorted(chance.sample(range(1990, 2022), chance.randint(6, 30))):
        cells = {name: chance.choice([N, make(), make(), make()]) for name, make in kinds.items()}
        rows.append([(cells | {"Year": year, "Run": chance.randint(5, 90)})[name] for name in headings])
    written = [*chance.choice([[], [["Pink salmon"]], [["Pink salmon", N], []]]), headings, *rows]
    written.insert(chance.randrange(len(written)), [])
    assert imported(write(tmp_path / chance.choice(["a.csv", "a.xlsx"]), written), response="Run").rows == [
        headings,
        *rows,
    ]


def test_a_column_that_is_mostly_one_unknown_word_is_warned_of(tmp_path):
    rows = [R[0], *([*row[:3], "weir out" if row[0] < 2017 else row[3]] for row in R[1:])]
    assert (
        'line 2: SST must be a number, but found the text "weir out"'
        in imported(write(tmp_path / "a.csv", rows)).told()
    )


def test_a_response_that_could_be_two_columns_is_refused(tmp_path):
    path = write(tmp_path / "a.xlsx", [[N, "North", "South"], ["Year", "Harvest", "Harvest", "SST"], *R[1:]])
    with pytest.raises(XlfishError, match="could mean North Harvest or South Harvest"):
        imported(path, response="Harvest")


def test_years_across(tmp_path):
    found = imported(write(tmp_path / "a.xlsx", [["Pink salmon"], [], *zip(*R, strict=True)]))
    assert (found.rows, found.response) == (R, "Harvest")
    rows = [["Age", *range(2000, 2020)], *([age, *at_age(age).values()] for age in (1.1, 1.2, 1.3))]
    assert imported(write(tmp_path / "b.csv", rows))["Age 1.3"] == at_age(1.3)


def test_two_groups_of_ages_are_one_table(tmp_path):
    rows = [[*row[:1], row[2], *row[4:6], wild[2], *wild[4:6]] for row, wild in zip(body(), body(seed=3), strict=True)]
    path = write(tmp_path / "a.xlsx", [[N, "Hatchery", N, N, "Wild"], ["Brood Year", 3, 4, 5, 3, 4, 5], *rows])
    found = imported(path, response="Wild 5")
    assert (found["Wild 5"], found["Hatchery 4"]) == (at_age(1.3, 3), at_age(1.2))


def test_among_several_tables(tmp_path):
    sst = [["Year", "PDO"], *([year, year % 7 / 3] for year in range(2010, 2024))]
    path = write(tmp_path / "a.xlsx", Notes=[["Made by us"]], Broods=[PLAIN, *body()], Runs=R, Sea=sst, Last=R[:4])
    assert imported(path, response="harvest").rows == R
    with pytest.raises(XlfishError, match=r"a.xlsx#Broods: .*\n  a.xlsx#Runs: .*\n  a.xlsx#Sea: .*\nTo join them"):
        imported(path)
    both = chosen(tmp_path, *(Reading(f"a.xlsx#{sheet}", taken_for="data") for sheet in ("Runs", "Sea")))
    found = imported(path, both, response="Harvest")
    assert (found.terms, found["PDO"][2012], len(found.rows)) == (["1", "CPUE", "SST", "PDO"], 1, 18)


def test_chosen_tables_of_other_years_are_stacked(tmp_path):
    path = write(tmp_path / "a.xlsx", Odd=[R[0], *R[1::2]], Even=[R[0], *R[2::2]])
    assert imported(path, chosen(tmp_path, Reading("a.xlsx", taken_for="forecast_data"))).rows == R


def test_a_workbook_of_ours_gives_its_data_and_models(made_once):
    found = imported(made_once("forecast", run=("fit",)))
    assert (found.response, len(found["Harvest"]), len(found.terms), found.terms[0]) == ("Harvest", 24, 5, "CPUE")


def test_choices_override_each_guess(tmp_path):
    rows = [["Brood", *R[0], "Run"], *([row[0] - 2, *row, 7 + row[0] % 5] for row in R[1:])]
    columns = "Brood = year; Run = response; Harvest = nothing; SST = Temperature"
    choice = chosen(tmp_path, Reading("a.xlsx#Data!A1:F12", taken_for="forecast_data", columns=columns))
    found = imported(write(tmp_path / "a.xlsx", rows), choice)
    assert (found.year, found.response, list(found["Run"])) == ("Brood", "Run", [*range(2005, 2016)])
    assert found.terms == ["1", "CPUE", "Temperature"]
    assert imported(tmp_path / "a.xlsx", choice, response="CPUE").response == "CPUE"


def test_rivers_are_never_pooled(tmp_path):
    rows = [
        [year, river, run and run * size, index + size]
        for year, run, index, _ in R[1:]
        for size, river in enumerate(["North", "South"], 1)
    ]
    path = write(tmp_path / "a.csv", [["Year", "River", "Run", "CPUE"], *rows])
    with pytest.raises(XlfishError, match="a row for each River: North, South"):
        imported(path, response="Run")
    south = {year: 2 * run for year, run, *_ in R[1:-1]}
    assert imported(path, chosen(tmp_path, Reading("a.csv", taken_for="data", rows="River = south")))["Run"] == south
    assert (
        imported(path, chosen(tmp_path, Reading("a.csv", taken_for="data", rows="River = all")))["Run South"] == south
    )
    assert imported(path, response="Run South")["Run South"] == south
    with pytest.raises(XlfishError, match="no column tells their rows apart"):
        imported(write(tmp_path / "b.csv", [["Year", "Run"], *([row[0], row[3]] for row in rows)]))


@pytest.mark.parametrize("seed", range(3))
def test_a_row_for_each_age_is_spread_by_brood(tmp_path, seed):
    rows = [
        [year + AGES[age][0], year, int(age), round(age % 1 * 10), spawners, number]
        for year, (spawners, fish) in broods(seed).items()
        for age, number in fish.items()
    ]
    random.Random(seed).shuffle(rows)
    found = imported(write(tmp_path / "a.csv", [["retYr", "broodYr", "fwAge", "oAge", "spawners", "ret"], *rows]))
    assert (found.year, found.response, found["spawners"][2003]) == ("broodYr", "Age 1.3", broods(seed)[2003][0])
    assert all(found[f"Age {age}"] == at_age(age, seed) for age in AGES)


def forecastr(tmp_path, year=2023, change=lambda rows: rows):
    """Cov_Brood goes by brood year, and Cov_Run by run year. As in ForecastR's samples, 2023 has covariates alone."""
    rows = [
        [brood + age, brood, age, "NA", at_age(key).get(brood, "NA"), brood % 7 / 4, (brood + age) % 5 / 4]
        for brood in range(2000, 2021)
        for age, key in ((3, 1.1), (4, 1.2), (5, 1.3))
        if brood + age <= 2023
    ]
    rows += [[run, N, "Total", "NA", run * 7 % 100 + 50, "NA", run % 5 / 4] for run in range(2005, 2023)]
    headings = "Stock_Name Stock_Species Stock_Abundance Forecasting_Year Run_Year Brood_Year Age_Class"
    headings += " Average_Escapement Average_Terminal_Run Cov_Brood Cov_Run"
    first, *others = change(rows)
    rows = [["Invented", "Chinook", "Terminal Run", year, *first], *([N] * 4 + row for row in others)]
    return write(tmp_path / "a.csv", [headings.split(), *rows])


def test_forecastr_has_the_covariates_of_the_age_to_forecast(tmp_path):
    found = imported(forecastr(tmp_path), response="Age_4")
    assert (found["Age 4"], found["Age 5"]) == (at_age(1.2), at_age(1.3))
    assert (found["Cov_Brood"][2019], found["Cov_Run"][2019]) == (2019 % 7 / 4, 2023 % 5 / 4)
    assert (found.terms, found.told()) == (["1", "`Age 3`", "Cov_Brood", "Cov_Run"], "")


def test_forecastr_forecasts_its_own_year_and_its_totals(tmp_path):
    found = imported(forecastr(tmp_path, 2020), response="Age 4")
    assert (max(found["Age 4"]), max(found["Age 3"]), found["Cov_Run"][2016]) == (2015, 2016, 0)
    assert "from 2020 on" in found.told()
    picked = chosen(tmp_path, Reading("a.csv", taken_for="data", rows="Age_Class = Total"))
    for found in (imported(forecastr(tmp_path), response="Total"), imported(forecastr(tmp_path), picked)):
        assert (found.year, found[found.response][2005], found.rows[-1][:2]) == ("Run_Year", 85, [2023, N])


def test_faults_in_a_forecastr_table(tmp_path):
    with pytest.raises(XlfishError, match="A second row for Run_Year 2004 and Age_Class 4"):
        imported(forecastr(tmp_path, change=lambda rows: [*rows, rows[1]]))
    with pytest.raises(XlfishError, match="line 2: Brood_Year is 4 years before Run_Year here, but 3"):
        imported(forecastr(tmp_path, change=lambda rows: [[2003, 1999, *rows[0][2:]], *rows[1:]]))
    with pytest.raises(XlfishError, match="Forecasting_Year is empty"):
        imported(forecastr(tmp_path, N))


@pytest.mark.parametrize(
    ("headings", "ages"),
    [
        (["0.3", "Age 1.2", "R2_3", "Total", "Age 1 smolts"], [4, 4, 6]),
        (["age_03", "age_21", "age_42"], [4, 4, 7]),
        (["Age 4_2", "Age 52", "6sub3"], [4, 5, 6]),
        (["Age3", "rec4", "Five-year-olds", "6s", "Age 3-5", "Age 4+"], [3, 4, 5, 6]),
        (["SST_MJJ", "ISTI20", "Year 2021", "Age 4"], []),
    ],
)
def test_ages_in_headings(headings, ages):
    assert list(ages_of(headings).values()) == ages


@pytest.mark.slow
def test_damaged_tables_are_read_or_refused(tmp_path):
    random_ = random.Random(1)
    odd = [N, "", "x", 0, -1, 1e300, 2005, "Total", "#N/A", "5%", "2022 forecast", 1.2, "Year", "-", "Age"]
    with forecastr(tmp_path).open() as file:
        tables = [R, [PLAIN, *body(0)], [*zip(*R, strict=True)], [line.strip().split(",") for line in file]]
    read = 0
    for number in range(80):
        rows = [list(row) for row in tables[number % 4]]
        for _ in range(random_.choice([1, 3, 20])):
            row = random_.choice([*rows, rows[0]])
            row[random_.randrange(len(row))] = random_.choice(odd)
        try:
            years = list(
                (found := imported(write(tmp_path / "b.csv", rows[: random_.choice([2, 6, 99, 99])])))[found.year]
            )
        except XlfishError:
            continue
        read += 1
        assert years == sorted(years) and len(years) == len(found.rows) - 1
    assert read > 20
