"""The sheet of the bootstrap, the retrospective and the comparison of models, and the workings behind them."""

from itertools import cycle

from xlfish.book import charts, styles
from xlfish.book.charts import Series
from xlfish.book.layout import Value
from xlfish.kit.building.sections import Sections
from xlfish.kit.record import Result
from xlfish.methods.survey.data.settings import FAMILIES, MODELS
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.pages.parts import INDEX_AXIS, YEARS, Parts, chart_rooms


def place(parts: Parts) -> None:
    sections = Sections(parts.frame["Refits"], first_width=92)
    sections.page.pixel_widths(2, [*[90] * 7, 200, 82, 28, 28, 28])  # the wide one is for the failed checks
    _bootstrap(parts, sections)
    _retrospective(parts, sections)
    about = "Each model with each family. Lower AIC and BIC are better, and higher consistency."
    _start(sections, "Other models", about, layout.COMPARED)
    sections.table(layout.COMPARISON, len(MODELS) * len(FAMILIES) * len(parts.ages))

    sheet = parts.listing("Bootstrap", "It resamples each year's hauls, and fits all again.", layout.RESAMPLED)
    sheet.table(layout.BOOTSTRAP, "95% percentile intervals").table(layout.CORRELATIONS, "Correlations of log indices")
    sheet.table(layout.DRAWS, "Replicates of the whole area").finish()
    sheet = parts.listing("Peels", "The index without its latest years, rescaled.", layout.PEELED)
    sheet.table(layout.RETRO, "Each peel's index").finish()


def _start(sections: Sections, title: str, about: str, result: Result) -> None:
    sections.start(title, about, result)
    outcome, cell = result.holds[0], sections.page.merge(sections.across(), "result")
    assert isinstance(outcome, Value)
    sections.page.value(outcome, cell.row, cell.column, indent=1)


def _bootstrap(parts: Parts, sections: Sections) -> None:
    about = "Each year's hauls are resampled, and all is fitted again. Show workings has the limits and the replicates."
    _start(sections, "Bootstrap", about, layout.RESAMPLED)
    for age, room in zip(parts.ages, chart_rooms(sections, len(parts.ages)), strict=True):
        year, index, *limits = (
            parts.plotted(layout.BOOTSTRAP_PLOT, age, one) for one in layout.BOOTSTRAP_PLOT.headings
        )
        series = [Series("Index", year, index, "both", styles.NAVY)]
        series += (Series(name, year, one, "dashes") for name, one in zip(("95% limits", ""), limits, strict=True))
        charts.scatter(sections.page, room, parts.titled("Bootstrap", age), YEARS, INDEX_AXIS, series)


def _retrospective(parts: Parts, sections: Sections) -> None:
    about = "The index without its latest years. Each peel is rescaled to the full index's geometric mean."
    _start(sections, "Retrospective", about, layout.PEELED)
    for age, room in zip(parts.ages, chart_rooms(sections, len(parts.ages)), strict=True):
        year, full, *peels = (parts.plotted(layout.RETRO_PLOT, age, part) for part in layout.RETRO_PLOT.headings)
        series = [Series("All years", year, full, "both", styles.NAVY)]
        series += (Series("", year, peel, "dashes", colour) for peel, colour in zip(peels, cycle(styles.SERIES[1:6])))
        charts.scatter(sections.page, room, parts.titled("Retrospective", age), YEARS, INDEX_AXIS, series)
    sections.table(layout.RHO, len(parts.ages))
