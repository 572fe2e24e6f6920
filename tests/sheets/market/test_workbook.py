import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.market import BRIEF, small_market, to_frames
from tests.support.market_book import BRIEF_DESIGN, frame, rows, settings, status, type_in
from tests.support.workbooks import assert_libreoffice_agrees
from xlfish.book.file import FileBook
from xlfish.book.words import words_for
from xlfish.cells import Area
from xlfish.methods import market
from xlfish.methods.market.simulate import cod_like

OVERVIEW, TOTALS, CELL, AREA, ALL_AREAS = range(1, 6)  # the charts


def plotted(path, chart):
    """The points of each series that lie on or above the axis."""
    book, found = FileBook.open(path), []
    with zipfile.ZipFile(path) as archive:
        xml = archive.read(f"xl/charts/chart{chart}.xml").decode()
    for series in re.findall(r"<c:ser>.*?</c:ser>", xml, re.S):
        if "<c:noFill/>" in series.replace("<a:", "<c:") and '<c:symbol val="none"/>' in series:  # it makes headroom
            continue
        x, y = (re.search(rf"<c:{axis}Val>.*?<c:f>(.*?)<", series, re.S)[1] for axis in "xy")
        points = np.hstack([book.read(Area.parse(cells)) for cells in (x, y)])
        found += [np.unique(points, axis=0)] * bool(points[:, 1].min() >= 0)
    return found


def beside(path, sheet, label, height, width):
    """The cells to the right of a label, from its row down."""
    book = FileBook.open(path)
    cells = book.read(top := Area(sheet, 1, 1, 100, 16))
    down, right = next((down, row.index(label)) for down, row in enumerate(cells) if label in row)
    return book.read(top.part(down, right + 1, height, width))


def test_coverage_is_there_before_a_fit_and_check_renews_it(xlfish, path):
    fish, landed = to_frames(small_market())
    coverage = frame(path, "market_coverage").set_index(["year", "by", "level"])
    gillnet = fish.query("year == 1996 and gear == 'gillnet'")
    assert list(coverage.loc[1996, "gear", "gillnet"][["boats", "fish"]]) == [gillnet.boat.nunique(), len(gillnet)]
    assert coverage.rests_on[1997, "area", "A04"] == "other cells"
    type_in(path, "market_landings", len(landed) + 1, 0, [[1997.0, "Q1", "pots", "A01", 5000.0]])
    assert "Gear pots has 5,000 kg of landings in 1 cell" in xlfish("run", path, "check").err
    coverage = frame(path, "market_coverage").set_index(["year", "by", "level"])
    assert list(coverage.loc[1997, "gear", "pots"][["unsampled_kg", "rests_on"]]) == [5000, "the prior"]
    assert status(path).startswith("Not run yet")


@pytest.mark.slow
def test_every_setting_reaches_the_model(xlfish, path):
    chosen = {"ages": "4,10", "pooled_ages": "7 to 8", "season_effect": "no", "convention": "paper", "level": 0.5}
    xlfish("run", path, *settings(**chosen, age_offset=1, seed=5, ratio_by="year"))
    asked = replace(BRIEF, ages=(4, 10), pooled_ages=((7, 8),), factors=("year", "gear", "area"), convention="paper")
    asked = replace(asked, interval=0.5, age_offset=1, seed=5)
    catch = market.fit(small_market(), asked, workers=1).catch
    assert list(frame(path, "market_catch").age_group[:6]) == ["4-", "5", "6", "7 to 8", "9", "10+"]
    assert_allclose(frame(path, "market_catch").lower, catch.number.lower.ravel())
    assert_allclose(frame(path, "market_mean_weight").upper, catch.mean_weight.upper.ravel())
    assert_allclose(frame(path, "market_correlation").correlation, catch.correlation.ravel())
    assert_allclose(frame(path, "market_totals").ratio, market.ratio_catch(small_market(), asked, ()).number.ravel())
    assert "Failed checks: Sampling" in status(path)
    assert "The cap of 100 draws came before the target" in frame(path, "market_verdict").finding[0]


@pytest.mark.slow
def test_numbers_times_weights_give_the_landings(done):
    landed, balance = to_frames(small_market())[1].groupby("year").landed_kg.sum(), frame(done, "market_balance")
    assert_allclose(balance.query("by == 'total'").sum_of_products_kg, landed, 0.01)
    assert rows(done, "market_sum_of_products")[0][0] == pytest.approx(landed.sum(), 0.01)


