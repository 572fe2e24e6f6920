"""Nothing of the user's is lost when a workbook is made anew, and their references keep to the same data."""

import re
import shutil

import pytest
from openpyxl.comments import Comment

from tests.support import analyst, repairs
from tests.support.analyst import MINE
from tests.support.workbooks import FORMAT_1, Opened, assert_libreoffice_agrees, cells, long_table, slow_for
from tests.test_validity import assert_valid
from xlfish.book.file import FileBook
from xlfish.book.xlsx.editing import Editable
from xlfish.book.xlsx.references import rewritten, shifted
from xlfish.cells import UNCALCULATED, Area


@pytest.fixture
def stock(made_once, tmp_path):
    """A small stock of today's make, fitted."""
    return shutil.copy(
        made_once(FORMAT_1 / "stam.xlsx", run=("fit", "retro", "--set=stam_peels=1")), tmp_path / "a.xlsx"
    )


def mine(path, rows=9):
    return [cell for (cell,) in FileBook.open(path).read(Area(MINE, 1, 1, rows))]


def assert_all_came(path, year):
    new = Opened(path)
    down = [row[0] for row in new.rows("stam_catch_weight")].index(year)
    weight, marked = new.area("stam_catch_weight"), new.cell("stam_catch_weight", down, 2)
    assert (marked.comment.text, marked.fill.fgColor.rgb[2:], marked.number_format) == (
        "Re-weighed",
        "FFFF00",
        "0.00000",
    )
    assert "Few samples" in [cell.value for cell in marked.parent[marked.row]]
    assert "Agreed in plenary" in [cell.value for cell in new.cell("stam_seed").parent[new.area("stam_seed").row]]
    assert MINE in new.cell("stam_m", down - 1, 1).value
    own, data = new.book[MINE], marked.parent
    assert (own["A1"].value, own["A1"].number_format[:6]) == (f"={weight.part(down, 2)}", "0.0000")
    assert own["G1"].comment.text == "On my own sheet"
    assert (own["D2"].font.color.rgb[2:], list(own.tables)) == ("FF0000", ["Own"])
    assert own.data_validations.dataValidation[0].formula1 == weight.part(down - 2, 0, 3).absolute
    assert [one.rules[0].dxf.fill.bgColor.rgb[2:] for one in own.conditional_formatting] == ["FFFF00"]
    plotted = [Area.parse(chart.series[0].val.numRef.f) for chart in (*own._charts, *data._charts)]
    assert plotted == [new.area("stam_summary").part(down - 2, 3, 4), weight.part(down - 2, 2, 4)]
    rules = {str(block.sqref): block.rules[0].formula for block in data.conditional_formatting}
    assert rules[weight.part(down - 2, 2, 4).a1()] == [
        f"{weight.part(down - 2, 2).a1()}>{weight.part(down - 2, 3).a1()}"
    ]
    assert [one.type for one in data.data_validations.dataValidation].count("custom") == 1
    assert "Not carried" not in new.book.sheetnames


@pytest.mark.slow
def test_a_released_workbook_keeps_all_that_is_the_users(xlfish, tmp_path):
    old, new = shutil.copy(FORMAT_1 / "stam.xlsx", tmp_path / "old.xlsx"), tmp_path / "new.xlsx"
    analyst.add_work(old)
    analyst.as_excel_keeps_it(old)
    before, (first, last) = old.read_bytes(), cells(old, "stam_years")[0]
    xlfish("run", old, "rebuild", "--set", f"stam_years={first:.0f}-{last + 1:.0f}", "--out", new)
    assert old.read_bytes() == before
    assert_all_came(new, first + 2)
    assert Opened(new).book[MINE]["G1"].hyperlink.location == Opened(new).place("stam_catch_weight", 3, 2)
    assert Opened(new).book[MINE]["A8"].value == f'=INDIRECT("{Opened(new).place("stam_catch_weight", 3, 2)}")'
    assert repairs.faults(new) == {}
    parts, marked = analyst.all_text(new), Opened(new).cell("stam_catch_weight", 3, 2).coordinate
    assert re.search(f'ref="{marked}".*Who weighed', parts["xl/threadedComments/threadedComment1.xml"])
    assert {"xl/persons/person.xml", "xl/media/image1.png"} <= parts.keys()
    assert any("In a box" in text and "Otolith" in text for text in parts.values())
    assert [*long_table(new, "xlfish_runs").action] == [*long_table(old, "xlfish_runs").action, "rebuild"]
    assert "No natural mortality was given" in str([*Opened(new).book["Import"].values])


