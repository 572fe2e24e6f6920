"""Files that SAM reads otherwise than STAM does. Each must give the fit of the arrays that SAM would see."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.statespace_book import AUTUMN, EGGS, SPRING, STOCK, YEARS, fleet_of, imported, keys_of, write_files
from xlfish.formats import model_cfg
from xlfish.methods import statespace
from xlfish.report import XlfishError


def assert_same_fit(inputs, stock, **settings):
    ours, wanted = statespace.fit(inputs.stock, inputs.settings), statespace.fit(stock, statespace.Settings(**settings))
    assert wanted.converged
    assert ours.objective == pytest.approx(wanted.objective, abs=1e-5)
    assert ours.aic == pytest.approx(wanted.aic, abs=1e-4)
    np.testing.assert_allclose(ours.summary["ssb"], wanted.summary["ssb"], rtol=1e-4)
    return ours


def blanked(table, where, value=np.nan):
    table = table.copy()
    table[where] = value
    return table


def test_the_rows_are_in_the_tuning_files_order_though_an_index_is_among_them(tmp_path):
    stock = replace(STOCK, surveys=(AUTUMN, EGGS, SPRING))
    chosen = {
        "observation_variances": {"Spring": ["a", "b", "b", "b", ""]},
        "observation_correlation": {"Autumn": ["r"] * 5},
        "index_measures": {"Eggs": "abundance"},
        "plus_surveys": ["Spring"],
    }
    inputs, told = imported(write_files(tmp_path, stock, keys=keys_of(stock, **chosen)))
    assert_same_fit(inputs, stock, **chosen)
    assert (inputs.settings.fbar_ages, told) == ((2, 4), "")


def test_with_no_configuration_an_index_is_of_ssb(tmp_path):
    stock = replace(STOCK, surveys=(SPRING, replace(EGGS, name="Acoustic")))
    inputs, told = imported(write_files(tmp_path, stock))
    assert_same_fit(inputs, stock)
    assert "Acoustic is taken to measure ssb" in told


@pytest.mark.parametrize("is_configured", [False, True])
def test_surveys_give_years_before_and_after_the_catch(tmp_path, is_configured):
    stock = replace(STOCK, catch=blanked(STOCK.catch, [0, -1]))
    keys = keys_of(stock) if is_configured else None
    inputs, told = imported(write_files(tmp_path, stock, keys=keys, catch_years=YEARS[1:-2]))
    assert_same_fit(inputs, stock)
    assert "There is no catch in 2009, 2023" in told


@pytest.mark.parametrize("is_configured", [False, True])
def test_a_survey_of_recruits_gives_an_age_below_the_catch(tmp_path, is_configured):
    recruits = replace(AUTUMN, index=blanked(AUTUMN.index, np.s_[:, 1:]), ages=(1, 1))
    older = replace(SPRING, index=blanked(SPRING.index, np.s_[:, 0]), ages=(2, 4))
    maturity = blanked(STOCK.maturity, np.s_[5:, 0], 0)  # zeros that must not become gaps
    stock = replace(STOCK, catch=blanked(STOCK.catch, np.s_[:, 0]), surveys=(recruits, older), maturity=maturity)
    keys = keys_of(stock) if is_configured else None
    assert_same_fit(imported(write_files(tmp_path, stock, keys=keys, catch_ages=range(2, 6)))[0], stock)


@pytest.mark.parametrize("plus_surveys", [(), ("Spring",)])
def test_a_declared_age_with_no_value_is_still_the_surveys_last(tmp_path, plus_surveys):
    stock = replace(STOCK, surveys=(replace(SPRING, index=blanked(SPRING.index, np.s_[:, 3], 0)), AUTUMN))
    keys = keys_of(stock, plus_surveys=plus_surveys) if plus_surveys else None
    assert_same_fit(imported(write_files(tmp_path, stock, keys=keys))[0], stock)


def test_zero_catches_are_missing_only_under_a_configuration(tmp_path):
    stock = replace(STOCK, catch=blanked(STOCK.catch, 7, 0))
    assert_same_fit(imported(write_files(tmp_path, stock))[0], stock)
    inputs, told = imported(write_files(tmp_path, stock, keys=keys_of()))
    assert assert_same_fit(inputs, replace(STOCK, catch=blanked(STOCK.catch, 7))).summary["fbar"][7] > 0.1
    assert "The catch is zero in 2016" in told
    assert "closed in" not in told


def test_a_configuration_keeps_a_catch_that_looks_like_a_younger_plus_group(tmp_path):
    catch = STOCK.catch.copy()
    catch[:6, 3], catch[:6, 4] = 4 * catch[:6, 3:].sum(axis=1), 0
    assert imported(write_files(tmp_path, replace(STOCK, catch=catch)))[0].stock.pooled.any()
    assert not imported(write_files(tmp_path, replace(STOCK, catch=catch), keys=keys_of()))[0].stock.pooled.any()


def test_sams_peels_count_from_a_last_year_that_is_missing(tmp_path):
    """SAM's first two peels then take nothing from that survey, and its first nothing from the catch."""
    stock = replace(STOCK, surveys=(SPRING, replace(AUTUMN, index=blanked(AUTUMN.index, np.s_[-2:]))))
    inputs, _ = imported(write_files(tmp_path, stock, keys=keys_of(stock), catch_years=YEARS))
    assert inputs.shape.catch_years == YEARS[:-1]
    peel = statespace.retrospective(assert_same_fit(inputs, stock), 1, "paper").peels["1"]
    biology = {name: getattr(stock, name)[:-1] for name in ("years", "catch_weight", "stock_weight", "maturity")}
    surveys = tuple(replace(one, index=one.index[:-1]) for one in stock.surveys)
    by_hand = replace(stock, surveys=surveys, natural_mortality=stock.natural_mortality[:-1], **biology)
    assert peel.objective == pytest.approx(statespace.fit(by_hand).objective, abs=1e-5)


