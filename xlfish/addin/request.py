"""What the add-in tells Python of a click, and where the files that it leads to go."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from xlfish.addin.opening import open_in
from xlfish.book import disk, live
from xlfish.cells import Area


class Request(NamedTuple):
    book: str  # the name of the active workbook, if there is one
    folder: str  # its folder, which may be a web address
    answers: Sequence[str]  # the files that were chosen, or the sizes that were typed
    open_books: Sequence[str] = ()

    @classmethod
    def parse(cls, text: str) -> "Request":
        first, *open_books = text.split("\n")
        book, folder, *answers = first.split("\t")
        return cls(book, folder, answers, open_books)


def documents() -> Path:
    """Where workbooks go that have no other place."""
    folder = Path.home() / "Documents"
    return (folder if folder.is_dir() else Path.home()) / "xlfish"


def folder_for(beside: str) -> Path:
    # A workbook on OneDrive or SharePoint has a web address for a folder, and a new one has none.
    folder = Path(beside) if Path(beside).is_absolute() and disk.can_write_in(Path(beside)) else documents()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def open_new(app: Any, request: Request, workbook: bytes, name: str, beside: str = "", sheet: str = "") -> str:
    """Save it under a free name and open it, at this sheet. Returns what to say of it."""
    path = disk.free_path(folder_for(beside) / f"{name}.xlsx", taken={book.lower() for book in request.open_books})
    disk.save(path, workbook)
    opened = open_in(app, path)
    if sheet:
        with suppress(Exception):  # the workbook is of use whichever sheet is in front
            live.LiveBook(opened).select(Area(sheet, 1, 1))
    return f"The new workbook is {path}. Use Save As to keep it elsewhere."
