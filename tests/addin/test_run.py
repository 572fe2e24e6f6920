"""How a run starts and ends: the VBA in its interpreter, its commands in a real shell, and the click's own calls."""

import os
import re
import subprocess
import sys
import time
from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from tests.support import vba
from xlfish.addin import build, click, escape, opening, request
from xlfish.report import XlfishError

NOON = datetime(2026, 1, 1, 12)
PYTHON = """
Sub Meddle()
    Application.Calculation = xlManual
    Application.ScreenUpdating = False
End Sub
Sub Prefer()
    Application.Calculation = xlSemiautomatic
End Sub
Function IsPutBack()
    IsPutBack = Application.Calculation = xlSemiautomatic And Application.ScreenUpdating And _
        VarType(Application.StatusBar) = vbBoolean
End Function
"""
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a Unix shell")


def started(tmp_path, is_mac, **options):
    excel = vba.Excel(tmp_path, is_mac, **options)
    excel.vba.add_module(PYTHON, name="Python")
    excel.vba.interpreter.freeze(NOON)
    excel.open("book.xlsx", "/data")
    excel.vba.run("Prefer")
    return excel


@pytest.fixture
def mac(tmp_path):
    """In the middle of a run."""
    excel = started(tmp_path, True)
    excel.click("fit")
    excel.vba.run("XlfishRequest", "fit")
    excel.vba.run("Meddle")
    return excel


@pytest.mark.parametrize("is_mac", [False, True])
def test_a_second_click_is_refused_without_a_dialog_and_the_users_mode_comes_back(tmp_path, is_mac):
    def python(command):
        excel.vba.run("Meddle")
        excel.vba.run("XlfishClick", vba.Control("bootstrap"))
        assert "still working" in excel.vba.evaluate("Application.StatusBar")
        assert (len(excel.commands), excel.messages) == (1, [])
        assert excel.vba.run("XlfishRequest", "fit") == "book.xlsx\t/data\nbook.xlsx"
        excel.vba.run("XlfishTell", "Converged.", 64)
        return 0

    excel = started(tmp_path, is_mac)
    excel.on_start = python
    excel.click("fit")
    assert (excel.messages, excel.vba.run("IsPutBack")) == (["Converged."], True)
    excel.on_start = lambda command: 0
    excel.click("fit")
    assert len(excel.commands) == 2


def test_a_long_run_that_warns_is_still_a_run(mac):
    mac.log = "a warning"
    mac.vba.interpreter.freeze(NOON + timedelta(hours=5))
    mac.click("fit")
    assert (len(mac.commands), mac.messages) == (1, [])


def test_the_shell_ends_a_run_whose_python_has_died(mac):
    mac.log = f"No module named 'xlfish'\n{build.ENDED}1"
    mac.vba.run("XlfishStopped")
    mac.vba.run("XlfishStopped")
    (message,) = mac.messages
    assert re.search('(?s)"Install on Mac.command" again.*No module named', message)
    assert mac.vba.run("IsPutBack")


@pytest.mark.parametrize(("status", "messages"), [(0, 0), (137, 1)])
def test_the_next_click_ends_it_if_nothing_could_reach_excel(mac, status, messages):
    mac.log = f"{build.ENDED}{status}\n"
    mac.click("fit")
    assert (len(mac.commands), len(mac.messages)) == (2, messages)
    mac.vba.run("XlfishTell", "", 0)
    assert mac.vba.run("IsPutBack")


def test_a_python_that_never_starts_is_given_up(tmp_path):
    excel = started(tmp_path, True)
    for seconds, runs in ((0, 1), (100, 1), (130, 2)):
        excel.vba.interpreter.freeze(NOON + timedelta(seconds=seconds))
        excel.click("fit")
        assert (len(excel.commands), len(excel.messages)) == (runs, runs - 1)


def test_the_message_is_shown_though_vba_was_reset_meanwhile(mac):
    mac.reset()
    mac.vba.run("XlfishTell", "Converged.", 64)
    assert mac.messages == ["Converged."]


def test_after_a_failure_the_functions_leave_python_alone_for_a_minute(tmp_path):
    def start(*_):
        attempts.append(is_broken)
        if is_broken:
            raise vba.error(1000, "it stopped")
        return vba.Server(lambda *_: [[0.5]])

    excel, attempts = started(tmp_path, False), []
    excel.vba.interpreter._intrinsics["xlpy"] = start
    results = []
    for seconds, is_broken in ((0, True), (1, True), (59, False), (61, False), (62, False)):  # noqa: B007
        excel.vba.interpreter.freeze(NOON + timedelta(seconds=seconds))
        results.append(excel.vba.interpreter.run("XF_SURVIVORSHIP", [0.1, 0.2]))
    assert (attempts, results) == ([True, False, False], [*[vba.VBAErrorValue(2015)] * 3, 0.5, 0.5])


