"""Add a year to a STAM workbook."""

import numpy as np

from xlfish.kit.importing.next_year import Gather, NextYear, has_values
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.reader import Reader
from xlfish.sheets.fitted import next_year
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.defaults import usual_sigma
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.layout import AGE_WEIGHTING, STOCK


def add_year(adding: NextYear, gather: Gather | None) -> None:
    """A sigma that an import worked out from the catch is worked out again, once the new year's catch is there."""
    reader = adding.workspace.reader
    shape, weighting = Shape.read(reader), contents_of(reader, AGE_WEIGHTING)
    reader.report.raise_problems()
    sigma = [weighting.get((age,), {}).get("sigma") for age in shape.ages]
    is_usual = sigma == _usual(reader, shape.catch_years, shape.ages)
    files = (lambda settings: gather(settings)[1]) if gather else None
    next_year.add_year(adding, STOCK, layout.ADVICE, layout.INPUTS, files)
    if is_usual and has_values(contents_of(reader, STOCK.catch).get((adding.year,), {})):
        usual = _usual(reader, range(shape.catch_years[0], adding.year + 1), shape.ages)
        if usual != sigma:
            for age, value in zip(shape.ages, usual, strict=True):
                weighting[(age,)]["sigma"] = value
            adding.set_table(AGE_WEIGHTING, weighting)
            reader.report.note(
                f"{layout.SIGMA.name} was still as the import worked it out, so it follows the new catch."
            )


def _usual(reader: Reader, years: range, ages: range) -> list[float]:
    catch, weight = (
        np.array([[rows.get((year,), {}).get(age) for age in ages] for year in years], float)
        for rows in (contents_of(reader, table) for table in (STOCK.catch, STOCK.catch_weight))
    )
    return [*usual_sigma(catch * weight)[:, 0].tolist()]
