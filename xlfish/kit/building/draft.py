"""The contents of a workbook that is yet to be built."""

from collections.abc import Iterable, Mapping, Sequence

from xlfish.book.layout import Column, Name, Table, Value
from xlfish.cells import Cell, Grid, as_text
from xlfish.formats.records import Heading, Key
from xlfish.kit.running.workspace import Contents

Data = dict[Table, Contents]


class Draft:
    def __init__(self, names: Iterable[Name]) -> None:
        self.awaits_data = False  # see `importing/pasting.py`
        self.rows: dict[str, list[list[Cell]]] = {
            name.name: [list(name.default)] for name in names if isinstance(name, Value)
        }

    def __getitem__(self, value: Value) -> list[Cell]:
        return self.rows[value.name][0]

    def __setitem__(self, value: Value, cells: Sequence[Cell]) -> None:
        self.rows[value.name] = [list(cells)]

    def set_table(
        self,
        table: Table,
        keys: Iterable[Key],
        contents: Mapping[Key, Mapping[Heading, Cell]],
        ages: Iterable[int] = (),
    ) -> None:
        """Lay a table out for these keys and ages, with whatever `contents` has for them."""
        headings: list[Heading] = [*(field.heading for field in table.fields), *(ages if table.by_age else ())]
        self.rows[table.name] = [
            [*(key.heading for key in table.keys), *headings],
            *([*key, *(contents.get(key, {}).get(heading) for heading in headings)] for key in keys),
        ]

    def has(self, name: Name) -> bool:
        return (name.table if isinstance(name, Column) else name).name in self.rows

    def grid(self, name: Name) -> Grid:
        table = name.table if isinstance(name, Column) else name
        rows = self.rows[table.name]

        def place(row: int, column: int) -> str:
            if not isinstance(table, Table) or not row:
                return table.name
            key = [*rows[row][: len(table.keys)], rows[0][column]]
            return f"{table.name}[{','.join(map(as_text, key))}]"

        return Grid(rows, table.name, place)

    def change(self, name: Name, cells: Mapping[tuple[int, int], Cell]) -> None:
        for (row, column), cell in cells.items():
            self.rows[name.name][row][column] = cell
