"""No workbook, by its name, folder, sheets or cells, has any say in what is run."""

import re
import subprocess
import sys
from contextlib import suppress

import pytest
from pyopenvba.exceptions import VBARuntimeError

from tests.support import vba

AWKWARD = ['a"&echo x&".xlsx', "%PATH%.xlsx", "$(echo x)`echo x`.xlsx", "F=0.2;x|y.xlsx", "o'hara^!.xlsx"]


def quiet_python(excel):
    excel.vba.run("XlfishTell", "", 0)
    return 0


@pytest.fixture(params=[False, True], ids=["windows", "mac"])
def excel(request, tmp_path):
    excel = vba.Excel(tmp_path, request.param)
    excel.on_start = lambda command: quiet_python(excel)
    return excel


def commands(excel):
    """For a click, and for the server of the worksheet functions."""
    excel.click("fit")
    return re.sub(r"xlwings-[\w-]+\.log", "", excel.commands[-1]), excel.vba.run("XLPyCommand")


@pytest.mark.parametrize("name", AWKWARD)
def test_the_name_and_the_folder_reach_no_shell_and_no_search_path(excel, name):
    def python(command):
        asked.append(excel.vba.run("XlfishRequest", "fit").partition("\n")[0])
        return quiet_python(excel)

    asked, excel.on_start = [], python
    excel.open("plain.xlsx", "/plain")
    plain = commands(excel)
    excel.open(name, f"/tmp/{name};/elsewhere")
    assert commands(excel) == plain
    assert "plain" not in "".join(plain)
    assert asked[-1] == f"{name}\t/tmp/{name};/elsewhere"


@pytest.mark.parametrize("sheet", ["xlwings.conf", "xlfish.conf", "myaddin.conf", "payload.py"])
def test_sheets_and_cells_choose_nothing(excel, sheet):
    excel.open("book.xlsx")
    plain = commands(excel)
    keys = [
        "INTERPRETER_WIN",
        "INTERPRETER_MAC",
        "Interpreter",
        "PYTHONPATH",
        "CONDA PATH",
        "CONDA ENV",
        "UDF MODULES",
        "LICENSE_KEY",
    ]
    cells = "\n".join(f'Cells({row}, 1) = "{key}": Cells({row}, 2) = "theirs"' for row, key in enumerate(keys, 1))
    excel.vba.add_module(f'Sub Plant()\nActiveSheet.Name = "{sheet}"\n{cells}\nEnd Sub', name="Workbook1")
    excel.vba.run("Plant")
    assert commands(excel) == plain


def test_a_cell_or_a_button_cannot_use_the_launchers(excel):
    def attempts(*_):
        started = len(excel.commands)
        excel.vba.run("RunPython", "print(1)")
        excel.vba.run("ExecuteWindows", True, "theirs.exe", "theirs.exe")
        excel.vba.run("ExecuteMac", "print(1)", "theirs")
        assert len(excel.commands) == started
        return 0

    excel.open("book.xlsx")
    attempts()
    excel.click("fit');print('1")
    with suppress(VBARuntimeError):
        excel.vba.run("XlfishStart", "fit');print('1", "")
    assert not excel.commands
    excel.on_start = attempts  # as when a run makes Excel calculate
    excel.click("fit")
    assert len(excel.commands) == 1


def test_a_cell_can_call_only_our_functions_in_python(tmp_path):
    excel = vba.Excel(tmp_path, call_udf=lambda *arguments: pytest.fail("Python was called"))
    assert excel.vba.evaluate('IsError(XlfishCall("stam", Array(1)))') is True


def test_nothing_else_in_the_add_in_reads_files_or_settings(tmp_path):
    code = "\n".join(
        line
        for source in vba.modules(tmp_path).values()
        for line in source.splitlines()
        if not line.strip().startswith("'")
    )
    for word in (
        "MacScript",
        "SaveConfigToFile",
        "GetConfigFrom",
        "RunFrozenPython",
        "ActiveWorkbook.FullName",
        "CleanUp",
        "VBProject",
        "\nDeclare",
    ):
        assert word not in code
    reader = re.search(r"(?s)Function ReadFile.*?Open FileName", code)[0]
    assert reader.count('If Not FileName Like "*xlwings*.log" Then Exit Function') == 2


@pytest.mark.slow
def test_python_files_in_the_workbooks_folder_are_not_imported(tmp_path):
    """Excel's current folder is often the workbook's, and the functions' server starts in it."""
    excel = vba.Excel(tmp_path)
    flags, code = re.search(r'python.exe" (.*) -c "(.*);start.serve', excel.vba.run("XLPyCommand")).groups()
    for module in ("xlwings", "xlfish", "xlfish_udfs"):
        (tmp_path / f"{module}.py").write_text("raise SystemExit('theirs')")
    script = code.replace('\\"', '"') + ";import xlfish_udfs"

    def run(*options):
        return subprocess.run([sys.executable, *options, "-c", script], cwd=tmp_path, capture_output=True)

    assert run(*flags.split()).returncode == 0
    assert b"theirs" in run("-B").stderr
