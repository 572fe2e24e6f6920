"""What a rebuild with other ages or years does to the labels and to the weights of observations."""

from collections.abc import Sequence

from xlfish.formats.records import Key
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import positive
from xlfish.kit.running.workspace import Contents
from xlfish.methods.statespace import Settings, completed
from xlfish.methods.statespace.labels import rows_of
from xlfish.methods.statespace.settings import ABSOLUTE, CATCH
from xlfish.report import Report, XlfishError, count, listing
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs.defaults import observed_stock
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.layout import LABELS, STOCK

F_STATES = ("F state", CATCH)


def rows_at_default(data: Data, built: Shape) -> list[Key]:
    """Those that couple the ages as SAM's default did in the old workbook, by whatever words."""
    old = Draft(())
    for table in (STOCK.catch, STOCK.landings, STOCK.catch_plus_age, STOCK.survey):
        old.set_table(table, built.keys(table), data[table], built.ages)
    room: Contents = {(name,): {"first_age": ages[0], "last_age": ages[-1]} for name, ages in built.surveys.items()}
    old.set_table(layout.SURVEYS, built.keys(layout.SURVEYS), room)
    try:
        usual = rows_of(completed(observed_stock(old, built, list(built.surveys)), Settings()))
    except XlfishError:
        return []
    rows = {key: [str(row.get(age) or "").casefold() for age in built.ages] for key, row in data[LABELS].items()}

    def is_usual(key: Key) -> bool:
        others = {label for other, row in rows.items() if other != key and other[0] == key[0] for label in row}
        is_own = not {*rows[key]} & ({*others, ABSOLUTE} - {""})
        return is_own and _pattern(rows[key]) == _pattern(usual.get((str(key[0]), str(key[1])), ()))

    return [key for key, row in rows.items() if any(row) and is_usual(key)]


def _pattern(labels: Sequence[str]) -> list[int]:
    return [labels.index(label) if label else -1 for label in labels]


def resize_labels(data: Data, shape: Shape, built: Shape, at_default: Sequence[Key], report: Report) -> None:
    """A row that had the default gets the new one. In any other, a new age shares the nearest old one's label."""
    caught, grown, renewed = {age for _, age in positive(data[STOCK.catch])}, [], []
    for key, row in data[LABELS].items():
        kind, fleet = key
        new, old = (one.surveys.get(str(fleet), one.ages) for one in (shape, built))
        labelled = [int(age) for age, label in row.items() if label]
        is_resized = new != old and (shape.ages != built.ages or not {*new} <= {*old})
        if (key in at_default and is_resized) or (kind == "N variance" and labelled and new[0] != old[0]):
            row.clear()
            renewed.append(kind)
        elif fleet in shape.totals and labelled and labelled[0] not in new:
            row[new[0]] = row[labelled[0]]
        elif fleet not in shape.totals and labelled and kind != "power":
            is_gap = kind == "correlation" and new[-1] > old[-1]  # the old last age now has a next
            for age in (age for age in new if age not in old or (is_gap and age == old[-1])):
                if kind != "F state" or age in caught or age > old[-1]:
                    row[age] = row[min(labelled, key=lambda other: abs(other - age))]
                    grown += [(age, f"{kind} of {fleet}")] if age not in old else []
    if renewed:
        kinds = listing(list(dict.fromkeys(renewed)))
        report.note(f"In {LABELS.name}, rows of {kinds} have SAM's default for the new ages.")
    if grown:
        ages, rows = (listing(list(dict.fromkeys(part))) for part in zip(*grown, strict=True))
        report.warn(f"In {LABELS.name}, the new age {ages} shares its neighbour's label for the {rows}.")
    states = data[LABELS].get(F_STATES, {})
    unfished = [age for age in shape.ages if any(states.values()) and not states.get(age)]
    if ages_left := [age for age in unfished if age not in built.ages or age in caught - {*built.known_ages()}]:
        report.warn(
            f"Age {listing(ages_left)} has no F state, so any catch of it is left out. If it is fished, give it one "
            f"in {LABELS.name}."
        )


def drop_weights_outside(data: Data, shape: Shape, built: Shape, report: Report) -> None:
    """One that fitted no observation before is a slip, and stays for the run to refuse."""

    def is_within(key: Key, one: Shape) -> bool:
        fleet = next((name for name in one.fleets if name.casefold() == str(key[0]).casefold()), "")
        years = one.catch_years if fleet == CATCH else one.years
        return bool(fleet) and key[1] in years and (fleet in one.totals or key[2] in one.ages)

    weights = data[layout.WEIGHTS]
    if lost := [key for key in weights if is_within(key, built) and not is_within(key, shape)]:
        data[layout.WEIGHTS] = {key: row for key, row in weights.items() if key not in lost}
        report.note(
            f"Left out of {layout.WEIGHTS.name}, as outside the new workbook: {count(len(lost), 'weight')}, of "
            f"{listing([f'{fleet} in {year} at age {age}' for fleet, year, age in lost])}."
        )
