"""From the DATRAS zips to the workbook's tables, against mgcv."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import stocks
from tests.support.survey import folder, reference
from tests.support.workbooks import long_table, type_in

pytestmark = pytest.mark.slow
COD = ("--set", "survey_species=126436", "--set", "survey_quarter=1", "--set", "survey_ages=1,6")


@pytest.fixture
def cod(made_once):
    return made_once("survey", "--from", folder("data"), *COD, run=("fit",))


def beside(ours, theirs, keys):
    both = ours.merge(theirs, on=keys, suffixes=("", "_reference"), validate="one_to_one")
    assert len(both) == len(ours) == len(theirs)
    return both


def test_the_hauls_kept_and_left_out(cod):
    hauls, expected = long_table(cod, "survey_hauls"), reference("haul_by_age")
    assert (len(hauls), round(hauls.total.sum(), 2)) == (5323, 54548.23)
    assert set(hauls.haul) == set(expected.haul_id)
    totals = expected.filter(regex=r"^age\d").groupby(expected.year).sum()
    assert_allclose(hauls.groupby("year")[list(range(1, 7))].sum(), totals, rtol=1e-3)
    assert set(long_table(cod, "survey_hauls_left_out").haul) == set(reference("hauls_dropped").haul_id)
    left_out = long_table(cod, "survey_left_out")
    assert left_out.query("table == 'hauls'").rows.sum() == 99
    assert left_out.query("table == 'fish' and reason.str.startswith('the haul')").fish.sum() == 242


def test_the_index_the_weights_and_the_consistency(cod):
    index = beside(
        long_table(cod, "survey_index"), reference("index_static").query("family == 'gamma'"), ["area", "year", "age"]
    )
    assert_allclose(index["index"], index.index_reference, rtol=3e-3)
    assert_allclose(index.se_log, index.se_log_delta, rtol=3e-3)
    weights = beside(long_table(cod, "survey_weights"), reference("weight_at_age"), ["year", "age"])
    assert_allclose(weights.weight, weights.weight_g, rtol=1e-7)
    assert_allclose(weights.smoothed, weights.weight_smooth_g, rtol=1e-3)
    means = beside(long_table(cod, "survey_stratified"), reference("index_stratified_mean"), ["year", "age"])
    assert_allclose(means["mean"], means["index"], rtol=1e-3)
    found, expected = long_table(cod, "survey_consistency"), reference("internal_consistency").set_index("series").r
    assert_allclose(found.correlation, expected["static-gamma"], atol=1e-3)
    assert_allclose(found.stratified, expected["stratified-mean"], atol=1e-3)


def test_the_index_goes_into_the_stam_of_north_sea_cod(xlfish, cod, tmp_path):
    index, path = shutil.copy(cod, tmp_path / "Our index.xlsx"), tmp_path / "stam.xlsx"
    said = xlfish("new", "stam", path, "--from", stocks.folder("lowestoft") / "north_sea_cod", "--from", index).err
    assert "stock weights were passed over" in said
    assert xlfish("run", path).out.startswith("Converged")
    surveys = xlfish("show", path, "stam_survey").table.set_index(["survey", "year"])
    ours, official = surveys.loc["Our index"].dropna(), surveys.loc["IBTS_Q1_gam"]
    assert_allclose(ours, long_table(index, "survey_index_by_age").set_index("year").loc[ours.index], rtol=1e-9)
    assert np.corrcoef(np.log(ours["2"]), np.log(official["2"][ours.index]))[0, 1] > 0.9


def test_the_maximal_model_on_a_pasted_grid(xlfish, cod, tmp_path):
    path, grid = shutil.copy(cod, tmp_path / "maximal.xlsx"), reference("grid").assign(area=1.0)
    type_in(path, "survey_grid", 1, 0, grid[["lon", "lat", "depth", "area", "subarea"]].to_numpy().tolist())
    xlfish("run", path, "--set", "survey_model=maximal")
    expected = reference("index_maximal").query("family == 'gamma'")
    index = beside(long_table(path, "survey_index"), expected, ["area", "year", "age"])
    assert set(index.area) == {"all", "east", "north", "south"}
    assert_allclose(index["index"], index.index_reference, rtol=3e-3)
    assert_allclose(index.se_log, index.se_log_delta, rtol=3e-3)
