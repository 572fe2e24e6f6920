"""What a ribbon click does in Python. Whatever happens, it ends in one plain message."""

import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from threading import Event
from typing import Any

from xlfish import actions, log, running
from xlfish.addin import ADDIN_NAME, OSASCRIPT, escape
from xlfish.addin.request import Request, folder_for, open_new
from xlfish.book import disk, live
from xlfish.book.folders import save_files
from xlfish.catalogue import in_words
from xlfish.cells import Area
from xlfish.kit.running.new_year import SHEET as NEW_YEAR
from xlfish.process import short_lived
from xlfish.report import Report, XlfishError, count

STOP, WARNING, INFORMATION = 16, 48, 64  # the icons of VBA's MsgBox
MOST_LETTERS = 1000  # that a MsgBox shows
MOST_WARNINGS = 3
TIMED_OUT = -1712  # an Apple event's error


class Cancelled(Exception):
    pass


class StatusBar:
    """Shows progress, and stops the work if Esc has been pressed."""

    def __init__(self, app: Any, cancelled: Event) -> None:
        self._app, self._cancelled, self._shown_at = app, cancelled, -1.0

    def __call__(self, work: str, done: int, total: int) -> None:
        if self._cancelled.is_set():
            raise Cancelled
        if time.monotonic() - self._shown_at > 0.25:
            self._app.status_bar = f"xlfish: {work}, {done:,} of {total:,}. Press Esc to cancel."
            self._shown_at = time.monotonic()


def main(tag: str) -> None:
    with short_lived():
        try:
            app = live.calling_excel(sys.argv)
            if request := app.macro(f"{ADDIN_NAME}!XlfishRequest")(tag):  # none, if the add-in has given this run up
                _tell(app, *respond(app, tag, Request.parse(request)))
        except Exception as error:  # Excel itself is out of reach, so it cannot show the message
            _tell_without_excel(_explain(error))


def _tell(app: Any, text: str, icon: int) -> None:
    """The add-in then puts back the status bar and the calculation mode, and shows the message."""
    try:
        app.macro(f"{ADDIN_NAME}!XlfishTell")(text if len(text) <= MOST_LETTERS else f"{text[:MOST_LETTERS]}...", icon)
    except Exception as error:
        if getattr(error, "errornumber", None) != TIMED_OUT:  # a Mac's Excel answers only once the user has read it
            raise


def _tell_without_excel(text: str) -> None:
    if sys.platform == "darwin":
        script = ["-e", "on run argv", "-e", 'display alert "xlfish" message (item 1 of argv)', "-e", "end run"]
        shown = subprocess.run([OSASCRIPT, *script, text], capture_output=True, text=True, check=False)
        if shown.returncode == 0:
            return
        log.log(XlfishError(f"The alert could not be shown: {shown.stderr}"))
    raise SystemExit(text)  # the add-in shows what Python wrote to standard error


def _explain(error: Exception) -> str:
    if known := error if isinstance(error, XlfishError) else live.explained(error):
        log.log(error)
        return str(known)
    return log.unexpected(error)


def respond(app: Any, tag: str, request: Request) -> tuple[str, int]:
    """Do what the button stands for. Returns the message and its icon."""
    report = Report()
    try:
        with escape.watching(app.hwnd) as cancelled:
            lines = _do(app, tag, request, report, StatusBar(app, cancelled))
    except Cancelled:
        return "Cancelled. Nothing of the unfinished work was written.", INFORMATION
    except Exception as error:
        if isinstance(error, XlfishError) and request.book and (area := Area.parse(error.place)):
            with suppress(Exception):  # its sheet may be hidden
                live.LiveBook(app.books[request.book]).select(area)
        return in_words(_explain(error)), STOP
    warnings = [str(warning) for warning in report.warnings]
    if len(warnings) > MOST_WARNINGS:
        warnings[MOST_WARNINGS:] = [f"... and {count(len(warnings) - MOST_WARNINGS, 'more warning')}."]
    shown = [line.strip() for line in lines if not line.lstrip().startswith("passed")]
    is_doubtful = warnings or any(line.startswith("FAILED") for line in shown)
    return in_words("\n\n".join([*shown, *warnings])), WARNING if is_doubtful else INFORMATION


def _do(app: Any, tag: str, request: Request, report: Report, progress: StatusBar) -> Sequence[str]:
    if tag == "help":
        from xlfish.addin.manual import show_manual

        show_manual()
        return []
    if (action := actions.ACTIONS.get(tag.removesuffix("_from"))) and action is not actions.IMPORT_AGAIN:
        return _act(app, action, request, report, progress)
    from xlfish.addin.making import Maker

    maker = Maker(app, request, report, progress)
    if tag == "selftest":
        from xlfish.addin.selftest import self_test

        summary, workbook = self_test(app, progress)
        return [summary, open_new(app, request, workbook, "self-test")]
    verb, _, method = tag.partition("_")
    ways = {"new": maker.example, "empty": maker.empty, "import": maker.from_files, "active": maker.from_active}
    return [maker.again() if action else ways[verb](method)]


def _act(app: Any, action: actions.Action, request: Request, report: Report, progress: StatusBar) -> Sequence[str]:
    book = live.LiveBook(app.books[request.book])
    with book.working(), ExitStack() as stack:
        try:
            files, selected = None, book.selected() if action.takes_cell else None
            if action is actions.ADD_YEAR:
                from xlfish.addin.making import Maker

                files = stack.enter_context(Maker(app, request, report, progress).year_files(book))
            outcomes = list(running.perform(book, action, report, progress, selected, files))
        except XlfishError as error:
            running.record_failure(book, action, error)
            raise
    lines = [line for outcome in outcomes for line in outcome.lines]
    for outcome in outcomes:
        if outcome.new_workbook:
            name = running.name_for(request.book, action)
            lines.append(
                open_new(
                    app,
                    request,
                    outcome.new_workbook,
                    name,
                    request.folder,
                    NEW_YEAR if action is actions.ADD_YEAR else "",
                )
            )
        if outcome.files:
            folder = disk.free_path(folder_for(request.folder) / f"{Path(request.book).stem}-export")
            lines.append(save_files(folder, outcome.files))
    return lines
