"""An .xls file: the records of [MS-XLS], in a stream of a compound file ([MS-CFB])."""

import struct
from array import array
from collections.abc import Iterator, Sequence

from xlfish.formats.spreadsheets.outline import Outline

_BEGIN, _END, _PASSWORD, _SHEET, _MERGED = 0x809, 0x0A, 0x2F, 0x85, 0xE5
_FORMULA, _BOOLEAN_OR_ERROR, _SEVERAL_NUMBERS = 0x06, 0x205, 0xBD
_VALUES = frozenset((0x203, 0x27E, 0xFD, 0x204, 0xD6))  # two kinds of number and three of text
_RECORD = struct.Struct("<4H")  # kind and length; then, for a cell, its row and column


def outlines(data: bytes) -> list[Outline]:
    stream = _workbook_stream(data) + bytes(_RECORD.size)
    found, at, kind = [], 0, _BEGIN
    is_excel_97 = stream[4:6] == b"\x00\x06"
    while kind != _END:
        kind, length, _, _ = _RECORD.unpack_from(stream, at)
        record, at = stream[at + 4 : at + 4 + length], at + 4 + length
        if kind == _PASSWORD:
            raise ValueError("The records are encrypted.")
        if kind == _SHEET:
            name = record[7 + is_excel_97 :].decode("utf-16-le" if is_excel_97 and record[7] else "latin-1", "replace")
            found.append(_outline(name, stream, int.from_bytes(record[:4], "little")))
    return found


def _outline(name: str, stream: bytes, at: int) -> Outline:
    outline, depth, bottom, right = Outline(name), 0, -1, -1
    unpack, end = _RECORD.unpack_from, len(stream) - _RECORD.size
    while at < end:
        kind, length, row, column = unpack(stream, at)
        at += 4 + length
        if kind in _VALUES:
            pass
        elif kind == _SEVERAL_NUMBERS:
            column += length // 6 - 2
        elif kind == _FORMULA:
            result = stream[at - length + 6 : at - length + 14]
            if result[0] == 2 and result.endswith(b"\xff\xff"):
                outline.add_binary_error(row, column, result[2])
        elif kind == _BOOLEAN_OR_ERROR:
            if stream[at - length + 7] and depth == 1:  # deeper are a chart's copies of its values
                outline.add_binary_error(row, column, stream[at - length + 6])
        else:
            depth += (kind == _BEGIN) - (kind == _END)
            if depth < 1:
                break
            if kind == _MERGED:
                for corners in _RECORD.iter_unpack(stream[at - length + 2 : at]):
                    outline.add_binary_merge(*corners)
            continue
        if row > bottom:
            bottom = row
        if column > right:
            right = column
    outline.height, outline.width = bottom + 1, right + 1
    return outline


def _chain(table: Sequence[int], sector: int) -> Iterator[int]:
    for _ in table:  # a damaged chain may loop
        if sector >= len(table):
            return
        yield sector
        sector = table[sector]


def _workbook_stream(data: bytes) -> bytes:
    shift, directory, small_table, more = struct.unpack_from("<30xH16xI8xI4xI", data)
    size = 512 if shift == 9 else 4096

    def joined(sectors: Iterator[int] | Sequence[int]) -> bytes:
        return b"".join(data[size * (sector + 1) : size * (sector + 2)] for sector in sectors)

    def numbers(block: bytes) -> Sequence[int]:
        return array("I", block[: len(block) // 4 * 4])

    sectors = len(data) // size
    table_sectors = list(numbers(data[76:512]))
    while more < sectors and len(table_sectors) < sectors:
        *listed, more = numbers(joined([more]))
        table_sectors += listed
    table = numbers(joined(table_sectors[:sectors]))[:sectors]
    entries = list(struct.iter_unpack("<64sH50xII4x", joined(_chain(table, directory))))
    streams = {name[: length - 2].decode("utf-16-le", "replace").lower(): rest for name, length, *rest in entries[::-1]}
    start, length = streams.get("workbook") or streams["book"]
    if length >= 4096:
        return joined(_chain(table, start))[:length]
    small = joined(_chain(table, entries[0][2]))
    chain = _chain(numbers(joined(_chain(table, small_table))), start)
    return b"".join(small[64 * sector : 64 * (sector + 1)] for sector in chain)[:length]
