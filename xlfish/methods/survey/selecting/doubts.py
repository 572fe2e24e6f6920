"""Warnings of what is legal but probably a mistake."""

import numpy as np

from xlfish.methods import Flags, Floats, Integers, sizes
from xlfish.methods.codes import AS_TEXT, CHANGED, changed_codes, weight_codes, wild_ages
from xlfish.methods.survey.data import rectangles
from xlfish.methods.survey.data.tables import Fish, Hauls, Lengths
from xlfish.methods.survey.selecting.screening import Screen
from xlfish.report import listing

WILD_DURATION, WILD_LENGTH, WILD_WEIGHT = 8, 3, 4  # factors
LONG_HAUL = 300  # minutes
WILD_POSITION = 3  # times the spread of the middle four fifths of the hauls


def refuse_unit_changes(hauls: Hauls, lengths: Lengths, fish: Fish, screen: Screen) -> None:
    """Each jump is well beyond what fish or crews do, and short of the step from one unit to the next."""
    of_lengths, of_fish = hauls.years_of(lengths.haul), hauls.years_of(fish.haul)

    def refuse(table: Hauls | Lengths | Fish, column: str, what: str, found: tuple[Flags, str], unit: str) -> bool:
        if found[1]:
            text = f"The {what} {found[1]}. Convert the years that are not in {unit}."
            screen.report.problem(text, screen.place(table.NAME, int(found[0].argmax()), column))
        return bool(found[1])

    refuse(hauls, "duration", "duration", sizes.unit_change(hauls.year, hauls.duration, 20), "minutes")
    refuse(lengths, "length_mm", "length", sizes.unit_change(of_lengths, lengths.length_mm, 5, 20), "one unit")
    if not refuse(fish, "length_mm", "length", sizes.unit_change(of_fish, fish.length_mm, 5, 20), "one unit"):
        condition: Floats = 1e5 * fish.weight / np.where(fish.length_mm > 0, fish.length_mm, np.nan) ** 3
        what = "weight for the length (100 g / cm³)"
        refuse(fish, "weight", what, sizes.unit_change(of_fish, condition, 100), "one unit")


def about_raising(lengths: Lengths, screen: Screen) -> None:
    if not np.any(lengths.raising > 1):
        text = "The raising is never over 1, and lowers the catch in {}. If it is the share measured, give 1 over it."
        screen.warn(lengths, lengths.raising < 1, "raising", text)


def about_hauls(hauls: Hauls, kept: Flags, screen: Screen) -> None:
    years = np.unique(hauls.year[kept]).astype(int)
    span = np.arange(hauls.year.min(), hauls.year.max() + 1).astype(int)
    if gaps := np.setdiff1d(span, years).tolist():
        screen.report.warn(f"There are no usable hauls in {listing(gaps)}, and so no index.")
    screen.warn(
        hauls,
        ~kept & (np.strings.upper(hauls.validity) == "N"),
        "validity",
        "A haul with no oxygen (validity N) was left out in {}. Such hauls are true zeros, so the index may be too "
        "high. To count them, add N to the validities to keep, and give each the usual duration and codes.",
    )
    usual = np.median(hauls.duration[kept])
    wild = (hauls.duration > usual * WILD_DURATION) | (hauls.duration < usual / WILD_DURATION)
    screen.warn(
        hauls, kept & wild, "duration", f"The duration is far from the usual {usual:g} minutes in {{}}. Check it."
    )
    about_durations(hauls, kept, screen)
    about_codes(hauls, screen)
    for column in ("longitude", "latitude"):
        values = hauls.columns[column]
        low, high = np.quantile(values[kept], [0.1, 0.9])
        far = np.abs(values - (low + high) / 2) > WILD_POSITION * max(high - low, 1)
        screen.warn(hauls, kept & far, column, f"The {column} is far from the other hauls' in {{}}. Check it.")
    if np.any(hauls.hour[kept] > 0) and np.nanmax(hauls.hour[kept]) < 1:
        screen.warn(hauls, kept, "hour", "The hour is under 1 in all {}. Give hours, such as 7.5, not times of day.")


