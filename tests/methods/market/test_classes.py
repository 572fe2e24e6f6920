"""The classes that lengths and weights are judged to be in, and the warnings where that leaves a doubt."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from xlfish.methods.market import Cells, Samples, Settings
from xlfish.methods.market.data.measures import measures_of
from xlfish.methods.market.data.tables import by_index
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.market.screening.sizes import screen_sizes
from xlfish.report import Report

ROW = np.arange(2400)
BOAT, LENGTH = ROW // 60, 50 * np.exp(0.17 * np.random.default_rng(1).standard_normal(len(ROW)))
AGED, KG = ROW % 10 == 0, 1e-5 * LENGTH**3


def sampled(length=None, weight=KG * np.nan):
    same = np.full(len(ROW), "all")
    cells = Cells(np.full(len(ROW), 2020), same, (BOAT % 2).astype(str), same)
    return Samples(BOAT.astype(str), cells, np.where(AGED, LENGTH // 10, np.nan), weight, length)


def warned(samples, **settings):
    findings = Findings("samples", Report(), by_index)
    screen_sizes(samples, Settings(weight_at_length=(0.01, 3), **settings), findings)
    return " ".join(one.text for one in findings.report.messages if one.level == "warning")


@pytest.mark.parametrize(
    "width",
    [0.5, 1, 1.5, 2.54, 6, 7, 8, 12, 20, *(np.where(some, 5, 1) for some in (BOAT % 2, BOAT % 3, BOAT > 0, ~AGED))],
)
def test_any_width_is_found_for_each_gear_and_boat(width):
    found = measures_of(sampled(LENGTH // width * width), Settings())
    assert np.mean(np.isclose(found.length, (LENGTH // width + 0.5) * width)) > 0.999


def test_classes_may_start_anywhere():
    starts = (LENGTH - 1) // 5 * 5 + 1
    for recorded in (starts, starts + 2.5):
        assert_allclose(measures_of(sampled(recorded), Settings()).length, starts + 2.5)


def test_starts_that_could_be_middles_get_a_warning_until_it_is_settled():
    starts = LENGTH // 2 * 2
    assert "or their middles" in warned(sampled(starts + 1))
    assert not warned(sampled(starts)) + warned(sampled(starts + 1), length_class=0)


def test_wide_classes_of_weight_get_a_warning():
    starts = np.maximum(KG // 0.25 * 0.25, 0.25)
    assert "by adding 0.125 kg" in warned(sampled(weight=starts))
    assert "classes" not in warned(sampled(weight=starts + 0.125)) + warned(sampled(weight=KG.round(2)))
