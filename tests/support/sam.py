"""SAM's reference fits, with the data as SAM saw them."""

import json

import numpy as np
import pytest

from tests.support.stocks import DATA
from xlfish.formats import model_cfg
from xlfish.methods import statespace
from xlfish.report import Report

REFERENCE = DATA / "statespace" / "reference"
CASES = [
    *(
        f"{stock}_{kind}"
        for stock in ("north_sea_cod", "faroe_cod", "north_sea_plaice")
        for kind in ("default", "rich")
    ),
    *(f"variants/faroe_cod_{kind}" for kind in ("bh", "free", "power")),
    *(f"variants/north_sea_cod_{kind}" for kind in ("mean", "ricker", "scaled")),
]


def path(name):
    if not (REFERENCE / name).is_file():
        pytest.skip(f"no data at {REFERENCE / name}; set XLFISH_DATA")
    return REFERENCE / name


def data_of(case):
    return json.loads(path(f"{case.split('/')[-1].rsplit('_', 1)[0]}_data.json").read_text())


def stock_of(case):
    data = {name: np.array(values, dtype=float) for name, values in data_of(case).items()}
    years, year, fleet, age = (data[name].astype(int) for name in ("years", "year", "fleet", "age"))
    ages = np.arange(age.min(), age.max() + 1)
    tables = np.full((fleet.max() + 1, len(years), len(ages)), np.nan)
    tables[fleet, year - years[0], age - ages[0]] = data["obs"]
    surveys = tuple(
        statespace.Survey(
            f"Survey {number}", tables[number], (age[fleet == number].min(), age[fleet == number].max()), time
        )
        for number, time in enumerate(data["sampleTimes"][1:], 1)
    )
    weight = data["catchMeanWeight"]
    catch, weight = tables[0, : len(weight)], np.vstack([weight, weight[-1]])[: len(years)]
    biology = (data[name] for name in ("stockMeanWeight", "propMat", "natMor"))
    landings = np.full(len(catch), np.nan)
    return statespace.Stock(years, ages, catch, landings, weight, *biology, surveys, data["propF"], data["propM"])


def settings_of(case, stock):
    found = model_cfg.read(path(f"{case}_model.cfg").read_bytes(), "model.cfg", Report())
    return statespace.settings_from_sam(found.values, stock, Report(), found.places)
