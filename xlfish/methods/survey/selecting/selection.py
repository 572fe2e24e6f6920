"""From the three tables to the fish caught in each usable haul.

fish caught = number × raising × (duration / 60 if the data type is C, else 1)
"""

from dataclasses import dataclass, replace

import numpy as np

from xlfish.methods import Flags, Floats, Integers
from xlfish.methods.codes import age_code_text, age_codes
from xlfish.methods.survey.data import rectangles
from xlfish.methods.survey.data.settings import MOST_YEARS, Settings
from xlfish.methods.survey.data.tables import USUAL_WIDTH_MM, Fish, Hauls, Lengths, Place, Recorded, plain_place
from xlfish.methods.survey.selecting import doubts, records
from xlfish.methods.survey.selecting.amounts import Amounts
from xlfish.methods.survey.selecting.classes import with_widths
from xlfish.methods.survey.selecting.filters import kept_hauls
from xlfish.methods.survey.selecting.relations import Relations, fit_relations, given_relations
from xlfish.methods.survey.selecting.screening import LeftOut, Screen
from xlfish.methods.survey.selecting.whole_catch import Given, amounts_of
from xlfish.report import Report, XlfishError, count


@dataclass(frozen=True)
class AtLength:
    """A row for each haul and length class with fish."""

    haul: Integers  # its position among the kept hauls
    length: Floats  # cm, the middle of the class
    number: Floats


@dataclass(frozen=True)
class Sampled(AtLength):
    own_length: Floats  # cm, the middle of the class in which it was recorded
    age: Floats
    plus: Flags
    weight: Floats  # g


@dataclass(frozen=True)
class Catches:
    hauls: Hauls  # those kept, with every rectangle filled in
    rows: Integers  # theirs in the table given
    total: Floats  # fish caught in each, the unassigned included
    unassigned: Floats  # fish with no length
    at_length: AtLength
    sampled: Sampled
    left_out: tuple[LeftOut, ...]
    amounts: Amounts | None = None  # for an index without ages

    @property
    def years(self) -> Integers:
        return np.unique(self.hauls.year).astype(np.int64)


def select(
    hauls: Hauls,
    lengths: Lengths,
    fish: Fish,
    settings: Settings,
    report: Report,
    place: Place = plain_place,
    recorded: Recorded | None = None,
) -> Catches:
    """Apply the filters and the raising. All that is left out is told to the report, and listed in the result."""
    screen = Screen(report, place)
    recorded = Recorded.from_columns({"haul": []}) if recorded is None else recorded
    positions = _check(hauls, lengths, fish, recorded, screen)
    of_length, of_fish, of_record = (
        np.array([positions.get(name, -1) for name in table.haul.tolist()], dtype=np.int64)
        for table in (lengths, fish, recorded)
    )
    is_recorded = records.uses_recorded(recorded, settings)
    if not (is_recorded or len(lengths)) and len(recorded):
        raise XlfishError(
            "This index needs the catch at length, and there are only recorded catches. Add the lengths; or ask for "
            "what is recorded, which is numbers or biomass, with no range of lengths and no weight at length."
        )
    if not np.any((of_record if is_recorded else of_length) >= 0):
        table = recorded.NAME if is_recorded else lengths.NAME
        raise XlfishError(f"No row of the {table} names a haul in the table of hauls. Use the same names in both.")
    kept = kept_hauls(hauls, lengths, of_length, settings, screen, not is_recorded)
    if not kept.any():
        reasons = "; ".join(f"{count(len(left.rows), 'haul')}: {left.reason}" for left in screen.left_out)
        raise XlfishError(f"No haul is usable ({reasons}). Check the codes to keep.")
    doubts.refuse_unit_changes(hauls, lengths, fish, screen)
    report.raise_problems()
    doubts.about_hauls(hauls, kept, screen)
    doubts.about_raising(lengths, screen)
    among_kept, size = np.cumsum(kept) - 1, int(kept.sum())

    per_hour = (np.strings.upper(hauls.data_type) == "C")[of_length] & (of_length >= 0)
    caught = lengths.number * np.nan_to_num(lengths.raising, nan=1)
    caught *= np.where(per_hour, hauls.duration[of_length] / 60, 1)
    counted = _in_kept_hauls(lengths, of_length, kept, caught, screen) & (caught > 0)
    if not np.isnan(lengths.raising).all() and (blank := np.flatnonzero(counted & np.isnan(lengths.raising)).tolist()):
        text = f"The raising is blank in {count(len(blank), 'row')}, the first here, and counts as 1."
        report.note(text, place(lengths.NAME, blank[0], "raising"))
    measured = counted & ~np.isnan(lengths.length_mm)
    if settings.by_age:
        text = "no length, so unassigned to any age"
        screen.leave_out(lengths, counted & ~measured, "length_mm", text, caught, warn=True)
    doubts.about_lengths(lengths, measured, screen)
    lengths = with_widths(lengths, hauls, screen)
    total, unassigned = (
        np.bincount(among_kept[of_length[rows]], caught[rows], size).astype(float)
        for rows in (counted, counted & ~measured)
    )
    classes = _middles(lengths.take(measured), settings.class_width_mm)
    at_length = _added_up(among_kept[of_length[measured]], classes, caught[measured])

    number = np.nan_to_num(fish.number, nan=1)
    used = _usable_fish(fish, _in_kept_hauls(fish, of_fish, kept, number, screen), number, settings, screen)
    caught_none = (total[among_kept[of_fish]] == 0) & (not is_recorded)
    doubts.about_fish(fish, used, caught_none, hauls.year[of_fish].astype(np.int64), screen)
    sample = with_widths(fish, hauls, screen).take(used)
    sampled = Sampled(
        among_kept[of_fish[used]],
        _middles(sample, settings.class_width_mm),
        number[used],
        _middles(sample, 0),
        sample.age,
        sample.plus,
        sample.weight,
    )
    hauls = _with_rectangles(hauls, kept, screen)
    found = None
    if not settings.by_age:
        placed = _in_kept_hauls(recorded, of_record, kept, recorded.number, screen)
        uncounted = np.isin(np.flatnonzero(kept), of_length[np.isnan(lengths.number)])
        of_length, of_record = np.where(counted, among_kept[of_length], -1), np.where(placed, among_kept[of_record], -1)
        given = Given(hauls, lengths, of_length, caught, uncounted, recorded, of_record)
        found = amounts_of(given, _relations(hauls, sampled, settings), settings, screen)
    return Catches(hauls, np.flatnonzero(kept), total, unassigned, at_length, sampled, tuple(screen.left_out), found)


