"""Lowestoft folders as they stand: with backups, results and strays, and with the user's choices."""

import random

import pytest

from tests.support.kept import (
    CATCH,
    FAULTS,
    INDEX,
    LANDINGS,
    MATURITY,
    WEIGHT,
    block,
    gathered,
    long,
    scaled,
    warnings_of,
    write_book,
)
from tests.support.standard import FOLDER, edited, looked, settings_of, table_text, tuning_text, write
from tests.support.stocks import folder
from xlfish.formats.text import to_csv
from xlfish.report import XlfishError
from xlfish.sheets.stam.layout import STOCK

STOCKS = FAULTS.with_name("stocks")
SURVEY = {("Spring", *key): row for key, row in INDEX.items()}
CLEAN = {
    "catch": CATCH, "catch_weight": WEIGHT, "maturity": MATURITY, "landings": LANDINGS, "survey": SURVEY,
    "surveys": {("Spring",): {"time": 0.25}},
}  # fmt: skip
OTHER, HALF = table_text(scaled(CATCH, 2)), table_text(scaled(MATURITY, 0.5))
EXTRAS = {
    "cn_old.dat": OTHER,
    "cn.dat.bak": OTHER,
    "cn.dat~": OTHER,
    "cn (1).dat": OTHER,
    "Copy of cn.dat": OTHER,
    "cn2012.dat": OTHER[:40],
    "cn_cv.dat": "0.1 0.2\n0.1 0.2\n",
    "mo_raw.dat": HALF,
    "matprop_smooth.txt": HALF,
    "f.txt": table_text(MATURITY, 12),
    "n.dat": OTHER,
    "results.dat": table_text(CATCH, 2, "Stock numbers at age"),
    "lengths.dat": table_text(WEIGHT, 2, "Mean length"),
    "default.dat": table_text(MATURITY, 1),
    "sw_notes.dat": "Ask Anna about 2011\n",
    "survey_2012.dat": tuning_text(Spring=scaled(INDEX, 2)),
    "survey_old.dat": tuning_text(Autumn=scaled(INDEX, 3)),
    "survey_cut.dat": tuning_text(Spring=INDEX)[:80],
    "catage.csv": to_csv(block(scaled(CATCH, 1.001))),
    "catch_report.csv": to_csv([*block(CATCH), [2008, "see text", 1, 2, 3, 4]]),
    "spring_survey_table.csv": to_csv(block(INDEX)),
    "catch_by_fleet.txt": "year\tfleet\tnumbers\tweight\n2011\tA\t5\t1\n2012\tA\t6\t1\n",
}


def told(sources):
    return " ".join(map(str, sources.report.messages))


@pytest.mark.parametrize(
    ("case", "said"),
    [
        ("f-results-as-mprop", "f.txt: Passed over"),
        ("f-results-refused", "f.txt: Passed over"),
        ("index-lists-absent-f", "This lists n.txt, which is not there"),
        ("spare-copy", "mo_raw.dat: Passed over"),
        ("stray-fleet-table", "catch_by_fleet.txt: Passed over"),
    ],
)
def test_the_faulty_folders_give_the_clean_stock(case, said):
    (data, sources), (clean, _) = gathered(STOCKS / case / "in"), gathered(STOCKS / "control" / "in")
    for name in ("f_before_spawning", "m_before_spawning"):
        assert not any(
            value for found in (data, clean) for row in found.pop(name, {}).values() for value in row.values()
        )
    assert data == clean
    assert said in told(sources)


@pytest.mark.slow
def test_results_among_the_files_do_not_change_the_fit(xlfish, tmp_path):
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", STOCKS / "f-results-as-mprop" / "in")
    xlfish("run", path, "fit")
    assert xlfish("show", path, "stam_summary").table.set_index("year").ssb[2012] == pytest.approx(3250, abs=1)


def test_another_models_extras_are_passed_over():
    data, sources = gathered(FAULTS / "lowestoft-folder-with-extras" / "in")
    assert [data["catch"][2008,][age] for age in (1, 6)] == [236, 704]
    assert data["stock_weight"][2008,][1] == 0.2
    assert all(f"{name}.dat: Passed over" in told(sources) for name in ("sw0", "fec", "propFemale"))


@pytest.mark.parametrize("name", EXTRAS)
def test_an_extra_file_changes_nothing_and_is_told_of(tmp_path, name):
    data, sources = gathered(write(tmp_path, FOLDER | {name: EXTRAS[name]}))
    assert data == CLEAN
    assert name in told(sources)
    assert {one.taken_for for one in sources.readings if one.place.startswith(name)} == {""}


@pytest.mark.parametrize("seed", range(5))
def test_any_extras_under_any_prefix_give_the_same_stock_and_so_does_the_saved_look(tmp_path, seed):
    draw = random.Random(seed)
    files = FOLDER | {name: EXTRAS[name] for name in draw.sample(sorted(EXTRAS), 8)}
    prefix = draw.choice(["", "cod_", "COD7-"])
    write(tmp_path, {prefix + name: text for name, text in files.items()})
    assert gathered(tmp_path)[0] == edited([tmp_path], {}, tmp_path)[0] == CLEAN


