"""xlwings' real _xlmac.py on the imitation of Excel, through an imitation of appscript. Each command is one event.

Every word is checked against Excel's dictionary. As on a Mac, an error cell is empty but for its text, one row
comes flat, a macro passes no array, a sheet's own name is listed without its sheet, and a large block times out.
"""

import struct
from functools import cache
from types import SimpleNamespace
from unittest import mock

from xlwings import mac_dict

from tests.support.excel_model import ERRORS, MODES, Collection, ExcelRefuses, Names
from tests.support.loading import xlwings_module

RUNNING = {}  # by process
MOST_CELLS = 12_000
WORDS = {word for word, *_ in (*mac_dict.properties, *mac_dict.elements)}
COMMANDS = {name: {word for word, _ in words} for name, _, words in mac_dict.commands}
MEMBERS = {
    "named_items": "Names", "references": "RefersTo", "first_row_index": "Row", "first_column_index": "Column",
}  # fmt: skip
TEXTS = {number: code for code, number in ERRORS.items()}


class CommandError(Exception):
    def __init__(self, errornumber, text):
        super().__init__(text)
        self.errornumber = errornumber


class Keywords:
    @cache  # noqa: B019
    def __getattr__(self, word):
        return type(word, (), {})()


k = Keywords()


def _member(word):
    return MEMBERS.get(word) or word.title().replace("_", "")


def _cells(cells, word):
    if cells.Count > MOST_CELLS:
        raise CommandError(-1712, "Apple event timed out")
    rows = getattr(cells, {"formula": "Formula", "value": "Value"}.get(word, "Value2"))
    if word == "string_value":
        spelt = lambda cell: "" if cell is None else TEXTS[cell] if type(cell) is int else str(cell)  # noqa: E731
    else:
        spelt = lambda cell: "" if cell is None or type(cell) is int else cell  # noqa: E731
    if cells.Count == 1:
        return spelt(rows)
    rows = [list(map(spelt, row)) for row in rows]
    return rows[0] if len(rows) == 1 else rows


def _step(thing, word):
    if word in ("value", "value2", "formula", "string_value"):
        return _cells(thing, word)
    if word == "cells":
        return thing.Range
    if word == "calculation":
        return getattr(k, f"calculation_{thing.calculation}")
    if word == "visible":
        return True
    if isinstance(thing, Collection):
        found = [_step(item, word) for item in thing]
        is_titles = isinstance(thing, Names) and word == "name"
        return [one.rpartition("!")[2] if is_titles else one for one in found] or k.missing_value
    return getattr(thing, _member(word))


class Reference:
    def __init__(self, app, path=()):
        self._app, self._path = app, path

    @property
    def AS_appdata(self):
        process = SimpleNamespace(data=struct.pack("i", 4242))
        return mock.Mock(**{"target.return_value.addressdesc.coerce.return_value": process})

    def __getitem__(self, key):
        return Reference(self._app, (*self._path, [key]))

    def __getattr__(self, word):
        if word in COMMANDS:
            return lambda *given, timeout=None, **named: self._send(word, given, named)
        if word not in WORDS:
            raise AttributeError(f"Excel's dictionary has no {word}")
        return Reference(self._app, (*self._path, word))

    def _found(self, path=None):
        thing = self._app
        for step in self._path if path is None else path:
            thing = thing(step[0]) if isinstance(step, list) else _step(thing, step)
        return thing

    def _send(self, command, given, named):
        assert set(named) <= COMMANDS[command], named
        # Progress goes by the clock, and not by the size of the work.
        self._app.calls += not (self._path == ("status_bar",) and given and given[0])
        try:
            return getattr(self, f"_{command}")(*given, **named)
        except ExcelRefuses as refusal:
            raise CommandError(-1728, str(refusal)) from None

    def _get(self):
        return self._found()

    def _set(self, value):
        thing, word = self._found(self._path[:-1]), self._path[-1]
        if word == "value" and thing.Count > MOST_CELLS:
            raise CommandError(-1712, "Apple event timed out")
        if word == "calculation":
            value = next(number for number, mode in MODES.items() if value is getattr(k, f"calculation_{mode}"))
        setattr(thing, _member(word), value)

    def _exists(self):
        try:
            return bool(self._found())
        except ExcelRefuses:
            return False

    def _count(self, each):
        return getattr(self._found(), f"{type(each).__name__.title()}s").Count

    def _get_address(self):
        return self._found().Address

    def _calculate(self):
        self._app.Calculate()

    def _run_VB_macro(self, macro, **arguments):
        answer = self._app.Run(macro, *arguments.values())
        return k.missing_value if answer is None or isinstance(answer, tuple) else answer

    def _make(self, at, new, with_properties):
        return self._found().Names.Add(with_properties[k.name], with_properties[k.references])

    def _open_workbook(self, workbook_file_name, **options):
        self._app.open(workbook_file_name)

    def _activate_object(self):
        self._found().Activate()

    def _select(self):
        self._found().Select()

    def _close(self, saving):
        self._found().Close(saving is not k.no)


@cache
def xlmac():
    references = SimpleNamespace(CommandError=CommandError, Reference=Reference)
    appscript = mock.MagicMock(k=k, reference=references, app=lambda pid, terms: Reference(RUNNING[pid]))
    fakes = {name: mock.MagicMock() for name in ("aem", "osax", "psutil")}
    module = xlwings_module("_xlmac", fakes | {"appscript": appscript, "appscript.reference": references})
    # These two ask the system about its processes, and not Excel.
    module.Apps._iter_excel_instances = lambda self: iter(RUNNING)
    module.App.activate = lambda self, steal_focus=False: None
    module.App.visible = False
    return module
