"""The sheets of the survey workbook. Only the ages are built in: its tables grow with the years and the hauls."""

from collections.abc import Mapping

from xlfish.book.layout import Table
from xlfish.formats.columns import Arrays
from xlfish.kit.building.common_pages import settings_page
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.navigation import Sheet
from xlfish.kit.running.reader import Reader
from xlfish.report import Progress, Report
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.pages import diagnostics, entry, map_page, overview, refits, results
from xlfish.sheets.survey.pages.parts import Parts, whole_column

COVER = Cover(
    "Survey index and mean weights",
    "From a trawl survey's hauls, lengths and aged fish to an index of abundance and a mean weight for each year and "
    "age, as in Berg (2015), Survey Index and Mean Weight-at-age Calculations for North Sea Cod from NS-IBTS data. "
    "With no aged fish, the index is of the numbers or the biomass of all ages together.",
    (
        (
            "Load",
            "Press Import for DATRAS files or your own tables. To paste them instead, press New, then Empty.",
        ),
        ("Fit", "Press Fit on the xlfish tab, or in a terminal: xlfish run BOOK.xlsx."),
        ("Read", "Read the Overview and Checks, then Index. Export writes the index as a Lowestoft tuning file."),
    ),
    {
        "Overview": Sheet("answer", "The index through the years, and its latest values.", True),
        "Settings": Sheet("input", "The species, what the index is of, the hauls to keep, and the model.", True),
        "Hauls": Sheet("input", "Every haul, with or without the species."),
        "Lengths": Sheet("input", "The catch by haul and length."),
        "Fish": Sheet("input", "The fish that were aged or weighed."),
        "Other data": Sheet("input", "Each haul's whole catch, your own grid, and another index, if you have them."),
        "Index": Sheet("result", "The index as years by ages, and by area with its intervals.", True),
        "Weights": Sheet("result", "Mean weight at age."),
        "Map": Sheet("result", "Abundance in the year and age that you pick, and what was trimmed from the grid."),
        "Diagnostics": Sheet("result", "The stratified mean, consistency, effects, residuals, and the keys."),
        "Refits": Sheet("result", "The bootstrap, the retrospective, and the other models."),
        "Checks": Sheet("guide", "The verdict, warnings and notes."),
        "Kept hauls": Sheet("working", "Each haul's catch, as the model is given it."),
        "Left out": Sheet("working", "The hauls and fish that were left out, and why."),
        "Grid used": Sheet("working", "The points that the index is summed over."),
        "More results": Sheet("working", "The stratified mean, the length-weight fits, and every year's key."),
        "Bootstrap": Sheet("working", "Its intervals, the correlations between ages, and the replicates."),
        "Peels": Sheet("working", "Each index of the retrospective."),
    },
)
NO_WEIGHTS = Sheet("working", "Empty, as this index has no ages.")


def build(draft: Draft, tables: Mapping[Table, Arrays], ages: range, report: Report, progress: Progress) -> bytes:
    by_age = Reader(draft, report).text(layout.INDEX_OF) == "ages"
    frame = Frame(COVER if by_age else COVER._replace(sheets={**COVER.sheets, "Weights": NO_WEIGHTS}), report)
    settings_page(frame["Settings"], draft, layout.SETTINGS, 27)
    entry.place(frame, tables, by_age, progress)
    draft[layout.BUILT_AGES] = [ages[0], ages[-1]]
    draft[layout.MAP_AGE] = [age for age in draft[layout.MAP_AGE] if age in ages] or [ages[0]]
    draft[layout.BUILT_WITHOUT_AGES] = ["no" if by_age else "yes"]
    for column, value in {1: layout.BUILT_AGES, 3: layout.IMPORTED, 5: layout.BUILT_WITHOUT_AGES}.items():
        frame.chart_data.value(value, 2, column, draft[value])
    parts = Parts(frame, ages, by_age)
    overview.place(parts)
    results.place(parts)
    diagnostics.place(parts, draft)
    refits.place(parts)
    map_page.place(parts, draft)
    totals = [_total(frame, layout.INDEX, "index"), _total(frame, layout.WEIGHTS, "smoothed")]
    workbook = frame.finish(draft, layout.NAMES, layout.RECORD, layout.SOURCE, [(layout.FIT, one) for one in totals])
    progress("Making the workbook", 1, 1)
    return workbook


def _total(frame: Frame, table: Table, heading: str) -> str:
    return f"SUM({whole_column(frame.builder.column(table, heading, 1))})"
