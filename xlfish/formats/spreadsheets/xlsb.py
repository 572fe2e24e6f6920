"""An .xlsb file: the records of [MS-XLSB], in the parts of a zip."""

import struct
import zipfile

from xlfish.formats.spreadsheets.outline import Outline, linked_parts

_ROW, _SHEET, _MERGED = 0, 156, 176
# Kinds 1 to 11 are cells that start with their column, and 12 to 18 are cells next to the one before.
_BLANKS, _ERRORS = (1, 12), (3, 11, 14)
_NUMBER = struct.Struct("<I")


def outlines(archive: zipfile.ZipFile) -> list[Outline]:
    workbook, parts = archive.read("xl/workbook.bin"), linked_parts(archive, "workbook.bin")
    found, at = [], 0
    while at < len(workbook):
        kind, start, at = _record(workbook, at)
        if kind == _SHEET and workbook[start + 8 : start + 12] != b"\xff" * 4:  # a sheet of VBA has no part
            link, after = _text(workbook, start + 8)
            found.append(_outline(_text(workbook, after)[0], archive.read(parts[link])))
    return found


def _record(part: bytes, at: int) -> tuple[int, int, int]:
    """Its kind, and where its contents start and end. Kind and length take seven bits a byte."""
    numbers = [0, 0]
    for which in (0, 1):
        for shift in (0, 7, 14, 21):
            numbers[which] |= (part[at] & 127) << shift
            at += 1
            if part[at - 1] < 128:
                break
    return numbers[0], at, at + numbers[1]


def _text(part: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * _NUMBER.unpack_from(part, at)[0]
    return part[at + 4 : end].decode("utf-16-le"), end


def _outline(name: str, part: bytes) -> Outline:
    outline, at, row, column, bottom, right = Outline(name), 0, 0, 0, -1, -1
    number, end = _NUMBER.unpack_from, len(part)
    while at < end:
        kind, length = part[at], part[at + 1]
        if kind < 128 > length:  # as nearly all are
            start = at + 2
            at = start + length
        else:
            kind, start, at = _record(part, at)
        if 0 < kind <= 18:
            column = number(part, start)[0] if kind < 12 else column + 1
            if kind in _BLANKS:
                continue
            if column > right:
                right = column
            if row > bottom:
                bottom = row
            if kind in _ERRORS:
                outline.add_binary_error(row, column, part[start + (8 if kind < 12 else 4)])
        elif kind == _ROW:
            (row,) = number(part, start)
        elif kind == _MERGED:
            outline.add_binary_merge(*struct.unpack_from("<4I", part, start))
    outline.height, outline.width = bottom + 1, right + 1
    return outline
