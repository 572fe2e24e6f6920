"""Importing long lists through `gather`, with no workbook built."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd
from numpy.testing import assert_equal

from tests.support.import_sheet import write_sheets
from xlfish import running
from xlfish.formats.text import to_csv
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.importing.choices import Reading
from xlfish.kit.importing.sources import Sources
from xlfish.report import Report, XlfishError

CASES = Path(__file__).parents[1] / "data" / "import"


class Gathered(NamedTuple):
    tables: dict  # by name, without the method's; None if the import was refused
    refusal: str
    sources: Sources

    def told(self, level):
        return "\n".join(str(message) for message in self.sources.report.messages if message.level == level)

    def has(self, tables):
        """Asserts that it has just these values."""
        assert not self.refusal, self.refusal
        assert_equal(*({name: {key: [*column] for key, column in table.items()} for name, table in some.items()}
                       for some in (self.tables, tables)))  # fmt: skip
        return True


def rows_of(frame):
    return [list(frame.columns), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]


def write(folder, files):
    """Each file is text, a frame, or sheets of frames or rows by name."""
    folder.mkdir()
    for name, contents in files.items():
        if isinstance(contents, dict):
            sheets = {sheet: one if isinstance(one, list) else rows_of(one) for sheet, one in contents.items()}
            write_sheets(folder / name, sheets)
        else:
            text = contents.to_csv(index=False) if isinstance(contents, pd.DataFrame) else contents
            (folder / name).write_text(text, encoding="utf-8")
    return folder


def gather(method, *paths, **settings):
    sources = Sources(paths, method, Report())
    assignments = [Assignment.parse(f"{method}_{name}={value}") for name, value in settings.items()]
    try:
        found = running.WORKBOOKS[method].module("new").gather(sources, assignments)
    except XlfishError as error:
        return Gathered(None, str(error), sources)
    tables = found.tables if method == "survey" else {table: one.values for table, one in found.lists.items()}
    return Gathered({table.name.partition("_")[2]: values for table, values in tables.items()}, "", sources)


def chosen(gathered, edits=None, **settings):
    """Import again with what `look` would print, in which the rows whose place has some text are edited."""
    sources, rows = gathered.sources, [Reading._fields]
    for reading in sources.readings:
        changes = [change for text, change in (edits or {}).items() if text in reading.place]
        rows.append(reading._replace(**changes[0]) if changes else reading)
    (path := sources.given[0].with_name(f"{sources.given[0].name}-look.csv")).write_text(to_csv(rows), encoding="utf-8")
    return gather(sources.method, sources.given[0], path, **settings)
