"""Making a new workbook with XlsxWriter: pages, named cells and tables, live formulas."""

import io
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

import xlsxwriter

from xlfish.book import measure, styles
from xlfish.book.file import FileBook
from xlfish.book.geometry import Geometry
from xlfish.book.headings import Headings, alignment
from xlfish.book.layout import FORMAT_VERSION, Name, Table, Value
from xlfish.book.marks import WRITTEN, marks_of, plain_mark
from xlfish.book.xlsx.text import fitting, printable
from xlfish.cells import MOST_ROWS, Area, Cell, CellError, Rows
from xlfish.kinds import Choice, Field, Kind, Number, Text
from xlfish.report import listing

LINE_HEIGHT = 15  # points


class Builder:
    def __init__(self, title: str) -> None:
        self._output = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._output, {"in_memory": True})
        # A fixed date makes the same inputs give the same bytes.
        self.workbook.set_properties({"title": title, "author": "xlfish", "created": datetime(2026, 1, 1)})
        self.pages: dict[str, Page] = {}
        self.areas: dict[str, Area] = {}
        self.long_blocks: dict[Area, Rows] = {}  # too many cells for XlsxWriter; they take their columns' formats
        self.formulas: dict[Area, str] = {}  # those that are to be watched for typing over
        self.unguarded: set[str] = set()  # the others
        self.status_cells: dict[str, dict[Area, str]] = {}  # by the status that they are to show, each with a prefix
        self._defined: dict[str, Area] = {}
        self._formats: dict[str, Any] = {}

    def page(self, name: str, hidden: bool = False) -> "Page":
        """Add a sheet after the others."""
        self.pages[name] = Page(self, name, hidden)
        return self.pages[name]

    def format(self, style: str, **changes: Any) -> Any:
        key = f"{style}{sorted(changes.items())}"
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(styles.STYLES[style] | changes)
        return self._formats[key]

    def define(self, name: str, area: Area) -> Area:
        """A name that is defined again is moved."""
        self.areas[name] = self._defined[name] = area
        return area

    def column(self, table: Table, heading: str, height: int = 0) -> Area:
        """One column of a placed table, under its header. `height` reaches past the rows that it has now."""
        area = self.areas[table.name]
        return area.part(1, table.headings.index(heading), height or area.height - 1)

    def finish(self, declared: Sequence[Name], amend: Callable[[FileBook], None] | None = None) -> bytes:
        """The file, with every formula's result stored. `amend` is for what must first read its cells."""
        if unplaced := [name.name for name in declared if name.name not in self.areas]:
            raise AssertionError(f"declared but not on any sheet: {listing(unplaced)}")
        for page in self.pages.values():
            page.headings.finish()
        if version := self.areas.get(FORMAT_VERSION.name):
            plain = [plain_mark(page.title_text, *cell) for page in self.pages.values() for cell in page.plain]
            marks = marks_of(self.workbook, self.areas, self.unguarded, plain)
            for right, text in enumerate(marks, 1):
                self.pages[version.sheet].put(version.row, version.column + right, text)
            self.define(WRITTEN.name, version.part(0, 1, 1, len(marks)))
        for name, area in self._defined.items():
            self.workbook.define_name(name, f"={area.absolute}")
        self.workbook.close()
        book = FileBook(self._output.getvalue())
        for area, rows in self.long_blocks.items():
            book.write(area, rows)
        if amend:
            amend(book)
        return book.to_bytes()


