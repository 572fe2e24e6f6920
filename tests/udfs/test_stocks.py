"""The functions that fit a whole stock give what its workbook does, from the workbook's own ranges."""

import numpy as np
import pytest

from tests.support.stocks import folder
from tests.support.workbooks import alike, cells
from xlfish_udfs.registry import FUNCTIONS

RANGES = {"weighting": "age_weighting"}
NEEDED = ("catch", "survey", "catch_weight", "stock_weight", "maturity", "m")


def call(name, path, prefix, **others):
    """Every argument that has a range of its name in the workbook gets it."""
    function, own = FUNCTIONS[name], ("settings", "result", "peels", "convention")
    return function.evaluate(
        *(
            others.get(one.name)
            if one.name in (*own, *others)
            else cells(path, f"{prefix}_{RANGES.get(one.name, one.name)}")
            for one in function.arguments
        )
    )


def blanked(rows):
    return [[None if cell == "" else cell for cell in row] for row in rows]


@pytest.fixture(scope="module")
def odd_stock(tmp_path_factory):
    """A closed year with no weights, spawning within the year, plus ages, an index of SSB, and one more survey year."""
    random, years, ages, files = np.random.default_rng(3), range(2001, 2022), np.arange(1, 7), {}
    numbers, weight = 1000 * np.exp(-0.5 * ages), 0.3 * ages**1.5
    mature, f = np.minimum(ages / 4, 1), np.minimum(ages / 3, 1)
    for year in years:
        fishing = f * 0.4 * np.exp(0.2 * random.normal() + 0.1 * random.normal(size=6)) * (year != 2012)
        left, noise = np.exp(-fishing - 0.2), np.exp(0.15 * random.normal(size=(3, 6)))
        catch, index = numbers * fishing / (fishing + 0.2) * (1 - left) * noise[0], numbers * left**0.5 * noise[1]
        rows = {
            "catch": [year, *(catch if year > 2005 else [*catch[:4], catch[4:].sum(), ""])],
            "catch_weight": [year, *(weight * noise[2] ** 0.2 if year != 2012 else [""] * 6)],
        }
        rows = (rows if year < years[-1] else {}) | {
            "survey": ["Spring", year, *index[:3], index[3:].sum()],
            "biomass_index": ["Eggs", year, (numbers * weight * mature).sum() * noise[2, 0]],
            "stock_weight": [year, *weight],
            "maturity": [year, *mature],
            "f_before_spawning": [year, *[0.3] * 6],
            "m_before_spawning": [year, *[0.4] * 6],
        }
        for name, row in rows.items():
            files.setdefault(name, []).append(",".join(map(str, row)))
        alive = numbers * left
        numbers = np.array([600 * np.exp(0.5 * random.normal()), *alive[:4], alive[4:].sum()])
    headings = dict.fromkeys(files, "year,1,2,3,4,5,6+")
    headings |= {"survey": "survey,year,1,2,3,4+", "biomass_index": "survey,year,index"}
    files["catch_plus_age"], headings["catch_plus_age"] = [f"{year},5" for year in years[:5]], "year,plus_age"
    files["surveys"], headings["surveys"] = ["Spring,0.5,numbers", "Eggs,0.3,ssb"], "survey,time,measures"
    path = tmp_path_factory.mktemp("odd")
    for name, lines in files.items():
        (path / f"{name}.csv").write_text("\n".join([headings[name], *lines]))
    return path


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "own"),
    [("stam", {"selectivity": "free", "periods": 2010, "flat_age": 4}), ("statespace", {"f_correlation": "equal"})],
)
def test_an_odd_stock(made_once, odd_stock, model, own):
    options = [f"--set={model}_{name}={value}" for name, value in (own | {"fbar_ages": "2,4"}).items()]
    path, name = made_once(model, "--from", odd_stock, *options, run=("fit",)), f"XF_{model.upper()}_FIT"
    settings = [*([*row, None] for row in own.items()), ["fbar_ages", 2, 4], ["plus_group", "yes", None]]
    assert cells(path, f"{model}_f")[12][1:] == [0] * 6
    assert (cells(path, f"{model}_catch_plus_age")[1][1], cells(path, f"{model}_survey_plus_age")[1][1]) == (5, 4)
    for result in ("summary", "numbers", "f", *(["intervals"] if model == "statespace" else [])):
        found, why = call(name, path, model, settings=settings, result=result)
        assert alike(blanked(found), cells(path, f"{model}_{result}"), 1e-6, 1e-9), why
    assert "Survey Eggs measures ssb. Give its values as" in call(name, path, model, biomass_index=None)[1]
    weights = cells(path, f"{model}_catch_weight")
    weights[12][1:] = [0.0] * 6
    assert "zero throughout 2012" in call(name, path, model, settings=settings, catch_weight=weights)[1]


@pytest.mark.slow
def test_north_sea_cod_has_the_objective_of_sam_and_the_results_of_its_workbook(made_once):
    path = made_once("statespace", "--from", folder("lowestoft/north_sea_cod"), run=("retro",))
    tables = [cells(path, f"statespace_{name}") for name in (*NEEDED, "surveys")]
    assert FUNCTIONS["XF_STATESPACE_FIT"].cells(*tables, None, None, "objective") == [
        [pytest.approx(279.76527, abs=1e-5)]
    ]
    settings = [["fbar_ages", *cells(path, "statespace_fbar_ages")[0]]]
    for name, others, table in (
        ("XF_STATESPACE_FIT", {"result": "parameters"}, "parameters"),
        ("XF_STATESPACE_FIT", {"result": "aic"}, "aic"),
        ("XF_STATESPACE_RETRO", {}, "mohn"),
    ):
        found, why = call(name, path, "statespace", settings=settings, **others)
        expected = cells(path, f"statespace_{table}")
        width = min(len(found[0]), len(expected[0]))
        assert alike([row[:width] for row in found], [row[:width] for row in expected], 1e-6), why


@pytest.mark.slow
def test_labels_held_parameters_and_scaled_catches_are_used(made_once, odd_stock):
    path = made_once("statespace", "--from", odd_stock)
    labels = [["parameter", "fleet", *range(1, 7)], ["Observation variance", "catch", *"aabbbb"]]
    scaling = [["year", *range(1, 7)], [2015, *"xxxxxx"]]
    held = [["parameter", "held_at"], ["ln sd of N, ages 2-6", -3]]
    found, why = call(
        "XF_STATESPACE_FIT", path, "statespace", result="parameters", labels=labels, catch_scaling=scaling, held=held
    )
    assert ["ln sd of N, ages 2-6", -3, ""] in [row[:3] for row in found], why
    assert len(found) == 1 + 11 + 2  # the headings, the default's, and one more variance and the multiplier
    labels[1][1] = "cach"
    assert "Did you mean catch?" in call("XF_STATESPACE_FIT", path, "statespace", labels=labels)[1]
