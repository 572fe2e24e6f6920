"""Finding again the files that a workbook lists.

The list may be a stranger's. Merely asking whether a file on a share exists sends the user's login to its
server, so only shares that the user has imported from are touched.
"""

import ntpath
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, NamedTuple

from xlfish import log
from xlfish.formats.places import Place
from xlfish.kit.importing.sources import FRAME
from xlfish.report import Report, XlfishError

_SHARE = re.compile(
    r"\\\\[?.]\\unc\\[^\\]*\\?[^\\]*|\\\\[^\\]*\\?[^\\]*|\\\?\?.*"
    r"|(\\system\\volumes\\data)?\\(net|network\\servers|afs|smb)\\[^\\]*"  # which mount a host on a first look
)
_WEB = re.compile(r"\w{2,}:")


if TYPE_CHECKING:  # it loads xlwings
    from xlfish.book.open_books import OpenBook


class Surroundings(NamedTuple):
    """Of the workbook that is imported again."""

    folder: Path | None = None
    open_books: "Callable[[str], Iterable[OpenBook]]" = lambda name: ()  # in Excel, by name


def share_of(address: str) -> str:
    match = _SHARE.match(ntpath.normpath(address).lower())
    return match[0] if match else ""


def _known_shares() -> list[str]:
    with suppress(OSError, UnicodeError):
        return (log.home() / "shares.txt").read_text("utf-8").splitlines()
    return []


def remember_shares(paths: Iterable[Path]) -> None:
    """Of files that the user has chosen."""
    known = _known_shares()
    if new := {share_of(os.path.abspath(path)) for path in paths} - {"", *known}:  # noqa: PTH100
        with suppress(OSError):
            log.home().mkdir(parents=True, exist_ok=True)
            (log.home() / "shares.txt").write_text("\n".join([*known, *sorted(new)]), "utf-8")


class Finder:
    def __init__(self, surroundings: Surroundings, report: Report) -> None:
        self._folder, self._open_books, self._report = *surroundings, report
        self._shares = {"", share_of(str(self._folder or "")), *_known_shares()}

    def find(self, address: str, origin: str, spare: Path) -> tuple[Path, str]:
        """The path to read, and the address to list. A copy of an open workbook goes into the folder `spare`."""
        name = PureWindowsPath(address).name
        file = name if self._at(address) or self._beside(address) else Place.parse(name).file
        address, part = address.removesuffix(name[len(file) :]), name[len(file) :]
        books = [*self._open_books(file)]
        same = [book for book in books if book.address.casefold() == address.casefold()]
        if not (same and (path := self._copied(same[0], spare))):
            path, address = self._on_disk(address, [] if same else books, origin, spare)
        return Path(f"{path}{part}"), address + part

    def _on_disk(self, address: str, books: "list[OpenBook]", origin: str, spare: Path) -> tuple[Path, str]:
        listed, beside = self._at(address), self._beside(address)
        if path := listed or beside:
            if not listed:
                self._report.warn(f"{address} is out of reach, so {path} was read instead.")
            elif beside and not beside.samefile(listed):
                self._report.warn(f"{listed} was read, and not {beside}. If that is wrong, correct the path.")
            for book in books:
                if (is_it := book.is_at(path)) is None:
                    self._report.warn(f"{path} was read as last saved, and not as it may stand in Excel.")
                elif is_it:
                    return self._copied(book, spare) or path, str(path)
            return path, str(path)
        if books and (copy := self._copied(books[0], spare)):
            self._report.warn(f"{address} is out of reach, so the open workbook {books[0].address} was read instead.")
            return copy, books[0].address
        raise XlfishError(self._why_not(address), origin)

    def _copied(self, book: "OpenBook", spare: Path) -> Path | None:
        spare /= PureWindowsPath(book.address).parent.name.strip(".") or "open"  # which tells namesakes apart
        return book.copy_to(spare)

    def _at(self, address: str) -> Path | None:
        if _WEB.match(address) or share_of(address) not in self._shares:
            return None
        with suppress(OSError, ValueError):
            path = Path(os.path.normpath(self._folder / address if self._folder else address))
            if path.is_absolute() and share_of(str(path)) in self._shares and (path.is_file() or path.is_dir()):
                return path
        return None

    def _beside(self, address: str) -> Path | None:
        """With as much of its old path as is there."""
        parts = PureWindowsPath(address).parts[1:] or (address,)
        found = (self._at("/".join(parts[at:])) for at in range(len(parts)) if ".." not in parts[at:])
        is_own_folder = self._folder and self._folder.name == parts[-1]
        return next(filter(None, found), self._folder if is_own_folder else None)

    def _why_not(self, address: str) -> str:
        if address.endswith(FRAME):
            return (
                f"{address} was a table in a script, and has no file. Run the script again; or save the table as a "
                "CSV file, and enter its path here."
            )
        if _WEB.match(address):
            return f"{address} is on the web, and xlfish fetches nothing. Open it in Excel, and try again."
        if (share := share_of(address)) not in self._shares:
            return (
                f"{address} is on a network share that you have not imported from, so it was not touched. If you "
                f"trust {share}, use Import once on any file there. Or put a copy beside this workbook."
            )
        return f"{address} is not there, nor beside this workbook, nor open in Excel. Correct the path."
