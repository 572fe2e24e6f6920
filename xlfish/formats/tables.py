"""The tables in the files and folders that a user points at."""

import io
import os
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from xlfish.cells import Grid
from xlfish.formats import spreadsheets, text
from xlfish.formats.places import Place
from xlfish.report import Report, XlfishError

MOST_FILE_BYTES = 2**28
MOST_FILES = 1000
TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")


def split_place(path: Path) -> tuple[Path, Place]:
    """The file of `BOOK.xlsx#Sheet!A1:K30`, and the place in it. A file's own name may have a # too."""
    place = Place(path.name) if os.path.lexists(path) else Place.parse(path.name)
    return path.with_name(place.file) if place.file != path.name else path, place


def list_files(paths: Sequence[Path]) -> dict[Path, bool]:
    """Each file once, and whether it was named outright and not merely found in a folder."""
    files: dict[Path, bool] = {}
    for path, _ in map(split_place, paths):
        if path.is_dir():
            try:
                inside = sorted(path.iterdir())
            except OSError as error:
                raise XlfishError(f"The folder {path} cannot be read ({error.strerror}).") from error
            for file in inside:
                if file.is_file() and not file.name.startswith((".", "~$")):
                    files.setdefault(file.resolve(), False)
        elif path.exists():
            files[path.resolve()] = True
        else:
            raise XlfishError(f"There is no file or folder {path}.")
    if len(files) > MOST_FILES:
        raise XlfishError(f"That is {len(files):,} files; the limit is {MOST_FILES:,}. Name the ones to read.")
    return files


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_FILE_BYTES:
            raise XlfishError(f"{path.name} is over {MOST_FILE_BYTES >> 20} MB, which is the limit.")
        return path.read_bytes()
    except OSError as error:
        raise XlfishError(f"{path.name} cannot be read ({error.strerror}).") from error


class File(NamedTuple):
    label: str
    data: bytes
    is_named: bool  # outright, and not merely found in a folder or a zip
    picks: tuple[Place, ...] = ()  # the only places in it that are wanted, if it was named with any


def read_files(
    paths: Sequence[Path], is_wanted: Callable[[str, int], bool] = lambda name, size: False, but: Collection[Path] = ()
) -> list[File]:
    """The files, with zips unpacked. Of those not named outright: tables, and what `is_wanted` by name and size."""

    def wanted(name: str, size: int) -> bool:
        return name.lower().endswith(TEXT_SUFFIXES + spreadsheets.SUFFIXES) or is_wanted(name, size)

    places: dict[Path, list[Place]] = {}
    for path, place in map(split_place, paths):
        places.setdefault(path.resolve(), []).append(place)
    files, listed = [], list_files(paths)
    names = Counter(path.name for path in listed)
    for path, is_named in listed.items():
        if path in but:
            continue
        if is_named and path.suffix.lower() == ".zip":
            files += _unpacked(read_bytes(path), path.name, wanted)
        elif is_named or wanted(path.name, path.stat().st_size):
            label = path.name if names[path.name] == 1 else f"{path.parent.name}/{path.name}"
            picks = tuple(place._replace(file=label) for place in places.get(path, ()))
            is_whole = any(not (pick.sheet or pick.area) for pick in picks)
            files.append(File(label, read_bytes(path), is_named, () if is_whole else picks))
    return _told_apart(files)


def _told_apart(files: Sequence[File]) -> list[File]:
    seen: Counter[str] = Counter()
    distinct = []
    for file in files:
        seen[file.label] += 1
        label = file.label if seen[file.label] == 1 else f"{seen[file.label]}/{file.label}"
        distinct.append(file._replace(label=label, picks=tuple(pick._replace(file=label) for pick in file.picks)))
    return distinct


def _unpacked(data: bytes, label: str, wanted: Callable[[str, int], bool]) -> list[File]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            named = [
                (PurePosixPath(entry.filename.replace("\\", "/")).name, entry)
                for entry in archive.infolist()
                if not entry.is_dir()
            ]
            named = [
                (name, entry)
                for name, entry in named
                if not name.startswith((".", "~$")) and wanted(name, entry.file_size)
            ]
            if len(named) > MOST_FILES or sum(entry.file_size for _, entry in named) > MOST_FILE_BYTES:
                raise XlfishError(
                    f"{label} unpacks to over {MOST_FILE_BYTES >> 20} MB or {MOST_FILES:,} files, which are the limits."
                )
            return [File(name, archive.read(entry), False) for name, entry in named]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise XlfishError(f"{label} cannot be unpacked: it is cut short, damaged or has a password.") from error


def is_binary(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def grids_of(files: Sequence[File], report: Report) -> list[Grid]:
    """A grid for each text file and each sheet."""
    grids = []
    for file in files:
        try:
            if file.is_named or file.label.lower().endswith(TEXT_SUFFIXES + spreadsheets.SUFFIXES):
                grids += _read(file.data, file.label, report)
        except XlfishError as error:
            if file.is_named or file.label.lower().endswith(".csv"):
                raise
            report.warn(f"{error} It was passed over.")
    return grids


def read_grids(paths: Sequence[Path], report: Report, but: Collection[Path] = ()) -> list[Grid]:
    return grids_of(read_files(paths, but=but), report)


def _read(data: bytes, label: str, report: Report) -> list[Grid]:
    if is_binary(data):
        return spreadsheets.read_spreadsheet(data, label)
    contents = text.decode(data, label, report)
    if not contents.strip():
        report.warn("This file is empty.", label)
    return [text.split(contents, label)]
