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
MOSTLY_AGED = 0.9  # of the fish; the others are then taken for unreadable, and not for part of the plan
FEWEST_BOATS = 20  # in the middle one of the usual plans


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    draft = Draft(layout.NAMES)
    if sources.paths:
        data = gather(sources, assignments)
        draft[layout.SOURCE], draft[layout.NAME] = sources.origin, sources.title
        return make(draft, data, [*sources.settings, *assignments], report)
    set_values(draft, assignments, layout.NAMES, report)
    if draft[layout.KEEP_DATA] == ["yes"]:
        return make(draft, example(draft), assignments, report)
    return make(draft, _emptied(draft), [], report)


def gather(sources: Sources, assignments: Sequence[Assignment]) -> Data:
    """Find and read the tables."""
    return import_tables(sources, assignments)


def rebuild(workspace: Workspace) -> Outcome:
    inputs = [name for name in layout.INPUTS if name not in layout.OPTIONAL or workspace.has(name)]
    draft = carried(workspace, layout.NAMES, inputs, layout.SOURCE)
    is_kept = draft[layout.KEEP_DATA] == ["yes"]
    data = reading.read_data(workspace) if is_kept else _emptied(draft)
    workspace.report.raise_problems()
    return rebuilt(make(draft, data, [], workspace.report), is_kept)


def _emptied(draft: Draft) -> Data:
    for value in (layout.NAME, *layout.CELL_PICKS.values(), layout.AREA_PICK, layout.YEAR_PICK):
        draft[value] = [None]
    if str(draft[layout.SOURCE][0]).startswith("SIMULATED"):
        draft[layout.REPLICATES] = layout.REPLICATES.default
    draft[layout.KEEP_DATA], draft[layout.SOURCE] = ["yes"], [OWN_DATA]
    return Data({table: Listed.made(table) for table in layout.LISTS}, no_age_error())


def make(draft: Draft, data: Data, assignments: Sequence[Assignment], report: Report) -> bytes:
    for assignment in assignments:
        if declared(assignment, layout.NAMES) in (*layout.LISTS, layout.AGE_ERROR):
            raise XlfishError(f"{assignment.name} comes from a file, or is typed on its sheet.", assignment.origin)
    set_values(draft, assignments, layout.NAMES, report)
    read, counts = (data.lists[layout.SAMPLES].values[heading] for heading in ("age", "count"))
    read, counts, reader = read[~np.isnan(read)], np.nan_to_num(counts[~np.isnan(read)], nan=1), Reader(draft, report)
    is_ageless = draft[layout.AGES] == [None, None] and not data.lists[layout.SAMPLES].height
    if is_ageless:
        draft[layout.AGES] = list(ERROR_AGES)
    elif draft[layout.AGES] == [None, None]:
        _choose_ages(draft, read, counts, report)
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
    return build(draft, data, coverage, None if is_ageless else len(settings.groups), report)


def _choose_ages(draft: Draft, read: Floats, counts: Floats, report: Report) -> None:
    if not counts.sum():
        raise XlfishError("No sampled fish has an age.")
    minus, plus = map(int, np.quantile(read, [TAIL, 1 - TAIL], method="inverted_cdf", weights=counts))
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
    """The last year's effort, halved and doubled, and spent in other ways."""
    samples, landings = fishery.samples, fishery.landings
    year = landings.cells.year[landings.weight > 0].max()
    boats = max(len(np.unique(samples.boat[samples.cells.year == year])), FEWEST_BOATS)
    aged, all_fish = samples.counts[~np.isnan(samples.age)].sum(), samples.counts.sum()
    fish, unaged = (round(some / len(np.unique(samples.boat))) for some in (aged, all_fish - aged))
    fish, unaged = max(fish, 2), unaged if aged < MOSTLY_AGED * all_fish else np.nan
    efforts = {
        "half the boats": (boats // 2, fish, unaged),
        "base": (boats, fish, unaged),
        "twice the boats": (2 * boats, fish, unaged),
        "twice the boats, half the fish": (2 * boats, fish // 2, unaged // 2),
    }
    if unaged > 0:
        efforts["half as many aged"] = (boats, fish // 2, unaged + fish - fish // 2)
        efforts["twice as many measured"] = (boats, fish, 2 * unaged + fish)
    cells = {factor: np.full(len(efforts), year if factor == "year" else ALL) for factor in layout.FACTORS}
    sizes = dict(zip(("boats", "fish", "measured_only"), np.array([*efforts.values()]).T, strict=True))
    return Listed.made(layout.PLANS, {"plan": np.array([*efforts]), **cells, **sizes})
