"""From files with no aged fish to an index, and on to the stock models."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.support import looks
from tests.support.lists import chosen, write
from tests.support.survey_lists import FISH, HAULS, LENGTHS
from tests.support.workbooks import FORMAT_1, assert_libreoffice_agrees, long_table
from xlfish.methods.survey.simulate import cod_like

TOTALS = LENGTHS.groupby("haul").number.sum().reindex(HAULS.haul, fill_value=0).to_numpy().astype(float)
KILOS = TOTALS * 0.37
CATCH = pd.DataFrame({"haul": HAULS.haul, "kg": KILOS})


def test_hauls_and_lengths_alone_give_numbers(read, right):
    found = read(fish=None)
    assert "the index is of numbers, with all ages together" in found.told("warning")
    assert found.tables["lengths"]["number"].tolist() == right["lengths"]["number"].tolist()


@pytest.mark.parametrize("fish", [FISH.drop(columns="age"), FISH.assign(age=None)])
def test_fish_that_were_only_weighed_are_kept(read, fish):
    assert read(fish=fish, index_of="biomass").tables["fish"]["weight"].tolist() == FISH.weight.tolist()


@pytest.mark.parametrize(
    ("heading", "values", "column", "expected", "told"),
    [
        ("catch_kg", KILOS, "weight", KILOS, "is of biomass"),
        ("Catch weight (g)", 1000 * KILOS, "weight", KILOS, "is of biomass"),
        ("Catch (t)", KILOS / 1000, "weight", KILOS, "is of biomass"),
        ("biomass", KILOS, "weight", KILOS, "taken to be in kg"),
        ("catch", KILOS, "weight", KILOS, "taken for the weight caught"),
        ("catch", TOTALS, "number", TOTALS, "taken for the number caught"),
        ("TotalNo", TOTALS, "number", TOTALS, "is of numbers"),
        ("catch_number", TOTALS, "number", TOTALS, "is of numbers"),
        ("kg per 30 min", KILOS, "weight", 2 * KILOS, "is of biomass"),
    ],
)
@pytest.mark.parametrize("is_apart", [False, True])
def test_a_catch_for_each_haul(only, heading, values, column, expected, told, is_apart):
    apart = {"hauls.csv": HAULS, "b.csv": HAULS[["haul"]].assign(**{heading: values})}
    found = only(apart if is_apart else {"hauls.csv": HAULS.assign(**{heading: values})})
    assert not found.refusal, found.refusal
    assert_allclose(found.tables["catches"][column], expected)
    assert len(found.tables["all_hauls"]["haul"]) == len(HAULS)
    assert set(found.tables["all_hauls"]["data_type"]) == {"C" if "per" in heading else ""}
    assert told in found.told("warning")


def test_species_in_a_table_of_catches_are_not_pooled(only):
    files = {"hauls.csv": HAULS, "b.csv": pd.concat([CATCH.assign(species="cod"), CATCH.assign(species="ling", kg=1)])}
    assert "not pooled unasked" in only(files).refusal
    assert_allclose(only(files, species="cod").tables["catches"]["weight"], KILOS)


def test_a_catch_under_an_unknown_heading_can_be_named(only):
    found = only({"hauls.csv": HAULS.assign(torsk=KILOS)})
    assert "If the catch is a column of hauls.csv (torsk)" in found.refusal
    edit = {"taken_for": "survey_all_hauls; survey_catches", "columns": "torsk = weight"}
    assert_allclose(chosen(found, {"hauls": edit}).tables["catches"]["weight"], KILOS)


def test_an_index_by_age_takes_no_catches(read):
    assert not len(read(hauls=HAULS.assign(catch_kg=KILOS)).tables["catches"]["haul"])


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The example's survey, moved to the last years of STAM's."""
    made = cod_like(1)
    hauls = pd.DataFrame(made.hauls).assign(year=made.hauls["year"] - 18)
    tables = {"hauls.csv": hauls, "lengths.csv": pd.DataFrame(made.lengths)}
    return write(tmp_path_factory.mktemp("unaged") / "in", tables)


@pytest.fixture
def unaged(made_once, files):
    settings = ("quarter=3", "replicates=10", "peels=2", "use_space=no", "trim_grid=yes")
    return made_once(
        "survey", "--from", files, *(f"--set=survey_{one}" for one in settings), run=("bootstrap", "retro", "compare")
    )


