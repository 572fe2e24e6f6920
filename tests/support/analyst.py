"""What an analyst adds to a STAM workbook, with software other than ours."""

import base64
import io
import re
import zipfile

import openpyxl
from openpyxl.chart import LineChart, Reference
from openpyxl.comments import Comment
from openpyxl.formatting.rule import CellIsRule, FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table

from tests.support.workbooks import Opened
from xlfish.cells import Area

MINE, YELLOW = "My work", PatternFill("solid", fgColor="FFFF00", bgColor="FFFF00")
PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
_OFFICE, _THREADS = "http://schemas.openxmlformats.org", "http://schemas.microsoft.com/office"


def in_block(book, words, year, right):
    """A cell of an unnamed block, found as a reader would."""
    found = (cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.font.b)
    title = next(cell for cell in found if re.search(words, str(cell.value)) and cell.parent.title.endswith("Model"))
    sheet = title.parent
    row = next(row for row in range(title.row, sheet.max_row + 1) if sheet.cell(row, title.column).value == year)
    return Area(sheet.title, row, title.column + right)


def chart_of(sheet, area):
    chart = LineChart()
    chart.add_data(Reference(sheet, area.column, area.row, area.column, area.rows[-1]))
    chart.title = "Mine"
    return chart


def add_work(path):
    with Opened(path) as opened:
        book, catch, weight, summary = (
            opened.book,
            *map(opened.area, ("stam_catch", "stam_catch_weight", "stam_summary")),
        )
        data, year = book[catch.sheet], opened.cell("stam_catch", 3).value
        mine, ssb = book.create_sheet(MINE, 1), summary.part(1, 3, 4)
        formulas = [
            f"={weight.part(3, 2)}",
            f"=SUM({weight.part(1, 2, 4).absolute})",
            "=my_weight*2",
            f"=SUMXMY2({weight.part(1, 2, 3)},{weight.part(1, 3, 3)})",
            f"={summary.part(3, 3)}",
            f"={in_block(book, 'Survivorship', year, 2)}",
            f"={catch.part(3, catch.width + 1)}",
            f'=INDIRECT("{weight.part(3, 2)}")',
            "=SUM(Own[value])",
        ]
        for row, formula in enumerate(formulas, 1):
            mine.cell(row, 1, formula).number_format = '0.0000" kg"'
        for row, cells in enumerate([("key", "value"), ("a", 0.25), ("b", 0.5)], 1):
            mine.cell(row, 4, cells[0]).font, mine.cell(row, 5).value = Font(bold=True, color="FF0000"), cells[1]
        mine.add_table(Table(displayName="Own", ref="D1:E3"))
        mine.add_chart(chart_of(book[ssb.sheet], ssb), "H2")
        mine["G1"], mine["G1"].comment = "to the weights", Comment("On my own sheet", "Ann")
        mine["G1"].hyperlink = Hyperlink("G1", location=str(weight.part(3, 2)))
        mine.conditional_formatting.add("E2:E3", CellIsRule("greaterThan", ["0.3"], fill=YELLOW))
        mine.add_data_validation(DataValidation("list", formula1=weight.part(1, 0, 3).absolute, sqref="G3"))
        book.defined_names["my_weight"] = DefinedName("my_weight", attr_text=weight.part(3, 2).absolute)

        opened.cell("stam_catch", 3, catch.width + 1).value = f"=SUM({catch.part(3, 1, 1, catch.width - 1).a1()})"
        opened.cell("stam_catch_weight", 3, weight.width + 1).value = "Few samples"
        opened.cell("stam_seed", 0, 12).value = "Agreed in plenary"
        marked = opened.cell("stam_catch_weight", 3, 2)
        marked.comment, marked.fill, marked.number_format = Comment("Re-weighed", "Ann"), YELLOW, "0.00000"
        opened.cell("stam_m", 2, 1).value = f"='{MINE}'!E2*{opened.cell('stam_m', 2, 1).value * 4}"
        data.add_chart(chart_of(data, weight.part(1, 2, 4)), weight.part(0, weight.width + 4).a1())
        rule = FormulaRule([f"{weight.part(1, 2).a1()}>{weight.part(1, 3).a1()}"], fill=YELLOW)
        data.conditional_formatting.add(weight.part(1, 2, 4).a1(), rule)
        data.add_data_validation(DataValidation("custom", formula1="TRUE", sqref=weight.part(1, weight.width + 2).a1()))


