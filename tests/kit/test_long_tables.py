"""Long tables, in a workbook that has nothing else."""

import numpy as np
import pytest

from tests.support.workbooks import Opened, assert_libreoffice_agrees
from xlfish.book.file import FileBook
from xlfish.book.layout import Prefix, Table
from xlfish.cells import Area, CellError, Grid
from xlfish.formats.columns import read_columns
from xlfish.formats.records import read_records
from xlfish.formats.text import split
from xlfish.kinds import AGE, AMOUNT, YES_NO, Field, Text
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.long_pages import long_page
from xlfish.kit.building.navigation import Sheet
from xlfish.kit.record import Record, Result
from xlfish.kit.running.finishing import finish
from xlfish.kit.running.long_tables import read_long
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report, XlfishError

FIELDS = (Field("boat", Text()), Field("length", AMOUNT), Field("age", AGE), Field("read", YES_NO))
FISH, SOURCE = Table("demo_fish", "input", "", fields=FIELDS, is_open=True), Prefix("demo").source()
RECORD = Record([Result("demo", "Fit", "the fit", (FISH,))], long=[FISH])


def fish(size):
    random = np.random.default_rng(1)
    return {
        "boat": np.array([f"{row // 10}E3" for row in range(size)]),
        "length": random.uniform(20, 90, size).round(2),
        "age": np.where(np.arange(size) % 3, random.integers(0, 9, size), np.nan),
        "read": np.full(size, "yes"),
    }


def build(columns):
    frame = Frame(Cover("Demo", "About", (), {"Fish": Sheet("input", ""), "Checks": Sheet("guide", "")}), Report())
    long_page(frame["Fish"], FISH, columns, "A row a fish.", [9] * 4)
    return frame.finish(Draft([SOURCE]), [FISH, *RECORD.names], RECORD, SOURCE, [(RECORD.main, "0")])


def run(book):
    workspace = Workspace(book, Report())
    columns = read_long(workspace, FISH)
    finish(workspace, {RECORD.main: "Done."}, [], [0])
    return columns, workspace.report


def status(book):
    return book.read(book.names()["demo_status"])[0][0]


def type_in(book, down, right, rows):
    book.write(book.names()["demo_fish"].part(down, right, len(rows), len(rows[0])), rows)


def test_what_is_written_is_read_and_libreoffice_finds_the_same_sums(office, tmp_path):
    given = fish(500)
    given["boat"][:6], given["age"][1:3] = ["03", "3", "a", "A", "", "0"], [0, 0]
    columns, _ = run(book := FileBook(build(given)))
    np.testing.assert_equal(columns.values, given)
    assert (columns.place(499, "age"), status(book)) == ("Fish!C504", "Done.")
    (path := tmp_path / "fish.xlsx").write_bytes(book.to_bytes())
    assert Opened(path).cell("demo_fish", 1).number_format == "@"
    assert_libreoffice_agrees(office, path)


@pytest.mark.parametrize(
    "edit",
    [
        lambda length: (7, 1, [[length[6] + 0.001]]),
        lambda length: (7, 1, [[length[7]], [length[6]]]),
        lambda length: (1, 2, [[0.0]]),
        lambda length: (10, 0, [["1E3"]]),
        lambda length: (50, 3, [["no"]]),
        lambda length: (50, 1, [[CellError("#REF!")]]),
        lambda length: (101, 0, [["new"]]),
        lambda length: (11, 0, [["7E3"]] * 10),
        lambda length: (11, 0, [["1e3"]] * 10),
        lambda length: (11, 0, [["2E3"]] * 10 + [["1E3"]] * 10),
        lambda length: (1, 2, [[1.0], [None]]),
    ],
    ids=[
        "a number",
        "a swap",
        "zero for a blank",
        "the next boat",
        "a word",
        "an error",
        "a new row",
        "a renamed code",
        "its case",
        "swapped codes",
        "a moved blank",
    ],
)
def test_the_status_line_notices(edit):
    run(book := FileBook(build(given := fish(100))))
    type_in(book, *edit(given["length"].tolist()))
    assert status(book).startswith("Inputs changed since this run (Fish)")


