"""Samples with lengths and unaged fish, in the forms that people keep them. Each must give the same fish."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.support import looks
from tests.support.lists import chosen, gather, write
from tests.support.market import BRIEF, to_frames
from tests.support.market_book import BRIEF as BRIEFLY
from tests.support.market_book import BRIEF_DESIGN, frame, rows, settings, type_in
from tests.support.workbooks import FORMAT_1
from xlfish.methods import market
from xlfish.methods.market.simulate import aged_by_class, cod_like, counted_at_length

FISHERY = aged_by_class(cod_like(2, boats=12, fish=60, years=1, seasons=1, gears=2, areas=1, length_class=1)[0], 1, 4)
FISH, LANDED = to_frames(FISHERY)
FISH["length_cm"] = FISHERY.samples.lengths
AGED, UNAGED = FISH.dropna(subset="age"), FISH[FISH.age.isna()]
CELL = ["boat", "year", "season", "gear", "area"]


def frequencies(fish, keys=CELL):
    return fish.groupby([*keys, "length_cm"], as_index=False).size().rename(columns={"size": "Number"})


def wide(fish, index, columns):
    return frequencies(fish).astype({"length_cm": int}).pivot(index=index, columns=columns, values="Number")


@pytest.fixture
def read(tmp_path_factory):
    def run(measured=None, aged=AGED, **given):
        files = {"landings.csv": LANDED, "otoliths.csv": aged, "lengths.csv": measured}
        folder = tmp_path_factory.mktemp("sizes") / "in"
        return gather("market", write(folder, {name: one for name, one in files.items() if one is not None}), **given)

    return run


def tally(found, keys=(*CELL, "age", "length_cm")):
    """The number of fish of each kind."""
    assert not getattr(found, "refusal", ""), found.refusal
    fish = found.assign(count=1) if isinstance(found, pd.DataFrame) else pd.DataFrame(found.tables["samples"])
    return fish.fillna({"count": 1, "age": -1}).groupby(list(keys))["count"].sum().to_dict()


@pytest.mark.parametrize(
    "measured",
    [
        frequencies(FISH),
        frequencies(UNAGED),
        FISH[[*CELL, "length_cm"]],
        frequencies(FISH, ["boat"]),
        frequencies(FISH).assign(Length=lambda fish: 10 * fish.length_cm).drop(columns="length_cm"),
        wide(FISH, CELL, "length_cm").reset_index(),
        wide(FISH, "boat", "length_cm").add_suffix(" cm").fillna(0).reset_index(),
        wide(FISH, "length_cm", "boat").reset_index(),
    ],
    ids=["with the aged", "without", "single fish", "no cells", "mm", "wide", "wide with no cells", "boats across"],
)
def test_measured_fish_in_a_table_of_their_own(read, measured):
    found = read(measured)
    assert tally(found) == tally(FISH)
    assert "The aged fish are taken to be" in found.told("warning")
    assert tally(chosen(found)) == tally(FISH)


def test_weights_alone_are_matched_too(read):
    found = read(FISH[[*CELL, "weight_kg"]], AGED.drop(columns="length_cm"))
    assert tally(found, ["boat", "age", "weight_kg"]) == tally(FISH, ["boat", "age", "weight_kg"])


def test_wider_classes_take_in_the_aged_fish_and_leave_their_lengths(read):
    foot = FISH.length_cm // 5 * 5
    counts = frequencies(FISH.assign(length_cm=foot))
    found = read(counts.assign(length_cm=[f"{one:g}-{one + 4:g}" for one in counts.length_cm]))
    assert tally(found) == tally(FISH.assign(length_cm=foot.where(FISH.age.isna(), FISH.length_cm)))


def test_each_gear_may_have_its_own_classes(read):
    classed = FISH.length_cm.where(FISH.gear == "gillnet", FISH.length_cm // 5 * 5)
    found = read(frequencies(FISH.assign(length_cm=classed)))
    assert tally(found) == tally(FISH.assign(length_cm=classed.where(FISH.age.isna(), FISH.length_cm)))


def test_lengths_headed_as_middles(read):
    starts = FISH.assign(length_cm=FISH.length_cm // 2 * 2)
    middles = starts.assign(length_cm=starts.length_cm + 1)
    headed = middles.rename(columns={"length_cm": "Mid length (cm)"})
    assert tally(read(aged=headed)) == tally(starts)
    assert tally(read(aged=headed, length_class=0)) == tally(middles)
    assert "market_length_class to 0" in read(aged=starts.rename(columns={"length_cm": "midpoint_cm"})).told("warning")


def test_plans_may_lack_factors(tmp_path):
    plans = pd.DataFrame([{"plan": "few", "year": FISH.year[0], "gear": "all", "boats": 20, "fish": 10}])
    found = gather("market", write(tmp_path / "in", {"landings.csv": LANDED, "fish.csv": FISH, "plans.csv": plans}))
    assert pd.DataFrame(found.tables["plans"])[["season", "area", "boats"]].to_numpy().tolist() == [["all", "all", 20]]


def test_an_open_class_is_refused_with_a_cure(read):
    counts = frequencies(FISH)
    assert "65+ is open" in read(counts.assign(length_cm=["65+", *counts.length_cm[1:]])).refusal


def test_where_the_data_do_not_tell_the_user_is_asked(read):
    sloppy = frequencies(FISH.drop(AGED.drop_duplicates("boat").index))
    found = read(sloppy)
    assert "Does this table count the aged fish too?" in found.refusal
    assert [one.setting.name for one in found.sources.questions] == ["market_aged_among_measured"]
    assert sum(tally(read(sloppy, aged_among_measured="no")).values()) == sloppy.Number.sum() + len(AGED)
    found = read(sloppy, aged_among_measured="yes")
    assert len(FISH) - 12 <= sum(tally(found).values()) <= len(FISH) and "were added" in found.told("warning")


def test_what_would_bias_the_ages_is_told(read):
    assert "1 boat with aged fish had no measured" in read(frequencies(FISH.query("boat != 'B0001'"))).told("warning")
    assert "no aged fish has a length" in read(frequencies(FISH), AGED.drop(columns="length_cm")).told("warning")
    found = read(frequencies(FISH).rename(columns={"Number": "Stk"}))
    assert "Stk may be the number of fish" in found.refusal
    assert tally(chosen(found, {"lengths": {"columns": "Stk = count"}})) == tally(FISH)


def test_a_list_of_trips_is_no_table_of_fish(read):
    assert tally(read(FISH[CELL].drop_duplicates().assign(length=24))) == tally(AGED)


def test_lengths_with_no_unit_and_no_weights(read):
    fish = FISH.drop(columns="weight_kg").rename(columns={"length_cm": "Length"})
    assert tally(read(aged=fish.assign(Length=10 * fish.Length))) == tally(FISH)
    assert "could be in cm or in mm" in read(aged=fish.assign(Length=2 * fish.Length)).refusal
    assert "has no column for age" in read(aged=fish.drop(columns="age")).refusal


@pytest.fixture(scope="module")
def made(made_once, tmp_path_factory):
    files = {"landings.csv": LANDED, "otoliths.csv": AGED, "lengths.csv": frequencies(FISH)}
    folder = write(tmp_path_factory.mktemp("stratified") / "in", files)
    return made_once("market", "--from", folder, *settings(ages="4,8"), *BRIEFLY)


@pytest.fixture
def path(made, tmp_path):
    return shutil.copy(made, tmp_path / "market.xlsx")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"weight_a": 0.01}, "needs both a and b"),
        ({"weight_a": 1e-5, "weight_b": 3.1}, "If a is for kg and cm, enter 0.01; if for grams and mm, enter 0.01259"),
    ],
)
def test_a_relation_in_other_units_is_refused(refused, path, given, words):
    assert words in refused("run", path, *settings(**given))


def test_counts_that_were_pasted_with_the_aged_fish_in_them(xlfish, path):
    assert "count twice" not in xlfish("run", path, "check").err
    again = [[*row[:5], None, None, *row[7:]] for row in rows(path, "market_samples")[1:] if row[5]]
    type_in(path, "market_samples", len(rows(path, "market_samples")), 0, again)
    assert "the unaged seem to include the aged" in xlfish("run", path, "check").err


@pytest.mark.slow
def test_they_reach_the_model_and_rebuild_keeps_them(xlfish, path, tmp_path):
    given = settings(length_class=0, weight_a=0.01, weight_b=3, size="length", sweeps=1)
    xlfish("run", path, "rebuild", "fit", *given, "--out", new := tmp_path / "new.xlsx")
    asked = replace(BRIEF, ages=(4, 8), length_class=0, weight_at_length=(0.01, 3), size="length", sweeps=1)
    catch, totals = market.fit(counted_at_length(FISHERY), asked, workers=1).catch, frame(new, "market_totals")
    assert_allclose(totals["mean"], catch.number.mean[0], 1e-6)
    assert_allclose(totals.mean_length, catch.mean_length.mean[0], 1e-6)
    assert_allclose(frame(new, "market_mean_length").upper, catch.mean_length.upper.ravel(), 1e-6)
    assert list(frame(new, "market_coverage").loc[0, ["fish", "aged", "measured"]]) == [720, len(AGED), 720]
    assert looks.faults(new, ["Overview", "Totals", "Explore", "Coverage", "Samples", "Plans"]) == []


@pytest.mark.slow
def test_design_weighs_ageing_against_measuring(xlfish, path):
    usual = frame(path, "market_plans").set_index("plan")
    assert (usual.fish + usual.measured_only)[["base", "half as many aged", "twice as many measured"]].tolist() == [
        *(60, 60, 120)
    ]
    plans = [[name, 1996.0, "all", "all", "all", 20.0, 5.0, more] for name, more in (("aged", None), ("both", 80.0))]
    type_in(path, "market_plans", 1, 0, plans + [[None] * 8] * 4)
    xlfish("run", path, "design", *BRIEF_DESIGN, *settings(sweeps=1, most_draws=2000, replicates=8))
    effort = frame(path, "market_design_summary")
    assert effort[["fish", "measured_only"]].to_numpy().tolist() == [[100, 0], [100, 1600]]
    youngest = frame(path, "market_design").query("age_group == '4-'").cv.tolist()  # whose lengths tell their age
    assert youngest[1] < 0.85 * youngest[0]


@pytest.mark.slow
def test_an_earlier_workbook_uses_its_unaged_fish(xlfish, tmp_path):
    path = shutil.copy(FORMAT_1 / "market.xlsx", tmp_path / "old.xlsx")
    fish = frame(path, "market_samples")
    ages = np.where(fish.groupby("boat").cumcount() % 2, None, fish.age)
    type_in(path, "market_samples", 1, 5, [[age] for age in ages])
    type_in(path, "market_samples", 0, 7, [["Length"]])
    told = xlfish("run", path, *BRIEFLY).err
    assert f"Ages are inferred from weight for {sum(age is None for age in ages):,} fish" in told
    assert "The column Length is not used, so no fish has a length. Press Rebuild" in told
