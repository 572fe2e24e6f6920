"""xlwings' real _xlwindows.py on the imitation of Excel. Each get, set and call of a member counts as one call."""

import ctypes
import sys
from functools import cache
from inspect import ismethod
from types import MethodType, SimpleNamespace
from unittest import mock

from tests.support.excel_model import ExcelRefuses, Model
from tests.support.loading import xlwings_module

RUNNING = {}  # by window; None for an Excel that does not answer


class ComError(Exception):
    def __init__(self, text):
        super().__init__(-2147352567, "Exception occurred.", (0, "Microsoft Excel", text, None, 0, -2146827284), None)
        self.hresult = -2147352567


class Dispatch:
    def __init__(self, app, model):
        vars(self).update(_app=app, _model=model)

    def _trip(self, do, cost=1):
        self._app.calls += cost
        try:
            found = do()
        except ExcelRefuses as refusal:
            raise ComError(str(refusal)) from None
        return Dispatch(self._app, found) if isinstance(found, Model) else found

    def __getattr__(self, name):
        member = getattr(type(self._model), name, None)
        if not name[0].isupper() or member is None:
            raise ComError(f"{name} is not offered")
        if not isinstance(member, property) and ismethod(method := getattr(self._model, name)):
            return MethodType(lambda _, *given, **named: self._trip(lambda: method(*given, **named)), self)
        return self._trip(lambda: getattr(self._model, name))

    def __setattr__(self, name, value):
        # Progress goes by the clock, and not by the size of the work.
        self._trip(lambda: setattr(self._model, name, value), cost=name != "StatusBar" or not value)

    def __call__(self, key):
        return self._trip(lambda: self._model(key))

    def __iter__(self):
        self._app.calls += 2  # for the enumerator, and for its end
        return (self._trip(lambda item=item: item) for item in self._model)


@cache
def xlwindows():
    modules = ("win32api", "win32con", "win32gui", "win32process", "win32timezone", "pythoncom", "xlwings._win32patch")
    fakes = {name: mock.MagicMock() for name in modules}
    errors = {"com_error": ComError, "TimeType": type("TimeType", (), {})}
    kinds = {"CDispatch": Dispatch, "CoClassBaseClass": Dispatch, "DispatchBaseClass": Dispatch}
    fakes["xlwings._win32patch"].CoClassBaseClass = Dispatch
    fakes["pythoncom"].__file__ = "pythoncom"
    fakes |= {"pywintypes": SimpleNamespace(**errors), "win32com.client": mock.MagicMock(**kinds)}
    fakes["win32com"] = SimpleNamespace(client=fakes["win32com.client"])
    libraries = {name: mock.MagicMock() for name in ("PyDLL", "oledll", "windll")}
    with mock.patch.multiple(ctypes, create=True, **libraries), mock.patch.object(sys, "frozen", True, create=True):
        module = xlwings_module("_xlwindows", fakes)

    def application(window):
        if not (app := RUNNING[window]):
            raise OSError("the window does not answer")
        return module.COMRetryObjectWrapper(Dispatch(app, app)).Application

    module.get_xl_app_from_hwnd, module.get_excel_hwnds = application, lambda: iter(RUNNING)
    return module
