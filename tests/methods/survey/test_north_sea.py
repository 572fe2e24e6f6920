"""From the DATRAS files to the index, against mgcv and ICES' own product."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support.survey import failed, folder, real_tables, reference, reference_grid, reference_hauls
from xlfish.methods import survey
from xlfish.report import Report

SETTINGS = survey.Settings()


@pytest.fixture(scope="module")
def catches():
    return survey.select(*real_tables(), SETTINGS, Report())


@pytest.fixture(scope="module")
def at_age(catches):
    return survey.numbers_at_age(catches, SETTINGS)


@pytest.mark.slow
def test_hauls_and_catch(catches):
    assert (len(catches.hauls), round(catches.total.sum(), 2)) == (5323, 54548.23)
    for name, expected in reference_hauls()[0].columns.items():
        if expected.dtype == float:
            assert_allclose(catches.hauls.columns[name], expected, 1e-9)
        elif name not in ("validity", "recording", "data_type"):
            assert_array_equal(catches.hauls.columns[name], expected)
    expected = reference("haul_by_length")
    assert_array_equal(catches.hauls.haul[catches.at_length.haul], expected.haul_id)
    assert_allclose(catches.at_length.length, expected.len_cm + 0.5)
    assert_allclose(catches.at_length.number, expected.number, 1e-9)


@pytest.mark.slow
def test_all_that_is_left_out_is_counted(catches):
    reasons = {"validity": "HaulVal", "data_type": "DataType", "depth": "Depth missing", "haul": "SpecVal"}
    names = real_tables()[0].haul
    dropped = {
        name: reasons[left.column] for left in catches.left_out if left.table == "hauls" for name in names[left.rows]
    }
    assert dropped == dict(reference("hauls_dropped").to_numpy())
    assert sum(left.fish for left in catches.left_out if (left.table, left.column) == ("fish", "haul")) == 242


def test_raising_gives_ices_catch_per_hour(catches):
    product = pd.read_csv(folder("ices_products") / "cod_q1_cpue_per_length_per_haul.csv.gz", dtype={"Ship": str})
    theirs = product.groupby(["Year", "Ship", "HaulNo"]).CPUE_number_per_hour.sum()
    hauls = catches.hauls
    keys = [hauls.year.astype(int), hauls.ship, [int(name.split(":")[-1]) for name in hauls.haul]]
    ours, theirs = (
        pd.Series(catches.total * 60 / hauls.duration, keys).rename_axis(theirs.index.names).align(theirs, "inner")
    )
    assert len(ours) == 4924
    assert ours.sum() == pytest.approx(theirs.sum(), 1e-6)


@pytest.mark.slow
def test_spatial_keys(at_age):
    assert_allclose(at_age.totals, reference("catch_at_age_by_key").query("style == 'spatial'").iloc[:, 2:], 1e-3)
    assert_allclose(at_age.numbers, reference_hauls()[1], 1e-3, 1e-3)
    for year, rows in reference("alk_examples").groupby("year"):
        found = at_age.keys[year].proportions(rows.len_cm.to_numpy() + 0.5, (rows.lon.to_numpy(), rows.lat.to_numpy()))
        assert_allclose(found, rows.iloc[:, 4:], atol=1e-3)
    assert not failed(at_age) and not at_age.notes


def test_keys_by_length_alone(catches):
    found = survey.numbers_at_age(catches, replace(SETTINGS, key="length"))
    assert_allclose(found.numbers, reference("haul_by_age_length_only_key").iloc[:, 1:], 1e-4, 1e-9)


def test_grid(catches):
    found, expected = survey.grid_from_hauls(catches.hauls), reference("grid")
    assert_allclose([found.longitude, found.latitude, found.depth], expected[["lon", "lat", "depth"]].T)


@pytest.mark.slow
@pytest.mark.parametrize("family", ["gamma", "lognormal"])
@pytest.mark.parametrize("model", survey.MODELS)
def test_index(catches, at_age, model, family):
    settings = replace(SETTINGS, model=model, family=family)
    found = survey.fit_index(catches.hauls, at_age.numbers, settings, reference_grid())
    assert not failed(found)
    for area, rows in (
        reference(f"index_{model}").query("family == @family").sort_values(["year", "age"]).groupby("area")
    ):
        assert_allclose(found.index[found.areas.index(area)].ravel(), rows["index"], 3e-3)
        assert_allclose(found.se_log[found.areas.index(area)].ravel(), rows.se_log_delta, 3e-3)

    fits = reference("gam_fits").query("model == @model")
    for part, name in (("presence", "presence"), ("positive", family)):
        ours, theirs = [delta.parts[part] for delta in found.deltas], fits[fits.part == name]
        assert [len(fit.coefficients) for fit in ours] == theirs["rank"].tolist()
        assert_allclose([sum(fit.degrees_of_freedom.values()) for fit in ours], theirs.edf, 3e-3)
        assert_allclose([(fit.scale, fit.deviance) for fit in ours], theirs[["scale", "deviance"]], 1e-3)
    pairs = survey.internal_consistency(found.years, found.ages, found.index[0]).values()
    expected = reference("internal_consistency").query(f"series == '{model}-{family}'")
    assert_allclose([pair.correlation for pair in pairs], expected.r, atol=1e-3)
    if family == "gamma":
        expected = reference("grid_predictions_2010").query("model == @model")
        assert_allclose(found.abundance[2010 - 2004].ravel(), expected.p_presence * expected.mean_positive, 3e-3)


def test_stratified_mean():
    found, expected = survey.stratified_mean(*reference_hauls()), reference("index_stratified_mean")
    assert_allclose(found.index.ravel(), expected["index"], 1e-7)
    assert_array_equal(found.rectangles, expected.rectangles[::6])


def test_weights(catches):
    found, expected = survey.weights_at_age(catches, SETTINGS), reference("weight_at_age")
    assert_allclose([found.weight.ravel(), found.mean_length.ravel()], expected[["weight_g", "mean_len_cm"]].T, 1e-7)
    assert_allclose([found.a, found.b, found.covered], expected[["lw_a", "lw_b", "catch_share_with_key"]][::6].T, 1e-7)
    smoothed = [found.smoothed.ravel(), found.smoothed_se.ravel()]
    assert_allclose(smoothed, expected[["weight_smooth_g", "se_smooth_g"]].T, 1e-3)
    assert not failed(found)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("species", "quarter", "ages", "model"),
    [
        ("cod", 3, (0, 4), "maximal"),
        ("haddock", 3, (0, 4), "static"),
        ("saithe", 3, (0, 5), "static"),
        ("herring", 1, (1, 5), "static"),
    ],
)
def test_other_species_and_quarters_make_sense(species, quarter, ages, model):
    settings = survey.Settings(ages=ages, model=model)
    catches = survey.select(*real_tables(species, quarter, range(2004, 2010)), settings, Report())
    at_age = survey.numbers_at_age(catches, settings)
    assert at_age.totals.sum() == pytest.approx(catches.total.sum(), 1e-3)
    found = survey.fit_index(catches.hauls, at_age.numbers, settings)
    assert np.isfinite(found.index).all() and np.isfinite(found.se_log[found.index > 0]).all()
    assert not failed(found).keys() & {"Convergence", "Extrapolation", "Level"}
    plain = survey.stratified_mean(catches.hauls, at_age.numbers).index
    pairs = survey.external_consistency(found.years, found.ages, found.index[0], found.years, found.ages, plain)
    assert np.median([pair.correlation for pair in pairs.values()]) > 0.7
    assert np.all(np.diff(np.nanmean(survey.weights_at_age(catches, settings).weight, axis=0)) > 0)


@pytest.mark.slow
@pytest.mark.parametrize(("species", "last", "age"), [("sprat", 4, 4), ("plaice", 6, 5)])
def test_trimming_cures_the_ages_that_fail_extrapolation(species, last, age):
    settings = survey.Settings((1, last), class_width_mm=5 if species == "sprat" else 10)
    catches = survey.select(*real_tables(species), settings, Report())
    numbers = survey.numbers_at_age(catches, settings).numbers[:, [age - 1]]
    index = survey.fit_index(catches.hauls, numbers, replace(settings, ages=(age, age)))
    assert "survey_trim_grid" in failed(index)["Extrapolation"]
    trimmed = survey.within_support(index).index
    assert not failed(trimmed) and len(trimmed.grid) > 0.98 * len(index.grid)
    before, after = (np.max(one.abundance[:, 0].max(axis=1) / one.index[0, :, 0]) for one in (index, trimmed))
    assert after < 0.75 * before  # the largest share of any one point
    assert trimmed.se_log.mean() < index.se_log.mean()


# From tests/benchmarks/survey_totals_peer.R: mgcv's index and se_log in 2004, 2009, 2013 and 2017.
WITHOUT_AGES = [
    ({"index_of": "numbers"}, [4763.97, 3284.39, 3387.08, 6497.25], [0.090477, 0.095904, 0.09535, 0.089934]),
    (
        {"index_of": "biomass", "from_mm": 300, "weight_length": (0.008, 3.05)},
        [3643.36, 3947.48, 4770.27, 6957.51],
        [0.14358, 0.14518, 0.14452, 0.14777],
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize(("chosen", "expected", "se_log"), WITHOUT_AGES)
def test_an_index_without_ages(chosen, expected, se_log):
    hauls, lengths, fish = real_tables()
    whole_cm = replace(lengths, length_mm=lengths.length_mm // 10 * 10, width_mm=np.full(len(lengths), 10.0))
    catches = survey.select(hauls, whole_cm, fish.take(slice(0)), settings := survey.Settings(**chosen), Report())
    index = survey.fit_index(catches.hauls, survey.numbers_at_age(catches, settings), settings)
    assert_allclose(index.index[0, [0, 5, 9, 13], 0], expected, rtol=3e-3)
    assert_allclose(index.se_log[0, [0, 5, 9, 13], 0], se_log, rtol=3e-3)
