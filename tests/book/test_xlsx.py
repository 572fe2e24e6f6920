"""Patching a file, checked by opening it with openpyxl and calamine."""

import io
import random
import re

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from tests.support.workbooks import rewritten
from xlfish.book import contract
from xlfish.book.file import FileBook
from xlfish.book.xlsx import package, worksheet
from xlfish.cells import Area
from xlfish.report import XlfishError

SAMPLE = contract.sample_workbook()
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
CELLS = st.one_of(st.none(), NUMBERS, st.booleans(), st.text("aé<&_x0%'\"=\n ", min_size=1, max_size=9))
BLOCKS = st.integers(1, 4).flatmap(
    lambda width: st.lists(
        st.one_of(*(st.lists(cells, min_size=width, max_size=width) for cells in (CELLS, NUMBERS))),
        min_size=1,
        max_size=3,
    )
)


@pytest.mark.slow
@given(st.lists(st.tuples(st.integers(3, 7), st.integers(1, 3), BLOCKS, st.booleans()), max_size=6))
def test_any_sequence_of_writes_reads_back(writes):
    book, expected = FileBook(SAMPLE), [[None] * 7 for _ in range(10)]
    everything = Area("Other", 1, 2, 10, 7)
    for row, column, block, reopen in writes:
        book.write(everything.part(row, column, len(block), len(block[0])), block)
        for down, cells in enumerate(block, row):
            expected[down][column : column + len(cells)] = cells
        book = FileBook(book.to_bytes()) if reopen else book
    assert book.read(everything) == expected
    sheet = openpyxl.load_workbook(io.BytesIO(book.to_bytes()))["Other"]
    assert [list(row) for row in sheet.iter_rows(1, 10, 2, 8, values_only=True)] == expected


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace(' xmlns="', ' xmlns:x="'),
        lambda xml: re.sub(r'<c r="(\w+)"( [^>]*?)(/?)>', r'<c\2 r="\1"\3>', xml),
        lambda xml: xml.replace("<c ", "\n  <!-- <c r='A1'/> -->\n  <c ").replace("<v>1.5", "<v><![CDATA[1.5]]>"),
        lambda xml: re.sub(r' r="[AB](1|2|10|11|12)"', "", xml),
        lambda xml: re.sub(r'<(c|row) r="(\w+)"', r"<\1 r='\2'", xml),
    ],
    ids=["prefixed", "attributes reordered", "comments", "no addresses", "single quotes"],
)
@pytest.mark.parametrize("check", [contract.values_are_read_whatever_their_format, contract.a_table_grows_and_shrinks])
def test_other_writers_spellings(respell, check):
    book = FileBook(rewritten(SAMPLE, respell))
    check(book)
    assert openpyxl.load_workbook(io.BytesIO(book.to_bytes()))[contract.SHEET]["B1"].value == "text"


def test_new_cells_take_their_columns_format_and_old_ones_keep_theirs():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as made:
        sheet = made.add_worksheet("Data")
        sheet.set_column("A:B", 10, made.add_format({"num_format": "0.000"}))
        sheet.write_row("A1", [1, 2], made.add_format({"bold": True}))
    book = FileBook(output.getvalue())
    book.write(Area("Data", 1, 1, 3, 2), [[3.0, 4.0], [5.0, 6.0], ["x", 8.0]])
    sheet = openpyxl.load_workbook(io.BytesIO(book.to_bytes()))["Data"]
    assert (sheet["B1"].font.bold, sheet["B2"].number_format, sheet["B3"].number_format) == (True, "0.000", "0.000")
    assert sheet.dimensions == "A1:B3"
    rows = CalamineWorkbook.from_filelike(io.BytesIO(book.to_bytes())).get_sheet_by_index(0).to_python()
    assert rows == [[3, 4], [5, 6], ["x", 8]]


def test_rows_that_are_matched_whole_read_and_write_as_single_cells_do(monkeypatch):
    output, chance = io.BytesIO(), random.Random(1)
    cells = [None, None, 1.5, -2e-9, 7.0, "a & <b>", "100% #1", " x ", "_x0041_"]
    with xlsxwriter.Workbook(output) as made:
        sheet, bold = made.add_worksheet("Data"), made.add_format({"bold": True})
        sheet.set_column("B:D", 10, made.add_format({"num_format": "0.000"}))
        sheet.set_row(3, None, made.add_format({"italic": True}))
        for row in range(30):
            sheet.write_row(row, 0, chance.choices([*cells * 3, True, "=1+1"], k=6), chance.choice([bold, None]))
    everything = Area("Data", 1, 1, 40, 6)
    areas = [everything.part(down, right, 30, 3) for down, right in ((0, 1), (10, 0), (5, 3), (0, 1))]
    blocks = [[chance.choices(cells, k=3) for _ in range(30)] for _ in areas]

    def patched(many):
        monkeypatch.setattr(worksheet, "MANY", many)
        monkeypatch.setattr(worksheet, "LONG", many)
        data, seen = output.getvalue(), []
        for area, block in zip(areas, blocks, strict=True):
            book = FileBook(data)
            seen += [book.read(area)] if area.row > 1 else []
            book.write(area, block)
            seen += [book.read(area), book.read(everything)]
            data = book.to_bytes()
        rows = openpyxl.load_workbook(io.BytesIO(data))["Data"].iter_rows()
        # openpyxl undoes the escape x005F_ only in shared strings.
        looks = [(repr(one.value), one.font.b, one.font.i, one.number_format) for row in rows for one in row]
        return seen, str(looks).replace("x005F_", "")

    assert patched(2) == patched(1000)


def test_control_characters_survive():
    book, area = FileBook(SAMPLE), Area("Other", 5, 5)
    book.write(area, [["bell\a and _x0041_"]])
    assert FileBook(book.to_bytes()).read(area) == [["bell\a and _x0041_"]]


def test_a_document_type_is_refused():
    with pytest.raises(XlfishError, match="damaged"):
        FileBook(
            rewritten(SAMPLE, lambda xml: xml.replace("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet'))
        ).to_bytes()


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(package, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(XlfishError, match="limit"):
        FileBook(SAMPLE)
