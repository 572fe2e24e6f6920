"""Unaged fish, lengths and counts: what is made of them, what is said, and the parts of their sampler."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.market import BRIEF
from tests.support.market_sizes import SMALL, bertalanffy, small_sets, with_samples
from xlfish.methods import market
from xlfish.methods.market.data.domains import place
from xlfish.methods.market.data.measures import measures_of
from xlfish.methods.market.model.fish import Classes
from xlfish.methods.market.model.population import AtLength
from xlfish.methods.market.model.resampling import resampled
from xlfish.methods.market.model.structure import build
from xlfish.methods.market.sampler.allotting import Allotting
from xlfish.methods.market.sampler.chain import Chain
from xlfish.methods.market.screening.samples import screen
from xlfish.methods.market.screening.support import supported_model
from xlfish.methods.market.simulate import WEIGHT_AT_LENGTH, aged_by_class, cod_like, counted_at_length
from xlfish.report import Report, XlfishError

QUICK, NAN = replace(BRIEF, sweeps=1), np.nan


@cache
def whole():
    return cod_like(5, **SMALL, length_class=1)[0]


@cache
def counted():
    return counted_at_length(aged_by_class(whole(), 1, 10))


def modelled(fishery, **settings):
    """The model, and what was said at each level."""
    report, locate = Report(), lambda table, row, column: f"{table}[{row}].{column}"
    model = supported_model(fishery, screen(fishery, report, locate), market.Settings(**settings), report, locate)
    return model, {
        level: " ".join(one.text for one in report.messages if one.level == level) for level in ("note", "warning")
    }


def test_lengths_change_nothing_where_every_fish_is_aged_and_weighed():
    with_lengths, without = (
        market.fit(with_samples(whole(), length=length), QUICK, workers=1)
        for length in (10 * whole().samples.length, None)
    )
    assert_array_equal(with_lengths.catch.totals, without.catch.totals)
    assert (with_lengths.model.sizes, with_lengths.catch.mean_length, len(with_lengths.checks)) == (None, None, 5)


def test_fish_that_are_all_aged_but_not_weighed_go_by_length():
    fishery = with_samples(whole(), weight=whole().samples.weight * NAN)
    settings = replace(QUICK, weight_at_length=WEIGHT_AT_LENGTH)
    by_length, by_weight = (market.fit(one, settings, workers=1).catch.totals for one in (fishery, whole()))
    assert by_length.sum() == pytest.approx(by_weight.sum(), rel=0.04)


def test_counts_are_as_their_fish_one_by_one():
    rows = counted().samples
    singly = replace(
        counted(), samples=replace(rows[np.repeat(np.arange(len(rows.age)), rows.count.astype(int))], count=None)
    )
    one, other = (modelled(fishery)[0].sizes.classes for fishery in (counted(), singly))
    assert_allclose([one.boat, one.size, one.count], [other.boat, other.size, other.count], atol=1e-12)
    assert_allclose(market.ratio_catch(counted()).number, market.ratio_catch(singly).number)
    assert market.coverage(counted()).fish[0] == SMALL["boats"] * SMALL["fish"]


@pytest.mark.slow
def test_a_given_relation_serves_where_no_fish_was_weighed():
    rows = counted().samples
    some = with_samples(counted(), weight=np.where(rows.cells.gear == "gillnet", NAN, rows.weight))
    heavy = replace(QUICK, weight_at_length=(2 * WEIGHT_AT_LENGTH[0], 3))
    fits = [
        market.fit(one, heavy, workers=1) for one in (counted(), some, with_samples(some, weight=rows.weight * NAN))
    ]
    gears = [fits[0].catch.domains.row(1996, "gear", gear) for gear in ("gillnet", "longline")]
    weighed, *others = (fit.catch.number.mean[gears].sum(axis=1) for fit in fits)
    assert_allclose(others / weighed, [[0.5, 1], [0.5, 0.5]], rtol=0.1)
    assert [len(fit.sigmas) for fit in fits] == [8, 8, 5]
    assert any("times the weights that were taken" in message.text for message in fits[0].messages)
    assert "no weighed fish" in modelled(some)[1]["warning"]
    catch = fits[0].catch
    assert_allclose(1e-5 * catch.mean_length.mean[0] ** 3, catch.mean_weight.mean[0], rtol=0.15)


@pytest.mark.parametrize(
    ("lengths", "given", "added"),
    [
        ([40, 41, 43, 47, 52], None, 0.5),
        ([40, 45, 50, 60, 65], None, 2.5),
        ([41, 43, 45, 49, 53], None, 1),
        ([42.5, 47.5, 52.5, 57.5, 67.5], None, 0),
        ([12, 12.5, 13, 14.5, 15], None, 0.25),
        ([40.3, 41.1, 43, 47.8, 52.2], None, 0.05),
        ([*range(40, 90, 5), 52.3], None, [*[2.5] * 10, 0.05]),
        ([40, 45, 50, 60, 65], 0, 0),
        ([40, 45, 50, 60, 65], 1, 0.5),
    ],
)
def test_a_length_stands_for_the_middle_of_its_class(lengths, given, added):
    rows = replace(whole().samples[np.arange(len(lengths))], length=np.array(lengths, dtype=float))
    assert_allclose(measures_of(rows, market.Settings(size="length", length_class=given)).length - lengths, added)


@pytest.mark.parametrize(
    ("change", "settings", "words"),
    [
        (lambda rows: {"weight": rows.weight * NAN}, {}, "Give a and b"),
        (lambda rows: {"weight": rows.weight * NAN}, {"weight_at_length": (1e-5, 3)}, "as no fish does"),
        (lambda rows: {"length": rows.length * 10}, {}, "divide them by 10"),
        (lambda rows: {"length": np.where(np.isnan(rows.age), 10, 1) * rows.length}, {}, "mm"),
        (lambda rows: {"length": rows.length / 100}, {}, "lengths in cm"),
        (lambda rows: {"length": np.append(-9, rows.length[1:])}, {}, "cannot be -9 cm"),
        (lambda rows: {"length": np.append(0, rows.length[1:])}, {}, "cannot be 0 cm"),
        (lambda rows: {"length": None}, {"size": "length"}, "No fish has a length"),
        (lambda rows: {"count": rows.count * 1.5}, {}, "not raised numbers"),
        (lambda rows: {"age": rows.age * NAN}, {}, "No boat has fish with both age and length"),
    ],
)
def test_it_refuses(change, settings, words):
    with pytest.raises(XlfishError, match=words):
        modelled(with_samples(counted(), **change(counted().samples)), **settings)


def test_it_warns_of_what_would_mislead():
    rows = counted().samples
    assert "no fish was aged" not in modelled(counted())[1]["warning"]
    no_large = with_samples(counted(), age=np.where(rows.length > 75, NAN, rows.age))
    assert "sizes at which no fish was aged" in modelled(no_large)[1]["warning"]
    assert "the result is biased" in modelled(counted(), size="weight")[1]["warning"]
    wide = with_samples(counted(), length=rows.length // 40 * 40 + 20, weight=rows.weight * NAN)
    assert "Classes of 40 cm" in modelled(wide, length_class=40, weight_at_length=WEIGHT_AT_LENGTH)[1]["warning"]


@pytest.mark.slow
@pytest.mark.parametrize(("sexes", "passed"), [(0, True), (0.15, False)])
def test_the_verdict_sees_two_peaks_of_length_at_age(sexes, passed):
    fishery = counted_at_length(aged_by_class(bertalanffy(1, sexes=sexes)[0], 1, 5))
    assert market.fit(fishery, QUICK, workers=1).checks[-1].passed == passed


def test_a_key_by_hand():
    """The 30 cm class is half age 1 and half age 2, and 41 cm has no aged fish, so it takes the key of 40 cm."""
    age, length = np.array([1, 2, 3, NAN, NAN, NAN]), np.array([30, 30, 40, 30, 40, 41.0])
    settings, report = market.Settings((1, 3), length_class=1, weight_at_length=(0.01, 3)), Report()
    count, kg = np.array([1, 1, 1, 10, 4, 3.0]), 1e-5 * (length + 0.5) ** 3
    found = market.ratio_numbers(age, age * NAN, 100 * count @ kg, settings, length=length, count=count, report=report)
    assert_allclose(found, [600, 600, 800])
    assert "3 fish, the first here, have no aged fish of their size" in report.messages[-1].text
    assert_allclose(market.ratio_numbers(age, kg, 100 * count @ kg, market.Settings((1, 3)), count=count), found)


def test_an_aged_fish_counts_in_the_key_for_those_that_it_was_picked_from():
    """Three boats' fish of one size: 9 of which one was aged 4, a lone fish aged 5, and 10 that were not aged."""
    boat, age = np.array(["a", "a", "b", "c"]), np.array([4, NAN, 5, NAN])
    cells = whole().landings.cells[np.zeros(4, dtype=int)]
    samples = market.Samples(boat, cells, age, np.full(4, 2.0), count=np.array([1, 8, 1, 10.0]))
    fishery = market.Market(samples, market.Landings(cells[np.array([0])], np.array([4000.0])))
    assert_allclose(market.ratio_catch(fishery, market.Settings((4, 5))).number, [[1720, 280]])


