"""The Compare sheet: the revisions since last year, and the runs that are kept."""

from xlfish.book import charts, styles
from xlfish.book.builder import Page
from xlfish.book.charts import Series
from xlfish.book.words import words_for
from xlfish.kit.building.common_pages import status_line
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sections import Sections
from xlfish.kit.record import finding_of
from xlfish.sheets.fitted.layout import MOST_KEPT, RefitNames, revised_years
from xlfish.sheets.fitted.pages.plotting import CHARTED, Plotter, banner

CLOSE_UP_ROWS = 9
NOTABLE = 0.1  # a revision that is coloured


def compare_page(page: Page, draft: Draft, plotter: Plotter, names: RefitNames) -> None:
    sheet = Sections(page, "Compare", first_width=140)
    _revisions(sheet, plotter, names)
    _kept(sheet, draft, plotter, names)


def _revisions(sheet: Sections, plotter: Plotter, names: RefitNames) -> None:
    """Each quantity's chart stands over its three columns."""
    page, table, years = sheet.page, plotter.names.revisions, revised_years(plotter.shape)
    sheet.start("Since last year", result=names.keep.record.main)
    cell = page.merge(sheet.across(), "result", lines=2)
    page.value(plotter.names.revised, cell.row, 1, text_wrap=True, valign="vcenter", indent=1, bold=True)
    band = sheet.across(1 + CLOSE_UP_ROWS)
    body = page.keys_only(table, sheet.across(len(years) + 2).row + 1, 1, [(year,) for year in years])
    for down, (label, colour) in enumerate((("● Now", styles.NAVY), ("● Before", styles.VERMILION)), 3):
        page.put(band.row + down, 1, label, "label", font_color=colour, indent=1)
    for number, name in enumerate(CHARTED):
        room = banner(page, band.part(0, 1 + 3 * number, band.height, 3), words_for(name))
        x, before, now, change = (body.part(0, at + 3 * number * bool(at), body.height) for at in range(4))
        series = [Series("", x, before, "both", styles.VERMILION), Series("", x, now, "both", styles.NAVY)]
        step = 2 if len(years) > 4 else 1
        axis = charts.Axis("Year", "0", years[-1] - len(years) // step * step, years[-1], step)
        charts.scatter(page, room, "", axis, plotter.units.axis(name)._replace(low=None), series)
        page.highlight(change, f"ABS({page.ref(change.part(0, 0))})>={NOTABLE}", styles.CAUTION)


def _kept(sheet: Sections, draft: Draft, plotter: Plotter, names: RefitNames) -> None:
    page, years = sheet.page, len(plotter.shape.years)
    about = "Name a run on Settings and press Keep run, before you change it. To drop one, clear its rows below."
    sheet.start("Kept runs", about)
    line = sheet.across()
    status_line(page, line._replace(width=5), names.keep)
    cell = page.merge(line.part(0, 5, 1, line.width - 5), "result")
    page.value(finding_of(names.keep), cell.row, cell.column, indent=1)
    key, rooms = sheet.across(), plotter.four(sheet)
    sheet.table(names.kept_ages, MOST_KEPT + 1, draft.rows[names.kept_ages.name])

    row, widths = sheet.across(3).row + 1, [(page.size(page.at(1, at))[0] - 5) / 7 for at in range(1, 7)]
    page.growing_columns(1, names.kept.fields, widths, row + 1)
    page.table(names.kept, row, 1, draft.rows[names.kept.name])
    page.bookmarks.append(("Their estimates", page.at(row - 1, 1)))

    page.put(key.row, 1, "▬ This fit", "label", font_color=styles.NAVY)
    colours = dict(enumerate(styles.SERIES[1 : 1 + MOST_KEPT]))
    for slot, colour in colours.items():
        run = page.ref(page.at(row + 1 + years * slot, 1))
        page.formula(key.row, 2 + 2 * slot, f'IF({run}="","","- - "&{run})', "label", font_color=colour)
    for name, room in rooms.items():
        series = [
            plotter.series("", names.kept, name, years * slot, years, one)._replace(look="dashes")
            for slot, one in colours.items()
        ]
        plotter.by_year(room, name, [*series, plotter.present(name, "")])