@pytest.mark.slow
def test_the_figures_follow_their_drop_downs_and_libreoffice_agrees(office, done):
    fish, catch = to_frames(small_market())[0], frame(done, "market_catch").set_index(["year", "by", "level"])
    cell = fish.groupby(["year", "season", "gear", "area"]).boat.nunique().loc[1997].idxmax()
    for factor, code in zip(("year", "season", "gear", "area"), (1997.0, *cell), strict=True):
        type_in(done, f"market_cell_{factor}", 0, 0, [[code]])
    type_in(done, "market_figure_area", 0, 0, [["A04"]])
    assert status(done).startswith("Done")

    *boats, estimate = plotted(done, CELL)
    here = fish[(fish[["year", "season", "gear", "area"]] == [1997, *cell]).all(axis=1)]
    observed = [
        np.bincount(ages.clip(3, 11).astype(int), minlength=12)[3:] / 20 for _, ages in here.groupby("boat").age
    ]
    assert sorted(list(boat[:, 1]) for boat in boats) == sorted(map(list, observed))
    catch = catch.sort_index(kind="stable")["mean"]
    numbers = catch[1997, "cell", " / ".join(cell)]
    assert_allclose(estimate, np.column_stack([range(3, 12), numbers / numbers.sum()]), atol=0.01)
    assert_allclose(frame(done, "market_cell").proportion.dropna(), estimate[:, 1])
    for chart, key in ((AREA, ("area", "A04")), (ALL_AREAS, ("total", "all"))):
        assert_allclose([one[:, 1] for one in plotted(done, chart)], [catch[(year, *key)] for year in (1996, 1997)])
    last = frame(done, "market_totals").query("year == 1997")
    assert_allclose([one[:, 1] for one in plotted(done, OVERVIEW)], [last["mean"], catch[1996, "total", "all"]])
    assert_allclose([one[:, 1] for one in plotted(done, TOTALS)], [last["mean"], last.ratio])
    assert_allclose(beside(done, "Overview", "3-", 9, 3), last[["mean", "lower", "upper"]] / 1000)
    assert f"{last['mean'].sum() / 1e6:.2f} million fish" in rows(done, "market_headline")[0][0]
    assert_libreoffice_agrees(office, done)

    type_in(done, "market_cell_gear", 0, 0, [["*"]])
    type_in(done, "market_figure_year", 0, 0, [[1996.0]])
    assert plotted(done, CELL) == []
    matrix = np.array(beside(done, "Explore", "Ages in 1996", 10, 9)[1:])
    assert_allclose(matrix.ravel(), frame(done, "market_correlation").query("year == 1996").correlation)
    assert_allclose([one[:, 1] for one in plotted(done, ALL_AREAS)], [catch[1996, "total", "all"]])


@pytest.mark.parametrize(
    ("name", "down", "right", "cell"),
    [
        ("market_samples", 7, 5, 13.0),
        ("market_landings", 2, 3, "A09"),
        ("market_neighbours", 9, 0, "A01"),
        ("market_age_error", 1, 1, 1.0),
        ("market_area_effect", 0, 0, "no"),
    ],
)
def test_the_status_line_notices(done, name, down, right, cell):
    type_in(done, name, down, right, [[cell]])
    assert status(done).startswith(f"Inputs changed since this run ({words_for(name.removeprefix('market_'))})")


@pytest.mark.slow
def test_design_and_what_clears_it(xlfish, refused, path):
    plans = [["few", 1997.0, "all", "all", "all", 10.0, 10.0], ["many", 1997.0, "all", "gillnet", "all", 60.0, 10.0]]
    plans += [["many", 1997.0, "all", "longline", "all", 40.0, 20.0], ["one", 1996.0, "Q1", "gillnet", "A02", 5.0, 9.0]]
    type_in(path, "market_plans", 1, 0, plans)
    assert "The fit has not converged" in refused("run", path, "design")
    assert "FAILED  Plans: The CVs of one rest" in xlfish("run", path, "design", *BRIEF_DESIGN).out
    effort, by_age = frame(path, "market_design_summary").set_index("plan"), frame(path, "market_design")
    assert effort[["boats", "fish", "rests_on"]].to_numpy().tolist() == [
        [10, 100, "samples"],
        [100, 1400, "samples"],
        [5, 45, "the prior"],
    ]
    assert effort.mean_cv["many"] < effort.mean_cv["few"] / 2
    assert_allclose(by_age.groupby("plan").cv.max(), effort.highest_cv)

    xlfish("run", path, "fit", *settings(cell_year=1996))
    assert frame(path, "market_design").equals(by_age)
    type_in(path, "market_plans", 1, 5, [[11.0]])
    assert rows(path, "market_design_status")[0][0].startswith("Inputs changed since this run (Plans)")
    assert status(path).startswith("Done")
    assert "The design was of other inputs, and has been cleared" in xlfish("run", path).err
    assert [len(rows(path, f"market_design{part}")) for part in ("", "_summary", "_verdict")] == [1, 1, 1]


@pytest.mark.slow
def test_an_error_matrix_is_imported_and_used_and_rebuild_keeps_all(xlfish, small, tmp_path):
    error = cod_like(1, misread=0.2)[0].age_error
    chances = zip(error.ages, error.probability, strict=True)
    lines = [f"{true},{read},{p}" for true, row in chances for read, p in zip(error.ages, row, strict=True) if p]
    (file := tmp_path / "reading.csv").write_text("\n".join(["True age,Read age,Probability", *lines]))
    xlfish("new", small[0], old := tmp_path / "old.xlsx", *small[1:], "--from", file)
    xlfish("run", old, "rebuild", "fit", "--out", new := tmp_path / "new.xlsx")
    for name in ("market_samples", "market_landings", "market_neighbours", "market_plans", "market_age_error"):
        assert rows(new, name) == rows(old, name)
    catch = market.fit(replace(small_market(), age_error=error), BRIEF, workers=1).catch
    assert_allclose(frame(new, "market_catch")["mean"], catch.number.mean.ravel())


@pytest.mark.slow
def test_an_empty_workbook_takes_pasted_data(xlfish, refused, done, tmp_path):
    xlfish("run", done, "rebuild", *settings(keep_data="no"), "--out", empty := tmp_path / "empty.xlsx")
    assert "Samples!A4: There are no sampled fish" in refused("run", empty)
    for name in ("market_samples", "market_landings", "market_neighbours"):
        type_in(empty, name, 1, 0, rows(done, name)[1:])
    assert "Plans!A4: List from 1 to 50 plans" in refused("run", empty, "design")
    xlfish("run", empty)
    for name in ("market_catch", "market_cell", "market_status"):
        assert rows(empty, name) == rows(done, name)
