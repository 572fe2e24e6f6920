"""Ordinary edits that could leave an old or a wrong number under Done."""

import itertools
import shutil

import pytest

from tests.support.market_book import BRIEF
from tests.support.workbooks import STATUS_DATA, Opened, cells, long_table, on_sheet, type_in
from xlfish import actions
from xlfish.book.file import FileBook
from xlfish.catalogue import in_words


def statuses(path, method):
    record = actions.METHODS[method].record
    return {name.name: on_sheet(path, name.name) for name in (record.status, *record.block_statuses)}


def not_done(path, method):
    return {name for name, text in statuses(path, method).items() if not text.startswith(("Done", "Not run"))}


@pytest.mark.slow
@pytest.mark.slow
def test_landings_raised_by_half_reach_the_advice(xlfish, made_once, tmp_path):
    path = shutil.copy(made_once("assessment", run=("all",)), tmp_path / "chain.xlsx")
    assert round(long_table(path, "stam_catch_options").catch[3]) == 11_575
    landings = long_table(path, "market_landings")
    raised = landings.landed_kg.where(landings.year < landings.year.max(), landings.landed_kg * 1.5)
    type_in(path, "market_landings", 1, 4, [[kg] for kg in raised])
    for name in ("assessment", "stam", "stam_prediction", "stam_advice", "weights", "forecast"):
        assert "(Landings). The results are out of date: press Run all" in on_sheet(path, f"{name}_status")
    assert on_sheet(path, "survey_status").startswith("Done")
    for name in ("stam_catch_options", "stam_catch"):
        assert "(market_landings)" in xlfish("show", path, name).err
    assert "not exported. Inputs changed" in xlfish("run", path, "export", "--out", tmp_path / "out").err
    assert not (tmp_path / "out" / "stam" / "results").exists()
    assert "Survey is up to date" in xlfish("run", path, "fit").out
    shown = xlfish("show", path, "stam_catch_options")
    assert (round(shown.table.catch[3]), shown.err) == (13_240, "")
    type_in(path, "stam_shrink_recruits", 0, 0, [["no"]])
    assert round(cells(path, "stam_catch_options")[4][2]) == 13_216


@pytest.mark.slow
@pytest.mark.slow
def test_swapped_codes_are_refitted_whatever_the_live_status_says(xlfish, small):
    areas = long_table(path := small("assessment"), "market_samples").area
    before = cells(path, "market_catch")
    type_in(path, "market_samples", 1, 4, [[{"east": "west", "west": "east"}[area]] for area in areas])
    assert "(Samples)" in on_sheet(path, "stam_status")
    type_in(path, "market_samples_last_sums", 0, 0, cells(path, "market_samples_sums"))
    assert on_sheet(path, "market_status").startswith("Done")
    assert "(market_samples)" in xlfish("show", path, "market_status").out
    assert "Market: Landed" in xlfish("run", path, "fit").out
    assert cells(path, "market_catch") != before


@pytest.mark.slow
@pytest.mark.slow
def test_a_part_that_is_refitted_alone_leaves_what_it_feeds_out_of_date(xlfish, small):
    xlfish("run", path := small("assessment"), "runs_test")
    assert on_sheet(path, "assessment_status").startswith("Done")
    xlfish("run", path, "reweight")
    assert on_sheet(path, "stam_status").startswith("Done")
    for name in ("assessment_status", "forecast_status"):
        assert "(Weighting by age)" in on_sheet(path, name)
    assert "(stam_age_weighting" in xlfish("show", path, "forecast_averages").err


@pytest.mark.slow
@pytest.mark.slow
def test_what_is_typed_does_not_rest_on_the_method_that_it_replaces(xlfish, small):
    links = ("past catch weights", "catch", "catch weights", "landings", "sigma")
    xlfish("run", path := small("assessment"), "fit", *(f"--set=assessment_links[{link},use]=typed" for link in links))
    type_in(path, "market_landings", 1, 4, [[1.0]])
    assert on_sheet(path, "market_status").startswith("Inputs changed")
    assert all(on_sheet(path, f"{name}_status").startswith("Done") for name in ("stam", "weights", "assessment"))
    assert not xlfish("show", path, "stam_summary").err


@pytest.mark.slow
def test_a_boat_given_the_gear_of_the_one_above(xlfish, tmp_path):
    xlfish(
        "new", "market", path := tmp_path / "market.xlsx", "--from", STATUS_DATA / "market", "--set=market_workers=1"
    )
    assert "325,284 fish" in xlfish("run", path).out
    samples = long_table(path, "market_samples")
    rows = samples.index[samples.boat == "B7"]
    type_in(path, "market_samples", 1 + rows[0], 3, [[samples.gear[rows[0] - 1]]] * len(rows))
    assert on_sheet(path, "market_status").startswith("Inputs changed since this run (Samples)")
    assert "324,536 fish" in xlfish("run", path).out


