import re
import sys
from pathlib import Path

import pytest

from tests.support import engine, vba
from xlfish.addin import build

YES_OR_NO = 36


class Desktop:
    """A click from end to end: our VBA, the command that it makes, and that command's Python on LibreOffice."""

    def __init__(self, office, tmp_path, monkeypatch, is_mac):
        self.excel, self.app = vba.Excel(tmp_path, is_mac), engine.start(monkeypatch, office, is_mac)
        self.excel.on_start, self.app.macros, self.monkeypatch = self._run, self.excel.macro, monkeypatch

    def open(self, path, folder=None):
        self.excel.open(path.name, path.parent if folder is None else folder)
        return self.app.open(path).document

    def _run(self, command):
        code, *arguments = self.python_arguments(command)
        self.monkeypatch.setattr(sys, "argv", ["-c", *arguments])
        search_path = list(sys.path)
        exec(code.strip(), {})
        assert sys.path == search_path
        return 0

    def python_arguments(self, command):
        """The -c code and what follows it, as Python would get them."""
        if self.excel.is_mac:  # as xlwings' AppleScript puts the parts together
            _, python, code, book, *_ = command.split("|")
            assert python == build.mac_interpreter(vba.MAC_PYTHON)
            return [code, f"--wb={book}", "--from_xl=1"]
        start = (
            f'C:\\Windows\\System32\\cmd.exe /D /C C: & cd "{vba.WINDOWS_PYTHON.rpartition(chr(92))[0]}" & '
            f'"{vba.WINDOWS_PYTHON}" -B -P -c '
        )
        assert command.startswith(start)
        words = re.findall(r'(?:"(?:\\"|[^"])*"|[^\s"])+', command.removeprefix(start).partition(" 2> ")[0])
        return [re.sub(r'(?<!\\)"', "", word).replace('\\"', '"') for word in words]

    def click(self, tag):
        """The one message, or None."""
        before = len(self.excel.messages)
        self.excel.click(tag)
        shown = self.excel.vba.dialogs[before:]
        (message,) = [text for kind, text, _, icon in shown if kind == "MsgBox" and icon != YES_OR_NO] or [None]
        assert self.app.screen_updating
        assert self.excel.vba.evaluate("Application.StatusBar") is False
        return message

    @property
    def newest(self):
        return self.app.opened[-1].document


def desktop_fixture(platforms):
    @pytest.fixture(params=platforms)
    def desktop(request, office, tmp_path, monkeypatch):
        monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
        (tmp_path / "home" / "Documents").mkdir(parents=True)
        made = Desktop(office, tmp_path, monkeypatch, request.param == "mac")
        yield made
        for book in list(made.app.opened):
            book.close()

    return desktop


desktop, windows = desktop_fixture(["windows", "mac"]), desktop_fixture(["windows"])
