"""The two results that need no fit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support.market import changed, put, small_market, to_frames
from xlfish.methods import market
from xlfish.methods.market.data.tables import FACTORS
from xlfish.report import Report, XlfishError


def test_coverage_counts_what_pandas_counts():
    def gaps(fish):
        return put(slice(30, 70), "weight_kg", np.nan)(put(slice(0, 44), "age", np.nan)(fish))

    spoilt = changed(small_market(), gaps)
    table, (fish, landings) = market.coverage(spoilt), to_frames(spoilt)
    landings = landings.merge(fish.groupby(list(FACTORS)).age.count().reset_index(), how="left")
    assert len(table.domains) == 2 * (1 + 4 + 2 + 2) + 32
    for row, (year, by, level) in enumerate(
        zip(table.domains.year, table.domains.by, table.domains.level, strict=True)
    ):
        here, landed = (
            frame[frame.assign(total="all", cell=frame.season + " / " + frame.gear + " / " + frame.area)[by] == level]
            for frame in (fish, landings)
        )
        here, landed = here[here.year == year], landed[landed.year == year]
        assert (table.boats[row], table.fish[row]) == (here.boat.nunique(), len(here))
        assert (table.aged[row], table.weighed[row]) == (here.age.count(), len(here.dropna()))
        assert table.landed[row] == landed.landed_kg.sum()
        assert table.unsampled[row] == landed.landed_kg[~(landed.age > 0)].sum()
        assert table.landed_share[row] == landed.landed_kg.sum() / landings.landed_kg[landings.year == year].sum()
        assert table.boat_share[row] == here.boat.nunique() / fish.boat[fish.year == year].nunique()


def test_ratio_raising_by_hand():
    report = Report()
    age, weight = np.array([1, 2, 2, 5, np.nan]), np.array([1, 2, np.nan, 6, np.nan])
    assert_allclose(
        market.ratio_numbers(age, weight, 1200, market.Settings(ages=(1, 3)), report=report), [100, 200, 100]
    )
    assert [message.place for message in report.messages] == ["samples[4].age", "samples[2].weight"]


@given(st.lists(st.tuples(st.integers(2, 14), st.floats(1, 2)), min_size=1), st.floats(1, 1e9))
def test_ratio_numbers_weigh_what_was_landed(fish, landed):
    age, weight = np.array(fish, dtype=float).T
    assert market.ratio_numbers(age, weight, landed).sum() * weight.mean() == pytest.approx(landed)


@pytest.mark.parametrize(
    ("age", "weight", "landed", "words"),
    [(4, np.nan, 1, "nothing can be raised"), (4, 2, -1, "0 kg or more"), (4, 2500, 1, "grams"), (-1, 2, 1, "not -1")],
)
def test_ratio_raising_refuses(age, weight, landed, words):
    with pytest.raises(XlfishError, match=words):
        market.ratio_numbers(np.array([age], dtype=float), np.array([weight], dtype=float), landed)


def test_strata_without_samples_are_named_and_counted():
    report, (_, landings) = Report(), to_frames(small_market())
    ratio = market.ratio_catch(small_market(), by=("area",), report=report)
    assert_allclose(ratio.unraised, landings[landings.area == "A04"].groupby("year").landed_kg.sum())
    assert [message.place for message in report.messages] == ["landings[3].area", "landings[19].area"]


def test_a_year_without_samples_has_no_ratio_estimate():
    ratio = market.ratio_catch(changed(small_market(), lambda fish: fish[fish.year == 1996]))
    assert np.isnan(ratio.number).all(axis=1).tolist() == [False, True]
