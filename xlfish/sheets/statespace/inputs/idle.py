"""Tell of entries that are legal, but do not do what they seem to."""

import numpy as np

from xlfish.book.layout import Table
from xlfish.formats.records import Records
from xlfish.kit.running.stretching import warn_of_rows_cut_off
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.settings import CATCH
from xlfish.report import Report
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.reading import Inputs

TIMELESS = {"ssb": "that at spawning", "yield": "that of the whole year", "fbar": "that of the whole year"}


def review_open_tables(workspace: Workspace) -> None:
    for table in layout.OPEN:
        warn_of_rows_cut_off(workspace, table)


def review_idle(inputs: Inputs, model: Model, report: Report) -> None:
    reader = inputs.entered.reader
    labels = reader.table(layout.LABELS)
    _review_f_variances(model, labels, report)
    _review_capitals(layout.LABELS, labels, report)
    _review_capitals(layout.SCALING, reader.table(layout.SCALING), report)
    _review_fleets(model, inputs.entered.listed, reader.table(layout.FLEETS), report)


def _review_f_variances(model: Model, labels: Records, report: Report) -> None:
    ages, states, variances = model.stock.ages.tolist(), model.states, model.settings.f_variances or ()
    for age, state, label in zip(ages, states.state_of_age, variances, strict=True):
        first = states.first_of_state[state]
        if state >= 0 and label not in ("", variances[first]):
            report.warn(
                f"The F variance of age {age} is not used: it shares the F state of age {ages[first]}, and so its "
                "variance. Give it that label, or an F state of its own.",
                labels.place(("F variance", CATCH), age),
            )


def _review_capitals(table: Table, records: Records, report: Report) -> None:
    first: dict[tuple[str, str], str] = {}
    told = set()
    for key, row in records.values.items():
        kind = str(key[0]) if table == layout.LABELS else ""
        for age in (age for age in records.ages if row[age]):
            label = " ".join(str(row[age]).split())
            other = first.setdefault((kind, label.casefold()), label)
            if other != label and (kind, label) not in told:
                told.add((kind, label))
                text = f"{other} and {label} are one label, as capitals do not count. To part them, use another word."
                report.warn(text, records.place(key, age))


def _review_fleets(model: Model, listed: Records, fleets: Records, report: Report) -> None:
    for fleet in model.fleets:
        key, years = (fleet.name,), model.stock.years[np.flatnonzero(fleet.used.any(axis=1))]
        last = model.settings.last_years.get(fleet.name)
        if last is not None and len(years) and last < years[-1]:
            report.warn(
                f"The last_year of {fleet.name} is not used, for its data go on to {years[-1]}. It only adds missing "
                "years, for Retro. To end the series sooner, clear its later values.",
                fleets.place(key, "last_year"),
            )
        if fleet.measures in TIMELESS and fleet.time:
            text = f"The time of survey {fleet.name} is not used: {fleet.measures} is {TIMELESS[fleet.measures]}."
            report.note(text, listed.place(key, "time"))
        if fleet.measures == "fbar" and not fleet.ages.all():
            text = f"The ages of survey {fleet.name} are not used: it follows {layout.STOCK.fbar_ages.name}."
            report.warn(text, listed.place(key, "first_age"))
