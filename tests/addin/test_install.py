"""Install, uninstall and doctor, on mock Windows and Mac home folders."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pyopenvba import ExcelFile

from tests.support.stocks import ROOT
from xlfish.addin import build, doctor, install
from xlfish.addin.system import System, dll_name
from xlfish.book import disk
from xlfish.report import XlfishError

POLICY = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"


@pytest.fixture(params=["win32", "darwin"])
def system(request, tmp_path, monkeypatch):
    home = tmp_path / "Zoë Đặng's home"
    for path in (home / "env" / dll_name(32), home / "env" / dll_name(64), home / "Apps" / "Microsoft Excel.app"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    started = []  # the mock Python is not there to start
    monkeypatch.setattr(
        subprocess, "run", lambda command, **_: started.append(command) or subprocess.CompletedProcess(command, 0)
    )
    values = {(doctor._EXCEL_PATH, ""): r"C:\Office\EXCEL.EXE"}
    registry = lambda key, name: values.get((key, name))  # noqa: E731
    registry.values, registry.started = values, started
    return System(
        request.param,
        home / "env" / "python",
        home,
        home / "AppData" / "Roaming",
        home / ".xlfish",
        home / "env",
        registry,
        home / "Apps",
    )


def tree(system):
    return {path: path.is_file() and path.read_bytes() for path in system.home.rglob("*")}


def failures(system):
    return {check.name: check.finding for check in doctor.examine(system) if not check.passed}


def test_install_twice_then_uninstall(system):
    before = tree(system)
    install.install(system)
    once = tree(system)
    files = {path.relative_to(system.home).as_posix() for path in once.keys() - before.keys() if path.is_file()}
    assert (
        files - {".xlfish/installed.json"}
        == {
            "win32": {"AppData/Roaming/Microsoft/Excel/XLSTART/xlfish.xlam"},
            "darwin": {
                "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/xlfish.xlam",
                "Library/Application Scripts/com.microsoft.Excel/xlfish.applescript",
            },
        }[system.platform]
    )
    with ExcelFile(system.addin) as addin:
        assert build.literal(str(system.python)) in addin.get_module("XlfishSettings").replace("\r\n", "\n")
    assert "compileall" in system.registry.started[0][-1]
    assert not failures(system)
    install.install(system)
    assert tree(system).keys() == once.keys()
    install.uninstall(system)
    assert tree(system) == before
    assert install.uninstall(system) == ["The add-in is not installed."]


def test_uninstall_leaves_what_is_the_users(system):
    if system.script:
        system.script.parent.mkdir(parents=True)
        (script := system.script.with_name("xlwings-0.37.8.applescript")).write_text("their own")
    install.install(system)
    (theirs := system.addin.with_name("PERSONAL.XLSB")).touch()
    install.uninstall(system)
    assert list(theirs.parent.iterdir()) == [theirs]
    assert not system.script or script.read_text() == "their own"


def test_doctor_names_each_broken_link(system):
    assert (ROOT / failures(system)["Add-in"].split('"')[1]).is_file()
    install.install(system)
    assert list(failures(system._replace(python=system.home / "other" / "python"))) == ["Add-in's version"]
    system.addin.write_bytes(b"damaged")
    if system.platform == "darwin":
        system.script.unlink()
        (system.applications / "Microsoft Excel.app").unlink()
        assert list(failures(system)) == ["Add-in's version", "Excel", "AppleScript"]
        return
    (system.dll_folder / dll_name(64)).unlink()
    system.registry.values.update(
        {
            (doctor._EXCEL_PATH, ""): r"C:\Program Files\WindowsApps\Office\EXCEL.EXE",
            (POLICY, "DisableAllAddins"): 1,
            (doctor._DEFENDER_RULES, doctor._NO_CHILD_PROCESSES): "1",
        }
    )
    assert list(failures(system)) == [
        "xlwings' DLL",
        "Add-in's version",
        "Excel's edition",
        "Macro settings",
        "Starting programs",
    ]


@pytest.mark.parametrize("system", ["win32"], indirect=True)
@pytest.mark.parametrize(("mode", "blocks"), [(0, False), (1, True), (2, False), (6, True)])
def test_doctor_finds_defenders_rule_where_intune_puts_it(system, mode, blocks):
    rules = f"be9ba2d9-53ea-4cdc-84e5-9b1eeee46550=1|D4F940AB-401B-4EFC-AADC-AD5F3C50688A={mode}"
    system.registry.values[r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager", "ASRRules"] = rules
    assert ("Starting programs" in failures(system)) == blocks


@pytest.mark.parametrize("system", ["win32"], indirect=True)
def test_doctor_finds_a_cache_that_has_lost_its_files(system, tmp_path):
    system = system._replace(com_cache=tmp_path / "gen_py")
    assert "pywin32's cache" not in failures(system)
    (cached := system.com_cache / "00020813-0000-0000-C000-000000000046x0x1x9").mkdir(parents=True)
    assert str(cached) in failures(system)["pywin32's cache"]
    (cached / "__init__.py").touch()
    assert "pywin32's cache" not in failures(system)


@pytest.mark.parametrize("system", ["darwin"], indirect=True)
@pytest.mark.parametrize("refused", ["stat", "mkdir"])
def test_macos_keeping_us_out_is_not_blamed_on_an_open_excel(system, monkeypatch, refused):
    def guarded(path, *arguments, allowed=getattr(Path, refused), **options):  # noqa: B008
        if "Group Containers" in str(path):
            raise PermissionError(errno.EPERM, "Operation not permitted", str(path))
        return allowed(path, *arguments, **options)

    monkeypatch.setattr(Path, refused, guarded)
    with pytest.raises(XlfishError, match="press Allow") as raised:
        install.install(system)
    assert "Close Excel" not in str(raised.value)
    if refused == "stat" and sys.version_info < (3, 14):  # later, Path.is_file hides the refusal
        assert "press Allow" in failures(system)["Excel's folders"]


@pytest.mark.parametrize("number", [errno.EACCES, errno.ENOSPC])
def test_a_failure_at_any_file_leaves_the_old_addin(system, monkeypatch, number):
    install.install(system)
    old, replace = system.addin.read_bytes(), disk.replace
    for failing in filter(None, [system.own_folder / "installed.json", system.script, system.addin]):

        def fail(path, content, failing=failing):
            if path == failing:
                raise OSError(number, os.strerror(number))
            replace(path, content)

        monkeypatch.setattr(disk, "replace", fail)
        if failing != system.addin:
            failing.unlink()
        with pytest.raises(XlfishError, match="could not be written") as raised:
            install.install(system._replace(python=system.home / "new" / "python"))
        is_held = (system.platform, failing, number) == ("win32", system.addin, errno.EACCES)
        assert ("Close Excel" in str(raised.value)) == is_held
        assert system.addin.read_bytes() == old


@pytest.mark.slow
def test_doctor_really_starts_python(tmp_path):
    here = System.here()._replace(platform="linux")
    assert "Python" not in failures(here)
    assert "cannot load xlfish" in failures(here._replace(python=tmp_path / "gone"))["Python"]


def test_a_path_that_a_shell_would_change_is_refused(system):
    with pytest.raises(XlfishError, match="Install it elsewhere"):
        install.install(system._replace(python=Path("/100%TEMP%/python")))


@pytest.mark.slow
def test_the_commands(xlfish, tmp_path, monkeypatch):
    xlfish("install", "--to", tmp_path / "a folder")
    assert [path.name for path in (tmp_path / "a folder").iterdir()] == ["xlfish.xlam"]
    assert build.is_current(tmp_path / "a folder" / "xlfish.xlam", System.here().target)
    assert System.here().python == Path(sys.executable)
    monkeypatch.setattr(System, "here", lambda here=System.here(): here._replace(platform="linux"))  # noqa: B008
    assert "only on Windows and Mac" in xlfish("install", code=1).err
    assert "FAILED  Excel" in xlfish("doctor", code=1).out
    assert "not installed" in xlfish("uninstall").out
