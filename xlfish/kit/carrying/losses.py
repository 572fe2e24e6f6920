"""What could not be carried, or needs a look: in the messages, and on sheets of the new workbook."""

from typing import NamedTuple

from xlfish.book import measure
from xlfish.book.builder import Builder
from xlfish.book.xlsx.editing import Editable
from xlfish.book.xlsx.grafting import Graft
from xlfish.cells import Area, Cell, CellError, as_text
from xlfish.report import Report, count

LIST, VALUES = "Not carried", "Old values"
MOST_TOLD, MOST_KEPT = 12, 200_000  # messages; and cells of one range
WIDTHS = (190, 520, 370)  # pixels
ABOUT = {
    LIST: "What could not come along as it was. The old workbook still has it. Delete this sheet when done.",
    VALUES: "Cells of the old workbook that yours refer to, and that this one lacks. They never change.",
}


def rows_from(book: Editable, first: Area) -> Area:
    """Down to the next row that starts with a blank."""
    page, height = book.sheet(first.sheet), 1
    while page.is_filled(first.row + height, first.column):
        height += 1
    return first._replace(height=height)


def _copies(book: Editable, sheet: str) -> dict[Area, Area]:
    """Each block of an earlier Old values, and the cells that it is a copy of."""
    page = book.sheet(sheet)
    labels = [(row, Area.parse(as_text(page.value(row, 1)))) for row in page.row_numbers if row > 2]
    return {Area(sheet, row, 2, source.height, source.width): source for row, source in labels if source}


def earlier_lists(book: Editable) -> dict[str, list[Area]]:
    """These two sheets as an earlier remaking left them, and where it wrote on them."""
    found = {}
    for sheet in (sheet for sheet in book.worksheets if sheet.startswith((LIST, VALUES))):
        title, about = (as_text(book.sheet(sheet).value(row, 1)) for row in (1, 2))
        if ABOUT.get(title) == about:
            copies = [one.around([one.part(0, -1)]) for one in _copies(book, sheet)]
            own = copies if title == VALUES else [rows_from(book, Area(sheet, 4, 1, 1, len(WIDTHS)))]
            found[sheet] = [Area(sheet, 1, 1, 2), *own]
    return found


class Loss(NamedTuple):
    place: str  # in the old workbook
    text: str
    content: Cell = None


class Losses:
    def __init__(self, old: Editable, new: Editable) -> None:
        self._old, self._new, self._losses = old, new, dict[Loss, None]()
        self._earlier = earlier_lists(old)
        taken = [title for title in old.tabs if title not in self._earlier]
        self._titles = [new.free_title(title, taken) for title in (LIST, VALUES)]
        self._kept: dict[Area, Area] = {}
        self._row = 4

    def add(self, place: object, text: str, content: Cell = None) -> None:
        self._losses[Loss(str(place), text, content)] = None

    def kept(self, area: Area) -> Area | None:
        """Where a copy of these old values will be. None if they are too many."""
        used = area.part(0, 0).around(list(self._old.filled(area)))
        used = area if area.height * area.width <= MOST_KEPT else used
        if area not in self._kept and used.height * used.width <= MOST_KEPT:
            self._kept[area] = Area(self._titles[1], self._row, 2, used.height, used.width)
            self._row += used.height + 1
        return self._kept.get(area)

    def finish(self, report: Report) -> None:
        if not self._losses:
            return
        losses, builder = list(self._losses), Builder(LIST)
        for place, text, content in losses[:MOST_TOLD]:
            report.warn(text + (f" It held: {str(content)[:200]}" if content is not None else ""), f"Old {place}")
        more = f", {len(losses) - MOST_TOLD:,} of them only there" if len(losses) > MOST_TOLD else ""
        report.warn(f"The sheet {self._titles[0]} lists {count(len(losses), 'thing')} of yours to look at{more}.")
        self._list(builder, losses)
        if self._kept:
            self._values(builder)
        graft = Graft(Editable(builder.finish([])), self._new)
        for title in builder.pages:
            graft.sheet(title, title)

    def _list(self, builder: Builder, losses: list[Loss]) -> None:
        page = builder.page(self._titles[0])
        page.title(LIST, ABOUT[LIST])
        page.pixel_widths(1, WIDTHS)
        for column, heading in enumerate(("Place in the old workbook", "What happened", "What it held"), 1):
            page.put(4, column, heading, "header", align="left")
        for row, loss in enumerate(losses, 5):
            for column, cell in enumerate(loss, 1):
                page.put(row, column, cell, "text", align="left")
            lines = max(measure.lines_needed(str(cell), 0.95 * width) for cell, width in zip(loss, WIDTHS, strict=True))
            page.height(row, measure.ROW * lines + 2)
        page.freeze(4)

    def _origin(self, area: Area) -> Area:
        """A copy of a copy keeps the first one's label."""
        copies = _copies(self._old, area.sheet) if area.sheet in self._earlier else {}
        if not (copy := max((one for one in copies if one.overlaps(area.part(0, 0))), default=None)):
            return area
        return copies[copy].part(area.row - copy.row, area.column - copy.column, area.height, area.width)

    def _values(self, builder: Builder) -> None:
        page = builder.page(self._titles[1])
        page.title(VALUES, ABOUT[VALUES])
        page.widths(1, [28, *[12] * max(area.width for area in self._kept.values())])
        for area, to in self._kept.items():
            page.put(to.row, 1, str(self._origin(area)), "label")
            sheet = self._old.sheet(area.sheet)
            for cell in self._old.filled(area):
                value, spot = (
                    sheet.value(cell.row, cell.column),
                    to.part(cell.row - area.row, cell.column - area.column),
                )
                if isinstance(value, CellError):
                    page.formula(spot.row, spot.column, "NA()")
                else:
                    page.put(spot.row, spot.column, value)