def about_durations(hauls: Hauls, kept: Flags, screen: Screen) -> None:
    usual = sizes.usual(hauls.duration[kept])
    if not sizes.is_like_a_haul(hauls.duration[kept]) or usual > LONG_HAUL:
        other = "seconds" if usual > LONG_HAUL else "hours"
        text = f"The usual haul lasts {usual:g} minutes, over {{}}. If these are {other}, give minutes."
        screen.warn(hauls, kept, "duration", text)


def about_codes(hauls: Hauls, screen: Screen) -> None:
    mangled = rectangles.mangled(hauls)
    rows = np.isin(np.arange(len(hauls)), list(mangled))
    is_sure = all(rectangles.is_at(hauls, row, code) for row, code in mangled.items())
    screen.warn(
        hauls,
        rows,
        "rectangle",
        f"Excel {'has turned the rectangle' if is_sure else 'may have changed the code'} into a number (44E3 into "
        "44000) in {}. They are read as the codes they were; format the column as text before pasting.",
    )
    for column in ("haul", "ship", "gear", "rectangle"):
        changed = changed_codes(hauls.columns[column]) & ~(rows & (column == "rectangle"))
        screen.warn(hauls, changed, column, f"{CHANGED}, in {{}} of {column}. {AS_TEXT}")


def about_lengths(table: Lengths | Fish, used: Flags, screen: Screen) -> None:
    if used.any():
        long = table.length_mm > WILD_LENGTH * max(np.quantile(table.length_mm[used], 0.99), 10)
        screen.warn(table, used & long, "length_mm", "The length is far above the others in {}. Check its unit.")
        in_cm = used & np.isnan(table.width_mm) & (np.median(table.length_mm[used]) < 100) & (table.length_mm % 10 > 0)
        screen.warn(table, in_cm, "length_mm", "The length looks like centimetres in {}. Give millimetres, or a width.")


def about_fish(fish: Fish, used: Flags, caught_none: Flags, years: Integers, screen: Screen) -> None:
    screen.warn(
        fish,
        used & caught_none,
        "haul",
        "The haul has no catch in the lengths, yet fish were sampled from it, in {}. It counts as empty; "
        "look for lengths that are missing.",
    )
    text = "The age is far above the others in {}. If it is a code for an unreadable age, clear it."
    screen.warn(fish, used & wild_ages(fish.age), "age", text)
    text = "The weight looks like a code for an unweighed fish, such as 9999, in {}. If it is, clear it."
    screen.warn(fish, used & weight_codes(fish.weight), "weight", text)
    about_shapes(fish, used, screen)
    weighed = used & (fish.weight > 0)
    if weighed.any():
        condition = fish.weight / (fish.length_mm + np.nan_to_num(fish.width_mm, nan=10) / 2) ** 3
        ratio = condition / np.median(condition[weighed])
        wild = weighed & ((ratio > WILD_WEIGHT) | (ratio < 1 / WILD_WEIGHT))
        where = listing(np.unique(years[wild]).tolist())
        text = (
            f"The weight is over {WILD_WEIGHT} times off for the length in {{}} ({where}). They are used; check them."
        )
        screen.warn(fish, wild, "weight", text)


def about_shapes(fish: Fish, used: Flags, screen: Screen) -> None:
    weighed = used & (fish.weight > 0)
    length, weight = fish.length_mm[weighed], fish.weight[weighed]
    if not sizes.is_like_a_fish(length, weight):
        text = (
            f"The usual fish is {sizes.usual(length):g} mm long and weighs {sizes.usual(weight):g} g, over {{}}. "
            "No fish is like that. Give weights in grams, not kg, and lengths in millimetres, not cm."
        )
        screen.warn(fish, weighed, "weight", text)
