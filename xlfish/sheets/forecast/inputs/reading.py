"""Read and check all that a forecast needs."""

import re
from typing import NamedTuple

import numpy as np

from xlfish.cells import Grid, is_blank
from xlfish.formats.records import Records
from xlfish.formats.year_tables import Yearly, named_column, read_yearly
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.screening import screen
from xlfish.methods.forecast.series import DataError, Series, Settings, observed_and_ahead
from xlfish.report import Report, XlfishError, count, listing, suggestion
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.inputs.predictors import misleading, warn_of_models
from xlfish.sheets.forecast.inputs.unfinished import partial_sums, unknown_zeros

WILD = 100.0  # times the column's usual value


class Inputs(NamedTuple):
    table: Yearly
    series: Series
    settings: Settings
    models: dict[str, str]
    listed: Records
    shown: str

    def located(self, error: XlfishError, model: str = "") -> XlfishError:
        """The error with the cell that it is about: a value in the data, or else the model's terms."""
        if error.place:
            return error
        if isinstance(error, DataError):
            return XlfishError(str(error), self.table.place(error.column, error.year))
        return XlfishError(str(error), self.listed.place((model,), "terms") if model else "")


def require_data(grid: Grid) -> Grid:
    if all(is_blank(cell) for row in grid.rows[1:] for cell in row):
        raise XlfishError(
            "There are no data yet. Paste a table here, with its headings and a row a year.", grid.place(0, 0)
        )
    return grid


def read(reader: Reader) -> Inputs:
    report, grid = reader.report, require_data(reader.source.grid(layout.DATA))
    response, shown, base = (reader.text(value) for value in (layout.RESPONSE, layout.SHOWN, layout.BASE))
    choices = (
        reader.is_yes(layout.LOGGED),
        _years(reader),
        reader.number(layout.LEVEL) or 0,
        reader.whole(layout.WINDOW) or 0,
        reader.number(layout.MAPE_CUTOFF),
        reader.number(layout.AICC_CUTOFF) or 0,
        reader.whole(layout.BACKTEST_YEARS) or 0,
        reader.text(layout.CONVENTION),
        reader.is_yes(layout.AVERAGE_NULL),
    )
    listed = reader.table(layout.MODELS)
    models = {str(name): str(row["terms"] or "") for (name,), row in listed.values.items()}
    if not models and not report.problems:
        report.problem("There is no model. Type one, or press Rebuild for the usual list.", listed.grid.place(0, 0))
    if shown and shown not in models:
        report.problem(
            f"There is no model called {shown}.{suggestion(shown, list(models))}", reader.place(layout.SHOWN)
        )
    if not response:
        report.problem("Enter the heading of the column to forecast.", reader.place(layout.RESPONSE))
    table = read_yearly(grid, report, reader.text(layout.YEAR), can_warn=True)
    reader.retyped[layout.DATA] = table.records.retyped
    response = named_column(response, [*table.columns, *table.unreadable], reader.place(layout.RESPONSE))
    if response in table.unreadable:
        raise table.unreadable[response]
    if table.columns[response].dtype.kind == "U":
        raise XlfishError(f"The response, {response}, must be numbers.", table.place(response))

    inputs = Inputs(
        table, Series(table.years, table.columns, table.unreadable), Settings(response, *choices), models, listed, shown
    )
    try:
        _review(inputs, reader, report)
    except DataError as error:
        raise inputs.located(error) from None
    if base and not any(base.lower() in terms.lower() for terms in models.values()):
        report.warn(
            f"No model has the base terms {base}. They only shape a new list: empty the list, and Rebuild.",
            reader.place(layout.BASE),
        )
    return inputs


def _years(reader: Reader) -> frozenset[int]:
    years: set[int] = set()
    for part in re.split(r"[,;\s]+", re.sub(r"\s*[-–:]\s*", "-", reader.text(layout.LEFT_OUT))):
        span = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part, re.A)
        if span and int(span[1]) <= int(span[2] or span[1]):
            years.update(range(int(span[1]), int(span[2] or span[1]) + 1))
        elif part:
            reader.report.problem(
                f'"{part}" is not a year or a range of years such as 2010-2012.', reader.place(layout.LEFT_OUT)
            )
    return frozenset(years)


def _review(inputs: Inputs, reader: Reader, report: Report) -> None:
    table, settings, years = inputs.table, inputs.settings, inputs.series.years
    _review_final_zeros(table, settings, report)
    observed, ahead = observed_and_ahead(inputs.series, settings)
    if unknown := sorted(settings.left_out - set(years.tolist())):
        report.warn(
            f"The years left out include {listing(unknown)}, which the data do not have.", reader.place(layout.LEFT_OUT)
        )
    missing = np.isnan(table.columns[settings.response]) & ~ahead
    left_out = int((~observed & ~ahead & ~missing).sum())
    report.note(
        f"{settings.response}: {count(int(observed.sum()), 'year')} used, {left_out} left out by the setting, "
        f"{missing.sum()} missing."
    )
    first = years[observed][0]
    if gaps := sorted(set(range(first, years[-1] + 1)) - set(years[~missing].tolist()) - settings.left_out):
        report.warn(
            f"{settings.response} has a gap: nothing for {listing(gaps)}.",
            table.place(settings.response, gaps[0] if gaps[0] in years else None),
        )
    if not ahead.any():
        report.warn(
            f"There is no year to forecast. Add a row with the predictors, and {settings.response} left empty.",
            table.place(settings.response),
        )
    warn_of_models(table, misleading(table, settings.response), inputs.models, report)
    for doubt in partial_sums(table, settings.response):
        if (doubt.rows & observed).any():
            text, place = doubt._replace(rows=doubt.rows & observed).told(table)
            report.warn(f"{text} If that is still to come, clear {doubt.column} there.", place)
    used = " ".join(inputs.models.values()).lower()
    for name, values in table.columns.items():
        if (name == settings.response or name.lower() in used) and values.dtype.kind != "U":
            _screen(table, name, report)


def _review_final_zeros(table: Yearly, settings: Settings, report: Report) -> None:
    doubt = unknown_zeros(table, settings.response, settings.logged)
    if (rows := doubt.rows & ~np.isin(table.years, list(settings.left_out))).any():
        text, place = doubt._replace(rows=rows).told(table)
        text += " If that means not yet known, clear it."
        if settings.logged:
            raise XlfishError(f"{text} A true zero cannot be logged: leave it out, or do not log the response.", place)
        report.warn(text, place)


def _screen(table: Yearly, name: str, report: Report) -> None:
    years, values = table.years.tolist(), table.columns[name]
    negative, others = values < 0, values[values >= 0]
    if not negative.any():
        screen(values[:, None], years, name, WILD, lambda row, _: table.place(name, years[row]), report)
    elif set(values[negative]) in ({-1}, {-9}) and others.size and others.min() > np.ptp(others) / WILD:
        text = f"{name} is {values[negative][0]:g} in {listing(table.years[negative].tolist())}, and else above zero."
        report.warn(f"{text} If that means missing, clear it.", table.place(name, years[np.argmax(negative)]))
