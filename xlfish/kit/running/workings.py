"""Show workings: the sheets that are out of sight."""

from collections.abc import Iterator
from contextlib import contextmanager

from xlfish.book.protocol import Book
from xlfish.cells import Area
from xlfish.kit.record import WORKING
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import InputError, Message, XlfishError, count, listing

WAY_THERE = "Press Show workings to see that sheet."


def with_way_there(book: Book, text: str, place: str) -> str:
    """A message, and how to get to its place if that is among the hidden workings."""
    cell = Area.parse(place)
    sheets = {area.sheet for name, area in book.names().items() if name.startswith(WORKING) and area}
    is_hidden = cell and cell.sheet in sheets and book.is_hidden(cell.sheet)
    return f"{text} {WAY_THERE}" if is_hidden and not text.endswith(WAY_THERE) else text


@contextmanager
def showing_the_way(book: Book) -> Iterator[None]:
    """For a refusal that names a cell out of sight."""
    try:
        yield
    except InputError as error:
        told = [Message(one.level, with_way_there(book, one.text, one.place), one.place) for one in error.problems]
        if told == list(error.problems):
            raise
        raise InputError(told) from error
    except XlfishError as error:
        if (text := with_way_there(book, error.text, error.place)) == error.text:
            raise
        raise XlfishError(text, error.place) from error


def workings(workspace: Workspace) -> Outcome:
    """Shows them, unless all are on show: then it hides them."""
    book = workspace.ranges.book
    marked = {name: area.sheet for name, area in book.names().items() if name.startswith(WORKING) and area}
    if not (sheets := [marked[name] for name in sorted(marked, key=lambda name: (len(name), name))]):
        raise XlfishError(
            "This workbook has no hidden workings, because an earlier xlfish made it. Rebuild gives them."
        )
    hidden = [sheet for sheet in sheets if book.is_hidden(sheet)]
    book.set_hidden(hidden or sheets, not hidden)
    if hidden:
        said = f"Now on show, with grey tabs: {listing(hidden, 12)}. Press Show workings again to hide them."
    else:
        said = f"The workings are out of sight again: {count(len(sheets), 'sheet')}."
    return Outcome([said])
