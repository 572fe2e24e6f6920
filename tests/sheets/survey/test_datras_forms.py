"""DATRAS records as they are downloaded and kept."""

import pytest

from tests.support.exchange import CA, EXCHANGE, HH, HL
from tests.support.lists import CASES, chosen, gather
from tests.support.survey_lists import COD


@pytest.mark.parametrize("case", ["datras-individualage", "datras-short-hh-rows"])
def test_datras_as_it_is_downloaded_now(case):
    found = gather("survey", CASES / case / "in", **COD)
    assert [len(found.tables[name]["haul"]) for name in ("all_hauls", "lengths", "fish")] == [150, 1942, 1057]
    assert ("18 values under 20 headings" in found.told("warning")) == ("short" in case)


def as_numbers(text):
    """As Excel would hold the file, but for the ship's code."""
    return [[float(cell) if cell.lstrip("-").replace(".", "").isdigit() else cell for cell in line.split(",")]
            for line in text.splitlines()]  # fmt: skip


def test_datras_in_a_spreadsheet(only):
    right = only({"a.csv": EXCHANGE}, **COD).tables
    assert only({"a.xlsx": {"All": as_numbers(EXCHANGE)}}, **COD).has(right)
    sheets = {name: as_numbers(text) for name, text in (("HH", HH), ("HL", HL), ("CA", CA))}
    found = only({"a.xlsx": sheets | {"Points": [["lon", "lat"], [3, 55]]}}, **COD)
    assert [one.taken_for for one in found.sources.readings] == ["datras"] * 3 + ["survey_grid"]
    assert chosen(found, {"Points": {"taken_for": ""}}, **COD).has(right)


def test_datras_files_can_be_chosen(only):
    right = only({"a.csv": EXCHANGE}, **COD).tables
    found = only({"a.csv": EXCHANGE, "copy.csv": EXCHANGE})
    assert [(setting.name, options[0]) for setting, options in found.sources.questions] == [
        ("survey_species", "cod"),
        ("survey_quarter", "1"),
    ]
    assert chosen(found, {"copy": {"taken_for": "nothing"}}, **COD).has(right)

    def of(survey):
        return EXCHANGE.replace("Year,", "Year,Survey,").replace(",2010,", f",2010,{survey},")

    found = only({"a.csv": of("NS-IBTS"), "b.csv": of("BTS")}, **COD)
    assert "The column Survey has BTS, NS-IBTS" in found.refusal
    assert chosen(found, {"a.csv": {"rows": "Survey = BTS"}}, **COD).has(right)
    assert len(chosen(found, {"a.csv": {"rows": "Survey = all"}}, **COD).tables["all_hauls"]["haul"]) == 6


def test_a_species_code_with_thousands_separators(only):
    right = only({"a.csv": EXCHANGE}, **COD).tables
    assert only({"a.csv": EXCHANGE.replace("126436", '"126,436"')}, **COD).has(right)
    assert only({"a.csv": EXCHANGE}, species="126 436", quarter=1).has(right)


def test_one_short_datras_line_is_still_refused(only):
    header, first, *rest = HH.splitlines()
    hauls = "\n".join([f"{header},Warplngt", first, *(f"{line},9" for line in rest), ""])
    assert "line 2: This line has 18 values under 19" in only({"a.csv": hauls + HL + CA}, **COD).refusal
