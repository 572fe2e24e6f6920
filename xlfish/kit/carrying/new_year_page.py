"""The New year sheet: links to the cells that are to be filled, and the old values that files have revised."""

from collections.abc import Mapping, Sequence

from xlfish.book import measure, styles
from xlfish.book.builder import Builder, Page
from xlfish.book.layout import Name
from xlfish.book.marks import mark
from xlfish.book.words import label_of
from xlfish.book.xlsx.editing import Definition, Editable
from xlfish.book.xlsx.grafting import Graft
from xlfish.cells import Area, as_text, is_blank
from xlfish.kinds import YES_NO
from xlfish.kit.building.import_page import SHEET as IMPORT
from xlfish.kit.building.navigation import MOST_IN_ASSESSMENT, MOST_TABS, ROLES
from xlfish.kit.carrying.owners import Side
from xlfish.kit.carrying.regions import NamedRegion, spelt
from xlfish.kit.record import WORKING
from xlfish.kit.running.new_year import LIST, SEPARATOR, SHEET, Awaited, Need, Revision, open_rows
from xlfish.report import count

WIDTHS, SHOWN = (330, 170, 90, 90, 400), 5  # pixels
FIRST_ROW, MOST_REVISIONS = 6, 2000
ADVICE: dict[Need, str] = {
    "needed": "Fit waits for these. Type NA for what is truly missing.",
    "wanted": "Fit warns while these are empty.",
    "optional": "A blank takes the year before.",
    "check": "This was kept from last year. Check it.",
}


def still_awaited(old: Side, declared: Mapping[str, Name]) -> list[Awaited]:
    """For Rebuild, which keeps the list while anything on it is open."""

    def parts(text: str) -> tuple[int | str, ...]:
        return tuple(int(part) if part.isdigit() else part for part in text.split(SEPARATOR) if part)

    return [
        Awaited(declared[row["name"]], parts(row["key"]), need, row["advice"], parts(row["columns"]))
        for row in open_rows(old.workspace)
        for need in ADVICE
        if row["name"] in declared and row["need"] == need
    ]


def _cells(region: NamedRegion, awaited: Awaited) -> Area | None:
    area, table = region.area, region.table
    if not table or not awaited.key:
        return area if not table else area.part(1, 0, max(area.height - 1, 1), area.width)
    if not region.key_columns:
        return area.part(area.height, 0)
    if (
        row := region.rows.get(tuple(spelt(part) if isinstance(part, str) else str(part) for part in awaited.key))
    ) is None:
        return None
    values = [at for at in region.columns.values() if at - area.column not in region.key_columns]
    named = [region.columns[one] for one in awaited.columns if one in region.columns]
    above = (
        [at for at in values if not is_blank(cells[at - area.column])]
        for cells in region.cells[row - area.row - 1 :: -1]
    )
    columns = named or next(filter(None, above), values)
    return Area(area.sheet, row, min(columns), 1, max(columns) - min(columns) + 1)


def _empty_in(new: Side, cells: Area) -> int:
    return cells.height * cells.width - len(list(new.book.filled(cells)))


def add_new_year(new: Side, awaited: Sequence[Awaited], revisions: Sequence[Revision]) -> int:
    """Returns how many of its lines have empty cells."""
    found = [(one, _cells(new.regions[one.name.name], one)) for one in awaited if one.name.name in new.regions]
    lines = [(one, cells) for one, cells in found if cells and (one.need == "check" or _empty_in(new, cells))]
    if not (lines or revisions):
        return 0
    builder = Builder(SHEET)
    page = builder.page(title := new.book.free_title(SHEET))
    page.sheet.set_tab_color(ROLES["input"][0])
    page.pixel_widths(1, WIDTHS)
    page.sheet.set_column(SHOWN, len(LIST.fields) - 1, None, None, {"hidden": True})
    page.title(SHEET, "Follow each link and fill in the cells. The counts follow as you type. Then press Fit.")
    home = next(iter(new.book.tabs))
    page.link(1, 2, Area(home, 1, 1), f"◂ {home}", valign="vcenter")
    page.freeze(3)
    table = _list(page, sorted(lines, key=lambda line: list(ADVICE).index(line[0].need)))
    _revisions(page, table.rows.stop + 1, revisions)
    Graft(Editable(builder.finish([])), new.book).sheet(title, title, position=1)
    new.book.definitions.append(Definition(LIST.name, table.absolute))
    _make_room(new)
    return sum(one.need in ("needed", "wanted") for one, _ in lines)


