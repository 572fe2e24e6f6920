"""What the status line of the advice warns of, and what the advice says that it assumes."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.support.simulated import elaborate_stock
from tests.support.workbooks import stored
from xlfish.kit.building.draft import Draft
from xlfish.kit.running.reader import Reader
from xlfish.methods import stam
from xlfish.methods.advice.ices_points import Point
from xlfish.methods.advice.limits import STOCK_TYPES, against_type
from xlfish.methods.advice.options import advice_year
from xlfish.methods.advice.outlook import Assumptions
from xlfish.methods.advice.projection import Rule
from xlfish.methods.advice.resampling import YearClasses
from xlfish.methods.advice.scenarios import Forecast
from xlfish.methods.stam.advising import outlook_of
from xlfish.report import Report, no_progress
from xlfish.sheets.advice.inputs import AdviceInputs
from xlfish.sheets.advice.results import points
from xlfish.sheets.advice.results.adviser import Adviser
from xlfish.sheets.advice.results.grounds import review_forecast, review_simulated
from xlfish.sheets.advice.results.intermediate import intermediate_rows
from xlfish.sheets.stam import layout
from xlfish.sheets.statespace.layout import STOCK as STATESPACE
from xlfish.sheets.stock.carrying import twin

FS = {"fmsy": 0.3, "fmsy_lower": 0.2, "fmsy_upper": 0.4, "fp05": 0.45, "flim": 0.8}
NAMES = layout.ADVICE.long


@pytest.fixture(scope="module")
def fit():
    return stam.fit(*elaborate_stock(1)[:2])


@pytest.fixture(scope="module")
def outlook(fit):
    return outlook_of(fit, Assumptions())


def adviser(outlook, options=(), **settings):
    draft, named = Draft(layout.NAMES), {one.name: one for one in layout.NAMES}
    draft.rows |= {one.name: [[None]] for one in (*layout.ADVICE.scenarios.result.holds, layout.ADVICE.options)}
    for name, value in settings.items():
        draft[named[f"stam_{name}"]] = value if isinstance(value, tuple) else [value]
    inputs = AdviceInputs(Assumptions(), dict(enumerate(options, 1)))
    return Adviser(Reader(draft, Report()), layout.ADVICE, inputs, outlook, 1)


def finding(outlook, options=(), **settings):
    settings = {"blim": float(outlook.ssb.min()), **FS, **settings}
    found = adviser(outlook, options, **{name: value for name, value in settings.items() if value is not None})
    draws = replace(outlook, numbers=np.tile(outlook.numbers, 2), last_f=np.tile(outlook.last_f, 2))
    return found.scenarios(draws, no_progress).finding()


@pytest.mark.parametrize(
    ("name", "others"),
    [
        ("blim", {}),
        ("bpa", {"blim": 1e-9}),
        ("btrigger", {"blim": 1e-9}),
        ("rule_trigger", {"rule": "ices"}),
        ("rule_target", {"rule": "constant catch"}),
        ("tac", {}),
        ("current_catch", {}),
    ],
)
def test_tonnes_typed_in_another_unit_reach_the_status(outlook, name, others):
    right = float(outlook.ssb.mean() if "b" in name or "trigger" in name else outlook.current_catch[0])
    told = [f"stam_{name} is" in finding(outlook, **others, **{name: right * by}).outcome for by in (0.001, 1, 1000)]
    assert told == [True, False, True]


def test_so_do_a_percentage_for_a_fraction_and_a_fraction_for_a_percentage(outlook):
    catch = float(outlook.current_catch[0])
    assert finding(outlook, [("tac", catch), ("tac", 0), ("f", 1), ("harvest rate", 0.2)], tac=catch).outcome == "Done."
    for option in (("tac", catch / 1000), ("f", 30), ("harvest rate", 20), ("multiplier", 80)):
        assert "of option 1 is" in finding(outlook, [option]).outcome
    assert "0.15 is under 1%" in finding(outlook, tac=catch, tac_changes="-0.15,0.15").outcome


def test_fallen_recruitment_is_told_of_until_both_settings_follow_it(outlook):
    recruits = np.repeat([100.0, 10], [20, 15])
    classes = YearClasses(np.arange(35), 1.0 + np.arange(35) % 5, recruits)
    seen = replace(outlook.year_classes, estimates=recruits[:, None], unseen=0)

    def told(in_mean, first):
        start = replace(outlook, year_classes=seen, usual_recruits=seen.last_seen(in_mean))
        doubts = adviser(start).long_term.doubts
        review_forecast(doubts, NAMES, start)
        review_simulated(doubts, NAMES.ices, start, classes.of(classes.years >= first))
        return ["stam_msy_year_classes" in one.text for one in doubts.reader.report.warnings]

    assert [told(None, 0), told(10, 0), told(30, 20), told(10, 20)] == [[True, True], [True], [True], []]


def test_points_from_few_year_classes_and_an_fmsy_over_flim_reach_the_status(outlook, monkeypatch):
    simulate, first = points.ices_points, outlook.first_year

    def crossed(*given):
        found = simulate(*given)
        return replace(found, points=found.points | {"fmsy": Point(0.5, ""), "flim": Point(0.4, "")})

    monkeypatch.setattr(points, "ices_points", crossed)
    few = {"msy_year_classes": (first, first + 5), "msy_simulations": 100, "msy_curves": "break at blim"}
    outcome = finding(outlook, **dict.fromkeys(FS), **few).outcome
    assert "rest on only 6 year classes" in outcome
    assert "Fmsy (0.500) is over Flim (0.400)" in outcome


@pytest.mark.parametrize(
    ("recruits", "suiting"),
    [(lambda s: s, [3]), (lambda s: np.minimum(s, 4), [2]), (lambda s: s**-0.2, [4, 5]), (lambda s: s**-2, [1, 4, 5])],
)
def test_the_types_that_the_data_do_not_contradict(recruits, suiting):
    classes = YearClasses(np.arange(20), ssb := np.linspace(1, 10, 20), recruits(ssb))
    assert [one for one in STOCK_TYPES if not against_type(one, classes)] == suiting


def test_a_type_that_they_do_reaches_the_status(outlook):
    rising = np.roll(outlook.ssb, outlook.recruitment_age, axis=0)
    assert "Type 2 does not suit" in finding(replace(outlook, recruits=rising), blim=None, stock_type=2).outcome


def test_the_projected_ices_rule_can_be_that_of_the_advice(outlook):
    year = advice_year(replace(outlook, future=replace(outlook.future, f_before_spawning=np.array([[0.7]]))))
    forecast = Forecast(year, True)
    for trigger in forecast.spawning(0) * np.array([0.1, 0.95, 3]):
        f = Rule("ices", 0.6, trigger, at_spawning=True).f(year.outlook.future, year.numbers, 0)
        assert f == pytest.approx(forecast.rule_f(0.6, trigger))


def test_the_years_of_the_weights_are_told_and_a_copy_too(outlook):
    stock, year = outlook.assessment.stock, int(outlook.assessment.stock.years[-1])
    rising = stock.catch_weight * np.linspace(1, 2, len(stock.years))[:, None]

    def notes(weights):
        assessment = replace(outlook.assessment, stock=replace(stock, catch_weight=weights))
        rows = intermediate_rows(replace(outlook, assessment=assessment, year=year), Assumptions(), None)
        return " ".join(note for _, value, note in rows if value is None)

    assert notes(rising).startswith(f"Those of {year} alone. The means of {year - 2} to {year}.")
    assert "catch weights" not in notes(rising)
    assert "The catch weights" in notes(np.vstack([rising[:-1], rising[-2]]))


def test_each_model_keeps_its_own_default_for_shrinking():
    assert [twin(f"stam_{name}", STATESPACE) for name in ("shrink_recruits", "tac")] == ["", "statespace_tac"]


@pytest.mark.slow
def test_the_sheet_keeps_a_warning_and_the_simulation_outlasts_typed_advice(xlfish, made_once, tmp_path):
    path = shutil.copy(made_once("stam"), tmp_path / "x.xlsx")
    settings = FS | {"blim": 90, "replicates": 20, "msy_simulations": 100}
    xlfish("run", path, "msy", "advice", "fit", *(f"--set=stam_{name}={value}" for name, value in settings.items()))
    book = stored(path)
    assert book.book["Advice"]["A3"].value.startswith("Done, with 1 warning. stam_blim is 90 t, but SSB has been")
    assert 8 < len(book.table("stam_msy_charted_free")) <= len(book.table("stam_msy_without_rule"))