@pytest.mark.slow
def test_swapped_counts_show(small):
    book = FileBook.open(small("survey"))
    table, status = book.names()["survey_lengths"], book.names()["survey_status"]
    counts = [row[3] for row in book.read(table)]
    mirrored = [
        at for at in range(2, len(counts) - 2) if counts[at - 1] == counts[at + 2] and counts[at] != counts[at + 1]
    ]
    assert len(mirrored) > 3  # as in 2, 14, 5, 2, where sums over neighbours stay the same
    for at in mirrored[:4]:
        book.write(pair := table.part(at, 3, 2), [[counts[at + 1]], [counts[at]]])
        assert book.read(status)[0][0].startswith("Inputs changed since this run (Lengths)")
        book.write(pair, [[counts[at]], [counts[at + 1]]])
    assert book.read(status)[0][0].startswith("Done")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "name", "is_beside", "typed", "waiting"),
    [
        ("stam", "stam_catch", False, [2024.0, 10.0], "a new year under stam_catch"),
        ("stam", "stam_survey", False, ["Spring", 2025.0], "a new year under stam_survey"),
        ("stam", "stam_catch", True, [7.0], "a new age beside stam_catch"),
        ("stam", "stam_surveys", False, ["Autumn", 0.8], "a new survey under stam_surveys"),
        ("weights", "weights_survey", False, [2021.0, 900.0], "a new year under weights_survey"),
    ],
)
def test_what_is_typed_past_a_table_is_waiting(xlfish, small, method, name, is_beside, typed, waiting):
    area = FileBook.open(path := small(method)).names()[name]
    type_in(path, name, *((0, area.width) if is_beside else (area.height, 0)), [typed])
    assert f"{in_words(waiting)} is waiting. Press Rebuild".replace('"', "") in on_sheet(path, f"{method}_status")
    assert f"{waiting} is waiting" in xlfish("show", path, f"{method}_verdict").err


def test_a_note_under_a_table_changes_nothing(xlfish, small):
    area = FileBook.open(path := small("stam")).names()["stam_catch"]
    type_in(path, "stam_catch", area.height, 0, [["Total", 100.0]])
    assert not not_done(path, "stam")
    assert not xlfish("show", path, "stam_summary").err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "name", "down", "right", "typed"),
    [
        ("stam", "stam_catch_options", 3, 1, 0.5),
        ("stam", "stam_catch_options", 3, 5, "=0.1+0.2"),
        ("stam", "stam_summary", 3, 3, None),
        ("statespace", "statespace_summary", 3, 3, None),
        ("forecast", "forecast_averages", 2, 2, 20),
        ("weights", "weights_intervals", 3, 1, 1500),
        ("market", "market_cell", 1, 1, 0.5),
    ],
)
def test_a_typed_over_formula_is_named_by_its_cell(xlfish, small, method, name, down, right, typed):
    with Opened(path := small(method)) as book:
        book.cell(name, down, right).value = typed
    named = f"A formula has been changed at {book.place(name, down, right)},"
    shown = xlfish("show", path, f"{method}_status").out
    assert "A formula has been changed" in shown
    assert named in shown or str(typed).startswith("=")  # a formula cannot tell another formula from ours
    assert named in xlfish("show", path, name).err
    assert named in xlfish("run", path, *(BRIEF if method == "market" else ())).err
    assert on_sheet(path, f"{method}_status").startswith(named)


@pytest.mark.slow
def test_libreoffice_names_the_cell_as_it_is_typed_and_not_an_inserted_row(office, small):
    with office.open(small("stam")) as document:
        numbers = document.area("stam_f")
        document.insert("Model", "Rows", numbers.row + 2, 1)
        assert document.named("stam_status")[0][0].startswith(("Done", "Inputs changed since this run (Hold)"))
        assert document.named("stam_guards")[0][0] == 0
    with office.open(small("stam")) as document:
        document.insert("Prepared", "Rows", 9, 1)
        assert document.named("stam_status")[0][0].startswith("Done")
        document.put("Prepared", "D11", [[5.0]])
        assert document.named("stam_status")[0][0].startswith("A formula has been changed at Prepared!D11,")


@pytest.mark.slow
def test_a_formula_that_reads_another_cell_is_noticed(xlfish, small):
    with Opened(path := small("stam")) as book:
        book.cell("stam_catch_options", 3, 5).value = book.cell("stam_catch_options", 4, 5).value
    assert "no longer give what Python found" in xlfish("show", path, "stam_catch_options").err
    assert "no longer give what Python found" in xlfish("run", path).err


