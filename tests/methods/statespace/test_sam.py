"""SAM's configuration, to and from the settings."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some

from xlfish.formats import model_cfg
from xlfish.methods import statespace
from xlfish.methods.statespace import Settings, Survey
from xlfish.methods.statespace.model import Model
from xlfish.methods.statespace.simulate import drifting
from xlfish.report import Report, XlfishError

_MADE = drifting(1, years=12, ages=4, surveys=1).stock
STOCK = replace(_MADE, surveys=(*_MADE.surveys, Survey("Eggs", np.ones((12, 1)), (1, 4), measures="ssb")))
OLD = """# An early version's keys
$minAge
 1
$maxAge
 4
$maxAgePlusGroup
 1
$keyLogFsta
 -1  0  1  1
 -1 -1 -1 -1
 -1 -1 -1 -1
$corFlag
 1
$keyLogFpar
 -1 -1 -1 -1
  0  1 -1 -1
  2 -1 -1 -1
$keyVarObs
  0  0  0  0
  1  1  1 -1
  1 -1 -1 -1
$obsCorStruct
 "ID" "AR" "ID"
$keyCorObs
  0  0  0
  1  1 -1
 -1 -1 -1
$keyParScaledYA
$fbarRange
 2 3
$keyBiomassTreat
 -1 -1 5
$fixVarToWeight
 0
$fracMixN
 0