def as_excel_keeps_it(path):
    """With a thread behind the comment on Data, a picture and a text box there, and a chain of calculation."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    book = openpyxl.load_workbook(path, read_only=True)
    links = f"xl/worksheets/_rels/sheet{book.sheetnames.index('Data') + 1}.xml.rels"
    notes, drawing = (
        re.search(rf'Target="/?(?:\.\./|xl/)([^"]*{kind}\d+\.xml)"', parts[links].decode())[1]
        for kind in ("comments?", "drawing")
    )
    cell, uid = re.search(r' ref="(\w+)"', parts[f"xl/{notes}"].decode())[1], "{11111111-1111-4111-8111-111111111111}"
    person, space = uid.replace("1}", "2}"), f"{_THREADS}/spreadsheetml/2018/threadedcomments"

    def add(part, before, xml):
        parts[part] = parts[part].replace(before.encode(), (xml + before).encode())

    def attach(owner, kind, part, content_type, content):
        parts[part] = content if isinstance(content, bytes) else content.encode()
        add(owner, "</Relationships>", f'<Relationship Id="x{len(parts)}" Type="{kind}" Target="/{part}"/>')
        add("[Content_Types].xml", "</Types>", f'<Override PartName="/{part}" ContentType="{content_type}"/>')
        return f"x{len(parts)}"

    thread = f'<threadedComment ref="{cell}" personId="{person}" id="{uid}"><text>Who weighed?</text></threadedComment>'
    attach(links, f"{_THREADS}/2017/10/relationships/threadedComment", "xl/threadedComments/threadedComment1.xml",
           "application/vnd.ms-excel.threadedcomments+xml",
           f'<ThreadedComments xmlns="{space}">{thread}</ThreadedComments>')  # fmt: skip
    attach("xl/_rels/workbook.xml.rels", f"{_THREADS}/2017/10/relationships/person", "xl/persons/person.xml",
           "application/vnd.ms-excel.person+xml",
           f'<personList xmlns="{space}"><person displayName="Ann" id="{person}"/></personList>')  # fmt: skip
    attach("xl/_rels/workbook.xml.rels", f"{_OFFICE}/officeDocument/2006/relationships/calcChain", "xl/calcChain.xml",
           "application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml",
           f'<calcChain xmlns="{_OFFICE}/spreadsheetml/2006/main"><c r="A1" i="2"/></calcChain>')  # fmt: skip
    image = attach(f"xl/drawings/_rels/{drawing.partition('/')[2]}.rels",
                   f"{_OFFICE}/officeDocument/2006/relationships/image",
                   "xl/media/image1.png", "image/png", base64.b64decode(PIXEL))  # fmt: skip
    corner = "<col>{}</col><colOff>0</colOff><row>{}</row><rowOff>0</rowOff>"
    start = (
        f'<twoCellAnchor xmlns="{_OFFICE}/drawingml/2006/spreadsheetDrawing" xmlns:a="{_OFFICE}/drawingml/2006/main" '
        f'xmlns:r="{_OFFICE}/officeDocument/2006/relationships">'
        f"<from>{corner.format(30, 5)}</from><to>{corner.format(33, 9)}</to>"
    )
    box = '<spPr><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></spPr>'
    picture = '<pic><nvPicPr><cNvPr id="8" name="Otolith"/><cNvPicPr/></nvPicPr>'
    picture += f'<blipFill><a:blip r:embed="{image}"/></blipFill>{box}</pic>'
    shape = f'<sp><nvSpPr><cNvPr id="9" name="Box"/><cNvSpPr/></nvSpPr>{box}'
    shape += "<txBody><a:bodyPr/><a:p><a:r><a:t>In a box</a:t></a:r></a:p></txBody></sp>"
    end = re.search(r"</[\w:]+>\s*\Z", parts[f"xl/{drawing}"].decode())[0]
    add(f"xl/{drawing}", end, "".join(f"{start}{one}<clientData/></twoCellAnchor>" for one in (picture, shape)))
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    path.write_bytes(output.getvalue())


def all_text(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode("latin-1") for name in archive.namelist()}
