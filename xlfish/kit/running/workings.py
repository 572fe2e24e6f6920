"""Show workings: the sheets that are out of sight."""

from xlfish.kit.record import WORKING
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import XlfishError, count, listing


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
