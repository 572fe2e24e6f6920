"""LibreOffice, recalculating from nothing, against Python."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.simulated import random_stock, write_tidy
from tests.support.stocks import ROOT, real_stock
from tests.support.workbooks import Opened, assert_libreoffice_agrees, stored
from xlfish.cells import Area
from xlfish.methods import stam
from xlfish.methods.stam.optimise import evaluate
from xlfish.methods.stam.simulate import PAPER_SETTINGS


def check_sheet_against_python(office, path, fit):
    with Opened(path):  # openpyxl saves no results, so none can be reused
        pass
    assert stored(path).value("stam_objective") is None
    model, random = fit.model, np.random.default_rng(0)
    with office.open(path) as document:
        for spread in (0, 0.01, 0.2):
            parameters = np.array(document.named("stam_parameters"))[:, 0] + spread * random.normal(
                size=len(fit.labels)
            )
            document.type_in("stam_parameters", parameters[:, None].tolist())
            document.calculate()
            objective, state, _ = evaluate(model, parameters, model.observed)
            assert document.named("stam_objective")[0][0] == pytest.approx(objective, rel=1e-9)
            assert (objective == pytest.approx(fit.objective, rel=1e-9)) == (spread == 0)
            columns = list(zip(*document.named("stam_summary")[1:], strict=True))[1:]
            for column, values in zip(columns, model.summarise(state).values(), strict=True):
                assert_allclose(column[: len(values)], values[:, 0], 1e-9)
            status = document.named("stam_status")[0][0]
            assert status.startswith("Inputs changed since this run (Parameter value)" if spread else "Done")


def test_cod(xlfish, office, cod):
    xlfish("run", cod)
    check_sheet_against_python(office, cod, stam.fit(real_stock("cod"), PAPER_SETTINGS))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_plus_group_two_surveys_and_gaps(xlfish, office, tmp_path, seed):
    stock, settings, _ = random_stock(seed)
    xlfish("new", "stam", path := tmp_path / "x.xlsx", "--from", write_tidy(stock, settings, tmp_path / "data"))
    told = xlfish("run", path).err
    assert "missing, 1 zero" in told
    assert not stored(path).errors()
    check_sheet_against_python(office, path, stam.fit(stock, settings))


@pytest.mark.slow
def test_every_stored_result_is_what_libreoffice_gets(office, fitted):
    assert assert_libreoffice_agrees(office, fitted) > 5000


@pytest.mark.slow
def test_gaps_in_the_biology_are_filled_alike_and_reported(xlfish, example):
    with Opened(example) as book:
        book.cell("stam_catch_weight", 1, 5).value = None
        book.cell("stam_catch_weight", 18, 5).value = "NA"
        book.cell("stam_m", 7, 4).value = None
    told = xlfish("run", example).err
    book = stored(example)
    assert f"{book.place('stam_catch_weight', 1, 5)}: 2 blanks in stam_catch_weight took" in told
    assert book.value("stam_status").startswith("Done")  # which includes that the formulas agree with Python


def solver(path, name="Model"):
    """Its settings, the rows that it is given, the rows marked as estimated, and what the sheet says of it."""
    sheet = stored(path).book[name]
    names = {name: one.attr_text for name, one in sheet.defined_names.items()}
    given = [row for address in names["solver_adj"].split(",") for row in Area.parse(address).rows]
    return names, given, [cell.row for cell in sheet["F"] if cell.value == "estimated"], sheet["E7"].value


def test_solver_is_given_the_estimated_parameters(example):
    names, given, estimated, line = solver(example)
    assert (names["solver_opt"], names["solver_typ"], names["solver_neg"]) == ("Model!$B$7", "2", "2")
    assert given == estimated
    assert len(given) < len(stored(example).column("stam_parameters"))
    assert line.startswith("Solver is set up")
    assert "Add-ins" in line


@pytest.mark.slow
def test_solver_suits_an_assessment_whose_data_came_after_it_was_built():
    _, given, estimated, line = solver(ROOT / "workbooks" / "assessment.xlsx", "Model")
    assert given == estimated
    assert line.startswith("Solver is set up")


@pytest.mark.slow
def test_the_sheet_tells_when_solver_has_other_cells_and_rebuild_mends_that(xlfish, example, tmp_path):
    before = solver(example)[1]
    # One more is estimated and one fewer, so that the count alone shows nothing.
    xlfish("run", example, "--set", "stam_power_ages=1,8", "--set", "stam_hold[ln F 1990]=yes")
    _, given, estimated, line = solver(example)
    assert given == before != estimated
    assert len(given) == len(estimated)
    assert line.startswith("Before using Solver")
    xlfish("run", example, "rebuild", "--out", tmp_path / "rebuilt.xlsx")
    _, given, _, line = solver(tmp_path / "rebuilt.xlsx")
    assert given == estimated
    assert line.startswith("Solver is set up")


@pytest.mark.slow
def test_a_stock_too_large_for_solver_is_told_so(xlfish, tmp_path):
    xlfish(
        "new", "stam", path := tmp_path / "long.xlsx", "--set", "stam_years=1900,2002", "--set", "stam_keep_data=yes"
    )
    _, _, estimated, line = solver(path)
    assert len(estimated) > 200
    assert line.startswith("Too many for Solver")