def test_the_servers_shell_ends_with_its_python(tmp_path):
    assert re.match(r"C:\\Windows\\System32\\cmd.exe /D +/C ", vba.Excel(tmp_path).vba.run("XLPyCommand"))


# Stops Python as it first imports xlwings, and says who asked and how things stood.
SPY = """
import os, sys
class Spy:
    def find_spec(self, name, *_):
        if name == "xlwings":
            print("xlfish.bridge" in sys.modules, os.environ.get("OPENBLAS_NUM_THREADS"), sys.flags.safe_path,
                  [heavy for heavy in ("numpy", "pandas") if sys.modules.get(heavy)], "" in sys.path, sys.argv[-1],
                  file=sys.stderr)
            sys.exit(0)
sys.meta_path.insert(0, Spy())
"""


def plain_environment():
    return {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}


@pytest.mark.parametrize("is_server", [False, True])
def test_on_windows_xlwings_comes_through_the_bridge_with_one_thread(tmp_path, is_server):
    excel = started(tmp_path, False)
    excel.click("fit")
    command = excel.vba.run("XLPyCommand") if is_server else excel.commands[0]
    flags, code = re.search(r'python.exe" (.*) -c "([^"]*)"', command).groups()
    said = subprocess.run(
        [sys.executable, *flags.split(), "-c", SPY + code], env=plain_environment(), capture_output=True
    )
    assert said.stderr.decode().strip() == "True 1 True [] False -c"


def in_a_macs_shell(tmp_path, monkeypatch, python, before=""):
    """Runs a click's command, as the AppleScript's own text joins it. Gives what osascript was told, and the log."""
    (osascript := tmp_path / "osascript").write_text(f'#!/bin/sh\necho "$2" > "{tmp_path}/told"')
    osascript.chmod(0o755)
    excel, script = started(tmp_path, True), build.script().decode()
    excel.click("fit")
    names = re.search(r"set \{(.*)\} to SplitString", script)[1].split(", ")
    parts = dict(zip(names, excel.commands[0].split("|"), strict=True))
    assert parts["PythonInterpreter"] == build.mac_interpreter(vba.MAC_PYTHON)
    monkeypatch.setattr(build, "OSASCRIPT", str(osascript))
    parts |= {
        "PythonInterpreter": build.mac_interpreter(str(python)),
        "PythonCommand": before + parts["PythonCommand"],
        "LOG_FILE": str(tmp_path / "log"),
    }
    (joined,) = re.findall(r"(?s)set ShellCommand to (.*)\n\treturn do shell script ShellCommand\n", script)
    pieces = re.findall(r'"((?:\\"|[^"])*)"|(\w+)', joined)
    command = "".join(parts[name] if name else text.replace('\\"', '"') for text, name in pieces)
    subprocess.run(["sh", "-c", f"{command} wait"], env=plain_environment(), check=True)
    return [path.read_text() if path.exists() else "" for path in (tmp_path / "told", tmp_path / "log")]


def test_a_macs_script_runs_one_command_and_no_profile():
    assert re.findall("do shell script.*", build.script().decode()) == ["do shell script ShellCommand"]


@posix
def test_so_it_does_on_a_mac(tmp_path, monkeypatch):
    (spy := tmp_path / "spy.py").write_text(SPY)
    said, log = in_a_macs_shell(tmp_path, monkeypatch, sys.executable, f"exec(open('{spy}').read());")
    assert re.fullmatch(rf"True 1 True \[\] False --app=.*\n{build.ENDED}0\n", log)
    assert not said


@posix
@pytest.mark.parametrize("fate", ["missing", "import no_xlfish;", "import os;os.kill(os.getpid(), 9);"])
def test_a_macs_shell_tells_the_add_in_of_a_python_that_dies(tmp_path, monkeypatch, mac, fate):
    python, before = (tmp_path / "zoë o'hara" / "python", "") if fate == "missing" else (sys.executable, fate)
    said, mac.log = in_a_macs_shell(tmp_path, monkeypatch, python, before)
    mac.macro(re.search(r'is running then tell .* to run VB macro "(.*)"', said)[1])
    assert re.search(f"{build.ENDED}[1-9]", mac.messages[0])


class App:
    """All that a click itself asks of Excel, with the real VBA behind it."""

    hwnd = 4242

    def __init__(self, excel, monkeypatch):
        self.excel, self.calls = excel, []
        self.books = SimpleNamespace(open=self.calls.append)
        monkeypatch.setattr(click.live, "calling_excel", lambda arguments: self)

    def macro(self, name):
        return lambda *arguments: self.calls.append(name) or self.excel.macro(name, *arguments)


def test_new_takes_three_calls_and_avoids_the_name_of_an_open_workbook(tmp_path, monkeypatch):
    excel = started(tmp_path, False)
    excel.open("Weights.xlsx", "/elsewhere")
    app = App(excel, monkeypatch)
    monkeypatch.setattr(request, "documents", lambda: tmp_path)
    monkeypatch.setattr(click.running, "create", lambda *_: b"a workbook")
    excel.on_start = lambda command: click.main("new_weights") or 0
    excel.click("new_weights")
    (made,) = tmp_path.glob("weights?*.xlsx")
    assert app.calls == ["xlfish.xlam!XlfishRequest", str(made), "xlfish.xlam!XlfishTell"]


