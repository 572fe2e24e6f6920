"""The real stocks and their reference fits, read with pandas and so apart from the product's readers."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from xlfish import running
from xlfish.book.file import FileBook
from xlfish.kit.importing.assignments import Assignment
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.stam import Stock, Survey
from xlfish.report import Report
from xlfish.sheets.stam.inputs import reading

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("XLFISH_DATA", ROOT.parent / "shared" / "data")).resolve()


def folder(name):
    path = DATA / "stocks" / name
    if not path.is_dir():
        pytest.skip(f"no data at {path}; set XLFISH_DATA")
    return path


def reference(name):
    path = folder("reference") / name
    return json.loads(path.read_text()) if path.suffix == ".json" else pd.read_csv(path)


def real_stock(name):
    path = folder(name)
    at_age, weighting = pd.read_csv(path / "at_age.csv"), pd.read_csv(path / "age_weighting.csv")
    landings = pd.read_csv(path / "landings.csv").landings.to_numpy(float)
    years, ages = np.unique(at_age.year), np.unique(at_age.age)
    times = dict(pd.read_csv(path / "surveys.csv").to_numpy()) if (path / "surveys.csv").exists() else {}

    def table(rows, column):
        wide = rows.pivot(index="year", columns="age", values=column)
        return wide.reindex(index=years, columns=ages).to_numpy(float)

    surveys = tuple(
        Survey(survey, table(rows, "index"), (rows.age.min(), rows.age.max()), times.get(survey, 0))
        for survey, rows in pd.read_csv(path / "survey.csv").groupby("survey", sort=False)
    )
    biology = [np.nan_to_num(table(at_age, name)) for name in ("catch_weight", "stock_weight", "maturity")]
    catch = table(at_age, "catch")[: len(landings)]
    mortality = np.full((len(years), len(ages)), 0.2)
    sigma, rho = weighting.sigma.to_numpy(), weighting.rho.to_numpy()
    return Stock(years, ages, catch, landings, *biology, mortality, surveys, sigma, rho)


def salmon(name):
    path = DATA / "salmon" / name
    if not path.is_file():
        pytest.skip(f"no data at {path}; set XLFISH_DATA")
    return path


def lowestoft_stock(name):
    """The stock and settings of its reference fit. Unlike the rest, this goes through the product's reader."""
    settings = reference(f"{name}_fit.json")["settings"]
    options = [f"stam_sigma={','.join(map(str, settings['sigma']))}", f"stam_rho={settings['rho']}"]
    options.append(f"stam_fbar_ages={settings['fbar_ages'][0]},{settings['fbar_ages'][-1]}")
    return imported_stock(f"lowestoft/{name}", options)


def imported_stock(name, options=()):
    book = FileBook(running.create("stam", [folder(name)], [*map(Assignment.parse, options)], Report()))
    found = reading.read(Reader(Workspace(book, Report()), Report()))
    return found.stock, found.settings
