"""Making a workbook in the place of another, with all that is the user's in it: Rebuild, Add a year and the like."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from xml.parsers.expat import ExpatError

from xlfish.actions import ADD_YEAR, METHODS, Action, Method
from xlfish.book.file import FunctionLoader
from xlfish.book.layout import Name, Value
from xlfish.book.protocol import Book, OnlyAsSaved
from xlfish.book.xlsx.editing import Editable
from xlfish.catalogue import names_of
from xlfish.kit.building.account import ON_SHOW, Account, Accounting, accounting, messages_of
from xlfish.kit.carrying.carrier import Carrier
from xlfish.kit.carrying.earlier_notes import earlier_notes
from xlfish.kit.carrying.moves import Moves
from xlfish.kit.carrying.new_year_page import add_new_year, still_awaited
from xlfish.kit.carrying.owners import Side
from xlfish.kit.importing.edits import ImportSheet, has_import
from xlfish.kit.importing.next_year import NextYear, NothingNew
from xlfish.kit.importing.sources import Sources
from xlfish.kit.record import RUNS
from xlfish.kit.running.new_year import SHEET, Revision, require_filled
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Message, Report, XlfishError, count, listing

MOST_TOLD = 4  # of a table's revisions


class _Unhurried(Report):
    """It passes over the warnings that a year is empty, when that is what was asked for."""

    def __init__(self, year: int) -> None:
        super().__init__()
        self._of_year = re.compile(rf"[\[,](?:{year}|{year + 1})[,\]]")

    def add(self, message: Message) -> None:
        if not self._of_year.search(message.place):
            super().add(message)


def remake(
    workspace: Workspace, action: Action, method: Method, files: Sources | None, functions: FunctionLoader
) -> Outcome:
    """`files` are for Add a year."""
    old, adding = file_of(workspace.ranges.book, workspace.report), None
    if action is ADD_YEAR:
        adding = _from_files(workspace, method, files) if files else None
        files = files if adding else None
        adding = adding or _next_year(workspace, method, None)
    is_emptied = _leaves_data(workspace, method) and action.name != "statespace"
    building = workspace.reporting_to(_Unhurried(adding.year) if adding and not files else Report())
    building.report.extend(workspace.report)
    kept = None if is_emptied or action.name == "statespace" else _carried_account(building, method)
    try:
        with accounting(kept, [] if is_emptied else earlier_notes(Editable(old))):
            outcome = action.function(method)(building)
    finally:
        workspace.report.extend(building.report)
    assert outcome.new_workbook is not None
    lines = [f"The new workbook has the year {adding.year}."] if adding else [*outcome.lines]
    if adding and files:
        lines += _told(adding.revisions)
    workbook, said = carry(old, outcome.new_workbook, action.name, lines[0], workspace.report, functions, adding)
    return Outcome([*lines, *said], workbook)


def file_of(book: Book, report: Report) -> bytes:
    try:
        return book.to_bytes()
    except OnlyAsSaved as error:
        report.warn(error.text)
        return error.saved


def _from_files(workspace: Workspace, method: Method, files: Sources) -> NextYear | None:
    """Those of the Import sheet need not have the new year."""
    told = Report()
    try:
        adding = _next_year(workspace.reporting_to(told), method, files)
    except XlfishError as error:
        if not files.is_optional:
            raise
        workspace.amended.clear()
        tell = workspace.report.note if isinstance(error, NothingNew) else workspace.report.warn
        tell(f"The files on the Import sheet were not used. {error}")
        return None
    for report in (files.report, told):
        workspace.report.extend(report)
    return adding


def _next_year(workspace: Workspace, method: Method, files: Sources | None) -> NextYear:
    taker = METHODS[files.method] if files else method
    if not files:
        for prefix in METHODS:
            require_filled(workspace, prefix)
    adding = NextYear(workspace)
    for switch in _switches(workspace, method):
        adding.set(switch, "yes")
    gather = partial(_gather, taker, files) if files else None
    method.module("inputs.next_year").add_year(adding, gather)
    if files:
        workspace.report.note(f"Add a year took {adding.year} from {listing([path.name for path in files.given])}.")
    return adding


def _gather(method: Method, files: Sources, settings: Sequence[object]) -> object:
    return method.module("new").gather(files, settings)


def _told(revisions: Sequence[Revision]) -> list[str]:
    if not revisions:
        return ["The files revised no old value."]
    lines = [f"The files revised {count(len(revisions), 'old value')}, which the sheet {SHEET} lists."]
    for name in dict.fromkeys(one.name for one in revisions):
        own = [f"{one.where} from {_brief(one.old)} to {_brief(one.new)}" for one in revisions if one.name == name]
        more = f"; and {len(own) - MOST_TOLD:,} more" if len(own) > MOST_TOLD else ""
        lines.append(f"  {name.name}: {'; '.join(own[:MOST_TOLD])}{more}.")
    return lines


def _brief(cell: object) -> str:
    return f"{cell:.8g}" if isinstance(cell, float) else str(cell or "blank")


def carry(
    old: bytes,
    new: bytes,
    action: str,
    headline: str,
    report: Report,
    functions: FunctionLoader = dict,
    adding: NextYear | None = None,
) -> tuple[bytes, list[str]]:
    """The new workbook with the user's part of the old one in it, and what there is to say."""
    try:
        declared = declared_in(old, new)
        after = Side(new, declared)
        before = Side(old, declared, after)
        moves = Moves(before, after, bool(adding), adding.yearly if adding else ())
        carrier = Carrier(moves, report, functions)
        said = [carrier.carry()]
        awaited = adding.awaited if adding else still_awaited(before, declared)
        if add_new_year(after, awaited, adding.revisions if adding else []):
            said.insert(0, f"Fill in the empty cells that the sheet {SHEET} lists, and then press Fit.")
        elif adding:
            said.insert(0, "Press Fit there.")
        return carrier.finish(action, headline), [line for line in said if line]
    except (ExpatError, ValueError) as error:
        raise XlfishError(
            "A part of this workbook cannot be read, so what is yours in it cannot be carried over. Open it in Excel, "
            "save it, and try again."
        ) from error


def declared_in(*workbooks: bytes) -> dict[str, Name]:
    prefixes = {one.name.lower().partition("_")[0] for data in workbooks for one in Editable(data).definitions}
    names = [name for method in METHODS.values() if method.name in prefixes for name in method.names]
    return {name.name: name for name in (*names, *ON_SHOW, RUNS)}


def _switches(workspace: Workspace, method: Method) -> list[Value]:
    named = (one for one in names_of(method) if isinstance(one, Value) and one.name.endswith("_keep_data"))
    return [one for one in named if workspace.has(one)]


def _leaves_data(workspace: Workspace, method: Method) -> bool:
    own = [one for one in _switches(workspace, method) if one.name.startswith(f"{method.name}_")]
    return any(Reader(workspace, Report()).text(one) == "no" for one in own)


def _carried_account(workspace: Workspace, method: Method) -> Accounting | None:
    """A rebuilt workbook can be imported again."""
    with suppress(XlfishError):  # Rebuild is the cure for a damaged workbook
        if has_import(workspace.ranges.book):
            account = ImportSheet(workspace.reporting_to(Report())).account

            def with_messages() -> Account:
                messages = [*(row[:3] for row in account.messages), *messages_of(workspace.report)]
                messages = [row for row in messages if not row[2].startswith("Before Fit")]  # the next fit tells
                return account._replace(messages=[*dict.fromkeys(messages)])

            return Accounting(with_messages, names_of(method))
    return None
