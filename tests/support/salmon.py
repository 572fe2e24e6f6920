"""An invented brood table, and the importing of it without a workbook."""

from typing import NamedTuple

import numpy as np
import xlsxwriter

from xlfish.formats.text import to_csv
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.sources import Sources
from xlfish.report import Report
from xlfish.sheets.forecast import layout, new

LAST_RUN = 2022
BROODS = range(2000, 2022)
AGES = {1.1: (3, 900), 0.3: (4, 400), 1.2: (4, 30000), 1.3: (5, 80000), 2.2: (5, 9000), 2.3: (6, 12000)}


def broods(seed=0):
    """By brood year: the spawners, and the returns so far at each age."""
    random, table = np.random.default_rng(seed), {}
    for year in BROODS:
        strength = random.lognormal(0, 0.6)
        returns = {age: round(mean * strength * random.lognormal(0, 0.25)) for age, (_, mean) in AGES.items()}
        known = {age: fish for age, fish in returns.items() if year + AGES[age][0] <= LAST_RUN}
        table[year] = round(random.lognormal(10.8, 0.4)), known
    return table


def body(unknown=None, seed=0):
    """Rows of year, spawners, the ages, their sum so far and returns per spawner."""
    return [
        [year, spawners, *(fish.get(age, unknown) for age in AGES), sum(fish.values()), sum(fish.values()) / spawners]
        for year, (spawners, fish) in broods(seed).items()
    ]


def runs():
    """By return year, the last of which is to be forecast."""
    random = np.random.default_rng(5)
    index, sst = random.uniform(1, 5, 16).round(2), random.normal(8, 0.5, 16).round(2)
    harvest = np.exp(2 + 0.4 * index + random.normal(0, 0.2, 16)).round(1).tolist()
    rows = zip(range(2007, 2023), [*harvest[:-1], None], index.tolist(), sst.tolist(), strict=True)
    return [["Year", "Harvest", "CPUE", "SST"], *map(list, rows)]


def write(path, rows=(), merged=(), **sheets):
    """A CSV file or a workbook. Text that starts with # is an error that a formula gave."""
    if path.suffix == ".csv":
        path.write_text(to_csv(rows), "utf-8")
        return path
    with xlsxwriter.Workbook(path) as book:
        for name, cells in (sheets or {"Data": rows}).items():
            sheet = book.add_worksheet(name)
            for area in merged:
                sheet.merge_range(area, None)
            for down, row in enumerate(cells):
                for right, cell in enumerate(row):
                    if str(cell).startswith("#"):
                        sheet.write_formula(down, right, "=1/0", None, cell)
                    else:
                        sheet.write(down, right, cell)
    return path


class Imported(NamedTuple):
    rows: list
    year: str
    response: str
    terms: list
    sources: Sources

    def __getitem__(self, heading):
        """The values that the column has, by year."""
        at, year = self.rows[0].index(heading), self.rows[0].index(self.year)
        return {row[year]: row[at] for row in self.rows[1:] if row[at] is not None}

    def told(self, level="warning"):
        return "\n".join(str(one) for one in self.sources.report.messages if one.level == level)


def imported(*paths, **settings):
    sources = Sources(paths, "forecast", Report())
    draft = new.gather(sources, [Assignment.parse(f"forecast_{name}={text}") for name, text in settings.items()]).draft
    terms = [row[1] for row in draft.rows[layout.MODELS.name][1:]]
    return Imported(draft.rows[layout.DATA.name], *draft[layout.YEAR], *draft[layout.RESPONSE], terms, sources)