@pytest.mark.slow
def test_every_button_works(xlfish, refused, office, unaged, tmp_path):
    for name in ("index", "bootstrap", "retro", "rho", "comparison", "criteria", "stratified"):
        assert set(long_table(unaged, f"survey_{name}").age) == {"all"}
    index = long_table(unaged, "survey_index")["index"]
    assert np.corrcoef(index, cod_like(1).strength.sum(axis=1))[0, 1] > 0.8
    assert_allclose(long_table(unaged, "survey_index_by_age")["all"], index)
    hauls = long_table(unaged, "survey_hauls")
    assert hauls["all"].sum() == hauls.total.sum() == 10_093
    assert f"the numbers of all fish is {index.iloc[-1]:,.0f}" in xlfish("show", unaged, "survey_headline").out
    assert looks.faults(unaged, ["Overview", "Index", "Map", "Diagnostics", "Refits"]) == []
    assert_libreoffice_agrees(office, unaged)
    out = ("--out", tmp_path / "x.xlsx")
    assert "built for an index without ages" in refused("run", unaged, "--set", "survey_index_of=ages", *out)
    relation = ("--set=survey_index_of=biomass", "--set=survey_weight_a=0.01", "--set=survey_weight_b=3")
    assert "the biomass of all fish" in xlfish("run", unaged, "rebuild", "fit", *relation, *out).out
    assert long_table(out[1], "survey_draws").empty


@pytest.mark.slow
@pytest.mark.parametrize(("model", "is_exported"), [("stam", False), ("statespace", True)])
def test_it_feeds_a_stock_model(xlfish, made_once, office, unaged, tmp_path, model, is_exported):
    xlfish("run", made_once("stam"), "export", "--out", stock := tmp_path / "stock")
    if is_exported:
        xlfish("run", unaged, "export", "--out", tmp_path / "out")
    source = tmp_path / "out" / "survey_tuning.dat" if is_exported else unaged
    xlfish("new", model, path := tmp_path / "x.xlsx", "--from", stock, "--from", source)
    (row,) = long_table(path, f"{model}_surveys").query("measures != 'numbers'").itertuples()
    assert (row.measures, row.time) == ("abundance", 0.625)
    taken = long_table(path, f"{model}_biomass_index").dropna()
    assert_allclose(taken[["year", "index"]].astype(float), long_table(unaged, "survey_index_by_age"), rtol=1e-9)
    if not is_exported:
        assert xlfish("run", path).out.startswith("Converged")
        assert xlfish("show", path, "stam_status").out.strip('"').startswith("Done")
        assert_libreoffice_agrees(office, path)


@pytest.mark.slow
def test_it_feeds_an_assessment(xlfish, refused, tmp_path):
    survey, path = tmp_path / "survey.xlsx", tmp_path / "all.xlsx"
    xlfish("run", FORMAT_1 / "survey.xlsx", "rebuild", "--out", tmp_path / "aged.xlsx")
    xlfish("run", tmp_path / "aged.xlsx", "rebuild", "fit", "--set=survey_index_of=biomass", "--out", survey)
    for name in ("maturity", "stock_weight"):
        long_table(FORMAT_1 / "stam.xlsx", f"stam_{name}").to_csv(tmp_path / f"{name}.csv", index=False)
    sources = [FORMAT_1 / "market.xlsx", survey, *tmp_path.glob("*.csv")]
    xlfish("new", "assessment", path, *(f"--from={one}" for one in sources))
    xlfish("run", path, "fit", "--set=stam_replicates=20", "--set=survey_from_length_mm=400")
    index, (row,) = long_table(path, "survey_index"), long_table(path, "stam_surveys").itertuples()
    assert (index["index"] < long_table(survey, "survey_index")["index"]).all()
    assert_allclose(long_table(path, "stam_biomass_index")["index"], index["index"], rtol=1e-9)
    assert (row.measures, row.time) == ("biomass", 0.125)
    assert row.rho == pytest.approx(np.sqrt(np.mean(index.se_log**2)))
    assert "measures biomass. Change that to abundance" in refused("run", path, "fit", "--set=survey_index_of=numbers")
