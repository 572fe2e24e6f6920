"""Looking into workbooks, and changing them, with software other than ours."""

import io
import math
import zipfile
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pandas as pd
import pytest

from xlfish.book.file import FileBook
from xlfish.cells import Area

FORMAT_1 = Path(__file__).parents[1] / "released" / "format_1"
STATUS_DATA = Path(__file__).parents[1] / "data" / "status"
EVERY_ACTION = {
    "stam": ("reweight", "all", "jitter", "profile", "keep", "project", "--set=stam_msy_simulations=100"),
    "statespace": ("all", "jitter", "keep", "project", "--set=statespace_msy_simulations=100"),
    "weights": ("fit",),
    "forecast": ("fit",),
    "survey": ("bootstrap", "retro"),
    "market": ("design",),
    "assessment": ("all", "--set=stam_msy_simulations=100", "--set=stam_peels=2"),
}


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def table(self):
        return pd.read_csv(io.StringIO(self.out))


class Opened:
    """A workbook in openpyxl. As a context manager it saves on leaving, with no stored results."""

    def __init__(self, path, stored=False):
        self.path, self.book = path, openpyxl.load_workbook(path, data_only=stored)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.book.save(self.path)

    def area(self, name):
        return Area.parse(self.book.defined_names[name].attr_text)

    def cell(self, name, down=0, right=0):
        area = self.area(name)
        return self.book[area.sheet].cell(area.row + down, area.column + right)

    def place(self, name, down=0, right=0):
        return str(self.area(name).part(down, right))

    def rows(self, name):
        area = self.area(name)
        cells = self.book[area.sheet].iter_rows(area.row, area.rows[-1], area.column, area.columns[-1], True)
        return [list(row) for row in cells]

    def value(self, name):
        return self.cell(name).value

    def column(self, name):
        return [row[0] for row in self.rows(name)]

    def table(self, name):
        header, *rows = self.rows(name)
        return pd.DataFrame(rows, columns=header)

    def errors(self):
        cells = (cell for sheet in self.book for row in sheet.iter_rows() for cell in row)
        return [f"{cell.parent.title}!{cell.coordinate}" for cell in cells if cell.data_type == "e"]


def stored(path):
    """The workbook as Protected View or pandas would see it."""
    return _stored(path.read_bytes())


@lru_cache(maxsize=8)
def _stored(data):
    return Opened(io.BytesIO(data), stored=True)


def long_table(path, name):
    """A table's stored values, from a workbook that would take openpyxl seconds to load."""
    book = _ours(path.read_bytes())
    header, *rows = book.read(book.names()[name])
    return pd.DataFrame(rows, columns=header)


@lru_cache(maxsize=2)
def _ours(data):
    return FileBook(data)


def cells(path, name):
    book = _ours(path.read_bytes())
    return book.read(book.names()[name])


def on_sheet(path, name):
    """What one cell shows, such as a live status."""
    return cells(path, name)[0][0]


def type_in(path, name, down, right, rows):
    book = FileBook.open(path)
    book.write(area := book.names()[name].part(down, right, len(rows), len(rows[0])), rows)
    path.write_bytes(book.to_bytes())
    return str(area.part(0, 0))


def alike(rows, others, relative, absolute=0.0):
    """Whether two blocks of cells have one shape, the same text, and numbers this close."""
    return [len(row) for row in rows] == [len(row) for row in others] and all(
        math.isclose(a, b, rel_tol=relative, abs_tol=absolute) if type(a) is type(b) is float else a == b
        for row, other in zip(rows, others, strict=True)
        for a, b in zip(row, other, strict=True)
    )


def rewritten(data, change):
    """The workbook with each sheet's XML passed through a function."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            target.writestr(
                name, change(source.read(name).decode()) if "worksheets/sheet" in name else source.read(name)
            )
    return output.getvalue()


def assert_libreoffice_agrees(office, path):
    """Every stored result is what LibreOffice gets. Returns how many there are."""
    with office.open(path) as document:
        document.calculate()
        document.save(str(resaved := path.with_name("resaved.xlsx")))
    ours, theirs, compared = stored(path).book, stored(resaved).book, 0
    for sheet in Opened(path).book:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            one, other = (book[sheet.title][cell.coordinate].value for book in (ours, theirs))
            assert one == (pytest.approx(other, rel=1e-9, abs=1e-11) if isinstance(other, float | int) else other), cell
            compared += 1
    assert compared
    return compared


def slow_for(heavy, cases):
    """Test parameters, of which the heavy ones are marked slow."""
    return [pytest.param(case, marks=pytest.mark.slow if case in heavy else ()) for case in cases]
