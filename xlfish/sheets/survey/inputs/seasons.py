"""When in the year the survey is, and telling two apart by their months where no column has the quarter."""

from collections.abc import Collection, Sequence

import numpy as np

from xlfish.book.layout import Value
from xlfish.cells import Cell
from xlfish.kit.importing.choices import ALL
from xlfish.kit.importing.lists import kinds
from xlfish.kit.importing.lists.headings import rank
from xlfish.kit.importing.lists.months import month_column, months_of
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.lists.splitting import labels_kept
from xlfish.kit.importing.offers import HOW
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.report import Report, XlfishError, count, listing
from xlfish.sheets.survey import layout
from xlfish.sheets.survey.inputs import lists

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


def settings_for(parts: Sequence[Part], reader: Reader, report: Report) -> dict[Value, list[Cell]]:
    """The season of the hauls' months, or else the one quarter that the tables name. A stock model needs either."""
    season, quarter = _season_of(parts), _quarter_of(parts)
    start, end = reader.cells(layout.SEASON)
    if start is not None and end is not None:
        theirs = season or (quarter and ((quarter - 1) / 4, quarter / 4))
        if theirs and (theirs[1] <= float(start) or theirs[0] >= float(end)):
            report.warn(
                f"{layout.SEASON.name} is {start} to {end} of the year, but the hauls are from {theirs[0]:g} to "
                f"{theirs[1]:g}. Correct it before a stock model takes the index."
            )
    elif season and not reader.whole(layout.QUARTER):
        report.note(f"{layout.SEASON.name} is {season[0]:g} to {season[1]:g} of the year, by the months of the hauls.")
        return {layout.SEASON: [*season]}
    elif quarter and not reader.whole(layout.QUARTER):
        report.note(f"{layout.QUARTER.name} is {quarter}, as the files say.")
        return {layout.QUARTER: [quarter]}
    return {}


def _season_of(parts: Sequence[Part]) -> tuple[float, float] | None:
    """None if there are several, or it crosses the new year."""
    months = [month for part in parts if part.kind is lists.HAULS for month in _months(part)]
    known = [month for month in months if month]
    if len(known) <= 0.9 * len(months) or len(runs := _seasons(set(known))) != 1 or runs[0] != sorted(runs[0]):
        return None
    first, last = np.quantile(known, [0.05, 0.95], method="nearest").tolist()
    return round((first - 1) / 12, 4), round(last / 12, 4)


def _quarter_of(parts: Sequence[Part]) -> int | None:
    quarters = {quarter for part in parts if part.kind.is_needed for quarter in _quarters(part)}
    return int(min(quarters)) if len(quarters) == 1 and kinds.SEASON.is_known(min(quarters)) else None


def _months(part: Part) -> list[int]:
    """0 where it is not known. A bare number under Date may be a day."""
    if (at := month_column(part)) is None:
        return [0] * len(part)
    codes = part.codes(at)
    is_bare = np.strings.isdigit(codes) & ("month" not in part.positions)
    return [*np.where(is_bare, 0, months_of(codes.tolist())).tolist()]


def _quarters(part: Part) -> set[str]:
    """Season 2 need not be a quarter."""
    return {
        meaning
        for at, found in labels_kept(part, kinds.SEASON)
        for meaning, text in found.items()
        if at is None or not text.isdigit() or rank(part.offer.own_heading(at), kinds.QUARTER) is not None
    }
