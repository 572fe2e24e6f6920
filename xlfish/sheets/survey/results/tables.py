"""Write a fit's tables."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Cell, Rows
from xlfish.formats.records import heading_of
from xlfish.kit.running.rows import side_by_side, tidy
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import survey
from xlfish.methods.verdict import Check
from xlfish.report import listing
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs.reading import Inputs


@dataclass(frozen=True)
class Analysis:
    """All that a fit works out."""

    inputs: Inputs
    catches: survey.Catches
    at_age: survey.AtAge
    index: survey.Index
    weights: survey.Weights | None  # an index without ages has none
    stratified: survey.StratifiedMean
    cohorts: dict[int, survey.Consistency]
    support: survey.Support | None  # if the grid was trimmed

    @property
    def checks(self) -> list[Check]:
        return [*self.at_age.checks, *self.index.checks, *(self.weights.checks if self.weights else ())]


def write_by_age(workspace: Workspace, table: Table, rows: Rows, ages: Sequence[int | str]) -> None:
    """An older workbook may lack the table."""
    if workspace.has(table) or table not in layout.OPTIONAL:
        workspace.replace(table, rows, [*table.headings, *map(str, ages if table.by_age else ())])


def write_results(workspace: Workspace, found: Analysis) -> None:
    index, catches, stratified = found.index, found.catches, found.stratified
    years, ages = index.years, found.inputs.ages
    shots = [values for heading, values in catches.hauls.columns.items() if heading in layout.HAULS.headings]
    total = np.where((catches.total == 0) & (found.at_age.numbers[:, 0] > 0), np.nan, catches.total)  # none measured
    rectangles = np.repeat(stratified.rectangles, len(ages))
    for table, rows in {
        layout.INDEX: tidy(
            (index.areas, years, ages), index.index, index.se_log, index.lower, index.upper, index.se_log_total
        ),
        layout.INDEX_BY_AGE: side_by_side(years, *index.index[0].T),
        layout.STRATIFIED: tidy((years, ages), stratified.index, rectangles),
        layout.HAULS: side_by_side(*shots, total, catches.unassigned, *found.at_age.numbers.T),
        layout.GRID_USED: side_by_side(*index.grid.columns.values()),
        **_weights(found),
        **_trimming(found),
        layout.CRITERIA: side_by_side(np.array(ages), index.degrees_of_freedom, index.aic, index.bic, index.power),
        layout.YEARS: side_by_side(years),
    }.items():
        write_by_age(workspace, table, rows, ages)
    _write_left_out(workspace, found)
    if found.at_age.keys:
        _write_keys(workspace, found)
    _write_consistency(workspace, found)


def _weights(found: Analysis) -> dict[Table, Rows]:
    if weights := found.weights:
        return {
            layout.WEIGHTS: tidy((weights.years, weights.ages), weights.weight, weights.smoothed),
            layout.LENGTH_WEIGHT: side_by_side(weights.years, weights.a, weights.b, weights.covered),
        }
    used = found.catches.amounts.relations if found.catches.amounts else None
    return {layout.LENGTH_WEIGHT: side_by_side(used.years, used.a, used.b, np.empty(0)) if used else []}


def _trimming(found: Analysis) -> dict[Table, Rows]:
    if (support := found.support) is None:
        return {layout.GRID_LEFT_OUT: [], layout.TRIM_CHANGE: []}
    rows = support.reasons != ""
    return {
        layout.GRID_LEFT_OUT: side_by_side(*support.untrimmed.grid.take(rows).columns.values(), support.reasons[rows]),
        layout.TRIM_CHANGE: side_by_side(found.index.years, *support.change.T),
    }


def _write_left_out(workspace: Workspace, found: Analysis) -> None:
    place, names = found.inputs.place, found.inputs.tables["hauls"].values["haul"].tolist()
    reasons: list[list[Cell]] = []
    hauls: list[list[Cell]] = []
    for left in found.catches.left_out:
        rows = left.rows.tolist()
        reasons.append([left.table, left.reason, len(rows), left.fish, place(left.table, rows[0], left.column)])
        if left.table == "hauls":
            hauls += ([names[row], left.reason, place(left.table, row, left.column)] for row in rows)
    workspace.replace(layout.LEFT_OUT, reasons)
    workspace.replace(layout.HAULS_LEFT_OUT, hauls)


def _write_keys(workspace: Workspace, found: Analysis) -> None:
    """At the middle of every length class, or of every second or third if there are too many to chart."""
    sampled, width = found.catches.sampled, found.inputs.settings.class_width_mm / 10
    aged = sampled.length[~np.isnan(sampled.age)]
    step = width * max(1, np.ceil(np.ptp(aged) / width / (layout.KEY_POINTS - 1)))
    lengths = np.round(aged.min() + step * np.arange(int(np.ptp(aged) / step + 1e-9) + 1), 4)
    shares = np.array([key.proportions(lengths) for key in found.at_age.keys.values()])
    rows = tidy((found.index.years, lengths), *np.moveaxis(shares, -1, 0))
    write_by_age(workspace, layout.KEYS, rows, found.inputs.ages)
    workspace.replace(layout.KEY_LENGTHS, side_by_side(lengths))


def _write_consistency(workspace: Workspace, found: Analysis) -> None:
    index, other, report = found.index, found.inputs.other, workspace.report
    by_age = found.inputs.settings.by_age
    plain = survey.internal_consistency(index.years, index.ages, found.stratified.index)
    external = survey.external_consistency(
        index.years, index.ages, index.index[0], other.years, other.ages, other.values
    )

    def row(age: int, one: survey.Consistency) -> list[Cell]:
        return [age if by_age else layout.ALL_AGES, one.correlation, len(one.years), one.zeros]

    workspace.replace(layout.CONSISTENCY, [[*row(a, one), plain[a].correlation] for a, one in found.cohorts.items()])
    workspace.replace(layout.EXTERNAL, [row(age, one) for age, one in external.items()])

    table = workspace.area(layout.INDEX)
    across = list(map(heading_of, workspace.ranges.book.read(table.part(0, 0, 1, table.width))[0])).index("index")
    for column, name in enumerate(found.inputs.settings.age_names):
        if len(zeros := np.flatnonzero(index.index[0, :, column] == 0)):
            report.warn(
                f"The index of {name} is zero in {listing(index.years[zeros].tolist())}. Zero has no logarithm, so "
                "it is left out of the consistency, and exported as missing.",
                str(table.part(1 + int(zeros[0]) * len(index.ages) + column, across)),
            )
    for age, one in external.items():
        if years := one.second_zeros.tolist():
            what = f"The other index of age {age}" if by_age else "The other index"
            text = f"{what} is zero in {listing(years)}, and is left out of the consistency."
            report.warn(text, other.places[years[0], age])
    if other.places and not any(len(one.years) for one in external.values()):
        report.warn("The other index shares no year and age with this one.", next(iter(other.places.values())))
