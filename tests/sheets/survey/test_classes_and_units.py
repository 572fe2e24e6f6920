"""Length classes with no width, catches in several units, and the time of the survey."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_equal

from tests.support.lists import write
from tests.support.survey_lists import HAULS, LENGTHS
from xlfish.kit.importing.sources import Sources
from xlfish.methods import survey
from xlfish.report import Report, XlfishError
from xlfish.sheets.survey import new

TOWS = pd.DataFrame({"haul": [*"abcdefgh"], "year": np.repeat([2020, 2021], 4), "longitude": 1.0, "latitude": 55.0})
TOWS["duration"] = [20, 30, 40, 60] * 2
KILOS = np.array([3.0, 8, 5, 12, 4, 9, 6, 10])


def run(lengths=None, recorded=None, **chosen):
    """Each haul's kilograms and the warnings, of tables as they are pasted."""
    tables = (
        survey.Hauls.from_columns(dict(TOWS.items())),
        survey.Lengths.from_columns(lengths or {"haul": [], "length_mm": [], "number": []}),
        survey.Fish.from_columns({"haul": [], "length_mm": [], "age": []}),
    )
    recorded, report = recorded and survey.Recorded.from_columns({"haul": TOWS.haul, **recorded}), Report()
    found = survey.select(*tables, survey.Settings(index_of="biomass", **chosen), report, recorded=recorded)
    return found.amounts.caught, " ".join(one.text for one in report.warnings)


@pytest.mark.parametrize(
    ("widths", "is_middle"), [((50, 50), 0), ((10, 20), 0), ((5, 10), 0), ((10, 10), 0), ((1, 50), 0), ((50, 10), 1)]
)
def test_pasted_lengths_show_each_years_width(widths, is_middle):
    width = np.repeat(widths, 4)[:, None]
    middles = 200 + width * (np.arange(8) + 0.5)
    written = middles if is_middle else middles - width / 2
    lengths = {"haul": TOWS.haul.repeat(8), "length_mm": written.ravel(), "number": np.ones(64)}
    caught, told = run(lengths, weight_length=(0.01, 3))
    assert_allclose(caught, (0.01 * (middles / 10) ** 3).sum(axis=1) / 1000)
    assert ("go in steps of" in told) == (widths != (10, 10))


def test_a_few_even_lengths_show_no_width():
    lengths = {"haul": [*"aabbccdd"], "length_mm": 200 + 20 * np.arange(8), "number": np.ones(8)}
    assert "steps" not in run(lengths, weight_length=(0.01, 3))[1]


def test_the_import_fills_in_the_width(read):
    long = LENGTHS.assign(length_mm=LENGTHS.length_mm // 50 * 50)
    wide = long.pivot_table("number", "haul", "length_mm", "sum", 0).rename(columns="{} mm".format).reset_index()
    for found in (read(lengths=long), read(lengths=wide)):
        assert set(found.tables["lengths"]["width_mm"]) == {50} and np.isnan(found.tables["fish"]["width_mm"]).all()
        assert "steps of 50 mm" in found.told("warning")


@pytest.mark.parametrize("short", [1, 0, 0.1])
def test_classes_written_as_ranges(read, short):
    low = np.where(LENGTHS.length_mm < 200, LENGTHS.length_mm // 50 * 5, LENGTHS.length_mm // 100 * 10)
    width = np.where(low < 20, 5, 10)
    classes = [f"{start}-{end:g}" for start, end in zip(low, low + width - short, strict=True)]
    found = read(lengths=LENGTHS[["haul", "number"]].assign(**{"Length (cm)": classes})).tables["lengths"]
    assert_equal([found["length_mm"], found["width_mm"]], [10 * low, 10 * width])


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_catches_that_change_their_unit(factor):
    weight = KILOS * np.repeat([1, factor], 4)
    assert "unit seems to change" in run(recorded={"weight": weight})[1]
    with pytest.raises(XlfishError, match="mean fish changes with it"):
        run(recorded={"weight": weight, "number": 2 * KILOS})
    caught, told = run(recorded={"weight": weight, "number": 2 * weight})  # a true boom or crash
    assert_allclose(caught, weight)
    assert "used as it is" in told
    assert not run(recorded={"weight": KILOS * np.repeat([1, 10], 4)})[1]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"quarter": 4}, {"survey_quarter": [4]}),
        ({"month": [4, 5, 6, 6] * 2}, {"survey_season": [0.25, 0.5]}),
        ({"date": TOWS.year.map("{}-11-05".format)}, {"survey_season": [0.8333, 0.9167]}),
        ({"month": [12, 1] * 4}, {}),
        ({"season": 2}, {}),
    ],
)
def test_the_time_of_the_survey_is_kept(tmp_path, columns, expected):
    folder = write(tmp_path / "in", {"hauls.csv": TOWS.assign(kg=KILOS, **columns)})
    found = new.gather(Sources([folder], "survey", Report()), []).settings
    assert {value.name: cells for value, cells in found.items()} == {"survey_index_of": ["biomass"], **expected}


def test_a_rate_beside_plain_counts_is_made_the_catch_of_the_haul(only):
    rate = TOWS[["haul"]].assign(**{"kg per hour": 60 * KILOS / TOWS.duration, "Number": 7})
    found = only({"hauls.csv": TOWS, "b.csv": rate})
    assert_allclose(found.tables["catches"]["weight"], KILOS)
    assert set(found.tables["catches"]["number"]) == {7} and set(found.tables["all_hauls"]["data_type"]) == {""}
    found = only({"hauls.csv": HAULS.assign(**{"kg per hour": 60}), "b.csv": LENGTHS})
    assert_allclose(found.tables["catches"]["weight"], HAULS.duration)
    assert_allclose(found.tables["lengths"]["number"], LENGTHS.number)


def test_a_season_that_the_months_belie_is_warned_of(only):
    found = only({"hauls.csv": TOWS.assign(kg=KILOS, month=11)}, season="0.1,0.2")
    assert "but the hauls are from 0.8333 to 0.9167" in found.told("warning")
