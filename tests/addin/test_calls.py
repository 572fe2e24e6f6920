"""A click's calls to Excel, counted under xlwings' own code for each system."""

import shutil
from pathlib import Path

import pytest

from tests.addin.conftest import Desktop
from tests.support.workbooks import FORMAT_1
from xlfish.book import live
from xlfish.book.file import FileBook
from xlfish.book.ranges import NamedRanges


@pytest.fixture(params=["windows", "mac"])
def desktop(request, tmp_path, monkeypatch):
    monkeypatch.setattr(live, "PAUSE", 0)  # as on a slow computer, where the names are checked before every write
    return Desktop(None, tmp_path, monkeypatch, request.param == "mac")


def calls(desktop, tag, answer):
    desktop.app.calls, desktop.app.cells_sent = 0, []
    assert answer in desktop.click(tag)
    return desktop.app.calls


def cells_sent(desktop, table):
    inside = (area for area in desktop.app.cells_sent if area.overlaps(table))
    return sum(len(set(area.rows) & set(table.rows)) * table.width for area in inside)


def test_a_first_fit(desktop, example):
    desktop.open(example)
    assert calls(desktop, "fit", "Converged") <= 100


@pytest.mark.slow
def test_a_fit_of_a_long_series(desktop, made_once):
    desktop.open(
        made_once("stam", "--set", "stam_years=1965,2001", "--set", "stam_ages=1,14", "--set", "stam_keep_data=yes")
    )
    assert calls(desktop, "fit", "SSR_T") <= 100


@pytest.mark.slow
def test_a_fit_in_a_workbook_of_format_1(desktop):
    desktop.open(FORMAT_1 / "stam.xlsx")
    assert calls(desktop, "fit", "SSR_T") <= 100


@pytest.mark.slow
def test_a_fit_beside_every_result_reads_no_replicate_and_one_that_clears_them_is_few_more(desktop):
    book = desktop.open(Path(__file__).parents[2] / "workbooks" / "stam.xlsx")
    replicates = book.names()["stam_bootstrap"]
    assert calls(desktop, "fit", "Converged") <= 100
    assert replicates.height > 1000
    assert cells_sent(desktop, replicates) == 0
    book.write(book.names()["stam_catch"].part(3, 4), [[20000.0]])
    assert calls(desktop, "fit", "Converged") <= 100
    assert book.names()["stam_bootstrap"].height == 1


@pytest.mark.slow
def test_run_all_gives_what_it_does_on_a_file(desktop, made_once, tmp_path):
    book = desktop.open(shutil.copy(made_once("assessment"), tmp_path / "all.xlsx"))
    assert calls(desktop, "all", "STAM") <= 600
    ours, files = NamedRanges(book), NamedRanges(FileBook.open(made_once("assessment", run=("all",))))
    assert book.names() == files.book.names()
    names = [name for name, area in book.names().items() if area and name != "xlfish_runs"]
    assert [name for name in names if ours.grid(name).rows != files.grid(name).rows] == []
    assert calls(desktop, "all", "STAM is up to date") <= 600