def test_classes_are_allotted_by_their_odds_however_full():
    random, odds = np.random.default_rng(1), np.array([[1, 0.2, 0], [0.5, 1, 1], [0.5, 0.8, 0.25]], dtype=np.float32)
    classes = Classes(np.arange(3), np.array([1.0, 2, 3]), np.array([500, 20, 3]))
    number, total, squares = np.mean([Allotting(classes).draw(odds.copy(), 3, random) for _ in range(400)], axis=0)
    assert_allclose(number / classes.count, odds / odds.sum(axis=0), atol=0.035)
    assert_allclose([total, squares], [number * classes.size, number * classes.size**2])


def test_classes_keep_the_mean_and_variance_of_their_fish():
    size = np.random.default_rng(1).normal(size=20_000)
    classes = Classes.of(np.arange(len(size)) % 200, size, np.ones(len(size)), 1.0)
    assert_allclose(
        classes.count @ classes.size[:, None] ** [1, 2] / len(size), [size.mean(), np.mean(size**2)], atol=0.015
    )


def test_mean_weight_is_that_of_simulated_fish():
    noise = np.random.default_rng(1).standard_normal((4, 400_000))
    kg = np.exp(1 + 0.2 * noise[0] + (3 + 0.5 * noise[1]) * (0.3 + 0.15 * noise[2]) + 0.1 * noise[3])
    at_length = AtLength(np.array([[[1.0], [3.0]]]), np.array([[0.1, 0.2, 0.5]]), np.array([True]))
    assert at_length.mean_weight(np.full((1, 1, 1), 0.3), np.full((1, 1, 1), 0.15**2), True) == pytest.approx(
        kg.mean(), 3e-3
    )