class Page(Geometry):
    """One sheet. Whatever is placed comes back as its Area."""

    def __init__(self, builder: Builder, name: str, hidden: bool) -> None:
        super().__init__(builder.workbook.add_worksheet(name), name)
        self.builder, self.is_guarded, self.title_text, self.headings = builder, True, "", Headings(self)
        self.bookmarks: list[tuple[str, Area]] = []  # for its index
        self.plain: set[tuple[int, Cell]] = set()  # the column and value of each constant that has no look of ours
        self.index_rows: Sequence[int] = (1,)  # whose free cells take its links
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)  # A4
        self.sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        self.sheet.set_footer("&L&F&C&A&RPage &P of &N")
        self.sheet.fit_to_pages(1, 0)
        if hidden:
            self.sheet.hide()

    def ref(self, area: Area, fix: str = "") -> str:
        """An area as a formula on this page spells it. `fix` is `row`, `column` or `both`, for the $ signs."""
        address = area.a1(fix in ("column", "both"), fix in ("row", "both"))
        return address if area.sheet == self.name else f"{str(area).rpartition('!')[0]}!{address}"

    def put(self, row: int, column: int, value: Cell, style: str = "plain", **changes: Any) -> Area:
        """Write a constant. Text stays text, whatever it starts with."""
        where, look = (row - 1, column - 1), self.builder.format(style, **changes)
        if style in ("plain", "label", "text") and value is not None:
            self.plain.add((column, value))
        if isinstance(value, str | CellError) and value != "":
            self.sheet.write_string(*where, fitting(str(value)), look)
        elif isinstance(value, float | int) and math.isfinite(value):
            self.sheet.write_number(*where, value, look)
        else:
            self.sheet.write_blank(*where, None, look)
        return self.at(row, column)

    def formula(self, row: int, column: int, text: str, style: str = "formula", **changes: Any) -> Area:
        self.sheet.write_formula(row - 1, column - 1, f"={text}", self.builder.format(style, **changes), "")
        if self.is_guarded and style != "status":
            self.builder.formulas[self.at(row, column)] = text
        else:
            self.builder.unguarded.add(text)
        return self.at(row, column)

    @contextmanager
    def unguarded(self) -> Iterator[None]:
        """The formulas placed in here are not watched for typing over."""
        was_guarded, self.is_guarded = self.is_guarded, False
        yield
        self.is_guarded = was_guarded

    def fill(self, area: Area, formula: Callable[[int, int], str], number_format: str = "General") -> Area:
        """A formula in each cell, from its distance down and right of the corner."""
        for down in range(area.height):
            for right in range(area.width):
                if text := formula(down, right):
                    self.formula(area.row + down, area.column + right, text, num_format=number_format)
        return area

    def merge(self, area: Area, style: str = "text", lines: int = 1, **changes: Any) -> Area:
        """Join cells for a paragraph, and return the one to write it in."""
        if area.width > 1:
            self.sheet.merge_range(area.a1(), "", self.builder.format(style, **changes))
        if lines > 1:
            self.height(area.row, measure.ROW * lines + 3)
        return area.part(0, 0)

    def paragraph(self, area: Area, text: str, style: str = "text") -> None:
        """Wrapped across the area, whose columns must have their widths."""
        look = {"text_wrap": True, "valign": "top"}
        self.merge(area, style, measure.lines_needed(text, 0.97 * self.size(area)[0]), **look)
        self.put(area.row, area.column, text, style, **look)

    def title(self, text: str, explanation: str = "") -> None:
        self.title_text = text
        self.height(1, 32)
        self.put(1, 1, text, "title")
        if explanation:
            self.put(2, 1, explanation, "help")

    def section(self, row: int, column: int, title: str, short: str = "") -> None:
        """A title, to which the sheet's index has a link."""
        self.bookmarks.append((short or title, self.put(row, column, title, "section")))

    def link(self, row: int, column: int, target: Area, text: str, **changes: Any) -> None:
        look = self.builder.format("link", **changes)
        self.sheet.write_url(row - 1, column - 1, f"internal:{target}", look, printable(text))

    def value(self, value: Value, row: int, column: int, cells: Sequence[Cell] = (), **changes: Any) -> Area:
        """Place a named Value, holding `cells` or else its default."""
        for right, cell in enumerate(cells or value.default):
            self.put(row, column + right, cell, value.role, **changes)
        area = self.builder.define(value.name, self.at(row, column, 1, len(value.default)))
        if value.role == "input":
            self.validate(area, value.kind)
        return area

    def header(self, row: int, column: int, headings: Sequence[Cell], fields: Sequence[Field] = ()) -> None:
        """A row of headings as they are given, with the fields' units in the row above it."""
        for right, heading in enumerate(headings):
            field = fields[right] if right < len(fields) else Field("")
            self.put(row, column + right, heading, "header", **alignment(field))
            if field.unit:
                self.put(row - 1, column + right, field.unit, "unit")

    def in_words(self, area: Area, words: Sequence[tuple[str, str]]) -> None:
        """Show words for codes. The cells keep the codes, and any other text shows as it is."""
        for code, text in words:
            look = {"num_format": f'General;-General;General;"{text}"'}
            self.highlight(area, f'{area.part(0, 0).a1()}="{code}"', look)

    def table(self, table: Table, row: int, column: int, rows: Rows, labels: Mapping[str, str] = {}) -> Area:
        """Place a named Table; `rows` starts with its header, and the row above is the table's too.

        Returns the area under the header.
        """
        fields = self.headings.place(table, row, column, rows[0], labels)
        body = self.at(row + 1, column, len(rows) - 1, len(fields))
        for right, field in enumerate(fields):
            style = "key" if right < len(table.keys) else table.role
            for down, cells in enumerate(rows[1:]):
                self.put(body.row + down, column + right, cells[right], style, **cell_format(field))
            if style == "input" and body.height:
                self.validate(body.part(0, right, body.height), field.kind)
            if field.words:
                self.in_words(body.part(0, right, body.height if table.keys else MOST_ROWS - row), field.words)
        self.builder.define(table.name, self.at(row, column, len(rows), len(fields)))
        return body

    def keys_only(
        self,
        table: Table,
        row: int,
        column: int,
        keys: Sequence[Sequence[Cell]],
        ages: Sequence[int] = (),
        labels: Mapping[str, str] = {},
    ) -> Area:
        """Place a table with nothing but its keys, for formulas or a run to fill."""
        headings: list[Cell] = [*table.headings, *(ages if table.by_age else ())]
        return self.table(
            table, row, column, [headings, *([*key, *[None] * (len(headings) - len(key))] for key in keys)], labels
        )

    def growing_columns(
        self, column: int, fields: Sequence[Field], widths: Sequence[float], row: int = MOST_ROWS
    ) -> None:
        """Format whole columns, so that the rows that a run adds, from `row` on, look like the rest."""
        self.headings.grows_from = min(self.headings.grows_from, row)
        for index, (field, width) in enumerate(zip(fields, widths, strict=True), column):
            wrap = {"text_wrap": True} if isinstance(field.kind, Text) and width > 40 else {}
            look = self.builder.format("plain", valign="top", font_color=styles.STYLES["result"]["font_color"],
                                       **wrap, **cell_format(field))  # fmt: skip
            self.widths(index, [width], look)

    def validate(self, area: Area, kind: Kind) -> None:
        message = {"error_title": "xlfish", "error_message": f"Enter {kind}."}
        if isinstance(kind, Choice):
            self.sheet.data_validation(area.a1(), {"validate": "list", "source": list(kind.options), **message})
        elif isinstance(kind, Number):
            rule = {"validate": "integer" if kind.whole else "decimal", "criteria": "between"}
            limits = {"minimum": kind.low + (1e-9 if kind.above else 0), "maximum": kind.high}
            self.sheet.data_validation(area.a1(), rule | limits | message)

    def highlight(self, area: Area, condition: str, look: dict[str, str]) -> None:
        """Colour the cells where a formula, written for the area's corner, is true."""
        rule = {"type": "formula", "criteria": f"={condition}", "format": self.builder.workbook.add_format(look)}
        self.sheet.conditional_format(area.a1(), rule)

    def heat_map(self, area: Area, limit: float) -> None:
        """Blue at -limit, white at zero, orange at +limit."""
        rule: dict[str, Any] = {"type": "3_color_scale"}
        stops = (("min", -limit, styles.HEAT_LOW), ("mid", 0, "#FFFFFF"), ("max", limit, styles.HEAT_HIGH))
        for stop, value, colour in stops:
            rule |= {f"{stop}_type": "num", f"{stop}_value": value, f"{stop}_color": colour}
        self.sheet.conditional_format(area.a1(), rule)


def cell_format(field: Field) -> dict[str, Any]:
    return {"num_format": field.number_format, **alignment(field)}


def page_breaks(starts: Sequence[int], end: int, rows_a_page: int) -> list[int]:
    """Of the rows that start a block, those that should start a page so that no block is cut."""
    breaks, top = [], 1
    for start, stop in zip(starts, [*starts[1:], end], strict=True):
        if stop - top > rows_a_page and start > starts[0]:
            breaks.append(top := start)
    return breaks


def rows_a_page(width_in_letters: float, portrait: bool = True) -> int:
    """How many rows a page holds once it is scaled to this width."""
    return int(max(48, width_in_letters * 0.52) if portrait else max(32, width_in_letters * 0.25))
