"""The account that a workbook keeps of its import, and the names that hold it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from xlfish.book import words
from xlfish.book.layout import Name, Table
from xlfish.book.protocol import Book
from xlfish.cells import Area, Cell, Grid, Rows, as_text
from xlfish.kinds import texts
from xlfish.kit.running.finishing import note_rows
from xlfish.kit.running.input_texts import input_texts
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report

PREFIX = "import"  # no method's, so that the ribbon can tell an Import sheet by it
TABLES = Table(
    f"{PREFIX}_tables",
    "input",
    "Each table that Import found, and what it was taken for. Edit it, and press Import again.",
    fields=texts("place", "title", "taken_for", "unit", "why", "columns", "rows"),
    is_open=True,
)
SETTINGS = Table(
    f"{PREFIX}_settings", "input", "What Import again sets, as --set does.", fields=texts("name", "value"), is_open=True
)
FILES = Table(f"{PREFIX}_files", "input", "What Import again reads.", fields=texts("path"), is_open=True)
KEPT = Table(f"{PREFIX}_record", "internal", "How the import left the sheet and the inputs.")
ON_SHOW = (TABLES, SETTINGS, FILES)

Row = tuple[str, ...]
WIDTH = len(TABLES.fields)


class Account(NamedTuple):
    """The first three parts are on the Import sheet, and the others are hidden."""

    tables: Sequence[Row] = ()
    settings: Sequence[Row] = ()
    files: Sequence[Row] = ()
    method: Sequence[Row] = ()
    first_tables: Sequence[Row] = ()  # before the user's edits
    choices: Sequence[Row] = ()  # behind each of those; with no place, for a guess
    first_settings: Sequence[Row] = ()
    targets: Sequence[Row] = ()  # what a table can be taken for
    questions: Sequence[Row] = ()  # a setting, and what it means
    options: Sequence[Row] = ()  # a setting, and one value for it
    messages: Sequence[Row] = ()  # level, place and text
    inputs: Sequence[Row] = ()  # `input_texts` of the workbook as it was imported
    digests: Sequence[Row] = ()  # of the files' contents, in one cell


HIDDEN = Account._fields[len(ON_SHOW) :]


class Accounting(NamedTuple):
    account: Callable[[], Account]  # it is whole only once the data have been gathered
    names: Sequence[Name]  # of the workbook that is being made


ACCOUNTING: ContextVar[Accounting | None] = ContextVar("accounting", default=None)


EARLIER: ContextVar[Sequence[Row]] = ContextVar("earlier", default=())


@contextmanager
def accounting(given: Accounting | None, earlier: Sequence[Row] | None = None) -> Iterator[None]:
    """A workbook that is made in here keeps this account; or with none, the `earlier` messages of its forerunner."""
    token, other = ACCOUNTING.set(given), EARLIER.set(EARLIER.get() if earlier is None else earlier)
    try:
        yield
    finally:
        ACCOUNTING.reset(token)
        EARLIER.reset(other)


def messages_of(report: Report) -> list[Row]:
    return [tuple(map(as_text, row)) for row in note_rows(report)]


def in_words(account: Account, names: Sequence[Name]) -> Account:
    """With labels for names in all that is only read."""

    def worded(rows: Sequence[Row], at: int) -> list[Row]:
        return [(*row[:at], words.in_words(row[at], names), *row[at + 1 :]) for row in rows]

    return account._replace(
        questions=worded(account.questions, 1),
        messages=[*dict.fromkeys(row[:3] for row in worded(worded(account.messages, 1), 2))],
    )


def keep(book: Book, account: Account, names: Sequence[Name], long_blocks: Mapping[Area, Rows] = {}) -> None:
    """Write the hidden parts into a workbook that has just been built. Its long blocks need not be read back."""
    workspace = Workspace(book, Report())
    for table in (name for name in names if isinstance(name, Table) and long_blocks and workspace.has(name)):
        area = workspace.area(table)
        if body := long_blocks.get(area.part(1, 0, area.height - 1, area.width)):
            workspace.digest(table, Grid.on_sheet([table.headings, *body], area))
    account = account._replace(inputs=account.inputs or list(input_texts(workspace, names).items()))
    rows: list[list[Cell]] = [
        [part, *row, *[None] * (WIDTH - len(row))] for part in HIDDEN for row in getattr(account, part)
    ]
    area = workspace.area(KEPT).part(0, 0, len(rows), WIDTH + 1)
    workspace.ranges.edit(area, rows)
    workspace.ranges.move(KEPT.name, area)
    workspace.commit()


def kept(workspace: Workspace) -> Account:
    """The hidden parts, each row of full width."""
    rows = [(*map(as_text, row), *[""] * WIDTH)[: WIDTH + 1] for row in workspace.grid(KEPT).rows]
    return Account(**{part: [row[1:] for row in rows if row[0] == part] for part in HIDDEN})
