"""Drives a private LibreOffice for the tests, a JSON line each way.

It runs under the system's Python, the one that LibreOffice's `uno` module is built for.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from functools import cache

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.sheet.CellFlags import FORMULA
from com.sun.star.table import CellAddress

ERRORS = {502: "#NUM!", 503: "#NUM!", 519: "#VALUE!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Document:
    def __init__(self, document):
        self.document, self.filtered = document, set()
        self.forget()

    def forget(self):
        """Asking LibreOffice is slow, so these are kept until the sheets or the names are changed."""
        self.sheet, self._names, self._used = cache(self.document.Sheets.getByName), None, {}

    def cells(self, sheet, address):
        return self.sheet(sheet).getCellRangeByName(address)

    def get(self, sheet, address):
        cells = self.cells(sheet, address)
        rows = [list(row) for row in cells.getDataArray()]
        for down, (row, formulas) in enumerate(zip(rows, cells.getFormulaArray(), strict=True)):
            for right, value in enumerate(row):
                if value is None:
                    row[right] = {"error": ERRORS.get(cells.getCellByPosition(right, down).getError(), "#VALUE!")}
                elif isinstance(value, float) and formulas[right] in ("TRUE", "FALSE", "=TRUE()", "=FALSE()"):
                    row[right] = "TRUE" in formulas[right]
        return rows

    def formulas(self, sheet, address):
        return self.cells(sheet, address).getFormulaArray()

    def put(self, sheet, address, rows):
        self._used.pop(sheet, None)
        self.cells(sheet, address).setDataArray(tuple(map(tuple, rows)))

    def put_formula(self, sheet, address, formula):
        self._used.pop(sheet, None)
        self.cells(sheet, address).setFormula(formula)

    def names(self):
        """Each name's definition, as LibreOffice spells it."""
        if self._names is None:
            scopes = [("", self.document), *((f"{sheet.Name}!", sheet) for sheet in self.document.Sheets)]
            self._names = {prefix + name.Name: name.Content for prefix, scope in scopes for name in scope.NamedRanges}
        return self._names

    def name(self, name):
        return (self._names or {}).get(name) or self.document.NamedRanges.getByName(name).Content

    def define(self, name, sheet, address):
        content = self.cells(sheet, address).AbsoluteName
        if self.document.NamedRanges.hasByName(name):
            self.document.NamedRanges.getByName(name).setContent(content)
        else:
            self.document.NamedRanges.addNewByName(name, content, CellAddress(), 0)
        if self._names is not None:
            self._names[name] = self.document.NamedRanges.getByName(name).Content

    def delete_name(self, name):
        self.document.NamedRanges.removeByName(name)
        self.forget()

    def sheets(self):
        return self.document.Sheets.ElementNames

    def rename(self, sheet, name):
        self.sheet(sheet).Name = name
        self.forget()

    def insert(self, sheet, what, before, count):
        getattr(self.sheet(sheet), what).insertByIndex(before - 1, count)
        self.forget()

    def used(self, sheet):
        if sheet not in self._used:
            self._used[sheet] = self._used_now(sheet)
        return self._used[sheet]

    def _used_now(self, sheet):
        cursor = self.sheet(sheet).createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        at = cursor.RangeAddress
        return at.StartRow + 1, at.StartColumn + 1, at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1

    def formula_rows(self, sheet):
        blocks = self.sheet(sheet).queryContentCells(FORMULA).RangeAddresses
        return sorted({row + 1 for block in blocks for row in range(block.StartRow, block.EndRow + 1)})

    def is_hidden(self, sheet):
        return not self.sheet(sheet).IsVisible

    def hide(self, sheet, is_hidden):
        self.sheet(sheet).IsVisible = not is_hidden

    def move(self, sheet, address, to_sheet, to):
        """Cut and paste."""
        target, source = self.cells(to_sheet, to).getCellByPosition(0, 0), self.cells(sheet, address)
        source.Spreadsheet.moveRange(target.CellAddress, source.RangeAddress)
        self.forget()

    def is_protected(self, sheet):
        return self.sheet(sheet).isProtected()

    def is_filtered(self, sheet):
        return sheet in self.filtered

    def filter_out(self, sheet, row):
        self.sheet(sheet).Rows.getByIndex(row - 1).IsFiltered = True
        self.filtered.add(sheet)

    def protect(self, sheet):
        self.sheet(sheet).protect("")

    def automatic(self, on):
        self.document.enableAutomaticCalculation(on)

    def calculate(self):
        self.document.calculateAll()

    def save(self, path):
        self.document.storeToURL(uno.systemPathToFileUrl(path), properties(FilterName="Calc MS Excel 2007 XML"))

    def close(self):
        self.document.close(True)


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(600):
        with contextlib.suppress(Exception):
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def serve(desktop):
    documents = []
    for line in sys.stdin:
        number, method, arguments = json.loads(line)
        try:
            if method == "open":
                url = uno.systemPathToFileUrl(arguments[0])
                documents.append(Document(desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))))
                reply = {"result": len(documents) - 1}
            else:
                reply = {"result": getattr(documents[number], method)(*arguments)}
        except Exception as error:
            reply = {"failure": repr(error)}
        print(json.dumps(reply), flush=True)


def main():
    pipe = f"xlfish{os.getpid()}"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        options = ["--headless", "--norestore", f"-env:UserInstallation={uno.systemPathToFileUrl(profile)}"]
        office = subprocess.Popen(
            ["soffice", *options, f"--accept=pipe,name={pipe};urp;"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            serve(connect(pipe))
        finally:
            os.killpg(office.pid, signal.SIGKILL)


if __name__ == "__main__":
    main()
