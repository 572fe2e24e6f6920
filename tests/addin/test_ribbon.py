"""Which buttons are grey, in the VBA interpreter. No Python is started to find out."""

from pathlib import Path

import pytest

from tests.support import vba
from xlfish import actions, running
from xlfish.addin import ribbon
from xlfish.book.file import FileBook
from xlfish.kit.building.account import Account
from xlfish.kit.building.import_page import stopped_workbook
from xlfish.kit.importing.addresses import Surroundings
from xlfish.report import Report, XlfishError

ROOT = Path(__file__).parents[2]
FOLDERS = {"now": ROOT / "workbooks", "format_1": ROOT / "tests" / "released" / "format_1"}
ALWAYS = {"menu_New", "menu_Import", *(button.tag for button in ribbon.buttons() if not button.methods)}
ALWAYS |= {"menu_Empty", "menu_FromThisWorkbook"}
WEIGHTS = {"fit", "check", "rebuild", "add_year", "workings"}


@pytest.fixture(params=[False, True], ids=["windows", "mac"])
def excel(request, tmp_path):
    return vba.Excel(tmp_path, request.param)


def open_with(excel, names, title="book.xlsx", target="=stam_notes!$A$1"):
    book = excel.vba.add_workbook()
    book.name, book.active_sheet.name = title, "stam_notes"
    for name in names:
        book.vba_get("Names").vba_get("Add", [name, target])
    excel.fire("WorkbookActivate", book)
    return book


def activate(excel, book):
    excel.fire("WorkbookDeactivate", excel.vba.application.active_book)
    book.Activate()
    excel.fire("WorkbookActivate", book)


def offered(excel):
    enabled = excel.ribbon.enabled()
    assert enabled >= ALWAYS
    return enabled & actions.ACTIONS.keys()


class Reached(Exception):
    pass


def accepted(book, monkeypatch):
    """The actions with which Python goes on to look at the workbook's contents."""

    def reach(*_):
        raise Reached

    monkeypatch.setattr(running, "workspace_on", reach)
    monkeypatch.setattr(running, "ImportSheet", reach)
    found = set()
    for action in actions.ACTIONS.values():
        with pytest.raises((Reached, XlfishError)) as ended:
            if action is actions.IMPORT_AGAIN:
                running.next_attempt(book, Surroundings(), Path(), [], Report())
            list(running.perform(book, action, Report()))
        if ended.type is Reached:
            found.add(action.name)
    return found


@pytest.mark.parametrize(
    ("folder", "kind"),
    [
        *(("now", kind) for kind in actions.WORKBOOKS),
        *(("format_1", one.stem) for one in sorted(FOLDERS["format_1"].glob("*.xlsx"))),
    ],
)
def test_the_enabled_buttons_are_the_actions_that_python_accepts(tmp_path, monkeypatch, folder, kind):
    book, excel = FileBook((FOLDERS[folder] / f"{kind}.xlsx").read_bytes()), vba.Excel(tmp_path)
    open_with(excel, book.names())
    assert offered(excel) == accepted(book, monkeypatch) >= WEIGHTS
    assert not excel.commands


@pytest.mark.parametrize(
    "names", [[], ["total", "my_stam_catch", "stamp_duty"], ["stam_notes!stam_catch"], ["STAM_Catch", "Market_x"]]
)
def test_they_agree_on_other_peoples_names(excel, names, monkeypatch):
    class Named:
        def names(self):
            return {name.lower(): None for name in names if "!" not in name}

    open_with(excel, names)
    assert offered(excel) == accepted(Named(), monkeypatch)
    assert bool(offered(excel)) == ("Market_x" in names)


def test_an_import_that_did_not_finish_has_only_import_again(excel, monkeypatch):
    book = FileBook(stopped_workbook(Account(method=[("stam",)]), "No catch."))
    open_with(excel, book.names())
    assert offered(excel) == accepted(book, monkeypatch) == {"import_again"}
    open_with(excel, [*book.names(), "weights_catch"], "imported.xlsx")
    assert offered(excel) == {*WEIGHTS, "import_again"}


def test_a_menu_is_grey_when_all_in_it_is(excel):
    open_with(excel, ["weights_catch"])
    assert excel.ribbon.enabled() - ALWAYS == {*WEIGHTS, "add_year_from", "menu_Workbook"}


def test_one_broken_name_is_enough_to_reach_rebuild(excel):
    open_with(excel, ["weights_catch"], target="=#REF!")
    assert "rebuild" in offered(excel)


def test_the_buttons_follow_the_workbook_in_front(excel):
    assert not offered(excel)
    weights = open_with(excel, ["weights_catch"], "weights.xlsx")
    assert offered(excel) == WEIGHTS
    market = open_with(excel, ["market_samples"], "market.xlsx")
    assert offered(excel) == {*WEIGHTS, "design"}
    activate(excel, weights)
    assert offered(excel) == WEIGHTS
    market.Close()
    excel.fire("WorkbookDeactivate", weights)
    weights.Close()
    assert not offered(excel)
    blank = open_with(excel, [])
    assert not offered(excel)
    blank.vba_get("Names").vba_get("Add", ["weights_catch", "=stam_notes!$A$1"])
    excel.fire("SheetActivate", blank.active_sheet)  # as when a sheet is copied in
    assert offered(excel) == WEIGHTS


def test_all_is_grey_in_protected_view(tmp_path):
    excel = vba.Excel(tmp_path)
    open_with(excel, ["weights_catch"])
    assert offered(excel) == WEIGHTS
    view = excel.protected_view = vba.Control("a window")
    excel.fire("ProtectedViewWindowActivate", view)
    assert not offered(excel)
    excel.protected_view = vba.NOTHING
    excel.fire("ProtectedViewWindowDeactivate", view)
    assert offered(excel) == WEIGHTS


def test_after_vba_is_reset_any_click_brings_the_ribbon_back(excel):
    excel.on_start = lambda command: excel.macro("xlfish.xlam!XlfishTell", "", 0) or 0
    weights, blank = open_with(excel, ["weights_catch"], "weights.xlsx"), open_with(excel, [])
    excel.click("help")
    assert (offered(excel), excel.appointments) == (set(), [])
    excel.reset()
    activate(excel, weights)
    assert not offered(excel)
    excel.click("help")
    excel.idle()
    assert (offered(excel), excel.addin.is_open) == (WEIGHTS, True)
    activate(excel, blank)
    assert not offered(excel)


def test_until_then_nothing_new_is_made_grey(excel):
    excel.reset()
    assert offered(excel) == set(actions.ACTIONS)


@pytest.mark.parametrize(("refusal", "switches"), [("never", 0), ("while hidden", 2), ("always", 2)])
def test_the_functions_help_is_tried_once(tmp_path, refusal, switches):
    excel = vba.Excel(tmp_path)
    heard, fire = [], excel.fire
    excel.refuses_help = lambda: refusal == "always" or (refusal == "while hidden" and excel.addin.is_hidden)
    excel.fire = lambda *event: heard.append(excel.vba.application.enable_events) or fire(*event)
    excel.open("one.xlsx")
    excel.open("two.xlsx")
    assert (excel.addin.switches, excel.addin.is_hidden, bool(excel.described)) == (switches, True, refusal != "always")
    assert heard == [True, *[False] * switches, True]


def test_a_mac_gives_no_help_for_functions_that_it_cannot_run(tmp_path):
    excel = vba.Excel(tmp_path, is_mac=True)
    excel.refuses_help = lambda: pytest.fail("MacroOptions was called")
    excel.open("book.xlsx")
    assert excel.addin.switches == 0
