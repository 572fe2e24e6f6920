"""A click of each kind: our VBA, cmd.exe, Windows' Python, xlwings, pywin32 and COM. Only Excel is imitated."""

import shutil
from urllib.request import url2pathname

import pytest

from tests.support.import_sheet import weights, write_sheets
from tests.support.workbooks import FORMAT_1, STATUS_DATA, alike, cells, on_sheet, type_in
from xlfish.addin.click import INFORMATION, STOP
from xlfish.book.file import FileBook
from xlfish.cells import Area

pytestmark = [pytest.mark.windows, pytest.mark.usefixtures("no_excel_is_killed")]
ANOTHER_SYSTEM = 1e-6  # how far a fit may differ under other builds of numpy and scipy


@pytest.fixture(scope="module")
def running(windows, addin):
    windows.make_exe(browser := windows.drive / "browser.exe", "import sys; open('C:/visited', 'w').write(sys.argv[1])")
    with windows.program("excel", env={"BROWSER": browser}) as excel:
        excel.start(addin)
        yield excel


@pytest.fixture
def excel(windows, running, folder):
    yield running
    running.close_all()
    shutil.rmtree(windows.profile / "Documents" / "xlfish", ignore_errors=True)


@pytest.fixture
def opened(excel, folder):
    def open_copy(source):
        excel.open(path := shutil.copy(source, folder / "Þorskur & ýsa 鱈.xlsx"))
        return path

    return open_copy


@pytest.fixture
def as_it_is(excel, tmp_path):
    """The active workbook, with its unsaved changes."""

    def save():
        excel.save_as(path := tmp_path / "as it is.xlsx")
        return path

    return save


def click(excel, tag):
    """The one message, which must not be of a failure."""
    ((message, icon),) = excel.click(tag)
    assert icon != STOP, message
    return message


def test_new_with_no_workbook_open(windows, excel, as_it_is, made_once):
    path = r"C:\users\tester\Documents\xlfish\forecast.xlsx"
    assert path in click(excel, "new_forecast")
    assert excel.paths() == [path]
    assert alike(cells(as_it_is(), "forecast_data"), cells(made_once("forecast"), "forecast_data"), 1e-12)


def test_import(excel, folder, as_it_is, made_once):
    excel.pick([shutil.copy(path, folder / f"ár {path.name}") for path in (STATUS_DATA / "stock").iterdir()])
    click(excel, "import_stam")
    assert excel.paths()[0].endswith(f"{folder.name}-stam.xlsx")
    assert cells(as_it_is(), "stam_catch") == cells(made_once("stam", "--from", STATUS_DATA / "stock"), "stam_catch")


def test_import_from_the_open_workbook_and_again_from_its_file(excel, opened, as_it_is, tmp_path):
    sheets = {"catch weights": weights(1), "survey weights": weights(0.8)}
    opened(write_sheets(tmp_path / "own.xlsx", sheets))
    click(excel, "active_weights")
    made = excel.paths()[-1]
    excel.close_all()
    excel.open(made)
    click(excel, "import_again")
    assert excel.paths()[-1] == made.replace(".xlsx", "-reimported.xlsx")
    assert cells(as_it_is(), "weights_catch") == weights(1)


def test_a_fit_takes_few_calls_and_leaves_the_file_alone(excel, opened, as_it_is, made_once):
    path = opened(made_once("stam"))
    click(excel, "fit")
    calls = [call for call in excel.calls_made() if call != "StatusBar"]  # progress goes by the clock
    assert 10 < len(calls) <= 100
    assert on_sheet(as_it_is(), "stam_status").startswith("Done")
    expected = made_once("stam", run=("fit",))
    assert alike(cells(as_it_is(), "stam_summary"), cells(expected, "stam_summary"), ANOTHER_SYSTEM)
    assert path.read_bytes() == made_once("stam").read_bytes()


def test_an_action_on_the_selected_cell(excel, opened, made_once, xlfish):
    opened(made_once("stam"))
    excel.select("stam_numbers", 3, 2)
    expected = xlfish("run", made_once("stam"), "explain", "--cell", excel.selection()).out
    assert click(excel, "explain").split() == expected.split()


