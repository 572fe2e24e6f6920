"""For an index without ages: the catch that is recorded for each haul, and the hauls that have none."""

from itertools import pairwise

import numpy as np

from xlfish.methods import Flags, Floats, Integers, sizes
from xlfish.methods.survey.data.settings import Settings
from xlfish.methods.survey.data.tables import Hauls, Recorded
from xlfish.methods.survey.selecting.screening import Screen
from xlfish.report import XlfishError, count, listing

MOST_APART = 1.5  # a factor, between the recorded catch and that of the lengths
OFTEN_APART = 0.1  # a share of the hauls with both
WILDLY_APART = 20  # a factor, as with a weight in the wrong unit
UNIT_JUMP, FISH_JUMP = 30, 200  # factors between years, in the catch and in its mean fish; units are 1,000 apart
SUDDEN, SUDDEN_IF_FEW = 100, 300  # factors, from one year's usual catch to the next's
NOT_GIVEN = "Set survey_not_given to zero if they caught none, or to unknown to leave them out."


def column_of(settings: Settings) -> str:
    """Among the recorded catches."""
    return "weight" if settings.index_of == "biomass" else "number"


def uses_recorded(recorded: Recorded, settings: Settings) -> bool:
    if settings.by_age or settings.catch_from == "lengths":
        return False
    has_column = not np.isnan(recorded.columns[column_of(settings)]).all()
    if settings.catch_from == "catches" and not has_column:
        raise XlfishError(f"The catch is to be the recorded one, but no haul has its {column_of(settings)} recorded.")
    if settings.catch_from == "catches" and settings.has_range:
        raise XlfishError("A recorded catch is of all lengths. Take the catch from the lengths, or clear their range.")
    is_by_length = settings.has_range or (settings.index_of == "biomass" and settings.weight_length is not None)
    return settings.catch_from == "catches" or (has_column and not is_by_length)


def totals(values: Floats, haul: Integers, hauls: Hauls) -> Floats:
    """As caught in each haul. `haul` is of each row: -1 if that was left out."""
    per_hour = np.strings.upper(hauls.data_type) == "C"
    sums = np.bincount(haul[haul >= 0], values[haul >= 0], len(hauls)).astype(float)
    return np.where(per_hour, sums * hauls.duration / 60, sums)


def from_records(
    recorded: Recorded, haul: Integers, hauls: Hauls, has_lengths: Flags, settings: Settings, screen: Screen
) -> tuple[Floats, Flags]:
    """Each haul's catch, and whether it is known to have any."""
    size, column, rows = len(hauls), column_of(settings), haul >= 0

    def in_any(flags: Flags) -> Flags:
        return np.bincount(haul[rows & flags], minlength=size) > 0

    _about_repeats(recorded, haul, column, screen)
    _about_units(recorded, np.where(rows, hauls.year[haul], np.nan), column, screen)
    either = np.fmax(recorded.number, recorded.weight)
    values = np.where(np.isnan(recorded.columns[column]) & (either == 0), 0, recorded.columns[column])
    amount = totals(values, haul, hauls)
    has_fish, is_given = in_any(either > 0) | has_lengths, in_any(~np.isnan(either))
    silent = ~is_given & ~has_fish
    are_zeros = silent.any() and _are_zeros(recorded, hauls, silent, in_any(rows), has_fish, settings, screen)
    return np.where(is_given, amount, np.where(silent & are_zeros, 0, np.nan)), has_fish


def _are_zeros(
    recorded: Recorded, hauls: Hauls, silent: Flags, has_row: Flags, has_fish: Flags, settings: Settings, screen: Screen
) -> bool:
    """Of the hauls with no catch given. Unless told, they are zeros only beside a whole list of catches above zero."""
    if settings.not_given:
        if settings.not_given == "zero":
            screen.report.note(f"No catch is given for {count(int(silent.sum()), 'haul')}. They count as zero.")
        return settings.not_given == "zero"
    said = f"No catch is given for {count(int(silent.sum()), 'haul')} ({listing(hauls.haul[silent].tolist(), 3)})"
    lists_zeros, place = np.any(np.fmax(recorded.number, recorded.weight) == 0), screen.place(recorded.NAME, 0, "haul")
    if lists_zeros and has_row[silent].all():
        return False
    years = np.setdiff1d(hauls.year, hauls.year[has_fish]).astype(int).tolist()
    strays = any(left.table == recorded.NAME and "not in the table" in left.reason for left in screen.left_out)
    doubts = {
        "other hauls have a zero": lists_zeros,
        "a blank is not a zero": has_row[silent].any(),
        f"no haul of {listing(years)} has one": years,
        "some catches name no haul in the table of hauls": strays,
    }
    if doubt := next((text for text, applies in doubts.items() if applies), ""):
        raise XlfishError(f"{said}. They may not be zeros, as {doubt}. {NOT_GIVEN}", place)
    screen.report.warn(f"{said}. They count as zero, as only catches above zero are listed. {NOT_GIVEN}", place)
    return True