@pytest.mark.slow
def test_results_follow_their_row_when_the_options_are_sorted(xlfish, small):
    options, results = (cells(path := small("stam"), name)[1:] for name in ("stam_options", "stam_catch_options"))
    type_in(path, "stam_options", 1, 0, options[::-1])
    assert cells(path, "stam_catch_options")[1:] == results[::-1]
    assert "sorted" not in xlfish("run", path, "advice").err
    assert not_done(path, "stam") == set()


@pytest.mark.slow
def test_an_edited_option_leaves_only_its_intervals_out_of_date(xlfish, small):
    with Opened(path := small("stam")) as book:
        book.cell("stam_options", 6, 2).value = 0.33
    shown = xlfish("show", path, "stam_catch_options")
    assert (shown.table.fbar[5], shown.err) == (0.33, "")
    assert not_done(path, "stam") == {"stam_advice_status"}
    assert "(stam_options). The results are out of date: press Catch options" in (
        xlfish("show", path, "stam_option_intervals").err
    )


@pytest.mark.parametrize("typed", [["tack", 5.0], [None, 5.0], ["f", -1.0], ["f", "0.3"]])
def test_an_option_that_formulas_cannot_read_gives_no_number(small, typed):
    type_in(path := small("stam"), "stam_options", 6, 1, [typed])
    assert cells(path, "stam_catch_options")[6] == [6, *[None] * 7]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "sheet", "name", "button"),
    [
        ("stam", "Refits", "stam_mohn", "Retro"),
        ("market", "Design", "market_design", "Design"),
        ("survey", "Bootstrap", "survey_bootstrap", "Do Boot"),
    ],
)
def test_a_block_that_was_never_run_names_its_button(xlfish, made_once, method, sheet, name, button):
    book = FileBook.open(path := made_once(method, run=("fit",)))
    top = book.read(book.names()[name]._replace(sheet=sheet, row=1, column=1, height=6, width=3))
    texts = [cell for cell in itertools.chain(*top) if isinstance(cell, str)]
    assert f"Not run yet: press {button}." in texts
    assert not any(text.startswith("Done") for text in texts)
    assert f"Not run yet: press {button}." in xlfish("show", path, name).err


def test_reweight_is_kept_and_marked_once_it_is_out_of_date(xlfish, small):
    xlfish("run", path := small("stam"), "--set", "stam_m=0.3")
    assert not_done(path, "stam") == {"stam_reweight_status"}
    assert "(Natural mortality)" in on_sheet(path, "stam_reweight_status")
    assert len(cells(path, "stam_reweighting")) > 1


def test_a_typed_over_result_is_told_and_a_sorted_one_is_not(xlfish, small):
    rows = cells(path := small("stam"), "stam_retro")[1:]
    type_in(path, "stam_retro", 1, 0, rows[::-1])
    assert not xlfish("show", path, "stam_retro").err
    type_in(path, "stam_retro", 5, 3, [[1.0]])
    assert "stam_retro has been changed since this run: press Retro" in xlfish("show", path, "stam_mohn").err
    assert "The retrospective had been typed over" in xlfish("run", path).err


@pytest.mark.slow
def test_an_input_that_follows_the_results_is_told(xlfish, small):
    with Opened(path := small("stam")) as book:
        book.cell("stam_yield_weight").value = "=INDEX(stam_parameter_table,2,3)*10000"
    assert "changed its own inputs, by a formula in stam_yield_weight" in xlfish("run", path).err


@pytest.mark.slow
def test_the_sheet_too_flags_a_result_whose_input_followed_the_run(xlfish, small):
    with Opened(path := small("stam")) as book:
        book.cell("stam_blim").value = "=0.5*INDEX(stam_summary,ROWS(stam_summary),4)"
    told = xlfish("run", path, "reference", "--set", "stam_m=0.3").err
    assert "by a formula in stam_blim. That leaves the table of reference points out of date" in told
    assert "Inputs changed since this run (Blim)" in statuses(path, "stam")["stam_reference_status"]
    assert "formula" not in xlfish("run", path, "reference").err
    assert statuses(path, "stam")["stam_reference_status"].startswith("Done")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["stam", "statespace", "weights", "forecast", "survey", "market"])
def test_a_save_by_libreoffice_changes_no_status(xlfish, office, small, tmp_path, method):
    before = statuses(path := small(method), method)
    with office.open(path) as document:
        document.calculate()
        document.save(str(saved := tmp_path / "saved.xlsx"))
    assert statuses(saved, method) == before
    assert {name: xlfish("show", saved, name).out.strip('"\n') for name in before} == before
