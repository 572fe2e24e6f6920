"""Every kind of file that we write fits the schemas, and has none of the known causes of Excel's repair prompt."""

import io
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

import pytest
import xlsxwriter

from tests.support import repairs, vba
from tests.support.workbooks import FORMAT_1, STATUS_DATA
from xlfish import actions
from xlfish.book.builder import Builder
from xlfish.book.file import FileBook
from xlfish.cells import Area
from xlfish.report import XlfishError

SHEET, BOOK, TEXTS = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/sharedStrings.xml"
CHART, SUM, LONG = "xl/charts/chart1.xml", "SUM(A1:B1)", "x" * 256
# The fault, and the part, text and replacement that cause it.
DAMAGE = [
    ("a part twice", "XL/styles.xml", "", "<a/>"),
    ("a calculation chain", "xl/calcChain.xml", "", "<calcChain/>"),
    ("an illegal sheet name", BOOK, '"Spare"', '"Spare?"'),
    ("an illegal sheet name", BOOK, '"Spare"', f'"{"s" * 32}"'),
    ("an illegal sheet name", BOOK, '"Spare"', '"History"'),
    ("a sheet name twice", BOOK, '"Spare"', '"DATA"'),
    ("a name twice", BOOK, '"weight"', '"Catch"'),
    ("an illegal name", BOOK, '"weight"', '"a50"'),
    ("an illegal name", BOOK, '"weight"', '"r"'),
    ("an illegal name", BOOK, '"weight"', '"mean weight"'),
    ("a reference to nothing", BOOK, "Data!$B$1", "Data!#REF!"),
    ("a reference to nothing", SHEET, SUM, "SUM(landings)"),
    ("a reference to nothing", CHART, "Data!", "Gone!"),
    ("an illegal number format", "xl/styles.xml", "0.000", "0;0;0;@;0"),
    ("too many series", CHART, "<c:ser>", "<c:ser/>" * 255 + "<c:ser>"),
    ("rows out of order", SHEET, "</sheetData>", '<row r="2"/></sheetData>'),
    ("cells out of order", SHEET, 'r="B1"', 'r="A1"'),
    ("no such style", SHEET, 's="1"', 's="2"'),
    ("a number that Excel cannot hold", SHEET, "<v>11</v>", "<v>nan</v>"),
    ("a number that Excel cannot hold", SHEET, "<v>11</v>", "<v>1e-310</v>"),
    ("no such error value", SHEET, '"B1"><v>22', '"B1" t="e"><v>#OOPS!'),
    ("no such shared text", SHEET, 't="s"><v>0', 't="s"><v>9'),
    ("too long a text", TEXTS, "ling", "x" * 32_768),
    ("columns overlap", SHEET, '<col min="2"', '<col min="1"'),
    ("too wide a column", SHEET, 'width="20', 'width="256'),
    ("too high a row", SHEET, 'ht="30"', 'ht="410"'),
    ("merged cells or arrays overlap", SHEET, '"A5:B5"', '"A4:B5"'),
    ("too long a header or footer", SHEET, "Heading", LONG),
    ("validations overlap", SHEET, 'sqref="B1"', 'sqref="A1:B1"'),
    ("too long a validation promptTitle", SHEET, 'sqref="B1"', f'sqref="B1" promptTitle="{LONG[:33]}"'),
    ("too long a validation errorTitle", SHEET, 'sqref="B1"', f'sqref="B1" errorTitle="{LONG[:33]}"'),
    ("too long a validation prompt", SHEET, 'sqref="B1"', f'sqref="B1" prompt="{LONG}"'),
    ("too long a validation error", SHEET, 'sqref="B1"', f'sqref="B1" error="{LONG}"'),
    ("too long a validation formula", SHEET, '"yes,no"', "1+" * 128 + "1"),
    ("no such highlight", SHEET, 'dxfId="0"', 'dxfId="1"'),
    ("a highlight that reads another sheet", SHEET, "B1=22", "Spare!B1=22"),
    ("too long a formula", SHEET, SUM, "1+" * 4096 + "1"),
    ("too deep a formula", SHEET, SUM, "ABS(" * 66 + "1" + ")" * 66),
    ("a function newer than 2007 without _xlfn", SHEET, SUM, "ISFORMULA(A1)"),
    ("too many arguments", SHEET, SUM, "SUM(" + "1," * 255 + "1)"),
    ("too long a text in a formula", SHEET, SUM, f'LEN("{LONG}")'),
]


def without_repeats(sheet):
    """Only the cells whose markup is unlike that of all before them. The schemas can tell no others apart."""
    seen = set()

    def first(match):
        shape = re.sub(rb' r="[A-Z]*\d+"|(?<=>)[^<]+', b"", match[0])
        return b"" if shape in seen else seen.add(shape) or match[0]

    sheet = re.sub(rb"<c [^>]*?(?:/>|>.*?</c>)", first, sheet, flags=re.S)
    return re.sub(rb"<row [^>]*></row>", first, sheet)


def schema_errors(path):
    audit = pytest.importorskip("openxml_audit")
    with TemporaryDirectory() as folder:
        with ZipFile(path) as whole, ZipFile(short := Path(folder) / path.name, "w") as target:
            for name in whole.namelist():
                is_sheet = re.fullmatch(r"xl/worksheets/\w+\.xml", name)
                target.writestr(name, without_repeats(whole.read(name)) if is_sheet else whole.read(name))
        return [str(error) for error in audit.OpenXmlValidator().validate(short).errors]


