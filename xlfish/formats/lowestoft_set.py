"""A stock's set of Lowestoft files: which are there, and which of them an index file lists."""

import re
from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from xlfish.cells import Cell, Grid, Rows, as_text
from xlfish.formats import intercatch, lowestoft, tables, text
from xlfish.formats.lowestoft_roles import name_of
from xlfish.formats.places import Place
from xlfish.formats.tables import File
from xlfish.report import Report, XlfishError

MOST_BYTES = 2**22  # far more than any such file
SURVEY_NAMES = ("survey", "surveys", "fleet", "fleets", "tun", "tuning")


class Member(NamedTuple):
    file: File
    text: str
    kind: str  # table, intercatch or fleets
    is_recognised: bool  # by its form, and not only by its name or by being listed
    position: int  # in the index file, or 0


class Absent(NamedTuple):
    """A file that the index file lists, and that is not there."""

    name: str
    position: int
    place: str


class FileSet(NamedTuple):
    members: list[Member]
    indices: list[File]  # more than one, if it is not plain which is meant. Then none is followed
    absent: list[Absent]
    others: list[File]  # not in this format


def text_of(file: File) -> str:
    """Nothing, unless it is a small text file."""
    if tables.is_binary(file.data) or len(file.data) > MOST_BYTES:
        return ""
    try:
        return text.decode(file.data, file.label, Report())
    except XlfishError:
        return ""


def _base(file: File) -> str:
    return PurePath(file.label).name.lower()


def _kind(contents: str) -> str:
    return "intercatch" if intercatch.recognise(contents) else lowestoft.recognise(contents)


def pasted(label: str, sheet: Grid) -> File | None:
    """The file that was pasted into a sheet, line for line. A blank among its numbers is missing."""

    def text(rows: Rows) -> str:
        lines = (" ".join("NA" if cell is None else as_text(cell) for cell in row) for row in map(_trimmed, rows))
        return "\n".join(" ".join(line.split()) for line in lines)

    if not sheet.sheet or lowestoft.recognise(text(sheet.rows[:12])) not in ("table", "fleets"):
        return None
    return File(str(Place(label, sheet.sheet)), text(sheet.rows).encode(), is_named=False)


def _trimmed(row: Sequence[Cell]) -> Sequence[Cell]:
    filled = [at for at, cell in enumerate(row) if cell is not None]
    return row[filled[0] : filled[-1] + 1] if filled else ()


def neighbours(paths: Sequence[Path], files: Sequence[File]) -> list[File]:
    """The rest of the set beside an index file that is named outright."""
    found: list[File] = []
    for path in paths:
        for index in (file for file in files if file.is_named and _base(file) == path.name.lower()):
            if lowestoft.recognise(contents := text_of(index)) != "index":
                continue
            listed = {name.lower() for _, name in lowestoft.read_index(contents)}
            for file in tables.read_files([path.resolve().parent], lambda _, size: size <= MOST_BYTES):
                same = [one for one in (*files, *found) if _base(one) == _base(file)]
                is_wanted = _base(file) in listed or lowestoft.recognise(text_of(file)) in ("table", "fleets")
                if is_wanted and all(one.data != file.data for one in same):
                    found.append(file._replace(label=f"{path.resolve().parent.name}/{file.label}") if same else file)
    return found


def find_set(files: Sequence[File]) -> FileSet:
    texts = {file: text_of(file) for file in files}
    kinds = {file: _kind(contents) for file, contents in texts.items()}
    indices = _best_indices({file: texts[file] for file in files if kinds[file] == "index"})
    found, positions = FileSet([], indices, [], []), {}
    for position, (line, name) in enumerate(lowestoft.read_index(texts[indices[0]]) if len(indices) == 1 else (), 1):
        if same := [file for file in files if _base(file) == name.lower()]:
            positions[min(same, key=lambda file: kinds[file] == "intercatch")] = position
        elif name.strip("*"):
            found.absent.append(Absent(name, position, f"{indices[0].label}, line {line}"))
    for file, kind in kinds.items():
        role, stem = name_of(file.label).role, PurePath(_base(file)).stem
        if kind == "index":
            continue
        if kind or file in positions or (_base(file).endswith(".dat") and (role or stem in SURVEY_NAMES)):
            named = "fleets" if not role and re.search("surv|fleet|tun", stem) else "table"
            found.members.append(Member(file, texts[file], kind or named, bool(kind), positions.get(file, 0)))
        else:
            found.others.append(file)
    return found


def _best_indices(texts: dict[File, str]) -> list[File]:
    """Those that list the same files count as one."""
    files = nearest_names([file for file in texts if file.is_named] or [*texts])
    return [*{tuple(name.lower() for _, name in lowestoft.read_index(texts[file])): file for file in files}.values()]


def nearest_names(files: Sequence[File]) -> list[File]:
    """Without the backups, and without those whose name is another's with more words: mo_raw.dat beside mo.dat."""
    names = {file: name_of(file.label) for file in files}
    names = {file: name for file, name in names.items() if not name.is_backup} or names
    return [file for file, name in names.items() if not any(other.rest < name.rest for other in names.values())]
