"""Every sheet that can be seen passes the check of looks, and that check finds what it is meant to."""

import pytest

from tests.support import looks
from tests.support.stocks import ROOT, folder
from xlfish import actions
from xlfish.book import charts
from xlfish.book.builder import Builder
from xlfish.kit.building.navigation import add_links

WORDS = "A sentence that is much too long for the cell that it stands in."


def chart(page, at, values=None):
    series = charts.Series("", page.at(3, 1), values or page.at(3, 1))
    charts.scatter(page, at, "A chart", charts.Axis(""), charts.Axis(""), [series])


DAMAGE = {
    "is clipped": lambda page: (page.put(4, 1, WORDS), page.put(4, 2, 1)),
    "is clipped: A": lambda page: page.put(4, 1, WORDS, "text"),
    "shows ####": lambda page: page.put(4, 1, 123456789, num_format="#,##0"),
    "A4 gives an error": lambda page: page.formula(4, 1, "1/0"),
    "shows #N/A": lambda page: page.formula(4, 1, "NA()"),
    "code word lower95": lambda page: page.put(4, 1, "lower95"),
    "code word stam_catch": lambda page: page.put(4, 1, "See stam_catch."),
    "A4 runs off the screen": lambda page: page.put(4, 1, WORDS * 4),
    "chart 1 overlaps chart 2": lambda page: chart(page, page.at(8, 3, 5, 5)),
    "chart 2 is empty": lambda page: chart(page, page.at(5, 8, 5, 5), page.at(4, 1)),
    "chart 2 runs off the screen": lambda page: chart(page, page.at(5, 15, 5, 5)),
    "chart 1 covers B6": lambda page: page.put(6, 2, 1),
    "a chart is off its page": lambda page: chart(page, page.at(18, 1, 5, 5)),
    "larger than the screen": lambda page: page.print_area(40, 16),
    "keeps no row in view": lambda page: page.put(70, 1, 1),
    "A3 is hidden": lambda page: page.sheet.set_row(2, None, None, {"hidden": True}),
    "link to a hidden sheet": lambda page: page.link(4, 1, page.builder.pages["Workings"].at(1, 1), "There"),
}


def faults_after(damage, path):
    builder = Builder("Looks")
    page, guide, _ = builder.page("Overview"), builder.page("Guide"), builder.page("Workings", hidden=True)
    page.put(3, 1, 123456789, num_format='#,##0,," M"')
    chart(page, page.at(5, 1, 5, 5))
    page.print_area(20, 16)
    page.sheet.fit_to_pages(1, 1)
    damage(page)
    for one in (page, guide):
        one.sheet.set_tab_color("red")
        add_links(one, [page, guide])
    path.write_bytes(builder.finish([]))
    return looks.faults(path)


def test_a_sound_workbook_has_no_fault(tmp_path):
    assert faults_after(lambda page: None, tmp_path / "book.xlsx") == []


@pytest.mark.parametrize("fault", DAMAGE)
def test_each_fault_is_found_and_no_other(tmp_path, fault):
    (found,) = faults_after(DAMAGE[fault], tmp_path / "book.xlsx")
    assert fault in found


@pytest.mark.slow
@pytest.mark.parametrize("method", actions.METHODS)
def test_an_example(method):
    """Another test keeps these in step with the code."""
    assert looks.faults(ROOT / "workbooks" / f"{method}.xlsx") == []


@pytest.mark.slow
def test_north_sea_cod(made_once):
    brief = ("--set=stam_replicates=50", "--set=stam_msy_simulations=100", "--set=stam_starts=3")
    steps = ("all", "leave_out", "jitter", "profile", "keep", "project")
    assert looks.faults(made_once("stam", "--from", folder("lowestoft/north_sea_cod"), run=(*steps, *brief))) == []
