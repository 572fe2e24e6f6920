"""Cells and headings that every method would misread: raised, merged, centred, in another unit, or like a summary."""

import io
import zipfile

import pytest
import xlsxwriter

from tests.formats.test_finding import sheet
from tests.support.kept import AGES, CATCH, WEIGHT, block, gathered, scaled, write_book
from xlfish.formats.finding import find_tables, tidied
from xlfish.formats.spreadsheets import read_spreadsheet
from xlfish.formats.text import split
from xlfish.formats.units import MILLIONS, units_in
from xlfish.report import Report

N = None
RAISED = [("31959", "1"), ("2025", "a"), ("7.5", "5,6"), ("x10", "6"), ("2", "nd & 3")]
READ = ["31959¹", "2025ᵃ", "7.5⁵,⁶", "x10⁶", "2nd & ³"]


def tidy(grid):
    (table,) = find_tables(grid)
    rows = tidied(table, report := Report()).rows[1:]
    return [list(row) for row in rows], " ".join(map(str, report.warnings))


@pytest.mark.parametrize("is_inline", [False, True])
def test_a_superscript_does_not_join_a_number(is_inline):
    with xlsxwriter.Workbook(output := io.BytesIO(), {"constant_memory": is_inline}) as book:
        page, raised, lowered = book.add_worksheet(), *(book.add_format({"font_script": at}) for at in (1, 2))
        for at, (text, mark) in enumerate(RAISED):
            page.write_rich_string(0, at, text, raised, mark)
        page.write_rich_string(0, len(RAISED), "4", lowered, "2")
    assert read_spreadsheet(output.getvalue(), "a.xlsx")[0].rows == [[*READ, "42"]]


@pytest.mark.parametrize("position", ["super 58%", "33% 58%"])
def test_a_superscript_in_an_ods_file(position):
    styles = "".join(
        f'<style:style style:name="{name}"><style:text-properties style:text-position="{how}"/></style:style>'
        for name, how in (("T1", position), ("T2", "0% 100%"))
    )
    cells = "".join(
        f'<table:table-cell office:value-type="string"><text:p><text:span text:style-name="T2">{text}</text:span>'
        f'<text:span text:style-name="T1">{mark}</text:span></text:p></table:table-cell>'
        for text, mark in RAISED[:4]
    )
    table = f'<table:table table:name="s"><table:table-row>{cells}</table:table-row></table:table>'
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:document>{styles}{table}</office:document>")
    assert read_spreadsheet(output.getvalue(), "a.ods")[0].rows == [READ[:4]]


def test_a_superscript_is_a_footnote_or_a_power():
    rows = [["Year", "Run"], [2022, "31959¹"], [2023, "7.5⁵,⁶"], [2024, "10⁶"], ["2025ᵃ", 4]]
    assert tidy(sheet(rows))[0] == [[2022, "31959"], [2023, "7.5"], [2024, "10⁶"], [2025, 4]]
    assert units_in("Catch (x10⁶)") == [MILLIONS]


@pytest.mark.parametrize("over", [["June", N, N, "July", N, N], [N, "June", N, N, "July", N], [N, N, "June"] * 2])
def test_a_heading_belongs_to_its_group_wherever_it_is_typed(over):
    over = [*over[:3], *(cell and "July" for cell in over[3:])]
    rows = [[N, N, *over], ["Year", "Run", *["CPUE", "SST", "Wind"] * 2], *([2000 + at, *[1.5] * 7] for at in range(4))]
    named = [f"{month} {name}" for month in ("June", "July") for name in ("CPUE", "SST", "Wind")]
    assert find_tables(sheet(rows))[0].headings == ["Year", "Run", *named]


def test_two_blocks_of_a_stock_under_centred_headings(tmp_path):
    pairs = zip(block(scaled(CATCH, 0.001)), block(scaled(WEIGHT, 1000)), strict=True)
    over = [N, N, N, "Catch numbers (millions)", N, N, N, N, "Catch weights (g)"]
    data, _ = gathered(write_book(tmp_path / "a.xlsx", {"Cod": [over, *([*one, *other[1:]] for one, other in pairs)]}))
    assert {name: scaled(table, 1) for name, table in data.items()} == {"catch": CATCH, "catch_weight": WEIGHT}


@pytest.mark.parametrize("where", ["row of units", "caption"])
def test_a_repeated_header_with_another_unit(tmp_path, where):
    first, later = block(CATCH), block(scaled(CATCH, 0.001))
    if where == "caption":
        rows = [["Catch numbers (thousands)"], *first[:4], [], ["Continued (millions)"], later[0], *later[4:]]
    else:
        units = [[N, *[unit] * len(AGES)] for unit in ("(thousands)", "(millions)")]
        rows = [["Catch numbers"], first[0], units[0], *first[1:4], [], later[0], units[1], *later[4:]]
    assert scaled(gathered(write_book(tmp_path / "a.xlsx", {"Cod": rows}))[0]["catch"], 1) == CATCH


def test_a_merged_value_is_not_copied_but_a_merged_code_is():
    rows = [["Area", "Year", "Run"], [27, 2000, 1.5], [N, 2001, 2.5], [28, 2002, N], [N, 2003, 4.5]]
    found, warned = tidy(sheet(rows, ["A2:A3", "A4:A5", "C3:C4"]))
    assert found == [[27, 2000, 1.5], [27, 2001, 2.5], [28, 2002, N], [28, 2003, 4.5]]
    assert warned.startswith("'S'!C3: The value 2.5 is merged over 2 rows")
    rows = [["Year", "Quarter", "Age", "Catch"], [2000, 1, 1, 5.5], [N, N, 2, 6.5], [N, 2, 1, 7.5], [N, N, 2, 8.5]]
    found, warned = tidy(sheet(rows, ["A2:A5", "B2:B3", "B4:B5"]))
    assert ([row[:2] for row in found], warned) == ([[2000, 1], [2000, 1], [2000, 2], [2000, 2]], "")


@pytest.mark.parametrize(
    ("codes", "summaries"),
    [
        (["Kattegat", "SD 25", "GM", "CV"], []),
        (["SD 24", "SD 25-29"], ["Total"]),
        (["GB", "SD 25"], ["Mean", "SD", "CV"]),
        ([22, 24, "SD 25"], []),
        ([2001, 2002, 2003], ["GM 01-03", "SD"]),
    ],
)
def test_a_code_that_looks_like_a_summary_stays(codes, summaries):
    rows = [["Area", "Catch"], *([label, 1.5] for label in (*codes, *summaries))]
    assert [row[0] for row in tidy(sheet(rows))[0]] == codes


@pytest.mark.parametrize(
    ("runs", "is_warned"),
    [("987 1.028 2.92 1.311 640", True), ("1 1.028 2.925 1.311 3", False), ("987 150.028 292.125 1.311 640", False)],
)
def test_thousands_that_look_like_decimals(runs, is_warned):
    text = "Year,Run,CPUE\n" + "".join(f"{year},{run},2.92\n" for year, run in enumerate(runs.split(), 2000))
    assert ("line 3: 1.028 is read as a decimal" in tidy(split(text, "a.csv"))[1]) == is_warned
