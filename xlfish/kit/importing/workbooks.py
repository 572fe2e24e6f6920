"""xlfish's own workbooks among the files that a user points at."""

from collections.abc import Sequence
from contextlib import suppress

from xlfish.book.file import FileBook
from xlfish.book.layout import FORMAT, FORMAT_VERSION
from xlfish.formats.tables import File, is_binary
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report, XlfishError


def _book(data: bytes, label: str = "") -> FileBook | None:
    with suppress(XlfishError):  # the reader of tables will say what is wrong with it
        if is_binary(data) and (book := FileBook(data, label)).names().get(FORMAT_VERSION.name):
            return book
    return None


def is_ours(file: File) -> bool:
    return is_workbook_of_ours(file.data)


def is_workbook_of_ours(data: bytes) -> bool:
    return _book(data) is not None


def own_workbooks(files: Sequence[File], report: Report) -> tuple[dict[str, Workspace], list[File]]:
    """Those named outright, by name; and the other files. One merely found in a folder is passed over."""
    workbooks, others = {}, []
    for file in files:
        if file.picks or not (book := _book(file.data, file.label)):
            others.append(file)
        elif not file.is_named:
            report.note("This xlfish workbook was passed over. Name it outright to take its results.", file.label)
        else:
            workbooks[file.label] = Workspace(book, report)
            if workbooks[file.label].cell(FORMAT_VERSION) not in range(1, FORMAT + 1):
                raise XlfishError("This workbook is from a newer xlfish. Upgrade xlfish.", file.label)
    return workbooks, others
