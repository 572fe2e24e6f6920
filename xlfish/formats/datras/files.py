"""The text of exchange files, whether plain or zipped."""

import csv
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from xlfish.cells import Rows, as_text
from xlfish.formats import tables, text
from xlfish.report import Progress, Report, XlfishError

MOST_UNPACKED_BYTES = 2**29  # of one zip; a year of the North Sea survey is 2^24
FIRST_BYTES = 2**15
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError, OverflowError)


class Sheet(NamedTuple):
    """Records that are in a spreadsheet, as a line for each row."""

    label: str
    text: str

    @classmethod
    def of(cls, label: str, rows: Rows) -> "Sheet":
        output, width = io.StringIO(), max(map(len, rows), default=0)
        lines = ([*(" ".join(as_text(cell).split()) for cell in row), *[""] * (width - len(row))] for row in rows)
        csv.writer(output, lineterminator="\n").writerows(lines)
        return cls(label, output.getvalue())


Origins = Sequence[Path | Sheet]


def candidates(paths: Sequence[Path]) -> dict[Path, bool]:
    """The files that may hold records, and whether each was named outright."""
    suffixes = (".zip", *tables.TEXT_SUFFIXES)
    return {path: named for path, named in tables.list_files(paths).items() if named or path.suffix.lower() in suffixes}


def texts(paths: Origins, report: Report, progress: Progress) -> Iterator[tuple[str, str, bool]]:
    """The name and text of each file, one at a time, and whether it was named outright."""
    yield from ((*sheet, True) for sheet in paths if isinstance(sheet, Sheet))
    files = candidates([path for path in paths if isinstance(path, Path)])
    names = [path.name for path in files]
    for done, (path, named) in enumerate(files.items()):
        progress("Reading DATRAS files", done, len(files))
        label = path.name if names.count(path.name) == 1 else str(path)
        data = tables.read_bytes(path)
        zipped = data.startswith(b"PK\x03\x04") or path.suffix.lower() == ".zip"
        for name, contents in _unzip(data, label) if zipped else [(label, data)]:
            yield name, _decode(contents, name, report), named and not zipped
    progress("Reading DATRAS files", len(files), len(files))


def beginnings(path: Path) -> list[str]:
    """The start of the file, or of each CSV in it if it is a zip: enough for a header, in any encoding."""
    try:
        with path.open("rb") as file:
            starts = [file.read(FIRST_BYTES)]
    except OSError as error:
        raise XlfishError(f"{path.name} cannot be read ({error.strerror}).") from error
    if path.suffix.lower() == ".zip":
        try:
            with zipfile.ZipFile(path) as archive:
                names = [name for name in archive.namelist() if _is_table(PurePosixPath(name))]
                starts = [archive.open(name).read(FIRST_BYTES) for name in names[: tables.MOST_FILES]]
        except _DAMAGE as error:
            raise _damaged(path.name, error) from error
    elif tables.is_binary(starts[0]):
        return []
    return [re.sub(r"\r\n?", "\n", start.replace(b"\0", b"").decode("ascii", errors="ignore")) for start in starts]


def _damaged(label: str, error: Exception) -> XlfishError:
    return XlfishError(f"{label} is cut short, damaged or locked ({error}). Download it again.")


def _unzip(data: bytes, label: str) -> Iterator[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if _is_table(PurePosixPath(member.filename))]
            if not members:
                raise XlfishError(f"{label} holds no CSV file. Give the zip as DATRAS delivers it, or the CSV itself.")
            if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
                raise XlfishError(
                    f"{label} unpacks to over {MOST_UNPACKED_BYTES >> 20} MB, which is the limit. "
                    "Download fewer years at a time."
                )
            for member in members:
                with archive.open(member) as file:
                    contents = file.read(member.file_size + 1)
                yield (label if len(members) == 1 else f"{label}, {member.filename}"), contents
    except _DAMAGE as error:
        raise _damaged(label, error) from error


def _is_table(member: PurePosixPath) -> bool:
    return member.suffix.lower() == ".csv" and not member.name.startswith(".")


def _decode(data: bytes, label: str, report: Report) -> str:
    if data.isascii() and b"\0" not in data and b"\x1a" not in data:  # as downloaded; this way is much faster
        plain = data.replace(b"\r", b"")
        if len(data) - len(plain) in (0, plain.count(b"\n")):
            return plain.decode("ascii")
    return text.decode(data, label, report)