def _relations(hauls: Hauls, fish: Sampled, settings: Settings) -> Relations | None:
    years = np.unique(hauls.year).astype(np.int64)
    if settings.weight_length:
        return given_relations(years, *settings.weight_length)
    return fit_relations(years, hauls.year[fish.haul], fish.own_length, fish.weight, fish.number)


def _check(hauls: Hauls, lengths: Lengths, fish: Fish, recorded: Recorded, screen: Screen) -> dict[str, int]:
    """Returns the row of each haul."""
    if not len(hauls):
        raise XlfishError("The table of hauls is empty. Import or paste the hauls.")
    for table in (hauls, lengths, fish, recorded):
        screen.refuse_impossible(table)
    if (coded := age_codes(fish.age)).any():
        screen.report.problem(age_code_text(fish.age), screen.place(fish.NAME, int(coded.argmax()), "age"))
    screen.refuse(hauls, hauls.haul == "", "haul", "This haul has no name. Give each its own.")
    screen.refuse(hauls, np.isnan(hauls.year), "year", "This haul has no year. Fill it in.")
    positions: dict[str, int] = {}
    for row, name in enumerate(hauls.haul.tolist()):
        if name and (first := positions.setdefault(name, row)) != row:
            screen.report.problem(
                f"A second row for haul {name} (the first is at {screen.place(hauls.NAME, first, 'haul')}). "
                "Remove the duplicate, or give each haul its own name.",
                screen.place(hauls.NAME, row, "haul"),
            )
    screen.report.raise_problems()
    if np.ptp(hauls.year) >= MOST_YEARS:
        raise XlfishError(f"The hauls span {np.ptp(hauls.year) + 1:.0f} years; the limit is {MOST_YEARS}.")
    return positions


def _in_kept_hauls(
    table: Lengths | Fish | Recorded, haul: Integers, kept: Flags, number: Floats, screen: Screen
) -> Flags:
    screen.leave_out(table, haul < 0, "haul", "the haul is not in the table of hauls", number, warn=True)
    screen.leave_out(table, (haul >= 0) & ~kept[haul], "haul", "the haul was left out", number)
    return (haul >= 0) & kept[haul]


def _usable_fish(fish: Fish, placed: Flags, number: Floats, settings: Settings, screen: Screen) -> Flags:
    screen.leave_out(fish, placed & (number == 0), "number", "the number is zero", number)
    placed = placed & (number > 0)
    screen.leave_out(fish, placed & np.isnan(fish.length_mm), "length_mm", "no length", number)
    used = placed & ~np.isnan(fish.length_mm)
    screen.leave_out(
        fish, used & np.isnan(fish.age) & settings.by_age, "age", "no age (left out of the keys only)", number
    )
    screen.leave_out(fish, used & ~(fish.weight > 0), "weight", "no weight (left out of length-weight only)", number)
    if not np.isnan(fish.number).all():
        screen.warn(fish, used & np.isnan(fish.number), "number", "The number is blank in {}. Each counts as one fish.")
    doubts.about_lengths(fish, used, screen)
    return used


def _middles(table: Lengths | Fish, class_width: float) -> Floats:
    """In cm: the middle of the class of this width, or of the recorded class if that is wider."""
    width = np.nan_to_num(table.width_mm, nan=USUAL_WIDTH_MM)
    middle = table.length_mm + width / 2
    if class_width:
        middle = np.where(width > class_width, middle, (table.length_mm // class_width + 0.5) * class_width)
    return middle / 10


def _added_up(haul: Integers, length: Floats, number: Floats) -> AtLength:
    cells, cell = np.unique(haul + 1j * length, return_inverse=True)
    return AtLength(cells.real.astype(np.int64), cells.imag.copy(), np.bincount(cell, number).astype(float))


def _with_rectangles(hauls: Hauls, kept: Flags, screen: Screen) -> Hauls:
    names, mended = hauls.rectangle.tolist(), rectangles.mangled(hauls)
    blank = np.flatnonzero(kept & (hauls.rectangle == "")).tolist()
    if blank:
        text = f"The rectangle of {count(len(blank), 'haul')} is blank, and was taken from the position."
        screen.report.note(text, screen.place(hauls.NAME, blank[0], "rectangle"))
    mended |= {row: rectangles.rectangle_at(hauls.longitude[row], hauls.latitude[row]) for row in blank}
    rectangle = np.array([mended.get(row, name) for row, name in enumerate(names)], dtype=str)
    return replace(hauls, rectangle=rectangle).take(kept)
