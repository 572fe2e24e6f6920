"""What the state-space model's own tables get where the files and the user are silent."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

import numpy as np

from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.fixed_tables import Numbers, contents
from xlfish.kit.running.reader import Reader
from xlfish.methods.statespace import Settings, Stock, Survey, completed
from xlfish.methods.statespace.labels import RowKey, rows_of, with_labels
from xlfish.methods.statespace.settings import CATCH, Labels
from xlfish.methods.statespace.starting import rough_estimates
from xlfish.report import Report, XlfishError
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs import reading
from xlfish.sheets.statespace.inputs.review import review_data
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.layout import LABELS, STOCK
from xlfish.sheets.stock.importing.defaults import before_fit, values_of

ANY_NUMBERS, ANY_F = 1000.0, 0.2


def observed_stock(draft: Draft, shape: Shape, surveys: Sequence[str]) -> Stock:
    """The catch and these surveys, which are all that the labels depend on. Its biology is all ones."""
    reader, ones = Reader(draft, Report()), np.ones((len(shape.years), len(shape.ages)))
    listed, fleets = reader.table(layout.SURVEYS), []
    for name in surveys:
        table, headings = (STOCK.survey, shape.ages) if name in shape.surveys else (STOCK.biomass_index, ["index"])
        index = Numbers.of(reader.table(table), [(name, year) for year in shape.years], headings).values
        survey = reading.in_use(Survey(name, index, (0, 0), measures="numbers" if table.by_age else "ssb"), listed)
        is_unused = (np.array(shape.ages) < survey.ages[0]) | (np.array(shape.ages) > survey.ages[1])
        index[:, is_unused if table.by_age else []] = np.nan
        fleets.append(survey)
    catch, landings, plus_ages = (values_of(draft, one) for one in (STOCK.catch, STOCK.landings, STOCK.catch_plus_age))
    return Stock(
        np.array(shape.years), np.array(shape.ages), catch, landings[:, 0], ones, ones, ones, ones, tuple(fleets),
        catch_plus_age=plus_ages[:, 0],
    )  # fmt: skip


def put_labels(draft: Draft, rows: Mapping[RowKey, Labels]) -> None:
    for row in draft.rows[LABELS.name][1:]:
        if labels := rows.get((str(row[0]), str(row[1]))):
            row[2:] = [label or None for label in labels]


def fill_labels(draft: Draft, shape: Shape, new_ages: Collection[int] = ()) -> None:
    """Spell out SAM's default in each blank row of a fleet that has data. A fault in them is told by the run.

    While a new age has no catch, blank F states stay so, and the run's default follows whatever is pasted.
    """
    rows = {(str(row[0]), str(row[1])): [str(cell or "") for cell in row[2:]] for row in draft.rows[LABELS.name][1:]}
    with suppress(XlfishError):
        stock = observed_stock(draft, shape, shape.survey_names)
        tables = {CATCH: stock.catch, **{one.name: one.index for one in stock.surveys}}
        empty = [name for name, table in tables.items() if not (table > 0).any()]
        usual = rows_of(completed(stock, with_labels(Settings(), rows)))
        if not (stock.catch[:, np.isin(stock.ages, list(new_ages))] > 0).any(axis=0).all():
            del usual["F state", CATCH]
        put_labels(
            draft, {key: row for key, row in usual.items() if not any(rows.get(key, "")) and key[1] not in empty}
        )


def fill_estimates(draft: Draft, shape: Shape, report: Report) -> None:
    """N and F start from a rough cohort analysis; or, if the data allow none, where the formulas work."""
    size = len(shape.years), len(shape.ages)
    numbers, fishing = np.full(size, ANY_NUMBERS), np.full(size, ANY_F)
    with before_fit(report) as found:
        numbers, fishing = rough_estimates(review_data(reading.read(Reader(draft, found)), found))
    for table, values in (
        (layout.NUMBERS, numbers),
        (layout.FISHING_MORTALITY, fishing),
        (layout.MULTIPLIERS, np.ones(size)),
    ):
        keys = shape.keys(table)
        draft.set_table(table, keys, contents(keys, shape.ages, values), shape.ages)


def narrow_surveys(draft: Draft, shape: Shape, pasted: Shape) -> None:
    """A survey of an empty workbook has every age, unless the user has said otherwise."""
    listed = contents_of(Reader(draft, Report()), layout.SURVEYS)
    for name, ages in pasted.surveys.items():
        row, built = listed[(name,)], shape.surveys[name]
        if (row["first_age"], row["last_age"]) == (built[0], built[-1]):
            row |= {"first_age": ages[0], "last_age": ages[-1]}
    draft.set_table(layout.SURVEYS, shape.keys(layout.SURVEYS), listed)
