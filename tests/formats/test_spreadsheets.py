"""Reading other people's spreadsheets. The samples were saved by LibreOffice, and the .xlsb by SheetJS."""

import io
import random
import re
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from xlfish.cells import UNCALCULATED, Area, CellError, column_letters
from xlfish.formats.spreadsheets import read_spreadsheet, xls, xlsx
from xlfish.report import XlfishError

SAMPLES = Path(__file__).parents[1] / "data" / "spreadsheets"
KINDS = ["xlsx", "xls", "xlsb", "ods"]
DIVISION, ABSENT = CellError("#DIV/0!"), CellError("#N/A")
ONE = '<table:table-cell office:value-type="float" office:value="1"/>'
SHEET = "xl/worksheets/sheet1.xml"


def sample(kind):
    return (SAMPLES / f"sample.{kind}").read_bytes()


def filled(rows):
    return {(r, c): cell for r, row in enumerate(rows, 1) for c, cell in enumerate(row, 1) if cell is not None}


def edited(data, part, edit):
    source = zipfile.ZipFile(io.BytesIO(data))
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            archive.writestr(name, edit(source.read(name)) if name == part else source.read(name))
    return output.getvalue()


def saved(cells):
    book = openpyxl.Workbook()
    for (row, column), value in cells.items():
        book.active.cell(row, column, value)
    book.save(output := io.BytesIO())
    return output.getvalue()


@pytest.mark.parametrize("kind", KINDS)
def test_each_format_gives_its_values_errors_merged_cells_and_hidden_sheets(kind):
    catch, old = read_spreadsheet(sample(kind), "a")
    assert filled(catch.rows) == {
        (2, 2): "Catch at age",
        (3, 2): "year", (3, 3): 1, (3, 4): "2+",
        (4, 2): 2001, (4, 3): DIVISION, (4, 4): 2.5,
        (5, 2): 2002, (5, 3): ABSENT, (5, 4): 3,
        (6, 2): True, (6, 3): "2001-02-03",
        (7, 2): "#N/A fish", (7, 5): DIVISION,
    }  # fmt: skip
    assert int not in {type(cell) for row in catch.rows for cell in row}
    assert catch.merged == [Area("Catch & M", 2, 2, 1, 3)]
    assert [(grid.sheet, grid.is_hidden) for grid in (catch, old)] == [("Catch & M", False), ("Old", True)]
    assert catch.place(3, 2) == "a, 'Catch & M'!C4"


@pytest.mark.parametrize("seed", range(8))
def test_any_cells_of_an_xlsx_file_come_back(seed):
    draw = random.Random(seed)
    choices = {1.5: 1.5, 0: 0.0, "f e": "f e", 't="e" #': 't="e" #', "#REF!": CellError("#REF!"), "=A1>2": UNCALCULATED}
    height, width = draw.choice([(5, 5), (40, 60), (9, 800), (3000, 16_000)])
    cells = {(draw.randint(1, height), draw.randint(1, width)): draw.choice(list(choices)) for _ in range(12)}
    (grid,) = read_spreadsheet(saved(cells), "a")
    assert filled(grid.rows) == {at: choices[value] for at, value in cells.items()}


