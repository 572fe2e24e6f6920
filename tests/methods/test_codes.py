"""Codes and sizes that are not what they seem, alone and on a survey's run."""

import numpy as np
import pytest

from xlfish.cells import Grid
from xlfish.formats.columns import read_columns
from xlfish.kit.importing.lists.splitting import warn_of_pooling
from xlfish.methods import survey
from xlfish.methods.codes import age_codes, changed_codes, wild_ages
from xlfish.report import Report, XlfishError
from xlfish.sheets.survey.inputs.lists import LENGTHS


def test_99_is_a_code_unless_the_fish_live_so_long():
    assert age_codes(np.array([2, 5, 99, np.nan, 88])).tolist() == [False, False, True, False, True]
    assert not age_codes(np.array([40.0, 71, 88, 99])).any()
    assert wild_ages(np.array([1, 6, 12, 55, np.nan])).tolist() == [False, False, False, True, False]


@pytest.mark.parametrize(
    ("codes", "changed"),
    [
        (["4a", "03-Apr"], ["03-Apr"]),
        (["58G2", "74000000000"], ["74000000000"]),
        (["13-14", "46024"], ["46024"]),
        (["10", "44000", "46024"], []),
        (["2021-03-04", "2021-03-05"], []),
        (["Jan-Mar", "Apr-Jun"], []),
    ],
)
def test_codes_that_excel_has_changed(codes, changed):
    assert np.array(codes)[changed_codes(np.array(codes))].tolist() == changed


def warnings_of(duration=30, length=200, weight=80, age=1):
    hauls = {"haul": ["A"], "year": [2020], "longitude": [3], "latitude": [55], "duration": [duration]}
    caught = {"haul": ["A", "A"], "length_mm": [length] * 2}
    survey.select(
        survey.Hauls.from_columns(hauls),
        survey.Lengths.from_columns(caught | {"number": [1, 1]}),
        survey.Fish.from_columns(caught | {"age": [1, age], "weight": [weight] * 2}),
        survey.Settings(),
        report := Report(),
    )
    return " ".join(warning.text for warning in report.warnings)


def test_pasted_sizes_are_checked_on_a_run():
    assert not warnings_of()
    assert "If these are hours" in warnings_of(duration=0.5)
    assert "If these are seconds" in warnings_of(duration=1800)
    assert "200 mm long and weighs 0.08 g" in warnings_of(weight=0.08)
    assert "20 mm long and weighs 80 g" in warnings_of(length=20)
    with pytest.raises(XlfishError, match="fish, row 2, age: Age 99"):
        warnings_of(age=99)


def test_a_column_of_species_in_a_pasted_table():
    rows = [["haul", "species", "length_mm", "number"], ["A", "cod", 200.0, 1.0], ["A", "ling", 200.0, 1.0]]
    columns = read_columns(Grid(rows, "", lambda *at: str(at)), LENGTHS.fields, report := Report(), LENGTHS.required)
    warn_of_pooling(columns, LENGTHS, report)
    assert str(report.warnings[0]).startswith("(0, 1): The column species has cod, ling, and all are pooled")