def test_an_old_configuration_takes_the_defaults_of_what_it_lacks(tmp_path):
    keys = keys_of(f_correlation="independent") | {"maxAgePlusGroup": [[0]], "fixVarToWeight": [[0]]}
    for key in ("keyBiomassTreat", "obsLikelihoodFlag", "constRecBreaks", "obsCorStruct", "keyCorObs", "fbarRange"):
        del keys[key]
    inputs, told = imported(write_files(tmp_path, keys=keys))
    assert_same_fit(inputs, STOCK, f_correlation="independent", plus_group=False)
    assert "are a guess" in told


def test_what_is_set_overrules_the_configuration(tmp_path):
    folder = write_files(tmp_path, keys=keys_of(recruitment="constant", recruitment_breaks=[2015]))
    assert imported(folder)[0].settings.recruitment_breaks == (2015,)
    labels = "statespace_labels[F state,catch,3]=f4"
    inputs, _ = imported(folder, settings=["statespace_recruitment_breaks=", "statespace_fbar_ages=3,5", labels])
    assert_same_fit(inputs, STOCK, recruitment="constant", f_states=["a", "b", "c", "c", "c"])
    assert inputs.settings.fbar_ages == (3, 5)


def test_weights_come_from_their_own_file_and_their_lack_is_told(tmp_path):
    folder = write_files(tmp_path, keys=keys_of(weights_as_variances=["Spring"]))
    assert "The weights of Spring are said to be variances" in imported(folder)[1]
    rows = [f"spring,{year},{age},0.0{age + 4}" for year in YEARS for age in range(1, 5)]
    (folder / "any name.csv").write_text("\n".join(["Fleet,Year,Age,Observation weight", *rows, "catch,2012,2,0.25"]))
    weights = {
        "Spring": np.tile([0.05, 0.06, 0.07, 0.08, np.nan], (16, 1)),
        "catch": blanked(np.full((15, 5), np.nan), (3, 1), 0.25),
    }
    inputs, told = imported(folder)
    assert_same_fit(inputs, STOCK, weights=weights, weights_as_variances=["Spring"])
    assert told == ""


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"corFlag": [[3]], "fracMixN": [[0.1]]}, r"(?s)line \d+: \$corFlag asks for separable F.*\$fracMixN asks for"),
        ({"keyLogFsta": [[0, 1, 2, 3, 3], [4, 4, 4, 4, 4], [-1] * 5]}, "several catch fleets"),
        (keys_of(replace(STOCK, surveys=(SPRING,))), "has rows for 2 fleets, but the data have 3: catch, Spring, Aut"),
        ({"minAge": [[7]]}, r"\$minAge is 7"),
    ],
)
def test_a_configuration_that_cannot_be_followed_is_refused(tmp_path, changes, words):
    with pytest.raises(XlfishError, match=words):
        imported(write_files(tmp_path, keys=keys_of() | changes))


def test_a_model_cfg_with_no_keys_is_not_overlooked(tmp_path):
    (write_files(tmp_path) / "model.cfg").write_text("# Min Age\n1\n# Max Age\n5\n")
    with pytest.raises(XlfishError, match=r"model\.cfg, line 2: Expected a key such as"):
        imported(tmp_path)
    assert "model.cfg beside these files was not among them" in imported(*tmp_path.glob("*.dat"))[1]


def test_the_choice_among_configurations(xlfish, tmp_path):
    folder = write_files(tmp_path / "stock", keys=keys_of(), fleets=[fleet_of(SPRING), fleet_of(AUTUMN, YEARS[3:])])
    (folder / "other.cfg").write_text(model_cfg.write(keys_of(recruitment="ricker")))
    rows = xlfish("look", "statespace", folder).table.set_index("place")
    assert rows.taken_for["model.cfg"] == "statespace_labels"
    assert rows.why["other.cfg"] == "It configures SAM, but model.cfg was taken."
    assert imported(folder, folder / "other.cfg")[0].settings.recruitment == "ricker"
    (folder / "model.cfg").rename(folder / "first.cfg")
    with pytest.raises(XlfishError, match=r"several configurations of SAM: first\.cfg, other\.cfg"):
        imported(folder)
    (folder / "choices.csv").write_text("place,taken_for\nother.cfg,labels\n")
    assert imported(folder)[0].settings.recruitment == "ricker"
