"""The Prepared sheet: the data as the model uses them."""

from typing import NamedTuple

from xlfish.book.builder import Page
from xlfish.kit.building.blocks import Block, Line
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.layout import CLOSED_YEARS, MISSING, STOCK
from xlfish.sheets.stock.pages import Biology, Fishing, Lookups, Observed


class PreparedSurvey(NamedTuple):
    seen: Observed
    counted: Line  # 1 at its ages in use


class Prepared(NamedTuple):
    in_biomass: Line
    in_fbar: Line
    catch: Block
    landings: Block
    fishing: Fishing
    surveys: dict[str, PreparedSurvey]
    biology: Biology


def _survey(lookups: Lookups, name: str) -> PreparedSurvey:
    page, stack, seen = lookups.page, lookups.stack, lookups.survey(name)
    ages = seen.header if name in lookups.shape.surveys else stack.line("age", lookups.shape.ages, str)
    counted = stack.line("in use", ages.ages, lambda age: f"IF(AND({seen.within(page, page.ref(ages.cell(age)))}),1,0)")
    return PreparedSurvey(seen, counted)


def prepared_page(page: Page, shape: Shape) -> Prepared:
    lookups = Lookups(page, shape)
    lookups.start()
    catch = lookups.observations(STOCK.catch, "Catch (thousands)")
    in_summary = lookups.in_summary(lookups.by_age())
    landings = lookups.observations(STOCK.landings, "Landings", "They are not fitted, but a 0 tells of a closed year.")
    fishing = lookups.fishing(catch, landings, f'{CLOSED_YEARS.name}="{MISSING}"')
    surveys = {name: _survey(lookups, name) for name in shape.survey_names}
    prepared = Prepared(*in_summary, catch, landings, fishing, surveys, lookups.biology(fishing))
    lookups.finish()
    return prepared
