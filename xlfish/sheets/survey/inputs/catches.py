"""What would make imported lengths and fish count for more or less than was caught."""

from collections.abc import Sequence

import numpy as np

from xlfish.kit.importing.choices import ALL
from xlfish.kit.importing.lists.marks import drop_serial
from xlfish.kit.importing.lists.measures import convert_stated
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.lists.subtotals import drop_subtotals
from xlfish.report import count, listing
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import fouls, raising, without_ages

MOST_KINDS = 200  # of rows, in a column that may split them


def check(parts: Sequence[Part], index_of: str) -> None:
    tables = (layout.ALL_HAULS, layout.LENGTHS, layout.FISH, layout.CATCHES)
    hauls, lengths, fish, whole = ([part for part in parts if part.kind.table is table] for table in tables)
    for part in (*lengths, *fish, *whole):
        if 2 * (blank := part.values["haul"] == "").sum() > len(part):
            text = f"{part.own('haul')} is blank in {count(int(blank.sum()), 'row')}. Fill it in on every row."
            part.report.problem(text, part.columns.place(int(blank.argmax()), "haul"))
    for part in fish:
        drop_serial(part, "number", "haul")
    for part in lengths:
        _drop_totals(part)
        _warn_of_unknown_splits(part)
        for heading in ("sample_weight", "catch_weight"):
            convert_stated(part, heading)
        raising.settle(part)
    for part in hauls:
        fouls.mark(part)
    for part in whole:
        without_ages.settle_units(part, index_of)
        _warn_of_unknown_splits(part)
    if not whole:
        _warn_of_years_without_lengths(hauls, lengths)


def _warn_of_unknown_splits(part: Part) -> None:
    """Rows of one haul and length add up, which is right for sexes and size categories, and not for species."""
    if not (unknown := [at for at in part.unknown if at not in part.offer.picked]):
        return
    parts = [
        *part.splits["sex"],
        *part.pooled,
        *([part.positions["subsample"]] if "subsample" in part.positions else []),
    ]
    classes = [part.values[heading] for heading in ("haul", "length_mm") if heading in part.values]
    known, same = [*classes, *map(part.codes, parts)], "haul and length" if len(classes) > 1 else "haul"
    rows = list(zip(*(column.tolist() for column in known), strict=True))
    distinct = len(set(rows))
    for at in unknown if distinct < len(rows) else ():
        codes = part.codes(at).tolist()
        if len(values := set(codes)) <= MOST_KINDS and len(set(zip(rows, codes, strict=True))) > distinct:
            own = part.offer.own_heading(at)
            text = (
                f"Rows of one {same} differ in {own}, which has {listing(sorted(values))}, and are added up. "
                f"Unless they are parts of one catch, pick one under rows. If they are, write there: {own} = {ALL}."
            )
            part.report.warn(text, part.grid.place(0, at))


def _drop_totals(part: Part) -> None:
    """Such as a category Combined, beside small and large."""
    classes = [part.values["haul"], part.values["length_mm"].astype(str)]
    if len(set(zip(*(column.tolist() for column in classes), strict=True))) == len(part):
        return
    tried = [*part.splits["sex"], *part.pooled, *(at for one, at in part.positions.items() if one == "subsample")]
    tried += [at for at in part.unknown if any(isinstance(cell, str) and cell[:1].isalpha() for cell in part.cells(at))]
    for at in dict.fromkeys(tried):
        columns = [part.codes(at), part.values["haul"], part.values["length_mm"].astype(str)]
        drop_subtotals(part, "number", columns, {0: part.offer.own_heading(at)})


def _warn_of_years_without_lengths(hauls: Sequence[Part], lengths: Sequence[Part]) -> None:
    """Where the lengths come in several tables, one may be missing, and its hauls would count as empty."""
    names = sorted(set[str]().union(*(part.values["haul"].tolist() for part in lengths)))
    caught = {year for part in hauls for year in part.values["year"][np.isin(part.values["haul"], names)].tolist()}
    for part in hauls:
        empty = ~np.isin(part.values["year"], sorted(caught)) & ~np.isnan(part.values["year"])
        years = listing([f"{year:g}" for year in np.unique(part.values["year"][empty])])
        text = f"No haul of {years} has a row of lengths, so every catch counts as zero. If a table is missing, add it."
        part.tell(text, "year", empty, is_warning=True)
