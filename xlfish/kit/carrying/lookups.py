"""A cell of a table whose rows the next run will set out anew, found again by what its row is called."""

import re

from xlfish.cells import Area, as_text
from xlfish.kit.carrying.moves import Moves
from xlfish.kit.carrying.regions import YEAR, NamedRegion
from xlfish.kit.carrying.years import leaving_year

_VERDICTS = ("result", "level")  # a row that starts with one has no name


def lookup(moves: Moves, cell: Area) -> str:
    """Empty if there is no sure one."""
    pair = moves.named_pair(cell)
    if not (pair and pair.awaits_run and cell[3:] == (1, 1) and cell.column in pair.columns):
        return ""
    old, name = pair.old, pair.new.name.name
    if cell.row == old.area.row or (cell.row in pair.rows and old.is_by_size) or not (keys := _keys(old)):
        return ""
    row = old.cells[cell.row - old.area.row]
    if any(row[at] is None or old.area.column + at not in pair.columns for at in keys):
        return ""
    if moves.has_other_years:
        is_worded = any(isinstance(row[at], str) and YEAR.search(as_text(row[at])) for at in keys)
        if is_worded or leaving_year(moves, old) in [row[at] for at in keys]:
            return ""

    def place(at: int) -> int:
        return pair.columns[old.area.column + at] - pair.new.area.column + 1

    own = cell.column - old.area.column
    if len(keys) == 1 and place(keys[0]) == 1 and isinstance(row[keys[0]], str):
        return f'VLOOKUP("{_escaped(row[keys[0]])}",{name},{place(own)},FALSE)'
    if own in keys or not isinstance(row[own], float):
        return ""
    tests = [f"INDEX({name},0,{place(at)}),{_criterion(row[at])}" for at in keys]
    return f"AVERAGEIFS(INDEX({name},0,{place(own)}),{','.join(tests)})"


def _keys(table: NamedRegion) -> list[int]:
    """As few as tell its rows apart, with its year and age. The others may be counts, which a run changes."""
    columns = table.key_columns
    if not columns or table.header[columns[0]] in _VERDICTS:
        return []
    least = max((number for number, at in enumerate(columns, 1) if table.header[at] in ("year", "age")), default=1)
    for number in range(least, len(columns) + 1):
        keys = [tuple(as_text(row[at]).casefold() for at in columns[:number]) for row in table.cells[1:]]
        if len(set(keys)) == len(keys):
            return columns[:number]
    return []


def _escaped(key: object) -> str:
    return re.sub(r"[~*?]", r"~\g<0>", str(key)).replace('"', '""')


def _criterion(key: object) -> str:
    return as_text(key) if isinstance(key, float) else f'"={_escaped(key)}"'