@pytest.mark.parametrize(
    "edit",
    [
        lambda xml: re.sub(rb"<(/?)(?=\w+[ >/])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb'<c (r="\w+") (s="\d+")', rb"<c \2 \1", xml),
        lambda xml: xml.replace(b'"', b"'"),
        lambda xml: re.sub(rb"(</c>|</f>|</row>)", rb"\1\n  ", xml),
    ],
)
def test_xml_that_other_programs_write_reads_the_same(edit):
    usual, other = (read_spreadsheet(data, "a")[0] for data in (sample("xlsx"), edited(sample("xlsx"), SHEET, edit)))
    assert filled(other.rows) == filled(usual.rows)
    assert other.merged == usual.merged


def test_an_error_that_calamine_does_not_know_is_an_error():
    data = edited(sample("xlsx"), SHEET, lambda xml: xml.replace(b"<v>#N/A", b"<v>#BUSY!"))
    assert read_spreadsheet(data, "a")[0].rows[4][2] == CellError("#BUSY!")


def test_a_number_that_no_date_can_show_spoils_only_its_cell():
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        book.add_worksheet().write_row("A1", [-1e15, "year"], book.add_format({"num_format": "yyyy-mm-dd"}))
    assert read_spreadsheet(output.getvalue(), "a")[0].rows == [[CellError("#VALUE!"), "year"]]


@pytest.mark.parametrize(("given", "expected"), [(0, [UNCALCULATED, UNCALCULATED]), (2, [0, 2])])
def test_the_zeros_that_xlsxwriter_stores_for_formulas_are_no_results(given, expected):
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        book.add_worksheet().write_formula("A1", "=1-1")
        book.add_chartsheet().set_chart(chart := book.add_chart({"type": "line"}))
        chart.add_series({"values": "=Sheet1!A1:A2"})
        book.add_worksheet().write_formula("A1", "=1+1", None, given)
    assert [grid.rows[0][0] for grid in read_spreadsheet(output.getvalue(), "a")] == expected


def test_a_stray_value_far_out_in_an_xlsx_file_costs_no_memory():
    (grid,) = read_spreadsheet(saved({(1, 1): 1, (50_000, 16_384): "x"}), "a")
    assert (grid.rows[0], grid.rows[-1][-1], sum(map(len, grid.rows))) == ([1], "x", 16_385)


@pytest.mark.parametrize("width", [1, 25, 26, 51, 52, 77, 78, 702, 1377, 1378, 2100, 16_383, 16_384])
def test_the_columns_that_count_as_near(width):
    pattern = re.compile(xlsx._columns_upto(width))
    near = [column for column in range(1, 16_385) if pattern.fullmatch(column_letters(column))]
    assert near == list(range(1, len(near) + 1))
    assert width / 2 <= len(near) <= width


def test_a_stray_value_far_out_in_a_binary_file_is_refused_with_its_place():
    def moved(part):
        row, number = struct.pack("<BBI13x", 0, 17, 49_999), struct.pack("<BBI4xd", 5, 16, 701, 1)
        return part.replace(b"\x92\x01\0", row + number + b"\x92\x01\0")  # the end of the cells

    with pytest.raises(XlfishError, match=r"limit of 20,000,000 cells.*'Catch & M'!ZZ50000\."):
        read_spreadsheet(edited(sample("xlsb"), "xl/worksheets/sheet1.bin", moved), "a")


def test_a_charts_copy_of_its_values_is_not_taken_for_cells():
    """calamine did that up to python-calamine 0.8. The chart is put in place of records that hold no values."""
    stream = xls._workbook_stream(data := sample("xls"))
    start = stream.index(struct.pack("<HH", 0x23E, 18))
    chart = struct.pack("<4H", 0x809, 4, 0x600, 0x20) + struct.pack("<5Hd", 0x203, 14, 3, 1, 0, 9) + b"\x0a\0\0\0"
    end = start
    while end < start + len(chart) + 4:
        end += 4 + struct.unpack_from("<H", stream, end + 2)[0]
    chart += struct.pack("<HH", 0x867, end - start - len(chart) - 4)
    assert data.count(stream[start:end]) == 1
    data = data.replace(stream[start:end], chart.ljust(end - start, b"\0"))
    assert read_spreadsheet(data, "a")[0].rows[3][1] == 2001


def ods(*rows):
    """Each row is its cells and how often it is repeated."""
    body = "".join(f'<table:table-row table:number-rows-repeated="{n}">{cells}</table:table-row>' for cells, n in rows)
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="s">{body}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    return output.getvalue()


@pytest.mark.parametrize(
    ("attributes", "shown", "expected"),
    [
        ('office:value-type="string" office:string-value="" calcext:value-type="error"', "#DIV/0!", DIVISION),
        ('office:value-type="error" office:string-value="#N/A"', "#N/A", ABSENT),
        ('office:value-type="float" office:value="0"', "Err:502", CellError("Err:502")),
        ('office:value-type="float" office:value="0"', "#WERT!", CellError("#WERT!")),
        ('office:value-type="float" office:value="5"', "###", 5),
        ('office:value-type="string"', "#1 haul", "#1 haul"),
        ("", None, UNCALCULATED),
    ],
)
def test_an_error_in_an_ods_file_is_no_blank_whoever_saved_it(attributes, shown, expected):
    text = f"<text:p>{shown}</text:p>" if shown else ""
    cell = f'<table:table-cell table:formula="of:=[.A1]>0" {attributes}>{text}</table:table-cell>'
    padding = '<table:table-cell table:number-columns-repeated="1024"/>'
    (grid,) = read_spreadsheet(ods((ONE * 2, 2), (ONE + cell, 1), (padding, 1_000_000)), "a.ods")
    assert grid.rows == [[1, 1], [1, 1], [1, expected]]


def test_a_stray_value_far_out_in_an_ods_file_is_refused():
    gap = '<table:table-cell table:number-columns-repeated="1000"/>'
    with pytest.raises(XlfishError, match=r"limit of 20,000,000 cells.*!ALM20002"):
        read_spreadsheet(ods((ONE, 1), (gap, 20_000), (gap + ONE, 1)), "a.ods")


@pytest.mark.parametrize(
    ("kind", "part"), [("xlsx", SHEET), ("xls", ""), ("xlsb", "xl/worksheets/sheet1.bin"), ("ods", "content.xml")]
)
def test_a_damaged_file_is_read_or_refused_plainly(kind, part):
    draw, refused = random.Random(kind), 0

    def damaged(data):
        data = bytearray(data)
        for _ in range(draw.randint(1, 4)):
            data[draw.randrange(len(data))] = draw.choice(b'\0\x01\xff9Z<"')
        return bytes(data[: draw.choice([len(data)] * 4 + [draw.randrange(len(data))])])

    for _ in range(40):
        try:
            grids = read_spreadsheet(edited(sample(kind), part, damaged) if part else damaged(sample(kind)), "a")
        except XlfishError:
            refused += 1
        else:
            assert {type(cell) for grid in grids for cell in filled(grid.rows).values()} <= {
                float,
                str,
                bool,
                CellError,
            }
    assert 0 < refused < 40