"""


def read(text, stock=STOCK, report=None):
    found = model_cfg.read(text.encode(), "model.cfg", Report())
    return statespace.settings_from_sam(found.values, stock, report or Report(), found.places)


def written(settings, stock=STOCK, report=None):
    return model_cfg.write(statespace.sam_from_settings(settings, stock, report or Report()))


def test_an_old_file_is_read_and_filled_with_the_defaults():
    settings = read(OLD)
    assert (settings.plus_group, settings.plus_surveys, settings.fbar_ages) == (True, (), (2, 3))
    assert (settings.f_states, settings.f_correlation) == (("", "f1", "f2", "f2"), "equal")
    assert settings.catchability == {"Spring": ("q1", "q2", "absolute", ""), "Eggs": ("q3", "", "", "")}
    assert settings.observation_variances["Eggs"][0] == settings.observation_variances["Spring"][0]
    assert [any(row) for row in settings.observation_correlation.values()] == [False, True, False]
    assert settings.index_measures == {"Eggs": "biomass"}
    assert settings.n_variances == statespace.completed(STOCK, Settings()).n_variances


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("$corFlag\n 1", "$corFlag\n 3", r"line 12: \$corFlag asks for separable F \(3\)"),
        ('"AR"', '"US"', "obsCorStruct asks for unstructured"),
        ("-1 -1 5", "-1 -1 2", "keyBiomassTreat asks for an index of fishable biomass"),
        ("$fracMixN\n 0", "$fracMixN\n 0.1", "fracMixN asks for heavy tails"),
        ("$fracMixN\n 0", "$stockRecruitmentModelCode\n 61", "stockRecruitmentModelCode asks for option 61"),
        ("$fracMixN\n 0", "$predVarObsLink\n 0 NA -1 -1", "predVarObsLink asks for a variance that depends"),
        ("$fracMixN\n 0", "$keyXtraSd\n 1 2020 2 0", "keyXtraSd"),
        ("$fracMixN\n 0", '$obsLikelihoodFlag\n "ALN" "LN" "LN"', "logistic-normal"),
        ("$fracMixN\n 0", "$initState\n 1\n$matureModel\n 1", "(?s)2 problems.*initState.*matureModel"),
        ("$fracMixN\n 0", "$seasonTimes\n 0 0.5 1", "seasons"),
        ("$corFlag", "$corrFlag", "corrFlag asks for an unknown option.*Did you mean corFlag"),
        (" -1  0  1  1\n -1 -1 -1 -1", " -1  0  1  1\n 2 3 3 3", "several catch fleets"),
        ("$maxAge\n 4", "$maxAge\n 6", "maxAge is 6, but the data have ages 1-4"),
        ("  2 -1 -1 -1\n", "", "keyLogFpar has 2 rows, and needs 3"),
        ("  1  1  1 -1", "  1  1  1", "keyVarObs has a row of 3 values"),
        ("  1  1  1 -1", "  1 -1 -1 -1", "no key for Spring at ages 2-3.*order"),
        (" 2 3\n", " 2.5 3\n", "holds 2.5"),
        ("$fracMixN\n 0", "$noScaledYears\n 2", "must count the years"),
    ],
)
def test_what_we_cannot_fit_is_refused_by_name(old, new, message):
    assert old in OLD
    with pytest.raises(XlfishError, match=message):
        read(OLD.replace(old, new))


def test_later_keys_that_are_switched_off_pass():
    later = "$keyLogFmu\n-1 -1 -1 -1\n$seasonTimes\n0 1\n$seasonFirstYear\n-Inf\n$recruitmentAutocorrelation\n0\n"
    assert read(OLD + later) == read(OLD)


def test_variances_that_the_file_expects_with_the_data_are_asked_for():
    text, report = OLD.replace("$fixVarToWeight\n 0", "$fixVarToWeight\n 0 1 0"), Report()
    assert read(text, report=report).weights_as_variances == ("Spring",)
    assert "Give those weights" in report.warnings[0].text


def test_closed_years_are_missing_in_sams_files_and_closed_in_ours():
    catch, landings = STOCK.catch.copy(), STOCK.landings.copy()
    catch[5], landings[5] = 0, 0
    stock = replace(STOCK, catch=catch, landings=landings)
    assert read(OLD, stock, report := Report()).closed_as_missing
    assert "zero in 2018" in report.warnings[-1].text
    assert not read(written(Settings(), stock, report := Report()), stock).closed_as_missing
    assert "years with no F" in report.warnings[0].text


def rows(labels="abc"):
    return some.lists(some.sampled_from(labels), min_size=4, max_size=4)


@pytest.mark.slow
@given(
    some.builds(
        Settings,
        plus_group=some.booleans(),
        f_states=rows(["", "a", "b", "c"]).filter(any),
        f_variances=rows(),
        n_variances=rows(),
        f_correlation=some.sampled_from(["equal", "independent", "by distance"]),
        recruitment=some.sampled_from(["random walk", "ricker", "beverton-holt", "constant"]),
        catchability=some.fixed_dictionaries({"Spring": rows(["a", "b", "absolute"]), "Eggs": some.just(["a"])}),
        power=some.fixed_dictionaries({"Spring": rows(["", "a"]), "Eggs": some.sampled_from([["a"], [""]])}),
        observation_variances=some.dictionaries(some.sampled_from(["catch", "Spring"]), rows()),
        observation_correlation=some.dictionaries(some.sampled_from(["catch", "Spring"]), rows()),
        catch_scaling=some.dictionaries(some.integers(2014, 2018), rows(["", "a", "b"])),
        plus_surveys=some.sampled_from([(), ("Spring",)]),
    )
)
def test_settings_that_are_written_and_read_give_the_same_model(settings):
    first, again = Model(STOCK, settings), Model(STOCK, read(written(settings)))
    assert first.parameters.kinds == again.parameters.kinds
    for name in ("sd", "offset", "shape", "own", "known", "first", "gaps"):
        assert np.array_equal(getattr(first, name), getattr(again, name)), name
    assert np.array_equal(first.sums.n, again.sums.n)


def fuzz(seeds):
    """The number of changed files that were accepted."""
    words, accepted = [*OLD.split(), "NA", "-Inf", "1e99", "7", "-5", "\n", "", "\x00", "é", "$", "$noScaledYears"], 0
    whole = written(replace(read(OLD), catch_scaling={2015: ["a"] * 4}))
    for seed in seeds:
        random, parts = np.random.RandomState(seed), (OLD, whole)[seed % 2].replace("\n", " \n ").split(" ")
        filled = [at for at, part in enumerate(parts) if part]
        for _ in range(random.randint(1, 4)):
            parts[random.choice(filled)] = words[random.randint(len(words))]
        with suppress(XlfishError):
            Model(STOCK, read(" ".join(parts)))
            accepted += 1
    return accepted


@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused_and_nothing_else():
    assert 20 < fuzz(range(600)) < 400
