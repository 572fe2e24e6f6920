"""Other ages by Rebuild, and entries that would otherwise be passed over in silence. No workbook is built."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.statespace_book import AUTUMN, EGGS, SPRING, STOCK, YEARS, imported, keys_of, write_files
from xlfish.book.layout import Table
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, set_tables, set_values
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.methods import statespace
from xlfish.report import Report
from xlfish.sheets.stam import layout as stam_layout
from xlfish.sheets.stam import new as stam_new
from xlfish.sheets.stam.inputs import reading as stam_reading
from xlfish.sheets.stam.inputs import review as stam_review
from xlfish.sheets.statespace import layout, new
from xlfish.sheets.statespace.inputs import reading, review

WITH_EGGS = replace(STOCK, surveys=(SPRING, AUTUMN, EGGS))
MODELS = {"stam": (stam_layout, stam_new, stam_reading, stam_review), "statespace": (layout, new, reading, review)}


class Drafted:
    """The inputs of a workbook, taken through the steps that a user would take."""

    def __init__(self, model, folder, *settings):
        self.model, (self.layout, self.new, self.reading, self.review) = model, MODELS[model]
        given = self.parsed(("plus_group=yes", "fbar_ages=2,3", *settings))
        self.draft, found = self.new.gather(Sources([folder], model, Report()), given)
        self.shape = self.new.fill(self.draft, getattr(found, "data", found), given, None, Report())

    def parsed(self, settings):
        return [Assignment.parse(f"{self.model}_{one}") for one in settings]

    def set(self, *settings):
        for put in (set_values, set_tables):
            put(self.draft, self.parsed(settings), self.layout.NAMES, report := Report())
            report.raise_problems()
        return self

    def rebuild(self, *settings):
        reader, draft = Reader(self.set(*settings).draft, Report()), Draft(self.layout.NAMES)
        draft.rows = {name: self.draft.rows[name] for name in draft.rows}
        data = {table: contents_of(reader, table) for table in self.layout.TABLES}
        self.draft, self.shape = draft, self.new.fill(draft, data, [], type(self.shape).read(reader), told := Report())
        return "\n".join(map(str, told.messages))

    def paste(self, other, *tables: Table):
        self.draft.rows |= {table.name: other.draft.rows[table.name] for table in tables}

    @property
    def inputs(self):
        return self.reading.read(Reader(self.draft, Report()))

    def told(self, level="warning"):
        self.review.review_data(self.inputs, report := Report())
        return "\n".join(str(one) for one in report.messages if one.level == level)

    @property
    def objective(self):
        return statespace.fit(self.inputs.stock, self.inputs.settings).objective


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_files(tmp_path_factory.mktemp("stock"), WITH_EGGS)


@pytest.mark.parametrize("model", MODELS)
def test_an_index_of_the_whole_stock_stays_so(folder, model):
    book = Drafted(model, folder, "ages=2,4")
    assert "The last_age of survey Eggs went from 4 to 7" in book.rebuild("ages=1,7")
    rows = contents_of(Reader(book.draft, Report()), book.layout.SURVEYS)
    assert [rows["Eggs",][end] for end in ("first_age", "last_age")] == [1, 7]
    assert book.shape.surveys["Spring"] == range(1, 5)


@pytest.mark.parametrize("model", MODELS)
def test_an_index_of_part_of_the_spawners_is_warned_of_and_keeps_its_ages(folder, model):
    book = Drafted(model, folder)
    assert "mature fish" not in book.told()
    assert "leaves out the mature fish of age 5" in book.set("surveys[Eggs,last_age]=4").told()
    assert "survey Eggs went" not in book.rebuild("ages=1,6")


def test_data_that_are_pasted_at_a_new_youngest_age_count(folder):
    whole, book = Drafted("statespace", folder), Drafted("statespace", folder, "ages=2,5")
    book.rebuild("ages=1,5")
    book.paste(whole, *layout.STOCK.data)
    assert book.objective == pytest.approx(statespace.fit(WITH_EGGS).objective, abs=1e-5)
    assert "leaves out" not in book.told()


def test_labels_of_the_users_own_say_what_a_new_age_needs(folder):
    whole = Drafted("statespace", folder)
    book = Drafted(
        "statespace", folder, "ages=2,5", "labels[F state,catch]=a,b,b,b", "labels[F variance,catch]=a,b,b,b"
    )
    told = book.rebuild("ages=1,5")
    assert "Age 1 has no F state" in told
    assert "the new age 1 shares its neighbour's label for the F variance of catch." in told
    book.paste(whole, *layout.STOCK.data)
    assert "The catch has 15 observations at age 1 that the fit leaves out" in book.told()
    assert "Age 1 has no F state" in book.rebuild()


@pytest.mark.parametrize("model", MODELS)
def test_an_unused_age_is_warned_of_unless_it_was_chosen(folder, model):
    book = Drafted(model, folder).set("surveys[Spring,first_age]=2")
    assert "leaves out" not in book.told()
    assert "not in use" not in book.rebuild()
    assert "leaves out" not in book.told()
    assert "Survey Autumn has 1 observation at age 5 that the fit" in book.set("survey[Autumn,2020,5]=9").told()
    assert "Survey Autumn has new data at age 5" in book.rebuild()


def test_a_younger_plus_group_gives_the_fit_of_a_new_import(folder):
    book = Drafted("statespace", folder)
    book.draft.rows[layout.WEIGHTS.name] += [["catch", 2012, 5, 2.0], ["Eggs", 2012, 5, 1.0]]
    assert "1 weight, of catch in 2012 at age 5" in book.rebuild("ages=1,4")
    assert list(book.inputs.settings.weights) == ["Eggs"]
    assert book.objective == pytest.approx(Drafted("statespace", folder, "ages=1,4").objective, abs=1e-6)


@pytest.mark.parametrize(
    ("setting", "level", "words"),
    [
        ("labels[F variance,catch,5]=old", "warning", "The F variance of age 5 is not used"),
        ("labels[observation variance,catch]=a,a,A,A,A", "warning", "a and A are one label"),
        ("fleets[Spring,last_year]=2015", "warning", "The last_year of Spring is not used"),
        ("surveys[Eggs,time]=0.9", "note", "The time of survey Eggs is not used"),
    ],
)
def test_an_entry_without_effect_is_told_of(folder, setting, level, words):
    book = Drafted("statespace", folder)
    assert words not in book.told(level)
    assert words in book.set(setting).told(level)


def test_a_catchability_without_a_key_is_warned_of(tmp_path):
    keys = keys_of(catchability={"Spring": ["absolute", "a", "b", "b", ""]})
    assert "$keyLogFpar has -1 for Spring at age 1" in imported(write_files(tmp_path, keys=keys))[1]


def test_a_configuration_follows_the_order_of_the_indices_not_of_their_times(tmp_path):
    write_files(tmp_path, keys=keys_of(observation_correlation={"Spring": ["r"] * 5}))
    (tmp_path / "survey.dat").unlink()
    rows = [
        f"{one.name},{YEARS[year]},{age + 1},{one.index[year, age]}\n"
        for one in STOCK.surveys
        for year, age in np.argwhere(one.index > 0)
    ]
    (tmp_path / "surveys.csv").write_text("survey,year,age,index\n" + "".join(rows))
    (tmp_path / "times.csv").write_text("survey,time\nAutumn,0.8\nSpring,0.25\n")
    assert list(imported(tmp_path)[0].settings.observation_correlation) == ["Spring"]


def test_a_survey_of_weight_0_in_a_folder_for_stam_stays_behind(tmp_path):
    (write_files(tmp_path, WITH_EGGS) / "surveys.csv").write_text("survey,time,weight\nSpring,0.25,2\nAutumn,0.8,0\n")
    inputs, told = imported(tmp_path)
    assert [one.name for one in inputs.stock.surveys] == ["Spring", "Eggs"]
    assert "Survey Autumn plays no part in STAM's fit" in told
