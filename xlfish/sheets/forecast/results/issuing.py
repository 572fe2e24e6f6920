"""The forecast that was issued each year, kept beside its outcome. Hindsight changes none of them."""

import re
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfish.cells import Cell, as_text, is_blank
from xlfish.formats.records import normal_heading, read_records
from xlfish.kit.record import RUNS
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.forecast.procedure import Year
from xlfish.methods.forecast.review import amount
from xlfish.report import Report, count
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.inputs.reading import Inputs

_AS_TYPED = layout.ISSUED._replace(role="input", is_open=True)  # forecasts from before the workbook may be added
_NUMBER = r"(-?[\d,.]*\d)"
_LOGGED = re.compile(rf"(.+) in (\d+): {_NUMBER} .*?\((\d+)% interval {_NUMBER} to {_NUMBER}\), from ")


class Issued(NamedTuple):
    year: int
    response: str
    fit: float | None
    lower: float | None
    upper: float | None
    level: float | None
    observed: float | None = None
    date: Cell = None

    def is_of(self, response: str) -> bool:
        return normal_heading(self.response) == normal_heading(response)

    @property
    def error(self) -> float | None:
        return None if self.observed is None or self.fit is None else self.observed - self.fit

    @property
    def relative_error(self) -> float | None:
        return self.error / abs(self.observed) if self.observed and self.error is not None else None

    @property
    def held(self) -> str | None:
        if self.observed is None or self.lower is None or self.upper is None:
            return None
        return "yes" if self.lower <= self.observed <= self.upper else "no"


def record(workspace: Workspace, inputs: Inputs, target: Year | None) -> None:
    """Queue the outcomes that the data now have, and the forecast of the first year to come."""
    response, report, place = inputs.settings.response, workspace.report, workspace.grid(layout.ISSUED).place(0, 0)
    outcomes = zip(inputs.series.years.tolist(), inputs.series.columns[response].tolist(), strict=True)
    known = {year: value for year, value in outcomes if not np.isnan(value)}
    kept = [
        one._replace(observed=known.get(one.year, one.observed)) if one.is_of(response) else one
        for one in _read(workspace, response)
    ]
    if target and not np.isnan(target.averages.fit[0]):
        fit, _, lower, upper = (float(values[0]) for values in target.averages)
        new = Issued(target.year, response, fit, lower, upper, inputs.settings.level, date=time.strftime("%Y-%m-%d"))
        kept = _added(kept, new, report, place)
    if (area := workspace.area(_AS_TYPED)) != workspace.area(layout.ISSUED):
        workspace.ranges.move(layout.ISSUED.name, area)
        workspace.commit()
    workspace.replace(layout.ISSUED, _rows(kept))
    if workspace.has(layout.TRACK_RECORD):
        workspace.put(layout.TRACK_RECORD, _track_record([one for one in kept if one.is_of(response)]))


def so_far(workspace: Workspace) -> tuple[list[list[Cell]], str]:
    """The rows and the sentence, for a new workbook. One that is older than the table has its forecasts in its log."""
    response = as_text(workspace.cell(layout.RESPONSE)) if workspace.has(layout.RESPONSE) else ""
    kept = _read(workspace, response) if workspace.has(layout.ISSUED) else _from_the_log(workspace)
    return _rows(kept), _track_record([one for one in kept if one.is_of(response)])


def _added(kept: Sequence[Issued], new: Issued, report: Report, place: str = "") -> list[Issued]:
    """A forecast of a later year shows that this one's outcome has been known, as does the outcome itself."""
    own = [one for one in kept if one.is_of(new.response) and one.year >= new.year]
    if any(one.year > new.year or one.observed is not None for one in own):
        report.note(
            f"This forecast of {new.year} is not kept as issued, since its outcome has been known. If that was a "
            f"mistake, clear the rows of {layout.ISSUED.name} from {new.year} on.",
            place,
        )
        return list(kept)
    for old in own:
        if old.fit is not None and np.allclose(np.array(old[2:6], float), np.array(new[2:6], float), 1e-9, 0):
            return list(kept)
        report.note(f"This replaces the forecast of {new.year} that was kept as issued, {amount(old.fit or 0)}.", place)
    return [*(one for one in kept if one not in own), new]


def _read(workspace: Workspace, response: str) -> list[Issued]:
    """A row that names no response is of the present one."""
    fields = [field for field in layout.ISSUED.fields if field.heading in Issued._fields]
    records = read_records(workspace.grid(_AS_TYPED), (), fields, workspace.report)
    for key, row in records.values.items():
        if row["year"] is None and not workspace.report.problems:
            workspace.report.problem(
                "This forecast has no year. Fill it in, or clear the row.", records.place(key, "year")
            )
    workspace.report.raise_problems()
    return [
        Issued(
            int(row["year"] or 0),
            str(row["response"] or response),
            *(None if (cell := row[heading]) is None else float(cell) for heading in Issued._fields[2:-1]),
        )._replace(date=records.grid.rows[records.rows[key]][records.columns["date"]])
        for key, row in records.values.items()
    ]


def _from_the_log(workspace: Workspace) -> list[Issued]:
    """As its headlines round them, but for the last fit's, which the results still have in full."""
    kept: list[Issued] = []
    for when, *_, headline in workspace.grid(RUNS).rows[1:] if workspace.has(RUNS) else ():
        if found := _LOGGED.match(as_text(headline)):
            fit, level, lower, upper = (float(text.replace(",", "")) for text in found.groups()[2:])
            one = Issued(int(found[2]), found[1], fit, lower, upper, level / 100, date=as_text(when)[:10])
            kept = _added(kept, one, Report()) if ": " not in one.response else kept  # or it is a whole assessment's
    ahead = workspace.grid(layout.AHEAD).rows[1:2] if workspace.has(layout.AHEAD) else []
    for year, _, *values in (row for row in ahead if kept and not any(map(is_blank, row[:6]))):
        fit, _, lower, upper = (cell if isinstance(cell, float) else np.nan for cell in values[:4])
        if year == kept[-1].year and abs(fit - (kept[-1].fit or 0)) <= (0.5 if abs(fit) >= 1000 else 0.005):
            kept[-1] = kept[-1]._replace(fit=fit, lower=lower, upper=upper)
    return kept


def _rows(kept: Sequence[Issued]) -> list[list[Cell]]:
    in_order = sorted(kept, key=lambda one: (one.year, one.response))
    return [[getattr(one, heading) for heading in layout.ISSUED.headings] for one in in_order]


def _track_record(kept: Sequence[Issued]) -> str:
    judged = sorted((one for one in kept if one.error is not None), key=lambda one: one.year)
    if not judged:
        return "No issued forecast has an outcome yet."
    last, held = judged[-1], [one.held == "yes" for one in judged if one.held]
    fit, outcome = amount(last.fit or 0), amount(last.observed or 0)
    where = {"yes": ", inside its interval", "no": ", outside its interval", None: ""}[last.held]
    text = f"The forecast issued for {last.year} was {fit}. The outcome was {outcome}{where}."
    if len(held) > 1:
        text += f" The interval has held in {sum(held)} of {count(len(held), 'year')}."
    return text
