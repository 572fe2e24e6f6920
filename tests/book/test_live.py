"""The live Book's copies and shortcuts change nothing but the number of calls."""

import random

import pytest
import xlsxwriter

from tests.support import engine
from tests.support.workbooks import slow_for
from xlfish.book import live
from xlfish.book.excel import sheet_copy, systems
from xlfish.book.file import FileBook
from xlfish.cells import Area
from xlfish.report import XlfishError

CELLS = [None, None, 1.0, 0.0, 0.1 + 0.2, True, "text", "=A1", "03"]


@pytest.fixture
def path(tmp_path):
    """A sheet on show and a hidden one, with values, errors and formulas that follow the values."""
    chance = random.Random(0)
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx", {"strings_to_formulas": False}) as book:
        for name in ("Shown", "Hidden"):
            sheet = book.add_worksheet(name)
            for row in range(14):
                sheet.write_row(row, 0, chance.choices(CELLS, k=9))
            for cell, formula in {"B2": "=SUM(D5:L20)", "E3": "=COUNT(F6:H9)", "C9": "=1/0"}.items():
                sheet.write_formula(cell, formula)
            book.define_name(name.lower() + "_block", f"={name}!$D$5:$F$8")
        sheet.hide()
        for at in range(600):  # more than a page of the outline
            book.define_name(f"a_name_that_is_long_enough_to_fill_{at}", f"=Shown!$A${at + 1}")
    return path


@pytest.fixture(params=["windows", "mac"])
def app(request, monkeypatch, path):
    app = engine.start(monkeypatch, is_mac=request.param == "mac")
    app.open(path)
    return app


def random_area(chance):
    sizes = (chance.randint(1, most) for most in (17, 11, 4, 4))
    return Area(chance.choice(["Shown", "Hidden"]), *sizes)


@pytest.mark.slow
@pytest.mark.parametrize("has_addin", [True, False])
@pytest.mark.parametrize("seed", slow_for([0, 2], range(3)))
def test_any_reads_and_writes_give_what_a_file_does(app, path, monkeypatch, seed, has_addin):
    for system in (systems.Windows, systems.Mac):
        monkeypatch.setattr(system, "band", 30)
        monkeypatch.setattr(system, "most_cells", 45)
    monkeypatch.setattr(sheet_copy, "WIDEST", (5, 256)[seed % 2])
    monkeypatch.setattr(live, "PAUSE", 1e6)
    chance, book, file = random.Random(seed), engine.live_book(app, has_addin), FileBook.open(path)
    with book.working():
        for _ in range(40):
            areas = [area for area in (random_area(chance) for _ in range(4)) if not file.formulas(area)]
            kinds = chance.choice([CELLS, [None]])
            writes = [(area, [chance.choices(kinds, k=area.width) for _ in area.rows]) for area in areas]
            moves = {chance.choice(["shown_block", "added"]): random_area(chance)} if chance.random() < 0.1 else {}
            for each in (book, file):
                each.apply(writes, moves)
            area = random_area(chance)
            assert (repr(book.read(area)), book.formulas(area)) == (repr(file.read(area)), file.formulas(area))
    saved = app.opened[0].document
    assert book.names() == saved.names() == file.names()
    for everything in (Area(sheet, 1, 1, 22, 16) for sheet in ("Shown", "Hidden")):
        assert repr(saved.read(everything)) == repr(book.read(everything)) == repr(file.read(everything))


def test_the_names_come_in_a_call_for_each_page(app, path):
    book, before = engine.live_book(app), app.calls
    assert book.names() == FileBook.open(path).names()
    assert app.calls - before == 3  # the workbook's name, and two pages


@pytest.mark.parametrize("fault", ["cut answer", "cut question", "no answer"])
def test_an_answer_that_is_not_whole_is_not_used(app, path, monkeypatch, fault):
    def run(macro, *arguments):
        if fault == "cut question":
            arguments = [one[:30] if isinstance(one, str) else one for one in arguments]
        answer = real(macro, *arguments)
        return -2146826273 if fault == "no answer" else answer[:255] if isinstance(answer, str) else answer

    real = app.Run
    monkeypatch.setattr(type(app), "Run", lambda _, *arguments: run(*arguments))
    book, block = engine.live_book(app), Area("Shown", 10, 4, 2, 12)
    assert book.names() == FileBook.open(path).names()
    book.apply([(block, [[None] * 12] * 2)], {"shown_block": block})
    saved = app.opened[0].document
    assert (saved.names()["shown_block"], saved.read(block)) == (block, [[None] * 12] * 2)


@pytest.mark.parametrize("caller", ["Range", "String"])
def test_a_formula_or_a_shape_cannot_use_the_shortcuts(path, monkeypatch, caller):
    (app := engine.start(monkeypatch)).open(path)
    macros, change = app.book_macros, "Shown\tA1:B1\tshown_block\n."
    macros.caller = caller
    assert not macros("XlfishOutline", path.name, False)
    assert not macros("XlfishCells", path.name, "Shown", "A1:B2", False)
    assert not macros("XlfishChange", path.name, change)
    macros.caller = None
    assert macros("XlfishChange", path.name, change) == 1


@pytest.mark.parametrize("has_addin", [True, False])
def test_nothing_is_written_once_cells_have_moved(app, has_addin):
    book, cells = engine.live_book(app, has_addin), app.opened[0].cells
    block = book.names()["shown_block"]
    before = book.read(block)
    cells.define("shown_block", block.part(1, 0, 4, 3))
    with pytest.raises(XlfishError, match="Cells were moved"):
        book.apply([(block, [[7.0] * 3] * 4)], {})
    assert cells.values(block) == before


def test_nor_once_a_filter_has_been_set(app):
    book = engine.live_book(app)
    assert not book.is_filtered("Shown")
    app.opened[0].cells.is_filtered = lambda sheet: True
    with pytest.raises(XlfishError, match="filtered during the run"):
        book.apply([(Area("Shown", 5, 4, 2), [[7.0], [8.0]])], {})