def _about_units(recorded: Recorded, year: Floats, column: str, screen: Screen) -> None:
    """A stock may boom or crash, so a jump in the weights is refused only if the mean fish jumps with it."""
    values = recorded.columns[column]
    rows, jump = sizes.unit_change(year, values, UNIT_JUMP)
    if not jump:
        rows, jump = _sudden_change(year, values)
    each = recorded.weight / np.where(recorded.number > 0, recorded.number, np.nan)
    fish_rows, fish_jump = sizes.unit_change(year, each, FISH_JUMP)
    cure = "Give every year in kg, not tonnes or grams." if column == "weight" else "Give every year in single fish."
    if jump:
        text, place = f"A haul's {column} {jump}.", screen.place(recorded.NAME, int(rows.argmax()), column)
        if column == "weight" and (rows & fish_rows).any():
            raise XlfishError(f"{text} The weight of the mean fish changes with it. {cure}", place)
        screen.report.warn(f"{text} It is used as it is. {cure}", place)
    elif fish_jump:
        text = f"The weight of the mean fish (kg) {fish_jump}. The {column} is used as it is. {cure}"
        screen.report.warn(text, screen.place(recorded.NAME, int(fish_rows.argmax()), column))


def _sudden_change(year: Floats, values: Floats) -> tuple[Flags, str]:
    """From one year to the next, which shows even where a long trend spans the step between two units."""
    known = (values > 0) & ~np.isnan(year)
    for years in pairwise(np.unique(year[known]).tolist()):
        rows = [known & (year == one) for one in years]
        before, after = (sizes.usual(values[some]) for some in rows)
        is_few = min(some.sum() for some in rows) < sizes.FEWEST_IN_A_YEAR
        if max(before / after, after / before) > (SUDDEN_IF_FEW if is_few else SUDDEN):
            text = f"is usually {before:.4g} in {years[0]:g}, but {after:.4g} in {years[1]:g}"
            return rows[1], f"{text}, so its unit seems to change"
    return np.zeros(len(values), dtype=bool), ""


def _about_repeats(recorded: Recorded, haul: Integers, column: str, screen: Screen) -> None:
    """A haul's rows add up, which is wrong if each has the haul's total."""
    values = recorded.columns[column]
    rows = np.flatnonzero((haul >= 0) & (values > 0))
    again, same = np.zeros((2, len(haul)), dtype=bool)
    again[rows] = same[rows] = True
    again[rows[np.unique(haul[rows], return_index=True)[1]]] = False
    same[rows[np.unique(haul[rows] + 1j * values[rows], return_index=True)[1]]] = False
    if same.any() and same.sum() == again.sum():
        text = f"Each haul with several rows has the same {column} in all, which would count its catch more than once."
        raise XlfishError(f"{text} Keep one row a haul.", screen.place(recorded.NAME, int(same.argmax()), column))
    text = "The haul already has a catch, in {}. They are added up, as sexes and size categories should be."
    screen.warn(recorded, again, "haul", text)


def disagreement(recorded: Floats, by_length: Floats, column: str) -> str:
    """In words, if the two are often far apart."""
    both = (recorded > 0) & (by_length > 0)
    ratio = recorded[both] / by_length[both]
    if not both.any() or (share := np.mean(np.abs(np.log(ratio)) > np.log(MOST_APART))) <= OFTEN_APART:
        return ""
    return (
        f"The recorded {column} is far from that of the lengths in {share:.0%} of the hauls with both (the median is "
        f"{np.median(ratio):.3g} times it)."
    )


def reconciled(recorded: Floats, by_length: Floats, hauls: Hauls, settings: Settings, screen: Screen) -> Floats:
    """The recorded catches, with the lengths' where there is none, provided that the two agree elsewhere."""
    both, what = (recorded > 0) & (by_length > 0), column_of(settings)
    if apart := disagreement(recorded, by_length, what):
        cure = "That is right if the lengths are a sample. If not, check its unit, or set survey_catch_from to lengths."
        screen.report.warn(f"{apart} The recorded one is used. {cure}")
        return recorded
    if wild := hauls.haul[both][np.abs(np.log(recorded[both] / by_length[both])) > np.log(WILDLY_APART)].tolist():
        screen.report.warn(
            f"The recorded {what} is over {WILDLY_APART} times off that of the lengths in {count(len(wild), 'haul')}: "
            f"{listing(wild, 3)}. It is used; check it, or set survey_catch_from to lengths."
        )
    if (gaps := ~(recorded > 0) & (by_length > 0) & both.any()).any():
        screen.report.note(f"No {what} is recorded in {count(int(gaps.sum()), 'haul')}, so it is from their lengths.")
    return np.where(gaps, by_length, recorded)
