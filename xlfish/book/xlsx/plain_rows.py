"""Rows whose cells hold only numbers and plain text, matched whole. This is what makes long tables quick."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from xlfish.book.xlsx.text import unescape
from xlfish.cells import Cell, column_letters

MANY, FARTHEST = 200, 100  # a pattern pays for itself over this many rows, and up to this column
_STYLE = r'(?: s="\d++")?+'
_CONTENT = r'(?:(?: t="[sn]")?+><v>[^<]++</v></c>| t="inlineStr"><is><t xml:space="preserve">[^<]++</t></is></c>|/>)'


@cache
def row_pattern(columns: range, for_styles: bool) -> re.Pattern[str]:
    """Its groups are the contents of these columns' cells; or else their styles, between what lies on each side."""
    letters = [column_letters(column) for column in range(1, columns.stop)]
    cell = f"({_STYLE}){_CONTENT}" if for_styles else f"{_STYLE}({_CONTENT})"
    ours = "".join(rf'(?:<c r="{one}\d++"{cell})?+' for one in letters[columns.start - 1 :])
    before = rf'(?:<c r="(?:{"|".join(letters[: columns.start - 1]) or "(?!)"})\d++"{_STYLE}{_CONTENT})*+'
    after = rf'(?:<c r="(?!(?:{"|".join(letters)})\d).*)?'
    return re.compile(f"({before}){ours}({after})" if for_styles else before + ours + after, re.S)


class Values(dict[str | None, Cell]):
    """By a cell's content, as the pattern gives it. Each is read once, and equal cells share their memory."""

    def __init__(self, shared_strings: Callable[[], Sequence[str]]) -> None:
        super().__init__({None: None, "/>": None})
        self._shared_strings = shared_strings

    def __missing__(self, content: str) -> Cell:
        value: Cell
        if content.startswith(' t="i'):
            value = unescape(content[content.index('e">') + 3 : -len("</t></is></c>")])
        else:
            stored = content[content.index("<v>") + 3 : -len("</v></c>")]
            value = (self._shared_strings()[int(stored)] or None) if content.startswith(' t="s') else float(stored)
        self[content] = value
        return value