@pytest.mark.parametrize("stock", ["us_herring", "lowestoft/north_sea_plaice", "lowestoft/faroe_cod", "asap"])
def test_the_saved_look_of_a_real_stock_changes_nothing(tmp_path, stock):
    assert edited([folder(stock)], {}, tmp_path)[0] == gathered(folder(stock))[0]


def test_two_stocks_in_one_folder_are_refused_until_one_is_chosen(tmp_path):
    write(
        tmp_path,
        {"cod_cn.dat": FOLDER["cn.dat"], "cod_mo.dat": FOLDER["mo.dat"], "had_cn.dat": OTHER, "had_mo.dat": HALF},
    )
    with pytest.raises(XlfishError, match=r"cod_cn.dat: .* but so does had_cn.dat"):
        gathered(tmp_path)
    assert looked(tmp_path)["had_mo.dat"].taken_for == "stam_maturity"
    (tmp_path / "choices.csv").write_text("place,taken_for\nhad_cn.dat,catch\n")
    assert gathered(tmp_path)[0] == {"catch": scaled(CATCH, 2), "maturity": scaled(MATURITY, 0.5)}


def test_two_versions_of_a_tuning_file_are_refused_and_different_surveys_are_joined(tmp_path):
    write(
        tmp_path,
        FOLDER | {"survey.dat": None, "a.dat": FOLDER["survey.dat"], "b.dat": tuning_text(Fall=scaled(INDEX, 2))},
    )
    assert [*gathered(tmp_path)[0]["surveys"]] == [("Spring",), ("Fall",)]
    write(tmp_path, {"b.dat": EXTRAS["survey_2012.dat"]})
    with pytest.raises(XlfishError, match=r"has Spring, and so has a\.dat"):
        gathered(tmp_path)
    assert edited([tmp_path], {"b.dat#Spring": {"taken_for": ""}}, tmp_path)[0] == CLEAN


def test_a_damaged_file_is_not_replaced_by_its_backup(tmp_path):
    with pytest.raises(XlfishError, match=r"mo\.dat, line 8"):
        gathered(write(tmp_path, FOLDER | {"mo.dat": HALF[:70], "mo_old.dat": HALF}))


def test_the_rows_of_a_failed_import_still_hold_once_the_files_are_mended(tmp_path):
    rows = looked(write(tmp_path, FOLDER | {"cn.dat": OTHER[:60], "survey.dat": FOLDER["survey.dat"][:80]}))
    write(tmp_path, FOLDER | {"choices.csv": to_csv([["place", "taken_for"], *(row[:3:2] for row in rows.values())])})
    assert gathered(tmp_path)[0] == CLEAN


def test_the_users_rows_override_the_guesses(tmp_path):
    eggs = {key: {1: row[1]} for key, row in INDEX.items()}
    more = {
        "mo_raw.dat": HALF,
        "x.dat": table_text(scaled(WEIGHT, 1000), 99),
        "survey.dat": tuning_text(Spring=INDEX, Eggs=eggs),
    }
    changes = {
        "mo.dat": {"taken_for": "nothing"},
        "mo_raw.dat": {"taken_for": "stam_maturity"},
        "x.dat": {"taken_for": "stock_weight", "unit": "g"},
        "survey.dat#Spring": {"title": "Q1"},
        "survey.dat#Eggs": {"taken_for": "stam_biomass_index"},
    }
    data, _ = edited([write(tmp_path, FOLDER | more)], changes, tmp_path)
    assert (data["maturity"], data["stock_weight"]) == (scaled(MATURITY, 0.5), WEIGHT)
    assert (data["survey"]["Q1", 2008], data["biomass_index"]["Eggs", 2008]) == (INDEX[2008,], {"index": 90})


@pytest.mark.parametrize(
    ("change", "said"),
    [({"taken_for": "stam_survey"}, "cn.dat cannot be read as stam_survey"), ({"unit": "kg"}, '"kg" is no unit')],
)
def test_a_choice_that_cannot_be_followed_is_refused(tmp_path, change, said):
    with pytest.raises(XlfishError, match=said):
        edited([write(tmp_path, FOLDER)], {"cn.dat": change}, tmp_path)


def test_one_fleet_can_be_named(tmp_path):
    write(tmp_path, FOLDER | {"survey.dat": tuning_text(Fall=scaled(INDEX, 2), Spring=INDEX)})
    assert gathered(tmp_path, tmp_path / "survey.dat#Spring")[0] == CLEAN