@pytest.mark.slow
def test_references_keep_to_their_data_after_the_user_has_rearranged(xlfish, office, stock, tmp_path):
    analyst.add_work(stock)
    with Opened(stock) as opened:
        opened.book[MINE]["G1"].hyperlink, opened.book[MINE]["A8"] = (
            None,
            0,
        )  # which no program mends when a sheet is renamed
    moved, new = tmp_path / "moved.xlsx", tmp_path / "new.xlsx"
    with office.open(stock) as document:
        document.insert("Data", "Rows", 3, 4)
        document.insert("Model", "Rows", 1, 2)
        document.insert("Model", "Columns", 1, 1)
        landings = document.area("stam_landings")
        document.move("Data", landings.a1(), "Data", "AZ300")
        for sheet in ("Data", "Model"):
            document.rename(sheet, f"Ann's {sheet}")
        document.calculate()
        expected = [cell for (cell,) in document.get(MINE, "A1:A9")]
        document.save(str(moved))
    first, last = cells(moved, "stam_years")[0]
    xlfish("run", moved, "rebuild", "--set", f"stam_years={first - 1:.0f}-{last:.0f}", "--out", new)
    assert_all_came(new, first + 2)
    assert mine(new)[:4] == pytest.approx(expected[:4])  # the fourth is beyond our engine, and its data are the same
    xlfish("run", moved, "rebuild", "fit", "--out", new, "--force")
    assert_valid(new)
    with office.open(new) as document:
        document.calculate()
        assert [cell for (cell,) in document.get(MINE, "A1:A9")] == pytest.approx(expected, rel=1e-5)


def test_what_cannot_be_followed_is_listed_and_never_reads_other_data(xlfish, stock, tmp_path):
    with Opened(stock) as opened:
        catch, retro, summary = map(opened.area, ("stam_catch", "stam_retro", "stam_summary"))
        first, last = opened.rows("stam_years")[0]
        gone, peeled = opened.cell("stam_catch", 1, 2).value, opened.rows("stam_retro")[3]
        own = opened.book.create_sheet(MINE)
        own["A1"], own["A2"] = f"={catch.part(1, 2)}", f"={retro.part(3, 4)}"
        own["A3"], own["A4"] = f"=SUMSQ(OFFSET({catch.part(2, 1)},1,1))", f"=SUMXMY2({summary.part(2, 2)},1)"
        own["A5"] = "=MAX(Summary!D:D)"
        opened.cell("stam_catch", 1, 2).comment = Comment("A poor year", "Ann")
        opened.cell("stam_summary", 2, 2).value = 12345
        opened.book.create_sheet("New year")["A1"] = "Taken"
    new = tmp_path / "new.xlsx"
    told = xlfish("run", stock, "rebuild", "retro", "--set", f"stam_years={first + 1}-{last}", "--out", new).err
    listed = {row[0]: row[1:] for row in Opened(new).book["Not carried"].iter_rows(min_row=5, values_only=True)}
    assert listed.keys() == {f"'{MINE}'!A1", f"'{MINE}'!A3", str(catch.part(1, 2)), str(summary.part(2, 2))}
    assert all(place in told for place in listed)
    assert (listed[str(catch.part(1, 2))][1], listed[str(summary.part(2, 2))][1]) == ("A poor year", 12345)
    again = long_table(new, "stam_retro").set_index(["peel", "year"]).loc[peeled[0], peeled[1]]
    assert mine(new, 4) == [gone, pytest.approx(again.ssb), UNCALCULATED, UNCALCULATED]
    assert repairs.faults(new) == {}


def test_a_reference_that_moves_on_with_the_year_is_listed_and_our_lists_do_not_pile_up(xlfish, made_once, tmp_path):
    old = shutil.copy(made_once(FORMAT_1 / "forecast.xlsx", run=("fit",)), tmp_path / "a.xlsx")
    with Opened(old) as opened:
        ahead, averages, backtest = map(opened.area, ("forecast_ahead", "forecast_averages", "forecast_backtest"))
        own, issued = opened.book.create_sheet(MINE), opened.rows("forecast_ahead")[1][2]
        own["A1"], own["A2"], own["A3"] = (f"={table.part(1, 2)}" for table in (ahead, averages, backtest))
        opened.cell("forecast_backtest", 1, 2).comment = Comment("Too high", "Ann")
        method = opened.rows("forecast_backtest")[1][0]
    told = xlfish("run", old, "add_year", "--out", new := tmp_path / "new.xlsx").err
    assert all(f"'{MINE}'!A{row}" in told for row in (1, 2, 3))
    assert f'on the row "{method}' in told
    with Opened(new) as opened:
        assert opened.book[MINE]["A3"].value == f'=VLOOKUP("{method}",forecast_backtest,3,FALSE)'
        opened.book["New year"]["B40"] = "Asked Bob"
    said = xlfish("run", new, "rebuild", "--out", again := tmp_path / "again.xlsx")
    assert "Yours came along: 1 sheet." in said.out
    assert "Asked Bob" in said.err
    assert not [title for title in Opened(again).book.sheetnames if "(2)" in title]
    assert mine(again, 1) == [pytest.approx(issued)]


