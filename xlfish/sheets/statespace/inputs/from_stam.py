"""The inputs of a STAM workbook, as those of a state-space one."""

from xlfish.cells import Cell
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.running.fixed_tables import inclusive
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.statespace.settings import CATCH
from xlfish.report import Report
from xlfish.sheets.stam import layout as stam
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.layout import LABELS, STOCK
from xlfish.sheets.stock.carrying import carry_stock

ORIGIN = "the STAM workbook"
WEIGHT = next(field for field in stam.SURVEYS.fields if field.heading == "weight")


def is_stam(workspace: Workspace) -> bool:
    return workspace.has(stam.STOCK.catch)


def from_stam(workspace: Workspace, draft: Draft) -> tuple[Data, list[Assignment]]:
    """The same observations are in use. The assignments change the default labels, once there are any."""
    data, reader = carry_stock(workspace, stam.STOCK, STOCK, layout.INPUTS, draft), workspace.reader
    used, powered, ages = (
        inclusive(*span) if (span := reader.span(setting)) else None
        for setting in (stam.SURVEY_AGES, stam.POWER_AGES, stam.STOCK.ages)
    )
    for (name,), row in [*data[layout.SURVEYS].items()]:
        if row["measures"] == "numbers" and row["first_age"] is not None and row["last_age"] is not None:
            own = inclusive(float(str(row["first_age"])), float(str(row["last_age"])))
            kept = [age for age in own if not used or age in used]
            row |= {"first_age": kept[0], "last_age": kept[-1]} if kept else {"weight": 0}
            data[LABELS]["power", name] = {age: f"{name} {age}" for age in kept if powered and age in powered}
    leave_unweighted(data, reader.report)
    first = reader.whole(stam.FIRST_FISHED_AGE) or 0
    reader.report.raise_problems()
    reader.report.note(
        "STAM's selectivity and weighting were left behind: this model lets F change at each age, and estimates "
        "the variances. The labels are SAM's defaults."
    )
    unfished = [Assignment(LABELS.name, "none", ORIGIN, f"F state,{CATCH},{age}") for age in ages or () if age < first]
    # STAM's import has looked for these already, and the user may have cleared them since.
    cleared = [
        table for table in (STOCK.landings, STOCK.catch_plus_age) if not any(map(_has_value, data[table].values()))
    ]
    return data, [*unfished, *(Assignment(table.name, "none", ORIGIN) for table in cleared)]


def leave_unweighted(data: Data, report: Report) -> None:
    """Take out the surveys to which STAM gives a weight of 0."""
    for name in [name for (name,), row in data[layout.SURVEYS].items() if row.get("weight") == 0]:
        report.warn(f"Survey {name} plays no part in STAM's fit, so it was left behind.")
        for table in (layout.SURVEYS, STOCK.survey, STOCK.biomass_index, STOCK.survey_plus_age):
            data[table] = {key: row for key, row in data[table].items() if key[0] != name}
        data[LABELS].pop(("power", name), None)


def _has_value(row: dict[str | int, Cell]) -> bool:
    return any(value is not None for value in row.values())