def assert_valid(path):
    assert repairs.faults(path) == {}
    assert schema_errors(path) == []


def damaged(data, part, old, new):
    with ZipFile(io.BytesIO(data)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert old.encode() in parts.setdefault(part, b"")
    parts[part] = parts[part].replace(old.encode(), new.encode(), 1)
    with ZipFile(output := io.BytesIO(), "w") as target:
        for name, content in parts.items():
            target.writestr(name, content)
    return output


@pytest.fixture(scope="module")
def sound():
    """A workbook with one of each thing that is checked."""
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet, _ = book.add_worksheet("Data"), book.add_worksheet("Spare")
        sheet.write("A1", 11, book.add_format({"num_format": "0.000"}))
        sheet.write_row("B1", [22, f"={SUM}", "ling"])
        sheet.write_array_formula("A4:B4", "{=catch*A1:B1}")
        sheet.merge_range("A5:B5", "", None)
        sheet.set_column(0, 0, 20)
        sheet.set_column(1, 1, 10)
        sheet.set_row(0, 30)
        sheet.set_header("Heading")
        sheet.data_validation("A1", {"validate": "list", "source": ["yes", "no"]})
        sheet.data_validation("B1", {"validate": "integer", "criteria": ">", "value": 0})
        sheet.conditional_format(
            "A1", {"type": "formula", "criteria": "=B1=22", "format": book.add_format({"bold": 1})}
        )
        (chart := book.add_chart({"type": "line"})).add_series({"values": "=Data!$A$1:$B$1"})
        sheet.insert_chart("F1", chart)
        book.define_name("catch", "=Data!$A$1")
        book.define_name("weight", "=Data!$B$1")
    return output.getvalue()


@pytest.mark.parametrize(("fault", "part", "old", "new"), DAMAGE, ids=[row[0] for row in DAMAGE])
def test_each_check_finds_its_damage_and_no_other(sound, fault, part, old, new):
    assert repairs.faults(damaged(sound, part, old, new)).keys() == {fault}


def test_long_names_and_paragraphs_stretch_no_column_or_row_past_its_limit():
    page = (builder := Builder("Long")).page("Data")
    page.widths(1, [len(LONG) + 3])
    page.paragraph(page.at(1, 1, 1, 2), LONG * 100)
    assert repairs.faults(io.BytesIO(builder.finish([]))) == {}


@pytest.mark.parametrize("cell", ["A1", "C1", "A99"], ids=["a number", "a formula", "a new row"])
def test_a_text_too_long_for_a_cell_is_refused_and_not_cut(sound, cell):
    book, area, longest = FileBook(sound), Area.parse(f"Data!{cell}"), "x" * 32_767
    book.write(area, [[longest]])
    with pytest.raises(XlfishError, match="32,768 letters"):
        FileBook(sound).write(area, [[f"{longest}x"]])
    with pytest.raises(XlfishError, match="32,768 letters"):
        Builder("Long").page("Data").put(area.row, area.column, f"{longest}x")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        (SHEET, "<sheetData>", "<mergeCells/><sheetData>"),
        (SHEET, 't="s"', 't="text"'),
        (CHART, '<c:grouping val="standard"/>', ""),
        ("xl/_rels/workbook.xml.rels", "sheet2.xml", "sheet3.xml"),
    ],
)
def test_the_schemas_find_damage(sound, tmp_path, part, old, new):
    (path := tmp_path / "book.xlsx").write_bytes(sound)
    assert_valid(path)
    path.write_bytes(damaged(sound, part, old, new).getvalue())
    assert schema_errors(path)


@pytest.mark.slow
def test_the_addin(tmp_path):
    (path := tmp_path / "xlfish.xlam").write_bytes(addin := vba.addin(False))
    assert_valid(path)
    mislinked = damaged(addin, "_rels/.rels", "2006/relationships/ui/", "2007/relationships/ui/")
    assert repairs.faults(mislinked).keys() == {"a ribbon linked as another version"}


@pytest.mark.slow
@pytest.mark.parametrize("method", [name for name in actions.WORKBOOKS if name != "assessment"])
def test_an_example_before_a_run(made_once, method):
    """An assessment is the others' sheets, and is checked after a run."""
    assert_valid(made_once(method))


@pytest.mark.slow
@pytest.mark.parametrize("method", [one for one in actions.WORKBOOKS.values() if one.demo], ids=lambda one: one.name)
def test_an_example_after_a_run(made_once, method):
    assert_valid(made_once(method.name, run=method.demo))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["stam", "forecast"])
def test_a_workbook_of_format_1_after_a_run(xlfish, tmp_path, method):
    xlfish("run", FORMAT_1 / f"{method}.xlsx", "fit", "--out", path := tmp_path / "run.xlsx")
    assert_valid(path)


@pytest.mark.slow
@pytest.mark.parametrize("data", ["control-character", "quoted-name"])
def test_awkward_names_after_a_run(made_once, data):
    assert_valid(made_once("stam", "--from", STATUS_DATA / data, run=("fit",)))
