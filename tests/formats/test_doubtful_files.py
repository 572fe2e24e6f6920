"""Files that could be read as something that they are not."""

from xlfish.formats.text import split
from xlfish.formats.year_tables import read_yearly
from xlfish.report import Report


def test_percentages_and_dashes_do_not_make_numbers_into_categories():
    text = "Year,share,sst,phase,,n\n2000,5%,-,warm,1,1\n2001,6%,-,cold,2,2\n2002,7%,3,warm,3,3\n"
    table = read_yearly(split(text, "a.csv"), report := Report())
    assert sorted(table.unreadable) == ["share", "sst"]
    assert table.columns["phase"].tolist() == ["warm", "cold", "warm"]
    assert "Column 5 of this table has no heading" in report.messages[0].text


def test_a_row_of_units_is_named():
    grid = split("Year,harvest,sst\n,t,C\n2000,1,5\n2001,2,6\n", "a.csv")
    assert str(read_yearly(grid, Report()).unreadable["harvest"]).startswith("a.csv, line 2: harvest must be a number")
