"""The five methods linked in one workbook, and results imported from one workbook into another."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.import_sheet import edit, readings
from tests.support.workbooks import cells, long_table, on_sheet, stored, type_in
from xlfish.book.file import FileBook
from xlfish.cells import Area
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.simulate import simulate
from xlfish.report import Report
from xlfish.sheets.assessment.example import SEED
from xlfish.sheets.assessment.inputs import links
from xlfish.sheets.assessment.layout import USUAL

pytestmark = pytest.mark.slow


@pytest.fixture
def chain(made_once, tmp_path):
    return shutil.copy(made_once("assessment", run=("all",)), tmp_path / "chain.xlsx")


@pytest.fixture
def small_chain(small):
    return small("assessment")


def wide(book, name):
    return book.table(name).set_index("year").astype(float)


def verdict_shown(path):
    book = FileBook.open(path)
    return book.read(Area("Overview", 3, 9))[0][0]


def ran(result):
    lines = [line for line in result.out.splitlines() if ": " in line and " is up to date." not in line]
    return list(dict.fromkeys(line.split(":")[0] for line in lines))


def test_the_chain_recovers_the_truth_from_the_samples_alone(chain):
    book, fishery = stored(chain), simulate(SEED)
    assert book.value("assessment_status").startswith("Done: every linked method is up to date. 2 warnings.")
    assert "Blim is provisional" in book.table("assessment_notes").message.iloc[0]
    assert "only 11 year classes" in book.table("assessment_notes").message.iloc[1]
    found, truth = wide(book, "stam_summary"), wide(book, "stam_truth")
    for name in ("biomass", "ssb", "fbar"):
        assert_allclose(found[name], truth[name], rtol=0.1)
    limits = book.table("stam_intervals").query("quantity == 'biomass'").set_index("year")
    assert limits.lower95.iloc[-1] < truth.biomass.iloc[-1] < limits.upper95.iloc[-1]
    errors = np.log(wide(book, "stam_catch") / fishery.catch) / book.table("stam_age_weighting").sigma.to_numpy()
    assert 0.7 < errors.to_numpy().std() < 1.3  # so the market's CVs are fit to serve as sigma
    assert_allclose(wide(book, "stam_catch_weight").iloc[-1], fishery.stock.catch_weight[-1], rtol=0.15)
    assert_allclose(wide(book, "stam_stock_weight"), fishery.stock.stock_weight, rtol=0.2)
    assert_allclose(wide(book, "forecast_data").recruits.dropna(), found.recruits[:-1], rtol=1e-9)


def test_run_all_does_the_stocks_whole_job_and_a_failed_second_opinion_reaches_its_verdict(xlfish, chain):
    book = stored(chain)
    assert book.table("stam_scenarios").catch.iloc[0] > 0
    assert book.value("stam_scenarios_finding") in [cell.value for cell in book.book["Chain"]["B"]]
    blind = ["yield_weight=0", "catch_factor=0.0001", "msy_simulations=100", "replicates=20"]
    assert ran(xlfish("run", chain, *(f"--set=stam_{one}" for one in blind))) == ["STAM", "Forecast"]
    assert "Failed checks: STAM" in on_sheet(chain, "assessment_status")
    assert "Second opinion: " in cells(chain, "assessment_verdict")[4][2]
    assert verdict_shown(chain).startswith("Failed check")


def test_the_overview_and_checks_tell_of_what_goes_wrong_upstream(xlfish, refused, small):
    path = small("assessment")
    place = type_in(path, "weights_numbers", 1, 1, [["many"]])
    assert "press Run all" in on_sheet(path, "stam_status")
    assert on_sheet(path, "assessment_headline") == "There is no result that is up to date."
    told = refused("run", path, "fit")
    assert place in told and "Press Show workings to see that sheet." in told

    type_in(path, "weights_numbers", 1, 1, [[1.0]])
    xlfish("run", path, "fit", "--set=weights_training_years=50")
    xlfish("run", path, "runs_test")  # for which the weights are up to date, and are not fitted again
    verdict, notes = (long_table(path, f"assessment_{name}") for name in ("verdict", "notes"))
    assert "Skill: There are too few years" in verdict.set_index("check").finding["Weights"]
    assert verdict_shown(path).startswith(f"Failed check in {verdict.check[verdict.result == 'FAILED'].iloc[0]}, ")
    for part, title in USUAL.titles.items():
        own = [f"{title}: {text}" for text in long_table(path, f"{part}_notes").message]
        assert [text for text in own if not notes.message.str.startswith(text).any()] == []
    assert notes.message[notes.message.str.contains("no biomass for")].str.endswith("to see that sheet.").item()


def test_only_what_is_out_of_date_runs_and_typed_cells_stay(xlfish, small_chain):
    typed = ["--set", "assessment_links[sigma,use]=typed", "--set", "stam_sigma=0.25"]
    assert ran(xlfish("run", small_chain, "fit", *typed, "--set", "weights_mean_years=1")) == [
        "Weights",
        "STAM",
        "Forecast",
    ]
    book = stored(small_chain)
    assert book.column("stam_sigma") == [0.25] * 6
    assert book.rows("stam_catch_weight")[-1][1] == pytest.approx(book.rows("stam_catch_weight")[-2][1])


def test_a_change_in_a_part_shows_on_the_whole_and_survives_a_rebuild(xlfish, small_chain):
    xlfish("run", small_chain, "check", "--set", "market_seed=5", "--set", "assessment_links[rho,factor]=2")
    assert stored(small_chain).value("assessment_status").startswith("Inputs changed")
    xlfish("run", small_chain, "rebuild", "--out", new := small_chain.with_name("new.xlsx"))
    for name in ("assessment_links", "market_seed", "market_samples", "survey_fish", "stam_catch", "weights_catch"):
        assert stored(new).rows(name) == stored(small_chain).rows(name)


def test_ages_that_mean_other_fish_are_refused(refused, small_chain):
    assert "oldest group is age 6+, and STAM's is age 6." in refused("run", small_chain, "--set", "stam_plus_group=no")


def test_import_takes_the_results_of_fitted_workbooks_only(xlfish, made_once, tmp_path):
    market, survey = (
        shutil.copy(made_once(one, run=("fit",)), tmp_path / f"{one}.xlsx") for one in ("market", "survey")
    )
    sources = ["--from", market, "--from", survey]
    assert "cannot be taken" in xlfish("new", "stam", tmp_path / "x.xlsx", "--from", made_once("market"), code=1).err
    xlfish("new", "weights", path := tmp_path / "weights.xlsx", *sources)
    totals = stored(market).table("market_totals")
    assert_allclose(wide(stored(path), "weights_catch").dropna().to_numpy().ravel(), 1000 * totals.mean_weight)


def test_two_fitted_workbooks_are_joined_into_the_same_assessment(xlfish, chain, tmp_path):
    book, sources = stored(chain), []
    for method, tables, settings in (
        ("market", ("samples", "landings", "neighbours"), ["ages=1,6"]),
        ("survey", ("all_hauls", "lengths", "fish"), ["quarter=1", "key=length", "class_width=40"]),
    ):
        (files := tmp_path / method).mkdir()
        for table in tables:
            book.table(f"{method}_{table}").dropna(axis=1, how="all").to_csv(files / f"{table}.csv", index=False)
        xlfish(
            "new",
            method,
            path := tmp_path / f"{method}.xlsx",
            "--from",
            files,
            *(f"--set={method}_{one}" for one in settings),
        )
        xlfish("run", path)
        sources += ["--from", path]
    book.table("stam_maturity").to_csv(maturity := tmp_path / "maturity.csv", index=False)
    xlfish("new", "assessment", joined := tmp_path / "joined.xlsx", *sources, "--from", maturity)
    xlfish("run", joined, "fit", "--set=stam_replicates=20")
    assert_allclose(xlfish("show", joined, "stam_summary").table.ssb, book.table("stam_summary").ssb, rtol=1e-5)

    edit(joined, "maturity.csv", why=None)
    type_in(joined, "market_seed", 0, 0, [[7.0]])
    said = xlfish("run", joined, "import_again", "--out", again := tmp_path / "again.xlsx").err
    assert "Run all fills" in said and "You have edited" not in said
    assert (on_sheet(again, "market_seed"), readings(again)["maturity.csv"].why[:9]) == (7, "You chose")


def test_a_survey_age_that_is_no_longer_the_plus_group_leaves_stam(xlfish, small_chain):
    assert (
        "used up to age 5 only"
        in xlfish("run", small_chain, "fit", "--set=stam_replicates=20", "--set", "survey_plus_group=no").err
    )
    index = xlfish("show", small_chain, "stam_survey").table
    assert index["6"].isna().all() and index["5"].notna().all()


def test_a_surveys_own_plus_group_and_its_older_ages_reach_stam(chain):
    workspace = Workspace(FileBook.open(chain), Report())
    (link,) = (one for one in links.links_of(USUAL) if one.name == "index")
    index = {age: value for ((year,), age), value in link.read(workspace).items() if year == 2015}

    def given(oldest, plus_ages):
        values = links.given(link, workspace, 1, links.Oldest(oldest, True), "A", plus_ages)
        return [value for (key, _), value in values.items() if key == ("A", 2015)]

    assert_allclose(given(8, {("A",): {"plus_age": 6}}), [index[age] for age in range(1, 7)])
    assert_allclose(given(5, {}), [*(index[age] for age in range(1, 5)), index[5] + index[6]])
    assert not workspace.report.warnings
    assert len(given(8, {})) == 5
    assert "enter 6 in stam_survey_plus_age" in workspace.report.warnings[0].text
