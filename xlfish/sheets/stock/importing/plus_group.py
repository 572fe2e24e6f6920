"""The plus group: known by its heading, and made younger by adding the older ages to it."""

from collections.abc import Mapping

from xlfish.book.layout import Table
from xlfish.formats.records import Key
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.running.workspace import Contents
from xlfish.report import Report
from xlfish.sheets.stock.layout import StockNames


def take_plus_group(
    names: StockNames,
    data: Data,
    plus_ages: Mapping[Table, Mapping[Key, tuple[int, str]]],
    draft: Draft,
    report: Report,
) -> None:
    """`plus_ages` are those written with a + in each row, each with its place. A setting may still overrule them."""
    oldest = max((int(age) for row in data[names.catch].values() for age in row), default=None)
    if oldest in dict(plus_ages[names.catch].values()):
        draft[names.plus_group] = ["yes"]
        report.note(f"Age {oldest}+ of the catch makes {names.plus_group.name} yes.")
    for table in (names.catch, names.survey):
        for age, place in dict(plus_ages[table].values()).items():
            if age != oldest:
                text = f"{age}+ is read as age {age} alone, since the catch runs to age {oldest}. Leave it out"
                report.warn(f"{text}, or end {names.ages.name} at {age} with a plus group.", place)


def fold_older_ages(names: StockNames, data: Data, oldest: int, report: Report) -> None:
    """Numbers are summed, and the rest averaged by the numbers caught. Without an older catch nothing changes."""

    def from_oldest(contents: Contents, key: Key) -> dict[int, float]:
        row = contents.get(key, {}).items()
        return {int(age): value for age, value in row if int(age) >= oldest and isinstance(value, float | int)}

    caught = {key: from_oldest(data[names.catch], key) for key in data[names.catch]}
    if not any(number for row in caught.values() for age, number in row.items() if age > oldest):
        return
    for table in (table for table in names.data if table.by_age):
        for key, row in data[table].items():
            values = from_oldest(data[table], key)
            numbers = caught.get(key) or caught[max(caught)]  # the year after the last catch has none
            weights = {age: numbers.get(age, 0) for age in values}
            if table in (names.catch, names.survey):
                row[oldest] = sum(values.values()) if values else None
            elif total := sum(weights.values()):
                row[oldest] = round(sum(values[age] * weight for age, weight in weights.items()) / total, 12)
            for age in [age for age in row if int(age) > oldest]:
                del row[age]
    report.note(f"Older fish were added to the plus group, age {oldest}; its weights are means by numbers caught.")
