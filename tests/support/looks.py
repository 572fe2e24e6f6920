"""What can be checked of a workbook's looks with no window: python -m tests.support.looks BOOK.xlsx [SHEET]..."""

import io
import re
import sys
import zipfile
from itertools import combinations
from pathlib import Path

import openpyxl
from openpyxl.utils import range_boundaries

from xlfish.book import measure
from xlfish.book.file import FileBook
from xlfish.cells import Area, as_text
from xlfish.kit.building.navigation import GUIDE, OVERVIEW

MOST_ROWS = 400  # of a sheet; those after them are like them
LONG = 60  # rows
SLACK = 1.02  # of the screen, and of a cell's width: text is measured only roughly
CODE = re.compile(
    r"(?<![\w/.-])(?:[a-z][a-z\d]+_[a-z\d_]+|[a-z]_[a-z\d_]{3,}|(?:lower|upper)\d\d|fbar|ssb|mape|rmse|aicc?|bic|fmsy|blim|bpa)\b"
    r"(?![=/]|\.\w)|^Done \("
)
FITS = re.compile(r"xlfish (?:run|new|show) [^.]*(?:\.xlsx[^.]*)?")  # a command is quoted as it is typed


def opened(path):
    """With openpyxl, but for the far rows of long sheets."""
    short = io.BytesIO()
    with zipfile.ZipFile(path) as whole, zipfile.ZipFile(short, "w") as out:
        for name in whole.namelist():
            data = whole.read(name)
            if "worksheets/sheet" in name and (cut := data.find(f'<row r="{MOST_ROWS}"'.encode())) > 0:
                data = data[:cut] + data[data.index(b"</sheetData>") :]
            out.writestr(name, data)
    return openpyxl.load_workbook(short, data_only=True)


def shown(number, number_format):
    """Near enough for its width."""
    if number_format in ("General", "@"):
        return f"{number:.0f}" if abs(number) < 1e11 else "1E+11"  # decimals are dropped to fit
    parts = number_format.split(";")
    for at, part in enumerate(parts):
        if condition := re.search(r"\[(>=?|<=?)(-?[\d.]+)\]", part):
            if (number >= float(condition[2])) == (">" in condition[1]):
                break
        elif "[" in parts[0] or at == min(int(number < 0), len(parts) - 1):
            break
    words = "".join(re.findall(r'"([^"]*)"', part))
    part = re.sub(r'"[^"]*"|\[[^\]]*\]', "", part)
    decimals = len(re.search(r"\.([0#]*)|$", part)[1] or "")
    if "E+" in part:
        return f"{number:.{decimals}E}"
    number *= (100 if "%" in part else 1) / 1000 ** len(re.search(r"[0#](,*)[^0#]*$|$", part)[1] or "")
    return f"{number:{',' if '#,#' in part else ''}.{decimals}f}{words}{'%' if '%' in part else ''}"


class Sheet:
    def __init__(self, sheet):
        self.sheet, self._widths = sheet, {}
        for one in sheet.column_dimensions.values():
            self._widths |= dict.fromkeys(range(one.min, one.max + 1), 0 if one.hidden else round(one.width * 7))
        self.merged = {(one.min_row, one.min_col): one for one in sheet.merged_cells.ranges}
        self.cells = {at: cell for at, cell in sheet._cells.items() if cell.value not in (None, "")}
        self.words = [
            (area.bounds, code[1], words[1])
            for ranges, rules in sheet.conditional_formatting._cf_rules.items()
            for rule in rules
            if rule.dxf and rule.dxf.numFmt and (words := re.search(r';"(.*)"$', rule.dxf.numFmt.formatCode))
            if (code := re.search(r'="(.*)"$', rule.formula[0]))
            for area in ranges.sqref.ranges
        ]

    def width(self, first, last):
        return sum(self._widths.get(column, measure.COLUMN) for column in range(first, last + 1))

    def height(self, first, last):
        rows = [self.sheet.row_dimensions.get(row) for row in range(first, last + 1)]
        return sum(0 if one and one.hidden else one.ht / 0.75 if one and one.ht else measure.ROW for one in rows)

    def text(self, cell):
        for (left, top, right, bottom), code, words in self.words:
            if code == cell.value and left <= cell.column <= right and top <= cell.row <= bottom:
                return words
        return cell.value

    def box(self, chart):
        """Left, top, right and bottom, in pixels."""
        return [
            length
            for corner in (chart.anchor._from, chart.anchor.to)
            for length in (
                self.width(1, corner.col) + corner.colOff / 9525,
                self.height(1, corner.row) + corner.rowOff / 9525,
            )
        ]


def cell_faults(sheet, cell):
    span = sheet.merged.get((cell.row, cell.column))
    right, bottom = (span.max_col, span.max_row) if span else (cell.column, cell.row)
    width, height = sheet.width(cell.column, right), sheet.height(cell.row, bottom)
    if (
        not (width and height)
        or cell.number_format == ";;;"
        or (cell.font.color and cell.font.color.rgb == "FFFFFFFF" and not cell.fill.fill_type)
    ):
        return
    font, room = (cell.font.sz, bool(cell.font.b)), width - measure.INDENT * cell.alignment.indent
    if cell.data_type == "e":
        yield f"shows {cell.value}"
    elif not isinstance(cell.value, str):
        if measure.text_width(shown(cell.value, cell.number_format), *font) > room - 2:
            yield "shows ####"
    else:
        text = sheet.text(cell)
        if code := CODE.search(FITS.sub("", text)):
            yield f"has the code word {code[0]}"
        if cell.alignment.wrap_text:
            needed = measure.lines_needed(text, room * SLACK, *font) * 18 * font[0] / 11
            if needed > height:
                yield f"is clipped: {text[:40]}"
            starts_in_view = sheet.width(1, cell.column - 1) + measure.COLUMN < measure.SCREEN_WIDTH
            if starts_in_view and sheet.width(1, right) > measure.SCREEN_WIDTH * SLACK and len(text) > 60:
                yield f"runs off the screen: {text[:40]}"
            return
        step = -1 if cell.alignment.horizontal == "right" else 1
        needed, beside = measure.text_width(text, *font), cell.column + step
        if step == 1 and len(text) > 40 and sheet.width(1, cell.column - 1) + needed > measure.SCREEN_WIDTH * SLACK:
            yield f"runs off the screen: {text[:40]}"
        while needed > room * SLACK and not span and beside and (cell.row, beside) not in sheet.cells:
            room, beside = room + sheet.width(beside, beside), beside + step
        if needed > room * SLACK:
            yield f"is clipped: {text[:40]}"