def test_export_and_rebuild_write_beside_the_workbook(windows, excel, opened, as_it_is, made_once, xlfish, tmp_path):
    def contents(folder):
        """The numbers at age are worked out again, and their last digit depends on the system."""
        files = {file.relative_to(folder): file.read_text("utf-8") for file in folder.rglob("*.*")}
        return {path: text.count("\n") if path.name == "numbers.csv" else text for path, text in files.items()}

    path = opened(source := made_once("stam", "--from", STATUS_DATA / "stock", run=("fit",)))
    exported = path.with_name(f"{path.stem}-export")
    assert windows.spelt(exported) in click(excel, "export")
    xlfish("run", source, "export", "--out", expected := tmp_path / "export")
    assert contents(exported) == contents(expected) != {}
    click(excel, "rebuild")
    assert excel.paths()[-1] == windows.spelt(path.with_stem(f"{path.stem}-rebuilt"))
    assert cells(as_it_is(), "stam_catch") == cells(path, "stam_catch")


def test_worker_processes_start_from_a_click(excel, opened, as_it_is, tmp_path, xlfish):
    book = shutil.copy(FORMAT_1 / "market.xlsx", tmp_path / "market.xlsx")
    for name, value in {"market_workers": 2.0, "market_chains": 2.0, "market_most_draws": 200.0}.items():
        type_in(book, name, 0, 0, [[value]])
    opened(book)
    click(excel, "fit")
    xlfish("run", book, "fit", "--set", "market_workers=1")
    assert alike(cells(as_it_is(), "market_totals"), cells(book, "market_totals"), ANOTHER_SYSTEM)


def test_a_failure_names_its_cell_and_selects_it(excel, opened, example):
    place = type_in(example, "stam_catch", 2, 3, [["óþekkt"]])
    opened(example)
    ((message, icon),) = excel.click("fit")
    assert (icon, excel.selection()) == (STOP, place)
    assert place in message and "óþekkt" in message


def test_a_python_that_cannot_start_ends_in_one_message(excel, addin):
    settings = addin.with_name("pyvenv.cfg")
    before = settings.read_bytes()
    settings.write_text("home = C:\\removed")
    try:
        ((message, icon),) = excel.click("help")
    finally:
        settings.write_bytes(before)
    assert icon == STOP
    assert message.startswith("Python stopped before xlfish had finished.")


def test_help(windows, excel):
    assert excel.click("help") == []
    page = windows.local(url2pathname((windows.drive / "visited").read_text().removeprefix("file:///")))
    assert "<h1>The add-in</h1>" in page.read_text("utf-8")


def test_the_self_test_passes_all_but_what_needs_excels_own_calculation(excel, as_it_is):
    click(excel, "selftest")
    lines = [line for (line,) in FileBook.open(as_it_is()).read(Area("Report", 4, 1, 50)) if line]
    failed = [line.partition(":")[0] for line in lines if not line.startswith("passed")]
    assert failed == ["FAILED  worksheet functions give values and errors"], lines
    assert "passed  a fit gives what it does on a file" in lines


def test_escape_cancels_in_excel_and_nowhere_else(excel, opened, as_it_is, made_once):
    path = opened(made_once("stam", "--from", STATUS_DATA / "stock", "--set", "stam_replicates=100", run=("fit",)))
    excel.press_escape_at_progress(True)
    assert excel.click("bootstrap") == [["Cancelled. Nothing of the unfinished work was written.", INFORMATION]]
    assert cells(as_it_is(), "stam_intervals") == cells(path, "stam_intervals")
    excel.press_escape_at_progress(False)
    click(excel, "bootstrap")
    assert cells(as_it_is(), "stam_intervals") != cells(path, "stam_intervals")


def test_run_from_a_terminal_works_on_the_open_workbook(windows, excel, opened, as_it_is, made_once):
    path = opened(made_once("forecast"))
    ended = excel.run([windows.scripts / "xlfish.exe", "run", path])
    assert ended["code"] == 0, ended["output"]
    expected = made_once("forecast", run=("fit",))
    assert alike(cells(as_it_is(), "forecast_results"), cells(expected, "forecast_results"), 1e-9)
    assert path.read_bytes() == made_once("forecast").read_bytes()
