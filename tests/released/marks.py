"""Write the marks of the workbooks that have no record of their own: python -m tests.released.marks BOOK.xlsx...

Give it workbooks as the releases made them, with nothing added, and for as many kinds of data as can be had.
Releases since then record their own, so this need not be run again.
"""

import sys
import textwrap
from pathlib import Path

from xlfish.book.marks import LETTERS, exact_mark, mark, sketches
from xlfish.cells import as_text
from xlfish.kit.carrying.earlier_notes import noted_cells
from xlfish.kit.carrying.owners import RELEASED, Side
from xlfish.kit.carrying.sorting import kinds_of_formula
from xlfish.remaking import declared_in


def marks_in_file(data):
    side = Side(data, declared_in(data))
    yield from (mark("name", name) for name in side.names)
    yield from map(exact_mark, side.book.looks.colours)
    for name in side.book.worksheets:
        yield mark("sheet", name)
        sheet, noted = side.book.sheet(name), noted_cells(side.book, name)
        if name in side.machinery and side.book.is_hidden(name):
            continue
        blocks = [block for block, _ in side.guarded.get(name, [])]
        loose = [sheet.formulas[spot] for spot in side.cells_on(name).loose if spot in sheet.formulas]
        texts = [one.text for one in loose if not any(one.area.overlaps(block) for block in blocks)]
        kinds = ["unguarded"] if side.guarded else kinds_of_formula(sheet)
        yield from (mark(kind, one) for kind in kinds for one in set(sketches(texts)))
        for spot in side.cells_on(name).loose:
            if spot not in noted and spot not in sheet.formulas:
                text = as_text(sheet.value(*spot))
                yield from (mark("text", one) for one in (text, *side.without_surveys(text)) if one != "*")


if __name__ == "__main__":
    marks = sorted({one for path in sys.argv[1:] for one in marks_in_file(Path(path).read_bytes())})
    RELEASED.write_text("\n".join(textwrap.wrap("".join(marks), 14 * LETTERS)) + "\n", encoding="ascii")
