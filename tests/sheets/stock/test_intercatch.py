"""InterCatch's exports: read, and joined to earlier years."""

import random

import pytest

from tests.support.kept import CATCH, FAULTS, WEIGHT, block, gathered, warnings_of, write_book
from tests.support.standard import FOLDER, edited, export_text, looked, table_text, write
from tests.support.workbooks import stored
from xlfish.formats import intercatch
from xlfish.report import Report, XlfishError

NUMBERS, GRAMS = [2_000_400.5, 1_200_000, 900_000, 700_000, 1_650], [400, 1100.25, 2000, 3200, 4500]
THOUSANDS, KG = {1: 2000.4005, 2: 1200, 3: 900, 4: 700, 5: 1.65}, {1: 0.4, 2: 1.10025, 3: 2, 4: 3.2, 5: 4.5}


def exports(category="All", share=1, heavier=1, **options):
    return {
        f"{category}/canum.txt": export_text(2, "numbers", [share * one for one in NUMBERS], category, **options),
        f"{category}/weca.txt": export_text(3, "grams", [heavier * one for one in GRAMS], category, **options),
        f"{category}/caton.txt": export_text(1, "tonnes", [share * 6000], category, **options),
    }


def folders(root, earlier, files):
    write(root / "earlier", earlier)
    return sorted(write(root, files).iterdir())


def test_one_year_alone_is_read_and_then_refused():
    with pytest.raises(XlfishError, match=r"of 2021: ages 1 to 4, with 1250\.4005 thousand at age 1\. But one year is"):
        gathered(path := FAULTS / "intercatch-canum" / "canum.txt")
    assert looked(path)["canum.txt"][2:4] == ("stam_catch", "fish")


@pytest.mark.parametrize("seed", range(10))
def test_any_export_reads_back(seed):
    draw = random.Random(seed)
    values = [round(10 ** draw.uniform(-2, 10), draw.choice([None, 1, 3])) for _ in range(draw.randint(1, 16))]
    text = export_text(2, "numbers", values, first_age=draw.randint(0, 3))
    text = text.partition("\n")[2] if seed % 2 else text  # older exports have no category
    assert intercatch.recognise(text)
    table = intercatch.read_table(text, "canum.txt", report := Report())
    assert (table.values.tolist(), table.title, table.unit, report.messages) == ([values], "cod.1", "in numbers", [])


def test_random_damage_is_read_or_refused_with_its_line():
    draw, outcomes = random.Random(3), set()
    for _ in range(1000):
        text = export_text(2, "numbers", NUMBERS)
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(text) + 1)
            text = (
                text[:at]
                + draw.choice(["", "\n", " ", ",", ".", "#", "1e400", "é", '"'])
                + text[at + draw.randint(0, 3) :]
            )
        outcomes.add(intercatch.recognise(text))
        try:
            table = intercatch.read_table(text, "canum.txt", Report())
        except XlfishError as error:
            assert error.place.startswith("canum.txt, line ")
        else:
            assert len(table.values) == len(table.years)
    assert outcomes == {True, False}


def test_a_year_joins_a_lowestoft_folder(tmp_path):
    paths = folders(tmp_path, FOLDER, exports() | exports("Landings", 0.5) | exports("BMS landing", 0.1))
    data, _ = gathered(*paths)
    assert (data["catch"], data["catch_weight"]) == (CATCH | {(2014,): THOUSANDS}, WEIGHT | {(2014,): KG})
    assert data["landings"][2014,] == {"landings": 6000}
    assert edited(paths, {}, tmp_path)[0] == data


def test_landings_join_landings_and_else_discards_are_added(tmp_path):
    files = exports("Landings", 0.75) | exports("Discards", 0.25, 0.2)
    data, _ = gathered(*folders(tmp_path / "a", FOLDER, files))
    assert (data["catch"][2014,], data["catch_weight"][2014,][3]) == (THOUSANDS, pytest.approx(1.6))
    data, _ = gathered(*folders(tmp_path / "b", {"lanum.txt": table_text(CATCH)}, files | exports()))
    assert data["catch"][2014,][2] == 900
    assert "landings" not in data  # one year's total would leave the earlier years with none


def test_older_fish_go_into_the_plus_group_of_a_spreadsheet(xlfish, tmp_path):
    plus = {"age": lambda age: "5+" if age == 5 else age}
    book = write_book(tmp_path / "in.xlsx", {"catch": block(CATCH, **plus), "catch weights": block(WEIGHT, **plus)})
    files = {
        "canum.txt": export_text(2, "numbers", [9, *NUMBERS[:4], 3000, 1000], first_age=0),
        "weca.txt": export_text(3, "grams", [9, *GRAMS[:4], 4000, 8000], first_age=0),
    }
    said = xlfish(
        "new", "stam", path := tmp_path / "x.xlsx", "--from", book, "--from", write(tmp_path / "new", files)
    ).err
    made = stored(path)
    assert (made.rows("stam_catch")[-1], made.rows("stam_catch_weight")[-1][-1]) == (
        [2014, 2000.4005, 1200, 900, 700, 4],
        5,
    )
    assert made.value("stam_plus_group") == "yes"
    assert "left out: age 0" in said


def test_an_age_that_was_not_found_had_no_catch(tmp_path):
    data, sources = gathered(*folders(tmp_path, FOLDER, {"new/canum.txt": export_text(2, "numbers", NUMBERS[:4])}))
    assert data["catch"][2014,] == THOUSANDS | {5: 0}
    assert "has no age 5" in warnings_of(sources)


def test_a_year_that_is_there_already_is_replaced_only_by_choice(tmp_path):
    paths = folders(tmp_path, FOLDER, exports(year=2013))
    data, sources = gathered(*paths)
    assert (data["catch"], "has 2013 already" in warnings_of(sources)) == (CATCH, True)
    data, _ = edited(paths, {"canum.txt": {"taken_for": "stam_catch"}}, tmp_path)
    assert data["catch"] == CATCH | {(2013,): THOUSANDS}


def test_years_of_exports_make_a_series_and_stocks_are_not_mixed(tmp_path):
    write(tmp_path, {f"canum{year}.txt": export_text(2, "numbers", NUMBERS, year=year) for year in range(2011, 2015)})
    assert gathered(tmp_path)[0]["catch"] == {(year,): THOUSANDS for year in range(2011, 2015)}
    write(tmp_path, {"canum.txt": export_text(2, "numbers", NUMBERS, year=2015, stock="had.1")})
    with pytest.raises(XlfishError, match="several stocks"):
        gathered(tmp_path)