@pytest.mark.parametrize(
    ("name", "table", "factor", "title", "said"),
    [
        ("cn.dat", CATCH, 0.001, "Catch in numbers (millions)", "Converted from millions"),
        ("cw.dat", WEIGHT, 1000, "Weights in grams", "Converted from g"),
        ("cw.dat", WEIGHT, 1000, "Weights", "was read as g"),
        ("caton.dat", LANDINGS, 0.001, "Catch ('000 t)", "Converted from thousand tonnes"),
        ("mo.dat", MATURITY, 100, "Mature (%)", "Converted from percent"),
        ("mo.dat", MATURITY, 1, "Mature (%)", "no value is over 1"),
        ("cw.dat", WEIGHT, 1, "Weights in kg, and in grams", "names both"),
        ("cw.dat", WEIGHT, 1, "Weights, converted from grams", "Taken as the catch weights"),
    ],
)
def test_a_unit_in_the_title_or_plain_from_the_size_is_converted(tmp_path, name, table, factor, title, said):
    data, sources = gathered(write(tmp_path, FOLDER | {name: table_text(scaled(table, factor), title=title)}))
    assert data == edited([tmp_path], {}, tmp_path)[0] == CLEAN
    assert said in told(sources)


def test_fleets_are_summed_and_their_weights_averaged(tmp_path):
    files = {
        f"{name}_{fleet}.dat": table_text(scaled(table, factor), title=f"Herring, fleet {fleet}")
        for name, table, factors in (("cn", CATCH, (0.75, 0.25)), ("cw", WEIGHT, (1, 2)))
        for fleet, factor in zip("AB", factors, strict=True)
    }
    assert gathered(write(tmp_path, files))[0] == {"catch": CATCH, "catch_weight": scaled(WEIGHT, 1.25)}
    (tmp_path / "cw_B.dat").unlink()
    with pytest.raises(XlfishError, match=r"cn_B\.dat has no counterpart"):
        gathered(tmp_path)


def test_discards_of_fewer_years_and_younger_ages_are_added(tmp_path):
    discards = {key: {0: 50, 1: 600} for key in list(CATCH)[1:]}
    weights = {key: {0: 0.05, 1: 0.2} for key in discards}
    files = {"lanum.txt": CATCH, "wela.txt": WEIGHT, "dinum.txt": discards, "wedi.txt": weights, "laton.txt": LANDINGS}
    data, sources = gathered(write(tmp_path, {name: table_text(table) for name, table in files.items()}))
    landed = CATCH[2009,][1]
    assert data["catch"][2009,] == CATCH[2009,] | {0: 50, 1: landed + 600}
    assert data["catch"][2008,] == CATCH[2008,]
    assert data["catch_weight"][2009,][1] == pytest.approx((landed * 0.41 + 600 * 0.2) / (landed + 600))
    assert ("landings" not in data, settings_of(tmp_path)[STOCK.ages]) == (True, [1, 5])
    assert "Missing discards" in warnings_of(sources)


def test_totals_as_flr_writes_them(tmp_path):
    totals = iter([row["landings"] for row in LANDINGS.values()] * 5)
    written = table_text({key: {age: next(totals) for age in row} for key, row in CATCH.items()}, 24)
    assert gathered(write(tmp_path, FOLDER | {"caton.dat": written}))[0] == CLEAN


def test_an_index_file_brings_its_neighbours_and_what_it_forgot(tmp_path):
    index = "Cod\n1\ncaton.dat\ncn.dat\ncw.dat\n"
    write(tmp_path, FOLDER | {"index.txt": index, "index_old.txt": index + "west.dat\n", "canum.dat": OTHER})
    assert gathered(tmp_path)[0] == edited([tmp_path / "index.txt"], {}, tmp_path)[0] == CLEAN
    assert "The index file lists no maturity" in warnings_of(gathered(tmp_path / "index.txt")[1])


def test_lowestoft_files_and_spreadsheets_complete_each_other(tmp_path):
    write(one := tmp_path / "one", FOLDER | {"mo.dat": None, "ogive.csv": to_csv(long(MATURITY, "proportion mature"))})
    write(other := tmp_path / "other", FOLDER | {"cn.dat": None, "catch.csv": to_csv(block(CATCH))})
    assert gathered(one)[0] == gathered(other)[0] == CLEAN


def test_files_that_were_pasted_into_sheets(xlfish, tmp_path):
    def cell(word):
        return float(word) if word.replace(".", "").isdigit() else word

    sheets = {name[:-4]: [[*map(cell, line.split())] for line in text.splitlines()] for name, text in FOLDER.items()}
    data, sources = gathered(book := write_book(tmp_path / "in.xlsx", sheets))
    assert data == CLEAN
    assert "in.xlsx#cn: Taken as the catch numbers" in told(sources)
    xlfish("look", "stam", book, "--out", tmp_path / "look.csv")
    assert gathered(book, tmp_path / "look.csv")[0] == CLEAN
    sheets["cn"][6][1] = None
    assert 2 not in gathered(write_book(book, sheets))[0]["catch"][2009,]