def chart_faults(sheet, book):
    boxes = {}
    for number, chart in enumerate(sheet.sheet._charts, 1):
        boxes[name := f"chart {number}"] = _, top, right, _ = sheet.box(chart)
        values = [(getattr(one, "yVal", None) or one.val).numRef.f for part in chart._charts for one in part.series]
        if not any(isinstance(cell, float) for one in values for row in book.read(Area.parse(one)) for cell in row):
            yield f"{name} is empty"
        if right > measure.SCREEN_WIDTH * SLACK:
            yield f"{name} runs off the screen"
        start, end = chart.anchor._from, chart.anchor.to
        columns = range(start.col + 1, end.col + 1 + (end.colOff > 5 * 9525))
        rows = [row for row in range(start.row + 1, end.row + 1 + (end.rowOff > 5 * 9525)) if sheet.height(row, row)]
        if covered := [sheet.cells[row, column] for row in rows for column in columns if (row, column) in sheet.cells]:
            yield f"{name} covers {covered[0].coordinate}"
        if sheet.sheet.freeze_panes and top < sheet.height(1, int(sheet.sheet.sheet_view.pane.ySplit or 0)) - 1:
            yield f"{name} is cut by the frozen rows"
    for (one, a), (other, b) in combinations(boxes.items(), 2):
        if min(a[2], b[2]) - max(a[0], b[0]) > 1 and min(a[3], b[3]) - max(a[1], b[1]) > 1:
            yield f"{one} overlaps {other}"


def sheet_faults(sheet, book):
    own, seen = sheet.sheet, set()
    for cell in sheet.cells.values():
        for fault in cell_faults(sheet, cell):
            if (kind := (cell.column, fault[:28])) not in seen:
                seen.add(kind)
                yield f"{cell.coordinate} {fault}"
    yield from chart_faults(sheet, book)
    headings = {
        (area.row, column)
        for area in book.names().values()
        if area and area.sheet == own.title
        for column in area.columns
    }
    for (row, column), cell in sheet.cells.items():
        if not sheet.height(row, row) and (
            (row, column) not in headings or not own.cell(row - 1, column).fill.fill_type
        ):
            yield f"{cell.coordinate} is hidden, and is no heading with words over it"
        if cell.hyperlink and cell.hyperlink.location and own.title != GUIDE:
            target = Area.parse(cell.hyperlink.location)
            if target and own.parent[target.sheet].sheet_state != "visible":
                yield f"{cell.coordinate} is a link to a hidden sheet"
    if not own.sheet_properties.tabColor:
        yield "its tab has no colour"
    backs = [cell for (row, _), cell in sheet.cells.items() if row == 1 and cell.hyperlink]
    if not backs or sheet.width(1, backs[0].column) > measure.SCREEN_WIDTH * SLACK:
        yield "it has no link back in view"
    if max((row for row, _ in sheet.cells), default=0) > LONG and not (own.freeze_panes and own.sheet_view.pane.ySplit):
        yield "it is long, and keeps no row in view"


def overview_faults(sheet):
    own = sheet.sheet
    _, _, right, bottom = range_boundaries(own.print_area.rpartition("!")[2].replace("$", ""))
    if sheet.width(1, right) > measure.SCREEN_WIDTH * SLACK or sheet.height(1, bottom) > measure.SCREEN_HEIGHT * SLACK:
        yield "its page is larger than the screen"
    if not own._charts:
        yield "it has no chart"
    if any(sheet.box(chart)[3] > sheet.height(1, bottom) + 1 for chart in own._charts):
        yield "a chart is off its page"
    if own.page_setup.fitToHeight not in (None, 1) or not own.sheet_properties.pageSetUpPr.fitToPage:
        yield "it does not print on one page"


def faults(path, only=()):
    """Of the sheets that can be seen, as lines of text."""
    workbook, book = opened(path), FileBook.open(path)
    seen = [sheet for sheet in workbook if sheet.sheet_state == "visible"]
    most_tabs = 25 if "assessment_links" in book.names() else 14
    found = [f"{len(seen)} tabs are shown"] if len(seen) > most_tabs else []
    if seen[0].title != OVERVIEW or workbook.active is not seen[0]:
        found.append(f"it does not open on {OVERVIEW}")
    found += [f"{area} gives an error, or no result" for area in book.uncalculated()[:5]]
    for own in seen:
        if own.title in only or not only:
            sheet = Sheet(own)
            more = overview_faults(sheet) if own.title.endswith(OVERVIEW) else ()
            found += [f"{own.title}: {as_text(fault)}" for fault in (*sheet_faults(sheet, book), *more)]
    return found


if __name__ == "__main__":
    print("\n".join(faults(Path(sys.argv[1]), sys.argv[2:])) or "Nothing found.")
