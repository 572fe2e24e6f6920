"""Telling two surveys of a year apart by their months, where no column has the quarter."""

from collections.abc import Collection, Sequence

import numpy as np

from xlfish.kit.importing.choices import ALL
from xlfish.kit.importing.lists.months import month_column, months_of
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.offers import HOW
from xlfish.kit.importing.sources import Sources
from xlfish.report import XlfishError, count, listing
from xlfish.sheets.survey import layout

FEWEST_MONTHS_APART = 3


def _seasons(months: Collection[int]) -> list[list[int]]:
    """Runs of months, of which one may cross the new year."""
    runs: list[list[int]] = []
    for month in sorted(months):
        if runs and month - runs[-1][-1] < FEWEST_MONTHS_APART:
            runs[-1].append(month)
        else:
            runs.append([month])
    if len(runs) > 1 and runs[0][0] + 12 - runs[-1][-1] < FEWEST_MONTHS_APART:
        runs[0] = runs.pop() + runs[0]
    return runs


def pick_season(hauls: Sequence[Part], quarter: int | None, sources: Sources) -> bool:
    """The season that reaches into the quarter is kept whole. Returns whether any hauls were left out."""
    columns = {part: at for part in hauls if (at := month_column(part)) is not None and not part.splits["quarter"]}
    if any(at in part.offer.picked for part, at in columns.items()):
        return False
    months = {part: months_of(part.cells(at)) for part, at in columns.items()}
    kept = [own if part.left_out is None else own[~part.left_out] for part, own in months.items()]
    if len(seasons := _seasons({month for own in kept for month in own.tolist()} - {0})) < 2:
        return False
    if len(wanted := [one for one in seasons if quarter in {(month + 2) // 3 for month in one}]) != 1:
        part, at = next(iter(columns.items()))
        sources.ask(layout.QUARTER, sorted({str((month + 2) // 3) for one in seasons for month in one}))
        own, spans = part.offer.own_heading(at), " and ".join(f"({listing(one)})" for one in seasons)
        raise XlfishError(
            f"The column {own} has months in separate seasons: {spans}. These are not pooled unasked. Choose one "
            f"with --set {layout.QUARTER.name}=... Or, to pool them, write under rows: {own} = {ALL}. {HOW}",
            part.place,
        )
    for part, own_months in months.items():
        part.leave_out(others := ~np.isin(own_months, [0, *wanted[0]]))
        text = f"Left out {count(int(others.sum()), 'row')} of months other than {listing(wanted[0])}."
        part.tell(text, "month" if "month" in part.positions else "date")
    return True
