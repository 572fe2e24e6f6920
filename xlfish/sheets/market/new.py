"""Make a market workbook: the example, from files, or from another workbook (rebuild)."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from xlfish.cells import Rows
from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sizing import covering
from xlfish.kit.importing.assignments import Assignment, declared, set_values
from xlfish.kit.importing.lists.joining import Listed
from xlfish.kit.importing.rebuilding import OWN_DATA, carried, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.methods import Floats
from xlfish.methods.market import Market
from xlfish.methods.market.data.groups import MOST_GROUPS
from xlfish.methods.market.planning.plans import ALL
from xlfish.report import InputError, Progress, Report, XlfishError
from xlfish.sheets.market import layout
from xlfish.sheets.market.example import example
from xlfish.sheets.market.inputs import reading
from xlfish.sheets.market.inputs.data import Data, no_age_error
from xlfish.sheets.market.inputs.importing import import_tables
from xlfish.sheets.market.pages import build
from xlfish.sheets.market.results import tables

TAIL = 0.02  # of the aged fish, at least, in a minus or plus group that is not given
ERROR_AGES = (0, 15)  # of the error matrix in an empty workbook, whose own ages are left for the user
FEWEST_BOATS = 20  # in the middle one of the usual plans


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    draft = Draft(layout.NAMES)
    if sources.paths:
        data = gather(sources, assignments)
        draft[layout.SOURCE] = sources.origin
        return make(draft, data, [*sources.settings, *assignments], report)
    set_values(draft, assignments, layout.NAMES, report)
    if draft[layout.KEEP_DATA] == ["yes"]:
        return make(draft, example(draft), assignments, report)
    return make(draft, _emptied(draft), [], report)


def gather(sources: Sources, assignments: Sequence[Assignment]) -> Data:
    """Find and read the tables. No setting bears on that."""
    return import_tables(sources)


def rebuild(workspace: Workspace) -> Outcome:
    draft = carried(workspace, layout.NAMES, layout.INPUTS, layout.SOURCE)
    is_kept = draft[layout.KEEP_DATA] == ["yes"]
    data = reading.read_data(workspace) if is_kept else _emptied(draft)
    workspace.report.raise_problems()
    return rebuilt(make(draft, data, [], workspace.report), is_kept)


def _emptied(draft: Draft) -> Data:
    for value in (*layout.CELL_PICKS.values(), layout.AREA_PICK, layout.YEAR_PICK):
        draft[value] = [None]
    draft[layout.KEEP_DATA], draft[layout.SOURCE] = ["yes"], [OWN_DATA]
    return Data({table: Listed.made(table) for table in layout.LISTS}, no_age_error())


def make(draft: Draft, data: Data, assignments: Sequence[Assignment], report: Report) -> bytes:
    for assignment in assignments:
        if declared(assignment, layout.NAMES) in (*layout.LISTS, layout.AGE_ERROR):
            raise XlfishError(f"{assignment.name} comes from a file, or is typed on its sheet.", assignment.origin)
    set_values(draft, assignments, layout.NAMES, report)
    read = data.lists[layout.SAMPLES].values["age"]
    read, reader = read[~np.isnan(read)], Reader(draft, report)
    is_ageless = draft[layout.AGES] == [None, None] and not data.lists[layout.SAMPLES].height
    if is_ageless:
        draft[layout.AGES] = list(ERROR_AGES)
    elif draft[layout.AGES] == [None, None]:
        _choose_ages(draft, read, report)
    settings = reading.read_settings(reader)
    report.raise_problems()
    assert settings is not None

    coverage: Rows = []
    if data.lists[layout.SAMPLES].height and data.lists[layout.LANDINGS].height:
        given = reading.Inputs(data, data.market(report), settings)
        coverage = _coverage(given, report)
        if not data.lists[layout.PLANS].height:
            data = data._replace(lists={**data.lists, layout.PLANS: _usual_plans(given.fishery)})
    matrix: Contents = {key: dict(row) for key, row in data.age_error.values.items()}
    ages = covering([*settings.ages, *np.unique(read), *data.age_error.ages, *(age for (age,) in matrix)])
    draft.set_table(layout.AGE_ERROR, [(age,) for age in ages], matrix, ages)
    if is_ageless:
        draft[layout.AGES] = [None, None]
    return build(draft, data, coverage, report)


def _choose_ages(draft: Draft, read: Floats, report: Report) -> None:
    if not len(read):
        raise XlfishError("No sampled fish has an age.")
    minus, plus = (int(age) for age in np.quantile(read, [TAIL, 1 - TAIL], method="inverted_cdf"))
    plus = min(max(plus, minus + 1), minus + MOST_GROUPS - 1)
    draft[layout.AGES] = [minus, plus]
    report.note(f"{layout.AGES.name} was not given. From the samples, the minus group is {minus} and the plus {plus}.")


def _coverage(given: reading.Inputs, report: Report) -> Rows:
    """Data that are sound but too few to fit still make a workbook."""
    coverage, remarks, on_prior = given.coverage(report), Report(), None
    with suppress(InputError):
        on_prior = reading.on_prior(given.model(remarks))
    tables.as_warnings(remarks, report)
    return tables.coverage_rows(coverage, on_prior)


def _usual_plans(fishery: Market) -> Listed:
    """The last year's effort, halved and doubled, and the same fish from twice the boats."""
    samples, landings = fishery.samples, fishery.landings
    year = landings.cells.year[landings.weight > 0].max()
    boats = max(len(np.unique(samples.boat[samples.cells.year == year])), FEWEST_BOATS)
    fish = max(round(int(np.sum(~np.isnan(samples.age))) / len(np.unique(samples.boat))), 2)
    efforts = np.array([(boats // 2, fish), (boats, fish), (2 * boats, fish), (2 * boats, fish // 2)])
    names = np.array(["half the boats", "base", "twice the boats", "twice the boats, half the fish"])
    cells = {factor: np.full(len(names), year if factor == "year" else ALL) for factor in layout.FACTORS}
    return Listed.made(layout.PLANS, {"plan": names, **cells, "boats": efforts[:, 0], "fish": efforts[:, 1]})
