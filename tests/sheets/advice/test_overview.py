"""The Overview of both models of a stock, against the named ranges."""

import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

from tests.sheets.advice.test_scenarios import FS, UNSEEN, sets
from tests.support.workbooks import long_table, on_sheet, type_in
from xlfish.book.file import FileBook
from xlfish.book.units import THOUSANDS, TONNES
from xlfish.cells import Area
from xlfish.sheets.stock.naming import name_from

DIVISORS = {"thousand tonnes": 1e3, "tonnes": 1, "thousands": 1, "millions": 1e3, "billions": 1e6}
ROWS = {"ssb": 5, "fbar": 6, "recruits": 7, "catch": 8}
TYPED = {"blim": 1500, "bpa": 2000, "btrigger": 5000, "tac": 900, "last_advice": 800, "replicates": 30, **FS}


class Overview:
    def __init__(self, path):
        self.book = FileBook.open(path)
        self.rows = rows = [[cell or ("" if cell is None else cell) for cell in row] for row in self.read("A1:P22")]
        self.name, self.sentence, _, self.next_step = (row[0] for row in rows[:4])
        self.box, self.revised, self.doubts = [row[12] for row in rows[4:9]], rows[9][0], rows[10][0]
        self.status = {quantity: rows[at][8] for quantity, at in ROWS.items()}
        self.keys = [cell for cell in rows[21][8:] if cell]
        with zipfile.ZipFile(path) as parts:  # the first sheet has the first charts
            charts = [parts.read(f"xl/charts/chart{number}.xml").decode() for number in range(1, 5)]
        series = [re.findall("<c:val><c:numRef><c:f>(.*?)</c:f>", chart) for chart in charts]
        drawn = [[[row[0] for row in self.book.read(Area.parse(one))] for one in chart] for chart in series]
        self.charts = dict(zip(("catch", "recruits", "fbar", "ssb"), drawn, strict=True))

    def read(self, cells):
        return self.book.read(Area.parse(f"Overview!{cells}"))

    def divisor(self, quantity):
        return next((size for unit, size in DIVISORS.items() if unit in self.rows[ROWS[quantity]][0]), 1)

    def amounts(self, quantity):
        """The estimate and its limits, in the units of the named ranges."""
        return [cell * self.divisor(quantity) for cell in self.rows[ROWS[quantity]][3:6] if cell != ""]


def assert_estimates(path, prefix="stam", has_intervals=True):
    shown, summary = Overview(path), long_table(path, f"{prefix}_summary").set_index("year")
    last_catch = long_table(path, f"{prefix}_landings").year.max()
    limits = long_table(path, f"{prefix}_intervals") if has_intervals else None
    for quantity in ("ssb", "fbar", "recruits"):
        values = summary[quantity].loc[: last_catch if quantity == "fbar" else None].astype(float)
        base, height, *_, line = (shown.divisor(quantity) * np.array(one) for one in shown.charts[quantity])
        assert f"{values.index[-1]:.0f}" in shown.rows[ROWS[quantity]][0]
        assert line == pytest.approx(values.to_numpy())
        if values.iloc[-2]:
            assert shown.rows[ROWS[quantity]][6] == pytest.approx(values.iloc[-1] / values.iloc[-2] - 1)
        if has_intervals:
            ends = limits[limits.quantity == quantity][["lower95", "upper95"]][: len(values)].to_numpy(float)
            assert shown.amounts(quantity) == pytest.approx([values.iloc[-1], *ends[-1]])
            assert np.column_stack([base, base + height]) == pytest.approx(ends)
        else:
            assert shown.amounts(quantity) == pytest.approx([values.iloc[-1]])
            assert not height.any()
    return shown


def assert_advice(path, shown, prefix="stam"):
    advised = long_table(path, f"{prefix}_scenarios").iloc[0]
    assert shown.box[1:3] == [f"{advised.catch:,.0f} tonnes", advised.basis]
    assert shown.box[3].startswith(f"F {advised.fbar:.3f};")
    assert f"is {advised.catch:,.0f} tonnes" in shown.sentence
    assert shown.charts["catch"][1][-1] * shown.divisor("catch") == pytest.approx(advised.catch)
    points = long_table(path, f"{prefix}_ices_points").set_index("point").value
    for quantity, names in (("ssb", ["blim", "bpa", "btrigger"]), ("fbar", ["fmsy", "fp05", "flim"])):
        drawn = [line[-1] * shown.divisor(quantity) for line in shown.charts[quantity][2:5]]
        assert drawn == pytest.approx(points[names].tolist())
    return advised


def assert_no_estimate(shown):
    assert [shown.amounts(quantity) for quantity in ROWS] == [[]] * 4
    assert {*shown.status.values(), *shown.box[2:], shown.revised} == {""}
    assert not any(letter.isdigit() for letter in shown.sentence + shown.box[1])
    assert max(max(shown.charts[name][at]) for name in ("ssb", "fbar", "recruits") for at in (0, 1, -1)) <= 0
    assert shown.charts["catch"][1][-1] == 0


@pytest.fixture
def advised(made_once, tmp_path):
    """A small stock with no extra survey year, and typed points."""
    return shutil.copy(made_once("stam", "--from", UNSEEN, *sets(**TYPED), run=("advice",)), tmp_path / "x.xlsx")


