"""A small stock, and ways to lay its tables out as people keep them."""

from pathlib import Path

import xlsxwriter

from xlfish.kit.importing.sources import Sources
from xlfish.report import Report
from xlfish.sheets.stam.layout import STOCK
from xlfish.sheets.stam.new import gather

FAULTS = Path(__file__).parents[1] / "data" / "import"
YEARS, AGES = range(2008, 2014), range(1, 6)


def _table(value):
    return {(year,): {age: value(year - 2008, age) for age in AGES} for year in YEARS}


CATCH = _table(lambda time, age: float(2400 // age + 130 * time + 17 * (time * age % 3)))
WEIGHT = _table(lambda time, age: round(0.4 * age**1.5 + 0.01 * time, 3))
MATURITY = _table(lambda time, age: min(1, round(0.3 * (age - 1), 2)))
INDEX = _table(lambda time, age: round(90 / age + 3.1 * time, 2))
LANDINGS = {key: {"landings": round(sum(row[age] * WEIGHT[key][age] for age in AGES))} for key, row in CATCH.items()}


def scaled(table, factor):
    return {key: {at: round(value * factor, 9) for at, value in row.items()} for key, row in table.items()}


def block(table, corner="Year", age=lambda age: age, year=lambda year: year):
    return [[corner, *map(age, AGES)], *([year(key[0]), *row.values()] for key, row in table.items())]


C, W = block(CATCH), block(WEIGHT)
BOTH = {"catch": CATCH, "catch_weight": WEIGHT}


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def long(table, heading, **labels):
    rows = ([*labels.values(), key[0], age, value] for key, row in table.items() for age, value in row.items())
    return [[*labels, "year", "age", heading], *rows]


def by_year(table, heading):
    return [["Year", heading], *([key[0], *row.values()] for key, row in table.items())]


def beside(*tables, gap=1):
    """Side by side, with their tops in line."""
    widths = [max(map(len, rows)) + gap for rows in tables]
    return [
        [
            cell
            for rows, width in zip(tables, widths, strict=True)
            for cell in [*(rows[at] if at < len(rows) else ()), *[None] * width][:width]
        ]
        for at in range(max(map(len, tables)))
    ]


def write_book(path, sheets, merged={}, hidden=()):  # noqa: B006
    """`merged` has ranges such as B1:F1 for each sheet."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for area in merged.get(name, ()):
                sheet.merge_range(area, "")
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            if name in hidden:
                sheet.hide()
    return path


def gathered(*paths):
    """The stock's tables by their names without the prefix, less its plus ages; and the sources."""
    sources = Sources([*map(Path, paths)], "stam", Report())
    _, data = gather(sources, [])
    filled = {table: contents for table, contents in data.items() if contents and table not in STOCK.plus_ages}
    return {table.name.removeprefix("stam_"): contents for table, contents in filled.items()}, sources


def warnings_of(sources):
    return " ".join(map(str, sources.report.warnings))
