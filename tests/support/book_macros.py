"""The add-in's real XlfishBook.bas, in pyopenvba's interpreter, working on the imitation of Excel."""

import re
from functools import cached_property
from importlib import resources

SOURCE = resources.files("xlfish.addin").joinpath("vba/XlfishBook.bas").read_text("ascii")


class BookMacros:
    def __init__(self, app):
        self.app, self.caller = app, None  # the kind of caller: Range for a formula, String for a shape

    def __contains__(self, name):
        return name in re.findall(r"Public Function (\w+)", SOURCE)

    @cached_property
    def _vba(self):
        return _interpreter(self)

    def __call__(self, name, *arguments):
        return self._vba(name, *arguments)


def _interpreter(macros):
    from pyopenvba.apps.excel import ExcelApplication
    from pyopenvba.interpreter._objects import VBAObject
    from pyopenvba.interpreter._values import EMPTY, NULL, VBAErrorValue, VBAInt, error

    from tests.support.excel_model import ExcelRefuses, Model

    class Block(VBAObject):
        """Cells, which VBA only passes on."""

        def __init__(self, rows):
            self.rows = rows

        def vba_value(self):
            return self

    class Wrapped(VBAObject):
        def __init__(self, model):
            self.model, self.vba_type_name = model, type(model).__name__

        def vba_get(self, name, args=(), named=None):
            try:
                found = getattr(self.model, name)
                found = found(*map(to_python, args)) if args else found
            except ExcelRefuses as refusal:
                raise error(1004, str(refusal)) from None
            return Block(found) if name in ("Value2", "Formula") else to_vba(found)

        def vba_set(self, name, value, args=(), named=None, by_ref=False):
            try:
                setattr(self.model, name, to_python(value))
            except ExcelRefuses as refusal:
                raise error(1004, str(refusal)) from None

        def vba_iterate(self):
            return map(Wrapped, self.model)

    def to_vba(value):
        if isinstance(value, Model):
            return Wrapped(value)
        return NULL if value is None else VBAInt(value, "Long") if type(value) is int else value

    def to_python(value):
        if isinstance(value, list):
            return tuple(map(to_python, value))
        if isinstance(value, Block):
            return value.rows
        if isinstance(value, Wrapped):
            return value.model
        return None if value is EMPTY else getattr(value, "value", value)

    def workbook(_, arguments, named):
        return Wrapped(macros.app).vba_get("Workbooks", arguments)

    def caller(*_):
        return {"Range": Wrapped(type("Range", (), {})()), "String": "Button 1"}.get(macros.caller, VBAErrorValue(2023))

    vba = ExcelApplication()
    vba.add_module(SOURCE.replace("Application.Caller", "TheCaller()"), name="XlfishBook")
    vba.interpreter._intrinsics = vba.interpreter._intrinsics | {"workbooks": workbook, "thecaller": caller}
    return lambda name, *arguments: to_python(vba.run(name, *arguments))
