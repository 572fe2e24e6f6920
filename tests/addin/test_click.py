"""Every button, through the real VBA to the command, and on into a workbook that is open in LibreOffice."""

import shutil
import threading
import webbrowser
from pathlib import Path

import pytest

from tests.support import statespace_book as sam_files
from tests.support import vba
from tests.support.market_book import BRIEF_DESIGN
from tests.support.simulated import random_stock, write_tidy
from tests.support.workbooks import STATUS_DATA, stored
from xlfish import actions, commands
from xlfish.addin import escape, ribbon
from xlfish.book import live
from xlfish.book.contract import sample_workbook
from xlfish.sheets.stam import results
from xlfish.sheets.stam.actions import fitting


def status(document):
    return document.named("stam_status")[0][0]


# Buttons differ between the systems only by what they need, so a Mac gets one or two of each kind.
ON_A_MAC = (
    "new_stam",
    "import_stam",
    "import_survey",
    "rebuild",
    "workings",
    "export",
    "fit",
    "bootstrap",
    "explain",
    "help",
    "selftest",
)
ELSEWHERE = ("active_", "empty_", "import_again", "add_year_from")  # in test_import_clicks.py and below
CLICKS = [("windows", one) for one in ribbon.buttons() if not one.tag.startswith(ELSEWHERE)] + [
    ("mac", one) for one in ribbon.buttons() if one.tag in ON_A_MAC
]


CLICKS = [pytest.param(*one, marks=() if one[1].tag == "new_weights" else pytest.mark.slow) for one in CLICKS]


@pytest.mark.parametrize(("desktop", "button"), CLICKS, indirect=["desktop"], ids=lambda one: getattr(one, "tag", one))
def test_every_button(desktop, button, made_once, samples, monkeypatch, private_home, tmp_path):
    shown = []
    monkeypatch.setattr(webbrowser, "open", shown.append)
    verb, _, method = button.tag.partition("_")
    if verb == "import":
        desktop.excel.picked = [str(path) for path in samples(method)]
        if desktop.excel.is_mac:
            desktop.excel.vba.answer_dialogs(*[6] * len(desktop.excel.picked))  # yes, another file
    if action := actions.ACTIONS.get(button.tag):
        method = next(iter(action.functions))
        options = BRIEF_DESIGN if button.tag == "design" else ()
        options = ("--from", samples("stam")[0].parent) if button.tag == "leave_out" else options  # two surveys
        path = made_once(method, *options, run={"restore": ("fit",), "all": ("all",)}.get(button.tag, ()))
        path = shutil.copy(path, tmp_path / path.name)  # LibreOffice locks what it opens
        document = desktop.open(path, folder="https://example.sharepoint.invalid/sites/fish")
        if action.takes_cell:
            desktop.app.selected = document.area("stam_numbers").part(2, 2)
    desktop.excel.click(button.tag)
    assert len(desktop.excel.commands) == 1
    if button.tag == "help":
        assert shown == [(private_home / "manual.html").as_uri()]
        assert '<section id="stam">' in (private_home / "manual.html").read_text()
        return
    *_, message, _, icon = desktop.excel.vba.dialogs[-1]
    if button.tag == "import_assessment":  # test_chain joins two workbooks that suit each other
        assert "Too few years of catch: 1996 to 1997" in message
        return
    assert icon != 16, message
    if button.tag == "selftest":
        assert "FAILED" not in str(desktop.newest.get("Report", "A1:A30"))
        assert message.startswith("Self-test: 15 of 15 checks passed")
    elif action is None or action.makes_workbook:
        assert str(desktop.newest.path) in message
        assert desktop.newest.path.parent.parts[-2:] == ("Documents", "xlfish")
        made = "statespace" if button.tag == "statespace" else method.replace("tutorial", "stam")
        assert desktop.newest.named(f"{made}_status")[0][0].startswith("Not run yet")
    elif button.tag == "workings":
        assert not document.is_hidden("Runs")
        desktop.click("workings")
        assert document.is_hidden("Runs")
    elif button.tag == "check":
        assert message.startswith("The inputs can be used")
    elif button.tag == "explain":
        assert "Numbers at age on 1 January (thousands): year 1986, age 2." in message
    elif button.tag == "export":
        assert (Path(message.split(" files to ")[1].split(".\n")[0]) / "canum.dat").is_file()
    else:
        assert document.named("xlfish_runs")[-1][1] == button.tag