def test_a_python_that_was_given_up_leaves_the_next_click_alone(tmp_path, monkeypatch):
    app = App(excel := started(tmp_path, True), monkeypatch)
    excel.click("fit")
    click.main("new_weights")
    assert app.calls == ["xlfish.xlam!XlfishRequest"]
    assert excel.vba.run("XlfishRequest", "fit").startswith("book.xlsx")


@pytest.fixture
def programs(monkeypatch):
    """A Mac, on which each program that is run is noted and gives the same answer."""
    ran = SimpleNamespace(commands=[], returncode=0, stdout=b"", stderr="syntax error")
    for module in (click, escape, opening):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform="darwin", argv=[]))
    monkeypatch.setattr(subprocess, "run", lambda command, **_: ran.commands.append(command) or ran)
    return ran


def apple_error(number):
    return type("CommandError", (Exception,), {"errornumber": number})


def test_a_message_that_is_slow_to_be_read_is_no_failure(tmp_path, programs, monkeypatch):
    def macro(name, *arguments):
        if name.endswith("Tell"):
            raise apple_error(-1712)
        return "\t"

    App(SimpleNamespace(macro=macro), monkeypatch)
    monkeypatch.setattr(click, "respond", lambda *_: ("Converged.", 64))
    click.main("fit")
    assert not programs.commands


def test_a_mac_that_forbids_control_gets_an_alert_and_a_failed_alert_is_logged(programs, monkeypatch, private_home):
    def macro(name, *arguments):
        raise apple_error(-1743)

    App(SimpleNamespace(macro=macro), monkeypatch)
    click.main("fit")
    assert "on run argv" in programs.commands[0]
    assert "Automation" in programs.commands[0][-1]
    programs.returncode = 1
    with pytest.raises(SystemExit, match="Automation"):
        click.main("fit")
    assert "syntax error" in (private_home / "xlfish.log").read_text()


def test_a_mac_opens_a_new_workbook_as_a_double_click_does(programs, tmp_path, monkeypatch):
    app, path, naps = SimpleNamespace(books={}), tmp_path / "new.xlsx", []

    def sleep(seconds):
        naps.append(seconds)
        if len(naps) == 3:
            app.books["new.xlsx"] = "the book"

    monkeypatch.setattr(opening, "time", SimpleNamespace(sleep=sleep, monotonic=time.monotonic))
    assert opening.open_in(app, path) == "the book"
    assert programs.commands == [["/usr/bin/open", "-b", "com.microsoft.Excel", str(path)]]
    programs.returncode = 1
    with pytest.raises(XlfishError, match="Open it yourself"):
        opening.open_in(app, path)


@pytest.mark.parametrize(
    ("looks", "cancels"),
    [("-e De", True), ("-b Db -b", False), ("Db De De -e", False), ("Db -e De", True), ("-e -e", False)],
)
def test_escape_counts_only_if_it_goes_down_while_excel_is_in_front(programs, monkeypatch, looks, cancels):
    """A look is whether the key is Down, and whether excel or a browser is in front."""
    excel, browser = b'ASN:0x0-0x1001-"Microsoft_Excel":', b'ASN:0x0-0x2002-"Safari":'
    coming = [*looks.split(), "-b"]

    def is_down():
        key, front = coming.pop(0) if coming else "-b"
        programs.stdout = b" ".join([excel, browser] if front == "e" else [browser, excel])
        return key == "D"

    monkeypatch.setattr(escape, "_keyboard", lambda: is_down)
    monkeypatch.setattr(escape, "_SECONDS_BETWEEN_LOOKS", 0.001)
    with escape.watching(None) as pressed:
        while coming and not pressed.wait(0.001):
            pass
        assert pressed.is_set() == cancels


@pytest.mark.parametrize(("front", "is_excel"), [(1, True), (2, True), (3, False), (4, True), (5, False), (0, False)])
def test_on_windows_any_window_of_our_excel_is_excel(monkeypatch, front, is_excel):
    processes, ghosts = {1: 70, 2: 70, 3: 80, 4: 90, 5: 90}, {4: 1, 5: 3}
    user32 = SimpleNamespace(
        GetForegroundWindow=lambda: front,
        GetClassNameW=lambda window, kind, size: setattr(kind, "value", "Ghost" if window in ghosts else "XLMAIN"),
        HungWindowFromGhostWindow=ghosts.get,
        GetWindowThreadProcessId=lambda window, out: setattr(out._obj, "value", processes.get(window, 0)),
    )
    monkeypatch.setattr(escape, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(escape.ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
    assert escape._is_in_front(1) == is_excel
