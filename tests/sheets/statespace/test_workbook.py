"""The state-space workbook through the command line, on a stock that has a little of everything."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.support import statespace_book as files
from tests.support.statespace_book import AUTUMN, EGGS, SPRING, STOCK, TRUE, index_of
from tests.support.workbooks import (
    FORMAT_1,
    alike,
    assert_libreoffice_agrees,
    cells,
    long_table,
    on_sheet,
    stored,
    type_in,
)
from xlfish import running
from xlfish.book.file import FileBook
from xlfish.methods import statespace
from xlfish.methods.stam.model import Model
from xlfish.methods.stam.second_opinion import counterpart
from xlfish.methods.statespace import optimise
from xlfish.methods.statespace.fitting import from_start
from xlfish.report import Report
from xlfish.sheets.stam.inputs import reading as stam_reading
from xlfish.sheets.statespace import layout

MEASURES = {"Eggs": "ssb", "Echo": "biomass", "Count": "abundance", "Sales": "yield", "Effort": "fbar"}
CHOSEN = {
    "index_measures": MEASURES,
    "power": {"Autumn": ["p", "", "", "", ""], "Eggs": ["e", "", "", "", ""]},
    "plus_surveys": ["Spring"],
    "catch_scaling": {2013: ["s"] * 5, 2014: ["", "", "s", "s", "s"]},
    "observation_correlation": {"Spring": ["r"] * 5},
}
RICH = replace(
    STOCK,
    surveys=(
        EGGS,
        SPRING,
        index_of("Echo", (TRUE.numbers * STOCK.stock_weight).sum(axis=1), 2, 0.3),
        AUTUMN,
        index_of("Count", TRUE.numbers.sum(axis=1), 3, 0.5),
        index_of("Sales", np.append(TRUE.stock.landings, np.nan), 4),
        index_of("Effort", TRUE.summary["fbar"], 5),
    ),
)
HELD = "ln sd of N, ages 2-5"


@pytest.fixture(scope="module")
def rich_once(tmp_path_factory, made_once):
    folder = files.write_files(tmp_path_factory.mktemp("rich"), RICH, keys=files.keys_of(RICH, **CHOSEN))
    return made_once("statespace", "--from", folder, "--set=statespace_held[ln sd of N ages 2-5]=-2.5", run=("fit",))


@pytest.fixture
def rich(rich_once, tmp_path):
    return shutil.copy(rich_once, tmp_path / "rich.xlsx")


def objective(path):
    return on_sheet(path, "statespace_objective")


def test_the_sheets_hold_the_fit_and_their_formulas_follow_it(rich):
    fit = statespace.fit(RICH, statespace.Settings((2, 4), **CHOSEN), {HELD: -2.5})
    assert on_sheet(rich, "statespace_status").startswith("Done")  # which the residuals' cross-check is part of
    assert (objective(rich), on_sheet(rich, "statespace_aic")) == pytest.approx((fit.objective, fit.aic), abs=1e-5)
    parameters = long_table(rich, "statespace_parameters").set_index("parameter")
    assert parameters.loc[HELD, ["value", "state"]].tolist() == [-2.5, "held"]
    estimated = parameters[parameters.state == "estimated"]
    assert ((estimated.lower95 < estimated.plain) & (estimated.plain < estimated.upper95)).all()
    np.testing.assert_allclose(np.array(cells(rich, "statespace_selectivity")[1:])[:, 1:], fit.selectivity[:-1], 1e-3)
    ahead = long_table(rich, "statespace_one_step_ahead").set_index(["fleet", "year"]).astype(float)
    np.testing.assert_allclose(ahead.loc["catch"], statespace.one_step_ahead(fit)["catch"], atol=1e-3)
    before = long_table(rich, "statespace_summary").ssb[3]
    type_in(rich, "statespace_numbers", 4, 1, [[2 * value for value in cells(rich, "statespace_numbers")[4][1:]]])
    assert long_table(rich, "statespace_summary").ssb[3] == pytest.approx(2 * before)
    assert not on_sheet(rich, "statespace_status").startswith("Done")


@pytest.mark.slow
def test_every_stored_result_is_what_libreoffice_gets(office, rich):
    assert not stored(rich).errors()
    assert assert_libreoffice_agrees(office, rich) > 3000


@pytest.mark.slow
def test_an_export_imports_to_the_same_fit(xlfish, rich, tmp_path):
    type_in(rich, "statespace_observation_weights", 1, 0, [["Eggs", 2015.0, 0.0, 0.1], ["catch", 2012.0, 2.0, 3.0]])
    narrowed = ("--set=statespace_surveys[Autumn,last_age]=3", "--set=statespace_catch[2018]=0")
    closed = ("landings[2018]=0", "biomass_index[Sales,2018]=none", "biomass_index[Effort,2018]=none")
    xlfish(
        "run",
        rich,
        "fit",
        "export",
        *narrowed,
        *(f"--set=statespace_{one}" for one in closed),
        "--out",
        out := tmp_path / "out",
    )
    assert on_sheet(rich, "statespace_status").startswith("Done")
    assert long_table(rich, "statespace_summary").fbar[9] == 0
    assert (out / "results" / "parameters.csv").exists()
    xlfish("new", "statespace", again := tmp_path / "again.xlsx", "--from", out)
    xlfish("run", again)
    assert objective(again) == pytest.approx(objective(rich), abs=1e-6)
    assert alike(cells(again, "statespace_summary"), cells(rich, "statespace_summary"), 1e-5)


@pytest.mark.slow
def test_a_rebuild_keeps_the_labels_and_gives_a_new_age_the_default(xlfish, rich, tmp_path):
    xlfish("run", rich, "keep", "rebuild", "fit", "--out", same := tmp_path / "same.xlsx")
    assert objective(same) == pytest.approx(objective(rich), abs=1e-8)
    assert cells(same, "statespace_kept")[1][0] == "Run 1"
    wider = ("--set=statespace_surveys[Autumn,last_age]=5", "--set=statespace_survey[Autumn,2020,5]=9")
    told = xlfish("run", rich, "rebuild", *wider, "--out", new := tmp_path / "new.xlsx").err
    assert "have SAM's default for the new ages" in told
    labels = long_table(new, "statespace_labels").set_index(["parameter", "fleet"])
    assert labels.loc["catchability", "Autumn"][5] == labels.loc["catchability", "Autumn"][4] is not None


@pytest.mark.parametrize(
    ("name", "at", "typed", "words"),
    [
        ("statespace_held", (2, 0), ["ln sd of N, age one", 1.0], "make no parameter called ln sd of N, age one"),
        ("statespace_held", (2, 0), ["ln sd of N", 1.0], "Did you mean ln sd of N, age 1 or ln sd of N, ages 2-5?"),
        ("statespace_observation_weights", (1, 0), ["Sprung", 2015.0, 1.0, 2.0], "There is no fleet called Sprung"),
        ("statespace_recruitment_breaks", (0, 0), ["2015"], "These years count only if"),
    ],
)
def test_a_mistake_names_its_cell(refused, rich, name, at, typed, words):
    place = type_in(rich, name, *at, [typed])
    told = refused("run", rich, "check")
    assert f"{place}: " in told
    assert words in told


@pytest.mark.slow
def test_a_row_below_a_gap_is_told_of_and_a_forced_export_replaces_the_last(xlfish, rich):
    place = type_in(rich, "statespace_held", len(cells(rich, "statespace_held")) + 1, 0, [["ln sd of N, age 1", 0.0]])
    assert f"{place}: An empty row parts this from statespace_held" in xlfish("run", rich, "export").err
    xlfish("run", rich, "export", "--force", "--set=statespace_seed=77")
    assert [one.name for one in rich.parent.glob("rich-export*")] == ["rich-export"]
    assert "statespace_seed,77" in (rich.parent / "rich-export" / "settings.csv").read_text()


@pytest.mark.slow
def test_a_variance_that_runs_to_zero_is_in_the_verdict(xlfish, rich):
    type_in(rich, "statespace_held", 1, 0, [[None, None]])
    free = [f"--set=statespace_labels[{row}]=a,b,c,d,e" for row in ("observation variance,catch", "N variance,stock")]
    assert "FAILED  Variances" in xlfish("run", rich, *free).out
    assert "Failed checks: Variances" in on_sheet(rich, "statespace_status")
    assert "at its limit" in long_table(rich, "statespace_parameters").state.tolist()


@pytest.mark.slow
def test_a_stam_workbook_gives_the_fit_of_its_second_opinion(xlfish, tmp_path):
    own = ("--set=stam_first_fished_age=2", "--set=stam_power_ages=1,1", "--set=stam_survey_ages=1,4")
    xlfish("run", FORMAT_1 / "stam.xlsx", "check", *own, "--out", source := tmp_path / "old.xlsx")
    inputs = stam_reading.read(running.workspace_on(FileBook.open(source), Report()).reader)
    wanted = statespace.fit(*counterpart(Model(inputs.stock, inputs.settings)))
    before = source.read_bytes()
    xlfish("run", source, "statespace", "fit")
    assert source.read_bytes() == before
    assert objective(made := tmp_path / "old-statespace.xlsx") == pytest.approx(wanted.objective, abs=1e-5)
    for name in ("fbar_ages", "options", "seed"):
        assert cells(made, f"statespace_{name}") == cells(source, f"stam_{name}")
    found, _ = files.imported(source)
    assert statespace.fit(found.stock, found.settings).objective == pytest.approx(wanted.objective, abs=1e-5)


@pytest.mark.slow
def test_pasted_data_give_the_fit_of_imported_ones(xlfish, tmp_path):
    folder = files.write_files(tmp_path / "stock")
    xlfish("new", "statespace", imported := tmp_path / "imported.xlsx", "--from", folder)
    sizes = ("years=2009,2023", "ages=1,5+", "survey_names=Spring,Autumn", "extra_year=yes")
    xlfish("new", "statespace", path := tmp_path / "pasted.xlsx", *(f"--set=statespace_{one}" for one in sizes))
    assert not stored(path).errors()
    for table in (layout.STOCK.catch, layout.STOCK.survey, *layout.STOCK.biology):
        type_in(path, table.name, 0, 0, cells(imported, table.name))
    xlfish("run", path, "--set=statespace_survey_time=0.25,0.8")
    assert objective(path) == pytest.approx(statespace.fit(STOCK).objective, abs=1e-6)
    assert cells(path, "statespace_labels") == cells(imported, "statespace_labels")
    assert on_sheet(path, "statespace_status").startswith("Done")
    later = xlfish("run", path, "check", "--set=statespace_survey[Autumn,2020,5]=9").err
    assert "1 observation at age 5 that the fit leaves out" in later


@pytest.mark.slow
def test_do_boot_gives_the_options_their_intervals_from_a_last_catch_that_is_missing(xlfish, rich):
    zeros = ("catch[2023]=0", "landings[2023]=0", "closed_years=missing")
    assert "needs no bootstrap" in xlfish("run", rich, "bootstrap", *(f"--set=statespace_{one}" for one in zeros)).out
    assert on_sheet(rich, "statespace_status").startswith("Done")
    assert long_table(rich, "statespace_catch_options").fbar[3] == pytest.approx(
        long_table(rich, "statespace_summary").fbar[14]
    )
    assert long_table(rich, "statespace_summary").fbar[14] > 0.1
    assert len(cells(rich, "statespace_option_intervals")) > 10


def test_a_search_from_given_parameters_mends_a_worse_fit():
    best = statespace.fit(STOCK)
    start = dict(zip(best.labels, best.parameters + 0.1, strict=True))
    assert from_start(replace(best, objective=best.objective + 1), start).objective == pytest.approx(best.objective)
    lower = replace(best, objective=best.objective - 1)
    assert from_start(lower, start) is lower


@pytest.mark.slow
def test_a_fit_that_stops_short_says_so_and_gives_no_advice(xlfish, refused, rich, monkeypatch):
    monkeypatch.setattr(optimise, "MOST_ITERATIONS", 1)
    assert "did NOT converge" in xlfish("run", rich, "all", "--set=statespace_m=0.25").err
    assert on_sheet(rich, "statespace_status").startswith("NOT CONVERGED")
    assert not stored(rich).errors()
    assert "has not converged" in refused("run", rich, "advice")