@pytest.fixture
def samples(tmp_path, xlfish, made_once):
    """For each method, files to import."""

    def shown(method, tables):
        for file, name in tables.items():
            (tmp_path / file).write_text(xlfish("show", made_once(method), name).out)
        return [tmp_path / file for file in tables]

    makers = {
        "stam": lambda: sorted(write_tidy(*random_stock(1)[:2], tmp_path / "my stock").iterdir()),
        "statespace": lambda: sorted(sam_files.write_files(tmp_path / "SAM", keys=sam_files.keys_of()).iterdir()),
        "weights": lambda: shown("weights", {"Catch weights.csv": "weights_catch", "survey_wt.csv": "weights_survey"}),
        "forecast": lambda: shown("forecast", {"run.csv": "forecast_data"}),
        "survey": lambda: shown(
            "survey", {f"{name}.csv": f"survey_{name}" for name in ("all_hauls", "lengths", "fish")}
        ),
        "market": lambda: shown("market", {"fish.csv": "market_samples", "landed.csv": "market_landings"}),
        "assessment": lambda: [
            shutil.copy(made_once(method, run=("fit",)), tmp_path / f"{method}.xlsx") for method in ("market", "survey")
        ],
    }
    return lambda method: makers[method]()


@pytest.mark.slow
def test_do_boot_in_manual_mode_gives_the_files_numbers_and_shows_progress(desktop, example, fitted):
    document = desktop.open(example.rename(example.with_name("F=0.2 & 50% o'k;.xlsx")))
    desktop.app.calculation = "manual"
    document.put_formula("Settings", document.area("stam_replicates").a1(), "=$Guide.E1*100")
    document.put("Guide", "E1", [[2]])  # which manual mode has not yet passed on
    assert "200 replicates, 0 failed" in desktop.click("bootstrap")
    assert desktop.app.calculation == "manual"
    assert status(document) == stored(fitted).value("stam_status")
    assert document.named("stam_objective")[0][0] == pytest.approx(stored(fitted).value("stam_objective"), rel=1e-9)
    assert "xlfish: Bootstrap, 0 of 200. Press Esc to cancel." in desktop.app.status_history


@pytest.mark.slow
def test_a_failure_is_one_message_and_selects_the_cell(desktop, example, private_home):
    document = desktop.open(example)
    cell = document.area("stam_catch").part(3, 4)
    document.put_formula(cell.sheet, cell.a1(), "=1/0")
    message = desktop.click("fit")
    assert message == f"{cell}: catch must be a number, 0 or more, but found the error #DIV/0!. Correct it."
    assert desktop.app.selected == cell
    assert status(document) == f"Failed. {message}"
    assert desktop.app.calculation == "automatic"
    assert "Traceback" in (private_home / "xlfish.log").read_text()
    document.type_in("stam_catch", [[20000]], 3, 4)
    assert desktop.click("fit").startswith("Converged")
    assert status(document).startswith("Done")


@pytest.mark.slow
def test_an_unforeseen_failure_restores_excel(desktop, example, monkeypatch):
    desktop.open(example)
    monkeypatch.setattr(fitting, "fit", lambda workspace: 1 / 0)
    assert "xlfish.log" in desktop.click("fit")
    assert desktop.app.calculation == "automatic"


@pytest.mark.slow
def test_escape_cancels_and_writes_nothing(windows, example, monkeypatch):
    document, noticed = windows.open(example), threading.Event()
    monkeypatch.setattr(escape, "_keyboard", lambda: lambda: noticed.set() or True)
    monkeypatch.setattr(escape, "_is_in_front", lambda window: window == 4242)
    parameters = document.named("stam_parameters")
    assert windows.click("bootstrap").startswith("Cancelled")
    assert noticed.is_set()
    assert (document.named("stam_parameters"), windows.app.calculation) == (parameters, "automatic")
    assert status(document).startswith("Not run")


@pytest.mark.slow
def test_each_obstacle_has_its_own_message(desktop, example, tmp_path):
    assert desktop.click("fit").startswith("No workbook is open")
    desktop.excel.protected_view = vba.Control("a window")
    assert "Enable Editing" in desktop.click("fit")
    assert not desktop.excel.commands
    desktop.excel.protected_view = vba.NOTHING
    assert desktop.click("import_stam") is None  # the picker was cancelled

    (other := tmp_path / "other.xlsx").write_bytes(sample_workbook())
    desktop.open(other)
    assert "not an xlfish workbook" in desktop.click("fit")
    document = desktop.open(example)
    document.protect("Runs")
    parameters = document.named("stam_parameters")
    assert "The sheet Runs is protected" in desktop.click("fit")
    assert document.named("stam_parameters") == parameters
    desktop.excel.is_blocked = True
    assert ("Install on Mac" if desktop.excel.is_mac else "xlfish run BOOK.xlsx does the same") in desktop.click("fit")


