"""Add a year to a STAM workbook."""

import numpy as np

from xlfish.kit.importing.next_year import Gather, NextYear, has_values
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.reader import Reader
from xlfish.report import listing
from xlfish.sheets.fitted import next_year
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs.defaults import usual_sigma
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.layout import AGE_WEIGHTING, STOCK

NEAR = 0.1  # relative: as far as edits of the catch are likely to move the usual sigma


def add_year(adding: NextYear, gather: Gather | None) -> None:
    """A sigma that an import worked out from the catch is worked out again, once the new year's catch is there."""
    reader = adding.workspace.reader
    shape, weighting = Shape.read(reader), contents_of(reader, AGE_WEIGHTING)
    reader.report.raise_problems()
    sigma = [weighting.get((age,), {}).get("sigma") for age in shape.ages]
    before = _usual(reader, shape.catch_years, shape.ages)
    files = (lambda settings: gather(settings)[1]) if gather else None
    next_year.add_year(adding, STOCK, layout.ADVICE, layout.INPUTS, files)
    if not has_values(contents_of(reader, STOCK.catch).get((adding.year,), {})):
        return
    revised = _usual(reader, shape.catch_years, shape.ages)  # the files may have undone an edit of the catch
    usual = dict(zip(shape.ages, _usual(reader, range(shape.catch_years[0], adding.year + 1), shape.ages), strict=True))
    derived = [age for age, ours, *theirs in zip(shape.ages, sigma, before, revised, strict=True) if ours in theirs]
    if 2 * len(derived) <= len(sigma):  # Reweight's, or the user's, which may agree at an age by chance
        derived = []
    if moved := [age for age in derived if weighting[(age,)]["sigma"] != usual[age]]:
        for age in moved:
            weighting[(age,)]["sigma"] = usual[age]
        adding.set_table(AGE_WEIGHTING, weighting)
        reader.report.note(f"{layout.SIGMA.name} follows the new catch, where it was as the import worked it out.")
    left = [age for age in shape.ages if weighting.get((age,), {}).get("sigma") != usual[age]]
    if left and (derived or np.allclose(np.array(sigma, float), before, rtol=NEAR, atol=0)):
        reader.report.warn(
            f"{layout.SIGMA.name} does not follow the new catch at age {listing(left, len(left))}, because it or the "
            "old catch has been changed since the import. Check it, or try Reweight."
        )


def _usual(reader: Reader, years: range, ages: range) -> list[float]:
    catch, weight = (
        np.array([[rows.get((year,), {}).get(age) for age in ages] for year in years], float)
        for rows in (contents_of(reader, table) for table in (STOCK.catch, STOCK.catch_weight))
    )
    return [*usual_sigma(catch * weight)[:, 0].tolist()]
