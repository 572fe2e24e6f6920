"""The example: a simulated saithe-like stock."""

from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.running.fixed_tables import contents
from xlfish.methods.weights.simulate import saithe_like
from xlfish.sheets.weights import layout

SEED = 2012


def example(draft: Draft) -> Data:
    data, truth = saithe_like(SEED)
    draft[layout.NAME] = ["Simulated saithe"]
    draft[layout.SOURCE] = [
        f"SIMULATED: an invented saithe-like stock (seed {SEED}), not Icelandic saithe. The true weights of "
        f"{data.years[-1]}, from age {data.ages[0]} up, are {', '.join(f'{weight:.0f}' for weight in truth)} g."
    ]
    years = [(year,) for year in data.years.tolist()]
    tables = (data.catch[:-1], data.survey, data.numbers)
    return {
        table: contents(years, data.ages.tolist(), values) for table, values in zip(layout.TABLES, tables, strict=True)
    }
