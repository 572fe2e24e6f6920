"""Files that could be read as something that they are not."""

import pytest

from xlfish.formats.lowestoft_set import read_set
from xlfish.formats.text import split
from xlfish.formats.year_tables import find_year_header, read_yearly
from xlfish.report import Report


@pytest.mark.parametrize(
    ("name", "title", "code", "role", "warning"),
    [
        ("cn.dat", "Mean Weight in Catch", 2, "catch numbers", "Its title speaks of the catch weights"),
        ("cw.dat", "Cod", 4, "catch weights", "Type code 4 stands for the stock weights"),
        ("pf.dat", "Cod", 8, "F before spawning", "Type code 8"),
        ("cw.dat", "Mean weight in landings", 3, "catch weights", ""),
        ("a.dat", "Proportion of natural mortality before spawning", 2, "M before spawning", ""),
        ("a.dat", "Discard numbers", 2, "discarded numbers", ""),
        ("f.dat", "Fishing mortality", 2, None, "an assessment's results"),
        ("n.dat", "Stock numbers", 2, None, "an assessment's results"),
    ],
)
def test_the_clues_to_a_lowestoft_file(tmp_path, name, title, code, role, warning):
    (tmp_path / name).write_text(f"{title}\n1 {code}\n2000 2001\n1 2\n2\n0.1 0.2\n")
    assert list(read_set([tmp_path], report := Report()).tables) == [role] * bool(role)
    assert [warning in one.text for one in report.messages if one.level == "warning"] == [True] * bool(warning)


def test_percentages_and_dashes_do_not_make_numbers_into_categories():
    text = "Year,share,sst,phase,,n\n2000,5%,-,warm,1,1\n2001,6%,-,cold,2,2\n2002,7%,3,warm,3,3\n"
    table = read_yearly(split(text, "a.csv"), report := Report())
    assert list(table.unreadable) == ["share", "sst"]
    assert table.columns["phase"].tolist() == ["warm", "cold", "warm"]
    assert "Column 5 of this table has no heading" in report.messages[0].text


def test_a_row_of_units_is_named():
    grid = split("Year,harvest,sst\n,t,C\n2000,1,5\n2001,2,6\n", "a.csv")
    assert find_year_header(grid) == 0
    assert str(read_yearly(grid, Report()).unreadable["harvest"]).startswith("a.csv, line 2: harvest must be a number")
