"""The sheets of the survey workbook. Only the ages are built in: its tables grow with the years and the hauls."""

from collections.abc import Mapping

from xlfish.book.layout import Table
from xlfish.formats.columns import Arrays
from xlfish.kit.building.common_pages import settings_page
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.long_pages import long_page
from xlfish.report import Progress, Report
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.pages import diagnostics, drop_downs, results
from xlfish.sheets.survey.pages.parts import Parts, whole_column

COVER = Cover(
    "Survey index and mean weights",
    "From a trawl survey's hauls, lengths and aged fish to an index of abundance and a mean weight for each year and "
    "age, as in Berg (2015), Survey Index and Mean Weight-at-age Calculations for North Sea Cod from NS-IBTS data.",
    (
        (
            "Load",
            "Press Import for DATRAS files or your own tables. To paste them instead, press New, then Empty.",
        ),
        ("Fit", "Press Fit on the xlfish tab, or in a terminal: xlfish run BOOK.xlsx."),
        ("Read", "Read Checks, then Index and Weights. Export writes the index as a Lowestoft tuning file."),
    ),
    {
        "Settings": "The species, the ages, the hauls to keep, and the model.",
        "Hauls": "Every haul, with or without the species.",
        "Lengths": "The catch by haul and length.",
        "Fish": "The fish that were aged or weighed.",
        "Grid": "Your own grid, with areas and subareas, if you have one.",
        "Other index": "Another survey's index to compare with, if you have one.",
        "Index": "The index by area, year and age, with intervals.",
        "Checks": "The verdict, warnings and notes.",
        "Weights": "Mean weight at age, and the length-weight fits.",
        "Map": "Abundance in the year and age that you pick.",
        "Keys": "The age-length keys.",
        "Consistency": "Cohorts from year to year, the other index, and the stratified mean.",
        "Effects": "How depth and the time of day bear on the catch.",
        "Residuals": "Of the numbers in the hauls that have the age.",
        "Models": "AIC and BIC, and the other models after Compare.",
        "Retrospective": "The index without its latest years.",
        "Bootstrap": "Intervals that allow for the keys, and correlations between ages.",
        "Kept hauls": "Each haul's total and numbers at age.",
        "Left out": "What was left out, and why.",
        "Grid used": "The points that the index is summed over.",
    },
)
ENTRY = {
    layout.ALL_HAULS: (
        "Hauls",
        "Needs haul (a name of its own), year, position and duration. data_type is C for numbers an hour, else R.",
        [38, 7, 10, 10, 11, 11, 10, 8, 8, 10, 11, 11, 11],
    ),
    layout.LENGTHS: (
        "Lengths",
        "Needs haul, length_mm and number. A haul with no row caught none. Blank: width 10, raising 1.",
        [38, 12, 11, 11, 11, 11],
    ),
    layout.FISH: (
        "Fish",
        "Needs haul, length_mm, and age or weight. plus is yes for that age or older. Blank: width 10, number 1.",
        [38, 12, 11, 8, 8, 10, 11],
    ),
    layout.GRID: (
        "Grid",
        "Leave this empty for a grid made from the hauls. area and subarea are optional. Grid used has one to copy.",
        [16, 16, 16, 16, 36],
    ),
    layout.OTHER: ("Other index", "Optional. A row for each year and age, in any unit.", [16, 16, 20]),
}


def build(draft: Draft, tables: Mapping[Table, Arrays], ages: range, report: Report, progress: Progress) -> bytes:
    frame = Frame(COVER, report)
    settings_page(frame["Settings"], draft, layout.SETTINGS)
    for done, (table, (sheet, about, widths)) in enumerate(ENTRY.items()):
        progress("Making the workbook", done, len(ENTRY) + 1)
        long_page(frame[sheet], table, tables.get(table, {}), about, widths)
    progress("Making the workbook", len(ENTRY), len(ENTRY) + 1)
    draft[layout.BUILT_AGES] = [ages[0], ages[-1]]
    draft[layout.MAP_AGE] = [ages[0]]
    for column, value in zip((1, 3), (layout.BUILT_AGES, layout.IMPORTED), strict=True):
        frame.chart_data.value(value, 2, column, draft[value])
    parts = Parts(frame, ages)
    results.place(parts)
    diagnostics.place(parts)
    drop_downs.place(parts, draft)
    totals = [_total(frame, layout.INDEX, "index"), _total(frame, layout.WEIGHTS, "smoothed")]
    workbook = frame.finish(draft, layout.NAMES, layout.RECORD, layout.SOURCE, [(layout.FIT, one) for one in totals])
    progress("Making the workbook", len(ENTRY) + 1, len(ENTRY) + 1)
    return workbook


def _total(frame: Frame, table: Table, heading: str) -> str:
    return f"SUM({whole_column(frame.builder.column(table, heading, 1))})"
