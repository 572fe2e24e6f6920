"""Rows that are no outcomes, columns that give the response away, and tables in several blocks."""

import math

import pytest

from tests.support.kept import beside
from tests.support.salmon import AGES, body, imported, runs, write
from xlfish.report import XlfishError

N, R = None, runs()


@pytest.fixture
def read(tmp_path):
    return lambda rows, **settings: imported(write(tmp_path / "a.csv", rows), **settings)


def test_centred_headings_name_their_own_ages(read):
    rows = [[*row[:3], *row[4:6], wild[2], *wild[4:6]] for row, wild in zip(body(), body(seed=3), strict=True)]
    found = read([[N, N, N, "Hatchery", N, N, "Wild"], ["Brood", "Spawners", *["Age 3", "Age 4", "Age 5"] * 2], *rows])
    assert found.rows[0][2:] == [f"{group} Age {age}" for group in ("Hatchery", "Wild") for age in (3, 4, 5)]
    assert found["Wild Age 3"][2000] == rows[0][5]


@pytest.mark.parametrize("response", ["ln(R/S)", "R/S"])
@pytest.mark.parametrize("order", [1, -1])
def test_what_a_ratio_was_made_from_is_no_predictor(read, response, order):
    rows = [["Brood", *["Spawners", "Recruits"][::order], *AGES, "R/S", "ln(R/S)", "Yield"]]
    for year, spawners, *ages, total, ratio in body():
        made = [round(ratio, 3), round(math.log(ratio), 3) if ratio else N, total - spawners]
        rows.append([year, *[spawners, total][::order], *ages, *made])
    terms = read(rows, response=response, log="no").terms
    assert [term for term in terms if "Age" not in term] == ["1", "Spawners"]


@pytest.mark.parametrize(("name", "sign"), [("Difference", 1), ("Error", -1), ("Miss", 1)])
def test_an_old_forecast_stays_and_its_error_goes(read, name, sign):
    rows = [[*R[0], name, "Forecast", "Abs error"]]
    for row in R[1:]:
        forecast = round(math.exp(2 + 0.4 * row[2]), 1)
        error = round(sign * (forecast - (row[1] or 0)), 1)
        rows.append([*row, error, forecast, abs(error)])
    assert read(rows, response="Harvest").terms == ["1", "CPUE", "SST", "Forecast"]


@pytest.mark.parametrize(
    ("year", "remark", "note"),
    [
        ("2022a", N, "a Forecast."),
        ("2022¹", N, "1 Incomplete."),
        ("2022ᵇ", N, "ᵇ Preseason expectation."),
        ("2022 (proj.)", N, N),
        (2022, "In-season, through July 10", N),
        (2022, "incomplete", N),
    ],
)
def test_a_marked_year_is_no_outcome_though_a_later_row_follows(read, year, remark, note):
    found = read([[*R[0], "Remarks"], *R[1:-1], [year, 33.3, *R[-1][2:], remark], [2023, N, 3, 9], [note]])
    assert [row[:4] for row in found.rows] == [*R, [2023, N, 3, 9]]
    assert "Harvest in 2022 is marked" in found.told()


@pytest.mark.parametrize(("at", "remark"), [(2, "incomplete"), (15, "Survey incomplete"), (15, "5-yr average")])
def test_a_remark_that_may_be_about_something_else_is_only_warned_of(read, at, remark):
    found = read([[*R[0], "Remarks"], *R[1:at], [*R[at], remark], *R[at + 1 :]])
    assert [row[:4] for row in found.rows] == R
    assert f'Harvest in {R[at][0]} is marked "{remark}", but is fitted' in found.told()


def test_a_column_that_says_which_years_are_complete(read):
    found = read([[*R[0], "Complete?"], *([*row, "Y" if row[0] < 2020 else "N"] for row in R[1:])])
    assert max(found["Harvest"]) == 2019


@pytest.mark.parametrize("label", ["10-yr average", "Mean"])
def test_a_row_of_means_that_has_a_year(read, label):
    found = read([["Period", *R[0]], *([N, *row] for row in R[1:]), [label, 2023, 30.5, 3.1, 8.1]])
    assert [row[1:] for row in found.rows] == R


def test_an_area_that_looks_like_a_summary_is_one_of_the_areas(read):
    rows = [[area, *row] for row in R[1:] for area in ("Kattegat", "SD 25")]
    with pytest.raises(XlfishError, match="a row for each Area: Kattegat, SD 25"):
        read([["Area", *R[0]], *rows])


def test_a_small_code_for_missing(read):
    assert 2010 not in read([*R[:4], [*R[4][:3], -9.99], *R[5:]])["SST"]


@pytest.mark.parametrize("spelling", ["{0}-12-31", "1/7/{0}", "'{1:02}", "{1:02}"])
def test_years_as_dates_or_with_no_century(read, spelling):
    rows = [[row[0] - 12, *row[1:]] for row in R[1:]]
    assert read([R[0], *([spelling.format(row[0], row[0] % 100), *row[1:]] for row in rows)]).rows == [R[0], *rows]


def test_a_fault_in_many_rows_is_told_once(read):
    with pytest.raises(XlfishError, match=r"^a.csv, line 3: Year must be .* The like is in 4 more rows\.$"):
        read([R[0], *([f"{row[0]}?" if at % 3 == 1 else row[0], *row[1:]] for at, row in enumerate(R[1:]))])


@pytest.mark.parametrize("gap", [0, 1])
def test_a_table_that_is_wrapped_into_blocks(read, gap):
    last = [R[0], *R[15:-1], ["2022 (proj.)", 33.3, *R[-1][2:]]]
    assert read(beside(R[:8], [R[0], *R[8:15]], last, gap=gap), response="Harvest").rows == R


@pytest.mark.parametrize("has_own_row", [False, True])
def test_a_block_in_another_unit_is_converted(read, has_own_row):
    def header(unit):
        return [R[0], [N, unit, N, "°C"]] if has_own_row else [["Year", f"Harvest {unit}", "CPUE", "SST"]]

    later = [[year, run and round(run * 1000), *rest] for year, run, *rest in R[9:]]
    found = read([*header("(millions)"), *R[1:9], [], *header("(thousands)"), *later])
    assert (found.rows[1:], found.response) == (R[1:], "Harvest (millions)")
    assert "multiplied by 0.001" in found.told()


def test_brackets_are_minus_signs_unless_they_mark_a_few_estimates(read):
    def with_brackets(years):
        return read([R[0], *([*row[:3], f"({row[3]})" if row[0] in years else row[3]] for row in R[1:])])

    found = with_brackets(range(2007, 2023, 3))
    assert (found["SST"][2007], found["SST"][2008]) == (-R[1][3], R[2][3])
    assert "They are read as negative" in found.told()
    assert with_brackets(range(2018, 2023)).terms == ["1", "CPUE"]


def test_a_faulty_cell_does_not_move_the_response(read):
    with pytest.raises(XlfishError, match="line 5: Harvest must be a number"):
        read([*R[:4], [R[4][0], "see log", *R[4][2:]], *R[5:]])


@pytest.mark.slow
def test_a_forecast_outside_its_interval_says_so(xlfish, tmp_path):
    rows = [R[0], *([year, run and run * 1000 ** (year % 2), *rest] for year, run, *rest in R[1:])]
    xlfish("new", "forecast", tmp_path / "a.xlsx", "--from", write(tmp_path / "a.csv", rows))
    run = xlfish("run", tmp_path / "a.xlsx")
    assert "That mean lies outside its own interval." in run.out
    assert 'The forecast of "Equal weights", ' in run.err