@pytest.mark.parametrize("method", slow_for(["assessment"], ["weights", "assessment"]))
def test_nothing_of_ours_is_taken_for_the_users(xlfish, made_once, tmp_path, method):
    """Of the released workbook, and then of today's."""
    rebuilt = made_once(FORMAT_1 / f"{method}.xlsx")
    said = xlfish("run", rebuilt, "rebuild", "--out", tmp_path / "again.xlsx")
    assert "Yours" not in said.out
    for path in (rebuilt, tmp_path / "again.xlsx"):
        assert "Not carried" not in analyst.all_text(path)["xl/workbook.xml"]


@pytest.mark.slow
def test_a_copy_of_our_sheet_is_the_users_and_their_formulas_agree_with_libreoffice(xlfish, office, stock, tmp_path):
    with Opened(stock) as opened:
        summary = opened.area("stam_summary")
        opened.book.copy_worksheet(opened.book[summary.sheet]).title = MINE
        opened.cell("stam_summary", 0, 30).value = "ssb"
        opened.cell("stam_summary", 1, 30).value = f"={summary.part(1, 3).a1()}/1000"
    said = xlfish("run", stock, "statespace", "fit", "--out", new := tmp_path / "new.xlsx").out
    assert "1 sheet, 2 cells beside" in said
    opened = Opened(new)
    row = opened.cell("statespace_summary", 1).parent[opened.area("statespace_summary").row + 1]
    assert f"={opened.area('statespace_summary').part(1, 3).a1()}/1000" in [cell.value for cell in row]
    assert_libreoffice_agrees(office, new)


@pytest.mark.slow
def test_shared_formulas_sparklines_and_newer_rules_as_excel_writes_them(xlfish, tmp_path):
    old, new = tmp_path / "old.xlsx", tmp_path / "new.xlsx"
    book = Editable((FORMAT_1 / "weights.xlsx").read_bytes())
    catch = FileBook.open(FORMAT_1 / "weights.xlsx").names()["weights_catch"]
    sheet, row = book.sheet(catch.sheet), catch.part(2, 1, 1, 3)
    sheet.put(row.row, 30, ("", f'<f t="shared" ref="AD{row.row}:AD{row.row + 1}" si="0">SUM({row.a1()})</f><v>1</v>'))
    sheet.put(row.row + 1, 30, ("", '<f t="shared" si="0"/><v>1</v>'))
    spaces = "xmlns:x14='{0}spreadsheetml/2009/9/main' xmlns:xm='{0}excel/2006/main'"
    for uri, kinds, inner in (
        (
            "CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF",
            ["dataValidations", "dataValidation"],
            "<x14:formula1>{}</x14:formula1>",
        ),
        (
            "05C60535-1F16-4fd2-B633-F4F36F0B64E0",
            ["sparklineGroups", "sparklineGroup", "sparklines", "sparkline"],
            "{}",
        ),
    ):
        xml = inner.format(f"<xm:f>{row.absolute}</xm:f>") + f"<xm:sqref>AF{row.row}</xm:sqref>"
        for kind in reversed(kinds):
            xml = f"<x14:{kind}>{xml}</x14:{kind}>"
        declared = spaces.format("http://schemas.microsoft.com/office/")
        sheet.add(f'<ext uri="{{{uri}}}" {declared}>{xml}</ext>', within="extLst")
    old.write_bytes(book.to_bytes())
    xlfish("run", old, "add_year", "--out", new)
    moved = FileBook.open(new).names()["weights_catch"].part(2, 1, 1, 3)
    sheet = Editable(new.read_bytes()).sheet(moved.sheet)
    assert re.findall("<xm:f>([^<]*)", sheet.tail) == [moved.absolute] * 2
    sums = [sheet.value(*spot) for spot, formula in sheet.formulas.items() if formula.text.startswith("SUM(")]
    assert sums == pytest.approx([sum(one[1:4]) for one in cells(old, "weights_catch")[2:4]])
    assert_valid(new)


def test_only_references_are_rewritten():
    formula = """IF(A1="B2 ""C3"" x",LOG10($D4)+SUM('It''s'!E:E,2:$9,Data!F5:G$16),[1]Far!H7&T[[#This Row],[I8]]&1E5)"""
    expected = (
        """IF(B3="B2 ""C3"" x",LOG10($D6)+SUM('It''s'!F:F,4:$9,Data!G7:H$16),[1]Far!H7&T[[#This Row],[I8]]&1E5)"""
    )
    assert shifted(formula, 2, 1) == expected
    seen = []
    assert rewritten("year2024+Data!mine+#REF!+Data!A1:Data!B2", seen.append)
    assert list(map(str, seen)) == ["year2024", "Data!mine", "Data!A1:B2"]