def test_a_python_that_dies_is_explained_and_excel_is_put_back(tmp_path):
    def dies(command):
        excel.vba.run("Meddle")
        excel.log = "ModuleNotFoundError: No module named 'xlfish'"
        return 1

    excel = vba.Excel(tmp_path)
    excel.vba.add_module(
        "Sub Meddle()\nApplication.Calculation = xlManual\nApplication.ScreenUpdating = False\nEnd Sub", name="Python"
    )
    excel.open("book.xlsx")
    excel.on_start = dies
    excel.click("fit")
    (message,) = excel.messages
    assert "Install on Windows.cmd" in message
    assert "No module named" in message
    assert excel.vba.evaluate("Application.Calculation = xlAutomatic And Application.ScreenUpdating") is True


@pytest.mark.slow
def test_a_year_from_files_is_saved_beside_a_local_workbook_with_its_unsaved_notes(desktop, made_once, tmp_path):
    path = shutil.copy(
        made_once("stam", "--from", STATUS_DATA / "stock", "--set=stam_years=2010-2018"), tmp_path / "a.xlsx"
    )
    document, before = desktop.open(path), path.read_bytes()
    document.type_in("stam_catch", [["Not saved"]], 2, 9)
    desktop.excel.picked = [str(file) for file in (STATUS_DATA / "stock").iterdir()]
    desktop.excel.vba.answer_dialogs(*[6] * len(desktop.excel.picked) * desktop.excel.is_mac)
    assert "has the year 2019" in desktop.click("add_year_from")
    note = desktop.newest.area("stam_catch").part(2, 9)
    assert desktop.newest.get(note.sheet, note.a1()) == [["Not saved"]]
    assert (desktop.newest.path, path.read_bytes()) == (tmp_path / "a-new-year.xlsx", before)


@pytest.mark.slow
def test_rows_inserted_during_a_run_stop_it(windows, example, monkeypatch):
    document, review = windows.open(example), results.review_residuals
    monkeypatch.setattr(results, "review_residuals", lambda *a: document.insert("Model", "Rows", 1, 1) or review(*a))
    parameters = document.named("stam_parameters")
    assert "nothing was written" in windows.click("fit")
    assert document.named("stam_parameters") == parameters


class TestRunOnAnOpenWorkbook:
    @pytest.fixture
    def document(self, desktop, example, monkeypatch):
        monkeypatch.setattr(commands, "HAS_EXCEL", True)
        return desktop.open(example)  # LibreOffice leaves its marker beside the file

    @pytest.mark.slow
    def test_it_drives_the_workbook_and_leaves_the_file(self, xlfish, document, example):
        before = example.read_bytes()
        document.type_in("stam_yield_weight", [[0]])
        assert "open in Excel" in xlfish("run", example, "--set", "stam_m=0.3").out
        assert (status(document)[:4], example.read_bytes()) == ("Done", before)
        assert float(xlfish("show", example, "stam_objective").out) == document.named("stam_objective")[0][0]
        xlfish(
            "run",
            example,
            "--set",
            "stam_m=0.3",
            "--set",
            "stam_yield_weight=0",
            "--out",
            copy := example.with_name("copy.xlsx"),
        )
        assert stored(copy).value("stam_objective") == pytest.approx(document.named("stam_objective")[0][0], rel=1e-9)

    @pytest.mark.slow
    def test_a_failure_or_a_rebuild_takes_its_settings_back(self, xlfish, refused, desktop, document, example):
        refused("run", example, "--set", "stam_fbar_ages=1,2")
        told = xlfish("run", example, "rebuild", "--set", "stam_fbar_ages=4,8").err
        assert ("as they were last saved" in told) == desktop.excel.is_mac  # which a terminal can get no copy from
        assert document.named("stam_fbar_ages") == [[5, 10]]
        assert stored(example.with_name("example-rebuilt.xlsx")).rows("stam_fbar_ages") == [[4, 8]]

    def test_a_namesake_elsewhere_is_not_taken_for_it(self, refused, desktop, document, example):
        for place in ("/elsewhere/example.xlsx", "https://example.sharepoint.invalid/sites/fish/example.xlsx"):
            desktop.app.opened[0].place = place
            assert "is locked" in refused("run", example)

    @pytest.mark.parametrize(
        ("detail", "words"), [({"hresult": -2147418111}, "Finish editing"), ({"errornumber": -1743}, "Automation")]
    )
    def test_a_busy_or_forbidden_excel_is_explained(self, refused, document, example, monkeypatch, detail, words):
        def fails(path, report):
            raise type("ComError", (Exception,), detail)

        monkeypatch.setattr(live, "find_open", fails)
        assert words in refused("run", example)