def _make_room(new: Side) -> None:
    """Where this sheet is one tab too many, Import becomes a working."""
    book, most = new.book, MOST_IN_ASSESSMENT if "assessment_links" in new.names else MOST_TABS
    ours = [title for title in book.tabs if mark("sheet", title) in new.marks and not book.is_hidden(title)]
    if len(ours) >= most and IMPORT in ours:
        book.tabs[IMPORT].details["state"] = "hidden"
        book.definitions.append(Definition(f"{WORKING}0", Area(IMPORT, 1, 1).absolute))


def _what(awaited: Awaited) -> str:
    """Such as "Surveys at age, Spring, 2020". A column that is named says more than its table does."""
    subject = awaited.columns[0] if len(awaited.columns) == 1 else label_of(awaited.name)
    return ", ".join(map(str, (subject, *awaited.key)))


def _list(page: Page, lines: Sequence[tuple[Awaited, Area]]) -> Area:
    for column, heading in enumerate(("What", "Where", "Still empty", "Leave it", "What to do"), 1):
        page.put(FIRST_ROW - 1, column, heading, "header", align="center" if column in (3, 4) else "left")
    for row, (one, cells) in enumerate(lines, FIRST_ROW):
        what = _what(one)
        advice, is_check = one.advice or ADVICE[one.need], one.need == "check"
        page.put(row, 1, what, "text")
        page.link(row, 2, cells, str(cells), valign="top")
        if is_check:
            page.put(row, 3, "to check", align="center", valign="top")
        else:
            page.formula(row, 3, f"{cells.height * cells.width}-COUNTA({cells.absolute})", align="center", valign="top")
        page.validate(page.put(row, 4, None, "input", align="center", valign="top"), YES_NO)
        page.put(row, 5, advice, "text")
        hidden = (one.need, one.name.name, *(SEPARATOR.join(map(str, part)) for part in (one.key, one.columns)))
        for column, text in enumerate(hidden, SHOWN + 1):
            page.put(row, column, text, "internal")
        needed = (measure.lines_needed(text, 0.95 * WIDTHS[at]) for at, text in ((0, what), (4, advice)))
        page.height(row, measure.ROW * max(needed) + 1)
    body = page.at(FIRST_ROW, 1, max(len(lines), 1), len(LIST.fields))
    empty, leave, need = (body.part(0, at, body.height).a1(True, True) for at in (2, 3, SHOWN))
    left = f'SUMPRODUCT(({empty}<>0)*({leave}<>"yes")*({need}<>"optional"))'
    page.merge(banner := page.at(3, 1, 1, SHOWN), "status", 2)
    page.formula(3, 1, f'IF({left}=0,"All is there. Press Fit.","Lines still to see to: "&{left}&".")', "status")
    page.highlight(banner, 'LEFT($A$3,3)="All"', styles.GOOD)
    page.highlight(banner, 'LEFT($A$3,3)<>"All"', styles.CAUTION)
    counts = body.part(0, 2, body.height)
    page.highlight(counts, f'OR($C{FIRST_ROW}=0,$D{FIRST_ROW}="yes")', styles.GOOD)
    page.highlight(counts, f'$F{FIRST_ROW}<>"optional"', styles.CAUTION)
    return body.part(-1, 0, len(lines) + 1, body.width)


def _revisions(page: Page, row: int, revisions: Sequence[Revision]) -> None:
    if not revisions:
        return
    page.put(row, 1, f"{count(len(revisions), 'old value')} that the files have revised", "section")
    for column, heading in enumerate(("What", "Where", "Was", "Is now", "Change"), 1):
        page.put(row + 1, column, heading, "header", align="center" if column in (3, 4) else "left")
    for at, (name, where, old, new) in enumerate(revisions[:MOST_REVISIONS], row + 2):
        for column, cell in enumerate((label_of(name), where, old, new), 1):
            page.put(at, column, cell if column < 3 or as_text(cell) else "blank", shrink=True)
        if isinstance(old, float) and isinstance(new, float) and old:
            page.put(at, 5, new / old - 1, num_format="+0.0%;-0.0%", align="left", indent=1)
