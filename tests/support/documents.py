"""The cells behind the imitation of Excel: in LibreOffice, or where there is none, in a FileBook."""

import re
from functools import cache
from pathlib import Path

from xlfish.book.file import FileBook
from xlfish.cells import Area, CellError, as_text


def in_excels_spelling(definition):
    return re.sub(r"^\$(.*)\.(?=\$)", r"\1!", definition)


def formula_in_excel(text):
    """LibreOffice has `$Data.A1` for `Data!A1`, semicolons between arguments, and TRUE as a formula."""
    if text in ("=TRUE()", "=FALSE()"):
        return text[1:-2]
    if not text.startswith("="):
        return text.removeprefix("'")
    pieces = r"""("[^"]*")|\$('(?:[^']|'')*'|\w+)\.(?=[$A-Z])|;"""
    return re.sub(pieces, lambda match: match[1] or (f"{match[2]}!" if match[2] else ","), text)


class InOffice:
    def __init__(self, document):
        self.document, self.path = document, document.path

    def __getattr__(self, method):
        """The bridge's own sheets, is_protected, is_filtered, is_hidden, formula_rows, calculate and the like."""
        return getattr(self.document, method)

    def names(self):
        self._local = self.document.names()
        return list(self._local)

    def target(self, name):
        return "=" + in_excels_spelling(self._local[name] if "!" in name else self.document.name(name))

    def define(self, name, area):
        self.document.define(name, area.sheet, area.a1())

    def used(self, sheet):
        return Area(sheet, *self.document.used(sheet))

    def values(self, area):
        return [
            [CellError(cell["error"]) if isinstance(cell, dict) else None if cell == "" else cell for cell in row]
            for row in self.document.get(area.sheet, area.a1())
        ]

    def formulas(self, area):
        return [list(map(formula_in_excel, row)) for row in self.document.formulas(area.sheet, area.a1())]

    def put(self, area, rows):
        cells = [
            ["" if cell is None else cell if isinstance(cell, str) else float(cell) for cell in row] for row in rows
        ]
        self.document.put(area.sheet, area.a1(), cells)

    def put_formula(self, cell, formula):
        self.document.put_formula(cell.sheet, cell.a1(), formula)


class InFile:
    def __init__(self, path):
        self.path, self.document, self._is_automatic = path, FileBook.open(path), True
        self._package, self._written = self.document._package, {}
        self._targets = {"Sheet!" * local + name: f"={text}" for name, text, local in self._package.definitions}
        self.formula_rows = cache(lambda sheet: {row for row, _ in self._package.sheet(sheet).formulas})
        self._saved = cache(self._as_saved)
        self.is_protected = self.document.is_protected

    def sheets(self):
        return self._package.sheet_names

    def names(self):
        return list(self._targets)

    def target(self, name):
        return self._targets[name]

    def define(self, name, area):
        self.document.apply([], {name: area})
        self._targets[name] = f"={area.absolute}"

    def is_filtered(self, sheet):
        return False

    def is_hidden(self, sheet):
        return self.document.is_hidden(sheet)

    def hide(self, sheet, is_hidden):
        self.document.set_hidden([sheet], is_hidden)

    def save(self, path):
        Path(path).write_bytes(self.document.to_bytes())

    def _as_saved(self, sheet):
        places = re.findall(r'<c r="([A-Z]+)(\d+)"', self._package.sheet(sheet).xml()) or [("A", "1")]
        right = max((column for column, _ in places), key=lambda column: (len(column), column))
        return Area.parse(f"x!A1:{right}{max(int(row) for _, row in places)}")._replace(sheet=sheet)

    def used(self, sheet):
        return self._saved(sheet).around(self._written.get(sheet, []))

    def values(self, area):
        if self._is_automatic:
            self.calculate()
        return self._package.sheet(area.sheet).values(area)

    def formulas(self, area):
        rows = [list(map(as_text, row)) for row in self._package.sheet(area.sheet).values(area)]
        for cell in self.document.formulas(area):
            rows[cell.row - area.row][cell.column - area.column] = "=" + self.document.formula(cell)
        return rows

    def put(self, area, rows):
        self._saved(area.sheet)
        self._written.setdefault(area.sheet, []).append(area)
        self.document.write(area, rows)

    def put_formula(self, cell, formula):
        raise NotImplementedError("a FileBook takes no formula")

    def automatic(self, on):
        self._is_automatic = on

    def calculate(self):
        self.document.uncalculated()

    def close(self):
        pass
