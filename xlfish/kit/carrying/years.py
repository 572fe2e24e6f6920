"""Which of our cells mean something else once the workbook is for another year."""

from collections.abc import Hashable

from xlfish.cells import Area, as_text
from xlfish.kit.carrying.blocks import BlockPair
from xlfish.kit.carrying.moves import Moves
from xlfish.kit.carrying.regions import YEAR, NamedRegion, spelt


def _years(table: NamedRegion) -> list[float]:
    columns = [at for at in table.key_columns if table.header[at] == "year" or not (table.table and table.table.fields)]
    cells = (row[at] for at in columns for row in table.cells[1:])
    return [cell for cell in cells if isinstance(cell, float) and _is_year(as_text(cell))]


def leaving_year(moves: Moves, table: NamedRegion) -> float:
    """The first year of results that start later than the data, as a projection does. Otherwise 0."""
    if not (table.grows and (own := _years(table))):
        return 0
    inputs = [one for one in moves.old.regions.values() if one.table and one.name.role == "input"]
    starts = [min(years) for one in inputs if (years := _years(one))]
    return min(own) if starts and min(own) > min(starts) else 0


def is_of_the_year(moves: Moves, region: NamedRegion, area: Area | None = None) -> bool:
    """Whether it is a setting of one year, or results that do not say which year they are of."""
    name = region.name
    if name.role in ("input", "internal"):
        if region.table or name.role == "internal":
            return False
        pair = moves.named.get(name.name)
        return name.name in moves.yearly or bool(pair and _spelt(pair.old) != _spelt(pair.new))
    if not region.table:
        return not name.name.endswith("_status")
    rows = [key for key, at in region.rows.items() if at > region.area.row and (not area or at in area.rows)]
    return "year" not in region.columns and (not area or any(not YEAR.search(str(key)) for key in rows))


def _spelt(setting: NamedRegion) -> list[str]:
    return [spelt(cell) for cell in setting.cells[0]]


def moves_on(moves: Moves, area: Area) -> bool:
    """Whether these cells of the old workbook hold any such thing."""
    old = moves.old
    if not moves.has_other_years or area.sheet not in old.sheets:
        return False
    if any(is_of_the_year(moves, one, area) for one in old.regions_on(area.sheet) if one.area.overlaps(area)):
        return True
    page = old.book.sheet(area.sheet)
    blocks = [pair.old for pair in moves.pairs_on(area.sheet) if isinstance(pair, BlockPair)]
    for spot in old.cells_on(area.sheet).ours & page.formulas.keys():
        is_read = spot[0] in area.rows and spot[1] in area.columns
        if is_read and (area[3:] == (1, 1) or isinstance(page.value(*spot), float)):
            keys = [(one.labels[spot[0]], one.headings[spot[1]]) for one in blocks if spot in one.formulas]
            if not (_is_year(tuple(keys)) or _is_year(as_text(page.value(*spot)))):
                return True
    return False


def _is_year(key: Hashable) -> bool:
    return any(map(_is_year, key)) if isinstance(key, tuple) else isinstance(key, str) and bool(YEAR.fullmatch(key))
