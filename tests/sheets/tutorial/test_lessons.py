"""The tutorial's exercises and its replicate, and the buttons Step and Explain."""

import math
import re
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from tests.support.workbooks import assert_libreoffice_agrees, stored
from xlfish.book.file import FileBook
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import stam
from xlfish.methods.draws import Draws
from xlfish.methods.stam.resample import Resampler
from xlfish.report import Report
from xlfish.sheets.stam.inputs import reading
from xlfish.sheets.tutorial.pages.equations import SEEN_CATCH, SEEN_INDEX


@pytest.fixture
def tutorial(made_once, tmp_path):
    return shutil.copy(made_once("tutorial"), tmp_path / "tutorial.xlsx")


def year_class(recruits, f):
    alive = recruits * np.exp(-(f + 0.2) * np.arange(6))
    return alive, alive * f / (f + 0.2) * (1 - math.exp(-f - 0.2))


def best_f():
    def squares(x):
        alive, caught = year_class(1000 * x[0], x[1])
        return np.sum(np.log([SEEN_CATCH / caught, 100 * np.array(SEEN_INDEX) / alive]) ** 2) / 0.08

    best = minimize(squares, [9, 0.4], method="Nelder-Mead")
    assert best.fun < 1  # as the exercise asks
    return best.x[1]


@pytest.mark.slow
def test_each_exercise_takes_the_right_answer_and_no_other(xlfish, office, tutorial):
    xlfish("run", tutorial)
    book = stored(tutorial)
    biomass, true = (book.table(name).biomass.iloc[-1] for name in ("stam_summary", "stam_truth"))
    last, selected = book.rows("stam_numbers")[-1][1:], np.array(book.rows("stam_f")[-1][1:])
    selected = selected / math.exp(book.table("stam_parameter_table").set_index("parameter").value["ln F 2023"])
    spawning = (np.array(book.rows("stam_stock_weight")[-1][1:]) * book.rows("stam_maturity")[-1][1:])[
        [1, 2, 3, 4, 5, 5]
    ]
    cost = np.sum(last * spawning * math.exp(-0.2) * (np.exp(-0.3 * selected) - np.exp(-0.6 * selected)))
    recruits = np.exp(np.log(SEEN_CATCH / year_class(1, 0.45)[1]).mean())
    alive = 10_000 * np.exp(-0.65 * np.arange(6))
    counted = alive[5] * math.exp(2) + np.sum(
        alive[:5] * math.exp(-0.1) * (1 - math.exp(-0.45)) * np.exp(0.4 * np.arange(5) + 0.2)
    )
    answers = [0.19, 0.33, 0.49, 67, 16_800, round(recruits, -2), 2.8, round(best_f(), 2)]
    answers += [round(100 * abs(biomass / true - 1)), 1558, round(cost), round(counted / 100 - 100)]
    assert not book.errors()
    assert_libreoffice_agrees(office, tutorial)
    for factor, verdict in ((1, "Right."), (1.5, "Not yet")):
        file = FileBook.open(tutorial)
        for number, answer in enumerate(answers, 1):
            file.write(file.names()[f"lesson_{number}_answer"], [[float(factor * answer)]])
        checks = [file.read(file.names()[f"lesson_{number}_check"])[0][0][: len(verdict)] for number in range(1, 13)]
        assert checks == [verdict] * 12


@pytest.mark.slow
def test_the_replicate_in_cells_is_do_boots_first(xlfish, tutorial):
    xlfish("run", tutorial)
    given = reading.read(Reader(Workspace(FileBook.open(tutorial), Report()), Report()))
    fit = stam.fit(given.stock, given.settings)
    predicted = fit.model.run(fit.parameters[:, None]).predicted[:, 0]
    drawn = Resampler(fit.model, predicted, fit.leverage(), "paper").draw(Draws(given.seed), 1)[:, 0]
    for name, expected in zip(("catch", "survey"), fit.model.split(np.exp(drawn)), strict=False):
        assert_allclose(stored(tutorial).table(f"lesson_10_{name}").to_numpy()[:, 1:], expected.T, rtol=1e-7)


@pytest.mark.slow
def test_steps_go_down_to_the_fit_and_leave_a_held_parameter(xlfish, tutorial):
    hold = ["--set", "stam_hold[a50]=yes", "--set", "stam_parameters[a50]=2.5"]
    steps = re.findall(r"from ([\d,.]+) to ([\d,.]+)\. ", xlfish("run", tutorial, *["step"] * 8, *hold).out)
    falls = np.array([[float(number.replace(",", "")) for number in pair] for pair in steps])
    assert len(falls) >= 8 and falls[0, 1] < falls[0, 0] / 2
    stepped = stored(tutorial).value("stam_objective")
    assert stored(tutorial).table("stam_parameter_table").set_index("parameter").value["a50"] == 2.5
    xlfish("run", tutorial)
    assert stepped == pytest.approx(stored(tutorial).value("stam_objective"), abs=1e-3)


@pytest.mark.slow
def test_explain_fills_in_numbers_that_give_the_cell(xlfish, example):
    before, book = example.read_bytes(), stored(example)
    said = xlfish("run", example, "explain", "--cell", book.place("stam_f", 3, 6)).out.splitlines()
    assert said[0].endswith("Fishing mortality: year 1987, age 6.")
    assert said[1].startswith("F(a,y) = S(a) × F(y)")
    selectivity, ln_f, value = map(float, re.fullmatch(r"(.+)\*EXP\(+(.+?)\)+ = (.+)", said[2]).groups())
    assert [selectivity * math.exp(ln_f), value] == pytest.approx([book.cell("stam_f", 3, 6).value] * 2, rel=2e-4)
    assert "thousands of fish" in xlfish("run", example, "explain", "--cell", book.place("stam_parameters")).out
    assert "SSR_T" in xlfish("run", example, "explain", "--cell", book.place("stam_objective")).out
    assert example.read_bytes() == before


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("", "Select a cell"), ("J20", "such as Model!J20"), ("Guide!Z99", "no formula"), ("Nowhere!A1", "Nowhere")],
)
def test_explain_says_why_it_cannot(refused, example, cell, expected):
    assert expected in refused("run", example, "explain", "--cell", cell)
