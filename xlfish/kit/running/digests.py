"""Short codes that change whenever a block of cells does."""

import hashlib
import zlib
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Context

from xlfish.cells import Cell, CellError, Rows, column_of

_DIGITS = Context(15, ROUND_HALF_UP)  # Excel counts 15, and LibreOffice rounds to them in this way when it saves


def of_input(rows: Rows, is_table: bool) -> str:
    """Every cell counts, and its place. Only a table's empty rows and columns do not."""
    digest = hashlib.sha256()
    kept = list(_filled(rows)) if is_table else rows
    columns = (column_of(kept, at) for at in range(len(kept[0]) if kept else 0))
    for column in _filled(columns) if is_table else columns:
        if bool in set(map(type, column)):  # which a dict would take for 0 or 1
            column = tuple(CellError(str(cell)) if isinstance(cell, bool) else cell for cell in column)
        spelt = {cell: _spelt(cell) for cell in set(column)}
        digest.update(f"{','.join(map(spelt.__getitem__, column))};".encode())
    return digest.hexdigest()[:16]


def _filled(lines: Iterable[Sequence[Cell]]) -> Iterator[Sequence[Cell]]:
    return (line for line in lines if (line and line[0] is not None) or line.count(None) < len(line))


def _spelt(cell: Cell) -> str:
    return repr(to_15_digits(cell) + 0.0) if isinstance(cell, float) else ascii(cell)


def to_15_digits(number: float) -> float:
    return float(_DIGITS.create_decimal(text)) if len(text := repr(float(number))) > 15 else number


def of_result(columns: Sequence[Sequence[Cell]]) -> str:
    """Enough to tell that a result has been typed over: seven digits count, and the rows may be in any order."""
    import numpy as np

    codes = np.zeros((len(columns[0]) if columns else 0, len(columns)), np.uint32)
    for at, column in enumerate(columns):
        if set(map(type, column)) != {float}:
            text: dict[Cell, Cell] = {one: _code(one) for one in set(column) if not isinstance(one, float)}
            column = [text.get(cell, cell) for cell in column]
        with np.errstate(over="ignore"):
            codes[:, at] = (np.array(column, np.float32) + 0).view(np.uint32)
    empty = np.full(len(columns), _code(None), np.float32).tobytes()
    return hashlib.sha256(b"".join(sorted(row for row in map(bytes, codes) if row != empty))).hexdigest()[:16]


def _code(cell: Cell) -> float:
    """For what is not a number, one that seven digits can hold."""
    return float(zlib.crc32(ascii(cell).encode()) >> 8)
