"""Short codes for what the builder writes, by which it is later told from what a user has added.

They say nothing of rows or of tabs, since users insert rows, move blocks and rename sheets.
"""

import re
import zlib
from collections.abc import Collection, Iterable
from typing import Any

from xlfish.book.layout import Value
from xlfish.cells import Cell

WRITTEN = Value("xlfish_written", "internal", "A code for each text, formula, sheet and name that xlfish made.")
LETTERS, MOST_IN_CELL = 8, 4000
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_TEXT_OR_CELL = re.compile(r"""\"[^"]*"|'[^']*'|[$A-Z][$A-Z]{0,4}+\d++(?![\w(.])""")
_STEP = re.compile(r"[A-Z][A-Z.\d]*\(|[-+*/^&]")


def mark(kind: str, text: str) -> str:
    """Texts that differ only in their numbers share one."""
    return f"{zlib.crc32(' '.join([kind, *_NUMBER.sub('#', text).split()]).encode(errors='replace')):0{LETTERS}x}"


def sketches(formulas: Iterable[str]) -> list[str]:
    """The functions and operators of each, which are the same whatever the workbook's size."""
    bare = _TEXT_OR_CELL.sub("", "\0".join(formulas)).split("\0")
    known = {one: " ".join(sorted(set(_STEP.findall(one)) - {"TRUE(", "FALSE("})) for one in set(bare)}
    return [known[one] for one in bare]


def exact_mark(text: str) -> str:
    """Its numbers count, as a colour's must."""
    return mark("colour", text.upper().translate(str.maketrans("0123456789", "ghijklmnop")))


def plain_mark(title: Cell, column: int, value: Cell) -> str:
    """For a word or a number that has no look of ours to tell it by. `title` is that of its sheet."""
    return exact_mark(
        f"{title} {column} {value:.12g}" if isinstance(value, float | int) else f"{title} {column} {value}"
    )


def marks_of(workbook: Any, names: Iterable[str], unguarded: Collection[str], plain: Iterable[str]) -> list[str]:
    """Of an XlsxWriter workbook, as the texts of a few cells. Its guards already tell of most formulas."""
    written = {
        "text": workbook.str_table.string_table,
        "unguarded": set(sketches(unguarded)),
        "formula": unguarded,
        "sheet": [sheet.name for sheet in workbook.worksheets()],
        "name": names,
    }
    marks = sorted({mark(kind, text) for kind, texts in written.items() for text in texts}.union(plain))
    return [" " + "".join(marks[at : at + MOST_IN_CELL]) for at in range(0, len(marks), MOST_IN_CELL)]


def marks_in(text: str) -> set[str]:
    return set(re.findall(rf"[0-9a-f]{{{LETTERS}}}", text))