def test_a_new_workbook_shows_only_what_was_typed(made_once):
    shown = Overview(made_once("stam", "--from", UNSEEN, *sets(**TYPED)))
    assert_no_estimate(shown)
    assert (shown.name, shown.box[1]) == ("Stock assessment", "Not worked out yet")
    assert shown.keys == ["Fmsy 0.300", "Fpa 0.450", "Flim 0.800", "Blim 1,500", "Bpa 2,000", "MSY Btrigger 5,000"]


def test_the_advice_and_the_status_with_typed_points(xlfish, advised):
    shown = assert_estimates(advised)
    catch = assert_advice(advised, shown).catch
    assert shown.box[4] == f"{catch / 800 - 1:+.1%} on the last advice; {catch / 900 - 1:+.1%} on the TAC"
    assert (shown.divisor("ssb"), shown.status["ssb"]) == (1, "Below MSY Btrigger; above Blim, Bpa")
    assert xlfish("show", advised, "stam_headline").out.strip('"\r\n') == shown.sentence


@pytest.mark.slow
def test_each_part_goes_with_its_own_result(advised):
    type_in(advised, "stam_blim", 0, 0, [[4900]])
    shown = assert_estimates(advised)
    assert shown.box[1:] == ["Out of date", "", "", ""]
    assert "below Blim" in shown.sentence
    assert "advised" not in shown.sentence

    type_in(advised, "stam_seed", 0, 0, [[7]])
    assert_estimates(advised, has_intervals=False)
    type_in(advised, "stam_m", 1, 1, [[0.31]])
    assert_no_estimate(Overview(advised))


@pytest.mark.slow
def test_libreoffice_follows_an_edit_as_we_do(office, advised):
    def recalculated(document):
        document.calculate()
        return [["" if cell is None else cell for cell in row] for row in document.get("Overview", "A1:P22")]

    with office.open(shutil.copy(advised, Path(advised).with_name("copy.xlsx"))) as document:
        for name, value in (("stam_last_advice", 700), ("stam_seed", 7), ("stam_biomass_age", 3)):
            type_in(advised, name, 0, 0, [[value]])
            document.put((area := document.area(name)).sheet, area.a1(), [[value]])
            for theirs, ours in zip(recalculated(document), Overview(advised).rows, strict=True):
                assert theirs == pytest.approx(ours)


@pytest.mark.slow
def test_after_run_all_with_simulated_points(small):
    shown = assert_estimates(path := small("stam"))
    assert_advice(path, shown)
    assert shown.box[0].endswith("(provisional)")
    assert shown.doubts.startswith("Blim has not been chosen")
    assert shown.next_step.startswith("Next: choose Blim")
    type_in(path, "stam_f_cv", 0, 0, [[0.3]])
    assert [key.split()[0] for key in Overview(path).keys] == ["Blim", "Bpa"]  # which rest on no simulation


@pytest.mark.slow
def test_with_no_fmsy_the_advice_is_not_taken_for_zero(small):
    shown = assert_estimates(small("statespace"), "statespace")
    assert shown.box[1:4] == ["Could not be worked out", "That does not mean zero catch.", ""]
    assert "There is no Fmsy" in shown.doubts
    assert "advised" not in shown.sentence


@pytest.mark.slow
def test_after_a_plain_fit_of_a_closed_fishery(xlfish, advised):
    book = FileBook.open(advised)
    for table in map(book.names().get, ("stam_catch", "stam_landings")):
        book.write(table.part(table.height - 1, 1, 1, table.width - 1), [[0.0] * (table.width - 1)])
    Path(advised).write_bytes(book.to_bytes())
    xlfish("run", advised, "fit", *sets(fbar_confirmed="yes"))
    shown = assert_estimates(advised, has_intervals=False)
    assert (shown.amounts("catch"), shown.status["catch"]) == ([0], "The fishery was closed")
    assert (shown.status["fbar"], shown.box[1]) == ("Below Fmsy, Fpa, Flim", "Not worked out yet")
    assert shown.next_step == "Next: press Run all, for the intervals, the advice and more checks."
    assert shown.revised == on_sheet(advised, "stam_revision_finding")


def test_units_and_names(tmp_path):
    assert [TONNES.unit(size).name for size in (0, 9999, 1e4, 1e9)] == [*["tonnes"] * 2, *["thousand tonnes"] * 2]
    assert [THOUSANDS.unit(size).divisor for size in (9999, 1e4, 2e7)] == [1, 1000, 1_000_000]
    found = [name_from([tmp_path / one]) for one in ("faroe_cod", "Cod 4a.xlsx", "index.txt", "data2")]
    assert found == ["Faroe cod", "Cod 4a", None, None]


@pytest.mark.slow
def test_add_a_year_keeps_the_advice_to_compare_with(xlfish, advised, tmp_path):
    xlfish("run", advised, "add_year", "--out", new := tmp_path / "next.xlsx")
    assert on_sheet(new, "stam_last_advice") == pytest.approx(long_table(advised, "stam_scenarios").catch[0])
    assert_no_estimate(Overview(new))