def test_the_shifts_gradient_is_that_of_its_density():
    fishery, settings = small_sets()["length"]
    chain = Chain.start(model := build(fishery, place(fishery), settings), np.random.SeedSequence(1), 1)
    chain.advance(model, 5)
    growth, proportions = chain.growth, chain.proportions
    shared, shifting = growth._shared(proportions.effects[:, : model.fixed], proportions.logits), growth._shifting

    def at(change):
        return shifting._log_density(shared.moved(change, shifting._columns), growth._share, growth._of_singles)

    steps = 0.05 * shifting._whiten
    assert_allclose([(at(step)[0] - at(-step)[0]) / 2 for step in steps], steps @ at(0 * steps[0])[1], atol=1e-3)


def test_a_plan_ages_as_many_as_it_says_and_spreads_them_over_the_sizes():
    model = modelled(counted())[0]
    truth = Chain.start(model, np.random.SeedSequence(1), 1).advance(model, model.warm_up + 1)
    cells, aged = np.zeros(40, dtype=np.int64), np.tile([0, 12], 20)
    planned = resampled(model, truth, cells, aged, 100 - aged, np.random.default_rng(1))
    classes = planned.sizes.classes
    assert_array_equal([np.bincount(planned.fish.boat), np.bincount(classes.boat, classes.count)], [aged, 100 - aged])
    assert_array_equal(planned.sizes.weighed[0], aged)
    assert planned.fish.size.std() > 1.2 * np.repeat(classes.size, classes.count).std()
