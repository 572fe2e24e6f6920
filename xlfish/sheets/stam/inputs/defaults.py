"""What STAM's own tables get where the files and the user are silent. Each choice is reported."""

from collections.abc import Collection

import numpy as np

from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.running.reader import Reader
from xlfish.methods import Floats
from xlfish.methods.stam import fit
from xlfish.methods.stam.cohort import starting_values
from xlfish.methods.stam.plus_groups import unset_plus_groups
from xlfish.report import Report, XlfishError
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs import reading
from xlfish.sheets.stam.inputs.review import review_data
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stock.importing.defaults import before_fit, fill_absent_tables, fill_if_empty, values_of

SPREAD = 0.3


def usual_sigma(tonnes: Floats) -> Floats:
    """Ages that are little of the catch are little sampled; and how many of the youngest are caught varies most."""
    by_age = np.nansum(tonnes, axis=0) + 1e-100
    sigma = np.minimum(0.2 * np.sqrt(by_age.max() / by_age), 0.8).round(2)
    youngest = np.argmax(by_age > 1e-99)
    sigma[youngest] = max(sigma[youngest], 0.5)
    return np.asarray(sigma[:, None])


def fill_from_data(draft: Draft, shape: Shape, assigned: Collection[str], report: Report) -> None:
    """All that is worked out once, when the data have first been imported or pasted."""
    fill_absent_tables(draft, shape, assigned, report)
    fill_weighting(draft, report)
    if layout.STOCK.survey_plus_age.name not in assigned:
        find_survey_plus_ages(draft, shape, report)


def fill_weighting(draft: Draft, report: Report) -> None:
    catch, catch_weight = values_of(draft, layout.STOCK.catch), values_of(draft, layout.STOCK.catch_weight)
    if fill_if_empty(draft, layout.AGE_WEIGHTING, usual_sigma(catch * catch_weight[: len(catch)]), slice(0, 1)):
        report.warn("No stam_sigma was given, so it is 0.2 at the main age and more at the edges. Try Reweight.")
    if fill_if_empty(draft, layout.AGE_WEIGHTING, SPREAD, slice(1, 2)):
        report.warn(f"No stam_rho was given, so it is {SPREAD} at every age. Try Reweight.")


def weigh_surveys(data: Data, shape: Shape, report: Report) -> None:
    for name in shape.survey_names:
        row = data[layout.SURVEYS].setdefault((name,), {})
        row["weight"] = 1.0 if row.get("weight") is None else row["weight"]
        if name in shape.totals and not row.get("rho"):
            row["rho"] = SPREAD
            report.note(f"Survey {name} has no rho, so it is {SPREAD}. Try Reweight.")


def find_survey_plus_ages(draft: Draft, shape: Shape, report: Report) -> None:
    """Lowestoft files cannot mark a survey's plus group. One is set only where a trial fit leaves no doubt of it."""
    table = layout.STOCK.survey_plus_age
    if all(ages[-1] == shape.ages[-1] for ages in shape.surveys.values()):
        return
    try:
        inputs = reading.read(Reader(draft, Report()))
        suspects = unset_plus_groups(fit(inputs.stock, inputs.settings, hold=inputs.hold))
    except XlfishError:
        return  # `fill_starting_values` tells why
    found = {one.survey: one.age for one in suspects if one.is_beyond_doubt}
    if fill_if_empty(draft, table, np.array([[found.get(name, np.nan)] for name in shape.surveys])):
        for name, age in found.items():
            report.warn(
                f"Age {age} of survey {name} is taken as {age}+: it is large for one age, and fits far better with the "
                f"older fish. If it is that age alone, clear it in {table.name}."
            )


def fill_starting_values(draft: Draft, shape: Shape, report: Report) -> None:
    """Start blank parameters from a cohort analysis; or, if the data allow none, where the formulas work."""
    at = shape.parameters
    start = np.zeros(len(at))
    start[at.first_year] = start[at.recruits] = 10
    start[at.beta], start[at.ln_alpha], start[at.ln_f] = 1, -7, -1
    if shape.selectivity == "logistic":
        start[at.selectivity] = [shape.ages[1], shape.ages[1] + 2] * len(shape.periods)
    with before_fit(report) as found:
        start = starting_values(review_data(reading.read(Reader(draft, found)), found))
    for row, value in zip(draft.rows[layout.PARAMETER_TABLE.name][1:], start.tolist(), strict=True):
        row[1] = value if row[1] is None else row[1]