def test_numbers_pasted_as_text_are_stored_as_numbers_and_so_watched():
    type_in(book := FileBook(build(fish(20))), 5, 1, [["30,5"], [31.0], ["32,5"]])
    assert run(book)[0].values["length"][4:7].tolist() == [30.5, 31, 32.5]
    assert book.read(book.names()["demo_fish"].part(5, 1, 3)) == [[30.5], [31], [32.5]]
    assert status(book) == "Done."
    type_in(book, 5, 1, [["40,5"]])
    assert status(book).startswith("Inputs changed")


def test_a_long_paste_is_taken_in_with_few_reads_and_then_watched(monkeypatch):
    book, reads = FileBook(build({})), []
    type_in(book, 1, 0, [["a", 30.0, 2.0, "no"]] * 3000 + [[None] * 4, ["b", 1.0, 1.0, "no"]])
    monkeypatch.setattr(book, "read", lambda area, read=book.read: reads.append(area) or read(area))
    assert Workspace(book, Report()).area(FISH).height == 3001
    assert len(reads) < 25
    columns, report = run(book)
    assert (len(columns), book.names()["demo_fish"].height) == (3000, 3001)
    assert [(one.level, one.place) for one in report.messages] == [("warning", "Fish!A3006")]
    assert status(book).startswith("Done")
    type_in(book, 2500, 0, [["b"]])
    assert status(book).startswith("Inputs changed")


def test_too_many_rows_are_refused():
    with pytest.raises(XlfishError, match="1,048,576 rows, and its sheet has room for 1,048,476"):
        build({"length": np.zeros(2**20)})


@pytest.mark.parametrize(
    "grid",
    [
        split(
            "Boat ; AGE;length;read;x\na;1;2,5;Y;\n;;;;\nBoat ; AGE;length;read;x\nb;NA;1.000,5;n\nc;1;2;y;;9\n", "f"
        ),
        split("boat,length,age,read\na,-1,1.5,maybe\nb,ten,#N/A,\n", "f"),
        Grid(
            [["boat", "length", "age", "read"], [3.0, 1.0, 2.5, True], ["b", True, 1.0, 1.0], [" ", " ", None, None]],
            "sheet",
            lambda row, column: f"{row},{column}",
        ),
    ],
)
def test_the_rules_are_those_of_small_tables(grid):
    columns, records = read_columns(grid, FIELDS, ours := Report()), read_records(grid, [], FIELDS, theirs := Report())
    assert set(ours.messages) == set(theirs.messages)
    assert ours.problems
    for heading, values in columns.values.items():
        found = [None if value == "" or value != value else value for value in values.tolist()]
        assert found == [row[heading] for row in records.values.values()]


def test_libreoffice_notices_random_swaps_and_changed_letters_and_their_undoing(office, tmp_path):
    given, chance = fish(300), np.random.default_rng(2)
    given["boat"] = np.char.add("NS-IBTS:2004:1:DK:26D4:Þór:", given["boat"])
    run(book := FileBook(build(given)))
    (path := tmp_path / "fish.xlsx").write_bytes(book.to_bytes())
    with office.open(path) as document:
        document.insert("Fish", "Rows", 1, 2)
        rows = document.named("demo_fish")
        for down in chance.integers(1, 299, 20).tolist():
            (boat, length, *_), below = rows[down], rows[down + 1][1]
            at = chance.integers(len(boat))
            for right, typed, old in (
                (0, [[f"{boat[:at]}#{boat[at + 1 :]}"]], [[boat]]),
                (1, [[below], [length]], [[length], [below]]),
            ):
                document.type_in("demo_fish", typed, down, right)
                assert document.named("demo_status")[0][0].startswith("Inputs changed")
                document.type_in("demo_fish", old, down, right)
                assert document.named("demo_status") == [["Done."]]


def test_a_formula_in_a_long_table_is_watched_through_what_it_reads(tmp_path):
    (path := tmp_path / "fish.xlsx").write_bytes(build(fish(20)))
    with Opened(path) as opened:
        opened.cell("demo_fish", 3, 1).value, opened.book["Guide"]["E1"] = "=Guide!E1*2", 20
    run(book := FileBook.open(path))
    assert status(book) == "Done."
    book.write(Area("Guide", 1, 5), [[21.0]])
    assert status(book).startswith("Inputs changed")
